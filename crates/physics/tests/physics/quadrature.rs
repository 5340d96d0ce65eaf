//! Plain composite Gauss rules, which share nothing with the solver's.

/// Nodes and weights: 16 between each two of `edges`.
pub fn rule(edges: impl IntoIterator<Item = f64>) -> Vec<(f64, f64)> {
    let mut edges = Vec::from_iter(edges);
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    let (nodes, weights) = xsf::roots_legendre(16);
    let on = |pair: &[f64]| {
        let (middle, half) = (0.5 * (pair[0] + pair[1]), 0.5 * (pair[1] - pair[0]));
        nodes.iter().zip(&weights).map(move |(node, weight)| (middle + half * node, half * weight))
    };
    edges.windows(2).flat_map(on).collect()
}

pub fn integrate(edges: impl IntoIterator<Item = f64>, integrand: impl Fn(f64) -> f64) -> f64 {
    rule(edges).into_iter().map(|(at, weight)| weight * integrand(at)).sum()
}

pub fn even(from: f64, to: f64, count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |i| from + (to - from) * f64::from(i) / f64::from(count))
}

/// Two edges to an octave.
pub fn geometric(from: f64, to: f64) -> impl Iterator<Item = f64> + Clone {
    even(from.ln(), to.ln(), (2.0 * (to / from).log2()).ceil() as u32).map(f64::exp)
}

/// Edges that close in on `centre` from `distance` on both sides.
pub fn around(centre: f64, distance: f64, halvings: i32) -> impl Iterator<Item = f64> + Clone {
    (0..=halvings)
        .flat_map(move |k| [-1.0, 0.0, 1.0].map(|side| centre + side * distance / 2f64.powi(k)))
}
