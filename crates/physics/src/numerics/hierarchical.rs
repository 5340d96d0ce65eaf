//! Integral operators on panels, applied in a time proportional to the number of nodes.
//!
//! The kernel must be smooth away from its diagonal. Neighbouring panels then need dense *near*
//! blocks, which the caller supplies. Between distant clusters of panels the kernel is replaced
//! by its interpolant on a few proxy nodes, as in the fast multipole method.

use std::ops::Range;

use super::gauss::Gauss;
use super::interrupt;
use super::matrix::{Mat, MatRef, WIDEST};
use super::panels::Panels;
use super::simd::{Block, add_block_products, vectorised};

/// Proxy nodes of a cluster, beyond the order of a panel.
const EXTRA_PROXIES: usize = 4;
/// A panel's own Gauss rule serves targets at least this many of its widths away.
const PANEL_SEPARATION: f64 = 0.32;

/// A panel, or the union of two clusters. Its points are a panel's nodes or else proxies.
struct Cluster {
    span: Range<f64>,
    /// Its panels.
    members: Range<usize>,
    first_point: usize,
    points: Vec<f64>,
    children: Option<[usize; 2]>,
}

impl Cluster {
    fn width(&self) -> f64 {
        self.span.end - self.span.start
    }
}

/// How the pairs of panels divide into near and far. The first clusters are the panels.
/// The clusters and the far pairs are found only when an operator is built.
pub struct Tree<'a> {
    panels: &'a Panels,
    clusters: Vec<Cluster>,
    far: Vec<(usize, usize)>,
    /// For each target panel, the source panels that need a near block.
    near: Vec<Range<usize>>,
}

impl<'a> Tree<'a> {
    pub fn new(panels: &'a Panels) -> Self {
        let mut tree = Self {
            panels,
            clusters: Vec::new(),
            far: Vec::new(),
            near: (0..panels.count()).map(|panel| panel..panel + 1).collect(),
        };
        tree.find_near();
        tree
    }

    fn find_far(&mut self) {
        let panels = self.panels;
        let leaf = |panel| Cluster {
            span: panels.span(panel),
            members: panel..panel + 1,
            first_point: panels.indices(panel).start,
            points: panels.nodes()[panels.indices(panel)].to_vec(),
            children: None,
        };
        self.clusters = (0..panels.count()).map(leaf).collect();
        let root = self.join(0..panels.count());
        self.pair(root, root);
    }

    /// The source nodes of the near block of a target panel.
    pub fn near_nodes(&self, target: usize) -> Range<usize> {
        let order = self.panels.order();
        self.near[target].start * order..self.near[target].end * order
    }

    pub fn near_panels(&self, target: usize) -> Range<usize> {
        self.near[target].clone()
    }

    /// Widens each target's range until it holds every panel that is too close for its width.
    fn find_near(&mut self) {
        let panels = self.panels;
        for (source, span) in panels.spans().enumerate() {
            let margin = PANEL_SEPARATION * (span.end - span.start);
            for target in panels.locate(span.start - margin)..=panels.locate(span.end + margin) {
                let near = &mut self.near[target];
                *near = near.start.min(source)..near.end.max(source + 1);
            }
        }
    }

