//! The errors of an [`Emission`]'s integrals, and the refinements that reduce them.

use super::{Emission, NodeRow, OPEN_END};
use crate::observable::jet::terms::{TermsRow, largest_change};
use crate::resolution::cone::Cause;
use crate::resolution::energies::{CHECKED_NODES, Interval, NODES, SAMPLING_MARGIN, last_modes};

const MAX_INTERVALS: usize = 96;
/// The Gauss rule is exact to twice the degree of an interval's polynomial. But a ripple that the nodes do
/// not resolve causes an error of about this fraction of the [`last_modes`].
const RULE_SHARE: f64 = 0.3;
/// The fraction of the tolerance that the checked integrals may use. The rest is a margin for the unchecked
/// integrals between them.
const CHECKED_SHARE: f64 = 0.9;
/// A contribution to the error is reduced if it exceeds the first fraction of the largest contribution, and
/// the second fraction of the allowed error.
const BLAMED_SHARES: [f64; 2] = [0.3, 0.01];
/// A refinement removes about this fraction of the error that it targets. No more refinements are made at
/// once than should suffice, because their costs multiply within an interval.
const CURED_SHARE: f64 = 0.8;

/// A way to reduce one contribution to the error.
#[derive(Clone, Copy, PartialEq)]
pub enum Refinement {
    Finer(usize, Cause),
    Halve(usize),
    /// Adds an interval at the lower end (0) or at the upper end (1).
    Extend(usize),
}

impl Emission {
    /// Returns the contributions to the error of ∫dx/x `factor` times the terms, and the same integral of the
    /// largest term.
    pub(super) fn errors(
        &self,
        nodes: &[NodeRow],
        factor: &dyn Fn(f64) -> f64,
        is_pointwise: bool,
    ) -> (Vec<(Refinement, f64)>, f64) {
        let (mut errors, mut scale) = (Vec::<(Refinement, f64)>::new(), 0.0);
        for group in self.samples(nodes).chunk_by(|a, b| a.2 == b.2) {
            let sum = |pick: &dyn Fn(&TermsRow) -> f64| -> f64 {
                group.iter().map(|(row, weight, _)| weight * factor(row.x) * pick(row)).sum()
            };
            scale += sum(&|row| row.scale);
            let interval = match group[0].2 {
                Ok(interval) => interval,
                Err(end) => {
                    errors.push((Refinement::Extend(end), sum(&|row| row.mesh_error)));
                    continue;
                }
            };
            errors.extend(Cause::ALL.map(|cause| {
                (
                    Refinement::Finer(interval, cause),
                    sum(&|row| row.errors(is_pointwise)[cause as usize]),
                )
            }));
            let own = &nodes[interval * NODES..][..NODES];
            let between = match is_pointwise {
                true if own[0].interval_start < self.demand.ripples_up_to.ln() => {
                    polynomial_error(own, factor)
                }
                true => interval_roughness(own, factor),
                false => RULE_SHARE * interval_roughness(own, factor),
            };
            errors.push((
                Refinement::Halve(interval),
                between * (own[0].interval_end - own[0].interval_start),
            ));
        }
        (errors, scale)
    }

    fn can(&self, refinement: Refinement) -> bool {
        match refinement {
            Refinement::Finer(interval, cause) => {
                self.intervals[interval].fineness.against(cause).is_some()
            }
            Refinement::Halve(_) => self.intervals.len() < MAX_INTERVALS,
            Refinement::Extend(0) => self.intervals[0].logarithms.start > -OPEN_END[1],
            Refinement::Extend(_) => {
                self.intervals[self.intervals.len() - 1].logarithms.end < OPEN_END[1]
            }
        }
    }

    /// Returns the refinements that reduce the largest errors of each integral that misses the tolerance.
    pub(super) fn refinements(&self, nodes: &[NodeRow], tolerance: f64) -> Vec<Refinement> {
        let mut refinements = Vec::new();
        let mut check = |factor: &dyn Fn(f64) -> f64, is_pointwise: bool| {
            let (mut errors, scale) = self.errors(nodes, factor, is_pointwise);
            let allowed = CHECKED_SHARE * tolerance * scale;
            let mut expected: f64 = errors.iter().map(|(_, error)| error).sum();
            if expected > allowed {
                errors.retain(|&(refinement, error)| {
                    self.can(refinement) && error > BLAMED_SHARES[1] * allowed
                });
                let largest = errors.iter().map(|(_, error)| *error).fold(0.0, f64::max);
                // Refinements that another integral has already asked for cost nothing more.
                errors.retain(|(refinement, error)| {
                    *error > BLAMED_SHARES[0] * largest || refinements.contains(refinement)
                });
                errors.sort_by(|a, b| {
                    refinements
                        .contains(&b.0)
                        .cmp(&refinements.contains(&a.0))
                        .then(b.1.total_cmp(&a.1))
                });
                for (refinement, error) in errors {
                    refinements.extend((expected > allowed).then_some(refinement));
                    expected -= CURED_SHARE * error;
                }
            }
        };
        if self.check_number().is_ok() {
            check(&|_| 1.0, self.demand.is_pointwise);
        }
        if self.check_energy().is_ok() && self.hardest_knee().is_none() {
            check(&|x| x, false);
        }
        // The exponent of any quenching factor lies between the number and the energy. One ν is checked per
        // e-fold.
        let last = self.x_max.map_or(OPEN_END[1] / 2.0, f64::ln).ceil() as i32;
        for knee in self.softest_knee()..=self.hardest_knee().unwrap_or(last) {
            let nu = f64::from(-knee).exp();
            check(&|x| -(-nu * x).exp_m1(), false);
        }
        refinements
    }
}

/// Gives the nodes of an `interval` that have only one level the relative errors of those that have two.
pub fn spread_checks(interval: &Interval, rows: &mut [NodeRow]) {
    let relative = |error: fn(&TermsRow) -> f64| {
        let checked = CHECKED_NODES.map(|node| error(&rows[node].terms) / rows[node].terms.scale);
        SAMPLING_MARGIN * checked.into_iter().filter(|own| own.is_finite()).fold(0.0, f64::max)
    };
    let [mesh, harmonics] = [relative(|row| row.mesh_error), relative(|row| row.harmonics_error)];
    for (node, NodeRow { terms, .. }) in rows.iter_mut().enumerate() {
        if interval.fineness_at(node).is_sampled {
            terms.mesh_error += mesh * terms.scale;
            terms.harmonics_error += harmonics * terms.scale;
        }
    }
}

/// Returns the size of the [`last_modes`] of `factor` times the terms in one `interval`, for the roughest emitter.
fn interval_roughness(interval: &[NodeRow], factor: &dyn Fn(f64) -> f64) -> f64 {
    let rows = Vec::from_iter(interval.iter().map(|node| node.terms.times(factor(node.terms.x))));
    let modes =
        [0, 1, 2].map(|term| last_modes(&Vec::from_iter(rows.iter().map(|row| row.terms()[term]))));
    (0..modes[0].len()).map(|mode| largest_change(modes.map(|term| term[mode]))).sum()
}

/// Estimates the largest interpolation error of `factor` times the terms in one `interval`.
pub fn polynomial_error(interval: &[NodeRow], factor: &dyn Fn(f64) -> f64) -> f64 {
    let aliasing = interval.iter().map(|node| factor(node.terms.x) * node.aliasing_error);
    aliasing.fold(interval_roughness(interval, factor), f64::max)
}
