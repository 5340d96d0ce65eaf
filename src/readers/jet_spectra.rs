//! Reads a table of the spectra of quark and gluon jets.

use std::sync::Arc;

use physics::JetSpectra;

use super::data_file::DataFile;
use super::selection::{Selection, block};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};
use crate::yaml::source::Source;

/// What the columns are called in messages. The last two have nuclear parton densities, and may be absent.
const ROLES: [&str; 5] = ["pT", "quark", "gluon", "quark_AA", "gluon_AA"];
const UNITS: [(&str, f64); 3] = [("GeV", 1.0), ("MeV", 1e-3), ("TeV", 1e3)];
/// The parts of a column's name that mark it as nuclear, and the beginnings that mark it as no spectrum.
const NUCLEAR: [&str; 7] = ["aa", "pbpb", "auau", "xexe", "pb", "nuclear", "npdf"];
const OTHER: [&str; 9] = ["err", "unc", "stat", "sys", "frac", "ratio", "share", "low", "high"];
/// A slope that changes by more than this share without every second row gets a warning. So does ln Q.
const ROUGH: f64 = 0.02;

/// Returns the index in [`ROLES`] of a column with this name.
fn role(name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    let bare = name.split(['[', '(']).next().unwrap_or_default();
    let words = Vec::from_iter(name.split(|letter: char| !letter.is_alphabetic()));
    let has = |known: &[&str]| words.iter().any(|word| known.contains(word));
    if words.iter().any(|word| OTHER.iter().any(|other| word.starts_with(other))) {
        return None;
    }
    match [has(&["quark", "quarks", "q"]), has(&["gluon", "gluons", "g"])] {
        [false, false] => bare.replace(['_', '$', '{', '}'], "").starts_with("pt").then_some(0),
        [true, true] => None,
        [_, is_gluon] => Some(1 + usize::from(is_gluon) + 2 * usize::from(has(&NUCLEAR))),
    }
}

/// Returns the columns of the first three [`ROLES`] or of all five, if the header names each once.
fn by_header(file: &DataFile) -> Option<Vec<usize>> {
    let called = |wanted: usize| {
        let has_name =
            |&column: &usize| file.header.names(column).any(|name| role(name) == Some(wanted));
        Vec::from_iter(file.numeric.iter().copied().filter(has_name))
    };
    let found = [0, 1, 2, 3, 4].map(called);
    matches!(found.each_ref().map(Vec::len), [1, 1, 1, 0, 0] | [1, 1, 1, 1, 1])
        .then(|| found.concat())
}

fn columns(file: &DataFile, chosen: Option<&Node>) -> Result<Vec<usize>, Diagnostic> {
    let wanted = "[pT, quark, gluon], or with nuclear parton densities [pT, quark, gluon, quark_AA, gluon_AA]";
    let columns = match (chosen, by_header(file)) {
        (Some(node), _) => {
            let columns = node.each(|node| file.chosen_column(node))?;
            let are_different =
                (1..columns.len()).all(|index| !columns[..index].contains(&columns[index]));
            if !(are_different && [3, 5].contains(&columns.len())) {
                return Err(node.error(format!("expected different columns for {wanted}")));
            }
            columns
        }
        (None, Some(columns)) if columns == file.numeric => columns,
        (None, Some(columns)) => {
            let numbers = Vec::from_iter(columns.iter().map(|column| (column + 1).to_string()));
            let roles = ROLES[..columns.len()].join(", ");
            file.source.note(
                None,
                format!("by the header, {roles} are the columns {}", numbers.join(", ")),
            );
            columns
        }
        // Five columns without names may as well be two spectra with their errors.
        (None, None) if file.numeric.len() == 3 => file.numeric.clone(),
        (None, None) => {
            let known = file.known_columns();
            return Err(file.fault(
                0,
                format!("the table has the columns {known}; say with `columns` which are {wanted}"),
            ));
        }
    };
    for (index, &column) in columns.iter().enumerate() {
        let is_named = chosen.is_some_and(|node| node.items()[index].number().is_err());
        let names = Vec::from_iter(file.header.names(column).filter(|name| !name.is_empty()));
        if let Some(name) = names
            .first()
            .filter(|_| !is_named && names.iter().all(|name| role(name) != Some(index)))
        {
            file.source.warn(None, format!(
                "the column `{name}` is read as {}; if that is meant, name the columns in `columns`",
                ["pT", "the spectrum of quark jets", "that of gluon jets", "quark_AA", "gluon_AA"][index]
            ));
        }
    }
    Ok(columns)
}

pub fn read(source: Arc<Source>, fields: Fields<'_>) -> Result<JetSpectra, Diagnostic> {
    let file = block(source, fields)?;
    let columns = columns(&file, fields.get("columns").or(fields.get("rows")))?;
    let unit = fields.optional("unit", |node| node.unit("momentum", &UNITS))?.unwrap_or(1.0);
    file.check_unit(columns[0], &UNITS, &unit);
    let mut table = Selection { file, columns: [columns[0], columns[1]] }.tidied()?;
    let values = |table: &Selection| {
        columns.iter().map(|&column| table.file.column(column)).collect::<Result<Vec<_>, _>>()
    };

    // A histogram may begin with bins below its cut, and end with bins that no event reached.
    let all = values(&table)?;
    let is_filled = |row: usize| all[1..].iter().all(|column| column[row] != 0.0);
    if let Some((first, last)) =
        (0..all[0].len()).position(is_filled).zip((0..all[0].len()).rposition(is_filled))
    {
        table.leave_out("left out, as a spectrum is zero there", |row, _| {
            !(first..=last).contains(&row)
        });
    }
    let all = values(&table)?;
    let row = |row: usize| {
        let [quark, gluon] = [all.len() - 2, all.len() - 1].map(|column| all[column][row]);
        [table::digits::round(unit * all[0][row], 15), all[1][row], all[2][row], quark, gluon]
    };
    let spectra = JetSpectra::from_table(&Vec::from_iter((0..all[0].len()).map(row)))
        .map_err(|error| table.locate(error))?;
    if let Some((_, roughness @ ROUGH..)) = spectra.table() {
        table.file.source.warn(None, format!(
            "the table is rough or coarse: without every second row, a spectrum's slope changes by up to {:.0}%, and ln R_AA with it; \
             `error` does not include that, so smooth the table",
            100.0 * roughness
        ));
    }
    Ok(spectra)
}
