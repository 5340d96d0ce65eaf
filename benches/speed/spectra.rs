//! Spectra against the angle, in the library.

use std::f64::consts::LOG10_E;
use std::fs;
use std::hint::black_box;
use std::time::Instant;

use faer::linalg::matmul::matmul;
use faer::{Accum, Par};
use figure::spec::{Axis, Figure, Map, Naming, Projection, Scale};
use physics::numerics::dense::add_product;
use physics::numerics::hierarchical::Tree;
use physics::numerics::matrix::Mat;
use physics::numerics::panels::Panels;
use qcd_antenna::{Antenna, DensityTable, Profile, Rate, Solver, paper_order, pattern};
use table::Table;

use super::{Outcome, angles, fastest, problem, seconds, solve, true_error, typical};

pub fn curves() -> Outcome {
    let (many, few) = (angles(200), [0.1, 2.0, 10.0]);
    let time = |rate: Rate, angles: &[f64]| 1e3 * seconds(|| solve(&typical(rate), angles, 1e-3));
    let [yukawa, htl, three] = fastest(50, || {
        [time(Rate::Yukawa, &many), time(Rate::Htl, &many), time(Rate::Yukawa, &few)]
    });
    println!(
        "a new curve: Yukawa {yukawa:.1} ms, HTL {htl:.1} ms = {:.2} times that; 200 angles / 3 = {:.2}",
        htl / yukawa,
        yukawa / three
    );
    Ok(())
}

pub fn media() -> Outcome {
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
pub fn noise() -> Outcome {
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

pub fn map() -> Outcome {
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

pub fn baseline() -> Outcome {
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

pub fn kernel() -> Outcome {
    products();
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

/// Our dense product against faer's, at the shapes that the solvers have.
fn products() {
    for (rows, inner, columns) in
        [(8, 8, 8), (10, 10, 16), (230, 14, 14), (460, 7, 7), (200, 200, 200)]
    {
        let entry = |i: usize, j: usize| ((i + 2 * j) % 7) as f64;
        let shapes = [(rows, inner), (inner, columns), (rows, columns)];
        let [left, right, mut sum] =
            shapes.map(|(rows, columns)| Mat::from_fn(rows, columns, entry));
        let [a, b, mut c] = shapes.map(|(rows, columns)| faer::Mat::from_fn(rows, columns, entry));
        let repeats = 1 + 20_000_000 / (rows * inner * columns);
        let [ours, theirs] = fastest(10, || {
            let ours = |_| add_product(black_box(sum.as_mut()), left.as_ref(), right.as_ref());
            let theirs = |_| matmul(black_box(&mut c), Accum::Add, &a, &b, 1.0, Par::Seq);
            [seconds(|| (0..repeats).for_each(ours)), seconds(|| (0..repeats).for_each(theirs))]
        });
        println!("{rows} × {inner} × {columns}: faer takes {:.2} times as long", theirs / ours);
    }
}

/// Also draws `docs/pictures/cost.svg`.
pub fn accuracy() -> Outcome {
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
        .with("curve", table::texts(rows.iter().map(|row| row.0)))
        .with_numbers("tolerance", rows.iter().map(|row| row.1))
        .with_numbers("time", rows.iter().map(|row| row.2));
    let figure = Figure {
        x: "tolerance".into(),
        y: vec!["time".into()],
        x_axis: log("tolerance"),
        y_axis: log("seconds for 200 angles at $x=1$, on one core"),
        parameters: vec!["curve".into()],
        ..Figure::default()
    };
    draw(&figure, table, "cost")
}

/// Also draws `docs/pictures/corners.svg`. The angles end where the served range does, if that is before 10.
pub fn corners() -> Outcome {
    let (openings, energies) =
        ([0.1, 0.3, 1.0, 3.0, 10.0], [0.01, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0]);
    let mut rows = Vec::new();
    for (rate, name) in [(Rate::Yukawa, "Yukawa"), (Rate::Htl, "HTL")] {
        for opacity in [0.3, 5.0] {
            for (rc, x) in openings.into_iter().flat_map(|rc| energies.map(|x| (rc, x))) {
                let mut problem = problem(rate.clone(), opacity, rc, Profile::Brick);
                problem.antenna = Antenna::new(rc, x)?;
                let widest = (1e3 / (x * rc * rc)).min(1.0);
                let angles = Vec::from_iter(angles(200).iter().map(|angle| angle * widest));
                let time = seconds(|| assert!(solve(&problem, &angles, 1e-3).converged));
                rows.push((name, [opacity, rc, x, time]));
            }
        }
    }
    rows.sort_by(|a, b| a.1[3].total_cmp(&b.1[3]));
    println!(
        "the median curve takes {:.0} ms; the slowest, by n0L, Rc, x and seconds:",
        1e3 * rows[rows.len() / 2].1[3]
    );
    rows.iter().rev().take(4).for_each(|(name, row)| println!("{name} {row:.2?}"));
    let table = Table::default().with("rate", table::texts(rows.iter().map(|row| row.0)));
    let column = |table: Table, (index, name): (usize, &str)| {
        table.with_numbers(name, rows.iter().map(|row| row.1[index]))
    };
    let figure = Figure {
        x: "Rc".into(),
        y: vec!["time".into()],
        x_axis: Axis { label: r"$\log_{10} R_c$".into(), ..Axis::default() },
        y_axis: Axis { label: r"$\log_{10} x$".into(), ..Axis::default() },
        rows: Some("n0L".into()),
        columns: Some("rate".into()),
        names: [("n0L".into(), Naming { symbol: Some("$n_0L$".into()), ..Naming::default() })]
            .into(),
        map: Some(map_of_times("x", "seconds for 200 angles, on one core")),
        ..Figure::default()
    };
    draw(&figure, ["n0L", "Rc", "x", "time"].into_iter().enumerate().fold(table, column), "corners")
}

/// A map against the decimal logarithms of the figure's x and of the column `second`.
pub fn map_of_times(second: &str, label: &str) -> Map {
    Map {
        second: second.into(),
        projection: Projection::Logarithmic([[LOG10_E, 0.0], [0.0, LOG10_E]]),
        arrows: Vec::new(),
        colours: log(label),
        marks: Vec::new(),
    }
}

fn log(label: &str) -> Axis {
    Axis { label: label.into(), scale: Some(Scale::Log), range: None }
}

pub fn draw(figure: &Figure, table: Table, name: &str) -> Outcome {
    let [svg, ..] = figure::draw(figure, table, "", || ())?.files;
    Ok(fs::write(format!("{}/docs/pictures/{name}.svg", env!("CARGO_MANIFEST_DIR")), svg)?)
}
