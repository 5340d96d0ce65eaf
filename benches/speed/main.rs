//! The figures of `docs/performance.md`: `cargo bench --bench speed [-- SECTION]`.
//!
//! The two sides of a ratio take turns, and each is given by its fastest turn.

mod cones;
mod earlier;
mod hydro;
mod jets;
mod masses;
mod openings;
mod program;
mod python;
mod scaling;
mod showers;
mod spectra;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use qcd_antenna::{Antenna, Medium, Method, Problem, Profile, Rate, Spectrum, spectrum};

type Outcome = Result<(), Box<dyn Error>>;

fn seconds<R>(work: impl FnOnce() -> R) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

fn fastest<const N: usize>(turns: usize, mut times: impl FnMut() -> [f64; N]) -> [f64; N] {
    (0..turns).fold([f64::INFINITY; N], |best, _| {
        let times = times();
        std::array::from_fn(|side| best[side].min(times[side]))
    })
}

fn problem(rate: Rate, opacity: f64, rc: f64, profile: Profile) -> Problem {
    let medium = Medium::new(opacity, profile).expect("a served medium");
    Problem::new(rate, Method::Full, medium, Antenna::new(rc, 1.0).expect("a served antenna"))
}

fn typical(rate: Rate) -> Problem {
    problem(rate, 5.0, 1.0, Profile::Brick)
}

fn angles(count: u32) -> Vec<f64> {
    (0..count).map(|i| 0.1 * 100f64.powf(f64::from(i) / f64::from(count - 1)).min(100.0)).collect()
}

fn solve(problem: &Problem, angles: &[f64], tolerance: f64) -> Spectrum {
    spectrum(problem, 0.3, angles, tolerance).expect("a served problem")
}

/// The largest error of the sum, relative to the largest term.
fn true_error(result: &Spectrum, exact: &Spectrum) -> f64 {
    let pairs = result.points.iter().zip(&exact.points);
    pairs
        .map(|(point, exact)| (point.quark() - exact.quark()).abs() / exact.scale())
        .fold(0.0, f64::max)
}

fn in_curves<const N: usize>(names: [&str; N], times: [f64; N], curve: f64) {
    for (name, time) in names.into_iter().zip(times) {
        println!("{name}: {time:.4} s = {:.2} curves", time / curve);
    }
}

fn main() -> Outcome {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let sections = [
        ("curves", spectra::curves as fn() -> Outcome),
        ("media", spectra::media),
        ("noise", spectra::noise),
        ("map", spectra::map),
        ("cones", jets::cones),
        ("splittings", jets::splittings),
        ("openings", openings::openings),
        ("paths", jets::paths),
        ("masses", masses::masses),
        ("showers", showers::showers),
        ("estimates", showers::estimates),
        ("lhc", showers::lhc),
        ("grid", hydro::table),
        ("music", hydro::music),
        ("events", hydro::events),
        ("python", python::python),
        ("kernel", spectra::kernel),
        ("paper", program::paper),
        ("sweep", program::sweep),
        ("earlier", earlier::earlier),
        ("pipelines", earlier::pipelines),
        ("corners", spectra::corners),
        ("cone-corners", cones::cone_corners),
        ("scaling", scaling::scaling),
        ("baseline", spectra::baseline),
        ("accuracy", spectra::accuracy),
    ];
    sections
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
        .try_for_each(|(_, section)| section())
}
