//! The groomed radius r_g of Soft Drop with β = 0, which is the angle of a jet's widest splitting with
//! min(z, 1 − z) > z_cut. With a(θ) such splittings per ln θ, and H(θ) their part of ∂Q/∂ln θ,
//!
//! ```text
//! dN/dln r_g = Q(p_T, R) (a + H/Q) exp[−∫dln θ (a + H/Q)]
//! ```
//!
//! where the integral runs from r_g to R. In pp, Q = 1 and H = 0.

use serde::Serialize;
use table::row;

use super::binning::{Bin, Binning};
use super::quenched::{QuenchedJets, RADIUS, Surroundings};
use super::settings::Shower;
use super::yields::Grooming;
use crate::error::{Error, Limit};
use crate::numerics::estimate::Estimate;
use crate::plasma::ScaledPlasma;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::{Observable, Part};
use crate::refinement::step::Inputs;

/// At the lower end, the share of jets with a smaller radius is still far above underflow.
pub const GROOMED_RADIUS: Limit = Limit::new("rg_rad", 1e-30..=*RADIUS.range.end());
pub const Z_CUT: Limit = Limit::new("z_cut", 0.001..=0.49);

/// The jets with one groomed radius r_g, or with one in a bin.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Groomed {
    /// The nuclear modification factor of these jets.
    pub raa: Estimate,
    /// Their share of all jets in pp, per ln r_g.
    pub pp_per_ln_rg: Estimate,
    /// The nuclear modification factor of all jets of their p_T. `raa` over this is the ratio of the two
    /// distributions of r_g. Over paths, take that ratio of the means.
    pub inclusive: Estimate,
}

row! {
    /// `error` covers `R_AA`. `above_jet` and `roughness` are those of [`RaaRow`](super::raa::RaaRow).
    pub struct GroomedRow {
        places: [rg_rad, pT_GeV],
        values: [R_AA, pp_per_ln_rg, R_AA_inclusive, shape_ratio],
        others: [error, scale, pp_per_ln_rg_error, R_AA_inclusive_error, shape_ratio_error, inclusive_scale,
            rg_low_rad, rg_high_rad, pT_low_GeV, pT_high_GeV, above_jet, roughness],
    }
}

#[derive(Serialize)]
pub struct GroomedRadius {
    #[serde(flatten)]
    jets: QuenchedJets,
    #[serde(rename = "rg_rad")]
    radii: Vec<Bin>,
    z_cut: f64,
}

impl GroomedRadius {
    pub fn new(jets: QuenchedJets, radii: Binning<'_>, z_cut: f64) -> Result<Self, Error> {
        let radii = radii.bins(&GROOMED_RADIUS)?;
        if radii.iter().any(|bin| bin.high > jets.radius) {
            return Err(Error::Unsupported(
                "a groomed radius cannot be larger than the jet's radius",
            ));
        }
        Ok(Self { jets, radii, z_cut: Z_CUT.check(z_cut)? })
    }
}

impl Observable for GroomedRadius {
    const NAME: &str = "groomed_radius";
    type Output = Vec<GroomedRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        self.jets.parts()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<GroomedRow>, Error> {
        let (jets, mut rows) = (self.jets.with(parts), Vec::new());
        let roughness = jets.roughness();
        for &momenta in &self.jets.momenta {
            let yields =
                jets.yields(momenta, Some(Grooming { z_cut: self.z_cut, radii: &self.radii }))?;
            let (inclusive, above_jet) = (yields[0].ratio(), jets.above_jet(momenta.low));
            for (radii, own) in self.radii.iter().zip(&yields[1..]) {
                let (ratio, [inner, outer], [low, high]) =
                    (own.ratio(), radii.ends(), momenta.ends());
                let shape = ratio.value / inclusive.value;
                rows.push(GroomedRow {
                    rg_rad: radii.centre(),
                    pT_GeV: momenta.centre(),
                    R_AA: ratio.value,
                    pp_per_ln_rg: own.pp.value,
                    R_AA_inclusive: inclusive.value,
                    shape_ratio: shape,
                    error: ratio.error,
                    scale: ratio.scale,
                    pp_per_ln_rg_error: own.pp.error,
                    R_AA_inclusive_error: inclusive.error,
                    shape_ratio_error: (ratio.error + shape.abs() * inclusive.error)
                        / inclusive.value,
                    inclusive_scale: inclusive.scale,
                    rg_low_rad: inner,
                    rg_high_rad: outer,
                    pT_low_GeV: low,
                    pT_high_GeV: high,
                    above_jet,
                    roughness,
                });
            }
        }
        Ok(rows)
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let is_missed = rows.iter().any(|row| row.error > tolerance * row.scale);
        let jets = self.jets.refined(rows.first()?.roughness, is_missed)?;
        Some(Self { jets, radii: self.radii.clone(), z_cut: self.z_cut })
    }

    fn cost(&self) -> f64 {
        self.jets.cost()
    }
}

/// Computes the groomed radius of Soft Drop with β = 0 and the cut `z_cut`. The result has each of the `radii`
/// in radians for the first of the `momenta` in GeV, then each for the second, and so on.
///
/// The other arguments are those of [`raa`](crate::raa).
pub fn groomed_radius(
    plasma: &ScaledPlasma,
    shower: &Shower,
    momenta: Binning<'_>,
    radii: Binning<'_>,
    z_cut: f64,
    alpha_s: f64,
    tolerance: f64,
) -> Result<Vec<Groomed>, Error> {
    let jets =
        QuenchedJets::new(Surroundings::new(plasma, shower, alpha_s)?, shower, momenta, tolerance)?;
    let groomed = |row: GroomedRow| Groomed {
        raa: Estimate::new(row.R_AA, row.error).with_scale(row.scale),
        pp_per_ln_rg: Estimate::new(row.pp_per_ln_rg, row.pp_per_ln_rg_error),
        inclusive: Estimate::new(row.R_AA_inclusive, row.R_AA_inclusive_error)
            .with_scale(row.inclusive_scale),
    };
    Ok(evaluate(GroomedRadius::new(jets, radii, z_cut)?, tolerance)?
        .0
        .into_iter()
        .map(groomed)
        .collect())
}
