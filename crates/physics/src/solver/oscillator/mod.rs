//! R and J within a disc of momenta, for massless partons in the oscillator. Its propagator is a Gaussian for any
//! history, so only integrals over the times of emission remain, and no mesh is needed.
//!
//! An integration by parts takes the paper's `eq:A-term`, `eq:B-term` and `eq:C-term` to
//!
//! ```text
//! J = J_vac (S(1) cos Δ − 1) + (D + D̄)/2
//! D = Re [2 ∫dt P∗(k·Φ) − 2ix k·Φ(1)/k²]
//! Φ = ∫ds S exp(iλ − Eb²) g (gk + m) exp(−Ak² − igbkₓ),     m = −2iEb − d
//! ```
//!
//! Φ is the gluon's amplitude at the time t, and s its time of emission. The [trajectories] give A, g and E between
//! the two times. R is D for d = 0, where the integral over s is elementary. All results are x dI/dx over α_s.

mod trajectories;

use std::cell::Cell;
use std::f64::consts::PI;

use num_complex::Complex64 as c64;

use self::trajectories::{States, Trajectories};
use crate::model::medium::Medium;
use crate::model::problem::Antenna;
use crate::model::rate::Rate;
use crate::numerics::adaptive::{Pace, integrate};
use crate::numerics::estimate::Estimate;
use crate::numerics::gaussian::{Disc, Gaussian};
use crate::numerics::level::Level;
use crate::numerics::panels::edges_by_density;
use crate::numerics::simd::vectorised;
use crate::numerics::stages::{Complex, Real, STAGES, each_stage};

/// At the lowest level, an analytic profile has this many panels to its own time scale. Each level adds one.
const PANELS_PER_TIME_SCALE: f64 = 1.0;

/// The propagation from the time of emission to a later time. It turns exp(−ibkₓ) into
/// g exp(−Eb² − Ak² − igbkₓ).
struct Propagator {
    a: Complex,
    g: Complex,
    e: Complex,
}

impl Propagator {
    #[inline(always)]
    fn between(start: &States, end: &States) -> Self {
        let ([c0, p0], [c1, p1]) = (start.forward, start.backward);
        let g = (end.forward[0] * p1 - end.backward[0] * p0).inverse();
        Self {
            a: (end.forward[1] * p1 - end.backward[1] * p0) * g,
            e: (end.backward[0] * c0 - end.forward[0] * c1) * g * 0.25,
            g,
        }
    }
}

/// Returns h = 1/(1 + 4QA), by which the broadening from `states` on multiplies a Gaussian and its width A.
#[inline(always)]
fn narrowing(states: &States, width: Complex) -> Complex {
    (Complex::constant(c64::ONE) + width.scaled(&states.left) * 4.0).inverse()
}

#[inline(always)]
fn imaginary(size: f64) -> Complex {
    Complex::constant(c64::new(0.0, size))
}

/// One gluon energy in the oscillator.
pub struct Oscillator {
    x: f64,
    trajectories: Trajectories,
    /// The times at which the medium is not smooth.
    breaks: Vec<f64>,
    /// The states where the medium ends.
    last: States,
    /// Q at the start, which is a quarter of the squared momentum that a gluon gains.
    pub broadening: f64,
    /// The number of Gaussians that have been integrated over a disc.
    pub evaluations: Cell<usize>,
}

impl Oscillator {
    /// A history keeps all that a wave of this `frequency` can see of it.
    pub fn new(rate: &Rate, medium: &Medium, x: f64, level: Level, frequency: f64) -> Self {
        let (profile, density) = (medium.profile(), PANELS_PER_TIME_SCALE + f64::from(level.0));
        let time_scale =
            profile.time_scale() / if medium.has_thermal_screening() { 3.0 } else { 1.0 };
        let mut edges =
            edges_by_density(&(0.0..profile.end()), |s| (density / (time_scale + s)).max(1.0));
        edges.extend(medium.breaks(level, frequency).into_iter().filter(|&s| s < profile.end()));
        let trajectories = Trajectories::new(rate, medium, x, edges);
        let [first, last] = [0.0, profile.end()].map(|s| trajectories.at(&[s; STAGES]));
        let (breaks, evaluations) = (medium.breaks(level, 0.0), Cell::new(0));
        Self { x, trajectories, breaks, last, broadening: first.left[0], evaluations }
    }

