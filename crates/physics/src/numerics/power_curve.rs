//! Interpolation of a positive function between arbitrarily spaced rows. The curve never leaves the range of
//! the two neighbouring rows.
//!
//! Its logarithm is interpolated against that of the abscissa, so a power law is exact.

use std::cell::LazyCell;
use std::f64::consts::LN_2;

use super::interpolant::{Interpolant, Sample, fit, stencil};

/// If the rows start near zero, about this many are interpolated against the abscissa and not its logarithm.
const LINEAR_ROWS: f64 = 8.0;
/// The first row counts as near zero if the step to the second row, in the logarithm, exceeds both the first
/// constant and the second constant times the next step.
const NEAR_ZERO: [f64; 2] = [1.0, 2.0];
/// The number of rows from which the power law at zero is found.
const POWER_ROWS: usize = 6;
/// A piece *swings* if, sampled at `PROBES` steps, it goes back by more than the fraction `SWING` of its
/// rise.
const PROBES: u32 = 8;
const SWING: f64 = 0.1;
/// The replacement for a swinging piece has end slopes of at most this multiple of its chord's slope.
const STEEPEST: f64 = 10.0;
/// The exponent at an end comes from a parabola fitted across this range of the logarithm. The range is long
/// enough to average out a row's error, and short enough to follow a change of power.
const STRETCH: f64 = LN_2;
/// A step between rows is a *gap* if, in the logarithm, it exceeds both the first constant and the second
/// constant times a neighbouring step.
const GAP: [f64; 2] = [0.5, 2.0];
/// The step from a first row near zero is also a gap, if the exponent then changes by more than this.
const GAP_TURN: f64 = 0.2;
/// The largest spacing, in the logarithm, of the rows that fill a gap, so that a curve follows them.
const FILLING_STEP: f64 = 1.0;
/// The rows that fill a gap deviate from linear interpolation by this multiple of the curve's deviation. The
/// rows beside a wide gap may show only half of its curvature, and a factor of 2 failed on 2 of 2500 random
/// tables.
const FILLING_BEND: f64 = 3.0;

pub struct PowerCurve {
    /// The function's logarithm minus that of the `power` law, against [`variable`].
    smooth: Interpolant,
    linear_below: f64,
    power: f64,
    /// The abscissa and the logarithm at each knot.
    knots: Vec<[f64; 2]>,
    /// For each piece that would swing, its slopes at both ends, divided by the slope of its chord.
    restrained: Vec<Option<[f64; 2]>>,
}

fn variable(at: f64, linear_below: f64) -> f64 {
    (at + at.hypot(linear_below)).ln()
}

fn log_step(rows: &[Sample], left: usize) -> f64 {
    (rows[left + 1].at / rows[left].at).ln()
}

/// Returns the abscissa below which [`variable`] is linear. It is zero unless the rows start near zero.
fn linear_below(rows: &[Sample]) -> f64 {
    let first = usize::from(rows[0].at == 0.0);
    let is_near_zero = rows.len() > first + 2
        && log_step(rows, first) > NEAR_ZERO[0].max(NEAR_ZERO[1] * log_step(rows, first + 1));
    match first + usize::from(is_near_zero) {
        0 => 0.0,
        clear => LINEAR_ROWS * rows[clear].at,
    }
}

/// Returns the power of the abscissa that must be divided out for the later rows to extrapolate to the first.
///
/// More rows improve an extrapolation only up to a point, so the most stable estimate is taken. A slope
/// changes steadily, so the power and the second step's slope must lie on opposite sides of the first step's
/// slope.
fn power_at_zero(rows: &[Sample], linear_below: f64) -> f64 {
    let near = |value: fn(&Sample) -> f64| {
        let sample =
            |row: &Sample| Sample { at: variable(row.at, linear_below), value: value(row), ..*row };
        stencil(&Vec::from_iter(rows.iter().map(sample)), 0, POWER_ROWS + 1)
    };
    let (values, logarithms) = (near(|row| row.value), near(|row| row.at.ln()));
    let with_rows = |count: usize| {
        let miss = |near: &[Sample]| near[0].value - fit(&near[1..=count], count, near[0].at).0[0];
        miss(&values) / miss(&logarithms)
    };
    let powers: Vec<f64> = (1..values.len()).map(with_rows).collect();
    let change = |pair: &&[f64]| (pair[1] - pair[0]).abs();
    let settled = powers.windows(2).min_by(|a, b| change(a).total_cmp(&change(b)));
    let slope = |left: usize| {
        (values[left + 1].value - values[left].value)
            / (logarithms[left + 1].value - logarithms[left].value)
    };
    settled.map_or(slope(0), |pair| {
        let [chord, beyond] = [slope(0), 2.0 * slope(0) - slope(1)];
        pair[1].max(chord.min(beyond)).min(chord.max(beyond))
    })
}

