//! The gluon's formation: ∂ₛu = −i(q²/x) u − n (L₀ + G₀) u + S Σ_coh, with u(0) = 0.
//!
//! It is the adjoint of the paper's `eq:kernel-evol-averaged`, with the integral over the time of
//! emission in `eq:averaged-IC` as its source.

use std::collections::HashMap;
use std::ops::Range;

use super::broadening::Pulses;
use super::chirp::end_state;
use super::coherence::Windowed;
use super::operators::Operators;
use super::sources::HarmonicSource;
use crate::error::Error;
use crate::model::medium::Medium;
use crate::numerics::level::Level;
use crate::numerics::matrix::Mat;
use crate::numerics::panels::Panels;
use crate::numerics::stepper::{Stepper, halves};
use crate::refinement::work::Work;
use crate::resolution::asymptote::has_asymptote;
use crate::resolution::grid::Grid;
use crate::resolution::time_steps::TimeSteps;
use crate::solver::decoherence::Decoherence;

/// The first time step spans at most this many scatterings, or this many screening lengths of the antenna's
/// growth.
const FIRST_STEP: f64 = 4.0;
/// The one harmonic whose amplitude does not vanish at q = 0. It gives C its pole on the leg.
pub const POLE_HARMONIC: i32 = -1;

/// One evolution of u. It gives the independent term or the C term, depending on the shape of `grid`.
pub struct Kernel<'a> {
    pub grid: &'a Grid,
    pub operators: &'a Operators,
    pub medium: &'a Medium,
    /// `None` stands for S_med = 1.
    pub decoherence: Option<&'a Decoherence>,
    pub resummed: bool,
}

impl Kernel<'_> {
    /// Evolves u across the medium, and returns Re(2ixu) as the source of the broadening.
    pub fn evolve(&self) -> Result<(Pulses, Work), Error> {
        let (level, frequencies) = (self.grid.level, self.frequencies());
        let coupling = self.resummed.then(|| self.operators.kernel_coupling());
        let mut stepper = Stepper::new(
            &frequencies,
            coupling.as_ref(),
            self.time_steps().modes,
            level.iteration_tolerance(),
        )
        .with_plain_tolerance(self.pole_tolerance());
        let mut pulses = Pulses::empty(self.operators, self.medium, self.resummed, level);
        let steps = self.steps(0.0..self.medium.profile().end());
        for span in steps.spans() {
            let series = stepper.step(&span, &self.densities(&span), &self.source(&span))?;
            pulses.add(self.medium, &span, halves(&series).1, |_| -2.0 * self.grid.x());
        }
        if self.operators.harmonic.is_none() && has_asymptote(self.medium, self.grid.chirp_phase())
        {
            let coherent = self.decoherence.map_or(1.0, |decoherence| decoherence.at(1.0));
            let nodes = self.operators.panels.nodes();
            pulses.end_state =
                Some(end_state(self.grid, nodes, &stepper.state, self.medium, coherent));
        }
        Ok((
            pulses,
            Work { nodes: frequencies.len(), steps: steps.count(), sweeps: stepper.sweeps },
        ))
    }

    /// Returns the extra tolerance on u that [`POLE_HARMONIC`] needs. Its source is about d(1 + s q²/x),
    /// whose peak is far from the momenta that make the pole. Also, for a soft gluon only the fraction x of u
    /// contributes.
    fn pole_tolerance(&self) -> Option<f64> {
        let wanted = self.grid.level.iteration_tolerance() * self.grid.x().min(1.0);
        (self.operators.harmonic == Some(POLE_HARMONIC))
            .then(|| wanted.max(Level::FINEST.iteration_tolerance()))
    }

    pub fn time_steps(&self) -> TimeSteps {
        self.grid.time_steps().expect("only the A + B term has no kernel")
    }

    /// Returns n at the nodes of a time step.
    pub fn densities(&self, span: &Range<f64>) -> Vec<f64> {
        self.medium.across(span, self.time_steps().modes).iter().map(|at| at.density).collect()
    }

    /// Returns q²/x at each node.
    pub fn frequencies(&self) -> Vec<f64> {
        self.operators.panels.nodes().iter().map(|q| q * q / self.grid.x()).collect()
    }

    pub fn steps(&self, times: Range<f64>) -> Panels {
        // In a dense medium the first steps resolve the onset of damping.
        let opacity =
            if self.resummed || self.decoherence.is_some() { self.medium.opacity() } else { 0.0 };
        // The last steps resolve the source, whose final value sets the ripple.
        let window = self.grid.window();
        let [size, open, closed] =
            window.map_or([0.0; 3], |window| [window.antenna.size(), window.open, window.closed()]);
        self.time_steps().across(
            times,
            self.medium.profile(),
            self.medium.breaks(self.grid.level, open),
            FIRST_STEP / opacity.max(size),
            closed,
        )
    }

    /// Returns the Legendre series of S Σ_coh on `span`.
    pub fn source(&self, span: &Range<f64>) -> Mat {
        let (panels, modes) = (&self.operators.panels, self.time_steps().modes);
        let mut source = Mat::zeros(panels.nodes().len(), 2 * modes);
        let Some(window) = self.grid.window() else {
            source.column_mut(0).fill(1.0);
            return source;
        };
        let window =
            Windowed { window, source: self.operators.harmonic.map(HarmonicSource::Kernel) };
        let survival = |t: f64| self.decoherence.map_or(1.0, |decoherence| decoherence.at(t));
        // Neighbouring panels mostly have the same pieces.
        let mut projectors = HashMap::new();
        for nodes in (0..panels.count()).map(|panel| panels.indices(panel)) {
            for piece in window.pieces(&panels.nodes()[nodes.clone()], span, modes) {
                let place =
                    (piece.span.start.to_bits(), piece.span.end.to_bits(), piece.times.len());
                let projector = projectors
                    .entry(place)
                    .or_insert_with(|| piece.projector(span, modes, survival));
                let (re, im) = halves(&piece.coherence);
                for (first, samples) in [(0, re), (modes, im)] {
                    let block =
                        source.as_mut().subrows(nodes.start, nodes.len()).subcols(first, modes);
                    piece.project(block, samples, projector);
                }
            }
        }
        source
    }
}
