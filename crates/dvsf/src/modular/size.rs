//! How large a minor can be, and so how likely a draw is to make it vanish. `docs/error-bound.md` derives this.

use dvsf_field::symbolic::{Expr, Summand};
use dvsf_field::{PrimeField, Rational};

use super::generators::{Generators, arguments};
use super::plain::{Action, Plain};

/// Bounds on a polynomial over Z in the indeterminates, or on a row of them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bulk {
    /// The total degree.
    degree: f64,
    /// log2 of the sum of the absolute values of the coefficients.
    pub(super) bits: f64,
}

impl Bulk {
    fn plus(self, other: Self, times: f64) -> Self {
        Self { degree: self.degree + times * other.degree, bits: self.bits + times * other.bits }
    }

    /// Covers some sums and a common denominator of their numbers and of the generators' powers.
    fn of_sums<'a>(generators: &Generators, summands: impl Iterator<Item = &'a Summand> + Clone) -> Self {
        let degree =
            |s: &Summand| s.powers().iter().fold(f64::from(s.degree()), |sum, p| sum + f64::from(p.exponent));
        let powers =
            summands.clone().flat_map(arguments).map(|(in_angle, part)| generators.multiple(in_angle, part));
        let waves: f64 = powers.map(|multiple| 4.0 * f64::from(multiple.power.unsigned_abs())).sum();
        let bits = Rational::height(summands.clone().map(Summand::coefficient));
        Self { degree: summands.map(degree).fold(0.0, f64::max) + waves, bits: bits + waves }
    }

    /// Covers some coefficients, multiplied by a common denominator, and that denominator.
    fn of_row<'a>(generators: &Generators, row: impl Iterator<Item = &'a Expr> + Clone) -> Self {
        let numerators: Vec<_> = row.clone().map(Expr::numerator).collect();
        let top = Self::of_sums(generators, numerators.iter().flat_map(|sum| sum.iter()));
        row.flat_map(Expr::denominator).fold(top, |bulk, factor| {
            bulk.plus(Self::of_sums(generators, factor.base().iter()), 2.0 * f64::from(factor.power()))
        })
    }
}

/// The bulk of the rows of a matrix.
#[derive(Debug)]
pub(super) struct Size {
    /// The sum over the rows.
    total: Bulk,
    highest_degree: f64,
    /// The sum over the rows of the range of their powers of s, plus one for each.
    spans: f64,
}

impl Size {
    pub(super) fn new(plain: &Plain<'_>) -> Self {
        let mut size = Self { total: Bulk::default(), highest_degree: 0.0, spans: 0.0 };
        for row in plain.matrix.rows() {
            let coefficients = row.terms().iter().map(|term| &term.coefficient);
            let bulk = if plain.is_numeric {
                Bulk { degree: 0.0, bits: Rational::height(coefficients.filter_map(Expr::as_rational)) }
            } else {
                Bulk::of_row(&plain.generators, coefficients)
            };
            size.total = size.total.plus(bulk, 1.0);
            size.highest_degree = size.highest_degree.max(bulk.degree);
            size.spans += (row.degree().unwrap_or(0) - row.order().unwrap_or(0) + 1) as f64;
        }
        size
    }
}

impl Plain<'_> {
    /// Bounds a coefficient of a minor of the matrix if s commutes, and otherwise a minor that takes each row
    /// times at most `reach` powers of s, none beyond ±`reach`, to a depth of at most `reach`.
    pub(super) fn minor(&self, reach: f64) -> Bulk {
        let Size { total, highest_degree, .. } = *self.size();
        let rows = self.matrix.row_count() as f64;
        let one_power = match &self.action {
            Action::Commutes => return total,
            Action::Derives { root, .. } => {
                let growth = 1.0 + self.generators.degree();
                let factors =
                    8.0 * reach * reach * growth * (highest_degree + growth) * (*root as f64).powi(2);
                let step = Bulk { degree: growth, bits: self.generators.height() + factors.log2() + 1.0 };
                Bulk::default().plus(total.plus(step, rows), reach)
            }
            Action::Shifts { ratio: None, .. } => {
                total.plus(Bulk { degree: 0.0, bits: (1.0 + reach).log2() }, total.degree)
            }
            Action::Shifts { ratio: Some(q), .. } => {
                total.plus(Bulk::of_row(&self.generators, std::iter::once(q)), total.degree * reach)
            }
        };
        Bulk::default().plus(one_power, reach)
    }

    /// Bounds the chance that a draw makes one such minor vanish, with values from a set of `points`.
    pub(super) fn chance(&self, reach: f64, points: f64) -> f64 {
        let Bulk { degree, bits } = self.minor(reach);
        let primes = if self.is_rational() {
            bits / f64::from(PrimeField::RANDOM_BITS) / PrimeField::RANDOM_POOL
        } else {
            0.0
        };
        primes + degree / points
    }

    /// Bounds the chance that random values for a commuting s, and a random right-hand side, mislead.
    pub(super) fn gamble(&self, points: f64) -> f64 {
        (3.0 * self.size().spans + 1.0) / points
    }
}
