//! Reads the values of a plot's keys.

use figure::markup::Label;
use figure::spec::Colour;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::Node;

pub fn label(node: &Node) -> Result<String, Diagnostic> {
    let text = node.text()?;
    Label::parse(&text).map_err(|cause| {
        node.error(format!("in this label, {cause} (write \\$ for a dollar sign)"))
    })?;
    Ok(text)
}

pub fn pair(
    node: &Node,
    what: &str,
    is_valid: impl Fn([f64; 2]) -> bool,
) -> Result<[f64; 2], Diagnostic> {
    node.each(Node::number)?
        .try_into()
        .ok()
        .filter(|&pair| is_valid(pair))
        .ok_or_else(|| node.error(format!("expected {what}")))
}

/// Reads a colour's name, or `#rrggbb`.
pub fn colour(node: &Node) -> Result<Colour, Diagnostic> {
    if node.is_null() {
        return Err(node.error(
            "expected a colour; put \"#rrggbb\" in quotes, or YAML takes it for a comment",
        ));
    }
    let text = node.text()?;
    let digits = text.strip_prefix('#').filter(|digits| {
        digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    });
    match digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(u32::to_be_bytes) {
        Some([_, red, green, blue]) => Ok(Colour([red, green, blue])),
        None => node.choice("colour", &Colour::NAMED),
    }
}
