//! The parton's paths through a collision, and the plasma along each path.

use std::sync::Arc;

use physics::error::{Error, Limit};
use physics::numerics::interrupt;
use physics::plasma::internal::{Amount, LONGEST};
use physics::plasma::{Path, Plasma};
use table::digits::{round, short};

use super::models::collision::Grid;
use super::models::events::{Crossed, Events};
use super::models::glauber::Class;
use super::models::profile::Collision;
use super::models::starts::outside;
use super::name::Name;
use super::parameter::Value;
use super::point::SweepPoint;
use super::units::Fault;

/// The parameters in units of a path's own μ and L. Their physical values differ from path to path.
pub const SCALED: [Name; 5] = [Name::TRANSPORT, Name::RC, Name::X, Name::LOWEST_X, Name::HIGHEST_X];

/// A collision whose plasma depends on the path.
#[derive(Clone, Copy)]
pub enum Fireball<'a> {
    Grid(&'a Grid),
    Glauber(&'a Class),
}

/// A path, and the impact parameter of its collision. A grid has none, and ignores it.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub path: Path,
    pub impact: f64,
}

impl Fireball<'_> {
    /// Returns `path` with its direction counted from the x axis.
    pub fn turned(self, path: &Path) -> Path {
        if let Self::Grid(grid) = self { grid.turned(path) } else { *path }
    }

    pub fn plasma(self, Crossing { path, impact }: &Crossing) -> Result<Plasma, Error> {
        match self {
            Self::Grid(grid) => grid.plasma(path),
            Self::Glauber(class) => class.plasma(*impact, path),
        }
    }
}

