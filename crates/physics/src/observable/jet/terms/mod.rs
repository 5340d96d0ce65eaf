//! R, R̄ and J outside a cone at one energy, as x dI/dx over α_s.
//!
//! An integral over a disc of momenta becomes an integral over the dipole's size, of the harmonics from
//! position space. The region outside the cone is the whole plane, or the disc of the largest angle, minus
//! the cone's disc.

use std::array::from_fn;
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::Serialize;
use serde_json::json;
use table::row;

use crate::error::Error;
use crate::model::colour::Emitter;
use crate::model::jet::Cone;
use crate::model::problem::{Antenna, Term};
use crate::numerics::dense::dot;
use crate::numerics::level::Level;
use crate::numerics::special::FADED;
use crate::refinement::observable::{Family, Observable, Part, erased};
use crate::refinement::step::Inputs;
use crate::resolution::cancellation::{cancelled, cancels};
use crate::resolution::cone::{Cause, Fineness};
use crate::resolution::cone_ripples::{Ripple, Wave, chirps, sources};
use crate::resolution::lifetime::Lifetime;
use crate::solver::decoherence::Decoherence;
use crate::solver::position::expansion::{Expanded, Expansion, PARTLY_FOLLOWED};
use crate::solver::position::unbroadened::Unbroadened;
use crate::solver::wiring;

/// The tail from a leg's pole is kept up to d·z = this constant over the level's accuracy. For a cone's edge
/// through the leg, the relative error is the inverse of that d·z.
const TAIL: f64 = 100.0;
/// The ripple from a cone's edge falls as its phase to the power −3/2. It is resolved until it is below the
/// accuracy, but for at most this many radians, as the work grows with the square of the phase.
const LONGEST_RIPPLE: f64 = 3000.0;
/// When the tolerance is missed, a contribution to the error is reduced if it exceeds this fraction of the
/// tolerance.
const BLAMED_SHARE: f64 = 0.15;
/// The fraction of the tolerance that is left to the ripples.
const RIPPLES_SHARE: f64 = 0.7;
/// Two levels may differ by this multiple of the ripples that they drop.
const RIPPLE_IN_LEVELS: f64 = 4.0;
/// Terms that cancel leave this fraction of the error that a result of their size would have. Comparison with
/// the oscillator's closed form shows up to 0.07.
const CANCELLED_SHARE: f64 = 0.1;
/// Terms that cancel also leave this constant over the accuracy, as rounding grows when elements shrink.
const ROUNDING: f64 = 1e-13;

/// Without a second level, the error is at least this share of the level's accuracy.
const UNCHECKED_SHARE: f64 = 0.05;

/// Returns the most that these `changes` of R, R̄ and J change one term, or an emitter's sum over its Casimir.
pub fn largest_change(changes: [f64; 3]) -> f64 {
    let emitters = [Emitter::Singlet, Emitter::Octet, Emitter::QToQg, Emitter::GToGg];
    let sums = emitters.map(|emitter| dot(&changes, &emitter.weights()) / emitter.casimir());
    changes.into_iter().chain(sums).map(f64::abs).fold(0.0, f64::max)
}

/// Returns the error that is left when terms of size 1 cancel.
fn cancellation(coarse: Level) -> f64 {
    CANCELLED_SHARE * coarse.shared_error() + ROUNDING / coarse.accuracy()
}

row! {
    /// The errors bound the [`largest_change`]. The `mean` errors are what an integral over
    /// energy keeps of the ripples' errors. The `far` terms are the parts beyond 1 rad.
    pub struct TermsRow {
        places: [x],
        values: [first_leg, second_leg, interference],
        others: [scale, mesh_error, harmonics_error, chirp_error, source_error, mean_chirp_error, mean_source_error, far_first_leg, far_second_leg, far_interference],
    }
}

impl TermsRow {
    pub fn terms(&self) -> [f64; 3] {
        [self.first_leg, self.second_leg, self.interference]
    }

    /// Returns the terms and their scale times a positive `factor`, with the errors set to zero.
    pub fn times(&self, factor: f64) -> Self {
        Self {
            x: self.x,
            first_leg: factor * self.first_leg,
            second_leg: factor * self.second_leg,
            interference: factor * self.interference,
            scale: factor * self.scale,
            far_first_leg: factor * self.far_first_leg,
            far_second_leg: factor * self.far_second_leg,
            far_interference: factor * self.far_interference,
            ..Self::default()
        }
    }

