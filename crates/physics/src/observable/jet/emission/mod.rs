//! The terms outside a cone across a range of energies, and integrals over them.
//!
//! An [`Emission`] is refined for every integral that its users may take. So the solves do not depend on the
//! emitter, on α_s or on the jet's momentum.

mod errors;

use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use serde::Serialize;
use serde_json::json;
use table::{Row, row};

pub use self::errors::polynomial_error;
use self::errors::{Refinement, spread_checks};
use super::spectrum::Charge;
use super::terms::{ConeTerms, Surveyed, TermsRow, largest_change};
use crate::error::{Error, Limit};
use crate::model::jet::{Cone, Jet};
use crate::model::rate::Rate;
use crate::numerics::estimate::Estimate;
use crate::numerics::gauss::Gauss;
use crate::numerics::panels::split;
use crate::refinement::observable::{Family, Observable, Part, erased};
use crate::refinement::step::Inputs;
use crate::resolution::cone::{Cause, Fineness};
use crate::resolution::energies::{Interval, NODES, WIDEST};

pub const LOWEST: Limit = Limit::SUMMED_ENERGY.named("x_min");
pub const HIGHEST: Limit = Limit::SUMMED_ENERGY.named("x_max");
/// Where no limit is given, the initial and the largest |ln x| that the intervals reach.
const OPEN_END: [f64; 2] = [5.0, 20.0];
/// The largest initial width of an interval. Wider intervals mostly need halving, which wastes their solves.
const FIRST_WIDTH: f64 = 2.0;
/// The number of intervals over which a tail is integrated. The integrand falls at least as √x or 1/x.
const TAIL_INTERVALS: usize = 24;

row! {
    /// The terms at one node, with the ends of its interval in ln x and the error from
    /// [`Interval::aliasing`].
    pub struct NodeRow {
        places: [],
        values: [],
        others: [interval_start, interval_end, weight, aliasing_error],
        rest: terms: TermsRow,
    }
}

/// An integral of x dI/dx, with its error, the same integral of the largest term, and the part beyond 1 rad.
#[derive(Clone, Copy, Default)]
pub struct Integral {
    pub value: f64,
    pub error: f64,
    pub scale: f64,
    pub far: f64,
}

impl Integral {
    /// Adds a part that is not radiation, and so has no angle.
    pub fn plus(self, more: Option<Estimate>) -> Self {
        more.map_or(self, |Estimate { value, error, scale }| Self {
            value: self.value + value,
            error: self.error + error,
            scale: self.scale + scale,
            far: self.far,
        })
    }
}

/// The accuracy that is needed of an [`Emission`] beyond that of its moments. It only steers the refinement.
#[derive(Clone, Copy)]
pub struct Demand {
    /// Whether the spectrum itself is used, and not only its integrals.
    pub is_pointwise: bool,
    /// Without a lower limit on x, the smallest 1/ν for which ∫dI (1 − exp(−νx)) must meet the tolerance.
    pub softest: f64,
    /// Without an upper limit on x, the largest such 1/ν. If it is `None`, the energy must meet it too.
    pub hardest: Option<f64>,
    /// Up to this x the intervals must be narrow enough to follow the spectrum's ripples.
    pub ripples_up_to: f64,
    /// The share of the tolerance that its integrals may use.
    pub share: f64,
}

impl Demand {
    pub const USUAL: Self =
        Self { is_pointwise: false, softest: 1.0, hardest: None, ripples_up_to: 0.0, share: 1.0 };
}

#[derive(Clone, Serialize)]
pub struct Emission {
    #[serde(flatten)]
    surveyed: Arc<Surveyed>,
    x_min: Option<f64>,
    x_max: Option<f64>,
    intervals: Vec<Interval>,
    #[serde(skip)]
    demand: Demand,
}

/// Returns the two ends of a range, with `None` for an unbounded end.
pub fn ends(range: &impl RangeBounds<f64>) -> [Option<f64>; 2] {
    [range.start_bound(), range.end_bound()].map(|bound| match bound {
        Bound::Included(x) | Bound::Excluded(x) => Some(*x),
        Bound::Unbounded => None,
    })
}

impl Emission {
    pub fn new(
        jet: &Jet,
        [x_min, x_max]: [Option<f64>; 2],
        demand: Demand,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let end = x_max.map(|x| HIGHEST.check(x)).transpose()?;
        let below_end =
            Limit::new(LOWEST.name, *LOWEST.range.start()..=end.unwrap_or(*LOWEST.range.end()));
        let [start, end] =
            [x_min.map(|x| below_end.check(x)).transpose()?, end].map(|x| x.map(libm::log));
        let start =
            start.unwrap_or(end.map_or(-OPEN_END[0], |end| (end - WIDEST).min(-OPEN_END[0])));
        let end = end.unwrap_or((start + WIDEST).max(OPEN_END[0]));
        let (tolerance, cone) = (Limit::TOLERANCE.check(tolerance)?, Cone::new(jet)?);
        let whole = Interval {
            logarithms: start..end,
            fineness: Fineness::starting_integral(&cone, tolerance, demand.is_pointwise),
        };
        let intervals = whole.split(((end - start) / FIRST_WIDTH).ceil() as usize).collect();
        Ok(Self { surveyed: Surveyed::new(cone), x_min, x_max, intervals, demand })
    }

