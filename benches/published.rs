//! Our results against every row of the field's published tables, for `docs/theory/validation.md`:
//! `cargo bench --bench published -- FOLDER`. That page says which files the folder must hold.

use std::error::Error;
use std::f64::consts::{E, PI};
use std::path::Path;

use physics::model::units::{HBAR_C, debye_mass, kernel_factor, matched_density, matched_mu};
use qcd_antenna::{
    Emitter, Jet, Masses, Medium, Method, Process, Rate, RateTable, Splitting, quenching_weight,
    splitting, stationary_rate,
};
use rayon::prelude::*;

type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

/// The g² of Schlichting and Soudi.
const COUPLING_SQUARED: f64 = 1.662_382_553_144_73 * 1.662_382_553_144_73;

fn rows(folder: &Path, name: &str) -> Outcome<Vec<Vec<f64>>> {
    let text =
        std::fs::read_to_string(folder.join(name)).map_err(|error| format!("{name}: {error}"))?;
    let lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let numbers = |line: &str| line.replace(',', " ").split_whitespace().map(str::parse).collect();
    Ok(lines.map(numbers).collect::<Result<_, _>>()?)
}

fn summary(name: &str, differences: impl Iterator<Item = f64>) {
    let mut sizes = Vec::from_iter(differences.map(f64::abs));
    sizes.sort_by(f64::total_cmp);
    let (count, median, largest) = (sizes.len(), sizes[sizes.len() / 2], sizes[sizes.len() - 1]);
    println!("{name}: {count} values, median {median:.1e}, largest {largest:.1e}");
}

/// With HTL and thermal masses. The energy and the length are in units of T.
fn thermal(process: Process, energy: f64, length: f64, alpha_s: f64) -> Outcome<Splitting> {
    let (mu, medium) =
        (matched_mu(debye_mass(alpha_s, 3.0)), Medium::brick(matched_density(alpha_s) * length)?);
    let mut parton =
        Splitting::new(Rate::Htl, Method::Full, medium, process, 2.0 * energy / (mu * mu * length));
    parton.masses = Masses::thermal(E.sqrt(), mu.recip(), alpha_s);
    Ok(parton)
}

fn caron_huot_gale(folder: &Path) -> Outcome {
    let (energy, length, mut points) = (16.0, 5.0, Vec::new());
    for (temperature, gluon) in [(0.2, 3.0), (0.2, 8.0), (0.4, 3.0), (0.4, 8.0)] {
        let rows = rows(folder, &format!("caron-huot-gale/CH_Gale-{temperature}_{gluon}.txt"))?;
        let parton =
            thermal(Process::QToGq, energy / temperature, length * temperature / HBAR_C, 0.3)?;
        let times = Vec::from_iter(rows.iter().map(|row| row[0] / length));
        let (found, peak) = (
            splitting(&parton, gluon / energy, &times, 0.3, 1e-5)?,
            rows.iter().map(|row| row[1]).fold(0.0, f64::max),
        );
        points.extend(rows.iter().zip(found).map(|(row, found)| {
            [row[0], row[1], found.rate.value * HBAR_C / (length * energy), peak]
        }));
    }
    summary(
        "Caron-Huot and Gale, over the peak",
        points.iter().map(|[_, theirs, ours, peak]| (ours - theirs) / peak),
    );
    summary(
        "  relative, from 1 fm on",
        points
            .iter()
            .filter(|point| point[0] >= 1.0)
            .map(|[_, theirs, ours, _]| ours / theirs - 1.0),
    );
    Ok(())
}

fn infinite_medium(folder: &Path) -> Outcome {
    let (alpha_s, mut differences) = (COUPLING_SQUARED / (4.0 * PI), Vec::new());
    for row in rows(folder, "infinite-medium-rates.txt")? {
        for (process, theirs) in
            [Process::GToGg, Process::QToGq, Process::GToQq].into_iter().zip(&row[2..])
        {
            let ours =
                stationary_rate(&thermal(process, row[0], 1.0, alpha_s)?, row[1], alpha_s, 1e-9)?;
            differences.push(ours.value / (theirs * process.splitting_function(row[1])) - 1.0);
        }
    }
    summary("Schlichting and Soudi, infinite medium, relative", differences.into_iter());
    Ok(())
}

