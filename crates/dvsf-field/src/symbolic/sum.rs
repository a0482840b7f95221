//! The ring of numerators.

use std::cmp::Ordering;

use super::Coefficients;
use super::expr::{Power, Rest, Shape, Sum, Summand, is_univariate};
use super::scalars::weight;
use crate::{Field, Poly, Rational};

/// Polynomials are multiplied as dense arrays if each has a degree of at most this many times its number of
/// terms. The arrays then hold few zeros, and the product needs no sorting.
const DEGREE_PER_TERM: usize = 4;
/// Like terms of a product are collected whenever it has doubled and grown by this many more, so that a small
/// product is sorted only once.
const UNCOLLECTED_TERMS: usize = 4096;

/// The cost of copying or comparing a sum.
fn size(sum: &[Summand]) -> u64 {
    let rest = |rest: &Rest| 8 + rest.powers.len() as u64 + 3 * (size(&rest.exponent) + size(&rest.angle));
    sum.iter().map(|s| 1 + weight(&s.coefficient) / 4 + s.shape.rest.as_deref().map_or(0, rest)).sum()
}

/// The summands of a dense polynomial, each with the rest of `shape`.
pub(super) fn sparse<'a>(dense: &'a Poly<Rational>, shape: &'a Shape) -> impl Iterator<Item = Summand> + 'a {
    let nonzero = (0..).zip(dense.coefficients()).filter(|(_, c)| !c.is_zero());
    nonzero.map(|(degree, c)| Summand { coefficient: c.clone(), shape: Shape { degree, ..shape.clone() } })
}

impl Coefficients {
    /// Charges the work budget for `times` passes over a sum. False if the budget is exhausted.
    pub(super) fn pays_for(&self, sum: &[Summand], times: usize) -> bool {
        self.scalars.budget.is_none() || self.scalars.spend(size(sum).saturating_mul(times as u64))
    }

    /// The sum of summands that come in any order, repeat or are zero.
    pub(super) fn collect(&self, mut sum: Sum) -> Sum {
        sum.sort_by(|a, b| a.shape.cmp(&b.shape));
        sum.dedup_by(|later, kept| {
            let alike = later.shape == kept.shape;
            if alike {
                kept.coefficient = self.scalars.add(&kept.coefficient, &later.coefficient);
            }
            alike
        });
        sum.retain(|s| !s.coefficient.is_zero());
        sum
    }

