//! The terms of a cone from the oscillator's Gaussian propagator.

use std::array::from_fn;
use std::f64::consts::PI;

use super::{ConeTerms, Found, largest, largest_change};
use crate::model::jet::Cone;
use crate::numerics::estimate::Estimate;
use crate::numerics::gaussian::Disc;
use crate::numerics::level::Level;
use crate::refinement::step::Inputs;
use crate::refinement::work::Work;
use crate::resolution::oscillator::Phases;
use crate::solver::oscillator::Oscillator;
use crate::solver::position::unbroadened::Unbroadened;

/// The error allowed in one panel of an integral, as a share of the level's accuracy. The part beyond 1 rad has no
/// tolerance to meet, and gets the second share.
const PANEL_SHARES: [f64; 2] = [0.01, 0.1];
/// R is integrated again if it turns out smaller than this share of the size that was assumed for it.
const SURPRISE: f64 = 0.3;
/// Rounding leaves this much in a term for each radian of the chirp, as the vacuum's parts cancel in it. The second
/// number is what it leaves in any case.
const ROUNDING: [f64; 2] = [2e-15, 3e-14];
/// From this K²/Q on, the broadening of the vacuum's radiation is its first order, to within 4%.
const WEAK_BROADENING: f64 = 100.0;

/// One level of one energy.
struct Solver<'a> {
    cone: &'a Cone,
    x: f64,
    level: Level,
    oscillator: Oscillator,
    rounding: f64,
}

impl<'a> Solver<'a> {
    fn new(cone: &'a Cone, x: f64, level: Level) -> Self {
        let chirp = Phases::of(cone, x).chirp;
        let oscillator = Oscillator::new(&cone.rate, &cone.medium, x, level, chirp);
        Self { cone, x, level, oscillator, rounding: ROUNDING[0] * chirp + ROUNDING[1] }
    }

    /// Returns `term` for the disc of the angle `edge`, as each leg sees it.
    fn of_legs(&self, edge: f64, term: impl Fn(Disc) -> Estimate) -> [Estimate; 2] {
        let distances = self.cone.distances();
        let of = |leg: usize| term(Disc { centre: self.x * distances[leg], radius: self.x * edge });
        let first = of(0);
        [first, if distances[0] == distances[1] { first } else { of(1) }]
    }

    /// Returns what lies from the angle `inner` out to the largest angle, given what lies `within` an angle, or in
    /// the plane for `None`.
    fn outside<const N: usize>(
        &self,
        inner: f64,
        within: impl Fn(Option<f64>) -> [Estimate; N],
    ) -> [Estimate; N] {
        let all = within(self.cone.largest_angle);
        let kept = if inner > 0.0 { within(Some(inner)) } else { [Estimate::new(0.0, 0.0); N] };
        from_fn(|i| Estimate::new(all[i].value - kept[i].value + 0.0, all[i].error + kept[i].error))
    }

    fn independent(&self, inner: f64, allowed: f64) -> [Estimate; 2] {
        self.outside(inner, |edge| match edge {
            Some(edge) => self.of_legs(edge, |disc| self.oscillator.within(disc, allowed)),
            None => [Estimate::new(self.oscillator.total(), 0.0); 2],
        })
    }

    /// Returns R, R̄ and J outside the angle `inner`, given the first two.
    fn terms(&self, inner: f64, legs: [Estimate; 2], allowed: f64) -> [Estimate; 3] {
        let (Self { cone, x, oscillator, .. }, nothing) = (self, Estimate::new(0.0, 0.0));
        let Some(antenna) = &cone.antenna(*x) else { return [legs[0], nothing, nothing] };
        let [interference] = self.outside(inner, |edge| {
            let Some(edge) = edge else { return [oscillator.total_interference(antenna, allowed)] };
            let [own, other] =
                self.of_legs(edge, |disc| oscillator.interference_within(antenna, disc, allowed));
            let (end, coherent) =
                (cone.medium.profile().end(), oscillator.last_logarithm(antenna).exp());
            let later = Unbroadened::after(
                antenna,
                end,
                coherent,
                cone.distances().map(|angle| angle * x),
                x * edge,
            );
            [Estimate::new(
                own.value.midpoint(other.value) + 2.0 / PI * later,
                own.error.midpoint(other.error),
            )]
        });
        [legs[0], legs[1], interference]
    }

    /// Returns the error allowed in a panel, for terms of this `size`.
    fn allowed(&self, share: f64, size: f64) -> f64 {
        (share * self.level.accuracy() * size).max(self.rounding)
    }

    fn outside_cone(&self) -> [Estimate; 3] {
        // R is cheap, and tells how accurate J must be. It may be far smaller than its total.
        let mut allowed = self.allowed(PANEL_SHARES[0], self.oscillator.total().abs());
        loop {
            let (legs, assumed) = (self.independent(self.cone.radius, allowed), allowed);
            allowed = self.allowed(PANEL_SHARES[0], legs[0].scale.max(legs[1].scale));
            if allowed >= SURPRISE * assumed {
                return self.terms(self.cone.radius, legs, allowed);
            }
        }
    }

    /// Returns the terms beyond the angle `inner`, as accurately as terms of this `size` need.
    fn beyond(&self, inner: f64, size: f64) -> [f64; 3] {
        let ratio = (self.x * inner).powi(2) / self.oscillator.broadening;
        if ratio > WEAK_BROADENING && Phases::at(self.cone, self.x, inner).are_wide() {
            // Such gluons form at once, and the medium only broadens them. J has half of what that adds to R.
            let shares = if self.cone.legs.is_some() { [1.0, 1.0, 0.5] } else { [1.0, 0.0, 0.0] };
            return shares.map(|share| share * 8.0 / (PI * ratio));
        }
        let allowed = self.allowed(PANEL_SHARES[1], size);
        self.terms(inner, self.independent(inner, allowed), allowed).map(|term| term.value)
    }
}

impl ConeTerms {
    pub(super) fn with_gaussians(&self, parts: &Inputs<'_>) -> Found {
        let cone = &self.surveyed.cone;
        let solvers =
            Vec::from_iter(self.fineness.levels().map(|level| Solver::new(cone, self.x, level)));
        let by_level = Vec::from_iter(solvers.iter().map(Solver::outside_cone));
        let (rough, fine) = (by_level[0], by_level[by_level.len() - 1]);
        let values = fine.map(|term| term.value);
        let far = cone.radian.map_or([0.0; 3], |radian| match radian > cone.radius {
            true => solvers[0].beyond(radian, largest(values)),
            false => values,
        });
        let nodes = solvers.iter().map(|solver| solver.oscillator.evaluations.get()).sum();
        parts.count(Work { nodes, ..Work::default() });
        let [first, second, third] = fine.map(|term| term.error + solvers[0].rounding);
        let change = largest_change(from_fn(|term| values[term] - rough[term].value));
        Found {
            values,
            far,
            error: change + largest_change([first, second, -third]),
            harmonics_error: 0.0,
        }
    }
}
