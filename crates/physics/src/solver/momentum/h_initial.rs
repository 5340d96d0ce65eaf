//! H(q, s) = L₀ j − v(b) j, the source of the A + B term (`eq:H-init-condition`).
//! It does not depend on the density.
//!
//! j = (4/r²) Re y is the averaged vacuum interference with its phase. Its Bessel series needs
//! ever more terms as the phase grows, but y also solves ∂ₛy = −i(q²/x)(y − Σ_coh), y(0) = Θ(r − 1).

use num_complex::Complex64 as c64;

use super::coherence::{Piece, Windowed};
use super::operators::Operators;
use super::sources::{HarmonicSource, vacuum_harmonic};
use super::waves::{Wave, faster_response, superposed};
use crate::model::problem::Antenna;
use crate::model::rate::Rate;
use crate::numerics::dense::{add_product, column, product};
use crate::numerics::gauss::Gauss;
use crate::numerics::level::Level;
use crate::numerics::matrix::{Mat, MatMut};
use crate::numerics::panels::{Panels, edges_toward_zero};
use crate::numerics::stepper::{
    DiagonalStep, complex_entry, complex_matrix, end_values, halves, in_each_half,
};
use crate::resolution::window::Window;

/// The later edges of the time panels. They shrink toward the end, where broadening is quickest.
const LATE_EDGES: [f64; 4] = [0.25, 0.75, 0.9375, 1.0];
/// The first panel is no longer than this, for the steepest profile, nor than the time in which
/// the antenna grows to this size.
const FIRST_PANEL: f64 = 0.07;
const FIRST_SIZE: f64 = 0.5;

/// H on a grid. In time it is projected onto polynomials, which keeps its integral against
/// anything smooth exact however fast it oscillates.
pub struct HInitial {
    pub times: Panels,
    /// H at s = 0.
    pub initial: Vec<f64>,
    /// H(s) − H(0), with a row for each momentum and a column for each node of `times`.
    pub change: Mat,
}

impl HInitial {
    /// Time panels on which n, S_med and broadening are smooth, for every medium whose density
    /// has no corners but `breaks`.
    pub fn times(antenna: &Antenna, level: Level, breaks: &[f64]) -> Panels {
        let early = edges_toward_zero(LATE_EDGES[0], FIRST_PANEL.min(FIRST_SIZE / antenna.size()));
        let edges = early.chain([0.0]).chain(LATE_EDGES[1..].iter().chain(breaks).copied());
        Panels::new(edges.collect(), level.time_order())
    }

    pub fn new(operators: &Operators, window: &Window, times: Panels) -> Self {
        let panels = &operators.panels;
        let vacuum =
            Vacuum { operators, window, harmonic: operators.harmonic.map(i32::unsigned_abs) };
        let mut wholes = [(); 2].map(|()| Mat::zeros(panels.nodes().len(), times.nodes().len()));
        for nodes in (0..panels.count()).map(|panel| panels.indices(panel)) {
            let blocks =
                wholes.each_mut().map(|whole| whole.as_mut().subrows(nodes.start, nodes.len()));
            vacuum.project(&panels.nodes()[nodes], &times, blocks);
        }
        let ([change, loss], l0) = (wholes, operators.broadening());
        let initial =
            Vec::from_iter(panels.nodes().iter().map(|&q| vacuum.prefactor(q) * vacuum.start(q)));
        Self {
            initial: l0.apply(column(&initial)).column(0).to_vec(),
            change: Mat::zip(
                [l0.apply(change.as_ref()).as_ref(), loss.as_ref()],
                |[scattered, loss]| scattered - loss,
            ),
            times,
        }
    }
}

/// The vacuum's interference j. Its average comes from y, and a harmonic is sampled as it is.
struct Vacuum<'a> {
    operators: &'a Operators,
    window: &'a Window,
    harmonic: Option<u32>,
}

