//! A cyclic division algebra of d × d matrices, which makes the rank of a blow-up a multiple of d.
//!
//! Let L be the extension of degree d of the finite field K, and σ its Frobenius map. Every K-linear map of L is
//! X = Σ a_j σ^j for unique a_j in L. The matrix X(t) = Σ a_j t^j σ^j lies in the skew polynomial ring L\[t; σ\],
//! whose quotient is a division algebra of degree d over K(t^d). So a blow-up by such matrices has a rank over K(t)
//! that d divides, and at t = 1 it is the blow-up that was given.

use dvsf_field::{Field, GaloisField, Poly};
use dvsf_linalg::{Matrix, product};

/// L = K\[z\]/(f). Maps act on rows of coordinates in the basis 1, z, z², ...
pub(crate) struct CyclicAlgebra<'a> {
    field: &'a GaloisField,
    modulus: Poly<u64>,
    /// σ^j, for each j below d.
    frobenius: Vec<Matrix<u64>>,
    /// The basis that is dual to the powers of z under the trace, as rows.
    dual_basis: Matrix<u64>,
}

impl<'a> CyclicAlgebra<'a> {
    /// The algebra of the given degree, on the first irreducible polynomial in a fixed order.
    pub(crate) fn new(field: &'a GaloisField, degree: usize) -> Self {
        // Candidates come in order of their largest coefficient. A generator of K is added to the constant term,
        // since a polynomial over a subfield often splits over K.
        let generator = if field.degree() > 1 { field.characteristic() } else { 0 };
        let candidate = |radix: u64, number: u64| {
            let digits =
                std::iter::successors(Some(number), |rest| Some(rest / radix)).map(|rest| rest % radix);
            let mut coefficients: Vec<u64> = digits.take(degree).chain([1]).collect();
            coefficients[0] = field.add(&coefficients[0], &generator);
            Poly::new(field, coefficients)
        };
        (2..=field.order())
            .flat_map(|radix| {
                (0..radix.saturating_pow(degree as u32)).map(move |number| candidate(radix, number))
            })
            .find_map(|modulus| Self::if_irreducible(field, modulus, degree))
            .expect("there are irreducible polynomials of every degree")
    }

    /// Berlekamp: a polynomial with no repeated factor is irreducible if σ fixes only K.
    fn if_irreducible(field: &'a GaloisField, modulus: Poly<u64>, degree: usize) -> Option<Self> {
        let inverse_slope = modulus.derivative(field).inverse_mod(field, &modulus)?;
        let times = |a: &Poly<u64>, b: &Poly<u64>| a.mul(field, b).divide(field, &modulus).remainder;
        let image = Poly::from_integers(field, &[0, 1]).pow_mod(field, field.order(), &modulus);
        let images =
            std::iter::successors(Some(Poly::from_integers(field, &[1])), |a| Some(times(a, &image)));
        let sigma = as_rows(images.take(degree), degree);
        let moved = Matrix::from_fn(degree, degree, |i, j| field.sub(&sigma[(i, j)], &u64::from(i == j)));
        if dvsf_linalg::rank(field, moved) + 1 < degree {
            return None;
        }
        let identity = Matrix::identity(field, degree);
        let powers = std::iter::successors(Some(identity), |power| Some(product(field, power, &sigma)));
        // Euler: the coefficients of f(Z) / (Z - z), divided by f'(z).
        let dual = |i: usize| times(&Poly::new(field, modulus.coefficients()[i..].to_vec()), &inverse_slope);
        let dual_basis = as_rows((1..=degree).map(dual), degree);
        Some(Self { field, frobenius: powers.take(degree).collect(), dual_basis, modulus })
    }

    /// The a_j of the matrix `x`, as rows. Each is Σ X(b) σ^j(b*), over the basis and its dual.
    pub(crate) fn decompose(&self, x: &Matrix<u64>) -> Matrix<u64> {
        let part =
            |sigma: &Matrix<u64>| self.sum_of_products(&product(self.field, &self.dual_basis, sigma), x);
        as_rows(self.frobenius.iter().map(part), x.rows())
    }

    /// X(t), from the `parts` that [`decompose`](Self::decompose) gave.
    pub(crate) fn evaluate(&self, parts: &Matrix<u64>, t: u64) -> Matrix<u64> {
        let degree = parts.rows();
        let mut scaled = parts.clone();
        (0..degree).for_each(|j| self.field.scale(&self.field.pow(&t, j as u64), scaled.row_mut(j)));
        let conjugates = |i: usize| Matrix::from_fn(degree, degree, |j, k| self.frobenius[j][(i, k)]);
        as_rows((0..degree).map(|i| self.sum_of_products(&conjugates(i), &scaled)), degree)
    }

    /// Σ a_i b_i in L, over the rows of two matrices.
    fn sum_of_products(&self, a: &Matrix<u64>, b: &Matrix<u64>) -> Poly<u64> {
        let field = self.field;
        let table = product(self.field, &a.transpose(), b);
        let mut sum = vec![0; 2 * table.rows()];
        (0..table.rows()).for_each(|i| field.axpy(&mut sum[i..][..table.columns()], &1, table.row(i)));
        Poly::new(field, sum).divide(field, &self.modulus).remainder
    }
}

fn as_rows(elements: impl Iterator<Item = Poly<u64>>, degree: usize) -> Matrix<u64> {
    let elements: Vec<Poly<u64>> = elements.collect();
    Matrix::from_fn(degree, degree, |i, j| elements[i].coefficients().get(j).copied().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use dvsf_field::PrimeField;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    #[test]
    fn a_matrix_of_rank_one_moves_to_an_invertible_one() {
        let config =
            Config { cases: 2, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
        for p in [2, 3, (1 << 50) - 27] {
            let field = GaloisField::with_at_least(PrimeField::new(p).unwrap(), 1 << 12);
            for degree in 2..=9 {
                let algebra = CyclicAlgebra::new(&field, degree);
                // A few values of t are roots of the determinant, so t must not shrink.
                let points = (2..field.order()).no_shrink();
                proptest!(config.clone(), |(entries in vec(1..field.order(), degree), t in points)| {
                    let column = Matrix::new(degree, 1, entries);
                    let x = product(&field, &column, &column.transpose());
                    let parts = algebra.decompose(&x);
                    prop_assert_eq!(algebra.evaluate(&parts, 1), x);
                    prop_assert_eq!(dvsf_linalg::rank(&field, algebra.evaluate(&parts, t)), degree);
                });
            }
        }
    }
}
