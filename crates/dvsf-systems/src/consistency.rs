//! Whether the right-hand sides satisfy the relations among dependent equations.

use std::collections::HashMap;

use dvsf_field::Ring;
use dvsf_field::symbolic::Expr;
use dvsf_linalg::Progress;
use dvsf_model::{Equations, Error, Local, Model};
use dvsf_modular::parts::dependent_rows;
use dvsf_series::{SkewMatrix, SkewRow};
use relax::Reduction;

use crate::Reduced;

/// What is left of some equations once their left-hand sides cancel.
#[derive(Debug)]
pub struct Remainders {
    /// One equation `0 = ...` for each relation of a basis. Every relation is a combination of these.
    pub model: Model,
    /// For each of them, the equations that it combines.
    pub equations: Vec<Vec<usize>>,
    /// For each of them, whether it holds, or `None` if that depends on functions that are not written out.
    pub holds: Vec<Option<bool>>,
}

/// The remainders of these `rows` of a model with equations, whose system is `local`.
///
/// It is not enough to check a minimal group for each redundant equation: `x' = 0` agrees both with `x = 1` and with
/// `x = 2`. Unimodular row operations on all the rows together lose no relation.
pub fn remainders(
    model: &Model,
    local: &Local<'_>,
    rows: &[usize],
    is_discrete: bool,
    progress: &dyn Progress,
) -> Result<Remainders, Error> {
    let (ring, columns) = (&local.ring, local.matrix.column_count());
    let chosen = SkewMatrix::new(columns, rows.iter().map(|&row| local.matrix.rows()[row].clone()).collect());
    let filter = |tight: &_| dependent_rows(ring.field(), tight);
    let mut reduction = Reduction::new(ring, chosen, progress).recording().with_rank_filter(Some(&filter));
    reduction.reduce_rows()?;
    let reduced =
        Reduced { steps: reduction.take_steps(), matrix: SkewMatrix::new(columns, reduction.into_rows()) };

    let transform = reduced.transform(ring, |_| true).into_rows().into_iter().zip(reduced.matrix.rows());
    let relations: Vec<SkewRow<Expr>> = transform
        .filter(|(_, row)| row.terms().is_empty())
        .map(|(relation, _)| relation.renumbered(|place| Some(rows[place])))
        .collect();
    let equations: Vec<Vec<usize>> =
        relations.iter().map(|relation| relation.signature().map(|at| at.column).collect()).collect();
    let zero = SkewMatrix::new(columns, vec![SkewRow::default(); relations.len()]);
    let relations = SkewMatrix::new(local.matrix.row_count(), relations);
    let mut remainders = local.written_back(model, zero, &relations, is_discrete)?;

    let left = remainders.equations.as_mut().expect("the model has equations");
    merge_sources(model, left);
    let holds = left.right_sides.iter().map(|right_side| match right_side.terms() {
        [] => Some(true),
        terms => {
            terms.iter().all(|term| term.column == 0 && !term.coefficient.has_functions()).then_some(false)
        }
    });
    Ok(Remainders { holds: holds.collect(), model: remainders, equations })
}

/// Sources with the same text are the same function.
fn merge_sources(model: &Model, equations: &mut Equations) {
    let mut first = HashMap::new();
    let merged = (1..).zip(&equations.sources).map(|(column, text)| *first.entry(text).or_insert(column));
    let columns: Vec<usize> = std::iter::once(0).chain(merged).collect();
    for row in &mut equations.right_sides {
        let mut terms = std::mem::take(row).into_terms();
        terms.iter_mut().for_each(|term| term.column = columns[term.column]);
        *row = SkewRow::new(model.operator.field(), terms);
    }
}
