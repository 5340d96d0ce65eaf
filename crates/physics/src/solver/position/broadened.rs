//! What the gluon's own scatterings add to A + B, in azimuthal harmonics around the quark. The other
//! half is its mirror image, and [the rest](super::unbroadened) does not depend on z.
//!
//! With D(z,s) = S (P − 1), the window w and the antenna's size b:
//!
//! ```text
//! Wₕ(z) = −x Re (−i)ʰ ∫ds q(z,s) exp(iλ) uₕ + E(z) x² Yₕ(dz)
//! uₕ    = (d/z)(b/z)ʰ⁻¹ for z > b and h ≥ 1,    −(d/b)(z/b)ʰ for z < b
//! q     = −∫ₛ w dD,      E = D(z,0) − q(z,0)
//! ```
//!
//! Y is a half of the vacuum's interference. Resummed and without a window, q = D and E = 0.

use super::history::{History, Timing};
use super::massive_half::MassiveHalf;
use super::setup::{Setup, smallest_size};
use crate::numerics::dense::dot;
use crate::numerics::gauss::Gauss;
use crate::numerics::hankel::Harmonics;
use crate::numerics::panels::Panels;
use crate::numerics::simd::vectorised;
use crate::numerics::special::{bessel_orders, modified_pair};
use crate::solver::decoherence::Decoherence;

/// Toward the start the integrand is all but a power of the time. These are the panels to an e-fold
/// there, and the antenna's size at the first, in smallest sizes. The second of each pair is for a cone.
const PER_E_FOLD: [f64; 2] = [0.6, 0.4];
const EARLIEST_SIZE: [f64; 2] = [10.0, 100.0];
/// Later they follow exp(iλ), and the window that closes on it.
const PANELS_PER_RADIAN: f64 = 0.2;
/// A power of b/z or z/b below this is dropped, before it slows the processor.
const NEGLIGIBLE: f64 = 1e-20;
/// Beyond this dz, Y is a power of it but for exp(−dz/2).
const POWER_LAW: f64 = 64.0;
/// These take Y to ten digits. The logarithm in K₁ needs one more for each unit of dz.
const FEYNMAN_NODES: usize = 32;

/// Wₕ on `sizes`, for the first `count` harmonics.
pub fn solve(
    setup: &Setup<'_>,
    decoherence: &Decoherence,
    sizes: Panels,
    count: usize,
    is_summed: bool,
) -> Harmonics {
    let choice = usize::from(is_summed);
    let Setup { grid, lifetime, .. } = *setup;
    let phase = grid.antenna().map_or(0.0, |antenna| antenna.fastest_phase());
    let timing = Timing {
        order: grid.level.order(),
        // A high harmonic is a high power of the time.
        even: PANELS_PER_RADIAN * phase.max(0.5 * count as f64 / lifetime.until),
        resolved: 0.0,
        per_e_fold: PER_E_FOLD[choice],
        earliest_size: EARLIEST_SIZE[choice] * smallest_size(grid),
    };
    let history = History::new(setup, decoherence, timing);
    let History { antenna, times, .. } = &history;
    let live = times.nodes().partition_point(|&s| s < lifetime.until);
    let (kept, slopes): (Vec<f64>, Vec<f64>) =
        times.nodes()[..live].iter().map(|&s| (lifetime.kept(s), lifetime.slope(s))).unzip();
    let mut dipoles = vec![0.0; times.nodes().len()];
    let (unbroadened, _) = history.weights(&dipoles);
    let massive = antenna
        .is_massive()
        .then(|| MassiveHalf::new(*antenna, times, live / times.order(), count));
    Harmonics::sampled(sizes, count, |z, values| {
        history.dipoles(z, &mut dipoles);
        let (mut change, mut excess) = history.weights(&dipoles);
        change.iter_mut().zip(&unbroadened).for_each(|(change, plain)| *change -= plain);
        let last = match lifetime.until < setup.medium.profile().end() {
            true => lifetime.kept(lifetime.until) * times.interpolate(&change, lifetime.until),
            false => 0.0,
        };
        // The integral for q, by parts.
        let closing =
            Vec::from_iter(change.iter().zip(&slopes).map(|(value, slope)| value * slope));
        excess += (1.0 - lifetime.kept(0.0)) * times.interpolate(&change, 0.0) + last
            - dot(&closing, &times.weights()[..live]);
        let later = if lifetime.has_window() { history.later(&closing) } else { closing };
        let q = Vec::from_iter((0..live).map(|i| kept[i] * change[i] - last + later[i]));
        if let Some(half) = &massive {
            return half.add(z, &q, excess, values);
        }
        add_emissions(&history, z, &q, values);
        if excess != 0.0 {
            let vacuum = vacuum_half(antenna.momentum() * z, count);
            let weight = excess * antenna.x * antenna.x;
            values.iter_mut().zip(vacuum).for_each(|(value, vacuum)| *value += weight * vacuum);
        }
    })
}

