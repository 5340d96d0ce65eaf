//! Labels: plain text, with a small part of TeX's mathematics between dollar signs.

use std::iter::Peekable;
use std::str::Chars;

use crate::fonts::{Glyph, glyph};

const MAX_LENGTH: usize = 300;
const SCRIPT_SIZE: f64 = 0.72;
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
    omicron pi rho varsigma sigma tau upsilon phi chi psi omega";
const SIGNS: [(&str, char); 19] = [
    ("times", '×'),
    ("cdot", '⋅'),
    ("pm", '±'),
    ("to", '→'),
    ("infty", '∞'),
    ("approx", '≈'),
    ("sim", '∼'),
    ("propto", '∝'),
    ("le", '≤'),
    ("ge", '≥'),
    ("ne", '≠'),
    ("ll", '≪'),
    ("gg", '≫'),
    ("perp", '⊥'),
    ("partial", '∂'),
    ("langle", '⟨'),
    ("rangle", '⟩'),
    ("ell", 'ℓ'),
    ("varphi", 'φ'),
];
const RELATIONS: &str = "=<>≈∼∝≤≥≠≪≫→";

/// Characters of one face and size. Lengths are in em of the label, with y upward.
#[derive(Debug, Clone, PartialEq)]
pub struct TextRun {
    pub text: String,
    pub italic: bool,
    pub size: f64,
    pub x: f64,
    pub y: f64,
    end: f64,
}

/// A label, set from left to right.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Label {
    pub runs: Vec<TextRun>,
    /// The lines of bars and hats.
    pub accents: Vec<Vec<(f64, f64)>>,
    pub width: f64,
    /// This and `overhang` are of the last character.
    height: f64,
    overhang: f64,
}

#[derive(Clone, Copy)]
struct Style {
    size: f64,
    y: f64,
    upright: bool,
}

const TEXT: Style = Style { size: 1.0, y: 0.0, upright: true };

impl Label {
    /// Sets `source`, as plain text if it is not valid markup.
    pub fn new(source: &str) -> Self {
        Self::parse(source).unwrap_or_else(|_| {
            let mut label = Self::default();
            source.chars().take(MAX_LENGTH).for_each(|character| label.push(character, TEXT));
            label
        })
    }

    pub fn parse(source: &str) -> Result<Self, String> {
        if source.chars().count() > MAX_LENGTH {
            return Err(format!("a label may have at most {MAX_LENGTH} characters"));
        }
        let (mut label, mut rest) = (Self::default(), source.chars().peekable());
        while let Some(character) = rest.next() {
            match character {
                '\\' if rest.next_if_eq(&'$').is_some() => label.push('$', TEXT),
                '$' => label.group(&mut rest, Style { upright: false, ..TEXT }, '$')?,
                _ => label.push(character, TEXT),
            }
        }
        Ok(label)
    }

