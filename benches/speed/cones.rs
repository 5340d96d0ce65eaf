//! The map of the time for an antenna's cone, without and with masses, in a brick and on a path.

use std::fs;

use figure::spec::{Axis, Figure};
use table::Table;

use super::Outcome;
use super::program::{program, scratch};
use super::spectra::{draw, map_of_times};

const RATES: [(&str, &str); 2] =
    [("HTL", "rate: htl"), ("oscillator", "rate: oscillator, qhat_over_T3: 4")];
const MEDIA: [(&str, &str); 3] = [
    ("brick", "T_GeV: 0.3, L_fm: 4, emitter: g_to_gg"),
    (
        "brick, charm",
        "T_GeV: 0.3, L_fm: 4, emitter: octet, masses: thermal, quark_mass_GeV: 1.5, E_GeV: 1000, z: 0.5",
    ),
    ("path", "profile: {glauber: {nucleus: Pb, centrality: 0-10}}, paths: 1, emitter: g_to_gg"),
];
const OPENINGS: [f64; 4] = [0.01, 0.03, 0.1, 0.3];
const ENERGIES: [f64; 6] = [1.0, 3.0, 10.0, 30.0, 100.0, 300.0];

pub fn cone_corners() -> Outcome {
    let mut rows = Vec::new();
    for ((rate, of_rate), (medium, of_medium)) in
        RATES.into_iter().flat_map(|rate| MEDIA.map(|medium| (rate, medium)))
    {
        for (opening, energy) in
            OPENINGS.into_iter().flat_map(|dn| ENERGIES.map(|omega| (dn, omega)))
        {
            let folder = scratch();
            let point = format!("dn_rad: {opening}, omega_GeV: {energy}, cone_rad: 0.4");
            let pipeline = format!(
                "{{parameters: {{{of_rate}, {of_medium}, {point}}}, stages: {{cone: {{kind: cone_spectrum}}}}}}"
            );
            fs::write(folder.path().join("cone.yaml"), pipeline)?;
            let [time, _] = program(folder.path(), &["cone.yaml", "--jobs", "1"]);
            rows.push(([rate, medium], [opening, energy, time]));
        }
    }
    let mut table = Table::default();
    for (index, name) in ["rate", "medium"].into_iter().enumerate() {
        table = table.with(name, table::texts(rows.iter().map(|row| row.0[index])));
    }
    for (index, name) in ["opening", "energy", "time"].into_iter().enumerate() {
        table = table.with_numbers(name, rows.iter().map(|row| row.1[index]));
    }
    rows.sort_by(|a, b| b.1[2].total_cmp(&a.1[2]));
    println!(
        "the median cone takes {:.0} ms; the slowest, by opening, GeV and seconds:",
        1e3 * rows[rows.len() / 2].1[2]
    );
    rows[..4].iter().for_each(|row| println!("{row:.2?}"));
    let figure = Figure {
        x: "opening".into(),
        y: vec!["time".into()],
        x_axis: Axis { label: r"$\log_{10}\delta n$".into(), ..Axis::default() },
        y_axis: Axis { label: r"$\log_{10}(\omega/\mathrm{GeV})$".into(), ..Axis::default() },
        rows: Some("rate".into()),
        columns: Some("medium".into()),
        map: Some(map_of_times("energy", "seconds for a cone, on one core")),
        ..Figure::default()
    };
    draw(&figure, table, "cone-corners")
}
