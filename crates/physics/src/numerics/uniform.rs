//! Cubic interpolation between equally spaced nodes.

/// The fewest nodes that a [`stencil`] needs.
pub const STENCIL: usize = 4;

/// Returns the first of the four nodes around `position`, and their weights. The nodes are at 0, 1, …,
/// `count` − 1.
#[inline]
pub fn stencil(position: f64, count: usize) -> (usize, [f64; STENCIL]) {
    let first = (position as usize).saturating_sub(1).min(count - STENCIL);
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|node| position - first as f64 - node);
    (first, [b * c * d / -6.0, 0.5 * a * c * d, -0.5 * a * b * d, a * b * c / 6.0])
}

/// A function that is tabulated at equal steps.
#[derive(Debug, Clone, PartialEq)]
pub struct Uniform {
    start: f64,
    step: f64,
    values: Vec<f64>,
}

impl Uniform {
    /// Tabulates `function` from `start` to `end`, with nodes that are at most `step` apart.
    pub fn new([start, end]: [f64; 2], step: f64, function: impl Fn(f64) -> f64) -> Self {
        let steps = (((end - start) / step).ceil() as usize).max(STENCIL - 1);
        let step = (end - start) / steps as f64;
        let values = (0..=steps).map(|node| function(start + step * node as f64)).collect();
        Self { start, step, values }
    }

    pub fn at(&self, place: f64) -> f64 {
        let (first, weights) = stencil((place - self.start) / self.step, self.values.len());
        weights.iter().zip(&self.values[first..]).map(|(weight, value)| weight * value).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_is_exact_up_to_both_ends() {
        let cubic = |x: f64| x * (x * x - 2.0) + 1.0;
        let table = Uniform::new([-1.0, 2.0], 0.4, cubic);
        for at in [-1.0, -0.9, 0.31, 1.9, 2.0] {
            assert!((table.at(at) - cubic(at)).abs() < 1e-13);
        }
    }
}
