//! Known rates, sampled on the grids that people have and rounded as they round.

use fastrand::Rng;
use qcd_antenna_physics::{Rate, RateTable};
use rayon::prelude::*;

use super::RATES;

/// The sizes of dipole that a spectrum mostly depends on.
const SIZES: [f64; 4] = [0.1, 0.5, 1.5, 4.0];

fn log_uniform(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

/// Ascending abscissae up to `end`, and the name of their kind.
fn grid(random: &mut Rng, end: f64) -> (&'static str, Vec<f64>) {
    let (count, start) = (log_uniform(random, 40.0, 600.0) as u32, log_uniform(random, 1e-5, 1e-2));
    let shares = (0..count).map(|row| f64::from(row) / f64::from(count - 1));
    let logarithmic = |share: f64| start * (end / start).powf(share);
    let (kind, mut points): (_, Vec<f64>) = match random.u8(..7) {
        0 => ("logarithmic", shares.map(logarithmic).collect()),
        1 => ("linear from near 0", shares.map(|share| start + share * end).collect()),
        2 => ("linear from 0", shares.map(|share| share * end).collect()),
        3 => ("linear from a step", shares.skip(1).map(|share| share * end).collect()),
        4 => ("quadratic", shares.map(|share| start + share * share * end).collect()),
        5 => ("scattered", shares.map(|_| logarithmic(random.f64())).collect()),
        _ => ("scattered, linear", shares.map(|_| random.f64() * end).chain([start]).collect()),
    };
    points.sort_by(f64::total_cmp);
    (kind, points)
}

/// A rate, a table of it, and a description.
fn draw(seed: u64) -> (Rate, RateTable, String) {
    let random = &mut Rng::with_seed(seed);
    let (rate, is_sigma) = (random.choice(RATES).unwrap(), random.bool());
    let end = log_uniform(random, 10.0, 40.0);
    let ((kind, points), digits) = (grid(random, end), random.choice([4, 6, 17]).unwrap());
    let rounded = |number: f64| format!("{number:.*e}", digits - 1).parse().unwrap();
    let value =
        |at| if is_sigma { rate.dipole_cross_section(at) } else { rate.potential(at).unwrap() };
    let mut rows: Vec<[f64; 2]> = points.iter().map(|&at| [at, value(at)].map(rounded)).collect();
    rows.retain(|[_, value]| value.is_finite());
    rows.dedup_by_key(|[at, _]| *at);
    let what = format!(
        "seed {seed}: {rate:?}, σ {is_sigma}, {} rows, {kind}, {digits} digits",
        rows.len()
    );
    let build = if is_sigma { RateTable::from_cross_section } else { RateTable::from_potential };
    let table = build(&rows, [None; 2]).unwrap_or_else(|error| panic!("{what}: {error}"));
    (rate, table, what)
}

/// For each of [`SIZES`], the relative error of σ and its estimate from the degraded tables.
fn errors(rate: &Rate, table: RateTable) -> [[f64; 2]; SIZES.len()] {
    let (degraded, table) = (table.degraded().map(Rate::Table), Rate::Table(table));
    SIZES.map(|z| {
        let miss = |other: &Rate| {
            (other.dipole_cross_section(z) / table.dipole_cross_section(z) - 1.0).abs()
        };
        [miss(rate), degraded.iter().map(miss).sum()]
    })
}

#[test]
fn a_table_on_any_grid_is_its_rate_to_within_the_estimate() {
    let of_seed = |seed: u64| {
        let (rate, table, what) = draw(seed);
        let errors = errors(&rate, table);
        let worst = [0, 1].map(|side| errors.iter().map(|pair| pair[side]).fold(0.0, f64::max));
        // A number with four digits may itself be off by 5e-4.
        assert!(worst[0] <= worst[1] + 5e-4, "{what}: {errors:?}");
        worst
    };
    let all: Vec<[f64; 2]> = (0..600).into_par_iter().map(of_seed).collect();
    // Many of these tables are too short or too coarse, but neither number is large as a rule.
    let below = |side: usize, limit: f64| all.iter().filter(|pair| pair[side] < limit).count();
    assert!(below(0, 1e-3) > 300 && below(1, 1e-2) > 300);
}

#[test]
fn no_rows_make_the_curve_leave_their_range() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        // Steps, spikes and plateaus, on spacings that differ by up to six decades.
        let mut at = 1e-3;
        let row = |_| {
            at *= 1.0 + log_uniform(random, 1e-5, 10.0);
            [at, if random.bool() { 1.0 } else { log_uniform(random, 1e-3, 1e3) }]
        };
        let rows: Vec<[f64; 2]> = (0..14).map(row).collect();
        let table = RateTable::from_cross_section(&rows, [Some(2.0), Some(0.0)]).unwrap();
        let rate = Rate::Table(table);
        for pair in rows.windows(2) {
            let ([start, first], [end, second]) = (pair[0], pair[1]);
            let range = first.min(second) * (1.0 - 1e-6)..first.max(second) * (1.0 + 1e-6);
            for _ in 0..20 {
                let value = rate.dipole_cross_section(log_uniform(random, start, end));
                assert!(range.contains(&value), "seed {seed}: {value} between {pair:?}");
            }
        }
    }
}
