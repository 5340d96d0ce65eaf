//! The vacuum's interference with its phase, averaged over the azimuth.

use num_complex::Complex64 as c64;

use crate::model::problem::Antenna;
use crate::numerics::special::{lommel, lommel_orders};

/// y at the medium's end and θ/δn = `r`, where j = (4/r²) Re y. At r = 1 it is the mean of the two sides.
pub fn vacuum_wave(antenna: &Antenna, r: f64) -> c64 {
    let ratio = r.min(r.recip());
    let orders = lommel_orders(2.0 * antenna.phase() * r, ratio);
    let [series] = lommel(&orders, [ratio]);
    let average = match r {
        1.0 => (0.5 * orders[0]).into(),
        ..1.0 => orders[0] - series,
        _ => series,
    };
    c64::cis(antenna.phase()) * average
}
