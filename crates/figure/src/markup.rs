//! Labels: plain text, with a small part of TeX's mathematics between dollar signs.

use std::iter::Peekable;
use std::str::Chars;

use table::digits::round;

use crate::fonts::{Glyph, glyph};

const MAX_LENGTH: usize = 300;
const SCRIPT_SIZE: f64 = 0.72;
/// The size of a numerator, the height of a fraction's bar, and the room on either side of that.
const FRACTION_SIZE: f64 = 0.85;
const BAR_HEIGHT: f64 = 0.26;
const BAR_GAP: f64 = 0.1;
/// Every label has this much room above and below its baseline.
const USUAL_REACH: [f64; 2] = [0.9, 0.4];
const FUNCTIONS: [&str; 9] = ["ln", "log", "exp", "sin", "cos", "tan", "min", "max", "lim"];
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
    omicron pi rho varsigma sigma tau upsilon phi chi psi omega";
const SIGNS: [(&str, char); 28] = [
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
    ("varepsilon", 'ε'),
    ("vartheta", 'ϑ'),
    ("leq", '≤'),
    ("geq", '≥'),
    ("neq", '≠'),
    ("rightarrow", '→'),
    ("int", '∫'),
    ("hbar", 'ℏ'),
    ("dots", '…'),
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
    /// The lines of bars, hats, fractions and roots.
    pub accents: Vec<Vec<(f64, f64)>>,
    pub width: f64,
    /// How far its ink reaches above and below the baseline.
    ink: [f64; 2],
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

/// As mathematics: 2×10⁻⁵, or 10⁻⁵.
pub(crate) fn scientific(value: f64) -> String {
    let text = with_mantissa(value);
    text.strip_prefix("1\\times").unwrap_or(&text).to_owned()
}

pub(crate) fn with_mantissa(value: f64) -> String {
    match format!("{value:e}").split_once('e') {
        Some((mantissa, exponent)) if value != 0.0 => format!("{mantissa}\\times10^{{{exponent}}}"),
        _ => "0".to_owned(),
    }
}

/// A parameter's value as mathematics, to four digits.
pub fn number(value: f64) -> String {
    let value = round(value, 4);
    if (1e-3..1e5).contains(&value.abs()) { value.to_string() } else { scientific(value) }
}

/// Markup that shows `text` as it stands.
pub fn plain(text: &str) -> String {
    text.replace('$', r"\$")
}

/// `text` if it is valid markup, or else [`plain`]. Either can be joined with other markup.
pub fn or_plain(text: &str) -> String {
    if Label::parse(text).is_ok() { text.to_owned() } else { plain(text) }
}

/// By how much any of `labels` needs more room than a usual line of this `size`, above and below it.
pub fn excess<'a>(labels: impl IntoIterator<Item = &'a Label>, size: f64) -> [f64; 2] {
    let widened = |most: [f64; 2], label: &Label| {
        [0, 1].map(|side| most[side].max(size * (label.ink[side] - USUAL_REACH[side])))
    };
    labels.into_iter().fold([0.0; 2], widened)
}

