//! A smooth curve through points that are unevenly spaced.

/// Points in the polynomial that gives the derivatives at one of them.
const STENCIL: usize = 7;

/// Quintic pieces that join with two continuous derivatives. Its error falls as the sixth power
/// of the spacing, and a point acts only on its neighbourhood.
#[derive(Debug)]
pub struct Interpolant {
    knots: Vec<f64>,
    /// The value, the slope and half the curvature at each knot.
    taylor: Vec<[f64; 3]>,
}

impl Interpolant {
    /// There must be two `knots` or more, in ascending order.
    pub fn new(knots: Vec<f64>, values: &[f64]) -> Self {
        let width = STENCIL.min(knots.len());
        let taylor = |knot: usize| {
            let first = knot.saturating_sub(width / 2).min(knots.len() - width);
            let (near, mut differences) =
                (&knots[first..][..width], values[first..][..width].to_vec());
            for order in 1..width {
                for i in (order..width).rev() {
                    differences[i] =
                        (differences[i] - differences[i - 1]) / (near[i] - near[i - order]);
                }
            }
            near.iter().zip(differences).rev().fold(
                [0.0; 3],
                |[value, slope, bend], (at, difference)| {
                    let offset = knots[knot] - at;
                    [difference + offset * value, value + offset * slope, slope + offset * bend]
                },
            )
        };
        Self { taylor: (0..knots.len()).map(taylor).collect(), knots }
    }

    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub fn slope(&self, knot: usize) -> f64 {
        self.taylor[knot][1]
    }

    /// For a place within the knots.
    pub fn at(&self, place: f64) -> f64 {
        let left = self.knots[1..self.knots.len() - 1].partition_point(|&knot| knot <= place);
        let width = self.knots[left + 1] - self.knots[left];
        let from = |knot: usize| {
            let ([value, slope, bend], offset) = (self.taylor[knot], place - self.knots[knot]);
            let t = offset.abs() / width;
            (1.0 - t).powi(3)
                * (value * (1.0 + 3.0 * t + 6.0 * t * t)
                    + offset * (slope * (1.0 + 3.0 * t) + offset * bend))
        };
        from(left) + from(left + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quintic_is_reproduced() {
        let quintic = |x: f64| (x - 1.0).powi(5) + x * x;
        let knots: Vec<f64> = (0..12).map(|i| f64::from(i * i) / 50.0).collect();
        let curve =
            Interpolant::new(knots.clone(), &Vec::from_iter(knots.into_iter().map(quintic)));
        assert!(
            [0.0, 0.01, 0.7, 2.3, 2.42].iter().all(|&x| (curve.at(x) - quintic(x)).abs() < 1e-11)
        );
    }
}
