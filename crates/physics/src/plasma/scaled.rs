//! A plasma as the solvers take it.

use super::crossed::Plasma;
use super::interaction::{Interaction, ScreeningMass};
use super::units::{Lack, Units};
use crate::error::{Error, Limit};
use crate::model::colour::Emitter;
use crate::model::jet::Jet;
use crate::model::medium::Medium;
use crate::model::problem::Method;
use crate::model::rate::Rate;
use crate::model::splitting::Masses;
use crate::model::units::Scales;

const FLAVOURS: Limit = Limit::new("n_f", 0.0..=6.0);
const MASS: Limit = Limit::new("the screening mass in GeV", 1e-9..=1e9);

/// A plasma and an interaction in the scaled variables, with the units that lead back to GeV and fm.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScaledPlasma {
    /// The rate, in units of μ.
    pub rate: Rate,
    /// The medium, in units of L.
    pub medium: Medium,
    /// The units of energies and of angles.
    pub scales: Scales,
    /// The unit of times, L, in fm.
    pub length: f64,
    /// The mean temperature inside the medium, in GeV.
    pub temperature: f64,
    /// The thermal masses at the mean temperature, for a [`Splitting`](crate::Splitting) or for
    /// [`EmitterMasses`](crate::EmitterMasses).
    pub thermal_masses: Masses,
}

impl Plasma {
    /// Converts this plasma to the scaled variables. It fails outside the served range.
    pub fn scaled(&self, interaction: &Interaction) -> Result<ScaledPlasma, Error> {
        Limit::COUPLING.check(interaction.alpha_s).and(FLAVOURS.check(interaction.flavours))?;
        if let Some(ScreeningMass::Yukawa(mass) | ScreeningMass::Debye(mass)) =
            interaction.screening_mass
        {
            MASS.check(mass)?;
        }
        let scaled = || {
            let units = Units::new(self, interaction)?;
            let rate = units.rate(&interaction.scattering)?;
            Ok(ScaledPlasma {
                medium: units.medium(&rate)?,
                rate,
                scales: units.scales().ok_or(Lack::Scales)?,
                length: units.length.ok_or(Lack::Length)?,
                temperature: units.temperature.ok_or(Lack::Temperature)?,
                thermal_masses: units.thermal_masses()?,
            })
        };
        scaled().map_err(|lack| match lack {
            Lack::Refused(error) => error,
            _ => Error::Unsupported("the plasma needs a temperature and a length"),
        })
    }
}

impl ScaledPlasma {
    /// Returns x = ω/ω̄_c for an `energy` ω in GeV.
    pub fn x(&self, energy: f64) -> f64 {
        Units::rounded(energy / self.scales.omega_c)
    }

    /// Converts an `angle` in radians to units of θ̄_c, which are those of the opening R_c.
    pub fn angle(&self, angle: f64) -> f64 {
        Units::rounded(angle / self.scales.theta_c)
    }

    /// Returns a jet with all scatterings and a cone of this `radius` in radians. An antenna still needs its
    /// [`opening`](Jet::opening).
    pub fn jet(&self, emitter: Emitter, radius: f64) -> Jet {
        let (rate, medium) = (self.rate.clone(), self.medium.clone());
        let jet = Jet::new(rate, Method::Full, medium, emitter, radius / self.scales.theta_c);
        Jet { scales: Some(self.scales), ..jet }
    }
}
