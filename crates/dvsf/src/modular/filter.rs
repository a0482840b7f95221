//! Which rows of an exact matrix of coefficients are dependent, judged by one image of it.

use std::borrow::Cow;

use dvsf_field::symbolic::{Coefficients, Expr, Operator, Rule};
use dvsf_linalg::{Progress, Silent, SparseLu, SparseMatrix};
use dvsf_series::{Expansion, SkewMatrix, SkewRow, Term};
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::{Image, Plain, Residues, Task, Trial, guess};
use crate::local::Local;
use crate::sided::Sided;

/// A [`relax::RankFilter`]. It always looks at the same image, so it is deterministic.
///
/// Rows that are independent in an image are independent. Bad luck only sends the caller to exact arithmetic.
pub(crate) fn dependent_rows(field: &Coefficients, matrix: &SparseMatrix<Expr>) -> Option<Vec<usize>> {
    let term = |(column, x): (usize, &Expr)| Term { column, power: 0, coefficient: x.clone() };
    let rows = (0..matrix.rows()).map(|i| SkewRow::new(field, matrix.row(i).iter().map(term).collect()));
    let operator = Operator::new(field.clone(), Rule::Commuting, "s").ok()?;
    let matrix = Cow::Owned(SkewMatrix::new(matrix.columns(), rows.collect()));
    let local = Local { ring: Sided { operator, is_backward: false }, matrix };
    guess(&Plain::new(&local).ok()??, &Suspects, &mut StdRng::seed_from_u64(0), &Silent).ok()??
}

struct Suspects;

impl Task for Suspects {
    type Value = Option<Vec<usize>>;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Self::Value>, dvsf_series::Error> {
        let mut values = SparseMatrix::new(image.column_count());
        for row in image.values().expect("s commutes").rows() {
            values.push_row(row.terms().iter().map(|term| (term.column, term.coefficient)));
        }
        let lu = SparseLu::new(image.field(), &values, progress)?;
        let (mut is_suspect, mut allowance) =
            (vec![false; values.rows() / image.plain.copies], 10 * values.stored());
        for vector in lu.left_kernel() {
            let Some(left) = allowance.checked_sub(vector.indices.len()) else {
                return Ok(Trial::new(None, false));
            };
            vector.indices.iter().for_each(|row| is_suspect[row / image.plain.copies] = true);
            allowance = left;
        }
        Ok(Trial::new(Some((0..is_suspect.len()).filter(|&row| is_suspect[row]).collect()), false))
    }
}
