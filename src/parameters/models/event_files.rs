//! Finds the files of the profile `events`, and pairs each grid with its starts.

use std::path::Path;

use super::starts::STARTS_KEYS;
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::input_files;
use crate::yaml::node::{Fields, Node, Yaml};

/// The value of the key `event` by which each grid takes the starts of its own number from one file.
const SAME: &str = "same";
const WILDCARDS: [char; 4] = ['*', '?', '[', ']'];

#[derive(Clone)]
pub struct File {
    pub name: String,
    /// Where the pipeline names it.
    pub place: Place,
    /// The last number in the part of its name that a pattern has matched.
    number: Option<u64>,
}

pub struct EventFiles {
    pub grid: File,
    /// The file of its starts, and the keys for reading that.
    pub starts: Option<(File, Option<Node>)>,
}

impl EventFiles {
    pub fn names(&self) -> Vec<String> {
        let starts = self.starts.iter().map(|(file, _)| file);
        [&self.grid].into_iter().chain(starts).map(|file| file.name.clone()).collect()
    }
}

fn numbers(text: &str) -> Vec<u64> {
    text.split(|letter: char| !letter.is_ascii_digit()).flat_map(str::parse).collect()
}

/// Returns the part of `name` that the wildcards of `pattern` stand for, with the digits on either side.
fn matched<'n>(name: &'n str, pattern: &str) -> &'n str {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let start = pattern.split(WILDCARDS).next().unwrap_or_default().trim_end_matches(is_digit);
    let end = pattern.rsplit(WILDCARDS).next().unwrap_or_default().trim_start_matches(is_digit);
    let rest = name.strip_prefix(start).unwrap_or(name);
    rest.strip_suffix(end).unwrap_or(rest)
}

/// Returns the files that `node` lists. The matches of a pattern are sorted by their numbers, so 9 precedes 10.
fn listed(node: &Node, wanted: fn(&Path) -> bool) -> Result<Vec<File>, Diagnostic> {
    let of_item = |item: &Node| {
        let (text, place) = (item.text()?, item.place.clone());
        let Some(mut names) = input_files::matches(&place, &text, wanted)? else {
            return Ok(vec![File { name: text, place, number: None }]);
        };
        names.sort_by_cached_key(|name| numbers(matched(name, &text)));
        let file = |name: String| File {
            number: numbers(matched(&name, &text)).pop(),
            name,
            place: place.clone(),
        };
        Ok(names.into_iter().map(file).collect())
    };
    Ok(node.each(of_item)?.concat())
}

/// Returns the keys of the starts of `grid`, whose `event` is the number in the grid's name.
fn of_same_number(keys: &Node, same: &Node, grid: &File) -> Result<Node, Diagnostic> {
    let number = grid.number.ok_or_else(|| {
        same.error(format!(
            "this needs a pattern for `events` that matches each event's number, and `{}` has none",
            grid.name
        ))
    })?;
    let mut keys = keys.clone();
    keys.entry("event", &same.place).value = Yaml::Number(number as f64);
    Ok(keys)
}

/// Returns the starts of each of `grids`.
fn paired(node: &Node, grids: &[File]) -> Result<Vec<(File, Option<Node>)>, Diagnostic> {
    let keys = node.is_map().then(|| node.fields(&STARTS_KEYS)).transpose()?;
    let files = keys.map_or(Ok(node), |keys| keys.required("table"))?;
    let (starts, keys) = (listed(files, |path| !path.is_dir())?, keys.map(|keys| keys.0));
    let same = node.get("event").filter(|event| event.text().is_ok_and(|text| text == SAME));
    match (&starts[..], same) {
        ([only], Some(same)) => {
            let own = |grid| Ok((only.clone(), Some(of_same_number(node, same, grid)?)));
            return grids.iter().map(own).collect();
        }
        (_, Some(same)) => return Err(same.error("this needs one file, which has all events")),
        ([only], None) if only.number.is_none() => {
            if grids.len() > 1 {
                files.place.note("all events share these starts");
            }
            return Ok(vec![(only.clone(), keys.cloned()); grids.len()]);
        }
        _ => {}
    }
    let differ =
        |(grid, own): &(&File, &File)| grid.number.zip(own.number).is_some_and(|(a, b)| a != b);
    if let Some((grid, own)) = grids.iter().zip(&starts).find(differ) {
        return Err(files.error(format!(
            "the event `{}` would get the starts `{}`, which have another number; add the missing file, or give both as lists",
            grid.name, own.name
        )));
    }
    if starts.len() != grids.len() {
        let counts = format!("there are {} events, and starts for {}", grids.len(), starts.len());
        return Err(files.error(counts));
    }
    let [grid, own] = [grids, &starts].map(|files| &files[files.len() - 1].name);
    files.place.note(format!("the events get their starts in order, as `{grid}` gets `{own}`"));
    Ok(starts.into_iter().map(|file| (file, keys.cloned())).collect())
}

/// Returns the files of every event, of which there is at least one.
pub fn event_files(fields: Fields<'_>) -> Result<Vec<EventFiles>, Diagnostic> {
    let mut grids = listed(fields.required("events")?, |_| true)?;
    for (index, grid) in grids.iter_mut().enumerate() {
        // Arrays have no name of their own.
        grid.name.extend(grid.place.source.arrays.as_ref().map(|_| format!(" {index}")));
    }
    let starts = fields.optional("starts", |node| paired(node, &grids))?;
    let mut starts = starts.into_iter().flatten();
    Ok(grids.into_iter().map(|grid| EventFiles { grid, starts: starts.next() }).collect())
}
