//! How often the reported error covers the true one, at seeded points across the served range:
//! `cargo bench --bench coverage [-- STUDY]`.
//!
//! The true error is the distance from a solve whose own error is far smaller.

mod collisions;
mod jets;
mod masses;
mod openings;
mod showers;
mod splittings;

use std::time::Instant;

use qcd_antenna::{
    Antenna, Coherence, DensityTable, Medium, Method, Problem, Profile, Rate, Solver, pattern,
    spectrum,
};
use rayon::prelude::*;

struct Study {
    name: &'static str,
    tolerance: f64,
    points: usize,
    kind: Kind,
    /// The largest x·R_c²·max(1, θ/δn), and the largest product of that with θ/δn.
    /// For a jet, the first is its hardest gluon in GeV.
    limits: [f64; 2],
    profile: Shape,
}

type Shape = fn(&mut fastrand::Rng) -> Profile;

#[derive(Clone, Copy)]
enum Kind {
    /// The averaged spectrum in momentum space.
    Bricks,
    /// The same in one solver, with the other for the finer solve.
    Crossed([Solver; 2]),
    /// One direction, with the finer solve in momentum space.
    Pattern(Solver),
    /// What a jet loses, across the range that the LHC needs.
    Jet(jets::Quantity),
    /// The same with masses.
    Massive(jets::Quantity),
    /// A spectrum or a pattern with masses, which only position space solves.
    MassiveAngle { has_azimuth: bool },
    /// What one parton loses in a collision.
    InCollision(jets::Quantity, collisions::History),
    /// R_AA of jets with showers, or of those with one groomed radius.
    Shower { coherence: Coherence, is_groomed: bool },
    /// A rate against time, or a stationary one.
    Splitting { is_stationary: bool },
    /// A splitting's spectrum or an energy correlator, at a few openings.
    Opening { is_correlator: bool },
}

const STUDIES: [Study; 38] = [
    Study {
        name: "bricks",
        tolerance: 1e-3,
        points: 300,
        kind: Kind::Bricks,
        limits: [1e4, f64::INFINITY],
        profile,
    },
    Study {
        name: "bricks-tight",
        tolerance: 1e-5,
        points: 100,
        kind: Kind::Bricks,
        limits: [300.0, 1e3],
        profile,
    },
    Study {
        name: "momentum",
        tolerance: 1e-3,
        points: 300,
        kind: Kind::Crossed([Solver::Momentum, Solver::Position]),
        limits: [100.0, 1e3],
        profile,
    },
    Study {
        name: "position",
        tolerance: 1e-3,
        points: 300,
        kind: Kind::Crossed([Solver::Position, Solver::Momentum]),
        limits: [100.0, 1e3],
        profile,
    },
    Study {
        name: "pattern",
        tolerance: 1e-3,
        points: 60,
        kind: Kind::Pattern(Solver::Momentum),
        limits: [10.0, 100.0],
        profile,
    },
    Study {
        name: "pattern-position",
        tolerance: 1e-3,
        points: 60,
        kind: Kind::Pattern(Solver::Position),
        limits: [10.0, 100.0],
        profile,
    },
    at_the_lhc("cone_spectrum", 150, Kind::Jet(jets::Quantity::Spectrum)),
    at_the_lhc("energy_loss", 60, Kind::Jet(jets::Quantity::Loss)),
    at_the_lhc("quenching_factor", 40, Kind::Jet(jets::Quantity::Factor)),
    at_the_lhc("quenching_weight", 40, Kind::Jet(jets::Quantity::Weight)),
    at_the_lhc("splitting", 1000, Kind::Splitting { is_stationary: false }),
    Study {
        tolerance: 1e-5,
        ..at_the_lhc("splitting-tight", 300, Kind::Splitting { is_stationary: false })
    },
    at_the_lhc("stationary", 1000, Kind::Splitting { is_stationary: true }),
    rough("rough-momentum", 150, Kind::Crossed([Solver::Momentum, Solver::Position])),
    rough("rough-position", 150, Kind::Crossed([Solver::Position, Solver::Momentum])),
    Study { limits: [20.0; 2], ..rough("rough-cone", 100, Kind::Jet(jets::Quantity::Spectrum)) },
    rough("rough-splitting", 100, Kind::Splitting { is_stationary: false }),
    in_collision("weight-short-paths", 1e-3, jets::Quantity::Weight, collisions::short_path),
    in_collision("weight-bjorken", 1e-3, jets::Quantity::Weight, collisions::bjorken),
    in_collision("weight-short-paths-loose", 1e-2, jets::Quantity::Weight, collisions::short_path),
    in_collision("weight-bjorken-loose", 1e-2, jets::Quantity::Weight, collisions::bjorken),
    in_collision("loss-short-paths", 1e-3, jets::Quantity::Loss, collisions::short_path),
    in_collision("factor-short-paths", 1e-3, jets::Quantity::Factor, collisions::short_path),
    shower("raa", 1e-3, 300, Coherence::Sharp, false),
    shower("raa-loose", 1e-2, 300, Coherence::Sharp, false),
    shower("groomed_radius", 1e-3, 300, Coherence::Sharp, true),
    shower("raa-antenna", 1e-2, 12, Coherence::Antenna, false),
    shower("groomed-antenna", 1e-2, 12, Coherence::Antenna, true),
    at_the_lhc("masses-spectrum", 200, Kind::MassiveAngle { has_azimuth: false }),
    at_the_lhc("masses-pattern", 60, Kind::MassiveAngle { has_azimuth: true }),
    massive("masses-cone", 300, jets::Quantity::Spectrum, 500.0),
    massive("masses-loss", 30, jets::Quantity::Loss, 30.0),
    massive("masses-factor", 20, jets::Quantity::Factor, 30.0),
    massive("masses-weight", 20, jets::Quantity::Weight, 30.0),
    Study {
        limits: [1e3; 2],
        ..at_the_lhc("splitting_spectrum", 400, Kind::Opening { is_correlator: false })
    },
    Study {
        limits: [200.0; 2],
        ..at_the_lhc("energy_correlator", 30, Kind::Opening { is_correlator: true })
    },
    Study { tolerance: 1e-2, ..at_the_lhc("loss-loose", 100, Kind::Jet(jets::Quantity::Loss)) },
    Study { tolerance: 1e-2, ..at_the_lhc("cone-loose", 200, Kind::Jet(jets::Quantity::Spectrum)) },
];

