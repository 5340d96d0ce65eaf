//! The tables of `tests/reference`, which come from the equations in position space.

use std::f64::consts::PI;

use qcd_antenna_physics::{
    Antenna, Medium, Method, Problem, Profile, Rate, RateTable, Solver, pattern, single_emitter,
    smed,
};
use rayon::prelude::*;

use super::quadrature::{even, geometric, rule};
use super::{ALPHA_S, assert_close, largest_difference, solve, terms};

/// The tables' own error, relative to the largest term.
const UNCERTAINTY: f64 = 2e-5;
const TABLES: [&str; 3] = [
    include_str!("../reference/angular.csv"),
    include_str!("../reference/energy.csv"),
    include_str!("../reference/beyond.csv"),
];

pub fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|line| line.split(',').collect()).collect()
}

pub fn number(text: &str) -> f64 {
    text.parse().unwrap()
}

fn rate(name: &str) -> Rate {
    if name == "htl" { Rate::Htl } else { Rate::Yukawa }
}

/// From the columns `rate`, `profile_t0`, `profile_exponent`, `screening` and `n0L`.
pub fn model(row: &[&str]) -> (Rate, Medium) {
    let two_masses =
        |q: f64| [q, 8.0 * PI * (0.7 / (q * q + 1.0).powi(2) + 2.7 / (q * q + 9.0).powi(2))];
    let (rate, opacity) = match row[0] {
        "oscillator" => (Rate::Oscillator { qhat: number(row[4]) }, 1.0),
        "two_masses" => {
            let rows = Vec::from_iter(even(-8.0, 9.0, 700).map(|power| two_masses(power.exp())));
            (Rate::Table(RateTable::from_potential(&rows, [None; 2]).unwrap()), number(row[4]))
        }
        name => (rate(name), number(row[4])),
    };
    let medium = Medium::new(opacity, profile(row[1], row[2])).unwrap();
    (rate, if row[3] == "thermal" { medium.with_thermal_screening() } else { medium })
}

fn profile(t0: &str, exponent: &str) -> Profile {
    match t0 {
        "" => Profile::Brick,
        t0 => Profile::PowerLaw { t0: number(t0), exponent: number(exponent) },
    }
}

fn problem(row: &[&str]) -> Problem {
    let method = match row[1] {
        "full" => Method::Full,
        "glv" => Method::Glv,
        _ => Method::GlvStrict,
    };
    let (medium, antenna) = (
        Medium::new(number(row[4]), profile(row[2], row[3])),
        Antenna::new(number(row[5]), number(row[6])),
    );
    Problem::new(rate(row[0]), method, medium.unwrap(), antenna.unwrap())
}

fn check(solver: Solver, tolerance: f64) {
    let rows: Vec<Vec<&str>> = TABLES.into_iter().flat_map(rows).collect();
    assert_eq!(rows.len(), 498);
    rows.par_chunk_by(|a, b| a[..7] == b[..7]).for_each(|curve| {
        let angles: Vec<f64> = curve.iter().map(|row| number(row[7])).collect();
        for (point, row) in
            solve(&problem(&curve[0]).with_solver(solver), &angles, tolerance).iter().zip(curve)
        {
            let off =
                largest_difference(terms(point), [8, 9, 10, 11].map(|column| number(row[column])));
            assert!(point.error <= tolerance * point.scale());
            assert!(off <= point.error + UNCERTAINTY * point.scale(), "{row:?}: {point:?}");
        }
    });
}

#[test]
fn spectra_hold_with_an_honest_error_at_a_loose_tolerance() {
    check(Solver::Momentum, 1e-2);
}

#[test]
fn spectra_hold_with_an_honest_error_at_the_default_tolerance() {
    check(Solver::Momentum, 1e-3);
}

#[test]
fn spectra_hold_with_an_honest_error_at_a_tight_tolerance() {
    check(Solver::Momentum, 1e-5);
}

#[test]
fn spectra_hold_with_an_honest_error_in_position_space() {
    check(Solver::Position, 1e-3);
}

