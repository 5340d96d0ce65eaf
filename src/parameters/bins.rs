//! The coordinates that can be given as points or as the bins of an experiment.

use std::sync::Arc;

use physics::Binning;
use physics::observable::shower::binning::Bin;
use physics::observable::shower::groomed::GROOMED_RADIUS;

use super::name::{About, Name, physical};
use super::point::SweepPoint;

/// The two ways to give one coordinate.
#[derive(Clone, Copy)]
pub struct Binned {
    /// The points. In a table of bins, this column has their centres.
    pub at: Name,
    pub edges: Name,
    /// The columns with the two ends of each bin.
    pub ends: [&'static str; 2],
}

pub const MOMENTA: Binned = Binned {
    at: Name(&About::own(
        6,
        physical("pT_GeV"),
        r"$p_\mathrm{T}$ [GeV]",
        "The jet's transverse momentum.",
    )),
    edges: Name(&About::along(
        6,
        physical("pT_bins_GeV"),
        r"$p_\mathrm{T}$ [GeV]",
        "The ascending edges of bins in the jet's transverse momentum, instead of pT_GeV.",
    )),
    ends: ["pT_low_GeV", "pT_high_GeV"],
};
pub const GROOMED_RADII: Binned = Binned {
    at: Name(&About::along(
        7,
        GROOMED_RADIUS,
        r"$r_\mathrm{g}$",
        "The groomed radius, which is the angle of the jet's widest splitting that passes `z_cut`.",
    )),
    edges: Name(&About::along(
        8,
        GROOMED_RADIUS.named("rg_bins_rad"),
        r"$r_\mathrm{g}$",
        "The ascending edges of bins in the groomed radius, instead of rg_rad.",
    )),
    ends: ["rg_low_rad", "rg_high_rad"],
};
pub const BINNED: [Binned; 2] = [MOMENTA, GROOMED_RADII];

impl Binned {
    /// Returns the parameter by which `point` gives this coordinate, and its values.
    pub fn of(self, point: &SweepPoint) -> Option<(Name, Binning<'_>)> {
        let edges = point.along.get(&self.edges).map(|edges| (self.edges, Binning::Edges(edges)));
        edges.or_else(|| Some((self.at, Binning::Points(point.along.get(&self.at)?))))
    }

    /// Returns the centres of the bins, if `point` has valid edges.
    pub fn centres(self, point: &SweepPoint) -> Option<Arc<[f64]>> {
        let bins = Binning::Edges(point.along.get(&self.edges)?).bins(&self.edges.limit).ok()?;
        Some(bins.into_iter().map(Bin::centre).collect())
    }
}
