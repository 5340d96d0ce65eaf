//! G first and then f_x, as the paper does it.

use qcd_antenna_physics::{Antenna, Medium, Method, Problem, Profile, Rate, paper_order};

use super::quadrature::{even, geometric, integrate, rule};
use super::{ALPHA_S, RATES, brick, largest_difference, solve, terms};

#[test]
fn it_gives_the_same_spectrum() {
    let expanding = Medium::new(3.0, Profile::PowerLaw { t0: 0.2, exponent: 1.0 }).unwrap();
    for problem in [
        brick(&Rate::Yukawa, Method::Full, 5.0, 1.0, 1.0),
        brick(&Rate::Htl, Method::Full, 2.0, 2.0, 0.3),
        brick(&Rate::Yukawa, Method::Glv, 1.0, 2.0, 0.5),
        Problem::new(Rate::Yukawa, Method::Full, expanding, Antenna::new(1.0, 0.5).unwrap()),
    ] {
        let theirs = paper_order::spectrum(&problem, ALPHA_S, &[0.5, 2.5], 1e-4).unwrap();
        assert!(theirs.converged);
        for (theirs, ours) in theirs.points.iter().zip(solve(&problem, &[0.5, 2.5], 1e-6)) {
            assert!(
                largest_difference(terms(theirs), terms(&ours)) <= theirs.error,
                "{theirs:?} {ours:?}"
            );
        }
    }
}

#[test]
fn g_starts_from_the_harmonics() {
    let (medium, q) = (Medium::brick(5.0).unwrap(), [0.0, 0.4, 1.9, 2.1, 7.0]);
    for rate in RATES {
        for (found, q) in
            paper_order::broadening(&rate, &medium, 2.0, 0.4..0.4, &q, 1e-6).unwrap().iter().zip(q)
        {
            assert!(
                (found.value
                    - (rate.harmonic(0, 2.0, q).unwrap()
                        - q / 2.0 * rate.harmonic(1, 2.0, q).unwrap()))
                .abs()
                    < 1e-7,
                "{rate:?} {q}"
            );
        }
    }
}

/// In position space broadening is a factor, and G₀ is Q ∫_z^∞ dz′ J₁(Qz′) [v(z′) − v(z)].
#[test]
fn g_is_the_broadening_in_position_space() {
    let (rate, k, q, opacity) = (Rate::Yukawa, 1.5, 0.8, 2.0);
    let v = |z: f64| 0.5 * rate.dipole_cross_section(z);
    let edges = |from: f64| geometric(from, from + 30.0).chain(even(from, from + 30.0, 15));
    let profile = |z: f64| {
        q * integrate(edges(z), |far| xsf::bessel_j1(q * far) * (v(far) - 1.0))
            + (1.0 - v(z)) * xsf::bessel_j0(q * z)
    };
    let transform = |(z, weight): (f64, f64)| {
        weight * z * xsf::bessel_j0(k * z) * (-opacity * v(z)).exp() * profile(z)
    };
    let expected: f64 = rule(edges(1e-4)).into_iter().map(transform).sum();
    let found =
        paper_order::broadening(&rate, &Medium::brick(4.0).unwrap(), k, 0.25..0.75, &[q], 1e-6)
            .unwrap()[0];
    assert!((found.value - expected).abs() < 1e-6 * expected.abs(), "{found:?} {expected}");
}

/// The paper's equation for ∂ₜf at t = s, where f is G.
#[test]
fn f_leaves_g_as_the_paper_says() {
    let (rate, medium, x, k, nu) = (Rate::Yukawa, Medium::brick(2.0).unwrap(), 4.0, 1.5, 0.6);
    let (q, step) = (2.0 * nu, 1e-4);
    let g = |q: f64| rate.harmonic(0, k, q).unwrap() - q / k * rate.harmonic(1, k, q).unwrap();
    let slope = 2.0
        * integrate(geometric(1e-6, 1e6), |y| {
            y * rate.harmonic(0, q, y).unwrap() * g(q) - q * rate.harmonic(1, q, y).unwrap() * g(y)
        });
    let [re, im] =
        paper_order::kernel(&rate, &medium, x, k, 1.0 - step..1.0, &[nu], 1e-7).unwrap()[0];
    assert!(((g(q) - re.value) / step / slope - 1.0).abs() < 1e-3, "{re:?} {slope}");
    assert!(im.value.abs() < 1e-7);
}
