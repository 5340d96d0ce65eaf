//! The gluons of one energy outside a cone.

use std::f64::consts::PI;

use num_complex::Complex64 as c64;
use qcd_antenna_physics::model::jet::Cone;
use qcd_antenna_physics::observable::jet::spectrum::OutsideCone;
use qcd_antenna_physics::observable::jet::terms::{ConeTerms, Surveyed};
use qcd_antenna_physics::plasma::{Interaction, Plasma, Transport};
use qcd_antenna_physics::refinement::memory::evaluate;
use qcd_antenna_physics::resolution::cone::Fineness;
use qcd_antenna_physics::{
    ConeSpectrum, DensityTable, Emitter, EmitterMasses, Error, Jet, Medium, Method, Process,
    Profile, Rate, Scales, Splitting, cone_spectrum, splitting,
};
use rayon::prelude::*;

use super::quadrature::{even, geometric, rule};
use super::reference::{model, number, rows};
use super::{METHODS, RATES, assert_close, brick, solve};

/// Each antenna, with the Casimirs of its parent and of its legs.
pub const ANTENNAS: [(Emitter, [f64; 3]); 4] = [
    (Emitter::Singlet, [0.0, 4.0 / 3.0, 4.0 / 3.0]),
    (Emitter::Octet, [3.0, 4.0 / 3.0, 4.0 / 3.0]),
    (Emitter::QToQg, [4.0 / 3.0, 4.0 / 3.0, 3.0]),
    (Emitter::GToGg, [3.0, 3.0, 3.0]),
];

pub fn jet(rate: &Rate, opacity: f64, emitter: Emitter, rc: f64, cone: f64) -> Jet {
    let mut jet =
        Jet::new(rate.clone(), Method::Full, Medium::brick(opacity).unwrap(), emitter, cone);
    jet.opening = Some(rc);
    jet
}

/// Per α_s.
pub fn spectrum(jet: &Jet, x: f64, tolerance: f64) -> ConeSpectrum {
    let found = cone_spectrum(jet, x, 1.0, tolerance).unwrap();
    assert!(found.error <= tolerance * found.scale, "{jet:?} at {x}: {found:?}");
    found
}

/// x dI/dx over α_s C within the angle `cone`, for one parton in the oscillator's brick. There the
/// kernel and the broadening are Gaussians, which leaves one integral over time.
pub fn oscillator_within(qhat: f64, x: f64, cone: f64) -> f64 {
    let (omega, radius) = (c64::new(0.0, -qhat / x).sqrt(), (x * cone).powi(2));
    let cot = |t: c64| {
        let turn = (c64::new(0.0, -2.0) * omega * t).exp();
        omega * c64::I * (1.0 + turn) / (1.0 - turn)
    };
    // The contour leaves the real axis, on which the integrand has the chirp.
    let bend = if radius > 20.0 * x { -0.5 } else { 0.0 };
    let halves = geometric(1e-9, 0.5).flat_map(|u| [u, 1.0 - u]);
    let inside = rule(halves.chain([0.0, 1.0])).into_iter().map(|(u, weight)| {
        let (t, step) = (c64::new(u, bend * u * (1.0 - u)), c64::new(1.0, bend * (1.0 - 2.0 * u)));
        let width = qhat * (1.0 - t) - c64::I * x * cot(t);
        weight * step * cot(t) * (1.0 - (-radius / width).exp())
    });
    // The boundary's term is Ein(y) = ∫₀¹ du (1 − exp(−uy))/u.
    let y = radius / (-c64::I * x * cot(c64::ONE));
    let boundary = match y.norm() {
        ..30.0 => rule(even(0.0, 1.0, 8))
            .into_iter()
            .map(|(u, weight)| weight * (1.0 - (-u * y).exp()) / u)
            .sum(),
        _ => {
            y.ln()
                + 0.577_215_664_901_532_9
                + (-y).exp() / (y + 1.0 - 1.0 / (y + 3.0 - 4.0 / (y + 5.0)))
        }
    };
    2.0 / PI * (inside.sum::<c64>() - boundary).re
}

