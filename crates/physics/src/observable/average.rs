//! The mean of any observable over the paths through a collision.
//!
//! It is the mean of the values themselves, so that of a quenching factor is ⟨Q⟩ and not exp⟨ln Q⟩.

use std::f64::consts::TAU;
use std::sync::Arc;

use serde::Serialize;
use table::{BadColumn, Table};

use crate::error::Error;
use crate::numerics::estimate::Estimate;
use crate::numerics::sample::{mean, ratio};
use crate::refinement::observable::{AnyObservable, Part};
use crate::refinement::step::{Inputs, Step};
use crate::resolution::accuracy::SCALE;

pub const NAME: &str = "average";
pub const SAMPLING_ERROR: &str = "sampling_error";
/// ⟨f cos 2φ⟩/⟨f⟩ and ⟨f sin 2φ⟩/⟨f⟩ of the first main value f.
pub const HARMONICS: [&str; 2] = ["v2", "v2_sine"];

/// The column of a value's own sampling error.
pub fn sampling_error_of(value: &str) -> String {
    format!("{value}_{SAMPLING_ERROR}")
}

/// The column of the share of the paths that have a value.
pub fn share_with(value: &str) -> String {
    format!("{value}_share")
}

/// What becomes of each column of the paths' tables.
#[derive(Serialize)]
pub struct Columns {
    /// They say where a row is, and are empty where the paths differ in that.
    pub places: &'static [&'static str],
    pub values: &'static [&'static str],
    /// Those of the values whose largest sampling error is the column [`SAMPLING_ERROR`].
    pub main: Vec<&'static str>,
    /// Numerical errors may all have one sign, so the error of the mean is their mean.
    pub errors: Vec<&'static str>,
}

/// One of `count` equal ranges of the direction. The first is centred on 0.
#[derive(Clone, Serialize)]
pub struct Sector {
    pub index: u32,
    pub count: u32,
    /// Those of all paths.
    #[serde(serialize_with = "by_digest")]
    pub directions: Arc<[f64]>,
}

fn by_digest<S: serde::Serializer>(numbers: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&crate::model::rows::digest(numbers))
}

impl Sector {
    pub fn centre(&self) -> f64 {
        TAU * f64::from(self.index) / f64::from(self.count)
    }

    fn holds(&self, path: usize) -> bool {
        (self.directions[path] / TAU * f64::from(self.count)).round() as u32 % self.count
            == self.index
    }

    /// Over all directions. The mean is taken out first, as it would only add noise.
    fn harmonic(&self, values: &[f64], wave: fn(f64) -> f64) -> Estimate {
        let level = mean(values.iter().copied()).value;
        let term = |(&value, direction): (&f64, &f64)| match value.is_nan() {
            true => [0.0; 2],
            false => [(value - level) * wave(2.0 * direction), value],
        };
        ratio(&Vec::from_iter(values.iter().zip(&*self.directions).map(term)))
    }
}

#[derive(Serialize)]
pub struct Average {
    /// In the order of their sequence. They are its parts, and enter its key as such.
    #[serde(skip)]
    pub paths: Arc<[Arc<dyn AnyObservable>]>,
    /// If not, there is one medium, which is its own mean.
    pub is_sampled: bool,
    pub columns: &'static Columns,
    pub sector: Option<Sector>,
}

impl Average {
    fn of(&self, tables: &[Table]) -> Result<Table, BadColumn> {
        let (Columns { places, values, main, errors }, rows) = (self.columns, tables[0].rows());
        // For each row, the number on each path.
        let by_row = |name: &str| {
            let columns = tables
                .iter()
                .map(|table| table.exactly(name, rows))
                .collect::<Result<Vec<_>, _>>()?;
            Ok(Vec::from_iter(
                (0..rows).map(|row| Vec::from_iter(columns.iter().map(|column| column[row]))),
            ))
        };
        let counts = |path: usize| self.sector.as_ref().is_none_or(|sector| sector.holds(path));
        let mean = |all: &Vec<f64>| {
            let own = mean(
                all.iter()
                    .enumerate()
                    .map(|(path, &value)| if counts(path) { value } else { f64::NAN }),
            );
            Estimate { error: if self.is_sampled { own.error } else { 0.0 }, ..own }
        };
        let (mut table, mut largest) = (Table::default(), vec![f64::NAN; rows]);
        for name in *places {
            let common = |all: &Vec<f64>| {
                if all.iter().all(|own| *own == all[0]) { all[0] } else { f64::NAN }
            };
            table = table.with_numbers(name, by_row(name)?.iter().map(common));
        }
        for name in
            errors.iter().chain([&SCALE].into_iter().filter(|name| tables[0].column(name).is_ok()))
        {
            table = table.with_numbers(name, by_row(name)?.iter().map(|all| mean(all).value));
        }
        for name in *values {
            let all = by_row(name)?;
            let means = Vec::from_iter(all.iter().map(mean));
            for (largest, mean) in largest.iter_mut().zip(&means).filter(|_| main.contains(name)) {
                *largest = largest.max(mean.error);
            }
            let share = |all: &Vec<f64>| {
                let own = (0..all.len()).filter(|&path| counts(path));
                own.clone().filter(|&path| !all[path].is_nan()).count() as f64 / own.count() as f64
            };
            table = table
                .with_numbers(name, means.iter().map(|mean| mean.value))
                .with_numbers(&sampling_error_of(name), means.iter().map(|mean| mean.error))
                .with_numbers(&share_with(name), all.iter().map(share));
        }
        if let Some(sector) = &self.sector {
            for (name, wave) in HARMONICS.into_iter().zip([libm::cos, libm::sin]) {
                let harmonics =
                    Vec::from_iter(by_row(main[0])?.iter().map(|all| sector.harmonic(all, wave)));
                table = table
                    .with_numbers(name, harmonics.iter().map(|harmonic| harmonic.value))
                    .with_numbers(
                        &sampling_error_of(name),
                        harmonics.iter().map(|harmonic| harmonic.error),
                    );
            }
        }
        Ok(table.with_numbers(SAMPLING_ERROR, largest))
    }
}

impl Step for Average {
    type Output = Table;

    fn name(&self) -> &'static str {
        NAME
    }

    fn revision(&self) -> u32 {
        1 + u32::from(self.sector.is_some())
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, Error> {
        let tables = self.paths.iter().zip(inputs.outputs).map(|(path, output)| path.store(output));
        self.of(&Vec::from_iter(tables))
            .map_err(|_| Error::Unsupported("the paths' tables differ in their rows"))
    }

    fn store(&self, table: &Table) -> Table {
        table.clone()
    }

    fn read(&self, table: &Table) -> Result<Table, BadColumn> {
        Ok(table.clone())
    }
}

impl AnyObservable for Average {
    fn parts(&self) -> Vec<Part> {
        self.paths.iter().cloned().map(Part::Observable).collect()
    }

    fn refined(&self, _: &Table, _: f64) -> Option<Arc<dyn AnyObservable>> {
        None
    }

    /// The paths are curves of their own.
    fn cost(&self) -> f64 {
        0.0
    }
}
