//! f(θ), the share of a splitting's new colour charge that the medium sees, from computed antennas.
//!
//! An antenna radiates C₁R + C₂R − (C₁ + C₂ − C_p)J = C_p R + (C₁ + C₂ − C_p) f R, with f = 1 − J/R. Here R and
//! J are the exponents of their quenching factors, so f is exact at first order in the loss.

use std::ops::Range;

use serde::Serialize;
use table::digits::round;

use crate::error::Error;
use crate::model::colour::Emitter;
use crate::model::jet::Jet;
use crate::numerics::dense::dot;
use crate::numerics::gauss::{Gauss, to_unit};
use crate::observable::jet::emission::{Demand, Emission, NodeRow};
use crate::observable::jet::spectrum::Charge;

/// The openings enter cache keys, so they are rounded to the digits on which all machines agree.
const DIGITS: usize = 10;
const MOST_OPENINGS: usize = 17;
/// The interpolation error is the last Legendre mode of f, plus this share of the mode before. The modes fall
/// by about this factor, and the last may be small by accident.
const MODE_RATIO: f64 = 0.3;

/// The antennas at the Gauss nodes of a range of ln θ.
#[derive(Clone, Serialize)]
pub struct Antennas {
    openings: Range<f64>,
    /// They enter the key as parts.
    #[serde(skip)]
    pub emissions: Vec<Emission>,
}

/// f as a polynomial in ln θ.
pub struct Share {
    openings: Range<f64>,
    values: Vec<f64>,
    /// The antennas' own errors.
    errors: Vec<f64>,
    /// The error of the interpolation between them.
    pub roughness: f64,
}

/// What the antennas of a jet have in common with its one parton.
#[derive(Clone)]
pub struct Radiator {
    pub jet: Jet,
    pub theta_c: f64,
    pub ends: [Option<f64>; 2],
    pub demand: Demand,
    pub tolerance: f64,
}

impl Radiator {
    pub fn emission(&self, opening: Option<f64>) -> Result<Emission, Error> {
        let emitter = opening.map_or(Emitter::Gluon, |_| Emitter::Singlet);
        let opening = opening.map(|angle| round(angle / self.theta_c, DIGITS));
        let jet = Jet { emitter, opening, axis: 0.5, ..self.jet.clone() };
        Emission::new(&jet, self.ends, self.demand, self.tolerance)
    }
}

impl Antennas {
    /// Starts with six `openings` for a tolerance of 0.01, and two more for each further digit.
    pub fn new(radiator: &Radiator, openings: Range<f64>) -> Result<Self, Error> {
        let digits = round(-libm::log10(radiator.tolerance), DIGITS).max(1.5);
        let openings = round(openings.start, DIGITS)..round(openings.end, DIGITS);
        Self::with(radiator, openings, ((2.0 + 2.0 * digits).ceil() as usize).min(MOST_OPENINGS))
    }

    fn with(radiator: &Radiator, openings: Range<f64>, count: usize) -> Result<Self, Error> {
        let at = |(angle, _): (f64, f64)| radiator.emission(Some(libm::exp(angle)));
        let emissions = Gauss::with(count).on(&openings).map(at).collect::<Result<_, _>>()?;
        Ok(Self { openings, emissions })
    }

    /// Returns antennas at more openings, unless there are as many as are allowed.
    pub fn denser(&self, radiator: &Radiator) -> Option<Self> {
        let count = Some(self.emissions.len() + 2).filter(|&count| count <= MOST_OPENINGS)?;
        Self::with(radiator, self.openings.clone(), count).ok()
    }

    /// Returns f for the quenching factor at `nu`, given the `nodes` of each antenna.
    pub fn share(&self, nodes: &[Vec<NodeRow>], nu: f64) -> Share {
        let at_opening = |(emission, nodes): (&Emission, &Vec<NodeRow>)| {
            // With the axis in the middle these are C_F R and 2 C_F (R − J).
            let [leg, pair] = [Emitter::Quark, Emitter::Singlet].map(|emitter| {
                emission.integral(nodes, Charge { emitter, alpha_s: 1.0 }, |x| -(-nu * x).exp_m1())
            });
            let [share, error] = [pair.value, pair.error].map(|own| 0.5 * own / leg.value);
            if leg.value == 0.0 {
                (0.0, 0.0)
            } else {
                (share, error.abs() * (1.0 - share).abs().max(1.0))
            }
        };
        let (values, errors): (Vec<_>, _) =
            self.emissions.iter().zip(nodes).map(at_opening).unzip();
        let count = values.len();
        let mode =
            |back: usize| dot(Gauss::with(count).to_modes.column(count - back), &values).abs();
        Share {
            openings: self.openings.clone(),
            roughness: mode(1) + MODE_RATIO * mode(2),
            values,
            errors,
        }
    }
}

impl Share {
    /// Returns f and its error at the `angle` ln θ.
    pub fn at(&self, angle: f64) -> [f64; 2] {
        let (rule, start) = (Gauss::with(self.values.len()), self.openings.start);
        let place = to_unit(&self.openings, angle.max(start));
        let value = rule.interpolate(&self.values, place);
        let errors =
            rule.lagrange(place).zip(&self.errors).map(|(weight, error)| weight.abs() * error);
        let error = self.roughness + errors.sum::<f64>();
        // Below the range f vanishes about as θ², and all of it counts as error.
        let continued = value * (2.0 * (angle - start)).exp();
        if angle < start { [continued, error + continued.abs()] } else { [value, error] }
    }
}
