//! The modular rank filter: which rows of an exact matrix are dependent, judged by one image of it.

use std::borrow::Cow;

use dvsf_field::symbolic::{Coefficients, Expr, Operator, Rule};
use dvsf_linalg::{Progress, Silent, SparseLu, SparseMatrix};
use dvsf_model::parts::Sided;
use dvsf_model::{Algorithm, Local};
use dvsf_series::{Expansion, SkewMatrix, SkewRow, Term};
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::image::Image;
use crate::point::Residues;
use crate::task::{Minors, Task, Trial};
use crate::{Restriction, Sampler};

/// The filter has no guess once its dependencies hold this many rows for each entry. By then it saves no work.
const ROWS_PER_ENTRY: usize = 10;

/// A [`relax::RankFilter`]. It always looks at the same image, so it is deterministic.
///
/// Rows that are independent in an image are independent. Bad luck only sends the caller to exact arithmetic.
pub fn dependent_rows(field: &Coefficients, matrix: &SparseMatrix<Expr>) -> Option<Vec<usize>> {
    let term = |(column, x): (usize, &Expr)| Term { column, power: 0, coefficient: x.clone() };
    let rows = (0..matrix.rows()).map(|i| SkewRow::new(field, matrix.row(i).iter().map(term).collect()));
    let operator = Operator::new(field.clone(), Rule::Commuting, "s").ok()?;
    let matrix = Cow::Owned(SkewMatrix::new(matrix.columns(), rows.collect()));
    let local = Local { ring: Sided { operator, is_backward: false }, matrix };
    let restriction = Restriction::new(&local).ok()??;
    let sampler = Sampler::new(&restriction);
    sampler.guess(&DependentRows, &mut StdRng::seed_from_u64(0), &Silent).ok()??.value
}

struct DependentRows;

impl Task for DependentRows {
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
        let copies = image.restriction.copies;
        let mut is_dependent = vec![false; values.rows() / copies];
        let mut listed = 0;
        let is_complete = lu.left_kernel().all(|vector| {
            vector.indices.iter().for_each(|row| is_dependent[row / copies] = true);
            listed += vector.indices.len();
            listed <= ROWS_PER_ENTRY * values.stored()
        });
        let value = is_complete.then(|| (0..is_dependent.len()).filter(|&row| is_dependent[row]).collect());
        Ok(Trial {
            value,
            algorithm: Algorithm::Elimination,
            is_proven: false,
            minors: Minors::counting(1.0),
        })
    }
}
