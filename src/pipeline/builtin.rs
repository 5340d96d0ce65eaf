//! Finds a pipeline: in a file, or among those that are built into the program.

use std::path::Path;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::encoding;
use crate::yaml::hints::unknown;
use crate::yaml::source::Source;

/// The files of `pipelines/`: each one's name, a line about it, and its text.
pub const SHIPPED: [(&str, &str, &str); 15] = [
    (
        "starter",
        "A small spectrum with comments, to begin with",
        include_str!("../../pipelines/starter.yaml"),
    ),
    ("paper", "The four figures of the paper", include_str!("../../pipelines/paper.yaml")),
    (
        "spectrum",
        "One spectrum against the angle, as a table and a plot",
        include_str!("../../pipelines/spectrum.yaml"),
    ),
    (
        "paper-order",
        "The functions that the paper's own order of calculation goes through",
        include_str!("../../pipelines/paper-order.yaml"),
    ),
    (
        "media",
        "How much the rate and the expansion matter, in GeV and fm",
        include_str!("../../pipelines/media.yaml"),
    ),
    (
        "tables",
        "A rate and a temperature history from files",
        include_str!("../../pipelines/tables.yaml"),
    ),
    (
        "cross-check",
        "The two solvers on one problem",
        include_str!("../../pipelines/cross-check.yaml"),
    ),
    (
        "pattern",
        "The radiation in every direction, for a singlet and an octet",
        include_str!("../../pipelines/pattern.yaml"),
    ),
    (
        "coherence",
        "How a colour singlet loses its coherence",
        include_str!("../../pipelines/coherence.yaml"),
    ),
    (
        "jet",
        "The energy that a jet loses as its two prongs open",
        include_str!("../../pipelines/jet.yaml"),
    ),
    (
        "collision",
        "Losses on the paths through a hydrodynamic grid, and their mean",
        include_str!("../../pipelines/collision.yaml"),
    ),
    (
        "lhc",
        "The suppression of jets in Pb+Pb, beside the LHC's data",
        include_str!("../../pipelines/lhc.yaml"),
    ),
    (
        "heavy",
        "The dead cones and the losses of charm and beauty",
        include_str!("../../pipelines/heavy.yaml"),
    ),
    (
        "correlator",
        "An energy correlator, the Lund plane, and charm pairs",
        include_str!("../../pipelines/correlator.yaml"),
    ),
    (
        "benchmarks",
        "Our results beside published ones and closed forms",
        include_str!("../../pipelines/benchmarks.yaml"),
    ),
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

/// Returns the text of the built-in pipeline `name`, or else says which there are.
pub fn shipped(name: &str) -> Result<&'static str, String> {
    let found = SHIPPED.iter().find(|(known, ..)| *known == name).map(|(.., text)| *text);
    found.ok_or_else(|| unknown("built-in pipeline", name, SHIPPED.map(|(name, ..)| name)))
}

/// Returns the data files that the text of a built-in pipeline names.
pub fn tables_of(text: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    TABLES.into_iter().filter(move |(name, _)| text.contains(name))
}

/// Loads the pipeline at `path`. A file takes precedence over a built-in pipeline of the same name.
pub fn load(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let text = match shipped(&name) {
        Ok(text) if !path.is_file() => {
            let named = tables_of(text);
            // Any other file that the pipeline names is looked up in the working directory.
            return Ok(Source::new(name, text.to_owned()).in_folder(Path::new("")).with_files(
                named.map(|(name, table)| (name.to_owned(), table.to_owned())).collect(),
            ));
        }
        _ if path.exists() => encoding::read(path)?,
        _ if shipped(&stem).is_ok() => {
            return Err(Diagnostic::about(
                &name,
                format!("there is no such file; for the built-in pipeline, write just `{stem}`"),
            ));
        }
        Err(hint) if stem == name => {
            return Err(Diagnostic::about(&name, format!("there is no such file, and {hint}")));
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
