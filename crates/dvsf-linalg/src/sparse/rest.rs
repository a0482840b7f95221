//! The Schur complement that the sparse pivots leave, which is factored densely or in fronts.

use dvsf_field::Field;

use super::active::Active;
use super::frontal_lu::FrontalLu;
use super::lu::SparseFactors;
use super::{SparseError, SparseMatrix, multifrontal};
use crate::{Lu, Matrix, Progress};

/// The factors of the Schur complement, without its zero rows and columns.
#[derive(Clone, Debug)]
pub(super) struct Rest<F: Field> {
    pub(super) factors: RestFactors<F>,
    /// The row of the whole matrix for each of its own, in increasing order.
    pub(super) rows: Vec<usize>,
    /// The column of the whole matrix for each of its own.
    pub(super) columns: Vec<Option<usize>>,
}

#[derive(Clone, Debug)]
pub(super) enum RestFactors<F: Field> {
    Dense(Lu<F>),
    /// The matrix was made square, with zero rows after the others or with zero columns that are `None`.
    Frontal(FrontalLu<F>),
}

impl<F: Field> Rest<F> {
    pub(super) fn dense(lu: Lu<F>, rows: Vec<usize>, columns: Vec<usize>) -> Self {
        Self { factors: RestFactors::Dense(lu), rows, columns: columns.into_iter().map(Some).collect() }
    }

    /// Factors the `active` part by the multifrontal method, if it suits that and fits beside the bytes `taken`.
    pub(super) fn in_fronts(
        field: &F,
        active: &Active<'_, F>,
        sparse: &SparseFactors<F::Elem>,
        taken: usize,
        progress: &dyn Progress,
    ) -> Result<Option<Self>, SparseError> {
        let rows = active.row_counts.lines();
        let columns = diagonal(active, sparse, &rows);
        let mut places = vec![0; active.place.len()];
        for (place, column) in columns.iter().enumerate() {
            column.iter().for_each(|&column| places[column] = place);
        }
        let mut matrix = SparseMatrix::new(columns.len());
        for line in 0..columns.len() {
            let entries = rows.get(line).map_or(&[][..], |&row| active.rows.get(row as u32));
            matrix.push_row(entries.iter().map(|entry| (places[entry.index as usize], entry.value.clone())));
        }
        let lu = multifrontal::eliminate(field, &matrix, taken, progress)?;
        Ok(lu.map(|lu| Self { factors: RestFactors::Frontal(lu), rows, columns }))
    }

    /// The row and the column in the whole matrix, and minus the inverse, of each pivot in the order of elimination.
    pub(super) fn pivots(&self) -> impl Iterator<Item = (usize, usize, &F::Elem)> {
        let own: Box<dyn Iterator<Item = (usize, usize, &F::Elem)>> = match &self.factors {
            RestFactors::Dense(lu) => {
                let places = lu.pivot_rows().iter().zip(lu.pivot_columns());
                Box::new(places.zip(lu.inverse_pivots()).map(|((&i, &j), inverse)| (i, j, inverse)))
            }
            RestFactors::Frontal(lu) => Box::new(lu.pivots()),
        };
        own.map(|(i, j, inverse)| (self.rows[i], self.columns[j].expect("a pivot is not zero"), inverse))
    }

    /// Solves for a `b` that has a value for each of its rows, and writes to its columns of `x`.
    pub(super) fn solve(&self, field: &F, mut b: Vec<F::Elem>, x: &mut [F::Elem]) -> Option<()> {
        let values = match &self.factors {
            RestFactors::Dense(_) if b.is_empty() => return Some(()),
            RestFactors::Dense(lu) => lu.solve_right(&Matrix::new(b.len(), 1, b))?.into_entries(),
            RestFactors::Frontal(lu) => {
                b.resize(self.columns.len(), field.zero());
                lu.solve(b)?
            }
        };
        for (column, value) in self.columns.iter().zip(values) {
            if let Some(column) = *column {
                x[column] = value;
            }
        }
        Some(())
    }

    /// Solves on the left for its columns of `b`, which it clears. The result starts with a value for each of its rows.
    pub(super) fn solve_left(&self, field: &F, b: &mut [F::Elem]) -> Option<Vec<F::Elem>> {
        let take = |column: &Option<usize>| match *column {
            Some(column) => std::mem::replace(&mut b[column], field.zero()),
            None => field.zero(),
        };
        let own: Vec<F::Elem> = self.columns.iter().map(take).collect();
        match &self.factors {
            RestFactors::Dense(lu) => Some(lu.solve_left(&Matrix::new(1, own.len(), own))?.into_entries()),
            RestFactors::Frontal(lu) => lu.solve_left(own),
        }
    }
}

/// The active column to put on the diagonal beside each of the active `rows`, and then those that are left over.
///
/// Row i starts with column i. A pivot off the diagonal takes one row's column and another column's row, so those
/// two are paired. Merging two nodes of a mesh in this way keeps its pattern symmetric.
fn diagonal<F: Field>(
    active: &Active<'_, F>,
    sparse: &SparseFactors<F::Elem>,
    rows: &[usize],
) -> Vec<Option<usize>> {
    let width = active.place.len();
    let size = active.row_counts.len().max(width) as u32;
    let [mut column_of, mut row_of] = [(); 2].map(|()| Vec::from_iter(0..size));
    for pivot in &sparse.pivots {
        let (row, column) = (row_of[pivot.column as usize], column_of[pivot.row as usize]);
        (column_of[row as usize], row_of[column as usize]) = (column, row);
    }
    let mut is_free: Vec<bool> =
        (0..width as u32).map(|column| active.column_counts.count(column) > 0).collect();
    let mut claim =
        |column: usize| (column < width && std::mem::take(&mut is_free[column])).then_some(column);
    let mut columns: Vec<_> = rows.iter().map(|&row| claim(column_of[row] as usize)).collect();
    let mut spare = (0..width).filter(|&column| is_free[column]);
    columns.iter_mut().for_each(|column| *column = column.or_else(|| spare.next()));
    columns.extend(spare.map(Some));
    columns
}
