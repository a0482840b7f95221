//! GF(p^k), with an element in one word.

mod binary;
mod odd;

use std::sync::Arc;

use rand::{Rng, RngCore};

use crate::{Commutative, Field, MatMut, MatRef, Poly, PrimeField, Sample};
use binary::Binary;
use odd::Odd;

/// GF(p^k) = GF(p)\[a\]/(f), for p^k < 2^64.
///
/// The element Σ c_i a^i is the number Σ c_i p^i. So `0..p^k` lists the field, and a residue of the prime field
/// means the same here. The modulus f depends only on p and k.
///
/// ```
/// use dvsf_field::{Field, GaloisField, PrimeField};
///
/// let field = GaloisField::with_at_least(PrimeField::new(3)?, 20);
/// assert_eq!((field.degree(), field.order()), (3, 27));
/// assert_eq!(field.coordinates(&11), [2, 0, 1]);
/// assert_eq!(field.pow(&11, 26), 1);
/// # Ok::<(), dvsf_field::NotPrime>(())
/// ```
#[derive(Clone, Debug)]
pub struct GaloisField {
    base: PrimeField,
    order: u64,
    modulus: Arc<Poly<u64>>,
    arithmetic: Arithmetic,
}

#[derive(Clone, Debug)]
enum Arithmetic {
    Prime(PrimeField),
    Binary(Binary),
    Odd(Arc<Odd>),
}

/// Calls the method of that name in whichever arithmetic the field has.
macro_rules! delegate {
    ($field:ident.$method:ident($($argument:expr),*)) => {
        match &$field.arithmetic {
            Arithmetic::Prime(inner) => inner.$method($($argument),*),
            Arithmetic::Binary(inner) => inner.$method($($argument),*),
            Arithmetic::Odd(inner) => inner.$method($($argument),*),
        }
    };
}

/// The `count` digits of `number`, the least first.
fn digits(mut number: u64, radix: u64, count: usize) -> impl Iterator<Item = u64> {
    (0..count).map(move |_| {
        let digit = number % radix;
        number /= radix;
        digit
    })
}

/// The first irreducible a^k - t(a), where candidates with smaller coefficients come first. That tends to
/// give a t with few terms, which makes reduction fast.
fn least_modulus(base: &PrimeField, degree: usize) -> Poly<u64> {
    let tails = (2..=base.modulus()).flat_map(|radix| (0..radix.pow(degree as u32)).map(move |n| (n, radix)));
    tails
        .map(|(n, radix)| {
            Poly::new(base, digits(n, radix, degree).map(|c| base.neg(&c)).chain([1]).collect())
        })
        .find(|candidate| candidate.is_irreducible(base))
        .expect("there are irreducible polynomials of every degree")
}

impl GaloisField {
    /// The extension of `base` of the given degree, or `None` unless 1 < p^degree < 2^64.
    pub fn new(base: PrimeField, degree: usize) -> Option<Self> {
        let order = base.modulus().checked_pow(degree.try_into().ok()?).filter(|&order| order > 1)?;
        let modulus = least_modulus(&base, degree);
        let arithmetic = match base.modulus() {
            _ if degree == 1 => Arithmetic::Prime(base),
            2 => Arithmetic::Binary(Binary::new(&modulus)),
            _ => Arithmetic::Odd(Arc::new(Odd::new(base, &modulus))),
        };
        Some(Self { base, order, modulus: Arc::new(modulus), arithmetic })
    }

    /// The smallest extension with at least `elements` elements, or else the largest whose elements fit a
    /// `u64`.
    ///
    /// The largest has more than 2^32 elements. [`order`](Self::order) gives the size that was chosen.
    pub fn with_at_least(base: PrimeField, elements: u64) -> Self {
        let enough = elements.saturating_sub(1).max(1).ilog(base.modulus()) + 1;
        Self::new(base, enough.min(u64::MAX.ilog(base.modulus())) as usize).expect("the order fits a word")
    }

    /// The prime subfield.
    pub fn base(&self) -> PrimeField {
        self.base
    }

    /// The degree k over the prime subfield.
    pub fn degree(&self) -> usize {
        self.modulus.coefficients().len() - 1
    }

    /// The number of elements, p^k.
    pub fn order(&self) -> u64 {
        self.order
    }

    /// The monic irreducible polynomial f.
    pub fn modulus(&self) -> &Poly<u64> {
        &self.modulus
    }

    /// The k coordinates of `a` in the basis 1, a, a², ...
    pub fn coordinates(&self, a: &u64) -> Vec<u64> {
        digits(*a, self.base.modulus(), self.degree()).collect()
    }

    /// The element with these coordinates, which are residues. Panics if there are more than k.
    pub fn element(&self, coordinates: &[u64]) -> u64 {
        assert!(coordinates.len() <= self.degree());
        coordinates.iter().rev().fold(0, |high, digit| high * self.base.modulus() + digit)
    }

    fn polynomial(&self, a: &u64) -> Poly<u64> {
        Poly::new(&self.base, self.coordinates(a))
    }
}

impl Field for GaloisField {
    type Elem = u64;

    fn characteristic(&self) -> u64 {
        self.base.modulus()
    }

    #[inline]
    fn integer(&self, n: i64) -> u64 {
        self.base.integer(n)
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline]
    fn equal(&self, a: &u64, b: &u64) -> bool {
        a == b
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        delegate!(self.add(a, b))
    }

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.sub(&0, a)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        delegate!(self.sub(a, b))
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        delegate!(self.mul(a, b))
    }

    fn inv(&self, a: &u64) -> Option<u64> {
        match &self.arithmetic {
            _ if *a < self.base.modulus() => self.base.inv(a),
            Arithmetic::Binary(inner) => Some(inner.inverse(*a)),
            _ => {
                Some(self.element(self.polynomial(a).inverse_mod(&self.base, &self.modulus)?.coefficients()))
            }
        }
    }

    fn show(&self, a: &u64) -> String {
        self.polynomial(a).show(&self.base, "a")
    }

    fn dot(&self, x: &[u64], y: &[u64]) -> u64 {
        assert_eq!(x.len(), y.len());
        delegate!(self.dot(x, y))
    }

    fn axpy(&self, y: &mut [u64], a: &u64, x: &[u64]) {
        assert_eq!(x.len(), y.len());
        delegate!(self.axpy(y, a, x));
    }

    fn mul_add(&self, c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        assert_eq!((a.rows(), a.columns(), b.columns()), (c.rows(), b.rows(), c.columns()));
        delegate!(self.mul_add(c, a, b));
    }
}

impl Commutative for GaloisField {}

impl Sample for GaloisField {
    fn sample(&self, rng: &mut dyn RngCore) -> u64 {
        rng.random_range(0..self.order)
    }

    fn sample_size(&self) -> f64 {
        self.order as f64
    }
}

/// The extension of degree 1.
impl From<PrimeField> for GaloisField {
    fn from(base: PrimeField) -> Self {
        Self::with_at_least(base, 2)
    }
}
