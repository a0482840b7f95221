//! The block update of a front.

use std::ops::Range;

use nalgebra::{DMatrixView, DMatrixViewMut};

use super::super::Error;
use super::super::judge::Judge;
use super::super::number::{Lanes, add_to, product};

/// An update with fewer products than this is not worth packing for a matrix product.
const SMALL: usize = 2000;
/// The rows that are updated together, so that their changes stay in the cache.
const STRIP: usize = 64;
/// The products in a packed update that take as long as one unit of work.
const PER_UNIT: usize = 4;

/// A sum of products that is to be subtracted from an entry.
#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    sum: Lanes,
    /// The sum of the magnitudes of the products. The rounding error follows this, even where they cancel.
    magnitude: f64,
}

impl Change {
    #[inline]
    pub(super) fn add(&mut self, multiplier: &Lanes, entry: &Lanes) {
        let term = product(multiplier, entry);
        add_to(&mut self.sum, &term);
        self.magnitude += term[0].abs();
    }

    /// Subtracts the change, and adds its rounding to the responses.
    #[inline]
    pub(super) fn apply(self, entry: &mut Lanes, judge: &mut Judge<'_>) {
        let rounding = judge.rounding();
        for lane in 0..4 {
            entry[lane] += rounding[lane] * self.magnitude - self.sum[lane];
        }
    }
}

/// Subtracts the `panel` of pivots from the rows and columns after it, in a front of this `width`.
pub(super) fn update(
    values: &mut [Lanes],
    width: usize,
    panel: Range<usize>,
    judge: &mut Judge<'_>,
) -> Result<(), Error> {
    let (depth, columns) = (panel.len(), width - panel.end);
    if depth == 0 || columns == 0 {
        return Ok(());
    }
    let (above, below) = values.split_at_mut(panel.end * width);
    let pivot_rows = || above.chunks_exact(width).skip(panel.start).map(|row| &row[panel.end..]);
    let products = below.len() / width * depth * columns;
    if products < SMALL || depth < 6 {
        judge.spend(products)?;
        let mut changes = vec![Change::default(); columns];
        for row in below.chunks_exact_mut(width) {
            let (multipliers, rest) = row[panel.start..].split_at_mut(depth);
            for (l, pivot_row) in multipliers.iter().zip(pivot_rows()) {
                changes.iter_mut().zip(pivot_row).for_each(|(change, u)| change.add(l, u));
            }
            for (entry, change) in rest.iter_mut().zip(&mut changes) {
                std::mem::take(change).apply(entry, judge);
            }
        }
        return Ok(());
    }

    // The product rule takes two matrix products: the values of L times all lanes of U, and the responses of L
    // times the values of U. A third gives the magnitudes.
    let upper: Vec<f64> = pivot_rows().flat_map(|row| row.as_flattened()).copied().collect();
    let upper_values: Vec<f64> = upper.iter().step_by(4).copied().collect();
    let upper_sizes: Vec<f64> = upper_values.iter().map(|x| x.abs()).collect();
    let strip_rows = STRIP.min(below.len() / width);
    let (mut first, mut second) = (vec![0.0; strip_rows * 4 * columns], vec![0.0; 3 * strip_rows * columns]);
    let mut magnitudes = vec![0.0; strip_rows * columns];
    let (mut lower_values, mut lower_responses) = (Vec::new(), Vec::new());
    for strip in below.chunks_mut(STRIP * width) {
        judge.spend(strip.len() / width * columns * (1 + depth / PER_UNIT))?;
        lower_values.clear();
        lower_responses.clear();
        for multipliers in strip.chunks_exact(width).map(|row| &row[panel.clone()]) {
            lower_values.extend(multipliers.iter().map(|l| l[0]));
            (1..4).for_each(|lane| lower_responses.extend(multipliers.iter().map(|l| l[lane])));
        }
        multiply(&mut first, &lower_values, &upper, depth);
        multiply(&mut second, &lower_responses, &upper_values, depth);
        lower_values.iter_mut().for_each(|x| *x = x.abs());
        multiply(&mut magnitudes, &lower_values, &upper_sizes, depth);
        let changes = first
            .chunks_exact(4 * columns)
            .zip(second.chunks_exact(3 * columns))
            .zip(magnitudes.chunks_exact(columns));
        for (row, ((first, second), magnitudes)) in strip.chunks_exact_mut(width).zip(changes) {
            for (j, (entry, x)) in row[panel.end..].iter_mut().zip(first.as_chunks::<4>().0).enumerate() {
                let sum =
                    [x[0], x[1] + second[j], x[2] + second[columns + j], x[3] + second[2 * columns + j]];
                Change { sum, magnitude: magnitudes[j] }.apply(entry, judge);
            }
        }
    }
    Ok(())
}

/// Writes `left` times `right` to the start of `target`. All three are stored by rows, and `right` has `depth` rows.
fn multiply(target: &mut [f64], left: &[f64], right: &[f64], depth: usize) {
    let (rows, columns) = (left.len() / depth, right.len() / depth);
    // nalgebra stores by columns, so it sees the transposes.
    DMatrixViewMut::from_slice(&mut target[..rows * columns], columns, rows).gemm(
        1.0,
        &DMatrixView::from_slice(right, columns, depth),
        &DMatrixView::from_slice(left, depth, rows),
        0.0,
    );
}
