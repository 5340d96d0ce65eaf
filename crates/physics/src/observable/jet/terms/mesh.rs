//! The terms of a cone from the solves of position space, and the ripples that those omit.
//!
//! An integral over a disc of momenta becomes an integral over the dipole's size, of the harmonics from
//! position space. The region outside the cone is the whole plane, or the disc of the largest angle, minus
//! the cone's disc.

use std::array::from_fn;
use std::f64::consts::PI;

use super::{ConeTerms, Found, largest, largest_change};
use crate::model::jet::Cone;
use crate::model::problem::{Antenna, Term};
use crate::numerics::dense::dot;
use crate::numerics::level::Level;
use crate::numerics::special::FADED;
use crate::refinement::observable::Part;
use crate::refinement::step::Inputs;
use crate::resolution::cancellation::{cancelled, cancels};
use crate::resolution::cone::edge_phase;
use crate::resolution::cone_ripples::{Ripple, Wave, chirps, sources};
use crate::resolution::grid::Grid;
use crate::resolution::lifetime::Lifetime;
use crate::solver::position::expansion::{Expanded, Expansion, PARTLY_FOLLOWED};
use crate::solver::position::unbroadened::Unbroadened;
use crate::solver::wiring;

/// The tail from a leg's pole is kept up to d·z = this constant over the level's accuracy. For a cone's edge
/// through the leg, the relative error is the inverse of that d·z.
const TAIL: f64 = 100.0;
/// The ripple from a cone's edge falls as its phase to the power −3/2. It is resolved until it is below the
/// accuracy, but for at most this many radians, as the work grows with the square of the phase.
const LONGEST_RIPPLE: f64 = 3000.0;
/// Terms that cancel leave this fraction of the error that a result of their size would have. Comparison with
/// the oscillator's closed form shows up to 0.07.
const CANCELLED_SHARE: f64 = 0.1;
/// Terms that cancel also leave this constant over the accuracy, as rounding grows when elements shrink.
const ROUNDING: f64 = 1e-13;

/// Returns the error that is left when terms of size 1 cancel.
fn cancellation(coarse: Level) -> f64 {
    CANCELLED_SHARE * coarse.shared_error() + ROUNDING / coarse.accuracy()
}

/// One term around each of the two legs. Legs of equal masses have the same solve.
type OfLegs<'a> = [&'a Expanded; 2];

/// The solves of one level: R, and for an antenna C and the broadened (W) and unbroadened parts of A + B.
struct Solved<'a> {
    independent: OfLegs<'a>,
    interference: Option<(OfLegs<'a>, OfLegs<'a>, Unbroadened)>,
}

/// Returns the sum of two lists with these `factors`. The shorter continues with zeros.
fn padded_sum(first: &[f64], second: &[f64], factors: [f64; 2]) -> Vec<f64> {
    let at = |index: usize| [first, second].map(|list| list.get(index).copied().unwrap_or(0.0));
    (0..first.len().max(second.len())).map(|index| dot(&at(index), &factors)).collect()
}

impl ConeTerms {
    /// Returns the time for which the interference is computed at `level`.
    fn lifetime(&self, antenna: &Antenna, level: Level) -> Lifetime {
        let logarithm = |time| self.surveyed.logarithm(time);
        Lifetime::while_coherent(logarithm, &self.surveyed.cone.medium, level).windowed(
            antenna.fastest_phase(),
            f64::from(self.fineness.source_phase),
            level,
        )
    }

    /// Returns the solves of R, C and W for each distinct leg, or that of R alone for one parton.
    pub(super) fn expansions(&self, level: Level) -> Vec<Expansion> {
        let (cone, fineness) = (&self.surveyed.cone, &self.fineness);
        let is_cancelling = cancels(&cone.rate, &cone.medium, self.x);
        let expansion = |(grid, harmonics): (Grid, u32), lifetime| Expansion {
            rate: cone.rate.clone(),
            medium: cone.medium.clone(),
            method: cone.method,
            grid,
            harmonics,
            lifetime,
            tail: TAIL / level.accuracy(),
            daughters: None,
            early_ratio: fineness.early_ratio,
            is_summed: !is_cancelling,
            edge_phase: (is_cancelling && grid.term() == Term::C).then(|| edge_phase(level)),
        };
        let independent = |mass: f64| {
            expansion((fineness.independent(cone, self.x, mass, level), 0), Lifetime::WHOLE)
        };
        let Some(antenna) = cone.antenna(self.x) else {
            return vec![independent(cone.masses.effective(self.x)[0])];
        };
        let (lifetime, mut all) = (self.lifetime(&antenna, level), Vec::new());
        for leg in antenna.distinct_legs() {
            all.push(independent(leg.masses[0]));
            let grids = fineness.interference(cone, leg, level, lifetime);
            all.extend(grids.map(|grid| expansion(grid, lifetime)));
        }
        all
    }

