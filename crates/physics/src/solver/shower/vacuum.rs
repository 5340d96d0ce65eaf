//! Splittings in the vacuum, at leading logarithm with a running coupling.

use crate::model::colour::{C_A, C_F};
use crate::numerics::gauss::Gauss;

const FLAVOURS: f64 = 5.0;
/// α = 2π/(β₀ ln(k⊥/Λ)). With this Λ in GeV, it is 0.118 at the mass of the Z.
const BETA: f64 = 11.0 - 2.0 * FLAVOURS / 3.0;
const LAMBDA: f64 = 0.09;
/// Below this k⊥ in GeV the coupling is constant.
const FROZEN: f64 = 1.0;
/// With this many nodes, an integral over z alone is exact to rounding.
const EXACT_NODES: usize = 24;

/// Returns α/π at the transverse momentum `kt`.
pub fn coupling(kt: f64) -> f64 {
    2.0 / (BETA * (kt.max(FROZEN) / LAMBDA).ln())
}

/// Returns an integral of [`coupling`] over ln k⊥.
fn coupling_integral(kt: f64) -> f64 {
    let running = (kt.max(FROZEN) / LAMBDA).ln().ln();
    2.0 / BETA * running + coupling(FROZEN) * (kt / FROZEN).ln().min(0.0)
}

/// Returns the z ≤ 1/2 for which z(1 − z) is `product`, or 1/2 if there is none.
pub fn softer_fraction(product: f64) -> f64 {
    if product < 0.25 { product / (0.5 + (0.25 - product).sqrt()) } else { 0.5 }
}

/// Returns the nodes z and the weights for ∫dz from `softest` to 1/2, where k⊥ = z(1 − z) `hardness`. The rule
/// is Gauss's in ln z, on each side of where the coupling freezes.
pub fn fractions(softest: f64, hardness: f64, nodes: usize) -> impl Iterator<Item = (f64, f64)> {
    let [start, frozen, end] =
        [softest, softer_fraction(FROZEN / hardness).max(softest), 0.5].map(f64::ln);
    let spans = [start..frozen, frozen..end].into_iter().filter(|span| !span.is_empty());
    spans.flat_map(move |span| Gauss::with(nodes).on(&span)).map(|(logarithm, weight)| {
        let z = logarithm.exp();
        (z, z * weight)
    })
}

/// The splitting functions for a softer daughter with the fraction z ≤ 1/2.
pub struct Channels {
    /// q → gq, where the gluon is the softer or the harder daughter.
    pub soft_gluon: f64,
    pub hard_gluon: f64,
    /// g → gg and g → qq̄.
    pub gluons: f64,
    pub quarks: f64,
}

impl Channels {
    pub fn at(z: f64) -> Self {
        let rest = 1.0 - z;
        Self {
            soft_gluon: C_F * (1.0 + rest * rest) / z,
            hard_gluon: C_F * (1.0 + z * z) / rest,
            gluons: 2.0 * C_A * (1.0 - z * rest).powi(2) / (z * rest),
            quarks: FLAVOURS * (z * z + rest * rest),
        }
    }
}

/// Returns ∫dz P `factor`(k⊥) over the splittings of a quark and of a gluon that pass `z_cut`.
fn passing(z_cut: f64, hardness: f64, factor: fn(f64) -> f64) -> [f64; 2] {
    fractions(z_cut, hardness, EXACT_NODES).fold([0.0; 2], |[quark, gluon], (z, weight)| {
        let (own, weight) = (Channels::at(z), weight * factor(z * (1.0 - z) * hardness));
        [
            quark + weight * (own.soft_gluon + own.hard_gluon),
            gluon + weight * (own.gluons + own.quarks),
        ]
    })
}

/// Returns a(θ), the number of splittings per ln θ that pass `z_cut`, for a quark and a gluon.
pub fn passing_rate(z_cut: f64, momentum: f64, angle: f64) -> [f64; 2] {
    passing(z_cut, momentum * angle, coupling)
}

/// Returns ∫dln θ a(θ) between two `angles`, the exponent of the Sudakov factor.
pub fn passing_number(z_cut: f64, momentum: f64, angles: [f64; 2]) -> [f64; 2] {
    let [inner, outer] = angles.map(|angle| passing(z_cut, momentum * angle, coupling_integral));
    [0, 1].map(|parton| outer[parton] - inner[parton])
}
