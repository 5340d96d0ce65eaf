//! Warns of what a pipeline may say, but that probably does not do what its author meant.

use std::collections::BTreeMap;

use physics::model::profile::Profile;

use super::definition::{Pipeline, Stage};
use crate::config::models::rate::{Normalisation, RateModel};
use crate::config::name::Name;
use crate::config::parameter::{Setting, Value};
use crate::config::sweep::{Sweep, SweepGrid};
use crate::kinds::jet::is_idle;

pub fn warn(pipeline: &Pipeline) {
    // Each setting by its place, as one may be shared by many stages, and whether any reads it.
    let mut settings = BTreeMap::new();
    for stage in pipeline.stages.iter().filter(|stage| stage.sweeps) {
        // A sweep that cannot be laid out is refused later.
        let Ok(grids) = stage.grids() else { return };
        for (index, grid) in grids.iter().enumerate() {
            table_at_a_temperature(grid);
            kernel_with_defaults(grid);
            let Sweep { settings: shared, overrides, cases, .. } = &stage.sweep;
            let all = [shared, overrides].into_iter().chain(cases.get(index).map(|(_, own)| own));
            for (name, Setting { place, .. }) in
                all.flatten().filter(|(_, setting)| !setting.values.is_empty())
            {
                let at = (!place.source.is_file, &place.source.name, place.node);
                settings.entry(at).or_insert((name, place, false)).2 |=
                    grid.reads.contains(name) && !is_idle(grid, *name);
            }
        }
    }
    for (name, place, _) in settings.into_values().filter(|(.., is_read)| !is_read) {
        place.warn(format!(
            "`{}` is ignored: no stage reads it for these rates and kinds",
            name.spelling()
        ));
    }
    for plot in pipeline.stages.iter().filter(|stage| !stage.overlays.is_empty()) {
        overlay_of_other_parameters(plot, &pipeline.stages[plot.inputs[0]]);
    }
}

fn overlay_of_other_parameters(plot: &Stage, input: &Stage) {
    let read = input.kind.parameters();
    let mut changes = input
        .sweep
        .overrides
        .iter()
        .filter(|(name, _)| **name != Name::TOLERANCE && read.contains(name));
    if let Some((_, Setting { place, .. })) = changes.next() {
        place.warn(format!(
            "this changes the curves of `{}`, but not its overlay or its title, which may no longer belong to them",
            plot.name
        ));
    }
}

fn table_at_a_temperature(grid: &SweepGrid) {
    let is_unmatched = |value: &Value| matches!(value, Value::Rate(RateModel::Table(file)) if file.normalisation == Normalisation::PerOpacity { is_matched: false });
    if let Some(rates) = grid.settings.get(&Name::RATE)
        && grid.has_temperature
        && rates.values.iter().any(is_unmatched)
    {
        rates.place.warn(
            "the temperature sets n0L = e α_s N_c ∫T dt, which is right only for a table that is normalised as `htl` is; \
             if it is, say `matched: true`, and if it is a collision kernel, give its `quantity` as C(q) or C(b)",
        );
    }
}

fn kernel_with_defaults(grid: &SweepGrid) {
    let is_kernel = |value: &Value| matches!(value, Value::Rate(RateModel::Table(file)) if matches!(file.normalisation, Normalisation::Kernel { .. }));
    let Some(Setting { place, .. }) =
        grid.settings.get(&Name::RATE).filter(|rates| rates.values.iter().any(is_kernel))
    else {
        return;
    };
    if !grid.settings.contains_key(&Name::ALPHA_S) {
        place.warn("`alpha_s` is not set, so its default is taken, and not the coupling that the kernel was published for");
    }
    let cools =
        |value: &Value| matches!(value, Value::Profile(model) if model.profile != Profile::Brick);
    if grid.settings.get(&Name::PROFILE).is_some_and(|profiles| profiles.values.iter().any(cools))
        && !grid.settings.contains_key(&Name::SCREENING)
    {
        place.note("the kernel's momenta stay those of the mean temperature; with `screening: thermal` they follow T");
    }
}