impl PowerCurve {
    /// There must be two `rows` or more, in ascending order, and none below zero.
    pub fn new(rows: &[Sample]) -> Self {
        let linear_below = linear_below(rows);
        let power = if linear_below > 0.0 && rows[0].at > 0.0 {
            power_at_zero(rows, linear_below)
        } else {
            0.0
        };
        let law = |at: f64| if power == 0.0 { 0.0 } else { power * at.ln() };
        let mut rows = rows.to_vec();
        rows.dedup_by_key(|row| variable(row.at, linear_below));
        let sample = |row: &Sample| Sample {
            at: variable(row.at, linear_below),
            value: row.value - law(row.at),
            ..*row
        };
        let smooth = Interpolant::new(&Vec::from_iter(rows.iter().map(sample)));
        let knots = smooth.knots.iter().map(|knot| (rows[knot.sample].at, knot.taylor[0]));
        let knots = knots.map(|(at, rest)| [at, rest + law(at)]).collect();
        let mut curve = Self { smooth, linear_below, power, knots, restrained: Vec::new() };
        curve.restrained = (1..curve.knots.len()).map(|right| curve.restraint(right - 1)).collect();
        curve
    }

    fn unrestrained(&self, left: usize, at: f64) -> f64 {
        self.smooth.piece(left, variable(at, self.linear_below))
            + if self.power == 0.0 { 0.0 } else { self.power * at.ln() }
    }

    /// Returns the variable within the piece at `left`, and its inverse. It is the logarithm unless the piece
    /// starts at zero.
    fn local(&self, left: usize) -> [fn(f64) -> f64; 2] {
        if self.knots[left][0] == 0.0 { [|at| at; 2] } else { [f64::ln, f64::exp] }
    }

    /// Returns the mean exponent of the piece at `left`.
    fn chord(&self, left: usize) -> Option<f64> {
        let (&[start, low], &[end, high]) = (self.knots.get(left)?, self.knots.get(left + 1)?);
        Some((high - low) / (end / start).ln())
    }

    /// Returns limited end slopes for a piece that swings, or that bends more than the neighbouring chords
    /// suggest.
    fn restraint(&self, left: usize) -> Option<[f64; 2]> {
        let ([start, low], [end, high]) = (self.knots[left], self.knots[left + 1]);
        let [to, from] = self.local(left);
        let risen = |t: f64| {
            let at = from(to(start) + t * (to(end) - to(start)));
            (self.unrestrained(left, at) - low) / (high - low)
        };
        let beside = [left.wrapping_sub(1), left + 1]
            .map(|other| Some(self.chord(other)? / self.chord(left)?));
        let turn =
            beside.into_iter().flatten().map(|ratio| (ratio - 1.0).abs()).fold(0.0, f64::max);
        let probes = (0..=PROBES).map(|i| f64::from(i) / f64::from(PROBES));
        let probes: Vec<[f64; 2]> = probes.map(|t| [t, risen(t)]).collect();
        let falls: f64 = probes.windows(2).map(|pair| (pair[0][1] - pair[1][1]).max(0.0)).sum();
        let bulges = probes.iter().any(|[t, risen]| (risen - t).abs() > 0.5 * turn);
        let inset = 1e-3;
        let slopes = [risen(inset) / inset, (1.0 - risen(1.0 - inset)) / inset];
        let bounded = |slope: f64| slope.max((1.0 - turn).max(0.0)).min(STEEPEST.min(1.0 + turn));
        (falls > SWING || bulges).then(|| slopes.map(bounded))
    }

