//! Tables that are written as nested lists, as Mathematica, Python and JSON have them.

use std::sync::Arc;

use crate::pipeline::diagnostic::{Diagnostic, shortened};
use crate::pipeline::source::Source;

/// The text's lines with their numbers. Of a nested list, each innermost list is a line instead,
/// and two blank lines end a list of those, as they end a block for gnuplot.
pub fn lines(source: &Arc<Source>) -> Result<Vec<(usize, String)>, Diagnostic> {
    let text = without_comments(&source.text);
    let Some((start, [open, close])) = opening(&text) else {
        return Ok((1..).zip(text.lines().map(str::to_owned)).collect());
    };
    let fail = |line: usize, cause: &str| Err(Diagnostic::at(source, Some((line, 1)), cause));
    let mut lines: Vec<(usize, String)> =
        (1..).zip(text[..start].lines().map(str::to_owned)).collect();
    lines.retain(|(_, line)| !line.contains('='));
    let (mut line, mut depth) = (1 + text[..start].matches('\n').count(), 0_usize);
    let mut row: Option<(usize, String)> = None;
    for (at, character) in text[start..].char_indices() {
        match (character, &mut row) {
            // Mathematica breaks a long number with a backslash.
            ('\\', _) => {}
            ('\n', _) => line += 1,
            (_, Some((_, fields))) if character == open && !fields.trim().is_empty() => {
                return fail(line, "a row of the list holds another list");
            }
            _ if character == open => (depth, row) = (depth + 1, Some((line, String::new()))),
            _ if character == close && depth > 0 => {
                depth -= 1;
                lines.extend(row.take().map_or(vec![(line, String::new()); 2], |row| vec![row]));
            }
            (_, Some((_, fields))) => fields.push(character),
            _ if character.is_whitespace() || ",;".contains(character) => {}
            _ => {
                let rest = text[start + at..].lines().next().unwrap_or_default();
                return fail(line, &format!("`{}` is in no row of the list", shortened(rest, 40)));
            }
        }
    }
    if depth > 0 {
        fail(line, "the list is not closed, so the file may be cut short")
    } else {
        Ok(lines)
    }
}

/// Where a list starts, if the text is one, and its two brackets. It may be assigned to a name.
fn opening(text: &str) -> Option<(usize, [char; 2])> {
    let first =
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'))?;
    let from = text.find(first)?;
    let rest = text[from + first.find('=').map_or(0, |at| at + 1)..].trim_start();
    let brackets =
        [['{', '}'], ['[', ']']].into_iter().find(|[open, _]| rest.starts_with(*open))?;
    let is_list = rest[1..].trim_start().starts_with(|next: char| {
        next == brackets[0] || next.is_ascii_digit() || "-.".contains(next)
    });
    // `[1] [GeV]` is a header.
    let (row, _) = rest.split_once(brackets[1]).unwrap_or((rest, ""));
    (is_list && row.trim().contains([',', ' '])).then_some((text.len() - rest.len(), brackets))
}

/// Without Mathematica's `(* comments *)`, but with all its line breaks.
fn without_comments(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("(*") {
        kept += before;
        let is_quoted = kept.rsplit('\n').next().is_some_and(|line| line.contains(['#', '%', '!']));
        match after.split_once("*)").filter(|_| !is_quoted && !after.starts_with(')')) {
            Some((comment, after)) => {
                kept.extend(comment.matches('\n'));
                rest = after;
            }
            None => (kept, rest) = (kept + "(*", after),
        }
    }
    kept + rest
}
