//! Paths through a plasma, and where they start.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use qcd_antenna_physics::numerics::lattice::Lattice;
use qcd_antenna_physics::numerics::sample::mean;
use qcd_antenna_physics::plasma::internal::{Density, SEED, Starts};
use qcd_antenna_physics::plasma::{Bjorken, Early, Fireball, Path};
use qcd_antenna_physics::{
    DensityTable, Emitter, Jet, Medium, Method, Profile, Rate, Scales, energy_loss,
};

use super::assert_close;

fn even(from: f64, to: f64, count: u32) -> Vec<f64> {
    (0..count).map(|i| from + (to - from) * f64::from(i) / f64::from(count - 1)).collect()
}

fn lattice(nodes: [Vec<f64>; 3], value: impl Fn(f64, f64, f64) -> f64) -> Lattice {
    let mut values = Vec::new();
    for &time in &nodes[0] {
        for &x in &nodes[1] {
            values.extend(nodes[2].iter().map(|&y| value(time, x, y)));
        }
    }
    Lattice::new(nodes, Arc::new(values)).unwrap()
}

/// T at a time in fm.
fn temperature(history: &DensityTable, time: f64) -> f64 {
    let [length, mean] = history.scales();
    Medium::new(mean * history.filled(), Profile::Table(history.clone()))
        .unwrap()
        .density(time / length)
}

#[test]
fn bjorkens_history_follows_its_law_from_each_birth() {
    // τ₀ = 0.6 and T₀/T = 3, so it ends at τ = 16.2, and ∫T dτ = 1.5 T₀τ₀ (3² − 1) after τ₀.
    for (early, birth, before) in
        [(Early::Skip, 0.6, 0.0), (Early::Vacuum, 0.0, 0.0), (Early::Constant, 0.0, 0.45)]
    {
        let mut plasma = Bjorken::new(0.6, 0.45);
        (plasma.freeze_out, plasma.early) = (0.15, early);
        let history = plasma.history(plasma.lifetime()).unwrap();
        let [length, mean] = history.scales();
        assert_close(length, 16.2 - birth, 1e-13);
        assert_close(mean * history.filled() * length, 1.5 * 0.45 * 0.6 * 8.0 + 0.6 * before, 1e-9);
        assert_close(temperature(&history, 4.8 - birth), 0.225, 1e-9);
        assert_eq!(plasma.history(0.5).is_none(), early == Early::Vacuum);
    }
}

#[test]
fn a_trilinear_temperature_is_followed_exactly_until_it_freezes_out() {
    let exact =
        |time: f64, x: f64, y: f64| (0.5 - 0.05 * time) * (1.0 - 0.04 * x) * (1.0 + 0.03 * y);
    let nodes = [vec![0.5, 1.0, 2.5, 9.0], even(-9.0, 9.0, 7), even(-9.0, 9.0, 12)];
    let fireball = Fireball::of_lattice(lattice(nodes, exact), 0.16, Early::Vacuum);
    for direction in [0.0, 0.7, 0.5 * PI, 3.9, -1.0] {
        let path = Path { start: [0.4, -0.3], direction };
        let on_path =
            |time: f64| exact(time, 0.4 + time * direction.cos(), -0.3 + time * direction.sin());
        let history = fireball.history(&path).unwrap();
        let length = history.scales()[0];
        assert_close(on_path(length), 0.16, 1e-12);
        assert_eq!(temperature(&history, 0.49), 0.0);
        for time in even(0.51, length - 1e-9, 23) {
            assert_close(temperature(&history, time), on_path(time), 1e-11);
        }
    }
}

/// Two walls, from x = 1 to 2 and from 4 to 7 where T is above 0.15, which end at y = 1.5.
fn walls() -> Fireball {
    let value = |_: f64, x: f64, y: f64| {
        if y <= 1.0 && [1.5, 4.5, 5.5, 6.5].contains(&x) { 0.3 } else { 0.0 }
    };
    let nodes = [vec![0.0, 20.0], even(-0.5, 8.5, 10), even(-3.0, 3.0, 7)];
    Fireball::of_lattice(lattice(nodes, value), 0.15, Early::Vacuum)
}

#[test]
fn a_path_may_start_outside_the_medium_enter_it_twice_or_miss_it() {
    let history = walls().history(&Path { start: [0.0, 0.0], direction: 0.0 }).unwrap();
    assert_close(history.scales()[0], 7.0, 1e-12);
    assert_close(history.filled(), 4.0 / 7.0, 1e-12);
    for (time, exact) in [(0.9, 0.0), (1.25, 0.225), (3.0, 0.0), (5.0, 0.3)] {
        assert_close(temperature(&history, time), exact, 1e-12);
    }
    for (start, direction) in
        [([0.0, 0.0], PI), ([0.0, 2.0], 0.0), ([3.0, -3.0], 0.5 * PI), ([8.5, 0.0], 0.0)]
    {
        assert!(walls().history(&Path { start, direction }).is_none());
    }
    assert_eq!(walls().extent(), Some([[1.5, 6.5], [-3.0, 1.0]]));
}

#[test]
fn empty_time_after_a_path_changes_no_loss() {
    let history = walls().history(&Path { start: [3.0, 0.0], direction: 0.2 }).unwrap();
    let [short, long] = [history.clone(), history.twice_as_long()].map(|history| {
        let [length, mean] = history.scales();
        let Scales { omega_c, theta_c, .. } = Scales::new(1.5 * mean, length);
        let medium =
            Medium::new(12.0 * mean * length * history.filled(), Profile::Table(history)).unwrap();
        let jet = Jet::new(
            Rate::Htl,
            Method::Full,
            medium.with_thermal_screening(),
            Emitter::Quark,
            0.3 / theta_c,
        );
        energy_loss(&jet, 1.0 / omega_c..20.0 / omega_c, 0.3, 1e-3).unwrap().energy.times(omega_c)
    });
    assert!(
        short.value > 0.1 && (short.value - long.value).abs() <= short.error + long.error,
        "{short:?} {long:?}"
    );
}