const fn massive(
    name: &'static str,
    points: usize,
    quantity: jets::Quantity,
    hardest: f64,
) -> Study {
    Study { limits: [hardest; 2], ..at_the_lhc(name, points, Kind::Massive(quantity)) }
}

const fn shower(
    name: &'static str,
    tolerance: f64,
    points: usize,
    coherence: Coherence,
    is_groomed: bool,
) -> Study {
    Study { tolerance, ..at_the_lhc(name, points, Kind::Shower { coherence, is_groomed }) }
}

const fn in_collision(
    name: &'static str,
    tolerance: f64,
    quantity: jets::Quantity,
    history: collisions::History,
) -> Study {
    Study { tolerance, ..at_the_lhc(name, 150, Kind::InCollision(quantity, history)) }
}

const fn rough(name: &'static str, points: usize, kind: Kind) -> Study {
    Study { name, tolerance: 1e-3, points, kind, limits: [100.0, 1e3], profile: history }
}

const fn at_the_lhc(name: &'static str, points: usize, kind: Kind) -> Study {
    let profile: Shape = |random| if random.bool() { Profile::Brick } else { profile(random) };
    Study { name, tolerance: 1e-3, points, kind, limits: [f64::INFINITY; 2], profile }
}

/// The finer solve is asked for this share of the tolerance. A jet's would take minutes at that.
const FINER: f64 = 0.03;
const FINER_FOR_JETS: f64 = 0.1;

/// A brick, one of the two laws, or a jagged table with gaps in it.
fn profile(random: &mut fastrand::Rng) -> Profile {
    let t0 = 0.01 * 100f64.powf(random.f64());
    match random.usize(..5) {
        0 => Profile::Brick,
        1 => Profile::PowerLaw { t0, exponent: 3.0 * random.f64() },
        2 => Profile::Exponential { t0 },
        _ => {
            let rows = (0..random.u32(3..12)).map(|i| {
                [f64::from(i), if i > 1 && random.f64() < 0.3 { 0.0 } else { 0.1 + random.f64() }]
            });
            Profile::Table(
                DensityTable::from_temperature(&Vec::from_iter(rows)).expect("a sound table"),
            )
        }
    }
}

