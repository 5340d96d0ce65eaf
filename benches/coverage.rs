//! How often the reported error covers the true one, at seeded points across the served range:
//! `cargo bench --bench coverage`.
//!
//! The true error is the distance from a solve whose own error is far smaller.

use std::time::Instant;

use qcd_antenna::{Antenna, Medium, Method, Point, Problem, Rate, spectrum};
use rayon::prelude::*;

/// Each with its number of points.
const TOLERANCES: [(f64, usize); 2] = [(1e-3, 300), (1e-5, 100)];
/// The finer solve is asked for this share of the tolerance.
const FINER: f64 = 0.03;

/// Uniform in the logarithms. Every other point is in the top two decades of the phase, which
/// are the hardest and would otherwise get few.
fn draw(seed: usize) -> (Problem, f64) {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    let rate = if random.bool() { Rate::Yukawa } else { Rate::Htl };
    let method = [Method::Full, Method::Full, Method::Glv, Method::GlvStrict][random.usize(..4)];
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let medium = Medium::brick(between(0.05, 50.0)).expect("a served medium");
    loop {
        let (rc, x, angle) = (between(0.01, 20.0), between(1e-3, 100.0), between(0.01, 100.0));
        let lowest = if seed.is_multiple_of(2) { 0.0 } else { 100.0 };
        if (lowest..=1e4).contains(&(x * rc * rc * angle.max(1.0))) {
            return (
                Problem::new(rate, method, medium, Antenna::new(rc, x).expect("a served antenna")),
                angle,
            );
        }
    }
}

struct Trial {
    converged: bool,
    seconds: f64,
    /// The reported and the true error, and the error that the finer solve reports, all relative.
    reported: f64,
    actual: f64,
    reference: f64,
}

fn trial(seed: usize, tolerance: f64) -> Trial {
    let (problem, angle) = draw(seed);
    let solve =
        |tolerance: f64| spectrum(&problem, 0.3, &[angle], tolerance).expect("a served problem");
    let start = Instant::now();
    let result = solve(tolerance);
    let seconds = start.elapsed().as_secs_f64();
    let (point, exact) = (result.points[0], solve(FINER * tolerance).points[0]);
    let terms = |point: Point| [point.independent, point.c_term, point.ab_term, point.quark()];
    let actual =
        terms(point).into_iter().zip(terms(exact)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let [reported, actual, reference] =
        [point.error, actual, exact.error].map(|error| error / exact.scale());
    if actual > reported || !result.converged || seconds > 10.0 {
        eprintln!(
            "{seed}: {problem:?} at {angle}: reported {reported:.1e}, true {actual:.1e}, in {seconds:.1} s"
        );
    }
    Trial { converged: result.converged, seconds, reported, actual, reference }
}

fn main() {
    println!(
        "| tolerance | points | converged | within tolerance | error covers | worst true/reported | reference 5× finer | median time | longest |"
    );
    for (index, (tolerance, points)) in TOLERANCES.into_iter().enumerate() {
        let seeds = 1000 * index..1000 * index + points;
        let mut trials: Vec<Trial> =
            seeds.into_par_iter().with_max_len(1).map(|seed| trial(seed, tolerance)).collect();
        trials.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let count =
            |holds: &dyn Fn(&Trial) -> bool| trials.iter().filter(|trial| holds(trial)).count();
        println!(
            "| {tolerance:.0e} | {points} | {} | {} | {} | {:.2} | {} | {:.0} ms | {:.0} s |",
            count(&|trial| trial.converged),
            count(&|trial| trial.actual <= tolerance),
            count(&|trial| trial.actual <= trial.reported),
            trials.iter().map(|trial| trial.actual / trial.reported).fold(0.0, f64::max),
            count(&|trial| 5.0 * trial.reference <= trial.reported),
            1e3 * trials[points / 2].seconds,
            trials[points - 1].seconds,
        );
    }
}
