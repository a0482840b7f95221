//! ζ as a sum over the diagonal blocks of the Dulmage–Mendelsohn form.

use assignment::Pattern;
use dvsf_field::Field;
use dvsf_linalg::memory;
use dvsf_series::{Error, Expansion, Valuation};
use rayon::prelude::*;

/// ζ of a square matrix of skew polynomials, from `block(rows, columns)` for each irreducible diagonal block.
///
/// The blocks are done in parallel, with their rows and columns in increasing order. Those of one entry are
/// read off, and the first that is singular ends the work.
pub fn by_blocks<F: Field>(
    matrix: &dyn Expansion<F>,
    block: impl Fn(&[usize], &[usize]) -> Result<Valuation, Error> + Sync,
) -> Result<Valuation, Error> {
    let n = matrix.row_count();
    let edges = (0..n).flat_map(|row| matrix.signature(row).into_iter().map(move |at| (row, at.column)));
    let form = Pattern::new(n, matrix.column_count(), edges).dulmage_mendelsohn();
    if !form.matching().is_perfect() {
        return Ok(Valuation::Infinite);
    }
    let limit = Some(memory::limit());
    // An error, or a valuation that is not finite, ends the sum early.
    let finite = |index: usize| -> Result<i64, Result<Valuation, Error>> {
        let (mut rows, mut columns) = (form.block(index).rows.to_vec(), form.block(index).columns.to_vec());
        if let ([row], [column]) = (&rows[..], &columns[..]) {
            let entry = matrix.signature(*row).into_iter().find(|at| at.column == *column);
            return Ok(-entry.expect("the entry is matched").degree);
        }
        rows.sort_unstable();
        columns.sort_unstable();
        let valuation = memory::with_limit(limit, || block(&rows, &columns)).map_err(Err)?;
        valuation.finite().ok_or(Ok(valuation))
    };
    let sum: Result<i64, _> = (0..form.blocks().len()).into_par_iter().map(finite).sum();
    sum.map_or_else(|end| end, |zeta| Ok(Valuation::Finite(zeta)))
}
