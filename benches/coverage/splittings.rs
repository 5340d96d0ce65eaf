//! Splittings in the plasmas of the LHC.

use physics::observable::splitting::RateHistory;
use physics::refinement::memory::evaluate;
use qcd_antenna::{Error, Masses, Method, Process, Profile, Splitting, stationary_rate};

use super::jets::{ALPHA_S, Plasma, plasma};
use super::{Shape, Solved};

#[derive(Debug)]
pub struct Point {
    splitting: Splitting,
    z: f64,
    /// None for the stationary rate.
    times: Vec<f64>,
}

/// Uniform in the logarithms of E, from 2 GeV to 1 TeV, and of the smaller fraction, from 10⁻³ on.
pub fn draw(seed: usize, is_stationary: bool, profile: Shape) -> Point {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    let Plasma { rate, method, medium, scales, temperature } =
        plasma(&mut random, if is_stationary { |_| Profile::Brick } else { profile });
    let process = [Process::QToGq, Process::GToGg, Process::GToQq][random.usize(..3)];
    let (energy, smaller) = (2.0 * 500f64.powf(random.f64()), 0.5 * 0.002_f64.powf(random.f64()));
    let mut splitting = Splitting::new(rate, method, medium, process, energy / scales.omega_c);
    if random.bool() || (is_stationary && method != Method::Full) {
        let mu = scales.omega_c * scales.theta_c;
        splitting.masses = Masses::thermal(1f64.exp().sqrt(), temperature / mu, ALPHA_S);
    }
    let count = if is_stationary { 0 } else { random.usize(1..10) };
    let times = (0..count)
        .map(|index| if index % 3 == 1 { 1.0 } else { 0.01 + 0.99 * random.f64().powi(2) })
        .collect();
    Point { splitting, z: if random.bool() { smaller } else { 1.0 - smaller }, times }
}

impl Point {
    pub fn solve(&self, tolerance: f64) -> Result<Solved, Error> {
        let Self { splitting, z, times } = self;
        if times.is_empty() {
            let rate = stationary_rate(splitting, *z, ALPHA_S, tolerance)?;
            let converged = rate.error <= tolerance * rate.value;
            return Ok(Solved {
                values: vec![(rate.value, rate.error)],
                scale: rate.value,
                converged,
            });
        }
        let (rows, _) =
            evaluate(RateHistory::new(splitting, *z, times[..].into(), tolerance)?, tolerance)?;
        let values = rows
            .iter()
            .flat_map(|row| [(row.rate, row.rate_error), (row.spectrum, row.spectrum_error)]);
        let converged = rows.iter().all(|row| row.relative_error() <= tolerance);
        Ok(Solved { values: values.collect(), scale: rows[0].rate_scale, converged })
    }
}
