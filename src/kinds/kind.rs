//! What a kind of stage says about itself. The schema, the help, the checks, the implied inputs and
//! the default plots all follow from this.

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

/// What a kind's table is made of.
#[derive(Clone, Copy)]
pub enum MadeOf {
    /// A step of the solver runs its part of the averaged spectrum.
    Medium(Observe),
    /// A whole grid, and no path through it. It adds to the parameters what it takes by default.
    Grid(fn(&mut SweepPoint) -> Result<Arc<dyn AnyObservable>, Fault>),
    /// The results of its one input on all paths.
    Paths,
    /// The tables of its inputs, which it draws.
    Table,
}

/// Names the type of the rows of an observable's output.
pub trait Rows {
    type Row: Row;
}

impl<R: Row> Rows for Vec<R> {
    type Row = R;
}

/// Whether a curve has a column.
pub type Applies = fn(&SweepPoint) -> bool;

#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// One sentence, for the help, the schema and HEPData.
    pub meaning: &'static str,
    /// The parameters that it reads besides those of the medium. Their physical forms follow.
    pub reads: &'static [Name],
    /// A stage needs one input of each of these kinds, and gets them if it names none.
    pub inputs: &'static [&'static Kind],
    /// What such an implied stage of this kind is called.
    pub implied_name: &'static str,
    pub made_of: MadeOf,
    /// The columns that say where a row is, and those of its results. A step of the solver has none.
    pub places: &'static [&'static str],
    pub values: &'static [&'static str],
    /// The values that a user is after, if not all of them. A plot shows them by default, and an average
    /// has their `sampling_error`.
    pub main: fn(&Purpose<'_>) -> &'static [&'static str],
    /// Those of `values` that are in closed form. They have no error, and may be infinite.
    pub exact: &'static [&'static str],
    /// The columns that only some curves have: some of `values`, and others that follow `error`. One
    /// called `NAME_error` is the error of the value `NAME`, which `error` then says nothing of.
    pub optional: &'static [(&'static str, Applies)],
    /// Whether a value may be empty on one path and not on another.
    pub has_gaps: bool,
    /// Each says what a user should know of a curve's table, if there is anything.
    pub remarks: &'static [fn(&SweepPoint, &Table) -> Option<Remark>],
    /// Whether it takes `L_fm: infinite`.
    pub serves_endless: bool,
    /// The solver that it takes unless the user names one, if that does not follow from the rate.
    pub solver: Option<Solver>,
    /// About how many tasks a curve takes, for the limit on a pipeline's size.
    pub tasks: u32,
    /// By how much a curve has more tasks than that, and more rows than the lists along it give.
    pub task_factor: fn(&ParameterSpace) -> f64,
    pub row_factor: fn(&ParameterSpace) -> f64,
    /// What each of its own columns means, unless it is a parameter or an error.
    pub glossary: &'static [(&'static str, &'static str)],
    pub plot: PlotDefaults,
}

#[derive(Clone, Copy)]
pub struct PlotDefaults {
    /// Whether x is by default what has the most values, and not the first place that has several.
    pub longest_on_x: bool,
    /// What legends call the columns.
    pub labels: &'static [(&'static str, &'static str)],
    /// The quantity that all the given columns are values of, if there is one.
    pub measure: fn(&[String], &[&SweepPoint]) -> Option<String>,
    /// A column that its measure alone describes.
    pub plain: Option<&'static str>,
    /// A value that completes the curves of another one, which comes first. The legend quotes it.
    pub quoted: Option<[&'static str; 2]>,
    /// Given the columns on x and on y: the column and the value at which curves jump.
    pub jump: fn(&str, &[String]) -> Option<Jump>,
    /// The plane over which these curves can be drawn as a map.
    pub plane: fn(&[&SweepPoint]) -> Option<Plane>,
}

/// What the main values are wanted for.
pub struct Purpose<'a> {
    /// The curves of a plot, and the column on its x axis.
    pub points: &'a [&'a SweepPoint],
    pub x: &'a str,
    /// Whether the curves are means over paths, whose scaled units differ.
    pub is_average: bool,
    /// Whether the plot has no overlay and says nothing of its values, so that any may be drawn.
    pub is_free: bool,
}

