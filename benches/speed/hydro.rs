//! Reading hydrodynamic evolutions.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::program::{program, scratch};
use super::{Outcome, fastest, seconds};

/// Reads 125 × 400 × 400 cells, and follows one path through them.
pub fn table() -> Outcome {
    let folder = scratch();
    let mut file = BufWriter::new(fs::File::create(folder.path().join("grid.txt"))?);
    for time in (0..125).map(|step| 0.6 + 0.1 * f64::from(step)) {
        for cell in 0..160_000 {
            let [x, y] = [cell / 400, cell % 400].map(|node| 0.05 * f64::from(node - 200));
            writeln!(
                file,
                "{time:.2} {x:.3} {y:.3} {:.6}",
                0.3 * (-(x * x + y * y) / 30.0).exp() / time.cbrt()
            )?;
        }
    }
    let bytes = file.into_inner()?.metadata()?.len();
    let pipeline = "{parameters: {profile: {grid: grid.txt, start: [0, 0]}, dn_rad: 0.1}, stages: {smed: {kind: smed}}}";
    fs::write(folder.path().join("grid.yaml"), pipeline)?;
    let [time, memory] = fastest(3, || program(folder.path(), &["grid.yaml", "--jobs", "2"]));
    println!(
        "2e7 cells in {} MB of text: {time:.1} s, in {memory:.0} MB = {:.1} times its temperatures",
        bytes / 1_000_000,
        memory / 160.0
    );
    Ok(())
}

/// Writes an evolution as MUSIC does, with `side` nodes along x and y. Returns its size in MB.
pub fn write_music(path: &Path, [times, side, planes]: [u32; 3], hottest: f32) -> io::Result<f64> {
    let mut file = BufWriter::new(fs::File::create(path)?);
    let mut put =
        |numbers: &[f32]| numbers.iter().try_for_each(|own| file.write_all(&own.to_le_bytes()));
    let (count, step, lowest) = (side as f32, 20.0 / (side - 1) as f32, -0.1 * (planes - 1) as f32);
    put(&[
        0.6,
        6.0 / times as f32,
        count,
        step,
        -10.0,
        count,
        step,
        -10.0,
        planes as f32,
        0.2,
        lowest,
    ])?;
    put(&[0.0, 0.0, 0.0, 0.0, 11.0])?;
    for (time, plane) in (0..times).flat_map(|time| (0..planes).map(move |plane| (time, plane))) {
        let centre = hottest / (1.0 + 10.0 * time as f32 / times as f32).cbrt();
        for [x, y] in (0..side * side).map(|cell| [cell % side, cell / side].map(|own| own as f32))
        {
            let radius = (step * x - 10.0).hypot(step * y - 10.0);
            let temperature = centre * (-radius * radius / 40.0).exp();
            put(&[time as f32, x, y, plane as f32, 1.0, 0.3, temperature, 0.3, 0.0, 0.0, 0.0])?;
        }
    }
    Ok(file.into_inner()?.metadata()?.len() as f64 / 1e6)
}

/// Loads files of MUSIC in three dimensions: of a usual size, with ten times the planes, and with ten times the times.
pub fn music() -> Outcome {
    let folder = scratch();
    let pipeline = "{parameters: {profile: {grid: music.dat, start: [0, 0]}, dn_rad: 0.1}, stages: {smed: {kind: smed}}}";
    fs::write(folder.path().join("grid.yaml"), pipeline)?;
    for shape @ [times, side, _] in [[20, 151, 5], [20, 151, 51], [200, 151, 5]] {
        let path = folder.path().join("music.dat");
        let size = write_music(&path, shape, 0.3)?;
        let [hashing, time, memory] = fastest(3, || {
            let hash = || {
                blake3::Hasher::new()
                    .update_reader(fs::File::open(&path)?)
                    .map(|own| own.finalize())
            };
            let [time, memory] = program(folder.path(), &["grid.yaml", "--jobs", "1"]);
            [seconds(hash), time, memory]
        });
        println!(
            "{shape:?}, {size:.0} MB with a slice of {:.0} MB: {time:.2} s, at {:.2} of the speed of reading and hashing, in {memory:.0} MB",
            8e-6 * f64::from(times * side * side),
            hashing / time
        );
    }
    Ok(())
}

pub fn events() -> Outcome {
    let folder = scratch();
    let pipeline = "{parameters: {profile: {events: 'event-00*', freeze_out_GeV: 0.15}, paths: 2, dn_rad: 0.1}, \
        stages: {each: {kind: decoherence}, mean: {kind: average, inputs: [each]}}}";
    fs::write(folder.path().join("events.yaml"), pipeline)?;
    for event in 0..100 {
        write_music(
            &folder.path().join(format!("event-{event:02}")),
            [40, 151, 1],
            0.28 + 2e-4 * event as f32,
        )?;
    }
    for pattern in ["event-00*", "event-0*", "event-*"] {
        let setting = format!("profile.events={pattern}");
        let [time, memory] =
            fastest(3, || program(folder.path(), &["events.yaml", "--set", &setting]));
        println!(
            "{pattern}, each of 40 MB with 7 MB of temperatures: {time:.2} s, in {memory:.0} MB"
        );
    }
    Ok(())
}
