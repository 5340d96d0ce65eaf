//! What is to be computed: the antenna, the medium and the method.

use serde::Serialize;

use super::medium::Medium;
use super::potential::Potential;
use super::rate::Rate;
use crate::error::{Error, Limit};

/// How many scatterings are kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// All scatterings, resummed.
    Full,
    /// First order in opacity, but with the full S_med, as in the paper.
    Glv,
    /// First order in opacity throughout, so S_med = 1.
    GlvStrict,
}

impl Method {
    /// Returns whether the gluon scatters more than once.
    pub(crate) fn resums(self) -> bool {
        self == Self::Full
    }

    /// Returns whether S_med is kept.
    pub(crate) fn decoheres(self) -> bool {
        self != Self::GlvStrict
    }
}

/// The space in which the equations are solved. The two share no operator.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Solver {
    /// Momentum space, for Yukawa and HTL with a fixed screening mass. It is faster for the azimuthal
    /// average.
    Momentum,
    /// Position space, for every rate and medium.
    Position,
}

/// An antenna and the energy of the gluon that it emits.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Antenna {
    #[serde(rename = "Rc")]
    pub(crate) rc: f64,
    pub(crate) x: f64,
}

impl Antenna {
    /// Creates an antenna from the opening R_c = δn/θ̄_c and the energy x = ω/ω̄_c. It fails outside the
    /// served range.
    pub fn new(rc: f64, x: f64) -> Result<Self, Error> {
        let antenna = Self { rc: Limit::OPENING.check(rc)?, x: Limit::ENERGY.check(x)? };
        antenna.check_angle(1.0)?;
        Ok(antenna)
    }

    /// Returns the opening R_c.
    pub fn rc(&self) -> f64 {
        self.rc
    }

    /// Returns the gluon's energy x.
    pub fn x(&self) -> f64 {
        self.x
    }

    /// Returns d = ωδn/μ, the momentum of a gluon that is collinear with the antiquark.
    pub(crate) fn momentum(&self) -> f64 {
        self.x * self.rc
    }

    /// Returns b(1) = δn μL, the antenna's size when it leaves the medium.
    pub(crate) fn size(&self) -> f64 {
        2.0 * self.rc
    }

    /// Returns λ(1) = x R_c², the phase between the legs when they leave the medium.
    pub(crate) fn phase(&self) -> f64 {
        self.x * self.rc * self.rc
    }

    /// Returns the highest frequency of the source for gluons up to this `momentum`.
    pub(crate) fn turning(&self, momentum: f64) -> f64 {
        self.phase() + self.size() * momentum
    }

    /// Returns the antenna whose final size and phase equal those of this antenna at `time`.
    pub(crate) fn until(&self, time: f64) -> Self {
        Self { rc: self.rc * time, x: self.x / time }
    }

    pub(crate) fn check_angle(&self, angle: f64) -> Result<(), Error> {
        Limit::ANGLE.check(angle)?;
        // A product that is on the limit must not be refused for its last digit.
        let rounded = |product: f64| f64::from(product as f32);
        for (limit, product) in [
            (Limit::PHASE, self.phase() * angle.max(1.0)),
            (Limit::MOMENTUM, self.momentum() * angle),
        ] {
            limit.check(rounded(product)).or_else(|_| limit.check(product))?;
        }
        Ok(())
    }
}

/// Everything that fixes a spectrum, apart from α_s.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// The parton–medium interaction.
    pub rate: Rate,
    /// How many scatterings are kept.
    pub method: Method,
    /// The medium.
    pub medium: Medium,
    /// The antenna and the gluon's energy.
    pub antenna: Antenna,
    pub(crate) solver: Option<Solver>,
}

impl Problem {
    /// Creates a problem with the default solver.
    pub fn new(rate: Rate, method: Method, medium: Medium, antenna: Antenna) -> Self {
        Self { rate, method, medium, antenna, solver: None }
    }

    /// Forces the problem to be solved by `solver`.
    pub fn with_solver(self, solver: Solver) -> Self {
        Self { solver: Some(solver), ..self }
    }

    /// Returns this problem with the solver for results that resolve the azimuth.
    pub(crate) fn with_azimuth(&self) -> Self {
        self.clone().with_solver(self.azimuthal_solver())
    }

    /// Returns the solver of a pattern or a partition. Unless one was chosen, it is position space.
    pub fn azimuthal_solver(&self) -> Solver {
        self.solver.unwrap_or(AZIMUTHAL_SOLVER)
    }

    /// Returns the solver of a spectrum. Unless one was chosen, it is momentum space wherever that applies.
    pub fn solver(&self) -> Solver {
        self.solver.unwrap_or_else(|| usual_solver(&self.rate, &self.medium))
    }
}

/// The default solver for patterns. In position space one solve gives all azimuthal harmonics, and no
/// harmonic needs an operator of its own.
pub const AZIMUTHAL_SOLVER: Solver = Solver::Position;

pub fn usual_solver(rate: &Rate, medium: &Medium) -> Solver {
    if !medium.has_thermal_screening() && rate.as_potential().is_ok() {
        Solver::Momentum
    } else {
        Solver::Position
    }
}

/// Returns the rate's potential, or an error if momentum space does not support this rate in this medium.
pub fn momentum_space(rate: &Rate, medium: &Medium) -> Result<Potential, Error> {
    if medium.has_thermal_screening() {
        return Err(Error::Unsupported(
            "this needs momentum space, which serves only a fixed screening mass",
        ));
    }
    Limit::RESOLVED_OPACITY.check(medium.opacity())?;
    rate.as_potential()
}

/// Checks that the rate is valid, and has an expansion in opacity if `method` needs one.
pub fn check_method(rate: &Rate, method: Method) -> Result<(), Error> {
    if matches!(rate, Rate::Oscillator { .. }) && !method.resums() {
        return Err(Error::Unsupported(
            "the oscillator has no single scatterings, so its method must be full",
        ));
    }
    rate.check()
}

/// Checks the narrower range of media that is served for results which resolve the gluon's angle.
pub fn check_resolved(rate: &Rate, medium: &Medium) -> Result<(), Error> {
    if let Rate::Oscillator { qhat } = rate {
        Limit::RESOLVED_TRANSPORT.check(*qhat)?;
    }
    Limit::RESOLVED_OPACITY.check(medium.opacity()).map(drop)
}

/// The three terms of the spectrum. Each is solved on its own grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Term {
    Independent,
    C,
    Ab,
}

impl Term {
    pub const ALL: [Self; 3] = [Self::Independent, Self::C, Self::Ab];
}