    pub(super) fn plus(&self, a: &[Summand], b: &[Summand]) -> Sum {
        if !(self.pays_for(a, 1) && self.pays_for(b, 1)) {
            return Sum::new();
        }
        let mut sum = Vec::with_capacity(a.len() + b.len());
        let (mut i, mut j) = (0, 0);
        while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
            let order = x.shape.cmp(&y.shape);
            match order {
                Ordering::Less => sum.push(x.clone()),
                Ordering::Greater => sum.push(y.clone()),
                Ordering::Equal => {
                    let coefficient = self.scalars.add(&x.coefficient, &y.coefficient);
                    if !coefficient.is_zero() {
                        sum.push(Summand { coefficient, shape: x.shape.clone() });
                    }
                }
            }
            (i, j) = (i + usize::from(order.is_le()), j + usize::from(order.is_ge()));
        }
        sum.extend(a[i..].iter().chain(&b[j..]).cloned());
        sum
    }

    pub(super) fn negated(&self, a: &[Summand]) -> Sum {
        self.pays_for(a, 1);
        let negated =
            |s: &Summand| Summand { coefficient: self.scalars.neg(&s.coefficient), shape: s.shape.clone() };
        a.iter().map(negated).collect()
    }

    /// A sum times a nonzero number.
    pub(super) fn scaled(&self, a: &[Summand], scalar: &Rational) -> Sum {
        self.pays_for(a, 1);
        let scaled = |s: &Summand| Summand {
            coefficient: self.scalars.mul(&s.coefficient, scalar),
            shape: s.shape.clone(),
        };
        a.iter().map(scaled).collect()
    }

    /// The coefficients of summands that differ only in their degree, which ascends.
    pub(super) fn dense(&self, sum: &[Summand]) -> Poly<Rational> {
        let length = sum.last().map_or(0, |s| s.shape.degree as usize + 1);
        if !self.scalars.spend(length as u64) {
            return Poly::from_integers(&self.scalars, &[1]);
        }
        let mut coefficients = vec![Rational::ZERO; length];
        for s in sum {
            coefficients[s.shape.degree as usize] = s.coefficient.clone();
        }
        Poly::new(&self.scalars, coefficients)
    }

    /// The product `a b`, in that order.
    pub(super) fn times(&self, a: &[Summand], b: &[Summand]) -> Sum {
        let (Some(x), Some(y)) = (a.last(), b.last()) else { return Sum::new() };
        let is_full = |sum: &[Summand], top: &Summand| {
            is_univariate(sum) && top.degree() as usize <= DEGREE_PER_TERM * sum.len()
        };
        if a.len().min(b.len()) > 1 && is_full(a, x) && is_full(b, y) {
            if !self.pays_for(a, b.len()) {
                return Sum::new();
            }
            let product = self.dense(a).mul(&self.scalars, &self.dense(b));
            return sparse(&product, &Shape::default()).collect();
        }
        if !(self.pays_for(a, 2 * b.len()) && self.pays_for(b, 2 * a.len())) {
            return Sum::new();
        }
        let mut product = Vec::with_capacity(a.len().max(b.len()));
        let mut collected = 0;
        for x in a {
            for y in b {
                self.push_product(&mut product, x, y);
            }
            // Collecting as it goes keeps the memory near the size of the result.
            if product.len() > 2 * collected + UNCOLLECTED_TERMS {
                product = self.collect(product);
                collected = product.len();
            }
        }
        self.collect(product)
    }

    pub(super) fn raised(&self, base: &[Summand], exponent: u32) -> Sum {
        let one = vec![Summand::number(Rational::ONE)];
        crate::field::power(one, &base.to_vec(), exponent.into(), |a, b| self.times(a, b))
    }

    fn push_product(&self, out: &mut Sum, x: &Summand, y: &Summand) {
        let coefficient = self.scalars.mul(&x.coefficient, &y.coefficient);
        let (x, y) = (&x.shape, &y.shape);
        let degree = self.scalars.raise(x.degree, y.degree);
        let mut push = |coefficient: Rational, sine: bool, rest| {
            let shape = Shape { basis: x.basis + y.basis, sine, degree, rest };
            if x.basis == 0 || y.basis == 0 {
                return out.push(Summand { coefficient, shape });
            }
            for (basis, factor) in self.constants().product(x.basis, y.basis) {
                if self.scalars.spend(2) {
                    let shape = Shape { basis: *basis, ..shape.clone() };
                    out.push(Summand { coefficient: self.scalars.mul(&coefficient, factor), shape });
                }
            }
        };
        let (Some(p), Some(q)) = (&x.rest, &y.rest) else {
            return push(coefficient, x.sine || y.sine, x.rest.clone().or_else(|| y.rest.clone()));
        };
        let (powers, exponent) = (self.merged(&p.powers, &q.powers), self.plus(&p.exponent, &q.exponent));
        if p.angle.is_empty() || q.angle.is_empty() {
            let angle = self.plus(&p.angle, &q.angle);
            return push(coefficient, x.sine || y.sine, Rest { powers, exponent, angle }.shared());
        }
        // 2 cos A cos B = cos(A+B) + cos(A-B)     2 sin A sin B = -cos(A+B) + cos(A-B)
        // 2 sin A cos B = sin(A+B) + sin(A-B)     2 cos A sin B =  sin(A+B) - sin(A-B)
        let half = self.scalars.mul(&coefficient, &Rational::decimal(5, -1));
        let sine = x.sine != y.sine;
        let sum = (self.plus(&p.angle, &q.angle), x.sine && y.sine);
        let difference = (self.plus(&p.angle, &self.negated(&q.angle)), !x.sine && y.sine);
        for (mut angle, mut negative) in [sum, difference] {
            if angle.last().is_some_and(|s| s.coefficient.is_negative()) {
                (angle, negative) = (self.negated(&angle), negative != sine);
            }
            if !(sine && angle.is_empty()) {
                let rest = Rest { powers: powers.clone(), exponent: exponent.clone(), angle };
                push(if negative { -&half } else { half.clone() }, sine, rest.shared());
            }
        }
    }

    /// The product of two monomials in the atoms.
    pub(super) fn merged(&self, a: &[Power], b: &[Power]) -> Vec<Power> {
        let mut powers = [a, b].concat();
        powers.sort();
        powers.dedup_by(|later, kept| {
            let alike = later.atom == kept.atom;
            if alike {
                kept.exponent = self.scalars.raise(kept.exponent, later.exponent);
            }
            alike
        });
        powers
    }
}
