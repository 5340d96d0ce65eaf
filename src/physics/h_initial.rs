//! H(q, s) = L₀ j − v(b) j, the source of the A + B term. It does not depend on the density.
//!
//! j = (4/r²) Re y is the averaged vacuum interference with its phase. Its Bessel series needs
//! ever more terms as the phase grows, but y also solves ∂ₛy = −i(q²/x)(y − Σ_coh), y(0) = Θ(r − 1).

use faer::{Mat, c64};

use super::coherence::{Piece, Window};
use super::grid::edges_toward_zero;
use super::harmonics::Harmonics;
use super::level::Level;
use super::problem::Antenna;
use crate::numerics::dense::{column, product};
use crate::numerics::gauss::Gauss;
use crate::numerics::panels::Panels;
use crate::numerics::stepper::{DiagonalStep, end_values, halves};

/// H on a grid. In time it is projected onto polynomials, which keeps its integral against
/// anything smooth exact however fast it oscillates.
pub struct HInitial {
    pub times: Panels,
    /// H at s = 0.
    pub initial: Vec<f64>,
    /// A row for each momentum and a column for each node of `times`.
    pub values: Mat<f64>,
}

impl HInitial {
    /// Time panels on which S_med and broadening are polynomials for every medium served.
    pub fn times(antenna: &Antenna, level: Level) -> Panels {
        let early = edges_toward_zero(0.25, 0.07_f64.min(0.25 / antenna.rc));
        Panels::new(early.chain([0.0, 0.75, 0.9375, 1.0]).collect(), level.time_order())
    }

    pub fn new(harmonics: &Harmonics, window: &Window, times: Panels) -> Self {
        let (panels, antenna) = (&harmonics.panels, &window.antenna);
        let (rows, modes) = (panels.nodes().len(), times.order());
        let d = antenna.momentum();
        let prefactor = |q: f64| 4.0 * (d / q).powi(2);
        let step = |q: f64| if q > d { 1.0 } else { 0.0 };

        // The projections of j and of v(b) j.
        let mut projections = [(); 2].map(|()| Mat::<f64>::zeros(rows, times.nodes().len()));
        for panel in 0..panels.count() {
            let nodes = panels.indices(panel);
            let momenta = &panels.nodes()[nodes.clone()];
            let mut y: Vec<c64> = momenta.iter().map(|&q| step(q).into()).collect();
            for (slab, span) in times.spans().enumerate() {
                for piece in window.pieces(momenta, &span, modes) {
                    let mut j = advance(&mut y, momenta, antenna.x, &piece);
                    for (mut row, &q) in j.row_iter_mut().zip(momenta) {
                        row *= prefactor(q);
                    }
                    let projectors = [
                        piece.projector(&span, modes, |_| 1.0),
                        piece.projector(&span, modes, |s| harmonics.rate.dipole(antenna.size() * s)),
                    ];
                    for (projection, projector) in projections.iter_mut().zip(projectors) {
                        let share = piece.project(j.as_ref(), &projector);
                        let mut block = projection.submatrix_mut(nodes.start, slab * modes, momenta.len(), modes);
                        block += product(share.as_ref(), Gauss::with(modes).to_values.as_ref());
                    }
                }
            }
        }

        let l0 = harmonics.broadening();
        let vacuum: Vec<f64> = panels.nodes().iter().map(|&q| prefactor(q) * step(q)).collect();
        Self {
            initial: l0.apply(column(&vacuum)).col_as_slice(0).to_vec(),
            values: l0.apply(projections[0].as_ref()) - &projections[1],
            times,
        }
    }
}

/// Takes y across a piece and returns Re y at its nodes.
fn advance(y: &mut Vec<c64>, momenta: &[f64], x: f64, piece: &Piece) -> Mat<f64> {
    let nodes = piece.times.len();
    let (re, im) = halves(&piece.coherence);
    let [re, im] = [re, im].map(|part| product(part, piece.rule.to_modes.as_ref()));
    let frequency = |row: usize| momenta[row].powi(2) / x;
    let forcing = Mat::from_fn(y.len(), 2 * nodes, |row, column| {
        frequency(row) * if column < nodes { -im[(row, column)] } else { re[(row, column - nodes)] }
    });
    let rates = (0..y.len()).map(|row| c64::new(0.0, frequency(row)));
    let mut series = Mat::zeros(y.len(), 2 * nodes);
    DiagonalStep::new(piece.span.end - piece.span.start, nodes, rates).solve(y, &forcing, &mut series);
    *y = end_values(&series);
    product(halves(&series).0, piece.rule.to_values.as_ref())
}
