//! Numbers at each stage (Gauss node) of a time step, held in SIMD lanes, and the basis that decouples the
//! stages.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use faer::linalg::solvers::DenseSolveCore;
use num_complex::Complex64 as c64;

use super::elementary::{cosine, exponential};
use super::gauss::{Gauss, legendre_table};
use super::simd::{Fused, fused};
use super::stepper::integration_row;

/// The number of Gauss nodes in a step. With more, the eigenvectors would be too nearly parallel.
pub const STAGES: usize = 8;
const PAIRS: usize = STAGES / 2;

pub type Real = [f64; STAGES];

/// A complex number at each stage. It is not aligned to a cache line, because such allocations fragment the
/// heap of older C libraries.
#[derive(Clone, Copy, Default)]
pub struct Complex {
    pub re: Real,
    pub im: Real,
}

/// Replaces `array::from_fn`, which is not always inlined and then does not vectorise.
#[inline(always)]
pub fn each_stage(value: impl Fn(usize) -> f64) -> Real {
    let mut values = [0.0; STAGES];
    #[allow(clippy::needless_range_loop, reason = "an iterator is not always inlined either")]
    for k in 0..STAGES {
        values[k] = value(k);
    }
    values
}

/// Multiplies `values` by the matrix that has these `columns`.
#[inline(always)]
pub fn transformed(fma: Fused, columns: &[Real; STAGES], values: &Real) -> Real {
    let mut sums = each_stage(|k| columns[0][k] * values[0]);
    for j in 1..STAGES {
        sums = each_stage(|k| fma.mul_add(columns[j][k], values[j], sums[k]));
    }
    sums
}

impl Complex {
    #[inline(always)]
    pub fn constant(value: c64) -> Self {
        Self { re: [value.re; STAGES], im: [value.im; STAGES] }
    }

    #[inline(always)]
    pub fn real(re: Real) -> Self {
        Self { re, im: [0.0; STAGES] }
    }

    /// Takes each lane from `self` where it `is_kept`, and otherwise from `other`.
    #[inline(always)]
    pub fn or(self, is_kept: impl Fn(usize) -> bool, other: Self) -> Self {
        Self {
            re: each_stage(|k| if is_kept(k) { self.re[k] } else { other.re[k] }),
            im: each_stage(|k| if is_kept(k) { self.im[k] } else { other.im[k] }),
        }
    }

    #[inline(always)]
    pub fn modulus(&self) -> Real {
        each_stage(|k| (self.re[k] * self.re[k] + self.im[k] * self.im[k]).sqrt())
    }

    pub fn of_lane(&self, lane: usize) -> Self {
        Self::constant(c64::new(self.re[lane], self.im[lane]))
    }

    pub fn exp(mut self) -> Self {
        fused(
            #[inline(always)]
            |fma| {
                for (re, im) in self.re.iter_mut().zip(&mut self.im) {
                    let size = exponential(fma, *re);
                    (*re, *im) = (size * cosine(fma, *im), size * cosine(fma, *im - FRAC_PI_2));
                }
            },
        );
        self
    }

    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        Self {
            re: each_stage(|k| self.re[k] + other.re[k]),
            im: each_stage(|k| self.im[k] + other.im[k]),
        }
    }

    #[inline(always)]
    pub fn scaled(&self, factors: &Real) -> Self {
        Self {
            re: each_stage(|k| factors[k] * self.re[k]),
            im: each_stage(|k| factors[k] * self.im[k]),
        }
    }

    #[inline(always)]
    pub fn times(&self, fma: Fused, other: &Self) -> Self {
        Self {
            re: each_stage(|k| fma.mul_add(self.re[k], other.re[k], -self.im[k] * other.im[k])),
            im: each_stage(|k| fma.mul_add(self.re[k], other.im[k], self.im[k] * other.re[k])),
        }
    }

    /// Returns `self` − ab.
    #[inline(always)]
    pub fn less_product(&self, fma: Fused, a: &Self, b: &Self) -> Self {
        let re = each_stage(|k| fma.mul_add(-a.re[k], b.re[k], self.re[k]));
        let im = each_stage(|k| fma.mul_add(-a.re[k], b.im[k], self.im[k]));
        Self {
            re: each_stage(|k| fma.mul_add(a.im[k], b.im[k], re[k])),
            im: each_stage(|k| fma.mul_add(-a.im[k], b.re[k], im[k])),
        }
    }

    #[inline(always)]
    pub fn inverse(&self) -> Self {
        let scales = each_stage(|k| (self.re[k] * self.re[k] + self.im[k] * self.im[k]).recip());
        Self { re: self.re, im: each_stage(|k| -self.im[k]) }.scaled(&scales)
    }
}

