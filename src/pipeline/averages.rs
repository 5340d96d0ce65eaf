//! Stages of the kind `average`, which take their sweeps and their curves from their inputs.

use std::sync::Arc;

use physics::numerics::interrupt;
use physics::observable::average::{Average, Columns, OneSector, Sectors};
use physics::observable::controlled::Controlled;
use physics::refinement::observable::erased;

use super::curves::{Curve, blame, by_point};
use super::definition::{Pipeline, Stage};
use super::estimates::{Estimate, Estimates};
use crate::kinds::PARAMETERS;
use crate::kinds::average;
use crate::kinds::average_of;
use crate::parameters::name::Name;
use crate::parameters::parameter::Value;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::Fault;
use crate::yaml::diagnostic::Diagnostic;

/// With fewer paths per sector of directions, a sector could be empty, or too small for a sampling error.
const FEWEST_TO_A_SECTOR: f64 = 8.0;

impl Pipeline {
    /// Gives each average the kind derived from its input's kind.
    pub(super) fn derive_averages(&mut self) -> Result<(), Diagnostic> {
        for index in 0..self.stages.len() {
            let stage = &self.stages[index];
            if !stage.kind.is_average() {
                continue;
            }
            let kind_of = |input: usize| self.stages[input].kind;
            let averaged = match stage.inputs[..] {
                [input] => average_of(kind_of(input)),
                [input, estimate] if input != estimate && kind_of(input) == kind_of(estimate) => {
                    average_of(kind_of(input))
                }
                _ => None,
            };
            let cause = format!(
                "stage `{}` needs one input, of a kind with results on a path; a cheap estimate of the same kind may follow it",
                stage.name
            );
            let averaged = averaged.ok_or_else(|| stage.inputs_place().error(cause))?;
            if let Some(node) = ["in_step", "cases"].iter().find_map(|key| stage.node.get(key)) {
                return Err(node.error(self.takes_its_inputs(stage)));
            }
            for (key, _) in
                stage.node.get("parameters").map_or(Ok(&[][..]), |node| node.entries())?
            {
                self.check_own(stage, Name::read(key, &PARAMETERS)?)
                    .map_err(|cause| key.error(cause))?;
            }
            self.stages[index].kind = &averaged.kind;
        }
        Ok(())
    }

    /// Refuses a parameter that an average must inherit from its input.
    pub(super) fn check_own(&self, stage: &Stage, name: Name) -> Result<(), String> {
        match stage.kind.is_average() && !average::KIND.reads.contains(&name) {
            true => Err(self.takes_its_inputs(stage)),
            false => Ok(()),
        }
    }

    fn takes_its_inputs(&self, stage: &Stage) -> String {
        let input = &self.stages[stage.inputs[0]].name;
        format!(
            "an average has the parameters of its input, and only `directions` of its own; give this to `{input}`"
        )
    }

    /// Copies each input's sweep to its average. It must be called after the overrides are settled.
    pub(super) fn inherit_sweeps(&mut self) {
        for index in 0..self.stages.len() {
            if self.stages[index].kind.is_average() {
                let mut sweep = self.stages[self.stages[index].inputs[0]].sweep.clone();
                let own = &mut self.stages[index].sweep;
                sweep.settings.extend(own.settings.remove_entry(&Name::DIRECTIONS));
                sweep.overrides.extend(own.overrides.remove_entry(&Name::DIRECTIONS));
                *own = sweep;
            }
        }
    }
}

/// Gives each average its curves, from those of its input.
pub fn add_curves(pipeline: &Pipeline, curves: &mut [Vec<Curve>]) -> Result<(), Diagnostic> {
    for (index, stage) in
        pipeline.stages.iter().enumerate().filter(|(_, stage)| stage.kind.is_average())
    {
        let spaces = stage.spaces()?;
        let estimate = stage.inputs.get(1).map(|&input| Estimates {
            stage: &pipeline.stages[input].name,
            curves: &curves[input],
        });
        curves[index] = averaged(stage, &curves[stage.inputs[0]], estimate)
            .map_err(|fault| blame(stage, &spaces[0], fault))?;
    }
    Ok(())
}

/// Returns the average of one point's curves over all directions.
fn plain_average(group: &[Curve], columns: &'static Columns) -> Average {
    let firsts = group.iter().filter(|curve| curve.point.path == Some(0));
    Average {
        paths: group.iter().map(|curve| curve.observable.clone()).collect(),
        is_sampled: group[0].point.path.is_some(),
        events: firsts.filter_map(|curve| Some(curve.point.event.as_ref()?.weight)).collect(),
        columns,
        sectors: None,
    }
}

