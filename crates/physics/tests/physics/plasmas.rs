//! Plasmas in GeV and fm, and observables that are made of others.

use std::f64::consts::{E, PI};

use qcd_antenna_physics::observable::decoherence::{ScalesInUnits, ScalesRow};
use qcd_antenna_physics::observable::jet::quenching::{FactorRow, QuenchingFactor};
use qcd_antenna_physics::plasma::{
    Bjorken, Early, Fireball, Interaction, Path, Paths, Plasma, ScaledPlasma, Transport,
};
use qcd_antenna_physics::refinement::memory::evaluate;
use qcd_antenna_physics::refinement::observable::{Observable, Part};
use qcd_antenna_physics::refinement::step::Inputs;
use qcd_antenna_physics::{
    Convergence, Emitter, Error, Estimate, Rate, decoherence, energy_loss, quenching_factor,
};
use serde::Serialize;

use super::assert_close;

const HBAR_C: f64 = 0.197_326_980_4;

fn htl() -> Interaction {
    Interaction::new(Rate::Htl, 0.3)
}

/// The same temperature everywhere, from τ = 0 to `lifetime`.
fn uniform(lifetime: f64) -> Fireball {
    Fireball::from_fn(&[0.0, lifetime], &[-50.0, 50.0], &[-50.0, 50.0], |_, _, _| 0.3).unwrap()
}

#[test]
fn a_brick_has_the_scales_of_leading_order() {
    let plasma = Plasma::brick(0.3, 4.0).unwrap().scaled(&htl()).unwrap();
    let (length, mu_squared) = (4.0 / HBAR_C, 4.0 * PI * 0.3 * 1.5 * 0.09 / E);
    assert_close(plasma.medium.opacity(), E * 0.3 * 3.0 * 0.3 * length, 1e-13);
    assert_close(plasma.x(10.0), 10.0 / (0.5 * mu_squared * length), 1e-13);
    assert_close(plasma.angle(0.1), 0.1 * mu_squared.sqrt() * length / 2.0, 1e-13);
}

#[test]
fn the_oscillator_in_gev_has_its_closed_decoherence_angle() {
    let interaction = Interaction::new(Transport::GeV2PerFm(2.0), 0.3);
    let plasma = Plasma::brick(0.3, 5.0).unwrap().scaled(&interaction).unwrap();
    let opening = decoherence(&plasma.rate, &plasma.medium, None).unwrap().opening.unwrap();
    assert_close(opening.value * plasma.scales.theta_c, HBAR_C * (12.0_f64 / 250.0).sqrt(), 1e-9);
}

#[test]
fn a_path_too_short_for_the_scaled_variables_still_has_its_loss() {
    let loss = |plasma: &ScaledPlasma, highest: f64| {
        let loss = energy_loss(
            &plasma.jet(Emitter::Gluon, 0.4),
            plasma.x(1.0)..plasma.x(highest),
            0.3,
            0.01,
        )?;
        Ok(loss.energy.times(plasma.scales.omega_c))
    };
    let (fireball, brick) =
        (uniform(0.01), Plasma::brick(0.3, 0.01).unwrap().scaled(&htl()).unwrap());
    assert!(matches!(loss(&brick, 1e4), Err(Error::OutOfRange { name: "x_max", .. })));
    let paths = Paths::from_points(&fireball, &[[0.0, 0.0]], 2).unwrap();
    let mean = paths.average(&htl(), |plasma| loss(plasma, 1e4)).unwrap();
    let padded = Plasma::history(&[[0.0, 0.3], [0.01, 0.3], [0.02, 0.0], [0.05, 0.0]]).unwrap();
    let served: Estimate = loss(&padded.scaled(&htl()).unwrap(), 1e4).unwrap();
    assert!((mean.value - served.value).abs() <= mean.error + served.error, "{mean:?} {served:?}");
    assert!(mean.error < 0.02 * mean.value.abs());
    assert!(mean.sampling_error < 1e-9 * mean.value.abs());
}

