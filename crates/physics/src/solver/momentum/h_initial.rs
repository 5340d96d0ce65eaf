//! H(q, s) = L₀ j − v(b) j, the source of the A + B term. It does not depend on the density.
//!
//! j = (4/r²) Re y is the averaged vacuum interference with its phase. Its Bessel series needs
//! ever more terms as the phase grows, but y also solves ∂ₛy = −i(q²/x)(y − Σ_coh), y(0) = Θ(r − 1).

use faer::{Mat, c64, unzip, zip};

use super::coherence::{Piece, Windowed};
use super::operators::Operators;
use super::sources::{HarmonicSource, vacuum_harmonic};
use crate::model::problem::Antenna;
use crate::model::rate::Rate;
use crate::numerics::dense::{add_product, column, product};
use crate::numerics::gauss::Gauss;
use crate::numerics::level::Level;
use crate::numerics::panels::{Panels, edges_toward_zero};
use crate::numerics::stepper::{DiagonalStep, end_values, halves};
use crate::resolution::window::Window;

/// H on a grid. In time it is projected onto polynomials, which keeps its integral against
/// anything smooth exact however fast it oscillates.
pub struct HInitial {
    pub times: Panels,
    /// H at s = 0.
    pub initial: Vec<f64>,
    /// H(s) − H(0), with a row for each momentum and a column for each node of `times`.
    pub change: Mat<f64>,
}

impl HInitial {
    /// Time panels on which n, S_med and broadening are smooth, for every medium whose density
    /// has no corners but `breaks`.
    pub fn times(antenna: &Antenna, level: Level, breaks: &[f64]) -> Panels {
        let early = edges_toward_zero(0.25, 0.07_f64.min(0.25 / antenna.rc));
        Panels::new(
            early.chain([0.0, 0.75, 0.9375, 1.0]).chain(breaks.iter().copied()).collect(),
            level.time_order(),
        )
    }

    pub fn new(operators: &Operators, window: &Window, times: Panels) -> Self {
        let (panels, antenna) = (&operators.panels, &window.antenna);
        let (rows, modes) = (panels.nodes().len(), times.order());
        let d = antenna.momentum();
        // An azimuthal harmonic of j is sampled as it is, and needs no equation for y.
        let harmonic = operators.harmonic.map(i32::unsigned_abs);
        let windowed = Windowed { window: *window, source: harmonic.map(HarmonicSource::Vacuum) };
        let prefactor = |q: f64| if harmonic.is_some() { 1.0 } else { 4.0 * (d / q).powi(2) };
        let step =
            |q: f64| harmonic.map_or(if q > d { 1.0 } else { 0.0 }, |n| vacuum_harmonic(n, q, d));

        // The projections of j(s) − j(0) and of v(b) j(s).
        let mut projections = [(); 2].map(|()| Mat::<f64>::zeros(rows, times.nodes().len()));
        for panel in 0..panels.count() {
            let nodes = panels.indices(panel);
            let momenta = &panels.nodes()[nodes.clone()];
            // For a soft gluon j barely changes, and the change must not drown in rounding. So y
            // is followed as a difference from its start, unless the window takes it to zero.
            let offset = if harmonic.is_none() && momenta.iter().all(|&q| window.stays_open(q)) {
                step(momenta[0])
            } else {
                0.0
            };
            let mut y = vec![c64::from(step(momenta[0]) - offset); momenta.len()];
            for (slab, span) in times.spans().enumerate() {
                let mut sums = [(); 2].map(|()| Mat::<f64>::zeros(momenta.len(), modes));
                sums[0]
                    .col_as_slice_mut(0)
                    .iter_mut()
                    .zip(momenta)
                    .for_each(|(sum, &q)| *sum = offset - step(q));
                for piece in windowed.pieces(momenta, &span, modes) {
                    let change = match harmonic {
                        Some(_) => halves(&piece.coherence).0.to_owned(),
                        None => advance(&mut y, offset, momenta, antenna.x, &piece),
                    };
                    let whole = zip!(&change).map(|unzip!(change)| change + offset);
                    let dipole = |s: f64| Rate::from(operators.rate).dipole(antenna.size() * s);
                    sums[0] +=
                        piece.project(change.as_ref(), &piece.projector(&span, modes, |_| 1.0));
                    sums[1] +=
                        piece.project(whole.as_ref(), &piece.projector(&span, modes, dipole));
                }
                for (projection, mut sum) in projections.iter_mut().zip(sums) {
                    sum.row_iter_mut().zip(momenta).for_each(|(mut row, &q)| row *= prefactor(q));
                    let block =
                        projection.submatrix_mut(nodes.start, slab * modes, momenta.len(), modes);
                    add_product(block, sum.as_ref(), Gauss::with(modes).to_values.as_ref());
                }
            }
        }

        let l0 = operators.broadening();
        let vacuum: Vec<f64> = panels.nodes().iter().map(|&q| prefactor(q) * step(q)).collect();
        Self {
            initial: l0.apply(column(&vacuum)).col_as_slice(0).to_vec(),
            change: l0.apply(projections[0].as_ref()) - &projections[1],
            times,
        }
    }
}

/// Takes `y`, which is y − `offset`, across a piece. Returns its real part at the piece's nodes.
fn advance(y: &mut Vec<c64>, offset: f64, momenta: &[f64], x: f64, piece: &Piece) -> Mat<f64> {
    let nodes = piece.times.len();
    let frequencies: Vec<f64> = momenta.iter().map(|q| q * q / x).collect();
    // The series of i(q²/x)(Σ_coh − offset).
    let mut forcing = Mat::zeros(y.len(), 2 * nodes);
    let (re, im) = halves(&piece.coherence);
    add_product(forcing.subcols_mut(0, nodes), im, piece.rule.to_modes.as_ref());
    let re = zip!(re).map(|unzip!(re)| re - offset);
    add_product(forcing.subcols_mut(nodes, nodes), re.as_ref(), piece.rule.to_modes.as_ref());
    for column in 0..2 * nodes {
        let sign = if column < nodes { -1.0 } else { 1.0 };
        forcing
            .col_as_slice_mut(column)
            .iter_mut()
            .zip(&frequencies)
            .for_each(|(value, frequency)| *value *= sign * frequency);
    }
    let rates = frequencies.iter().map(|&frequency| c64::new(0.0, frequency));
    let mut series = Mat::zeros(y.len(), 2 * nodes);
    DiagonalStep::new(piece.span.end - piece.span.start, nodes, rates).solve(
        y,
        &forcing,
        &mut series,
    );
    *y = end_values(&series);
    product(halves(&series).0, piece.rule.to_values.as_ref())
}
