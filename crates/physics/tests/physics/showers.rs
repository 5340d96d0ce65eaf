//! Jets with showers, against the reference table, sum rules and direct integrals.

use std::f64::consts::PI;

use qcd_antenna_physics::plasma::{
    Bjorken, Early, Interaction, Plasma, ScaledPlasma, Scattering, ScreeningMass, Transport,
};
use qcd_antenna_physics::{
    Binning, Coherence, Convergence, Emitter, Groomed, JetSpectra, Rate, Shower, Suppression,
    decoherence, elastic_loss, groomed_radius, quenching_factor, raa,
};
use rayon::prelude::*;

use super::assert_close;
use super::quadrature::{even, rule};
use super::reference::{number, rows};

const ALPHA_S: f64 = 0.3;

fn brick() -> ScaledPlasma {
    Plasma::brick(0.25, 4.0).unwrap().scaled(&Interaction::new(Rate::Htl, ALPHA_S)).unwrap()
}

fn shower(spectra: JetSpectra, radius: f64) -> Shower {
    let mut shower = Shower::new(spectra, radius);
    shower.energies = [Some(0.5), Some(50.0)];
    shower
}

fn inclusive(plasma: &ScaledPlasma, shower: &Shower, momenta: Binning<'_>) -> Vec<Suppression> {
    let found = raa(plasma, shower, momenta, ALPHA_S, 1e-4).unwrap();
    assert!(found.meets(1e-4), "{found:?}");
    found
}

fn groomed(shower: &Shower, momenta: Binning<'_>, radii: Binning<'_>) -> Vec<Groomed> {
    groomed_radius(&brick(), shower, momenta, radii, 0.1, ALPHA_S, 1e-4).unwrap()
}

/// Q⁰ of one parton, for jets whose p_T/n is `scale`.
fn bare(plasma: &ScaledPlasma, emitter: Emitter, radius: f64, scale: f64) -> f64 {
    let (jet, nu) = (plasma.jet(emitter, radius), plasma.scales.omega_c / scale);
    quenching_factor(&jet, plasma.x(0.5)..plasma.x(50.0), nu, ALPHA_S, 1e-4).unwrap().value
}

#[test]
fn the_reference_table_of_showers() {
    let table = rows(include_str!("../reference/showers.csv"));
    table.par_chunks(3).for_each(|case| {
        let (row, at) = (&case[0], |column: usize| number(case[0][column]));
        let mut interaction =
            Interaction::new(if row[0] == "htl" { Rate::Htl } else { Rate::Yukawa }, ALPHA_S);
        interaction.screening_mass = Some(ScreeningMass::Debye(at(2)));
        let plasma = Plasma::brick(at(1), at(3)).unwrap().scaled(&interaction).unwrap();
        let mut shower = shower(JetSpectra::power_law(at(6), 0.5).unwrap(), at(4));
        let (coherence, uncertainty) =
            if row[7] == "antenna" { (Coherence::Antenna, 1e-3) } else { (Coherence::Sharp, 2e-4) };
        (shower.coherence, shower.is_elastic) = (coherence, row[8] == "true");
        let radii = Vec::from_iter(case.iter().map(|row| number(row[12])));
        let (momenta, tolerance) = (Binning::Points(&[at(5)]), 5.0 * uncertainty);
        let jets = raa(&plasma, &shower, momenta, ALPHA_S, tolerance).unwrap()[0];
        let found = groomed_radius(
            &plasma,
            &shower,
            momenta,
            Binning::Points(&radii),
            0.2,
            ALPHA_S,
            tolerance,
        )
        .unwrap();
        assert!(jets.meets(tolerance) && found.meets(tolerance));
        let radii = found
            .iter()
            .zip(case)
            .flat_map(|(own, row)| [(own.pp_per_ln_rg, row[13]), (own.raa, row[14])]);
        for (found, expected) in radii.chain([(jets.quark, row[10]), (jets.gluon, row[11])]) {
            assert!((found.value - number(expected)).abs() <= uncertainty, "{found:?} in {row:?}");
        }
        shower.coherence = Coherence::Total;
        let one_charge = raa(&plasma, &shower, momenta, ALPHA_S, 1e-3).unwrap()[0].gluon;
        assert!((one_charge.value - at(9)).abs() <= 2e-4, "{one_charge:?} in {row:?}");
    });
}

#[test]
fn one_charge_is_the_quenching_factor_at_the_spectrums_local_slope() {
    let (plasma, spectra) = (brick(), JetSpectra::lhc_5020());
    let mut shower = shower(spectra.clone(), 0.4);
    shower.coherence = Coherence::Total;
    let found = inclusive(&plasma, &shower, Binning::Points(&[900.0]))[0];
    let [below, at, above] =
        [0.9999, 1.0, 1.0001].map(|factor| spectra.at(900.0 * factor).unwrap());
    let [quark, gluon] = [(0, Emitter::Quark), (1, Emitter::Gluon)].map(|(jet, emitter)| {
        let slope = (below.nuclear[jet] / above.nuclear[jet]).ln() / 2e-4;
        at.nuclear[jet] * bare(&plasma, emitter, 0.4, 900.0 / slope)
    });
    assert_close(found.raa.value, (quark + gluon) / (at.pp[0] + at.pp[1]), 1e-7);
}

