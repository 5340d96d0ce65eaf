//! Inner loops that choose their vector instructions when the program runs.

use pulp::{Arch, Simd, WithSimd};

use super::matrix::{Mat, WIDEST};

/// Runs `work` compiled for this processor. Only what is inlined into it gains, so the closure
/// and all that it calls must be `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    Arch::new().dispatch(work)
}

/// Multiplies and adds in one instruction, if the processor has one. `f64::mul_add` would be slow otherwise.
#[derive(Clone, Copy)]
pub struct Fused(bool);

impl Fused {
    /// ab + c
    #[inline(always)]
    pub fn mul_add(self, a: f64, b: f64, c: f64) -> f64 {
        if self.0 { a.mul_add(b, c) } else { a * b + c }
    }

    /// The polynomial that has these `coefficients`, from the constant on.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, coefficients: [f64; N], at: f64) -> f64 {
        let mut sum = coefficients[N - 1];
        for order in (0..N - 1).rev() {
            sum = self.mul_add(sum, at, coefficients[order]);
        }
        sum
    }
}

/// As [`vectorised`], for work that multiplies and adds.
#[inline(always)]
pub fn fused<R>(work: impl FnOnce(Fused) -> R) -> R {
    struct Work<F>(F);

    impl<R, F: FnOnce(Fused) -> R> WithSimd for Work<F> {
        type Output = R;

        #[inline(always)]
        fn with_simd<S: Simd>(self, _: S) -> R {
            // Every set of vectors that is chosen from has the instruction.
            self.0(Fused(S::F64_LANES > 1))
        }
    }
    Arch::new().dispatch(Work(work))
}

/// A small matrix that is part of a large one. Its columns are padded with zeros to whole vectors.
pub struct Block {
    row: usize,
    column: usize,
    rows: usize,
    height: usize,
    entries: Vec<f64>,
}

impl Block {
    /// `fill` writes one column, given its index. The corner is at `row`, `column`.
    #[inline(always)]
    pub fn new(
        (row, rows): (usize, usize),
        (column, columns): (usize, usize),
        mut fill: impl FnMut(usize, &mut [f64]),
    ) -> Self {
        let height = rows.next_multiple_of(WIDEST);
        let mut entries = vec![0.0; height * columns];
        for (index, padded) in entries.chunks_exact_mut(height).enumerate() {
            fill(index, &mut padded[..rows]);
        }
        Self { row, column, rows, height, entries }
    }

    pub fn copy(row: usize, column: usize, matrix: &Mat) -> Self {
        Self::new((row, matrix.nrows()), (column, matrix.ncols()), |index, entries| {
            entries.copy_from_slice(matrix.column(index))
        })
    }

    /// Its entries, without the padding.
    pub fn size(&self) -> usize {
        self.rows * self.entries.len() / self.height
    }
}

/// For each block in turn, adds its product with some rows of `data` to other rows of `data`.
///
/// `data` is in columns of `stride`, and each must have [`WIDEST`] rows to spare at its end.
pub fn add_block_products(blocks: &[Block], data: &mut [f64], stride: usize) {
    Arch::new().dispatch(BlockProducts { blocks, data, stride });
}

struct BlockProducts<'a> {
    blocks: &'a [Block],
    data: &'a mut [f64],
    stride: usize,
}

impl WithSimd for BlockProducts<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { blocks, data, stride } = self;
        // Two vectors by this many columns fit into the registers.
        let has_wide_tiles = S::REGISTER_COUNT >= 32;
        for block in blocks {
            let mut rest = &mut *data;
            while !rest.is_empty() {
                rest = match rest.len() / stride {
                    10 if has_wide_tiles => strip::<S, 10>(simd, block, rest, stride),
                    8.. if has_wide_tiles => strip::<S, 8>(simd, block, rest, stride),
                    6.. => strip::<S, 6>(simd, block, rest, stride),
                    4.. => strip::<S, 4>(simd, block, rest, stride),
                    2.. => strip::<S, 2>(simd, block, rest, stride),
                    _ => strip::<S, 1>(simd, block, rest, stride),
                };
            }
        }
    }
}

