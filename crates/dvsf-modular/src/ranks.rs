//! Proofs of Smith–McMillan exponents from an image, by the ranks of the expanded matrices Ω_μ.
//!
//! A rank in the image is a lower bound on the true one. For the upper bound, the image points out the part of Ω_μ that
//! holds all its dependencies. In a sparse model that part is zero, small, or cancels with small weights.

use assignment::Pattern;
use dvsf_field::Commuting;
use dvsf_field::symbolic::{Budget, Expr};
use dvsf_linalg::{Progress, SparseLu, SparseMatrix};
use dvsf_series::{Error, Exact, Expansion, SearchBound};
use expand::expanded_matrix;
use expand::parts::left_kernel_support;

use crate::guard::Guarded;
use crate::image::Image;
use crate::lift::{WORK_PER_TERM, vanishes};
use crate::point::Residues;

/// Each level has a larger Ω_μ than the last, so deeper exponents are left to exact row operations.
const MOST_LEVELS: i64 = 12;
/// The operations on small numbers that exact elimination may take at each level, beyond those for each entry: about
/// two seconds.
const WORK_PER_LEVEL: u64 = 200_000_000;

/// Whether the exponents of an `image`, in which s commutes, are those of the true matrix. `false` proves nothing.
pub(crate) fn are_true_exponents<F: Residues>(
    image: &Image<'_, F>,
    exponents: &[i64],
    progress: &dyn Progress,
) -> Result<bool, Error> {
    let restriction = image.restriction;
    let exact = Exact::ore(&Commuting(restriction.field.clone()), &restriction.matrix);
    let lowest = SearchBound::of(&exact, None)?.lowest();
    let levels = exponents.last().map_or(0, |last| last - lowest);
    let edges =
        (0..exact.row_count()).flat_map(|i| exact.signature(i).into_iter().map(move |at| (i, at.column)));
    let term_rank = Pattern::new(exact.row_count(), exact.column_count(), edges).maximum_matching().size();
    if levels > MOST_LEVELS || exponents.len() < term_rank {
        return Ok(false);
    }
    // With these ranks equal, the lower bound at the next level shows that no exponent is left.
    for mu in 1..=levels {
        let rank = exponents.iter().map(|exponent| (lowest + mu - exponent).max(0) as usize).sum();
        let (omega, values) =
            (expanded_matrix(&exact, -lowest, mu as usize), expanded_matrix(image, -lowest, mu as usize));
        if !has_rank_at_most(image, Pair { exact: omega, values }, rank, progress)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A matrix of constants and its image.
struct Pair {
    exact: SparseMatrix<Expr>,
    values: SparseMatrix<u64>,
}

/// Whether the exact matrix is seen to have at most the `rank` of its image.
fn has_rank_at_most<F: Residues>(
    image: &Image<'_, F>,
    mut pair: Pair,
    mut rank: usize,
    progress: &dyn Progress,
) -> Result<bool, Error> {
    let edges = (0..pair.exact.rows()).flat_map(|i| pair.exact.row(i).columns.iter().map(move |&j| (i, j)));
    if Pattern::new(pair.exact.rows(), pair.exact.columns(), edges).maximum_matching().size() <= rank {
        return Ok(true);
    }
    // Leaving out a line lowers a rank by at most 1, so the bound holds whichever lines the image picks. The first
    // pass leaves out rows, and the second columns.
    for _ in 0..2 {
        let lu = SparseLu::new(image.field(), &pair.values, progress)?;
        if kernel_lifts(image, &pair.exact, &lu) {
            return Ok(lu.rank() <= rank);
        }
        let Some(kept) = left_kernel_support(image, &pair.values, &lu) else { return Ok(false) };
        let Some(rest) = rank.checked_sub(pair.exact.rows() - kept.len()) else { return Ok(false) };
        pair = Pair { exact: transposed(&pair.exact, &kept), values: transposed(&pair.values, &kept) };
        rank = rest;
    }
    let mut budget = Budget::new(WORK_PER_LEVEL + WORK_PER_TERM * pair.exact.stored() as u64);
    let field = image.restriction.field.metered_by(&budget);
    let is_spent = || !field.spend(1);
    match budget.run(|| SparseLu::new(&field, &pair.exact, &Guarded::new(progress, &is_spent))) {
        Ok(lu) => Ok(lu?.rank() <= rank),
        Err(_) => Ok(false),
    }
}

/// Whether each vector of the left kernel of `lu` has small weights, with which the `exact` rows cancel too.
fn kernel_lifts<F: Residues>(image: &Image<'_, F>, exact: &SparseMatrix<Expr>, lu: &SparseLu<F>) -> bool {
    let mut budget = Budget::new(WORK_PER_TERM * (exact.stored() + exact.rows()) as u64);
    let field = image.restriction.field.metered_by(&budget);
    let lifts = |vector| image.lifted_vector(&field, vector).is_some_and(|y| vanishes(&field, &y, exact));
    budget.run(|| lu.left_kernel().all(|vector| field.spend(1) && lifts(vector))) == Ok(true)
}

/// The transpose of some `rows`.
fn transposed<T: Clone>(matrix: &SparseMatrix<T>, rows: &[usize]) -> SparseMatrix<T> {
    let mut columns = vec![Vec::new(); matrix.columns()];
    for (place, &row) in rows.iter().enumerate() {
        matrix.row(row).iter().for_each(|(column, value)| columns[column].push((place, value.clone())));
    }
    let mut result = SparseMatrix::new(rows.len());
    columns.into_iter().for_each(|column| result.push_row(column));
    result
}
