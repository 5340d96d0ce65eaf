//! The mean of any observable over the paths through a collision.
//!
//! The values themselves are averaged, so the mean of a quenching factor is ⟨Q⟩ and not exp⟨ln Q⟩.

use std::convert::identity;
use std::f64::consts::TAU;
use std::sync::Arc;

use serde::Serialize;
use table::{BadColumn, Table};

use crate::error::Error;
use crate::numerics::estimate::Estimate;
use crate::numerics::sample::ratio_of_events;
use crate::refinement::observable::{AnyObservable, Observable, Part};
use crate::refinement::step::Inputs;

pub const NAME: &str = "average";
pub const SAMPLING_ERROR: &str = "sampling_error";
/// ⟨f cos 2φ⟩/⟨f⟩ and ⟨f sin 2φ⟩/⟨f⟩ of the first main value f.
pub const HARMONICS: [&str; 2] = ["v2", "v2_sine"];
pub const HARMONIC_ERRORS: [&str; 2] = ["v2_error", "v2_sine_error"];

/// Returns the name of the column with the sampling error of `value`.
pub fn sampling_error_of(value: &str) -> String {
    format!("{value}_{SAMPLING_ERROR}")
}

/// Returns the name of the column with the fraction of paths on which `value` exists.
pub fn share_with(value: &str) -> String {
    format!("{value}_share")
}

/// How each column of the paths' tables is averaged.
#[derive(Serialize)]
pub struct Columns {
    /// The coordinates of a row. In the average, a coordinate is empty if it differs between paths.
    pub places: Vec<&'static str>,
    pub values: &'static [&'static str],
    /// The values that are the ratio of two others, each followed by those two. Every name comes with that of
    /// its error.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ratios: Vec<[(&'static str, &'static str); 3]>,
    /// The values whose largest sampling error goes into the column [`SAMPLING_ERROR`].
    pub main: Vec<&'static str>,
    /// The error of the first main value. It follows from the other fields.
    #[serde(skip)]
    pub main_error: &'static str,
    /// The numerical errors. They may all have one sign, so the error of the mean is their mean.
    pub errors: Vec<&'static str>,
    /// Further columns that are averaged as the errors are, if every path has them.
    pub optional: Vec<&'static str>,
}

/// `count` equal sectors of the paths' direction. The first is centred on 0.
#[derive(Clone, Serialize)]
pub struct Sectors {
    pub count: u32,
    /// The direction of every path.
    #[serde(serialize_with = "by_digest")]
    pub directions: Arc<[f64]>,
}

fn by_digest<S: serde::Serializer>(numbers: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&crate::model::rows::digest(numbers))
}

impl Sectors {
    pub fn centre(&self, index: u32) -> f64 {
        TAU * f64::from(index) / f64::from(self.count)
    }

    /// Returns the index of each path's sector.
    fn of_paths(&self) -> Vec<u32> {
        let of_path = |direction: &f64| (direction / TAU * f64::from(self.count)).round() as u32;
        self.directions.iter().map(|direction| of_path(direction) % self.count).collect()
    }
}

/// The mean over paths. With `sectors`, its table has the rows of each sector in turn.
#[derive(Serialize)]
pub struct Average {
    /// The observable on each path, in the order of the Sobol sequence. They enter the key as parts.
    #[serde(skip)]
    pub paths: Arc<[Arc<dyn AnyObservable>]>,
    /// Whether the paths are a sample. If not, there is a single medium and no sampling error.
    pub is_sampled: bool,
    /// The weight of each event, if the paths come event by event.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<f64>,
    pub columns: &'static Columns,
    #[serde(rename = "sector")]
    pub sectors: Option<Sectors>,
}

impl Average {
    /// Returns the mean of the `values` that are not NaN.
    fn mean(&self, values: impl Iterator<Item = f64>) -> f64 {
        let terms = values.map(|value| if value.is_nan() { [0.0; 2] } else { [value, 1.0] });
        ratio_of_events(&Vec::from_iter(terms), &self.events).value
    }

    /// Returns ⟨f w⟩/⟨f⟩ over all paths, where w has the values `waves`. The mean of f is subtracted first, as
    /// it would only add noise.
    fn harmonic(&self, values: &[f64], waves: &[f64]) -> Estimate {
        let level = self.mean(values.iter().copied());
        let term = |(&value, wave): (&f64, &f64)| match value.is_nan() {
            true => [0.0; 2],
            false => [(value - level) * wave, value],
        };
        ratio_of_events(&Vec::from_iter(values.iter().zip(waves).map(term)), &self.events)
    }

    /// Returns the most by which the `errors` of the `values` can change their harmonic.
    fn harmonic_error(&self, values: &[f64], errors: &[f64], waves: &[f64]) -> f64 {
        let present = values.iter().zip(waves);
        let present = present.map(|(value, &wave)| if value.is_nan() { f64::NAN } else { wave });
        let offset = self.mean(present.clone()) + self.harmonic(values, waves).value;
        let changes = present.zip(errors).map(|(wave, error)| (wave - offset).abs() * error);
        self.mean(changes) / self.mean(values.iter().copied()).abs()
    }

