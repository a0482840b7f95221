//! The fields of Laurent series (split DVSFs) that are built from a skew polynomial ring.

use std::num::NonZeroUsize;

use crate::{Elem, Field, HigherDerivation, Invertible, Ore, Ring};

/// K((s^-1; σ, δ)): the uniformiser is s^-1, and the valuation is minus the degree.
///
/// ```
/// use dvsf_field::{AtInfinity, Differential, Field, HigherDerivation, Rationals, Ring};
///
/// // D^-1 t = t D^-1 - D^-2.
/// let ring = AtInfinity(Differential::new(Rationals));
/// let t = ring.field().variable();
/// assert_eq!([0, 1, 2].map(|d| ring.field().show(&ring.delta_at(d, &t))), ["t", "-1", "0"]);
/// ```
#[derive(Clone, Debug)]
pub struct AtInfinity<R>(pub R);

impl<R: Ore> Ring for AtInfinity<R> {
    type Field = R::Field;

    fn field(&self) -> &R::Field {
        self.0.field()
    }
}

impl<R: Ore> HigherDerivation for AtInfinity<R> {
    /// δ_d = σ^-1 (-δ σ^-1)^d.
    fn delta_at(&self, d: usize, a: &Elem<R>) -> Elem<R> {
        let ring = &self.0;
        (0..d).fold(ring.sigma_inverse(a), |a, _| ring.sigma_inverse(&ring.field().neg(&ring.delta(&a))))
    }

    fn at_infinity(&self) -> bool {
        true
    }

    fn is_polynomial(&self) -> bool {
        true
    }

    fn commutes(&self) -> bool {
        !self.0.has_sigma() && !self.0.has_delta()
    }

    /// Linear in the length of `a`: for the result b, comparing coefficients in s b = a s gives
    /// σ(b_d) + δ(b_(d-1)) = a_d.
    fn conjugate(&self, a: &[Elem<R>]) -> Vec<Elem<R>> {
        let ring = &self.0;
        let mut result: Vec<Elem<R>> = Vec::with_capacity(a.len());
        for coefficient in a {
            result.push(match result.last().filter(|_| ring.has_delta()) {
                Some(previous) => ring.sigma_inverse(&ring.field().sub(coefficient, &ring.delta(previous))),
                None => ring.sigma_inverse(coefficient),
            });
        }
        result
    }
}

impl<R: Ore> Invertible for AtInfinity<R> {
    fn leading_inverse(&self, a: &Elem<R>) -> Elem<R> {
        self.0.sigma(a)
    }

    fn conjugate_back(&self, a: &[Elem<R>]) -> Vec<Elem<R>> {
        let ring = &self.0;
        let mut result: Vec<_> = a.iter().map(|a| ring.sigma(a)).collect();
        if ring.has_delta() {
            for (sum, previous) in result.iter_mut().skip(1).zip(a) {
                *sum = ring.field().add(sum, &ring.delta(previous));
            }
        }
        result
    }
}

/// K((s; σ)): the uniformiser is s, and the valuation is the order.
#[derive(Clone, Debug)]
pub struct AtZero<R>(R);

impl<R: Ore> AtZero<R> {
    /// `None` if the ring has a δ, since the order is then not a valuation.
    pub fn new(ring: R) -> Option<Self> {
        (!ring.has_delta()).then_some(Self(ring))
    }
}

impl<R: Ore> Ring for AtZero<R> {
    type Field = R::Field;

    fn field(&self) -> &R::Field {
        self.0.field()
    }
}

impl<R: Ore> HigherDerivation for AtZero<R> {
    fn delta_at(&self, d: usize, a: &Elem<R>) -> Elem<R> {
        if d == 0 { self.0.sigma(a) } else { self.field().zero() }
    }

    fn is_polynomial(&self) -> bool {
        true
    }

    fn commutes(&self) -> bool {
        !self.0.has_sigma()
    }

    fn conjugate(&self, a: &[Elem<R>]) -> Vec<Elem<R>> {
        a.iter().map(|a| self.0.sigma(a)).collect()
    }
}

impl<R: Ore> Invertible for AtZero<R> {
    fn leading_inverse(&self, a: &Elem<R>) -> Elem<R> {
        self.0.sigma_inverse(a)
    }

    fn conjugate_back(&self, a: &[Elem<R>]) -> Vec<Elem<R>> {
        a.iter().map(|a| self.0.sigma_inverse(a)).collect()
    }
}

/// Series in π = D^(-1/k), for a derivation D: δ_(kj) = binomial(-1/k, j) D^j, and the other δ_d are zero.
///
/// For k > 1 these series do not come from a skew polynomial ring in π or π^-1, and no bound on the valuation
/// of a determinant is known.
#[derive(Clone, Debug)]
pub struct Root<R> {
    ring: R,
    index: usize,
}

impl<R: Ore> Root<R> {
    /// `None` if σ is not the identity, or if the binomials might divide by zero: that is, if the
    /// characteristic is positive and either is below 2^32 or divides k.
    pub fn new(ring: R, index: NonZeroUsize) -> Option<Self> {
        let p = ring.field().characteristic();
        let divisible = p == 0 || (p >> 32 > 0 && !(index.get() as u64).is_multiple_of(p));
        (divisible && !ring.has_sigma()).then_some(Self { ring, index: index.get() })
    }

    /// binomial(-1/k, j) D^j a, for j = 0, 1, ...
    fn terms(&self, a: &Elem<R>) -> impl Iterator<Item = Elem<R>> {
        let field = self.field();
        let k = self.index as i64;
        let mut term = a.clone();
        (0..).map(move |j: i64| {
            if j > 0 {
                let divisor = field.inv(&field.integer(-k * j)).expect("the characteristic is large");
                let ratio = field.mul(&field.integer(1 + k * (j - 1)), &divisor);
                term = field.mul(&ratio, &self.ring.delta(&term));
            }
            term.clone()
        })
    }
}

impl<R: Ore> Ring for Root<R> {
    type Field = R::Field;

    fn field(&self) -> &R::Field {
        self.ring.field()
    }
}

impl<R: Ore> HigherDerivation for Root<R> {
    fn delta_at(&self, d: usize, a: &Elem<R>) -> Elem<R> {
        let term = d.is_multiple_of(self.index).then(|| self.terms(a).nth(d / self.index));
        term.flatten().unwrap_or_else(|| self.field().zero())
    }

    fn conjugate(&self, a: &[Elem<R>]) -> Vec<Elem<R>> {
        let mut result = vec![self.field().zero(); a.len()];
        for (d, coefficient) in a.iter().enumerate() {
            for (sum, term) in result[d..].iter_mut().step_by(self.index).zip(self.terms(coefficient)) {
                *sum = self.field().add(sum, &term);
            }
        }
        result
    }
}

impl<R: Ore> Invertible for Root<R> {
    fn leading_inverse(&self, a: &Elem<R>) -> Elem<R> {
        a.clone()
    }
}