    /// Integrates from `start` to the medium's end.
    fn over_time(
        &self,
        start: f64,
        pace: Pace,
        allowed: f64,
        integrand: impl FnMut(&Real) -> Real,
    ) -> Estimate {
        // An integrand falls as the cube of a solution.
        let pace = Pace { onset: pace.onset + 3.0 * self.trajectories.frequency, ..pace };
        integrate(start..self.trajectories.end(), &self.breaks, pace, allowed, integrand)
    }

    /// Returns the pace at which a gluon that ends in `disc` turns and is broadened.
    fn gluon_pace(&self, Disc { centre, radius }: Disc) -> Pace {
        Pace {
            frequency: (radius + centre).powi(2) / self.x,
            onset: 4.0 * self.broadening / self.x,
        }
    }

    /// Returns R over the whole plane. In a brick that is (2/π) ln|cos ΩL|.
    pub fn total(&self) -> f64 {
        let c = self.last.forward[0];
        2.0 / PI * c.re[0].hypot(c.im[0]).ln()
    }

    /// Returns R within `disc`, whose centre is counted from the leg.
    pub fn within(&self, disc: Disc, allowed: f64) -> Estimate {
        let unit = (PI * self.x).powi(-2);
        let found = self.over_time(0.0, self.gluon_pace(disc), allowed / unit, |times| {
            let states = self.trajectories.at(times);
            let a = states.forward[1] * states.forward[0].inverse();
            let (h, zero) = (narrowing(&states, a), Complex::default());
            let [plain, broadened] = [a, h * a].map(|width| {
                self.moments(&Gaussian { logarithm: zero, width, slope: zero }, disc)[0]
            });
            let formed = (a * a * plain).scaled(&states.potential) * (8.0 * self.x * self.x);
            (imaginary(2.0 * self.x) * (h * broadened - plain) + formed).re
        });
        found.times(unit)
    }

    #[inline(always)]
    fn moments(&self, gaussian: &Gaussian, disc: Disc) -> [Complex; 3] {
        self.evaluations.set(self.evaluations.get() + STAGES);
        gaussian.moments(disc)
    }

    /// Returns ln S_med at the end of the medium.
    pub fn last_logarithm(&self, antenna: &Antenna) -> f64 {
        -antenna.size().powi(2) * self.last.moment[0]
    }

    /// Returns ln S_med + iλ.
    fn coherence(antenna: &Antenna, times: &Real, states: &States) -> Complex {
        Complex {
            re: each_stage(|k| -antenna.size().powi(2) * states.moment[k]),
            im: each_stage(|k| antenna.phase() * times[k]),
        }
    }

    /// Returns the pace in the time of emission, for gluons up to the momentum `top` from the first leg.
    fn source_pace(&self, antenna: &Antenna, top: f64) -> Pace {
        let frequency = antenna.turning(top) + top * top / self.x;
        Pace { frequency, onset: 4.0 * antenna.size() * self.broadening.sqrt() }
    }

    /// Returns J over the whole plane, where the integral over t is elementary.
    pub fn total_interference(&self, antenna: &Antenna, allowed: f64) -> Estimate {
        let unit = 2.0 / PI;
        let found = self.over_time(0.0, self.source_pace(antenna, 0.0), allowed / unit, |times| {
            let states = self.trajectories.at(times);
            let e = Propagator::between(&states, &self.last).e;
            let squares = times.map(|s| (antenna.size() * s).powi(2));
            let wave = (Self::coherence(antenna, times, &states) - e.scaled(&squares)).exp();
            let medium = (wave * e * imaginary(4.0 / self.x)).re;
            each_stage(|k| medium[k] + (wave.re[k] - (antenna.phase() * times[k]).cos()) / times[k])
        });
        let later = self.last_logarithm(antenna).exp_m1()
            * xsf::sici(antenna.phase() * self.trajectories.end()).1;
        Estimate::new(found.value - later, found.error).times(unit)
    }

