//! `h_initial`: H(q, s), the source of the A + B term, for every medium at once.

use serde::Serialize;

use super::kind::Kind;
use super::rate_harmonics::RateHarmonics;
use super::{Inputs, StageError, Task, long_table, matrix};
use crate::numerics::panels::Panels;
use crate::physics::coherence::Window;
use crate::physics::h_initial::HInitial;
use crate::table::{BadColumn, Table};

#[derive(Serialize)]
pub struct HSource(pub RateHarmonics);

impl HSource {
    fn window_and_times(&self) -> (Window, Panels) {
        let window = self.0.grid.window().expect("H is asked for on A + B grids alone");
        (window, HInitial::times(&window.antenna, self.0.grid.level))
    }

    /// This task's result, for a task that has it as an input.
    pub fn read(&self, inputs: &Inputs<'_>, momenta: usize) -> Result<HInitial, StageError> {
        let (_, times) = self.window_and_times();
        let all = matrix(inputs.one(Kind::HInitial)?, "H", momenta)?;
        if all.ncols() != 1 + times.nodes().len() {
            return Err(BadColumn("H".into()).into());
        }
        Ok(HInitial { initial: all.col_as_slice(0).to_vec(), values: all.subcols(1, all.ncols() - 1).to_owned(), times })
    }
}

impl Task for HSource {
    fn kind(&self) -> Kind {
        Kind::HInitial
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let (harmonics, (window, times)) = (self.0.read(inputs)?, self.window_and_times());
        let h = HInitial::new(&harmonics, &window, times);
        let times = [&[0.0], h.times.nodes()].concat();
        let entry = |row: usize, time: usize| if time == 0 { h.initial[row] } else { h.values[(row, time - 1)] };
        Ok(long_table(["q", "s", "H"], harmonics.panels.nodes(), &times, entry))
    }
}
