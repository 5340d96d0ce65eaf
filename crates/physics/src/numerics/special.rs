//! Special functions. Those that inner loops call millions of times come from tables.

use std::f64::consts::{FRAC_1_PI, FRAC_2_PI, FRAC_PI_4, PI};
use std::sync::LazyLock;

use num_complex::Complex64 as c64;

use super::dense::dot;
use super::elementary::cosine;
use super::simd::{Fused, fused};

pub const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// It is odd.
const TERMS: usize = 11;
/// A term of a series that is so many e-folds down is below rounding.
const ROUNDING_E_FOLDS: f64 = 39.0;

/// `N` functions on [0, end), as one polynomial for each cell, good to about 1e-15.
struct Tabulated<const N: usize> {
    cells_per_unit: f64,
    cells: Vec<[[f64; N]; TERMS]>,
}

impl<const N: usize> Tabulated<N> {
    fn new(end: f64, cells_per_unit: f64, functions: impl Fn(f64) -> [f64; N]) -> Self {
        let nodes: [f64; TERMS] =
            std::array::from_fn(|i| 0.5 * (PI * (i as f64 + 0.5) / TERMS as f64).cos());
        // The Björck–Pereyra algorithm: divided differences, then powers about the cell's middle.
        let cell = |index: usize| {
            let mut terms =
                nodes.map(|node| functions((index as f64 + 0.5 + node) / cells_per_unit));
            #[allow(clippy::needless_range_loop, reason = "`f` is the inner index")]
            for f in 0..N {
                for order in 1..TERMS {
                    for i in (order..TERMS).rev() {
                        terms[i][f] =
                            (terms[i][f] - terms[i - 1][f]) / (nodes[i] - nodes[i - order]);
                    }
                }
                for order in (0..TERMS - 1).rev() {
                    for i in order..TERMS - 1 {
                        terms[i][f] -= nodes[order] * terms[i + 1][f];
                    }
                }
            }
            terms
        };
        Self { cells_per_unit, cells: (0..(end * cells_per_unit) as usize).map(cell).collect() }
    }

    #[inline(always)]
    fn at(&self, x: f64) -> Option<[f64; N]> {
        let position = x * self.cells_per_unit;
        let index = position as u32;
        let (terms, offset) = (self.cells.get(index as usize)?, position - f64::from(index) - 0.5);
        // The even and the odd terms are summed apart, so that neither waits for the other.
        let (square, mut even, mut odd) = (offset * offset, terms[TERMS - 1], [0.0; N]);
        for [lower, upper] in terms.as_chunks::<2>().0.iter().rev() {
            for f in 0..N {
                (even[f], odd[f]) = (even[f] * square + lower[f], odd[f] * square + upper[f]);
            }
        }
        for f in 0..N {
            even[f] += offset * odd[f];
        }
        Some(even)
    }
}

/// J₀(x) and J₁(x)/x, for x ≥ 0.
#[inline(always)]
pub fn bessel_pair(x: f64) -> [f64; 2] {
    static TABLE: LazyLock<Tabulated<2>> =
        LazyLock::new(|| Tabulated::new(160.0, 2.0, |x| [libm::j0(x), libm::j1(x) / x]));
    if let Some(pair) = TABLE.at(x) {
        return pair;
    }
    // Hankel's expansion. Beyond the table the next terms are below 1e-15.
    let (inverse, (sin, cos)) = (x.recip(), x.sin_cos());
    let t = inverse * inverse;
    let p0 = 1.0 + t * (-9.0 / 128.0 + t * (3675.0 / 32768.0 - t * 2_401_245.0 / 4_194_304.0));
    let q0 = inverse * (-1.0 / 8.0 + t * (75.0 / 1024.0 - t * 59535.0 / 262_144.0));
    let p1 = 1.0 + t * (15.0 / 128.0 + t * (-4725.0 / 32768.0 + t * 2_837_835.0 / 4_194_304.0));
    let q1 = inverse * (3.0 / 8.0 + t * (-105.0 / 1024.0 + t * 72765.0 / 262_144.0));
    let (size, sum, difference) = ((FRAC_1_PI * inverse).sqrt(), sin + cos, sin - cos);
    [size * (p0 * sum - q0 * difference), size * (p1 * difference + q1 * sum) * inverse]
}

