//! `pattern` and `partition`: what the azimuthal harmonics add up to.

use std::sync::Arc;

use physics::observable::partition;
use physics::observable::pattern::{Radiation, points};
use physics::observable::spectrum::Point;
use serde::Serialize;
use table::Table;

use super::kind::Kind;
use super::spectrum::Spectrum;
use super::{Inputs, StageError, Task, accuracies, g_broadening};

#[derive(Serialize)]
pub struct Pattern {
    #[serde(flatten)]
    pub solves: Spectrum,
    #[serde(rename = "phi")]
    pub azimuths: Arc<[f64]>,
}

/// In the order of the kind's columns.
fn values(point: &Radiation) -> [f64; 8] {
    [
        point.quark,
        point.antiquark,
        point.singlet,
        point.octet,
        point.vacuum_singlet,
        point.vacuum_octet,
        point.quark_usual,
        point.antiquark_usual,
    ]
}

impl Task for Pattern {
    fn kind(&self) -> Kind {
        Kind::Pattern
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let (Spectrum { problem, alpha_s, angles, .. }, parts) =
            (&self.solves, self.solves.parts());
        let curves = self.solves.read(inputs, parts.len(), g_broadening::read)?;
        let points = points(problem, *alpha_s, [angles, &self.azimuths], &parts, &curves)?;
        let places = Table::default()
            .with_numbers(
                "theta_over_dn",
                angles.iter().flat_map(|&angle| std::iter::repeat_n(angle, self.azimuths.len())),
            )
            .with_numbers("phi", self.azimuths.repeat(angles.len()));
        let add = |table: Table, (column, name): (usize, &&str)| {
            table.with_numbers(name, points.iter().map(|point| values(point)[column]))
        };
        Ok(accuracies::append(
            Kind::Pattern.values().iter().enumerate().fold(places, add),
            &Vec::from_iter(points.iter().map(|point| point.accuracy)),
        ))
    }
}

#[derive(Serialize)]
pub struct Partition(pub Spectrum);

impl Task for Partition {
    fn kind(&self) -> Kind {
        Kind::Partition
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let (averages, parts) = (self.0.points(inputs)?, self.0.parts());
        let curves = self.0.read(inputs, parts.len(), g_broadening::read)?;
        let (usual, accuracies): (Vec<f64>, Vec<_>) =
            partition::usual(&self.0.problem, self.0.alpha_s, &averages, &parts, &curves)
                .into_iter()
                .unzip();
        let table = Table::default()
            .with_numbers("theta_over_dn", self.0.angles.to_vec())
            .with_numbers("quark", averages.iter().map(Point::quark))
            .with_numbers("quark_usual", usual);
        Ok(accuracies::append(table, &accuracies))
    }
}
