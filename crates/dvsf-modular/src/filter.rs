//! The modular rank filter: which rows of an exact matrix are dependent, judged by one image of it.

use std::borrow::Cow;

use dvsf_field::symbolic::{Coefficients, Expr, Operator, Rule};
use dvsf_linalg::{Progress, Silent, SparseLu, SparseMatrix, SparseVector, short_dependencies};
use dvsf_model::parts::Sided;
use dvsf_model::{Algorithm, Local};
use dvsf_series::{Expansion, SkewMatrix, SkewRow, Term};
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::image::Image;
use crate::lift::vanishes;
use crate::point::Residues;
use crate::task::{Minors, Task, Trial};
use crate::{Restriction, Sampler};

/// The filter has no guess once its dependencies hold this many rows for each entry. By then it saves no work.
const ROWS_PER_ENTRY: usize = 10;

/// A [`relax::RankFilter`]. It always looks at the same image, so it is deterministic.
///
/// Rows that are independent in an image are independent. Bad luck only sends the caller to exact arithmetic.
pub fn dependent_rows(field: &Coefficients, matrix: &SparseMatrix<Expr>) -> Option<Vec<usize>> {
    on_fixed_image(field, matrix, &DependentRows)?
}

/// A [`relax::hybrid::parts::KernelGuess`]: dependencies of an image whose weights are small numbers, and which hold
/// exactly. They spare exact elimination among rows that cancel all around a ring or a mesh.
pub fn small_dependencies(
    field: &Coefficients,
    matrix: &SparseMatrix<Expr>,
) -> Option<Vec<SparseVector<Expr>>> {
    on_fixed_image(field, matrix, &SmallDependencies { field, matrix })?
}

fn on_fixed_image<T: Task>(field: &Coefficients, matrix: &SparseMatrix<Expr>, task: &T) -> Option<T::Value> {
    let term = |(column, x): (usize, &Expr)| Term { column, power: 0, coefficient: x.clone() };
    let rows = (0..matrix.rows()).map(|i| SkewRow::new(field, matrix.row(i).iter().map(term).collect()));
    let operator = Operator::new(field.clone(), Rule::Commuting, "s").ok()?;
    let matrix = Cow::Owned(SkewMatrix::new(matrix.columns(), rows.collect()).into());
    let local = Local { ring: Sided { operator, is_backward: false }, matrix };
    let restriction = Restriction::new(&local).ok()??;
    let sampler = Sampler::new(&restriction);
    Some(sampler.guess(task, &mut StdRng::seed_from_u64(0), &Silent).ok()??.value)
}

fn values_of<F: Residues>(image: &Image<'_, F>) -> SparseMatrix<u64> {
    let mut values = SparseMatrix::new(image.column_count());
    for row in image.values().expect("s commutes").rows() {
        values.push_row(row.terms().iter().map(|term| (term.column, term.coefficient)));
    }
    values
}

fn unproven<T>(value: T) -> Trial<T> {
    Trial { value, algorithm: Algorithm::Elimination, is_proven: false, minors: Minors::counting(1.0) }
}

struct SmallDependencies<'a> {
    field: &'a Coefficients,
    matrix: &'a SparseMatrix<Expr>,
}

impl Task for SmallDependencies<'_> {
    type Value = Option<Vec<SparseVector<Expr>>>;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Self::Value>, dvsf_series::Error> {
        if image.restriction.copies > 1 {
            return Ok(unproven(None));
        }
        let values = values_of(image);
        let mut vectors = short_dependencies(image.field(), &values);
        if vectors.is_empty() {
            let mut listed = 0;
            let lu = SparseLu::new(image.field(), &values, progress)?;
            vectors.extend(lu.left_kernel().take_while(|vector| {
                let has_room = listed <= ROWS_PER_ENTRY * values.stored();
                listed += vector.indices.len();
                has_room
            }));
        }
        let is_regular = vectors.is_empty();
        let lifted = vectors.into_iter().filter_map(|vector| image.lifted_vector(self.field, vector));
        let exact: Vec<_> = lifted.filter(|y| vanishes(self.field, y, self.matrix)).collect();
        Ok(unproven((is_regular || !exact.is_empty()).then_some(exact)))
    }
}

struct DependentRows;

impl Task for DependentRows {
    type Value = Option<Vec<usize>>;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Self::Value>, dvsf_series::Error> {
        let values = values_of(image);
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
        Ok(unproven(value))
    }
}
