//! A parton a splits into b, with the fraction z of its energy, and c.

use std::f64::consts::PI;

use serde::Serialize;
use table::digits::round;

use super::colour::{C_A, C_F};
use super::medium::Medium;
use super::problem::{Method, check_method};
use super::rate::Rate;
use crate::error::{Error, Limit};

pub const FRACTION: Limit = Limit::new("z", 1e-9..=1.0 - 1e-9);
const ENERGY: Limit = Limit::new("E·z(1 − z)/ω̄_c", 1e-7..=1e7);
const MASS: Limit = Limit::new("a mass over μ", 0.0..=1e3);
/// Energies and masses enter cache keys, so they are rounded to the digits on which all ways of specifying
/// them agree.
const DIGITS: usize = 13;

/// What splits into what. The first daughter is the one with the fraction z.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Process {
    /// A quark radiates a gluon.
    QToGq,
    /// A gluon splits into two. Each splitting counts at z and at 1 − z.
    GToGg,
    /// A gluon splits into a quark and an antiquark of one flavour.
    GToQq,
}

impl Process {
    /// Returns the splitting function P(z), with its colour factor.
    pub fn splitting_function(self, z: f64) -> f64 {
        let rest = 1.0 - z;
        match self {
            Self::QToGq => C_F * (1.0 + rest * rest) / z,
            Self::GToGg => 2.0 * C_A * (1.0 - z * rest).powi(2) / (z * rest),
            Self::GToQq => 0.5 * (z * z + rest * rest),
        }
    }

    /// Returns the value `gluon` or `quark` for each of a, b and c, according to its species.
    fn of_partons(self, gluon: f64, quark: f64) -> [f64; 3] {
        match self {
            Self::QToGq => [quark, gluon, quark],
            Self::GToGg => [gluon; 3],
            Self::GToQq => [gluon, quark, quark],
        }
    }
}

/// The masses of fast partons in the plasma, in units of μ. They are constant in time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Masses {
    /// The gluon's mass.
    pub gluon: f64,
    /// The quark's mass.
    pub quark: f64,
}

impl Masses {
    /// Returns the masses with m_g² = m_D²/2 and m_q² = πα_s C_F T², from m_D and T in units of μ.
    pub fn thermal(debye_mass: f64, temperature: f64, alpha_s: f64) -> Self {
        Self {
            gluon: debye_mass * 0.5_f64.sqrt(),
            quark: temperature * (PI * alpha_s * C_F).sqrt(),
        }
    }
}

/// A parton that splits in a medium.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Splitting {
    /// The parton–medium interaction.
    pub rate: Rate,
    /// How many scatterings are kept. With no antenna, the two kinds of first order are the same.
    pub method: Method,
    /// The medium.
    pub medium: Medium,
    /// What splits into what.
    pub process: Process,
    /// The parent's energy, in units of ω̄_c.
    pub energy: f64,
    /// The partons' masses. The default is zero.
    pub masses: Masses,
}

impl Splitting {
    /// Creates a splitting of massless partons.
    pub fn new(rate: Rate, method: Method, medium: Medium, process: Process, energy: f64) -> Self {
        Self { rate, method, medium, process, energy, masses: Masses::default() }
    }
}

/// The three partons at one fraction z. They evolve as one soft gluon would, but with the energy `x`, the
/// `mass` and the cross-section [`Self::dipole`].
#[derive(Clone, Serialize)]
pub struct ThreeBody {
    pub rate: Rate,
    pub resummed: bool,
    pub medium: Medium,
    process: Process,
    z: f64,
    /// E z(1 − z)/ω̄_c
    pub x: f64,
    /// M² = (1 − z) m_b² + z m_c² − z(1 − z) m_a²
    #[serde(rename = "M")]
    pub mass: f64,
}

impl ThreeBody {
    pub fn new(splitting: &Splitting, z: f64) -> Result<Self, Error> {
        let &Splitting { ref rate, method, ref medium, process, energy, masses } = splitting;
        check_method(rate, method)?;
        let rest = 1.0 - FRACTION.check(z)?;
        let [a, b, c] = process.of_partons(MASS.check(masses.gluon)?, MASS.check(masses.quark)?);
        let squared = rest * b * b + z * c * c - z * rest * a * a;
        if squared < 0.0 {
            return Err(Error::Unsupported(
                "with these `masses` the gluon is heavy enough to decay in vacuum; lower the screening mass",
            ));
        }
        Ok(Self {
            rate: rate.clone(),
            resummed: method.resums(),
            medium: medium.clone(),
            process,
            z,
            x: ENERGY.check(round(energy * z * rest, DIGITS))?,
            mass: round(squared.sqrt(), DIGITS),
        })
    }

    /// Returns v₃ for the distance `size` between b and c. The distances from a to c and to b are z and 1 − z
    /// times `size`.
    pub fn dipole(&self, size: f64) -> f64 {
        let [a, b, c] = self.process.of_partons(C_A, C_F);
        let v = |share: f64| self.rate.dipole(share * size);
        ((b + c - a) * v(1.0) + (a + c - b) * v(self.z) + (a + b - c) * v(1.0 - self.z))
            / (2.0 * C_A)
    }

    /// Returns the prefactor in dΓ/dz = α_s × prefactor × Re i ∫dr n v₃ χ Mr K₁(Mr).
    pub fn vertex(&self) -> f64 {
        2.0 * self.process.splitting_function(self.z) / (PI * self.x)
    }
}
