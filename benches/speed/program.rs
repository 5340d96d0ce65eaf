//! Runs of the program.

use std::collections::HashMap;
use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::{Outcome, fastest};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_antenna");
/// The exit status of a run that wrote its results short of the tolerance.
const MISSED_TOLERANCE: i32 = 3;

/// Runs the program. Returns its time in seconds and, on Linux, its peak memory in MB.
pub fn program(folder: &Path, arguments: &[&str]) -> [f64; 2] {
    run(PROGRAM, folder, arguments)
}

/// The same for any build of it.
pub fn run(build: &str, folder: &Path, arguments: &[&str]) -> [f64; 2] {
    let start = Instant::now();
    let mut command = Command::new(build);
    command
        .current_dir(folder)
        .args(["run", "--cache", "cache"])
        .args(arguments)
        .stderr(Stdio::null());
    let mut child = command.spawn().expect("the program starts");
    let status = format!("/proc/{}/status", child.id());
    let peak = || {
        fs::read_to_string(&status).ok()?.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
        })
    };
    std::thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            std::iter::from_fn(peak)
                .inspect(|_| std::thread::sleep(Duration::from_millis(10)))
                .last()
        });
        match child.wait().expect("the program ends").code() {
            Some(0) => {}
            Some(MISSED_TOLERANCE) if build != PROGRAM => println!("{build} missed its tolerance"),
            status => panic!("{build} {arguments:?} ended with {status:?}"),
        }
        [
            start.elapsed().as_secs_f64(),
            watcher.join().expect("it only reads").unwrap_or(f64::NAN) * 1.024e-3,
        ]
    })
}

pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir().expect("a temporary folder")
}

/// A column of the stage `result`.
pub fn values(folder: &Path, column: &str) -> Result<Vec<f64>, Box<dyn Error>> {
    let mut values = Vec::new();
    for row in csv::Reader::from_path(folder.join("out/result.csv"))?.deserialize() {
        let row: HashMap<String, String> = row?;
        values.push(row[column].parse()?);
    }
    Ok(values)
}

/// The number of files beneath `path`, and their bytes.
pub fn files_and_bytes(path: &Path) -> [u64; 2] {
    match fs::read_dir(path) {
        Ok(items) => items
            .flatten()
            .map(|item| files_and_bytes(&item.path()))
            .fold([0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]),
        Err(_) => [1, path.metadata().map_or(0, |file| file.len())],
    }
}

pub fn bytes_in(path: &Path) -> u64 {
    files_and_bytes(path)[1]
}

pub fn paper() -> Outcome {
    let [one, two, memory, warm, cache] = fastest(7, || {
        let ([one, _], folder) = (program(scratch().path(), &["paper", "--jobs", "1"]), scratch());
        let [[two, memory], [warm, _]] =
            [(); 2].map(|()| program(folder.path(), &["paper", "--jobs", "2"]));
        [one, two, memory, warm, bytes_in(&folder.path().join("cache")) as f64 / 1e6]
    });
    println!(
        "paper: cold {two:.2} s in {memory:.0} MB, cache {cache:.0} MB; one thread / two = {:.2}",
        one / two
    );
    println!("paper: warm {:.0} ms = {:.1}% of cold", 1e3 * warm, 100.0 * warm / two);

    let folder = scratch();
    let stages: String = (0..100)
        .map(|i| {
            format!("  s{i}: {{kind: smed, parameters: {{n0L: {}, Rc: 1}}}}\n", 0.1 * f64::from(i))
        })
        .collect();
    fs::write(folder.path().join("stages.yaml"), format!("stages:\n{stages}"))?;
    let [warm, _] = fastest(10, || program(folder.path(), &["stages.yaml"]));
    println!("100 stages, each with its own output, found up to date in {:.0} ms", 1e3 * warm);
    Ok(())
}

pub fn sweep() -> Outcome {
    let run = |count: u32| {
        program(
            scratch().path(),
            &["spectrum", "--set", &format!("x={{from: 0.1, to: 2, count: {count}}}")],
        )
    };
    let [short, short_memory, long, long_memory] =
        fastest(3, || [run(50), run(500)].as_flattened().try_into().expect("two pairs"));
    println!(
        "500 curves / 50: time {:.1} ({long:.1} s), peak memory {:.2} ({long_memory:.0} MB)",
        long / short,
        long_memory / short_memory
    );
    Ok(())
}
