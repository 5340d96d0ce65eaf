//! `h_initial`: H(q, s), the source of the A + B term, for every medium at once.

use physics::numerics::panels::Panels;
use physics::resolution::window::Window;
use physics::solver::momentum::h_initial::HInitial;
use serde::Serialize;
use table::Table;

use super::kind::Kind;
use super::rate_harmonics::RateHarmonics;
use super::{Inputs, StageError, Task, long_table, matrix};

#[derive(Serialize)]
pub struct HSource(pub RateHarmonics);

impl HSource {
    pub fn window_and_times(&self, breaks: &[f64]) -> (Window, Panels) {
        let window = self.0.grid.window().expect("H is asked for on A + B grids alone");
        (window, HInitial::times(&window.antenna, self.0.grid.level, breaks))
    }

    /// This task's result, for a task that has it as an input.
    pub fn read(&self, inputs: &Inputs<'_>, momenta: usize) -> Result<HInitial, StageError> {
        let (_, times) = self.window_and_times(&[]);
        let (table, width) = (inputs.one(Kind::HInitial)?, times.nodes().len());
        let initial =
            table.exactly("H0", momenta * width)?.iter().step_by(width).copied().collect();
        Ok(HInitial { initial, change: matrix(table, "H_minus_H0", momenta)?, times })
    }
}

impl Task for HSource {
    fn kind(&self) -> Kind {
        Kind::HInitial
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let (harmonics, (window, times)) = (self.0.read(inputs)?, self.window_and_times(&[]));
        let h = HInitial::new(&harmonics, &window, times);
        let table = long_table(
            ["q", "s", "H_minus_H0"],
            harmonics.panels.nodes(),
            h.times.nodes(),
            &h.change,
        );
        Ok(table.with_numbers(
            "H0",
            h.initial.iter().flat_map(|&initial| std::iter::repeat_n(initial, h.change.ncols())),
        ))
    }
}
