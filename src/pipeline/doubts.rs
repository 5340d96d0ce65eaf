//! Warns of settings that are valid, but probably do not do what the pipeline's author meant.

use std::collections::BTreeMap;

use physics::model::profile::Profile;
use physics::plasma::Early;
use physics::plasma::internal::Normalisation;
use table::digits::{round, short};

use super::definition::{Pipeline, Stage};
use super::title::pieces;
use crate::kinds::PARAMETERS;
use crate::kinds::jet::{LARGEST_ANGLE, is_idle};
use crate::kinds::measure::{MEASURE, measure};
use crate::parameters::models::profile::Collision;
use crate::parameters::models::rate::RateModel;
use crate::parameters::name::Name;
use crate::parameters::overrides::PRECISION;
use crate::parameters::parameter::{Setting, Value};
use crate::parameters::paths::SCALED;
use crate::parameters::point::THERMAL_MASSES;
use crate::parameters::sweep::{ParameterSpace, Sweep};
use crate::parameters::units::physical_forms;
use crate::yaml::hints::unknown;

/// The ratios of a cone's radius to `theta_max_rad` above which that cut matters: for one radius, and for a
/// scan of radii. In a brick the cut removes half of a gluon's loss at 0.4, and a quarter at 0.1.
const RADIUS_NEAR_CUT: [f64; 2] = [0.5, 0.1];

pub fn warn(pipeline: &Pipeline) {
    // Whether any stage reads each setting. Stages may share a setting, so the key is its source position.
    let (mut settings, mut with_cut) = (BTreeMap::new(), Vec::new());
    for stage in pipeline.stages.iter().filter(|stage| stage.sweeps) {
        // An invalid sweep is reported later.
        let Ok(spaces) = stage.spaces() else { return };
        if stage.kind.is_average() && spaces.iter().all(|space| space.paths().is_none()) {
            stage.place.warn(format!("stage `{}` has nothing to average, and repeats its input: that needs a grid or a `glauber` profile, and `paths`", stage.name));
        }
        for (index, space) in spaces.iter().enumerate() {
            table_at_a_temperature(space);
            kernel_with_defaults(space);
            collision(space);
            let Sweep { settings: shared, overrides, cases, .. } = &stage.sweep;
            let all = [shared, overrides].into_iter().chain(cases.get(index).map(|(_, own)| own));
            for (name, Setting { place, .. }) in
                all.flatten().filter(|(_, setting)| !setting.values.is_empty())
            {
                let at = (!place.source.is_file, &place.source.name, place.node);
                settings.entry(at).or_insert((name, place, false)).2 |=
                    space.reads.contains(name) && !is_idle(space, *name);
            }
        }
        with_cut
            .extend(spaces.into_iter().filter(|space| space.settings.contains_key(&LARGEST_ANGLE)));
    }
    radii_under_a_cut(&with_cut);
    for (name, place, _) in settings.into_values().filter(|(.., is_read)| !is_read) {
        place.warn(format!(
            "`{}` is ignored: no stage reads it for these rates and kinds",
            name.spelling()
        ));
    }
    pipeline.stages.iter().for_each(|stage| measures(pipeline, stage));
    for stage in pipeline.stages.iter().filter(|stage| stage.sweeps) {
        unread_masses(stage);
        edited_cases(pipeline, stage);
    }
    for plot in pipeline.stages.iter().filter(|stage| stage.kind.is_plot()) {
        unknown_in_title(pipeline, plot);
        for &input in &plot.inputs {
            changed_curves(pipeline, plot, &pipeline.stages[input]);
        }
    }
}

/// Warns if an override has changed what tells the cases apart, and they were not renamed.
fn edited_cases(pipeline: &Pipeline, stage: &Stage) {
    let is_of_cases = |name: &Name| stage.sweep.cases.iter().any(|(_, own)| own.contains_key(name));
    let renames = |name: &Name| {
        stage.sweep.overrides.contains_key(name) && !stage.sweep.keeps_case_names(*name)
    };
    for (_, place) in
        pipeline.changes(stage).filter(|(name, _)| is_of_cases(name) && !renames(name))
    {
        place.warn("this changes cases, but not their names, which may no longer fit them");
    }
}

/// Returns the cone radii in radians, except 0, which stands for all angles.
fn radii(space: &ParameterSpace) -> Vec<f64> {
    let numbers = |name: Name| space.values(name).iter().filter_map(Value::number);
    let widest = space.most(Name::OPENING).unwrap_or(0.0);
    let radii = numbers(Name::CONE_ANGLE).chain(numbers(Name::CONE).map(|radius| radius * widest));
    radii.filter(|&radius| radius > 0.0).collect()
}

