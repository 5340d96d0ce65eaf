//! A temperature T(τ, x, y) on a hydrodynamic grid, and the paths of partons through it.

use std::sync::Arc;

use super::crossed::Plasma;
use super::early::Early;
use super::flow;
use crate::error::{Error, Limit};
use crate::model::history::DensityTable;
use crate::numerics::cubics::Cubic;
use crate::numerics::lattice::Lattice;

/// The indices of the dimensions of the hydrodynamic grid.
pub const TIME: usize = 0;
pub const PLANE: [usize; 2] = [1, 2];
/// Times that differ by less than this count as equal, and a temperature below this counts as zero.
const ROUNDING: f64 = 1e-11;

const FREEZE_OUT: Limit = Limit::new("freeze_out_GeV", 0.0..=1e9);

/// A straight line in the transverse plane, along which a parton moves at the speed of light.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Path {
    /// The production point: x and y in fm.
    pub start: [f64; 2],
    /// The angle from the x axis, in radians.
    pub direction: f64,
}

impl Path {
    pub(super) fn velocity(&self) -> [f64; 2] {
        [libm::cos(self.direction), libm::sin(self.direction)]
    }

    /// Returns the parton's position `time` fm after its production.
    pub fn after(&self, time: f64) -> [f64; 2] {
        let velocity = self.velocity();
        [0, 1].map(|axis| self.start[axis] + velocity[axis] * time)
    }
}

/// A temperature T(τ, x, y) on a rectangular grid, with linear interpolation between its nodes. Times and
/// places are in fm, and temperatures in GeV.
#[derive(Clone)]
#[non_exhaustive]
pub struct Fireball {
    #[doc(hidden)]
    pub temperature: Lattice,
    /// The temperature below which there is no medium. The default is 0.
    pub freeze_out: f64,
    /// What a parton meets before the grid's first time. The default is [`Early::Vacuum`].
    pub early: Early,
    /// The velocity's x and y components, laid out as the temperatures are.
    velocity: Option<[Arc<Vec<f64>>; 2]>,
}

impl Fireball {
    /// Creates a fireball from the ascending nodes of τ, x and y, and the `temperatures` there, in which y
    /// changes fastest and τ slowest.
    pub fn new(
        times: &[f64],
        xs: &[f64],
        ys: &[f64],
        temperatures: Vec<f64>,
    ) -> Result<Self, Error> {
        let nodes = [times, xs, ys];
        if nodes.iter().any(|nodes| nodes.len() < 2) || times[0] < 0.0 {
            return Err(Error::Unsupported(
                "a grid needs two values of each of τ, x and y, and no τ below 0",
            ));
        }
        let cause =
            "the nodes of a grid must ascend, and each needs a finite temperature of 0 or more";
        let lattice = Lattice::new(nodes.map(<[f64]>::to_vec), Arc::new(temperatures));
        Ok(Self::of_lattice(lattice.ok_or(Error::Unsupported(cause))?, 0.0, Early::Vacuum))
    }

    /// Creates a fireball as [`Self::new`] does, with the `temperature` as a function of τ, x and y.
    pub fn from_fn(
        times: &[f64],
        xs: &[f64],
        ys: &[f64],
        temperature: impl Fn(f64, f64, f64) -> f64,
    ) -> Result<Self, Error> {
        let lines = times.iter().flat_map(|&time| xs.iter().map(move |&x| (time, x)));
        let nodes = lines.flat_map(|(time, x)| ys.iter().map(move |&y| (time, x, y)));
        Self::new(times, xs, ys, nodes.map(|(time, x, y)| temperature(time, x, y)).collect())
    }

    #[doc(hidden)]
    pub fn of_lattice(temperature: Lattice, freeze_out: f64, early: Early) -> Self {
        Self { temperature, freeze_out, early, velocity: None }
    }

    /// Sets the `temperature` below which there is no medium.
    pub fn with_freeze_out(self, temperature: f64) -> Result<Self, Error> {
        Ok(Self { freeze_out: FREEZE_OUT.check(temperature)?, ..self })
    }