#[test]
fn the_three_terms_hold_with_an_honest_error() {
    let rows = rows(include_str!("../reference/cones.csv"));
    assert_eq!(rows.len(), 18);
    rows.par_iter().for_each(|row| {
        let ((rate, medium), at) = (model(row), |column: usize| number(row[column]));
        let mut jet = Jet::new(rate, Method::Full, medium, Emitter::QToQg, at(5) * at(8));
        (jet.opening, jet.axis) = (Some(at(5)), at(7));
        for tolerance in [1e-2, 1e-5] {
            let found = spectrum(&jet, at(6), tolerance);
            let allowed = found.error + 1e-5 * at(9);
            for (term, column) in found.terms.unwrap().into_iter().zip(9..) {
                assert!((term - at(column)).abs() <= allowed / 3.0, "{row:?}: {found:?}");
            }
            assert!((found.value - 4.0 / 3.0 * at(9) - 3.0 * (at(10) - at(11))).abs() <= allowed);
        }
    });
}

#[test]
fn one_parton_in_the_oscillator_has_its_closed_form_from_soft_to_hard() {
    for (qhat, x, cone) in
        [(600.0, 0.004, 26.0), (80.0, 1.0, 2.0), (3.0, 5.0, 1.5), (80.0, 2e4, 0.3)]
    {
        let mut jet = jet(&Rate::Oscillator { qhat }, 1.0, Emitter::Gluon, 1.0, cone);
        jet.largest_angle = Some(3.0 * cone);
        let found = spectrum(&jet, x, 1e-3);
        let exact =
            3.0 * (oscillator_within(qhat, x, 3.0 * cone) - oscillator_within(qhat, x, cone));
        assert!((found.value - exact).abs() <= found.error, "{qhat} {x}: {found:?} is not {exact}");
    }
}

/// A mass takes the oscillator from its Gaussian propagator to the meshes, and this one changes nothing else.
#[test]
fn the_oscillators_gaussians_agree_with_its_meshes() {
    let cooling = (0..=50).map(|i| 0.6 + 0.1 * f64::from(i)).map(|t| [t, t.cbrt().recip()]);
    let abrupt = Profile::Table(DensityTable::from_temperature(&Vec::from_iter(cooling)).unwrap());
    let cases = [
        (Profile::Brick, Emitter::Singlet, [30.0, 1.0, 0.4, 2.0]),
        (Profile::Exponential { t0: 0.3 }, Emitter::QToQg, [200.0, 2.0, 1.5, 1.2]),
        (abrupt.clone(), Emitter::GToGg, [50.0, 0.7, 3.0, 3.0]),
        // A chirp of 200 radians, which the meshes follow only up to the medium's start.
        (abrupt, Emitter::Gluon, [50.0, 1.0, 8.0, 5.0]),
    ];
    cases.into_par_iter().for_each(|(profile, emitter, [qhat, rc, x, cone])| {
        let medium = Medium::new(1.0, profile).unwrap();
        let mut jet = Jet::new(Rate::Oscillator { qhat }, Method::Full, medium, emitter, cone);
        (jet.opening, jet.axis) = (Some(rc), 0.3);
        let solve = |jet: &Jet| {
            let (rows, work) =
                evaluate(OutsideCone::new(jet, x, 1.0, 1e-3).unwrap(), 1e-3).unwrap();
            let accuracy = rows[0].accuracy;
            assert!(accuracy.error <= 1e-3 * accuracy.scale, "{jet:?}: {rows:?}");
            (rows[0].x_dI_dx, accuracy.error, work.steps)
        };
        let gaussians = solve(&jet);
        jet.masses = EmitterMasses::new(1e-7, [0.0; 2]);
        let meshes = solve(&jet);
        assert!(gaussians.2 == 0 && meshes.2 > 0, "{jet:?}");
        assert!(
            (gaussians.0 - meshes.0).abs() <= gaussians.1 + meshes.1,
            "{gaussians:?} {meshes:?}"
        );
    });
}