fn gaussian(time: f64, x: f64, y: f64) -> f64 {
    0.4 * (-(x * x / 24.0 + y * y / 48.0)).exp() / time.cbrt()
}

#[test]
fn a_mirrored_quadrant_is_the_whole_with_or_without_nodes_on_the_axes() {
    for (first, count) in [(0.0, 11), (0.5, 10)] {
        let [half, whole] =
            [even(first, 10.0 - first, count), even(first - 10.0, 10.0 - first, count + 10)];
        let quadrant = lattice([vec![1.0, 2.0], half.clone(), half], gaussian);
        let whole = lattice([vec![1.0, 2.0], whole.clone(), whole], gaussian);
        assert!(quadrant.is_half(1) && !whole.is_half(1));
        let mirrored = quadrant.mirrored(1).mirrored(2);
        for place in [[1.3, -0.2, 0.1], [1.9, -3.3, -7.1], [1.0, 4.4, -0.4]] {
            assert_close(mirrored.at(place), whole.at(place), 1e-13);
        }
    }
}

fn ellipse() -> Fireball {
    let temperature =
        lattice([even(1.0, 21.0, 21), even(-12.0, 12.0, 97), even(-12.0, 12.0, 97)], gaussian);
    Fireball::of_lattice(temperature, 0.16, Early::Vacuum)
}

#[test]
fn starts_have_the_moments_of_their_density_or_their_list() {
    let moment = |starts: &Starts, of: fn(Path) -> f64| {
        mean((0..4096).map(|index| of(starts.path(index, SEED)))).value
    };
    // T⁶ is a Gaussian of variances 2 and 4.
    let usual = Starts::of_temperature(&ellipse().temperature).unwrap();
    assert_close(moment(&usual, |path| path.start[0].powi(2)), 2.0, 5e-3);
    assert_close(moment(&usual, |path| path.start[1].powi(2)), 4.0, 5e-3);
    assert_close(moment(&usual, |path| path.direction), PI, 1e-3);
    assert!(moment(&usual, |path| path.start[0] * path.direction.cos()).abs() < 5e-3);

    // The density x + 2y on the unit square, which is what lies within the limits.
    let slope = lattice([vec![0.0], vec![0.0, 3.0], vec![0.0, 2.0]], |_, x, y| x + 2.0 * y);
    let slope = Starts::Density(Density::within(&slope, [[-1.0, 1.0]; 2]));
    assert_close(moment(&slope, |path| path.start[0]), 5.0 / 9.0, 1e-3);
    assert_close(moment(&slope, |path| path.start[0] * path.start[1]), 1.0 / 3.0, 1e-3);

    let list = Starts::among((0..11).map(|i| [f64::from(i), f64::from(i * i % 7)]).collect());
    for point in 0..11 {
        let count =
            (0..4096).filter(|&index| list.path(index, SEED).start[0] == f64::from(point)).count();
        assert_close(count as f64, 4096.0 / 11.0, 0.02);
    }
}

#[test]
fn the_sampling_error_covers_the_true_one_and_beats_chance() {
    // A loss goes as ∫ t T³ dt.
    let fireball = ellipse();
    let loss = |path: Path| {
        let term = |time: f64| {
            let [x, y] = path.after(time);
            Some(fireball.temperature.at([time, x, y]))
                .filter(|&own| own > 0.16)
                .map_or(0.0, |own| time * own.powi(3))
        };
        even(1.0, 9.0, 17).into_iter().map(term).sum::<f64>()
    };
    let starts = Starts::of_temperature(&fireball.temperature).unwrap();
    // A product rule over the Gaussian and the direction.
    let (mut sum, mut squares, mut total) = (0.0, 0.0, 0.0);
    for (x, y) in even(-7.0, 7.0, 57)
        .into_iter()
        .flat_map(|x| even(-9.0, 9.0, 61).into_iter().map(move |y| (x, y)))
    {
        let weight = fireball.temperature.at([1.0, x, y]).powi(6);
        for own in (0..16).map(|turn| {
            loss(Path { start: [x, y], direction: TAU * (f64::from(turn) + 0.3) / 16.0 })
        }) {
            (sum, squares, total) =
                (sum + weight * own, squares + weight * own * own, total + weight);
        }
    }
    let (exact, spread) = (sum / total, (squares / total - (sum / total).powi(2)).sqrt());
    for count in [16, 100, 256] {
        let means = Vec::from_iter(
            (0..200).map(|seed| mean((0..count).map(|index| loss(starts.path(index, seed))))),
        );
        let within = |errors: f64| {
            means.iter().filter(|mean| (mean.value - exact).abs() <= errors * mean.error).count()
        };
        let typical = |of: &dyn Fn(f64, f64) -> f64| {
            (means.iter().map(|mean| of(mean.value, mean.error).powi(2)).sum::<f64>() / 200.0)
                .sqrt()
        };
        let (miss, claim) = (typical(&|value, _| value - exact), typical(&|_, error| error));
        assert!(
            within(1.0) >= 136 && within(2.0) >= 190,
            "{count} paths: {} and {}",
            within(1.0),
            within(2.0)
        );
        assert!(
            claim < 3.0 * miss && miss < 0.8 * spread / f64::from(count).sqrt(),
            "{count} paths: {miss} {claim}"
        );
    }
}
