//! Bounds on the ripples in a cone's x dI/dx over α_s. Ripples that the solves omit add to the error, and
//! ripples that they keep must be resolved by the quadrature over energy.
//!
//! Each ripple is the boundary term that an abrupt end of the medium leaves in an integral over time. It is
//! taken at first order in the scatterings there, and damped by all earlier scatterings. The ripples of the
//! angular spectrum are in [`ripples`](super::ripples).

use std::f64::consts::PI;
use std::iter::Sum;

use super::lifetime::Lifetime;
use super::ripples::survival;
use crate::model::history::edges::Edge;
use crate::model::jet::Cone;
use crate::model::medium::Medium;
use crate::model::problem::Antenna;
use crate::numerics::special::modified_pair;

/// J has the ripple that is derived here from A + B, and an equally large ripple from C.
const SOURCE_TERMS: f64 = 2.0;
/// An integral of an oscillation over energy leaves two boundary terms, each the amplitude over the phase.
const ENDS: f64 = 2.0;
/// A gluon of mass M that forms at rest feels v at about this size over M. It leaves the ripple (2/π) n v/Φ³,
/// which is counted twice over.
pub const FORMED_SIZE: f64 = 2.5;

/// One oscillation in the gluon's energy. `phase` is the change of its phase per e-fold of the energy.
#[derive(Clone, Copy)]
pub struct Wave {
    pub amplitude: f64,
    pub phase: f64,
}

/// The summed size of the oscillations that a solve omits.
#[derive(Clone, Copy, Default)]
pub struct Ripple {
    pub amplitude: f64,
    /// The part of the amplitude that survives an integral over the gluon's energy.
    pub mean: f64,
}

impl From<Wave> for Ripple {
    fn from(Wave { amplitude, phase }: Wave) -> Self {
        Self { amplitude, mean: amplitude * (ENDS / phase).min(1.0) }
    }
}

impl Sum for Ripple {
    fn sum<I: Iterator<Item = Self>>(ripples: I) -> Self {
        ripples.fold(Self::default(), |sum, ripple| Self {
            amplitude: sum.amplitude + ripple.amplitude,
            mean: sum.mean + ripple.mean,
        })
    }
}

/// Sums `effect` over the abrupt changes of the density. `effect` takes the time and μ(t)/μ, and is per unit
/// of the opacity that ends there.
pub fn over_changes(medium: &Medium, phase: f64, effect: impl Fn(f64, f64) -> f64) -> Wave {
    let of_change = |edge: &Edge| edge.share * effect(edge.time, medium.screening_at(edge));
    let amplitude = medium.opacity() * medium.profile().sum_over_edges(phase, of_change);
    Wave { amplitude, phase }
}

/// Returns the chirps cos Φ, with Φ = (K² + M²)/x, in the R of one `leg`. `is_counted` takes Φ and the time of
/// an edge.
///
/// R contains the chirp as 4x² n (v′(z)/z)/K⁴ with z = 2K/x, and an integral from K upward has 1/Φ of that. With
/// K² + M² in place of K² this is still a bound. The main contributions come from the points of the cone's edge
/// that are nearest to the leg and farthest from it, and for a massive gluon from K = 0.
pub fn chirps(cone: &Cone, x: f64, leg: usize, is_counted: impl Fn(f64, f64) -> bool) -> Vec<Wave> {
    let (distance, effective) = (cone.distances()[leg], cone.masses.effective(x)[leg]);
    let momenta =
        cone.edges().flat_map(|edge| [x * (edge - distance).abs(), x * (edge + distance)]);
    let squared = |k: f64| k * k + effective * effective;
    let at = |k: f64| {
        let (phase, z) = (squared(k) / x, 2.0 * k / x);
        let wave = over_changes(&cone.medium, phase, |time, mass| {
            if !is_counted(phase, time) {
                return 0.0;
            }
            if k == 0.0 {
                let formed = cone.rate.dipole(mass * FORMED_SIZE / effective);
                return 4.0 / PI * formed / (phase * (phase * time).max(1.0).powi(2));
            }
            let damping = match cone.method.resums() {
                true => survival(&cone.rate, &cone.medium, z, time),
                false => 1.0,
            };
            let slope = mass * mass * cone.rate.dipole_slope(mass * z * time).abs();
            2.0 / PI * slope * damping / (squared(k) * (phase * time).max(1.0))
        });
        // The thermal mass's part of the phase falls with the energy, and the rest grows.
        Wave { phase: (phase - 2.0 * cone.masses.gluon.powi(2) / x).abs(), ..wave }
    };
    momenta.chain([0.0]).filter(|&k| squared(k) > 0.0).map(at).collect()
}

