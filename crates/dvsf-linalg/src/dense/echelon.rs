//! An echelon form that grows as rows arrive.

use dvsf_field::Field;

use super::factors::{Factors, Keep};
use super::product::mul_add;
use crate::{Matrix, Silent};

/// A growing set of rows whose first `lead` entries are left independent.
///
/// The other entries of a row, its *tail*, are augmented columns: row operations apply to them, but they hold
/// no pivot.
///
/// ```
/// use dvsf_field::PrimeField;
/// use dvsf_linalg::{Echelon, Matrix};
///
/// let mut echelon = Echelon::new(&PrimeField::new(101)?, 2, 3);
/// echelon.insert(Matrix::new(1, 3, vec![1, 2, 10]));
/// let inserted = echelon.insert(Matrix::new(2, 3, vec![3, 6, 37, 0, 1, 0]));
/// assert_eq!((inserted.kept, inserted.dependent), (vec![1], vec![0]));
/// assert_eq!(inserted.tails.row(0), [37 - 3 * 10]);
/// # Ok::<(), dvsf_field::NotPrime>(())
/// ```
#[derive(Clone, Debug)]
pub struct Echelon<F: Field>(Factors<F>);

/// What became of a batch of rows. Indices count from the start of the batch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inserted<T> {
    /// The rows whose lead is independent of all earlier ones, in increasing order.
    pub kept: Vec<usize>,
    /// The other rows, in increasing order.
    pub dependent: Vec<usize>,
    /// For each dependent row, its tail after adding the left combination of earlier kept rows that cancels its
    /// lead.
    pub tails: Matrix<T>,
}

impl<F: Field> Echelon<F> {
    /// An empty echelon for rows of `width` entries, with pivots among the first `lead`.
    pub fn new(field: &F, lead: usize, width: usize) -> Self {
        Self(Factors::new(field, lead, width))
    }

    /// The number of rows kept so far.
    pub fn rank(&self) -> usize {
        self.0.rank
    }

    /// For each kept row, the first column in which it is nonzero once the earlier pivots are cancelled.
    pub fn pivot_columns(&self) -> &[usize] {
        &self.0.column_order[..self.0.rank]
    }

    /// Adds a batch of rows, earliest first. Panics unless they have `width` entries.
    ///
    /// A kept row costs O(rank · lead) operations and a dependent one O(rank · width).
    pub fn insert(&mut self, rows: Matrix<F::Elem>) -> Inserted<F::Elem> {
        self.extend(rows, self.0.width > self.0.lead).0
    }

    /// As [`insert`](Self::insert). For each dependent row it also gives the weights of all the kept rows, earliest
    /// first, in the combination that cancels its lead.
    #[doc(hidden)]
    pub fn insert_with_weights(&mut self, rows: Matrix<F::Elem>) -> (Inserted<F::Elem>, Matrix<F::Elem>) {
        self.extend(rows, true)
    }

    fn extend(&mut self, rows: Matrix<F::Elem>, needs_weights: bool) -> (Inserted<F::Elem>, Matrix<F::Elem>) {
        let factors = &mut self.0;
        let old_rank = factors.rank;
        let tail = factors.lead..factors.width;
        let keep = if needs_weights { Keep::Multipliers } else { Keep::Nothing };
        let places = factors.extend(rows, keep, &Silent).expect("`Silent` never cancels");
        let mut tails = factors.gather(&places, tail.clone());
        let mut weights = factors.gather(&places, 0..if needs_weights { factors.rank } else { 0 });
        if !weights.entries().is_empty() {
            factors.to_coefficients(&mut weights);
            let kept_tails = factors.view().block(0..factors.rank, tail);
            mul_add(&factors.field, tails.view_mut(), weights.view(), kept_tails);
        }
        let dependent = places.iter().map(|&place| factors.row_order[place]).collect();
        factors.truncate();
        (Inserted { kept: factors.row_order[old_rank..].to_vec(), dependent, tails }, weights)
    }
}
