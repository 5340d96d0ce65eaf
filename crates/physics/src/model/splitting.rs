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

    /// Returns P̃(z), the splitting function in which a heavy quark flips its spin, or the pair has parallel spins.
    fn spin_flip(self, z: f64) -> f64 {
        match self {
            Self::QToGq => C_F * z.powi(3),
            Self::GToGg => 0.0,
            Self::GToQq => 0.5,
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
    /// The mass of a heavy quark in the vacuum. Its square adds to that of `quark`, and it can flip the spin.
    #[serde(skip_serializing_if = "is_zero")]
    pub heavy: f64,
}

pub(crate) fn is_zero(mass: &f64) -> bool {
    *mass == 0.0
}

impl Masses {
    /// Returns the masses with m_g² = m_D²/2 and m_q² = πα_s C_F T², from m_D and T in units of μ.
    pub fn thermal(debye_mass: f64, temperature: f64, alpha_s: f64) -> Self {
        Self {
            gluon: debye_mass * 0.5_f64.sqrt(),
            quark: temperature * (PI * alpha_s * C_F).sqrt(),
            heavy: 0.0,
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

    /// Returns M² = (1 − z) m_b² + z m_c² − z(1 − z) m_a², and m² P̃/P, which is the weight of the spin flip.
    fn squared_masses(&self, z: f64) -> [f64; 2] {
        let (Masses { gluon, quark, heavy }, process, rest) = (self.masses, self.process, 1.0 - z);
        let [a, b, c] = process.of_partons(gluon, quark);
        // Written apart, the heavy quark's terms do not cancel for a soft gluon.
        let share = match process {
            Process::QToGq => z * z,
            Process::GToGg => 0.0,
            Process::GToQq => 1.0,
        };
        [
            rest * b * b + z * c * c - z * rest * a * a + share * heavy * heavy,
            heavy * heavy * process.spin_flip(z) / process.splitting_function(z),
        ]
    }

    /// Returns the vacuum's dI/(dz dln θ) per α_s, at this `opening` in units of θ̄_c.
    pub(crate) fn vacuum(&self, z: f64, opening: f64) -> f64 {
        let squared = (self.energy * z * (1.0 - z) * opening).powi(2);
        let [mass, flip] = self.squared_masses(z);
        self.process.splitting_function(z) / PI
            * (squared / (squared + mass))
            * ((squared + flip) / (squared + mass))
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
    /// m² P̃/P, the weight of a heavy quark's spin flip.
    #[serde(skip_serializing_if = "is_zero")]
    pub flip: f64,
}

impl ThreeBody {
    pub fn new(splitting: &Splitting, z: f64) -> Result<Self, Error> {
        let &Splitting { ref rate, method, ref medium, process, energy, masses } = splitting;
        check_method(rate, method)?;
        let rest = 1.0 - FRACTION.check(z)?;
        MASS.check_all(&[masses.gluon, masses.quark, masses.heavy])?;
        if masses.heavy > 0.0 && process == Process::GToGg {
            return Err(Error::Unsupported("g → gg has no quark, and so takes no quark's mass"));
        }
        let [squared, flip] = splitting.squared_masses(z);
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
            flip: round(flip, DIGITS),
        })
    }

    pub fn daughters(&self) -> Daughters {
        Daughters { process: self.process, z: self.z, flips_spin: false }
    }

    /// Returns v₃ for the distance `size` between b and c.
    pub fn dipole(&self, size: f64) -> f64 {
        self.daughters().forming(|share| self.rate.dipole(share * size))
    }

    /// Returns the prefactor in dΓ/dz = α_s × prefactor × Re i ∫dr n v₃ χ Mr K₁(Mr).
    pub fn vertex(&self) -> f64 {
        2.0 * self.process.splitting_function(self.z) / (PI * self.x)
    }
}

/// The colours of a splitting, and which of its two amplitudes is solved.
#[derive(Clone, Copy, Serialize)]
pub struct Daughters {
    process: Process,
    z: f64,
    pub flips_spin: bool,
}

impl Daughters {
    /// Returns v₃, given `v` as a function of a distance over that between b and c. The distances from a to c and
    /// to b are z and 1 − z.
    pub fn forming(self, v: impl Fn(f64) -> f64) -> f64 {
        let [a, b, c] = self.process.of_partons(C_A, C_F);
        ((b + c - a) * v(1.0) + (a + c - b) * v(self.z) + (a + b - c) * v(1.0 - self.z))
            / (2.0 * C_A)
    }

    /// Returns v₂ likewise, with which the relative momentum of two independent daughters broadens.
    pub fn formed(self, v: impl Fn(f64) -> f64) -> f64 {
        let [_, b, c] = self.process.of_partons(C_A, C_F);
        (b * v(1.0 - self.z) + c * v(self.z)) / C_A
    }
}
