//! Integrals of complex Gaussians over a disc, several at once in SIMD lanes.
//!
//! Around the centre of a disc of radius ρ, let a Gaussian be exp(−ak² + βkₓ), with t = 2aρ² and y = βρ.
//! Integration by parts gives Lommel's series in the modified Bessel functions Iⱼ:
//!
//! ```text
//! ∫d²k = 2πρ² exp(−t/2)/t · Σⱼ (t/y)ʲ Iⱼ(y),  j ≥ 1
//!      = (π/a) exp(β²/4a) − 2πρ² exp(−t/2)/t · Σⱼ (y/t)ʲ Iⱼ(y),  j ≥ 0
//! ```
//!
//! The first serves if the Gaussian's centre is outside the disc, and the second if it is inside.

use std::f64::consts::PI;

use super::simd::{fused, vectorised};
use super::stages::{Complex, Real, each_stage};

/// A term that is this many e-folds below the others is lost in rounding.
const E_FOLDS: f64 = 33.0;
/// Iⱼ(y) has fallen that far at j = |y| + a√|y| + b, with these a and b.
const LAST_ORDER: [f64; 2] = [5.0, 8.0];

/// exp(`logarithm` − `width` k² + `slope` kₓ). The real part of `width` is not negative.
#[derive(Clone, Copy)]
pub struct Gaussian {
    pub logarithm: Complex,
    pub width: Complex,
    pub slope: Complex,
}

/// A disc whose centre lies on the kₓ axis, and not below 0.
#[derive(Clone, Copy)]
pub struct Disc {
    pub centre: f64,
    pub radius: f64,
}

/// A Gaussian on the edge of a disc. Its harmonics there are scaled to Fⱼ = (σ/y)ʲ Iⱼ(y), with σ = max(1, |y|).
struct Edge {
    /// The Gaussian around the disc's centre.
    shifted: Gaussian,
    t: Complex,
    y: Complex,
    sigma: Real,
}

/// F₀ and F₁, the series Σ wʲ⁻¹Fⱼ from j = 1 and Σ wʲ⁻²Fⱼ from j = 2, and the first one's derivative in w.
struct Sums {
    orders: [Complex; 2],
    series: [Complex; 2],
    derivative: Complex,
}

impl Edge {
    #[inline(always)]
    fn new(Gaussian { logarithm, width, slope }: Gaussian, Disc { centre, radius }: Disc) -> Self {
        let shifted = Gaussian {
            logarithm: logarithm + (slope - width * centre) * centre,
            slope: slope - width * (2.0 * centre),
            width,
        };
        let y = shifted.slope * radius;
        let size = y.modulus();
        Self {
            shifted,
            t: width * (2.0 * radius * radius),
            y,
            sigma: each_stage(|k| size[k].max(1.0)),
        }
    }

    /// Sums the series at `w`, with |w| ≤ 1. Miller's downward recurrence gives the Fⱼ up to a factor, which
    /// follows from exp(y) = I₀ + 2ΣIⱼ.
    fn sums(&self, w: Complex) -> Sums {
        fused(
            #[inline(always)]
            |fma| {
                let (y, sigma) = (self.y.or(|k| self.y.re[k] >= 0.0, self.y * -1.0), self.sigma);
                let peak = self.shifted.logarithm - self.t * 0.5 + y;
                // With a real part, Iⱼ(y) falls earlier, as exp(−j² Re y/2|y|²).
                let last = each_stage(|k| {
                    let early = sigma[k] * (2.0 * E_FOLDS / y.re[k].abs()).sqrt();
                    let order =
                        early.min(sigma[k] + LAST_ORDER[0] * sigma[k].sqrt()) + LAST_ORDER[1];
                    if peak.re[k] > -E_FOLDS { order.ceil() } else { 1.0 }
                });
                let inverse = each_stage(|k| sigma[k].recip());
                let unit = y.scaled(&inverse);
                let [minus_w, minus_unit, minus_square] =
                    [w * -1.0, unit * -1.0, unit * unit * -1.0];
                let [mut own, mut above, mut norm, mut derivative] = [Complex::default(); 4];
                let mut series = [Complex::default(); 2];
                let mut order = last.into_iter().fold(0.0, f64::max);
                while order > 0.0 {
                    own.re = each_stage(|k| if order == last[k] { 1.0 } else { own.re[k] });
                    derivative = series[0].less_product(fma, &minus_w, &derivative);
                    series = [own.less_product(fma, &minus_w, &series[0]), series[0]];
                    norm = own.less_product(fma, &minus_unit, &norm);
                    let below = own.scaled(&each_stage(|k| 2.0 * order * inverse[k]));
                    (own, above) = (below.less_product(fma, &minus_square, &above), own);
                    order -= 1.0;
                }
                let factor = peak.exp() * (own + unit * norm * 2.0).inverse();
                let factor = factor.or(|k| peak.re[k] > -E_FOLDS, Complex::default());
                Sums {
                    orders: [own * factor, above * factor],
                    series: [series[0] * factor, series[1] * factor],
                    derivative: derivative * factor,
                }
            },
        )
    }
}

