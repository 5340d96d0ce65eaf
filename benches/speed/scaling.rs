//! How the work on many paths and events divides among threads, and among the shards of a cluster's job.

use std::fs;

use super::Outcome;
use super::hydro::write_music;
use super::program::{program, scratch};

const SHARDS: usize = 8;

pub fn scaling() -> Outcome {
    let files = scratch();
    for event in 0..16 {
        write_music(
            &files.path().join(format!("event-{event:02}")),
            [20, 41, 1],
            0.28 + 5e-3 * event as f32,
        )?;
    }
    let events = format!(
        "profile: {{events: '{}/event-*', freeze_out_GeV: 0.15}}, paths: 16",
        files.path().display()
    );
    for (name, medium) in [
        ("256 paths", "profile: {glauber: {nucleus: Pb, centrality: 0-10}}, paths: 256"),
        ("16 events of 16 paths", &events),
    ] {
        let pipeline = format!(
            "{{parameters: {{{medium}, rate: htl, emitter: gluon, cone_rad: 0.4, omega_min_GeV: 0.5, omega_max_GeV: 100}}, \
             stages: {{each: {{kind: energy_loss}}, mean: {{kind: average, inputs: [each]}}}}}}"
        );
        let study = files.path().join("study.yaml");
        fs::write(&study, pipeline)?;
        let (study, shared) = (&*study.to_string_lossy(), scratch());
        let [one, two] =
            ["1", "2"].map(|jobs| program(scratch().path(), &[study, "--jobs", jobs])[0]);
        // The shards take turns here. On a cluster they run at once, and the slowest sets the time.
        let shard = |index: usize| {
            program(shared.path(), &[study, "--jobs", "1", "--shard", &format!("{index}/{SHARDS}")])
                [0]
        };
        let slowest = (1..=SHARDS).map(shard).fold(0.0, f64::max);
        let [gathering, _] = program(shared.path(), &[study, "--jobs", "1"]);
        println!(
            "{name}: {one:.1} s on one thread, which is {:.2} times two threads, and {:.1} times the slowest of {SHARDS} shards and the gathering",
            one / two,
            one / (slowest + gathering)
        );
    }
    Ok(())
}
