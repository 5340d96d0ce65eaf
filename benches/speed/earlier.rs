//! The program against an earlier build of it, whose absolute path is in `ANTENNA_EARLIER`, on one core.

use std::collections::HashMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use super::program::{PROGRAM, bytes_in, run, scratch};
use super::{Outcome, fastest};

/// The first release does not imply the solver's stages.
const SPECTRUM: &str = "{a: {kind: rate_harmonics}, m: {kind: smed}, h: {kind: h_initial, inputs: [a]}, \
    k: {kind: kernel_evolution, inputs: [a, m]}, b: {kind: g_broadening, inputs: [a, m, h, k]}, \
    result: {kind: spectrum, inputs: [b], output: result}}";
const CONE: &str = "{result: {kind: out_of_cone, output: result}}";
const CURVE: &str = "theta_over_dn: {from: 0.1, to: 10, count: 200, scale: log}";
const FEW: &str = "theta_over_dn: [0.5, 2, 5, 10]";
const THIN: &str = "rate: htl, n0L: 0.3, Rc: 4, x: 8, tolerance: 1.0e-4";
const WIDE: &str = "solver: position, n0L: 5, Rc: 9, x: 5";
const RADII: &str = "n0L: 5, Rc: 1, cone_over_dn: [1, 2, 4], x_min: 0.1";
const VALUES: [&str; 6] = ["independent", "c_term", "ab_term", "quark", "singlet", "octet"];

fn values(folder: &Path) -> Result<Vec<Vec<f64>>, Box<dyn Error>> {
    let mut rows = Vec::new();
    for row in csv::Reader::from_path(folder.join("out/result.csv"))?.deserialize() {
        let row: HashMap<String, String> = row?;
        let own = VALUES.iter().filter_map(|&name| row.get(name));
        rows.push(own.map(|value| value.parse()).collect::<Result<_, _>>()?);
    }
    Ok(rows)
}

/// The largest difference, relative to the largest value in its row.
fn true_error(found: &[Vec<f64>], exact: &[Vec<f64>]) -> f64 {
    let of_row = |(found, exact): (&Vec<f64>, &Vec<f64>)| {
        let pairs = || found.iter().zip(exact);
        pairs().map(|(found, exact)| (found - exact).abs()).fold(0.0, f64::max)
            / pairs().map(|(_, exact)| exact.abs()).fold(0.0, f64::max)
    };
    found.iter().zip(exact).map(of_row).fold(0.0, f64::max)
}

pub fn earlier() -> Outcome {
    let Ok(earlier) = std::env::var("ANTENNA_EARLIER") else {
        println!("earlier: skipped, as ANTENNA_EARLIER does not name a program");
        return Ok(());
    };
    let builds = [&earlier, PROGRAM];
    for (name, parameters, stages, turns) in [
        ("thin HTL", [THIN, CURVE], SPECTRUM, 1),
        ("thin HTL at four angles", [THIN, FEW], SPECTRUM, 3),
        ("a wide antenna", [WIDE, CURVE], SPECTRUM, 3),
        ("a wide antenna at four angles", [WIDE, FEW], SPECTRUM, 3),
        ("out_of_cone, Yukawa", [RADII, "x_max: 1"], CONE, 5),
        ("HTL", [RADII, "x_max: 1, rate: htl"], CONE, 1),
        ("Yukawa up to x = 10", [RADII, "x_max: 10"], CONE, 1),
    ] {
        let solve = |build: &str, more: &[&str]| {
            let (folder, parameters) = (scratch(), parameters.join(", "));
            let pipeline = format!("{{parameters: {{{parameters}}}, stages: {stages}}}");
            fs::write(folder.path().join("study.yaml"), pipeline).expect("a writable folder");
            let [time, _] = run(build, folder.path(), &[&["study.yaml"], more].concat());
            (time, values(folder.path()).expect("a table of results"))
        };
        let ((_, exact), mut errors) = (solve(PROGRAM, &["--set", "tolerance=1e-5"]), [0.0; 2]);
        let [then, now] = fastest(turns, || {
            [0, 1].map(|build| {
                let (time, found) = solve(builds[build], &["--jobs", "1"]);
                errors[build] = true_error(&found, &exact);
                time
            })
        });
        println!(
            "{name}: {then:.2} s (error {:.0e}) / {now:.3} s (error {:.0e}) = {:.1}",
            errors[0],
            errors[1],
            then / now
        );
    }
    Ok(())
}

/// Cold and warm runs of the built-in pipelines.
pub fn pipelines() -> Outcome {
    let Ok(earlier) = std::env::var("ANTENNA_EARLIER") else {
        println!("pipelines: skipped, as ANTENNA_EARLIER does not name a program");
        return Ok(());
    };
    for line in ["paper", "coherence", "media", "tables", "jet", "collision --set paths=4"] {
        let arguments = Vec::from_iter(line.split(' '));
        let measure = |build: &str| {
            let folder = scratch();
            let [cold, _] = run(build, folder.path(), &arguments);
            let [warm] = fastest(5, || [run(build, folder.path(), &arguments)[0]]);
            [cold, warm, bytes_in(&folder.path().join("cache")) as f64 / 1e6]
        };
        let [cold_then, warm_then, cache_then, cold, warm, cache] = fastest(3, || {
            [&earlier, PROGRAM].map(measure).as_flattened().try_into().expect("two triples")
        });
        println!(
            "{line}: cold {cold:.2} s, or {:.2} of the earlier time; warm {warm:.3} s, or {:.2}; cache {cache:.0} MB, earlier {cache_then:.0} MB",
            cold / cold_then,
            warm / warm_then
        );
    }
    Ok(())
}
