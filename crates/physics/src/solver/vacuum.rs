//! The vacuum's interference with its phase, averaged over the azimuth.

use num_complex::Complex64 as c64;

use crate::model::problem::Antenna;
use crate::numerics::special::{bessel_orders, last_order, lommel, lommel_terms};

/// y at the medium's end and θ/δn = `r`, where j = (4/r²) Re y. At r = 1 it is the mean of the two sides.
pub fn vacuum_wave(antenna: &Antenna, r: f64) -> c64 {
    let (argument, ratio) = (2.0 * antenna.phase() * r, r.min(r.recip()));
    let mut orders = vec![0.0; lommel_terms(ratio).min(last_order(argument))];
    bessel_orders(argument, &mut orders);
    let [series] = lommel(&orders, [ratio]);
    let average = match r {
        1.0 => (0.5 * orders[0]).into(),
        ..1.0 => orders[0] - series,
        _ => series,
    };
    c64::cis(antenna.phase()) * average
}