    pub(super) fn of(&self, tables: &[&Table]) -> Result<Table, BadColumn> {
        let (Columns { places, values, ratios, main, main_error, errors, optional }, rows) =
            (self.columns, tables[0].rows());
        // For each row, the column's value on each path.
        let by_row = |name: &str| {
            let columns = tables
                .iter()
                .map(|table| table.exactly(name, rows))
                .collect::<Result<Vec<_>, _>>()?;
            Ok(Vec::from_iter(
                (0..rows).map(|row| Vec::from_iter(columns.iter().map(|column| column[row]))),
            ))
        };
        let count = self.sectors.as_ref().map_or(1, |sectors| sectors.count);
        let ranges = self.sectors.as_ref().map_or(vec![0; tables.len()], Sectors::of_paths);
        // For each sector and row, the ratio of two sums over the sector's paths. `terms` takes a row and a path.
        let sum_ratios = |terms: &dyn Fn(usize, usize) -> [f64; 2]| {
            let in_range = |range: u32, row: usize| {
                let own = |(path, &own): (usize, &u32)| match terms(row, path) {
                    terms if own == range && !terms[0].is_nan() => terms,
                    _ => [0.0; 2],
                };
                let found = ratio_of_events(
                    &Vec::from_iter(ranges.iter().enumerate().map(own)),
                    &self.events,
                );
                Estimate { error: if self.is_sampled { found.error } else { 0.0 }, ..found }
            };
            Vec::from_iter(
                (0..count).flat_map(|range| (0..rows).map(move |row| in_range(range, row))),
            )
        };
        let means = |all: &[Vec<f64>], of_value: fn(f64) -> f64| {
            sum_ratios(&|row, path| [of_value(all[row][path]), 1.0])
        };
        let over = |above: &str, below: &str| {
            let (above, below) = (by_row(above)?, by_row(below)?);
            Ok(sum_ratios(&|row, path| [above[row][path], below[row][path]]))
        };
        let in_every_range = |column: Vec<f64>| column.repeat(count as usize);
        let mut largest = in_every_range(vec![f64::NAN; rows]);
        let mut columns = Vec::<(String, Vec<f64>)>::new();
        let mut add = |name: &str, values: Vec<f64>| columns.push((name.to_owned(), values));
        for name in places {
            let common = |all: &Vec<f64>| {
                if all.iter().all(|own| *own == all[0]) { all[0] } else { f64::NAN }
            };
            add(name, in_every_range(by_row(name)?.iter().map(common).collect()));
        }
        let is_everywhere = |name: &&&str| tables.iter().all(|table| table.column(name).is_ok());
        for [(_, name), (above, above_error), (below, below_error)] in ratios {
            let parts = over(above_error, below)?.into_iter().zip(over(below_error, below)?);
            let errors = parts.zip(over(above, below)?).map(|((above, below), ratio)| {
                above.value.abs() + (ratio.value * below.value).abs()
            });
            add(name, errors.collect());
        }
        let is_a_mean = |name: &&&str| ratios.iter().all(|[(_, error), ..]| error != *name);
        for name in errors.iter().filter(is_a_mean).chain(optional.iter().filter(is_everywhere)) {
            add(name, means(&by_row(name)?, identity).iter().map(|mean| mean.value).collect());
        }
        for name in *values {
            let all = by_row(name)?;
            let shares = means(&all, |value| f64::from(!value.is_nan()));
            let means = match ratios.iter().find(|[(ratio, _), ..]| ratio == name) {
                Some([_, (above, _), (below, _)]) => over(above, below)?,
                None => means(&all, identity),
            };
            for (largest, mean) in largest.iter_mut().zip(&means).filter(|_| main.contains(name)) {
                *largest = largest.max(mean.error);
            }
            add(name, means.iter().map(|mean| mean.value).collect());
            add(&sampling_error_of(name), means.iter().map(|mean| mean.error).collect());
            add(&share_with(name), shares.iter().map(|share| share.value).collect());
        }
        if let Some(sectors) = &self.sectors {
            let (all, all_errors) = (by_row(main[0])?, by_row(main_error)?);
            for (index, wave) in [libm::cos, libm::sin].into_iter().enumerate() {
                let waves =
                    Vec::from_iter(sectors.directions.iter().map(|angle| wave(2.0 * angle)));
                let harmonics = all.iter().map(|row| self.harmonic(row, &waves));
                let (values, errors) = harmonics.map(|own| (own.value, own.error)).unzip();
                add(HARMONICS[index], in_every_range(values));
                add(&sampling_error_of(HARMONICS[index]), in_every_range(errors));
                let errors = all
                    .iter()
                    .zip(&all_errors)
                    .map(|(row, errors)| self.harmonic_error(row, errors, &waves));
                add(HARMONIC_ERRORS[index], in_every_range(errors.collect()));
            }
        }
        add(SAMPLING_ERROR, largest);
        Table::new(
            columns.iter().map(|(name, values)| (name.as_str(), table::numbers(values.clone()))),
        )
    }
}

impl Observable for Average {
    const NAME: &str = NAME;
    type Output = Table;

    fn revision(&self) -> u32 {
        1 + 2 * u32::from(self.sectors.is_some())
    }

    fn parts(&self) -> Vec<Part> {
        self.paths.iter().cloned().map(Part::Observable).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Table, Error> {
        self.of(&Vec::from_iter(parts.tables()))
            .map_err(|_| Error::Unsupported("the paths' tables differ in their rows"))
    }

    /// The cost is counted with the paths, which are curves of their own.
    fn cost(&self) -> f64 {
        0.0
    }
}

/// The rows of one sector, cut from an [`Average`] over all sectors.
#[derive(Serialize)]
pub struct OneSector {
    #[serde(skip)]
    pub all: Arc<dyn AnyObservable>,
    /// The number of sectors. It is already in the key of `all`.
    #[serde(skip)]
    pub count: u32,
    #[serde(rename = "sector")]
    pub index: u32,
}

impl Observable for OneSector {
    const NAME: &str = NAME;
    type Output = Table;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        vec![Part::Observable(self.all.clone())]
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Table, Error> {
        let (all, index) = (parts.one::<Table>(), self.index as usize);
        let rows = all.rows() / self.count as usize;
        Ok(all.slice(index * rows..(index + 1) * rows))
    }

    fn cost(&self) -> f64 {
        0.0
    }
}
