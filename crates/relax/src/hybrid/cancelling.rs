//! The equations whose highest derivatives cancel.

use std::borrow::Cow;

use dvsf_field::Field;
use dvsf_linalg::{Progress, SparseLu, SparseMatrix};
use dvsf_series::{Error, Expansion};

use super::SignatureMatrix;
use crate::chunks::Chunks;
use crate::tight::Helpers;
use crate::{Offsets, RankFilter, TightMatrix};

/// The groups may hold this many rows together, and as many more as the tight matrix has entries.
pub const ALLOWANCE: usize = 100_000;

/// Groups of rows whose leading terms cancel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cancelling {
    /// Each group is a minimal dependent set of rows in one diagonal block of the tight matrix. Groups and rows are in
    /// increasing order.
    pub groups: Vec<Vec<usize>>,
    /// Whether groups were left out, because together they would be far larger than the matrix.
    pub is_cut_short: bool,
}

impl Cancelling {
    /// The supports of a basis of the left kernel, up to `allowance` rows in all. Row k has the `number(k)`.
    #[doc(hidden)]
    pub fn of_kernel<F: Field>(lu: &SparseLu<F>, number: impl Fn(usize) -> usize, allowance: usize) -> Self {
        Self::of_groups(
            lu.left_kernel().map(|vector| vector.indices.into_iter().map(&number).collect()),
            allowance,
        )
    }

    /// These groups, up to `allowance` rows in all.
    #[doc(hidden)]
    pub fn of_groups(all: impl Iterator<Item = Vec<usize>>, mut allowance: usize) -> Self {
        let mut found = Self::default();
        for mut group in all {
            let Some(left) = allowance.checked_sub(group.len()) else {
                found.is_cut_short = true;
                break;
            };
            group.sort_unstable();
            found.groups.push(group);
            allowance = left;
        }
        found.groups.sort_unstable();
        found
    }

    /// The groups of both, each once.
    #[must_use]
    pub fn merged(mut self, other: Self) -> Self {
        self.groups.extend(other.groups);
        self.groups.sort_unstable();
        self.groups.dedup();
        Self { is_cut_short: self.is_cut_short || other.is_cut_short, ..self }
    }
}

impl SignatureMatrix {
    /// The offsets for which [`cancelling`](Self::cancelling) looks at the tight matrix.
    #[doc(hidden)]
    pub fn tight_offsets<F: Field>(&self, matrix: &dyn Expansion<F>) -> Option<Cow<'_, Offsets>> {
        self.offsets().map(Cow::Borrowed).or_else(|| {
            let degree = |row: usize| matrix.signature(row).iter().map(|at| at.degree).max().unwrap_or(0);
            (matrix.row_count() > matrix.column_count()).then(|| {
                let rows = (0..matrix.row_count()).map(|row| -degree(row)).collect();
                Cow::Owned(Offsets { rows, columns: vec![0; matrix.column_count()] })
            })
        })
    }

    /// The supports of a basis of the left kernel of each irreducible diagonal block of the tight matrix. Those blocks
    /// are the same for all optimal offsets.
    ///
    /// With more rows than columns, each row is instead brought to the same degree. A matrix with neither a
    /// perfect matching nor such spare rows has no tight matrix, and no groups.
    pub fn cancelling<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        filter: Option<RankFilter<'_, F::Elem>>,
        progress: &dyn Progress,
    ) -> Result<Cancelling, Error> {
        let Some(offsets) = self.tight_offsets(matrix) else { return Ok(Cancelling::default()) };
        let whole = TightMatrix::coefficients(matrix, &offsets);
        let mut rows: Vec<_> = (0..matrix.row_count()).collect();
        if self.square().is_none() {
            rows.retain(|&row| !matrix.signature(row).is_empty());
        }
        let allowance = ALLOWANCE + whole.stored();
        let tight = if rows.len() == whole.rows() {
            whole
        } else {
            let mut some = SparseMatrix::new(whole.columns());
            rows.iter().for_each(|&row| some.push_row(whole.row(row).iter().map(|(j, x)| (j, x.clone()))));
            some
        };
        let chunks = match self.square() {
            Some(structure) => Chunks::of(&tight, |row| structure.partner(row)),
            None => Chunks::whole(&tight),
        };
        let mut tight =
            TightMatrix::in_chunks(matrix.field(), tight, chunks, &Helpers::filter(filter), progress)?;
        tight.factor_the_rest(progress)?;
        let groups = tight.dependencies().map(|vector| vector.indices.into_iter().map(|k| rows[k]).collect());
        Ok(Cancelling::of_groups(groups, allowance))
    }
}