    /// Sets the plasma's velocity v, whose components `along_x` and `along_y` are laid out as the temperatures
    /// are. It multiplies the density by γ(1 − v·n̂) for a parton along n̂, and leaves the screening mass alone.
    pub fn with_flow(
        self,
        along_x: impl Into<Arc<Vec<f64>>>,
        along_y: impl Into<Arc<Vec<f64>>>,
    ) -> Result<Self, Error> {
        let velocity = [along_x.into(), along_y.into()];
        let is_slow = |(x, y): (&f64, &f64)| x * x + y * y < 1.0;
        if velocity.iter().any(|own| own.len() != self.temperature.values().len())
            || !velocity[0].iter().zip(&*velocity[1]).all(is_slow)
        {
            return Err(Error::Unsupported("each node of a grid needs a speed below 1"));
        }
        Ok(Self { velocity: Some(velocity), ..self })
    }

    /// Returns the angle Ψ₂ of the event plane to the x axis, between −π/2 and π/2. It is the short axis of the
    /// entropy density, which goes as T³, at the first time.
    pub fn event_plane(&self) -> f64 {
        let [xs, ys] = PLANE.map(|axis| self.temperature.nodes(axis));
        let width = |nodes: &[f64], i: usize| {
            nodes[(i + 1).min(nodes.len() - 1)] - nodes[i.saturating_sub(1)]
        };
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            let nodes = (0..xs.len()).flat_map(|i| (0..ys.len()).map(move |j| (i, j)));
            let entropy = |i, j| self.temperature.value([0, i, j]).powi(3);
            nodes
                .map(|(i, j)| width(xs, i) * width(ys, j) * entropy(i, j) * term(xs[i], ys[j]))
                .sum()
        };
        let total = sum(&|_, _| 1.0).max(f64::MIN_POSITIVE);
        let [x0, y0] = [sum(&|x, _| x) / total, sum(&|_, y| y) / total];
        let sine = sum(&|x, y| -2.0 * (x - x0) * (y - y0));
        0.5 * libm::atan2(sine, sum(&|x, y| (y - y0).powi(2) - (x - x0).powi(2)))
    }

    /// Returns the plasma that a parton crosses on `path`, until it leaves the grid. The screening mass
    /// follows the temperature.
    pub fn plasma(&self, path: &Path) -> Result<Plasma, Error> {
        FREEZE_OUT.check(self.freeze_out)?;
        if !self.holds(path.start) || !path.direction.is_finite() {
            return Err(Error::Unsupported(
                "a path must start within the grid, and have a direction",
            ));
        }
        Ok(Plasma { is_path: true, ..Plasma::along(self.history(path)) })
    }

    /// Returns whether the grid covers this x and y.
    pub fn holds(&self, place: [f64; 2]) -> bool {
        PLANE.into_iter().zip(place).all(|(axis, at)| {
            let [first, last] = self.temperature.ends(axis);
            (first..=last).contains(&at)
        })
    }

    /// Returns the ranges of x and of y in which there is a medium at any time, or `None` if there never is
    /// one.
    #[doc(hidden)]
    pub fn extent(&self) -> Option<[[f64; 2]; 2]> {
        let [times, xs, ys] = [0, 1, 2].map(|axis| self.temperature.nodes(axis));
        let mut extent = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        for (time, x) in (0..times.len()).flat_map(|time| (0..xs.len()).map(move |x| (time, x))) {
            let is_hot = |&y: &usize| self.is_hot(self.temperature.value([time, x, y]));
            for y in [(0..ys.len()).find(is_hot), (0..ys.len()).rfind(is_hot)].into_iter().flatten()
            {
                for ([low, high], at) in extent.iter_mut().zip([xs[x], ys[y]]) {
                    (*low, *high) = (low.min(at), high.max(at));
                }
            }
        }
        extent[0][0].is_finite().then_some(extent)
    }

    /// Returns whether there is a medium at this temperature. The freeze-out temperature itself counts as
    /// hot.
    #[doc(hidden)]
    pub fn is_hot(&self, temperature: f64) -> bool {
        is_hot(temperature, self.freeze_out)
    }

    /// Returns the highest temperature at the grid's last time, and the highest on its spatial boundary.
    #[doc(hidden)]
    pub fn hottest_at_its_ends(&self) -> [f64; 2] {
        let counts = [0, 1, 2].map(|axis| self.temperature.nodes(axis).len());
        let on_face = |axis: usize, node: usize| {
            let [a, b] = [1, 2].map(|step| (axis + step) % 3);
            let value = |index: usize| {
                let mut nodes = [node; 3];
                (nodes[a], nodes[b]) = (index / counts[b], index % counts[b]);
                self.temperature.value(nodes)
            };
            (0..counts[a] * counts[b]).map(value).fold(0.0, f64::max)
        };
        let sides = PLANE
            .into_iter()
            .flat_map(|axis| [0, counts[axis] - 1].map(|node| on_face(axis, node)));
        [on_face(TIME, counts[TIME] - 1), sides.fold(0.0, f64::max)]
    }

    /// Returns the times at which the parton enters a new cell, from its production until it leaves the grid.
    fn crossings(&self, path: &Path, birth: f64) -> Vec<f64> {
        let mut times =
            Vec::from_iter(self.temperature.nodes(TIME).iter().map(|time| time - birth));
        let mut end = times[times.len() - 1];
        for ((axis, start), speed) in PLANE.into_iter().zip(path.start).zip(path.velocity()) {
            let reaching = |node: &f64| (node - start) / speed;
            if speed.abs() > ROUNDING {
                end = end.min(reaching(&self.temperature.ends(axis)[usize::from(speed > 0.0)]));
                times.extend(self.temperature.nodes(axis).iter().map(reaching));
            }
        }
        times.retain(|&time| ROUNDING < time && time < end);
        times.extend([0.0, end]);
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| *later - *earlier < ROUNDING);
        times
    }

    /// Returns the temperature along a path that starts within the grid, or `None` if the path misses the
    /// medium. Within a cell the temperature is exactly a cubic in time.
    #[doc(hidden)]
    pub fn history(&self, path: &Path) -> Option<DensityTable> {
        let first_time = self.temperature.ends(TIME)[0];
        let (birth, [dx, dy]) = (self.early.birth(first_time), path.velocity());
        let place =
            |time: f64| [birth + time, path.start[0] + dx * time, path.start[1] + dy * time];
        let temperature = |time: f64| {
            self.early.factor(birth + time, first_time) * self.temperature.at(place(time))
        };
        let pieces = above_freeze_out(&self.crossings(path, birth), temperature, self.freeze_out);
        let Some([along_x, along_y]) = &self.velocity else {
            return DensityTable::from_pieces(pieces);
        };
        flow::history(&pieces, [dx, dy], |time| {
            self.temperature.vector_at([along_x, along_y], place(time))
        })
    }
}