/// K₀(x) and K₁(x), for x > 0.
pub fn modified_pair(x: f64) -> [f64; 2] {
    /// Below the first a series serves. Beyond the second both are below 10⁻²⁰.
    const TABULATED: [f64; 2] = [1.0, 45.0];
    const SERIES_TERMS: u32 = 10;
    static TABLE: LazyLock<Tabulated<2>> = LazyLock::new(|| {
        let (start, end) = (TABULATED[0], TABULATED[1]);
        Tabulated::new(end - start, 8.0, |x| [xsf::bessel_k0(start + x), xsf::bessel_k1(start + x)])
    });
    if x >= TABULATED[0] {
        return TABLE.at(x - TABULATED[0]).unwrap_or_default();
    }
    let (mut power, mut logarithm) = (1.0, -EULER_GAMMA - (0.5 * x).ln());
    let [mut zeroth, mut first] = [logarithm, 1.0];
    for k in (1..=SERIES_TERMS).map(f64::from) {
        power *= 0.25 * x * x / (k * k);
        logarithm += 1.0 / k;
        zeroth += power * logarithm;
        first -= power * (2.0 * k * logarithm - 1.0);
    }
    [zeroth, first / x]
}

/// erfc(x)/2, which falls from 1 to 0. Its error is absolute.
#[inline(always)]
pub fn smooth_step(x: f64) -> f64 {
    static TABLE: LazyLock<Tabulated<1>> =
        LazyLock::new(|| Tabulated::new(7.0, 4.0, |x| [0.5 * libm::erfc(x)]));
    let [tail] = TABLE.at(x.abs()).unwrap_or([0.0]);
    if x < 0.0 { 1.0 - tail } else { tail }
}

/// The phase at which [`fade`] has reached zero.
pub const FADED: f64 = 135.0;

/// Falls from 1 to 0 so gently with the `phase` of an oscillation, that an integral over it is
/// cut off without a trace.
#[inline(always)]
pub fn fade(phase: f64) -> f64 {
    if phase <= 0.0 { 1.0 } else { smooth_step((phase - 70.0) / 11.0) }
}

/// An order beyond which Jₙ(x) is below 1e-16.
pub fn last_order(x: f64) -> usize {
    // A little more than the cube root, which would take as long as a short recurrence.
    let root = x.sqrt().sqrt();
    (x + 11.0 * root * (root + 2.0) / 3.0) as usize + 8
}

/// Jₙ(x) up to [`last_order`].
pub fn bessel_sequence(x: f64) -> Vec<f64> {
    let mut values = vec![0.0; last_order(x) + 2];
    backward_recurrence(x, &mut values);
    values
}

/// Miller's way to Jₙ(x), which is stable for every order.
fn backward_recurrence(x: f64, orders: &mut [f64]) {
    let step = 2.0 / x.max(1e-30);
    orders.fill(0.0);
    let scale = fused(
        #[inline(always)]
        |fma| {
            let (mut upper, mut value, mut norm) = (0.0, 1e-250, 0.0);
            for n in (0..last_order(x) as u32 + 1).rev() {
                if let Some(order) = orders.get_mut(n as usize) {
                    *order = value;
                }
                norm += if n % 2 == 0 { value } else { 0.0 };
                (upper, value) = (value, fma.mul_add(f64::from(n) * step, value, -upper));
            }
            (2.0 * norm - upper).recip()
        },
    );
    orders.iter_mut().for_each(|order| *order *= scale);
}

/// Fills `orders` with J₀(x), J₁(x), …
pub fn bessel_orders(x: f64, orders: &mut [f64]) {
    // The forward recurrence is stable only below n = x.
    if orders.len() > 1 && x < orders.len() as f64 {
        return backward_recurrence(x, orders);
    }
    let ([mut lower, first], step) = (bessel_pair(x), 2.0 / x);
    let mut upper = first * x;
    for (n, order) in (1..).zip(orders) {
        (*order, lower, upper) = (lower, upper, f64::from(n) * step * upper - lower);
    }
}

/// How many orders take [`lommel`] to rounding at this `ratio`.
fn lommel_terms(ratio: f64) -> usize {
    ((ROUNDING_E_FOLDS / ratio.ln()).abs() as usize).saturating_add(2)
}

/// So many Jₙ(x).
pub fn lommel_orders(x: f64, ratio: f64) -> Vec<f64> {
    let mut orders = vec![0.0; lommel_terms(ratio).min(last_order(x))];
    bessel_orders(x, &mut orders);
    orders
}

/// Σₘ (−it)ᵐ `orders[m]`, for each of `ratios` t ≤ 1.
pub fn lommel<const N: usize>(orders: &[f64], ratios: [f64; N]) -> [c64; N] {
    let needed = lommel_terms(ratios.iter().copied().fold(0.0, f64::max));
    let (pairs, last) = orders[..needed.min(orders.len())].as_chunks::<2>();
    let squares = ratios.map(|t| -t * t);
    let [even, odd] = fused(
        #[inline(always)]
        |fma| {
            let (mut even, mut odd) = ([last.first().copied().unwrap_or(0.0); N], [0.0; N]);
            for pair in pairs.iter().rev() {
                for i in 0..N {
                    even[i] = fma.mul_add(even[i], squares[i], pair[0]);
                    odd[i] = fma.mul_add(odd[i], squares[i], pair[1]);
                }
            }
            [even, odd]
        },
    );
    std::array::from_fn(|i| c64::new(even[i], -ratios[i] * odd[i]))
}

