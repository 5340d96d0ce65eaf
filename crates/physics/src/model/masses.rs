//! The masses of a soft gluon and of the partons that emit it.

use serde::Serialize;
use table::digits::round;

use crate::error::{Error, Limit};

const GLUON: Limit = Limit::new("the gluon's mass over μ", 0.0..=1e3);
const DEAD_CONE: Limit = Limit::new("a leg's mass over its energy, in units of θ̄_c", 0.0..=1e3);
/// Masses enter cache keys, so they are rounded to the digits on which all ways of specifying them agree.
const DIGITS: usize = 13;

/// The masses in the emission of a soft gluon. The default is massless.
///
/// A leg of mass m and energy E gives a gluon of energy ω the effective mass M, with M² = m_g² + (ωm/E)². The
/// vacuum's radiation, which all results leave out, has the same masses.
///
/// ```
/// use qcd_antenna_physics::plasma::{Interaction, Plasma};
/// use qcd_antenna_physics::{Emitter, EmitterMasses, Rate, energy_loss};
///
/// let plasma = Plasma::brick(0.3, 4.0)?.scaled(&Interaction::new(Rate::Htl, 0.3))?;
/// let (mut jet, gluons) = (plasma.jet(Emitter::Quark, 0.4), plasma.x(0.6)..plasma.x(10.0));
/// let light = energy_loss(&jet, gluons.clone(), 0.3, 1e-3)?;
/// // A beauty quark of 20 GeV, and gluons with their thermal mass.
/// jet.masses = EmitterMasses::new(plasma.thermal_masses.gluon, [plasma.angle(4.8 / 20.0), 0.0]);
/// assert!(energy_loss(&jet, gluons, 0.3, 1e-3)?.energy.value < light.energy.value);
/// # Ok::<(), qcd_antenna_physics::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EmitterMasses {
    /// The gluon's mass m_g, in units of μ. It is constant in time.
    pub gluon: f64,
    /// Each leg's m/E, the angle of its dead cone, in units of θ̄_c. One parton has only the first.
    pub dead_cones: [f64; 2],
}

impl EmitterMasses {
    /// Creates the masses from their two fields.
    pub fn new(gluon: f64, dead_cones: [f64; 2]) -> Self {
        Self { gluon, dead_cones }
    }

    pub(crate) fn is_none(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        DEAD_CONE.check_all(&self.dead_cones)?;
        let rounded = |mass: f64| round(mass, DIGITS) + 0.0;
        Ok(Self::new(rounded(GLUON.check(self.gluon)?), self.dead_cones.map(rounded)))
    }

    /// Returns each leg's M/μ, for a gluon of energy `x`.
    pub(crate) fn effective(self, x: f64) -> [f64; 2] {
        self.dead_cones.map(|angle| (self.gluon * self.gluon + (x * angle) * (x * angle)).sqrt())
    }
}
