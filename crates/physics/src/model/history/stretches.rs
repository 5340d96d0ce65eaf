//! A *stretch* is a run of a history's pieces within which time steps need no break, that is, no forced edge.
//!
//! A time step replaces the density by the polynomial that has the same moments. That is exact as far as the
//! step resolves the solution. The remaining error comes from the opacity that the polynomial shifts in time,
//! so noise and small corners need no break, and a jump does.

use std::ops::Range;

use crate::numerics::cubics::{Cubics, projection};
use crate::numerics::gauss::{Gauss, to_unit};
use crate::numerics::level::Level;

/// Every time step resolves a polynomial with this many terms.
const SMOOTH_TERMS: usize = 6;
/// The fraction of a level's accuracy that the corners within one stretch may use up.
const CORNERS_SHARE: f64 = 0.2;

/// How the density differs from its polynomial on a stretch.
#[derive(Default)]
struct Misfit {
    /// The largest opacity that is shifted in time, times the square root of the length, because such errors
    /// add in quadrature.
    moved: f64,
    /// ∫dt (n − polynomial)² over the mean of n.
    scatter: f64,
    /// The largest difference.
    miss: f64,
}

impl Misfit {
    fn or_worse(self, other: Self) -> Self {
        Self {
            moved: self.moved.max(other.moved),
            scatter: self.scatter.max(other.scatter),
            miss: self.miss.max(other.miss),
        }
    }
}

fn misfit(density: &Cubics, span: Range<f64>) -> Misfit {
    let length = span.end - span.start;
    let rule = density.rule(&span, 2 * SMOOTH_TERMS);
    let (fit, [times, weights, values]) = (projection(&span, SMOOTH_TERMS, &rule), &rule);
    let (mut moved, mut most, mut squares, mut area) = (0.0_f64, 0.0_f64, 0.0, 0.0);
    let mut largest = 0.0_f64;
    for ((&time, weight), value) in times.iter().zip(weights).zip(values) {
        let miss = value - Gauss::with(SMOOTH_TERMS).interpolate(&fit, to_unit(&span, time));
        largest = largest.max(miss.abs());
        moved += weight * miss;
        most = most.max(moved.abs());
        squares += weight * miss * miss;
        area += weight * value;
    }
    match area > 0.0 {
        true => {
            Misfit { moved: most * length.sqrt(), scatter: squares * length / area, miss: largest }
        }
        false => Misfit::default(),
    }
}

pub struct Stretches {
    /// The indices of the knots that bound the stretches, including the first knot and the last.
    pub knots: Vec<usize>,
    /// The relative variance of the density around its polynomials.
    pub scatter: f64,
    /// For each stretch, whether the density anywhere differs from its polynomial by more than the level
    /// allows.
    pub are_rough: Vec<bool>,
}

impl Stretches {
    /// Makes each stretch as long as possible without crossing one of `corners`, which must end with the last
    /// knot. With thermal screening the rate is not linear in the density, so the density's variance is
    /// limited too. A `temperature` that differs from the density is held to the same limits.
    pub fn new(
        density: &Cubics,
        temperature: Option<&Cubics>,
        corners: &[usize],
        level: Level,
        is_thermal: bool,
    ) -> Self {
        let allowed = CORNERS_SHARE * level.accuracy();
        let (mut knots, mut are_rough, mut scatter, mut first) = (vec![0], Vec::new(), 0.0, 0);
        for &corner in corners {
            while first < corner {
                let fit = |last: usize| {
                    let span =
                        (last <= corner).then(|| density.knots[first]..density.knots[last])?;
                    let other = temperature.map(|own| misfit(own, span.clone()));
                    let fit = misfit(density, span).or_worse(other.unwrap_or_default());
                    let [start, end] = [first, last].map(|knot| density.area(density.knots[knot]));
                    let is_even = !is_thermal || fit.scatter <= allowed * (end - start);
                    (fit.moved <= allowed && is_even).then_some(fit)
                };
                let (mut last, mut stride, mut own, mut has_failed) =
                    (first + 1, 1, Misfit::default(), false);
                while stride > 0 {
                    match fit(last + stride) {
                        Some(fit) => (last, own) = (last + stride, fit),
                        None => has_failed = true,
                    }
                    stride = if has_failed { stride / 2 } else { 2 * stride };
                }
                knots.push(last);
                are_rough.push(own.miss > allowed);
                (first, scatter) = (last, scatter + own.scatter);
            }
        }
        Self { knots, scatter, are_rough }
    }
}