/// From this argument on, [`bessel_wave`] is good to rounding.
const WAVE: f64 = 80.0;

/// J₀(x) or J₁(x) by the series of its modulus and its phase, which fill the vector lanes.
#[inline(always)]
fn bessel_wave<const ORDER: usize>(fma: Fused, x: f64) -> f64 {
    const MODULI: [[f64; 4]; 2] = [
        [1.0, -1.0 / 16.0, 53.0 / 512.0, -4447.0 / 8192.0],
        [1.0, 3.0 / 16.0, -99.0 / 512.0, 6597.0 / 8192.0],
    ];
    const PHASES: [[f64; 4]; 2] = [
        [-1.0 / 8.0, 25.0 / 384.0, -1073.0 / 5120.0, 375_733.0 / 229_376.0],
        [3.0 / 8.0, -21.0 / 128.0, 1899.0 / 5120.0, -543_483.0 / 229_376.0],
    ];
    let inverse = x.recip();
    let lag = inverse * fma.polynomial(PHASES[ORDER], inverse * inverse)
        - (2 * ORDER + 1) as f64 * FRAC_PI_4;
    (FRAC_2_PI * inverse).sqrt()
        * fma.polynomial(MODULI[ORDER], inverse * inverse)
        * cosine(fma, x + lag)
}

/// [`bessel_pair`] at `arguments`, as two lists.
pub fn bessel_pairs(arguments: &[f64]) -> [Vec<f64>; 2] {
    let [mut zeroth, mut first] = [(); 2].map(|()| vec![0.0; arguments.len()]);
    if arguments.iter().any(|&x| x >= WAVE) {
        fused(
            #[inline(always)]
            |fma| {
                for ((zeroth, first), &x) in zeroth.iter_mut().zip(&mut first).zip(arguments) {
                    (*zeroth, *first) =
                        (bessel_wave::<0>(fma, x), bessel_wave::<1>(fma, x) * x.recip());
                }
            },
        );
    }
    for (i, &x) in arguments.iter().enumerate().filter(|(_, x)| **x < WAVE) {
        [zeroth[i], first[i]] = bessel_pair(x);
    }
    [zeroth, first]
}

/// Σᵢ `weights[i]` J₀(k `sizes[i]`), for sizes that ascend.
pub fn bessel_sum(k: f64, sizes: &[f64], weights: &[f64]) -> f64 {
    const BLOCK: usize = 64;
    let near = sizes.partition_point(|z| k * z < WAVE);
    let mut sum: f64 =
        sizes[..near].iter().zip(weights).map(|(z, weight)| weight * bessel_pair(k * z)[0]).sum();
    fused(
        #[inline(always)]
        |fma| {
            let mut values = [0.0; BLOCK];
            for (sizes, weights) in sizes[near..].chunks(BLOCK).zip(weights[near..].chunks(BLOCK)) {
                for (value, z) in values.iter_mut().zip(sizes) {
                    *value = bessel_wave::<0>(fma, k * z);
                }
                sum += dot(&values[..weights.len()], weights);
            }
        },
    );
    sum
}

/// Hankel's coefficients aₖ for the orders 0 and 1. From x = 30 on, so many reach rounding.
pub const HANKEL_SERIES: [[f64; 2]; 20] = {
    let (mut terms, mut k) = ([[1.0; 2]; 20], 1);
    while k < terms.len() {
        let (square, [zeroth, first]) = (((2 * k - 1) * (2 * k - 1)) as f64, terms[k - 1]);
        terms[k] = [zeroth * -square / (8 * k) as f64, first * (4.0 - square) / (8 * k) as f64];
        k += 1;
    }
    terms
};

/// H⁽¹⁾ₙ(x) exp(−ix) = √(2/πx) exp(−iπ(2n + 1)/4) Σₖ aₖ (i/x)ᵏ for n = 0 and 1, and x ≥ 30.
#[inline(always)]
pub fn hankel_pair(x: f64) -> [c64; 2] {
    /// From this argument on, so many terms reach rounding.
    const FAR: (f64, usize) = (100.0, 8);
    let (inverse, mut sums) = (x.recip(), [[0.0; 2]; 2]);
    let series = if x < FAR.0 { &HANKEL_SERIES } else { &HANKEL_SERIES[..FAR.1] };
    for terms in series.as_chunks::<2>().0.iter().rev() {
        for (sum, term) in sums.as_flattened_mut().iter_mut().zip(terms.as_flattened()) {
            *sum = term - *sum * (inverse * inverse);
        }
    }
    let (size, [even, odd]) = ((FRAC_1_PI * inverse).sqrt(), sums);
    [
        c64::new(even[0], inverse * odd[0]) * c64::new(size, -size),
        c64::new(even[1], inverse * odd[1]) * c64::new(-size, -size),
    ]
}