impl Label {
    fn reach(&mut self, top: f64, bottom: f64) {
        self.ink = [self.ink[0].max(top), self.ink[1].max(-bottom)];
    }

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
        let unknown = Glyph { advance: 1.0, height: 0.7, depth: 0.0, overhang: 0.0 };
        let measures = glyph(character, italic).unwrap_or(unknown);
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
        self.reach(self.height, style.y - measures.depth * style.size);
        self.overhang = if italic { measures.overhang * style.size } else { 0.0 };
    }

    fn group(
        &mut self,
        rest: &mut Peekable<Chars<'_>>,
        style: Style,
        closer: char,
    ) -> Result<(), String> {
        while rest.next_if_eq(&closer).is_none() {
            rest.peek().ok_or_else(|| format!("a closing `{closer}` is missing"))?;
            self.item(rest, style)?;
        }
        Ok(())
    }

    fn item(&mut self, rest: &mut Peekable<Chars<'_>>, style: Style) -> Result<(), String> {
        match rest.peek() {
            Some('_' | '^') => self.scripts(rest, style)?,
            Some(' ') if !style.upright => drop(rest.next()),
            _ => self.atom(rest, style)?,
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
                Some('!') => self.width -= 0.17 * style.size,
                Some(character) => self.push(character, style),
                None => return Err("a backslash has no command".into()),
            },
            "mathrm" | "text" => self.atom(rest, Style { upright: true, ..style })?,
            "mathcal" if rest.by_ref().take(3).eq("{S}".chars()) => self.push('𝒮', style),
            "bar" | "overline" | "hat" => self.accent(rest, style, name == "hat")?,
            "frac" | "dfrac" | "tfrac" => self.fraction(rest, style)?,
            "sqrt" => self.root(rest, style)?,
            "quad" => self.width += style.size,
            // Brackets keep their size, and a full stop stands for none.
            "left" | "right" => drop(rest.next_if_eq(&'.')),
            // It holds to the end of its group.
            "rm" => {
                while !matches!(rest.peek(), None | Some('}' | '$')) {
                    self.item(rest, Style { upright: true, ..style })?;
                }
            }
            _ if FUNCTIONS.contains(&name.as_str()) => {
                name.chars().for_each(|letter| self.push(letter, Style { upright: true, ..style }));
                if rest.peek().is_some_and(|&next| next.is_alphanumeric() || next == '\\') {
                    self.width += 0.17 * style.size;
                }
            }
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
        self.reach(y + peak, 0.0);
        Ok(())
    }

    /// The next atom by itself, on a baseline of its own.
    fn argument(rest: &mut Peekable<Chars<'_>>, style: Style) -> Result<Self, String> {
        let mut part = Self::default();
        part.atom(rest, Style { y: 0.0, ..style })?;
        part.width += part.overhang;
        Ok(part)
    }

    fn insert(&mut self, part: Self, x: f64, y: f64) {
        self.reach(y + part.ink[0], y - part.ink[1]);
        let moved = |run: TextRun| TextRun { x: x + run.x, y: y + run.y, end: x + run.end, ..run };
        self.runs.extend(part.runs.into_iter().map(moved));
        for line in part.accents {
            self.accents.push(line.into_iter().map(|(along, up)| (x + along, y + up)).collect());
        }
    }

    fn fraction(&mut self, rest: &mut Peekable<Chars<'_>>, style: Style) -> Result<(), String> {
        let smaller = Style { size: (FRACTION_SIZE * style.size).max(0.5), ..style };
        let (above, below) = (Self::argument(rest, smaller)?, Self::argument(rest, smaller)?);
        let (gap, bar) = (BAR_GAP * style.size, style.y + BAR_HEIGHT * style.size);
        let (left, width) = (self.width + self.overhang + gap, above.width.max(below.width) + gap);
        let baselines = [bar + gap + above.ink[1].max(gap), bar - gap - below.ink[0]];
        for (part, baseline) in [above, below].into_iter().zip(baselines) {
            let start = left + 0.5 * (width - part.width);
            self.insert(part, start, baseline);
        }
        self.accents.push(vec![(left, bar), (left + width, bar)]);
        (self.width, self.height, self.overhang) = (left + width + gap, self.ink[0], 0.0);
        Ok(())
    }

    /// The sign is drawn, so that it is as high as what it covers.
    fn root(&mut self, rest: &mut Peekable<Chars<'_>>, style: Style) -> Result<(), String> {
        if rest.peek() == Some(&'[') {
            return Err("`\\sqrt` takes no index; write a power".into());
        }
        let (part, size) = (Self::argument(rest, style)?, style.size);
        let top = style.y + part.ink[0].max(0.5 * size) + 0.15 * size;
        let (bottom, left) = (style.y - part.ink[1] - 0.08 * size, self.width + self.overhang);
        let (start, hook) = (left + 0.6 * size, bottom + 0.42 * size);
        let end = start + part.width + 0.05 * size;
        let sign = [(0.05, hook - 0.07 * size), (0.16, hook), (0.32, bottom), (0.55, top)];
        let sign = sign.into_iter().map(|(along, y)| (left + along * size, y));
        self.accents.push(sign.chain([(end, top)]).collect());
        self.insert(part, start, style.y);
        self.reach(top, bottom);
        (self.width, self.height, self.overhang) = (end + 0.05 * size, top, 0.0);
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
    fn a_fraction_is_centred_on_its_bar_and_asks_for_room() {
        let label = Label::parse(r"$\frac{\mathrm{d}I^2}{q}$").unwrap();
        let ([(left, bar), (right, _)], [d, .., q]) = (&label.accents[0][..], &label.runs[..])
        else {
            panic!("{label:?}")
        };
        assert!(q.y < 0.0 && 0.0 < *bar && *bar < d.y && *left < d.x && d.x < q.x);
        assert!((q.x.midpoint(q.end) - left.midpoint(*right)).abs() < 0.02);
        assert!(
            excess([&label], 1.0)[0] > 0.1 && excess([&Label::new("$q_T^2$")], 1.0) == [0.0; 2]
        );
    }

    #[test]
    fn a_root_covers_its_argument_and_no_more() {
        let label =
            Label::parse(r"$\sqrt{\hat q L}\left\langle\ln x\right\rangle_{\rm AA}$").unwrap();
        let texts = Vec::from_iter(label.runs.iter().map(|run| (run.text.as_str(), run.italic)));
        let expected = [("qL", true), ("⟨ln", false), ("x", true), ("⟩", false), ("AA", false)];
        assert_eq!(texts, expected);
        let (&(end, top), hat) = (label.accents[0].last().unwrap(), label.accents[1][1]);
        assert!(label.runs[0].end < end && end < label.runs[1].x && hat.1 < top);
    }

    #[test]
    fn plain_text_keeps_its_dollars_and_backslashes() {
        for text in ["a$b$c", r"\$", "$5"] {
            assert_eq!(Label::parse(&plain(text)).unwrap().runs[0].text, text);
        }
    }

    #[test]
    fn broken_markup_is_an_error_and_is_shown_as_it_stands() {
        for source in
            ["$x", "$x_$", r"$\nosuch$", "${x$", "$x}$", r"$\", r"$\frac{a}$", r"$\sqrt[3]{a}$"]
        {
            assert!(Label::parse(source).is_err(), "{source}");
            assert_eq!(Label::new(source).runs[0].text, source);
        }
    }
}
