//! Writes SVG. Lengths are in points, with y downward. All text passes through [`escape`].

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::fonts::{FAMILY, ITALIC, REGULAR};
use crate::markup::Label;
use crate::spec::{Colour, Line};

pub type Position = (f64, f64);

/// The limit on a path's length. The converters hold a whole path's outline, at about 1 kB per position.
const MOST_NODES: usize = 2000;

#[derive(Debug, Clone, Copy)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    /// Returns the corners, clockwise from the top left.
    pub fn corners(self) -> [Position; 4] {
        let (right, bottom) = (self.left + self.width, self.top + self.height);
        [(self.left, self.top), (right, self.top), (right, bottom), (self.left, bottom)]
    }

    /// Returns whether the rectangles overlap or are less than `gap` apart.
    pub fn meets(self, other: Self, gap: f64) -> bool {
        let is_before =
            |a: Self, b: Self| a.left + a.width + gap <= b.left || a.top + a.height + gap <= b.top;
        !is_before(self, other) && !is_before(other, self)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stroke {
    pub colour: Colour,
    pub line: Line,
    pub width: f64,
}

impl Stroke {
    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, line: Line::Solid, width }
    }
}

/// The point of a label's baseline that is put at the given position.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text reading upward.
    Upward,
}

pub struct Svg {
    width: f64,
    height: f64,
    body: String,
    clips: usize,
}

/// Makes `text` safe as the content of an element or of a quoted attribute.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn hex(Colour([red, green, blue]): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn path<P: AsRef<[Position]>>(pieces: &[P]) -> String {
    let command = |(index, (x, y)): (usize, &Position)| {
        format!("{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' })
    };
    pieces.iter().flat_map(|piece| piece.as_ref().iter().enumerate()).map(command).collect()
}

/// Groups `pieces` into paths of about [`MOST_NODES`] positions. A longer piece is cut into parts that share
/// their end points.
fn in_short_paths<P: AsRef<[Position]>>(pieces: &[P]) -> Vec<Vec<&[Position]>> {
    let (mut groups, mut nodes) = (Vec::<Vec<&[Position]>>::new(), MOST_NODES);
    for piece in pieces.iter().map(AsRef::as_ref).filter(|piece| !piece.is_empty()) {
        for start in (0..(piece.len() - 1).max(1)).step_by(MOST_NODES) {
            if nodes >= MOST_NODES {
                groups.push(Vec::new());
                nodes = 0;
            }
            let part = &piece[start..piece.len().min(start + MOST_NODES + 1)];
            nodes += part.len();
            groups.last_mut().into_iter().for_each(|group| group.push(part));
        }
    }
    groups
}

/// Returns the outline of a circle, a square, a triangle or a diamond.
fn symbol(shape: usize, (x, y): Position) -> Vec<Position> {
    /// The number of corners, the rotation in turns, and a radius that makes all shapes look equally large.
    const SHAPES: [(u32, f64, f64); 4] =
        [(20, 0.0, 2.5), (4, 0.125, 3.2), (3, 0.0, 3.4), (4, 0.0, 3.2)];
    let (corners, turn, radius) = SHAPES[shape % SHAPES.len()];
    let corner = |index: u32| {
        let (sin, cos) =
            (std::f64::consts::TAU * (turn + f64::from(index) / f64::from(corners))).sin_cos();
        (x + radius * sin, y - radius * cos)
    };
    // One side is drawn twice, which closes the last corner.
    (0..corners + 2).map(corner).collect()
}

impl Svg {
    pub fn new(width: f64, height: f64) -> Self {
        Self { width: width.ceil(), height: height.ceil(), body: String::new(), clips: 0 }
    }

