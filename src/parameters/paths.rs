//! The parton's paths through a collision, and the plasma along each path.

use std::sync::Arc;

use physics::error::Error;
use physics::numerics::interrupt;
use physics::plasma::internal::{Amount, LONGEST, SEED};
use physics::plasma::{Path, Plasma};
use table::digits::{round, short};

use super::models::collision::{Collision, Grid};
use super::models::starts::outside;
use super::name::Name;
use super::parameter::Value;
use super::point::SweepPoint;
use super::units::Fault;

/// The parameters in units of a path's own μ and L. Their physical values differ from path to path.
pub const SCALED: [Name; 5] = [Name::TRANSPORT, Name::RC, Name::X, Name::LOWEST_X, Name::HIGHEST_X];

impl SweepPoint {
    pub fn grid(&self) -> Option<&Grid> {
        if let Some(Collision::Grid(grid)) = self.collision() { Some(grid) } else { None }
    }

    /// Adds the path parameters that the hydrodynamic grid's own keys give. Without such a grid, it removes
    /// all path parameters.
    pub fn with_path_keys(mut self) -> Result<Self, Fault> {
        let Some(given) = self.grid().map(|grid| grid.given.clone()) else {
            self.values.retain(|name, _| !Name::OF_PATHS.contains(name));
            return Ok(self);
        };
        let [x, y] = [0, 1].map(|axis| given.start.map(|start| Value::Number(start[axis])));
        let values = [
            x,
            y,
            given.direction.map(Value::Number),
            given.starts.map(Arc::new).map(Value::Starts),
        ];
        let names = [Name::START_X, Name::START_Y, Name::DIRECTION, Name::STARTS];
        for (name, value) in
            names.into_iter().zip(values).filter_map(|(name, value)| Some((name, value?)))
        {
            if self.values.insert(name, value).is_some() {
                let cause = format!(
                    "`{}` is also given by a key of the profile; keep one",
                    name.spelling()
                );
                return Err(Fault(vec![name, Name::PROFILE], cause));
            }
        }
        Ok(self)
    }

    /// Returns the single path that the parameters give, or the first `most` of the sampled `paths`. The list
    /// is empty if neither is given.
    pub fn paths(&self, grid: &Grid, most: u32) -> Result<Vec<Path>, Fault> {
        let direction = self.number(Name::DIRECTION);
        let refuse = |names: &[Name], cause: &str| {
            Err(Fault([names, &[Name::PROFILE]].concat(), cause.to_owned()))
        };
        match (
            self.number(Name::PATHS),
            [Name::START_X, Name::START_Y].map(|name| self.number(name)),
        ) {
            (Some(count), [None, None]) => {
                let model = self.values.get(&Name::STARTS).and_then(Value::starts);
                let starts = grid
                    .starts(model)
                    .map_err(|cause| Fault(vec![Name::STARTS, Name::PROFILE], cause))?;
                let path = |index: u32| {
                    let path = starts.path(index, SEED);
                    Path { direction: direction.unwrap_or(path.direction), ..path }
                };
                Ok((0..most.min(count as u32)).map(path).collect())
            }
            (Some(_), _) => refuse(
                &[Name::PATHS],
                "`paths` draws its own starts; drop the start, or set `paths` to null",
            ),
            (None, _) if self.has(Name::STARTS) => {
                refuse(&[Name::STARTS], "`starts` also needs `paths`, the number to draw")
            }
            (None, [None, None]) => Ok(Vec::new()),
            (None, [Some(x), Some(y)]) if grid.fireball.holds([x, y]) => {
                Ok(vec![Path { start: [x, y], direction: direction.unwrap_or(0.0) }])
            }
            (None, [Some(x), Some(y)]) => refuse(
                &[Name::START_X, Name::START_Y],
                &format!("the start [{}, {}] is {}", short(x), short(y), outside(&grid.fireball)),
            ),
            (None, _) => refuse(
                &[Name::START_X, Name::START_Y],
                "a start needs both `start_x_fm` and `start_y_fm`",
            ),
        }
    }

    /// Returns a copy of this point for each of its paths, with the plasma along that path.
    pub fn on_paths(&self) -> Result<Vec<(Self, Plasma)>, Fault> {
        let refused = |error: Error| Fault(vec![Name::PROFILE], error.to_string());
        let grid = match self.collision() {
            None => return Ok(vec![(self.clone(), self.given_plasma())]),
            Some(Collision::Grid(grid)) => grid,
            Some(Collision::Bjorken(bjorken)) => {
                let length = self.number(Name::LENGTH).unwrap_or(f64::INFINITY);
                if length.min(bjorken.lifetime()) > LONGEST {
                    let cause = format!(
                        "this plasma lasts over {LONGEST} fm; end it with its `freeze_out_GeV`, or with `L_fm`"
                    );
                    return Err(Fault(vec![Name::PROFILE, Name::LENGTH], cause));
                }
                return Ok(vec![(self.clone(), bjorken.plasma(length).map_err(refused)?)]);
            }
        };
        let paths = self.paths(grid, u32::MAX)?;
        if paths.is_empty() {
            let cause = "a grid needs a path: give the profile `start: [x, y]` and a `direction`, or set `paths`";
            return Err(Fault(vec![Name::PROFILE], cause.to_owned()));
        }
        let on_path = |(index, path): (u32, Path)| {
            interrupt::check();
            let mut point = Self { path: self.has(Name::PATHS).then_some(index), ..self.clone() };
            let numbers = [
                (Name::START_X, path.start[0]),
                (Name::START_Y, path.start[1]),
                (Name::DIRECTION, path.direction),
            ];
            point.values.extend(numbers.map(|(name, number)| (name, Value::Number(number))));
            Ok((point, grid.plasma(&path).map_err(refused)?))
        };
        (0..).zip(paths).map(on_path).collect()
    }

    /// Returns the plasma of a point without a collision. The length and the temperature come from the
    /// profile's table, or else from the parameters.
    fn given_plasma(&self) -> Plasma {
        let model = self.profile();
        let [length, temperature] =
            [(model.length, Name::LENGTH), (model.temperature, Name::TEMPERATURE)]
                .map(|(own, name)| own.map(|value| round(value, 12)).or(self.number(name)));
        let amount = temperature
            .map(Amount::Temperature)
            .or(self.number(Name::OPACITY).map(Amount::Opacity));
        Plasma::of_parts(model.profile.clone(), length, amount)
    }
}
