//! Sums, products and inverses of fractions.

use super::Coefficients;
use super::division::without;
use super::expr::{Expr, Factor, Rest, Shape, Sum, Summand, compare, is_univariate};
use crate::{Commutative, Field, Poly, Rational};

/// A denominator's polynomial in the variable, if it has one, and its other factors.
fn split(denominator: &[Factor]) -> (Option<&[Summand]>, &[Factor]) {
    match denominator.split_first() {
        Some((first, others)) if is_univariate(&first.base) => (Some(&first.base), others),
        _ => (None, denominator),
    }
}

fn power_of(factors: &[Factor], factor: &Factor) -> u32 {
    let place = factors.binary_search_by(|f| compare(&f.base, &factor.base));
    place.map_or(0, |place| factors[place].power)
}

/// The factors of both lists, where `combine` gives the power of those that they share.
fn union(a: &[Factor], b: &[Factor], combine: impl Fn(u32, u32) -> u32) -> Vec<Factor> {
    let mut factors = [a, b].concat();
    factors.sort_by(|x, y| compare(&x.base, &y.base));
    factors.dedup_by(|later, kept| {
        let alike = later.base == kept.base;
        if alike {
            kept.power = combine(kept.power, later.power);
        }
        alike
    });
    factors
}

impl Coefficients {
    /// numerator / (polynomial · others), with no cancellation. The polynomial is in normal form.
    fn assemble(&self, numerator: Sum, polynomial: Option<Sum>, mut others: Vec<Factor>) -> Expr {
        if let Some(polynomial) = polynomial.filter(|p| p.last().is_some_and(|s| s.degree() > 0)) {
            others.insert(0, Factor { base: polynomial.into(), power: 1 });
        }
        self.element(numerator, others)
    }

    /// Like `assemble`, but first cancels the common factors that a gcd or trial division finds.
    fn cancelled(&self, mut numerator: Sum, mut polynomial: Option<Sum>, mut others: Vec<Factor>) -> Expr {
        if numerator.is_empty() {
            return Expr::ZERO;
        }
        for factor in &mut others {
            while factor.power > 0
                && self.pays_for(&numerator, 4)
                && let Some(quotient) = self.trial_divide(&numerator, &factor.base)
            {
                (numerator, factor.power) = (quotient, factor.power - 1);
            }
        }
        others.retain(|factor| factor.power > 0);
        if let Some(polynomial) = &mut polynomial {
            self.cancel(&mut numerator, polynomial);
        }
        self.assemble(numerator, polynomial, others)
    }

    fn cancel(&self, sum: &mut Sum, polynomial: &mut Sum) {
        if let Some(common) = self.common_divisor(sum, polynomial) {
            (*sum, *polynomial) = (self.cofactor(sum, &common), self.cofactor(polynomial, &common));
        }
    }

    fn times_any(&self, a: Option<&[Summand]>, b: Option<&[Summand]>) -> Option<Sum> {
        a.zip(b).map(|(a, b)| self.times(a, b)).or_else(|| a.or(b).map(<[_]>::to_vec))
    }

    pub(super) fn add_fractions(&self, a: &Expr, b: &Expr) -> Expr {
        let (x, y) = (a.numerator(), b.numerator());
        let ((u, left), (v, right)) = (split(a.denominator()), split(b.denominator()));
        if a.denominator() == b.denominator() {
            return self.cancelled(self.plus(&x, &y), u.map(<[_]>::to_vec), left.to_vec());
        }
        let common = u.zip(v).and_then(|(u, v)| self.common_divisor(u, v));
        let [own_u, own_v] = [u, v].map(|p| {
            p.map(|p| common.as_ref().map_or_else(|| p.to_vec(), |common| self.cofactor(p, common)))
        });
        let others = union(left, right, u32::max);
        let extended = |sum: &[Summand], by: &Option<Sum>, present: &[Factor]| {
            let start = by.as_ref().map_or_else(|| sum.to_vec(), |by| self.times(sum, by));
            others.iter().fold(start, |sum, factor| match factor.power - power_of(present, factor) {
                0 => sum,
                missing => self.times(&sum, &self.raised(&factor.base, missing)),
            })
        };
        let mut numerator = self.plus(&extended(&x, &own_v, left), &extended(&y, &own_u, right));
        let mut polynomial = self.times_any(u, own_v.as_deref());
        if !others.is_empty() || numerator.is_empty() {
            return self.cancelled(numerator, polynomial, others);
        }
        // Both were in lowest terms, so only what their denominators share can cancel.
        if let Some(shared) = common.and_then(|common| self.common_divisor(&numerator, &common)) {
            numerator = self.cofactor(&numerator, &shared);
            polynomial = polynomial.map(|p| self.cofactor(&p, &shared));
        }
        self.assemble(numerator, polynomial, others)
    }

    pub(super) fn mul_fractions(&self, a: &Expr, b: &Expr) -> Expr {
        let (x, y) = (a.numerator(), b.numerator());
        let ((u, left), (v, right)) = (split(a.denominator()), split(b.denominator()));
        let is_lowest = left.is_empty() && right.is_empty() && (is_univariate(&x) || is_univariate(&y));
        if !is_lowest || u.or(v).is_none() {
            let others = union(left, right, |m, n| self.scalars.raise(m, n));
            return self.cancelled(self.times(&x, &y), self.times_any(u, v), others);
        }
        let [(x, v), (y, u)] = [(x, v), (y, u)].map(|(sum, polynomial)| {
            let (mut sum, mut polynomial) = (sum.into_owned(), polynomial.map(<[_]>::to_vec));
            if let Some(polynomial) = &mut polynomial {
                self.cancel(&mut sum, polynomial);
            }
            (sum, polynomial)
        });
        self.assemble(self.times(&x, &y), self.times_any(u.as_deref(), v.as_deref()), Vec::new())
    }