impl Purpose<'_> {
    /// For the columns of an average, which are fixed before there are any curves.
    pub const AVERAGE: Self = Self { points: &[], x: "", is_average: true, is_free: false };

    /// Whether there are values in GeV, fm and radians.
    pub fn is_physical(&self) -> bool {
        self.points.is_empty() || self.points.iter().any(|point| is_physical(point))
    }
}

pub type Jump = (&'static str, f64);

#[derive(Clone, Copy)]
pub struct Plane {
    pub axes: [&'static str; 2],
    /// The two columns that say where in it a row is.
    pub coordinates: [&'static str; 2],
    pub projection: Projection,
    /// Whether a plot is a map without being asked, if it has few enough panels and enough values.
    pub is_usual: bool,
    /// Whether its values are of any use as curves. If not, it is a map with any number of panels.
    pub has_curves: bool,
    /// What is drawn on top of a curve's map.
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

/// Every kind that is made of a medium reads these.
pub const MEDIUM: [Name; 14] = [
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
            inputs: &[],
            implied_name: name,
            made_of: MadeOf::Table,
            places: &[],
            values: &[],
            main: |_| &[],
            exact: &[],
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

    /// The kind whose table is the rows of the observable `O`.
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

    /// Whether its table may hold a `value` that is not finite in `column`.
    pub fn allows(&self, column: &str, value: f64) -> bool {
        match value {
            // Its inputs have been checked.
            _ if self.is_average() => true,
            f64::INFINITY => self.exact.contains(&column) || self.places.contains(&column),
            _ => value.is_nan() && self.is_optional(column),
        }
    }

    /// Whether its table is at points that the user chooses.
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

    /// The columns that its tasks store, as far as `has` says so of the optional ones.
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

    /// The column that has the error of one of `values`.
    pub fn error_of(&self, value: &str) -> &'static str {
        let mut names = self.optional.iter().map(|(name, _)| *name);
        names.find(|name| name.strip_suffix("_error") == Some(value)).unwrap_or(ERROR)
    }

    /// The column that has the sampling error of one of an average's `values`. An only value has the common one.
    pub fn sampling_error_of(&self, value: &str) -> Option<&'static str> {
        let column =
            |wanted: &str| self.optional.iter().map(|(name, _)| *name).find(|name| *name == wanted);
        column(&sampling_error_of(value))
            .or(column(SAMPLING_ERROR))
            .filter(|_| self.values.contains(&value))
    }

    /// Whether `column` has the error of some of `values`, or of them all.
    pub fn is_error(&self, column: &str) -> bool {
        column == ERROR || self.values.iter().any(|value| self.error_of(value) == column)
    }

    pub fn is_of_a_grid(&self) -> bool {
        matches!(self.made_of, MadeOf::Grid(_))
    }

    fn has_medium(&self) -> bool {
        matches!(self.made_of, MadeOf::Medium(_)) || (self.is_average() && self.is_result())
    }

    /// All that it reads, in order.
    pub fn parameters(&self) -> Vec<Name> {
        let mut names = [if self.has_medium() { &MEDIUM[..] } else { &[] }, self.reads].concat();
        names.extend(Vec::from_iter(names.iter().flat_map(|&name| physical_forms(name))));
        names.sort();
        names
    }

    /// The parameters that its table always has, before its own columns.
    pub fn leading(&self) -> Vec<Name> {
        let own = self.reads.iter().copied().filter(|name| {
            !name.is_along() && !name.is_setting() && *name != Name::SOLVER && !name.is_rare
        });
        let mut names = Vec::from_iter([Name::RATE, Name::OPACITY].into_iter().chain(own));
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
