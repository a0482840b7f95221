//! Dense polynomials in one commuting variable.

use crate::{Commutative, Field, PrimeField};

/// A polynomial. Its arithmetic takes the coefficient field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Poly<T>(Vec<T>);

/// The result of dividing one polynomial by another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Division<T> {
    /// The quotient.
    pub quotient: Poly<T>,
    /// The remainder, of lower degree than the divisor.
    pub remainder: Poly<T>,
}

impl<T: Clone> Poly<T> {
    /// The zero polynomial.
    pub const ZERO: Self = Self(Vec::new());

    /// The polynomial with these coefficients, the constant one first.
    pub fn new<F: Field<Elem = T>>(field: &F, mut coefficients: Vec<T>) -> Self {
        while coefficients.last().is_some_and(|c| field.is_zero(c)) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// The polynomial with these integer coefficients, the constant one first.
    pub fn from_integers<F: Field<Elem = T>>(field: &F, coefficients: &[i64]) -> Self {
        Self::new(field, coefficients.iter().map(|&c| field.integer(c)).collect())
    }

    /// The coefficients, from the constant one to the last that is not zero.
    pub fn coefficients(&self) -> &[T] {
        &self.0
    }

    /// The degree, or `None` for zero.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// `self + other`.
    pub fn add<F: Field<Elem = T>>(&self, field: &F, other: &Self) -> Self {
        let (long, short) = if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let mut sum = long.0.clone();
        for (sum, term) in sum.iter_mut().zip(&short.0) {
            *sum = field.add(sum, term);
        }
        Self::new(field, sum)
    }

    /// `-self`.
    pub fn neg<F: Field<Elem = T>>(&self, field: &F) -> Self {
        Self(self.0.iter().map(|c| field.neg(c)).collect())
    }

    /// `self - other`.
    pub fn sub<F: Field<Elem = T>>(&self, field: &F, other: &Self) -> Self {
        self.add(field, &other.neg(field))
    }

    /// `scalar · self`.
    pub fn scaled<F: Field<Elem = T>>(&self, field: &F, scalar: &T) -> Self {
        Self::new(field, self.0.iter().map(|c| field.mul(scalar, c)).collect())
    }

    /// `self · other`.
    pub fn mul<F: Field<Elem = T>>(&self, field: &F, other: &Self) -> Self {
        let mut product = vec![field.zero(); (self.0.len() + other.0.len()).saturating_sub(1)];
        for (i, c) in self.0.iter().enumerate().filter(|(_, c)| !field.is_zero(c)) {
            field.axpy(&mut product[i..i + other.0.len()], c, &other.0);
        }
        Self::new(field, product)
    }

    /// Divides so that `self = quotient · divisor + remainder`. Panics if the divisor is zero.
    pub fn divide<F: Field<Elem = T>>(&self, field: &F, divisor: &Self) -> Division<T> {
        let (lead, lower) = divisor.0.split_last().expect("the divisor is not zero");
        let inverse = field.inv(lead).expect("a leading coefficient is not zero");
        let mut rest = self.0.clone();
        for top in (lower.len()..rest.len()).rev() {
            let factor = field.mul(&rest[top], &inverse);
            if !field.is_zero(&factor) {
                field.axpy(&mut rest[top - lower.len()..top], &field.neg(&factor), lower);
            }
            rest[top] = factor;
        }
        let quotient = rest.split_off(lower.len().min(rest.len()));
        Division { quotient: Self(quotient), remainder: Self::new(field, rest) }
    }

    /// The multiple whose leading coefficient is one. Zero stays zero.
    pub fn monic<F: Field<Elem = T>>(&self, field: &F) -> Self {
        self.0
            .last()
            .and_then(|lead| field.inv(lead))
            .map_or(Self::ZERO, |scalar| self.scaled(field, &scalar))
    }

    /// The derivative.
    pub fn derivative<F: Field<Elem = T>>(&self, field: &F) -> Self {
        Self::new(field, (0..).zip(&self.0).skip(1).map(|(k, c)| field.mul(&field.integer(k), c)).collect())
    }

    /// The value at `point`.
    pub fn evaluate<F: Field<Elem = T>>(&self, field: &F, point: &T) -> T {
        self.0.iter().rev().fold(field.zero(), |value, c| field.add(&field.mul(&value, point), c))
    }

    /// The polynomial with `inner` substituted for the variable.
    pub fn compose<F: Field<Elem = T>>(&self, field: &F, inner: &Self) -> Self {
        let step =
            |value: Self, c: &T| inner.mul(field, &value).add(field, &Self::new(field, vec![c.clone()]));
        self.0.iter().rev().fold(Self::ZERO, step)
    }

    /// `self` to the power `exponent`, modulo a nonzero `modulus`.
    pub fn pow_mod<F: Commutative<Elem = T>>(&self, field: &F, exponent: u64, modulus: &Self) -> Self {
        let one = Self::from_integers(field, &[1]).divide(field, modulus).remainder;
        let product = |a: &Self, b: &Self| a.mul(field, b).divide(field, modulus).remainder;
        crate::field::power(one, self, exponent, product)
    }

    /// The inverse modulo a nonzero `modulus`, or `None` if they have a common factor.
    pub fn inverse_mod<F: Commutative<Elem = T>>(&self, field: &F, modulus: &Self) -> Option<Self> {
        let (mut r, mut next_r) = (modulus.clone(), self.clone());
        let (mut x, mut next_x) = (Self::ZERO, Self::from_integers(field, &[1]));
        while !next_r.is_zero() {
            let Division { quotient, remainder } = r.divide(field, &next_r);
            let cofactor = x.sub(field, &quotient.mul(field, &next_x));
            (r, next_r, x, next_x) = (next_r, remainder, next_x, cofactor);
        }
        let [unit] = r.coefficients() else { return None };
        Some(x.scaled(field, &field.inv(unit)?))
    }

    /// The polynomial as a person would write it, in the variable `name`.
    pub fn show<F: Field<Elem = T>>(&self, field: &F, name: &str) -> String {
        let terms = (0..self.0.len()).rev().filter(|&k| !field.is_zero(&self.0[k]));
        show_sum(terms.map(|k| show_term(&field.show(&self.0[k]), name, k as i64)))
    }
}

impl Poly<u64> {
    /// Whether the polynomial has a positive degree and no factor of a lower one, by Ben-Or's test.
    pub fn is_irreducible(&self, field: &PrimeField) -> bool {
        let Some(degree @ 1..) = self.degree() else { return false };
        let x = Self::from_integers(field, &[0, 1]);
        let mut power = x.clone();
        (0..degree / 2).all(|_| {
            power = power.pow_mod(field, field.modulus(), self);
            field.gcd(self, &power.sub(field, &x)).degree() == Some(0)
        })
    }
}

/// Writes `coefficient` times `name` to a power, with brackets only where they are needed.
pub fn show_term(coefficient: &str, name: &str, power: i64) -> String {
    let monomial = match power {
        0 => return coefficient.to_owned(),
        1 => name.to_owned(),
        _ => format!("{name}^{power}"),
    };
    match coefficient {
        "1" => monomial,
        "-1" => format!("-{monomial}"),
        _ if coefficient.contains(' ') => format!("({coefficient})*{monomial}"),
        _ => format!("{coefficient}*{monomial}"),
    }
}

/// Joins terms with `+`, or with `-` where one starts with a minus sign. No terms give `0`.
pub fn show_sum(terms: impl IntoIterator<Item = String>) -> String {
    let join = |sum: String, term: String| match term.strip_prefix('-') {
        Some(rest) => sum + " - " + rest,
        None => sum + " + " + &term,
    };
    terms.into_iter().reduce(join).unwrap_or_else(|| "0".to_owned())
}
