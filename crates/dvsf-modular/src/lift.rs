//! Proofs from an image: its row operations are done again in exact arithmetic, where their weights are small fractions.
//!
//! The weights in a physical model come from its topology, so they are nearly always ±1, however long its values are.

use dvsf_field::symbolic::{Budget, Coefficients, Expr};
use dvsf_field::{Commuting, Field, PrimeField, Rational};
use dvsf_linalg::{SparseMatrix, SparseVector};
use dvsf_series::{Expansion, SkewRow, Term};
use relax::{Multiple, Step};

use crate::image::Image;
use crate::point::Residues;

/// The operations on small numbers that a proof may take for each term of the matrix. More would cost as much as
/// another draw.
pub(crate) const WORK_PER_TERM: u64 = 400;

impl<F: Residues> Image<'_, F> {
    /// A number of the exact field that has this residue, if there is a small one.
    pub(crate) fn lifted(&self, field: &Coefficients, residue: u64) -> Option<Expr> {
        let prime = self.field().prime();
        if self.restriction.is_rational() {
            small_fraction(&prime, residue).map(Expr::from)
        } else {
            (residue < prime.modulus()).then(|| field.integer(residue as i64))
        }
    }

    /// The same for each weight of a vector.
    pub(crate) fn lifted_vector(
        &self,
        field: &Coefficients,
        vector: SparseVector<u64>,
    ) -> Option<SparseVector<Expr>> {
        let values =
            vector.values.iter().map(|&residue| self.lifted(field, residue)).collect::<Option<_>>()?;
        Some(SparseVector { indices: vector.indices, values })
    }

    /// Whether the `steps` that made these `rows` of the image cancel just the same terms in the true matrix.
    ///
    /// If so, a matching bound on the rows holds for the true matrix. Columns beyond the matrix are ignored, and s must
    /// commute.
    pub fn is_lifted(&self, steps: &[Step<u64>], rows: &[SkewRow<u64>]) -> bool {
        let matrix = &self.restriction.matrix;
        let mut budget = Budget::new(WORK_PER_TERM * matrix.term_count() as u64);
        let ring = Commuting(self.restriction.field.metered_by(&budget));
        let check = || {
            // Only the rows that a step changes are copied.
            let mut changed: Vec<Option<SkewRow<Expr>>> = vec![None; rows.len()];
            for Step { row, raise, add } in steps {
                let own = Multiple { row: *row, power: *raise, coefficient: 1 };
                let mut multipliers = Vec::with_capacity(add.len() + 1);
                for &Multiple { row, power, coefficient } in add.iter().chain([&own]) {
                    multipliers.push(Term {
                        column: row,
                        power,
                        coefficient: self.lifted(&ring.0, coefficient)?,
                    });
                }
                let current = |row: usize| changed[row].as_ref().unwrap_or(&matrix.rows()[row]);
                changed[*row] = Some(SkewRow::new(&ring.0, multipliers).times(&ring, current));
            }
            let is_alike = |(i, row): (usize, &SkewRow<u64>)| {
                let exact = changed[i].as_ref().unwrap_or(&matrix.rows()[i]).terms().iter();
                let own = row.terms().iter().take_while(|term| term.column < matrix.column_count());
                exact.map(|term| (term.column, term.power)).eq(own.map(|term| (term.column, term.power)))
            };
            Some(rows.iter().enumerate().all(is_alike))
        };
        budget.run(check) == Ok(Some(true))
    }
}

/// Whether y times the `matrix` is zero.
pub(crate) fn vanishes(field: &Coefficients, y: &SparseVector<Expr>, matrix: &SparseMatrix<Expr>) -> bool {
    let terms = y.indices.iter().zip(&y.values).flat_map(|(&row, weight)| {
        matrix.row(row).iter().map(|(column, x)| Term { column, power: 0, coefficient: field.mul(weight, x) })
    });
    SkewRow::new(field, terms.collect()).terms().is_empty()
}

/// Rational reconstruction: the fraction with this residue whose parts are both well below the square root of p.
fn small_fraction(field: &PrimeField, residue: u64) -> Option<Rational> {
    let limit = (field.modulus().isqrt() / 4).max(1) as i64;
    // Euclid's algorithm, keeping rest = factor · residue.
    let (mut above, mut rest, mut earlier, mut factor) = (field.modulus() as i64, residue as i64, 0, 1);
    while rest > limit {
        let quotient = above / rest;
        (above, rest) = (rest, above - quotient * rest);
        (earlier, factor) = (factor, earlier - quotient * factor);
    }
    Rational::new(rest, factor).filter(|_| factor.abs() <= limit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_fractions_come_back_from_their_residues() {
        let field = PrimeField::new((1 << 50) - 27).unwrap();
        for (n, d) in [(0, 1), (1, 1), (-1, 1), (-7, 3), (1, 1000), (999_983, 1_000_003)] {
            let x = Rational::new(n, d).unwrap();
            assert_eq!(small_fraction(&field, field.rational(&x).unwrap()), Some(x));
        }
        let long = field.rational(&Rational::new(20_000_003, 20_000_023).unwrap()).unwrap();
        assert_eq!(small_fraction(&field, long), None);
    }
}
