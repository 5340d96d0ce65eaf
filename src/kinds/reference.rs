//! Generates the manual's reference page from the registry of kinds.

use table::digits::short;

use super::columns::COMMON_COLUMNS;
use super::kind::{Kind, MEDIUM};
use super::{KINDS, PARAMETERS, parameter_named};
use crate::parameters::name::{Domain, Name};

const INTRODUCTION: &str = "\
# Reference

This page lists every kind of stage, every parameter and every column. `antenna kinds --markdown` prints it.
[Pipelines](guides/pipelines.md) explains how they fit together, and [figures](guides/figures.md) has the keys of a plot.
";
const OF_PARAMETERS: &str = "\
## Parameters

A parameter that ends in a unit is in that unit. The range is what is read at all: a kind may serve less, and then says so.
";
const OF_COLUMNS: &str = "\
## Common columns

A result's table has a row for each point. Beside the columns of its kind, it has one for each parameter that is swept or
differs from the usual, and it may have these.
";

fn code<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(names.into_iter().map(|name| format!("`{name}`"))).join(", ")
}

fn parameter(name: Name) -> String {
    let values = match name.domain {
        Domain::Number { .. } | Domain::Count => {
            format!("{} to {}", short(*name.limit.range.start()), short(*name.limit.range.end()))
        }
        Domain::Rate => code(name.words()) + ", or [a table](guides/media.md#rates)",
        Domain::Profile => {
            "`brick`, [a law or a table](guides/media.md#profiles), or [a collision](guides/collisions.md)"
                .to_owned()
        }
        Domain::Jets => code(name.words()) + ", [a power law or a table](guides/raa.md#the-spectra)",
        Domain::Starts => "[a file](guides/hydro.md#where-jets-start)".to_owned(),
        Domain::Method | Domain::Screening | Domain::Solver | Domain::Word { .. } => {
            code(name.words())
        }
    };
    let default = name.default().map(|value| format!("`{}` ", value.cell())).unwrap_or_default();
    format!("| `{}` | {} | {values} | {default}|\n", name.spelling(), name.meaning)
}

fn columns<'a>(rows: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let rows = String::from_iter(
        rows.into_iter().map(|(name, meaning)| format!("| `{name}` | {meaning} |\n")),
    );
    if rows.is_empty() { rows } else { format!("\n| column | meaning |\n| --- | --- |\n{rows}") }
}

/// Returns the meaning of one of the columns that `kind` stores.
fn meaning(kind: &Kind, column: &str) -> Option<String> {
    let among = |glossary: &[(&str, &'static str)]| {
        glossary.iter().find(|(name, _)| *name == column).map(|(_, meaning)| *meaning)
    };
    let place = parameter_named(column)
        .filter(|_| kind.places.contains(&column))
        .map(|name| name.0.meaning);
    let error = column.strip_suffix("_error").filter(|value| kind.values.contains(value));
    let stated = among(kind.glossary).or(place).or(among(&COMMON_COLUMNS));
    stated.map(str::to_owned).or(error.map(|value| format!("The error of `{value}`.")))
}

pub fn explained_columns(kind: &Kind) -> Vec<(&'static str, String)> {
    let names = if kind.is_result() {
        kind.columns(|_| true)
    } else {
        kind.glossary.iter().map(|(name, _)| *name).collect()
    };
    names.into_iter().filter_map(|name| Some((name, meaning(kind, name)?))).collect()
}

fn kind(kind: &Kind) -> String {
    let (mut own, medium) = (kind.parameters(), medium());
    let has_medium = medium.iter().all(|name| own.contains(name));
    own.retain(|name| !has_medium || !medium.contains(name));
    let own = code(own.into_iter().map(Name::spelling));
    let reads = match (has_medium, own.is_empty()) {
        (true, _) => format!("\nBesides the medium's parameters it reads {own}.\n"),
        (false, false) => format!("\nIt reads {own}.\n"),
        (false, true) => String::new(),
    };
    let inputs = match kind.inputs {
        [] => String::new(),
        inputs => format!(
            "Without `inputs` it is fed by {}.\n",
            code(inputs.iter().map(|input| input.name))
        ),
    };
    format!(
        "\n### `{}`\n\n{}\n{reads}{inputs}{}",
        kind.name,
        kind.meaning,
        columns(explained_columns(kind))
    )
}

/// Returns the medium's parameters, in both scaled and physical units.
fn medium() -> Vec<Name> {
    Kind { reads: &MEDIUM, ..Kind::new("", "") }.parameters()
}

pub fn page() -> String {
    let mut parameters = PARAMETERS.clone();
    parameters.sort_by_key(|name| name.spelling().to_lowercase());
    let section = |is_step: bool| {
        let kinds = KINDS
            .iter()
            .filter(|kind| is_step != (kind.is_result() || kind.is_average() || kind.is_plot()));
        String::from_iter(kinds.map(|own| kind(own)))
    };
    [
        INTRODUCTION,
        &format!("\n## Kinds of stage\n\nThe medium's parameters are {}.\n", code(medium().into_iter().map(Name::spelling))),
        &section(false),
        "\n## The solver's stages\n\nA result gets these by itself. Their tables are on grids of their own, and are for looking inside the method.\n",
        &section(true),
        "\n",
        OF_PARAMETERS,
        "\n| parameter | meaning | values | default |\n| --- | --- | --- | --- |\n",
        &String::from_iter(parameters.into_iter().map(parameter)),
        "\n",
        OF_COLUMNS,
        &columns(COMMON_COLUMNS.map(|(name, meaning)| (name, meaning.to_owned()))),
    ]
    .concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_column_has_a_meaning_and_every_meaning_a_column() {
        for kind in KINDS.iter().filter(|kind| kind.is_result()) {
            let columns = kind.columns(|_| true);
            for column in &columns {
                assert!(meaning(kind, column).is_some(), "{column} of {}", kind.name);
            }
            assert!(kind.glossary.iter().all(|(name, _)| columns.contains(name)), "{}", kind.name);
        }
    }
}
