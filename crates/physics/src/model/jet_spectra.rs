//! The spectra of quark and gluon jets before any quenching.

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::Serialize;
use table::digits::{round, short};

use super::rows::{Rows, digest};
use crate::error::{Error, Limit};
use crate::numerics::interpolant::{Interpolant, Knot, Sample, fit, stencil};

pub const MOMENTUM: Limit = Limit::new("pT_GeV", 1.0..=1e4);
const INDEX: Limit = Limit::new("index", 0.0..=50.0);
const QUARK_FRACTION: Limit = Limit::new("quark_fraction", 0.0..=1.0);

/// σ = a (p₀/p_T)ⁿ with n = Σ c_k lnᵏ(p_T/p₀), as a, p₀ in GeV, and the c_k. The rows are the quarks and the
/// gluons of pp, and then those with lead's parton densities. The fit is from the code of Caucal, Soto-Ontoso
/// and Takacs, arXiv:2111.14768, in the repository albaontoso/DyG-HI-analytics.
const LHC_5020: [(f64, f64, [f64; 4]); 4] = [
    (
        0.008332946739830507,
        20.828393199777093,
        [4.7335957582977946, 0.07710153418923364, -0.05059119544424069, 0.030686480100498965],
    ),
    (
        0.007238048478317841,
        26.40241480367206,
        [5.137396353863606, 0.1652735112639996, -0.08016012722958223, 0.04538279533856495],
    ),
    (
        0.0009540659548422345,
        32.82803487818042,
        [4.681529743242485, 0.09808186013520422, -0.002055950046580344, 0.03245148331457684],
    ),
    (
        0.0005184234772818768,
        44.42440252697745,
        [5.229161329428604, 0.15483157310048482, -0.006811936662039507, 0.05351278619070584],
    ),
];
/// The fit's source states no range. Beyond this one it nears the kinematic limit, or its nuclear ratio runs off.
const LHC_RANGE: RangeInclusive<f64> = 20.0..=2000.0;
/// A power law is 1 at this p_T in GeV, so that no power overflows.
const POWER_LAW_UNIT: f64 = 100.0;

/// A table is interpolated by polynomials of this degree in ln p_T. Higher degrees magnify its noise in the
/// slope.
const DEGREE: usize = 4;
/// Where rows are closer than the first number in ln p_T, only some become knots. The polynomial of a knot is
/// fitted to the rows in a window whose half width is the second number, which averages their rounding.
const SMOOTHING: [f64; 2] = [0.04, 0.16];
const SLOPE_STEP: f64 = 1e-5;

/// The spectra dσ/dp_T of quark and gluon jets, in proton–proton collisions and in nuclear collisions without
/// a plasma. The two differ by the nuclear parton densities.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct JetSpectra(Form);

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Form {
    Lhc5020,
    PowerLaw { index: f64, quark_fraction: f64 },
    Table(Tabulated),
}

#[derive(Debug, Clone, Serialize)]
struct Tabulated {
    digest: String,
    #[serde(skip)]
    range: RangeInclusive<f64>,
    /// ln σ against ln p_T, in the order of [`LHC_5020`].
    #[serde(skip)]
    curves: Arc<[Interpolant]>,
    #[serde(skip)]
    roughness: f64,
}

impl PartialEq for Tabulated {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

/// The spectra of quark and gluon jets at one p_T.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SpectraAt {
    /// dσ/dp_T in proton–proton collisions.
    pub pp: [f64; 2],
    /// dσ/dp_T for each pair of nucleons in a nuclear collision, before quenching.
    pub nuclear: [f64; 2],
    /// The local slope n = −dln σ/dln p_T of `nuclear`.
    pub index: [f64; 2],
}

fn interpolant(samples: &[Sample]) -> Interpolant {
    let (mut knots, last) = (Vec::<Knot>::new(), samples.len() - 1);
    for (sample, &Sample { at, .. }) in samples.iter().enumerate() {
        let is_apart = |knot: &Knot| (at - knot.at).min(samples[last].at - at) >= SMOOTHING[0];
        if sample == last || knots.last().is_none_or(is_apart) {
            let middle = at.min(samples[last].at - SMOOTHING[1]).max(samples[0].at + SMOOTHING[1]);
            let [from, to] = [middle - SMOOTHING[1], middle + SMOOTHING[1]]
                .map(|end| samples.partition_point(|other| other.at < end));
            let (taylor, _) = match to - from > 2 * DEGREE {
                true => fit(&samples[from..to], DEGREE, at),
                false => fit(&stencil(samples, sample, DEGREE + 1), DEGREE, at),
            };
            knots.push(Knot { sample, at, taylor });
        }
    }
    Interpolant { knots }
}

/// Returns ln σ and its slope −dln σ/dln p_T.
fn with_slope(curve: &Interpolant, logarithm: f64) -> [f64; 2] {
    let at = |offset: f64| curve.piece(curve.locate(logarithm), logarithm + offset);
    [at(0.0), (at(-SLOPE_STEP) - at(SLOPE_STEP)) / (2.0 * SLOPE_STEP)]
}

