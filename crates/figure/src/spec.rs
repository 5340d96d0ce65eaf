//! What a figure shows, and how. All labels are [markup](super::markup).

use std::collections::BTreeMap;

use serde::Serialize;

use table::Cell;

use crate::markup::{number, or_plain};

/// The column that tells the curves apart when the y axis shows several.
pub const QUANTITY: &str = "quantity";

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub enum Scale {
    Linear,
    Log,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Axis {
    pub label: String,
    /// By default the scale is chosen from the data.
    pub scale: Option<Scale>,
    pub range: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub const BLACK: Self = Self([0, 0, 0]);
    /// The named colours, in the order in which they are assigned to curves.
    pub const NAMED: [(&str, Self); 9] = [
        ("red", Self([0xd0, 0x21, 0x27])),
        ("blue", Self([0x1b, 0x5c, 0xc0])),
        ("green", Self([0x00, 0x91, 0x6b])),
        ("orange", Self([0xe6, 0x8f, 0x00])),
        ("purple", Self([0x8a, 0x2f, 0xa3])),
        ("cyan", Self([0x3a, 0xaa, 0xdc])),
        ("brown", Self([0x85, 0x55, 0x35])),
        ("grey", Self([0x80, 0x80, 0x80])),
        ("black", Self::BLACK),
    ];
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub enum Line {
    Solid,
    Dashed,
    DashDotted,
    Dotted,
    /// A long dash followed by this many dots. It is used once the named styles have run out.
    LongDash(usize),
    /// No line, but a symbol at each point. The number chooses its shape.
    Symbols(usize),
}

impl Line {
    pub const NAMED: [(&str, Self); 4] = [
        ("solid", Self::Solid),
        ("dashed", Self::Dashed),
        ("dash_dotted", Self::DashDotted),
        ("dotted", Self::Dotted),
    ];
}

/// Gives a style to each combination of values in some columns, in the order they first appear.
#[derive(Debug, Clone, Serialize)]
pub struct Encoding<T> {
    pub by: Vec<String>,
    pub styles: Vec<T>,
}

impl<T> Default for Encoding<T> {
    fn default() -> Self {
        Self { by: Vec::new(), styles: Vec::new() }
    }
}

/// The allowed values of some columns. A row passes if it has an allowed value in each of them.
pub type Filter = BTreeMap<String, Vec<Cell>>;

#[derive(Debug, Clone, Default, Serialize)]
pub struct Panel {
    pub title: Option<String>,
    pub filter: Filter,
}

/// A number, and how far its error bar reaches below and above it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Measured {
    pub value: f64,
    pub errors: [f64; 2],
}

impl Measured {
    pub fn ends(self) -> [f64; 2] {
        [self.value - self.errors[0], self.value + self.errors[1]]
    }

    pub fn times(self, factor: f64) -> Self {
        Self { value: factor * self.value, errors: self.errors.map(|error| factor * error) }
    }
}

/// External data, drawn beside the curves that pass `filter`.
#[derive(Debug, Clone, Serialize)]
pub struct Overlay {
    pub label: String,
    /// The points (x, y), in ascending order of x.
    pub points: Vec<[Measured; 2]>,
    /// If this is a line and not symbols, the errors of y are drawn as a band.
    pub line: Line,
    pub colour: Option<Colour>,
    pub filter: Filter,
}

/// A strip beneath each panel, which compares its curves.
#[derive(Debug, Clone, Serialize)]
pub struct Strip {
    /// If set, the strip shows differences instead of ratios, with this column's summed errors as a band.
    pub errors: Option<String>,
    /// The column and value that select the reference curve. By default the overlays are the reference.
    pub reference: Option<(String, Cell)>,
    pub axis: Axis,
}

/// The start and the end of an arrow, in the coordinates of a map's plane.
pub type Arrow = [[f64; 2]; 2];

/// How a map's two coordinates give a place in its plane.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub enum Projection {
    /// The coordinates are a radius and an angle. The values are an even function of the angle.
    Polar,
    Cartesian,
    /// The position is this matrix times the natural logarithms of the coordinates.
    Logarithmic([[f64; 2]; 2]),
}

/// A heat map of y. The figure's `x` is then the first coordinate, and its axes are those of the plane.
#[derive(Debug, Clone, Serialize)]
pub struct Map {
    /// The column of the second coordinate.
    pub second: String,
    pub projection: Projection,
    /// Groups of arrows. Each group is drawn on the maps that pass its filter.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub arrows: Vec<(Filter, Vec<Arrow>)>,
    /// The colour axis. On a log scale, its range refers to absolute values.
    pub colours: Axis,
    /// Labelled places on the horizontal axis. The view is centred between them.
    pub marks: Vec<(f64, String)>,
}

#[derive(Debug, Clone, Serialize)]
pub enum Edge {
    Number(f64),
    /// An edge at each value of this column.
    Column(String),
}

/// A line across a panel, or the shaded range between two.
#[derive(Debug, Clone, Serialize)]
pub struct Mark {
    /// Whether the edges are values of x rather than of y.
    pub is_vertical: bool,
    /// For a line, the two edges are equal.
    pub edges: [Edge; 2],
    pub label: String,
    /// The default is the colour of the curve that the edge's value comes from, or else grey.
    pub colour: Option<Colour>,
}