/// Warns if a cone's radius is near `theta_max_rad`, which all `spaces` must set. They are judged together,
/// because a scan of radii may be spread over several stages.
fn radii_under_a_cut(spaces: &[ParameterSpace]) {
    let all = Vec::from_iter(spaces.iter().flat_map(radii));
    let share = RADIUS_NEAR_CUT[usize::from(all.iter().any(|&radius| radius != all[0]))];
    let is_near = |space: &&ParameterSpace| {
        let cuts = space.values(LARGEST_ANGLE).iter().filter_map(Value::number);
        let cut = cuts.fold(f64::INFINITY, f64::min);
        radii(space).iter().any(|&radius| radius > share * cut)
    };
    if let Some(space) = spaces.iter().find(is_near) {
        space.settings[&LARGEST_ANGLE].place.warn(
            "gluons beyond `theta_max_rad` count as not lost, so the loss falls to 0 as the radius nears it, and this cut shapes the dependence on the radius; \
             for a measured jet leave it out, and set `omega_min_GeV`",
        );
    }
}

fn measures(pipeline: &Pipeline, stage: &Stage) {
    let reads = |stage: &Stage| stage.kind.reads.contains(&MEASURE);
    let given = stage.sweep.overrides.get(&MEASURE).or(stage.sweep.settings.get(&MEASURE));
    if let Some(Setting { place, .. }) = given.filter(|setting| !setting.values.is_empty())
        && stage.kind.places.contains(&Name::ANGLE.spelling())
        && !reads(stage)
    {
        place.note(format!("stage `{}` has no `measure`, and stays per d²(θ/δn)", stage.name));
    }
    let Some(strip) = stage.node.get("ratio").or(stage.node.get("difference")) else { return };
    let inputs =
        stage.inputs.iter().map(|&input| &pipeline.stages[input]).filter(|input| reads(input));
    let firsts = inputs
        .flat_map(|input| input.spaces().unwrap_or_default())
        .map(|space| measure(&space.point(0)));
    if Vec::from_iter(firsts).windows(2).any(|pair| pair[0] != pair[1]) {
        strip.place.warn("this strip may compare spectra that are in different measures");
    }
}

/// Warns of a mass that a stage's radiation would depend on, but that its kind does not take.
fn unread_masses(Stage { name: stage, kind, sweep, .. }: &Stage) {
    let radiates =
        !kind.is_average() && [Name::X, Name::METHOD].iter().any(|name| kind.reads.contains(name));
    let is_a_mass =
        |value: &Value| *value == THERMAL_MASSES || value.number().is_some_and(|mass| mass > 0.0);
    for name in [Name::MASSES, Name::QUARK_MASS]
        .iter()
        .filter(|name| radiates && !kind.reads.contains(name))
    {
        let of_cases = sweep.cases.iter().filter_map(|(_, own)| own.get(name));
        let given = sweep
            .overrides
            .get(name)
            .map_or_else(|| of_cases.chain(sweep.settings.get(name)).collect(), |own| vec![own]);
        if let Some(Setting { place, .. }) =
            given.into_iter().find(|own| own.values.iter().any(is_a_mass))
        {
            place.warn(format!(
                "stage `{stage}` is computed without `{}`, which the kind `{}` does not take",
                name.spelling(),
                kind.name
            ));
        }
    }
}

/// Remarks on an override that changes the curves of `plot`, but not its overlay or its spelled-out title.
fn changed_curves(pipeline: &Pipeline, plot: &Stage, input: &Stage) {
    let read = input.kind.parameters();
    let mut changes = pipeline
        .changes(input)
        .filter(|(name, _)| !PRECISION.contains(name) && read.contains(name));
    if !plot.overlays.is_empty() {
        if let Some((_, place)) = changes.next() {
            place.warn(format!(
                "this changes the curves of `{}`, but not its overlay or its title, which may no longer belong to them",
                plot.name
            ));
        }
        return;
    }
    let title = plot.node.get("title").and_then(|node| node.text().ok());
    let Some(title) = title.filter(|title| !title.is_empty()) else { return };
    let is_named = |name: Name| pieces(&title).iter().any(|(_, own)| *own == Some(name.spelling()));
    if let Some((name, place)) = changes.find(|&(name, _)| !is_named(name)) {
        place.note(format!(
            "the title of `{}` does not follow this change; `{{{}}}` in a title does",
            plot.name,
            name.spelling()
        ));
    }
}

/// Warns of a name in a title's braces that has no value to take its place.
fn unknown_in_title(pipeline: &Pipeline, plot: &Stage) {
    let Some((node, Ok(title))) = plot.node.get("title").map(|node| (node, node.text())) else {
        return;
    };
    let spaces = plot.inputs.iter().flat_map(|&input| pipeline.stages[input].spaces()).flatten();
    let points =
        Vec::from_iter(spaces.filter(|space| space.curves() > 0.0).map(|space| space.point(0)));
    let known =
        PARAMETERS.iter().filter(|&&name| points.iter().any(|point| point.value(name).is_some()));
    let known = known.map(|name| name.spelling());
    for name in pieces(&title).into_iter().filter_map(|(_, name)| name) {
        if !known.clone().any(|own| own == name) {
            let hint = unknown("parameter of these curves", name, known.clone());
            node.place.warn(format!("`{{{name}}}` is drawn as it stands: {hint}"));
        }
    }
}

