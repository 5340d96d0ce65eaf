//! Result tables as a HEPData submission.

use std::ops::Range;

use crate::numerics::short;
use crate::pipeline::outputs::{Output, TableOutput};
use crate::stages::kind::Kind;
use crate::store::artifact::VERSION;
use crate::table::{Cell, Column, Table};

/// This keeps a data file well under HEPData's limit of 10 MB.
const ROWS_PER_FILE: usize = 10_000;
const MAX_NAME_CHARACTERS: usize = 50;

/// A string in double quotes, with everything that YAML forbids escaped.
fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        other => format!("\\U{:08x}", u32::from(other)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// HEPData reads YAML 1.1, in which a number with an exponent needs a point and a sign.
fn number(value: f64) -> String {
    match short(value).split_once('e') {
        _ if !value.is_finite() => quoted("-"),
        Some((mantissa, exponent)) => {
            format!(
                "{mantissa}{}e{}{exponent}",
                if mantissa.contains('.') { "" } else { ".0" },
                if exponent.starts_with('-') { "" } else { "+" }
            )
        }
        None => short(value),
    }
}

fn scalar(cell: Cell) -> String {
    match cell {
        Cell::Number(value) => number(value),
        // HEPData would take "1-2" for a bin.
        Cell::Text(text) if text.starts_with(|character: char| !character.is_alphabetic()) => {
            quoted(&format!("({text})"))
        }
        Cell::Text(text) => quoted(&text),
    }
}

fn description(kind: Kind) -> &'static str {
    match kind {
        Kind::Smed => "The survival probability S_med of the antenna's colour coherence.",
        Kind::SingleEmitter => {
            "The medium-induced gluon spectrum x dI/dx of one quark, over all angles."
        }
        Kind::Pattern => {
            "The gluon spectrum x d3I/(dx d2(theta/dn)). All but the vacuum columns are medium-induced."
        }
        Kind::Partition => {
            "The medium-induced gluon spectrum x d2I/(dx d(theta/dn)) assigned to the quark, in two partitions of the interference."
        }
        Kind::OutOfCone => {
            "The medium-induced energy outside a cone around the antenna's axis, in units of mu^2 L/2."
        }
        Kind::PaperG => "The broadening function G(K,tau;Q,s).",
        Kind::PaperF => "The kernel function f_x(K;s;nu,t).",
        _ => {
            "The medium-induced gluon spectrum x d2I/(dx d(theta/dn)) assigned to the quark: quark = independent - c_term - ab_term."
        }
    }
}

/// Parameters that vary are independent variables, and the others qualify each result.
fn data_file(output: &TableOutput, table: &Table, rows: Range<usize>) -> String {
    let varies =
        |column: &Column| rows.clone().any(|row| column.cell(row) != column.cell(rows.start));
    let (values, places) = (
        output.kind.values(),
        Some(output.kind.places()).filter(|places| !places.is_empty()).unwrap_or(&["x"]),
    );
    let parameters = table
        .columns
        .iter()
        .filter(|(name, _)| name != "error" && !values.contains(&name.as_str()));
    let (independent, fixed): (Vec<_>, Vec<_>) =
        parameters.partition(|(name, column)| places.contains(&name.as_str()) || varies(column));
    let mut text = "independent_variables:\n".to_owned();
    for (name, column) in independent {
        text += &format!("- header: {{name: {}}}\n  values:\n", quoted(name));
        text.extend(
            rows.clone().map(|row| format!("  - {{value: {}}}\n", scalar(column.cell(row)))),
        );
    }
    let unlisted = output.parameters.iter().filter(|(name, _)| table.column(name).is_err());
    let unlisted = unlisted.filter_map(|(name, value)| {
        Some((name, value.as_f64().map(Cell::Number).or(value.as_str().map(Cell::from))?))
    });
    let qualifier = |(name, cell): (&String, Cell)| {
        format!("  - {{name: {}, value: {}}}\n", quoted(name), scalar(cell))
    };
    let qualifiers: String = fixed
        .into_iter()
        .map(|(name, column)| (name, column.cell(rows.start)))
        .chain(unlisted)
        .map(qualifier)
        .collect();

    text += "dependent_variables:\n";
    let errors = table.numbers("error").unwrap_or_default();
    for name in values {
        text += &format!(
            "- header: {{name: {}}}\n  qualifiers:\n{qualifiers}  values:\n",
            quoted(name)
        );
        for (value, &error) in table
            .numbers(name)
            .unwrap_or_default()
            .iter()
            .zip(errors)
            .skip(rows.start)
            .take(rows.len())
        {
            // HEPData refuses an uncertainty of zero.
            let error = if error > 0.0 && !name.starts_with("vacuum") {
                format!(", errors: [{{symerror: {}, label: numerical}}]", number(error))
            } else {
                String::new()
            };
            text += &format!("  - {{value: {}{error}}}\n", number(*value));
        }
    }
    text
}

/// The files of the submission, by name. There are none if no result table is written.
pub fn files(outputs: &[Output]) -> Vec<(String, Vec<u8>)> {
    let comment = format!(
        "Computed with qcd-antenna {VERSION}, after {}. Errors are numerical only.",
        super::html::PAPER
    );
    let (mut submission, mut files) = (format!("comment: {}\n", quoted(&comment)), Vec::new());
    for output in outputs.iter().filter_map(Output::table).filter(|output| output.kind.is_result())
    {
        let table = output.layout.stack(0, &output.tables);
        for first in (0..table.rows()).step_by(ROWS_PER_FILE) {
            let (file, stem) = (
                format!("table{}.yaml", files.len() + 1),
                String::from_iter(output.name.chars().take(MAX_NAME_CHARACTERS)),
            );
            submission += &format!(
                "---\nname: {}\ndescription: {}\nkeywords:\n- {{name: phrases, values: [Jet Quenching, Colour Coherence]}}\ndata_file: {file}\n",
                quoted(&format!("{} {stem}", files.len() + 1)),
                quoted(description(output.kind)),
            );
            files.push((
                file,
                data_file(output, &table, first..table.rows().min(first + ROWS_PER_FILE)),
            ));
        }
    }
    let index = (!files.is_empty()).then(|| ("submission.yaml".to_owned(), submission));
    index.into_iter().chain(files).map(|(name, text)| (name, text.into_bytes())).collect()
}
