//! The proof of an index from offsets, which keeps a sparse system sparse.

use dvsf_field::{Field, Ring};
use dvsf_model::{Local, Solutions};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use serde::{Deserialize, Serialize};

use crate::certificate::{Rejection, require};
use crate::replay::{Replay, Tight};

/// A proof that A is tight, whose offsets bound the degree of A^-1, and a solution that attains that bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct IndexProof {
    pub(crate) tight: Tight,
    /// An index of 0 needs none.
    pub(crate) solution: Option<Solution>,
}

/// One unknown of the solution of A x = b, for a constant b.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Solution {
    pub(crate) unknown: usize,
    pub(crate) right_side: Vec<i64>,
}

/// The matrix with `values` in place of one `column`, or as a new last one.
pub(crate) fn with_column<'a>(local: &Local<'_>, column: usize, values: &[i64]) -> Local<'a> {
    let field = local.ring.field();
    let row = |(row, &value): (&SkewRow<_>, &i64)| {
        let others = row.terms().iter().filter(|term| term.column != column).cloned();
        SkewRow::new(
            field,
            others.chain([Term { column, power: 0, coefficient: field.integer(value) }]).collect(),
        )
    };
    let (columns, rows) =
        (local.matrix.column_count().max(column + 1), local.matrix.rows().iter().zip(values).map(row));
    Local {
        ring: local.ring.clone(),
        matrix: std::borrow::Cow::Owned(SkewMatrix::new(columns, rows.collect()).into()),
    }
}

impl IndexProof {
    /// The matrix must be square.
    pub(crate) fn check(&self, local: &Local<'_>) -> Result<Solutions, Rejection> {
        let n = local.matrix.row_count();
        let (zeta, inverse_degree) = Replay::run(local, |mut replay| {
            Ok((replay.tight(&self.tight)?, replay.inverse_degree(&self.tight.offsets)))
        })?;
        let index = (inverse_degree + 1).max(0);
        require(
            self.solution.is_some() == (index > 0),
            "only an index above 0 has a solution, and needs it",
        )?;
        if let Some(Solution { unknown, right_side }) = &self.solution {
            require(*unknown < n && right_side.len() == n, "the solution does not fit the input")?;
            // Cramer's rule: b in place of column j adds deg x_j to the degree.
            let mut tight = self.tight.clone();
            tight.offsets[*unknown] += index - 1;
            let replaced =
                Replay::run(&with_column(local, *unknown, right_side), |mut replay| replay.tight(&tight))?;
            require(zeta.checked_sub(replaced) == Some(index - 1), "the solution does not attain the index")?;
        }
        Ok(Solutions::new(Some(zeta.unsigned_abs()), Some(index.unsigned_abs()), n, n))
    }
}
