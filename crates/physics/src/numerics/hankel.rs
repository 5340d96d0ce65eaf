//! Functions of a vector in the plane, as cosine series, and their Fourier transforms.
//!
//! The transform of F is Σₕ cos hφ ∫ z dz Jₕ(kz) Fₕ(z). Those integrals converge slowly or not at
//! all, so they are [faded](fade) out. That drops what F has of sharp features in the faded range,
//! and nothing else.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;

use super::dense::product;
use super::gauss::{Gauss, legendre_table_on, to_unit};
use super::interrupt;
use super::matrix::Mat;
use super::panels::{Panels, split};
use super::special::{FADED, bessel_orders, bessel_pair, bessel_sum, fade, hankel_envelopes};

/// An integral is taken in pieces of at most so many radians. A piece reaches rounding with a node
/// for every two radians and every two degrees of F, and some to spare: the first number for
/// a very short piece, and the second from one radian on.
const PIECE_PHASE: f64 = 24.0;
const SPARE_NODES: [f64; 2] = [3.0, 8.0];
/// Two waves whose beat is slower than this share of their sum are followed apart.
const SLOW_BEAT: f64 = 0.2;
/// From this argument on, plus twice the order, a Bessel function is a wave with a smooth envelope.
const WAVE_PHASE: f64 = 30.0;

pub struct Harmonics {
    pub panels: Panels,
    /// A row for each harmonic and a column for each node. Beyond the panels they are zero.
    pub values: Mat,
}

impl Harmonics {
    /// `fill` writes the `count` harmonics at one node.
    pub fn sampled(panels: Panels, count: usize, mut fill: impl FnMut(f64, &mut [f64])) -> Self {
        let mut values = Mat::zeros(count, panels.nodes().len());
        for (node, &at) in panels.nodes().iter().enumerate() {
            fill(at, values.column_mut(node));
        }
        Self { panels, values }
    }

    /// The function that has no other harmonic than the first, with these `values` at the nodes.
    pub fn of_mean(panels: Panels, values: &[f64]) -> Self {
        Self { panels, values: Mat::from_fn(1, values.len(), |_, node| values[node]) }
    }

    pub fn count(&self) -> usize {
        self.values.nrows()
    }

    pub fn at(&self, z: f64) -> Vec<f64> {
        let panel = self.panels.locate(z);
        let shares =
            Gauss::with(self.panels.order()).lagrange(to_unit(&self.panels.span(panel), z));
        let mut values = vec![0.0; self.count()];
        for (node, share) in self.panels.indices(panel).zip(shares) {
            let column = self.values.column(node);
            values.iter_mut().zip(column).for_each(|(sum, value)| *sum += share * value);
        }
        values
    }

    /// Visits each node of a rule on `range` that follows `wavenumber`, with its weight and the
    /// first `count` harmonics there.
    pub fn integrate(
        &self,
        range: Range<f64>,
        wavenumber: f64,
        count: usize,
        mut visit: impl FnMut(f64, f64, &[f64]),
    ) {
        interrupt::check();
        let (order, mut at_point) = (self.panels.order(), vec![0.0; count]);
        let [mut points, mut weights] = [Vec::new(), Vec::new()];
        for (panel, whole) in self.panels.spans().enumerate() {
            let span = whole.start.max(range.start)..whole.end.min(range.end);
            if span.is_empty() {
                continue;
            }
            let pieces = ((span.end - span.start) * wavenumber / PIECE_PHASE).ceil().max(1.0);
            let phase = (span.end - span.start) * wavenumber / pieces;
            let spare = SPARE_NODES[0] + (SPARE_NODES[1] - SPARE_NODES[0]) * phase.min(1.0).sqrt();
            let rule = Gauss::with((0.5 * (order as f64 + phase) + spare) as usize);
            points.clear();
            weights.clear();
            for piece in split(&span, pieces as usize) {
                points.extend(rule.on(&piece).map(|(z, _)| z));
                weights.extend(rule.on(&piece).map(|(_, weight)| weight));
            }
            let own = Mat::from_fn(order, count, |i, h| self.values[(h, panel * order + i)]);
            let modes = product(Gauss::with(order).column_to_modes.as_ref(), own.as_ref());
            let values =
                product(legendre_table_on(&whole, &points, order).as_ref(), modes.as_ref());
            for (point, (&z, &weight)) in points.iter().zip(&weights).enumerate() {
                at_point.iter_mut().zip(values.row(point)).for_each(|(own, value)| *own = value);
                visit(z, weight, &at_point);
            }
        }
    }

    /// The harmonics of the transform at `k`. All features up to the size `followed` count.
    pub fn transform(&self, k: f64, followed: f64) -> Vec<f64> {
        let [mut sums, mut bessels] = [(); 2].map(|()| vec![0.0; self.count()]);
        self.integrate(0.0..followed + FADED / k, k, self.count(), |z, weight, values| {
            let weight = weight * z * fade(k * (z - followed));
            bessel_orders(k * z, &mut bessels);
            for ((sum, bessel), value) in sums.iter_mut().zip(&bessels).zip(values) {
                *sum += weight * bessel * value;
            }
        });
        sums
    }

