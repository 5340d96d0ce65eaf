//! Reads YODA, the text in which Rivet keeps measurements and histograms, and which HEPData offers too.
//!
//! A file has objects, each from a line `BEGIN YODA_TYPE PATH` to a line `END`. YODA 1 writes each bin's place in its
//! row. YODA 2 writes the edges once, and a row for each bin with one more at either end for what overflows.

use std::sync::Arc;

use super::variable::{Bin, Variable, value};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::Fields;
use crate::yaml::source::Source;
use crate::yaml::text::shortened;

/// The most objects that a message lists.
const MOST_LISTED: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// x with its errors below and above, and the same for y.
    Scatter,
    /// A value, and the shifts down and up for each of its uncertainties.
    Estimate,
    /// The sums of the weights and of their squares.
    Histogram,
}

struct Object<'a> {
    kind: &'a str,
    path: &'a str,
    /// The number of its first line.
    line: usize,
    /// The lines within it, with their numbers.
    lines: Vec<(usize, &'a str)>,
    has_end: bool,
}

/// Returns what follows `word` and `YODA_`, if `line` begins so. Early releases put a `#` before it.
fn after<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    line.trim_start_matches(['#', ' ', '\t']).strip_prefix(word)?.trim_start().strip_prefix("YODA_")
}

pub fn is_yoda(text: &str) -> bool {
    text.lines().any(|line| after(line, "BEGIN").is_some())
}

fn objects(text: &str) -> Vec<Object<'_>> {
    let mut objects = Vec::<Object<'_>>::new();
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        if let Some(title) = after(text, "BEGIN") {
            let (kind, path) = title.split_once(char::is_whitespace).unwrap_or((title, ""));
            objects.push(Object {
                kind,
                path: path.trim(),
                line,
                lines: Vec::new(),
                has_end: false,
            });
        } else if let Some(open) = objects.last_mut().filter(|last| !last.has_end) {
            open.has_end = after(text, "END").is_some();
            open.lines.extend((!open.has_end).then_some((line, text)));
        }
    }
    objects
}

/// Returns the object whose path is, or ends in, the value of the key `object`.
fn chosen<'a>(mut all: Vec<Object<'a>>, fields: Fields<'_>) -> Result<Object<'a>, Diagnostic> {
    let listing = |all: &[Object<'_>]| {
        let paths = all.iter().take(MOST_LISTED).map(|object| shortened(object.path, 100));
        Vec::from_iter(paths.chain((all.len() > MOST_LISTED).then(|| "…".to_owned()))).join(", ")
    };
    let (node, whole) = (fields.get("object"), listing(&all));
    if let Some(node) = node {
        let (given, count) = (node.text()?, all.len());
        let is_whole = all.iter().any(|object| object.path == given);
        let end = format!("/{}", given.trim_start_matches('/'));
        all.retain(
            |object| if is_whole { object.path == given } else { object.path.ends_with(&end) },
        );
        if all.is_empty() {
            return Err(
                node.expected(&format!("the path of one of the file's {count} objects, {whole}"))
            );
        }
    }
    match all.len() {
        1 => Ok(all.remove(0)),
        count => Err(node.unwrap_or(fields.0).error(format!(
            "{count} objects of this YODA file may be meant; choose one by its path with `object`: {}",
            listing(&all)
        ))),
    }
}

