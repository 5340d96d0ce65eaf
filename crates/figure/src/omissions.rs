//! What a figure does not show, although it was asked to.

use std::collections::BTreeSet;

use crate::arrange::{Arrangement, PanelData};
use crate::frame::Frame;
use crate::spec::{Axis, Figure, Scale};
use crate::trace::Trace;

/// The points that have no place on a logarithmic axis. One that is chosen by itself loses none.
fn off_log_axes(figure: &Figure, arrangement: &Arrangement) -> usize {
    let hides = |axis: &Axis, value: f64| axis.scale == Some(Scale::Log) && value <= 0.0;
    let count = |curves: &[Trace], axis: &Axis| {
        let points = curves.iter().flat_map(|curve| &curve.stretches).flatten();
        points.filter(|point| hides(&figure.x_axis, point.0) || hides(axis, point.1)).count()
    };
    let of_plot = |plot: &PanelData| {
        count(&plot.curves, &figure.y_axis)
            + figure.strip.as_ref().map_or(0, |strip| count(&plot.strip, &strip.axis))
    };
    arrangement.plots.iter().flatten().map(of_plot).sum()
}

pub fn hidden_marks<'a>(
    figure: &Figure,
    frames: impl Iterator<Item = &'a Frame<'a>>,
) -> Vec<String> {
    let shown =
        BTreeSet::from_iter(frames.flat_map(Frame::placed_rules).map(|placed| placed.rule.mark));
    let hidden = (0..figure.marks.len()).filter(|mark| !shown.contains(mark));
    hidden
        .map(|mark| {
            format!(
                "mark {} is not drawn, as it has no value within the range of its axis",
                mark + 1
            )
        })
        .collect()
}

/// A map's plane is drawn on linear axes.
pub fn unused_scales(figure: &Figure) -> impl Iterator<Item = String> {
    let axes = [("x", &figure.x_axis), ("y", &figure.y_axis)].into_iter();
    axes.filter(|(_, axis)| axis.scale == Some(Scale::Log)).map(|(name, _)| {
        format!("`{name}` is not logarithmic, as a map has linear axes; the `scale` of `map` is that of its colours")
    })
}

pub fn warnings(figure: &Figure, arrangement: &Arrangement) -> Vec<String> {
    let plots = || arrangement.plots.iter().flatten();
    let has_values =
        |curves: &[Trace]| curves.iter().flat_map(Trace::points).any(|point| !point.1.is_nan());
    let mut warnings = Vec::new();
    if let hidden @ 1.. = off_log_axes(figure, arrangement) {
        warnings.push(format!(
            "a logarithmic axis leaves out {hidden} of the points, which are zero or negative"
        ));
    }
    if let unlisted @ 1.. = arrangement.unlisted {
        warnings.push(format!("the legend leaves out {unlisted} of its entries, which are too many; `rows` and `columns` would share the curves out"));
    }
    warnings.extend(
        (arrangement.stray_overlays.iter())
            .map(|place| format!("overlay {} is not drawn, as it belongs to no curve", place + 1)),
    );
    if !plots().any(|plot| has_values(&plot.curves)) {
        warnings.push(format!("there is nothing to draw, as `{}` is empty", figure.y.join("`, `")));
    } else if figure.strip.is_some() && !plots().any(|plot| has_values(&plot.strip)) {
        warnings
            .push("the strip is empty, as no curve has anything to be compared with".to_owned());
    }
    warnings
}
