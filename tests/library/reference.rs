//! The tables of `tests/reference`, which come from the equations in position space.

use qcd_antenna::{Antenna, Medium, Method, Problem, Profile, Rate, Solver, single_emitter, smed};
use rayon::prelude::*;

use super::{ALPHA_S, assert_close, largest_difference, solve, terms};

/// The tables' own error, relative to the largest term.
const UNCERTAINTY: f64 = 2e-5;
const TABLES: [&str; 3] = [
    include_str!("../reference/angular.csv"),
    include_str!("../reference/energy.csv"),
    include_str!("../reference/beyond.csv"),
];

fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|line| line.split(',').collect()).collect()
}

fn number(text: &str) -> f64 {
    text.parse().unwrap()
}

fn rate(name: &str) -> Rate {
    if name == "htl" { Rate::Htl } else { Rate::Yukawa }
}

fn problem(row: &[&str]) -> Problem {
    let method = match row[1] {
        "full" => Method::Full,
        "glv" => Method::Glv,
        _ => Method::GlvStrict,
    };
    let profile = match row[2] {
        "" => Profile::Brick,
        t0 => Profile::PowerLaw { t0: number(t0), exponent: number(row[3]) },
    };
    let (medium, antenna) =
        (Medium::new(number(row[4]), profile), Antenna::new(number(row[5]), number(row[6])));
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
