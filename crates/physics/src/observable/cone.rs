//! The gluons of one energy that are radiated outside a cone around the antenna's axis.

use std::f64::consts::PI;
use std::sync::Arc;

use serde::Serialize;
use table::row;

use super::azimuth::harmonics::plan_between;
use super::azimuth::series::{HarmonicTerms, Series};
use super::azimuth::terms::{Terms, totals};
use super::planned::{Planned, as_planned};
use crate::error::{Error, Limit};
use crate::model::problem::Problem;
use crate::numerics::level::Level;
use crate::numerics::panels::{Panels, split};
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::plan::{Azimuth, Plan};

pub const RADIUS: Limit = Limit::new("cone_over_dn", 0.0..=1e3);
/// Edges in ψ, toward the place where a cone's edge may touch a leg.
const NEAR_LEG: [f64; 4] = [0.0, 0.01, 0.04, 0.15];
/// One panel in ψ follows so many harmonics.
const HARMONICS_PER_PANEL: usize = 3;
/// The pole on a leg is integrable, so the leg need be resolved no closer than this θ/δn.
const CLOSEST: f64 = 0.01;
/// The cone's edge averages the higher harmonics away, so this share of a pattern's is enough.
const HARMONICS_SHARE: [u32; 2] = [2, 3];

/// ∫ d²(θ/δn) of a series, outside the circle of this `radius` around the middle of the legs.
fn outside(series: &Series, d: f64, radius: f64) -> HarmonicTerms {
    let (inner, outer) = ((radius - 0.5).abs(), radius + 0.5);
    // Between these a circle around the quark is cut by the cone. The cut opens as a square root,
    // which is smooth in the variable ψ.
    let (middle, half) = (0.5 * (outer + inner), 0.5 * (outer - inner));
    let breaks = || series.edges().iter().map(|edge| edge / d);
    let even = split(&(0.0..PI), 1 + series.count() / HARMONICS_PER_PANEL).map(|span| span.end);
    let edges = breaks()
        .map(|r| ((middle - r) / half).acos())
        .filter(|psi| psi.is_finite())
        .chain(even)
        .chain(NEAR_LEG);
    let (cut, order) =
        (Panels::new(edges.collect(), series.grid.level.order()), series.grid.level.order());
    let cut = cut
        .nodes()
        .iter()
        .zip(cut.weights())
        .map(|(psi, weight)| (middle - half * psi.cos(), weight * half * psi.sin()));
    // A narrow cone leaves the legs outside.
    let near = Panels::new(breaks().filter(|&r| r < inner).chain([0.0, inner]).collect(), order);
    let near =
        near.nodes().iter().copied().zip(near.weights().iter().copied()).filter(|_| radius < 0.5);
    let far = series.weighted(d, |_| 0.0).add(&series.beyond(outer * d), 1.0 / (d * d));
    cut.chain(near).fold(far, |sum, (r, weight)| {
        let opening = ((r * r + 0.25 - radius * radius) / r).clamp(-1.0, 1.0).acos();
        let arc = |n: usize| {
            if n == 0 { 2.0 * (PI - opening) } else { -2.0 * (n as f64 * opening).sin() / n as f64 }
        };
        sum.add(&series.weighted(r * d, arc), r * weight)
    })
}

fn plan(problem: &Problem, radii: &[f64], tolerance: f64) -> Result<Plan, Error> {
    let (antenna, widest) = (&problem.antenna, radii.iter().copied().fold(0.0, f64::max) + 0.5);
    let mut plan = plan_between(problem, [CLOSEST, widest], None, tolerance)?;
    // Beyond all its scales the spectrum falls as K⁻⁴, and the grids must hold nearly all of that.
    let largest =
        (antenna.momentum() * widest).max(antenna.size().recip()).max(antenna.x.sqrt()).max(1.0);
    for grid in &mut plan.coarse {
        grid.top =
            grid.top.max(2.0 * largest / Level::starting(tolerance).finer().accuracy().sqrt());
    }
    if let Some(Azimuth { harmonics, .. }) = &mut plan.azimuth {
        *harmonics = *harmonics * HARMONICS_SHARE[0] / HARMONICS_SHARE[1];
    }
    Ok(plan)
}

row! {
    /// x dI/dx outside one cone, over α_s.
    pub struct ConeRow {
        places: [cone_over_dn],
        values: [singlet, octet],
        rest: accuracy: Accuracy,
    }
}

/// The pattern, integrated outside cones around the middle of the legs.
#[derive(Clone, Serialize)]
pub struct OutsideCones {
    #[serde(flatten)]
    planned: Planned,
    #[serde(rename = "cone_over_dn")]
    radii: Arc<[f64]>,
}

impl OutsideCones {
    pub fn new(problem: &Problem, radii: Arc<[f64]>, tolerance: f64) -> Result<Self, Error> {
        RADIUS.check_all(&radii)?;
        Ok(Self { planned: Planned::new(problem, plan(problem, &radii, tolerance)?), radii })
    }
}

impl Observable for OutsideCones {
    const NAME: &str = "outside_cones";
    type Row = ConeRow;

    as_planned!();

    fn revision(&self) -> u32 {
        1
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<ConeRow>, Error> {
        let terms = Terms::new(&self.planned.problem, 1.0, parts);
        let d = terms.problem.antenna.momentum();
        let row = |&radius: &f64| {
            // The cone is its own mirror image, so both legs give the same.
            let legs = [0, 1, 2]
                .map(|term| [outside(&terms.series[term], d, radius).sum(terms.factors[term]); 2]);
            let [singlet, octet] = totals(&legs);
            Ok(ConeRow {
                cone_over_dn: radius,
                singlet,
                octet,
                accuracy: terms.accuracy(&legs, [radius + 0.5; 2])?,
            })
        };
        self.radii.iter().map(row).collect()
    }
}
