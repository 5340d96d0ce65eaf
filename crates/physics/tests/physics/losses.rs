//! What a jet loses in gluons of all energies.

use qcd_antenna_physics::observable::jet::loss::EnergyLoss;
use qcd_antenna_physics::refinement::memory::evaluate;
use qcd_antenna_physics::{
    Emitter, Error, Estimate, Jet, Loss, Method, Rate, energy_loss, quenching_factor,
    quenching_weight,
};
use rayon::prelude::*;

use super::cones::{ANTENNAS, jet, oscillator_within};
use super::quadrature::{even, geometric, rule};
use super::reference::{number, rows};
use super::{ALPHA_S, assert_close};

fn loss(jet: &Jet, energies: impl std::ops::RangeBounds<f64>) -> Loss {
    let found = energy_loss(jet, energies, ALPHA_S, 1e-3).unwrap();
    assert!(found.energy.error <= 1e-3 * found.scale, "{jet:?}: {found:?}");
    found
}

/// A quark with the cut k⊥ < ω, as Salgado and Wiedemann have it, for this ω_c L.
fn with_cut(rate: Rate, omega_c_l: f64) -> Jet {
    let mut jet = jet(&rate, 1.0, Emitter::Quark, 1.0, 0.0);
    jet.method = if rate == Rate::Yukawa { Method::Glv } else { Method::Full };
    jet.largest_angle = Some((0.5 * omega_c_l).sqrt());
    jet
}

/// The number of gluons, their energy, and −ln Q for ν = 1 and 10.
fn moments(jet: &Jet) -> [Estimate; 4] {
    let Loss { gluons, energy, .. } = loss(jet, 1e-5..100.0);
    let [once, tenfold] = [1.0, 10.0].map(|nu| {
        let mut factor = quenching_factor(jet, 1e-5..100.0, nu, ALPHA_S, 1e-3).unwrap();
        (factor.value, factor.error) = (-factor.value.ln(), factor.error / factor.value);
        factor
    });
    [gluons, energy, once, tenfold]
}

#[test]
fn the_moments_at_first_order_hold() {
    let rows = rows(include_str!("../reference/quenching.csv"));
    assert_eq!(rows.len(), 4);
    for row in rows {
        for (found, column) in moments(&with_cut(Rate::Yukawa, number(row[2]))).into_iter().zip(3..)
        {
            let exact = number(row[column]);
            assert!(
                (found.value - exact).abs() <= found.error.min(1e-4 * exact),
                "{row:?}: {found:?}"
            );
        }
    }
}

#[test]
fn the_moments_of_the_oscillator_are_those_of_its_closed_form() {
    [10.0, 100.0, 2000.0, 40000.0].par_iter().for_each(|&omega_c_l| {
        let (jet, mut exact) = (with_cut(Rate::Oscillator { qhat: 1.0 }, omega_c_l), [0.0; 4]);
        for (logarithm, weight) in rule(even(1e-5_f64.ln(), 100f64.ln(), 24)) {
            let x = logarithm.exp();
            let gluons = weight * oscillator_within(1.0, x, jet.largest_angle.unwrap());
            let factors = [1.0, x, 1.0 - (-x).exp(), 1.0 - (-10.0 * x).exp()];
            exact.iter_mut().zip(factors).for_each(|(sum, factor)| *sum += factor * gluons);
        }
        for (found, exact) in moments(&jet).into_iter().zip(exact) {
            assert!(
                (found.value - exact).abs() <= found.error,
                "{omega_c_l}: {found:?} is not {exact}"
            );
        }
    });
}

/// C. A. Salgado and U. A. Wiedemann, Phys. Rev. D 68 (2003) 014008, for a quark and α_s = 1/3. Against
/// closed forms their tables are off by up to 0.002 for the oscillator, and 0.009 at first order.
#[test]
fn the_chance_to_lose_nothing_is_that_of_salgado_and_wiedemann() {
    for (rate, omega_c_l, p0, off) in [
        (Rate::Oscillator { qhat: 1.0 }, 2000.0, 0.2240, 0.002),
        (Rate::Oscillator { qhat: 1.0 }, 10.0, 1.0727, 0.002),
        (Rate::Yukawa, 2000.0, 0.2315, 0.009),
        (Rate::Yukawa, 10.0, 0.9192, 0.009),
    ] {
        let found = quenching_weight(&with_cut(rate, omega_c_l), .., &[], 1.0 / 3.0, 1e-3).unwrap();
        assert!((found.p0.value - p0).abs() <= off, "{omega_c_l}: {found:?}");
    }
}

#[test]
fn without_limits_the_oscillator_takes_the_energy_of_baier_dokshitzer_mueller_and_schiff() {
    let jet = jet(&Rate::Oscillator { qhat: 7.0 }, 1.0, Emitter::Quark, 1.0, 0.0);
    // To first order in ν, −ln Q is ν times the energy, which is α_s C q̂L²/4.
    let (nu, exact) = (1e-7, 3.5);
    let factor = quenching_factor(&jet, .., nu, ALPHA_S, 1e-3).unwrap();
    assert!(
        (factor.value.ln() + nu * exact).abs() <= factor.error && factor.error < 2e-3 * nu * exact,
        "{factor:?}"
    );
}

#[test]
fn an_open_end_is_the_limit_of_a_far_one() {
    let mut jet = jet(&Rate::Htl, 10.0, Emitter::Gluon, 1.0, 1.5);
    jet.largest_angle = Some(5.0);
    let (open, far) = (loss(&jet, ..), loss(&jet, 1e-6..1e6));
    for (open, far) in [(open.energy, far.energy), (open.gluons, far.gluons)] {
        assert!((open.value - far.value).abs() <= open.error + far.error, "{open:?} {far:?}");
    }
}

