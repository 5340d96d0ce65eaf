//! The rules of `docs/architecture.md` that the compiler does not enforce.

use std::collections::BTreeMap;
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use super::project::{ROOT, files_in};

type Module = Vec<String>;

/// Each module of the crate in `folder`, with its code apart from comments and tests.
fn modules(folder: &Path) -> BTreeMap<Module, String> {
    let module = |(path, bytes): (std::path::PathBuf, Vec<u8>)| {
        let mut module =
            Vec::from_iter(path.with_extension("").iter().map(|part| part.display().to_string()));
        module.pop_if(|last| ["mod", "lib"].contains(&last.as_str()));
        let text = String::from_utf8(bytes).unwrap();
        let code = text.lines().take_while(|line| *line != "#[cfg(test)]");
        (module, code.filter(|line| !line.trim_start().starts_with("//")).collect())
    };
    files_in(folder).into_iter().map(module).collect()
}

/// The paths that `code` spells, with each branch of a `{…}` as one.
fn paths(code: &str) -> Vec<Module> {
    // A macro's `$crate` is a path of the crate that calls it.
    let code =
        code.replace("$crate", "").replace("::{", "::{ ").replace(',', " , ").replace('}', " } ");
    let (mut found, mut prefixes) = (Vec::new(), Vec::<Module>::new());
    for word in code.split(|letter: char| !letter.is_alphanumeric() && !"_:{}".contains(letter)) {
        let mut path = prefixes.last().cloned().unwrap_or_default();
        path.extend(word.trim_end_matches("::{").split("::").map(str::to_owned));
        match word {
            "}" => drop(prefixes.pop()),
            _ if word.ends_with("::{") => prefixes.push(path),
            _ => found.extend((path.len() > 1).then_some(path)),
        }
    }
    found
}

/// The circles among the modules and folders that stand side by side, and their parent.
fn circles(modules: &BTreeMap<Module, String>) -> Vec<Vec<String>> {
    let (mut graph, mut nodes) = (DiGraph::<String, ()>::new(), BTreeMap::new());
    for (user, code) in modules {
        for path in paths(code) {
            let ups = path.iter().take_while(|part| *part == "super").count();
            let mut used = match path[0].as_str() {
                "crate" => path[1..].to_vec(),
                _ => [&user[..user.len() - ups], &path[ups..]].concat(),
            };
            while !modules.contains_key(&used) {
                used.pop();
            }
            let shared = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
            let [from, to] = [user, &used].map(|module| {
                let name = format!(
                    "{}/{}",
                    module[..shared].join("/"),
                    module.get(shared).map_or("mod", |name| name)
                );
                *nodes.entry(name.clone()).or_insert_with(|| graph.add_node(name))
            });
            graph.update_edge(from, to, ());
        }
    }
    let circles = tarjan_scc(&graph).into_iter().filter(|members| members.len() > 1);
    circles.map(|members| members.iter().map(|&member| graph[member].clone()).collect()).collect()
}

#[test]
fn no_imports_form_a_circle() {
    let crates =
        std::fs::read_dir(format!("{ROOT}/crates")).unwrap().map(|item| item.unwrap().path());
    let found: Vec<_> =
        crates.chain([ROOT.into()]).flat_map(|root| circles(&modules(&root.join("src")))).collect();
    assert!(found.is_empty(), "{found:?}");

    let module = |path: &str, code: &str| {
        (path.split_terminator('/').map(str::to_owned).collect(), code.to_owned())
    };
    let hidden = [
        module("", ""),
        module("a", ""),
        module("a/x", "use crate::{b::B};"),
        module("a/y", ""),
        module("b", "super::a::y::f()"),
    ];
    assert_eq!(circles(&hidden.into()).concat().len(), 2);
}

/// The page names a file before each piece of code, and leaves out only its imports.
#[test]
fn the_architecture_page_shows_the_code_as_it_is() {
    let page = include_str!("../../docs/architecture.md");
    let pieces = Vec::from_iter(page.split("`\n\n```rust\n"));
    assert_eq!(pieces.len(), 5);
    for pair in pieces.windows(2) {
        let (path, shown) =
            (pair[0].rsplit('`').next().unwrap(), pair[1].split("```").next().unwrap());
        let file = std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap();
        let paragraphs =
            Vec::from_iter(file.split("\n\n").filter(|part| !part.starts_with("use ")));
        let code = paragraphs.join("\n\n");
        assert!(
            if path.ends_with("mod.rs") { code.contains(shown) } else { code == shown },
            "{path}"
        );
    }
}
