//! Damaged copies of every format that has a parser of ours. `ANTENNA_FUZZ_ROUNDS` asks for a longer run.

use std::fs;

use fastrand::Rng;

use super::cases::cases;
use super::formats::{GRIDS, grid};
use super::project::files_in;

const WORDS: [&str; 10] =
    ["nan", "-1", "1e308", "0", "99999999999", "\n", " ", "-", "inf", "[\u{e9}"];
const FLOATS: [f32; 8] = [f32::NAN, f32::INFINITY, -1.0, 0.0, 0.5, 1e9, 1e-30, 60000.0];

fn damaged(random: &mut Rng, mut bytes: Vec<u8>) -> Vec<u8> {
    for _ in 0..random.usize(1..4) {
        // Headers come first, and have the most to go wrong.
        let reach = bytes.len().min([64, 400, usize::MAX][random.usize(..3)]);
        let at = random.usize(..=reach);
        let end = bytes.len().min(at + random.usize(..12));
        match random.u8(..6) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 => bytes[at..end].fill_with(|| random.u8(..)),
            3 | 4 if bytes.is_ascii() => {
                drop(bytes.splice(at..end, WORDS[random.usize(..WORDS.len())].bytes()))
            }
            _ => {
                let float = FLOATS[random.usize(..FLOATS.len())].to_le_bytes();
                bytes.iter_mut().skip(at / 4 * 4).zip(float).for_each(|(byte, new)| *byte = new);
            }
        }
    }
    bytes
}

#[test]
fn no_damaged_file_makes_the_program_panic() {
    let rounds = std::env::var("ANTENNA_FUZZ_ROUNDS").map_or(12, |text| text.parse().unwrap());
    let (project, mut random) = (cases(), Rng::with_seed(1));
    let grids = GRIDS.map(|(file, keys, _)| (file, "grid", grid(file, keys)));
    let starts = ["starts-matrix.dat", "starts.hdf5"]
        .map(|file| (file, "grid", format!("starts={{table: readers/{file}, step_fm: 2}}")));
    let points = "starts-points-weighted.dat";
    let overlays = ["scatter-breakdown.yoda", "estimate.yoda", "hepdata-two-dashes.yaml"]
        .map(|file| (file, "overlay", format!("plot.overlay.table=readers/{file}")));
    let all =
        [&grids[..], &starts, &overlays, &[(points, "grid", format!("starts=readers/{points}"))]];
    let mut refused = 0;
    for (name, pipeline, setting) in all.concat() {
        let path = project.path(format!("readers/{name}"));
        let inner = Vec::from_iter(files_in(&path).into_keys().map(|inner| path.join(inner)));
        for _ in 0..rounds {
            let file = random.choice(&inner).unwrap_or(&path);
            let whole = fs::read(file).unwrap();
            fs::write(file, damaged(&mut random, whole.clone())).unwrap();
            let outcome =
                project.antenna(&["plan", &format!("readers/{pipeline}.yaml"), "--set", &setting]);
            assert!(matches!(outcome.code, Some(0 | 2)), "{name}: {}", outcome.stderr);
            refused += usize::from(outcome.code == Some(2));
            fs::write(file, whole).unwrap();
        }
    }
    assert!(refused > 6 * rounds, "most damage should be noticed, and {refused} cases were");
}
