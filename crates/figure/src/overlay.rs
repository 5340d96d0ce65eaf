//! Numbers from elsewhere, beside the curves and against them.

use crate::spec::{Colour, Line, Measured, Overlay};
use crate::svg::{Position, Stroke};
use crate::trace::{Trace, mean_in_bin, outline};

const STROKE_WIDTH: f64 = 0.7;

impl Overlay {
    /// By default it has the colour of its curves, if they have one. Without curves it is not drawn.
    pub(crate) fn stroke(&self, curves: &[Trace]) -> Option<Stroke> {
        let first = curves.first()?.stroke.colour;
        // A line must be told from the curve that it lies on.
        let is_shared = matches!(self.line, Line::Symbols(_))
            && curves.iter().all(|curve| curve.stroke.colour == first);
        let colour = self.colour.unwrap_or(if is_shared { first } else { Colour::BLACK });
        Some(Stroke { colour, line: self.line, width: STROKE_WIDTH })
    }

    /// `curve` over each of its points that `curve` spans, with the point's relative error. Errors of x are a bin.
    pub(crate) fn ratios(&self, curve: &Trace) -> Vec<[Measured; 2]> {
        let ratio = |stretch: &[Position], [x, y]: [Measured; 2]| {
            let value = mean_in_bin(stretch, x.value, x.ends())? / y.value;
            let [below, above] = y.errors.map(|error| (error * value / y.value).abs());
            let errors = if value * y.value > 0.0 { [above, below] } else { [below, above] };
            value.is_finite().then_some([x, Measured { value, errors }])
        };
        let of_point = |&point: &[Measured; 2]| {
            curve.stretches.iter().find_map(|stretch| ratio(stretch, point))
        };
        self.points.iter().filter_map(of_point).collect()
    }
}

/// Symbols have error bars, and a line has a band.
pub fn trace(stroke: Stroke, points: &[[Measured; 2]]) -> Trace {
    let stretches = vec![points.iter().map(|[x, y]| (x.value, y.value)).collect()];
    let mut trace = Trace { stroke, stretches, bands: Vec::new(), bars: Vec::new() };
    if matches!(stroke.line, Line::Symbols(_)) {
        let bars = points
            .iter()
            .flat_map(|[x, y]| [x.ends().map(|x| (x, y.value)), y.ends().map(|y| (x.value, y))]);
        trace.bars.extend(bars.filter(|[from, to]| from != to).map(Vec::from));
    } else {
        trace
            .bands
            .extend(outline(&Vec::from_iter(points.iter().map(|[x, y]| (x.value, y.ends())))));
    }
    trace
}

/// Of the overlays that were `drawn`, those with the same label share an entry. It is black if their colours differ.
pub fn legend(drawn: Vec<(Stroke, String)>) -> Vec<(Stroke, String)> {
    let mut entries = Vec::<(Stroke, String)>::new();
    for (stroke, label) in drawn {
        match entries.iter_mut().find(|(known, own)| *own == label && known.line == stroke.line) {
            Some((known, _)) if *known != stroke => known.colour = Colour::BLACK,
            Some(_) => {}
            None => entries.push((stroke, label)),
        }
    }
    entries
}