    pub fn of(&self, emitter: Emitter) -> f64 {
        dot(&self.terms(), &emitter.weights())
    }

    pub fn far_of(&self, emitter: Emitter) -> f64 {
        dot(&[self.far_first_leg, self.far_second_leg, self.far_interference], &emitter.weights())
    }

    /// Returns the error from each [`Cause`], for the value at this energy or for an integral over energy.
    pub fn errors(&self, is_pointwise: bool) -> [f64; 4] {
        match is_pointwise {
            true => [self.mesh_error, self.chirp_error, self.source_error, self.harmonics_error],
            false => [
                self.mesh_error,
                self.mean_chirp_error,
                self.mean_source_error,
                self.harmonics_error,
            ],
        }
    }
}

/// A cone with its S_med, which is computed on demand and determines for how long the legs interfere.
#[derive(Serialize)]
pub struct Surveyed {
    #[serde(flatten)]
    pub cone: Cone,
    #[serde(skip)]
    decoherence: OnceLock<Option<Decoherence>>,
}

impl Surveyed {
    pub fn new(cone: Cone) -> Arc<Self> {
        Arc::new(Self { cone, decoherence: OnceLock::new() })
    }

    /// Returns ln S_med.
    fn logarithm(&self, time: f64) -> f64 {
        let Cone { rate, medium, legs, method, .. } = &self.cone;
        let solve = || {
            legs.filter(|_| method.decoheres()).map(|legs| Decoherence::new(rate, medium, legs.rc))
        };
        self.decoherence.get_or_init(solve).as_ref().map_or(0.0, |known| known.logarithm(time))
    }
}

