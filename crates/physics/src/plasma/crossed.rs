//! The plasma that one parton crosses.

use table::digits::round;

use crate::error::{Error, Limit};
use crate::model::history::DensityTable;
use crate::model::profile::Profile;

pub(super) const TEMPERATURE: Limit = Limit::new("T_GeV", 1e-9..=1e9);
pub(super) const LENGTH: Limit = Limit::new("L_fm", 1e-9..=1e9);
/// In fm. No plasma lasts as long.
pub const LONGEST: f64 = 1e3;
/// In fm and GeV: the units of a path that meets no medium, and so has none of its own.
const NOMINAL: [f64; 2] = [2.0, 0.2];
/// A length and a temperature that were computed keep the digits on which all machines agree.
const DIGITS: usize = 12;

/// How much plasma there is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Amount {
    /// n₀L = ∫n dt.
    Opacity(f64),
    /// The mean temperature inside the medium, in GeV.
    Temperature(f64),
}

/// The temperature along the path of one parton, from its birth on.
#[derive(Debug, Clone, PartialEq)]
pub struct Plasma {
    pub(super) profile: Profile,
    /// In fm. It is infinite for a brick without ends.
    pub(super) length: Option<f64>,
    pub(super) amount: Option<Amount>,
    pub(super) has_thermal_screening: bool,
    /// Whether the parton meets no medium at all. The other fields then only provide units.
    pub(super) is_missed: bool,
    /// Whether its length follows from a path, so that any longer one would serve as well.
    pub(super) is_path: bool,
}

impl Plasma {
    /// A constant `temperature` in GeV over a `length` in fm. An infinite length serves for
    /// [`stationary_rate`](crate::stationary_rate).
    pub fn brick(temperature: f64, length: f64) -> Result<Self, Error> {
        let length = if length == f64::INFINITY { length } else { LENGTH.check(length)? };
        let amount = Amount::Temperature(TEMPERATURE.check(temperature)?);
        Ok(Self::of_parts(Profile::Brick, Some(length), Some(amount)))
    }

    /// From rows of a time in fm and a temperature in GeV, with linear interpolation between them. A
    /// temperature of zero is outside the medium. The screening mass follows the temperature.
    pub fn history(rows: &[[f64; 2]]) -> Result<Self, Error> {
        Ok(Self::along(Some(DensityTable::from_temperature(rows)?)))
    }

    /// For the program, whose users may leave the length open, or give the opacity in place of a temperature.
    #[doc(hidden)]
    pub fn of_parts(profile: Profile, length: Option<f64>, amount: Option<Amount>) -> Self {
        Self {
            profile,
            length,
            amount,
            has_thermal_screening: false,
            is_missed: false,
            is_path: false,
        }
    }

    /// From a history in fm and GeV, or from none if the parton misses the medium.
    pub(super) fn along(history: Option<DensityTable>) -> Self {
        let scales = history.as_ref().map_or(NOMINAL, DensityTable::scales);
        let [length, temperature] = scales.map(|scale| round(scale, DIGITS));
        let is_missed = history.is_none();
        let profile = history.map_or(Profile::Brick, Profile::Table);
        let plasma = Self::of_parts(profile, Some(length), Some(Amount::Temperature(temperature)));
        Self { is_missed, has_thermal_screening: true, ..plasma }
    }

    /// With a screening mass that follows the temperature, or else keeps its value at the mean one.
    pub fn with_thermal_screening(self, is_thermal: bool) -> Self {
        Self { has_thermal_screening: is_thermal, ..self }
    }

    /// The time in fm until the parton last leaves the medium. `None` if it meets none.
    pub fn length(&self) -> Option<f64> {
        self.length.filter(|_| !self.is_missed)
    }

    /// The mean temperature in GeV, over the time inside the medium. `None` if the parton meets none.
    pub fn temperature(&self) -> Option<f64> {
        self.unit_temperature().filter(|_| !self.is_missed)
    }

    /// The same, but the nominal one if the parton meets no medium.
    pub(super) fn unit_temperature(&self) -> Option<f64> {
        if let Some(Amount::Temperature(temperature)) = self.amount {
            Some(temperature)
        } else {
            None
        }
    }

    /// The share of the length in which there is a medium.
    pub(super) fn filled(&self) -> f64 {
        if self.is_missed { 0.0 } else { self.profile.filled() }
    }

    /// The same path with as long a stretch of vacuum after it. Nothing in GeV changes by that.
    fn twice_as_long(&self) -> Option<Self> {
        let length = Some(2.0 * self.length?).filter(|&length| self.is_path && length < LONGEST)?;
        let profile = match &self.profile {
            Profile::Table(table) => Profile::Table(table.twice_as_long()),
            other => other.clone(),
        };
        Some(Self { profile, length: Some(length), ..self.clone() })
    }

    /// What `attempt` gives for this plasma.
    ///
    /// On a very short path through a fireball, an ordinary energy or angle lies outside the served range
    /// of the scaled variables. The path is then extended by vacuum, for as long as that brings the
    /// refused value closer to its range. `refusal` finds the library's error within one of the caller's.
    #[doc(hidden)]
    pub fn within_range<T, E>(
        &self,
        attempt: impl Fn(&Self) -> Result<T, E>,
        refusal: impl Fn(&E) -> Option<&Error>,
    ) -> Result<T, E> {
        let excess = |error: &E| match *refusal(error)? {
            Error::OutOfRange { name, value, min, max } => {
                Some((name, (value / max).max(min / value)))
            }
            _ => None,
        };
        attempt(self).or_else(|first| {
            let (mut plasma, mut last) = (self.clone(), excess(&first));
            while let Some(((name, before), longer)) =
                last.and_then(|last| Some((last, plasma.twice_as_long()?)))
            {
                last = match attempt(&longer) {
                    Ok(result) => return Ok(result),
                    Err(error) => {
                        excess(&error).filter(|&(other, now)| other != name || now < before)
                    }
                };
                plasma = longer;
            }
            Err(first)
        })
    }
}
