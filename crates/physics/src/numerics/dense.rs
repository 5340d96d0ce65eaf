//! Matrix products, always on one thread so that no result depends on the number of cores.

use pulp::{Arch, Simd, WithSimd};

use super::matrix::{Mat, MatMut, MatRef, WIDEST};
use super::simd::tile_sums;

/// `sum += left · right`
pub fn add_product(sum: MatMut<'_>, left: MatRef<'_>, right: MatRef<'_>) {
    add_product_with(Arch::new(), sum, left, right);
}

fn add_product_with(arch: Arch, sum: MatMut<'_>, left: MatRef<'_>, right: MatRef<'_>) {
    assert_eq!([sum.rows, sum.columns, left.columns], [left.rows, right.columns, right.rows]);
    // Whole vectors are read, also at the end of the last column.
    let reach = left.columns.saturating_sub(1) * left.stride + left.rows.next_multiple_of(WIDEST);
    let padded = (left.data.len() < reach).then(|| left.to_owned());
    arch.dispatch(Product { sum, left: padded.as_ref().map_or(left, Mat::as_ref), right });
}

struct Product<'a> {
    sum: MatMut<'a>,
    left: MatRef<'a>,
    right: MatRef<'a>,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let mut column = 0;
        while column < self.sum.columns {
            // Two vectors by this many columns fit into the registers.
            column += match self.sum.columns - column {
                8.. if S::REGISTER_COUNT >= 32 => self.strip::<S, 8>(simd, column),
                4.. => self.strip::<S, 4>(simd, column),
                2.. => self.strip::<S, 2>(simd, column),
                _ => self.strip::<S, 1>(simd, column),
            };
        }
    }
}

impl Product<'_> {
    /// Does so many `COLUMNS` from `column` on, and returns their number.
    #[inline(always)]
    fn strip<S: Simd, const COLUMNS: usize>(&mut self, simd: S, column: usize) -> usize {
        let vectors = self.sum.rows.div_ceil(S::F64_LANES);
        for pair in 0..vectors / 2 {
            self.tile::<S, 2, COLUMNS>(simd, 2 * pair * S::F64_LANES, column);
        }
        if vectors % 2 == 1 {
            self.tile::<S, 1, COLUMNS>(simd, (vectors - 1) * S::F64_LANES, column);
        }
        COLUMNS
    }

    #[inline(always)]
    fn tile<S: Simd, const VECTORS: usize, const COLUMNS: usize>(
        &mut self,
        simd: S,
        row: usize,
        column: usize,
    ) {
        let Self { sum, left, right } = self;
        let mut sources = [&right.data[..0]; COLUMNS];
        for (offset, source) in sources.iter_mut().enumerate() {
            *source = right.column(column + offset);
        }
        let sums = tile_sums::<S, VECTORS, COLUMNS>(simd, &left.data[row..], left.stride, sources);
        let length = (sum.rows - row).min(VECTORS * S::F64_LANES);
        for (offset, sums) in sums.into_iter().enumerate() {
            let targets = &mut sum.data[(column + offset) * sum.stride + row..][..length];
            if length == VECTORS * S::F64_LANES {
                for (target, sum) in S::as_mut_simd_f64s(targets).0.iter_mut().zip(sums) {
                    *target = simd.add_f64s(*target, sum);
                }
            } else {
                for (target, sum) in targets.chunks_mut(S::F64_LANES).zip(sums) {
                    simd.partial_store_f64s(
                        target,
                        simd.add_f64s(simd.partial_load_f64s(target), sum),
                    );
                }
            }
        }
    }
}

/// `left · right`
pub fn product(left: MatRef<'_>, right: MatRef<'_>) -> Mat {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    add_product(result.as_mut(), left, right);
    result
}

/// A view of `values` as a matrix of one column.
pub fn column(values: &[f64]) -> MatRef<'_> {
    MatRef::of_columns(values, values.len())
}

/// For slices of one length. Four running sums let the loop vectorise.
#[inline(always)]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..4 {
            sums[lane] += left[lane] * right[lane];
        }
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_of_any_shape_changes_its_own_block_alone() {
        for (rows, columns) in
            (1..=26).flat_map(|rows| (1..=19).map(move |columns| (rows, columns)))
        {
            let entries = Vec::from_iter((0..5 * rows).map(|index| (index % 7) as f64));
            let (left, right) = (
                MatRef::of_columns(&entries, rows),
                Mat::from_fn(5, columns, |k, j| (k + 2 * j) as f64),
            );
            for arch in [Arch::new(), Arch::Scalar] {
                let mut sum = Mat::from_fn(30, 21, |_, _| 1.0);
                add_product_with(
                    arch,
                    sum.as_mut().subrows(3, rows).subcols(1, columns),
                    left,
                    right.as_ref(),
                );
                for (i, j) in (0..30).flat_map(|i| (0..21).map(move |j| (i, j))) {
                    let terms =
                        (0..5).filter(|_| (3..3 + rows).contains(&i) && (1..=columns).contains(&j));
                    let added: f64 = terms.map(|k| left.column(k)[i - 3] * right[(k, j - 1)]).sum();
                    assert_eq!(sum[(i, j)], 1.0 + added);
                }
            }
        }
    }
}
