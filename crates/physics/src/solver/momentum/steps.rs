//! The four steps of momentum space, and their tables.
//!
//! Reading a table checks its columns and their lengths, so a wrong name fails loudly.

use std::sync::OnceLock;

use serde::Serialize;
use table::{BadColumn, Table};

use super::broadening::{Pulses, ab_term};
use super::h_initial::HInitial;
use super::kernel::{Kernel, POLE_HARMONIC};
use super::operators::{CloseEntries, Operators, close_pairs};
use super::term::MomentumTerm;
use crate::error::Error;
use crate::model::medium::Medium;
use crate::model::potential::Potential;
use crate::model::problem::Term;
use crate::numerics::gauss::MAX_NODES;
use crate::numerics::matrix::Mat;
use crate::numerics::panels::Panels;
use crate::numerics::precision::trim_rows;
use crate::refinement::step::{Inputs, Step};
use crate::refinement::work::Work;
use crate::resolution::asymptote::has_asymptote;
use crate::resolution::grid::Grid;
use crate::resolution::window::Window;

/// The step `rate_harmonics`: the entries of L₀ and G₀ near their diagonals, on one grid.
#[derive(Clone, Copy, Serialize)]
pub struct RateHarmonics {
    pub rate: Potential,
    pub grid: Grid,
    /// The azimuthal harmonic, or `None` for the average. A harmonic has the average's step as its input.
    pub harmonic: Option<i32>,
}

/// The output of [`RateHarmonics`]. The full operators are built from the entries on first use.
pub struct Discretised {
    step: RateHarmonics,
    panels: Panels,
    entries: CloseEntries,
    operators: OnceLock<Operators>,
}

impl Discretised {
    fn operators(&self) -> &Operators {
        let (RateHarmonics { rate, harmonic, .. }, CloseEntries { l0, g0 }) =
            (self.step, &self.entries);
        let g0 = self.step.has_g0().then_some(&g0[..]);
        self.operators
            .get_or_init(|| Operators::from_entries(rate, self.panels.clone(), harmonic, l0, g0))
    }
}

impl RateHarmonics {
    pub const NAME: &str = "rate_harmonics";

    fn has_g0(&self) -> bool {
        self.grid.term() != Term::Ab
    }
}

impl Step for RateHarmonics {
    type Output = Discretised;

    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn revision(&self) -> u32 {
        2
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Discretised, Error> {
        let panels = self.grid.panels();
        let mut entries = match self.harmonic {
            None => CloseEntries::new(self.rate, &panels),
            Some(harmonic) => CloseEntries::of_harmonic(
                self.rate,
                &panels,
                harmonic,
                &inputs.one::<Discretised>().entries.l0,
            ),
        };
        entries.trim(&panels, self.grid.level.precision());
        Ok(Discretised { step: *self, panels, entries, operators: OnceLock::new() })
    }

    fn store(&self, Discretised { panels, entries, .. }: &Discretised) -> Table {
        let (pairs, nodes) = (close_pairs(panels), panels.nodes());
        let table = Table::default()
            .with_numbers(
                "k",
                pairs
                    .iter()
                    .flat_map(|&(node, _)| std::iter::repeat_n(nodes[node], panels.order())),
            )
            .with_numbers(
                "q",
                pairs.iter().flat_map(|&(_, source)| &nodes[panels.indices(source)]).copied(),
            )
            .with_numbers("L0", entries.l0.clone());
        if self.has_g0() { table.with_numbers("G0", entries.g0.clone()) } else { table }
    }

    fn read(&self, table: &Table) -> Result<Discretised, BadColumn> {
        let panels = self.grid.panels();
        let rows = close_pairs(&panels).len() * panels.order();
        let g0 = if self.has_g0() { table.exactly("G0", rows)? } else { &[] };
        let entries = CloseEntries { l0: table.exactly("L0", rows)?.to_vec(), g0: g0.to_vec() };
        Ok(Discretised { step: *self, panels, entries, operators: OnceLock::new() })
    }
}

/// The step `h_initial`: H(q, s), the source of the A + B term, for every smooth medium at once.
#[derive(Serialize)]
pub struct HSource(pub RateHarmonics);

impl HSource {
    pub const NAME: &str = "h_initial";