    /// Returns whether `level` keeps the ripple at this `edge` of the cone, for an antenna that grows to
    /// `last_size`.
    fn keeps_edge(&self, level: Level, last_size: f64, edge: f64) -> bool {
        let cone = &self.surveyed.cone;
        let [first, second] = cone.distances();
        // The corners of a density would lie where the transforms are faded out, and so be kept only in part.
        let needed = match cone.medium.breaks(level, 0.0).is_empty() {
            true => level.accuracy().powf(-2.0 / 3.0),
            false => LONGEST_RIPPLE,
        };
        // With unequal masses, the gluons that are in phase with both legs may lie beyond them.
        let in_phase =
            cone.antenna(self.x).map_or(0.0, |antenna| (antenna.midpoint() / self.x - first).abs());
        self.x * (edge - first.max(second).max(in_phase)) * last_size
            <= needed.clamp(FADED, LONGEST_RIPPLE)
    }

    /// Returns [`Self::keeps_edge`] for a solved `term`.
    fn is_followed(&self, term: &Expanded, edge: f64) -> bool {
        self.keeps_edge(term.grid.level, term.last_size(), edge)
    }

    /// Returns R, R̄ and J within the angle `edge` of the axis, or in the whole plane for `None`. With them comes what each
    /// harmonic of C adds to J.
    fn within(&self, solved: &Solved<'_>, edge: Option<f64>) -> ([f64; 3], Vec<f64>) {
        let (x, distances) = (self.x, self.surveyed.cone.distances().map(|angle| angle * self.x));
        let around = |term: &Expanded, centre: f64| match edge {
            None => vec![term.series.at(0.0)[0]],
            Some(edge) => {
                let radius = x * edge;
                let source = if self.is_followed(term, edge) { term.last_size() } else { 0.0 };
                let chirp = term.chirp_size((radius - centre).abs(), radius + centre);
                term.series.over_disc(centre, radius, source.max(chirp))
            }
        };
        let from_both_legs = |[own, other]: OfLegs<'_>| {
            let is_mirror_image = distances[0] == distances[1] && std::ptr::eq(own, other);
            let first = around(own, distances[0]);
            [first.clone(), if is_mirror_image { first } else { around(other, distances[1]) }]
        };
        let sum = |legs: &[Vec<f64>]| legs.iter().flatten().sum::<f64>();
        let ([first, second], unit) = (from_both_legs(solved.independent), 2.0 / (PI * x * x));
        let Some((c, w, rest)) = &solved.interference else {
            return ([unit * sum(&[first]), 0.0, 0.0], Vec::new());
        };
        // Broadening conserves the number of gluons, so W adds nothing to the plane.
        let ab = edge.map_or_else(
            || x * x * rest.total(),
            |edge| {
                sum(&from_both_legs(*w))
                    + x * x * rest.over_disc(distances, x * edge, self.is_followed(w[0], edge))
            },
        );
        let c = from_both_legs(*c);
        let terms = [sum(&[first]), sum(&[second]), ab + 0.5 * sum(&c)];
        (terms.map(|term| unit * term), padded_sum(&c[0], &c[1], [0.5 * unit; 2]))
    }

    /// Returns the same from the angle `inner` out to the largest angle.
    fn outside(&self, solved: &Solved<'_>, inner: f64) -> ([f64; 3], Vec<f64>) {
        let (all, of_all) = self.within(solved, self.surveyed.cone.largest_angle);
        let kept = (inner > 0.0).then(|| self.within(solved, Some(inner)));
        let (kept, of_kept) = kept.unwrap_or_default();
        (from_fn(|term| all[term] - kept[term] + 0.0), padded_sum(&of_all, &of_kept, [1.0, -1.0]))
    }

    /// Returns the size of the term that cancels in a result of size `scale`.
    fn cancelled(&self, scale: f64) -> f64 {
        let Cone { rate, medium, .. } = &self.surveyed.cone;
        cancelled(rate, medium, self.x, scale)
    }

    /// Returns the chirps that are counted, as in [`chirps`].
    fn chirps(&self, is_counted: impl Fn(f64, f64) -> bool + Copy) -> Vec<Wave> {
        let of_leg = |leg: usize| chirps(&self.surveyed.cone, self.x, leg, is_counted);
        // J has half of the chirp of each leg, and counts twice.
        if self.surveyed.cone.legs.is_some() {
            [0, 1].map(of_leg).concat().repeat(2)
        } else {
            of_leg(0)
        }
    }

    /// Returns the source's ripples at the finer level. `counted` is as in [`sources`].
    fn sources(&self, counted: fn(f64) -> f64) -> Vec<Wave> {
        let (cone, level) = (&self.surveyed.cone, self.fineness.finest());
        let Some(antenna) = cone.antenna(self.x) else { return Vec::new() };
        let lifetime = self.lifetime(&antenna, level);
        let is_followed = |edge| self.keeps_edge(level, antenna.size() * lifetime.until, edge);
        sources(cone, &antenna, lifetime, is_followed, counted).repeat(2)
    }

    /// Returns the parts of the ripples that the values omit, for each of [`Cause::RIPPLES`](crate::resolution::cone::Cause).
    pub(super) fn lost_ripples(&self) -> [Ripple; 3] {
        if self.is_gaussian() {
            return Default::default();
        }
        let is_beyond =
            |phase, time, is_unlimited| phase > self.fineness.followed_chirp(time, is_unlimited);
        let waves = [
            self.chirps(|phase, time| is_beyond(phase, time, true)),
            self.chirps(|phase, time| {
                is_beyond(phase, time, false) && !is_beyond(phase, time, true)
            }),
            self.sources(|kept| 1.0 - kept),
        ];
        waves.map(|waves| waves.into_iter().map(Ripple::from).sum())
    }

    /// Returns the parts of both ripples that the values contain.
    pub fn kept_waves(&self) -> Vec<Wave> {
        if self.is_gaussian() {
            return [self.chirps(|_, _| true), self.sources(|_| 1.0)].concat();
        }
        let is_kept =
            |phase, time| phase <= PARTLY_FOLLOWED * self.fineness.followed_chirp(time, false);
        [self.chirps(is_kept), self.sources(|kept| kept)].concat()
    }

    pub(super) fn solves(&self) -> Vec<Part> {
        let Cone { rate, medium, legs, .. } = &self.surveyed.cone;
        let levels = self.fineness.levels().flat_map(|level| self.expansions(level));
        let survival = legs.map(|legs| wiring::survival(rate, medium, legs.rc));
        levels.map(wiring::expansion).chain(survival).map(Part::Solve).collect()
    }

    /// Returns the terms, given the outputs of [`Self::solves`].
    pub(super) fn on_meshes(&self, parts: &Inputs<'_>) -> Found {
        let (cone, terms) = (&self.surveyed.cone, Vec::from_iter(parts.all::<Expanded>()));
        let levels = Vec::from_iter(terms.chunks(terms.len() / self.fineness.levels().count()));
        let per_leg = if cone.legs.is_some() { Term::ALL.len() } else { 1 };
        let of_legs = |terms: &[_], term: usize| [terms[term], terms[terms.len() - per_leg + term]];
        let solved = Vec::from_iter(levels.into_iter().map(|terms| Solved {
            independent: of_legs(terms, 0),
            interference: cone.antenna(self.x).map(|antenna| {
                let Expanded { grid, lifetime, .. } = *terms[2];
                let breaks = cone.medium.breaks(grid.level.finer().min(Level::FINEST), 0.0);
                let rest = Unbroadened::new(&antenna, parts.one(), cone.method, &breaks, lifetime);
                (of_legs(terms, 1), of_legs(terms, 2), rest)
            }),
        }));
        let by_level = Vec::from_iter(solved.iter().map(|own| self.outside(own, cone.radius)));
        let (fine, (rough, earlier)) = (&solved[solved.len() - 1], &by_level[0]);
        let &(values, ref harmonics) = &by_level[solved.len() - 1];
        let far =
            cone.radian.map_or([0.0; 3], |radian| self.outside(fine, radian.max(cone.radius)).0);
        // The harmonics that the finer level adds may cancel by accident, so their largest partial sum counts.
        let (mut added, mut most) = (0.0, 0.0_f64);
        for harmonic in harmonics[earlier.len()..].iter().rev() {
            added += harmonic;
            most = most.max(added.abs());
        }
        let change =
            largest_change(from_fn(|term| values[term] - rough[term] - [0.0, 0.0, added][term]));
        let (level, scale) = (self.fineness.level, largest(values));
        // The meshes of a cone stop their iteration earlier than others, and so share twice the usual error.
        let error =
            change + level.shared_error() * scale + cancellation(level) * self.cancelled(scale);
        Found { values, far, error, harmonics_error: largest_change([0.0, 0.0, most]) }
    }

    /// Returns whether a finer level would only add rounding beyond what is `allowed`, in terms of this `scale`.
    pub(super) fn is_limited_by_rounding(&self, scale: f64, allowed: f64) -> bool {
        let [own, finer] = [self.fineness.level, self.fineness.level.finer()].map(cancellation);
        !self.is_gaussian() && finer > own && finer * self.cancelled(scale) > allowed
    }
}
