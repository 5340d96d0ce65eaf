//! The scatterings of a [forming](super::formation) gluon within one time step, and its broadening.

use std::array::from_fn;
use std::sync::LazyLock;

use crate::numerics::dense::dot;
use crate::numerics::elementary::decay;
use crate::numerics::gauss::{Gauss, tail_table};
use crate::numerics::screened::{Pair, ScreenedIntegral};
use crate::numerics::simd::{Fused, fused};
use crate::numerics::stages::{BASIS, Complex, Real, STAGES, each_stage, transformed};

/// The effect of the scatterings in one time step, at each dipole size.
pub struct Scatterings {
    /// v and V at the stages.
    pub dipoles: Vec<Real>,
    /// A splitting's v₃, which is otherwise empty. `dipoles` is then v₂.
    pub forming: Vec<Real>,
    pub potential: Vec<Real>,
    /// P across the whole step.
    carried: Vec<f64>,
    /// The weights of ∫ds 2x n P, at the stages.
    weights: Vec<Real>,
}

/// The factor Re (−i)^|h| i selects the real part of χ if h is odd, and otherwise the imaginary part. Returns
/// whether h is odd, and the sign of that part.
pub fn selected_part(h: i32) -> (bool, f64) {
    (h % 2 != 0, [-1.0, 1.0, 1.0, -1.0][h.unsigned_abs() as usize % 4])
}

impl Scatterings {
    pub fn new(sizes: usize, is_a_pair: bool) -> Self {
        let [dipoles, potential, weights] = from_fn(|_| vec![[0.0; STAGES]; sizes]);
        let forming = vec![[0.0; STAGES]; if is_a_pair { sizes } else { 0 }];
        Self { dipoles, forming, potential, carried: vec![0.0; sizes], weights }
    }

    /// Returns the v that χ feels.
    pub fn forming(&self) -> &[Real] {
        if self.forming.is_empty() { &self.dipoles } else { &self.forming }
    }

    /// Recomputes the scatterings for a step of this `length`, in which the gluon scatters on the density
    /// `felt`. `factors` is 2xn.
    pub fn renew(&mut self, length: f64, felt: &Real, factors: &Real, absorption: &[f64]) {
        /// The columns of the matrix that integrates from each stage to the end of a unit step.
        static TAILS: LazyLock<[Real; STAGES]> = LazyLock::new(|| {
            let rule = Gauss::with(STAGES);
            let tails = tail_table(&rule.nodes, &rule.to_modes);
            from_fn(|j| from_fn(|k| 0.5 * tails[(k, j)]))
        });
        let Self { dipoles, forming, potential, carried, weights } = self;
        let whole = each_stage(|k| 0.5 * length * Gauss::with(STAGES).weights[k]);
        let tails = TAILS.map(|column| column.map(|entry| length * entry));
        fused(
            #[inline(always)]
            |fma| {
                for (node, v) in dipoles.iter().enumerate() {
                    let own = each_stage(|k| felt[k] * v[k]);
                    let losses = transformed(fma, &tails, &own);
                    weights[node] = each_stage(|k| if losses[k] < 0.0 { 0.0 } else { losses[k] });
                    (carried[node], potential[node]) = (dot(&whole, &own).max(0.0), own);
                }
            },
        );
        decay(weights.as_flattened_mut(), 0.0);
        decay(carried, 0.0);
        let (faint, at_end) = ((-(STAGES as f64)).exp(), BASIS.at_end);
        for ((weights, potential), carried) in weights.iter_mut().zip(&*potential).zip(carried) {
            let mut own = each_stage(|k| whole[k] * weights[k]);
            // The stages miss a P that is nonzero only just before the end of the step. The part of ∫ds nv P
            // = 1 − P that they miss is added at the end.
            if *carried < faint {
                let missed = 1.0 - *carried - dot(&own, potential);
                own = each_stage(|k| {
                    own[k]
                        + if potential[k] > 0.0 { missed * at_end[k] / potential[k] } else { 0.0 }
                });
            }
            *weights = each_stage(|k| factors[k] * own[k]);
        }
        for (potential, v) in potential.iter_mut().zip(&*forming) {
            *potential = each_stage(|k| felt[k] * v[k]);
        }
        for (potential, absorbed) in potential.iter_mut().zip(absorption) {
            *potential = each_stage(|k| potential[k] + absorbed);
        }
    }

    /// Does what `Evolution::scatter` does, for a massive gluon.
    pub fn scatter_screened(
        &self,
        h: i32,
        integral: &ScreenedIntegral,
        chi: &[Complex],
        emitted: &mut [f64],
    ) {
        let (is_odd, sign) = selected_part(h);
        fused(
            #[inline(always)]
            |fma| {
                let mut values = vec![Pair::default(); chi.len()];
                for ((own, chi), v) in values.iter_mut().zip(chi).zip(self.forming()) {
                    let part = if is_odd { &chi.re } else { &chi.im };
                    *own = [*part, each_stage(|k| part[k] * v[k])];
                }
                let integrals = integral.apply(fma, &values);
                for (node, own) in integrals.iter().enumerate() {
                    self.add(fma, node, emitted, sign, own.each_ref());
                }
                let last = integrals[chi.len() - 1].each_ref();
                for (node, fallen) in (chi.len()..).zip(&integral.beyond) {
                    self.add(fma, node, emitted, sign * fallen, last);
                }
            },
        );
    }

    /// Carries F at a `node` across the step, and adds `factor` times ∫ds 2x n P [T(vχ) − v Tχ].
    #[inline(always)]
    pub fn add(
        &self,
        fma: Fused,
        node: usize,
        emitted: &mut [f64],
        factor: f64,
        [plain, weighted]: [&Real; 2],
    ) {
        let v = &self.dipoles[node];
        let scattered = each_stage(|k| fma.mul_add(-v[k], plain[k], weighted[k]));
        emitted[node] =
            self.carried[node] * emitted[node] + factor * dot(&self.weights[node], &scattered);
    }
}
