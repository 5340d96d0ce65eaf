//! Finds a pipeline: in a file, or among those that are built into the program.

use std::path::Path;

use super::diagnostic::{Diagnostic, Source, unknown};
use super::encoding;

/// The files of `pipelines/`.
pub const SHIPPED: [(&str, &str); 5] = [
    ("paper", include_str!("../../pipelines/paper.yaml")),
    ("spectrum", include_str!("../../pipelines/spectrum.yaml")),
    ("paper-order", include_str!("../../pipelines/paper-order.yaml")),
    ("media", include_str!("../../pipelines/media.yaml")),
    ("starter", include_str!("../../pipelines/starter.yaml")),
];

/// The text of `path`. A file wins over a built-in name.
pub fn load(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    let shipped = |name: &str| SHIPPED.iter().find(|(known, _)| *known == name);
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let text = match shipped(&name) {
        Some((_, text)) if !path.is_file() => (*text).to_owned(),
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
    Ok(Source { name, text, is_file: true })
}

/// The folder of a pipeline's project, and its name.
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
