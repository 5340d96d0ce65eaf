//! `average`: the mean of a result over its paths. Its columns depend on those of its input, so each such
//! stage gets a kind derived from its input's kind.

use physics::observable::average::{
    Columns, HARMONIC_ERRORS, HARMONICS, NAME, SAMPLING_ERROR, sampling_error_of, share_with,
};
use physics::resolution::accuracy::{ERROR, SCALE};
use table::Table;

use super::kind::{Applies, Kind, MadeOf, PlotDefaults, Purpose};
use super::table_error::{PARTS, TABLE_ERROR};
use crate::parameters::bins::BINNED;
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::yaml::remarks::Remark;

pub static KIND: Kind = Kind {
    reads: &[Name::DIRECTIONS],
    made_of: MadeOf::Paths,
    glossary: &[
        (
            "sampling_error",
            "The standard error of the main value, from the finite number of paths.",
        ),
        ("NAME_sampling_error", "The same for the value NAME."),
        ("NAME_share", "The share of the paths that have the value NAME, where some have none."),
        ("v2", "With `directions`, the second harmonic of the main value f: ⟨f cos 2φ⟩/⟨f⟩."),
        ("v2_sine", "The same with sin 2φ."),
        ("v2_error", "The numerical error of `v2`. `v2_sine_error` is that of `v2_sine`."),
    ],
    ..Kind::new(
        NAME,
        "The mean of its input over that stage's `paths`: the same values, each with a sampling error. A cheap estimate on more paths, as a second input, makes that error smaller.",
    )
};

const HARMONIC_LABELS: [(&str, &str); 2] =
    [(HARMONICS[0], "$v_2$"), (HARMONICS[1], r"$v_2^{\,\mathrm{sin}}$")];

pub struct Averaged {
    pub kind: Kind,
    pub columns: Columns,
}

/// Derives the kind and the columns of an average over a stage of the kind `input`.
pub fn derive(input: &'static &'static Kind) -> Averaged {
    let mut ends = Vec::from_iter(BINNED.iter().flat_map(|binned| binned.ends));
    ends.retain(|name| input.is_optional(name));
    let mut optional = input.optional.to_vec();
    optional.retain(|(name, _)| {
        input.values.contains(name) || input.is_error(name) || ends.contains(name)
    });
    let errors = optional.iter().map(|(name, _)| *name).filter(|name| input.is_error(name));
    let columns = Columns {
        places: [input.places, &ends].concat(),
        values: input.values,
        ratios: input
            .ratios
            .iter()
            .map(|names| names.map(|name| (name, input.error_of(name))))
            .collect(),
        main: input.main_values(&Purpose::AVERAGE).to_vec(),
        main_error: input.error_of(input.main_values(&Purpose::AVERAGE)[0]),
        errors: errors.chain([ERROR]).collect(),
        optional: [&[SCALE, TABLE_ERROR], &PARTS[..]].concat(),
    };

    let has_directions: Applies = |point| point.has(Name::DIRECTIONS);
    optional.push((SAMPLING_ERROR, |_| true));
    optional.extend(HARMONICS.map(|name| (name, has_directions)));
    optional.extend(HARMONIC_ERRORS.map(|name| (name, has_directions)));
    let values = [input.values, &HARMONICS].concat();
    for value in &values[usize::from(input.values.len() == 1)..] {
        let applies = optional.iter().find(|(name, _)| name == value).map(|(_, applies)| *applies);
        optional.push((sampling_error_of(value).leak(), applies.unwrap_or(|_| true)));
    }
    for (value, applies) in input.optional.iter().filter(|_| input.has_gaps) {
        optional.push((share_with(value).leak(), *applies));
    }
    let kind = Kind {
        name: NAME,
        meaning: format!("{} It is the mean over the paths through a collision.", input.meaning)
            .leak(),
        reads: [input.reads, KIND.reads].concat().leak(),
        inputs: std::slice::from_ref(input),
        made_of: MadeOf::Paths,
        values: values.leak(),
        optional: optional.leak(),
        remarks: &[on_some_paths],
        plot: PlotDefaults {
            labels: [input.plot.labels, &HARMONIC_LABELS].concat().leak(),
            ..input.plot
        },
        ..**input
    };
    Averaged { kind, columns }
}

fn on_some_paths(_: &SweepPoint, table: &Table) -> Option<Remark> {
    let is_partial = |name: &&str| {
        table
            .numbers(&share_with(name))
            .is_ok_and(|shares| shares.iter().any(|&share| 0.0 < share && share < 1.0))
    };
    let name = table.columns().map(|(name, _)| name).find(is_partial)?;
    Some(Remark::Warning(format!(
        "only some paths have a `{name}`, and its mean is that over those; `{}` and the like say how many they are",
        share_with(name)
    )))
}
