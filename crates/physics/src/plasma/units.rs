//! Converts a plasma and an interaction to the scaled variables, as far as the given quantities determine
//! them.

use table::digits::round;

use super::crossed::{Amount, Plasma};
use super::interaction::{
    Interaction, Momentum, Normalisation, Scattering, ScreeningMass, TableInUnits, Transport,
};
use crate::error::{Error, Limit};
use crate::model::medium::Medium;
use crate::model::potential::DEBYE_SQUARED;
use crate::model::rate::Rate;
use crate::model::rate_table::{Function, RateTable};
use crate::model::splitting::Masses;
use crate::model::units::{
    HBAR_C, Scales, coupling, debye_mass, kernel_factor, matched_density, matched_mu,
};
use crate::solver::scales::{matched_transport, saturation_size};

/// A matched q̂ enters cache keys, so it is rounded to the digits on which all machines agree.
const MATCHED_DIGITS: usize = 9;
/// The unit of length, in fm, for an infinite medium, which has no length of its own.
const UNIT_LENGTH: f64 = 1.0;

/// A quantity that the conversion to scaled variables needs, and that was not given.
#[derive(Debug, Clone, PartialEq)]
pub enum Lack {
    /// The length is needed to turn a temperature into an opacity.
    Length,
    /// The temperature is needed for a collision kernel, for q̂/T³, or for thermal masses.
    Temperature,
    /// Both μ and L are needed.
    Scales,
    ScreeningMass,
    Opacity,
    /// Nothing is missing, but the library refuses a value.
    Refused(Error),
}

impl From<Error> for Lack {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// The quantities that follow from a plasma and an interaction. They are in GeV and fm, and at the mean
/// temperature.
#[derive(Debug, Clone)]
pub struct Units {
    plasma: Plasma,
    alpha_s: f64,
    flavours: f64,
    is_kernel: bool,
    /// The unit of length, which is L unless that is infinite.
    pub length: Option<f64>,
    pub temperature: Option<f64>,
    pub opacity: Option<f64>,
    pub mu: Option<f64>,
    pub debye_mass: Option<f64>,
}

impl Units {
    /// Rounds to fifteen digits, so that 0.3/0.1 is not 2.9999999999999996, on the wrong side of a limit.
    pub fn rounded(value: f64) -> f64 {
        round(value, 15)
    }

    pub fn new(plasma: &Plasma, interaction: &Interaction) -> Result<Self, Lack> {
        let Interaction { scattering, alpha_s, flavours, screening_mass } = interaction;
        let is_kernel = matches!(
            scattering,
            Scattering::Table(TableInUnits { normalisation: Normalisation::Kernel { .. }, .. })
        );
        let length =
            plasma.length.map(|length| if length.is_finite() { length } else { UNIT_LENGTH });
        let temperature = plasma.unit_temperature();
        // A collision kernel includes the density, so its n and μ are conventions: n = T and μ = gT.
        let opacity = match plasma.amount {
            Some(Amount::Temperature(temperature)) => {
                let density = if is_kernel { 1.0 } else { matched_density(*alpha_s) } * temperature;
                Some(Self::rounded(
                    density * plasma.relative_opacity() * length.ok_or(Lack::Length)? / HBAR_C,
                ))
            }
            _ if is_kernel => return Err(Lack::Temperature),
            Some(Amount::Opacity(opacity)) => Some(opacity),
            None => None,
        };
        let (mu, debye_mass) = match (*screening_mass, temperature) {
            (Some(ScreeningMass::Yukawa(mu)), _) => (Some(mu), None),
            (Some(ScreeningMass::Debye(mass)), _) => {
                (Some(Self::rounded(matched_mu(mass))), Some(mass))
            }
            (None, Some(temperature)) if is_kernel => {
                (Some(Self::rounded(coupling(*alpha_s) * temperature)), None)
            }
            (None, Some(temperature)) => {
                let mass = debye_mass(*alpha_s, *flavours) * temperature;
                (Some(Self::rounded(matched_mu(mass))), Some(Self::rounded(mass)))
            }
            (None, None) => (None, None),
        };
        let (plasma, alpha_s, flavours) = (plasma.clone(), *alpha_s, *flavours);
        Ok(Self {
            plasma,
            alpha_s,
            flavours,
            is_kernel,
            length,
            temperature,
            opacity,
            mu,
            debye_mass,
        })
    }

    pub fn scales(&self) -> Option<Scales> {
        Some(Scales::new(self.mu?, self.length?))
    }

