//! A hydrodynamic evolution at midrapidity, as the formats fill it cell by cell.

use std::sync::Arc;

use table::digits::{round, short};

use super::nodes::Nodes;
use crate::readers::data_file::scattered::{MAX_CELLS, too_many_cells};
use crate::readers::format::Input;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::Fields;
use crate::yaml::numbers::Numbers;

/// A rapidity within this fraction of the spacing from 0 is midrapidity itself.
const ROUNDING: f64 = 1e-4;

pub struct Evolution {
    /// The nodes of τ, x and y, and the temperatures. The velocity's two components follow if they were asked
    /// for, and the file has them.
    pub numbers: Numbers,
    pub has_velocity: bool,
    /// What else the user should know of how the file was read, each as the end of a sentence.
    pub remarks: Vec<String>,
}

/// Reads the key `flow`.
pub fn has_flow(fields: Fields<'_>) -> Result<bool, Diagnostic> {
    let given = fields.get("flow").filter(|node| !node.is_null());
    given.map_or(Ok(false), |node| node.choice("flow", &[("true", true), ("false", false)]))
}

pub fn wants_flow(input: &Input<'_>) -> Result<bool, Diagnostic> {
    input.fields.map_or(Ok(false), has_flow)
}

/// Returns the velocity of the four-velocity `u` in the transverse plane.
pub fn of_four_velocity(u: [f64; 2]) -> [f64; 2] {
    let gamma = (1.0 + u[0] * u[0] + u[1] * u[1]).sqrt();
    u.map(|component| component / gamma)
}

/// Checks a velocity. Where there is no medium it means nothing, and becomes 0.
pub fn checked(velocity: [f64; 2], temperature: f64) -> Result<[f64; 2], String> {
    match velocity[0] * velocity[0] + velocity[1] * velocity[1] {
        _ if temperature == 0.0 => Ok([0.0; 2]),
        ..1.0 => Ok(velocity),
        square if square.is_nan() => Err("the velocity is NaN".to_owned()),
        square => Err(format!(
            "the speed is {}, and must be below that of light, which is 1",
            short(round(square.sqrt(), 6))
        )),
    }
}

/// The two planes of a grid in three dimensions that lie around midrapidity.
pub struct Midrapidity {
    /// The index of each plane along η, and its weight in the linear interpolation.
    pub planes: [(usize, f64); 2],
    pub remark: Option<String>,
}

impl Midrapidity {
    /// Chooses among the ascending `rapidities`. A single one is taken to be boost invariant.
    pub fn among(rapidities: &[f64]) -> Result<Self, String> {
        let spelt = |index: usize| short(round(rapidities[index], 6));
        let last = rapidities.len() - 1;
        if last == 0 {
            return Ok(Self { planes: [(0, 1.0), (1, 0.0)], remark: None });
        }
        let upper = rapidities.partition_point(|&eta| eta < 0.0).clamp(1, last);
        let share = rapidities[upper - 1] / (rapidities[upper - 1] - rapidities[upper]);
        let (share, remark) = match share {
            _ if (share - 0.5).abs() > 0.5 + ROUNDING => {
                return Err(format!(
                    "its rapidities run from {} to {}, and miss midrapidity",
                    spelt(0),
                    spelt(last)
                ));
            }
            _ if (share - share.round()).abs() < ROUNDING => (share.round(), "at η = 0".to_owned()),
            _ => (
                share,
                format!(
                    "at η = 0, between its slices at {} and {}",
                    spelt(upper - 1),
                    spelt(upper)
                ),
            ),
        };
        Ok(Self { planes: [(upper - 1, 1.0 - share), (upper, share)], remark: Some(remark) })
    }

    pub fn weight(&self, plane: usize) -> f64 {
        self.planes.iter().find(|(own, _)| *own == plane).map_or(0.0, |(_, weight)| *weight)
    }
}

/// The cells of a regular grid, whose number of times need not be known in advance.
pub struct Cells {
    counts: [usize; 2],
    temperatures: Vec<f64>,
    /// The sums of T v, so that a cold plane does not count towards the velocity between two planes.
    momenta: Option<[Vec<f64>; 2]>,
}

impl Cells {
    /// `counts` are the numbers of nodes along x and y.
    pub fn new(counts: [usize; 2], has_flow: bool) -> Self {
        Self { counts, temperatures: Vec::new(), momenta: has_flow.then(Default::default) }
    }

    pub fn times(&self) -> usize {
        self.temperatures.len() / (self.counts[0] * self.counts[1])
    }

    /// Adds the `weight` of a cell to the node with the indices `at`. The `velocity` counts only with flow.
    pub fn add(
        &mut self,
        at: [usize; 3],
        weight: f64,
        temperature: f64,
        velocity: [f64; 2],
    ) -> Result<(), String> {
        if !(0.0..f64::INFINITY).contains(&temperature) {
            return Err(format!(
                "the temperature is {}, and must be a finite number of 0 or more",
                round(temperature, 6)
            ));
        }
        let index = at[0].saturating_mul(self.counts[0]).saturating_add(at[1]);
        let index = index.saturating_mul(self.counts[1]).saturating_add(at[2]);
        if index >= self.temperatures.len() {
            let cells = at[0].saturating_add(1).saturating_mul(self.counts[0] * self.counts[1]);
            if cells > MAX_CELLS {
                return Err(too_many_cells());
            }
            let lists = self.momenta.iter_mut().flatten().chain([&mut self.temperatures]);
            lists.for_each(|list| list.resize(cells, 0.0));
        }
        self.temperatures[index] += weight * temperature;
        if let Some(momenta) = &mut self.momenta {
            for (sums, component) in momenta.iter_mut().zip(checked(velocity, temperature)?) {
                sums[index] += weight * temperature * component;
            }
        }
        Ok(())
    }

    /// Keeps only the first `counts` nodes along x and y.
    pub fn crop(&mut self, counts: [usize; 2]) {
        let [old_x, old_y] = std::mem::replace(&mut self.counts, counts);
        for list in self.momenta.iter_mut().flatten().chain([&mut self.temperatures]) {
            let mut kept = 0;
            for line in (0..list.len() / old_y).filter(|line| line % old_x < counts[0]) {
                list.copy_within(line * old_y..line * old_y + counts[1], kept);
                kept += counts[1];
            }
            list.truncate(kept);
        }
    }

    /// Returns the evolution, whose nodes along x and y begin and go on as those of `plane` do.
    pub fn into_evolution(
        mut self,
        times: Vec<f64>,
        plane: [Nodes; 2],
        has_velocity: bool,
    ) -> Evolution {
        for sums in self.momenta.iter_mut().flatten() {
            for (sum, temperature) in sums.iter_mut().zip(&self.temperatures) {
                *sum = if *temperature > 0.0 { *sum / temperature } else { 0.0 };
            }
        }
        let [xs, ys] = [0, 1].map(|axis| plane[axis].first(self.counts[axis]));
        let velocity = self.momenta.into_iter().flatten().filter(|_| has_velocity);
        let lists = [times, xs, ys, self.temperatures].into_iter().chain(velocity);
        Evolution {
            numbers: Numbers(lists.map(Arc::new).collect()),
            has_velocity,
            remarks: Vec::new(),
        }
    }
}
