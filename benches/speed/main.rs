//! The figures of `docs/performance.md`: `cargo bench --bench speed [-- SECTION]`.
//!
//! The two sides of a ratio take turns, and each is given by its fastest turn.

mod python;

use std::error::Error;
use std::fs;
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use figure::spec::{Axis, Figure, Scale};
use physics::numerics::hierarchical::Tree;
use physics::numerics::matrix::Mat;
use physics::numerics::panels::Panels;
use qcd_antenna::{
    Antenna, DensityTable, Emitter, Jet, Masses, Medium, Method, Problem, Process, Profile, Rate,
    Scales, Solver, Spectrum, Splitting, energy_loss, out_of_cone, paper_order, pattern, spectrum,
    splitting, stationary_rate,
};
use table::{Column, Table};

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

fn curves() -> Outcome {
    let (many, few) = (angles(200), [0.1, 2.0, 10.0]);
    for rate in [Rate::Yukawa, Rate::Htl] {
        let brick = typical(rate);
        let time =
            |problem: &Problem, angles: &[f64]| 1e3 * seconds(|| solve(problem, angles, 1e-3));
        let [many, few] = fastest(30, || [time(&brick, &many), time(&brick, &few)]);
        println!("{:?}: a new curve {many:.1} ms; 200 angles / 3 = {:.2}", brick.rate, many / few);
    }
    Ok(())
}

fn media() -> Outcome {
    let rows: Vec<[f64; 2]> =
        (0..=200).map(|i| f64::from(i) / 200.0).map(|t| [t, (0.1 + t).recip()]).collect();
    // Each turn makes the table anew, as it keeps what it has worked out.
    let profiles = || {
        let table = DensityTable::from_density(&rows).expect("a sound table");
        [
            Profile::Brick,
            Profile::PowerLaw { t0: 0.1, exponent: 1.0 },
            Profile::Exponential { t0: 0.3 },
            Profile::Table(table),
        ]
    };
    for (solver, angles) in [Solver::Momentum, Solver::Position].map(|solver| (solver, angles(200)))
    {
        let time = |profile| {
            seconds(|| {
                solve(&problem(Rate::Yukawa, 5.0, 1.0, profile).with_solver(solver), &angles, 1e-3)
            })
        };
        let [brick, others @ ..] = fastest(40, || profiles().map(time));
        println!(
            "{solver:?}: a brick {:.0} ms; power law, exponential, table / brick = {:.2?}",
            1e3 * brick,
            others.map(|time| time / brick)
        );
    }
    Ok(())
}

/// Bjorken's law in 1081 rows, with and without noise of 1%. Each turn reads the rows anew.
fn noise() -> Outcome {
    let mut random = fastrand::Rng::with_seed(1);
    let histories = [0.0, 12f64.sqrt() * 0.01].map(|width| {
        let times = (0..=1080).map(|i| 0.6 + 0.005 * f64::from(i));
        Vec::from_iter(times.map(|t| [t, (1.0 + width * (random.f64() - 0.5)) / t.cbrt()]))
    });
    let cases = [(Rate::Yukawa, false), (Rate::Htl, false), (Rate::Htl, true)];
    for ((rate, is_thermal), angles) in
        cases.iter().flat_map(|case| [(case, vec![2.0]), (case, angles(200))])
    {
        let time = |rows: &Vec<[f64; 2]>| {
            seconds(|| {
                let table = DensityTable::from_temperature(rows).expect("a sound table");
                let mut problem = problem(rate.clone(), 5.0, 1.0, Profile::Table(table));
                if *is_thermal {
                    problem.medium = problem.medium.with_thermal_screening();
                }
                solve(&problem, &angles, 1e-3)
            })
        };
        let [smooth, noisy] = fastest(5, || histories.each_ref().map(time));
        println!(
            "{rate:?}, thermal screening {is_thermal}, {} angles: {:.0} ms; noisy / smooth = {:.2}",
            angles.len(),
            1e3 * smooth,
            noisy / smooth
        );
    }
    Ok(())
}

fn map() -> Outcome {
    let even = |from: f64, to: f64| {
        Vec::from_iter((0..200).map(|i| from + (to - from) * f64::from(i) / 199.0))
    };
    for (problem, angles) in [Rate::Yukawa, Rate::Htl].map(|rate| (typical(rate), angles(200))) {
        let azimuths = even(0.0, std::f64::consts::PI);
        let map = |radii: &[f64]| {
            seconds(|| {
                assert!(
                    pattern(&problem, 0.3, radii, &azimuths, 1e-3).is_ok_and(|map| map.converged)
                )
            })
        };
        let [curve, near, wide] = fastest(5, || {
            [seconds(|| solve(&problem, &angles, 1e-3)), map(&even(0.02, 4.0)), map(&angles)]
        });
        println!(
            "{:?}: a 200×200 map / a curve = {:.0} up to θ/δn = 4 ({near:.2} s), and {:.0} up to 10",
            problem.rate,
            near / curve,
            wide / curve
        );
    }
    Ok(())
}

