//! Shards, and the jobs that `submit` makes of them.

use std::collections::BTreeSet;

use super::project::{Outcome, PROGRAM, Project, STUDY};

fn sweep() -> Project {
    Project::with(
        STUDY.replace("n0L: 5", "n0L: [1, 2, 3, 4]").replace("x: 0.5", "x: [0.1, 0.3, 1]"),
    )
}

#[test]
fn shards_divide_the_work_evenly_and_do_none_twice() {
    let (project, local) = (sweep(), sweep());
    let shard =
        |name: &str| project.line(&format!("run study.yaml --json --shard {name}/4")).exits(0);
    let mut all = BTreeSet::from_iter(shard("shared").select("key", "status", "computed"));
    assert!(!all.is_empty());
    let after_shared = super::project::files_in(&project.path("cache"));
    for index in ["1", "2", "3", "4"] {
        // Each starts from the same cache, as jobs that run at once do.
        let job = sweep();
        after_shared
            .iter()
            .for_each(|(name, bytes)| job.write(std::path::Path::new("cache").join(name), bytes));
        let outcome = job.line(&format!("run study.yaml --json --shard {index}/4")).exits(0);
        assert_eq!(outcome.select("key", "kind", "spectrum").len(), 3);
        assert!(outcome.select("key", "status", "computed").into_iter().all(|key| all.insert(key)));
        assert!(job.outputs().is_empty());
        shard(index);
    }
    assert_eq!(shard("0").computed(), "");
    assert_eq!(project.run(&[]).computed(), "1 plot");
    assert_eq!(local.run(&[]).keys().len(), all.len() + 1);
    assert!(project.outputs() == local.outputs());
    project.line("run study.yaml --shard 5/4").exits(2);
}

#[test]
fn a_dry_run_prints_the_chain_within_the_array_limit() {
    let project = sweep();
    let plan = project
        .line("submit study.yaml --dry-run --shards 5 --max-array-size 2 -- --time=5")
        .exits(0);
    let calls: Vec<&str> =
        plan.stdout.lines().filter(|line| line.starts_with("# sbatch")).collect();
    assert!(calls.len() == 5 && calls.iter().all(|call| call.contains("'--time=5'")));
    assert!(
        calls[1].contains("'--array=0-1' '--dependency=afterok:<antenna-shared-1>'")
            && calls[3].contains("'--array=0-0'")
    );
    assert!(calls[4].contains("afterok:<antenna-shard-1>:<antenna-shard-2>:<antenna-shard-3>"));
    assert_eq!(super::project::files_in(&project.path("")).len(), 1);

    project.line("run study.yaml --shard shared/5").exits(0);
    project.line("run study.yaml --shard 2/5").exits(0);
    project
        .line("submit study.yaml -n --shards 5 --max-array-size 9")
        .exits(0)
        .says("0 shared tasks, and 4 of 5 shards")
        .says("set -- 0 1 3 4\n");
}

/// Stand-ins for Slurm's commands, which run each script at once.
#[cfg(unix)]
#[test]
fn the_scripts_run_whatever_the_names_hold() {
    let (project, local) = (sweep(), sweep());
    project.write("scontrol.txt", "#!/bin/sh\necho 'MaxArraySize = 1001'\necho 'SchedulerParameters = max_array_tasks=2,other'\n");
    project.write(
        "sbatch.txt",
        "#!/bin/sh\nlast=0\nfor option; do case $option in --array=*) last=${option##*-};; esac; done\nscript=$(cat)\n\
         for index in $(seq 0 $last); do (cd / && SLURM_ARRAY_TASK_ID=$index sh -c \"$script\") || exit 1; done\necho '7;cluster'\n",
    );
    project
        .command("sh")
        .args([
            "-c",
            "mkdir bin && install sbatch.txt bin/sbatch && install scontrol.txt bin/scontrol",
        ])
        .status()
        .unwrap();
    let (name, path) = (
        "it's $(touch x) `a` \"b\"\n; c",
        format!("{}:{}", project.path("bin").display(), std::env::var("PATH").unwrap()),
    );
    project.write(format!("{name}.yaml"), project.text("study.yaml"));
    let arguments = [
        "submit",
        &format!("{name}.yaml"),
        "--out",
        name,
        "--cache",
        &format!("{name}-cache"),
        "--shards",
        "3",
        "--set",
        "rate='htl'",
    ];
    let outcome = Outcome::of(project.command(PROGRAM).env("PATH", path).args(arguments)).exits(0);
    assert_eq!(
        outcome.stdout,
        "7 antenna-shared\n7 antenna-shard (2 jobs)\n7 antenna-shard (1 job)\n7 antenna-outputs\n"
    );
    local.run(&["rate=htl"]);
    assert_eq!(project.text(&format!("{name}/result.csv")), local.text("out/result.csv"));
    Outcome::of(project.command(PROGRAM).env("PATH", "").args(["submit", "study.yaml"]))
        .exits(1)
        .says("cannot run sbatch");
}
