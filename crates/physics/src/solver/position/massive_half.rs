//! One leg's half of A + B for an antenna with masses, in harmonics around that leg. In the equations of
//! [the massless half](super::broadened), uₕ becomes
//!
//! ```text
//! wₕ = εₕ (d ∂_b − iM₁²) [Iₕ(M₁z_<) Kₕ(M₁z_>)],      ε₀ = 1, and otherwise 2
//! ```
//!
//! where z_< and z_> are z and the antenna's size b in order. That is a function of z times a function of b, so
//! the integral over one panel of times is a matrix that serves every z.

use std::ops::Range;

use num_complex::Complex64 as c64;

use crate::model::problem::Antenna;
use crate::numerics::gauss::Gauss;
use crate::numerics::matrix::Mat;
use crate::numerics::modified::{DECAYED, Orders};
use crate::numerics::panels::{Panels, edges_by_density};
use crate::numerics::simd::vectorised;
use crate::numerics::special::{bessel_orders, modified_pair};

/// The mass that stands for zero, if only the other leg has one. Its square changes no digit.
const LIGHTEST: f64 = 1e-30;
/// A harmonic that is below this share of the first is dropped, with all higher ones.
const NEGLIGIBLE: f64 = 1e-18;
/// The rule in the Feynman parameter: its nodes per panel, its panels per e-fold and per radian, and the share of
/// its range below which it is not graded. That share bounds its error.
const FEYNMAN_NODES: usize = 12;
const FEYNMAN_PANELS: [f64; 2] = [0.5, 0.1];
const FEYNMAN_START: f64 = 1e-7;

/// The times of one panel, all before or all after the antenna has the size z.
struct Piece {
    /// The antenna's size at the end of the panel that is nearer to z, and Iₕ (before) or Kₕ (after) there.
    edge: f64,
    at_edge: Orders,
    /// For each harmonic (rows) and time (columns), its term in Wₕ over q and over IₕKₕ of `edge` and z.
    terms: Mat,
}

pub struct MassiveHalf<'a> {
    antenna: Antenna,
    mass: f64,
    times: &'a Panels,
    /// For each panel, its piece before z and its piece after. The first panel is never wholly after.
    pieces: Vec<(Piece, Option<Piece>)>,
}

impl<'a> MassiveHalf<'a> {
    /// Prepares up to `count` harmonics of the first leg of `antenna`, for the first `panels` of `times`.
    pub fn new(antenna: Antenna, times: &'a Panels, panels: usize, count: usize) -> Self {
        let half =
            Self { antenna, mass: antenna.masses[0].max(LIGHTEST), times, pieces: Vec::new() };
        let pieces = times.spans().take(panels).map(|span| {
            (
                half.piece(&span, true, count),
                (span.start > 0.0).then(|| half.piece(&span, false, count)),
            )
        });
        Self { pieces: pieces.collect(), ..half }
    }

    fn piece(&self, span: &Range<f64>, is_before: bool, count: usize) -> Piece {
        let (Self { antenna, mass, .. }, order) = (self, self.times.order());
        let (orders, time, side): (fn(f64, f64, usize) -> Orders, _, _) = match is_before {
            true => (Orders::growing, span.end, mass * mass),
            false => (Orders::falling, span.start, -1.0),
        };
        let (edge, d) = (antenna.size() * time, antenna.momentum());
        let (at_edge, mut terms) = (orders(*mass, edge, count), Mat::zeros(count, order));
        let inverses = Vec::from_iter(at_edge.ratios.iter().map(|ratio| ratio.recip()));
        for (column, (s, weight)) in terms.columns_mut().zip(Gauss::with(order).on(span)) {
            let (b, per_size) = (antenna.size() * s, (antenna.size() * s).recip());
            let own = orders(*mass, b, count);
            let share = own.first / at_edge.first * (-mass * (b - edge).abs()).exp();
            let mut factor = c64::from_polar(-antenna.x * weight * share, antenna.carrier() * s);
            for (h, (term, ratio)) in column.iter_mut().zip(&own.ratios).enumerate() {
                // The logarithmic derivative of Iₕ or Kₕ.
                let slope = h as f64 * per_size + side * ratio;
                *term = factor.re * d * slope + factor.im * mass * mass;
                factor = c64::new(factor.im, -factor.re)
                    * (ratio * inverses[h] * if h == 0 { 2.0 } else { 1.0 });
                if factor.l1_norm() < NEGLIGIBLE.powi(4) {
                    break;
                }
            }
        }
        Piece { edge, at_edge, terms }
    }