    fn join(&mut self, members: Range<usize>) -> usize {
        if members.len() == 1 {
            return members.start;
        }
        let edges = self.panels.edges();
        let span = edges[members.start]..edges[members.end];
        let off_centre = |edge: &usize| (2.0 * edges[*edge] - span.start - span.end).abs();
        let cut = (members.start + 1..members.end)
            .min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)))
            .expect("two panels share an edge");
        let children = [self.join(members.start..cut), self.join(cut..members.end)];
        self.clusters.push(Cluster {
            first_point: self.point_count(),
            points: self.proxy_rule().on(&span).map(|(at, _)| at).collect(),
            span,
            members,
            children: Some(children),
        });
        self.clusters.len() - 1
    }

    fn proxy_rule(&self) -> &'static Gauss {
        Gauss::with(self.panels.order() + EXTRA_PROXIES)
    }

    fn point_count(&self) -> usize {
        let last = self.clusters.last();
        last.map_or(0, |cluster| cluster.first_point + cluster.points.len())
    }

    /// Whether any panel of `source` is in the near block of any panel of `target`.
    fn overlaps_near(&self, target: &Cluster, source: &Cluster) -> bool {
        let sources = &source.members;
        let overlaps = |near: &Range<usize>| near.start < sources.end && sources.start < near.end;
        self.near[target.members.clone()].iter().any(overlaps)
    }

    fn pair(&mut self, target: usize, source: usize) {
        let (to, from) = (&self.clusters[target], &self.clusters[source]);
        let gap = (to.span.start - from.span.end).max(from.span.start - to.span.end);
        let smooth = |cluster: &Cluster| cluster.children.is_none() || gap >= cluster.width();
        if smooth(to) && smooth(from) && !self.overlaps_near(to, from) {
            self.far.push((target, source));
            return;
        }
        match (to.children, from.children) {
            (Some(halves), other) if other.is_none() || to.width() >= from.width() => {
                halves.into_iter().for_each(|half| self.pair(half, source));
            }
            (_, Some(halves)) => halves.into_iter().for_each(|half| self.pair(target, half)),
            _ => {}
        }
    }

    /// The quadrature weight of a cluster's point. Those of proxies are folded in on the way up.
    fn weight(&self, cluster: &Cluster, point: usize) -> f64 {
        match cluster.children {
            None => self.panels.weights()[cluster.first_point + point],
            Some(_) => 1.0,
        }
    }

    /// The near blocks by the panels' own Gauss rules. The caller corrects what [`is_close`].
    pub fn near_blocks(&self, kernel: impl Fn(f64, f64) -> f64) -> Vec<Mat> {
        let (nodes, weights) = (self.panels.nodes(), self.panels.weights());
        let empty = |panel: usize| Mat::zeros(self.panels.order(), self.near_nodes(panel).len());
        let mut blocks: Vec<Mat> = (0..self.panels.count()).map(empty).collect();
        vectorised(
            #[inline(always)]
            || {
                for (panel, block) in blocks.iter_mut().enumerate() {
                    let own = self.panels.indices(panel);
                    for (column, source) in self
                        .near_nodes(panel)
                        .enumerate()
                        .filter(|(_, source)| !own.contains(source))
                    {
                        for (entry, &x) in
                            block.column_mut(column).iter_mut().zip(&nodes[own.clone()])
                        {
                            *entry = kernel(x, nodes[source]) * weights[source];
                        }
                    }
                }
            },
        );
        blocks
    }

    /// The operator f ↦ ∫ dy kernel(x, y) f(y), with `near[panel]` in place of the near blocks.
    /// `kernel` should be `#[inline(always)]`, so that it is vectorised.
    pub fn operator(mut self, kernel: impl Fn(f64, f64) -> f64, near: &[Mat]) -> Operator {
        self.find_far();
        // The operator works on one vector: all points as sources, and then all as targets.
        let targets = self.point_count();
        let as_source = |cluster: &Cluster| (cluster.first_point, cluster.points.len());
        let as_target = |cluster: &Cluster| (targets + cluster.first_point, cluster.points.len());
        let (mut blocks, mut down) = (Vec::new(), Vec::new());
        let mut in_use = vec![false; self.clusters.len()];
        for &(target, source) in &self.far {
            (in_use[target], in_use[source]) = (true, true);
        }
        for (index, parent) in self.clusters.iter().enumerate().rev() {
            for child in parent.children.filter(|_| in_use[index]).into_iter().flatten() {
                in_use[child] = true;
                let child = &self.clusters[child];
                let spread = self.proxy_rule().lagrange_table(&parent.span, &child.points);
                blocks.push(Block::new(as_source(parent), as_source(child), |point, entries| {
                    let weight = self.weight(child, point);
                    entries
                        .iter_mut()
                        .zip(spread.row(point))
                        .for_each(|(entry, share)| *entry = share * weight);
                }));
                down.push(Block::copy(as_target(child).0, as_target(parent).0, &spread));
            }
        }
        blocks.reverse();
        let near_block = |(panel, matrix)| {
            Block::copy(
                targets + self.panels.indices(panel).start,
                self.near_nodes(panel).start,
                matrix,
            )
        };
        blocks.extend(near.iter().enumerate().map(near_block));
        vectorised(
            #[inline(always)]
            || {
                for &(target, source) in &self.far {
                    let (to, from) = (&self.clusters[target], &self.clusters[source]);
                    blocks.push(Block::new(
                        as_target(to),
                        as_source(from),
                        #[inline(always)]
                        |point, entries| {
                            let (y, weight) = (from.points[point], self.weight(from, point));
                            for (entry, &x) in entries.iter_mut().zip(&to.points) {
                                *entry = kernel(x, y) * weight;
                            }
                        },
                    ));
                }
            },
        );
        blocks.append(&mut down);
        Operator { nodes: self.panels.nodes().len(), targets, blocks }
    }
}

