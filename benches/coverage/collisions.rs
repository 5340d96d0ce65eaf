//! The temperatures that a parton meets in a collision, in fm and GeV.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::LazyLock;

use physics::plasma::{Bjorken, Early, Fireball, Path};
use qcd_antenna::DensityTable;

const FREEZE_OUT: f64 = 0.15;
/// In fm. On such a path the medium's sudden end leaves a strong ripple in the spectrum.
const SHORT: Range<f64> = 0.5..3.0;

pub type History = fn(&mut fastrand::Rng) -> DensityTable;

/// A Gaussian entropy that expands along the beam and spreads, as in the built-in `collision`.
static FIREBALL: LazyLock<Fireball> = LazyLock::new(|| {
    let times = Vec::from_iter((0..16).map(|i| 0.6 + 0.5 * f64::from(i)));
    let places = Vec::from_iter((-12..=12).map(|i| 0.8 * f64::from(i)));
    let temperature = |tau: f64, x: f64, y: f64| {
        let [a, b] =
            [(2.0, 0.35), (2.8, 0.25)].map(|(size, speed)| f64::hypot(size, speed * (tau - 0.6)));
        let gaussian = (-0.5 * ((x / a).powi(2) + (y / b).powi(2))).exp();
        0.45 * (0.6 / tau * 2.0 * 2.8 / (a * b) * gaussian).cbrt()
    };
    let mut fireball =
        Fireball::from_fn(&times, &places, &places, temperature).expect("a sound grid");
    (fireball.freeze_out, fireball.early) = (FREEZE_OUT, Early::Skip);
    fireball
});

pub fn short_path(random: &mut fastrand::Rng) -> DensityTable {
    loop {
        let start = [(); 2].map(|()| 12.0 * random.f64() - 6.0);
        let history = FIREBALL.history(&Path { start, direction: TAU * random.f64() });
        if let Some(history) = history.filter(|history| SHORT.contains(&history.scales()[0])) {
            return history;
        }
    }
}

/// It lasts until its freeze-out, or for 12 fm.
pub fn bjorken(random: &mut fastrand::Rng) -> DensityTable {
    let early = [Early::Skip, Early::Vacuum, Early::Constant][random.usize(..3)];
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let (first_time, first_temperature) = (between(0.3, 1.0), between(0.22, 0.5));
    let mut plasma = Bjorken::new(first_time, first_temperature);
    (plasma.freeze_out, plasma.early) = (FREEZE_OUT, early);
    plasma.history(plasma.lifetime().min(12.0)).expect("it starts above its freeze-out")
}
