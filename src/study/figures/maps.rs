//! Whether a plot is a heat map, and what plane that shows.

use figure::spec::{Arrow, Axis, Figure, Filter, Map, Scale};

use super::axes::axis_of;
use super::columns::Columns;
use crate::config::diagnostic::Diagnostic;
use crate::config::node::Fields;
use crate::config::sweep::SweepPoint;
use crate::study::layout::Fill;

impl Columns<'_> {
    /// Whether it is a heat map: if it says so, or if it is of a plane and asks for nothing else.
    pub fn map(&self, fields: Fields<'_>) -> Result<Option<Map>, Diagnostic> {
        const USUAL_MAX_MAPS: usize = 16;
        const USUAL_MIN_VALUES: usize = 8;
        let kind = self.inputs[0].stage.kind;
        let is_plane = self.kinds().all(|other| other.places == kind.places)
            && kind.plot.plane.is_some()
            && kind.places.iter().all(|name| self.runs_along(name));
        let is_coarse = kind
            .places
            .iter()
            .any(|name| (1..USUAL_MIN_VALUES).contains(&self.distinct(name).len()));
        let is_column = |key: &&str| {
            fields.get(key).is_some_and(|node| !node.is_map() || node.get("column").is_some())
        };
        let for_curves =
            ["panels", "colour", "line", "legend", "ratio", "difference", "marks", "overlay"]
                .into_iter()
                .find(|key| fields.get(key).is_some())
                .or(["x", "y"].into_iter().find(is_column));
        match (fields.get("map"), for_curves) {
            (Some(node), _) if !is_plane => {
                return Err(node.error(
                    "a map needs a fireball, or a stage of kind pattern, with several angles and several azimuths",
                ));
            }
            (Some(node), Some(key)) => {
                return Err(
                    node.error(format!("a map has no curves, and so no use for what `{key}` says"))
                );
            }
            (None, _)
                if !is_plane
                    || is_coarse
                    || for_curves.is_some()
                    || self.points.len() > USUAL_MAX_MAPS =>
            {
                return Ok(None);
            }
            _ => {}
        }
        let marks = kind
            .plot
            .plane
            .iter()
            .flat_map(|plane| plane.marks)
            .map(|&(at, label)| (at, label.to_owned()));
        Ok(Some(Map {
            angle: kind.places[1].to_owned(),
            colours: Axis::default(),
            marks: marks.collect(),
            is_cartesian: kind.plot.plane.is_some_and(|plane| plane.is_cartesian),
            arrows: Vec::new(),
        }))
    }

    /// Turns the axis of the values into the colours, and the frame into the transverse plane.
    pub fn make_map(
        &self,
        fields: Fields<'_>,
        map: Map,
        figure: &mut Figure,
    ) -> Result<(), Diagnostic> {
        let [x, y] =
            self.inputs[0].stage.kind.plot.plane.as_ref().map_or([""; 2], |plane| plane.axes);
        let (x, y) = (axis_of(fields, "x", x.to_owned())?, axis_of(fields, "y", y.to_owned())?);
        let mut colours = std::mem::replace(&mut figure.y_axis, y);
        // A range that reaches zero cannot be one of magnitudes on a log scale.
        colours.scale =
            colours.scale.or(colours.range.filter(|[low, _]| *low <= 0.0).map(|_| Scale::Linear));
        figure.map = Some(Map { colours, arrows: self.arrows(&figure.parameters), ..map });
        figure.x_axis = x;
        Ok(())
    }

    /// Those of each curve that has any, with its values of `parameters`.
    fn arrows(&self, parameters: &[String]) -> Vec<(Filter, Vec<Arrow>)> {
        let of_curve = |(curve, point): (usize, &&SweepPoint)| {
            let own = |name: &String| match self.layout.source(name)? {
                Fill::Parameter(cells) => Some((name.clone(), vec![cells[curve].clone()?])),
                _ => None,
            };
            let arrows = (self.inputs[0].stage.kind.plot.plane?.arrows)(point);
            (!arrows.is_empty()).then(|| (parameters.iter().filter_map(own).collect(), arrows))
        };
        self.points.iter().enumerate().filter_map(of_curve).collect()
    }
}
