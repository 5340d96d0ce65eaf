//! The vacuum's radiation, and its interference with the phase, averaged over the azimuth.

use std::f64::consts::PI;

use num_complex::Complex64 as c64;

use crate::model::problem::Antenna;
use crate::numerics::gauss::Gauss;
use crate::numerics::panels::edges_by_density;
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

/// Returns δn² times R, R̄ and J in the vacuum, given the `squares` of θ/δn from the two legs. On a massless
/// leg they are not numbers.
pub fn vacuum_terms(antenna: &Antenna, squares: [f64; 2]) -> [f64; 3] {
    let [own, other] =
        [0, 1].map(|leg| squares[leg] + (antenna.masses[leg] / antenna.momentum()).powi(2));
    // 2 κ·κ̄ = κ² + κ̄² − 1, in units of ωδn.
    let product = 0.5 * (squares[0] + squares[1] - 1.0);
    [squares[0] / (own * own), squares[1] / (other * other), product / (own * other)]
        .map(|term| 4.0 * term)
}

/// Returns j at the medium's end and θ/δn = `r`, by a quadrature over the azimuth that serves any masses.
pub fn massive_mean(antenna: &Antenna, r: f64) -> f64 {
    /// The nodes of a panel, and the radians that they take to rounding.
    const PANEL: (usize, f64) = (16, 12.0);
    let [own, other] = antenna.masses.map(|mass| (mass / antenna.momentum()).powi(2));
    // The circle passes the antiquark's pole at this distance. Through the pole itself the integrand is smooth.
    let (gap, wave) = (((1.0 - r).powi(2) + other) / r, 2.0 * antenna.phase() * r);
    let gap = if gap == 0.0 { 1.0 } else { gap.sqrt() };
    let edges = edges_by_density(&(0.0..PI), |phi| (wave / PANEL.1).max((phi + gap).recip()));
    let integrand = |phi: f64| {
        let versine = 2.0 * (0.5 * phi).sin().powi(2);
        (r - 1.0 + versine) / ((1.0 - r).powi(2) + 2.0 * r * versine + other)
            * (antenna.carrier() - wave * (1.0 - versine)).cos()
    };
    let panels =
        edges.windows(2).map(|ends| Gauss::with(PANEL.0).integrate(&(ends[0]..ends[1]), integrand));
    4.0 * r / (r * r + own) * panels.sum::<f64>() / PI
}
