//! Stages that run only if the user has a file.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::input_files;
use crate::yaml::node::Node;

type NamedStage = (Node, Node);
/// The stages that were left out, each with the file that it lacks.
pub type LeftOut = HashMap<String, PathBuf>;

/// Returns the `declared` stages and their names, and apart those that lack their `if_file` and all they feed.
pub fn present(declared: &Node) -> Result<(Vec<&NamedStage>, LeftOut), Diagnostic> {
    let (mut users, mut lacking) = (HashMap::<String, Vec<String>>::new(), Vec::new());
    for (name, stage) in declared.entries()? {
        for input in stage.get("inputs").map_or(&[][..], Node::items).iter().flat_map(Node::text) {
            users.entry(input).or_default().push(name.text()?);
        }
        if let Some(node) = stage.get("if_file")
            && let Err(path) = input_files::find(&node.place, &node.text()?)
        {
            node.place.note(format!(
                "stage `{}` and what it feeds are left out, as there is no file `{}`",
                name.text()?,
                path.display()
            ));
            lacking.push((name.text()?, path));
        }
    }
    let mut left_out = LeftOut::new();
    while let Some((name, file)) = lacking.pop() {
        lacking.extend(users.remove(&name).into_iter().flatten().map(|user| (user, file.clone())));
        left_out.insert(name, file);
    }
    let is_kept =
        |(name, _): &&(Node, Node)| !name.text().is_ok_and(|name| left_out.contains_key(&name));
    let kept = Vec::from_iter(declared.entries()?.iter().filter(is_kept));
    if kept.is_empty() {
        return Err(
            declared.error("no stage is left, as the files that `if_file` names are missing")
        );
    }
    Ok((kept, left_out))
}