/// Does the first `COLUMNS` columns of `data` and returns the others.
#[inline(always)]
fn strip<'d, S: Simd, const COLUMNS: usize>(
    simd: S,
    block: &Block,
    data: &'d mut [f64],
    stride: usize,
) -> &'d mut [f64] {
    let (strip, rest) = data.split_at_mut(COLUMNS * stride);
    let vectors = block.rows.div_ceil(S::F64_LANES);
    for pair in 0..vectors / 2 {
        tile::<S, 2, COLUMNS>(simd, block, 2 * pair * S::F64_LANES, strip, stride);
    }
    if vectors % 2 == 1 {
        tile::<S, 1, COLUMNS>(simd, block, (vectors - 1) * S::F64_LANES, strip, stride);
    }
    rest
}

/// `VECTORS` vectors of the block's rows, from row `first`, with the sums held in registers.
#[inline(always)]
fn tile<S: Simd, const VECTORS: usize, const COLUMNS: usize>(
    simd: S,
    block: &Block,
    first: usize,
    data: &mut [f64],
    stride: usize,
) {
    let (depth, length) = (block.entries.len() / block.height, VECTORS * S::F64_LANES);
    let mut sources = [&data[..0]; COLUMNS];
    for (column, source) in sources.iter_mut().enumerate() {
        *source = &data[column * stride + block.column..][..depth];
    }
    let sums =
        tile_sums::<S, VECTORS, COLUMNS>(simd, &block.entries[first..], block.height, sources);
    for (column, sums) in sums.into_iter().enumerate() {
        let targets =
            S::as_mut_simd_f64s(&mut data[column * stride + block.row + first..][..length]).0;
        for (target, sum) in targets.iter_mut().zip(sums) {
            *target = simd.add_f64s(*target, sum);
        }
    }
}

/// The first `VECTORS` vectors of a matrix, whose columns are `stride` apart in `entries`, times each of `sources`.
#[inline(always)]
pub fn tile_sums<S: Simd, const VECTORS: usize, const COLUMNS: usize>(
    simd: S,
    entries: &[f64],
    stride: usize,
    mut sources: [&[f64]; COLUMNS],
) -> [[S::f64s; VECTORS]; COLUMNS] {
    let (depth, mut sums) = (sources[0].len(), [[simd.splat_f64s(0.0); VECTORS]; COLUMNS]);
    // With one length, the loop needs no checks of bounds.
    for source in &mut sources {
        *source = &source[..depth];
    }
    for k in 0..depth {
        let entries =
            &S::as_simd_f64s(&entries[k * stride..][..VECTORS * S::F64_LANES]).0[..VECTORS];
        for (sums, source) in sums.iter_mut().zip(sources) {
            let factor = simd.splat_f64s(source[k]);
            for (sum, &entry) in sums.iter_mut().zip(entries) {
                *sum = simd.mul_add_e_f64s(entry, factor, *sum);
            }
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_gives_the_plain_product_with_and_without_vectors() {
        let stride = 40 + WIDEST;
        for (rows, columns) in
            (1..=26).flat_map(|rows| (1..=21).map(move |columns| (rows, columns)))
        {
            let matrix = Mat::from_fn(rows, 5, |i, k| (3 * i + k) as f64);
            let before: Vec<f64> = (0..stride * columns).map(|index| (index % 17) as f64).collect();
            let mut expected = before.clone();
            for (i, column) in (0..rows).flat_map(|i| (0..columns).map(move |column| (i, column))) {
                expected[column * stride + 14 + i] +=
                    (0..5).map(|k| matrix[(i, k)] * before[column * stride + 2 + k]).sum::<f64>();
            }
            for arch in [Arch::new(), Arch::Scalar] {
                let mut data = before.clone();
                arch.dispatch(BlockProducts {
                    blocks: &[Block::copy(14, 2, &matrix)],
                    data: &mut data,
                    stride,
                });
                assert_eq!(data, expected);
            }
        }
    }
}
