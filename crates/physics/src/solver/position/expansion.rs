//! The step that gives a term of position space as a cosine series around the quark.
//!
//! Its mesh resolves the term itself, and no momentum in particular. So one solve serves every
//! direction and every cone.

use serde::Serialize;
use table::{BadColumn, Table};

use super::broadened;
use super::formation::{Evolution, WAVENUMBER_MARGIN};
use super::setup::{Setup, smallest_size};
use crate::error::Error;
use crate::model::medium::Medium;
use crate::model::problem::{Method, Term};
use crate::model::rate::Rate;
use crate::model::splitting::Daughters;
use crate::numerics::dense::dot;
use crate::numerics::elements::Elements;
use crate::numerics::hankel::Harmonics;
use crate::numerics::matrix::Mat;
use crate::numerics::modified::DECAYED;
use crate::numerics::panels::{Panels, edges_by_density};
use crate::refinement::step::{Inputs, Step};
use crate::resolution::grid::{Grid, Shape};
use crate::resolution::lifetime::Lifetime;
use crate::resolution::stepping::Stepping;
use crate::solver::momentum::steps::{GBroadening, KernelEvolution};

/// Panels per e-fold of z where a term is smooth, and in its tail, where it is nearly a power law.
const PER_E_FOLD: f64 = 1.0;
const PER_TAIL_E_FOLD: f64 = 0.5;
/// An integral over a term is far more accurate than the term's values. So the elements' degree is lower than
/// the level's by `FEWER_NODES`, and they resolve only the fraction `WAVE_SHARE` of the largest undamped
/// wavenumber.
const FEWER_NODES: usize = 2;
const WAVE_SHARE: f64 = 0.75;
/// For a cone, the tail of A + B begins at this multiple of the antenna's size.
const NEAR_SIZES: f64 = 3.0;
/// The extra nodes per panel that A + B needs at a single momentum, where much of it cancels.
const MORE_NODES: usize = 2;
/// The number of harmonics that evolve together. They share the work on the medium, and fit in the
/// processor's cache.
const BATCH: usize = 16;
/// The last time steps resolve the source for gluons up to this θ/δn. Beyond that its ripple is small.
const RIPPLED_ANGLE: f64 = 4.0;
/// The time steps partly resolve the chirp up to this multiple of the grid's chirp phase.
pub const PARTLY_FOLLOWED: f64 = 3.0;

#[derive(Clone, Serialize)]
#[serde(tag = "solver", rename = "position")]
pub struct Expansion {
    pub rate: Rate,
    pub medium: Medium,
    pub method: Method,
    /// The solver grid. Here its `top` only sets the smallest dipole that is resolved.
    pub grid: Grid,
    /// The highest harmonic.
    pub harmonics: u32,
    pub lifetime: Lifetime,
    /// The value of d·z up to which the term's long tail is kept. The tail comes from the pole on the leg.
    pub tail: f64,
    /// The partons of a splitting, if they take the soft gluon's place in R.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub daughters: Option<Daughters>,
    /// Whether the term is only summed over cones, which a smaller mesh serves.
    #[serde(rename = "summed", skip_serializing_if = "std::ops::Not::not")]
    pub is_summed: bool,
    /// At the start, the chirp is followed up to this multiple of the grid's frequency.
    #[serde(skip_serializing_if = "is_one")]
    pub early_ratio: u32,
    /// The mesh and the last steps of C resolve a ripple of at least this phase across the antenna.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edge_phase: Option<u32>,
}

fn is_one(ratio: &u32) -> bool {
    *ratio == 1
}

/// R, C or the quark's half of A + B.
pub struct Expanded {
    pub grid: Grid,
    pub lifetime: Lifetime,
    early_ratio: u32,
    pub series: Harmonics,
}

impl Expansion {
    pub fn revision_in(rate: &Rate, medium: &Medium) -> u32 {
        3 + rate.revision() + medium.revision()
    }

    /// Returns the size of the antenna when the interference ends.
    fn last_size(&self) -> f64 {
        self.grid.antenna().map_or(0.0, |antenna| antenna.size() * self.lifetime.until)
    }

    /// Returns the wavenumber that has the [`Self::edge_phase`].
    fn edge_wavenumber(&self) -> f64 {
        self.edge_phase.map_or(0.0, |phase| f64::from(phase) / self.last_size())
    }