#[test]
fn what_is_no_plasma_is_refused() {
    let (fireball, nodes) = (uniform(1.0), [0.0, 1.0]);
    let mut frozen = Bjorken::new(0.6, 0.3);
    frozen.freeze_out = 0.4;
    let refusals = [
        Plasma::brick(f64::NAN, 1.0).err(),
        Plasma::brick(0.3, -1.0).err(),
        Plasma::brick(0.3, 1.0).unwrap().scaled(&Interaction::new(Rate::Htl, 0.0)).err(),
        Plasma::brick(0.3, 1.0)
            .unwrap()
            .scaled(&Interaction::new(Transport::OverT3(f64::NAN), 0.3))
            .err(),
        Bjorken::new(0.6, 0.3).plasma(f64::INFINITY).err(),
        Bjorken::new(0.6, 0.3).plasma(f64::NAN).err(),
        frozen.plasma(1.0).err(),
        Fireball::new(&[], &nodes, &nodes, Vec::new()).err(),
        Fireball::new(&nodes, &nodes, &nodes, vec![0.3; 7]).err(),
        Fireball::from_fn(&nodes, &[1.0, 0.0], &nodes, |_, _, _| 0.3).err(),
        fireball.plasma(&Path { start: [60.0, 0.0], direction: 0.0 }).err(),
        Paths::through(&fireball, 0).err(),
        Paths::from_points(&fireball, &[], 4).err(),
        Paths::through(&fireball, 2)
            .unwrap()
            .average(&htl(), |_| Ok(Estimate::new(f64::NAN, 0.0)))
            .err(),
    ];
    assert!(refusals.iter().all(Option::is_some), "{refusals:?}");
}

table::row! {
    pub struct MixtureRow {
        places: [],
        values: [Q, dn_decoherence_rad],
    }
}

/// The quenching of jets that are half quarks and half gluons, with the plasma's decoherence angle.
#[derive(Serialize)]
struct Mixture {
    /// It is in the keys of the parts.
    #[serde(skip)]
    plasma: ScaledPlasma,
}

impl Observable for Mixture {
    const NAME: &str = "mixture";
    type Output = Vec<MixtureRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        let ScaledPlasma { rate, medium, scales, .. } = self.plasma.clone();
        let scales =
            ScalesInUnits { rate, medium, rc: None, scales: Some(scales), temperature: None };
        vec![
            Part::of(factor(&self.plasma, Emitter::Quark)),
            Part::of(factor(&self.plasma, Emitter::Gluon)),
            Part::of(scales),
        ]
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<MixtureRow>, Error> {
        let [quark, gluon] = [0, 1].map(|part| parts.rows::<FactorRow>(part)[0].Q);
        let dn_decoherence_rad = parts.rows::<ScalesRow>(2)[0].dn_decoherence_rad;
        Ok(vec![MixtureRow { Q: 0.5 * (quark + gluon), dn_decoherence_rad }])
    }
}

fn factor(plasma: &ScaledPlasma, emitter: Emitter) -> QuenchingFactor {
    QuenchingFactor::new(&plasma.jet(emitter, 0.4), [Some(0.5), Some(20.0)], 0.1, 0.3, 1e-3)
        .unwrap()
}

#[test]
fn an_observable_reads_the_results_of_others_and_they_share_their_solves() {
    let plasma = Plasma::brick(0.3, 4.0).unwrap().scaled(&htl()).unwrap();
    let (rows, work) = evaluate(Mixture { plasma: plasma.clone() }, 1e-3).unwrap();
    let quark =
        quenching_factor(&plasma.jet(Emitter::Quark, 0.4), 0.5..20.0, 0.1, 0.3, 1e-3).unwrap();
    assert!(quark.meets(1e-3));
    assert_close(rows[0].Q, 0.5 * (quark.value + quark.value.powf(2.25)), 1e-12);
    assert!((0.05..0.06).contains(&rows[0].dn_decoherence_rad));
    assert_eq!(work, evaluate(factor(&plasma, Emitter::Gluon), 1e-3).unwrap().1);
}

#[test]
fn a_linear_rise_before_the_first_time_is_the_history_of_its_rows() {
    let expected = Plasma::history(&[[0.0, 0.0], [0.5, 0.15], [1.0, 0.3]]).unwrap();
    let mut bjorken = Bjorken::new(1.0, 0.3);
    (bjorken.early, bjorken.freeze_out) = (Early::Linear, 0.15);
    let mut fireball =
        Fireball::from_fn(&[1.0, 2.0], &[-1.0, 1.0], &[-1.0, 1.0], |_, _, _| 0.3).unwrap();
    (fireball.early, fireball.freeze_out) = (Early::Linear, 0.15);
    let path = Path { start: [0.0, 0.0], direction: 0.0 };
    for plasma in [bjorken.plasma(1.0), fireball.plasma(&path)] {
        let [found, expected] =
            [&plasma.unwrap(), &expected].map(|own| own.scaled(&htl()).unwrap());
        assert_close(found.temperature, 0.225, 1e-11);
        for time in [0.3, 0.6, 0.9] {
            let [found, expected] = [&found, &expected].map(|own| own.medium.density(time));
            assert!((found - expected).abs() < 1e-10, "{found} {expected}");
        }
    }
}