    /// Returns D within `disc`, whose centre is counted from the first leg toward the second.
    pub fn interference_within(&self, antenna: &Antenna, disc: Disc, allowed: f64) -> Estimate {
        let (unit, end) = ((PI * self.x).powi(-2), self.trajectories.end());
        let (allowed, mut largest_error) = (allowed / unit, 0.0_f64);
        let pace = self.source_pace(antenna, disc.radius + disc.centre);
        let found = self.over_time(0.0, pace, allowed, |times| {
            let states = self.trajectories.at(times);
            let coherence = Self::coherence(antenna, times, &states);
            let mut values = self.after_medium(antenna, disc, times, &states);
            for lane in (0..STAGES).filter(|&lane| coherence.re[lane] > f64::EPSILON.ln()) {
                let source = Source {
                    size: antenna.size() * times[lane],
                    momentum: antenna.momentum(),
                    coherence: coherence.of_lane(lane),
                    states: states.of_lane(lane),
                };
                let in_medium = |later: &Real| self.in_medium(&source, disc, later);
                let inner =
                    self.over_time(times[lane], self.gluon_pace(disc), allowed / end, in_medium);
                values[lane] += inner.value;
                largest_error = largest_error.max(inner.error);
            }
            values
        });
        Estimate::new(found.value, found.error + end * largest_error).times(unit)
    }

    /// Returns Re 2P∗(k·Φ) within `disc` at `times`, for one time of emission.
    fn in_medium(&self, source: &Source, disc: Disc, times: &Real) -> Real {
        let (&Source { size: b, momentum: d, coherence, .. }, states) =
            (source, self.trajectories.at(times));
        vectorised(
            #[inline(always)]
            || {
                let Propagator { a, g, e } = Propagator::between(&source.states, &states);
                let (h, slope) = (narrowing(&states, a), g * imaginary(-b));
                // Broadening shifts the momentum in the prefactor by 2Q times the slope.
                let shift = slope.scaled(&states.left) * 2.0;
                let logarithm = coherence - e * (b * b) + h * slope * shift * 0.5;
                let [plain, along, square] =
                    self.moments(&Gaussian { logarithm, width: h * a, slope: h * slope }, disc);
                let (m, shifted) =
                    (e * imaginary(-2.0 * b) - Complex::constant(d.into()), along + shift * plain);
                let square =
                    plain.scaled(&states.left) * 4.0 + h * (square + shift * (along + shifted));
                (g * h * h * (g * square + m * shifted) * 2.0).re
            },
        )
    }

    /// Returns −Re 2ix k·Φ(1)/k² within `disc`, for these `times` of emission.
    fn after_medium(&self, antenna: &Antenna, disc: Disc, times: &Real, states: &States) -> Real {
        let Propagator { a, g, e } = Propagator::between(states, &self.last);
        let sizes = Complex::real(*times) * antenna.size();
        let logarithm = Self::coherence(antenna, times, states) - e * sizes * sizes;
        let gaussian = Gaussian { logarithm, width: a, slope: g * sizes * imaginary(-1.0) };
        let [plain, ..] = self.moments(&gaussian, disc);
        let weight = e * 4.0 - Complex::real(*times).inverse() * imaginary(self.x);
        ((g * g * plain + weight * gaussian.with_pole(disc, plain)) * imaginary(-2.0 * self.x)).re
    }
}

/// The antenna and the medium at one time of emission. `coherence` is ln S_med + iλ.
struct Source {
    size: f64,
    momentum: f64,
    coherence: Complex,
    states: States,
}