fn cones() -> Outcome {
    let (curve, angles) = (typical(Rate::Yukawa), angles(200));
    let outside = |rate: Rate, highest: f64| {
        seconds(|| {
            let radii = [1.0, 2.0, 4.0];
            let found = out_of_cone(
                &rate,
                Method::Full,
                &curve.medium,
                1.0,
                0.1..highest,
                0.3,
                &radii,
                1e-3,
            );
            assert!(
                found.is_ok_and(|all| all.iter().all(|energy| energy.error <= 1e-3 * energy.scale))
            );
        })
    };
    // T = 0.3 GeV, L = 4 fm, a radius of 0.4 and ω from 0.5 GeV on.
    let (Scales { omega_c, theta_c, .. }, plasma) =
        (Scales::new(0.4327, 4.0), Medium::brick(14.88)?);
    let loss = |emitter: Emitter, highest: f64| {
        let mut jet = Jet::new(Rate::Htl, Method::Full, plasma.clone(), emitter, 0.4 / theta_c);
        jet.opening = Some(0.2 / theta_c);
        seconds(|| {
            let found = energy_loss(&jet, 0.5 / omega_c..highest / omega_c, 0.3, 1e-3);
            assert!(found.is_ok_and(|loss| loss.energy.error <= 1e-3 * loss.scale));
        })
    };
    let [curve, times @ ..] = fastest(7, || {
        [
            seconds(|| solve(&curve, &angles, 1e-3)),
            outside(Rate::Yukawa, 1.0),
            outside(Rate::Htl, 1.0),
            outside(Rate::Yukawa, 10.0),
            loss(Emitter::Gluon, 100.0),
            loss(Emitter::Gluon, 1e3),
            loss(Emitter::GToGg, 100.0),
        ]
    });
    let names = [
        "out_of_cone, Yukawa",
        "HTL",
        "Yukawa up to x = 10",
        "a gluon's loss",
        "up to 1 TeV",
        "that of two gluons",
    ];
    in_curves(names, times, curve);
    let folder = scratch();
    let [time, memory] = program(folder.path(), &["jet", "--jobs", "2"]);
    println!(
        "jet: {time:.0} s in {memory:.0} MB, cache {} MB",
        bytes_in(&folder.path().join("cache")) / 1_000_000
    );
    Ok(())
}

fn splittings() -> Outcome {
    let (curve, angles) = (typical(Rate::Yukawa), angles(200));
    let times = Vec::from_iter((1..=200).map(|i| f64::from(i) / 200.0));
    // T = 0.3 GeV, L = 4 fm and thermal masses.
    let parton = |profile: Profile, energy: f64| {
        let (medium, omega_c) = (
            Medium::new(14.88, profile).expect("a served medium"),
            Scales::new(0.4327, 4.0).omega_c,
        );
        let mut parton =
            Splitting::new(Rate::Htl, Method::Full, medium, Process::QToGq, energy / omega_c);
        parton.masses = Masses::thermal(1.6487, 0.6933, 0.3);
        parton
    };
    let history = |profile: Profile, z: f64| {
        seconds(|| {
            splitting(&parton(profile, 16.0), z, &times, 0.3, 1e-3).expect("a served splitting")
        })
    };
    let table = || {
        for parton in (0..100).map(|i| parton(Profile::Brick, 3.0 * 1.06_f64.powi(i))) {
            for z in (0..100).map(|i| 0.005 + 0.01 * f64::from(i)) {
                let rate = stationary_rate(&parton, z, 0.3, 1e-3);
                assert!(rate.is_ok_and(|rate| rate.error <= 1e-3 * rate.value));
            }
        }
    };
    let command = || {
        let (folder, pipeline) = (
            scratch(),
            "{parameters: {rate: htl, T_GeV: 0.3, L_fm: infinite, process: q_to_gq, masses: thermal, \
            E_GeV: {from: 3, to: 960, count: 100, scale: log}, z: {from: 0.005, to: 0.995, count: 100}}, stages: {rates: {kind: splitting}}}",
        );
        fs::write(folder.path().join("rates.yaml"), pipeline).expect("a writable folder");
        program(folder.path(), &["rates.yaml", "--jobs", "1"])[0]
    };
    let [curve, times @ ..] = fastest(5, || {
        [
            fastest(10, || [seconds(|| solve(&curve, &angles, 1e-3))])[0],
            history(Profile::Brick, 0.1875),
            history(Profile::Brick, 0.01),
            history(Profile::PowerLaw { t0: 0.1, exponent: 1.0 / 3.0 }, 0.1875),
            seconds(table),
            command(),
        ]
    });
    let names = [
        "a rate at 200 times",
        "for a gluon of 0.16 GeV",
        "in an expanding medium",
        "100 × 100 stationary rates",
        "from the command line",
    ];
    in_curves(names, times, curve);
    Ok(())
}

