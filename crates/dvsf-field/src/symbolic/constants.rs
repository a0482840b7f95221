//! The constants: a division algebra of finite dimension over Q or GF(p).

use std::fmt;

use super::scalars::Scalars;
use super::{Unsupported, irreducible};
use crate::{Field, Poly, PrimeField, Rational};

/// Q, GF(p), a simple extension of either, or the rational quaternions, with a basis that starts with 1.
///
/// An extension by a has the basis 1, a, a², ..., and the quaternions have 1, i, j, k. `Display` writes the
/// value of a problem file's `field` key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constants {
    prime: Option<PrimeField>,
    generators: Vec<String>,
    modulus: Option<Poly<Rational>>,
    /// For an extension, a^k for each k below 2m - 1. For the quaternions, the products row by row.
    products: Vec<Vec<(u16, Rational)>>,
}

impl Constants {
    /// The highest degree of a modulus over Q.
    pub const MAX_RATIONAL_DEGREE: usize = 32;
    /// The highest degree of a modulus over GF(p).
    pub const MAX_FINITE_DEGREE: usize = 128;

    /// Q.
    pub fn rationals() -> Self {
        Self { prime: None, generators: Vec::new(), modulus: None, products: Vec::new() }
    }

    /// GF(p).
    pub fn prime(field: PrimeField) -> Self {
        Self { prime: Some(field), ..Self::rationals() }
    }

    /// Q(i).
    pub fn gaussian() -> Self {
        Self::quotient(None, "i", Poly::from_integers(&Scalars::new(None), &[1, 0, 1]))
    }

    /// The rational quaternions.
    pub fn quaternions() -> Self {
        const SIGNS: [i64; 16] = [1, 1, 1, 1, 1, -1, 1, -1, 1, -1, -1, 1, 1, 1, -1, -1];
        let products = (0..).zip(SIGNS).map(|(n, sign)| vec![((n / 4) ^ (n % 4), sign.into())]).collect();
        Self { generators: ["i", "j", "k"].map(String::from).into(), products, ..Self::rationals() }
    }

    /// K\[generator\]/(modulus), where K is `prime`, or Q for `None`. The modulus must be irreducible.
    pub fn extension(
        prime: Option<PrimeField>,
        generator: &str,
        modulus: &Poly<Rational>,
    ) -> Result<Self, Unsupported> {
        let scalars = Scalars::new(prime);
        let images = modulus.coefficients().iter().map(|c| scalars.image(c.clone()));
        let modulus =
            Poly::new(&scalars, images.collect::<Option<_>>().ok_or(Unsupported::ModulusDenominator)?);
        let limit = if prime.is_some() { Self::MAX_FINITE_DEGREE } else { Self::MAX_RATIONAL_DEGREE };
        if !modulus.degree().is_some_and(|degree| (1..=limit).contains(&degree)) {
            return Err(Unsupported::ModulusDegree(limit));
        }
        let is_irreducible = match &prime {
            Some(field) => field
                .rationals(modulus.coefficients())
                .is_some_and(|c| Poly::new(field, c).is_irreducible(field)),
            None => irreducible::over_rationals(&modulus)?,
        };
        if !is_irreducible {
            return Err(Unsupported::Reducible);
        }
        Ok(Self::quotient(prime, generator, modulus.monic(&scalars)))
    }

    fn quotient(prime: Option<PrimeField>, generator: &str, modulus: Poly<Rational>) -> Self {
        let scalars = Scalars::new(prime);
        let x = Poly::from_integers(&scalars, &[0, 1]);
        let next =
            |power: &Poly<Rational>| Some(power.mul(&scalars, &x).divide(&scalars, &modulus).remainder);
        let powers = std::iter::successors(Some(Poly::from_integers(&scalars, &[1])), next);
        let sparse = |power: Poly<Rational>| {
            (0..).zip(power.coefficients().iter().cloned()).filter(|(_, c)| !c.is_zero()).collect()
        };
        let products = powers.take(2 * modulus.coefficients().len() - 3).map(sparse).collect();
        Self { prime, generators: vec![generator.to_owned()], modulus: Some(modulus), products }
    }

    /// GF(p) in characteristic p, and `None` in characteristic 0.
    pub fn prime_field(&self) -> Option<PrimeField> {
        self.prime
    }

    /// The dimension over the prime field.
    pub fn dimension(&self) -> usize {
        self.modulus.as_ref().and_then(Poly::degree).unwrap_or(self.generators.len() + 1)
    }

    /// The monic modulus of an extension. In characteristic p its coefficients are least residues.
    pub fn modulus(&self) -> Option<&Poly<Rational>> {
        self.modulus.as_ref()
    }

    /// The names of the generators.
    pub fn generators(&self) -> &[String] {
        &self.generators
    }

    /// Whether multiplication commutes, as it does in all but the quaternions.
    pub fn commutes(&self) -> bool {
        self.generators.len() < 2
    }

    /// The nonzero coordinates of the product of two basis elements other than 1.
    pub(super) fn product(&self, left: u16, right: u16) -> &[(u16, Rational)] {
        &self.products[usize::from(if self.commutes() { left + right } else { 4 * left + right })]
    }
}

impl fmt::Display for Constants {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scalars = Scalars::new(self.prime);
        match scalars.characteristic() {
            0 if !self.commutes() => return f.write_str("H"),
            0 if *self == Self::gaussian() => return f.write_str("Q(i)"),
            0 => f.write_str("Q")?,
            p => write!(f, "GF({p})")?,
        }
        let Some(modulus) = &self.modulus else { return Ok(()) };
        write!(f, "[{}]/({})", self.generators[0], modulus.show(&scalars, &self.generators[0]))
    }
}
