//! Jets with showers.

use qcd_antenna::plasma::{Glauber, Interaction, Nucleus, Paths, Plasma, ScaledPlasma};
use qcd_antenna::{
    Binning, Coherence, Emitter, Estimate, JetSpectra, Rate, Shower, quenching_factor, raa,
};

use super::program::{program, scratch, values};
use super::{Outcome, fastest, seconds};

const ALPHA_S: f64 = 0.2;

pub fn showers() -> Outcome {
    let (interaction, mut shower) =
        (Interaction::new(Rate::Htl, ALPHA_S), Shower::new(JetSpectra::lhc_5020(), 0.4));
    shower.energies = [Some(0.5), Some(100.0)];
    let momenta = Vec::from_iter((0..20).map(|i| 100.0 * 10_f64.powf(f64::from(i) / 19.0)));
    let collision = Glauber::new(Nucleus::LEAD, [0.0, 10.0], Glauber::CROSS_SECTION_AT_5020)?;
    let (paths, brick) =
        (Paths::in_class(&collision, 8)?, Plasma::brick(0.3, 4.0)?.scaled(&interaction)?);
    for (name, is_brick, tolerance) in
        [("a brick", true, 1e-3), ("8 paths", false, 1e-3), ("8 paths", false, 1e-2)]
    {
        let timed = |result: &dyn Fn(&ScaledPlasma) -> Result<Estimate, qcd_antenna::Error>| {
            seconds(|| match is_brick {
                true => drop(result(&brick).expect("a served jet")),
                false => drop(paths.average(&interaction, result).expect("a served jet")),
            })
        };
        let jets = |coherence: Coherence| {
            let mut shower = shower.clone();
            shower.coherence = coherence;
            timed(&|plasma| {
                Ok(raa(plasma, &shower, Binning::Points(&momenta), ALPHA_S, tolerance)?[0].raa)
            })
        };
        let factor = |emitter: Emitter| {
            timed(&|plasma| {
                let (jet, nu) = (plasma.jet(emitter, 0.4), 0.06 * plasma.scales.omega_c);
                quenching_factor(&jet, plasma.x(0.5)..plasma.x(100.0), nu, ALPHA_S, tolerance)
            })
        };
        let [quark, gluon, sharp] =
            fastest(3, || [factor(Emitter::Quark), factor(Emitter::Gluon), jets(Coherence::Sharp)]);
        println!(
            "R_AA at 20 pT on {name}, tolerance {tolerance}: {sharp:.3} s = {:.2} times the two quenching factors",
            sharp / (quark + gluon)
        );
        // On paths the antennas take minutes at the tighter tolerance.
        if is_brick || tolerance > 1e-3 {
            println!("with antennas {:.0} times as long", jets(Coherence::Antenna) / sharp);
        }
    }
    Ok(())
}

/// The mean with antennas from a few paths and the sharp rule on many, against each on all paths.
pub fn estimates() -> Outcome {
    const JETS: &str = "profile: {glauber: {nucleus: Pb, centrality: 0-10}}, paths: 256, tolerance: 0.01, rate: htl, \
        alpha_s: 0.19, elastic: true, cone_rad: 0.4, omega_min_GeV: 0.5, omega_max_GeV: 100, pT_GeV: [100, 600]";
    let mut sharp_time = None;
    for (name, stages, inputs) in [
        ("sharp", "sharp: {kind: raa}", "sharp"),
        (
            "antennas on 16 paths, corrected",
            "sharp: {kind: raa}, few: {kind: raa, parameters: {coherence: antenna, paths: 16}}",
            "few, sharp",
        ),
        ("antennas on all", "all: {kind: raa, parameters: {coherence: antenna}}", "all"),
    ] {
        let folder = scratch();
        let result = format!("result: {{kind: average, inputs: [{inputs}]}}");
        let pipeline = format!("{{parameters: {{{JETS}}}, stages: {{{stages}, {result}}}}}");
        std::fs::write(folder.path().join("study.yaml"), pipeline)?;
        let [time, _] = program(folder.path(), &["study.yaml"]);
        println!(
            "{name}: {time:.1} s = {:.1} times sharp, R_AA {:.4?} with sampling errors {:.4?}",
            time / *sharp_time.get_or_insert(time),
            values(folder.path(), "R_AA")?,
            values(folder.path(), "sampling_error")?
        );
    }
    Ok(())
}

pub fn lhc() -> Outcome {
    let [time, memory] = program(scratch().path(), &["lhc", "--jobs", "2"]);
    println!("lhc: {time:.0} s in {memory:.0} MB");
    Ok(())
}
