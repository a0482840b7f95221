//! Matrices of constants that are built from s^k A.

use dvsf_field::Field;
use dvsf_linalg::{Progress, SparseLu, SparseMatrix, memory};
use dvsf_series::{Error, Expansion};

/// The expanded matrix Ω_`mu`(A π^`top`), whose block (i, d) is the coefficient of π^d in π^i A π^`top`.
///
/// No entry of A may have a valuation below `-top`.
pub fn expanded_matrix<F: Field>(matrix: &dyn Expansion<F>, top: i64, mu: usize) -> SparseMatrix<F::Elem> {
    let columns = matrix.column_count();
    let mut omega = SparseMatrix::new(mu * columns);
    for i in 0..mu {
        for row in 0..matrix.row_count() {
            let terms = matrix.row(row, -(i as i64), mu - i).into_terms().into_iter();
            let known = terms.filter(|term| top - term.power < mu as i64);
            omega.push_row(
                known.map(|term| ((top - term.power) as usize * columns + term.column, term.coefficient)),
            );
        }
    }
    omega
}

/// The dimension of the left span of the rows of A, s A, ..., s^(`count` - 1) A.
///
/// The increase from one `count` to the next is an upper bound on the rank of A, and falls to that rank as
/// `count` grows. The expansion must allow positive powers.
pub fn sylvester_rank<F: Field>(
    matrix: &dyn Expansion<F>,
    count: usize,
    progress: &dyn Progress,
) -> Result<usize, Error> {
    let mut places = std::collections::HashMap::new();
    let mut rows = Vec::new();
    let mut terms = 0;
    for row in 0..matrix.row_count() {
        let span = matrix.signature(row).iter().map(|extent| extent.degree - extent.order).max().unwrap_or(0);
        for power in 0..count {
            let shifted = matrix.row(row, power as i64, span as usize + power + 1).into_terms();
            terms += shifted.len();
            memory::check::<dvsf_series::Term<F::Elem>>(&[terms, 4])?;
            let placed = shifted.into_iter().map(|term| {
                let fresh = places.len();
                (*places.entry((term.column, term.power)).or_insert(fresh), term.coefficient)
            });
            rows.push(placed.collect::<Vec<_>>());
        }
    }
    let mut stacked = SparseMatrix::new(places.len());
    rows.into_iter().for_each(|row| stacked.push_row(row));
    Ok(SparseLu::new(matrix.field(), &stacked, progress)?.rank())
}

/// The rank after substituting a random constant for s, or `None` unless s commutes and the expansion is
/// randomised.
pub fn rank_at_random_point<F: Field>(
    matrix: &dyn Expansion<F>,
    progress: &dyn Progress,
) -> Result<Option<usize>, Error> {
    let Some(values) = at_random_point(matrix) else { return Ok(None) };
    Ok(Some(SparseLu::new(matrix.field(), &values, progress)?.rank()))
}

/// The matrix with a random constant for s, and each row divided by its lowest power of that.
pub fn at_random_point<F: Field>(matrix: &dyn Expansion<F>) -> Option<SparseMatrix<F::Elem>> {
    let point = matrix.nature().commutes.then(|| matrix.random(1))??;
    let field = matrix.field();
    let mut values = SparseMatrix::new(matrix.column_count());
    for row in 0..matrix.row_count() {
        let row = matrix.row(row, 0, usize::MAX);
        let order = row.order().unwrap_or(0);
        values.push_row(row.entries().map(|terms| {
            let parts = terms
                .iter()
                .map(|t| field.mul(&t.coefficient, &field.pow(&point[0], (t.power - order) as u64)));
            (terms[0].column, parts.fold(field.zero(), |sum, part| field.add(&sum, &part)))
        }));
    }
    Some(values)
}

/// The rows of `values` that occur in a left dependency, in increasing order. `lu` holds its factors.
///
/// One random dependency shows them all. If `source` has no random constants, a basis is listed instead, and the
/// result is `None` once that takes too long.
pub fn left_kernel_support<F: Field>(
    source: &dyn Expansion<F>,
    values: &SparseMatrix<F::Elem>,
    lu: &SparseLu<F>,
) -> Option<Vec<usize>> {
    /// The entries of the basis that may be listed: a second or so.
    const MOST_LISTED: usize = 20_000_000;
    let field = source.field();
    let mut occurs = vec![false; values.rows()];
    if let Some(weights) = source.random(lu.dependent_rows().len()) {
        let mut sum = vec![field.zero(); values.columns()];
        for (&row, weight) in lu.dependent_rows().iter().zip(&weights) {
            occurs[row] = true;
            values.row(row).iter().for_each(|(j, x)| sum[j] = field.add(&sum[j], &field.mul(weight, x)));
        }
        occurs.iter_mut().zip(lu.solve_left(&sum)?).for_each(|(occurs, y)| *occurs |= !field.is_zero(&y));
    } else {
        lu.left_kernel().try_fold(MOST_LISTED, |left, vector| {
            vector.indices.iter().for_each(|&row| occurs[row] = true);
            left.checked_sub(vector.indices.len())
        })?;
    }
    Some((0..occurs.len()).filter(|&row| occurs[row]).collect())
}