#[test]
fn an_integral_that_diverges_is_refused() {
    let refusal = |emitter, cone: f64, largest_angle, ends: [Option<f64>; 2]| {
        let mut jet = jet(&Rate::Yukawa, 1.0, emitter, 1.0, cone);
        jet.largest_angle = largest_angle;
        match EnergyLoss::new(&jet, ends, ALPHA_S, 1e-3) {
            Err(Error::Unbounded { needs, .. }) => needs,
            other => other.map(|_| "").unwrap(),
        }
    };
    assert!(refusal(Emitter::Quark, 1.0, None, [None, Some(1.0)]).contains("x_min"));
    assert!(refusal(Emitter::Octet, 1.0, Some(2.0), [None, Some(1.0)]).contains("x_min"));
    assert!(refusal(Emitter::Quark, 0.0, Some(2.0), [Some(1.0), None]).contains("x_max"));
    assert!(refusal(Emitter::Octet, 0.5, None, [Some(1.0), None]).contains("x_max"));
    assert!(refusal(Emitter::Octet, 0.6, None, [Some(1.0), None]).is_empty());
}

#[test]
fn a_narrow_antenna_loses_as_its_parent() {
    let energy =
        |emitter, rc| loss(&jet(&Rate::Htl, 10.0, emitter, rc, 2.0), 0.3..10.0).energy.value;
    let per_casimir = energy(Emitter::Gluon, 1.0) / 3.0;
    ANTENNAS.par_iter().for_each(|&(emitter, [parent, ..])| {
        // The rest vanishes as R_c² times logarithms.
        let [wider, narrower] =
            [1e-2, 1e-3].map(|rc| (energy(emitter, rc) / per_casimir - parent).abs());
        assert!(narrower < 3e-3 && narrower < wider / 20.0, "{emitter:?}: {wider} {narrower}");
    });
}

#[test]
fn a_wide_antenna_loses_as_its_two_legs() {
    let rate = Rate::Oscillator { qhat: 50.0 };
    let energy = |emitter, rc| loss(&jet(&rate, 1.0, emitter, rc, 0.0), 0.2..1.0).energy.value;
    let per_casimir = energy(Emitter::Gluon, 1.0) / 3.0;
    ANTENNAS[1..3].par_iter().for_each(|&(emitter, [_, first, second])| {
        assert_close(energy(emitter, 50.0), (first + second) * per_casimir, 1e-3);
    });
}

#[test]
fn the_weight_is_a_probability_with_the_mean_loss_and_the_quenching_factor() {
    // Gluons start and end abruptly, so the density has jumps and corners at these edges.
    let (jet, energies) = (jet(&Rate::Htl, 3.0, Emitter::Gluon, 1.0, 1.0), 0.5..4.0);
    let (losses, weights): (Vec<f64>, Vec<f64>) =
        rule(even(0.5, 8.0, 15).chain(geometric(8.0, 64.0))).into_iter().unzip();
    let found = quenching_weight(&jet, energies.clone(), &losses, 0.3, 1e-3).unwrap();
    let mean = |factor: &dyn Fn(f64) -> f64| {
        let terms = losses.iter().zip(&weights).zip(&found.densities);
        terms.fold(
            [factor(0.0) * found.p0.value, found.p0.error],
            |[sum, error], ((&loss, weight), density)| {
                [
                    sum + weight * factor(loss) * density.value,
                    error + weight * factor(loss) * density.error,
                ]
            },
        )
    };
    for ([found, error], exact) in [
        (mean(&|_| 1.0), 1.0),
        (mean(&|loss| loss), energy_loss(&jet, energies.clone(), 0.3, 1e-5).unwrap().energy.value),
        (
            mean(&|loss| (-0.3 * loss).exp()),
            quenching_factor(&jet, energies.clone(), 0.3, 0.3, 1e-5).unwrap().value,
        ),
    ] {
        assert!(
            (found - exact).abs() <= error && error < 5e-3 * exact,
            "{found} ± {error} is not {exact}"
        );
    }
    assert!((0.05..0.5).contains(&found.p0.value));
}

#[test]
fn a_weight_whose_p0_underflows_is_still_normalised() {
    let jet = jet(&Rate::Yukawa, 400.0, Emitter::Gluon, 1.0, 0.0);
    let Loss { gluons, energy, .. } = energy_loss(&jet, 0.01..1.0, 1.0, 1e-2).unwrap();
    let (losses, weights): (Vec<f64>, Vec<f64>) =
        rule(even(0.6 * energy.value, 1.4 * energy.value, 2)).into_iter().unzip();
    let found = quenching_weight(&jet, 0.01..1.0, &losses, 1.0, 1e-2).unwrap();
    assert!(gluons.value > 800.0 && found.p0.value == 0.0, "{gluons:?}");
    assert_close(
        found.densities.iter().zip(weights).map(|(density, weight)| weight * density.value).sum(),
        1.0,
        1e-3,
    );
}

/// T = 0.3 GeV, L = 4 fm, a radius of 0.4 and ω from 0.5 GeV on.
#[test]
fn the_work_for_a_loss_stays_within_bounds() {
    for (emitter, highest, most) in
        [(Emitter::Gluon, 50.0, [9500, 220]), (Emitter::GToGg, 500.0, [430_000, 8500])]
    {
        let jet = jet(&Rate::Htl, 15.0, emitter, 0.5, 1.75);
        let loss = EnergyLoss::new(&jet, [Some(0.25), Some(highest)], ALPHA_S, 1e-3).unwrap();
        let (_, work) = evaluate(loss, 1e-3).unwrap();
        assert!(work.nodes <= most[0] && work.sweeps <= most[1], "{emitter:?}: {work:?}");
    }
}
