//! Row operations on skew polynomials.

use dvsf_field::{Field, Ore};
use dvsf_series::{SkewRow, Term};

/// `coefficient` s^`power` times another `row`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multiple<T> {
    /// The row that is multiplied.
    pub row: usize,
    /// The power of s. It is negative only where δ = 0.
    pub power: i64,
    /// The coefficient, on the left.
    pub coefficient: T,
}

/// Replaces `row` by s^`raise` times itself, plus multiples of other rows. It adds `raise` to deg Det.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step<T> {
    /// The row that changes.
    pub row: usize,
    /// The power of s by which it is multiplied first, on the left.
    pub raise: i64,
    /// What is then added to it.
    pub add: Vec<Multiple<T>>,
}

impl<T: Clone> Step<T> {
    /// Carries out the step. Panics if it names a row that is not there.
    pub fn apply<R: Ore<Field: Field<Elem = T>>>(&self, ring: &R, rows: &mut [SkewRow<T>]) {
        let field = ring.field();
        let mut terms = rows[self.row].shifted(ring, self.raise).into_terms();
        for Multiple { row, power, coefficient } in &self.add {
            let scaled =
                |term: Term<T>| Term { coefficient: field.mul(coefficient, &term.coefficient), ..term };
            terms.extend(rows[*row].shifted(ring, *power).into_terms().into_iter().map(scaled));
        }
        rows[self.row] = SkewRow::new(field, terms);
    }
}