/// Adds −x Re (−i)ʰ ∫ds q exp(iλ) uₕ.
fn add_emissions(history: &History<'_>, z: f64, q: &[f64], values: &mut [f64]) {
    let (antenna, crossing) = (history.antenna, z / history.antenna.size());
    // Before and after the crossing: the ratio of each time, and the two parts of its term.
    let mut sides =
        [(); 2].map(|()| [(); 3].map(|()| Vec::with_capacity(q.len() + history.times.order())));
    history.visit(crossing, q, |times, weights| {
        let is_before = times[0] < crossing;
        let [ratios, re, im] = &mut sides[usize::from(!is_before)];
        // This is −d/u for the first harmonic on either side.
        let size = |s: f64| if is_before { -z } else { antenna.size() * s };
        ratios.extend(times.iter().map(|s| if is_before { s / crossing } else { crossing / s }));
        re.extend(times.iter().zip(weights).map(|(&s, weight)| weight.re / size(s)));
        im.extend(times.iter().zip(weights).map(|(&s, weight)| weight.im / size(s)));
    });
    let factor = antenna.x * antenna.momentum();
    for ([ratios, re, im], first) in sides.iter().zip([1, 0]) {
        let mut powers = vec![1.0; ratios.len()];
        vectorised(
            #[inline(always)]
            || {
                for (h, value) in values.iter_mut().enumerate().skip(first) {
                    let (part, sign) = [(re, 1.0), (im, 1.0), (re, -1.0), (im, -1.0)][h % 4];
                    *value += sign * factor * dot(part, &powers);
                    for (power, ratio) in powers.iter_mut().zip(ratios) {
                        *power = if *power < NEGLIGIBLE { 0.0 } else { *power * ratio };
                    }
                }
            },
        );
    }
}

/// The harmonics Yₕ(y) in position space of q·q̄/(q²(q² + q̄²)), with d = 1. With its mirror image
/// that is the vacuum's interference, and it has no pole at the antiquark, so that its harmonics
/// fall as (√2 − 1)ʰ. A Feynman parameter α, with M² = α/2 − α²/4, gives
///
/// ```text
/// Yₕ = δₕ₀ K₀(y/2)/2 + ∫₀¹ dα [δₕ₀ (1 − α) − (2 − δₕ₀) Jₕ(αy/2)] y K₁(My)/(8M)
/// ```
fn vacuum_half(y: f64, count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    if y > POWER_LAW {
        let mut power = -1.0 / y;
        for (h, value) in values.iter_mut().enumerate().skip(1) {
            (*value, power) = (power, power * 2.0 * h as f64 / y);
        }
        return values;
    }
    let mut bessels = values.clone();
    values[0] = 0.5 * modified_pair(0.5 * y)[0];
    for (root, weight) in Gauss::with(FEYNMAN_NODES + y as usize).on(&(0.0..1.0)) {
        let alpha = root * root;
        let mass = 0.5 * (alpha * (2.0 - alpha)).sqrt();
        let weight = 2.0 * root * weight * y * modified_pair(mass * y)[1] / (8.0 * mass);
        bessel_orders(0.5 * alpha * y, &mut bessels);
        values.iter_mut().zip(&bessels).for_each(|(value, bessel)| *value -= 2.0 * weight * bessel);
        values[0] += weight * (1.0 - alpha + bessels[0]);
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::panels::edges_by_density;

    #[test]
    fn the_vacuums_half_transforms_to_its_share_of_the_interference() {
        let sizes = Panels::new(edges_by_density(&(0.0..1e4), |y| 2.0 / (y + 1e-6)), 16);
        let half =
            Harmonics::sampled(sizes, 24, |y, values| values.copy_from_slice(&vacuum_half(y, 24)));
        for (k, phi) in [(0.1, 1.0), (0.7, 0.2), (1.0, 2.5), (3.0, 0.0_f64)] {
            let terms = half.transform(k, 0.0).into_iter().enumerate();
            let found: f64 = terms.map(|(h, term)| term * (h as f64 * phi).cos()).sum();
            let exact = (1.0 - phi.cos() / k) / (2.0 * k * k + 1.0 - 2.0 * k * phi.cos());
            assert!((found - exact).abs() < 1e-8, "{k} {phi}: {found} is not {exact}");
        }
    }
}
