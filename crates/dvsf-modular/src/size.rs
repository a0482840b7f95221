//! How large a minor can be, and so how likely a draw is to make it vanish. `docs/error-bound.md` derives this.

use dvsf_field::Rational;
use dvsf_field::symbolic::{Expr, Summand};

use crate::Primes;
use crate::generators::{Generators, arguments};
use crate::restriction::{Action, Restriction};

/// Bounds on a polynomial over Z in the indeterminates, or on a row of them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DegreeAndHeight {
    /// The total degree.
    pub(crate) degree: f64,
    /// The height: log2 of the sum of the absolute values of the coefficients.
    pub(crate) bits: f64,
}

impl DegreeAndHeight {
    fn plus(self, other: Self, times: f64) -> Self {
        Self { degree: self.degree + times * other.degree, bits: self.bits + times * other.bits }
    }

    /// Covers some sums and a common denominator of their numbers and of the generators' powers.
    fn of_sums<'a>(generators: &Generators, summands: impl Iterator<Item = &'a Summand> + Clone) -> Self {
        let degree =
            |s: &Summand| s.powers().iter().fold(f64::from(s.degree()), |sum, p| sum + f64::from(p.exponent));
        let powers =
            summands.clone().flat_map(arguments).map(|(in_angle, part)| generators.multiple(in_angle, part));
        // With T the tangent of half an angle, the cosine of n times that angle is a quotient of degree 2n and height
        // at most 2n. The other summands are multiplied by its denominator, which doubles that. A power of an
        // exponential costs less.
        let waves: f64 = powers.map(|multiple| 4.0 * f64::from(multiple.power.unsigned_abs())).sum();
        let bits = Rational::height(summands.clone().map(Summand::coefficient));
        Self { degree: summands.map(degree).fold(0.0, f64::max) + waves, bits: bits + waves }
    }

    /// Covers some coefficients, multiplied by a common denominator, and that denominator.
    pub(crate) fn of_row<'a>(generators: &Generators, row: impl Iterator<Item = &'a Expr> + Clone) -> Self {
        let numerators: Vec<_> = row.clone().map(Expr::numerator).collect();
        let top = Self::of_sums(generators, numerators.iter().flat_map(|sum| sum.iter()));
        row.flat_map(Expr::denominator).fold(top, |size, factor| {
            size.plus(Self::of_sums(generators, factor.base().iter()), 2.0 * f64::from(factor.power()))
        })
    }
}

/// The degree and the height of the rows of a matrix.
#[derive(Debug)]
pub(crate) struct Size {
    /// The sum over the rows.
    total: DegreeAndHeight,
    highest_degree: f64,
    /// The sum over the rows of the range of their powers of s, plus one for each.
    spans: f64,
}

impl Size {
    pub(crate) fn new(restriction: &Restriction<'_>) -> Self {
        let mut all = Self { total: DegreeAndHeight::default(), highest_degree: 0.0, spans: 0.0 };
        if let Some(words) = restriction.matrix.words() {
            for row in 0..restriction.matrix.row_count() {
                let lines = words.coefficients().iter().map(|matrix| matrix.row(row));
                let sum: u128 = lines.flatten().map(|x| u128::from(x.unsigned_abs())).sum();
                all.total.bits += f64::from((sum + 1).ilog2() + 1);
                all.spans += words.coefficients().len() as f64;
            }
            return all;
        }
        for row in restriction.matrix.rows() {
            let coefficients = row.terms().iter().map(|term| &term.coefficient);
            let size = if restriction.is_numeric {
                DegreeAndHeight {
                    degree: 0.0,
                    bits: Rational::height(coefficients.filter_map(Expr::as_rational)),
                }
            } else {
                DegreeAndHeight::of_row(&restriction.generators, coefficients)
            };
            all.total = all.total.plus(size, 1.0);
            all.highest_degree = all.highest_degree.max(size.degree);
            all.spans += (row.degree().unwrap_or(0) - row.order().unwrap_or(0) + 1) as f64;
        }
        all
    }
}

impl Restriction<'_> {
    /// Bounds a coefficient of a minor of the matrix if s commutes, and otherwise a minor that takes each row
    /// times at most `reach` powers of s, none beyond ±`reach`, to a depth of at most `reach`.
    pub(crate) fn minor(&self, reach: f64) -> DegreeAndHeight {
        let Size { total, highest_degree, .. } = *self.size();
        let rows = self.matrix.row_count() as f64;
        let one_power = match &self.action {
            Action::Commutes => return total,
            Action::Derives { root, .. } => {
                let growth = 1.0 + self.generators.degree();
                // Each derivative multiplies the height by at most 2 R g (D + g), from the quotient rule; by 2 R k,
                // from the binomial coefficient; and by 2, for the sum over the derivatives.
                let quotient_rule = 2.0 * reach * growth * (highest_degree + growth);
                let factors = quotient_rule * (2.0 * reach * *root as f64) * 2.0;
                let step =
                    DegreeAndHeight { degree: growth, bits: self.generators.height() + factors.log2() + 1.0 };
                DegreeAndHeight::default().plus(total.plus(step, rows), reach)
            }
            Action::Shifts { ratio: None, .. } => {
                total.plus(DegreeAndHeight { degree: 0.0, bits: (1.0 + reach).log2() }, total.degree)
            }
            Action::Shifts { ratio: Some(q), .. } => total
                .plus(DegreeAndHeight::of_row(&self.generators, std::iter::once(q)), total.degree * reach),
        };
        DegreeAndHeight::default().plus(one_power, reach)
    }

    /// Bounds the chance that a draw makes one such minor vanish, if each indeterminate has so many `points`.
    pub(crate) fn chance_of_vanishing(&self, reach: f64, primes: Primes, points: f64) -> f64 {
        let DegreeAndHeight { degree, bits } = self.minor(reach);
        let bad_prime = if self.is_rational() { primes.chance_of_dividing(bits) } else { 0.0 };
        bad_prime + degree / points
    }

    /// Bounds the chance that a random value for a commuting s, or a random right-hand side, misleads.
    pub(crate) fn chance_of_bad_constants(&self, points: f64) -> f64 {
        // The value of s is put into the diagonal blocks, into those in 1/s, and into the whole matrix.
        (3.0 * self.size().spans + 1.0) / points
    }
}