    pub fn cone(&self) -> &Cone {
        &self.surveyed.cone
    }

    /// Returns a copy that follows the spectrum's ripples up to `x`, unless this one already does.
    pub fn following_ripples(&self, x: f64) -> Option<Self> {
        // Nearby energies get the same power of two, and so share their solves.
        let demand = Demand { ripples_up_to: x.log2().ceil().exp2(), ..self.demand };
        (demand.ripples_up_to > self.demand.ripples_up_to).then(|| Self { demand, ..self.clone() })
    }

    pub fn reaches_above(&self, x: f64) -> bool {
        self.x_max.is_none_or(|highest| highest > x)
    }

    /// Returns ln(1/ν), rounded down, for the steepest quenching factor that is checked.
    fn softest_knee(&self) -> i32 {
        self.x_min.unwrap_or(self.demand.softest).ln().floor() as i32
    }

    /// Returns ln(1/ν), rounded up, for the flattest quenching factor, unless the energy is checked too.
    fn hardest_knee(&self) -> Option<i32> {
        let hardest = self.demand.hardest.filter(|_| self.x_max.is_none())?;
        Some(hardest.ln().clamp(0.0, OPEN_END[1] / 2.0).ceil() as i32)
    }

    /// Returns, for each end without a limit, the power of x that x dI/dx tends to, up to logarithms.
    fn powers(&self) -> [Option<f64>; 2] {
        let cone = self.cone();
        let is_oscillator = matches!(cone.rate, Rate::Oscillator { .. });
        let soft = match (cone.largest_angle, cone.legs) {
            // The phase space shrinks to zero. An antenna is excepted, as the vacuum's interference has no
            // scale.
            (Some(_), None) => 1.0,
            (None, _) if is_oscillator => -0.5,
            _ => 0.0,
        };
        // A gluon near a light leg needs one hard scattering. Otherwise it needs a momentum that grows with x.
        let hard = if cone.loses_a_light_leg() && !is_oscillator { -1.0 } else { -2.0 };
        [self.x_min.is_none().then_some(soft), self.x_max.is_none().then_some(hard)]
    }

    /// Fails if the number of gluons diverges.
    pub fn check_number(&self) -> Result<(), Error> {
        match self.powers()[0] {
            Some(..=0.0) => Err(Error::Unbounded {
                cause: "the number of soft gluons diverges",
                remedy: "a lower limit on their energy",
                needs: "`omega_min_GeV` or `x_min`",
            }),
            _ => Ok(()),
        }
    }

    /// Fails if the energy of the gluons diverges.
    pub fn check_energy(&self) -> Result<(), Error> {
        match self.powers()[1] {
            Some(-1.0..) => Err(Error::Unbounded {
                cause: "the energy of the hard gluons along a parton diverges",
                remedy: "an upper limit on their energy, or a cone around every parton",
                needs: "`omega_max_GeV`, `x_max` or a cone around every parton",
            }),
            _ => Ok(()),
        }
    }

    /// Returns the asymptotic form of the terms as a function of ln x, beyond the lower (0) or upper (1)
    /// `end`, if that end has no limit. Its error is the largest extrapolation from any node of the outermost
    /// interval.
    pub fn tail(&self, nodes: &[NodeRow], end: usize) -> Option<impl Fn(f64) -> TermsRow + use<>> {
        let power = self.powers()[end]?;
        let interval = [&nodes[..NODES], &nodes[nodes.len() - NODES..]][end];
        let last = interval[end * (NODES - 1)].terms;
        let at_last = |node: &NodeRow| node.terms.scale * (last.x / node.terms.x).powf(power);
        let largest = interval.iter().map(at_last).fold(0.0, f64::max);
        let error = largest
            * if self.cone().legs.is_some() { largest_change([1.0, 1.0, -1.0]) } else { 1.0 };
        Some(move |logarithm: f64| {
            let factor = (power * (logarithm - last.x.ln())).exp();
            TermsRow { x: logarithm.exp(), mesh_error: factor * error, ..last.times(factor) }
        })
    }

    /// Returns every node, including those of the tails, with its weight in ∫dx/x and either `Ok(interval)`
    /// or `Err(end)`.
    fn samples(&self, nodes: &[NodeRow]) -> Vec<(TermsRow, f64, Result<usize, usize>)> {
        let inner =
            nodes.iter().enumerate().map(|(i, node)| (node.terms, node.weight, Ok(i / NODES)));
        let mut samples = Vec::from_iter(inner);
        for (end, tail) in (0..2).filter_map(|end| Some((end, self.tail(nodes, end)?))) {
            let (first, last) = (nodes[0].interval_start, nodes[nodes.len() - 1].interval_end);
            let length = WIDEST * TAIL_INTERVALS as f64;
            let whole = if end == 0 { first - length..first } else { last..last + length };
            let rule =
                split(&whole, TAIL_INTERVALS).flat_map(|interval| Gauss::with(NODES).on(&interval));
            samples.extend(rule.map(|(logarithm, weight)| (tail(logarithm), weight, Err(end))));
        }
        samples
    }

