//! The energy that a quark and an antiquark radiate outside a cone, in both colour states.

use std::ops::Range;

use serde::Serialize;
use table::row;

use super::jet::emission::{Demand, Emission, NodeRow, of_emission};
use super::jet::spectrum::{Charge, share_beyond};
use crate::error::{Error, Limit};
use crate::model::colour::Emitter;
use crate::model::jet::Jet;
use crate::model::medium::Medium;
use crate::model::problem::Method;
use crate::model::rate::Rate;
use crate::refinement::memory::evaluate_each;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;

pub const RADIUS: Limit = Limit::new("cone_over_dn", 0.0..=1e6);

/// A medium-induced energy, in units of ω̄_c.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Energy {
    /// The energy for a colour-singlet antenna.
    pub singlet: f64,
    /// The energy for a colour-octet antenna.
    pub octet: f64,
    /// The estimated absolute error of both energies.
    pub error: f64,
    /// The integral over x of the largest term, which a tolerance refers to.
    pub scale: f64,
}

row! {
    /// An [`Energy`] as it is stored. `beyond_1_rad` refers to the octet.
    pub struct EnergyRow {
        places: [],
        values: [singlet, octet, singlet_GeV, octet_GeV],
        others: [error, scale, singlet_GeV_error, octet_GeV_error, beyond_1_rad],
    }
}

#[derive(Serialize)]
pub struct OutOfCone {
    alpha_s: f64,
    #[serde(flatten)]
    emission: Emission,
    omega_c: Option<f64>,
}

impl OutOfCone {
    /// `jet` must be an antenna. Its colour state is ignored.
    pub fn new(
        jet: &Jet,
        ends: [Option<f64>; 2],
        alpha_s: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let emission = Emission::new(jet, ends, Demand::USUAL, tolerance)?;
        emission.check_energy()?;
        let omega_c = jet.scales.map(|scales| scales.omega_c);
        Ok(Self { alpha_s: Limit::COUPLING.check(alpha_s)?, emission, omega_c })
    }
}

impl Observable for OutOfCone {
    const NAME: &str = "out_of_cone";
    type Output = Vec<EnergyRow>;

    of_emission!();

    fn revision(&self) -> u32 {
        4
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<EnergyRow>, Error> {
        let (nodes, omega_c) = (&parts.rows::<NodeRow>(0), self.omega_c.unwrap_or(f64::NAN));
        let [singlet, octet] = [Emitter::Singlet, Emitter::Octet].map(|emitter| {
            self.emission.integral(nodes, Charge { emitter, alpha_s: self.alpha_s }, |x| x)
        });
        Ok(vec![EnergyRow {
            singlet: singlet.value,
            octet: octet.value,
            singlet_GeV: omega_c * singlet.value,
            octet_GeV: omega_c * octet.value,
            error: singlet.error,
            scale: singlet.scale,
            singlet_GeV_error: omega_c * singlet.error,
            octet_GeV_error: omega_c * octet.error,
            beyond_1_rad: share_beyond(self.emission.cone(), octet.far, octet.value),
        }])
    }
}

/// Computes the energy of the gluons with x in `energies`, outside cones centred midway between the two legs.
/// `radii` are in units of δn, so the legs are inside a cone of radius over 1/2.
///
/// `tolerance` refers to [`Energy::scale`]. [`Convergence`](crate::Convergence) says whether it was met.
#[allow(clippy::too_many_arguments, reason = "each is a quantity of its own")]
pub fn out_of_cone(
    rate: &Rate,
    method: Method,
    medium: &Medium,
    rc: f64,
    energies: Range<f64>,
    alpha_s: f64,
    radii: &[f64],
    tolerance: f64,
) -> Result<Vec<Energy>, Error> {
    let observable = |&radius: &f64| {
        let cone = RADIUS.check(radius)? * Limit::OPENING.check(rc)?;
        let jet = Jet::new(rate.clone(), method, medium.clone(), Emitter::Singlet, cone);
        let ends = [Some(energies.start), Some(energies.end)];
        OutOfCone::new(&Jet { opening: Some(rc), ..jet }, ends, alpha_s, tolerance)
    };
    let (rows, _) =
        evaluate_each(radii.iter().map(observable).collect::<Result<_, _>>()?, tolerance)?;
    let energy =
        |EnergyRow { singlet, octet, error, scale, .. }| Energy { singlet, octet, error, scale };
    Ok(rows.into_iter().map(energy).collect())
}