/// The same for n = 0, 1, …, which do not oscillate while n is below x.
pub fn hankel_envelopes(x: f64) -> impl Iterator<Item = c64> {
    (1..).scan(hankel_pair(x), move |pair, n: i32| {
        let [lower, upper] = *pair;
        *pair = [upper, 2.0 * f64::from(n) / x * upper - lower];
        Some(lower)
    })
}

/// The first `count` Legendre coefficients of exp(iax) on [−1, 1], which are (2l + 1) iˡ jₗ(a).
pub fn plane_wave(a: f64, count: usize) -> impl Iterator<Item = c64> {
    // The recurrence for jₗ is stable upward below l = |a|, and for their ratios downward above it.
    let (rising, mut orders) = ((a.abs() as usize + 1).min(count), vec![0.0; count]);
    let mut ratio = 0.0;
    for l in (rising..last_order(count as f64)).rev().filter(|_| rising < count) {
        ratio = a / ((2 * l + 1) as f64 - a * ratio);
        if let Some(order) = orders.get_mut(l) {
            *order = ratio;
        }
    }
    let (mut lower, mut current) = (a.cos() / a, if a == 0.0 { 1.0 } else { a.sin() / a });
    (0..count).map(move |l| {
        if l >= rising {
            current *= orders[l];
        } else if l > 0 {
            (lower, current) = (current, (2 * l - 1) as f64 / a * current - lower);
        }
        [c64::ONE, c64::I, -c64::ONE, -c64::I][l % 4] * ((2 * l + 1) as f64 * current)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_agree_with_another_library() {
        for x in [0.0, 1e-12, 0.003, 0.9, 31.0, 60.0, 2000.0] {
            for (n, value) in bessel_sequence(x).into_iter().enumerate() {
                assert!((value - libm::jn(n as i32, x)).abs() < 2e-14, "{n} {x}");
            }
            for (n, value) in (0..30).zip(hankel_envelopes(x)).filter(|_| x > 30.0) {
                assert!(
                    (value * c64::cis(x) - c64::new(libm::jn(n, x), libm::yn(n, x))).norm() < 2e-14,
                    "{n} {x}"
                );
            }
        }
    }

    #[test]
    fn a_sum_of_bessel_functions_is_that_of_its_terms() {
        let sizes = Vec::from_iter((0..1000).map(|i| 1e-3 * f64::from(i * i)));
        let weights = Vec::from_iter(sizes.iter().map(|z| (0.3 * z).cos()));
        for k in [0.01, 0.7, 30.0] {
            let exact: f64 = sizes.iter().zip(&weights).map(|(z, w)| w * libm::j0(k * z)).sum();
            assert!((bessel_sum(k, &sizes, &weights) - exact).abs() < 1e-12, "{k}");
        }
    }

    #[test]
    fn a_plane_wave_has_the_coefficients_that_a_quadrature_finds() {
        let rule = crate::numerics::gauss::Gauss::with(200);
        for a in [0.0, 1e-9, 0.99, -1.0, PI, 17.5, -29.9, 30.0, 150.0] {
            for (l, found) in plane_wave(a, 30).enumerate() {
                let terms = rule.nodes.iter().zip(rule.to_modes.column(l));
                let exact: c64 = terms.map(|(x, weight)| weight * c64::cis(a * x)).sum();
                assert!((found - exact).norm() < 1e-11, "{a} {l}: {found} is not {exact}");
            }
        }
    }

    #[test]
    fn they_agree_with_another_library() {
        for x in (1..40_000).map(|step| 0.0137 * f64::from(step)).chain([1e-9, 160.0, 3e4]) {
            let [j0, j1_over_x] = bessel_pair(x);
            let [zeroth, first] = bessel_pairs(&[x]);
            assert!((zeroth[0] - j0).abs().max(x * (first[0] - j1_over_x).abs()) < 2e-14, "{x}");
            assert!((j0 - xsf::bessel_j(0.0, x)).abs() < 2e-14, "{x}");
            assert!((j1_over_x - xsf::bessel_j(1.0, x) / x).abs() < 2e-14, "{x}");
            for (found, exact) in
                modified_pair(x).into_iter().zip([xsf::bessel_k0(x), xsf::bessel_k1(x)])
            {
                assert!((found - exact).abs() < 2e-14 * exact + 1e-20, "{x}");
            }
            assert!((smooth_step(x - 8.0) - 0.5 * xsf::erfc(x - 8.0)).abs() < 2e-14, "{x}");
        }
    }
}