fn is_hot(temperature: f64, freeze_out: f64) -> bool {
    temperature > ROUNDING.max(freeze_out - ROUNDING)
}

/// Returns the pieces of a `temperature` that is a cubic between any two of `times`, each with its end. They
/// are zero below the `freeze_out`.
pub(super) fn above_freeze_out(
    times: &[f64],
    temperature: impl Fn(f64) -> f64 + Copy,
    freeze_out: f64,
) -> Vec<(f64, Cubic)> {
    let mut pieces = Vec::new();
    for cell in times.windows(2) {
        let (middle, half) = (0.5 * (cell[0] + cell[1]), 0.5 * (cell[1] - cell[0]));
        let whole = Cubic::through(&(cell[0]..cell[1]), temperature);
        let surface = if freeze_out > 0.0 { whole.crossings(freeze_out) } else { Vec::new() };
        let is_apart = |time: &f64| cell[0] + ROUNDING < *time && *time < cell[1] - ROUNDING;
        let mut start = cell[0];
        for end in surface.into_iter().map(|u| middle + half * u).filter(is_apart).chain([cell[1]])
        {
            let piece = Cubic::through(&(start..end), temperature);
            let is_medium = is_hot(piece.at(0.0), freeze_out);
            pieces.push((end, if is_medium { piece } else { Cubic::default() }));
            start = end;
        }
    }
    pieces
}
