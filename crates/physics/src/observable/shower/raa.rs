//! The nuclear modification factor of inclusive jets:
//!
//! ```text
//! R_AA = Σ_i σ_i^AA Q_i(p_T, R) / Σ_i σ_i^pp,      i = quark, gluon
//! ```

use serde::Serialize;
use table::row;

use super::binning::Binning;
use super::quenched::{QuenchedJets, Surroundings};
use super::settings::Shower;
use crate::error::Error;
use crate::numerics::estimate::Estimate;
use crate::plasma::ScaledPlasma;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::{Observable, Part};
use crate::refinement::step::Inputs;

/// The suppression of the jets at one p_T, or in one bin. The three have a common error and scale.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Suppression {
    /// The nuclear modification factor R_AA.
    pub raa: Estimate,
    /// The quenching factor of quark jets with their showers, which leaves out the nuclear parton densities.
    pub quark: Estimate,
    /// The same for gluon jets.
    pub gluon: Estimate,
}

row! {
    /// `above_jet` is the part of a gluon's −ln Q⁰ that comes from gluons harder than the jet. `roughness` is
    /// the error of f from the interpolation between antennas.
    pub struct RaaRow {
        places: [pT_GeV],
        values: [R_AA, Q_quark, Q_gluon],
        others: [error, scale, pT_low_GeV, pT_high_GeV, above_jet, roughness],
    }
}

#[derive(Serialize)]
pub struct Raa(pub QuenchedJets);

impl Observable for Raa {
    const NAME: &str = "raa";
    type Output = Vec<RaaRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        self.0.parts()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<RaaRow>, Error> {
        let (jets, mut rows) = (self.0.with(parts), Vec::new());
        let roughness = jets.roughness();
        for &bin in &self.0.momenta {
            let all = jets.yields(bin, None)?.remove(0);
            let (values, [low, high]) = ([all.ratio(), all.factors[0], all.factors[1]], bin.ends());
            let largest = |of: fn(Estimate) -> f64| values.map(of).into_iter().fold(0.0, f64::max);
            rows.push(RaaRow {
                pT_GeV: bin.centre(),
                R_AA: values[0].value,
                Q_quark: values[1].value,
                Q_gluon: values[2].value,
                error: largest(|own| own.error),
                scale: largest(|own| own.scale),
                pT_low_GeV: low,
                pT_high_GeV: high,
                above_jet: jets.above_jet(bin.low),
                roughness,
            });
        }
        Ok(rows)
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let is_missed = rows.iter().any(|row| row.error > tolerance * row.scale);
        self.0.refined(rows.first()?.roughness, is_missed).map(Self)
    }

    fn cost(&self) -> f64 {
        self.0.cost()
    }
}

/// Computes the nuclear modification factor of inclusive jets, for each of the `momenta` in GeV. `alpha_s` is
/// the coupling to the medium.
///
/// `tolerance` refers to Q (1 + |ln Q|). [`Convergence`](crate::Convergence) says whether it was met.
///
/// The pp spectrum is the same on all paths, so the mean of R_AA over paths is the ratio of the mean spectra.
///
/// ```
/// use qcd_antenna_physics::plasma::{Glauber, Interaction, Nucleus, Paths};
/// use qcd_antenna_physics::{Binning, JetSpectra, Rate, Shower, raa};
///
/// let collision = Glauber::new(Nucleus::LEAD, [0.0, 10.0], Glauber::CROSS_SECTION_AT_5020)?;
/// let mut shower = Shower::new(JetSpectra::lhc_5020(), 0.4);
/// shower.energies = [Some(0.5), Some(100.0)];
/// let (alpha_s, bin) = (0.27, Binning::Edges(&[158.0, 200.0]));
/// let mean = Paths::in_class(&collision, 16)?.average(&Interaction::new(Rate::Htl, alpha_s), |plasma| {
///     Ok(raa(plasma, &shower, bin, alpha_s, 0.01)?[0].raa)
/// })?;
/// println!("R_AA = {} ± {} ± {}", mean.value, mean.error, mean.sampling_error);
/// # assert!((0.4..0.7).contains(&mean.value));
/// # Ok::<(), qcd_antenna_physics::Error>(())
/// ```
pub fn raa(
    plasma: &ScaledPlasma,
    shower: &Shower,
    momenta: Binning<'_>,
    alpha_s: f64,
    tolerance: f64,
) -> Result<Vec<Suppression>, Error> {
    let jets =
        QuenchedJets::new(Surroundings::new(plasma, shower, alpha_s)?, shower, momenta, tolerance)?;
    let suppression = |row: RaaRow| {
        let [raa, quark, gluon] = [row.R_AA, row.Q_quark, row.Q_gluon]
            .map(|value| Estimate::new(value, row.error).with_scale(row.scale));
        Suppression { raa, quark, gluon }
    };
    Ok(evaluate(Raa(jets), tolerance)?.0.into_iter().map(suppression).collect())
}
