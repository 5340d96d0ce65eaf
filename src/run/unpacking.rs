//! Turns a bundle's pipeline and input files into those of a project.

use std::collections::BTreeMap;
use std::io;

use flow::store::remote::bundle::{Bundle, Files};
use serde_yaml::{Mapping, Value};

use crate::readers::{stored, unpacked};
use crate::yaml::input_files::Record;
use crate::yaml::numbers::Numbers;

pub const PIPELINE: &str = "pipeline.yaml";
/// The folder for files that lay outside the original project.
const OUTSIDE: &str = "outside";
const SET_COMMENT: &str =
    "# The bundle was made with these --set. They override what stands above.";

/// The content of each file of a project, by its relative path.
pub type Project = BTreeMap<String, Vec<u8>>;

/// Returns a path within the project for the file that a bundle calls `name`.
fn within_project(name: &str) -> String {
    let parts = name.split(['/', '\\']).filter(|part| !["", "."].contains(part));
    let is_outside = name.starts_with(['/', '\\', '~']) || parts.clone().any(|part| part == "..");
    if !is_outside && !name.contains(':') && name.trim_start_matches("./") != PIPELINE {
        return name.to_owned();
    }
    let plain = |part: &str| if part == ".." { "up".to_owned() } else { part.replace(':', "_") };
    Vec::from_iter([OUTSIDE.to_owned()].into_iter().chain(parts.map(plain))).join("/")
}

/// Replaces `old` in the YAML `text` wherever it is a whole value.
fn replaced(text: &str, old: &str, new: &str) -> String {
    let is_border = |letter: Option<char>| {
        letter.is_none_or(|letter| letter.is_whitespace() || "'\",[]{}".contains(letter))
    };
    let (mut changed, mut done) = (String::new(), 0);
    for (at, _) in text.match_indices(old) {
        let end = at + old.len();
        if is_border(text[..at].chars().last()) && is_border(text[end..].chars().next()) {
            changed.extend([&text[done..at], new]);
            done = end;
        }
    }
    changed + &text[done..]
}

/// Returns the files of one pipeline or `--set` at the paths that `path_of` gives, and its `text` with those paths.
fn relocated(
    text: &str,
    files: &Files,
    path_of: impl Fn(&str) -> String,
) -> io::Result<(String, Project)> {
    let (mut names, mut project) = (Vec::new(), Project::new());
    let (mut tables, mut markers) = (Project::new(), Vec::new());
    for (record, content) in files {
        match (stored::parts(record), Record::of(record)) {
            (Some((name, how)), _) => {
                let numbers = Numbers::unpacked(content).unwrap_or(Numbers(Vec::new()));
                unpacked::write(tables.entry(path_of(name)).or_default(), how, &numbers)?;
                names.push(name);
            }
            (_, Record::Text(name)) => {
                project.insert(path_of(name), content.clone().into_bytes());
                names.push(name);
            }
            (_, Record::Existence(name)) => {
                markers.push(path_of(name));
                names.push(name);
            }
            (_, Record::Matches(pattern)) => names.push(pattern),
            (_, Record::Folder) => {}
        }
    }
    let has_inside = |project: &Project, path: &str| {
        let folder = format!("{}/", path.trim_end_matches('/'));
        path == folder || project.keys().any(|other| other.starts_with(&folder))
    };
    for (path, table) in &tables {
        let is_folder = has_inside(&project, path) || has_inside(&tables, path);
        let inner = format!("{}/{}", path.trim_end_matches('/'), unpacked::IN_FOLDER);
        project.entry(if is_folder { inner } else { path.clone() }).or_insert(table.clone());
    }
    for path in markers {
        if !has_inside(&project, &path) {
            project.entry(path).or_default();
        }
    }
    names.sort_unstable();
    names.dedup();
    let renamed = |text: String, name: &str| replaced(&text, name, &path_of(name));
    Ok((names.into_iter().fold(text.to_owned(), renamed), project))
}

/// Returns the text of `pipeline` with the overrides in `set` added to its key `set`. Its comments are kept
/// where the new lines can simply follow it.
fn with_overrides(pipeline: &str, set: &[(String, String)]) -> Result<String, serde_yaml::Error> {
    if set.is_empty() {
        return Ok(pipeline.to_owned());
    }
    let mut whole: Mapping = serde_yaml::from_str(pipeline)?;
    let (mut list, heading) = match whole.get("set").cloned() {
        None => (Vec::new(), format!("\n{SET_COMMENT}\nset:\n")),
        Some(Value::Sequence(list)) => (list, String::new()),
        Some(only) => (vec![only], String::new()),
    };
    let mut text = format!("{}\n{heading}", pipeline.trim_end());
    for (target, value) in set {
        list.push(
            Mapping::from_iter([(target.trim().into(), serde_yaml::from_str(value)?)]).into(),
        );
        text += &format!("  - {}: {value}\n", target.trim());
    }
    whole.insert("set".into(), list.into());
    match serde_yaml::from_str::<Mapping>(&text) {
        Ok(read) if read == whole => Ok(text),
        _ => serde_yaml::to_string(&whole),
    }
}

/// Returns the project that `bundle` was made from.
pub fn project(bundle: &Bundle) -> io::Result<Project> {
    let (pipeline, mut project) = relocated(&bundle.pipeline, &bundle.inputs[0], within_project)?;
    let mut set = Vec::new();
    for (number, (argument, files)) in (1..).zip(bundle.set.iter().zip(&bundle.inputs[1..])) {
        let (target, value) = argument.split_once('=').unwrap_or((argument, ""));
        let (mut value_here, mut own) = relocated(value, files, within_project)?;
        // The files of a --set lay in the working directory, so they may share a name with the pipeline's.
        if own.iter().any(|(path, content)| project.get(path).is_some_and(|old| old != content)) {
            let apart = |name: &str| format!("set-{number}/{}", within_project(name));
            (value_here, own) = relocated(value, files, apart)?;
        }
        project.extend(own);
        set.push((target.to_owned(), value_here));
    }
    let text = with_overrides(&pipeline, &set).map_err(io::Error::other)?;
    project.insert(PIPELINE.to_owned(), text.into_bytes());
    Ok(project)
}
