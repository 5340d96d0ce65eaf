//! Scattering rates, their azimuthal harmonics and their dipole cross-sections.

pub mod closed_form;

use serde::Serialize;

use super::potential::Potential;
use super::rate_table::RateTable;
use crate::error::{Error, Limit};
use closed_form::ClosedForm;

/// The relative step in z of the central difference, for a rate without a formula for its slope.
const SLOPE_STEP: f64 = 1e-3;

macro_rules! rates {
    ($($(#[$about:meta])* $variant:ident in $file:ident,)*) => {
        $(pub mod $file;)*

        /// A model of the parton–medium interaction.
        ///
        /// Momenta are in units of μ and distances in units of 1/μ. Every function is per unit of the
        /// Yukawa density, so those of [`Rate::Htl`] are the paper's at m_D² = e, divided by e.
        #[derive(Debug, Clone, PartialEq, Serialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Rate {
            $($(#[$about])* $variant,)*
            /// The harmonic oscillator, σ = `qhat` z²/2.
            Oscillator {
                /// The squared momentum gained per unit of opacity, so that q̂L/μ² = `qhat` × n₀L.
                qhat: f64,
            },
            /// Tabulated values of V or of σ.
            Table(RateTable),
        }

        /// The rates that have no parameters.
        pub static CLOSED_FORMS: &[(Rate, &ClosedForm)] = &[$((Rate::$variant, &$file::RATE)),*];

        impl Rate {
            fn definition(&self) -> Definition<'_> {
                match self {
                    $(Self::$variant => Definition::ClosedForm(&$file::RATE),)*
                    Self::Oscillator { qhat } => Definition::Oscillator(*qhat),
                    Self::Table(table) => Definition::Table(table),
                }
            }
        }
    };
}

rates! {
    /// V = 8π/(q² + 1)².
    Yukawa in yukawa,
    /// Hard thermal loops, matched to Yukawa: V = 8π/(q²(q² + e)).
    Htl in htl,
}

enum Definition<'a> {
    ClosedForm(&'a ClosedForm),
    Oscillator(f64),
    Table(&'a RateTable),
}

impl From<Potential> for Rate {
    fn from(potential: Potential) -> Self {
        let found = CLOSED_FORMS.iter().find(|(_, form)| form.potential == Some(potential));
        found.expect("each potential is that of a rate").0.clone()
    }
}

impl Rate {
    /// Returns V(q). It fails for a table and for the oscillator, which are known only by σ.
    pub fn potential(&self, q: f64) -> Result<f64, Error> {
        Ok(self.as_potential()?.at(q))
    }

    /// Returns Mₙ(k, q), the average of V(**k** − **q**) cos(nφ)/4π. For HTL it is infinite at k = q. It
    /// fails where [`Rate::potential`] does.
    pub fn harmonic(&self, n: u32, k: f64, q: f64) -> Result<f64, Error> {
        Ok(self.as_potential()?.harmonic(n, k, q))
    }

    pub(crate) fn as_potential(&self) -> Result<Potential, Error> {
        match self.definition() {
            Definition::ClosedForm(&ClosedForm { potential: Some(potential), .. }) => Ok(potential),
            _ => Err(Error::Unsupported(
                "this needs momentum space, which serves only the rates yukawa and htl",
            )),
        }
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        match self {
            Self::Oscillator { qhat } => Limit::TRANSPORT.check(*qhat).map(drop),
            _ => Ok(()),
        }
    }

    /// Returns what is added to the revision of every step that evaluates this rate. A change to the code for
    /// tables then leaves the cached results of other rates valid.
    #[doc(hidden)]
    pub fn revision(&self) -> u32 {
        if let Self::Table(table) = self { table.revision() } else { 0 }
    }

    /// Returns σ(z), the cross-section of a dipole of size z (the paper's `eq:dipole`).
    pub fn dipole_cross_section(&self, z: f64) -> f64 {
        2.0 * self.dipole(z.abs())
    }

    /// Returns v(z) = σ(z)/2.
    pub(crate) fn dipole(&self, z: f64) -> f64 {
        match self.definition() {
            Definition::ClosedForm(form) => (form.dipole)(z),
            Definition::Oscillator(qhat) => 0.25 * qhat * z * z,
            Definition::Table(table) => table.dipole(z),
        }
    }

    /// Returns v′(z)/z, which says how strongly a scattering responds to a ripple exp(izq).
    pub(crate) fn dipole_slope(&self, z: f64) -> f64 {
        if let Definition::ClosedForm(form) = self.definition() {
            return (form.slope)(z);
        }
        let [above, below] =
            [1.0 + SLOPE_STEP, 1.0 - SLOPE_STEP].map(|factor| self.dipole(factor * z));
        (above - below) / (2.0 * SLOPE_STEP * z * z)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slope_is_the_derivative_of_the_dipole() {
        for (rate, _) in CLOSED_FORMS {
            for z in [0.01, 0.6, 1.0, 4.0] {
                let slope = (rate.dipole(z * 1.0001) - rate.dipole(z * 0.9999)) / (2e-4 * z * z);
                assert!((slope / rate.dipole_slope(z) - 1.0).abs() < 1e-6);
            }
        }
    }
}
