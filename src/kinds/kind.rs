//! The description of a kind of stage. The schema, the help, the checks, the implied inputs and the default
//! plots all follow from it.

use std::sync::Arc;

use figure::spec::{Arrow, Projection};
use physics::model::problem::Solver;
use physics::observable::average::{SAMPLING_ERROR, sampling_error_of};
use physics::refinement::observable::{AnyObservable, Observable};
use physics::resolution::accuracy::ERROR;
use table::{Row, Table};

use super::setup::{Refusal, Setup};
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::parameters::sweep::ParameterSpace;
use crate::parameters::units::{Fault, is_physical, physical_forms};
use crate::yaml::remarks::Remark;

/// Turns the parameters of one curve into its observable, or says why it cannot.
pub type Observe = fn(&Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal>;

/// What a kind's table is computed from.
#[derive(Clone, Copy)]
pub enum MadeOf {
    /// The medium along one path. A solver stage computes only its own step of the averaged spectrum.
    Medium(Observe),
    /// A whole hydrodynamic grid. The function also writes the defaults that it uses into the point.
    Grid(fn(&mut SweepPoint) -> Result<Arc<dyn AnyObservable>, Fault>),
    /// The results of the stage's one input on all paths.
    Paths,
    /// The tables of the stage's inputs, which it draws.
    Table,
}

/// Names the type of the rows of an observable's output.
pub trait Rows {
    type Row: Row;
}

impl<R: Row> Rows for Vec<R> {
    type Row = R;
}

/// Returns whether a curve has an optional column.
pub type Applies = fn(&SweepPoint) -> bool;

#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// One sentence, for the help, the schema and HEPData.
    pub meaning: &'static str,
    /// The parameters that it reads besides those of the medium. Their forms in physical units are implied.
    pub reads: &'static [Name],
    /// Those of `reads` that are rare in other kinds, but that this kind's table always has.
    pub always_shown: &'static [Name],
    /// The kinds of a stage's inputs, one of each. They are implied if the stage names none.
    pub inputs: &'static [&'static Kind],
    /// The name of an implied stage of this kind.
    pub implied_name: &'static str,
    pub made_of: MadeOf,
    /// The coordinate columns; `values` are the result columns. Both are empty for a solver stage.
    pub places: &'static [&'static str],
    pub values: &'static [&'static str],
    /// Returns the main values, or nothing if all values are. A plot shows them by default, and an average
    /// reports their `sampling_error`.
    pub main: fn(&Purpose<'_>) -> &'static [&'static str],
    /// Those of `values` that are in closed form. They have no error, and may be infinite.
    pub exact: &'static [&'static str],
    /// The values that are the ratio of two others, each followed by those two. An average divides their means.
    pub ratios: &'static [[&'static str; 3]],
    /// The columns that only some curves have: some of `values`, and extra columns after `error`. A column
    /// `NAME_error` is the error of the value `NAME`, and `error` then does not cover that value.
    pub optional: &'static [(&'static str, Applies)],
    /// Whether a value may be empty on one path and not on another.
    pub has_gaps: bool,
    /// Checks of a curve's table, each of which may return a note or a warning for the user.
    pub remarks: &'static [fn(&SweepPoint, &Table) -> Option<Remark>],
    /// Whether the kind accepts `L_fm: infinite`.
    pub serves_endless: bool,
    /// The kind's default solver. If `None`, the rate and the medium decide.
    pub solver: Option<Solver>,
    /// About how many tasks a curve takes, for the limit on a pipeline's size.
    pub tasks: u32,
    /// Factors that correct a curve's estimated numbers of tasks and of rows for a given parameter space.
    pub task_factor: fn(&ParameterSpace) -> f64,
    pub row_factor: fn(&ParameterSpace) -> f64,
    /// The meaning of each of the kind's own columns, other than parameters and errors.
    pub glossary: &'static [(&'static str, &'static str)],
    pub plot: PlotDefaults,
}