    fn stepping(&self) -> Stepping {
        let d = self.grid.antenna().map_or(0.0, |antenna| antenna.momentum());
        let top = self.edge_wavenumber().max(RIPPLED_ANGLE * d);
        Stepping::for_harmonics(self.grid, top, self.is_summed, self.early_ratio)
    }

    /// Returns panel edges up to `end` that resolve the antenna, and at each size the wavenumber that `waves` gives.
    fn edges(&self, waves: impl Fn(f64) -> f64, end: f64) -> Vec<f64> {
        let (size, smallest) = (self.last_size(), smallest_size(&self.grid));
        let d = self.grid.antenna().map_or(0.0, |antenna| antenna.wavenumber());
        let is_coarse = self.is_summed && self.grid.term() == Term::Ab;
        let per_e_fold = if is_coarse { PER_TAIL_E_FOLD } else { PER_E_FOLD };
        let density = |z: f64, wavenumber: f64| {
            (waves(z).max(wavenumber) / self.grid.level.panel_phase())
                .max(per_e_fold / (z + smallest))
        };
        // A high harmonic is a high power of z on either side of the last size, and a mass an exponential.
        let heaviest = self.grid.antenna().map_or(0.0, |own| own.masses[0].max(own.masses[1]));
        let steepest = (f64::from(self.harmonics) / size.max(smallest)).max(heaviest);
        let mut edges = edges_by_density(&(size..end), |z| {
            density(z, steepest * (size / z.max(smallest)).powi(2))
        });
        if size > 0.0 {
            let wavenumber = steepest.max(WAVENUMBER_MARGIN * d).max(self.edge_wavenumber());
            edges.extend(edges_by_density(&(0.0..size), |z| density(z, wavenumber)));
        }
        edges
    }

    /// Returns the edges of the elements for χ, which A + B does not have, and the panels of the whole term.
    fn meshes(&self) -> (Vec<f64>, Panels) {
        let (level, size) = (self.grid.level, self.last_size());
        let pole = self.grid.antenna().map(|antenna| self.tail / antenna.momentum());
        // A mass cuts the pole's tail short, and gives R a tail. That is no power law.
        let (tail, per_e_fold) = match self.grid.mass() {
            0.0 => (pole.unwrap_or(0.0), PER_TAIL_E_FOLD),
            mass => (pole.unwrap_or(f64::INFINITY).min(size + DECAYED / mass), PER_E_FOLD),
        };
        if let Shape::Ab { antenna, .. } = self.grid.shape {
            let near = tail.min(NEAR_SIZES * size.max(antenna.momentum().recip().min(1.0)));
            let near = if self.is_summed { near } else { tail };
            let mut edges = self.edges(|_| 0.0, near);
            if tail > near {
                edges.extend(edges_by_density(&(near..tail), |z| per_e_fold / z));
            }
            let more = if self.is_summed { 0 } else { MORE_NODES };
            let corners = self.medium.breaks(level, 0.0).into_iter();
            edges.extend(corners.map(|time| time * antenna.size()).filter(|&z| z < size));
            return (Vec::new(), Panels::new(edges, level.order() + more));
        }
        let stepping = self.stepping();
        let [fastest, end] = stepping.waves(size);
        let elements =
            self.edges(|z| WAVE_SHARE * fastest * stepping.early_factor(fastest, z), end);
        let mut edges = elements.clone();
        if tail > end {
            edges.extend(edges_by_density(&(end..tail), |z| per_e_fold / z));
        }
        (elements, Panels::new(edges, level.order() - FEWER_NODES + 1))
    }

    fn formed(&self, setup: &Setup<'_>, inputs: &Inputs<'_>) -> Result<Harmonics, Error> {
        let (edges, panels) = self.meshes();
        let mesh = Elements::new(Panels::new(edges, panels.order() - 1));
        let inside = mesh.panels.count() * panels.order();
        let [to_panel, _] = mesh.basis(0, &panels.nodes()[panels.indices(0)]);
        let to_panel = to_panel.transpose();
        let evolution = Evolution::new(setup, mesh, &panels.nodes()[inside..], self.stepping());

        let (mesh, last) = (&evolution.mesh, self.harmonics as i32);
        let mut values = Mat::zeros(self.harmonics as usize + 1, panels.nodes().len());
        for batch in Vec::from_iter(-last..=last).chunks(BATCH) {
            let (emitted, work) = evolution.emitted(batch)?;
            inputs.count(work);
            for (h, emitted) in batch.iter().zip(emitted) {
                let within = (0..inside).map(|node| {
                    let nodes = mesh.indices(node / panels.order());
                    dot(to_panel.column(node % panels.order()), &emitted[nodes])
                });
                let all = within.chain(emitted[mesh.nodes.len()..].iter().copied());
                all.enumerate()
                    .for_each(|(node, value)| values[(h.unsigned_abs() as usize, node)] += value);
            }
        }
        Ok(Harmonics { panels, values })
    }