impl Mark {
    pub fn columns(&self) -> impl Iterator<Item = &String> {
        self.edges
            .iter()
            .filter_map(|edge| if let Edge::Column(name) = edge { Some(name) } else { None })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Corner {
    pub is_top: bool,
    pub is_right: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub enum LegendPlace {
    /// In a corner of the first panel.
    Inside(Corner),
    Above,
    Beside,
    Nowhere,
}

impl LegendPlace {
    /// The places by name. The corners are listed in the order in which they are tried.
    pub const NAMED: [(&str, Self); 7] = [
        ("top_right", Self::Inside(Corner { is_top: true, is_right: true })),
        ("top_left", Self::Inside(Corner { is_top: true, is_right: false })),
        ("bottom_right", Self::Inside(Corner { is_top: false, is_right: true })),
        ("bottom_left", Self::Inside(Corner { is_top: false, is_right: false })),
        ("above", Self::Above),
        ("right", Self::Beside),
        ("none", Self::Nowhere),
    ];
}

/// How a column appears in legends and titles.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Naming {
    /// The column's axis label. A trailing unit, as in "$L$ [fm]", is moved after the number: "L = 4 fm".
    pub symbol: Option<String>,
    /// Complete labels for particular values, keyed by the value as text.
    pub values: BTreeMap<String, String>,
}

/// Splits "$L$ [fm]" into "$L$" and " fm". The second part is empty if there is no unit.
pub fn split_unit(symbol: &str) -> (&str, String) {
    let parts = symbol.strip_suffix(']').and_then(|rest| rest.rsplit_once(" ["));
    parts.map_or((symbol, String::new()), |(bare, unit)| (bare, format!(" {unit}")))
}

/// The separator between the items of a title, at which a long title may be wrapped.
pub const COMMA: &str = ",  ";

#[derive(Debug, Clone, Default, Serialize)]
pub struct Figure {
    pub title: Option<String>,
    pub x: String,
    pub y: Vec<String>,
    pub x_axis: Axis,
    pub y_axis: Axis,
    /// A column and the value at which curves are discontinuous. No line is drawn across it.
    pub jump: Option<(String, f64)>,
    /// The columns that may distinguish curves. Each one that does is given colours or line styles, unless
    /// another field already names it.
    pub parameters: Vec<String>,
    /// Whether x is a swept parameter, so that other parameters may vary with it along one curve.
    pub x_is_parameter: bool,
    /// The parameters that never vary along a curve. They separate curves even if those share no x.
    pub apart: Vec<String>,
    /// The parameters that the default title lists, if they have a single value.
    pub caption: Vec<String>,
    pub rows: Option<String>,
    pub columns: Option<String>,
    /// Explicit panels side by side, as an alternative to `columns`.
    pub panels: Vec<Panel>,
    pub colour: Encoding<Colour>,
    pub line: Encoding<Line>,
    /// By default the legend is in a free corner if there is a single panel, and otherwise above.
    pub legend: Option<LegendPlace>,
    pub strip: Option<Strip>,
    pub map: Option<Map>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Mark>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub overlays: Vec<Overlay>,
    /// A column and the value that marks the central curves. The other rows span their uncertainty bands.
    pub band: Option<(String, Cell)>,
    /// For each of `y`, a column of errors (its spread) that is drawn as a band, or widens an existing band.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub spreads: Vec<String>,
    /// A column with one value along each curve, which the legend quotes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quoted: Option<String>,
    pub names: BTreeMap<String, Naming>,
    /// The width and height of a panel, in points.
    pub panel_size: Option<[f64; 2]>,
}

impl Figure {
    /// Returns the label for the value `cell` of `column`.
    pub fn describe(&self, column: &str, cell: &Cell) -> String {
        let naming = self.names.get(column);
        let symbol = naming.and_then(|naming| naming.symbol.as_deref());
        let (symbol, unit) = split_unit(symbol.unwrap_or(column));
        match (naming.and_then(|naming| naming.values.get(&cell.to_string())), cell) {
            (Some(label), _) => label.clone(),
            (None, Cell::Number(f64::INFINITY)) => format!(r"{symbol} = $\infty$"),
            (None, Cell::Number(value)) if value.is_nan() => format!("no {symbol}"),
            (None, Cell::Number(value)) => format!("{symbol} = ${}${unit}", number(*value)),
            (None, Cell::Text(text)) => or_plain(text),
        }
    }

    /// Returns whether the figure uses `column` in any way.
    pub fn shows(&self, column: &str) -> bool {
        let lists = [&self.y, &self.spreads, &self.parameters, &self.colour.by, &self.line.by]
            .into_iter()
            .flatten();
        let single = [&self.rows, &self.columns, &self.quoted]
            .into_iter()
            .flatten()
            .chain([&self.x])
            .chain(self.marks.iter().flat_map(Mark::columns))
            .chain(self.map.iter().map(|map| &map.second));
        let filters = self.panels.iter().map(|panel| &panel.filter);
        let filters = filters
            .chain(self.overlays.iter().map(|overlay| &overlay.filter))
            .flat_map(Filter::keys);
        let others = self
            .jump
            .iter()
            .map(|(column, _)| column)
            .chain(self.band.iter().map(|(column, _)| column))
            .chain(self.strip.iter().flat_map(|strip| {
                strip.errors.iter().chain(strip.reference.iter().map(|(column, _)| column))
            }));
        lists.chain(single).chain(filters).chain(others).any(|shown| shown == column)
    }
}
