//! A rule for an integral over the gluon's energy, in panels of ln x that can be halved.

use std::ops::Range;

use serde::Serialize;
use table::digits::round;

use crate::numerics::dense::dot;
use crate::numerics::gauss::Gauss;
use crate::numerics::panels::split;

/// The nodes of a panel, and its greatest width at first. A spectrum is smooth on that scale.
const NODES: usize = 8;
const WIDEST: f64 = 2.5;
const MAX_PANELS: usize = 24;
/// The last so many Legendre modes of a panel show its error. The rule is exact to twice their
/// degree, so this share of them is ample.
const LAST_MODES: usize = 2;
const ERROR_SHARE: f64 = 0.1;
/// The energies enter keys, so they keep only the digits on which all machines agree.
const DIGITS: usize = 12;

#[derive(Debug, Clone, Serialize)]
pub struct Energies {
    x_min: f64,
    x_max: f64,
    #[serde(rename = "energy_panels")]
    panels: Vec<Range<f64>>,
}

impl Energies {
    pub fn new(Range { start: x_min, end: x_max }: Range<f64>) -> Self {
        let whole = libm::log(x_min)..libm::log(x_max);
        Self {
            x_min,
            x_max,
            panels: split(&whole, ((whole.end - whole.start) / WIDEST).ceil() as usize).collect(),
        }
    }

    /// Each x, with its weight in ∫dx, panel after panel.
    pub fn nodes(&self) -> impl Iterator<Item = (f64, f64)> {
        let nodes = self.panels.iter().flat_map(|panel| Gauss::with(NODES).on(panel));
        nodes.map(|(logarithm, weight)| {
            let x = round(libm::exp(logarithm), DIGITS).clamp(self.x_min, self.x_max);
            (x, weight * x)
        })
    }

    /// ∫dx of what has these `values` at the nodes.
    pub fn integral(&self, values: impl Iterator<Item = f64>) -> f64 {
        self.nodes().zip(values).fold(0.0, |sum, ((_, weight), value)| sum + weight * value)
    }

    /// The error of that integral in each panel.
    pub fn errors(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let integrand = Vec::from_iter(self.nodes().zip(values).map(|((x, _), value)| x * value));
        let of_panel = |(panel, values): (&Range<f64>, &[f64])| {
            let size =
                |mode: usize| dot(Gauss::with(NODES).to_modes.col_as_slice(mode), values).abs();
            ERROR_SHARE
                * (panel.end - panel.start)
                * (NODES - LAST_MODES..NODES).map(size).sum::<f64>()
        };
        self.panels.iter().zip(integrand.chunks(NODES)).map(of_panel).collect()
    }

    /// With one panel halved, unless there are too many already.
    pub fn halved(&self, panel: usize) -> Option<Self> {
        let halves = split(self.panels.get(panel).filter(|_| self.panels.len() < MAX_PANELS)?, 2);
        let mut finer = self.clone();
        finer.panels.splice(panel..=panel, halves);
        Some(finer)
    }
}
