//! Solver grids: momentum panels and time steps, as functions of a few numbers that fit in a cache key.

use serde::Serialize;

use super::time_steps::TimeSteps;
use super::window::{Window, taper};
use crate::model::problem::{Antenna, Term};
use crate::model::splitting::is_zero;
use crate::numerics::level::Level;
use crate::numerics::panels::{Panels, edges_by_density};

/// No panel is narrower than this fraction of its momentum, so that nodes stay distinct in floating point.
const NARROWEST: f64 = 1e-9;

/// Panels per e-fold of distance from a feature: about one per octave.
pub const PER_E_FOLD: f64 = 1.4;
/// Panels shrink by this factor toward a singular point.
const GRADING: f64 = 3.0;

/// The term that a solver grid is for, and the features that the grid must resolve.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(tag = "term", rename_all = "snake_case")]
pub enum Shape {
    Independent {
        x: f64,
        chirp_phase: u32,
        /// The gluon's effective mass.
        #[serde(rename = "M", skip_serializing_if = "is_zero")]
        mass: f64,
    },
    C {
        antenna: Antenna,
        chirp_phase: u32,
        source_phase: u32,
    },
    /// For a singular rate, the grid resolves distances from θ/δn = 1 down to 2^−`halvings`.
    Ab {
        antenna: Antenna,
        source_phase: u32,
        halvings: Option<u32>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Grid {
    #[serde(flatten)]
    pub shape: Shape,
    pub level: Level,
    /// The largest momentum at which results are wanted.
    #[serde(rename = "K_max")]
    pub top: f64,
    /// For the harmonics of a singular rate, the grid resolves θ/δn down to 2^−`leg_halvings`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leg_halvings: Option<u32>,
}

impl Grid {
    pub fn new(shape: Shape, level: Level, top: f64) -> Self {
        Self { shape, level, top, leg_halvings: None }
    }

    /// Returns the antenna, or `None` for the independent term.
    pub fn antenna(&self) -> Option<Antenna> {
        match self.shape {
            Shape::Independent { .. } => None,
            Shape::C { antenna, .. } | Shape::Ab { antenna, .. } => Some(antenna),
        }
    }

    pub fn term(&self) -> Term {
        match self.shape {
            Shape::Independent { .. } => Term::Independent,
            Shape::C { .. } => Term::C,
            Shape::Ab { .. } => Term::Ab,
        }
    }

    pub fn finer(self) -> Self {
        Self { level: self.level.finer(), ..self }
    }

    pub fn x(&self) -> f64 {
        match self.shape {
            Shape::Independent { x, .. } => x,
            Shape::C { antenna, .. } | Shape::Ab { antenna, .. } => antenna.x,
        }
    }

    /// Returns the gluon's effective mass on the leg whose term this is.
    pub fn mass(&self) -> f64 {
        match self.shape {
            Shape::Independent { mass, .. } => mass,
            Shape::C { antenna, .. } | Shape::Ab { antenna, .. } => antenna.masses[0],
        }
    }

    /// Returns this grid for the first leg of `other`, which differs from its own antenna only in the masses.
    pub fn for_leg(mut self, other: Antenna) -> Self {
        match &mut self.shape {
            Shape::Independent { mass, .. } => *mass = other.masses[0],
            Shape::C { antenna, .. } | Shape::Ab { antenna, .. } => *antenna = other,
        }
        self
    }

    /// Returns the (q² + M²)/x up to which the time steps resolve the chirp. It is 0 for A + B, which has no chirp.
    pub fn chirp_phase(&self) -> u32 {
        match self.shape {
            Shape::Independent { chirp_phase, .. } | Shape::C { chirp_phase, .. } => chirp_phase,
            Shape::Ab { .. } => 0,
        }
    }

    /// Returns the uniform time steps on which the kernel's evolution is based. A + B has none.
    pub fn time_steps(&self) -> Option<TimeSteps> {
        (self.term() != Term::Ab).then(|| TimeSteps::new(self.chirp_phase(), self.level))
    }

    pub fn window(&self) -> Option<Window> {
        match self.shape {
            Shape::Independent { .. } => None,
            Shape::C { antenna, source_phase, .. } | Shape::Ab { antenna, source_phase, .. } => {
                Some(Window::new(antenna, f64::from(source_phase), self.level))
            }
        }
    }

    /// Returns this grid for another antenna, with a window that is open at least up to `phase`.
    pub fn keeping_ripples(mut self, new_antenna: Antenna, phase: f64) -> Self {
        if let Shape::C { antenna, source_phase, .. } | Shape::Ab { antenna, source_phase, .. } =
            &mut self.shape
        {
            (*antenna, *source_phase) = (new_antenna, (phase as u32).max(*source_phase));
        }
        self
    }

    pub fn panels(&self) -> Panels {
        let panels = match self.shape {
            Shape::Ab { antenna, halvings, .. } => {
                let d = antenna.momentum();
                let closest = halvings.map(|halvings| d / (1u64 << halvings) as f64);
                self.panels_around(d, closest, self.smallest_scale())
            }
            _ => {
                let edges =
                    edges_by_density(&(0.0..self.end()), self.density(self.smallest_scale()));
                Panels::new(edges, self.level.order())
            }
        };
        let Some((halvings, antenna)) = self.leg_halvings.zip(self.antenna()) else {
            return panels;
        };
        let closest = (antenna.momentum() / (1u64 << halvings) as f64).min(panels.edges()[1]);
        let innermost = (0..=self.level.0).fold(closest, |width, _| width / GRADING);
        let inner = std::iter::successors(Some(panels.edges()[1]), |&edge| {
            (edge > innermost).then_some(edge / GRADING)
        });
        Panels::new(inner.chain(panels.edges().iter().copied()).collect(), panels.order())
    }

    /// Returns panels with an edge at `focus`, where functions may jump. If the functions are also singular
    /// there, `closest` is the smallest distance from `focus` at which they are needed.
    pub fn panels_around(&self, focus: f64, closest: Option<f64>, smallest_scale: f64) -> Panels {
        let feature_width = focus.min(1.0);
        let elsewhere = self.density(smallest_scale);
        let density = |q: f64| elsewhere(q).max(PER_E_FOLD / ((q - focus).abs() + feature_width));
        let mut edges = Vec::new();
        let mut gap = 0.0;
        if let Some(closest) = closest {
            // Mirrored panels make the logarithms cancel in the mean of the two sides.
            gap = 0.5 * density(focus).recip().min(feature_width);
            let innermost = (0..self.level.0).fold(closest.min(gap), |width, _| width / GRADING);
            let mut width = gap;
            while width > innermost.max(NARROWEST * focus) {
                width /= GRADING;
                edges.extend([focus - width, focus + width]);
            }
            edges.push(focus);
        }
        edges.extend(edges_by_density(&(0.0..focus - gap), density));
        edges.extend(edges_by_density(&(focus + gap..self.end()), density));
        Panels::new(edges, self.level.order())
    }

    fn end(&self) -> f64 {
        self.top * self.level.tail()
    }

    /// Returns the momentum below which every function on the grid is flat.
    pub fn smallest_scale(&self) -> f64 {
        match self.shape {
            Shape::Ab { antenna, .. } => antenna.momentum().min(1.0),
            _ => self.x().sqrt().min(1.0),
        }
    }

    /// Returns the number of panels per unit momentum, as a function of the momentum.
    fn density(&self, smallest_scale: f64) -> impl Fn(f64) -> f64 + Copy {
        let (x, panel_phase, window) = (self.x(), self.level.panel_phase(), self.window());
        let damped = self.time_steps().map(TimeSteps::damped_phase);
        move |q| {
            let smooth = PER_E_FOLD / (q + smallest_scale);
            // exp(−iq²/x) must be resolved up to where the time steps have damped it. Otherwise aliasing
            // leaves an error that more time steps do not remove.
            let chirp = damped.map_or(0.0, |damped| 2.0 * q / x * taper(q * q / x / damped));
            let (source, features) = window.map_or((0.0, 0.0), |window| {
                (window.wavenumber(q), PER_E_FOLD / window.smooth_length(q))
            });
            smooth.max(features).max(chirp.max(source) / panel_phase)
        }
    }
}