    /// Draws a line through each of `pieces`.
    pub fn lines<P: AsRef<[Position]>>(&mut self, pieces: &[P], stroke: Stroke) {
        let dashes = match stroke.line {
            Line::Symbols(shape) => {
                let places = pieces.iter().flat_map(|piece| piece.as_ref());
                return self.lines(
                    &Vec::from_iter(places.map(|&at| symbol(shape, at))),
                    Stroke { line: Line::Solid, ..stroke },
                );
            }
            Line::Solid => None,
            Line::Dashed => Some("4.5 2.2".to_owned()),
            Line::DashDotted => Some("6 1.8 1.2 1.8".to_owned()),
            Line::Dotted => Some("1.1 1.7".to_owned()),
            Line::LongDash(dots) => Some(format!("10 2{}", " 1.2 1.5".repeat(dots))),
        };
        let dashes =
            dashes.map(|dashes| format!(r#" stroke-dasharray="{dashes}""#)).unwrap_or_default();
        for path in in_short_paths(pieces).iter().map(|pieces| path(pieces)) {
            self.body += &format!(
                "<path d=\"{path}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2}\"{dashes}/>\n",
                hex(stroke.colour),
                stroke.width
            );
        }
    }

    /// Fills `outlines` by the even-odd rule.
    pub fn fill<P: AsRef<[Position]>>(&mut self, outlines: &[P], colour: Colour, opacity: f64) {
        if let Some(path) = Some(path(outlines)).filter(|path| !path.is_empty()) {
            self.body += &format!(
                "<path d=\"{path}\" fill=\"{}\" fill-opacity=\"{opacity}\" fill-rule=\"evenodd\"/>\n",
                hex(colour)
            );
        }
    }

    pub fn dot(&mut self, (x, y): Position, colour: Colour) {
        self.body +=
            &format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"1.8\" fill=\"{}\"/>\n", hex(colour));
    }

    /// Draws an arrow from a dot, edged in white to show on any colour. At zero length only the dot is drawn.
    pub fn arrow(&mut self, from: Position, to: Position) {
        const HEAD: f64 = 4.0;
        const HALF_ANGLE: f64 = 0.45;
        let back = (from.1 - to.1).atan2(from.0 - to.0);
        let barb =
            |turn: f64| (to.0 + HEAD * (back + turn).cos(), to.1 + HEAD * (back + turn).sin());
        let lines = [vec![from, to], vec![barb(-HALF_ANGLE), to, barb(HALF_ANGLE)]];
        for (colour, width) in
            [(Colour([255; 3]), 1.8), (Colour::BLACK, 0.8)].into_iter().filter(|_| from != to)
        {
            self.lines(&lines, Stroke::solid(colour, width));
        }
        self.dot(from, Colour::BLACK);
    }

    /// Draws `label` in a white disc, which shows on any colour.
    pub fn badge(&mut self, (x, y): Position, label: &Label) {
        self.body += &format!(
            "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"4.6\" fill=\"white\" stroke=\"black\" stroke-width=\"0.5\"/>\n"
        );
        self.text(label, 7.0, (x - 0.2, y + 1.3), Anchor::Middle);
    }

    fn rect(Rect { left, top, width, height }: Rect) -> String {
        format!(r#"<rect x="{left:.2}" y="{top:.2}" width="{width:.2}" height="{height:.2}""#)
    }

    pub fn frame(&mut self, rect: Rect, width: f64) {
        self.body += &format!(
            "{} fill=\"none\" stroke=\"black\" stroke-width=\"{width}\"/>\n",
            Self::rect(rect)
        );
    }

    /// Calls `draw`, and clips its output to `rect`.
    pub fn clipped(&mut self, rect: Rect, draw: impl FnOnce(&mut Self)) {
        self.clips += 1;
        self.body += &format!(
            "<clipPath id=\"c{0}\">{1}/></clipPath>\n<g clip-path=\"url(#c{0})\">\n",
            self.clips,
            Self::rect(rect)
        );
        draw(self);
        self.body += "</g>\n";
    }

    pub fn text(&mut self, label: &Label, size: f64, (x, y): Position, anchor: Anchor) {
        let (before, turn) = match anchor {
            Anchor::Start => (0.0, ""),
            Anchor::Middle => (0.5, ""),
            Anchor::End => (1.0, ""),
            Anchor::Upward => (0.5, " rotate(-90)"),
        };
        let place = |along: f64, up: f64| (size * (along - before * label.width), -size * up);
        self.body += &format!(
            "<g transform=\"translate({x:.2} {y:.2}){turn}\"><text xml:space=\"preserve\">"
        );
        for run in &label.runs {
            let ((x, y), slant) =
                (place(run.x, run.y), if run.italic { r#" font-style="italic""# } else { "" });
            self.body += &format!(
                r#"<tspan x="{x:.2}" y="{y:.2}" font-size="{:.2}"{slant}>{}</tspan>"#,
                size * run.size,
                escape(&run.text)
            );
        }
        self.body += "</text>";
        let accents: Vec<Vec<Position>> = label
            .accents
            .iter()
            .map(|line| line.iter().map(|&(x, y)| place(x, y)).collect())
            .collect();
        self.lines(&accents, Stroke::solid(Colour::BLACK, 0.05 * size));
        self.body += "</g>\n";
    }

    /// Returns the SVG document. With embedded fonts it looks the same on a machine that lacks them.
    pub fn finish(&self, note: &str, with_fonts: bool) -> String {
        let Self { width, height, body, .. } = self;
        let face = |(style, data): (&str, &[u8])| {
            format!(
                "@font-face{{font-family:'{FAMILY}';font-style:{style};src:url(data:font/ttf;base64,{})}}\n",
                STANDARD.encode(data)
            )
        };
        let fonts = match with_fonts {
            true => format!(
                "<style>\n{}</style>\n",
                [("normal", REGULAR), ("italic", ITALIC)].map(face).concat()
            ),
            false => String::new(),
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}pt\" height=\"{height}pt\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"'{FAMILY}', STIXGeneral, 'Times New Roman', serif\" stroke-linejoin=\"round\">\n\
             <metadata>{}</metadata>\n{fonts}<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{body}</svg>\n",
            escape(note)
        )
    }
}