    fn with(&self, series: Harmonics) -> Expanded {
        Expanded { grid: self.grid, lifetime: self.lifetime, early_ratio: self.early_ratio, series }
    }
}

fn column(harmonic: usize) -> String {
    format!("harmonic_{harmonic}")
}

impl Step for Expansion {
    type Output = Expanded;

    fn name(&self) -> &'static str {
        if self.grid.term() == Term::Ab { GBroadening::NAME } else { KernelEvolution::NAME }
    }

    fn revision(&self) -> u32 {
        Self::revision_in(&self.rate, &self.medium)
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Expanded, Error> {
        let Self { rate, medium, method, grid, lifetime, .. } = self;
        let decoherence = inputs.optional().filter(|_| method.decoheres());
        let setup = Setup {
            grid,
            rate,
            medium,
            decoherence,
            resummed: method.resums(),
            lifetime: *lifetime,
            daughters: self.daughters,
        };
        Ok(self.with(match grid.term() {
            Term::Ab => {
                let (sizes, count) = (self.meshes().1, self.harmonics as usize + 1);
                broadened::solve(&setup, inputs.one(), sizes, count, self.is_summed)
            }
            Term::Independent | Term::C => self.formed(&setup, inputs)?,
        }))
    }

    fn store(&self, Expanded { series: Harmonics { panels, values }, .. }: &Expanded) -> Table {
        let names = Vec::from_iter((0..values.nrows()).map(column));
        let harmonics = names
            .iter()
            .enumerate()
            .map(|(h, name)| (name.as_str(), table::numbers(values.row(h))));
        let sizes = ("z", table::numbers(panels.nodes().iter().copied()));
        Table::new([sizes].into_iter().chain(harmonics))
            .expect("each harmonic has a value at each node")
    }

    fn read(&self, table: &Table) -> Result<Expanded, BadColumn> {
        let (_, panels) = self.meshes();
        let nodes = panels.nodes().len();
        let rows = (0..=self.harmonics as usize).map(|h| table.exactly(&column(h), nodes));
        let rows = rows.collect::<Result<Vec<_>, _>>()?;
        let values = Mat::from_fn(rows.len(), nodes, |h, node| rows[h][node]);
        Ok(self.with(Harmonics { panels, values }))
    }
}

impl Expanded {
    /// Returns the dipole size up to which the term contributes a resolved chirp at momenta from `slowest` to
    /// `fastest`. A gluon of momentum K travels out to z = 2K/x.
    pub fn chirp_size(&self, slowest: f64, fastest: f64) -> f64 {
        match self.grid.shape {
            Shape::Independent { chirp_phase, .. } | Shape::C { chirp_phase, .. } => {
                let reach = (PARTLY_FOLLOWED * f64::from(chirp_phase) * self.grid.x()).sqrt();
                // A faster gluon is followed only for a time that falls as 1/K².
                let farthest = fastest.min(reach) * (reach / slowest).min(1.0);
                let is_followed = slowest < reach * f64::from(self.early_ratio).sqrt();
                if is_followed { 2.0 * farthest / self.grid.x() } else { 0.0 }
            }
            Shape::Ab { .. } => 0.0,
        }
    }

    /// Returns the mean over directions at each of `momenta`, which must be positive.
    pub fn mean_at(&self, momenta: &[f64]) -> Vec<f64> {
        let octave = |k: &f64| k.log2().ceil();
        let of_octave = |own: &[f64]| {
            let fastest = octave(&own[0]).exp2();
            self.series
                .mean_transforms(own.iter().copied(), self.chirp_size(0.5 * fastest, fastest))
        };
        momenta.chunk_by(|a, b| octave(a) == octave(b)).flat_map(of_octave).collect()
    }

    /// Returns the size of the antenna when the interference ends.
    pub fn last_size(&self) -> f64 {
        self.grid.antenna().map_or(0.0, |antenna| antenna.size() * self.lifetime.until)
    }
}
