//! What solves cost, by their counters. A change here is a change of speed: check it with the benchmark
//! before updating the numbers.

use std::sync::Mutex;

use qcd_antenna_physics::observable::jet::loss::EnergyLoss;
use qcd_antenna_physics::observable::jet::quenching::QuenchingFactor;
use qcd_antenna_physics::observable::jet::spectrum::OutsideCone;
use qcd_antenna_physics::observable::out_of_cone::OutOfCone;
use qcd_antenna_physics::observable::pattern::ResolvedSpectrum;
use qcd_antenna_physics::plasma::{Glauber, Interaction, Nucleus, Paths, ScaledPlasma};
use qcd_antenna_physics::refinement::memory::evaluate;
use qcd_antenna_physics::refinement::observable::Observable;
use qcd_antenna_physics::{
    DensityTable, Emitter, Estimate, Jet, Medium, Method, Problem, Profile, Rate, Solver, Work,
    spectrum,
};
use table::Row;

use super::{ALPHA_S, brick};

const FEW: [f64; 3] = [0.1, 2.0, 10.0];

fn counts(work: Work) -> [usize; 3] {
    [work.nodes, work.steps, work.sweeps]
}

fn of_curve(problem: &Problem, angles: &[f64], tolerance: f64) -> [usize; 3] {
    let curve = spectrum(problem, ALPHA_S, angles, tolerance).unwrap();
    assert!(curve.converged);
    counts(curve.work)
}

fn of(observable: impl Observable<Output = Vec<impl Row>>) -> [usize; 3] {
    counts(evaluate(observable, 1e-3).unwrap().1)
}

#[test]
fn a_typical_curve_takes_the_same_for_any_angles_and_little_more_for_htl() {
    let typical = |rate: Rate, rc: f64| brick(&rate, Method::Full, 5.0, rc, 1.0);
    let many = Vec::from_iter((1..=200).map(|i| 0.0499 * f64::from(i)));
    for angles in [&many[..], &FEW] {
        assert_eq!(of_curve(&typical(Rate::Yukawa, 1.0), angles, 1e-3), [1006, 20, 105]);
    }
    assert_eq!(of_curve(&typical(Rate::Htl, 1.0), &FEW, 1e-3), [1178, 20, 165]);
    assert_eq!(of_curve(&typical(Rate::Yukawa, 5.0), &FEW, 1e-5), [1956, 36, 200]);
}

#[test]
fn the_slow_corners_stay_cheap() {
    let thin = brick(&Rate::Htl, Method::Full, 0.3, 4.0, 8.0);
    let hard = brick(&Rate::Htl, Method::GlvStrict, 20.0, 11.0, 40.0);
    let wide = brick(&Rate::Yukawa, Method::Full, 5.0, 9.0, 5.0).with_solver(Solver::Position);
    assert_eq!(
        [
            of_curve(&thin, &[2.0, 5.0, 10.0], 1e-4),
            of_curve(&hard, &[0.2], 1e-3),
            of_curve(&wide, &FEW, 1e-3)
        ],
        [[5600, 65, 154], [6700, 64, 0], [55992, 36, 36]]
    );
}

#[test]
fn a_cone_a_loss_on_a_path_and_a_pattern_stay_cheap() {
    let mut pair =
        Jet::new(Rate::Yukawa, Method::Full, Medium::brick(5.0).unwrap(), Emitter::Singlet, 2.0);
    pair.opening = Some(1.0);
    let cooling = (0..=50).map(|i| 0.6 + 0.1 * f64::from(i)).map(|t| [t, t.cbrt().recip()]);
    let history = Profile::Table(DensityTable::from_temperature(&Vec::from_iter(cooling)).unwrap());
    let medium = Medium::new(15.0, history).unwrap().with_thermal_screening();
    let gluon = Jet::new(Rate::Yukawa, Method::Full, medium, Emitter::Gluon, 2.0);
    let problem = brick(&Rate::Yukawa, Method::Full, 5.0, 1.0, 0.3);
    assert_eq!(
        [
            of(OutOfCone::new(&pair, [Some(0.1), Some(1.0)], ALPHA_S, 1e-3).unwrap()),
            of(EnergyLoss::new(&gluon, [Some(0.3), Some(60.0)], ALPHA_S, 1e-3).unwrap()),
            of(ResolvedSpectrum::new(&problem, ALPHA_S, [0.5, 3.0].into(), [1.0].into(), 1e-3)
                .unwrap()),
        ],
        [[26980, 816, 816], [6378, 216, 700], [12286, 272, 272]]
    );
}

#[test]
fn antennas_in_a_fireball_and_in_the_oscillator_stay_cheap() {
    let collision =
        Glauber::new(Nucleus::LEAD, [0.0, 10.0], Glauber::CROSS_SECTION_AT_5020).unwrap();
    let on_a_path = Mutex::new([[0; 3]; 2]);
    let loss = |plasma: &ScaledPlasma| {
        let mut pair = plasma.jet(Emitter::GToGg, 0.4);
        pair.opening = Some(0.2 / plasma.scales.theta_c);
        let ends = [0.5, 100.0].map(|omega| Some(plasma.x(omega)));
        let loss = evaluate(EnergyLoss::new(&pair, ends, ALPHA_S, 0.01)?, 0.01)?.1;
        let hard = evaluate(OutsideCone::new(&pair, plasma.x(300.0), ALPHA_S, 3e-3)?, 3e-3)?.1;
        *on_a_path.lock().unwrap() = [loss, hard].map(counts);
        Ok(Estimate::new(0.0, 0.0))
    };
    Paths::in_class(&collision, 1)
        .unwrap()
        .average(&Interaction::new(Rate::Htl, ALPHA_S), loss)
        .unwrap();
    assert_eq!(on_a_path.into_inner().unwrap(), [[29570, 1296, 4525], [16794, 1468, 3391]]);

    let (rate, medium) = (Rate::Oscillator { qhat: 0.236 }, Medium::brick(1.0).unwrap());
    let mut pair = Jet::new(rate, Method::Full, medium, Emitter::Singlet, 0.53);
    pair.opening = Some(2.29);
    let hard = evaluate(OutsideCone::new(&pair, 24.3, ALPHA_S, 0.01).unwrap(), 0.01).unwrap().1;
    (pair.opening, pair.largest_angle) = (Some(0.4), Some(2.0));
    let open = of(QuenchingFactor::new(&pair, [None; 2], 0.05, ALPHA_S, 1e-3).unwrap());
    assert_eq!([counts(hard), open], [[20976, 0, 0], [3255512, 1814, 1814]]);
}
