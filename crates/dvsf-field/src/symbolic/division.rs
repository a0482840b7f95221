//! Cancellation: gcds in the variable, and trial division for everything else.

use super::Coefficients;
use super::expr::{Power, Rest, Shape, Sum, Summand, is_univariate};
use super::sum::sparse;
use crate::{Commutative, Field, Poly, Rational};

/// The monomial `a / b`, if there is one.
pub(super) fn without(a: &[Power], b: &[Power]) -> Option<Vec<Power>> {
    let mut left = a.to_vec();
    for power in b {
        let place = left.binary_search_by_key(&power.atom, |p| p.atom).ok()?;
        left[place].exponent = left[place].exponent.checked_sub(power.exponent)?;
    }
    left.retain(|power| power.exponent > 0);
    Some(left)
}

/// The leading term of a sum, which is its last one or two summands, written as
/// shape · (cosine · cos + sine · sin).
struct Leading<'a> {
    shape: &'a Shape,
    cosine: Rational,
    sine: Rational,
}

impl<'a> Leading<'a> {
    fn of(sum: &'a [Summand]) -> Option<Self> {
        let (last, earlier) = sum.split_last()?;
        let shape = &last.shape;
        if !shape.sine {
            return Some(Self { shape, cosine: last.coefficient.clone(), sine: Rational::ZERO });
        }
        let partner = earlier.last().filter(|s| s.shape == Shape { sine: false, ..shape.clone() });
        let cosine = partner.map_or(Rational::ZERO, |s| s.coefficient.clone());
        Some(Self { shape, cosine, sine: last.coefficient.clone() })
    }
}

impl Coefficients {
    /// A sum as polynomials in the variable, one for each shape that multiplies them.
    fn slices(&self, sum: &[Summand]) -> Vec<(Shape, Poly<Rational>)> {
        if is_univariate(sum) {
            return vec![(Shape::default(), self.dense(sum))];
        }
        let order =
            |a: &Summand, b: &Summand| a.shape.cmp_family(&b.shape).then(a.shape.sine.cmp(&b.shape.sine));
        let mut sorted = sum.to_vec();
        sorted.sort_by(order);
        let slices = sorted.chunk_by(|a, b| order(a, b).is_eq());
        slices.map(|slice| (slice[0].shape.clone(), self.dense(slice))).collect()
    }

    /// The highest common divisor of a sum and a polynomial in the variable, in normal form, unless it is 1.
    pub(super) fn common_divisor(&self, sum: &[Summand], polynomial: &[Summand]) -> Option<Sum> {
        let power = |degree| {
            let shape = Shape { degree, ..Shape::default() };
            (degree > 0).then(|| vec![Summand { coefficient: Rational::ONE, shape }])
        };
        if sum.len() == 1 || polynomial.len() == 1 {
            return power(sum.iter().chain(polynomial).map(Summand::degree).min()?);
        }
        let mut common = self.dense(polynomial);
        for (_, slice) in self.slices(sum) {
            common = self.scalars.gcd(&slice, &common);
            common.degree().filter(|&degree| degree > 0)?;
        }
        let common: Sum = sparse(&common, &Shape::default()).collect();
        Some(self.scaled(&common, &self.scalars.inv(&self.content(&common))?))
    }

    /// The number by which a nonzero sum is divided to be in normal form.
    pub(super) fn content(&self, sum: &[Summand]) -> Rational {
        self.scalars.content(sum.iter().map(Summand::coefficient))
    }

    /// A sum divided by a polynomial in the variable that is known to divide it.
    pub(super) fn cofactor(&self, sum: &[Summand], divisor: &[Summand]) -> Sum {
        if let [power] = divisor {
            let lowered = |s: &Summand| Summand {
                coefficient: s.coefficient.clone(),
                shape: Shape { degree: s.degree().saturating_sub(power.degree()), ..s.shape.clone() },
            };
            return sum.iter().map(lowered).collect();
        }
        let divisor = self.dense(divisor);
        let mut quotient = Sum::new();
        for (shape, slice) in self.slices(sum) {
            let area = slice.coefficients().len() as u64 * divisor.coefficients().len() as u64;
            if self.scalars.spend(area) {
                quotient.extend(sparse(&slice.divide(&self.scalars, &divisor).quotient, &shape));
            }
        }
        self.collect(quotient)
    }

    /// `sum / divisor` for a central divisor, or `None` if a short search finds no quotient.
    pub(super) fn trial_divide(&self, sum: &[Summand], divisor: &[Summand]) -> Option<Sum> {
        if let [only] = divisor
            && only.shape.angle().is_empty()
        {
            let bottom = Leading::of(divisor)?;
            let quotients = sum.chunks(1).map(|s| self.leading_quotient(&Leading::of(s)?, &bottom));
            return Some(quotients.collect::<Option<Vec<_>>>()?.concat());
        }
        let bottom = Leading::of(divisor)?;
        // Exponentials are invertible, and sines and cosines are sums of them. With any of these the division
        // need not terminate, and it gets fewer steps. Giving up only leaves a fraction uncancelled.
        let descends = divisor.iter().any(|s| !s.exponent().is_empty() || !s.shape.angle().is_empty());
        let steps = if descends { 2 * sum.len() + 8 } else { 16 * sum.len() + 64 };
        let (mut rest, mut quotient) = (sum.to_vec(), Sum::new());
        for _ in 0..steps {
            let Some(top) = Leading::of(&rest) else { return Some(self.collect(quotient)) };
            let step = self.leading_quotient(&top, &bottom)?;
            rest = self.plus(&rest, &self.times(&self.negated(&step), divisor));
            quotient.extend(step);
        }
        None
    }

    /// The one or two summands whose product with `bottom` has the leading term `top`.
    fn leading_quotient(&self, top: &Leading<'_>, bottom: &Leading<'_>) -> Option<Sum> {
        let k = &self.scalars;
        let degree = top.shape.degree.checked_sub(bottom.shape.degree)?;
        let powers = without(top.shape.powers(), bottom.shape.powers())?;
        let exponent = self.plus(top.shape.exponent(), &self.negated(bottom.shape.exponent()));
        let angle = self.plus(top.shape.angle(), &self.negated(bottom.shape.angle()));
        if angle.last().is_some_and(|s| s.coefficient.is_negative()) {
            return None;
        }
        // The pairs of coefficients multiply as complex numbers do, and a product of two sines or cosines has
        // a further factor 1/2.
        let (a, b, c, d) = (&top.cosine, &top.sine, &bottom.cosine, &bottom.sine);
        let meet = !angle.is_empty() && !bottom.shape.angle().is_empty();
        let norm = k.add(&k.mul(c, c), &k.mul(d, d));
        let scale = k.mul(&k.inv(&norm)?, &k.integer(if meet { 2 } else { 1 }));
        let cosine = k.mul(&scale, &k.add(&k.mul(a, c), &k.mul(b, d)));
        let sine = k.mul(&scale, &k.sub(&k.mul(b, c), &k.mul(a, d)));
        if angle.is_empty() && !sine.is_zero() {
            return None;
        }
        let rest = Rest { powers, exponent, angle }.shared();
        let summand = |(coefficient, sine)| Summand {
            coefficient,
            shape: Shape { basis: top.shape.basis, sine, degree, rest: rest.clone() },
        };
        Some([(cosine, false), (sine, true)].into_iter().filter(|(c, _)| !c.is_zero()).map(summand).collect())
    }
}