    /// Adds −x Re (−i)ʰ ∫ds q exp(iλ) wₕ + `excess` x² Yₕ to the `values` of the harmonics at the size `z`.
    pub fn add(&self, z: f64, q: &[f64], excess: f64, values: &mut [f64]) {
        let (count, crossing) = (values.len(), z / self.antenna.size());
        let outer = Orders::falling(self.mass, z, count);
        let is_reached = crossing < self.times.span(self.pieces.len().max(1) - 1).end;
        let inner = is_reached.then(|| Orders::growing(self.mass, z, count));
        let (mut products, mut sums) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut add = |piece: &Piece, at_z: &Orders, q: &[f64]| {
            let decay = self.mass * (z - piece.edge).abs();
            if decay > DECAYED {
                return;
            }
            let first = piece.at_edge.first * at_z.first * (-decay).exp();
            let mut product = first;
            products.clear();
            for (ratio, other) in at_z.ratios.iter().zip(&piece.at_edge.ratios) {
                products.push(product);
                product *= ratio * other;
                if product < NEGLIGIBLE * first {
                    break;
                }
            }
            sums.clear();
            sums.resize(products.len(), 0.0);
            vectorised(
                #[inline(always)]
                || {
                    for (time, weight) in q.iter().enumerate() {
                        sums.iter_mut()
                            .zip(piece.terms.column(time))
                            .for_each(|(sum, term)| *sum += weight * term);
                    }
                    for ((value, sum), product) in values.iter_mut().zip(&sums).zip(&products) {
                        *value += sum * product;
                    }
                },
            );
        };
        for (panel, (span, (before, after))) in self.times.spans().zip(&self.pieces).enumerate() {
            let own = &q[self.times.indices(panel)];
            match (&inner, after) {
                (Some(inner), Some(after)) if crossing <= span.start => add(after, inner, own),
                (Some(inner), _) if crossing < span.end => {
                    for (part, at_z) in
                        [(span.start..crossing, &outer), (crossing..span.end, inner)]
                    {
                        let times = Gauss::with(own.len()).on(&part);
                        let q =
                            Vec::from_iter(times.map(|(s, _)| self.times.evaluate(q, panel, s)));
                        add(&self.piece(&part, part.start < crossing, count), at_z, &q);
                    }
                }
                _ => add(before, &outer, own),
            }
        }
        if excess != 0.0 {
            add_vacuum_half(&self.antenna, z, excess * self.antenna.x * self.antenna.x, values);
        }
    }
}

/// Adds `weight` times the harmonics Yₕ of q·q̄/(A (A + B)), with A = q² + M₁² and B = q̄² + M₂². With its
/// mirror image that is the vacuum's interference. In units of d, with y = dz and a Feynman parameter α,
///
/// ```text
/// Yₕ = δₕ₀ K₀(my)/2 + ∫₀¹ dα [2δₕ₀ ∂N²/∂α − (1 + M₁² + M₂²) εₕ Jₕ(αy/2)] y K₁(Ny)/(8N)
/// N² = (1 − α) M₁² + αm² + α(1 − α)/4,      m² = 1/4 + (M₁² + M₂²)/2
/// ```
fn add_vacuum_half(antenna: &Antenna, z: f64, weight: f64, values: &mut [f64]) {
    let (y, [own, other]) =
        (antenna.momentum() * z, antenna.masses.map(|mass| (mass / antenna.momentum()).powi(2)));
    let middle = 0.25 + 0.5 * (own + other);
    if own.min(middle).sqrt() * y > DECAYED {
        return;
    }
    let end = ((DECAYED / y).powi(2) / middle).min(1.0);
    let start = (own / middle).max(FEYNMAN_START * end);
    let density =
        |alpha: f64| (FEYNMAN_PANELS[0] / (alpha + start)).max(FEYNMAN_PANELS[1] * 0.5 * y);
    let (rule, mut bessels) =
        (Panels::new(edges_by_density(&(0.0..end), density), FEYNMAN_NODES), values.to_vec());
    values[0] += 0.5 * weight * modified_pair(middle.sqrt() * y)[0];
    for (&alpha, share) in rule.nodes().iter().zip(rule.weights()) {
        let mass = ((1.0 - alpha) * (own + 0.25 * alpha) + alpha * middle).sqrt();
        let share = weight * share * y * modified_pair(mass * y)[1] / (8.0 * mass);
        let factor = share * (1.0 + own + other);
        bessel_orders(0.5 * alpha * y, &mut bessels);
        values.iter_mut().zip(&bessels).for_each(|(value, bessel)| *value -= 2.0 * factor * bessel);
        values[0] += factor * bessels[0] + share * (2.0 * (middle - own) + 0.5 - alpha);
    }
}