impl Object<'_> {
    fn layout(&self) -> Option<Layout> {
        match self.kind.split('_').next()? {
            "SCATTER2D" => Some(Layout::Scatter),
            "ESTIMATE1D" | "BINNEDESTIMATE<D>" | "BINNEDESTIMATE<I>" => Some(Layout::Estimate),
            "HISTO1D" => Some(Layout::Histogram),
            _ => None,
        }
    }

    /// Returns the list on the line that begins with `key`, or that line's number if it is no such list.
    fn list<T: serde::de::DeserializeOwned>(&self, key: &str) -> Result<Option<Vec<T>>, usize> {
        let found =
            self.lines.iter().find_map(|(line, text)| Some((*line, text.strip_prefix(key)?)));
        found.map(|(line, text)| serde_yaml::from_str(text).map_err(|_| line)).transpose()
    }

    /// Returns the lines of numbers. Annotations end at a line `---`, and in early releases each has a `=`.
    fn rows(&self) -> Vec<(usize, &str)> {
        let start = self.lines.iter().rposition(|(_, text)| *text == "---").unwrap_or(0);
        let is_other = |text: &str| {
            ["", "---"].contains(&text)
                || text.contains([':', '='])
                || ["#", "Total", "Underflow", "Overflow"].iter().any(|own| text.starts_with(own))
        };
        self.lines[start..].iter().copied().filter(|(_, text)| !is_other(text)).collect()
    }

    /// Returns the bin of each row as the edges give it, or `None` for a row that is not drawn.
    fn bins(&self, rows: usize) -> Result<Option<Vec<Option<Bin>>>, (usize, String)> {
        let list = |line| (line, "expected a list of numbers in brackets".to_owned());
        let Some(edges) = self.list::<f64>("Edges(A1):").map_err(list)? else { return Ok(None) };
        let mut bins = vec![None];
        if self.kind.contains("<I>") {
            bins.extend(edges.iter().map(|&own| Some(Bin { value: Some(own), ends: None })));
        } else {
            let bin = |pair: &[f64]| Some(Bin { value: None, ends: Some([pair[0], pair[1]]) });
            bins.extend(edges.windows(2).map(bin).chain([None]));
        }
        if bins.len() != rows {
            return Err((
                self.line,
                format!("its edges need {} rows, and it has {rows}", bins.len()),
            ));
        }
        for masked in self.list::<usize>("MaskedBins:").map_err(list)?.into_iter().flatten() {
            bins.get_mut(masked).map(Option::take);
        }
        Ok(Some(bins))
    }

    fn variable(&self) -> Result<Variable, (usize, String)> {
        let layout = self.layout().ok_or_else(|| {
            let kind = shortened(self.kind, 40);
            (
                self.line,
                format!("this is a {kind}; a Scatter2D, an Estimate1D or a Histo1D can be drawn"),
            )
        })?;
        if !self.has_end {
            return Err((
                self.line,
                "this object has no END, so the file may be cut off".to_owned(),
            ));
        }
        let (rows, labels) = (self.rows(), self.list::<String>("ErrorLabels:"));
        let labels = labels.map_err(|line| (line, "expected a list of labels".to_owned()))?;
        let bins = self.bins(rows.len())?;
        let mut variable = Variable::new(self.path.to_owned(), vec![("x".to_owned(), Vec::new())]);
        for (index, &(line, text)) in rows.iter().enumerate() {
            let own = bins.as_ref().map(|bins| bins[index]);
            if own == Some(None) {
                continue;
            }
            let numbers = text.split_whitespace().map(value).collect::<Result<Vec<_>, _>>();
            let numbers = numbers.map_err(|cause| (line, cause))?;
            let numbers = Vec::from_iter(numbers.iter().map(|own| own.unwrap_or(f64::NAN)));
            let (bin, central, shifts) = row(layout, own.flatten(), &numbers).ok_or_else(|| {
                (line, format!("this is no row of a {}", shortened(self.kind, 40)))
            })?;
            let label = |index: usize| match labels.as_ref().and_then(|labels| labels.get(index)) {
                Some(label) if !label.is_empty() => label.clone(),
                _ => "error".to_owned(),
            };
            let sizes = |pair: [f64; 2]| pair.map(|shift| if shift.is_nan() { 0.0 } else { shift });
            let shifts = (0..).map(label).zip(shifts.into_iter().map(sizes));
            variable.abscissas[0].1.push(bin);
            variable.add(&format!("{central:e}"), |_| Ok(shifts.collect()));
        }
        Ok(variable)
    }
}

/// Returns the place, the value and the shifts in a row. `bin` is its place, if the edges give that.
fn row(layout: Layout, bin: Option<Bin>, numbers: &[f64]) -> Option<(Bin, f64, Vec<[f64; 2]>)> {
    let height = |ends @ [low, high]: [f64; 2], sum: f64, squares: f64| {
        let error = squares.abs().sqrt() / (high - low);
        (Bin { value: None, ends: Some(ends) }, sum / (high - low), vec![[-error, error]])
    };
    match (layout, bin, numbers) {
        (Layout::Scatter, None, &[x, left, right, y, below, above, ref more @ ..])
            if more.len() % 2 == 0 =>
        {
            Some((
                Bin { value: Some(x), ends: Some([x - left, x + right]) },
                y,
                vec![[-below, above]],
            ))
        }
        (Layout::Estimate, Some(bin), [central, shifts @ ..]) if shifts.len() % 2 == 0 => {
            Some((bin, *central, shifts.as_chunks().0.to_vec()))
        }
        (Layout::Histogram, Some(bin), &[sum, squares, _, _, _]) => {
            Some(height(bin.ends?, sum, squares))
        }
        (Layout::Histogram, None, &[low, high, sum, squares, _, _, _]) => {
            Some(height([low, high], sum, squares))
        }
        _ => None,
    }
}

/// Returns the object that `fields` choose. A histogram gives its sum of weights per unit of x.
pub fn variable(source: &Arc<Source>, fields: Fields<'_>) -> Result<Variable, Diagnostic> {
    let object = chosen(objects(&source.text), fields)?;
    object.variable().map_err(|(line, cause)| Diagnostic::at(source, Some((line, 1)), cause))
}
