//! Momentum broadening with a source: ∂ₛw = −n L₀ w + n f, with w(0) = 0. This is the paper's
//! `eq:broadening-evol-diff`, averaged over the azimuth and integrated over the last scattering.
//!
//! Broadenings at different times commute, so w(1) = ∫ds n exp(−τL₀) f, where τ(s) is the opacity
//! left after s. The exponential is smooth in τ, so f can be replaced by a few *pulses*: amounts
//! that enter all at once, each at one value of τ.

use std::f64::consts::PI;
use std::ops::Range;

use super::h_initial::HInitial;
use super::operators::Operators;
use crate::model::medium::{Instant, Medium};
use crate::numerics::dense::{add_product, column, product};
use crate::numerics::exponential::{decayed_sum, terms_needed};
use crate::numerics::gauss::{Gauss, MAX_NODES, legendre_table_on};
use crate::numerics::level::Level;
use crate::numerics::matrix::{Mat, MatRef};
use crate::numerics::panels::Panels;
use crate::numerics::precision::trim_rows;
use crate::solver::decoherence::Decoherence;

/// The pulses aim this much lower than the level does, as the terms that they give may cancel.
const MORE_E_FOLDS: f64 = 3.0;

/// A source n f ds, gathered at the Gauss nodes in the opacity that is left.
pub struct Pulses {
    /// The opacity that broadens: n₀L, or zero at first order.
    opacity: f64,
    /// A row for each momentum and a column for each pulse.
    pub amounts: Mat,
    /// For a kernel whose chirp may be [replaced](super::chirp).
    pub end_state: Option<Vec<f64>>,
}

impl Pulses {
    pub fn empty(operators: &Operators, medium: &Medium, resummed: bool, level: Level) -> Self {
        let range = if resummed { medium.opacity() * operators.spectral_bound() } else { 0.0 };
        let count = terms_needed(range, level.e_folds() + MORE_E_FOLDS).min(MAX_NODES);
        Self::from_amounts(medium, resummed, Mat::zeros(operators.panels.nodes().len(), count))
    }

    pub fn from_amounts(medium: &Medium, resummed: bool, amounts: Mat) -> Self {
        Self { opacity: if resummed { medium.opacity() } else { 0.0 }, amounts, end_state: None }
    }

    pub fn with_end_state(self, end_state: Option<Vec<f64>>) -> Self {
        Self { end_state, ..self }
    }

    /// Keeps what G₀ needs for a result of this `precision`. That takes a smooth function to 1/q² of itself,
    /// and noise to 1/spacing² of itself or less.
    pub fn trim(&mut self, panels: &Panels, precision: f64) {
        let (nodes, spacings) = (panels.nodes(), panels.weights());
        let gain = |node: usize| (nodes[node] * (PI / spacings[node]).min(1.0)).powi(2);
        trim_rows(&mut self.amounts, |node| precision / (1.0 + gain(node)));
    }

    fn rule(&self) -> &'static Gauss {
        Gauss::with(self.amounts.ncols())
    }

    pub fn opacities_left(&self) -> Vec<f64> {
        self.rule().on(&(0.0..self.opacity)).map(|(opacity, _)| opacity).collect()
    }

    /// Adds `factor` times the polynomial that has the Legendre `coefficients` on `span`.
    pub fn add(
        &mut self,
        medium: &Medium,
        span: &Range<f64>,
        coefficients: MatRef<'_>,
        factor: impl Fn(f64) -> f64,
    ) {
        // Beyond the pulses' own polynomials, this integrates the series, n and S_med.
        const SMOOTH_NODES: usize = 24;
        let instants = medium.across(span, self.amounts.ncols() / 2 + SMOOTH_NODES);
        let weighted = |at: &Instant| (at.time, at.weight * at.density * factor(at.time));
        let (times, weights): (Vec<f64>, Vec<f64>) = instants.iter().map(weighted).unzip();
        let shares: Vec<f64> = times.iter().map(|&s| medium.profile().share_left(s)).collect();
        let legendre = legendre_table_on(span, &times, coefficients.ncols());
        let quadrature =
            Mat::from_fn(legendre.ncols(), times.len(), |mode, i| legendre[(i, mode)] * weights[i]);
        let gather =
            product(quadrature.as_ref(), self.rule().lagrange_table(&(0.0..1.0), &shares).as_ref());
        add_product(self.amounts.as_mut(), coefficients, gather.as_ref());
    }

    fn broadened(&self, operators: &Operators, amounts: MatRef<'_>) -> Vec<f64> {
        let l0 = operators.broadening();
        let mut scratch = Vec::new();
        let apply = |f: MatRef<'_>| l0.apply_in(f, &mut scratch).to_owned();
        decayed_sum(apply, operators.spectral_bound(), &self.opacities_left(), amounts)
    }

    /// R(K) or C(K), of `eq:C0-spec` and `eq:C-spec`: the gluon that these pulses emit scatters once
    /// more, and then broadens. With it comes the end term of its chirp, if that is known.
    pub fn kernel_term(&self, operators: &Operators) -> (Vec<f64>, Option<Vec<f64>>) {
        let g0 = operators.last_scattering();
        let end_term =
            self.end_state.as_ref().map(|state| g0.apply(column(state)).column(0).to_vec());
        (self.broadened(operators, g0.apply(self.amounts.as_ref()).as_ref()), end_term)
    }
}

/// δn²(A + B) at the nodes, from the source S(s) H(s) − H(0). It solves `eq:h-evol-eq` from
/// `eq:h-init-cond`, and integrates over s as in `eq:spec-AB-adimensional`.
pub fn ab_term(
    operators: &Operators,
    h: &HInitial,
    medium: &Medium,
    decoherence: Option<&Decoherence>,
    resummed: bool,
    level: Level,
) -> Vec<f64> {
    let mut pulses = Pulses::empty(operators, medium, resummed, level);
    let modes = h.times.order();
    for (slab, span) in h.times.spans().enumerate() {
        let coefficients = product(
            h.change.as_ref().subcols(slab * modes, modes),
            Gauss::with(modes).to_modes.as_ref(),
        );
        let survival = |s: f64| decoherence.map_or(1.0, |decoherence| decoherence.at(s));
        pulses.add(medium, &span, coefficients.as_ref(), survival);
        pulses.add(medium, &span, column(&h.initial), |s| survival(s) - 1.0);
    }
    pulses.broadened(operators, pulses.amounts.as_ref())
}
