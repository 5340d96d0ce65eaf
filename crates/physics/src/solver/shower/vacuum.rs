//! Splittings in the vacuum, at leading logarithm with a running coupling.

use std::f64::consts::LN_2;

use crate::model::colour::{C_A, C_F};
use crate::numerics::gauss::Gauss;

const FLAVOURS: f64 = 5.0;
/// α = 2π/(β₀ ln(k⊥/Λ)), which is constant below 1 GeV. With Λ = 0.09 GeV it is 0.118 at the mass of the Z.
const BETA: f64 = 11.0 - 2.0 * FLAVOURS / 3.0;
const LN_LAMBDA: f64 = -2.407_945_608_651_872;
/// With this many nodes, an integral over z alone is exact to rounding.
const EXACT_NODES: usize = 24;

/// Returns α/π, given the `logarithm` ln(k⊥/GeV).
#[inline(always)]
pub fn coupling(logarithm: f64) -> f64 {
    2.0 / (BETA * (logarithm.max(0.0) - LN_LAMBDA))
}

/// Returns an integral of [`coupling`] over its argument.
fn coupling_integral(logarithm: f64) -> f64 {
    2.0 / BETA * (logarithm.max(0.0) - LN_LAMBDA).ln() + coupling(0.0) * logarithm.min(0.0)
}

/// Returns the z ≤ 1/2 for which z(1 − z) is `product`, or 1/2 if there is none.
pub fn softer_fraction(product: f64) -> f64 {
    if product < 0.25 { product / (0.5 + (0.25 - product).sqrt()) } else { 0.5 }
}

/// A node of a rule for ∫dz.
pub struct Fraction {
    pub z: f64,
    pub weight: f64,
    /// ln z and ln(1 − z).
    pub logarithms: [f64; 2],
    /// ln(k⊥/GeV).
    pub transverse: f64,
}

/// Returns the rule for ∫dz from `softest` to 1/2, where k⊥ = z(1 − z) exp(`hardness`) GeV. It is Gauss's in
/// ln z, on each side of where the coupling freezes.
pub fn fractions(softest: f64, hardness: f64, nodes: usize) -> impl Iterator<Item = Fraction> {
    let [start, frozen] = [softest, softer_fraction((-hardness).exp()).max(softest)].map(f64::ln);
    let spans = [start..frozen, frozen..-LN_2].into_iter().filter(|span| !span.is_empty());
    spans.flat_map(move |span| Gauss::with(nodes).on(&span)).map(move |(soft, weight)| {
        let z = soft.exp();
        let hard = (1.0 - z).ln();
        Fraction {
            z,
            weight: z * weight,
            logarithms: [soft, hard],
            transverse: soft + hard + hardness,
        }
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
    /// Returns the splitting functions times `factor`.
    #[inline(always)]
    pub fn at(z: f64, factor: f64) -> Self {
        let rest = 1.0 - z;
        let poles = factor / (z * rest);
        Self {
            soft_gluon: C_F * (1.0 + rest * rest) * rest * poles,
            hard_gluon: C_F * (1.0 + z * z) * z * poles,
            gluons: 2.0 * C_A * (1.0 - z * rest).powi(2) * poles,
            quarks: FLAVOURS * (z * z + rest * rest) * factor,
        }
    }
}

/// Returns ∫dz P `factor`(ln k⊥) over the splittings of a quark and of a gluon that pass `z_cut`.
fn passing(z_cut: f64, hardness: f64, factor: fn(f64) -> f64) -> [f64; 2] {
    fractions(z_cut, hardness.ln(), EXACT_NODES).fold([0.0; 2], |[quark, gluon], node| {
        let own = Channels::at(node.z, node.weight * factor(node.transverse));
        [quark + own.soft_gluon + own.hard_gluon, gluon + own.gluons + own.quarks]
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