    /// Returns the times at which H's time panels must break for `medium`. If there are any, the medium needs
    /// its own H.
    pub fn breaks(grid: &Grid, medium: &Medium) -> Vec<f64> {
        medium.breaks(grid.level, grid.window().map_or(0.0, |window| window.open))
    }

    fn window_and_times(&self, breaks: &[f64]) -> (Window, Panels) {
        let window = self.0.grid.window().expect("H is asked for on A + B grids alone");
        (window, HInitial::times(&window.antenna, self.0.grid.level, breaks))
    }

    fn solve(&self, operators: &Operators, breaks: &[f64]) -> HInitial {
        let (window, times) = self.window_and_times(breaks);
        HInitial::new(operators, &window, times)
    }
}

impl Step for HSource {
    type Output = HInitial;

    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn revision(&self) -> u32 {
        2
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<HInitial, Error> {
        let mut h = self.solve(inputs.one::<Discretised>().operators(), &[]);
        // H is used only in the broadening, which smooths out the digits that are dropped.
        trim_rows(&mut h.change, |_| self.0.grid.level.precision());
        Ok(h)
    }

    fn store(&self, HInitial { times, initial, change }: &HInitial) -> Table {
        let momenta = self.0.grid.panels();
        with_rows(
            long_table(["q", "s", "H_minus_H0"], momenta.nodes(), times.nodes(), change),
            "H0",
            initial,
        )
    }

    fn read(&self, table: &Table) -> Result<HInitial, BadColumn> {
        let ((_, times), momenta) =
            (self.window_and_times(&[]), self.0.grid.panels().nodes().len());
        table.exactly("H0", momenta * times.nodes().len())?;
        Ok(HInitial {
            initial: of_rows(table, "H0", momenta)?,
            change: matrix(table, "H_minus_H0", momenta)?,
            times,
        })
    }
}

/// What both the formation and the broadening of a gluon depend on.
#[derive(Clone, Serialize)]
pub struct Propagation {
    #[serde(flatten)]
    pub harmonics: RateHarmonics,
    pub medium: Medium,
    pub resummed: bool,
}

impl Propagation {
    fn has_end_term(&self) -> bool {
        let RateHarmonics { grid, harmonic, .. } = self.harmonics;
        harmonic.is_none() && has_asymptote(&self.medium, grid.chirp_phase())
    }
}

/// The step `kernel_evolution`: the gluon's formation, as the pulses that feed its broadening.
#[derive(Serialize)]
pub struct KernelEvolution(pub Propagation);

impl KernelEvolution {
    pub const NAME: &str = "kernel_evolution";
}

impl Step for KernelEvolution {
    type Output = Pulses;

    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn revision(&self) -> u32 {
        let own = if self.0.harmonics.harmonic == Some(POLE_HARMONIC) { 3 } else { 2 };
        own + self.0.medium.revision()
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Pulses, Error> {
        let Propagation { harmonics: RateHarmonics { grid, .. }, medium, resummed } = &self.0;
        let (operators, decoherence) = (inputs.one::<Discretised>().operators(), inputs.optional());
        let (mut pulses, work) =
            Kernel { grid, operators, medium, decoherence, resummed: *resummed }.evolve()?;
        inputs.count(work);
        pulses.trim(&operators.panels, grid.level.precision());
        Ok(pulses)
    }

    fn store(&self, pulses: &Pulses) -> Table {
        let momenta = self.0.harmonics.grid.panels();
        let (times, amounts) = (pulses.opacities_left(), &pulses.amounts);
        let table = long_table(["q", "opacity_left", "pulse"], momenta.nodes(), &times, amounts);
        pulses.end_state.iter().fold(table, |table, state| with_rows(table, "end_state", state))
    }

    fn read(&self, table: &Table) -> Result<Pulses, BadColumn> {
        let rows = self.0.harmonics.grid.panels().nodes().len();
        let pulses = match matrix(table, "pulse", rows)? {
            amounts if amounts.ncols() > MAX_NODES => return Err(BadColumn("pulse".into())),
            amounts => Pulses::from_amounts(&self.0.medium, self.0.resummed, amounts),
        };
        let end_state = self.0.has_end_term().then(|| of_rows(table, "end_state", rows));
        Ok(pulses.with_end_state(end_state.transpose()?))
    }
}

/// The step `g_broadening`: one term of the spectrum at the end of the medium.
#[derive(Serialize)]
pub struct GBroadening(pub Propagation);

impl GBroadening {
    pub const NAME: &str = "g_broadening";
}

impl Step for GBroadening {
    type Output = MomentumTerm;

    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn revision(&self) -> u32 {
        2 + self.0.medium.revision()
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<MomentumTerm, Error> {
        let Propagation { harmonics, medium, resummed } = &self.0;
        let (grid, operators) = (harmonics.grid, inputs.one::<Discretised>().operators());
        let (values, end_term) = if grid.term() == Term::Ab {
            let (shared, breaks) = (inputs.optional::<HInitial>(), HSource::breaks(&grid, medium));
            let own = shared.is_none().then(|| HSource(*harmonics).solve(operators, &breaks));
            let h = shared.or(own.as_ref()).expect("one of the two is there");
            inputs.count(Work { nodes: h.initial.len(), ..Work::default() });
            (ab_term(operators, h, medium, inputs.optional(), *resummed, grid.level), None)
        } else {
            inputs.one::<Pulses>().kernel_term(operators)
        };
        Ok(MomentumTerm {
            grid,
            harmonic: harmonics.harmonic,
            panels: operators.panels.clone(),
            values,
            end_term,
        })
    }

    fn store(&self, term: &MomentumTerm) -> Table {
        let table = Table::default()
            .with_numbers("K", term.panels.nodes().to_vec())
            .with_numbers("value", term.values.clone());
        term.end_term.iter().fold(table, |table, values| with_rows(table, "end_term", values))
    }

    fn read(&self, table: &Table) -> Result<MomentumTerm, BadColumn> {
        let RateHarmonics { grid, harmonic, .. } = self.0.harmonics;
        let panels = grid.panels();
        let column = |name: &str| table.exactly(name, panels.nodes().len()).map(<[f64]>::to_vec);
        Ok(MomentumTerm {
            values: column("value")?,
            end_term: self.0.has_end_term().then(|| column("end_term")).transpose()?,
            grid,
            harmonic,
            panels,
        })
    }
}

/// Returns a matrix as three columns: the row coordinate, the column coordinate and the entry.
fn long_table(names: [&str; 3], rows: &[f64], columns: &[f64], entries: &Mat) -> Table {
    let places =
        || (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
    Table::default()
        .with_numbers(names[0], places().map(|(row, _)| rows[row]))
        .with_numbers(names[1], places().map(|(_, column)| columns[column]))
        .with_numbers(names[2], places().map(|place| entries[place]))
}

/// Reads the matrix from a [`long_table`], given the number of `rows` of the matrix.
fn matrix(table: &Table, name: &str, rows: usize) -> Result<Mat, BadColumn> {
    let columns = (table.rows() / rows).max(1);
    let entries = table.exactly(name, rows * columns)?;
    Ok(Mat::from_fn(rows, columns, |i, j| entries[i * columns + j]))
}

/// Adds to a [`long_table`] a column that has one of `values` for each row of its matrix.
fn with_rows(table: Table, name: &str, values: &[f64]) -> Table {
    let width = table.rows() / values.len();
    table.with_numbers(name, values.iter().flat_map(|&value| std::iter::repeat_n(value, width)))
}

fn of_rows(table: &Table, name: &str, rows: usize) -> Result<Vec<f64>, BadColumn> {
    Ok(matrix(table, name, rows)?.column(0).to_vec())
}