impl Gaussian {
    /// Returns its integrals over `disc`, with the weights 1, kₓ and k².
    pub fn moments(&self, disc: Disc) -> [Complex; 3] {
        vectorised(
            #[inline(always)]
            || {
                let (edge, Disc { centre, radius }) = (Edge::new(*self, disc), disc);
                let Edge { shifted: Self { logarithm, slope, .. }, t, y, sigma } = edge;
                let (size, inverse) = (t.modulus(), each_stage(|k| sigma[k].recip()));
                let (is_inside, per_t) = (|k: usize| size[k] > sigma[k], t.inverse());
                let w = (y * y * per_t).or(is_inside, t).scaled(&inverse);
                let Sums { orders, series, derivative } = edge.sums(w);
                let (area, per_width) = (2.0 * PI * radius * radius, per_t * (radius * radius));

                // The other two moments are derivatives of the first series.
                let plain = series[0].scaled(&inverse) * area;
                let along = (y * series[1]).scaled(&inverse).scaled(&inverse) * (area * radius);
                let square = plain - derivative.scaled(&inverse).scaled(&inverse) * (2.0 * area);
                let outer = [plain, along, square * (radius * radius)];

                // With the second series they follow from Gauss's theorem.
                let peak =
                    (logarithm + slope * slope * per_width * 0.5).or(is_inside, Complex::default());
                let plain = (peak.exp() - orders[0] - w * series[0]) * per_t * area;
                let along = (slope * plain - (y * orders[1]).scaled(&inverse) * (area / radius))
                    * per_width;
                let square = (plain * 2.0 + slope * along - orders[0] * area) * per_width;

                let [plain, along, square] = [
                    plain.or(is_inside, outer[0]),
                    along.or(is_inside, outer[1]),
                    square.or(is_inside, outer[2]),
                ];
                [plain, along + plain * centre, square + (along * 2.0 + plain * centre) * centre]
            },
        )
    }

    /// Returns half its slope times its integral over `disc` with the weight kₓ/k², given the `plain` integral.
    /// Stokes' theorem takes that pole to the edge.
    pub fn with_pole(&self, disc: Disc, plain: Complex) -> Complex {
        let (edge, Disc { centre, radius }) = (Edge::new(*self, disc), disc);
        let ratio = centre.min(radius) / centre.max(radius);
        let w = edge.y.scaled(&each_stage(|k| -ratio / edge.sigma[k]));
        let Sums { orders, series, .. } = edge.sums(w);
        let on_edge = match centre < radius {
            true => orders[0] + w * series[0] - self.logarithm.exp(),
            false => w * series[0] * -1.0,
        };
        self.width * plain + on_edge * PI
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64 as c64;

    use super::*;
    use crate::numerics::gauss::Gauss;
    use crate::numerics::stages::STAGES;

    #[test]
    fn the_series_agree_with_quadrature_wherever_the_gaussian_lies() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..60 {
            let mut size = |low: f64, high: f64| low * (high / low).powf(random.f64());
            let disc = Disc { centre: size(1e-3, 0.9), radius: 1.0 };
            let width = c64::new(size(1e-6, 20.0), size(1e-6, 20.0));
            let slope = c64::new(size(1e-3, 2.0) * width.re, -size(1e-6, 20.0));
            // Along rays from the origin, which removes the pole.
            let mut exact = [c64::ZERO; 4];
            for (phi, angle) in Gauss::with(200).on(&(0.0..PI)) {
                let (sin, cos) = phi.sin_cos();
                let end = disc.centre * cos + (1.0 - (disc.centre * sin).powi(2)).sqrt();
                for (k, length) in Gauss::with(100).on(&(0.0..end)) {
                    let value = 2.0 * angle * length * k * (-width * k * k + slope * k * cos).exp();
                    let weights =
                        [c64::ONE, (k * cos).into(), (k * k).into(), 0.5 * slope * cos / k];
                    exact.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight * value);
                }
            }
            let [logarithm, width, slope] = [c64::ZERO, width, slope].map(Complex::constant);
            let gaussian = Gaussian { logarithm, width, slope };
            let moments = gaussian.moments(disc);
            let pole = gaussian.with_pole(disc, moments[0]);
            for (found, exact) in moments.into_iter().chain([pole]).zip(exact) {
                let found = c64::new(found.re[STAGES - 1], found.im[STAGES - 1]);
                assert!(
                    (found - exact).norm() < 1e-11 * exact.norm().max(1.0),
                    "{found} is not {exact}"
                );
            }
        }
    }
}