impl Add for Complex {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.plus(&other)
    }
}

impl Sub for Complex {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.plus(&(other * -1.0))
    }
}

impl Mul<f64> for Complex {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.scaled(&[factor; STAGES])
    }
}

impl Mul for Complex {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: each_stage(|k| self.re[k] * other.re[k] - self.im[k] * other.im[k]),
            im: each_stage(|k| self.re[k] * other.im[k] + self.im[k] * other.re[k]),
        }
    }
}

/// The diagonalisation of the matrix that integrates over a unit step. Its eigenvalues come in conjugate
/// pairs, [`PAIRS`] lanes apart. So the change of basis can be a real matrix, which gives the sum and the
/// difference of each pair.
pub struct Eigenbasis {
    /// The inverse eigenvalues.
    pub rates: Complex,
    /// The columns of the real matrix that leads into the eigenbasis, and the columns of its inverse.
    into: [Real; STAGES],
    back: [Real; STAGES],
    /// The weights that extrapolate from the stages to the end of the step.
    pub at_end: Real,
}

impl Eigenbasis {
    /// Transforms values at the stages to the eigenbasis.
    #[inline(always)]
    pub fn decoupled(&self, fma: Fused, values: &Complex) -> Complex {
        let p = transformed(fma, &self.into, &values.re);
        let q = transformed(fma, &self.into, &values.im);
        let mut own = Complex::default();
        for (k, mate) in (0..PAIRS).zip(PAIRS..) {
            (own.re[k], own.re[mate]) = (p[k] - q[mate], p[k] + q[mate]);
            (own.im[k], own.im[mate]) = (q[k] + p[mate], q[k] - p[mate]);
        }
        own
    }

    #[inline(always)]
    pub fn at_stages(&self, fma: Fused, own: &Complex) -> Complex {
        let [mut p, mut q] = [[0.0; STAGES]; 2];
        for (k, mate) in (0..PAIRS).zip(PAIRS..) {
            (p[k], p[mate]) = (own.re[k] + own.re[mate], own.im[k] - own.im[mate]);
            (q[k], q[mate]) = (own.im[k] + own.im[mate], own.re[mate] - own.re[k]);
        }
        Complex { re: transformed(fma, &self.back, &p), im: transformed(fma, &self.back, &q) }
    }
}

pub static BASIS: LazyLock<Eigenbasis> = LazyLock::new(|| {
    let integration = faer::Mat::from_fn(STAGES, STAGES, |m, n| {
        let row = integration_row(m, STAGES);
        (n + 1).checked_sub(m).and_then(|place| row.get(place)).copied().unwrap_or(0.0)
    });
    let eigen = integration.eigen().expect("this fixed matrix has distinct eigenvalues");
    let (values, vectors) = (eigen.S(), eigen.U());
    let mut order: [usize; STAGES] = from_fn(|k| k);
    order.sort_by(|&a, &b| values[a].im.total_cmp(&values[b].im));
    let (rule, at_one) = (Gauss::with(STAGES), legendre_table(&[1.0], STAGES));
    // The real and the imaginary part of one eigenvector of each pair, as values at the stages.
    let back = faer::Mat::from_fn(STAGES, STAGES, |j, k| {
        let vector = vectors.col(order[k % PAIRS]);
        let part = |entry: c64| if k < PAIRS { entry.re } else { -entry.im };
        (0..STAGES).map(|m| part(vector[m] / vector[0]) * rule.to_values[(m, j)]).sum::<f64>()
    });
    let inverse = back.full_piv_lu().inverse();
    let rate = |k: usize| {
        let rate = values[order[k % PAIRS]].inv();
        if k < PAIRS { rate } else { rate.conj() }
    };
    Eigenbasis {
        rates: Complex { re: from_fn(|k| rate(k).re), im: from_fn(|k| rate(k).im) },
        // The inverse transform adds the two eigenvectors of each pair, so this one halves them.
        into: from_fn(|j| from_fn(|k| 0.5 * inverse[(k, j)])),
        back: from_fn(|k| from_fn(|j| back[(j, k)])),
        at_end: from_fn(|j| (0..STAGES).map(|m| at_one[(0, m)] * rule.to_modes[(j, m)]).sum()),
    }
});