/// Returns the source's ripples in J. `is_followed` says whether the transform keeps the ripple of a cone's
/// edge. `counted` maps the fraction of a ripple that the solve keeps to the fraction to return.
pub fn sources(
    cone: &Cone,
    antenna: &Antenna,
    lifetime: Lifetime,
    is_followed: impl Fn(f64) -> bool,
    counted: fn(f64) -> f64,
) -> Vec<Wave> {
    let (rate, x, d) = (&cone.rate, antenna.x, antenna.momentum());
    let ripple = |phase: f64, is_followed: bool, size: &dyn Fn(f64, f64) -> f64| {
        over_changes(&cone.medium, phase, |time, mass| {
            let kept =
                if is_followed && time <= lifetime.until { lifetime.kept(time) } else { 0.0 };
            let coherent = match cone.method.decoheres() {
                true => survival(rate, &cone.medium, antenna.size(), time),
                false => 1.0,
            };
            SOURCE_TERMS * counted(kept) * coherent * size(antenna.size() * time, mass)
        })
    };
    // The pole on a leg oscillates with the phase λ. Its weight is the rate at which the antenna decoheres,
    // or else the rate at which a gluon is scattered from the leg across the cone's edge.
    let of_leg = |(distance, leg): (f64, Antenna)| {
        let gap = if cone.loses_a_leg() { 0.0 } else { x * (cone.radius - distance).abs() };
        ripple(leg.carrier().abs(), true, &|b, mass| {
            rate.dipole(mass * b.min(2.0 / gap)) * screened_pole(&leg, b)
                / (PI * (0.5 * b * leg.wavenumber()).max(1.0).powi(2))
        })
    };
    // J_vac cos(bp) has a stationary phase where the cone's edge crosses the line through the legs. There the
    // scatterings act as v′(b) times the gradient of J_vac.
    let of_crossing = |(edge, side): (f64, f64)| {
        let (radius, along) = (x * edge, x * (cone.distances()[0] + side * edge));
        ripple(
            antenna.size() * (along - antenna.midpoint()).abs(),
            is_followed(edge),
            &|b, mass| {
                let [first, second, p] =
                    [0.0, d, antenna.midpoint()].map(|place| (along - place).abs().max(b.recip()));
                let [first, second] =
                    [first.hypot(antenna.masses[0]), second.hypot(antenna.masses[1])];
                let gradient = (first + second) / (first * second).powi(2);
                let stationary = (2.0 * PI * radius / b).sqrt().min(PI * radius) / (b * b * p);
                mass * mass * rate.dipole_slope(mass * b).abs() * b * gradient * stationary
                    / (PI * PI)
            },
        )
    };
    let crossings = cone.edges().flat_map(|edge| [(edge, -1.0), (edge, 1.0)]);
    let legs = cone.distances().into_iter().zip([*antenna, antenna.mirrored()]);
    legs.map(of_leg).chain(crossings.map(of_crossing)).collect()
}

/// Returns the weight of the first leg's pole at the antenna's size `b`, over that of a massless leg.
fn screened_pole(antenna: &Antenna, b: f64) -> f64 {
    let mass = antenna.masses[0];
    if mass == 0.0 {
        return 1.0;
    }
    let [zeroth, first] = modified_pair(mass * b);
    mass * b * (first + mass / antenna.momentum() * zeroth)
}
