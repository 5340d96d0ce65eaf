//! R_AA and the groomed radius, from the command line.

use qcd_antenna::plasma::{Interaction, Plasma};
use qcd_antenna::{Binning, JetSpectra, Rate, Shower, raa};

use super::project::{Project, Row, number};
use super::sharing::unzip;

const BRICK: &str = "\
parameters:
  {rate: htl, T_GeV: 0.25, L_fm: 4, cone_rad: 0.4, omega_min_GeV: 0.5, omega_max_GeV: 20, pT_GeV: [100, 300], rg_rad: [0.02, 0.2]}
stages:
  raa: {kind: raa, output: raa}
  groomed: {kind: groomed_radius, output: groomed}
";
const COLLISION: &str = "\
parameters:
  {profile: {glauber: {nucleus: Pb, centrality: 30-40}}, paths: 16, rate: htl, cone_rad: 0.4, omega_min_GeV: 1, omega_max_GeV: 8,
   pT_bins_GeV: [100, 200, 400], rg_bins_rad: [0.01, 0.1, 0.4], tolerance: 0.03}
stages:
  each: {kind: groomed_radius, output: each}
  mean: {kind: average, inputs: [each], output: mean}
  jets: {kind: raa}
  v2: {kind: average, inputs: [jets], parameters: {directions: 1}, output: v2}
  plot: {kind: plot, inputs: [mean], panel_size: [90, 60]}
";

fn column(rows: &[Row], name: &str) -> Vec<f64> {
    rows.iter().map(|row| number(row, name)).collect()
}

/// Rows of pT and of the four spectra of the fit.
fn spectra() -> Vec<[f64; 5]> {
    let row = |step: i32| {
        let momentum = (50.0 * 1.1_f64.powi(step)).round();
        let at = JetSpectra::lhc_5020().at(momentum).unwrap();
        [momentum, at.pp[0], at.pp[1], at.nuclear[0], at.nuclear[1]]
    };
    (0..25).map(row).collect()
}

#[test]
fn the_program_gives_what_the_library_does() {
    let project = Project::with(BRICK);
    project.run(&[]).never_says("warning");
    let plasma =
        Plasma::brick(0.25, 4.0).unwrap().scaled(&Interaction::new(Rate::Htl, 0.3)).unwrap();
    let mut shower = Shower::new(JetSpectra::lhc_5020(), 0.4);
    shower.energies = [Some(0.5), Some(20.0)];
    let expected = raa(&plasma, &shower, Binning::Points(&[100.0, 300.0]), 0.3, 1e-3).unwrap();
    let (rows, groomed) = (project.rows("out/raa.csv"), project.rows("out/groomed.csv"));
    assert!(column(&rows, "R_AA").into_iter().eq(expected.iter().map(|own| own.raa.value)));
    assert!(column(&rows, "Q_gluon").into_iter().eq(expected.iter().map(|own| own.gluon.value)));
    assert_eq!(groomed[2]["R_AA_inclusive"], rows[1]["R_AA"]);
    assert!(number(&groomed[0], "shape_ratio") > 1.0 && number(&groomed[1], "shape_ratio") < 1.0);
    assert!(!rows[0].contains_key("pT_low_GeV"));
}

#[test]
fn other_spectra_cuts_bins_and_collisional_loss_solve_nothing() {
    let changes = [
        "jets={power_law: {index: 6, quark_fraction: 0.5}}",
        "z_cut=0.1",
        "elastic=true",
        "pT_bins_GeV=[50, 70, 900]",
        "coherence=total",
    ];
    for study in [BRICK, COLLISION] {
        let project = Project::with(study);
        project.run(&[]);
        for change in changes {
            let kinds = project.run(&[change]).select("kind", "status", "computed");
            let results = ["raa", "groomed_radius", "average", "plot"];
            assert!(
                !kinds.is_empty() && kinds.iter().all(|kind| results.contains(&&**kind)),
                "{change}"
            );
        }
    }
}

#[test]
fn an_average_keeps_the_bins_and_takes_its_ratios_last() {
    let project = Project::with(COLLISION);
    project.run(&[]).never_says("warning");
    let (each, mean) = (project.rows("out/each.csv"), project.rows("out/mean.csv"));
    let places = ["rg_low_rad", "rg_rad", "rg_high_rad", "pT_low_GeV", "pT_GeV", "pT_high_GeV"];
    assert_eq!(places.map(|name| number(&mean[3], name)), [0.1, 0.25, 0.4, 200.0, 300.0, 400.0]);
    let sum = |name: &str| column(&each, name).iter().skip(1).step_by(4).sum::<f64>();
    let shape = number(&mean[1], "shape_ratio");
    assert!((shape * sum("R_AA_inclusive") / sum("R_AA") - 1.0).abs() < 1e-12);
    assert!((shape - sum("shape_ratio") / 16.0).abs() > 0.01);
    assert!((1e-6..0.03).contains(&number(&mean[1], "shape_ratio_error")));
    assert!((1e-3..0.1).contains(&number(&mean[1], "shape_ratio_sampling_error")));

    // The numerical errors cover what a tighter tolerance changes.
    let v2 = project.rows("out/v2.csv").remove(0);
    project.run(&["tolerance=1e-3"]);
    for (name, loose, tight) in [
        ("v2", &v2, project.rows("out/v2.csv").remove(0)),
        ("shape_ratio", &mean[1], project.rows("out/mean.csv").remove(1)),
    ] {
        let change = (number(loose, name) - number(&tight, name)).abs();
        assert!(0.0 < change && change < number(loose, &format!("{name}_error")), "{name}");
    }
    assert!(number(&v2, "v2") > 0.01 && number(&v2, "v2_error") < 0.01);
}