#[derive(Clone, Serialize)]
pub struct ConeTerms {
    #[serde(flatten)]
    pub surveyed: Arc<Surveyed>,
    pub x: f64,
    #[serde(flatten)]
    pub fineness: Fineness,
    /// Whether these terms are refined to the tolerance on their own. In an integral, the integral refines
    /// them.
    #[serde(skip)]
    pub refines_itself: bool,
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
    fn expansions(&self, level: Level) -> Vec<Expansion> {
        let (cone, fineness) = (&self.surveyed.cone, &self.fineness);
        let expansion = |(grid, harmonics), lifetime| Expansion {
            rate: cone.rate.clone(),
            medium: cone.medium.clone(),
            method: cone.method,
            grid,
            harmonics,
            lifetime,
            tail: TAIL / level.accuracy(),
            daughters: None,
            is_summed: !cancels(&cone.rate, &cone.medium, self.x),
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

    /// Returns the chirps within `phases` and the source's ripples, at the finer level. `counted` is as in
    /// [`sources`].
    fn waves(&self, phases: Range<f64>, counted: fn(f64) -> f64) -> [Vec<Wave>; 2] {
        let (cone, level) = (&self.surveyed.cone, self.fineness.finest());
        let chirp = |leg: usize| chirps(cone, self.x, leg, phases.clone());
        let Some(antenna) = cone.antenna(self.x) else { return [chirp(0), Vec::new()] };
        let lifetime = self.lifetime(&antenna, level);
        let is_followed = |edge| self.keeps_edge(level, antenna.size() * lifetime.until, edge);
        let source = sources(cone, &antenna, lifetime, is_followed, counted);
        // J has half of the chirp of each leg, and counts twice.
        [[0, 1].map(chirp).concat().repeat(2), source.repeat(2)]
    }

    /// Returns the parts of the chirp and of the source's ripple that the values omit.
    fn lost_ripples(&self) -> [Ripple; 2] {
        let beyond = f64::from(self.fineness.chirp_phase)..f64::INFINITY;
        self.waves(beyond, |kept| 1.0 - kept).map(|waves| waves.into_iter().map(Ripple::from).sum())
    }

    /// Returns the parts of both ripples that the values contain.
    pub fn kept_waves(&self) -> Vec<Wave> {
        let followed = 0.0..PARTLY_FOLLOWED * f64::from(self.fineness.chirp_phase);
        self.waves(followed, |kept| kept).concat()
    }
}

impl Observable for ConeTerms {
    const NAME: &str = "cone_terms";
    type Output = Vec<TermsRow>;

    fn revision(&self) -> u32 {
        2
    }

    fn parts(&self) -> Vec<Part> {
        let Cone { rate, medium, legs, .. } = &self.surveyed.cone;
        let levels = self.fineness.levels().flat_map(|level| self.expansions(level));
        let survival = legs.map(|legs| wiring::survival(rate, medium, legs.rc));
        levels.map(wiring::expansion).chain(survival).map(Part::Solve).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<TermsRow>, Error> {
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
        let (mut added, mut largest) = (0.0, 0.0_f64);
        for harmonic in harmonics[earlier.len()..].iter().rev() {
            added += harmonic;
            largest = largest.max(added.abs());
        }
        let change =
            largest_change(from_fn(|term| values[term] - rough[term] - [0.0, 0.0, added][term]));
        let scale = values.iter().map(|value| value.abs()).fold(0.0, f64::max);
        let ([chirp, source], level) = (self.lost_ripples(), self.fineness.level);
        let unchecked =
            if self.fineness.is_sampled { UNCHECKED_SHARE * level.accuracy() } else { 0.0 };
        let row = TermsRow {
            x: self.x,
            first_leg: values[0],
            second_leg: values[1],
            interference: values[2],
            scale,
            // The two levels may agree by accident.
            mesh_error: change
                + (unchecked
                    + level.shared_error()
                    + cone.medium.shared_error(self.fineness.finest()))
                    * scale
                + cancellation(level) * self.cancelled(scale),
            harmonics_error: largest_change([0.0, 0.0, largest]),
            chirp_error: chirp.amplitude,
            source_error: source.amplitude,
            mean_chirp_error: chirp.mean,
            mean_source_error: source.mean,
            far_first_leg: far[0],
            far_second_leg: far[1],
            far_interference: far[2],
        };
        let is_finite = row.errors(true).iter().chain(&far).sum::<f64>().is_finite();
        if is_finite { Ok(vec![row]) } else { Err(Error::Diverged) }
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let (errors, allowed) = (rows[0].errors(true), tolerance * rows[0].scale);
        if !self.refines_itself || errors.iter().sum::<f64>() <= allowed {
            return None;
        }
        let (level, cancelled) = (self.fineness.level, self.cancelled(rows[0].scale));
        let is_rounding = cancellation(level.finer()) > cancellation(level)
            && cancellation(level.finer()) * cancelled > allowed;
        // The ripples' bounds need no solve, so one round finds the phases that suffice. Following a ripple is
        // dear, so they may use most of the tolerance.
        let mut finer = self.clone();
        loop {
            let [chirp, source] = finer.lost_ripples().map(|ripple| ripple.amplitude);
            let order = if chirp > source {
                [Cause::Chirp, Cause::Source]
            } else {
                [Cause::Source, Cause::Chirp]
            };
            let mut next = order.into_iter().zip([chirp.max(source), chirp.min(source)]);
            let next = next.find_map(|(cause, size)| {
                finer.fineness.against(cause).filter(|_| size > BLAMED_SHARE * allowed)
            });
            match next.filter(|_| chirp + source > RIPPLES_SHARE * allowed) {
                Some(fineness) => finer.fineness = fineness,
                None => break,
            }
        }
        // The two levels drop a ripple differently, so while one is dropped their difference says little.
        let [mesh, chirp, source, harmonics] = errors;
        let of_ripples =
            if finer.fineness == self.fineness { 0.0 } else { RIPPLE_IN_LEVELS * (chirp + source) };
        for (cause, error) in
            [(Cause::Mesh, if is_rounding { 0.0 } else { mesh }), (Cause::Harmonics, harmonics)]
        {
            let fineness = finer
                .fineness
                .against(cause)
                .filter(|_| error > BLAMED_SHARE * allowed + of_ripples);
            finer.fineness = fineness.unwrap_or(finer.fineness);
        }
        (finer.fineness != self.fineness).then_some(finer)
    }

    fn family(&self) -> Option<Family> {
        let cone = &self.surveyed.cone;
        Some(Family {
            common: json!([cone.without_angles(), self.x]),
            refinement: json!(self.refines_itself),
            fresh: erased(Self { surveyed: Surveyed::new(cone.clone()), ..self.clone() }),
        })
    }

    fn cost(&self) -> f64 {
        /// The cost of one harmonic at both levels, to within a factor of two.
        const PER_HARMONIC: f64 = 0.05;
        let harmonics =
            self.expansions(self.fineness.level).iter().map(|term| 1 + term.harmonics).sum::<u32>();
        PER_HARMONIC * f64::from(harmonics * u32::from(1 + self.fineness.level.0))
    }
}
