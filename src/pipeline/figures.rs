//! Reads a `plot` stage, with defaults that know the physics.

use std::collections::{BTreeMap, BTreeSet};

use super::definition::Stage;
use super::diagnostic::{Diagnostic, unknown};
use super::models::BANDS;
use super::node::{Fields, Node};
use super::parameter::{Name, PARAMETERS, SCALES};
use super::sweep::Point;
use super::tables::{BAND, CASE, result_layout};
use super::words::{measure, names};
use crate::figure::markup::Label;
use crate::figure::spec::{
    Axis, Colour, Encoding, Figure, Line, Map, Naming, Panel, QUANTITY, Scale, Strip,
};
use crate::stages::kind::Kind;
use crate::stages::layout::{Layout, Source};
use crate::table::Cell;

pub const PLOT_KEYS: [&str; 13] = [
    "title",
    "x",
    "y",
    "map",
    "rows",
    "columns",
    "panels",
    "colour",
    "line",
    "ratio",
    "difference",
    "labels",
    "panel_size",
];
pub const AXIS_KEYS: [&str; 4] = ["column", "label", "scale", "range"];
const MAX_PANELS: usize = 100;

/// The figure that `plot` declares, for the table that `input` makes of `points`.
pub fn figure(plot: &Stage, input: &Stage, points: &[&Point]) -> Result<Figure, Diagnostic> {
    let columns = Columns { layout: result_layout(input.kind, points), input, points };
    let fields = Fields(&plot.node);
    let mut figure =
        Figure { names: names(), title: fields.optional("title", label)?, ..Figure::default() };
    let map = columns.map(fields)?;
    columns.axes(fields, map.as_ref().map(|_| "map"), &mut figure)?;
    if let Some(map) = map {
        columns.make_map(fields, map, &mut figure)?;
    }
    figure.rows = fields.optional("rows", |node| columns.name(node))?;
    figure.columns = fields.optional("columns", |node| columns.name(node))?;
    figure.panels = fields
        .optional("panels", |node| node.each(|panel| columns.panel(panel)))?
        .unwrap_or_default();
    figure.colour =
        fields.optional("colour", |node| columns.encoding(node, colour))?.unwrap_or_default();
    let line = |node: &Node| node.choice("line style", &Line::NAMED);
    figure.line = fields.optional("line", |node| columns.encoding(node, line))?.unwrap_or_default();
    for (column, labels) in fields.optional("labels", Node::entries)?.unwrap_or_default() {
        let name = columns.name(column)?;
        let naming = figure.names.entry(name.clone()).or_default();
        if !labels.is_map() {
            naming.symbol = Some(label(labels)?);
            continue;
        }
        for (value, text) in labels.entries()? {
            naming.values.insert(columns.value(&name, value)?.to_string(), label(text)?);
        }
    }
    figure.strip = match (fields.get("ratio"), fields.get("difference")) {
        (Some(_), Some(node)) => {
            return Err(node.error("a figure has one strip: keep `ratio` or `difference`"));
        }
        (ratio, difference) => ratio
            .or(difference)
            .map(|node| columns.strip(node, ratio.is_some(), &figure.names))
            .transpose()?,
    };
    figure.panel_size = fields.optional("panel_size", |node| {
        pair(node, "a width and a height from 60 to 2000 points", |size| {
            size.iter().all(|length| (60.0..=2000.0).contains(length))
        })
    })?;

    let count = |column: &Option<String>| {
        column.as_ref().map_or(1, |name| {
            if name == QUANTITY { figure.y.len() } else { columns.distinct(name).len() }
        })
    };
    let panels = count(&figure.rows) * count(&figure.columns) * figure.panels.len().max(1);
    match if figure.map.is_some() { points.len() * figure.y.len() } else { panels } {
        panels if panels > MAX_PANELS => Err(plot
            .place
            .error(format!("the figure would have {panels} panels; the limit is {MAX_PANELS}"))),
        _ => Ok(figure),
    }
}

/// The table that is drawn, as far as it is known before any work.
struct Columns<'a> {
    layout: Layout,
    input: &'a Stage,
    points: &'a [&'a Point],
}

