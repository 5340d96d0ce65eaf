//! S_med(t) = exp(−∫₀ᵗ ds n(s) v(2R_c s)), the chance that the antenna is still coherent.
//! It is the paper's `eq:smed`.

use serde::Serialize;
use table::{BadColumn, Row, Table, column_name, row};

use crate::error::Error;
use crate::model::medium::{Instant, Medium};
use crate::model::rate::Rate;
use crate::numerics::level::Level;
use crate::numerics::panels::Panels;
use crate::refinement::step::{Inputs, Step};

/// −ln S_med at the nodes of its `times`.
pub struct Decoherence {
    times: Panels,
    exponent: Vec<f64>,
}

impl Decoherence {
    /// The nodes of a panel, which reach rounding, and those with which the error is estimated.
    pub const ORDER: usize = 16;
    pub const COARSE_ORDER: usize = 12;
    /// The exponent in the first panel is then below rounding.
    const HALVINGS: i32 = 16;
    /// Between the many rows of a history, two nodes take a span of this share of its time to rounding.
    const SHORT: f64 = 3e-3;

    /// Panels that halve toward t = 0, where the exponent goes as t³ ln t.
    pub fn times(medium: &Medium, order: usize) -> Panels {
        let edges = (0..=Self::HALVINGS).map(|halvings| 0.5_f64.powi(halvings));
        Panels::new(edges.chain([0.0]).chain(medium.breaks(Level::FINEST, 0.0)).collect(), order)
    }

    pub fn new(rate: &Rate, medium: &Medium, rc: f64) -> Self {
        Self::with_order(rate, medium, rc, Self::ORDER)
    }

    pub fn with_order(rate: &Rate, medium: &Medium, rc: f64, order: usize) -> Self {
        let times = Self::times(medium, order);
        let (mut before, mut sum) = (0.0, 0.0);
        let accumulate = |&t: &f64| {
            let loss = |at: &Instant| at.weight * at.loss(rate, 2.0 * rc * at.time);
            // A corner of the density may lie between two nodes.
            let edge = times.span(times.locate(t)).start.max(before);
            for span in [before..edge, edge..t].iter().filter(|span| !span.is_empty()) {
                let is_short = span.end - span.start < Self::SHORT * span.start;
                let nodes = if is_short && medium.history().is_some() { 2 } else { order / 3 };
                sum += medium.across(span, nodes).iter().map(loss).sum::<f64>();
            }
            before = t;
            sum
        };
        let exponent = times.nodes().iter().map(accumulate).collect();
        Self { times, exponent }
    }

    /// ln S_med.
    pub fn logarithm(&self, t: f64) -> f64 {
        if t == 0.0 { 0.0 } else { -self.times.interpolate(&self.exponent, t).max(0.0) }
    }

    pub fn at(&self, t: f64) -> f64 {
        self.logarithm(t).exp()
    }
}

/// The step `smed`, on the nodes that the solver interpolates from.
#[derive(Serialize)]
pub struct Survival {
    pub rate: Rate,
    pub medium: Medium,
    #[serde(rename = "Rc")]
    pub rc: f64,
}

impl Survival {
    pub const NAME: &str = "smed";
}

row! {
    pub struct SurvivalRow {
        places: [t_over_L],
        values: [minus_ln_smed],
    }
}

impl Step for Survival {
    type Output = Decoherence;

    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn revision(&self) -> u32 {
        1 + self.rate.revision() + self.medium.revision()
    }

    fn run(&self, _: &Inputs<'_>) -> Result<Decoherence, Error> {
        Ok(Decoherence::new(&self.rate, &self.medium, self.rc))
    }

    fn store(&self, Decoherence { times, exponent }: &Decoherence) -> Table {
        let row =
            |(&time, &minus_ln_smed): (&f64, &f64)| SurvivalRow { t_over_L: time, minus_ln_smed };
        Row::to_table(&Vec::from_iter(times.nodes().iter().zip(exponent).map(row)))
    }

    fn read(&self, table: &Table) -> Result<Decoherence, BadColumn> {
        let times = Decoherence::times(&self.medium, Decoherence::ORDER);
        let exponent =
            table.exactly(column_name!(SurvivalRow, minus_ln_smed), times.nodes().len())?;
        Ok(Decoherence { exponent: exponent.to_vec(), times })
    }
}
