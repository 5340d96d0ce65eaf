//! The density of scattering centres along the path.

use std::ops::Range;

use serde::Serialize;

use super::history::DensityTable;
use super::history::edges::Edge;
use super::profile::Profile;
use super::rate::Rate;
use crate::error::{Error, Limit};
use crate::numerics::gauss::Gauss;
use crate::numerics::level::Level;
use crate::numerics::panels::Panels;

/// A medium of length L: its opacity n₀L = ∫n dt and the shape of its density.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Medium {
    #[serde(rename = "n0L")]
    opacity: f64,
    profile: Profile,
    #[serde(rename = "thermal_screening", skip_serializing_if = "std::ops::Not::not")]
    is_thermal: bool,
}

/// The medium at one node of a quadrature rule in time.
#[derive(Clone, Copy)]
pub(crate) struct Instant {
    pub time: f64,
    pub weight: f64,
    /// n L and μ(t)/μ.
    pub density: f64,
    pub screening: f64,
}

impl Instant {
    /// Returns n v(z), the rate at which a dipole of size `z` scatters.
    pub fn loss(&self, rate: &Rate, z: f64) -> f64 {
        self.density * rate.dipole(self.screening * z)
    }
}

impl Medium {
    /// Creates a medium. It fails outside the served range.
    pub fn new(opacity: f64, profile: Profile) -> Result<Self, Error> {
        profile.check()?;
        Ok(Self { opacity: Limit::OPACITY.check(opacity)?.abs(), profile, is_thermal: false })
    }

    /// Creates a medium of constant density.
    pub fn brick(opacity: f64) -> Result<Self, Error> {
        Self::new(opacity, Profile::Brick)
    }

    /// Makes the screening mass follow the temperature, and so the density. The mass is μ where the density
    /// equals its mean over the times at which it is not zero.
    pub fn with_thermal_screening(self) -> Self {
        Self { is_thermal: true, ..self }
    }

    /// Returns whether the screening mass follows the temperature.
    pub fn has_thermal_screening(&self) -> bool {
        self.is_thermal
    }

    /// Returns n₀L.
    pub fn opacity(&self) -> f64 {
        self.opacity
    }

    /// Returns the shape of the density.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Returns n(t) L, with t in units of L. It is zero outside the medium.
    pub fn density(&self, t: f64) -> f64 {
        if (0.0..=1.0).contains(&t) { self.opacity * self.profile.relative(t) } else { 0.0 }
    }

    /// Returns μ(t)/μ.
    pub(crate) fn screening(&self, t: f64) -> f64 {
        match self.history() {
            _ if !self.is_thermal => 1.0,
            Some(table) => self.screening_where(table.at_rest().at(t)),
            None => self.screening_where(self.profile.relative(t)),
        }
    }

    /// Returns μ(t)/μ on the denser side of `edge`.
    pub(crate) fn screening_at(&self, edge: &Edge) -> f64 {
        let ratio = self.history().map_or(1.0, |table| table.temperature_per_density(edge.time));
        self.screening_where(edge.height * ratio)
    }

    /// Returns μ(t)/μ where the temperature is `height` times its mean over all of L.
    fn screening_where(&self, height: f64) -> f64 {
        if self.is_thermal { height * self.profile.filled() } else { 1.0 }
    }

    /// Returns the medium at the Gauss nodes of `span`. A history is replaced by the polynomial with the same
    /// moments, so that the rule integrates it exactly against any polynomial that the rule resolves, however
    /// many rows lie between two nodes.
    pub(crate) fn across(&self, span: &Range<f64>, nodes: usize) -> Vec<Instant> {
        let projected = self.history().and_then(|table| table.projected(span, nodes));
        let instant = |(node, (time, weight)): (usize, (f64, f64))| {
            let (density, screening) = match &projected {
                Some([heights, temperatures]) => {
                    (self.opacity * heights[node], self.screening_where(temperatures[node]))
                }
                None => (self.density(time), self.screening(time)),
            };
            Instant { time, weight, density, screening }
        };
        Gauss::with(nodes).on(span).enumerate().map(instant).collect()
    }

    /// Returns [`Self::across`] for all panels of `times`.
    pub(crate) fn on(&self, times: &Panels) -> Vec<Instant> {
        times.spans().flat_map(|span| self.across(&span, times.order())).collect()
    }

    pub(crate) fn history(&self) -> Option<&DensityTable> {
        if let Profile::Table(table) = &self.profile { Some(table) } else { None }
    }

    /// Returns the times at which the time steps of `level` must have an edge, for a source that oscillates
    /// at up to this `frequency`.
    pub(crate) fn breaks(&self, level: Level, frequency: f64) -> Vec<f64> {
        self.history().map_or(Vec::new(), |table| table.breaks(level, self.is_thermal, frequency))
    }

    /// Bounds the relative error that `level` and the level below have in common, because scattering is not
    /// linear in a temperature that varies within a time step. As ∫n and ∫nμ² are conserved, the bound is the
    /// density's variance.
    pub(crate) fn shared_error(&self, level: Level) -> f64 {
        self.history().filter(|_| self.is_thermal).map_or(0.0, |table| table.scatter(level))
    }

    /// Returns what is added to the revision of a step. Raise it whenever a history would give different
    /// numbers.
    #[doc(hidden)]
    pub fn revision(&self) -> u32 {
        self.history().map_or(0, |_| 2)
    }
}