    /// The first harmonic of [`Self::transform`] at many `momenta`. Those within an octave share their samples.
    pub fn mean_transforms(&self, momenta: impl Iterator<Item = f64>, followed: f64) -> Vec<f64> {
        let mut octaves = BTreeMap::<i32, (Vec<f64>, Vec<f64>)>::new();
        let at = |k: f64| {
            let octave = k.log2().ceil() as i32;
            let (sizes, weights) = octaves.entry(octave).or_insert_with(|| {
                let (fastest, mut samples) = (2_f64.powi(octave), (Vec::new(), Vec::new()));
                self.integrate(
                    0.0..followed + 2.0 * FADED / fastest,
                    fastest,
                    1,
                    |z, weight, values| {
                        samples.extend([(z, weight * z * values[0])]);
                    },
                );
                samples
            });
            let sizes = &sizes[..sizes.partition_point(|z| k * (z - followed) < FADED)];
            let faded =
                sizes.iter().zip(&*weights).map(|(z, weight)| weight * fade(k * (z - followed)));
            bessel_sum(k, sizes, &Vec::from_iter(faded))
        };
        momenta.map(at).collect()
    }

    /// ∫ d²k/2π of each harmonic of the transform over a disc whose centre is on the axis. Over the plane their
    /// sum is F₀(0).
    pub fn over_disc(&self, centre: f64, radius: f64, followed: f64) -> Vec<f64> {
        let count = if centre == 0.0 { 1 } else { self.count() };
        let (fast, slow) = (radius + centre, (radius - centre).abs());
        let (mut sums, mut bessels) = (vec![0.0; count], vec![1.0; count]);
        let mut add_plain = |sums: &mut [f64], z: f64, weight: f64, values: &[f64]| {
            if centre > 0.0 {
                bessel_orders(centre * z, &mut bessels);
            }
            let weight = weight * radius * radius * z * bessel_pair(radius * z)[1];
            for ((sum, bessel), value) in sums.iter_mut().zip(&bessels).zip(values) {
                *sum += weight * bessel * value;
            }
        };
        if slow > SLOW_BEAT * fast {
            self.integrate(0.0..followed + FADED / slow, fast, count, |z, weight, values| {
                add_plain(&mut sums, z, weight * fade(slow * (z - followed)), values);
            });
            return sums;
        }

        // The edge passes near the origin. The sum of the two waves fades first, and then their beat.
        let far = followed.max((WAVE_PHASE + 2.0 * count as f64) / centre.min(radius));
        let add_beat = |sums: &mut [f64], z: f64, weight: f64, values: &[f64]| {
            let edge = hankel_envelopes(radius * z).nth(1).unwrap_or_default().conj();
            let factor = 0.5
                * radius
                * weight
                * fade(slow * (z - far))
                * edge
                * num_complex::Complex64::cis((centre - radius) * z);
            for ((sum, wave), value) in
                sums.iter_mut().zip(hankel_envelopes(centre * z)).zip(values)
            {
                *sum += (wave * factor).re * value;
            }
        };
        let faded = far + FADED / fast;
        self.integrate(0.0..faded, fast, count, |z, weight, values| {
            let left = fade(fast * (z - far));
            add_plain(&mut sums, z, weight * left, values);
            if z > far {
                add_beat(&mut sums, z, weight * (1.0 - left), values);
            }
        });
        self.integrate(faded..far + FADED / slow, slow, count, |z, weight, values| {
            add_beat(&mut sums, z, weight, values);
        });
        sums
    }
}

/// Functions that are dear to compute, on panels that are filled when they are first needed.
pub struct OnDemand {
    panels: Panels,
    filled: Vec<OnceCell<Harmonics>>,
}

impl OnDemand {
    pub fn new(panels: Panels) -> Self {
        Self { filled: panels.spans().map(|_| OnceCell::new()).collect(), panels }
    }

    /// `fill` samples them on the one panel that it is given.
    pub fn at(&self, place: f64, fill: impl FnOnce(Panels) -> Harmonics) -> Vec<f64> {
        let panel = self.panels.locate(place);
        let Range { start, end } = self.panels.span(panel);
        self.filled[panel]
            .get_or_init(|| fill(Panels::new(vec![start, end], self.panels.order())))
            .at(place)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::numerics::panels::edges_by_density;

    /// Its transform is exp(−k)(1 + cos φ)/k, with a pole at the origin.
    fn example() -> Harmonics {
        let panels = Panels::new(edges_by_density(&(0.0..1e12), |z| 2.0 / (z + 1.0)), 16);
        Harmonics::sampled(panels, 2, |z, values| {
            let root = z.hypot(1.0);
            values.copy_from_slice(&[1.0 / root, z / (root * (root + 1.0))]);
        })
    }

    #[test]
    fn a_slowly_falling_function_has_its_known_transform() {
        for k in [1e-4, 0.3, 5.0] {
            let mean = example().mean_transforms([k].into_iter(), 0.0);
            for found in example().transform(k, 0.0).into_iter().chain(mean) {
                assert!((found * k - (-k).exp()).abs() < 1e-10, "{k}: {found}");
            }
        }
    }

    #[test]
    fn a_disc_holds_the_integral_of_the_transform_wherever_its_edge_passes() {
        for (centre, radius) in [(0.0, 2.0), (0.5, 2.0), (0.9, 1.0), (0.999, 1.0), (1.0, 1.0)] {
            // Along each ray from the origin, up to the edge.
            let ray = |phi: f64| {
                let (sin, cos) = phi.sin_cos();
                let edge = centre * cos + (radius * radius - (centre * sin).powi(2)).sqrt();
                -(-edge).exp_m1() * (1.0 + cos) / PI
            };
            let halves = [0.0..0.5 * PI, 0.5 * PI..PI];
            let exact: f64 = halves.iter().map(|half| Gauss::with(200).integrate(half, ray)).sum();
            let found: f64 = example().over_disc(centre, radius, 0.0).iter().sum();
            assert!((found - exact).abs() < 1e-10, "{centre} {radius}: {found} is not {exact}");
        }
    }
}