impl Columns<'_> {
    fn source(&self, name: &str) -> Option<&Source> {
        self.layout.0.iter().find(|(known, _)| known == name).map(|(_, source)| source)
    }

    /// Whether it is a stored column that says where a row is.
    fn is_place(&self, name: &str) -> bool {
        self.input.kind.places().contains(&name)
    }

    /// Whether some curve has several values of such a column.
    fn runs_along(&self, name: &str) -> bool {
        Name::find(name).is_ok_and(|name| {
            self.points
                .iter()
                .any(|point| point.along.get(&name).is_none_or(|values| values.len() > 1))
        })
    }

    /// The values that a parameter takes, as text.
    fn distinct(&self, name: &str) -> BTreeSet<String> {
        match (self.source(name), Name::find(name)) {
            (Some(Source::Parameter(cells)), _) => {
                cells.iter().flatten().map(Cell::to_string).collect()
            }
            (_, Ok(name)) => {
                let mut lists: Vec<_> = self
                    .points
                    .iter()
                    .filter_map(|point| point.along.get(&name).or(point.along.values().next()))
                    .collect();
                lists.dedup();
                lists
                    .into_iter()
                    .flat_map(|list| list.iter())
                    .map(|&value| Cell::Number(value).to_string())
                    .collect()
            }
            _ => BTreeSet::new(),
        }
    }

    fn among<'n>(
        &self,
        node: &Node,
        what: &str,
        known: impl Iterator<Item = &'n str> + Clone,
    ) -> Result<String, Diagnostic> {
        let name = node.text()?;
        if known.clone().any(|known| known == name) {
            Ok(name)
        } else {
            Err(node.error(unknown(what, &name, known)))
        }
    }

    /// A column that curves can be told apart by.
    fn name(&self, node: &Node) -> Result<String, Diagnostic> {
        let parameters = self
            .layout
            .0
            .iter()
            .filter(|(name, source)| *source != Source::Stored || self.is_place(name));
        self.among(
            node,
            "parameter column",
            parameters.map(|(name, _)| name.as_str()).chain([QUANTITY]),
        )
    }

    fn numeric(&self, node: &Node) -> Result<String, Diagnostic> {
        self.among(
            node,
            "column of numbers",
            self.layout
                .0
                .iter()
                .filter(|(_, source)| !source.is_text())
                .map(|(name, _)| name.as_str()),
        )
    }

    /// A value of a column. It must occur, unless the command line has changed that column.
    fn value(&self, column: &str, node: &Node) -> Result<Cell, Diagnostic> {
        let cell = match Name::find(column) {
            // A table goes by its name.
            _ if node.text().is_ok_and(|text| {
                node.number().is_err() && self.distinct(column).contains(&text)
            }) =>
            {
                node.text()?.as_str().into()
            }
            Ok(name) if !node.is_map() || name == Name::Profile => name.values(node)?[0].cell(),
            _ if [CASE, BAND, QUANTITY].contains(&column) => node.text()?.as_str().into(),
            _ => Cell::Number(node.number()?),
        };
        let is_overridden =
            Name::find(column).is_ok_and(|name| self.input.sweep.overrides.contains_key(&name));
        let known = self.distinct(column);
        if is_overridden || known.is_empty() || known.contains(&cell.to_string()) {
            return Ok(cell);
        }
        Err(node.error(unknown(
            &format!("value of `{column}`"),
            &cell.to_string(),
            known.iter().map(String::as_str),
        )))
    }

    /// The angle, unless there is only one and something else is swept.
    fn default_x(&self) -> String {
        let given = |name: Name| {
            self.input
                .sweep
                .grids(self.input.kind)
                .is_ok_and(|grids| grids[0].settings.contains_key(&name))
        };
        let places = self.input.kind.places();
        let running = places.iter().find(|name| self.runs_along(name));
        let along = match running.or(places.first()).copied().unwrap_or(Name::X.spelling()) {
            "theta_over_dn" if given(Name::Theta) => Name::Theta.spelling(),
            other => other,
        };
        if running.is_some() {
            return along.to_owned();
        }
        let numeric = PARAMETERS.iter().filter(|about| {
            (Name::Opacity..Name::Angle).contains(&about.name) && given(about.name)
        });
        let swept = numeric
            .map(|about| (self.distinct(about.limit.name).len(), about.limit.name))
            .filter(|(count, _)| *count > 1);
        swept.max_by_key(|(count, _)| *count).map_or(along, |(_, name)| name).to_owned()
    }

    /// Whether it is a heat map: if it says so, or if it is of a plane and asks for nothing else.
    fn map(&self, fields: Fields<'_>) -> Result<Option<Map>, Diagnostic> {
        const USUAL_MAX_MAPS: usize = 16;
        let kind = self.input.kind;
        let is_plane =
            kind == Kind::Pattern && kind.places().iter().all(|name| self.runs_along(name));
        let is_column = |key: &&str| {
            fields.get(key).is_some_and(|node| !node.is_map() || node.get("column").is_some())
        };
        let for_curves = ["panels", "colour", "line", "ratio", "difference"]
            .into_iter()
            .find(|key| fields.get(key).is_some())
            .or(["x", "y"].into_iter().find(is_column));
        match (fields.get("map"), for_curves) {
            (Some(node), _) if !is_plane => {
                return Err(node.error(
                    "a map needs a stage of kind pattern, with several angles and several azimuths",
                ));
            }
            (Some(node), Some(key)) => {
                return Err(
                    node.error(format!("a map has no curves, and so no use for what `{key}` says"))
                );
            }
            (None, _)
                if !is_plane || for_curves.is_some() || self.points.len() > USUAL_MAX_MAPS =>
            {
                return Ok(None);
            }
            _ => {}
        }
        let marks = vec![(0.0, "$q$".to_owned()), (1.0, r"$\bar q$".to_owned())];
        Ok(Some(Map { angle: Name::Phi.spelling().to_owned(), colours: Axis::default(), marks }))
    }

    /// Turns the axis of the values into the colours, and the frame into the transverse plane.
    fn make_map(
        &self,
        fields: Fields<'_>,
        map: Map,
        figure: &mut Figure,
    ) -> Result<(), Diagnostic> {
        let (x, y) = (
            axis_of(fields, "x", r"$\theta_x/\delta n$".to_owned())?,
            axis_of(fields, "y", r"$\theta_y/\delta n$".to_owned())?,
        );
        figure.map = Some(Map { colours: std::mem::replace(&mut figure.y_axis, y), ..map });
        figure.x_axis = x;
        Ok(())
    }

    /// `values` is the key that declares what is shown, if that is not `y`.
    fn axes(
        &self,
        fields: Fields<'_>,
        values: Option<&str>,
        figure: &mut Figure,
    ) -> Result<(), Diagnostic> {
        let (is_map, values) = (values.is_some(), values.unwrap_or("y"));
        let column = |name: &str| {
            fields
                .get(name)
                .and_then(|node| if node.is_map() { node.get("column") } else { Some(node) })
        };
        figure.x = column("x").map(|node| self.numeric(node)).transpose()?.unwrap_or_else(|| {
            if is_map { Name::Angle.spelling().to_owned() } else { self.default_x() }
        });
        figure.y = match (column(values), self.input.kind) {
            (Some(node), _) => node.each(|node| self.numeric(node))?,
            (None, Kind::Spectrum) => vec!["quark".to_owned()],
            (None, Kind::Pattern) => vec!["singlet".to_owned()],
            (None, kind) => kind.values().iter().map(ToString::to_string).collect(),
        };
        let symbol = |name: &String| {
            let word = figure.names[QUANTITY].values.get(name);
            figure
                .names
                .get(name)
                .and_then(|naming| naming.symbol.as_ref())
                .or(word)
                .unwrap_or(name)
                .clone()
        };
        let symbols = figure.y.iter().map(symbol).collect::<Vec<_>>().join(", ");
        let y_label = match (measure(self.input.kind, &figure.y), &figure.y[..]) {
            (Some(measure), [only]) if only != "quark" || self.input.kind == Kind::Pattern => {
                format!("{symbols}: {measure}")
            }
            (measure, _) => measure.map_or(symbols, str::to_owned),
        };
        (figure.x_axis, figure.y_axis) =
            (axis_of(fields, "x", symbol(&figure.x))?, axis_of(fields, values, y_label)?);

        figure.x_is_parameter = matches!(self.source(&figure.x), Some(Source::Parameter(_)));
        // Only the A + B term jumps, and with it the sum.
        let jumps = figure.y.iter().any(|name| name.starts_with("quark") || name == "ab_term");
        figure.jump = (jumps && matches!(self.input.kind, Kind::Spectrum | Kind::Partition))
            .then(|| (Name::Angle.spelling().to_owned(), 1.0));
        // What the user gave comes before what follows from it, so that it names the curves.
        let grids = self.input.sweep.grids(self.input.kind)?;
        let is_set = |name: Name| {
            name.default().is_some() || grids.iter().any(|grid| grid.settings.contains_key(&name))
        };
        let is_given = |name: &str| Name::find(name).is_ok_and(is_set);
        // A place that is not on the x axis tells curves apart, as a parameter does.
        let on_axis = match self.source(&figure.x) {
            Some(Source::Scaled(name, _)) => name,
            _ => figure.x.as_str(),
        };
        let has_others = figure.x_is_parameter || self.is_place(on_axis);
        let parameters = self.layout.0.iter().filter(|(name, source)| match source {
            Source::Parameter(_) => true,
            Source::Scaled(..) => figure.x_is_parameter,
            Source::Stored => has_others && self.is_place(name) && name != on_axis,
        });
        figure.parameters = parameters.map(|(name, _)| name.clone()).collect();
        // The band's tables are drawn as curves of their own only if the user styles by them.
        let is_named = |node: &Node| {
            node.get("by")
                .unwrap_or(node)
                .items()
                .iter()
                .any(|item| item.text().is_ok_and(|text| text == BAND))
        };
        if self.source(BAND).is_some()
            && !["rows", "columns", "colour", "line"]
                .iter()
                .filter_map(|key| fields.get(key))
                .any(is_named)
        {
            figure.parameters.retain(|name| name != BAND);
            figure.band = Some((BAND.to_owned(), BANDS[0].into()));
        }
        figure.parameters.sort_by_key(|name| (name != CASE, !is_given(name)));
        figure.caption = figure.parameters.iter().filter(|name| is_given(name)).cloned().collect();
        Ok(())
    }

    fn panel(&self, node: &Node) -> Result<Panel, Diagnostic> {
        let fields = node.fields(&["title", "where"])?;
        let mut panel = Panel { title: fields.optional("title", label)?, filter: BTreeMap::new() };
        for (column, values) in fields.required("where")?.entries()? {
            let name = self.name(column)?;
            let values = values.each(|value| self.value(&name, value))?;
            panel.filter.insert(name, values);
        }
        Ok(panel)
    }

    /// A column, a list of columns, or `{by, styles}`.
    fn encoding<T>(
        &self,
        node: &Node,
        style: impl Fn(&Node) -> Result<T, Diagnostic>,
    ) -> Result<Encoding<T>, Diagnostic> {
        let by = |node: &Node| node.each(|column| self.name(column));
        if !node.is_map() {
            return Ok(Encoding { by: by(node)?, styles: Vec::new() });
        }
        let fields = node.fields(&["by", "styles"])?;
        Ok(Encoding {
            by: fields.optional("by", by)?.unwrap_or_default(),
            styles: fields.optional("styles", |node| node.each(style))?.unwrap_or_default(),
        })
    }

    fn strip(
        &self,
        node: &Node,
        is_ratio: bool,
        names: &BTreeMap<String, Naming>,
    ) -> Result<Strip, Diagnostic> {
        let fields = node.fields(&[&AXIS_KEYS[..], &["to"]].concat())?;
        let column = self.name(fields.required("column")?)?;
        let to = self.value(&column, fields.required("to")?)?;
        let word =
            names.get(&column).and_then(|naming| naming.values.get(&to.to_string()).cloned());
        let label = if is_ratio {
            format!("ratio to {}", word.unwrap_or_else(|| to.to_string()))
        } else {
            "difference".to_owned()
        };
        Ok(Strip {
            errors: (!is_ratio).then(|| "error".to_owned()),
            axis: axis(fields, label)?,
            column,
            to,
        })
    }
}

