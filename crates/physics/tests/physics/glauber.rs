//! The fireball of the Glauber model, against a Monte Carlo Glauber's classes and against direct sums.

use std::cell::RefCell;
use std::f64::consts::PI;

use qcd_antenna_physics::plasma::{Early, Glauber, Interaction, Nucleus, Path, Paths};
use qcd_antenna_physics::{Estimate, Rate};

use super::assert_close;

fn lead(centralities: [f64; 2]) -> Glauber {
    Glauber::new(Nucleus::LEAD, centralities, Glauber::CROSS_SECTION_AT_5020).unwrap()
}

/// The largest impact parameters are those of Loizides, Kamin and d'Enterria (arXiv:1710.07098), and ⟨T_AA⟩ is
/// ATLAS's (arXiv:1805.05635). Both come from Monte Carlo models, whose nuclei have an edge of single nucleons.
#[test]
fn the_classes_are_those_of_the_monte_carlo_model() {
    let classes =
        [(4.94, 23.4), (6.98, 14.3), (8.55, 8.64), (9.88, 4.94), (11.04, 2.63), (12.09, 1.28)];
    for (index, (impact, overlap)) in (0..).zip(classes) {
        let class = lead([10.0 * f64::from(index), 10.0 * f64::from(index + 1)]);
        assert_close(class.impact_parameters()[1], impact, 0.02);
        // The optical model's ⟨T_AA⟩ falls behind toward peripheral classes, where nucleons fluctuate.
        assert_close(class.mean_overlap(), overlap, 0.01 + 0.04 * f64::from(index));
    }
}

#[test]
fn all_classes_together_hold_every_pair_of_nucleons() {
    // ∫d²b T_AA = A², and the most central class gives the inelastic cross-section, as all its collisions are.
    for nucleus in [Nucleus::GOLD, Nucleus::XENON, Nucleus::new(63.0, 4.2, 0.6)] {
        let class = |centralities| Glauber::new(nucleus, centralities, 42.0).unwrap();
        let millibarns = 10.0 * 10.0 * PI * class([0.0, 10.0]).impact_parameters()[1].powi(2);
        assert_close(
            class([0.0, 100.0]).mean_overlap() * millibarns,
            nucleus.nucleons.powi(2),
            1e-4,
        );
    }
}

/// T_A of lead in 1/fm², by a direct sum.
fn thickness(x: f64, y: f64) -> f64 {
    let (radius, skin) = (6.62, 0.546);
    let centre = 208.0 / (4.0 / 3.0 * PI * radius * (radius * radius + (PI * skin).powi(2)));
    let density =
        |z: f64| centre / (1.0 + (((x * x + y * y + z * z).sqrt() - radius) / skin).exp());
    (-60..=60).map(|step| 0.3 * density(0.3 * f64::from(step))).sum()
}

#[test]
fn the_starts_have_the_moments_of_the_hard_scatterings() {
    let (class, count) = (lead([30.0, 40.0]), 1024);
    let [inner, outer] = class.impact_parameters();
    let moments = |b: f64, [x, y]: [f64; 2]| [1.0, b, x * x, y * y];
    let mut direct = [0.0; 4];
    for b in (0..8).map(|ring| inner + (outer - inner) * (f64::from(ring) + 0.5) / 8.0) {
        for [x, y] in (0..400).map(|i| [i / 20, i % 20].map(|node| 0.5 * f64::from(node) + 0.25)) {
            let weight = b * thickness(x - 0.5 * b, y) * thickness(x + 0.5 * b, y);
            direct.iter_mut().zip(moments(b, [x, y])).for_each(|(sum, term)| *sum += weight * term);
        }
    }
    let paths = Vec::from_iter((0..count).map(|index| class.path(index, None)));
    let mean = |of: &dyn Fn(f64, &Path) -> f64| {
        paths.iter().map(|(b, path)| of(*b, path)).sum::<f64>() / f64::from(count)
    };
    for moment in 1..4 {
        let sampled = mean(&|b, path| moments(b, path.start)[moment]);
        assert_close(sampled, direct[moment] / direct[0], 0.01);
    }
    // The direction is uniform, whatever the start.
    assert!(mean(&|_, path| path.start[0] * path.direction.cos()).abs() < 0.02);
    assert!(mean(&|_, path| path.start[1] * path.direction.cos()).abs() < 0.1);
    assert!(mean(&|_, path| path.start[1].powi(2) * (2.0 * path.direction).cos()).abs() < 0.2);
}

#[test]
fn a_path_meets_the_temperature_of_the_formula() {
    let participants = |b: f64, [x, y]: [f64; 2]| {
        let [a, b] = [x - 0.5 * b, x + 0.5 * b].map(|x| thickness(x, y));
        a * (1.0 - (-6.76 * b).exp()) + b * (1.0 - (-6.76 * a).exp())
    };
    let (mut class, path) = (lead([20.0, 30.0]), Path { start: [1.5, -2.0], direction: 2.0 });
    for (early, birth) in [(Early::Vacuum, 0.0), (Early::Skip, 0.6), (Early::Constant, 0.0)] {
        class.early = early;
        let temperature = |time: f64| {
            let density = participants(8.0, path.after(time)) / participants(0.0, [0.0; 2]);
            0.52 * (density * 0.6 / (time + birth).max(0.6)).cbrt()
        };
        let plasma = class.plasma(8.0, &path).unwrap();
        let (start, end) =
            (if early == Early::Vacuum { 0.6 } else { 0.0 }, plasma.length().unwrap());
        assert_close(temperature(end), 0.15, 1e-5);
        let at = |step: u32| temperature(start + (end - start) * (f64::from(step) + 0.5) / 2000.0);
        assert_close(plasma.temperature().unwrap(), (0..2000).map(at).sum::<f64>() / 2000.0, 1e-5);
    }
}

#[test]
fn an_almond_is_longer_across_the_impact_parameter_and_a_round_fireball_is_not() {
    let second_harmonic = |centralities: [f64; 2]| {
        let (class, lengths) = (lead(centralities), RefCell::new(Vec::new()));
        let paths = Paths::in_class(&class, 64).unwrap();
        let length = paths.average(&Interaction::new(Rate::Htl, 0.3), |plasma| {
            lengths.borrow_mut().push(plasma.length);
            Ok(Estimate::new(plasma.length, 0.0))
        });
        let terms = lengths.take().into_iter().zip(paths.as_slice());
        let sum: f64 = terms.map(|(length, path)| length * (2.0 * path.direction).cos()).sum();
        sum / 64.0 / length.unwrap().value
    };
    assert!(second_harmonic([30.0, 40.0]) < -0.03 && second_harmonic([0.0, 0.01]).abs() < 1e-4);
}

#[test]
fn a_class_that_is_none_is_refused() {
    for centralities in [[10.0, 0.0], [5.0, 5.0], [-1.0, 10.0], [90.0, 110.0], [0.0, f64::NAN]] {
        assert!(Glauber::new(Nucleus::LEAD, centralities, 67.6).is_err());
    }
    assert!(Glauber::new(Nucleus::new(208.0, 6.6, 0.0), [0.0, 10.0], 67.6).is_err());
}
