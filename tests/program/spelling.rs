//! Every way of saving or spelling a pipeline gives the keys of the clean file.

use std::collections::BTreeSet;

use super::project::{Project, ROOT, STUDY, files_in};

fn keys(bytes: impl AsRef<[u8]>) -> BTreeSet<String> {
    Project::with(bytes).attempt("plan", &[]).exits(0).keys()
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        marked.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
    ]
}

#[test]
fn the_shipped_pipelines_may_be_saved_and_spelt_in_any_way() {
    let (mut shipped, project) = (files_in(format!("{ROOT}/pipelines").as_ref()), Project::empty());
    shipped.iter().for_each(|(name, bytes)| project.write(name, bytes));
    shipped.retain(|name, _| !name.starts_with("data"));
    assert!(shipped.len() >= 5);
    for (name, bytes) in shipped {
        let text = String::from_utf8(bytes).unwrap();
        let clean = Project::empty()
            .line(&format!("plan {} --json", name.with_extension("").display()))
            .exits(0)
            .keys();
        let respelt = [
            ("1.0e-3", "1e-3"),
            ("n0L: 5\n", "n0L: 5.0\n"),
            ("alpha_s: 0.3", "alpha_s: '0.3'"),
            ("count: 200", "count: \"200\""),
            ("rate: yukawa", "rate: Yukawa"),
            ("rate: htl", "rate: HTL"),
        ];
        let respelt = respelt.iter().fold(text.clone(), |text, (from, to)| text.replace(from, to));
        for variant in encodings(&text).into_iter().chain([respelt.into_bytes()]) {
            project.write("study.yaml", variant);
            assert!(project.attempt("plan", &[]).exits(0).keys() == clean, "{name:?}");
        }
    }
}

#[test]
fn anchors_and_merge_keys_are_expanded() {
    let merged = STUDY.replace(
        "parameters:\n  n0L: 5\n  Rc: 1\n",
        "anchors:\n  - &medium {n0L: 5, Rc: &one 1}\n  - &other {<<: *medium, n0L: 7, x: 9}\nparameters:\n  <<: [*medium, *other]\n  tau: *one\n",
    );
    assert_ne!(merged, STUDY);
    assert_eq!(keys(merged), keys(STUDY));
}

#[test]
fn a_saved_variant_gives_the_same_files() {
    let (clean, saved) = (Project::warm(), Project::with(encodings(STUDY).remove(2)));
    saved.run(&["method=Full", "n0L='5.0'", "x=5e-1", "Rc=3/3", "alpha_s=3/10"]);
    assert!(clean.outputs() == saved.outputs());
}
