//! The first block of the left kernel of Ω_μ, followed through a dense elimination.
//!
//! A vector y_0, y_1, ... of that kernel is a combination y_0 + y_1 π + ... of the rows of A in which the μ leading
//! coefficients cancel. Its *head* is y_0.

use dvsf_field::Field;
use dvsf_linalg::{Echelon, Inserted, Matrix};

/// The head of each of the leftovers of an elimination.
pub(crate) struct Heads<F: Field> {
    field: F,
    /// `None` before the first level, where the leftovers are the rows of A.
    heads: Option<Matrix<F::Elem>>,
    rows: usize,
    /// The rows of A that occur in a head, at the last level that had any.
    pub(crate) support: Vec<usize>,
}

impl<F: Field> Heads<F> {
    pub(crate) fn new(field: &F, rows: usize) -> Self {
        Self { field: field.clone(), heads: None, rows, support: Vec::new() }
    }

    /// Inserts a batch that starts with the leftovers. Its other rows, and those that `echelon` already has, are
    /// multiplied by higher powers of π, and so add nothing to a head.
    pub(crate) fn insert(&mut self, echelon: &mut Echelon<F>, batch: Matrix<F::Elem>) -> Inserted<F::Elem> {
        let field = &self.field;
        let earlier = echelon.rank();
        let (inserted, weights) = echelon.insert_with_weights(batch);
        let mut next = Matrix::zero(field, inserted.dependent.len(), self.rows);
        for (i, &own) in inserted.dependent.iter().enumerate() {
            let (head, one) = (next.row_mut(i), field.one());
            for (&row, weight) in inserted.kept.iter().zip(&weights.row(i)[earlier..]).chain([(&own, &one)]) {
                match &self.heads {
                    None => head[row] = weight.clone(),
                    Some(heads) if row < heads.rows() => field.axpy(head, weight, heads.row(row)),
                    Some(_) => {}
                }
            }
        }
        let occurs = |&row: &usize| (0..next.rows()).any(|i| !field.is_zero(&next[(i, row)]));
        let support: Vec<usize> = (0..self.rows).filter(occurs).collect();
        if !support.is_empty() {
            self.support = support;
        }
        self.heads = Some(next);
        inserted
    }

    /// Keeps the heads of these leftovers only.
    pub(crate) fn retain(&mut self, kept: &[usize]) {
        if let Some(heads) = self.heads.as_mut().filter(|heads| kept.len() < heads.rows()) {
            *heads = Matrix::from_fn(kept.len(), self.rows, |i, j| heads[(kept[i], j)].clone());
        }
    }
}
