//! Warns of what a pipeline may say, but that probably does not do what its author meant.

use super::definition::Pipeline;
use super::models::{Normalisation, RateModel};
use super::parameter::{Name, Value};
use super::sweep::Grid;

pub fn warn(pipeline: &Pipeline) {
    // A sweep that cannot be laid out is refused later.
    let grids = pipeline
        .stages
        .iter()
        .filter(|stage| stage.sweeps)
        .flat_map(|stage| stage.sweep.grids(stage.kind).unwrap_or_default());
    grids.for_each(|grid| table_at_a_temperature(&grid));
}

fn table_at_a_temperature(grid: &Grid) {
    let is_unmatched = |value: &Value| matches!(value, Value::Rate(RateModel::Table(file)) if file.normalisation == Normalisation::PerOpacity { is_matched: false });
    if let Some(rates) = grid.settings.get(&Name::Rate)
        && grid.has_temperature
        && rates.values.iter().any(is_unmatched)
    {
        rates.place.warn(
            "the temperature sets n0L = e α_s N_c ∫T dt, which is right only for a table that is normalised as `htl` is; \
             if it is, say `matched: true`, and if it is a collision kernel, give its `quantity` as C(q) or C(b)",
        );
    }
}
