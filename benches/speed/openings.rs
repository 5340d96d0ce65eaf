//! Splittings against their opening angle, and energy correlators.

use qcd_antenna::plasma::{Interaction, Plasma};
use qcd_antenna::{
    Convergence, Correlator, Emitter, Method, Process, Rate, Splitting, energy_correlator,
    splitting, splitting_spectrum,
};

use super::{Outcome, angles, fastest, seconds, solve, typical};

pub fn openings() -> Outcome {
    let plasma = Plasma::brick(0.3, 4.0)?.scaled(&Interaction::new(Rate::Htl, 0.3))?;
    // From 0.005 to 0.5 rad, for a parton of 100 GeV.
    let spread = |count: u32| {
        let angle =
            |i: u32| plasma.angle(0.005 * 100_f64.powf(f64::from(i) / f64::from(count - 1)));
        Vec::from_iter((0..count).map(angle))
    };
    let (medium, energy) = (&plasma.medium, plasma.x(100.0));
    let parton = Splitting::new(Rate::Htl, Method::Full, medium.clone(), Process::QToGq, energy);
    let times = Vec::from_iter((1..=200).map(|i| f64::from(i) / 200.0));
    for z in [0.05, 0.3] {
        let [at_the_end, rates, spectrum] = fastest(10, || {
            [
                seconds(|| splitting(&parton, z, &[1.0], 0.3, 1e-3).expect("a served splitting")),
                seconds(|| splitting(&parton, z, &times, 0.3, 1e-3).expect("a served splitting")),
                seconds(|| {
                    let found = splitting_spectrum(&parton, z, &spread(200), 0.3, 1e-3);
                    assert!(found.is_ok_and(|found| found.meets(1e-3)));
                }),
            ]
        });
        println!(
            "200 openings at z = {z}: {:.1} ms, {:.1} times a rate at 200 times, and {:.1} times one at the end",
            1e3 * spectrum,
            spectrum / rates,
            spectrum / at_the_end
        );
    }
    for emitter in [Emitter::Quark, Emitter::Gluon] {
        let parton = Correlator::new(Rate::Htl, Method::Full, medium.clone(), emitter, energy);
        let [curve, correlator] = fastest(3, || {
            [
                seconds(|| solve(&typical(Rate::Htl), &angles(200), 1e-3)),
                seconds(|| {
                    let found = energy_correlator(&parton, &spread(50), 0.3, 1e-3);
                    assert!(found.is_ok_and(|found| found.meets(1e-3)));
                }),
            ]
        });
        println!(
            "the correlator of a {emitter:?} at 50 openings: {correlator:.2} s, {:.1} HTL curves",
            correlator / curve
        );
    }
    Ok(())
}
