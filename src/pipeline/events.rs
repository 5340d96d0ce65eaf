//! Reads the events of a pipeline, once it is known which paths its stages need.

use std::sync::Arc;

use flow::store::remote::bundle::Files;
use flow::store::remote::interface::MAX_ARTIFACT_BYTES;

use super::definition::Pipeline;
use super::limits::within_limits;
use crate::kinds::kind::MadeOf;
use crate::parameters::models::events::Events;
use crate::parameters::name::Name;
use crate::parameters::parameter::Value;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::input_files::FOLDER;

/// Returns each of `values`, or a single `None` if there are none.
fn each_or_none<T>(values: impl Iterator<Item = T>) -> Vec<Option<T>> {
    let all = Vec::from_iter(values.map(Some));
    if all.is_empty() { vec![None] } else { all }
}

impl Pipeline {
    /// Returns every profile that is made of events, whether a stage uses it or not.
    fn events(&self) -> Vec<&Arc<Events>> {
        let mut all = Vec::new();
        for sweep in self.stages.iter().map(|stage| &stage.sweep) {
            let cases = sweep.cases.iter().map(|(_, own)| own);
            let levels = [&sweep.settings, &sweep.overrides].into_iter().chain(cases);
            let profiles = levels.filter_map(|settings| settings.get(&Name::PROFILE));
            for events in profiles.flat_map(|own| own.values.iter().filter_map(Value::events)) {
                all.extend((!all.contains(&events)).then_some(events));
            }
        }
        all
    }

    /// Follows the paths through all events now, so that a fault in a file is told with its place, and each
    /// file is read once for all curves.
    pub fn read_events(&self) -> Result<(), Diagnostic> {
        if self.events().is_empty() {
            return Ok(());
        }
        let stages = self.stages.iter().zip(within_limits(self)?);
        let on_paths = stages.filter(|(stage, _)| matches!(stage.kind.made_of, MadeOf::Medium(_)));
        for space in on_paths.flat_map(|(_, spaces)| spaces) {
            let Some(count) = space.most(Name::PATHS) else { continue };
            let directions = space.values(Name::DIRECTION).iter().filter_map(Value::number);
            let directions = each_or_none(directions);
            for events in space.values(Name::PROFILE).iter().filter_map(Value::events) {
                for starts in
                    each_or_none(space.values(Name::STARTS).iter().filter_map(Value::starts))
                {
                    for &direction in &directions {
                        events.crossed(starts, direction, count as u32)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns the input files for a bundle, with the numbers of all events.
    pub fn files_to_share(&self) -> Result<Vec<Files>, Diagnostic> {
        self.events().iter().try_for_each(|events| events.hold(MAX_ARTIFACT_BYTES))?;
        Ok(self.tables())
    }

    /// Returns the input files for jobs on this file system. These read the events where they are.
    pub fn files_for_jobs(&self) -> Vec<Files> {
        let mut all = self.tables();
        for (files, source) in
            all.iter_mut().zip(self.sources()).filter(|_| !self.events().is_empty())
        {
            let folder = source.folder.as_ref().map(|folder| std::path::absolute(folder.join(".")));
            let folder = folder.and_then(Result::ok).map(|folder| folder.display().to_string());
            files.extend(folder.map(|folder| (FOLDER.to_owned(), folder)));
        }
        all
    }
}