#[test]
fn hepdata_gets_the_bins() {
    let project = Project::with(BRICK);
    project.line("hepdata study.yaml data.zip --set pT_bins_GeV=[100,200,400]").exits(0);
    let files = unzip(std::fs::read(project.path("data.zip")).unwrap());
    let texts = Vec::from_iter(files.iter().map(|(_, bytes)| String::from_utf8_lossy(bytes)));
    assert_eq!(texts.iter().filter(|text| text.contains("- {low: 200, high: 400}")).count(), 2);
    assert!(texts.iter().all(|text| !text.contains("pT_low_GeV")));
}

#[test]
fn a_table_of_spectra_is_read_in_any_layout() {
    let project = Project::with(BRICK);
    project.run(&[]);
    let fit = column(&project.rows("out/raa.csv"), "R_AA");
    let lines =
        |line: &dyn Fn([f64; 5]) -> String| String::from_iter(spectra().into_iter().map(line));
    let plain = lines(&|[p, a, b, c, d]| format!("{p} {a:e} {b:e} {c:e} {d:e}\n"));
    project.write("plain.txt", format!("# pT quark gluon quark_AA gluon_AA\n{plain}"));
    let keys = project.run(&["jets={table: plain.txt}"]).never_says("warning").keys();
    for (found, fit) in column(&project.rows("out/raa.csv"), "R_AA").iter().zip(fit) {
        assert!((found - fit).abs() < 1e-5);
    }

    let shuffled = lines(&|[p, a, b, c, d]| format!("{b:e},{d:e},0.1,{p},{a:e},{c:e}\r\n"));
    project.write(
        "sheet.csv",
        format!("\u{feff}gluon,gluon PbPb,quark error,pT [GeV],quark,quark PbPb\r\n{shuffled}"),
    );
    project.write(
        "mev.txt",
        lines(&|[p, a, b, c, d]| format!("{p}000\t{a:e}\t{b:e}\t{c:e}\t{d:e}\n"))
            + "900000 0 0 0 0\n",
    );
    assert!(project.run(&["jets={table: sheet.csv}"]).says("by the header").keys() == keys);
    project.attempt("run", &["jets={table: mev.txt}"]).exits(2).says("say with `columns`");
    let in_mev = project.run(&["jets={table: mev.txt, unit: MeV, columns: [1, 2, 3, 4, 5]}"]);
    assert!(in_mev.says("a spectrum is zero there").keys() == keys);
}

#[test]
fn the_spectra_of_rhic_are_steeper_and_so_are_quenched_more() {
    let project = Project::with(BRICK);
    project.run(&["jets=[lhc_5020, rhic_200]", "pT_GeV=40", "omega_max_GeV=10"]);
    let factors = column(&project.rows("out/raa.csv"), "Q_quark");
    assert!(factors[1] < 0.7 * factors[0]);
}

#[test]
fn what_cannot_be_measured_is_refused_before_any_work() {
    let project = Project::with(BRICK);
    project.write("rising.txt", "50 3 3\n100 2 2\n200 2.5 1\n400 1 0.5\n");
    project.write("short.txt", "50 3 3\n100 2 2\n200 1 1\n");
    for (setting, cause) in [
        (
            "jets={table: rising.txt}",
            "rising.txt:3:1: a spectrum does not fall from 100 to 200 GeV",
        ),
        ("jets={power_law: {index: -6, quark_fraction: 0.5}}", "does not fall"),
        ("jets={table: short.txt}", "a pT of 300 GeV is outside the spectra"),
        ("jets=lhc", "`lhc_5020`"),
        ("pT_bins_GeV=[100, 3000]", "from 20 to 2000 GeV"),
        (
            "pT_bins_GeV=[200, 100]",
            "--set pT_bins_GeV=[200, 100]: stage `raa`: bins need two edges",
        ),
        ("pT_GeV=null", "`pT_GeV` or `pT_bins_GeV` must be set"),
        ("rg_rad=0.5", "a groomed radius of 0.5 is above the jet's radius, 0.4"),
        ("rg_bins_rad=0.1", "two edges or more"),
        ("cone_rad=0", "cone_rad"),
        ("z_cut=0.5", "z_cut"),
    ] {
        project.attempt("run", &[setting]).exits(2).says(cause);
    }
    project.edit("rg_rad", "pT_bins_GeV: [100, 200], rg_rad");
    project.attempt("run", &[]).exits(2).says("give the same quantity");
    assert!(project.entries().is_empty());
}
