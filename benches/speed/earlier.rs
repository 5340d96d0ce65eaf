//! The program against another build of it, whose absolute path is in `ANTENNA_EARLIER`.

use std::error::Error;
use std::fs;

use super::program::{PROGRAM, files_and_bytes, run, scratch, values};
use super::{Outcome, fastest};

const ON_PATHS: &str = "profile: {grid: grid.txt, mirror: true, freeze_out_GeV: 0.15}, paths: 4, emitter: g_to_gg, \
    dn_rad: 0.2, cone_rad: 0.4, omega_min_GeV: 0.5, omega_max_GeV: 100";
const OSCILLATOR: &str = "rate: oscillator, qhat_over_T3: 4";
const NARROW_CONE: &str = "qhat: 0.236, Rc: 2.29, x: 24.3, emitter: singlet, cone_over_dn: 0.233";
const ALL_ENERGIES: &str = "T_GeV: 0.2, L_fm: 2, emitter: g_to_gg, dn_rad: 0.3, cone_rad: 0.4, theta_max_rad: 1, \
    pT_GeV: 100, spectral_index: 6";
const HARD_CONE: &str = "profile: {grid: grid.txt, mirror: true, freeze_out_GeV: 0.15}, paths: 1, emitter: g_to_gg, \
    dn_rad: [0.03, 0.3], cone_rad: 0.4, omega_GeV: 300";
const THIN: &str = "n0L: 0.3, Rc: 4, x: 8, theta_over_dn: [0.5, 2, 5, 10]";
const THINNEST: &str = "n0L: 0.3, Rc: 3, x: 100, theta_over_dn: [0.1, 1, 3, 10]";
/// Each work's name, kind, parameters, column and tolerance.
const WORKS: [(&str, &str, [&str; 2], &str, f64); 8] = [
    ("an antenna on paths, HTL", "energy_loss", ["rate: htl", ON_PATHS], "energy_GeV", 1e-2),
    ("with the oscillator", "energy_loss", [OSCILLATOR, ON_PATHS], "energy_GeV", 1e-2),
    (
        "a narrow cone in the oscillator",
        "cone_spectrum",
        ["rate: oscillator", NARROW_CONE],
        "x_dI_dx",
        1e-2,
    ),
    ("Q from all energies", "quenching_factor", [OSCILLATOR, ALL_ENERGIES], "Q", 1e-3),
    ("hard gluons on a path, HTL", "cone_spectrum", ["rate: htl", HARD_CONE], "x_dI_dx", 3e-3),
    ("with the oscillator", "cone_spectrum", [OSCILLATOR, HARD_CONE], "x_dI_dx", 3e-3),
    ("the slowest corner of thin HTL", "spectrum", ["rate: htl", THINNEST], "quark", 1e-3),
    ("thin HTL at four angles", "spectrum", ["rate: htl", THIN], "quark", 1e-4),
];
/// The true error is the distance from a solve with this share of the tolerance.
const FINER: f64 = 0.03;

/// The largest difference, relative to the largest value.
fn true_error(found: &[f64], exact: &[f64]) -> f64 {
    let differences = found.iter().zip(exact).map(|(found, exact)| (found - exact).abs());
    differences.fold(0.0, f64::max) / exact.iter().map(|value| value.abs()).fold(0.0, f64::max)
}

fn other_build(section: &str) -> Option<String> {
    let skip = |_: &_| println!("{section}: skipped, as ANTENNA_EARLIER does not name a program");
    std::env::var("ANTENNA_EARLIER").inspect_err(skip).ok()
}

/// Single results on one core. This build also runs at a tenth of the tolerance, to compare at equal true error.
pub fn earlier() -> Outcome {
    let Some(earlier) = other_build("earlier") else { return Ok(()) };
    for (name, kind, parameters, column, tolerance) in WORKS {
        let solve = |build: &str, tolerance: f64, jobs: &str| -> Result<_, Box<dyn Error>> {
            let (folder, parameters) = (scratch(), parameters.join(", "));
            let pipeline = format!(
                "{{parameters: {{{parameters}, tolerance: {tolerance}}}, stages: {{result: {{kind: {kind}}}}}}}"
            );
            fs::write(folder.path().join("study.yaml"), pipeline)?;
            fs::write(
                folder.path().join("grid.txt"),
                include_str!("../../pipelines/data/fireball.txt"),
            )?;
            let [time, _] = run(build, folder.path(), &["study.yaml", "--jobs", jobs]);
            Ok((
                time,
                values(folder.path(), column)?,
                files_and_bytes(&folder.path().join("cache"))[0],
            ))
        };
        let (_, exact, _) = solve(PROGRAM, FINER * tolerance, "2")?;
        let (then, found, files) = solve(&earlier, tolerance, "1")?;
        println!(
            "{name}: {then:.2} s, true error {:.0e}, {files} files",
            true_error(&found, &exact)
        );
        for tolerance in [tolerance, 0.1 * tolerance] {
            let (now, found, files) = solve(PROGRAM, tolerance, "1")?;
            let (gain, error) = (then / now, true_error(&found, &exact));
            println!(
                "  at {tolerance:.0e}: {gain:.1} times faster, true error {error:.0e}, {files} files"
            );
        }
    }
    Ok(())
}

/// Cold and warm runs of the built-in pipelines.
pub fn pipelines() -> Outcome {
    let Some(earlier) = other_build("pipelines") else { return Ok(()) };
    for name in ["paper", "jet", "collision"] {
        let [then, now] = [&earlier, PROGRAM].map(|build| {
            let folder = scratch();
            let [cold, _] = run(build, folder.path(), &[name]);
            let [warm] = fastest(3, || [run(build, folder.path(), &[name])[0]]);
            let [files, bytes] = files_and_bytes(&folder.path().join("cache"));
            [cold, warm, files as f64, bytes as f64 / 1e6]
        });
        println!(
            "{name}: cold and warm seconds, the cache's files and MB: {then:.2?}, and now {now:.2?}"
        );
    }
    Ok(())
}
