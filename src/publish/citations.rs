//! What a study should cite for the rates, models and data that it used.

use std::collections::BTreeSet;

use crate::parameters::models::profile::Collision;
use crate::parameters::name::Name;
use crate::parameters::parameter::Value;
use crate::parameters::sweep::ParameterSpace;
use crate::pipeline::definition::Pipeline;

/// What was used, the words that select it (kinds, and values of parameters), and its source.
const SOURCES: [(&str, &[&str], &str); 11] = [
    ("The Yukawa rate", &["yukawa"], "M. Gyulassy and X.-N. Wang, arXiv:nucl-th/9306003"),
    ("The HTL rate", &["htl"], "P. Aurenche, F. Gelis and H. Zaraket, arXiv:hep-ph/0204146"),
    (
        "The harmonic oscillator",
        &["oscillator"],
        "R. Baier, Yu. L. Dokshitzer, A. H. Mueller, S. Peigné and D. Schiff, arXiv:hep-ph/9608322; \
         B. G. Zakharov, arXiv:hep-ph/9607440",
    ),
    (
        "First order in opacity",
        &["glv", "glv_strict"],
        "M. Gyulassy, P. Lévai and I. Vitev, arXiv:nucl-th/0006010",
    ),
    ("Bjorken's expansion", &["bjorken", "glauber"], "J. D. Bjorken, Phys. Rev. D 27 (1983) 140"),
    (
        "The Glauber model",
        &["glauber"],
        "M. L. Miller, K. Reygers, S. J. Sanders and P. Steinberg, arXiv:nucl-ex/0701025",
    ),
    (
        "Quenching weights",
        &["quenching_weight", "quenching_factor", "raa", "groomed_radius"],
        "R. Baier, Yu. L. Dokshitzer, A. H. Mueller and D. Schiff, arXiv:hep-ph/0106347",
    ),
    (
        "The quenching of showers",
        &["raa", "groomed_radius"],
        "Y. Mehtar-Tani, D. Pablos and K. Tywoniuk, arXiv:2101.01742",
    ),
    (
        "Jet spectra at the LHC",
        &["lhc_5020"],
        "P. Caucal, A. Soto-Ontoso and A. Takacs, arXiv:2111.14768",
    ),
    ("Jet spectra at RHIC", &["rhic_200"], "Pythia 8.3: C. Bierlich et al., arXiv:2203.11601"),
    (
        "Splittings at any momentum fraction",
        &["splitting", "splitting_spectrum", "energy_correlator"],
        "S. Caron-Huot and C. Gale, arXiv:1006.2379",
    ),
];
/// A comment in a file that has one of these is taken to name the file's source.
const SIGNS_OF_A_SOURCE: [&str; 5] = ["arXiv", "doi:", "doi.org", "hep-ph/", "nucl-th/"];
/// A file's source is looked for in so many lines at its top.
const HEADER_LINES: usize = 50;

/// Returns the words for the rates and the models that `space` has, by choice or by default.
fn words(space: &ParameterSpace) -> Vec<String> {
    let values = |name: Name| match space.values(name) {
        [] => Vec::from_iter(name.default()),
        given => given.to_vec(),
    };
    let word = |value: Value| match value {
        Value::Profile(model) => match model.collision {
            Some(Collision::Bjorken(_)) => Some("bjorken".to_owned()),
            Some(Collision::Glauber(_)) => Some("glauber".to_owned()),
            _ => None,
        },
        Value::Rate(_) if value.name().is_some() => None,
        _ => Some(value.cell().to_string()),
    };
    let names = [Name::RATE, Name::METHOD, Name::PROFILE, Name::JETS].into_iter();
    names.filter(|name| space.reads.contains(name)).flat_map(values).filter_map(word).collect()
}

/// Returns each thing that `pipeline` uses, with its source.
pub fn citations(pipeline: &Pipeline) -> Vec<[String; 2]> {
    let mut used = BTreeSet::new();
    for stage in pipeline.stages.iter().filter(|stage| stage.sweeps) {
        used.insert(stage.kind.name.to_owned());
        used.extend(stage.spaces().iter().flatten().flat_map(words));
    }
    let models =
        SOURCES.iter().filter(|(_, words, _)| words.iter().any(|&word| used.contains(word)));
    let files = pipeline.tables().into_iter().flatten().map(|(name, text)| {
        let comments = text.lines().take(HEADER_LINES).filter_map(|line| line.strip_prefix('#'));
        let sources =
            comments.filter(|line| SIGNS_OF_A_SOURCE.iter().any(|sign| line.contains(sign)));
        let source = match Vec::from_iter(sources.map(str::trim)).join(" ") {
            none if none.is_empty() => {
                "It names no publication. If it is not your own, cite its authors.".to_owned()
            }
            named => named,
        };
        [format!("The file {name}"), source]
    });
    models.map(|(what, _, source)| [what, source].map(ToString::to_string)).chain(files).collect()
}