    /// Returns q̂L/μ², and q̂ in GeV²/fm if the scales are known.
    pub fn transport(&self, transport: Transport) -> Result<(f64, Option<f64>), Lack> {
        let unit = self.scales().map(Scales::transport);
        let physical = match transport {
            Transport::Scaled(qhat) => {
                return Ok((qhat, unit.map(|unit| Self::rounded(qhat * unit))));
            }
            Transport::GeV2PerFm(qhat) => qhat,
            Transport::OverT3(ratio) => {
                Self::rounded(ratio * self.temperature.ok_or(Lack::Temperature)?.powi(3) / HBAR_C)
            }
        };
        Ok((Self::rounded(physical / unit.ok_or(Lack::Scales)?), Some(physical)))
    }

    fn in_gev(&self, unit: Momentum) -> Result<f64, Lack> {
        match unit {
            Momentum::Mu => self.mu.ok_or(Lack::ScreeningMass),
            Momentum::InGeV(value) => Ok(value),
            Momentum::Thermal(power) => {
                Ok(coupling(self.alpha_s).powi(power)
                    * self.temperature.ok_or(Lack::Temperature)?)
            }
        }
    }

    /// Converts the table to units of μ, per unit of opacity.
    fn rate_table(
        &self,
        TableInUnits { table, unit, normalisation }: &TableInUnits,
    ) -> Result<RateTable, Lack> {
        let in_mu = if *unit == Momentum::Mu {
            1.0
        } else {
            self.in_gev(*unit)? / self.in_gev(Momentum::Mu)?
        };
        let table = table.in_unit(in_mu)?;
        let Normalisation::Kernel { function, unit: of_values, casimir } = *normalisation else {
            return Ok(table);
        };
        // V is in the inverse square of the first column's unit.
        let values = match function {
            Function::Potential => self.in_gev(*unit)?.powi(2) / self.in_gev(of_values)?,
            Function::CrossSection => self.in_gev(of_values)?,
        };
        let strength = kernel_factor(casimir) * values / self.in_gev(Momentum::Thermal(0))?;
        Ok(table.with_strength(round(strength, 12)))
    }

    /// Returns q̂L/μ² of the oscillator with the same Q_s as `rate`.
    fn matched(&self, rate: &Rate) -> Result<f64, Lack> {
        let (medium, least) = (self.medium(rate)?, *Limit::TRANSPORT.range.start());
        let size = rate.check().map(|()| saturation_size(rate, &medium))?;
        let qhat = size.map_or(0.0, |size| matched_transport(&medium, size)[1].value);
        // Q_s vanishes as a path grazes the fireball, and the loss on such a path vanishes with it.
        if qhat < least && !self.plasma.is_path {
            return Err(Error::Unsupported("the medium is too thin to match an oscillator").into());
        }
        Ok(round(qhat.max(least), MATCHED_DIGITS))
    }

    pub fn rate(&self, scattering: &Scattering) -> Result<Rate, Lack> {
        let rate = match scattering {
            Scattering::Rate(rate) => rate.clone(),
            Scattering::Oscillator(transport) => {
                Rate::Oscillator { qhat: self.transport(*transport)?.0 }
            }
            Scattering::Matched(rate) => Rate::Oscillator { qhat: self.matched(rate)? },
            Scattering::Table(table) => Rate::Table(self.rate_table(table)?),
        };
        Ok(rate.check().map(|()| rate)?)
    }

    pub fn medium(&self, rate: &Rate) -> Result<Medium, Lack> {
        // The oscillator's strength is all in q̂, so its density is 1 on average inside a medium at rest.
        let opacity = match rate {
            Rate::Oscillator { .. } => self.plasma.relative_opacity(),
            _ => self.opacity.ok_or(Lack::Opacity)?,
        };
        let medium = Medium::new(opacity, self.plasma.profile.clone())?;
        Ok(if self.plasma.has_thermal_screening { medium.with_thermal_screening() } else { medium })
    }

    pub fn thermal_masses(&self) -> Result<Masses, Lack> {
        let (temperature, mu) =
            (self.temperature.ok_or(Lack::Temperature)?, self.in_gev(Momentum::Mu)?);
        // A kernel's μ is only a unit, and says nothing of the Debye mass.
        let debye_mass = match self.debye_mass {
            None if self.is_kernel => debye_mass(self.alpha_s, self.flavours) * temperature / mu,
            _ => DEBYE_SQUARED.sqrt(),
        };
        Ok(Masses::thermal(debye_mass, temperature / mu, self.alpha_s))
    }
}
