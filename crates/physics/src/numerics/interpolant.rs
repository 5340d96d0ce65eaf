//! A smooth curve through points that are unevenly spaced, and perhaps rounded.

/// Of the polynomial that gives the value and the derivatives at a knot.
const DEGREE: usize = 6;
/// A stencil skips points that are closer together than this share of the interval that it
/// serves, because they would magnify each other's errors.
const CLOSEST: f64 = 0.3;
/// Fewer points than this say too little about whether a fit is within their noise.
const FEWEST_FITTED: usize = 2 * DEGREE + 3;
/// A fit whose χ² per degree of freedom is above this has lost the curve, and so will a wider one.
const HOPELESS_MISFIT: f64 = 10.0;
/// Knots are this many times closer than a fit is wide, so that neighbouring fits agree.
const KNOTS_PER_FIT: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub at: f64,
    pub value: f64,
    /// The root mean square of the value's error. It is not zero.
    pub noise: f64,
}

/// A value, its slope and half its curvature.
pub type Taylor = [f64; 3];

#[derive(Debug)]
pub struct Knot {
    /// Its index among the samples.
    pub sample: usize,
    pub at: f64,
    pub taylor: Taylor,
}

/// Quintic pieces that join with two continuous derivatives. Its error falls as the sixth power
/// of the spacing, and a point acts only on its neighbourhood.
///
/// Where the points are so dense that their noise hides the curve's shape, it is fitted to them
/// within that noise, and has fewer knots.
#[derive(Debug)]
pub struct Interpolant {
    pub knots: Vec<Knot>,
}

/// The least-squares polynomial of `samples` at `place`, and its χ². The degree is at most
/// `degree`, and the method is Forsythe's, with polynomials that are orthogonal on the samples.
pub fn fit(samples: &[Sample], degree: usize, place: f64) -> (Taylor, f64) {
    let base = samples[samples.len() / 2].value;
    let mut misses: Vec<f64> = samples.iter().map(|at| (at.value - base) / at.noise).collect();
    let mut current: Vec<f64> = samples.iter().map(|sample| sample.noise.recip()).collect();
    let (mut previous, mut previous_norm) = (vec![0.0; samples.len()], f64::INFINITY);
    let [mut sum, mut series, mut previous_series] = [[base, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0; 3]];
    for _ in 0..=degree.min(samples.len() - 1) {
        let inner = |factor: &dyn Fn(usize) -> f64| -> f64 {
            current.iter().enumerate().map(|(i, value)| value * factor(i)).sum()
        };
        let norm = inner(&|i| current[i]);
        let coefficient = inner(&|i| misses[i]) / norm;
        let centre = inner(&|i| current[i] * (samples[i].at - place)) / norm;
        let fall = norm / previous_norm;
        for (i, sample) in samples.iter().enumerate() {
            misses[i] -= coefficient * current[i];
            previous[i] = (sample.at - place - centre) * current[i] - fall * previous[i];
        }
        for (order, lower) in [0.0, series[0], series[1]].into_iter().enumerate() {
            sum[order] += coefficient * series[order];
            previous_series[order] = lower - centre * series[order] - fall * previous_series[order];
        }
        std::mem::swap(&mut current, &mut previous);
        std::mem::swap(&mut series, &mut previous_series);
        previous_norm = norm;
    }
    (sum, misses.iter().map(|miss| miss * miss).sum())
}

/// The sample `middle` and its neighbours, `count` in all where there are enough. None is much
/// closer to another than `middle` is to the farther of its own neighbours.
pub fn stencil(samples: &[Sample], middle: usize, count: usize) -> Vec<Sample> {
    let (before, after) = (&samples[..middle], &samples[middle + 1..]);
    let distance = |other: &Sample| (other.at - samples[middle].at).abs();
    let widest = before.last().into_iter().chain(after.first()).map(distance).fold(0.0, f64::max);
    let spaced = |side: &mut dyn Iterator<Item = &Sample>| -> Vec<Sample> {
        let mut reached = 0.0;
        let is_apart = |other: &&Sample| {
            let is_apart = distance(other) - reached >= CLOSEST * widest;
            reached = if is_apart { distance(other) } else { reached };
            is_apart
        };
        side.filter(is_apart).take(count - 1).copied().collect()
    };
    let (before, after) = (spaced(&mut before.iter().rev()), spaced(&mut after.iter()));
    let below = (count / 2).max(count - 1 - after.len()).min(before.len());
    let above = (count - 1 - below).min(after.len());
    // They are interpolated, so their noise has no say.
    let all = before[..below].iter().chain([&samples[middle]]).chain(&after[..above]);
    all.map(|&sample| Sample { noise: 1.0, ..sample }).collect()
}

