//! The exact tight matrix, which holds the leading terms that may cancel.

use std::borrow::Cow;

use dvsf_field::symbolic::Expr;
use dvsf_field::{Ore, Ring};
use dvsf_linalg::SparseMatrix;
use dvsf_model::{Local, Time};
use dvsf_modular::parts::{dependent_rows, signature_of};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use relax::hybrid::SignatureMatrix;

/// The system in s and, in discrete time, in 1/s. Its count is the sum of the degrees of their determinants.
pub(crate) fn ends<'a>(local: &'a Local<'_>, time: Time) -> Vec<Local<'a>> {
    let highest = Local { ring: local.ring.clone(), matrix: Cow::Borrowed(&*local.matrix) };
    let lowest = (time == Time::Discrete).then(|| Local {
        ring: local.ring.backward(),
        matrix: Cow::Owned(local.matrix.clone().into_owned().into_terms().reflected().into()),
    });
    std::iter::once(highest).chain(lowest).collect()
}

/// The tight matrix for the canonical offsets, as a matrix of degree 0. `None` if there are no offsets.
pub(crate) fn tight_matrix(Local { ring, matrix }: &Local<'_>) -> Option<SkewMatrix<Expr>> {
    let signature = signature_of(ring.field(), matrix);
    let offsets = SignatureMatrix::new(&signature).tight_offsets(&signature)?.into_owned();
    let tight_row = |(row, terms): (usize, &SkewRow<Expr>)| {
        let terms = terms.terms().iter().filter(|term| offsets.is_tight(row, term)).map(|term| Term {
            column: term.column,
            power: 0,
            coefficient: ring.sigma_power(&term.coefficient, offsets.rows[row]),
        });
        SkewRow::new(ring.field(), terms.collect())
    };
    Some(SkewMatrix::new(matrix.column_count(), matrix.rows().iter().enumerate().map(tight_row).collect()))
}

/// The row and the column of each entry whose leading term cancels within one of these `groups` of rows.
///
/// A group that cancels only but for rounding, or only after other cancellations, gets the leading terms that share
/// their column with another of its own.
pub fn cancelling_entries(local: &Local<'_>, time: Time, groups: &[Vec<usize>]) -> Vec<[usize; 2]> {
    let tight: Vec<_> = ends(local, time).iter().filter_map(tight_matrix).collect();
    let mut entries = Vec::new();
    for group in groups {
        let cancels = |matrix: &&SkewMatrix<Expr>| {
            let mut rows = SparseMatrix::new(matrix.column_count());
            for &row in group {
                rows.push_row(
                    matrix.rows()[row].terms().iter().map(|term| (term.column, term.coefficient.clone())),
                );
            }
            dependent_rows(local.ring.field(), &rows).is_some_and(|rows| rows.len() == group.len())
        };
        let mut sides: Vec<_> = tight.iter().filter(|matrix| tight.len() > 1 && cancels(matrix)).collect();
        if sides.is_empty() {
            sides.extend(&tight);
        }
        for matrix in sides {
            let places = |&row: &usize| matrix.rows()[row].terms().iter().map(move |term| [row, term.column]);
            let mut own: Vec<_> = group.iter().flat_map(places).collect();
            own.sort_unstable_by_key(|&[_, column]| column);
            entries.extend(own.chunk_by(|a, b| a[1] == b[1]).filter(|shared| shared.len() > 1).flatten());
        }
    }
    entries.sort_unstable();
    entries.dedup();
    entries
}