#[derive(Clone, Copy)]
pub struct PlotDefaults {
    /// Whether the default x is the parameter with the most values, rather than the first varying coordinate.
    pub longest_on_x: bool,
    /// What legends call the columns.
    pub labels: &'static [(&'static str, &'static str)],
    /// Returns one axis label for all the given columns, if they are values of the same quantity.
    pub measure: fn(&[String], &[&SweepPoint]) -> Option<String>,
    /// A column that `measure` alone labels, without the column's own label in front.
    pub plain: Option<&'static str>,
    /// A pair of columns: when the first is drawn, the legend quotes the value of the second.
    pub quoted: Option<[&'static str; 2]>,
    /// Given the x column and the y columns, returns the column and the value at which curves jump.
    pub jump: fn(&str, &[String]) -> Option<Jump>,
    /// Returns the plane over which the given curves can be drawn as a heat map.
    pub plane: fn(&[&SweepPoint]) -> Option<Plane>,
}

/// The context in which a kind chooses its main values.
pub struct Purpose<'a> {
    /// The curves of a plot, and the column on its x axis.
    pub points: &'a [&'a SweepPoint],
    pub x: &'a str,
    /// Whether the curves are means over paths, whose scaled units differ.
    pub is_average: bool,
    /// Whether the plot has no overlay and no key `y` or `map`, so that any values may be drawn.
    pub is_free: bool,
}

impl Purpose<'_> {
    /// The purpose of choosing an average's columns, which are fixed before any curves exist.
    pub const AVERAGE: Self = Self { points: &[], x: "", is_average: true, is_free: false };

    /// Returns whether values in GeV, fm and radians are available.
    pub fn is_physical(&self) -> bool {
        self.points.is_empty() || self.points.iter().any(|point| is_physical(point))
    }
}

