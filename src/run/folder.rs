//! Checks the files already in the output folder: inputs, other pipelines' files, and old results.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use flow::store::cache::Cache;
use rayon::prelude::*;

use super::session::Report;
use crate::output::files::{Origin, origin};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::remarks::Remark;

/// Each stage that writes files, with those files.
type Planned = [(usize, Vec<PathBuf>)];

/// Fails if one of `outputs` is the same file as one of `inputs`, after resolving symbolic links.
pub fn spare_inputs<'p>(
    outputs: impl Iterator<Item = &'p PathBuf>,
    inputs: &[PathBuf],
) -> Result<(), Diagnostic> {
    let real = |path: &Path| path.canonicalize().ok();
    let files = inputs.iter().filter(|input| input.is_file());
    let inputs: Vec<_> = files.filter_map(|input| Some((real(input)?, input))).collect();
    for (real_output, output) in outputs.filter_map(|output| Some((real(output)?, output))) {
        if let Some((_, input)) = inputs.iter().find(|(real_input, _)| *real_input == real_output) {
            let cause = format!(
                "writing this would destroy the input {}; move that, or give the output another name or folder",
                input.display()
            );
            return Err(Diagnostic::about(output.display(), cause));
        }
    }
    Ok(())
}

/// Returns a note for each stage whose outputs will replace `files` that this pipeline did not write.
pub fn foreign(
    files: &Planned,
    report: &Report,
    cache: &Cache,
    own: &(String, String),
) -> Vec<Remark> {
    let identities = &report.identities;
    let notes = LazyLock::new(|| cache.runs().unwrap_or_default());
    let remark = |path: &PathBuf, new| {
        let Ok(old) = origin(path).map(|origin| origin.identity()) else {
            return Some("was edited, or not written by this program".to_owned());
        };
        if old == new {
            return None;
        }
        let writers = || notes.iter().map(|note| &note.run).filter(|run| run.keys.contains(&old));
        match writers().next() {
            _ if writers().any(|run| (&run.project, &run.pipeline) == (&own.0, &own.1)) => None,
            Some(run) => Some(format!("the pipeline `{}` in {} wrote", run.pipeline, run.project)),
            None => Some("came from a run that this cache does not know".to_owned()),
        }
    };
    let of_stage = |(stage, paths): &(usize, Vec<PathBuf>)| {
        let new = *identities.get(stage)?;
        let mut present = paths.iter().filter(|path| path.is_file()).peekable();
        // A CSV's origin is read from the Parquet file beside it, so one check covers both.
        let count = if present.peek()?.extension()? == "csv" { 1 } else { paths.len() };
        let (path, which) =
            present.take(count).find_map(|path| Some((path, remark(path, new)?)))?;
        Some(Remark::Note(format!("this replaces {}, which {which}", path.display())))
    };
    files.par_iter().filter_map(of_stage).collect()
}

/// Returns a note for each stage whose `files` differ from what the whole pipeline's `plan` would write.
pub fn outdated(files: &Planned, plan: &Report) -> Vec<Remark> {
    let of_stage = |(stage, paths): &(usize, Vec<PathBuf>)| {
        let (path, old) = paths
            .iter()
            .filter(|path| path.is_file())
            .find_map(|path| Some((path, origin(path).ok()?)))?;
        (plan.identities.get(stage) != Some(&old.identity())).then(|| {
            Remark::Note(format!(
                "{} is out of date, in all its formats; a run without --stage renews it",
                path.display()
            ))
        })
    };
    files.iter().filter_map(of_stage).collect()
}

/// Returns whether all `files` exist and are what `plan` would write.
pub fn is_current(files: &Planned, plan: &Report) -> bool {
    let is_written = |(stage, paths): &(usize, Vec<PathBuf>)| {
        let identity = |path: &PathBuf| origin(path).ok().map(Origin::identity);
        paths
            .iter()
            .all(|path| identity(path).is_some_and(|own| plan.identities.get(stage) == Some(&own)))
    };
    files.iter().all(is_written)
}
