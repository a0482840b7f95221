//! How an element depends on the parameters, and its value for special values of them.

use std::collections::BTreeMap;

use super::Coefficients;
use super::expr::{Atom, Expr, Factor, Power, Rest, Shape, Sum, Summand};
use crate::{Field, Rational};

/// Values for some of the parameters, by their indices.
type Values<'a> = &'a dyn Fn(usize) -> Option<Expr>;

pub(super) fn has_reciprocals(sum: &[Summand]) -> bool {
    sum.iter().flat_map(Summand::powers).any(|power| matches!(power.atom, Atom::Reciprocal(_)))
}

impl Atom {
    /// The index of the parameter that this is, or is the reciprocal of.
    pub fn parameter(self) -> Option<usize> {
        match self {
            Self::Parameter(index) | Self::Reciprocal(index) => Some(index),
            Self::Function { .. } => None,
        }
    }
}

impl Expr {
    /// The indices of the parameters that occur, in increasing order.
    pub fn parameters(&self) -> Vec<usize> {
        let mut found = Vec::new();
        self.any_summand(|summand| {
            found.extend(summand.powers().iter().filter_map(|power| power.atom.parameter()));
            false
        });
        found.sort_unstable();
        found.dedup();
        found
    }
}

impl Factor {
    /// The index of the parameter, if the base is nothing else.
    fn parameter(&self) -> Option<usize> {
        let [only] = self.base() else { return None };
        let index = only.powers().first()?.atom.parameter()?;
        (only.coefficient == Rational::ONE && only.shape == Shape::of_atom(Atom::Parameter(index)))
            .then_some(index)
    }
}

impl Summand {
    fn with_powers(&self, powers: Vec<Power>) -> Self {
        let rest = Rest { powers, ..self.shape.rest.as_deref().cloned().unwrap_or_default() }.shared();
        Self { coefficient: self.coefficient.clone(), shape: Shape { rest, ..self.shape } }
    }

    fn exponent_of(&self, parameter: usize) -> u32 {
        let power = self.powers().iter().find(|power| power.atom == Atom::Parameter(parameter));
        power.map_or(0, |power| power.exponent)
    }

    fn arguments(&self) -> impl Iterator<Item = &Summand> {
        self.exponent().iter().chain(self.shape.angle())
    }
}

impl Coefficients {
    /// `a` as one sum with [`Atom::Reciprocal`], or `None` if it divides by more than parameters.
    pub(super) fn with_reciprocals(&self, a: &Expr) -> Option<Sum> {
        let mut sum = a.numerator().into_owned();
        for factor in a.denominator() {
            let index = factor.parameter()?;
            self.pays_for(&sum, 4);
            for summand in &mut sum {
                let own = summand.exponent_of(index);
                let atom = if own > factor.power { Atom::Parameter(index) } else { Atom::Reciprocal(index) };
                let mut powers = summand.powers().to_vec();
                powers.retain(|power| power.atom != Atom::Parameter(index));
                powers.extend(
                    (own != factor.power).then(|| Power { atom, exponent: own.abs_diff(factor.power) }),
                );
                powers.sort_unstable();
                *summand = summand.with_powers(powers);
            }
        }
        Some(self.collect(sum))
    }

    /// The element that a sum with [`Atom::Reciprocal`] stands for.
    pub(super) fn without_reciprocals(&self, sum: Sum) -> Expr {
        if !has_reciprocals(&sum) {
            return self.element(sum, Vec::new());
        }
        self.sum_at(&sum, &|_| None).unwrap_or(Expr::ZERO)
    }

