//! Piecewise polynomials, held as values at the Gauss nodes of each panel.

use std::ops::Range;

use super::gauss::{Gauss, to_unit};

/// Adjoining intervals with the same number of nodes in each.
#[derive(Debug, Clone, PartialEq)]
pub struct Panels {
    edges: Vec<f64>,
    order: usize,
    nodes: Vec<f64>,
    weights: Vec<f64>,
}

impl Panels {
    /// `edges` may come in any order and repeat.
    pub fn new(mut edges: Vec<f64>, order: usize) -> Self {
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let rule = Gauss::with(order);
        let (nodes, weights) =
            edges.windows(2).flat_map(|pair| rule.on(&(pair[0]..pair[1]))).unzip();
        Self { edges, order, nodes, weights }
    }

    /// Nodes in a panel.
    pub fn order(&self) -> usize {
        self.order
    }

    pub fn count(&self) -> usize {
        self.edges.len() - 1
    }

    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    pub fn end(&self) -> f64 {
        self.edges[self.count()]
    }

    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub fn span(&self, panel: usize) -> Range<f64> {
        self.edges[panel]..self.edges[panel + 1]
    }

    pub fn spans(&self) -> impl Iterator<Item = Range<f64>> {
        (0..self.count()).map(|panel| self.span(panel))
    }

    /// Where a panel's nodes stand among all nodes.
    pub fn indices(&self, panel: usize) -> Range<usize> {
        panel * self.order..(panel + 1) * self.order
    }

    /// The panel that holds `at`: on an edge the upper one, outside the nearest.
    pub fn locate(&self, at: f64) -> usize {
        self.edges[1..self.count()].partition_point(|&edge| edge <= at)
    }

    /// The polynomial of `panel`, evaluated at `at`.
    pub fn evaluate(&self, values: &[f64], panel: usize, at: f64) -> f64 {
        Gauss::with(self.order)
            .interpolate(&values[self.indices(panel)], to_unit(&self.span(panel), at))
    }

    /// The interpolant of `values`. On an edge it is the mean of the two sides.
    pub fn interpolate(&self, values: &[f64], at: f64) -> f64 {
        let panel = self.locate(at);
        let above = self.evaluate(values, panel, at);
        if panel > 0 && at == self.edges[panel] {
            0.5 * (above + self.evaluate(values, panel - 1, at))
        } else {
            above
        }
    }
}

/// Edges from one end of `span` to the other, with at least `density` panels per unit length.
///
/// Only correctly rounded operations are used, so every machine finds the same edges.
pub fn edges_by_density(span: &Range<f64>, density: impl Fn(f64) -> f64) -> Vec<f64> {
    const MARKS_PER_PANEL: f64 = 8.0;
    let mut marks = vec![span.start];
    let mut at = span.start;
    let total = loop {
        let step = 1.0 / (MARKS_PER_PANEL * density(at));
        marks.push(at + step);
        if at + step >= span.end {
            break (marks.len() - 2) as f64 + (span.end - at) / step;
        }
        at += step;
    };
    let count = (total / MARKS_PER_PANEL).ceil().max(1.0) as usize;
    let edge = |index: usize| {
        let position = total * index as f64 / count as f64;
        let mark = position as usize;
        marks[mark] + position.fract() * (marks[mark + 1] - marks[mark])
    };
    (0..count).map(edge).chain([span.end]).collect()
}

/// `span` cut into `count` equal parts.
pub fn split(span: &Range<f64>, count: usize) -> impl Iterator<Item = Range<f64>> + use<> {
    let Range { start, end } = *span;
    let edge = move |index: usize| match index {
        last if last == count => end,
        _ => start + (end - start) * index as f64 / count as f64,
    };
    (0..count).map(move |index| edge(index)..edge(index + 1))
}

/// Edges at 1/4, 1/16, … of `first`, until the first interval is no longer than `shortest`.
pub fn edges_toward_zero(first: f64, shortest: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(first), move |&edge| (edge > shortest).then_some(0.25 * edge))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_on_an_edge_gives_the_mean() {
        let panels = Panels::new(vec![0.0, 1.0, 3.0], 10);
        let function = |x: f64| if x < 1.0 { x.exp() } else { -x };
        let values: Vec<f64> = panels.nodes().iter().map(|&x| function(x)).collect();
        assert!((panels.interpolate(&values, 0.3) - function(0.3)).abs() < 1e-11);
        assert!((panels.interpolate(&values, 1.0) - 0.5 * (1f64.exp() - 1.0)).abs() < 1e-11);
    }

    #[test]
    fn edges_follow_the_density() {
        let edges = edges_by_density(&(1.0..1000.0), |x| 1.0 / x);
        assert_eq!((edges[0], edges[edges.len() - 1], edges.len()), (1.0, 1000.0, 9));
        assert!(edges.windows(2).all(|pair| (pair[1] / pair[0]).ln() <= 1.0));
    }
}