/// Whether a panel's own Gauss rule is too coarse for a target at `at`.
pub fn is_close(span: &Range<f64>, at: f64) -> bool {
    let margin = PANEL_SEPARATION * (span.end - span.start);
    (span.start - margin..=span.end + margin).contains(&at)
}

/// A square matrix on the nodes of some panels, known by its action.
pub struct Operator {
    nodes: usize,
    /// Where the targets start in the working vector.
    targets: usize,
    /// Up the tree, across, and down.
    blocks: Vec<Block>,
}

impl Operator {
    /// The operator times `input`. The result lives in `scratch`, which may be reused.
    pub fn apply_in<'s>(&self, input: MatRef<'_>, scratch: &'s mut Vec<f64>) -> MatRef<'s> {
        interrupt::check();
        // An odd number of cache lines keeps the columns from evicting each other.
        let stride = (((2 * self.targets).div_ceil(WIDEST) + 1) | 1) * WIDEST;
        scratch.clear();
        for column in 0..input.ncols() {
            scratch.extend_from_slice(input.column(column));
            scratch.resize(scratch.len() + stride - self.nodes, 0.0);
        }
        add_block_products(&self.blocks, scratch, stride);
        MatRef::of_columns(scratch, stride).subrows(self.targets, self.nodes)
    }

    pub fn apply(&self, input: MatRef<'_>) -> Mat {
        self.apply_in(input, &mut Vec::new()).to_owned()
    }

    pub fn to_dense(&self) -> Mat {
        self.apply(Mat::identity(self.nodes).as_ref())
    }

    /// Multiplications in one application to one column.
    #[allow(dead_code, reason = "the tests and the benchmark count flops with it")]
    pub fn entries(&self) -> usize {
        self.blocks.iter().map(Block::size).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_dense_matrix_and_is_smaller() {
        let uniform = (0..=80).map(f64::from);
        let graded = (1..8).flat_map(|k| [40.0 + 0.25_f64.powi(k), 80.0 * 2f64.powi(k)]);
        let panels = Panels::new(uniform.chain(graded).collect(), 12);
        let (nodes, weights) = (panels.nodes(), panels.weights());
        let kernel = |x: f64, y: f64| (1000.0 + x) / (1e-6 + (x - y).powi(2));
        let entry = |i: usize, j: usize| kernel(nodes[i], nodes[j]) * weights[j];
        let tree = Tree::new(&panels);
        let near = (0..panels.count()).map(|panel| {
            let (rows, columns) = (panels.indices(panel), tree.near_nodes(panel));
            Mat::from_fn(12, columns.len(), |i, j| entry(rows.start + i, columns.start + j))
        });
        let near = Vec::from_iter(near);
        let operator = tree.operator(kernel, &near);
        let dense = operator.to_dense();
        for i in 0..nodes.len() {
            for j in 0..nodes.len() {
                assert!(
                    (dense[(i, j)] / entry(i, j) - 1.0).abs() < 1e-9,
                    "{i} {j} {}",
                    dense[(i, j)] / entry(i, j)
                );
            }
        }
        assert!(operator.entries() < nodes.len().pow(2) / 4);
    }
}