/// A radius just above the decoherence angle leaves room for at most one resolved splitting.
#[test]
fn a_jet_that_barely_splits_loses_for_the_splittings_that_a_direct_integral_counts() {
    let mut bjorken = Bjorken::new(0.6, 0.4);
    bjorken.early = Early::Vacuum;
    let plasma =
        bjorken.plasma(3.0).unwrap().scaled(&Interaction::new(Rate::Htl, ALPHA_S)).unwrap();
    let scales = |angle: Option<f64>| {
        decoherence(&plasma.rate, &plasma.medium, angle.map(|own| plasma.angle(own))).unwrap()
    };
    let (momentum, resolved) = (400.0, scales(None).opening.unwrap().value * plasma.scales.theta_c);
    let radius = 1.002 * resolved;
    let [quark, gluon] = [Emitter::Quark, Emitter::Gluon]
        .map(|emitter| bare(&plasma, emitter, radius, momentum / 6.0));
    let angle = 1.001 * resolved;
    let time = scales(Some(angle)).time.unwrap().value * plasma.length / 0.197_326_980_4;
    let splittings = (0..200_000).map(|step| (f64::from(step) + 0.5) / 2e5).map(|z| {
        let kt = z * (1.0 - z) * momentum * angle;
        let alpha = 2.0 * PI / (23.0 / 3.0 * (kt.max(1.0) / 0.09).ln());
        if 2.0 / (kt * angle) < time {
            alpha / PI * 4.0 / 3.0 * (1.0 + (1.0 - z).powi(2)) / z / 2e5
        } else {
            0.0
        }
    });
    let expected = 1.002_f64.ln() * splittings.sum::<f64>() * (gluon - 1.0);
    let shower = shower(JetSpectra::power_law(6.0, 1.0).unwrap(), radius);
    let found = inclusive(&plasma, &shower, Binning::Points(&[momentum]))[0].raa.value;
    assert!(expected < -1e-5);
    assert_close(found / quark - 1.0, expected, 0.005);
}

#[test]
fn the_groomed_radii_add_up_to_all_jets() {
    let (shower, momenta) = (shower(JetSpectra::lhc_5020(), 0.4), Binning::Points(&[150.0]));
    let plasma = brick();
    let resolved = decoherence(&plasma.rate, &plasma.medium, None).unwrap().opening.unwrap().value;
    // The distribution jumps at the decoherence angle.
    let jump = (resolved * plasma.scales.theta_c).ln();
    let edges = even(-69.0, -8.0, 10)
        .chain(even(-7.5, jump, 12))
        .chain(even(jump, 0.4_f64.ln(), 40).skip(1));
    let nodes = rule(edges);
    let radii = Vec::from_iter(nodes.iter().map(|(at, _)| at.exp()));
    let found = groomed(&shower, momenta, Binning::Points(&radii));
    let sum = |of: fn(&Groomed) -> f64| -> f64 {
        nodes
            .iter()
            .zip(&found)
            .map(|((_, weight), own)| weight * own.pp_per_ln_rg.value * of(own))
            .sum()
    };
    assert_close(sum(|_| 1.0), 1.0, 1e-6);
    let all = inclusive(&plasma, &shower, momenta)[0].raa.value;
    assert_close(sum(|own| own.raa.value), all, 1e-5);
    assert_eq!(found[0].inclusive.value, all);
}

#[test]
fn a_bin_is_the_ratio_of_the_integrated_spectra() {
    let (spectra, ends) = (JetSpectra::lhc_5020(), [100.0_f64, 400.0]);
    let (shower, nodes) = (shower(spectra.clone(), 0.4), rule(even(ends[0], ends[1], 3)));
    let momenta = Vec::from_iter(nodes.iter().map(|(at, _)| *at));
    let weights =
        nodes.iter().map(|(at, weight)| weight * spectra.at(*at).unwrap().pp.iter().sum::<f64>());
    let (weights, plasma) = (Vec::from_iter(weights), brick());
    let mean = |values: Vec<f64>| {
        values.iter().zip(&weights).map(|(a, b)| a * b).sum::<f64>() / weights.iter().sum::<f64>()
    };
    let points = inclusive(&plasma, &shower, Binning::Points(&momenta));
    let bin = inclusive(&plasma, &shower, Binning::Edges(&ends))[0].raa;
    assert_close(bin.value, mean(points.iter().map(|own| own.raa.value).collect()), 3e-5);

    let (edges, inner) = ([0.1, 0.3], rule(even(0.1_f64.ln(), 0.3_f64.ln(), 2)));
    let radii = Vec::from_iter(inner.iter().map(|(at, _)| at.exp()));
    let points = groomed(&shower, Binning::Points(&momenta), Binning::Points(&radii));
    let over_both = |of: fn(&Groomed) -> f64| {
        let over_radii = |row: &[Groomed]| {
            row.iter()
                .zip(&inner)
                .map(|(own, (_, weight))| weight * own.pp_per_ln_rg.value * of(own))
                .sum()
        };
        mean(points.chunks(radii.len()).map(over_radii).collect())
    };
    let bin = groomed(&shower, Binning::Edges(&ends), Binning::Edges(&edges))[0];
    assert_close(bin.pp_per_ln_rg.value * 3_f64.ln(), over_both(|_| 1.0), 1e-5);
    assert_close(bin.raa.value, over_both(|own| own.raa.value) / over_both(|_| 1.0), 1e-4);
}

