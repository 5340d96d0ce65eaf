//! The numbers of jets in a bin, with and without the plasma, refined until they meet the tolerance.

use std::array::from_fn;

use super::binning::Bin;
use super::quenched::{Radiating, of_jets};
use crate::error::Error;
use crate::model::jet_spectra::JetSpectra;
use crate::numerics::estimate::Estimate;
use crate::numerics::gauss::{Gauss, to_unit};
use crate::numerics::panels::split;
use crate::solver::shower::evolution::Showers;
use crate::solver::shower::mesh::Mesh;
use crate::solver::shower::vacuum::{passing_number, passing_rate};

/// The share of the tolerance for the mesh in pp. In the plasma the mesh has at least as much, and otherwise what
/// that and the radiation leave.
const MESH_SHARE: f64 = 0.1;
/// Two meshes may agree by accident, so the error is at least this share of the change before.
const EARLIER_SHARE: f64 = 0.2;
/// The spectrum is integrated over a bin with this many nodes, on pieces of at most this width in ln p_T.
const SPECTRUM_RULE: (usize, f64) = (8, 0.1);
const ROUNDING: f64 = 1e-12;

/// Soft Drop's cut, and the groomed radii that are wanted.
#[derive(Clone, Copy)]
pub struct Grooming<'a> {
    pub z_cut: f64,
    pub radii: &'a [Bin],
}

/// Jets of one selection, as a share of all jets of their p_T in pp, or as that per ln r_g.
pub struct Yield {
    pub pp: Estimate,
    /// The selected quark and gluon jets in the plasma, each over all its kind without a plasma.
    pub factors: [Estimate; 2],
    /// All quark and all gluon jets in the nuclear collision without a plasma.
    unquenched: [f64; 2],
}

impl Yield {
    /// Returns the nuclear modification factor.
    pub fn ratio(&self) -> Estimate {
        let [quark, gluon] = [0, 1].map(|jet| self.factors[jet].times(self.unquenched[jet]));
        let value = quark.value + gluon.value;
        let error = quark.error + gluon.error + value.abs() * self.pp.error / self.pp.value;
        Estimate { value, error, scale: quark.scale + gluon.scale }.times(self.pp.value.recip())
    }
}

/// A [`Yield`] on one mesh.
#[derive(Clone, Copy, Default)]
struct Sums {
    pp: f64,
    factors: Showers,
}

/// The momenta at which the showers of a bin are solved, and their weights for quark and gluon jets.
struct Rule {
    momenta: Vec<f64>,
    /// The weights add up to 1 over both kinds of jet.
    pp: Vec<[f64; 2]>,
    /// The weights add up to 1 for each kind of jet.
    nuclear: Vec<[f64; 2]>,
    unquenched: [f64; 2],
}

impl Rule {
    /// A shower changes slowly with p_T, and the spectrum quickly. So the shower is interpolated between a few
    /// nodes, and each weight is the integral of the spectrum times a Lagrange polynomial.
    fn new(spectra: &JetSpectra, bin: Bin, mesh: Mesh) -> Self {
        let span = bin.low.ln()..bin.high.ln();
        let (momenta, places) = match bin.is_point() {
            true => (vec![bin.low], vec![(bin.low, vec![1.0])]),
            false => {
                let width = span.end - span.start;
                let rule = Gauss::with(mesh.bin_nodes(width));
                let pieces = split(&span, (width / SPECTRUM_RULE.1).ceil() as usize);
                let place = |(at, weight): (f64, f64)| {
                    let shares =
                        rule.lagrange(to_unit(&span, at)).map(|share| weight * at.exp() * share);
                    (at.exp(), shares.collect())
                };
                let places =
                    pieces.flat_map(|piece| Gauss::with(SPECTRUM_RULE.0).on(&piece)).map(place);
                (rule.on(&span).map(|(at, _)| at.exp()).collect(), places.collect())
            }
        };
        // The last two are the shapes of the nuclear spectra, which a kind of jet has even if there is none of it.
        let mut sums = vec![[[0.0; 2]; 3]; momenta.len()];
        for (momentum, shares) in &places {
            let at = spectra.within_range(*momentum);
            let shapes =
                at.nuclear.map(|own| if own > 0.0 { own } else { at.nuclear[0] + at.nuclear[1] });
            for (sum, share) in sums.iter_mut().zip(shares) {
                *sum = from_fn(|i| {
                    from_fn(|jet| sum[i][jet] + share * [at.pp, at.nuclear, shapes][i][jet])
                });
            }
        }
        let [pp, nuclear, shapes]: [[f64; 2]; 3] =
            from_fn(|i| from_fn(|jet| sums.iter().map(|sum| sum[i][jet]).sum()));
        Self {
            momenta,
            pp: sums.iter().map(|sum| sum[0].map(|own| own / (pp[0] + pp[1]))).collect(),
            nuclear: sums.iter().map(|sum| from_fn(|jet| sum[2][jet] / shapes[jet])).collect(),
            unquenched: nuclear.map(|own| own / (pp[0] + pp[1])),
        }
    }
}

