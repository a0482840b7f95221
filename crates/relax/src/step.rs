//! Row operations on skew polynomials.

use dvsf_field::{Field, Ore};
use dvsf_series::{SkewRow, Term};
use rayon::prelude::*;

/// A sum of this many terms, as of all the rows of a mesh, is sorted on all threads.
const MANY_TERMS: usize = 1 << 16;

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

impl<T> Step<T> {
    /// A bound on the degree of its row of the product of the steps so far, from the `degrees` before this one.
    #[doc(hidden)]
    pub fn degree_after(&self, degrees: &[i64]) -> i64 {
        let added = self.add.iter().map(|multiple| degrees[multiple.row] + multiple.power);
        added.fold(degrees[self.row] + self.raise, i64::max)
    }
}

impl<T: Clone> Step<T> {
    /// Carries out the step. Panics if it names a row that is not there.
    pub fn apply<R: Ore<Field: Field<Elem = T>>>(&self, ring: &R, rows: &mut [SkewRow<T>]) {
        let field = ring.field();
        let mut terms = rows[self.row].shifted(ring, self.raise).into_terms();
        terms.reserve_exact(self.add.iter().map(|multiple| rows[multiple.row].terms().len()).sum());
        for Multiple { row, power, coefficient } in &self.add {
            let scaled =
                |term: Term<T>| Term { coefficient: field.mul(coefficient, &term.coefficient), ..term };
            terms.extend(rows[*row].shifted(ring, *power).into_terms().into_iter().map(scaled));
        }
        rows[self.row] = sum(field, terms);
    }
}

fn sum<F: Field>(field: &F, mut terms: Vec<Term<F::Elem>>) -> SkewRow<F::Elem> {
    if terms.len() >= MANY_TERMS {
        terms.par_sort_by_key(|term| (term.column, term.power));
    }
    SkewRow::new(field, terms)
}