fn lattice(folder: &Path) -> Outcome {
    let (alpha_s, energy, z) = (COUPLING_SQUARED / (4.0 * PI), 300.0, 0.25);
    let length = 2.0 * energy * z * (1.0 - z);
    let mut parton = thermal(Process::QToGq, energy, length, alpha_s)?;
    // The file has q/gT and T C(q)/C_R. The opacity is taken as ∫T dt.
    let mu = matched_mu(debye_mass(alpha_s, 3.0));
    let row = |row: &Vec<f64>| {
        [row[0] * COUPLING_SQUARED.sqrt() / mu, kernel_factor(1.0) * mu * mu * row[2]]
    };
    let kernel = Vec::from_iter(rows(folder, "CqTransform-T500.txt")?.iter().map(row));
    (parton.rate, parton.medium) =
        (Rate::Table(RateTable::from_potential(&kernel, [None; 2])?), Medium::brick(length)?);
    let rows = rows(folder, "lattice-rate-q-to-gq.txt")?;
    let found =
        splitting(&parton, z, &Vec::from_iter(rows.iter().map(|row| row[0])), alpha_s, 1e-4)?;
    let unit = length * Process::QToGq.splitting_function(z);
    for (name, times) in
        [("from tT = 2.5 on", 2.5..f64::INFINITY), ("before", f64::MIN_POSITIVE..2.5)]
    {
        let points = rows.iter().zip(&found).filter(|(row, _)| times.contains(&(row[0] * length)));
        summary(
            &format!("Schlichting and Soudi, lattice kernel, relative, {name}"),
            points.map(|(row, found)| found.rate.value / (unit * row[1]) - 1.0),
        );
    }
    Ok(())
}

fn salgado_wiedemann(folder: &Path) -> Outcome {
    /// The rows of p₀ and of the density for each parton. The first and the last ω_c L are limits.
    const ROWS: [usize; 2] = [34, 261];
    for (rate, method, suffix) in
        [(Rate::Oscillator { qhat: 1.0 }, Method::Full, ""), (Rate::Yukawa, Method::Glv, "lin")]
    {
        let [discrete, continuous] = ["disc", "cont"]
            .map(|part| rows(folder, &format!("salgado-wiedemann/{part}{suffix}03.all")));
        let (discrete, continuous) = (discrete?, continuous?);
        // ω_c L, the difference in p₀, and the largest in the density: in their second row, and after it.
        let compare = |(parton, column): (usize, usize)| -> Outcome<[f64; 4]> {
            let (p0, densities) =
                (&discrete[ROWS[0] * parton + column], &continuous[ROWS[1] * parton..][1..ROWS[1]]);
            let mut jet = Jet::new(
                rate.clone(),
                method,
                Medium::brick(1.0)?,
                [Emitter::Quark, Emitter::Gluon][parton],
                0.0,
            );
            jet.largest_angle = Some((0.5 * p0[0]).sqrt());
            let ours = quenching_weight(
                &jet,
                ..,
                &Vec::from_iter(densities.iter().map(|row| row[0])),
                1.0 / 3.0,
                1e-3,
            )?;
            let peak = densities.iter().map(|row| row[1 + column].abs()).fold(0.0, f64::max);
            let mut differences = ours
                .densities
                .iter()
                .zip(densities)
                .map(|(ours, row)| (ours.value - row[1 + column]).abs() / peak);
            Ok([
                p0[0],
                ours.p0.value - p0[1],
                differences.next().unwrap_or(0.0),
                differences.fold(0.0, f64::max),
            ])
        };
        let columns = Vec::from_iter(
            (0..2).flat_map(|parton| (1..ROWS[0] - 1).map(move |column| (parton, column))),
        );
        let found = columns.into_par_iter().map(compare).collect::<Outcome<Vec<_>>>()?;
        summary(&format!("Salgado and Wiedemann, {rate:?}, p₀"), found.iter().map(|row| row[1]));
        summary(
            "  the density over its peak, at their smallest ΔE",
            found.iter().map(|row| row[2]),
        );
        for (name, range) in [("from 30 on", 30.0..f64::INFINITY), ("below 30", 0.0..30.0)] {
            summary(
                &format!("  beyond that, for ω_c L {name}"),
                found.iter().filter(|row| range.contains(&row[0])).map(|row| row[3]),
            );
        }
    }
    Ok(())
}

fn main() -> Outcome {
    let Some(folder) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) else {
        println!("Give the folder of the published tables to compare with them.");
        return Ok(());
    };
    [caron_huot_gale, infinite_medium, lattice, salgado_wiedemann]
        .into_iter()
        .try_for_each(|compare| compare(folder.as_ref()))
}
