//! Strategies for small linear matrices, and for the changes of basis that hide their structure.

use dvsf_testing::{Elements, bases};
use nc_rank::{Field, LinearMatrix, Matrix};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{from_entries, in_bases};

/// A sparse linear matrix B with integer entries, and the P and Q that hide it.
#[derive(Clone, Debug)]
pub(crate) struct Hidden<T> {
    /// Each is a symbol, a row, a column and a value.
    entries: Vec<(usize, usize, usize, i64)>,
    bases: [Matrix<T>; 2],
}

impl<T> Hidden<T> {
    /// B, over any field.
    pub(crate) fn plain<F: Field>(&self, field: &F) -> LinearMatrix<F::Elem> {
        from_entries(field, self.bases.each_ref().map(Matrix::rows), &self.entries)
    }

    /// P B Q.
    pub(crate) fn hidden<F: Field<Elem = T>>(&self, field: &F) -> LinearMatrix<T> {
        in_bases(field, &self.plain(field), &self.bases)
    }
}

/// Matrices of any shape up to `largest`. Half are mostly skew, where the rank often falls short of the nc-rank.
pub(crate) fn hidden_matrices<F: Elements>(
    field: &F,
    largest: usize,
) -> impl Strategy<Value = Hidden<F::Elem>> {
    (1..=largest, 1..=largest, 1..6usize).prop_flat_map(|(rows, columns, symbols)| {
        let places = vec((0..symbols, 0..rows, 0..columns), 0..12);
        (any::<bool>(), places, bases(field, [rows, columns])).prop_map(move |(skew, places, bases)| {
            let mut entries = Vec::new();
            if skew && rows.min(columns) >= 3 {
                let triangle = (0..3)
                    .flat_map(|i| [(symbols + i, i, (i + 1) % 3, 1), (symbols + i, (i + 1) % 3, i, -1)]);
                entries.extend(triangle);
            }
            for (symbol, i, j) in places {
                entries.push((symbol, i, j, 1));
                if skew && j < rows && i < columns {
                    entries.push((symbol, j, i, -1));
                }
            }
            Hidden { entries, bases }
        })
    })
}