    /// `None` if it is not defined at these values.
    fn sum_at(&self, sum: &[Summand], values: Values<'_>) -> Option<Expr> {
        let summand_at = |summand: &Summand| {
            let shape = Shape { basis: summand.shape.basis, degree: summand.degree(), ..Shape::default() };
            let mut product =
                self.element(vec![Summand { coefficient: summand.coefficient.clone(), shape }], Vec::new());
            for &Power { atom, exponent } in summand.powers() {
                let base = match (atom, atom.parameter().and_then(values)) {
                    (Atom::Reciprocal(_), Some(value)) => self.inv(&value)?,
                    (_, Some(value)) => value,
                    (_, None) => self.atom(atom),
                };
                product = self.mul(&product, &self.pow(&base, exponent.into()));
            }
            if !summand.exponent().is_empty() {
                product = self.mul(&product, &self.exp(&self.sum_at(summand.exponent(), values)?).ok()?);
            }
            if !summand.shape.angle().is_empty() {
                let angle = self.sum_at(summand.shape.angle(), values)?;
                let wave = if summand.shape.sine { self.sin(&angle) } else { self.cos(&angle) };
                product = self.mul(&product, &wave.ok()?);
            }
            Some(product)
        };
        Some(self.sum(sum.iter().map(summand_at).collect::<Option<_>>()?))
    }
}

/// For the search for special values. These are not part of the stable API.
#[doc(hidden)]
impl Coefficients {
    /// `a` with these central values for parameters. `None` if a denominator then vanishes, or if the argument of
    /// `exp`, `sin` or `cos` is no longer one that the field has.
    pub fn specialised(&self, a: &Expr, values: Values<'_>) -> Option<Expr> {
        if a.parameters().into_iter().all(|index| values(index).is_none()) {
            return Some(a.clone());
        }
        a.denominator().iter().try_fold(self.sum_at(&a.numerator(), values)?, |value, factor| {
            let base = self.sum_at(factor.base(), values)?;
            Some(self.mul(&value, &self.pow_signed(&base, -i64::from(factor.power))?))
        })
    }

    /// The degree of `a` in the parameter p, and p ∂a/∂p. `None` unless `a` is a polynomial in p.
    pub fn euler_derivative(&self, a: &Expr, parameter: usize) -> Option<(u32, Expr)> {
        let numerator = a.numerator();
        let below = a.denominator().iter().flat_map(Factor::base);
        let mut elsewhere = numerator.iter().chain(below.clone()).flat_map(Summand::arguments).chain(below);
        if elsewhere
            .any(|summand| summand.powers().iter().any(|power| power.atom.parameter() == Some(parameter)))
        {
            return None;
        }
        let scaled = |summand: &Summand| Summand {
            coefficient: self
                .scalars
                .mul(&summand.coefficient, &self.scalars.integer(summand.exponent_of(parameter).into())),
            shape: summand.shape.clone(),
        };
        let degree = numerator.iter().map(|summand| summand.exponent_of(parameter)).max().unwrap_or(0);
        Some((degree, self.over(self.collect(numerator.iter().map(scaled).collect()), a)))
    }

    /// Constants that all vanish exactly when the numerator of `a` vanishes for all values of the variable and the
    /// functions. `None` if a parameter multiplies the variable inside `exp`, `sin` or `cos`.
    pub fn constant_coefficients(&self, a: &Expr) -> Option<Vec<Expr>> {
        let mut by_function = BTreeMap::<Shape, Vec<Expr>>::new();
        for summand in a.numerator().iter() {
            let argument_varies = summand.arguments().any(|part| part.degree() > 0);
            if argument_varies
                && summand.arguments().any(|part| part.degree() == 0 || !part.powers().is_empty())
            {
                return None;
            }
            let (functions, parameters) =
                summand.powers().iter().partition(|power| power.atom.parameter().is_none());
            let [mut varying, mut constant] =
                [functions, parameters].map(|powers| summand.with_powers(powers));
            let plain = if argument_varies { &mut constant } else { &mut varying };
            plain.shape.rest = Rest { powers: plain.powers().to_vec(), ..Rest::default() }.shared();
            plain.shape.sine = false;
            varying.shape.basis = 0;
            constant.shape.degree = 0;
            by_function.entry(varying.shape).or_default().push(self.element(vec![constant], Vec::new()));
        }
        Some(by_function.into_values().map(|parts| self.sum(parts)).collect())
    }
}