/// Returns the curve of one column, and the largest relative change of its slope without every second row.
fn curve(pairs: &[[f64; 2]]) -> Result<(Interpolant, f64), Error> {
    let rows = Rows::new(pairs, "spectrum", 2)?;
    if let Some(row) = rows.pairs.iter().position(|pair| pair[0].min(pair[1]) <= 0.0) {
        return Err(rows.fault(row, "pT and each spectrum must be above zero"));
    }
    if let Some(row) = rows.pairs.windows(2).position(|pair| pair[1][1] >= pair[0][1]) {
        let [from, to] = [row, row + 1].map(|row| short(round(rows.pairs[row][0], 6)));
        let cause =
            format!("a spectrum does not fall from {from} to {to} GeV; smooth it, or cut it there");
        return Err(rows.fault(row + 1, cause));
    }
    let sample = |&[at, value]: &[f64; 2]| Sample { at: at.ln(), value: value.ln(), noise: 1.0 };
    let samples = Vec::from_iter(rows.pairs.iter().map(sample));
    let last = samples.len() - 1;
    let thinned =
        Vec::from_iter(samples[..last].iter().step_by(2).chain([&samples[last]]).copied());
    let (whole, thinned, mut roughness) = (interpolant(&samples), interpolant(&thinned), 0.0_f64);
    for (row, pair) in samples.windows(2).enumerate() {
        for at in
            (0..=4).map(|step| pair[0].at + 0.25 * f64::from(step) * (pair[1].at - pair[0].at))
        {
            let [slope, other] = [&whole, &thinned].map(|curve| with_slope(curve, at)[1]);
            if slope.is_nan() || slope <= 0.0 {
                let cause = "a spectrum is so rough that a smooth curve through it does not fall here; smooth it";
                return Err(rows.fault(row, cause));
            }
            roughness = roughness.max((other / slope - 1.0).abs());
        }
    }
    Ok((whole, roughness))
}

impl JetSpectra {
    /// Returns a fit for pp and Pb+Pb at 5.02 TeV, from the code of Caucal, Soto-Ontoso and Takacs
    /// (arXiv:2111.14768). It is in mb/GeV.
    pub fn lhc_5020() -> Self {
        Self(Form::Lhc5020)
    }

    /// Creates spectra that fall as p_T to the power −`index`, with the share `quark_fraction` of quark jets
    /// and no nuclear parton densities.
    pub fn power_law(index: f64, quark_fraction: f64) -> Result<Self, Error> {
        if index <= 0.0 {
            return Err(Error::Unsupported(
                "this spectrum does not fall: it goes as pT to the power −`index`, so `index` must be above 0",
            ));
        }
        let (index, quark_fraction) = (INDEX.check(index)?, QUARK_FRACTION.check(quark_fraction)?);
        Ok(Self(Form::PowerLaw { index, quark_fraction }))
    }

    /// Creates spectra from rows of p_T in GeV and dσ/dp_T in any one unit: for quark and for gluon jets in pp,
    /// and then for the two with nuclear parton densities. Without such densities, repeat those of pp.
    pub fn from_table(rows: &[[f64; 5]]) -> Result<Self, Error> {
        let of_column =
            |column: usize| curve(&Vec::from_iter(rows.iter().map(|row| [row[0], row[column]])));
        let (curves, roughness): (Vec<_>, Vec<_>) =
            (1..5).map(of_column).collect::<Result<_, _>>()?;
        let [first, last] = [rows[0][0], rows[rows.len() - 1][0]];
        Ok(Self(Form::Table(Tabulated {
            digest: digest(rows.iter().flatten()),
            range: first.min(last)..=first.max(last),
            curves: curves.into(),
            roughness: roughness.into_iter().fold(0.0, f64::max),
        })))
    }

    /// Returns the p_T in GeV for which the spectra are known.
    pub fn range(&self) -> RangeInclusive<f64> {
        match &self.0 {
            Form::Lhc5020 => LHC_RANGE,
            Form::PowerLaw { .. } => MOMENTUM.range,
            Form::Table(table) => table.range.clone(),
        }
    }

    /// Returns the spectra at the `momentum` p_T in GeV. It fails outside their [range](Self::range).
    pub fn at(&self, momentum: f64) -> Result<SpectraAt, Error> {
        Ok(self.within_range(Limit::new(MOMENTUM.name, self.range()).check(momentum)?))
    }

    pub(crate) fn within_range(&self, momentum: f64) -> SpectraAt {
        let column = |column: usize| match &self.0 {
            Form::Lhc5020 => {
                let (height, unit, terms) = LHC_5020[column];
                let logarithm = (momentum / unit).ln();
                let terms =
                    (0..).zip(terms).map(|(k, c)| (f64::from(k + 1), c * logarithm.powi(k)));
                let power: f64 = terms.clone().map(|(_, term)| term).sum();
                [height * (-power * logarithm).exp(), terms.map(|(order, term)| order * term).sum()]
            }
            &Form::PowerLaw { index, quark_fraction } => {
                let share = [quark_fraction, 1.0 - quark_fraction][column % 2];
                [share * (POWER_LAW_UNIT / momentum).powf(index), index]
            }
            Form::Table(table) => {
                let [logarithm, slope] = with_slope(&table.curves[column], momentum.ln());
                [logarithm.exp(), slope]
            }
        };
        let [quark, gluon, nuclear_quark, nuclear_gluon] = [0, 1, 2, 3].map(column);
        let [nuclear, index] = [0, 1].map(|part| [nuclear_quark[part], nuclear_gluon[part]]);
        SpectraAt { pp: [quark[0], gluon[0]], nuclear, index }
    }

    /// Returns a table's digest, and the largest relative change of a slope without every second row.
    #[doc(hidden)]
    pub fn table(&self) -> Option<(&str, f64)> {
        if let Form::Table(table) = &self.0 { Some((&table.digest, table.roughness)) } else { None }
    }
}