    fn push(&mut self, character: char, style: Style) {
        // XML cannot hold control characters or the two non-characters.
        let character = if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            ' '
        } else {
            character
        };
        let slants = character.is_ascii_alphabetic() || ('α'..='ω').contains(&character);
        let italic = (slants && !style.upright)
            || (glyph(character, false).is_none() && glyph(character, true).is_some());
        let measures =
            glyph(character, italic).unwrap_or(Glyph { advance: 1.0, height: 0.7, overhang: 0.0 });
        if !italic {
            self.width += self.overhang;
        }
        let (x, end) = (self.width, self.width + measures.advance * style.size);
        match self.runs.last_mut() {
            Some(run)
                if (run.italic, run.size, run.y, run.end) == (italic, style.size, style.y, x) =>
            {
                run.text.push(character);
                run.end = end;
            }
            _ => self.runs.push(TextRun {
                text: character.into(),
                italic,
                size: style.size,
                x,
                y: style.y,
                end,
            }),
        }
        self.width = end;
        self.height = style.y + measures.height * style.size;
        self.overhang = if italic { measures.overhang * style.size } else { 0.0 };
    }

    fn group(
        &mut self,
        rest: &mut Peekable<Chars<'_>>,
        style: Style,
        closer: char,
    ) -> Result<(), String> {
        while rest.next_if_eq(&closer).is_none() {
            match rest.peek() {
                None => return Err(format!("a closing `{closer}` is missing")),
                Some('_' | '^') => self.scripts(rest, style)?,
                Some(' ') if !style.upright => drop(rest.next()),
                _ => self.atom(rest, style)?,
            }
        }
        Ok(())
    }

    /// A subscript and a superscript start at the same place.
    fn scripts(&mut self, rest: &mut Peekable<Chars<'_>>, style: Style) -> Result<(), String> {
        let (start, lean, mut end) = (self.width, self.overhang, self.width);
        while let Some(mark) = rest.next_if(|mark| matches!(mark, '_' | '^')) {
            let (shift, rise) = if mark == '^' { (lean + 0.02, 0.38) } else { (0.0, -0.2) };
            (self.width, self.overhang) = (start + shift, 0.0);
            self.atom(
                rest,
                Style {
                    size: (SCRIPT_SIZE * style.size).max(0.5),
                    y: style.y + rise * style.size,
                    ..style
                },
            )?;
            end = end.max(self.width + self.overhang);
        }
        (self.width, self.overhang) = (end + 0.04 * style.size, 0.0);
        Ok(())
    }

    fn atom(&mut self, rest: &mut Peekable<Chars<'_>>, style: Style) -> Result<(), String> {
        while !style.upright && rest.next_if_eq(&' ').is_some() {}
        match rest.next() {
            None | Some('$' | '}' | '_' | '^') => {
                Err("a symbol is missing, or a brace has no partner".into())
            }
            Some('{') => self.group(rest, style, '}'),
            Some('\\') => self.command(rest, style),
            Some(character) => {
                self.symbol(
                    if character == '-' && !style.upright { '−' } else { character },
                    style,
                );
                Ok(())
            }
        }
    }

    fn symbol(&mut self, character: char, style: Style) {
        let space = if RELATIONS.contains(character) && style.size == 1.0 { 0.22 } else { 0.0 };
        self.width += space;
        self.push(character, style);
        self.width += space;
    }

    fn command(&mut self, rest: &mut Peekable<Chars<'_>>, style: Style) -> Result<(), String> {
        let name: String = std::iter::from_fn(|| rest.next_if(char::is_ascii_alphabetic)).collect();
        while !name.is_empty() && rest.next_if_eq(&' ').is_some() {}
        match name.as_str() {
            "" => match rest.next() {
                Some(',') => self.width += 0.17 * style.size,
                Some(';' | ' ') => self.width += 0.28 * style.size,
                Some(character) => self.push(character, style),
                None => return Err("a backslash has no command".into()),
            },
            "mathrm" | "text" => self.atom(rest, Style { upright: true, ..style })?,
            "mathcal" if rest.by_ref().take(3).eq("{S}".chars()) => self.push('𝒮', style),
            "bar" | "hat" => self.accent(rest, style, name == "hat")?,
            _ => self.symbol(
                named_symbol(&name)
                    .ok_or_else(|| format!("the command `\\{name}` is not known"))?,
                style,
            ),
        }
        Ok(())
    }

    fn accent(
        &mut self,
        rest: &mut Peekable<Chars<'_>>,
        style: Style,
        peaked: bool,
    ) -> Result<(), String> {
        let start = self.width;
        self.atom(rest, style)?;
        let y = self.height + 0.11 * style.size;
        let lean = if style.upright { 0.0 } else { 0.22 * (y - style.y - 0.3 * style.size) };
        let (middle, half) = (0.5 * (start + self.width) + lean, 0.36 * (self.width - start));
        let peak = if peaked { 0.13 * style.size } else { 0.0 };
        self.accents.push(vec![(middle - half, y), (middle, y + peak), (middle + half, y)]);
        Ok(())
    }
}

fn named_symbol(name: &str) -> Option<char> {
    let capital = name.starts_with(char::is_uppercase);
    let greek = GREEK.split_whitespace().zip(if capital { 'Α'..='Ω' } else { 'α'..='ω' });
    let mut symbols = greek.chain(SIGNS).filter(|(known, _)| known.eq_ignore_ascii_case(name));
    symbols.next().map(|(_, symbol)| if symbol == 'φ' && name == "phi" { 'ϕ' } else { symbol })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mathematics_has_greek_scripts_and_bars() {
        let label = Label::parse(r"at $\bar\omega_c^2 \Delta_\mathrm{med}$").unwrap();
        let runs: Vec<_> = label
            .runs
            .iter()
            .map(|run| (run.text.as_str(), run.italic, run.y.total_cmp(&0.0) as i8))
            .collect();
        assert_eq!(
            runs,
            [
                ("at ", false, 0),
                ("ω", true, 0),
                ("c", true, -1),
                ("2", false, 1),
                ("Δ", false, 0),
                ("med", false, -1)
            ]
        );
        assert!(label.accents[0][0].0 > label.runs[1].x && label.accents[0][0].1 > 0.5);
    }

    #[test]
    fn broken_markup_is_an_error_and_is_shown_as_it_stands() {
        for source in ["$x", "$x_$", r"$\nosuch$", "${x$", "$x}$", r"$\"] {
            assert!(Label::parse(source).is_err(), "{source}");
            assert_eq!(Label::new(source).runs[0].text, source);
        }
    }
}
