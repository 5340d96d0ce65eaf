//! Seeded random edits.

use std::collections::BTreeMap;

use fastrand::Rng;
use rayon::prelude::*;

use super::project::{Project, ROOT, STUDY};

type Choices = BTreeMap<&'static str, usize>;

/// For each parameter its values, and for each value its spellings.
const VALUES: [(&str, &[&[&str]]); 7] = [
    ("rate", &[&["yukawa", "Yukawa"], &["htl", "'HTL'"]]),
    ("method", &[&["full", "FULL"], &["glv"], &["glv_strict", "GLV-strict"]]),
    (
        "n0L",
        &[&["5", "5.0", "[5]", "'5e0'"], &["[1, 2]", "{from: 1, to: 2, count: 2}"], &["0", "-0.0"]],
    ),
    ("Rc", &[&["1", "+1", "0x1"], &["2.5", "25e-1"]]),
    ("x", &[&["0.5", ".5"], &["0.05", "5E-2"]]),
    ("alpha_s", &[&["0.3", "\"0.30\""], &["0.2"]]),
    (
        "theta_over_dn",
        &[&["[0.5, 2]", "{from: 0.5, to: 2, count: 2, scale: LOG}"], &["20", "[2e1]"]],
    ),
];

fn edit(random: &mut Rng, choices: &mut Choices) {
    let (name, values) = VALUES[random.usize(..VALUES.len())];
    choices.insert(name, random.usize(..values.len()));
}

fn spell(random: &mut Rng, choices: &Choices) -> String {
    let line = |(name, values): (&str, &[&[&str]])| {
        let spelling = random.choice(values[choices.get(name).copied().unwrap_or(0)]).unwrap();
        format!("  {name}: {spelling}{}\n", random.choice(["", "  # note", "\n"]).unwrap())
    };
    let mut parameters = VALUES.map(line);
    let mut stages: Vec<&str> = STUDY.split_inclusive('\n').skip(6).collect();
    random.shuffle(&mut parameters);
    random.shuffle(&mut stages);
    format!("parameters:\n{}stages:\n{}", parameters.concat(), stages.concat())
}

#[test]
fn keys_follow_the_values_and_nothing_else() {
    let (mut random, mut choices, mut seen) =
        (Rng::with_seed(1), Choices::from_iter(VALUES.map(|(name, _)| (name, 0))), BTreeMap::new());
    for _ in 0..40 {
        edit(&mut random, &mut choices);
        let [first, second] = [(); 2].map(|()| {
            Project::with(spell(&mut random, &choices)).attempt("plan", &[]).exits(0).keys()
        });
        assert_eq!(first, second);
        assert_eq!(seen.entry(first).or_insert(choices.clone()), &choices);
    }
    assert!(seen.len() > 15);
}

#[test]
fn a_warm_run_equals_a_cold_run() {
    (0..2).into_par_iter().for_each(|seed| {
        let (mut random, mut choices, warm) =
            (Rng::with_seed(seed), Choices::new(), Project::empty());
        for _ in 0..12 {
            edit(&mut random, &mut choices);
            for entry in warm.entries().into_iter().filter(|_| random.u8(..5) == 0) {
                std::fs::remove_file(entry).unwrap();
            }
            warm.write("study.yaml", spell(&mut random, &choices));
            let cold = Project::with(spell(&mut random, &choices));
            assert_eq!(warm.run(&[]).keys(), cold.run(&[]).keys());
            assert!(warm.outputs() == cold.outputs(), "{choices:?}");
        }
    });
}

const JUNK: [&str; 24] = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-320",
    ".inf",
    "null",
    "[]",
    "{}",
    "[[1]]",
    "{a: 1}",
    "*grid",
    "!tag x",
    "'$'",
    "x",
    "error",
    "case",
    "quantity",
    "theta_over_dn",
    "smed",
    "[1, 1]",
    "é\u{202e}",
    "{1: [2]}",
    "? [a]",
];

/// `text` with a few of its words replaced by junk, or by other words of its own.
fn mangle(random: &mut Rng, text: &str) -> String {
    let is_word = |character: char| character.is_alphanumeric() || "._-".contains(character);
    let text: String =
        text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with('#')).collect();
    let mut parts: Vec<String> =
        text.split_inclusive(|character| !is_word(character)).map(str::to_owned).collect();
    let words: Vec<usize> =
        (0..parts.len()).filter(|&index| parts[index].starts_with(is_word)).collect();
    for _ in 0..random.usize(1..3) {
        let [place, other] = [(); 2].map(|()| *random.choice(&words).unwrap());
        let word = if random.bool() {
            JUNK[random.usize(..JUNK.len())]
        } else {
            parts[other].trim_end_matches(|character| !is_word(character))
        };
        parts[place] = format!("{word}{}", parts[place].trim_start_matches(is_word));
    }
    parts.concat()
}

#[test]
fn no_mangled_pipeline_makes_the_program_panic() {
    let texts = ["paper", "media", "paper-order"]
        .map(|name| std::fs::read_to_string(format!("{ROOT}/pipelines/{name}.yaml")).unwrap());
    (0..450).into_par_iter().for_each(|seed| {
        let text = mangle(&mut Rng::with_seed(seed), &texts[seed as usize % 3]);
        assert!(matches!(Project::with(&text).attempt("plan", &[]).code, Some(0 | 2)), "{text}");
    });
}

#[test]
fn no_choice_of_columns_makes_a_plot_fail() {
    let (mut random, project) = (Rng::with_seed(3), Project::empty());
    let columns = ["n0L", "x", "rate", "theta_over_dn", "quantity"];
    for _ in 0..40 {
        let mut pick = |choices: &[&'static str]| *random.choice(choices).unwrap();
        let options = [
            format!(
                "x: {{column: {}, scale: {}}}",
                pick(&["n0L", "x", "theta_over_dn", "quark"]),
                pick(&["log", "linear"])
            ),
            format!(
                "y: {{column: {}, scale: {}{}}}",
                pick(&["quark", "[c_term, error]", "Rc"]),
                pick(&["log", "linear"]),
                pick(&["", ", range: [1e-90, 1e-80]", ", range: [1, 1e99]"])
            ),
            format!("{}: {}", pick(&["rows", "columns", "colour", "line"]), pick(&columns)),
            pick(&[
                "ratio: {column: n0L, to: 0}",
                "ratio: {column: x, to: 1, scale: log}",
                "panels: [{where: {n0L: 0}}]",
                "title: ''",
            ])
            .to_owned(),
        ];
        project.write(
            "study.yaml",
            STUDY.replace("panel_size", &format!("{}, panel_size", options.join(", "))),
        );
        project.run(&["n0L=[0, 1]", "x=[0.5, 1]", "theta_over_dn=[0.5, 1, 2]"]);
        let picture = project.text("out/result.svg");
        assert!(!picture.split("</style>").nth(1).unwrap().contains("NaN"), "{options:?}");
    }
}