impl Vacuum<'_> {
    /// j over what is followed.
    fn prefactor(&self, q: f64) -> f64 {
        if self.harmonic.is_some() {
            1.0
        } else {
            4.0 * (self.window.antenna.momentum() / q).powi(2)
        }
    }

    /// What is followed, at s = 0.
    fn start(&self, q: f64) -> f64 {
        let d = self.window.antenna.momentum();
        self.harmonic.map_or(if q > d { 1.0 } else { 0.0 }, |n| vacuum_harmonic(n, q, d))
    }

    /// For a soft gluon j barely changes, and the change must not drown in rounding. So y is
    /// followed as a difference from this: its start, unless the window takes it to zero.
    fn offset(&self, momenta: &[f64]) -> f64 {
        let stays =
            self.harmonic.is_none() && momenta.iter().all(|&q| self.window.passed_at_end(q) == 1.0);
        if stays { self.start(momenta[0]) } else { 0.0 }
    }

    /// Adds the projections of j(s) − j(0) and of v(b) j(s), at the `momenta` of one panel (rows)
    /// and the nodes of `times` (columns), to the two `blocks`.
    fn project(&self, momenta: &[f64], times: &Panels, mut blocks: [MatMut<'_>; 2]) {
        let (antenna, modes, offset) = (&self.window.antenna, times.order(), self.offset(momenta));
        let windowed =
            Windowed { window: *self.window, source: self.harmonic.map(HarmonicSource::Vacuum) };
        let dipole = |s: f64| Rate::from(self.operators.rate).dipole(antenna.size() * s);
        let mut y = vec![c64::from(self.start(momenta[0]) - offset); momenta.len()];
        for (slab, span) in times.spans().enumerate() {
            let constant =
                |row: usize, mode| if mode == 0 { offset - self.start(momenta[row]) } else { 0.0 };
            let (mut change, mut loss) =
                (Mat::from_fn(momenta.len(), modes, constant), Mat::zeros(momenta.len(), modes));
            for piece in windowed.pieces(momenta, &span, modes) {
                let shifted = match self.harmonic {
                    Some(_) => halves(&piece.coherence).0.to_owned(),
                    None => advance(&mut y, offset, momenta, antenna, &piece),
                };
                let whole = Mat::zip([shifted.as_ref()], |[shifted]| shifted + offset);
                piece.project(
                    change.as_mut(),
                    shifted.as_ref(),
                    &piece.projector(&span, modes, |_| 1.0),
                );
                piece.project(
                    loss.as_mut(),
                    whole.as_ref(),
                    &piece.projector(&span, modes, dipole),
                );
            }
            let prefactors = Vec::from_iter(momenta.iter().map(|&q| self.prefactor(q)));
            for (block, series) in blocks.iter_mut().zip([change, loss]) {
                let series =
                    Mat::from_fn(momenta.len(), modes, |i, m| prefactors[i] * series[(i, m)]);
                let columns = block.as_mut().subcols(slab * modes, modes);
                add_product(columns, series.as_ref(), Gauss::with(modes).to_values.as_ref());
            }
        }
    }
}

/// Takes `y`, which is y − `offset`, across a piece. Returns its real part at the piece's nodes.
fn advance(
    y: &mut Vec<c64>,
    offset: f64,
    momenta: &[f64],
    antenna: &Antenna,
    piece: &Piece,
) -> Mat {
    let Piece { span, rule, waves, .. } = piece;
    let own = Vec::from_iter(momenta.iter().map(|q| q * q / antenna.x));
    // The series of the envelope that follows `source` − `offset`, if both turn with `frequencies`.
    let respond = |start: &[c64], source: &Mat, offset: f64, frequencies: &[f64]| {
        let forcing = complex_matrix(own.len(), piece.times.len(), |row, node| {
            c64::new(0.0, own[row]) * (complex_entry(source, row, node) - offset)
        });
        let rates = own.iter().zip(frequencies).map(|(own, more)| c64::new(0.0, own + more));
        let mut series = Mat::zeros(forcing.nrows(), forcing.ncols());
        let step = DiagonalStep::new(span.end - span.start, piece.times.len(), rates);
        step.solve(start, &in_each_half(&forcing, &rule.to_modes), &mut series);
        series
    };
    let Some((slowest, faster)) = waves.split_last() else {
        let series = respond(y, &piece.coherence, offset, &vec![0.0; own.len()]);
        *y = end_values(&series);
        return product(halves(&series).0, rule.to_values.as_ref());
    };

    let turned = |wave: &Wave, row: usize, time: f64| c64::cis(wave.frequencies[row] * time);
    let (mut starts, mut rest) = (Vec::new(), Vec::from_iter(y.iter().map(|y| y + offset)));
    for wave in faster {
        let start =
            Vec::from_iter(momenta.iter().map(|&q| faster_response(antenna, q, span.start)));
        (0..own.len()).for_each(|row| rest[row] -= start[row] * turned(wave, row, span.start));
        starts.push(start);
    }
    starts.push((0..own.len()).map(|row| rest[row] * turned(slowest, row, -span.start)).collect());
    y.fill((-offset).into());
    let envelopes = Vec::from_iter(waves.iter().zip(starts).map(|(wave, start)| {
        let series = respond(&start, &wave.envelope, 0.0, &wave.frequencies);
        for (row, end) in end_values(&series).into_iter().enumerate() {
            y[row] += end * turned(wave, row, span.end);
        }
        in_each_half(&series, &rule.to_values)
    }));
    Mat::zip([halves(&superposed(waves.iter().zip(&envelopes))).0], |[whole]| whole - offset)
}
