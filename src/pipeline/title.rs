//! A figure's title, in which `{T_GeV}` stands for that parameter with its value.

/// Splits `title` into its text and the names that are in braces, in turn. Braces within `$…$` are TeX's.
pub fn pieces(title: &str) -> Vec<(&str, Option<&str>)> {
    let (mut pieces, mut start, mut is_math, mut is_escaped) = (Vec::new(), 0, false, false);
    for (at, character) in title.char_indices() {
        is_math ^= character == '$' && !is_escaped;
        if character == '{'
            && !is_math
            && !is_escaped
            && let Some((name, _)) = title[at + 1..].split_once('}')
            && !name.is_empty()
            && name.chars().all(|own| own.is_ascii_alphanumeric() || own == '_')
        {
            pieces.push((&title[start..at], Some(name)));
            start = at + name.len() + 2;
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    pieces.push((&title[start..], None));
    pieces
}
