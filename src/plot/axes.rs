//! What a plot has on its axes.

use figure::spec::{Axis, Edge, Figure, Scale};

use super::columns::Columns;
use super::values::{label, pair};
use super::words::symbol;
use crate::kinds::columns::{BAND, CASE, EVENT, PATH, STAGE};
use crate::kinds::kind::{Plane, Purpose};
use crate::kinds::{PARAMETERS, parameter_named};
use crate::output::layout::Fill;
use crate::output::tables::Input;
use crate::parameters::models::rate::BANDS;
use crate::parameters::name::Name;
use crate::parameters::parameter::SCALES;
use crate::parameters::sweep::ParameterSpace;
use crate::parameters::units::{other_forms, physical_forms};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};

pub const AXIS_KEYS: [&str; 4] = ["column", "label", "scale", "range"];
/// Every category is labelled, and the panel widens to hold the labels.
const MAX_CATEGORIES: usize = 30;

impl Columns<'_> {
    /// Returns the default x column: a varying coordinate, or else the parameter with the most values.
    fn default_x(&self) -> String {
        let firsts = Vec::from_iter(
            self.inputs.iter().filter_map(|input| input.stage.spaces().ok()?.into_iter().next()),
        );
        let given = |name: Name| firsts.iter().any(|space| is_given(space, name));
        let places = self
            .kinds()
            .map(|kind| kind.places)
            .find(|places| !places.is_empty())
            .unwrap_or_default();
        let running = places.iter().find(|name| self.runs_along(name));
        let numbers = PARAMETERS.iter().filter(|&&name| name.is_number() && given(name));
        if self.kinds().any(|kind| kind.plot.longest_on_x) {
            let counted = numbers.map(|name| name.spelling());
            return counted
                .max_by_key(|name| self.distinct(name).len())
                .unwrap_or(places[0])
                .to_owned();
        }
        let numeric = numbers.filter(|name| !name.is_along());
        let usual = [if self.layout.source(PATH).is_some() { Name::LENGTH } else { Name::X }];
        let shown = usual
            .iter()
            .chain(numeric.clone().rev())
            .map(|name| name.spelling())
            .find(|name| self.layout.source(name).is_some());
        let along =
            running.or(places.first()).copied().or(shown).unwrap_or(Name::OPACITY.spelling());
        let scaled = parameter_named(along).filter(|name| name.is_along());
        let along = scaled
            .into_iter()
            .flat_map(physical_forms)
            .chain((along == Name::OPENING.spelling()).then_some(Name::KT))
            .find(|&name| given(name))
            .map_or(along, Name::spelling);
        if running.is_some() {
            return along.to_owned();
        }
        let swept = numeric
            .map(|about| (self.distinct(about.limit.name).len(), about.limit.name))
            .filter(|(count, _)| *count > 1);
        swept.max_by_key(|(count, _)| *count).map_or(along, |(_, name)| name).to_owned()
    }

    /// Reads the column of x, which has numbers or else the words of an axis of categories.
    fn abscissa(&self, node: &Node, fields: Fields<'_>) -> Result<String, Diagnostic> {
        let name = node.text()?;
        if !matches!(self.layout.source(&name), Some(source @ Fill::Parameter(_)) if source.is_text())
        {
            return self.numeric(node);
        }
        let count = self.distinct(&name).len();
        if count > MAX_CATEGORIES {
            return Err(node.error(format!(
                "`{name}` has {count} values, and an axis has room for {MAX_CATEGORIES}"
            )));
        }
        match fields.get("x").and_then(|axis| axis.get("scale")) {
            Some(scale) => {
                Err(scale.error(format!("`{name}` has words, so its axis takes no `scale`")))
            }
            None => Ok(name),
        }
    }

    /// Returns the main values of the first input, and of each later input that has none of the earlier ones.
    fn default_y(&self, x: &str, is_free: bool) -> Vec<String> {
        let mut columns = Vec::<String>::new();
        for input @ Input { stage, points } in self.inputs {
            let layout = input.layout();
            if !columns.iter().any(|name| layout.source(name).is_some()) {
                let purpose = Purpose { points, x, is_average: stage.kind.is_average(), is_free };
                columns.extend(stage.kind.main_values(&purpose).iter().map(ToString::to_string));
            }
        }
        columns
    }

    /// Refuses an input of which `figure` could show nothing. A single value that does not depend on x is
    /// accepted, and is drawn as a horizontal line. So is an input that only places a mark.
    pub fn check_inputs(&self, figure: &Figure) -> Result<(), String> {
        for input in self.inputs {
            let (name, layout) = (&input.stage.name, input.layout());
            let lacks = |column: &String| {
                layout.source(column).is_none()
                    && !matches!(self.layout.source(column), Some(Fill::Parameter(_)))
            };
            if figure.y.iter().all(lacks) {
                let mut edges = figure.marks.iter().flat_map(|mark| &mark.edges);
                if edges.any(
                    |edge| matches!(edge, Edge::Column(column) if layout.source(column).is_some()),
                ) {
                    continue;
                }
                return Err(format!(
                    "the input `{name}` has no column `{}` to draw",
                    figure.y.join("` or `")
                ));
            }
            if layout.source(&figure.x).is_none()
                && input.stage.kind.places.iter().any(|place| self.runs_along(place))
            {
                return Err(format!(
                    "the input `{name}` has no column `{}`; choose an `x` that all inputs have",
                    figure.x
                ));
            }
        }
        Ok(())
    }

    /// Sets the axes and the parameters of `figure`. With a `plane`, the key `map` takes the place of `y`.
    pub fn axes(
        &self,
        fields: Fields<'_>,
        plane: Option<&Plane>,
        figure: &mut Figure,
    ) -> Result<(), Diagnostic> {
        let (is_map, values) = (plane.is_some(), plane.map_or("y", |_| "map"));
        let column = |name: &str| {
            fields
                .get(name)
                .and_then(|node| if node.is_map() { node.get("column") } else { Some(node) })
        };
        figure.x = column("x")
            .map(|node| if is_map { self.numeric(node) } else { self.abscissa(node, fields) })
            .transpose()?
            .unwrap_or_else(|| {
                plane.map_or_else(|| self.default_x(), |plane| plane.coordinates[0].to_owned())
            });
        figure.y = match column(values) {
            Some(node) => node.each(|node| self.numeric(node))?,
            None => self.default_y(
                &figure.x,
                [values, "overlay"].iter().all(|key| fields.get(key).is_none()),
            ),
        };
        let symbol = |name: &String| symbol(&figure.names, name);
        let measure = |columns: &[String]| {
            let kind = self.kind_with(columns);
            let own = self.inputs.iter().filter(|input| input.stage.kind.places == kind.places);
            let points = Vec::from_iter(own.flat_map(|input| input.points.clone()));
            let are_values = columns.iter().all(|name| kind.values.contains(&name.as_str()));
            match ((kind.plot.measure)(columns, &points).filter(|_| are_values), columns) {
                (Some(measure), [only]) if kind.plot.plain != Some(only) => {
                    Some(format!("{}: {measure}", symbol(only)))
                }
                (measure, _) => measure,
            }
        };
        let y_label = measure(&figure.y).unwrap_or_else(|| {
            let mut labels = Vec::from_iter(
                figure.y.chunks(1).map(|one| measure(one).unwrap_or_else(|| symbol(&one[0]))),
            );
            labels.dedup();
            labels.join(", ")
        });
        (figure.x_axis, figure.y_axis) =
            (axis_of(fields, "x", symbol(&figure.x))?, axis_of(fields, values, y_label)?);

        figure.x_is_parameter = matches!(self.layout.source(&figure.x), Some(Fill::Parameter(_)));
        figure.jump = self
            .kinds()
            .find_map(|kind| (kind.plot.jump)(&figure.x, &figure.y))
            .map(|(name, at)| (name.to_owned(), at));
        let is_drawn = |name: &str| figure.y.iter().any(|own| own == name);
        let quoted = self.kinds().find_map(|kind| kind.plot.quoted);
        figure.quoted = quoted
            .filter(|&[curve, quoted]| !is_map && is_drawn(curve) && !is_drawn(quoted))
            .map(|[_, quoted]| quoted.to_owned());
        // Parameters that the user set are sorted before derived ones, so that they label the curves.
        let spaces =
            self.inputs.iter().map(|input| input.stage.spaces()).collect::<Result<Vec<_>, _>>()?;
        let is_set = |name: Name| {
            name.default().is_some()
                || self.kinds().any(|kind| kind.is_of_a_grid() && kind.leading().contains(&name))
                || spaces.iter().flatten().any(|space| is_given(space, name))
        };
        let is_chosen = |name: &str| parameter_named(name).is_some_and(is_set);
        // A coordinate that is not on the x axis distinguishes curves, as a parameter does.
        let on_axis = match self.layout.source(&figure.x) {
            Some(Fill::Scaled { column, .. }) => column,
            _ => figure.x.as_str(),
        };
        let has_others = figure.x_is_parameter || self.is_place(on_axis);
        let parameters = self.layout.0.iter().filter(|(name, source)| match source {
            Fill::Parameter(_) => true,
            Fill::Scaled { .. } => figure.x_is_parameter,
            Fill::Stored | Fill::WhereStored | Fill::StoredOrParameter(_) => {
                has_others && self.is_place(name) && name != on_axis
            }
        });
        figure.parameters = parameters.map(|(name, _)| name.clone()).collect();
        // The ends of a rate's uncertainty band are separate curves only if the plot names `band`.
        let is_named = |node: &Node| {
            node.get("by")
                .unwrap_or(node)
                .items()
                .iter()
                .any(|item| item.text().is_ok_and(|text| text == BAND))
        };
        if self.layout.source(BAND).is_some()
            && !["rows", "columns", "colour", "line"]
                .iter()
                .filter_map(|key| fields.get(key))
                .any(is_named)
        {
            figure.parameters.retain(|name| name != BAND);
            figure.band = Some((BAND.to_owned(), BANDS[0].into()));
        }
        figure.spreads = figure
            .y
            .iter()
            .map_while(|name| {
                self.kinds().find_map(|kind| kind.sampling_error_of(name)).map(str::to_owned)
            })
            .collect();
        if is_map || figure.spreads.len() < figure.y.len() {
            figure.spreads.clear();
        }
        figure.parameters.sort_by_key(|name| {
            let is_first = [STAGE, CASE].contains(&name.as_str());
            (!is_first, name != STAGE, !is_chosen(name), ![EVENT, PATH].contains(&name.as_str()))
        });
        // Cases with one x each are the points of one curve.
        let has_curves = spaces.iter().flatten().any(|space| {
            let forms = parameter_named(&figure.x)
                .into_iter()
                .flat_map(|name| [vec![name], other_forms(name)].concat());
            forms
                .filter_map(|name| space.settings.get(&name))
                .any(|setting| setting.values.len() > 1)
        });
        let apart = [STAGE].into_iter().chain(has_curves.then_some(CASE));
        figure.apart = apart
            .filter(|name| *name != figure.x && self.layout.source(name).is_some())
            .map(str::to_owned)
            .collect();
        figure.caption = figure.parameters.iter().filter(|name| is_chosen(name)).cloned().collect();
        Ok(())
    }
}

/// Returns whether the user has chosen the values of `name`.
fn is_given(space: &ParameterSpace, name: Name) -> bool {
    let chooser = if name == Name::DIRECTION { Name::DIRECTIONS } else { name };
    name != Name::DIRECTIONS && [name, chooser].iter().any(|name| space.settings.contains_key(name))
}

/// Reads the axis that `key` declares. If `key` is absent or only names columns, returns a default axis.
pub fn axis_of(fields: Fields<'_>, key: &str, label: String) -> Result<Axis, Diagnostic> {
    match fields.get(key).filter(|node| node.is_map()) {
        Some(node) => axis(node.fields(&AXIS_KEYS)?, label),
        None => Ok(Axis { label, ..Axis::default() }),
    }
}

pub fn axis(fields: Fields<'_>, default_label: String) -> Result<Axis, Diagnostic> {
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