/// The widest fit around the sample `middle` that is within the noise, and its width.
fn smoothed(samples: &[Sample], middle: usize) -> Option<(Taylor, f64)> {
    let counts = std::iter::successors(Some(FEWEST_FITTED), |&count| {
        (count < samples.len()).then(|| (count * 3 / 2).min(samples.len()))
    });
    let fits = counts.filter(|&count| count <= samples.len()).map(|count| {
        let near = &samples[middle.saturating_sub(count / 2).min(samples.len() - count)..][..count];
        let (taylor, squares) = fit(near, DEGREE, samples[middle].at);
        let freedom = (count - DEGREE - 1) as f64;
        (taylor, near[count - 1].at - near[0].at, squares / freedom, freedom)
    });
    fits.take_while(|&(_, _, misfit, _)| misfit < HOPELESS_MISFIT)
        // Three standard deviations of χ².
        .filter(|&(_, _, misfit, freedom)| misfit <= 1.0 + 3.0 * (2.0 / freedom).sqrt())
        .last()
        .map(|(taylor, width, ..)| (taylor, width))
}

impl Interpolant {
    /// There must be two `samples` or more, in ascending order.
    pub fn new(samples: &[Sample]) -> Self {
        let (mut knots, mut sample) = (Vec::new(), 0);
        while let Some(&Sample { at, value, .. }) = samples.get(sample) {
            let (taylor, width) = smoothed(samples, sample).unwrap_or_else(|| {
                let ([_, slope, bend], _) = fit(&stencil(samples, sample, DEGREE + 1), DEGREE, at);
                ([value, slope, bend], 0.0)
            });
            knots.push(Knot { sample, at, taylor });
            let within = samples.partition_point(|other| other.at <= at + width / KNOTS_PER_FIT);
            sample = (within - 1).max(sample + 1);
        }
        Self { knots }
    }

    /// The index of the knot at which the piece around `place` starts.
    pub fn locate(&self, place: f64) -> usize {
        self.knots[1..self.knots.len() - 1].partition_point(|knot| knot.at <= place)
    }

    /// The piece that starts at the knot `left`.
    pub fn piece(&self, left: usize, place: f64) -> f64 {
        let width = self.knots[left + 1].at - self.knots[left].at;
        let from = |&Knot { at, taylor: [value, slope, bend], .. }: &Knot| {
            let offset = place - at;
            let t = offset.abs() / width;
            (1.0 - t).powi(3)
                * (value * (1.0 + 3.0 * t + 6.0 * t * t)
                    + offset * (slope * (1.0 + 3.0 * t) + offset * bend))
        };
        from(&self.knots[left]) + from(&self.knots[left + 1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through(
        places: impl Iterator<Item = f64>,
        noise: f64,
        f: impl Fn(f64) -> f64,
    ) -> Interpolant {
        Interpolant::new(&Vec::from_iter(places.map(|at| Sample { at, value: f(at), noise })))
    }

    #[test]
    fn a_quintic_is_reproduced() {
        let quintic = |x: f64| (x - 1.0).powi(5) + x * x;
        let curve = through((0..12).map(|i| f64::from(i * i) / 50.0), 1e-16, quintic);
        for x in [0.0, 0.01, 0.7, 2.3, 2.42] {
            assert!((curve.piece(curve.locate(x), x) - quintic(x)).abs() < 1e-11);
        }
    }

    #[test]
    fn rounding_is_averaged_away() {
        let rounded = |x: f64| (1e3 * x.sin()).round() / 1e3;
        let curve = through((0..3000).map(|i| f64::from(i) / 500.0), 1e-3 / 12f64.sqrt(), rounded);
        assert!(curve.knots.len() < 30);
        for x in (10..50).map(|i| 0.1 * f64::from(i)) {
            assert!((curve.piece(curve.locate(x), x) - x.sin()).abs() < 1e-4, "{x}");
        }
    }
}