/// A gluon's loss on the paths of the shipped fireball, against a curve of the same rate.
fn paths() -> Outcome {
    let angles = angles(200);
    let run = |kind: &str, settings: &[&str], jobs: &str| {
        let (folder, grid) = (scratch(), include_str!("../../pipelines/data/fireball.txt"));
        let pipeline = format!(
            "{{parameters: {{profile: {{grid: grid.txt, mirror: true, freeze_out_GeV: 0.15}}, paths: 100, rate: htl, emitter: gluon, \
             cone_rad: 0.4, omega_min_GeV: 0.5, omega_max_GeV: 100, omega_GeV: 1, dn_rad: 0.3, theta_over_dn: {angles:?}}}, \
             stages: {{each: {{kind: {kind}}}, mean: {{kind: average, inputs: [each]}}}}}}"
        );
        let write = |name: &str, text: &str| {
            fs::write(folder.path().join(name), text).expect("a writable folder")
        };
        write("grid.txt", grid);
        write("paths.yaml", &pipeline);
        let settings = settings.iter().flat_map(|setting| ["--set", setting]);
        program(
            folder.path(),
            &Vec::from_iter(["paths.yaml", "--jobs", jobs].into_iter().chain(settings)),
        )
    };
    let loss = |settings: &[&str], jobs: &str| run("energy_loss", settings, jobs);
    for (rate, name) in [(Rate::Yukawa, "rate=yukawa"), (Rate::Htl, "rate=htl")] {
        let [curve, times @ ..] = fastest(2, || {
            [
                fastest(30, || [seconds(|| solve(&typical(rate.clone()), &angles, 1e-3))])[0],
                loss(&[name], "1")[0] / 100.0,
                loss(&[name, "theta_max_rad=1"], "1")[0] / 100.0,
                loss(&[name, "theta_max_rad=1", "tolerance=0.01"], "1")[0] / 100.0,
                run("spectrum", &[name, "paths=8"], "1")[0] / 8.0,
            ]
        });
        println!("{rate:?}: a curve {:.1} ms", 1e3 * curve);
        in_curves(
            [
                "a loss on one path",
                "up to 1 rad",
                "that to 1%",
                "a spectrum of 200 angles on one path",
            ],
            times,
            curve,
        );
    }
    let [one, _] = loss(&[], "1");
    let [few, few_memory, many, many_memory] = fastest(2, || {
        [loss(&[], "2"), loss(&["paths=1000"], "2")].as_flattened().try_into().expect("two pairs")
    });
    println!(
        "1000 paths / 100: time {:.1} ({many:.0} s), peak memory {:.2} ({many_memory:.0} MB); one thread / two = {:.2}",
        many / few,
        many_memory / few_memory,
        one / few
    );
    Ok(())
}

