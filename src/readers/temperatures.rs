//! What all profiles share that give a temperature in physical units.

use physics::error::Limit;
use physics::model::units::HBAR_C;
use table::digits::{round, short};

pub const FREEZE_OUT: Limit = Limit::new("freeze_out_GeV", 1e-9..=1e9);
/// In GeV. Hydrodynamics starts below this at every collider, and a table in 1/fm mostly above.
const HOTTEST: f64 = 1.0;
/// In fm, and in GeV.
pub const TIMES: [(&str, f64); 2] = [("fm", 1.0), ("1/GeV", HBAR_C)];
pub const TEMPERATURES: [(&str, f64); 3] = [("GeV", 1.0), ("MeV", 1e-3), ("1/fm", HBAR_C)];

/// `what` leads to a `temperature` in GeV.
pub fn warn_if_too_hot(temperature: f64, what: &str, advice: &str, warn: impl FnOnce(String)) {
    if temperature > HOTTEST {
        warn(format!(
            "{what} {} GeV, which no collision does; {advice}",
            short(round(temperature, 3))
        ));
    }
}