/// Up to 1000 rows of a medium that cools, with a hot spot, a wave and noise. It may start late.
fn history(random: &mut fastrand::Rng) -> Profile {
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let (rows, t0, noise) = (between(30.0, 1000.0) as u32, between(0.03, 1.0), between(1e-3, 0.1));
    let [spot, place, width] = [between(0.01, 1.0), between(0.05, 1.0), between(0.01, 0.3)];
    let [wave, frequency, start] = [between(1e-3, 0.1), between(10.0, 300.0), between(1e-4, 0.3)];
    let row = |i: u32| {
        let t = f64::from(i) / f64::from(rows);
        let smooth =
            (t0 + t).powf(-1.0 / 3.0) * (1.0 + spot * (-((t - place) / width).powi(2)).exp());
        let factor = 1.0 + wave * (frequency * t).sin() + noise * (random.f64() - 0.5);
        [t, if t + 1e-2 < start { 0.0 } else { smooth * factor }]
    };
    let rows = Vec::from_iter((0..=rows).map(row));
    Profile::Table(DensityTable::from_temperature(&rows).expect("a sound table"))
}

/// Uniform in the logarithms. Every other point is in the top two decades of the phase, which are
/// the hardest and would otherwise get few.
fn draw(seed: usize, kind: Kind, [top, top_chirp]: [f64; 2], profile: Shape) -> (Problem, f64) {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    let rate = if random.bool() { Rate::Yukawa } else { Rate::Htl };
    let method = [Method::Full, Method::Full, Method::Glv, Method::GlvStrict][random.usize(..4)];
    let profile = if matches!(kind, Kind::Bricks) { Profile::Brick } else { profile(&mut random) };
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let medium = Medium::new(between(0.05, 50.0), profile).expect("a served medium");
    loop {
        let (rc, x, angle) = (between(0.01, 20.0), between(1e-3, 100.0), between(0.01, 100.0));
        let (phase, is_hard) = (x * rc * rc * angle.max(1.0), !seed.is_multiple_of(2));
        if phase <= top && phase * angle <= top_chirp && (phase >= 0.01 * top || !is_hard) {
            return (
                Problem::new(rate, method, medium, Antenna::new(rc, x).expect("a served antenna")),
                angle,
            );
        }
    }
}

struct Trial {
    converged: bool,
    seconds: f64,
    /// The reported and the true error, and the error that the finer solve reports, all relative.
    reported: f64,
    actual: f64,
    reference: f64,
}

/// Some values at one place, each with its error, and the scale of the first.
struct Solved {
    values: Vec<(f64, f64)>,
    scale: f64,
    converged: bool,
}

impl Solved {
    fn with_one_error(values: [f64; 4], error: f64, scale: f64, converged: bool) -> Self {
        Self { values: values.map(|value| (value, error)).into(), scale, converged }
    }
}

fn solve(
    problem: &Problem,
    [angle, phi]: [f64; 2],
    kind: Kind,
    is_finer: bool,
    tolerance: f64,
) -> Result<Solved, qcd_antenna::Error> {
    let solver = match kind {
        Kind::Bricks => Solver::Momentum,
        Kind::Crossed(solvers) => solvers[usize::from(is_finer)],
        Kind::MassiveAngle { has_azimuth: false } => Solver::Position,
        Kind::Jet(_)
        | Kind::Massive(_)
        | Kind::InCollision(..)
        | Kind::Shower { .. }
        | Kind::Opening { .. }
        | Kind::Splitting { .. } => {
            unreachable!("these are drawn otherwise")
        }
        Kind::Pattern(_) | Kind::MassiveAngle { .. } => {
            let problem = problem.clone().with_solver(match kind {
                Kind::Pattern(_) if is_finer => Solver::Momentum,
                Kind::Pattern(solver) => solver,
                _ => Solver::Position,
            });
            let result = pattern(&problem, 0.3, &[angle], &[phi], tolerance)?;
            let point = result.points[0];
            return Ok(Solved::with_one_error(
                [point.quark, point.antiquark, point.singlet, point.octet],
                point.error,
                point.scale,
                result.converged,
            ));
        }
    };
    let result = spectrum(&problem.clone().with_solver(solver), 0.3, &[angle], tolerance)?;
    let point = result.points[0];
    Ok(Solved::with_one_error(
        [point.independent, point.c_term, point.ab_term, point.quark()],
        point.error,
        point.scale(),
        result.converged,
    ))
}