    /// Returns ∫dx/x `factor` x dI/dx, given the `nodes` of the refined emission.
    pub fn integral(
        &self,
        nodes: &[NodeRow],
        charge: Charge,
        factor: impl Fn(f64) -> f64,
    ) -> Integral {
        let (errors, scale) = self.errors(nodes, &factor, false);
        let error = errors.iter().fold(0.0, |sum, (_, error)| sum + error);
        let mut integral = Integral {
            error: charge.largest() * error,
            scale: charge.largest() * scale,
            ..Integral::default()
        };
        for (row, weight, _) in self.samples(nodes) {
            let weight = charge.alpha_s * weight * factor(row.x);
            integral.value += weight * row.of(charge.emitter);
            integral.far += weight * row.far_of(charge.emitter);
        }
        integral
    }

    fn terms(&self) -> impl Iterator<Item = ConeTerms> {
        self.intervals.iter().flat_map(|interval| {
            interval.nodes().enumerate().map(|(node, (x, _))| ConeTerms {
                surveyed: self.surveyed.clone(),
                x,
                fineness: interval.fineness_at(node),
                refines_itself: false,
            })
        })
    }
}

impl Observable for Emission {
    const NAME: &str = "cone_emission";
    type Output = Vec<NodeRow>;

    fn revision(&self) -> u32 {
        3
    }

    fn parts(&self) -> Vec<Part> {
        self.terms().map(Part::of).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<NodeRow>, Error> {
        let nodes = self
            .intervals
            .iter()
            .flat_map(|interval| interval.nodes().map(move |node| (interval, node.1)));
        let mut rows = Vec::new();
        for (((interval, weight), terms), solved) in nodes.zip(self.terms()).zip(parts.tables()) {
            rows.push(NodeRow {
                interval_start: interval.logarithms.start,
                interval_end: interval.logarithms.end,
                weight,
                aliasing_error: interval.aliasing(&terms.kept_waves()),
                terms: TermsRow::read(solved).expect("these parts have such rows")[0],
            });
        }
        for (interval, rows) in self.intervals.iter().zip(rows.chunks_mut(NODES)) {
            spread_checks(interval, rows);
        }
        Ok(rows)
    }

    fn refined(&self, nodes: &Self::Output, tolerance: f64) -> Option<Self> {
        let refinements = Some(self.refinements(nodes, self.demand.share * tolerance))
            .filter(|all| !all.is_empty())?;
        let against = if self.demand.is_pointwise {
            Fineness::against
        } else {
            Fineness::against_in_integral
        };
        let mut intervals = Vec::new();
        for (index, interval) in self.intervals.iter().enumerate() {
            let causes = Cause::ALL
                .into_iter()
                .filter(|&cause| refinements.contains(&Refinement::Finer(index, cause)));
            let fineness = causes
                .fold(interval.fineness, |so_far, cause| against(so_far, cause).unwrap_or(so_far));
            let count = if refinements.contains(&Refinement::Halve(index)) { 2 } else { 1 };
            intervals.extend(Interval { fineness, ..interval.clone() }.split(count));
        }
        let (start, end) =
            (intervals[0].logarithms.start, intervals[intervals.len() - 1].logarithms.end);
        let fineness =
            Fineness::starting_integral(self.cone(), tolerance, self.demand.is_pointwise);
        if refinements.contains(&Refinement::Extend(0)) {
            intervals.insert(0, Interval { logarithms: start - WIDEST..start, fineness });
        }
        if refinements.contains(&Refinement::Extend(1)) {
            intervals.push(Interval { logarithms: end..end + WIDEST, fineness });
        }
        Some(Self { intervals, ..self.clone() })
    }

    fn family(&self) -> Option<Family> {
        Some(Family {
            // Ripples and a smaller share come only in a later round, and so make a family of their own.
            common: json!([
                self.cone().without_angles(),
                self.x_min,
                self.x_max,
                self.demand.ripples_up_to,
                self.demand.share,
                [
                    self.terms().any(|terms| terms.is_gaussian()),
                    self.terms().all(|terms| terms.is_gaussian())
                ]
            ]),
            refinement: json!([self.demand.is_pointwise, self.softest_knee(), self.hardest_knee()]),
            fresh: erased(Self { surveyed: Surveyed::new(self.cone().clone()), ..self.clone() }),
        })
    }

    fn cost(&self) -> f64 {
        self.terms().map(|terms| terms.cost()).sum()
    }
}

/// Implements `parts` and `cost` for an [`Observable`] that is computed from the nodes of its field
/// `emission`.
macro_rules! of_emission {
    () => {
        fn parts(&self) -> Vec<$crate::refinement::observable::Part> {
            vec![$crate::refinement::observable::Part::of(self.emission.clone())]
        }

        fn cost(&self) -> f64 {
            self.emission.cost()
        }
    };
}
pub(crate) use of_emission;