impl SweepPoint {
    /// Returns the collision that paths cross. Of several events it is the first.
    pub fn fireball(&self) -> Option<Fireball<'_>> {
        match self.collision()? {
            Collision::Grid(grid) => Some(Fireball::Grid(grid)),
            Collision::Events(events) => Some(Fireball::Grid(&events.first)),
            Collision::Glauber(class) => Some(Fireball::Glauber(class)),
            Collision::Bjorken(_) => None,
        }
    }

    /// Adds the path parameters that a hydrodynamic grid's own keys give, and removes those that do not apply
    /// to the profile.
    pub fn with_path_keys(mut self) -> Result<Self, Fault> {
        let (given, foreign): (_, &[Name]) = match self.fireball() {
            Some(Fireball::Grid(grid)) => (Some(grid.given.clone()), &[Name::IMPACT]),
            Some(Fireball::Glauber(_)) => (None, &[Name::STARTS]),
            None => (None, &Name::OF_PATHS),
        };
        self.values.retain(|name, _| !foreign.contains(name));
        let Some(given) = given else { return Ok(self) };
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

    /// Returns `b_fm` if it is given, after checking that it lies in the `class`.
    pub fn impact(&self, class: &Class) -> Result<Option<f64>, Fault> {
        // The impact parameters in a table are cut to six decimals.
        let [least, most] = class.collision.impact_parameters().map(|b| (b * 1e6).trunc() / 1e6);
        let limit = Limit::new(Name::IMPACT.spelling(), least..=most);
        let impact = self.number(Name::IMPACT).map(|impact| limit.check(impact)).transpose();
        impact.map_err(|error| {
            Fault(vec![Name::IMPACT], format!("{error}, of this centrality class"))
        })
    }

    /// Returns the single path that the parameters give, or the first `most` of the sampled `paths`. The list
    /// is empty if neither is given.
    pub fn paths(&self, fireball: Fireball<'_>, most: u32) -> Result<Vec<Crossing>, Fault> {
        let direction = self.number(Name::DIRECTION);
        let refuse = |names: &[Name], cause: &str| {
            Err(Fault([names, &[Name::PROFILE]].concat(), cause.to_owned()))
        };
        let start = [Name::START_X, Name::START_Y];
        match (self.number(Name::PATHS), start.map(|name| self.number(name))) {
            (Some(count), [None, None]) => {
                let mut drawn = self.drawn(fireball, most.min(count as u32))?;
                for Crossing { path, .. } in &mut drawn {
                    path.direction = direction.unwrap_or(path.direction);
                }
                Ok(drawn)
            }
            (Some(_), _) => refuse(
                &[Name::PATHS],
                "`paths` draws its own starts; drop the start, or set `paths` to null",
            ),
            (None, _) if self.has(Name::STARTS) => {
                refuse(&[Name::STARTS], "`starts` also needs `paths`, the number to draw")
            }
            (None, [None, None]) => Ok(Vec::new()),
            (None, [Some(x), Some(y)]) => {
                let path = Path { start: [x, y], direction: direction.unwrap_or(0.0) };
                match fireball {
                    Fireball::Grid(grid) if grid.fireball.holds([x, y]) => {
                        Ok(vec![Crossing { path, impact: 0.0 }])
                    }
                    Fireball::Grid(grid) => refuse(
                        &start,
                        &format!(
                            "the start [{}, {}] is {}",
                            short(x),
                            short(y),
                            outside(&grid.fireball)
                        ),
                    ),
                    Fireball::Glauber(class) => match self.impact(class)? {
                        Some(impact) => Ok(vec![Crossing { path, impact }]),
                        None => refuse(&start, "one path also needs `b_fm`, the impact parameter"),
                    },
                }
            }
            (None, _) => refuse(&start, "a start needs both `start_x_fm` and `start_y_fm`"),
        }
    }

    /// Returns the first `count` paths of the fireball's sequence.
    fn drawn(&self, fireball: Fireball<'_>, count: u32) -> Result<Vec<Crossing>, Fault> {
        match fireball {
            Fireball::Grid(grid) => {
                let model = self.values.get(&Name::STARTS).and_then(Value::starts);
                let starts = grid
                    .starts(model)
                    .map_err(|cause| Fault(vec![Name::STARTS, Name::PROFILE], cause))?;
                Ok((0..count)
                    .map(|index| Crossing { path: starts.path(index, grid.seed()), impact: 0.0 })
                    .collect())
            }
            Fireball::Glauber(class) => {
                let impact = self.impact(class)?;
                let crossing = |index: u32| {
                    interrupt::check();
                    let (impact, path) = class.path(index, impact);
                    Crossing { path, impact }
                };
                Ok((0..count).map(crossing).collect())
            }
        }
    }

    /// Returns a copy of this point for each of its paths, with the plasma along that path.
    pub fn on_paths(&self) -> Result<Vec<(Self, Plasma)>, Fault> {
        let refused = |error: Error| Fault(vec![Name::PROFILE], error.to_string());
        let (fireball, lacking) = match self.collision() {
            None => return Ok(vec![(self.clone(), self.given_plasma())]),
            Some(Collision::Grid(grid)) => (
                Fireball::Grid(grid),
                "a grid needs a path: give the profile `start: [x, y]` and a `direction`, or set `paths`",
            ),
            Some(Collision::Events(events)) => return self.in_events(events),
            Some(Collision::Glauber(class)) => (
                Fireball::Glauber(class),
                "a `glauber` profile needs `paths`, the number of jets to follow, such as 32",
            ),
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
        let crossings = self.paths(fireball, u32::MAX)?;
        if crossings.is_empty() {
            return Err(Fault(vec![Name::PROFILE], lacking.to_owned()));
        }
        let on_path = |(index, crossing): (u32, Crossing)| {
            interrupt::check();
            let mut point = self.on_path(index, &crossing.path);
            if let Fireball::Glauber(_) = fireball {
                point.values.insert(Name::IMPACT, Value::Number(crossing.impact));
            }
            Ok((point, fireball.plasma(&crossing).map_err(refused)?))
        };
        (0..).zip(crossings).map(on_path).collect()
    }

    fn on_path(&self, index: u32, path: &Path) -> Self {
        let mut point = Self { path: self.has(Name::PATHS).then_some(index), ..self.clone() };
        let numbers = [
            (Name::START_X, path.start[0]),
            (Name::START_Y, path.start[1]),
            (Name::DIRECTION, path.direction),
        ];
        point.values.extend(numbers.map(|(name, number)| (name, Value::Number(number))));
        point
    }

    /// Returns a copy of this point for each path of each event, with the plasma along that path.
    fn in_events(&self, events: &Events) -> Result<Vec<(Self, Plasma)>, Fault> {
        let count = self.number(Name::PATHS).ok_or_else(|| {
            let cause = "`events` needs `paths`, the number of jets to follow in each, such as 8";
            Fault(vec![Name::PROFILE], cause.to_owned())
        })?;
        // This refuses the parameters that conflict with `paths`.
        self.paths(Fireball::Grid(&events.first), 0)?;
        let starts = self.values.get(&Name::STARTS).and_then(Value::starts);
        let all = events
            .crossed(starts, self.number(Name::DIRECTION), count as u32)
            .map_err(|fault| Fault(vec![Name::PROFILE], fault.cause().to_owned()))?;
        let mut points = Vec::new();
        for Crossed { event, paths, .. } in all.iter() {
            for (index, (path, plasma)) in (0..count as u32).zip(paths) {
                let point = Self { event: Some(event.clone()), ..self.on_path(index, path) };
                points.push((point, plasma.clone()));
            }
        }
        Ok(points)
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
