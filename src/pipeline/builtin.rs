//! Finds a pipeline: in a file, or among those that are built into the program.

use std::path::Path;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::encoding;
use crate::yaml::hints::unknown;
use crate::yaml::source::Source;

/// The files of `pipelines/`.
pub const SHIPPED: [(&str, &str); 15] = [
    ("paper", include_str!("../../pipelines/paper.yaml")),
    ("spectrum", include_str!("../../pipelines/spectrum.yaml")),
    ("paper-order", include_str!("../../pipelines/paper-order.yaml")),
    ("media", include_str!("../../pipelines/media.yaml")),
    ("tables", include_str!("../../pipelines/tables.yaml")),
    ("cross-check", include_str!("../../pipelines/cross-check.yaml")),
    ("pattern", include_str!("../../pipelines/pattern.yaml")),
    ("coherence", include_str!("../../pipelines/coherence.yaml")),
    ("jet", include_str!("../../pipelines/jet.yaml")),
    ("collision", include_str!("../../pipelines/collision.yaml")),
    ("lhc", include_str!("../../pipelines/lhc.yaml")),
    ("heavy", include_str!("../../pipelines/heavy.yaml")),
    ("correlator", include_str!("../../pipelines/correlator.yaml")),
    ("benchmarks", include_str!("../../pipelines/benchmarks.yaml")),
    ("starter", include_str!("../../pipelines/starter.yaml")),
];

/// The data files that the built-in pipelines name.
pub const TABLES: [(&str, &str); 13] = [
    ("data/caron-huot-gale.txt", include_str!("../../pipelines/data/caron-huot-gale.txt")),
    ("data/infinite-medium.txt", include_str!("../../pipelines/data/infinite-medium.txt")),
    ("data/lattice-rate.txt", include_str!("../../pipelines/data/lattice-rate.txt")),
    ("data/salgado-wiedemann.txt", include_str!("../../pipelines/data/salgado-wiedemann.txt")),
    ("data/closed-forms.txt", include_str!("../../pipelines/data/closed-forms.txt")),
    ("data/cooling.txt", include_str!("../../pipelines/data/cooling.txt")),
    ("data/fireball.txt", include_str!("../../pipelines/data/fireball.txt")),
    ("data/rate.txt", include_str!("../../pipelines/data/rate.txt")),
    ("data/atlas-raa.txt", include_str!("../../pipelines/data/atlas-raa.txt")),
    ("data/alice-raa.txt", include_str!("../../pipelines/data/alice-raa.txt")),
    ("data/cms-raa.txt", include_str!("../../pipelines/data/cms-raa.txt")),
    ("data/atlas-groomed.txt", include_str!("../../pipelines/data/atlas-groomed.txt")),
    ("data/atlas-v2.txt", include_str!("../../pipelines/data/atlas-v2.txt")),
];

/// Loads the pipeline at `path`. A file takes precedence over a built-in pipeline of the same name.
pub fn load(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    let shipped = |name: &str| SHIPPED.iter().find(|(known, _)| *known == name);
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let text = match shipped(&name) {
        Some((_, text)) if !path.is_file() => {
            let named = TABLES.iter().filter(|(name, _)| text.contains(name));
            // Any other file that the pipeline names is looked up in the working directory.
            return Ok(Source::new(name, (*text).to_owned()).in_folder(Path::new("")).with_files(
                named.map(|&(name, table)| (name.to_owned(), table.to_owned())).collect(),
            ));
        }
        _ if path.exists() => encoding::read(path)?,
        _ if shipped(&stem).is_some() => {
            return Err(Diagnostic::about(
                &name,
                format!("there is no such file; for the built-in pipeline, write just `{stem}`"),
            ));
        }
        _ if stem == name => {
            return Err(Diagnostic::about(
                &name,
                format!(
                    "there is no such file, and {}",
                    unknown("built-in pipeline", &name, SHIPPED.map(|(name, _)| name))
                ),
            ));
        }
        _ => encoding::read(path)?,
    };
    Ok(Source::new(name, text).in_folder(path.parent().unwrap_or(path)))
}

/// Returns the folder of a pipeline's project, and the pipeline's name.
pub fn origin(path: &Path) -> (String, String) {
    let absolute = path
        .canonicalize()
        .ok()
        .filter(|path| path.is_file())
        .or_else(|| std::path::absolute(path).ok())
        .unwrap_or_default();
    (
        absolute.parent().unwrap_or(&absolute).display().to_string(),
        path.file_stem().unwrap_or_default().display().to_string(),
    )
}