impl Radiating<'_> {
    /// Returns the share of quark and gluon jets that is selected in pp, and the same in the plasma times Q.
    /// The first selection is all jets, and the others are the groomed radii.
    fn selected(
        &self,
        momentum: f64,
        grooming: Option<Grooming<'_>>,
        mesh: Mesh,
    ) -> Vec<([f64; 2], Showers)> {
        let radii = grooming.map_or(&[][..], |own| own.radii);
        let ends =
            |bin: &Bin| [bin.low, bin.high].into_iter().take(if bin.is_point() { 1 } else { 2 });
        let mut angles = Vec::from_iter(radii.iter().flat_map(ends));
        angles.dedup();
        let logarithms = Vec::from_iter(angles.iter().map(|angle| angle.ln()));
        let (factors, passing) =
            self.shower(momentum, grooming.map(|own| own.z_cut), &logarithms, mesh);
        let (factors, mut first) = (of_jets(factors), 0);
        let mut all = vec![([1.0; 2], factors)];
        let Some(Grooming { z_cut, .. }) = grooming else { return all };
        // The jets with a groomed radius below an angle are those in which no wider splitting passes the cut.
        let below = |angle: usize| -> ([f64; 2], Showers) {
            let pp = passing_number(z_cut, momentum, [angles[angle], self.jets.radius])
                .map(|own| (-own).exp());
            let number = of_jets(passing[angle].number);
            (pp, from_fn(|shower| pp[shower % 2] * factors[shower] * (-number[shower]).exp()))
        };
        for bin in radii {
            first += angles[first..].iter().position(|&angle| angle == bin.low).unwrap_or(0);
            let (pp, nuclear) = below(first);
            all.push(if bin.is_point() {
                let (rate, added) =
                    (passing_rate(z_cut, momentum, bin.low), of_jets(passing[first].rate));
                (
                    from_fn(|jet| pp[jet] * rate[jet]),
                    from_fn(|s| nuclear[s] * (rate[s % 2] + added[s])),
                )
            } else {
                let (outer, width) = (below(first + 1), (bin.high / bin.low).ln());
                (
                    from_fn(|jet| (outer.0[jet] - pp[jet]) / width),
                    from_fn(|s| (outer.1[s] - nuclear[s]) / width),
                )
            });
        }
        all
    }

    fn sums(&self, rule: &Rule, grooming: Option<Grooming<'_>>, mesh: Mesh) -> Vec<Sums> {
        let mut sums = vec![Sums::default(); 1 + grooming.map_or(0, |own| own.radii.len())];
        for (node, &momentum) in rule.momenta.iter().enumerate() {
            for (sum, (pp, factors)) in sums.iter_mut().zip(self.selected(momentum, grooming, mesh))
            {
                sum.pp += rule.pp[node][0] * pp[0] + rule.pp[node][1] * pp[1];
                sum.factors = from_fn(|s| sum.factors[s] + rule.nuclear[node][s % 2] * factors[s]);
            }
        }
        sums
    }

    /// Returns the yield of all jets in the `bin` of p_T, and then that of each groomed radius. Each comes from
    /// the first mesh that suffices for it, and so does not depend on the others.
    pub fn yields(&self, bin: Bin, grooming: Option<Grooming<'_>>) -> Result<Vec<Yield>, Error> {
        let (mut meshes, mut found) = (Vec::new(), Vec::<Option<Yield>>::new());
        for mesh in (0..=Mesh::FINEST.0).map(Mesh) {
            let rule = Rule::new(&self.jets.spectra, bin, mesh);
            meshes.push(self.sums(&rule, grooming, mesh));
            let [.., coarsest, coarse, fine] = &meshes[..] else { continue };
            found.resize_with(fine.len(), || None);
            for (row, found) in found.iter_mut().enumerate().filter(|(_, found)| found.is_none()) {
                let (own, is_met) = compared(
                    [coarsest[row], coarse[row], fine[row]],
                    rule.unquenched,
                    self.jets.tolerance,
                );
                *found = (is_met || mesh == Mesh::FINEST).then_some(own);
            }
            if found.iter().all(Option::is_some) {
                break;
            }
        }
        let is_finite = |own: &Yield| (own.ratio().value + own.ratio().error).is_finite();
        found.into_iter().map(|own| own.filter(is_finite).ok_or(Error::Diverged)).collect()
    }
}

/// Returns the yield on the last of three `meshes`, and whether the mesh's error meets the `tolerance`.
fn compared(meshes: [Sums; 3], unquenched: [f64; 2], tolerance: f64) -> (Yield, bool) {
    let on_mesh = |[coarsest, coarse, fine]: [f64; 3]| {
        let error = (fine - coarse).abs().max(EARLIER_SHARE * (coarse - coarsest).abs());
        Estimate::new(fine, error + ROUNDING * fine.abs())
    };
    let (pp, finest) = (on_mesh(meshes.map(|sums| sums.pp)), meshes[2]);
    let factors = [0, 1].map(|jet| {
        let factor = on_mesh(meshes.map(|sums| sums.factors[jet]));
        // The tolerance refers to ln Q, as it does for one parton.
        factor.with_scale(factor.scale * (1.0 + (factor.scale / pp.value).ln().abs()))
    });
    let totals = [0, 1].map(|jet| Estimate {
        error: factors[jet].error + (finest.factors[jet + 2] - finest.factors[jet]).abs(),
        ..factors[jet]
    });
    let is_within = |own: Estimate, share: f64| {
        own.error <= (share * tolerance).max(2.0 * ROUNDING) * own.scale
    };
    let is_met = is_within(pp, MESH_SHARE)
        && (0..2).all(|jet| {
            is_within(factors[jet], MESH_SHARE) || is_within(totals[jet], 1.0 - MESH_SHARE)
        });
    (Yield { pp, factors: totals, unquenched }, is_met)
}
