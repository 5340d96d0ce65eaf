//! Harmonics, cross-sections and H against the integrals that define them.

use std::f64::consts::{E, PI};

use qcd_antenna_physics::{Antenna, HtlMatching, Medium, Profile, Rate, h_function, smed};

use super::quadrature::{around, even, geometric, integrate, rule};
use super::{RATES, assert_close};

#[test]
fn harmonics_are_fourier_coefficients_of_the_rate() {
    for rate in RATES {
        for (k, q) in [(0.7, 1.1), (3.0, 2.5), (30.0, 33.0), (0.02, 0.03)] {
            let potential = |phi: f64| {
                rate.potential((k * k + q * q - 2.0 * k * q * phi.cos()).sqrt()).unwrap()
            };
            for n in [0, 1, 2, 7, 40] {
                let average = integrate(even(0.0, PI, 200), |phi| {
                    potential(phi) * (f64::from(n) * phi).cos()
                }) / (4.0 * PI * PI);
                assert!(
                    (rate.harmonic(n, k, q).unwrap() - average).abs()
                        < 1e-11 * rate.harmonic(0, k, q).unwrap(),
                    "{rate:?} {n} {k}"
                );
            }
        }
    }
}

#[test]
fn harmonics_keep_their_digits_where_the_printed_forms_cancel() {
    for rate in RATES {
        // For q ≪ k, M₀ → V(k)/4π and M₁ → −q V′(k)/8π.
        let (k, q) = (1e4, 1e-6);
        assert_close(
            rate.harmonic(0, k, q).unwrap(),
            rate.potential(k).unwrap() / (4.0 * PI),
            1e-12,
        );
        assert_close(
            rate.harmonic(1, k, q).unwrap(),
            2.0 * q / k * rate.harmonic(0, k, q).unwrap(),
            1e-6,
        );
        assert_eq!(rate.harmonic(3, 1.0, 0.0).unwrap(), 0.0);
    }
}

#[test]
fn cross_sections_are_transforms_of_the_rate() {
    for rate in RATES {
        for z in [0.05, 0.59, 0.99, 1.01, 6.0] {
            let end = 3000.0 / z;
            let edges = geometric(1e-3, 1.0 / z).chain(even(0.0, end, 3000));
            let integral = integrate(edges, |q| {
                q * rate.potential(q).unwrap() * (1.0 - xsf::bessel_j0(q * z)) / (2.0 * PI)
            });
            assert_close(rate.dipole_cross_section(z), integral + 2.0 / (end * end), 1e-8);
        }
    }
}

#[test]
fn matched_rates_agree_for_small_dipoles_and_large_momenta() {
    assert_close(
        Rate::Htl.dipole_cross_section(1e-7),
        Rate::Yukawa.dipole_cross_section(1e-7),
        1e-12,
    );
    assert_close(Rate::Htl.potential(1e5).unwrap(), Rate::Yukawa.potential(1e5).unwrap(), 1e-9);
    let htl = HtlMatching::from_yukawa(5.0, 2.0, 1.0);
    assert_close(htl.debye_mass.powi(2), E, 1e-15);
    // n₀μ², and the phase x R_c², are physical.
    assert_close(htl.opacity * htl.debye_mass.powi(2), 5.0, 1e-15);
    assert_close(htl.x * htl.rc.powi(2), 4.0, 1e-15);
}

#[test]
fn smed_follows_any_density() {
    for exponent in [0.0, 1.0, 2.5] {
        let medium = Medium::new(3.0, Profile::PowerLaw { t0: 0.01, exponent }).unwrap();
        let edges = |end: f64| geometric(1e-6, end).chain([0.0]);
        assert_close(integrate(edges(1.0), |t| medium.density(t)), 3.0, 1e-12);
        let loss = integrate(edges(0.7), |t| {
            0.5 * medium.density(t) * Rate::Htl.dipole_cross_section(40.0 * t)
        });
        assert_close(
            smed(&Rate::Htl, &medium, 20.0, &[0.7]).unwrap()[0].value,
            (-loss).exp(),
            1e-10,
        );
    }
}