/// Reads 125 × 400 × 400 cells, and follows one path through them.
fn grid() -> Outcome {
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

fn baseline() -> Outcome {
    let (problem, angles) = (typical(Rate::Yukawa), angles(200));
    let start = Instant::now();
    let theirs = paper_order::spectrum(&problem, 0.3, &angles, 1e-3)?;
    let slow = start.elapsed().as_secs_f64();
    let [fast] = fastest(30, || [seconds(|| solve(&problem, &angles, 1e-3))]);
    let exact = solve(&problem, &angles, 1e-7);
    let errors =
        [&theirs, &solve(&problem, &angles, 1e-3)].map(|result| true_error(result, &exact));
    println!(
        "paper's order {slow:.1} s (error {:.0e}) / forward (error {:.0e}) = {:.0}",
        errors[0],
        errors[1],
        slow / fast
    );
    Ok(())
}

fn kernel() -> Outcome {
    // It fits into the second cache, where a product runs at the processor's peak.
    const LARGE: usize = 200;
    let large = Mat::from_fn(LARGE, LARGE, |i, j| ((i + 2 * j) % 7) as f64);
    // The shapes of a typical fine grid, and of a large one at a tight tolerance.
    for (even_panels, order, columns) in [(12, 10, 14), (150, 14, 36)] {
        let tail = (1..12).map(|octave| f64::from(even_panels << octave));
        let panels = Panels::new((0..=even_panels).map(f64::from).chain(tail).collect(), order);
        let (tree, nodes) = (Tree::new(&panels), panels.nodes().len());
        let kernel = |x: f64, y: f64| (1.0 + (x - y).powi(2)).recip();
        let operator = Tree::new(&panels).operator(kernel, &tree.near_blocks(kernel));
        let (input, mut scratch, repeats) =
            (Mat::from_fn(nodes, columns, |_, _| 1.0), Vec::new(), 100_000 / nodes);
        let [ours, library] = fastest(20, || {
            let ours = seconds(|| {
                (0..repeats)
                    .for_each(|_| _ = black_box(operator.apply_in(input.as_ref(), &mut scratch)))
            });
            [
                ours / repeats as f64,
                seconds(|| physics::numerics::dense::product(large.as_ref(), large.as_ref())),
            ]
        });
        let rates = [(operator.entries() * columns) as f64 / ours, LARGE.pow(3) as f64 / library]
            .map(|rate| 2e-9 * rate);
        let saved = nodes.pow(2) as f64 / operator.entries() as f64;
        println!(
            "{nodes} nodes: {:.0} Gflop/s / {:.0} in a dense product = {:.2}; {saved:.1} times fewer flops than dense",
            rates[0],
            rates[1],
            rates[0] / rates[1]
        );
    }
    Ok(())
}

/// Runs the program. Returns its time in seconds and, on Linux, its peak memory in MB.
fn program(folder: &Path, arguments: &[&str]) -> [f64; 2] {
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_antenna"));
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
        assert!(child.wait().expect("the program ends").success());
        [
            start.elapsed().as_secs_f64(),
            watcher.join().expect("it only reads").unwrap_or(f64::NAN) * 1.024e-3,
        ]
    })
}

fn scratch() -> tempfile::TempDir {
    tempfile::tempdir().expect("a temporary folder")
}

fn bytes_in(path: &Path) -> u64 {
    match fs::read_dir(path) {
        Ok(items) => items.flatten().map(|item| bytes_in(&item.path())).sum(),
        Err(_) => path.metadata().map_or(0, |file| file.len()),
    }
}

fn paper() -> Outcome {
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

fn sweep() -> Outcome {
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

/// Also draws `docs/cost.svg`.
fn accuracy() -> Outcome {
    let (angles, mut rows) = (angles(200), Vec::new());
    for (name, problem) in [
        ("Yukawa, $n_0L=5$, $R_c=1$", typical(Rate::Yukawa)),
        ("Yukawa, $n_0L=1$, $R_c=5$", problem(Rate::Yukawa, 1.0, 5.0, Profile::Brick)),
        ("HTL, $n_0L=5$, $R_c=1$", typical(Rate::Htl)),
        ("HTL, $n_0L=1$, $R_c=5$", problem(Rate::Htl, 1.0, 5.0, Profile::Brick)),
    ] {
        for tolerance in [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7] {
            let [time] =
                fastest(2, || [seconds(|| assert!(solve(&problem, &angles, tolerance).converged))]);
            println!("{name}, tolerance {tolerance:.0e}: {:.0} ms", 1e3 * time);
            rows.push((name, tolerance, time));
            // The next digit would take minutes.
            if time > 3.0 {
                break;
            }
        }
    }
    let table = Table::default()
        .with("curve", Column::Texts(rows.iter().map(|row| row.0.into()).collect()))
        .with_numbers("tolerance", rows.iter().map(|row| row.1))
        .with_numbers("time", rows.iter().map(|row| row.2));
    let log = |label: &str| Axis { label: label.into(), scale: Some(Scale::Log), range: None };
    let figure = Figure {
        x: "tolerance".into(),
        y: vec!["time".into()],
        x_axis: log("tolerance"),
        y_axis: log("seconds for 200 angles at $x=1$, on one core"),
        parameters: vec!["curve".into()],
        ..Figure::default()
    };
    let [svg, ..] = figure::draw(&figure, table, "")?.files;
    Ok(fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/cost.svg"), svg)?)
}

fn main() -> Outcome {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let sections = [
        ("curves", curves as fn() -> Outcome),
        ("media", media),
        ("noise", noise),
        ("map", map),
        ("cones", cones),
        ("splittings", splittings),
        ("paths", paths),
        ("grid", grid),
        ("python", python::python),
        ("kernel", kernel),
        ("paper", paper),
        ("sweep", sweep),
        ("baseline", baseline),
        ("accuracy", accuracy),
    ];
    sections
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
        .try_for_each(|(_, section)| section())
}
