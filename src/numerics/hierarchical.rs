//! Integral operators on panels, applied in a time proportional to the number of nodes.
//!
//! The kernel must be smooth away from its diagonal. Neighbouring panels then need dense *near*
//! blocks, which the caller supplies. Between distant clusters of panels the kernel is replaced
//! by its interpolant on a few proxy nodes, as in the fast multipole method.

use std::ops::Range;

use faer::{Mat, MatMut, MatRef};

use super::dense::add_product;
use super::gauss::Gauss;
use super::panels::Panels;

/// Proxy nodes of a cluster, beyond the order of a panel.
const EXTRA_PROXIES: usize = 4;
/// A panel's own Gauss rule serves targets at least this many of its widths away.
const PANEL_SEPARATION: f64 = 0.32;

/// A panel, or the union of two clusters. Its points are a panel's nodes or else proxies.
struct Cluster {
    span: Range<f64>,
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
pub struct Tree<'a> {
    panels: &'a Panels,
    clusters: Vec<Cluster>,
    far: Vec<(usize, usize)>,
    /// For each target panel, the source panels that need a near block.
    near: Vec<Range<usize>>,
}

impl<'a> Tree<'a> {
    pub fn new(panels: &'a Panels) -> Self {
        let leaf = |panel| Cluster {
            span: panels.span(panel),
            first_point: panels.indices(panel).start,
            points: panels.nodes()[panels.indices(panel)].to_vec(),
            children: None,
        };
        let mut tree = Self {
            panels,
            clusters: (0..panels.count()).map(leaf).collect(),
            far: Vec::new(),
            near: (0..panels.count()).map(|panel| panel..panel + 1).collect(),
        };
        tree.find_near();
        let root = tree.join(0..panels.count());
        tree.pair(root, root);
        tree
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
        let members = |span: &Range<f64>| {
            self.panels.locate(span.start)..self.panels.locate(span.end.next_down()) + 1
        };
        let sources = members(&source.span);
        let overlaps = |near: &Range<usize>| near.start < sources.end && sources.start < near.end;
        self.near[members(&target.span)].iter().any(overlaps)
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

    /// The operator f ↦ ∫ dy kernel(x, y) f(y), with `near[panel]` in place of the near blocks.
    pub fn operator(&self, kernel: impl Fn(f64, f64) -> f64, near: Vec<Mat<f64>>) -> Operator {
        let (mut up, mut down) = (Vec::new(), Vec::new());
        let mut in_use = vec![false; self.clusters.len()];
        for &(target, source) in &self.far {
            (in_use[target], in_use[source]) = (true, true);
        }
        for (index, parent) in self.clusters.iter().enumerate().rev() {
            let Some(children) = parent.children.filter(|_| in_use[index]) else {
                continue;
            };
            for child in children {
                in_use[child] = true;
                let child = &self.clusters[child];
                let matrix = self.proxy_rule().lagrange_table(&parent.span, &child.points);
                let gather = |i, j| matrix[(j, i)] * self.weight(child, j);
                let gather = Mat::from_fn(matrix.ncols(), matrix.nrows(), gather);
                up.push(Block::between(parent, child, gather));
                down.push(Block::between(child, parent, matrix));
            }
        }
        up.reverse();
        let near = near.into_iter().enumerate().map(|(panel, matrix)| Block {
            row: self.panels.indices(panel).start,
            column: self.near_nodes(panel).start,
            matrix,
        });
        let far = self.far.iter().map(|&(target, source)| {
            let (to, from) = (&self.clusters[target], &self.clusters[source]);
            let entry = |i: usize, j| kernel(to.points[i], from.points[j]) * self.weight(from, j);
            Block::between(to, from, Mat::from_fn(to.points.len(), from.points.len(), entry))
        });
        Operator {
            nodes: self.panels.nodes().len(),
            points: self.point_count(),
            up,
            across: near.chain(far).collect(),
            down,
        }
    }
}

struct Block {
    row: usize,
    column: usize,
    matrix: Mat<f64>,
}

impl Block {
    fn between(target: &Cluster, source: &Cluster, matrix: Mat<f64>) -> Self {
        Self { row: target.first_point, column: source.first_point, matrix }
    }

    /// `to` and `from` start at the given rows of the vector of all points.
    fn add(&self, to: (MatMut<'_, f64>, usize), from: (MatRef<'_, f64>, usize)) {
        add_product(
            to.0.subrows_mut(self.row - to.1, self.matrix.nrows()),
            self.matrix.as_ref(),
            from.0.subrows(self.column - from.1, self.matrix.ncols()),
        );
    }
}

/// A square matrix on the nodes of some panels, known by its action.
pub struct Operator {
    nodes: usize,
    points: usize,
    up: Vec<Block>,
    across: Vec<Block>,
    down: Vec<Block>,
}

/// Scratch space for applying one operator to a fixed number of columns.
pub struct Workspace {
    sources: Mat<f64>,
    targets: Mat<f64>,
}

impl Operator {
    pub fn workspace(&self, columns: usize) -> Workspace {
        Workspace {
            sources: Mat::zeros(self.points, columns),
            targets: Mat::zeros(self.points, columns),
        }
    }

    /// The operator times `input`, without allocating.
    pub fn apply_in<'w>(&self, input: MatRef<'_, f64>, space: &'w mut Workspace) -> MatRef<'w, f64> {
        let Workspace { sources, targets } = space;
        let (mut values, mut proxies) = sources.as_mut().split_at_row_mut(self.nodes);
        values.copy_from(input);
        proxies.fill(0.0);
        targets.fill(0.0);
        for block in &self.up {
            let (children, parent) = sources.as_mut().split_at_row_mut(block.row);
            block.add((parent, block.row), (children.as_ref(), 0));
        }
        for block in &self.across {
            block.add((targets.as_mut(), 0), (sources.as_ref(), 0));
        }
        for block in &self.down {
            let (children, parent) = targets.as_mut().split_at_row_mut(block.column);
            block.add((children, 0), (parent.as_ref(), block.column));
        }
        targets.as_ref().subrows(0, self.nodes)
    }

    pub fn apply(&self, input: MatRef<'_, f64>) -> Mat<f64> {
        self.apply_in(input, &mut self.workspace(input.ncols())).to_owned()
    }

    pub fn to_dense(&self) -> Mat<f64> {
        self.apply(Mat::identity(self.nodes, self.nodes).as_ref())
    }

    /// Multiplications in one application to one column.
    pub fn entries(&self) -> usize {
        let blocks = self.up.iter().chain(&self.across).chain(&self.down);
        blocks.map(|block| block.matrix.nrows() * block.matrix.ncols()).sum()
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
        let kernel = |x: f64, y: f64| (1.0 + y) / (1e-6 + (x - y).powi(2));
        let entry = |i: usize, j: usize| kernel(nodes[i], nodes[j]) * weights[j];
        let tree = Tree::new(&panels);
        let near = (0..panels.count()).map(|panel| {
            let (rows, columns) = (panels.indices(panel), tree.near_nodes(panel));
            Mat::from_fn(12, columns.len(), |i, j| entry(rows.start + i, columns.start + j))
        });
        let operator = tree.operator(kernel, near.collect());
        let dense = operator.to_dense();
        for i in 0..nodes.len() {
            for j in 0..nodes.len() {
                assert!((dense[(i, j)] / entry(i, j) - 1.0).abs() < 1e-8, "{i} {j}");
            }
        }
        assert!(operator.entries() < nodes.len().pow(2) / 4);
    }
}