fn trial(seed: usize, &Study { tolerance, kind, limits, profile, .. }: &Study) -> Trial {
    type Solve = Box<dyn Fn(bool, f64) -> Result<Solved, qcd_antenna::Error>>;
    let (place, solve): (String, Solve) = if let Kind::Jet(quantity) = kind {
        let point = jets::draw(seed, profile, limits[0].min(1e3));
        (format!("{point:?}"), Box::new(move |_, tolerance| point.solve(quantity, tolerance)))
    } else if let Kind::Massive(quantity) = kind {
        let point = masses::draw(seed, profile, limits[0]);
        (format!("{point:?}"), Box::new(move |_, tolerance| point.solve(quantity, tolerance)))
    } else if let Kind::InCollision(quantity, history) = kind {
        let point = jets::draw_in_collision(seed, history);
        (format!("{point:?}"), Box::new(move |_, tolerance| point.solve(quantity, tolerance)))
    } else if let Kind::Shower { coherence, is_groomed } = kind {
        let point = showers::draw(seed, coherence);
        (format!("{point:?}"), Box::new(move |_, tolerance| point.solve(is_groomed, tolerance)))
    } else if let Kind::Opening { is_correlator } = kind {
        let point = openings::draw(seed, is_correlator, profile, limits[0]);
        (format!("{point:?}"), Box::new(move |_, tolerance| point.solve(tolerance)))
    } else if let Kind::Splitting { is_stationary } = kind {
        let point = splittings::draw(seed, is_stationary, profile);
        (format!("{point:?}"), Box::new(move |_, tolerance| point.solve(tolerance)))
    } else {
        let (problem, angle) = match kind {
            Kind::MassiveAngle { .. } => masses::draw_resolved(seed, profile),
            _ => draw(seed, kind, limits, profile),
        };
        let phi = (seed as f64).rem_euclid(std::f64::consts::PI);
        (
            format!("{problem:?} at {angle}"),
            Box::new(move |is_finer, tolerance| {
                solve(&problem, [angle, phi], kind, is_finer, tolerance)
            }),
        )
    };
    let solve = |is_finer: bool, tolerance: f64| {
        solve(is_finer, tolerance).unwrap_or_else(|error| panic!("{seed}: {place}: {error}"))
    };
    let start = Instant::now();
    let Solved { values, converged, .. } = solve(false, tolerance);
    let seconds = start.elapsed().as_secs_f64();
    let Solved { values: exact, scale, .. } = solve(
        true,
        tolerance
            * if matches!(
                kind,
                Kind::Jet(_) | Kind::Massive(_) | Kind::InCollision(..) | Kind::Shower { .. }
            ) {
                FINER_FOR_JETS
            } else {
                FINER
            },
    );
    // The true error of each value counts in proportion to its reported one.
    let shares =
        values.iter().zip(&exact).map(|((value, error), (exact, _))| (value - exact).abs() / error);
    // Before a medium starts, all is exactly zero.
    let scale = scale.max(f64::MIN_POSITIVE);
    let reported = (values[0].1 / scale).max(f64::EPSILON);
    let (actual, reference) = (reported * shares.fold(0.0, f64::max), exact[0].1 / scale);
    if actual > reported || !converged || seconds > 10.0 {
        eprintln!(
            "{seed}: reported {reported:.1e}, true {actual:.1e} ± {reference:.0e}, in {seconds:.1} s: {place}"
        );
    }
    Trial { converged, seconds, reported, actual, reference }
}

fn main() {
    println!(
        "| study | tolerance | points | converged | within tolerance | error covers | worst true/reported | reference 5× finer | median time | longest | their ratio |"
    );
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (index, study) in STUDIES.iter().enumerate() {
        let Study { name, tolerance, points, .. } = *study;
        if !wanted.is_empty() && !wanted.iter().any(|wanted| wanted == name) {
            continue;
        }
        let seeds = 1000 * index..1000 * index + points;
        let mut trials: Vec<Trial> =
            seeds.into_par_iter().with_max_len(1).map(|seed| trial(seed, study)).collect();
        trials.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let count =
            |holds: &dyn Fn(&Trial) -> bool| trials.iter().filter(|trial| holds(trial)).count();
        println!(
            "| {name} | {tolerance:.0e} | {points} | {} | {} | {} | {:.2} | {} | {:.0} ms | {:.1} s | {:.0} |",
            count(&|trial| trial.converged),
            count(&|trial| trial.actual <= tolerance),
            count(&|trial| trial.actual <= trial.reported),
            trials.iter().map(|trial| trial.actual / trial.reported).fold(0.0, f64::max),
            count(&|trial| 5.0 * trial.reference <= trial.reported),
            1e3 * trials[points / 2].seconds,
            trials[points - 1].seconds,
            trials[points - 1].seconds / trials[points / 2].seconds,
        );
    }
}
