//! The scales of colour decoherence.

use qcd_antenna_physics::{Medium, Rate, decoherence};

use super::reference::{model, number, rows};
use super::{RATES, assert_close};

#[test]
fn the_time_and_the_opening_hold() {
    let rows = rows(include_str!("../reference/decoherence.csv"));
    assert_eq!(rows.len(), 3);
    for row in rows {
        let (rate, medium) = model(&row);
        let found = decoherence(&rate, &medium, Some(number(row[5]))).unwrap();
        for (found, column) in [(found.time.unwrap(), 6), (found.opening.unwrap(), 7)] {
            assert_close(found.value, number(row[column]), 1e-5);
            assert!(found.error < 1e-9);
        }
    }
}

#[test]
fn the_oscillator_has_its_closed_forms_and_matches_itself() {
    let (qhat, rc) = (40.0_f64, 2.0_f64);
    let found =
        decoherence(&Rate::Oscillator { qhat }, &Medium::brick(1.0).unwrap(), Some(rc)).unwrap();
    for (found, exact) in [
        (found.time, (3.0 / (qhat * rc * rc)).cbrt()),
        (found.opening, (3.0 / qhat).sqrt()),
        (found.saturation, qhat.sqrt()),
        (found.qhat, qhat),
    ] {
        assert!((found.unwrap().value - exact).abs() <= found.unwrap().error, "{found:?} {exact}");
    }
}

#[test]
fn a_dense_medium_matches_the_oscillator_of_its_leading_logarithm() {
    for rate in RATES {
        let qhat =
            decoherence(&rate, &Medium::brick(400.0).unwrap(), None).unwrap().qhat.unwrap().value;
        assert_close(qhat, 400.0 * (4.0 * (1.0 - 2.0 * 0.577_215_665_f64).exp() * qhat).ln(), 1e-3);
    }
}

#[test]
fn a_thin_medium_has_no_scales() {
    let found = decoherence(&Rate::Yukawa, &Medium::brick(0.2).unwrap(), Some(50.0)).unwrap();
    assert_eq!([found.time, found.opening, found.saturation, found.qhat], [None; 4]);
}

#[test]
fn a_medium_that_only_tends_to_decohere_has_no_opening() {
    let at =
        |opacity: f64| decoherence(&Rate::Yukawa, &Medium::brick(opacity).unwrap(), None).unwrap();
    assert_eq!([at(1.0).opening, at(0.25).saturation], [None; 2]);
    assert!(at(1.001).opening.is_some_and(|opening| opening.error < 1e-6 * opening.value));
}
