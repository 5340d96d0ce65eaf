//! Whether a plot is a heat map, and what plane that shows.

use std::collections::BTreeSet;

use figure::spec::{Arrow, Figure, Filter, Map, Scale};

use super::axes::axis_of;
use super::columns::Columns;
use crate::kinds::kind::Plane;
use crate::kinds::parameter_named;
use crate::output::layout::Fill;
use crate::output::tables::Input;
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::parameters::sweep::ParameterSpace;
use crate::parameters::units::other_forms;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};

/// With more panels than this, or fewer values along a side, a plot shows curves unless it asks for a map.
const USUAL_MAX_MAPS: usize = 16;
const USUAL_MIN_VALUES: usize = 8;

/// Returns the plane's second coordinate if it is a swept parameter, with one value on each curve.
fn swept_coordinate(plane: &Plane) -> Option<Name> {
    parameter_named(plane.coordinates[1]).filter(|name| !name.is_along())
}

impl Columns<'_> {
    /// Returns the plane that all inputs share, if their values fill a rectangle of its coordinates.
    fn plane(&self) -> Option<Plane> {
        let first = self.inputs[0].stage.kind;
        let plane = (first.plot.plane)(&self.points)?;
        let is_swept = |name: Name| {
            let forms = [vec![name], other_forms(name)].concat();
            let has_several = |space: &ParameterSpace| {
                forms.iter().any(|form| {
                    space.settings.get(form).is_some_and(|setting| setting.values.len() > 1)
                })
            };
            self.inputs.iter().all(|Input { stage, .. }| {
                let is_in_step = stage
                    .sweep
                    .in_step
                    .iter()
                    .any(|(names, _)| forms.iter().any(|form| names.contains(form)));
                !is_in_step && stage.spaces().is_ok_and(|spaces| spaces.iter().all(has_several))
            })
        };
        let is_filled = self.kinds().all(|kind| kind.places == first.places)
            && first.places.iter().all(|name| self.runs_along(name))
            && swept_coordinate(&plane).is_none_or(is_swept);
        is_filled.then_some(plane)
    }

    /// Returns the number of maps that each column of values would make.
    pub fn map_count(&self, plane: &Plane) -> usize {
        let Some(swept) = swept_coordinate(plane) else { return self.points.len() };
        let forms = [vec![swept], other_forms(swept)].concat();
        let others = |point: &&SweepPoint| {
            let mut point = SweepPoint::clone(point);
            point.values.retain(|name, _| !forms.contains(name));
            let values = point.values.values().map(|value| value.cell().to_string());
            (
                point.case,
                point.event.map(|event| event.name.clone()),
                point.path,
                Vec::from_iter(values),
            )
        };
        self.inputs
            .iter()
            .map(|input| BTreeSet::from_iter(input.points.iter().map(others)).len())
            .sum()
    }

    /// Returns the plot's plane if it is a heat map, on request or by default when no key needs curves.
    pub fn map(&self, fields: Fields<'_>) -> Result<Option<Plane>, Diagnostic> {
        let is_column = |key: &&str| {
            fields.get(key).is_some_and(|node| !node.is_map() || node.get("column").is_some())
        };
        let names_column = |mark: &Node| {
            ["x", "y"]
                .iter()
                .filter_map(|key| mark.get(key))
                .flat_map(Node::items)
                .any(|edge| edge.number().is_err())
        };
        let marks_column =
            fields.get("marks").is_some_and(|marks| marks.items().iter().any(names_column));
        let for_curves = ["panels", "colour", "line", "legend", "ratio", "difference", "overlay"]
            .into_iter()
            .find(|key| fields.get(key).is_some())
            .or(["x", "y"].into_iter().find(is_column))
            .or(marks_column.then_some("marks"));
        let is_usual = |plane: &Plane| {
            let is_coarse =
                |name: &&str| (1..USUAL_MIN_VALUES).contains(&self.distinct(name).len());
            plane.is_usual
                && !plane.coordinates.iter().any(is_coarse)
                && (!plane.has_curves || self.map_count(plane) <= USUAL_MAX_MAPS)
        };
        match (fields.get("map"), self.plane(), for_curves) {
            (Some(node), None, _) => Err(node.error(
                "a map needs a fireball, a pattern with several angles and several azimuths, or a spectrum with several angles and several energies that run in step with nothing",
            )),
            (Some(node), _, Some(key)) => {
                Err(node.error(format!("a map has no curves, and so no use for what `{key}` says")))
            }
            (Some(_), plane, None) => Ok(plane),
            (None, plane, _) => Ok(plane.filter(|plane| for_curves.is_none() && is_usual(plane))),
        }
    }

    /// Turns `figure` into a heat map: its y axis becomes the colour axis, and its axes those of `plane`.
    pub fn make_map(
        &self,
        fields: Fields<'_>,
        plane: &Plane,
        figure: &mut Figure,
    ) -> Result<(), Diagnostic> {
        let [x, y] = plane.axes;
        let (x, y) = (axis_of(fields, "x", x.to_owned())?, axis_of(fields, "y", y.to_owned())?);
        let mut colours = std::mem::replace(&mut figure.y_axis, y);
        // A range that reaches zero cannot be one of magnitudes on a log scale.
        colours.scale =
            colours.scale.or(colours.range.filter(|[low, _]| *low <= 0.0).map(|_| Scale::Linear));
        let following = swept_coordinate(plane).map(other_forms).unwrap_or_default();
        figure.parameters.retain(|column| following.iter().all(|name| name.spelling() != column));
        figure.caption.retain(|column| figure.parameters.contains(column));
        figure.map = Some(Map {
            second: plane.coordinates[1].to_owned(),
            projection: plane.projection,
            colours,
            arrows: self.arrows(plane, &figure.parameters),
            marks: plane.marks.iter().map(|&(at, label)| (at, label.to_owned())).collect(),
        });
        figure.x_axis = x;
        Ok(())
    }

    /// Returns the arrows of each curve that has any, with a filter that selects that curve by `parameters`.
    fn arrows(&self, plane: &Plane, parameters: &[String]) -> Vec<(Filter, Vec<Arrow>)> {
        let of_curve = |(curve, point): (usize, &&SweepPoint)| {
            let own = |name: &String| match self.layout.source(name)? {
                Fill::Parameter(cells) => Some((name.clone(), vec![cells[curve].clone()?])),
                _ => None,
            };
            let arrows = (plane.arrows)(point);
            (!arrows.is_empty()).then(|| (parameters.iter().filter_map(own).collect(), arrows))
        };
        self.points.iter().enumerate().filter_map(of_curve).collect()
    }
}