fn table_at_a_temperature(space: &ParameterSpace) {
    let is_unmatched = |value: &Value| matches!(value, Value::Rate(RateModel::Table(file)) if file.normalisation == Normalisation::PerOpacity { is_matched: false });
    if let Some(rates) = space.settings.get(&Name::RATE)
        && space.has_temperature
        && rates.values.iter().any(is_unmatched)
    {
        rates.place.warn(
            "the temperature sets n0L = e α_s N_c ∫T dt, which is right only for a table that is normalised as `htl` is; \
             if it is, say `matched: true`, and if it is a collision kernel, give its `quantity` as C(q) or C(b)",
        );
    }
}

fn kernel_with_defaults(space: &ParameterSpace) {
    let is_kernel = |value: &Value| matches!(value, Value::Rate(RateModel::Table(file)) if matches!(file.normalisation, Normalisation::Kernel { .. }));
    let Some(Setting { place, .. }) =
        space.settings.get(&Name::RATE).filter(|rates| rates.values.iter().any(is_kernel))
    else {
        return;
    };
    if !space.settings.contains_key(&Name::ALPHA_S) {
        place.warn("`alpha_s` is not set, so its default is taken, and not the coupling that the kernel was published for");
    }
    let cools =
        |value: &Value| matches!(value, Value::Profile(model) if model.profile != Profile::Brick);
    if space.settings.get(&Name::PROFILE).is_some_and(|profiles| profiles.values.iter().any(cools))
        && !space.settings.contains_key(&Name::SCREENING)
    {
        place.note("the kernel's momenta stay those of the mean temperature; with `screening: thermal` they follow T");
    }
}

/// Warns of settings that mislead in a collision, such as those whose meaning changes from path to path.
fn collision(space: &ParameterSpace) {
    let values = |name: Name| space.settings.get(&name).map_or(&[][..], |setting| &setting.values);
    let plasmas = Vec::from_iter(values(Name::PROFILE).iter().filter_map(|value| match value {
        Value::Profile(model) => model.collision.as_ref(),
        _ => None,
    }));
    let given = |names: &[Name]| {
        Vec::from_iter(
            space.settings.iter().filter(|(name, _)| names.contains(name) && !plasmas.is_empty()),
        )
    };
    if values(Name::SCREENING).is_empty()
        || values(Name::SCREENING).contains(&Value::IsThermal(true))
    {
        for (name, Setting { place, .. }) in given(&[Name::MU, Name::DEBYE_MASS]) {
            place.warn(format!(
                "the screening mass follows the temperature, and `{}` is its value at a path's mean temperature; leave it out to have it from T, or say `screening: fixed`",
                name.spelling()
            ));
        }
    }
    if space.paths().is_some() {
        let mut scaled = given(&[&SCALED[..], &[Name::PHYSICAL_TRANSPORT]].concat());
        // A matched q̂ has no number.
        scaled.retain(|(_, setting)| !setting.numbers.is_empty());
        for (name, Setting { place, .. }) in scaled {
            let better = if Name::TRANSPORTS.contains(name) {
                Some(Name::THERMAL_TRANSPORT)
            } else {
                physical_forms(*name).next()
            };
            place.warn(format!(
                "`{}` is taken at each path's own length and mean temperature, so it means something else on each; `{}` would not",
                name.spelling(),
                better.unwrap_or(*name).spelling()
            ));
        }
    }
    let lengths = Vec::from_iter(
        values(Name::LENGTH).iter().filter_map(Value::number).filter(|length| length.is_finite()),
    );
    for plasma in plasmas {
        // Placing the start points on the hydrodynamic grid emits its own remarks. Errors are reported later.
        if let Collision::Grid(own) = plasma {
            let models = values(Name::STARTS).iter().filter_map(Value::starts);
            models.chain(&own.given.starts).for_each(|model| _ = own.starts(Some(model)));
        }
        let (Collision::Bjorken(bjorken), Some(Setting { place, .. })) =
            (plasma, space.settings.get(&Name::LENGTH))
        else {
            continue;
        };
        if lengths.iter().any(|&length| bjorken.lifetime() < length) {
            let lifetime = short(round(bjorken.lifetime(), 4));
            place.note(format!(
                "the plasma freezes out after {lifetime} fm, so no `L_fm` is longer than that"
            ));
        }
        if bjorken.early == Early::Vacuum
            && lengths.iter().any(|&length| length <= bjorken.first_time)
        {
            place.warn("an `L_fm` ends before `tau0_fm`, so the parton meets no medium, and its table has 0 for it");
        }
    }
}
