//! Splittings against their opening angle, and energy correlators, in the plasmas of the LHC.

use qcd_antenna::{
    Convergence, Correlator, Emitter, Error, Estimate, Masses, Process, Splitting,
    energy_correlator, splitting_spectrum,
};

use super::jets::{ALPHA_S, Plasma, plasma};
use super::{Shape, Solved};

#[derive(Debug)]
pub struct Point {
    splitting: Splitting,
    /// The fraction of a spectrum, or else the weight of a correlator.
    z: Option<f64>,
    weight: f64,
    largest_fraction: Option<f64>,
    openings: Vec<f64>,
}

/// Uniform in the logarithms of E, from 20 GeV to `hardest` GeV, of the smaller fraction, from 0.01 on, and of the
/// openings, from 0.003 to 0.6 rad. A third of the quarks are heavy.
pub fn draw(seed: usize, is_correlator: bool, profile: Shape, hardest: f64) -> Point {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    let Plasma { rate, method, medium, scales, temperature } = plasma(&mut random, profile);
    let process = [Process::QToGq, Process::GToGg, Process::GToQq][random.usize(..3)];
    let has_quarks = process == Process::QToGq || (process == Process::GToQq && !is_correlator);
    let [is_thermal, is_heavy, is_soft] =
        [random.bool(), has_quarks && random.usize(..3) == 0, random.bool()];
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let (energy, mu) = (between(20.0, hardest), scales.omega_c * scales.theta_c);
    let mass = if is_heavy { between(1.0, 5.0) } else { 0.0 };
    let mut splitting = Splitting::new(rate, method, medium, process, energy / scales.omega_c);
    if is_thermal {
        splitting.masses = Masses::thermal(1f64.exp().sqrt(), temperature / mu, ALPHA_S);
    }
    splitting.masses.heavy = mass / mu;
    let smaller = between((mass / energy).max(0.01), 0.5);
    Point {
        splitting,
        z: (!is_correlator).then_some(if is_soft { smaller } else { 1.0 - smaller }),
        weight: between(0.5, 3.0),
        largest_fraction: is_heavy.then_some(1.0 - mass / energy),
        openings: (0..4).map(|_| between(0.003, 0.6) / scales.theta_c).collect(),
    }
}

impl Point {
    fn estimates(&self, tolerance: f64) -> Result<Vec<Estimate>, Error> {
        let Self { splitting, z, openings, .. } = self;
        if let Some(z) = z {
            let found = splitting_spectrum(splitting, *z, openings, ALPHA_S, tolerance)?;
            return Ok(found.iter().map(|own| own.medium).collect());
        }
        let Splitting { rate, method, medium, process, energy, masses, .. } = splitting.clone();
        let emitter = if process == Process::QToGq { Emitter::Quark } else { Emitter::Gluon };
        let mut parton = Correlator::new(rate, method, medium, emitter, energy);
        (parton.masses, parton.weight, parton.largest_fraction) =
            (masses, self.weight, self.largest_fraction);
        Ok(energy_correlator(&parton, openings, ALPHA_S, tolerance)?
            .iter()
            .map(|own| own.medium)
            .collect())
    }

    pub fn solve(&self, tolerance: f64) -> Result<Solved, Error> {
        let found = self.estimates(tolerance)?;
        Ok(Solved {
            values: found.iter().map(|own| (own.value, own.error)).collect(),
            scale: found[0].scale,
            converged: found.meets(tolerance),
        })
    }
}
