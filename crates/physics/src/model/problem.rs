//! What is to be computed: the antenna, the medium and the method.

use serde::Serialize;

use super::masses::EmitterMasses;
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
    /// Momentum space, for Yukawa and HTL with a fixed screening mass and no other masses. It is faster for the azimuthal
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
    /// The gluon's effective masses M₁ and M₂ on the two legs, in units of μ.
    #[serde(rename = "M", skip_serializing_if = "are_zero")]
    pub(crate) masses: [f64; 2],
}

fn are_zero(masses: &[f64; 2]) -> bool {
    *masses == [0.0; 2]
}

impl Antenna {
    /// Creates an antenna from the opening R_c = δn/θ̄_c and the energy x = ω/ω̄_c. It fails outside the
    /// served range.
    pub fn new(rc: f64, x: f64) -> Result<Self, Error> {
        let (rc, x) = (Limit::OPENING.check(rc)?, Limit::ENERGY.check(x)?);
        let antenna = Self { rc, x, masses: [0.0; 2] };
        antenna.check_angle(1.0)?;
        Ok(antenna)
    }

    /// Returns this antenna with `masses`. The quark is its first leg. Only position space serves masses.
    pub fn with_masses(self, masses: EmitterMasses) -> Result<Self, Error> {
        Ok(Self { masses: masses.checked()?.effective(self.x), ..self })
    }

    pub(crate) fn is_massive(&self) -> bool {
        !are_zero(&self.masses)
    }

    /// Returns the antenna with its legs exchanged.
    pub(crate) fn mirrored(self) -> Self {
        Self { masses: [self.masses[1], self.masses[0]], ..self }
    }

    /// Returns this antenna, and then its mirror image if that differs.
    pub(crate) fn distinct_legs(self) -> impl Iterator<Item = Self> {
        [self].into_iter().chain(Some(self.mirrored()).filter(|other| *other != self))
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

    /// Returns the frequency of the source's exp(iλ), which is (d² + M₂² − M₁²)/x.
    pub(crate) fn carrier(&self) -> f64 {
        let [own, other] = self.masses;
        self.phase() + (other - own) * (other + own) / self.x
    }

    /// Returns the momentum along the antenna at which a gluon has the same phase from both legs. It is d/2 if
    /// their masses are equal.
    pub(crate) fn midpoint(&self) -> f64 {
        let [own, other] = self.masses;
        0.5 * (self.momentum() + (other - own) * (other + own) / self.momentum())
    }

    /// Returns the factor by which the masses speed up the interference. The pole of a leg turns with the
    /// carrier and decays as exp(−M₁b), so its complex frequency is ((d + iM₁)² + M₂²)/x. This is the modulus of
    /// that over λ(1), and is the same for both legs.
    pub(crate) fn speedup(&self) -> f64 {
        let [own, other] = self.masses.map(|mass| mass / self.momentum());
        ((1.0 + (own + other).powi(2)) * (1.0 + (own - other).powi(2))).sqrt()
    }

    /// Returns the frequency that the time integrals of the interference must resolve.
    pub(crate) fn fastest_phase(&self) -> f64 {
        self.phase() * self.speedup()
    }

    /// Returns the wavenumber that a mesh must resolve within the antenna.
    pub(crate) fn wavenumber(&self) -> f64 {
        self.momentum() * self.speedup()
    }

    /// Returns the highest frequency of the source for gluons up to this `momentum`.
    pub(crate) fn turning(&self, momentum: f64) -> f64 {
        self.fastest_phase() + self.size() * momentum
    }

    /// Returns the antenna whose final size and phase equal those of this antenna at `time`.
    pub(crate) fn until(&self, time: f64) -> Self {
        Self { rc: self.rc * time, x: self.x / time, ..*self }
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
        let for_masses = self.antenna.is_massive().then_some(Solver::Position);
        self.solver.or(for_masses).unwrap_or_else(|| usual_solver(&self.rate, &self.medium))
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
