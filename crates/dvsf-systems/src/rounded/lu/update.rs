//! The block update of a front.

use std::ops::Range;

use crate::rounded::Error;
use crate::rounded::judge::Judge;
use crate::rounded::number::{Lanes, add_to, magnitude, product};
use crate::rounded::product::{DENSE_SPEEDUP, Product, STRIP};

/// An update with fewer products than this is not worth packing for a matrix product.
const SMALL: usize = 2000;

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
        self.magnitude += magnitude(&term);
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

/// Subtracts from `row` each multiplier times its pivot row. `changes` is scratch space.
#[inline]
pub(super) fn update_row<'a>(
    row: &mut [Lanes],
    multiples: impl Iterator<Item = (&'a Lanes, &'a [Lanes])>,
    changes: &mut Vec<Change>,
    judge: &mut Judge<'_>,
) {
    changes.clear();
    changes.resize(row.len(), Change::default());
    for (multiplier, pivot_row) in multiples {
        changes.iter_mut().zip(pivot_row).for_each(|(change, entry)| change.add(multiplier, entry));
    }
    row.iter_mut().zip(changes).for_each(|(entry, change)| change.apply(entry, judge));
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
        let mut changes = Vec::new();
        for row in below.chunks_exact_mut(width) {
            let (multipliers, rest) = row[panel.start..].split_at_mut(depth);
            update_row(rest, multipliers.iter().zip(pivot_rows()), &mut changes, judge);
        }
        return Ok(());
    }

    let mut right = Vec::with_capacity(depth * columns);
    pivot_rows().for_each(|row| right.extend_from_slice(row));
    let mut product = Product::new(right, depth);
    for strip in below.chunks_mut(STRIP * width) {
        judge.spend(strip.len() / width * columns * (1 + depth / DENSE_SPEEDUP))?;
        product.multiply(strip.chunks_exact(width).map(|row| &row[panel.clone()]));
        for (i, row) in strip.chunks_exact_mut(width).enumerate() {
            for (entry, (sum, magnitude)) in row[panel.end..].iter_mut().zip(product.row(i)) {
                Change { sum, magnitude }.apply(entry, judge);
            }
        }
    }
    Ok(())
}