/// The paper's Ψ, averaged over the azimuth of κ. It is a triple integral, in units of ωδn.
fn h_by_definition(rate: &Rate, rc: f64, x: f64, s: f64, r: f64) -> f64 {
    let (d, lambda) = (x * rc, x * rc * rc * s);
    let vacuum =
        |r: f64, phi: f64| 4.0 * (r - phi.cos()) / (r * (r * r - 2.0 * r * phi.cos() + 1.0));
    let kappas = rule(even(0.0, 2.0 * PI, 6));
    let radii = around(1.0, 0.25, 9).chain(even(0.0, 12.0, 24)).chain(geometric(12.0, 2000.0));
    let azimuths = rule(geometric(1e-6, 0.2).step_by(3).chain(even(0.2, PI, 8)).chain([0.0]));
    let over_azimuths = |u: f64| {
        let over_kappa = |&(phi, weight): &(f64, f64)| {
            let term = |&(psi, weight): &(f64, f64)| {
                let transfer = d * (r * r + u * u - 2.0 * r * u * (psi - phi).cos()).sqrt();
                weight * rate.potential(transfer).unwrap() * (vacuum(r, psi) - vacuum(u, phi))
            };
            weight
                * (lambda * (1.0 - 2.0 * u * phi.cos())).cos()
                * kappas.iter().map(term).sum::<f64>()
        };
        azimuths.iter().map(over_kappa).sum::<f64>() / (2.0 * PI * PI)
    };
    integrate(radii, |u| d * d * u * over_azimuths(u)) / (4.0 * PI)
}

#[test]
fn h_is_its_defining_integral() {
    for (rc, x, s, r) in [(1.0, 1.0, 0.5, 0.5), (1.0, 1.0, 0.0, 2.0), (2.0, 0.4, 0.9, 1.7)] {
        let found =
            h_function(&Rate::Yukawa, &Antenna::new(rc, x).unwrap(), s, &[r], 1e-6).unwrap()[0];
        assert!(found.error < 1e-6 * found.value.abs());
        assert_close(found.value, h_by_definition(&Rate::Yukawa, rc, x, s, r), 1e-4);
    }
}

/// The paper's series for H with the sign of its odd terms corrected, summed to convergence.
fn h_by_series(rate: &Rate, rc: f64, x: f64, s: f64, r: f64) -> f64 {
    let (d, lambda) = (x * rc, x * rc * rc * s);
    let coefficient = |n: i32, y: f64| match (n, y > 1.0) {
        (0, outside) => f64::from(u8::from(outside)),
        (_, true) => 0.5 * y.powi(-n),
        (_, false) => -0.5 * y.powi(n),
    };
    let radii = rule(around(r, 0.1, 12).chain(even(0.0, 150.0, 1200)));
    let term = |n: i32| {
        let integrand = |&(u, weight): &(f64, f64)| {
            let harmonic = |n: i32| d * d * rate.harmonic(n as u32, d * r, d * u).unwrap();
            weight
                * libm::jn(n, 2.0 * lambda * u)
                * (u * u * coefficient(n, r) * harmonic(n)
                    - r * r * coefficient(n, u) * harmonic(0))
                / u
        };
        let phase = (lambda - 0.5 * PI * f64::from(n)).cos();
        phase * if n == 0 { 4.0 } else { 8.0 } / (r * r) * radii.iter().map(integrand).sum::<f64>()
    };
    (0..60).map(term).sum()
}

#[test]
fn h_is_the_corrected_series_for_both_rates() {
    let antenna = Antenna::new(1.0, 1.0).unwrap();
    // The series as the paper prints it gives −0.0345835 here.
    assert_close(
        h_function(&Rate::Yukawa, &antenna, 0.5, &[0.5], 1e-7).unwrap()[0].value,
        -0.6631235,
        2e-7,
    );
    for rate in RATES {
        for r in [0.5, 1.5] {
            let found =
                h_function(&rate, &Antenna::new(5.0, 1.0).unwrap(), 0.4, &[r], 1e-6).unwrap()[0];
            assert_close(found.value, h_by_series(&rate, 5.0, 1.0, 0.4, r), 1e-5);
        }
    }
}