/// Every row for which the harmonics are few enough for a test.
#[test]
fn the_pattern_integrates_to_the_averaged_spectrum() {
    let mut rows: Vec<Vec<&str>> = TABLES.into_iter().flat_map(rows).collect();
    rows.retain(|row| {
        number(row[6]) * number(row[5]).powi(2) * (1.0 + number(row[7])) <= 6.0
            && (number(row[4]) == 5.0 || row[1] != "full")
    });
    assert!(rows.len() > 200);
    let (azimuths, weights): (Vec<f64>, Vec<f64>) =
        rule(geometric(0.05, PI).chain([0.0])).into_iter().unzip();
    rows.par_chunk_by(|a, b| a[..7] == b[..7]).for_each(|curve| {
        let angles: Vec<f64> = curve.iter().map(|row| number(row[7])).collect();
        let found = pattern(&problem(&curve[0]), ALPHA_S, &angles, &azimuths, 1e-3).unwrap();
        assert!(found.converged, "{:?}", curve[0]);
        for (circle, row) in found.points.chunks(azimuths.len()).zip(curve) {
            let sum = |value: fn(&qcd_antenna_physics::Radiation) -> f64| {
                2.0 * number(row[7])
                    * circle
                        .iter()
                        .zip(&weights)
                        .map(|(point, weight)| weight * value(point))
                        .sum::<f64>()
            };
            let (off, scale) = (
                (sum(|point| point.quark) - number(row[11])).abs(),
                [8, 9, 10].map(|column| number(row[column]).abs()).into_iter().fold(0.0, f64::max),
            );
            assert!(
                off <= sum(|point| point.error) + UNCERTAINTY * scale && off <= 1e-3 * scale,
                "{row:?}: {off} {scale}"
            );
        }
    });
}

#[test]
fn the_patterns_of_position_space_hold() {
    let rows = rows(include_str!("../reference/patterns.csv"));
    assert_eq!(rows.len(), 12);
    rows.par_chunks(4).for_each(|curve| {
        let ((rate, medium), at) =
            (model(&curve[0]), |row: usize, column: usize| number(curve[row][column]));
        let problem =
            Problem::new(rate, Method::Full, medium, Antenna::new(at(0, 5), at(0, 6)).unwrap());
        let found =
            pattern(&problem, ALPHA_S, &[at(0, 7), at(2, 7)], &[at(0, 8), at(1, 8)], 1e-3).unwrap();
        assert!(found.converged);
        for (row, point) in found.points.iter().enumerate() {
            let [own, other, j] = [9, 10, 11].map(|column| at(row, column));
            let singlet = own + other - 2.0 * j;
            let off = largest_difference(
                [point.quark_usual, point.antiquark_usual, point.singlet, point.octet],
                [own - j, other - j, singlet, singlet + 2.25 * j],
            );
            assert!(off <= point.error + 1e-4 * point.scale, "{:?}: {point:?}", curve[row]);
        }
    });
}

#[test]
fn one_emitter_holds() {
    let rows = rows(include_str!("../reference/single-emitter.csv"));
    assert_eq!(rows.len(), 24);
    for row in rows {
        let (method, medium) = (
            if row[1] == "full" { Method::Full } else { Method::Glv },
            Medium::brick(number(row[2])).unwrap(),
        );
        let found =
            single_emitter(&rate(row[0]), method, &medium, number(row[3]), ALPHA_S, 1e-3).unwrap();
        assert_close(found.value, number(row[4]), 2e-4);
    }
}

#[test]
fn smed_holds_to_the_digits_given() {
    let rows = rows(include_str!("../reference/smed.csv"));
    assert_eq!(rows.len(), 48);
    for row in rows {
        let medium = Medium::brick(number(row[1])).unwrap();
        let found = smed(&rate(row[0]), &medium, number(row[2]), &[number(row[3])]).unwrap()[0];
        assert!(
            (found.value / number(row[4]) - 1.0).abs() < 1e-9 && found.error < 1e-9,
            "{row:?}: {found:?}"
        );
    }
}