    /// Returns the abscissae of the first row and of the last.
    pub fn ends(&self) -> [f64; 2] {
        [self.knots[0][0], self.knots[self.knots.len() - 1][0]]
    }

    /// Returns the function's logarithm at an abscissa between [`Self::ends`].
    pub fn logarithm(&self, at: f64) -> f64 {
        let left = self.smooth.locate(variable(at, self.linear_below));
        let ([start, low], [end, high]) = (self.knots[left], self.knots[left + 1]);
        let Some([first, last]) = self.restrained[left] else {
            return self.unrestrained(left, at).max(low.min(high)).min(low.max(high));
        };
        // Gregory and Delbourgo's rational quadratic, which is monotonic for any such slopes.
        let [to, _] = self.local(left);
        let t = ((to(at) - to(start)) / (to(end) - to(start))).clamp(0.0, 1.0);
        let between = t * (1.0 - t);
        low + (high - low) * (t * t + first * between) / (1.0 + (first + last - 2.0) * between)
    }

    /// Returns the exponent at `end`, fitted on the side toward `other`. It is 0 if `end` is zero.
    pub fn exponent(&self, end: f64, other: f64) -> f64 {
        if end == 0.0 {
            return 0.0;
        }
        let stretch = (other / end).ln().clamp(-STRETCH, STRETCH);
        let probe = |i: u32| {
            let at = stretch * f64::from(i) / f64::from(PROBES);
            Sample { at, value: self.logarithm(end * at.exp()), noise: 1.0 }
        };
        fit(&Vec::from_iter((0..=PROBES).map(probe)), 2, 0.0).0[1]
    }
}

/// Returns a coarser set of rows. Its curve differs from that of `rows` by about its own interpolation error.
///
/// Every second row is kept, and the last. That hardly widens a gap, so a gap is filled with rows that bend
/// more than the curve does.
pub fn thinned(rows: &[Sample]) -> Vec<Sample> {
    let linear_below = linear_below(rows);
    let step = |left: usize| {
        variable(rows[left + 1].at, linear_below) - variable(rows[left].at, linear_below)
    };
    let exponent = |left: usize| (rows[left + 1].value - rows[left].value) / log_step(rows, left);
    let starts_with_gap =
        linear_below > 0.0 && rows[0].at > 0.0 && (exponent(0) - exponent(1)).abs() > GAP_TURN;
    let is_gap = |left: usize| {
        let beside = [left.wrapping_sub(1), left + 1].into_iter();
        let beside = beside.filter(|&left| left < rows.len() - 1).map(step);
        log_step(rows, left) > GAP[0] && step(left) > GAP[1] * beside.fold(f64::INFINITY, f64::min)
    };
    let (curve, mut kept) = (LazyCell::new(|| PowerCurve::new(rows)), Vec::new());
    for (left, pair) in rows.windows(2).enumerate() {
        kept.extend((left % 2 == 0).then_some(pair[0]));
        if is_gap(left) || (left == 0 && starts_with_gap) {
            kept.extend(filling(&curve, pair[0], pair[1]));
        }
    }
    kept.extend(rows.last());
    kept
}

/// Returns rows that fill the gap between `first` and `last`, with values within the range of those two.
fn filling(curve: &PowerCurve, first: Sample, last: Sample) -> impl Iterator<Item = Sample> {
    let (ratio, is_from_zero) = (last.at / first.at, first.at == 0.0);
    let steps = if is_from_zero { 2.0 } else { (ratio.ln() / FILLING_STEP).ceil().max(2.0) };
    (1..steps as u32).map(move |step| {
        let share = f64::from(step) / steps;
        let at = if is_from_zero { share * last.at } else { first.at * ratio.powf(share) };
        let linear = first.value + share * (last.value - first.value);
        let bent = linear + FILLING_BEND * (curve.logarithm(at) - linear);
        let value = bent.max(first.value.min(last.value)).min(first.value.max(last.value));
        Sample { at, value, ..first }
    })
}
