//! Dense real matrices, stored by columns, and views of their parts.

use std::array::from_fn;
use std::ops::{Index, IndexMut};

/// Doubles in the widest vector of any processor.
pub const WIDEST: usize = 8;

/// Each column starts on a cache line, and is padded with zeros to whole vectors.
#[derive(Debug)]
pub struct Mat {
    data: Vec<f64>,
    start: usize,
    rows: usize,
    columns: usize,
}

impl Mat {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let data = vec![0.0; rows.next_multiple_of(WIDEST) * columns + WIDEST];
        let start = data.as_ptr().align_offset(WIDEST * size_of::<f64>()).min(WIDEST);
        Self { data, start, rows, columns }
    }

    #[inline(always)]
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for j in 0..columns {
            for (i, value) in matrix.column_mut(j).iter_mut().enumerate() {
                *value = entry(i, j);
            }
        }
        matrix
    }

    /// `combine` of the entries that `matrices` have at each place. They have one shape.
    #[inline(always)]
    pub fn zip<const N: usize>(
        matrices: [MatRef<'_>; N],
        combine: impl Fn([f64; N]) -> f64,
    ) -> Self {
        let (rows, columns) = (matrices[0].rows, matrices[0].columns);
        let mut result = Self::zeros(rows, columns);
        for j in 0..columns {
            let sources = matrices.map(|matrix| &matrix.column(j)[..rows]);
            for (i, value) in (0..rows).zip(result.column_mut(j)) {
                *value = combine(from_fn(|which| sources[which][i]));
            }
        }
        result
    }

    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| f64::from(i == j))
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self::zip([self.as_ref()], |[entry]| factor * entry)
    }

    #[inline(always)]
    pub fn nrows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn ncols(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.rows.next_multiple_of(WIDEST)
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> &[f64] {
        &self.data[self.start + j * self.stride()..][..self.rows]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        let first = self.start + j * self.stride();
        &mut self.data[first..][..self.rows]
    }

    #[inline(always)]
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let (rows, stride) = (self.rows, self.stride().max(1));
        self.data[self.start..]
            .chunks_exact_mut(stride)
            .take(self.columns)
            .map(move |column| &mut column[..rows])
    }

    pub fn row(&self, i: usize) -> impl Iterator<Item = f64> {
        (0..self.columns).map(move |j| self[(i, j)])
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)])
    }

    #[inline(always)]
    pub fn as_ref(&self) -> MatRef<'_> {
        View {
            data: &self.data[self.start..],
            rows: self.rows,
            columns: self.columns,
            stride: self.stride(),
        }
    }

    pub fn as_mut(&mut self) -> MatMut<'_> {
        View {
            rows: self.rows,
            columns: self.columns,
            stride: self.stride(),
            data: &mut self.data[self.start..],
        }
    }
}

/// A copy has its own place within a cache line.
impl Clone for Mat {
    fn clone(&self) -> Self {
        self.as_ref().to_owned()
    }
}

impl Index<(usize, usize)> for Mat {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.column(j)[i]
    }
}

impl IndexMut<(usize, usize)> for Mat {
    #[inline(always)]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.column_mut(j)[i]
    }
}

/// Columns that start `stride` apart in `data`.
#[derive(Clone, Copy)]
pub struct View<Data> {
    pub(super) data: Data,
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) stride: usize,
}

pub type MatRef<'a> = View<&'a [f64]>;
pub type MatMut<'a> = View<&'a mut [f64]>;

impl<Data: AsRef<[f64]>> View<Data> {
    /// `data` as whole columns of so many `rows`.
    pub fn of_columns(data: Data, rows: usize) -> Self {
        Self { columns: data.as_ref().len() / rows, data, rows, stride: rows }
    }

    pub fn nrows(&self) -> usize {
        self.rows
    }

    pub fn ncols(&self) -> usize {
        self.columns
    }

    /// Where a block starts in `data`.
    fn corner(&self, (row, rows): (usize, usize), (column, columns): (usize, usize)) -> usize {
        assert!(row + rows <= self.rows && column + columns <= self.columns);
        row + column * self.stride
    }
}

impl<'a> MatRef<'a> {
    #[inline(always)]
    pub fn column(self, j: usize) -> &'a [f64] {
        &self.data[j * self.stride..][..self.rows]
    }

    pub fn subrows(self, first: usize, rows: usize) -> Self {
        Self { data: &self.data[self.corner((first, rows), (0, 0))..], rows, ..self }
    }

    pub fn subcols(self, first: usize, columns: usize) -> Self {
        Self { data: &self.data[self.corner((0, 0), (first, columns))..], columns, ..self }
    }

    pub fn to_owned(self) -> Mat {
        Mat::zip([self], |[entry]| entry)
    }
}

impl MatMut<'_> {
    /// The same view, for a shorter time.
    pub fn as_mut(&mut self) -> MatMut<'_> {
        View { data: self.data, rows: self.rows, columns: self.columns, stride: self.stride }
    }

    pub fn subrows(self, first: usize, rows: usize) -> Self {
        let corner = self.corner((first, rows), (0, 0));
        Self { data: &mut self.data[corner..], rows, ..self }
    }

    pub fn subcols(self, first: usize, columns: usize) -> Self {
        let corner = self.corner((0, 0), (first, columns));
        Self { data: &mut self.data[corner..], columns, ..self }
    }
}
