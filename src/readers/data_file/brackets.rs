//! Reads tables that are written as nested lists, as in Mathematica, Python and JSON.

use std::sync::Arc;

use super::line::number;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::source::Source;

const OPENING: [char; 3] = ['{', '[', '('];
const CLOSING: [char; 3] = ['}', ']', ')'];

/// Returns the lines of the text with their line numbers. In nested lists, each innermost list becomes a
/// line, and each enclosing list ends with two blank lines, like a gnuplot block.
pub fn lines(source: &Arc<Source>) -> Result<Vec<(usize, String)>, Diagnostic> {
    let text = without_comments(&source.text);
    let plain = (1..).zip(text.lines().map(str::to_owned));
    let code = code(&text);
    if !is_bracketed(&code) {
        return Ok(plain.collect());
    }
    if code.contains("dependent_variables") {
        let cause = "this is a HEPData table, which only an overlay reads";
        return Err(Diagnostic::about(&source.name, cause));
    }
    let lists =
        lists(&code).map_err(|(line, cause)| Diagnostic::at(source, Some((line, 1)), cause))?;
    let first = lists.first().map_or(0, |(line, _)| *line);
    // Comments above the lists may be their header.
    Ok(plain.filter(|(line, text)| *line < first && text.starts_with('#')).chain(lists).collect())
}

pub fn are_used(text: &str) -> bool {
    is_bracketed(&code(&without_comments(text)))
}

/// Strips end-of-line comments. A backslash at the end of a line, with which Mathematica breaks a long
/// number, becomes `\r` together with the line break.
fn code(text: &str) -> String {
    let uncommented =
        text.lines().map(|line| line.split(['#', '%', '!']).next().unwrap_or_default());
    uncommented
        .map(|line| line.strip_suffix('\\').map_or(format!("{line}\n"), |cut| format!("{cut}\r")))
        .collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |character: char| character.is_whitespace() || ",;:=\"'".contains(character);
    text.split(is_gap).filter(|word| !word.is_empty())
}

/// Returns whether some line outside all brackets has only numbers, like a row of a plain table.
fn has_plain_row(code: &str) -> bool {
    let mut depth = 0_usize;
    code.lines().any(|line| {
        let is_row = depth == 0
            && words(line).count() > 1
            && !line.contains([':', '='])
            && words(line).all(|word| number(word).is_some());
        depth =
            (depth + line.matches(OPENING).count()).saturating_sub(line.matches(CLOSING).count());
        is_row
    })
}

/// Returns whether most numbers are in bracketed lists of two or more. If the text also has plain rows, such
/// lists are only metadata, and the answer is no.
fn is_bracketed(code: &str) -> bool {
    let numbers = |text: &str| words(text).filter_map(number).count();
    let mut parts = code.split(OPENING);
    let (mut inside, mut outside) = (0, parts.next().map_or(0, numbers));
    for part in parts {
        let (list, rest) = part.split_once(CLOSING).unwrap_or((part, ""));
        inside += Some(numbers(list)).filter(|&count| count > 1).unwrap_or(0);
        outside += numbers(rest);
    }
    inside > outside && !has_plain_row(code)
}

/// Converts each innermost list to a line, which begins with the list's name if it has one. The keys of a
/// record become a header. An error carries its line number.
fn lists(code: &str) -> Result<Vec<(usize, String)>, (usize, String)> {
    let (mut lines, mut line, mut depth) = (Vec::new(), 1, 0_usize);
    let (mut name, mut keys, mut is_innermost, mut was_call) = (None, None, false, false);
    for part in code
        .split_inclusive(|character| OPENING.contains(&character) || CLOSING.contains(&character))
    {
        let text = part.trim_end_matches(OPENING).trim_end_matches(CLOSING).replace('\r', "");
        if is_innermost && part.ends_with(CLOSING) {
            let (own_keys, values) = record(&text);
            if !own_keys.is_empty() && keys.is_none() {
                lines.push((line, own_keys.clone()));
            }
            if *keys.get_or_insert(own_keys.clone()) != own_keys {
                return Err((line, "this record has other keys than the first".to_owned()));
            }
            let separator = if values.contains(',') { ", " } else { " " };
            lines.push((
                line,
                name.take().map_or(values.clone(), |name| format!("{name}{separator}{values}")),
            ));
        } else {
            // A number may stand between the lists only as the value of a key.
            if let Some(stray) =
                text.split(',').find(|item| depth > 0 && number(item.trim()).is_some())
            {
                return Err((line, format!("`{}` is in no row of the list", stray.trim())));
            }
            let named = text.rsplit_once([':', '=']).and_then(|(before, _)| words(before).last());
            // `np.array(` may stand between a name and its list.
            let is_call = was_call && part == "[";
            was_call = part.ends_with('(');
            name = named.map(str::to_owned).or(name.filter(|_| is_call));
            lines.extend(vec![
                (line, String::new());
                if part.ends_with(['}', ']']) { 2 } else { 0 }
            ]);
        }
        is_innermost = part.ends_with(OPENING);
        depth = if is_innermost {
            depth + 1
        } else {
            depth.saturating_sub(usize::from(part.ends_with(CLOSING)))
        };
        line += part.matches(['\n', '\r']).count();
    }
    let last = code.lines().count();
    if depth > 0 {
        Err((last, "the list is not closed, so the file may be cut short".to_owned()))
    } else {
        Ok(lines)
    }
}

/// Returns the keys of a list, if it has any, and its values, each joined by commas.
fn record(list: &str) -> (String, String) {
    let items = list.split(',').map(|item| item.split_once(':').unwrap_or(("", item)));
    let (keys, values): (Vec<&str>, Vec<&str>) =
        items.map(|(key, value)| (key.trim(), value)).unzip();
    (
        if list.contains(':') { keys.join(",") } else { String::new() },
        values.join(",").replace('\n', " "),
    )
}

/// Strips Mathematica's `(* comments *)`, but keeps their line breaks so that line numbers stay correct.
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
