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

/// A `PATH` that has these scripts in place of Slurm's commands.
#[cfg(unix)]
pub fn stand_ins(project: &Project, scripts: &[(&str, &str)]) -> String {
    for (name, script) in scripts {
        // Were it written from here, a child of another test could hold it open, and it would not run.
        project.write("script.txt", format!("#!/bin/sh\n{script}\n"));
        let install = format!("mkdir -p bin && install script.txt bin/{name}");
        Outcome::of(project.command("sh").args(["-c", &install])).exits(0);
    }
    format!("{}:{}", project.path("bin").display(), std::env::var("PATH").unwrap())
}

/// Its `sbatch` runs each script at once.
#[cfg(unix)]
#[test]
fn the_scripts_run_whatever_the_names_hold() {
    let (project, local) = (sweep(), sweep());
    let path = stand_ins(
        &project,
        &[
            (
                "scontrol",
                "echo 'MaxArraySize = 1001'\necho 'SchedulerParameters = max_array_tasks=2,other'",
            ),
            (
                "sbatch",
                "last=0\nfor option; do case $option in --array=*) last=${option##*-};; esac; done\nscript=$(cat)\n\
         for index in $(seq 0 $last); do (cd / && SLURM_ARRAY_TASK_ID=$index sh -c \"$script\") || exit 1; done\necho '7;cluster'",
            ),
        ],
    );
    let name = "it's $(touch x) `a` \"b\"\n; c";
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

fn calls(outcome: &Outcome) -> Vec<&str> {
    outcome.stdout.lines().filter(|line| line.starts_with("# sbatch")).collect()
}

#[test]
fn an_option_of_sbatch_goes_where_it_is_meant_or_is_refused_by_name() {
    let project = sweep();
    let submit = |options: &str| {
        project.line(&format!("submit study.yaml -n --shards 4 --max-array-size 2 {options}"))
    };
    for spelling in [
        "--dependency=afterany:5 --hold --wait --quiet --clusters=big",
        "--dep afterany:5 -QHW -Mbig",
        "-M big -WHd afterany:5 -Q",
    ] {
        let outcome = submit(&format!("-- -pshort {spelling} --wait-all-nodes=1")).exits(0);
        let having = |option: &str| {
            Vec::from_iter(calls(&outcome).iter().map(|call| u8::from(call.contains(option))))
        };
        for (option, expected) in [
            ("'--dependency=afterany:5'", [1, 0, 0, 0]),
            ("'--hold'", [1, 0, 0, 0]),
            ("'--wait'", [0, 0, 0, 1]),
            ("'-pshort' '--wait-all-nodes=1' '--clusters=big'", [1; 4]),
            ("'--quiet'", [0; 4]),
        ] {
            assert_eq!(having(option), expected, "{spelling}: {option}");
        }
    }
    let in_turns = submit("--max-running 1").exits(0);
    assert!(
        calls(&in_turns)[2].contains("'--array=0-1%1' '--dependency=afterok:<antenna-shard-1>'")
    );
    submit("-- --array=0-9%2").exits(2).says("option --array: ").says("--max-running");
    submit("-- -va0-9").exits(2).says("option --array: ");
    submit("-- --clusters a,b").exits(2).says("option --clusters: name one");
    submit("-- --wrap=true").exits(2).says("option --wrap: ");
}

#[cfg(unix)]
#[test]
fn a_chain_that_the_site_does_not_admit_is_withdrawn() {
    let project = sweep();
    let path = stand_ins(
        &project,
        &[
            (
                "sbatch",
                "case \"$*\" in *--array*) echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1;; esac\necho 41",
            ),
            ("scancel", "echo \"$@\" >cancelled.txt"),
            ("scontrol", ""),
        ],
    );
    Outcome::of(project.command(PROGRAM).env("PATH", path).args([
        "submit",
        "study.yaml",
        "--shards",
        "5",
    ]))
    .exits(1)
    .says("(MaxSubmitJobs) does not admit this chain of 7; give fewer --shards")
    .says("cancelled 41, so nothing is queued");
    assert_eq!(project.text("cancelled.txt"), "41\n");
}

#[cfg(unix)]
#[test]
fn a_job_uses_the_cores_that_it_was_given() {
    let project = sweep();
    let scripts = project.line("submit study.yaml -n --max-array-size 9").exits(0).stdout;
    let last = scripts
        .lines()
        .rfind(|line| line.starts_with("exec "))
        .unwrap()
        .replacen("exec", "echo", 1);
    for (variables, jobs) in [
        (&[("SLURM_CPUS_ON_NODE", "48")][..], 48),
        (&[("SLURM_CPUS_ON_NODE", "48"), ("SLURM_CPUS_PER_TASK", "4")], 4),
    ] {
        let mut shell = project.command("/bin/sh");
        Outcome::of(shell.env_clear().envs(variables.iter().copied()).args(["-c", &last]))
            .says(&format!("--jobs {jobs}\n"));
    }
}

/// Its `sbatch` runs nothing and reports success, as Slurm's does for a job that is cancelled in the queue.
#[cfg(unix)]
#[test]
fn waiting_for_a_chain_that_was_cancelled_is_a_failure() {
    let project = sweep();
    let path = stand_ins(
        &project,
        &[
            (
                "sbatch",
                "case \" $* \" in *' --wait '*) echo last;; *) echo \"early$SBATCH_WAIT\";; esac >>waits.txt\necho 41",
            ),
            ("scontrol", "echo 'JobId=41 JobState=CANCELLED Reason=Dependency'"),
        ],
    );
    let submit = |wait: &str, options: &[&str]| {
        let mut command = project.command(PROGRAM);
        command.env("PATH", &path).env("SBATCH_WAIT", wait);
        Outcome::of(command.args(["submit", "study.yaml", "--"]).args(options))
    };
    submit("0", &[]).exits(0);
    submit("0", &["--wait"]).exits(1).says("job 41 ended as CANCELLED without writing the outputs");
    submit("1", &[]).exits(1).says("ended as CANCELLED");
    project.run(&[]);
    submit("1", &[]).exits(0);
    assert_eq!(project.text("waits.txt"), "early\nearly\nearly\nlast\nearly\nlast\nlast\n");
}