#[test]
fn a_narrow_antennas_hardest_gluons_meet_their_tolerance_in_the_oscillator() {
    let interaction = Interaction::new(Transport::OverT3(4.0), 0.3);
    let plasma = Plasma::brick(0.3, 4.0).unwrap().scaled(&interaction).unwrap();
    let mut jet = plasma.jet(Emitter::GToGg, 0.4);
    jet.opening = Some(plasma.angle(0.03));
    let (x, start) = (plasma.x(300.0), Fineness::starting(1e-5));
    let gaussians = ConeTerms {
        surveyed: Surveyed::new(Cone::new(&jet).unwrap()),
        x,
        fineness: Fineness { chirp_phase: 112, ..start },
        refines_itself: false,
    };
    assert!(gaussians.is_gaussian());
    let exact = evaluate(gaussians, 1e-5).unwrap().0[0].of(jet.emitter);
    jet.masses = EmitterMasses::new(1e-7, [0.0; 2]);
    let found = spectrum(&jet, x, 1e-3);
    assert!((found.value - exact).abs() <= found.error, "{found:?} is not {exact}");
}

#[test]
fn the_thinnest_oscillator_radiates_in_proportion_to_its_opacity() {
    let over_opacity = |opacity: f64| {
        let jet = jet(&Rate::Oscillator { qhat: 1.0 }, opacity, Emitter::GToGg, 1.0, 2.0);
        spectrum(&jet, 1.0, 1e-3).value / opacity
    };
    for opacity in [1e-7, 2e-8, 5e-9, 1e-12] {
        assert_close(over_opacity(opacity), over_opacity(1e-5), 1e-3);
    }
}

#[test]
fn the_error_covers_what_cancels_for_hard_gluons_in_the_oscillator() {
    let (qhat, jet) = (15.0, jet(&Rate::Oscillator { qhat: 15.0 }, 1.0, Emitter::Gluon, 1.0, 0.0));
    for (x, tolerance) in [(700.0, 1e-4), (1000.0, 1e-4), (1574.0, 1e-3), (1e4, 1e-3)] {
        let found = cone_spectrum(&jet, x, 1.0, tolerance).unwrap();
        // ln|cos Ω|, without its own cancellation.
        let phase = (0.5_f64 * qhat / x).sqrt();
        let exact = 3.0 / PI * (phase.sinh().powi(2) - phase.sin().powi(2)).ln_1p();
        assert!((found.value - exact).abs() <= found.error, "{x}: {found:?} is not {exact}");
    }
}

#[test]
fn a_medium_that_cools_at_once_has_the_spectrum_of_a_soft_splitting() {
    let medium =
        Medium::new(1.0, Profile::Exponential { t0: 0.08 }).unwrap().with_thermal_screening();
    let (rate, x, z) = (Rate::Oscillator { qhat: 1e4 }, 0.09, 1e-7);
    let found = spectrum(
        &Jet::new(rate.clone(), Method::Full, medium.clone(), Emitter::Quark, 0.0),
        x,
        1e-3,
    );
    let parton = Splitting::new(rate, Method::Full, medium, Process::QToGq, x / z);
    let exact = z * splitting(&parton, z, &[1.0], 1.0, 1e-5).unwrap()[0].spectrum.value;
    assert!((found.value - exact).abs() <= found.error, "{found:?} is not {exact}");
}

