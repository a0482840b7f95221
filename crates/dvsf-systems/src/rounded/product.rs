//! Dense matrix products of numbers with their responses.

use nalgebra::{DMatrixView, DMatrixViewMut};

use super::number::{Lanes, magnitude};

/// The rows of a left factor to multiply at once, so that their products stay in the cache.
pub(crate) const STRIP: usize = 64;
/// The multiplications in a dense product that take as long as one of sparse entries.
pub(crate) const DENSE_SPEEDUP: usize = 6;

/// A right factor, packed for products with many strips of a left one.
///
/// The product rule takes two matrix products: the left values times all lanes on the right, and the left responses
/// times the right values. A third, of the magnitudes, gives the size of the rounding error.
pub(crate) struct Product {
    depth: usize,
    /// The lanes, the values and the magnitudes of the right factor.
    right: [Vec<f64>; 3],
    /// The values, the responses and the magnitudes of the latest strip.
    left: [Vec<f64>; 3],
    results: [Vec<f64>; 3],
}

impl Product {
    /// Takes the right factor row by row. It has `depth` rows, and is not empty.
    pub(crate) fn new(right: Vec<Lanes>, depth: usize) -> Self {
        let values: Vec<f64> = right.iter().map(|x| x[0]).collect();
        let magnitudes = right.iter().map(magnitude).collect();
        let right = [right.into_flattened(), values, magnitudes];
        Self { depth, right, left: Default::default(), results: Default::default() }
    }

    /// Multiplies these rows by the right factor.
    pub(crate) fn multiply<'a>(&mut self, strip: impl Iterator<Item = &'a [Lanes]>) {
        self.left.iter_mut().for_each(Vec::clear);
        let [values, responses, magnitudes] = &mut self.left;
        // Rounding errors add up as a random walk does.
        let walk = (self.depth as f64).sqrt().recip();
        for row in strip {
            magnitudes.extend(row.iter().map(|x| magnitude(x) * walk));
            values.extend(row.iter().map(|x| x[0]));
            (1..4).for_each(|lane| responses.extend(row.iter().map(|x| x[lane])));
        }
        for ((result, left), right) in self.results.iter_mut().zip(&self.left).zip(&self.right) {
            let (rows, columns) = (left.len() / self.depth, right.len() / self.depth);
            result.resize(rows * columns, 0.0);
            // nalgebra stores by columns, so it sees the transposes.
            DMatrixViewMut::from_slice(result, columns, rows).gemm(
                1.0,
                &DMatrixView::from_slice(right, columns, self.depth),
                &DMatrixView::from_slice(left, self.depth, rows),
                0.0,
            );
        }
    }

    /// Row `i` of the latest product: each entry, with the magnitude that its rounding error follows.
    pub(crate) fn row(&self, i: usize) -> impl Iterator<Item = (Lanes, f64)> {
        let width = self.right[1].len() / self.depth;
        let first = &self.results[0].as_chunks::<4>().0[i * width..][..width];
        let [a, b, c] = [0, 1, 2].map(|lane| &self.results[1][(3 * i + lane) * width..][..width]);
        let magnitudes = &self.results[2][i * width..][..width];
        (0..width).map(move |j| {
            let x = &first[j];
            ([x[0], x[1] + a[j], x[2] + b[j], x[3] + c[j]], magnitudes[j])
        })
    }
}
