//! Jets in the plasmas of the LHC.

use physics::error::Limit;
use physics::model::units::{HBAR_C, debye_mass, matched_density, matched_mu};
use physics::observable::jet::loss::EnergyLoss;
use physics::observable::jet::quenching::QuenchingFactor;
use physics::observable::jet::weight::Weight;
use physics::refinement::memory::evaluate;
use qcd_antenna::{
    Emitter, Error, Jet, Medium, Method, Profile, Rate, Scales, cone_spectrum, decoherence,
};

use super::collisions::History;
use super::{Shape, Solved};

pub const ALPHA_S: f64 = 0.3;

#[derive(Clone, Copy)]
pub enum Quantity {
    Spectrum,
    Loss,
    Factor,
    Weight,
}

#[derive(Debug)]
pub struct Point {
    pub jet: Jet,
    /// The range of x, and one energy that serves as a gluon's, as a loss and as p_T/n.
    pub ends: [Option<f64>; 2],
    pub x: f64,
}

pub struct Plasma {
    pub rate: Rate,
    pub method: Method,
    pub medium: Medium,
    pub scales: Scales,
    pub temperature: f64,
}

/// Uniform in the logarithms of T and L. The oscillator has the q̂ that matches HTL.
pub fn plasma(random: &mut fastrand::Rng, profile: Shape) -> Plasma {
    plasma_of(random, |random| {
        let profile = profile(random);
        (profile, [0.15 * 4f64.powf(random.f64()), 0.5 * 24f64.powf(random.f64())])
    })
}

/// `shape` gives the profile, its mean temperature and its length.
fn plasma_of(
    random: &mut fastrand::Rng,
    shape: impl Fn(&mut fastrand::Rng) -> (Profile, [f64; 2]),
) -> Plasma {
    let (rate, is_thermal) = (random.usize(..3), random.bool());
    let method = [Method::Full, Method::Full, Method::Full, Method::Glv, Method::GlvStrict]
        [random.usize(..5)];
    let (profile, [temperature, length]) = shape(random);
    let scales = Scales::new(matched_mu(debye_mass(ALPHA_S, 3.0) * temperature), length);
    let with_opacity = |opacity: f64| {
        let medium = Medium::new(opacity, profile.clone()).expect("a served medium");
        if is_thermal { medium.with_thermal_screening() } else { medium }
    };
    let medium = with_opacity(matched_density(ALPHA_S) * temperature * length / HBAR_C);
    if let Some(rate) = [Rate::Yukawa, Rate::Htl].get(rate).cloned() {
        return Plasma { rate, method, medium, scales, temperature };
    }
    let matched = decoherence(&Rate::Htl, &medium, None).ok().and_then(|found| found.qhat);
    let rate = Rate::Oscillator {
        qhat: matched.expect("HTL always has a match").value.min(*Limit::TRANSPORT.range.end()),
    };
    Plasma {
        rate,
        method: Method::Full,
        medium: with_opacity(profile.filled()),
        scales,
        temperature,
    }
}

/// Uniform in the logarithms of the radius, the opening and the energies, which reach to `hardest` GeV.
pub fn draw(seed: usize, profile: Shape, hardest: f64) -> Point {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    let Plasma { rate, method, medium, scales, .. } = plasma(&mut random, profile);
    let emitter = [
        Emitter::Quark,
        Emitter::Gluon,
        Emitter::Singlet,
        Emitter::Octet,
        Emitter::QToQg,
        Emitter::GToGg,
    ][random.usize(..6)];
    let (axis, is_total) = (if random.bool() { 0.5 } else { random.f64() }, random.usize(..8) == 0);
    let has_cut = random.bool();
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let radius = between(0.05, 1.0);
    let cone = if is_total { 0.0 } else { radius / scales.theta_c };
    let mut jet = Jet::new(rate, method, medium, emitter, cone);
    (jet.opening, jet.axis) = (Some(radius * between(0.02, 1.0) / scales.theta_c), axis);
    jet.largest_angle = has_cut.then_some(scales.theta_c.recip());
    let [lowest, highest, x] = [between(0.1, 2.0), between(20.0, hardest), between(0.1, hardest)]
        .map(|omega| omega / scales.omega_c);
    Point { jet, ends: [Some(lowest), Some(highest)], x }
}

/// One parton in a collision, with a loss among the energies at which its spectrum has a ripple.
pub fn draw_in_collision(seed: usize, history: History) -> Point {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    let Plasma { rate, method, medium, scales, .. } = plasma_of(&mut random, |random| {
        let history = history(random);
        let [length, temperature] = history.scales();
        (Profile::Table(history), [temperature, length])
    });
    let emitter = if random.bool() { Emitter::Quark } else { Emitter::Gluon };
    let (is_total, has_cut) = (random.bool(), random.bool());
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let cone = if is_total { 0.0 } else { between(0.1, 0.8) / scales.theta_c };
    // With harder gluons, the oscillator's finer solve takes many minutes.
    let hardest = if matches!(rate, Rate::Oscillator { .. }) { 30.0 } else { 300.0 };
    let mut jet = Jet::new(rate, method, medium, emitter, cone);
    jet.largest_angle = has_cut.then_some(scales.theta_c.recip());
    let [lowest, highest, x] =
        [between(0.1, 1.0), hardest * between(1.0 / 6.0, 1.0), between(1.0, 30.0)]
            .map(|omega| omega / scales.omega_c);
    Point { jet, ends: [Some(lowest), Some(highest)], x }
}

impl Point {
    pub fn solve(&self, quantity: Quantity, tolerance: f64) -> Result<Solved, Error> {
        let Self { jet, ends, x } = self;
        let (values, scale) = match quantity {
            Quantity::Spectrum => {
                let found = cone_spectrum(jet, *x, ALPHA_S, tolerance)?;
                (vec![(found.value, found.error)], found.scale)
            }
            Quantity::Loss => {
                let row =
                    evaluate(EnergyLoss::new(jet, *ends, ALPHA_S, tolerance)?, tolerance)?.0[0];
                (vec![(row.energy, row.error), (row.gluons, row.gluons_error)], row.scale)
            }
            Quantity::Factor => {
                let factor = QuenchingFactor::new(jet, *ends, x.recip(), ALPHA_S, tolerance)?;
                let row = evaluate(factor, tolerance)?.0[0];
                (vec![(row.Q, row.error)], row.scale)
            }
            Quantity::Weight => {
                let weight = Weight::new(jet, *ends, ([*x].into(), 1.0), ALPHA_S, tolerance)?;
                let row = evaluate(weight, tolerance)?.0[0];
                (vec![(row.p_per_GeV, row.error), (row.p0, row.p0_error)], row.scale)
            }
        };
        Ok(Solved { converged: values[0].1 <= tolerance * scale, values, scale })
    }
}