    /// `sum` over the denominator of `like`.
    pub(super) fn over(&self, sum: Sum, like: &Expr) -> Expr {
        let (polynomial, others) = split(like.denominator());
        self.cancelled(sum, polynomial.map(<[_]>::to_vec), others.to_vec())
    }

    pub(super) fn invert_fraction(&self, a: &Expr) -> Option<Expr> {
        let numerator = a.numerator();
        let one = vec![Summand::number(Rational::ONE)];
        let top = a.denominator().iter().fold(one, |top, f| self.times(&top, &self.raised(&f.base, f.power)));
        if numerator.last()?.basis() == 0 {
            return self.divide_by_central(
                &top,
                &numerator,
                is_univariate(&numerator) && split(a.denominator()).1.is_empty(),
            );
        }
        let whole = self.element(numerator.to_vec(), Vec::new());
        let inverse = match self.constants().modulus() {
            Some(modulus) => {
                // Every element here lies in the centre, where the polynomials' arithmetic is valid.
                let modulus =
                    Poly::new(self, modulus.coefficients().iter().cloned().map(Expr::from).collect());
                let inverse =
                    Poly::new(self, self.coordinates(&whole)).inverse_mod(&Centre(self), &modulus)?;
                self.sum(
                    inverse
                        .coefficients()
                        .iter()
                        .enumerate()
                        .map(|(k, c)| self.mul(c, &self.basis(k)))
                        .collect(),
                )
            }
            None => {
                let (real, imaginary) = numerator.split_at(numerator.partition_point(|s| s.basis() == 0));
                let conjugate = self.element([real, &self.negated(imaginary)].concat(), Vec::new());
                let norm = self.mul(&whole, &conjugate);
                self.mul(
                    &conjugate,
                    &self.divide_by_central(&Expr::ONE.numerator(), &norm.numerator(), false)?,
                )
            }
        };
        Some(self.mul(&inverse, &self.element(top, Vec::new())))
    }

    /// `top / bottom`, with the invertible factors of `bottom` moved to the numerator and its monomial
    /// content split into factors.
    fn divide_by_central(&self, top: &[Summand], bottom: &[Summand], is_lowest: bool) -> Option<Expr> {
        let last = bottom.last()?;
        let rest = Rest { exponent: self.negated(last.exponent()), ..Rest::default() }.shared();
        let coefficient = self.scalars.inv(&self.content(bottom))?;
        let unit = [Summand { coefficient, shape: Shape { rest, ..Shape::default() } }];
        let (top, mut bottom) = (self.times(top, &unit), self.times(bottom, &unit));
        if is_lowest {
            return Some(self.assemble(top, Some(bottom), Vec::new()));
        }
        let mut content = last.powers().to_vec();
        for s in &bottom {
            for power in &mut content {
                let place = s.powers().binary_search_by_key(&power.atom, |p| p.atom);
                power.exponent = power.exponent.min(place.map_or(0, |place| s.powers()[place].exponent));
            }
            content.retain(|power| power.exponent > 0);
        }
        let degree = bottom.iter().map(Summand::degree).min()?;
        for s in &mut bottom {
            let powers = without(s.powers(), &content)?;
            s.shape.rest = s.shape.rest.as_deref().and_then(|rest| Rest { powers, ..rest.clone() }.shared());
            s.shape.degree -= degree;
        }
        let monomial = |shape| vec![Summand { coefficient: Rational::ONE, shape }];
        let atoms = content
            .iter()
            .map(|p| Factor { base: monomial(Shape::of_atom(p.atom)).into(), power: p.exponent });
        let mut others: Vec<Factor> = atoms.collect();
        let mut polynomial = monomial(Shape { degree, ..Shape::default() });
        if is_univariate(&bottom) {
            polynomial = self.times(&polynomial, &bottom);
        } else {
            others.push(Factor { base: bottom.into(), power: 1 });
        }
        Some(self.cancelled(top, Some(polynomial), union(&others, &[], u32::max)))
    }
}

/// The commutative subfield of the elements in which no generator of the constants occurs.
#[derive(Clone, Debug)]
struct Centre<'a>(&'a Coefficients);

impl Field for Centre<'_> {
    type Elem = Expr;

    fn characteristic(&self) -> u64 {
        self.0.characteristic()
    }

    fn integer(&self, n: i64) -> Expr {
        self.0.integer(n)
    }

    fn is_zero(&self, a: &Expr) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Expr, b: &Expr) -> Expr {
        self.0.add(a, b)
    }

    fn neg(&self, a: &Expr) -> Expr {
        self.0.neg(a)
    }

    fn mul(&self, a: &Expr, b: &Expr) -> Expr {
        self.0.mul(a, b)
    }

    fn inv(&self, a: &Expr) -> Option<Expr> {
        self.0.inv(a)
    }
}

impl Commutative for Centre<'_> {}
