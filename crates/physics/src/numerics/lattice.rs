//! Values on a rectangular grid in three dimensions, with linear interpolation between the nodes.

use std::sync::Arc;

/// The nodes along one dimension.
#[derive(Clone)]
struct Axis {
    /// The coordinates, in strictly ascending order.
    nodes: Vec<f64>,
    /// Each node's contribution to the index of a value. A node and its mirror image have the same offset.
    offsets: Vec<usize>,
    /// The factor on a vector's component along this dimension at each node. It is −1 in a mirror image.
    signs: Vec<f64>,
}

impl Axis {
    /// Returns the two nodes around `at`, and their weights. Outside the range, the nearest node
    /// has all the weight.
    fn around(&self, at: f64) -> [(usize, f64); 2] {
        let upper = self.nodes.partition_point(|&node| node < at).min(self.nodes.len() - 1);
        let lower = upper.saturating_sub(1);
        let share = (at - self.nodes[lower]) / (self.nodes[upper] - self.nodes[lower]);
        let share = if lower < upper { share.clamp(0.0, 1.0) } else { 0.0 };
        [(lower, 1.0 - share), (upper, share)]
    }
}

/// A grid with its values. Clones share the values.
#[derive(Clone)]
pub struct Lattice {
    axes: [Axis; 3],
    values: Arc<Vec<f64>>,
}

impl Lattice {
    /// Creates a lattice from `values`, in which the last dimension changes fastest. Returns `None` unless
    /// the nodes ascend, and each has a finite value that is not negative.
    pub fn new(nodes: [Vec<f64>; 3], values: Arc<Vec<f64>>) -> Option<Self> {
        let ascend = |nodes: &Vec<f64>| {
            nodes.is_sorted_by(|a, b| a < b) && nodes.iter().all(|node| node.is_finite())
        };
        let count =
            nodes.iter().try_fold(1_usize, |count, nodes| count.checked_mul(nodes.len()))?;
        let are_sound = values.iter().all(|value| (0.0..f64::INFINITY).contains(value));
        if count == 0 || count != values.len() || !are_sound || !nodes.iter().all(ascend) {
            return None;
        }
        let mut stride = count;
        let axes = nodes.map(|nodes| {
            stride /= nodes.len();
            let offsets = (0..nodes.len()).map(|node| node * stride).collect();
            Axis { offsets, signs: vec![1.0; nodes.len()], nodes }
        });
        Some(Self { axes, values })
    }

    pub fn nodes(&self, dimension: usize) -> &[f64] {
        &self.axes[dimension].nodes
    }

    /// Returns the first and the last node.
    pub fn ends(&self, dimension: usize) -> [f64; 2] {
        let nodes = self.nodes(dimension);
        [nodes[0], nodes[nodes.len() - 1]]
    }

    /// Returns the nodes with each cell divided evenly, so that there are about `fewest` nodes or more.
    pub fn finer_nodes(&self, dimension: usize, fewest: usize) -> Vec<f64> {
        let nodes = self.nodes(dimension);
        let parts = fewest.div_ceil(nodes.len());
        let within = |ends: &[f64]| {
            let (first, width) = (ends[0], ends[1] - ends[0]);
            (0..parts).map(move |part| first + width * part as f64 / parts as f64)
        };
        nodes.windows(2).flat_map(within).chain([nodes[nodes.len() - 1]]).collect()
    }

    /// Returns the values that the lattice was created from, without any mirror images.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn value(&self, nodes: [usize; 3]) -> f64 {
        self.values[(0..3).map(|axis| self.axes[axis].offsets[nodes[axis]]).sum::<usize>()]
    }

    pub fn at(&self, place: [f64; 3]) -> f64 {
        let [first, second, third] = [0, 1, 2].map(|axis| {
            let own = &self.axes[axis];
            own.around(place[axis]).map(|(node, weight)| (own.offsets[node], weight))
        });
        let over = |pairs: [(usize, f64); 2], inner: &dyn Fn(usize) -> f64| {
            pairs.into_iter().map(|(offset, weight)| weight * inner(offset)).sum()
        };
        over(first, &|i| over(second, &|j| over(third, &|k| self.values[i + j + k])))
    }

    /// Interpolates a vector in the last two dimensions, whose `components` are laid out as the values are.
    /// Only the nodes with a value above zero count, and mirror images reflect the vector.
    pub fn vector_at(&self, components: [&[f64]; 2], place: [f64; 3]) -> [f64; 2] {
        let around = [0, 1, 2].map(|axis| self.axes[axis].around(place[axis]));
        let (mut sums, mut total) = ([0.0; 2], 0.0);
        for corner in 0..8 {
            let nodes = [0, 1, 2].map(|axis| around[axis][corner >> axis & 1]);
            let index: usize = (0..3).map(|axis| self.axes[axis].offsets[nodes[axis].0]).sum();
            if self.values[index] > 0.0 {
                let weight: f64 = nodes.iter().map(|(_, weight)| weight).product();
                total += weight;
                for side in 0..2 {
                    let sign = self.axes[side + 1].signs[nodes[side + 1].0];
                    sums[side] += weight * sign * components[side][index];
                }
            }
        }
        sums.map(|sum| if total > 0.0 { sum / total } else { 0.0 })
    }

    /// Returns whether the nodes along `dimension` lie on one side of 0, and begin within one spacing of 0.
    pub fn is_half(&self, dimension: usize) -> bool {
        match *self.nodes(dimension) {
            [first, second, ..] if first >= 0.0 => first <= second - first,
            [.., before, last] if last <= 0.0 => -last <= last - before,
            _ => false,
        }
    }

    /// Adds the mirror image along `dimension`, along which the lattice must be only [a half](Self::is_half).
    pub fn mirrored(mut self, dimension: usize) -> Self {
        let Axis { nodes, offsets, .. } = &self.axes[dimension];
        let both = nodes.iter().zip(offsets).flat_map(|(&node, &offset)| {
            // A node on the mirror is its own image, so a vector has no component across it.
            [1.0, -1.0]
                .map(|sign| (sign * node + 0.0, offset, if node == 0.0 { 0.0 } else { sign }))
        });
        let mut both = Vec::from_iter(both);
        both.sort_by(|a, b| a.0.total_cmp(&b.0));
        both.dedup();
        let (nodes, offsets, signs) = both.into_iter().collect();
        self.axes[dimension] = Axis { nodes, offsets, signs };
        self
    }
}
