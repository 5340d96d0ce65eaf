//! The units and the checks shared by all profiles that give a temperature in physical units.

use physics::error::Limit;
use physics::model::units::HBAR_C;
use table::digits::{round, short};

pub const FREEZE_OUT: Limit = Limit::new("freeze_out_GeV", 1e-9..=1e9);
/// The highest plausible temperature, in GeV. Hydrodynamics starts below it at every collider, while a table
/// in 1/fm that is misread as GeV mostly exceeds it.
const HOTTEST: f64 = 1.0;
/// The units of time with their sizes in fm, and the units of temperature with their sizes in GeV.
pub const TIMES: [(&str, f64); 2] = [("fm", 1.0), ("1/GeV", HBAR_C)];
pub const TEMPERATURES: [(&str, f64); 3] = [("GeV", 1.0), ("MeV", 1e-3), ("1/fm", HBAR_C)];

/// Warns if `temperature`, in GeV, is implausibly high. The message starts with `what` and gives `advice`.
pub fn warn_if_too_hot(temperature: f64, what: &str, advice: &str, warn: impl FnOnce(String)) {
    if temperature > HOTTEST {
        warn(format!(
            "{what} {} GeV, which no collision does; {advice}",
            short(round(temperature, 3))
        ));
    }
}