pub type Jump = (&'static str, f64);

#[derive(Clone, Copy)]
pub struct Plane {
    pub axes: [&'static str; 2],
    /// The two columns that locate a row in the plane.
    pub coordinates: [&'static str; 2],
    pub projection: Projection,
    /// Whether a plot is a heat map by default, given few enough panels and enough values.
    pub is_usual: bool,
    /// Whether the values are also useful as curves. If not, a map is the default even with many panels.
    pub has_curves: bool,
    /// Returns the arrows that are drawn on top of a curve's map.
    pub arrows: fn(&SweepPoint) -> Vec<Arrow>,
    /// Labelled places on the horizontal axis.
    pub marks: &'static [(f64, &'static str)],
}

impl Plane {
    pub const fn new(
        axes: [&'static str; 2],
        coordinates: [&'static str; 2],
        projection: Projection,
    ) -> Self {
        Self {
            axes,
            coordinates,
            projection,
            is_usual: true,
            has_curves: true,
            arrows: |_| Vec::new(),
            marks: &[],
        }
    }
}

impl PlotDefaults {
    pub const NONE: Self = Self {
        longest_on_x: false,
        labels: &[],
        measure: |_, _| None,
        plain: None,
        quoted: None,
        jump: |_, _| None,
        plane: |_| None,
    };
}

/// The parameters of the medium, which every kind that is computed from a medium reads.
pub const MEDIUM: [Name; 15] = [
    Name::IMPACT,
    Name::STARTS,
    Name::PATHS,
    Name::START_X,
    Name::START_Y,
    Name::DIRECTION,
    Name::THERMAL_TRANSPORT,
    Name::RATE,
    Name::PROFILE,
    Name::SCREENING,
    Name::OPACITY,
    Name::TRANSPORT,
    Name::MU,
    Name::FLAVOURS,
    Name::LENGTH,
];

impl Kind {
    pub const fn new(name: &'static str, meaning: &'static str) -> Self {
        Self {
            name,
            meaning,
            reads: &[],
            always_shown: &[],
            inputs: &[],
            implied_name: name,
            made_of: MadeOf::Table,
            places: &[],
            values: &[],
            main: |_| &[],
            exact: &[],
            ratios: &[],
            optional: &[],
            has_gaps: false,
            remarks: &[],
            serves_endless: false,
            solver: None,
            tasks: 1,
            task_factor: |_| 1.0,
            row_factor: |_| 1.0,
            glossary: &[],
            plot: PlotDefaults::NONE,
        }
    }

    /// Creates the kind whose table is the rows of the observable `O`.
    pub const fn of<O: Observable<Output: Rows>>(meaning: &'static str, observe: Observe) -> Self {
        Self {
            made_of: MadeOf::Medium(observe),
            places: <O::Output as Rows>::Row::PLACES,
            values: <O::Output as Rows>::Row::VALUES,
            ..Self::new(O::NAME, meaning)
        }
    }

    pub fn is_plot(&self) -> bool {
        matches!(self.made_of, MadeOf::Table)
    }

    pub fn is_average(&self) -> bool {
        matches!(self.made_of, MadeOf::Paths)
    }

    /// Returns whether the kind's table may hold the non-finite `value` in `column`.
    pub fn allows(&self, column: &str, value: f64) -> bool {
        match value {
            // An average's inputs have already been checked.
            _ if self.is_average() => true,
            f64::INFINITY => self.exact.contains(&column) || self.places.contains(&column),
            _ => value.is_nan() && self.is_optional(column),
        }
    }

    /// Returns whether this is a *result*: a kind whose table is evaluated at points that the user chooses.
    pub fn is_result(&self) -> bool {
        !self.values.is_empty()
    }

    pub fn main_values(&self, purpose: &Purpose<'_>) -> &'static [&'static str] {
        // An average has further values, which are never the main ones.
        let all = self
            .inputs
            .first()
            .filter(|_| self.is_average())
            .map_or(self.values, |input| input.values);
        Some((self.main)(purpose)).filter(|main| !main.is_empty()).unwrap_or(all)
    }

    pub fn is_optional(&self, column: &str) -> bool {
        self.optional.iter().any(|(name, _)| *name == column)
    }

    /// Returns the columns that the kind's tasks store. `has` decides which optional ones are included.
    pub fn columns(&self, has: impl Fn(Applies) -> bool) -> Vec<&'static str> {
        let others =
            self.optional.iter().map(|(name, _)| *name).filter(|name| !self.values.contains(name));
        let mut columns =
            Vec::from_iter([self.places, self.values, &[ERROR]].concat().into_iter().chain(others));
        columns.retain(|column| {
            self.optional.iter().all(|(name, applies)| name != column || has(*applies))
        });
        columns
    }

    /// Returns the column that holds the error of `value`.
    pub fn error_of(&self, value: &str) -> &'static str {
        let mut names = self.optional.iter().map(|(name, _)| *name);
        names.find(|name| name.strip_suffix("_error") == Some(value)).unwrap_or(ERROR)
    }

    /// Returns the column with the sampling error of an average's `value`, by default `sampling_error`.
    pub fn sampling_error_of(&self, value: &str) -> Option<&'static str> {
        let column =
            |wanted: &str| self.optional.iter().map(|(name, _)| *name).find(|name| *name == wanted);
        column(&sampling_error_of(value))
            .or(column(SAMPLING_ERROR))
            .filter(|_| self.values.contains(&value))
    }

    /// Returns whether `column` is the common error or the error of one value.
    pub fn is_error(&self, column: &str) -> bool {
        column == ERROR || self.values.iter().any(|value| self.error_of(value) == column)
    }

    pub fn is_of_a_grid(&self) -> bool {
        matches!(self.made_of, MadeOf::Grid(_))
    }

    fn has_medium(&self) -> bool {
        matches!(self.made_of, MadeOf::Medium(_)) || (self.is_average() && self.is_result())
    }

    /// Returns all the parameters that the kind reads, sorted.
    pub fn parameters(&self) -> Vec<Name> {
        let mut names = [if self.has_medium() { &MEDIUM[..] } else { &[] }, self.reads].concat();
        names.extend(Vec::from_iter(names.iter().flat_map(|&name| physical_forms(name))));
        names.sort();
        names
    }

    /// Returns the parameters that the kind's table always has, before its own columns.
    pub fn leading(&self) -> Vec<Name> {
        let own = self.reads.iter().copied().filter(|name| {
            !name.is_along_in(self.places)
                && !name.is_setting()
                && *name != Name::SOLVER
                && (!name.is_rare || self.always_shown.contains(name))
        });
        let mut names = Vec::from_iter([Name::RATE, Name::OPACITY].into_iter().chain(own));
        names.retain(|name| {
            !self.reads.contains(&Name::QUENCHING) || !Name::OF_QUENCHING.contains(name)
        });
        names.retain(|name| !self.is_of_a_grid() || !MEDIUM.contains(name));
        names.sort();
        names
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
