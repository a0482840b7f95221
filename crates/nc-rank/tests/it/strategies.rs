//! Strategies for small linear matrices, and for the changes of basis that hide their structure.

use dvsf_field::{Quaternion, Quaternions};
use dvsf_linalg::rank;
use nc_rank::{Field, GaloisField, Ground, LinearMatrix, Matrix, PrimeField, Rational, Rationals};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{from_entries, in_bases};

/// A field with a strategy for its elements.
pub(crate) trait Elements: Ground + 'static {
    fn elements(&self) -> BoxedStrategy<Self::Elem>;
}

impl Elements for Rationals {
    fn elements(&self) -> BoxedStrategy<Rational> {
        (-8..=8i64).prop_map_into().boxed()
    }
}

impl Elements for GaloisField {
    fn elements(&self) -> BoxedStrategy<u64> {
        (0..self.order()).boxed()
    }
}

impl Elements for PrimeField {
    fn elements(&self) -> BoxedStrategy<u64> {
        (0..self.modulus()).boxed()
    }
}

impl Elements for Quaternions {
    fn elements(&self) -> BoxedStrategy<Quaternion> {
        proptest::array::uniform4(-2..=2i64).prop_map_into().boxed()
    }
}

/// Invertible matrices P and Q of these sizes, which shrink to the identity.
pub(crate) fn bases<F: Elements>(
    field: &F,
    sizes: [usize; 2],
) -> impl Strategy<Value = [Matrix<F::Elem>; 2]> + use<F> {
    sizes.map(|size| {
        let field = field.clone();
        vec(field.elements(), size * size).prop_filter_map("singular", move |entries| {
            let mut basis = Matrix::new(size, size, entries);
            (0..size).for_each(|i| basis[(i, i)] = field.add(&basis[(i, i)], &field.one()));
            (rank(&field, basis.clone()) == size).then_some(basis)
        })
    })
}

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
