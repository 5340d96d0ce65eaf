//! Results with masses against their massless twins, in position space.

use qcd_antenna::plasma::{Bjorken, Interaction, Plasma};
use qcd_antenna::{
    Antenna, Emitter, EmitterMasses, Method, Problem, Rate, Solver, energy_loss, pattern,
};

use super::{Outcome, angles, fastest, seconds, solve};

/// In rad. One more round of refinement doubles a cost, so a single opening would say little.
const OPENINGS: [f64; 6] = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3];

type Work<'a> = &'a dyn Fn(EmitterMasses, f64);

pub fn masses() -> Outcome {
    let mut bjorken = Bjorken::new(0.6, 0.4);
    bjorken.early = qcd_antenna::plasma::Early::Vacuum;
    for (name, plasma) in
        [("a brick", Plasma::brick(0.3, 4.0)?), ("Bjorken's plasma", bjorken.plasma(4.0)?)]
    {
        let plasma = plasma.scaled(&Interaction::new(Rate::Htl, 0.3))?;
        // Thermal gluons, and beauty quarks of 50 and 50 GeV, or of 70 and 30 GeV.
        let beauty = |energies: [f64; 2]| {
            EmitterMasses::new(
                plasma.thermal_masses.gluon,
                energies.map(|energy| plasma.angle(4.8 / energy)),
            )
        };
        let all = [EmitterMasses::default(), beauty([50.0; 2]), beauty([70.0, 30.0])];
        let problem = |masses: EmitterMasses, opening: f64| {
            let antenna = Antenna::new(plasma.angle(opening), plasma.x(3.0))
                .and_then(|own| own.with_masses(masses));
            let antenna = antenna.expect("a served antenna");
            Problem::new(Rate::Htl, Method::Full, plasma.medium.clone(), antenna)
                .with_solver(Solver::Position)
        };
        let loss = |emitter: Emitter, mut masses: EmitterMasses, opening: f64| {
            let mut jet = plasma.jet(emitter, 0.4);
            masses.dead_cones[1] *= f64::from(emitter.is_antenna());
            (jet.opening, jet.masses) = (Some(plasma.angle(opening)), masses);
            energy_loss(&jet, plasma.x(0.6)..plasma.x(15.0), 0.3, 1e-3).expect("a served jet");
        };
        let works: [(&str, Work<'_>); 4] = [
            ("a curve", &|masses, opening| {
                drop(solve(&problem(masses, opening), &angles(200), 1e-3))
            }),
            ("a pattern", &|masses, opening| {
                drop(
                    pattern(&problem(masses, opening), 0.3, &[0.5, 2.0], &[1.0, 2.0], 1e-3)
                        .expect("a served pattern"),
                )
            }),
            ("a quark's loss", &|masses, opening| loss(Emitter::Quark, masses, opening)),
            ("an octet's loss", &|masses, opening| loss(Emitter::Octet, masses, opening)),
        ];
        for (work, run) in works {
            let times = OPENINGS
                .map(|opening| fastest(3, || all.map(|masses| seconds(|| run(masses, opening)))));
            let total = |case: usize| times.iter().map(|own| own[case]).sum::<f64>();
            let [equal, unequal] = [1, 2].map(|case| {
                let worst = times.iter().map(|own| own[case] / own[0]).fold(0.0, f64::max);
                format!("{:.2} (at most {worst:.2})", total(case) / total(0))
            });
            println!(
                "{work} in {name}: {:.3} s without masses, {equal} times that with equal legs, {unequal} with unequal ones",
                total(0) / OPENINGS.len() as f64
            );
        }
    }
    Ok(())
}
