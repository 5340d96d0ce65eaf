//! An axis's range and ticks.

use table::digits::round;

use crate::markup::{Label, scientific, with_mantissa};
use crate::spec::{Axis, Scale};

/// A range, in the coordinate that is drawn evenly: the value or its decimal logarithm.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub scale: Scale,
    low: f64,
    high: f64,
}

pub struct Tick {
    /// From 0 at the low end to 1 at the high end.
    pub place: f64,
    /// Major ticks have one.
    pub label: Option<Label>,
}

impl Span {
    /// The range of `axis`, or else that of `values` with `margin` of it added at both ends.
    pub fn of(axis: &Axis, scale: Scale, values: impl Iterator<Item = f64>, margin: f64) -> Self {
        let even = |value: f64| if scale == Scale::Log { value.log10() } else { value };
        if let Some([low, high]) = axis
            .range
            .map(|ends| ends.map(even))
            .filter(|[low, high]| low.is_finite() && low < high)
        {
            return Self { scale, low, high };
        }
        let shown = values.map(even).filter(|value| value.is_finite());
        let (low, high) = shown
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let pad = match (high - low, scale) {
            (width, _) if width > 1e-9 * high.abs().max(1e-200) => margin * width,
            (_, Scale::Linear) if high.abs() > 1e-200 => 0.1 * high.abs(),
            _ => 0.5,
        };
        Self { scale, low: low - pad, high: high + pad }
    }

    /// Not finite for a value that a log axis cannot show.
    pub fn place(&self, value: f64) -> f64 {
        (if self.scale == Scale::Log { value.log10() } else { value } - self.low)
            / (self.high - self.low)
    }

    /// Longer by `share` of itself, at its top or else at its bottom.
    pub fn with_room(self, share: f64, at_top: bool) -> Self {
        let room = share * (self.high - self.low);
        if at_top {
            Self { high: self.high + room, ..self }
        } else {
            Self { low: self.low - room, ..self }
        }
    }

    /// With about `wanted` labels.
    pub fn ticks(&self, wanted: f64) -> Vec<Tick> {
        let marks = match self.scale {
            Scale::Linear => linear_marks(self.low, self.high, wanted),
            Scale::Log if self.high - self.low < 0.7 => {
                linear_marks(10f64.powf(self.low), 10f64.powf(self.high), wanted)
            }
            Scale::Log => self.log_marks(wanted),
        };
        let tick = |(value, label): (f64, Option<String>)| Tick {
            place: self.place(value),
            label: label.map(|text| Label::new(&text)),
        };
        marks
            .into_iter()
            .map(tick)
            .filter(|tick| (-1e-9..=1.0 + 1e-9).contains(&tick.place))
            .collect()
    }

    fn log_marks(&self, wanted: f64) -> Vec<(f64, Option<String>)> {
        let decades = self.high - self.low;
        let stride = (decades / (1.5 * wanted)).ceil() as i32;
        let plain = self.low > -3.01 && self.high < 3.99;
        let mark = |(exponent, digit): (i32, i32)| {
            let value = round(f64::from(digit) * 10f64.powi(exponent), 1);
            let labelled = (digit == 1 && exponent % stride == 0)
                || (decades < (0.32 * wanted).max(1.6) && matches!(digit, 2 | 5));
            (
                value,
                labelled.then(|| {
                    if plain { format!("${value}$") } else { format!("${}$", scientific(value)) }
                }),
            )
        };
        let digits = if stride == 1 { 1..10 } else { 1..2 };
        let exponents = self.low.floor() as i32..=self.high.ceil() as i32;
        exponents
            .flat_map(|exponent| digits.clone().map(move |digit| (exponent, digit)))
            .map(mark)
            .collect()
    }
}

fn linear_marks(low: f64, high: f64, wanted: f64) -> Vec<(f64, Option<String>)> {
    let rough = (high - low) / wanted;
    let decade = 10f64.powf(rough.log10().floor());
    let (digit, parts) = [(1.0, 5), (2.0, 4), (5.0, 5)]
        .into_iter()
        .find(|(digit, _)| digit * decade >= 0.8 * rough)
        .unwrap_or((10.0, 5));
    let (step, minor) = (digit * decade, digit * decade / f64::from(parts));
    let decimals = (-(step * 1.001).log10().floor()).max(0.0) as usize;
    let largest = low.abs().max(high.abs());
    let mark = |index: i64| {
        let value = round(index as f64 * minor, 14) + 0.0;
        let text = || match (1e-3..1e5).contains(&largest) {
            true => format!("${value:.decimals$}$"),
            false => format!("${}$", with_mantissa(value)),
        };
        (value, (index % i64::from(parts) == 0).then(text))
    };
    ((low / minor).floor() as i64..=(high / minor).ceil() as i64).take(500).map(mark).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, low: f64, high: f64) -> Vec<String> {
        let ticks = Span::of(&Axis::default(), scale, [low, high].into_iter(), 0.0).ticks(5.0);
        let text = |label: Label| label.runs.into_iter().map(|run| run.text).collect();
        ticks.into_iter().filter_map(|tick| tick.label).map(text).collect()
    }

    #[test]
    fn an_axis_has_one_format() {
        assert_eq!(labels(Scale::Linear, -0.21, 0.7), ["−0.2", "0.0", "0.2", "0.4", "0.6"]);
        assert_eq!(labels(Scale::Log, 0.1, 10.0), ["0.1", "1", "10"]);
        assert_eq!(labels(Scale::Log, 1e-5, 1e-3), ["10−5", "10−4", "10−3"]);
    }

    #[test]
    fn a_single_value_still_gets_labels() {
        for (scale, value) in
            [(Scale::Linear, 0.0), (Scale::Linear, 3e-12), (Scale::Log, 2.0), (Scale::Log, -1.0)]
        {
            assert!(labels(scale, value, value).len() >= 2);
        }
    }
}