fn label(node: &Node) -> Result<String, Diagnostic> {
    let text = node.text()?;
    Label::parse(&text).map_err(|cause| {
        node.error(format!("in this label, {cause} (write \\$ for a dollar sign)"))
    })?;
    Ok(text)
}

fn pair(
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

/// The axis that `key` declares, if it says more than a column.
fn axis_of(fields: Fields<'_>, key: &str, label: String) -> Result<Axis, Diagnostic> {
    match fields.get(key).filter(|node| node.is_map()) {
        Some(node) => axis(node.fields(&AXIS_KEYS)?, label),
        None => Ok(Axis { label, ..Axis::default() }),
    }
}

fn axis(fields: Fields<'_>, default_label: String) -> Result<Axis, Diagnostic> {
    let scale = fields.optional("scale", |node| node.choice("scale", &SCALES))?;
    let lowest = if scale == Some(Scale::Log) { 1e-100 } else { -1e100 };
    let is_valid = |[low, high]: [f64; 2]| {
        lowest <= low && high <= 1e100 && high - low > 1e-9 * high.abs().max(1e-100)
    };
    let range = fields.optional("range", |node| {
        pair(node, "[low, high] with low below high, and above 0 on a log axis", is_valid)
    })?;
    Ok(Axis { label: fields.optional("label", label)?.unwrap_or(default_label), scale, range })
}

/// A name, or `#rrggbb`.
fn colour(node: &Node) -> Result<Colour, Diagnostic> {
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