/// They form at once, and then only diffuse across the edge, whatever becomes of the antenna.
#[test]
fn the_hardest_gluons_interfere_as_in_vacuum() {
    let (qhat, rc, x, cone, axis) = (300.0, 2.0, 1e4, 3.0_f64, 0.3);
    let mut jet = jet(&Rate::Oscillator { qhat }, 1.0, Emitter::Octet, rc, cone);
    jet.axis = axis;
    let flux = qhat / PI * (cone / (x * (cone * cone + axis * (1.0 - axis) * rc * rc))).powi(2);
    assert_close(spectrum(&jet, x, 1e-3).terms.unwrap()[2], flux, 1e-3);
}

#[test]
fn all_angles_hold_the_averaged_spectrum_of_momentum_space_for_every_method() {
    let (angles, weights): (Vec<f64>, Vec<f64>) =
        rule(geometric(1e-3, 1.0).chain(geometric(1.0, 1000.0))).into_iter().unzip();
    // With xR_c² = 8 the interference is switched off at first, and then followed.
    METHODS.par_iter().for_each(|&method| {
        let points = solve(&brick(&Rate::Yukawa, method, 1.5, 2.0, 2.0), &angles, 1e-3);
        let sum = |pick: fn(&qcd_antenna_physics::Point) -> f64| -> f64 {
            points.iter().zip(&weights).map(|(point, weight)| 2.0 * weight * pick(point)).sum()
        };
        let mut jet = jet(&Rate::Yukawa, 1.5, Emitter::Singlet, 2.0, 0.0);
        jet.method = method;
        let found = cone_spectrum(&jet, 2.0, super::ALPHA_S, 1e-3).unwrap();
        let off = (found.value - sum(|point| point.quark())).abs();
        assert!(
            off <= found.error + sum(|point| point.error),
            "{method:?}: {found:?} is off by {off}"
        );
    });
}

#[test]
fn the_error_covers_a_solve_that_follows_the_interference_for_longer() {
    (0..12).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (rate, method, axis) =
            (&RATES[random.usize(..2)], METHODS[random.usize(..3)], random.f64());
        let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
        let (rc, phase) = (between(0.3, 10.0), between(4.0, 12.0));
        let mut jet = jet(rate, between(1.0, 30.0), Emitter::GToGg, rc, rc * between(1.0, 3.0));
        (jet.method, jet.axis) = (method, axis);
        let [found, exact] =
            [1e-2, 1e-4].map(|tolerance| spectrum(&jet, phase / (rc * rc), tolerance));
        assert!((found.value - exact.value).abs() <= found.error, "{jet:?}: {found:?} {exact:?}");
    });
}

#[test]
fn what_lies_beyond_one_radian_is_what_a_cut_there_leaves_out() {
    let mut jet = jet(&Rate::Htl, 10.0, Emitter::GToGg, 0.5, 2.0);
    jet.scales = Some(Scales::new(0.4, 4.0));
    let all = spectrum(&jet, 1.5, 1e-3);
    jet.largest_angle = Some(jet.scales.unwrap().theta_c.recip());
    let cut = spectrum(&jet, 1.5, 1e-3);
    assert_close(all.beyond_one_radian.unwrap(), 1.0 - cut.value / all.value, 1e-3);
    assert_eq!(cut.beyond_one_radian, None);
}

#[test]
fn a_jet_that_makes_no_sense_is_refused() {
    let sound = jet(&Rate::Yukawa, 1.0, Emitter::Singlet, 1.0, 2.0);
    let faults: [fn(&mut Jet); 5] = [
        |jet| jet.opening = None,
        |jet| jet.axis = 1.5,
        |jet| jet.cone = f64::NAN,
        |jet| jet.largest_angle = Some(2.0),
        |jet| (jet.rate, jet.method) = (Rate::Oscillator { qhat: 1.0 }, Method::Glv),
    ];
    for fault in faults {
        let mut jet = sound.clone();
        fault(&mut jet);
        let refusal = cone_spectrum(&jet, 1.0, 0.3, 1e-3);
        assert!(
            matches!(refusal, Err(Error::Unsupported(_) | Error::OutOfRange { .. })),
            "{jet:?}"
        );
    }
}