#[test]
fn a_result_does_not_depend_on_what_else_is_asked_for() {
    let shower = shower(JetSpectra::lhc_5020(), 0.4);
    let all =
        groomed(&shower, Binning::Points(&[80.0, 300.0]), Binning::Edges(&[0.01, 0.05, 0.07, 0.4]));
    assert_eq!(
        all[4],
        groomed(&shower, Binning::Points(&[300.0]), Binning::Edges(&[0.05, 0.07]))[0]
    );
}

#[test]
fn a_table_of_the_fit_gives_the_fit() {
    let fit = JetSpectra::lhc_5020();
    // Few exact rows, and many that are rounded to four digits.
    for (count, digits) in [(16, 17), (1500, 4)] {
        let row = |logarithm: f64| {
            let at = fit.at(logarithm.exp()).unwrap();
            let values = [at.pp, at.nuclear]
                .concat()
                .into_iter()
                .map(|own| table::digits::round(own, digits));
            Vec::from_iter([logarithm.exp()].into_iter().chain(values)).try_into().unwrap()
        };
        let table =
            JetSpectra::from_table(&Vec::from_iter(even(3.5, 7.0, count).map(row))).unwrap();
        for momentum in even(3.5, 7.0, 37).map(f64::exp) {
            let [found, exact] = [&table, &fit].map(|spectra| spectra.at(momentum).unwrap());
            assert_close(found.pp[0], exact.pp[0], 3e-4);
            assert_close(found.index[1], exact.index[1], 1e-3);
        }
        assert!(table.at(1100.0).is_err());
    }
    assert!(
        JetSpectra::from_table(&[[10.0, 2.0, 2.0, 2.0, 2.0], [20.0, 1.0, 1.0, 1.0, 2.0]]).is_err()
    );
}

/// In Bjorken's plasma the oscillator has q̂ = cT³, so that a gluon loses c/4 ∫dτ T².
#[test]
fn the_collisional_loss_follows_einsteins_relation() {
    let interaction = Interaction::new(Transport::OverT3(20.0), ALPHA_S);
    let plasma = Bjorken::new(0.5, 0.4).plasma(3.5).unwrap().scaled(&interaction).unwrap();
    let loss = |emitter: Emitter, opening: f64| {
        let mut jet = plasma.jet(emitter, 0.4);
        jet.opening = Some(plasma.angle(opening));
        elastic_loss(&jet, plasma.temperature).unwrap().value * plasma.scales.omega_c
    };
    let gluon = 5.0 * 0.4 * 0.4 * 3.0 * 0.5 * (8_f64.cbrt() - 1.0) / 0.197_326_980_4;
    assert_close(loss(Emitter::Gluon, 0.1), gluon, 1e-7);
    assert_close(loss(Emitter::Quark, 0.1), gluon * 4.0 / 9.0, 1e-7);
    // Two close gluons are their parent, and two wide ones nearly twice that.
    assert_close(loss(Emitter::GToGg, 1e-4), gluon, 1e-5);
    assert!((1.9..2.0).contains(&(loss(Emitter::GToGg, 5.0) / gluon)));
}

#[test]
fn a_matched_oscillator_has_the_saturation_scale_of_its_rate() {
    let mut bjorken = Bjorken::new(0.6, 0.45);
    bjorken.early = Early::Vacuum;
    for plasma in [Plasma::brick(0.3, 3.0).unwrap(), bjorken.plasma(5.0).unwrap()] {
        let [rate, oscillator] =
            [Scattering::Rate(Rate::Htl), Scattering::Matched(Rate::Htl)].map(|scattering| {
                let scaled = plasma.scaled(&Interaction::new(scattering, ALPHA_S)).unwrap();
                (
                    decoherence(&scaled.rate, &scaled.medium, None)
                        .unwrap()
                        .saturation
                        .unwrap()
                        .value,
                    scaled.rate,
                )
            });
        assert!(matches!(oscillator.1, Rate::Oscillator { .. }));
        assert_close(oscillator.0, rate.0, 1e-8);
    }
}
