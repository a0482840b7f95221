//! Strategies for elements and dense matrices. They shrink towards small shapes and zero entries.

use dvsf_field::Field;
use dvsf_linalg::Matrix;
use dvsf_testing::Elements;
use proptest::array::uniform4;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{ModularQuaternions, times};

impl Elements for ModularQuaternions {
    fn elements(&self) -> BoxedStrategy<[u64; 4]> {
        uniform4(0..self.characteristic()).boxed()
    }
}

/// Matrices in which each entry is drawn with probability `density`, and is otherwise zero.
pub(crate) fn matrices<F: Elements>(
    field: &F,
    rows: usize,
    columns: usize,
    density: f64,
) -> impl Strategy<Value = Matrix<F::Elem>> + use<F> {
    let zero = field.zero();
    vec((proptest::bool::weighted(density), field.elements()), rows * columns).prop_map(move |entries| {
        let entries = entries.into_iter().map(|(is_drawn, x)| if is_drawn { x } else { zero.clone() });
        Matrix::new(rows, columns, entries.collect())
    })
}

/// Products of two thin, partly sparse factors, so that dependent rows and columns turn up everywhere.
pub(crate) fn deficient<F: Elements>(
    field: &F,
    rows: usize,
    columns: usize,
) -> impl Strategy<Value = Matrix<F::Elem>> + use<F> {
    let field = field.clone();
    (0..=rows.max(columns) + 2, 0..3usize).prop_flat_map(move |(inner, kind)| {
        let density = [1.0, 0.3, (1.5 / inner as f64).min(1.0)][kind];
        let factors = (matrices(&field, rows, inner, density), matrices(&field, inner, columns, density));
        let field = field.clone();
        factors.prop_map(move |(left, right)| times(&field, &left, &right))
    })
}
