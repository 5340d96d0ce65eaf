//! `out_of_cone`: the energy radiated outside cones around the antenna's axis.
//!
//! It chooses its own energies, and needs a whole pattern at each. Those are not stored.

use std::sync::Arc;

use physics::model::medium::Medium;
use physics::model::problem::Method;
use physics::model::rate::Rate;
use physics::observable::cone::out_of_cone;
use serde::Serialize;
use table::Table;

use super::kind::Kind;
use super::{Inputs, StageError, Task};

#[derive(Clone, Serialize)]
pub struct OutOfCone {
    pub rate: Rate,
    pub method: Method,
    pub medium: Medium,
    #[serde(rename = "Rc")]
    pub rc: f64,
    pub x_min: f64,
    pub x_max: f64,
    pub alpha_s: f64,
    #[serde(rename = "cone_over_dn")]
    pub radii: Arc<[f64]>,
    pub tolerance: f64,
}

impl Task for OutOfCone {
    fn kind(&self) -> Kind {
        Kind::OutOfCone
    }

    fn run(&self, _: &Inputs<'_>) -> Result<Table, StageError> {
        let energies = out_of_cone(
            &self.rate,
            self.method,
            &self.medium,
            self.rc,
            self.x_min..self.x_max,
            self.alpha_s,
            &self.radii,
            self.tolerance,
        )?;
        Ok(Table::default()
            .with_numbers("cone_over_dn", self.radii.to_vec())
            .with_numbers("singlet", energies.iter().map(|energy| energy.singlet))
            .with_numbers("octet", energies.iter().map(|energy| energy.octet))
            .with_numbers("error", energies.iter().map(|energy| energy.error))
            .with_numbers("scale", energies.iter().map(|energy| energy.scale)))
    }
}
