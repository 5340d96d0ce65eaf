//! The energy that a jet loses in elastic collisions, by Einstein's relation with the matched q̂:
//!
//! ```text
//! ΔE = ∫dt (C(t)/C_A) q̂(t)/(4T(t)),      q̂(t) = 4 Q_s² n v(1/Q_s, t)
//! ```
//!
//! One parton has its Casimir as C. An antenna has C₁ + C₂ − (C₁ + C₂ − C_p) S_med(t), which is the parent's
//! charge while the legs are coherent, and the sum of their charges afterwards.

use serde::Serialize;

use super::decoherence::Decoherence;
use super::scales::saturation_size;
use crate::error::{Error, Limit};
use crate::model::colour::{C_A, Emitter};
use crate::model::jet::{Cone, Jet};
use crate::model::medium::Instant;
use crate::numerics::estimate::Estimate;

const TEMPERATURE: Limit = Limit::new("T_GeV", 1e-9..=1e9);

/// What the collisional loss needs besides the jet's cone.
#[derive(Clone, Copy, Serialize)]
pub struct Elastic {
    /// μ²/T at the mean temperature, in units of ω̄_c.
    unit: f64,
}

impl Elastic {
    /// `temperature` is the mean one, in GeV. The `jet` must have its scales.
    pub fn new(jet: &Jet, temperature: f64) -> Result<Self, Error> {
        let scales = jet.scales.ok_or(Error::Unsupported("a collisional loss needs the scales"))?;
        Ok(Self { unit: scales.omega_c * scales.theta_c.powi(2) / TEMPERATURE.check(temperature)? })
    }

    /// Returns ΔE/ω̄_c. It is zero in a medium that is too thin to have a Q_s, which is its limit there.
    pub fn loss(
        self,
        Cone { rate, medium, legs, method, .. }: &Cone,
        emitter: Emitter,
    ) -> Estimate {
        let Some(size) = saturation_size(rate, medium) else { return Estimate::new(0.0, 0.0) };
        let [first, second, interference] = emitter.weights();
        let [coarse, fine] = [Decoherence::COARSE_ORDER, Decoherence::ORDER].map(|order| {
            let decoherence = legs
                .filter(|_| method.decoheres())
                .map(|legs| Decoherence::with_order(rate, medium, legs.rc, order));
            let term = |at: &Instant| {
                let coherent = decoherence.as_ref().map_or(1.0, |known| known.at(at.time));
                let charge = first + second + interference * coherent;
                at.weight * charge * rate.dipole(at.screening * size.value)
            };
            let instants = medium.on(&Decoherence::times(medium, order));
            instants.iter().filter(|at| at.density > 0.0).map(term).sum::<f64>()
        });
        // A drag along the path is the same in every frame, so n is the density at rest. That follows the
        // temperature, so n/T is the same throughout the medium.
        let density = medium.opacity() / (medium.profile().filled() * medium.profile().boost());
        let Estimate { value, error, .. } = Estimate::between(coarse, fine);
        Estimate::new(value, error + 2.0 * value.abs() * size.error / size.value)
            .times(self.unit * density / (C_A * size.value.powi(2)))
    }
}

/// Computes the mean energy that a `jet` loses in elastic collisions, in units of ω̄_c, for a plasma whose mean
/// `temperature` is in GeV. The jet must have its [`scales`](Jet::scales). All of that energy leaves the cone.
///
/// It adds to the [`energy_loss`](crate::energy_loss), and multiplies a
/// [`quenching_factor`](crate::quenching_factor) by exp(−ν ΔE).
pub fn elastic_loss(jet: &Jet, temperature: f64) -> Result<Estimate, Error> {
    Ok(Elastic::new(jet, temperature)?.loss(&Cone::new(jet)?, jet.emitter))
}