/// Returns the average `few` of the curves in `group`, corrected by their estimate.
fn corrected(
    few: Average,
    group: &[Curve],
    estimates: &Estimates<'_>,
) -> Result<Controlled, Fault> {
    if few.sectors.is_some() {
        let cause = "`directions` needs an average of one input";
        return Err(Fault(vec![Name::DIRECTIONS], cause.to_owned()));
    }
    let Estimate { all, shared } = estimates.of(group)?;
    Ok(Controlled {
        estimates: shared.iter().map(|curve| curve.observable.clone()).collect(),
        many: erased(plain_average(all, few.columns)),
        // The two means share all events, but only some paths.
        overlap: if few.events.is_empty() {
            (group.len() as f64 / all.len() as f64).sqrt()
        } else {
            1.0
        },
        few,
    })
}

fn averaged(
    stage: &Stage,
    input: &[Curve],
    estimates: Option<Estimates<'_>>,
) -> Result<Vec<Curve>, Fault> {
    let columns =
        &average_of(stage.kind.inputs[0]).expect("its kind was derived from that").columns;
    let mut curves = Vec::new();
    for group in by_point(input) {
        interrupt::check();
        let (first, origin) = (&group[0].point, &group[0].origin);
        let point = match first.path {
            Some(_) => SweepPoint { along: first.along.clone(), ..SweepPoint::clone(origin) },
            None => first.clone(),
        };
        let directions: Arc<[f64]> =
            group.iter().filter_map(|curve| curve.point.number(Name::DIRECTION)).collect();
        for sectors in sectors(stage, &point, &directions)? {
            let average = Average { sectors: sectors.clone(), ..plain_average(group, columns) };
            let all = match &estimates {
                Some(estimates) => erased(corrected(average, group, estimates)?),
                None => erased(average),
            };
            for index in 0..sectors.as_ref().map_or(1, |sectors| sectors.count) {
                let mut point = point.clone();
                if let Some(sectors) = &sectors {
                    point.values.insert(Name::DIRECTIONS, Value::Number(f64::from(sectors.count)));
                    point.swept = [&point.swept[..], &[Name::DIRECTION]].concat().into();
                    point.values.extend(
                        (sectors.count > 1)
                            .then(|| (Name::DIRECTION, Value::Number(sectors.centre(index)))),
                    );
                }
                let observable = match sectors {
                    Some(Sectors { count, .. }) => {
                        erased(OneSector { all: all.clone(), count, index })
                    }
                    None => all.clone(),
                };
                curves.push(Curve {
                    point,
                    origin: origin.clone(),
                    observable,
                    for_inner_tables: None,
                });
            }
        }
    }
    Ok(curves)
}

/// Returns each division of the directions into sectors that `stage` asks for, or else a single `None`.
fn sectors(
    stage: &Stage,
    point: &SweepPoint,
    directions: &Arc<[f64]>,
) -> Result<Vec<Option<Sectors>>, Fault> {
    let of_case = stage
        .sweep
        .cases
        .iter()
        .find(|(name, _)| Some(name) == point.case.as_ref())
        .map(|(_, own)| own);
    let levels = [Some(&stage.sweep.overrides), of_case, Some(&stage.sweep.settings)];
    let setting = levels.into_iter().flatten().find_map(|settings| settings.get(&Name::DIRECTIONS));
    let Some(setting) =
        setting.filter(|setting| !setting.values.is_empty() && point.fireball().is_some())
    else {
        return Ok(vec![None]);
    };
    let mut sectors = Vec::new();
    for count in setting.values.iter().filter_map(Value::number) {
        let fewest = FEWEST_TO_A_SECTOR * count;
        if !point.has(Name::PATHS) || (directions.len() as f64) < fewest {
            return Err(Fault(
                vec![Name::DIRECTIONS],
                format!("`directions: {count}` needs at least {fewest} `paths`"),
            ));
        }
        if point.has(Name::DIRECTION) {
            let cause = "`directions` needs paths in all directions; drop it, or the direction that is given";
            return Err(Fault(vec![Name::DIRECTIONS], cause.to_owned()));
        }
        sectors.push(Some(Sectors { count: count as u32, directions: directions.clone() }));
    }
    Ok(sectors)
}
