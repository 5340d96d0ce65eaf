//! Limits and conservation laws.

use std::f64::consts::PI;

use qcd_antenna_physics::{Medium, Method, Rate, smed};

use super::quadrature::{around, geometric, rule};
use super::{RATES, assert_close, brick, solve};

/// x dI/dx of one emitter. The angles that are left out hold under 1e-5 of it.
pub fn one_emitter(rate: &Rate, method: Method, opacity: f64, x: f64) -> f64 {
    let rc = x.sqrt().min(2.0) / x;
    let (angles, weights): (Vec<f64>, Vec<f64>) = rule(geometric(2e-4, 7500.0)).into_iter().unzip();
    let points = solve(&brick(rate, method, opacity, rc, x), &angles, 1e-3);
    points.iter().zip(weights).map(|(point, weight)| weight * point.independent).sum()
}

#[test]
fn soft_gluons_are_anti_angular_ordered() {
    for rate in RATES {
        let survival = smed(&rate, &Medium::brick(3.0).unwrap(), 1.0, &[1.0]).unwrap()[0].value;
        let [inside, outside] =
            solve(&brick(&rate, Method::Full, 3.0, 1.0, 1e-6), &[0.5, 2.0], 1e-4)[..]
        else {
            panic!()
        };
        assert_close(outside.quark(), 2.0 / PI * (1.0 - survival) / 2.0, 1e-4);
        assert!(inside.quark().abs() < 1e-6 * outside.quark());
    }
}

#[test]
fn a_closed_antenna_does_not_radiate() {
    for rate in RATES {
        // At fixed K = 1, what is left falls as R_c², up to a logarithm.
        let left = |rc: f64| {
            let point = solve(&brick(&rate, Method::Full, 3.0, rc, 1.0), &[1.0 / rc], 1e-6)[0];
            [
                (point.c_term / point.independent - 1.0).abs(),
                (point.ab_term / point.independent).abs(),
            ]
        };
        for (wide, narrow) in left(1e-2).into_iter().zip(left(1e-3)) {
            assert!(narrow < 1e-3 && narrow < 0.02 * wide, "{wide} {narrow}");
        }
    }
}

#[test]
fn a_thin_medium_is_first_order_in_opacity() {
    for rate in RATES {
        let departure = |opacity: f64| {
            let [full, glv] = [Method::Full, Method::Glv].map(|method| {
                solve(&brick(&rate, method, opacity, 1.0, 1.0), &[2.0], 1e-6)[0].quark()
            });
            full / glv - 1.0
        };
        assert!(departure(0.01).abs() < 0.01);
        assert_close(departure(0.01), 2.0 * departure(0.005), 0.01);
    }
}

#[test]
fn no_medium_means_no_spectrum() {
    for rate in RATES {
        for point in solve(&brick(&rate, Method::Full, 0.0, 1.0, 1.0), &[0.5, 1.0, 2.0], 1e-3) {
            assert_eq!((point.scale(), point.error), (0.0, 0.0));
        }
    }
}

/// A + B summed over angles knows the medium only through S_med, because broadening only moves
/// gluons about. `full` and `glv` differ in nothing but that broadening.
#[test]
fn broadening_conserves_the_number_of_gluons() {
    for rate in RATES {
        let edges = geometric(1e-4, 0.5).chain(around(1.0, 0.5, 17)).chain(geometric(1.5, 2000.0));
        let (angles, weights): (Vec<f64>, Vec<f64>) = rule(edges).into_iter().unzip();
        let [full, glv] = [Method::Full, Method::Glv]
            .map(|method| solve(&brick(&rate, method, 2.0, 1.0, 1.0), &angles, 1e-3));
        let total = |points: &[qcd_antenna_physics::Point]| {
            points.iter().zip(&weights).map(|(point, weight)| weight * point.ab_term).sum::<f64>()
        };
        assert_close(total(&full), total(&glv), 1e-4);
        assert!(full.iter().zip(&glv).any(|(full, glv)| (full.ab_term - glv.ab_term).abs() > 0.05));
    }
}

#[test]
fn on_the_cone_the_spectrum_is_the_mean_of_its_sides() {
    for (rate, method) in
        [(Rate::Yukawa, Method::Full), (Rate::Htl, Method::Full), (Rate::Htl, Method::Glv)]
    {
        let problem = brick(&rate, method, 1.0, 1.0, 1.0);
        let [inside, outside] = solve(&problem, &[1.0 - 1e-7, 1.0 + 1e-7], 1e-5)[..] else {
            panic!()
        };
        assert!(outside.quark() - inside.quark() > 0.1);
        assert_close(
            solve(&problem, &[1.0], 1e-5)[0].quark(),
            0.5 * (inside.quark() + outside.quark()),
            1e-4,
        );
    }
}
