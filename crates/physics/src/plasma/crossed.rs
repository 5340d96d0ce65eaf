//! The plasma that one parton crosses.

use table::digits::round;

use crate::error::{Error, Limit};
use crate::model::history::DensityTable;
use crate::model::profile::Profile;

pub(super) const TEMPERATURE: Limit = Limit::new("T_GeV", 1e-9..=1e9);
pub(super) const LENGTH: Limit = Limit::new("L_fm", 1e-9..=1e9);
/// An upper bound, in fm, on the lifetime of any plasma.
pub const LONGEST: f64 = 1e3;
/// The length in fm and the temperature in GeV that serve as units for a path which meets no medium.
const NOMINAL: [f64; 2] = [2.0, 0.2];
/// A computed length or temperature is rounded to the digits on which all machines agree.
const DIGITS: usize = 12;

/// How much plasma there is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Amount {
    /// n₀L = ∫n dt.
    Opacity(f64),
    /// The mean temperature inside the medium, in GeV.
    Temperature(f64),
}

/// The temperature along the path of one parton, from its production on.
#[derive(Debug, Clone, PartialEq)]
pub struct Plasma {
    pub(super) profile: Profile,
    /// The length in fm. It is infinite for a brick without ends.
    pub(super) length: Option<f64>,
    pub(super) amount: Option<Amount>,
    pub(super) has_thermal_screening: bool,
    /// Whether the parton meets no medium at all. The other fields then only provide units.
    pub(super) is_missed: bool,
    /// Whether the length follows from a path through a fireball, so that vacuum may be appended freely.
    pub(super) is_path: bool,
}

impl Plasma {
    /// Creates a brick of constant `temperature` in GeV and `length` in fm. The length may be infinite for
    /// [`stationary_rate`](crate::stationary_rate).
    pub fn brick(temperature: f64, length: f64) -> Result<Self, Error> {
        let length = if length == f64::INFINITY { length } else { LENGTH.check(length)? };
        let amount = Amount::Temperature(TEMPERATURE.check(temperature)?);
        Ok(Self::of_parts(Profile::Brick, Some(length), Some(amount)))
    }

    /// Creates a plasma from rows of a time in fm and a temperature in GeV, with linear interpolation between
    /// them. A temperature of zero is outside the medium. The screening mass follows the temperature.
    pub fn history(rows: &[[f64; 2]]) -> Result<Self, Error> {
        Ok(Self::along(Some(DensityTable::from_temperature(rows)?)))
    }

    /// Creates a plasma for the program, whose users may omit the length, or give an opacity in place of a
    /// temperature.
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

    /// Creates a plasma from a history in fm and GeV. `None` means that the parton misses the medium.
    pub(super) fn along(history: Option<DensityTable>) -> Self {
        let scales = history.as_ref().map_or(NOMINAL, DensityTable::scales);
        let [length, temperature] = scales.map(|scale| round(scale, DIGITS));
        let is_missed = history.is_none();
        let profile = history.map_or(Profile::Brick, Profile::Table);
        let plasma = Self::of_parts(profile, Some(length), Some(Amount::Temperature(temperature)));
        Self { is_missed, has_thermal_screening: true, ..plasma }
    }

    /// Sets whether the screening mass follows the temperature, or is fixed at its value at the mean
    /// temperature.
    pub fn with_thermal_screening(self, is_thermal: bool) -> Self {
        Self { has_thermal_screening: is_thermal, ..self }
    }

    /// Returns the time in fm until the parton last leaves the medium, or `None` if it meets no medium.
    pub fn length(&self) -> Option<f64> {
        self.length.filter(|_| !self.is_missed)
    }

    /// Returns the mean temperature in GeV over the time inside the medium, or `None` if the parton meets no
    /// medium.
    pub fn temperature(&self) -> Option<f64> {
        self.unit_temperature().filter(|_| !self.is_missed)
    }

    /// Returns the mean temperature, or the nominal temperature if the parton meets no medium.
    pub(super) fn unit_temperature(&self) -> Option<f64> {
        if let Some(Amount::Temperature(temperature)) = self.amount {
            Some(temperature)
        } else {
            None
        }
    }

    /// Returns the opacity over that of a brick at rest, with the same length and mean temperature.
    pub(super) fn relative_opacity(&self) -> f64 {
        if self.is_missed { 0.0 } else { self.profile.filled() * self.profile.boost() }
    }

    /// Returns the same path, doubled in length by appending vacuum. No result in GeV changes.
    fn twice_as_long(&self) -> Option<Self> {
        let length = Some(2.0 * self.length?).filter(|&length| self.is_path && length < LONGEST)?;
        let profile = match &self.profile {
            Profile::Table(table) => Profile::Table(table.twice_as_long()),
            other => other.clone(),
        };
        Some(Self { profile, length: Some(length), ..self.clone() })
    }

    /// Calls `attempt` with this plasma, and retries with a longer path if a value is out of range.
    ///
    /// On a very short path through a fireball, an ordinary energy or angle lies outside the served range of
    /// the scaled variables. The path is then extended by vacuum, for as long as that brings the refused
    /// value closer to its range. `refusal` extracts the library's error from the caller's error type.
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
