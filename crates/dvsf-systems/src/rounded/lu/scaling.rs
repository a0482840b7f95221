//! The diagonal and the scaling that a heaviest matching gives, as in Olschowka and Neumaier's pivoting.

use assignment::Costs;

use crate::rounded::number::Number;

/// The matching sees magnitudes to this fraction of a bit, so that it keeps a diagonal that only just dominates.
const STEPS_PER_BIT: f64 = 16.0;

/// Powers of two for the rows and columns, after which no entry is much above 1, and the matched ones are near 1.
pub(super) struct Scaling {
    pub(super) rows: Vec<i64>,
    pub(super) columns: Vec<i64>,
    /// The column that is matched with each row.
    pub(super) partners: Vec<Option<usize>>,
}

impl Scaling {
    /// The scaling of a matrix of this shape with these nonzero entries, each after its row and column.
    pub(super) fn new<'a>(
        rows: usize,
        columns: usize,
        entries: impl Iterator<Item = (usize, usize, &'a Number)>,
    ) -> Self {
        let costs = entries.map(|(i, j, x)| (i, j, (-STEPS_PER_BIT * x.log2()).round() as i64));
        let best = Costs::from_edges(rows, columns, costs)
            .minimize()
            .expect("integer weights always have an answer");
        let bits = |potentials: &[i128]| {
            potentials.iter().map(|&potential| (potential as f64 / STEPS_PER_BIT).round() as i64).collect()
        };
        Self {
            rows: bits(&best.potentials.rows),
            columns: bits(&best.potentials.columns),
            partners: (0..rows).map(|row| best.matching.column_of(row)).collect(),
        }
    }
}
