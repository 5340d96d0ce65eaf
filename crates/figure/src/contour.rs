//! Outlines of where a function on a grid reaches a level, by marching squares.

use std::collections::BTreeMap;

use crate::svg::Position;

type Corner = (isize, isize);

/// Closed outlines, in the coordinates of the two `axes`. `values` has a row for each of the first.
pub fn outlines([rows, columns]: [&[f64]; 2], values: &[f64], level: f64) -> Vec<Vec<Position>> {
    let (height, width) = (rows.len() as isize, columns.len() as isize);
    let value = |(i, j): Corner| {
        ((0..height).contains(&i) && (0..width).contains(&j))
            .then(|| values[(i * width + j) as usize])
    };
    let is_inside = |corner: Corner| value(corner).is_some_and(|value| value >= level);
    // A crossing is named by its inner and its outer corner. A ring of outer corners closes it all.
    let mut next: BTreeMap<[Corner; 2], [Corner; 2]> = BTreeMap::new();
    for (i, j) in (-1..height).flat_map(|i| (-1..width).map(move |j| (i, j))) {
        let around = |step: usize| [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)][step % 4];
        for exit in (0..4).filter(|&step| is_inside(around(step)) && !is_inside(around(step + 1))) {
            let entry = (exit + 2..)
                .find(|&step| is_inside(around(step)))
                .expect("the way round leads back");
            next.insert([around(exit), around(exit + 1)], [around(entry), around(entry - 1)]);
        }
    }
    let place = |[inner, outer]: [Corner; 2]| {
        let at = |(i, j): Corner| (rows[i as usize], columns[j as usize]);
        let (from, Some((high, low))) = (at(inner), value(inner).zip(value(outer))) else {
            return at(inner);
        };
        let (to, share) = (at(outer), (high - level) / (high - low));
        (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
    };
    let mut outlines = Vec::new();
    while let Some(&start) = next.keys().next() {
        outlines.push(
            std::iter::successors(next.remove(&start), |crossing| next.remove(crossing))
                .map(place)
                .collect(),
        );
    }
    outlines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_has_two_outlines_on_its_two_circles() {
        let axis: Vec<f64> = (-40..=40).map(|i| 0.05 * f64::from(i)).collect();
        let values: Vec<f64> =
            axis.iter().flat_map(|x| axis.iter().map(|y| -(x.hypot(*y) - 1.0).abs())).collect();
        let found = outlines([&axis, &axis], &values, -0.33);
        assert_eq!(found.len(), 2);
        for (outline, radius) in found.iter().zip([1.33, 0.67]) {
            assert!(
                outline.len() > 50
                    && outline.iter().all(|(x, y)| (x.hypot(*y) - radius).abs() < 1e-3)
            );
        }
        assert_eq!(outlines([&axis, &axis], &values, -9.0).len(), 1);
    }
}
