//! The traits that every coefficient field implements.

use std::fmt::Debug;

use rand::RngCore;

use crate::{MatMut, MatRef, Poly};

/// A skew field: multiplication need not commute.
///
/// The object holds whatever arithmetic needs, such as a modulus, and elements are plain data. The bulk
/// operations have portable defaults, which a field with a faster way overrides.
pub trait Field: Clone + Debug + Send + Sync {
    /// An element. It is valid only with the field object that made it.
    type Elem: Clone + Debug + Send + Sync;

    /// The characteristic: 0 or a prime.
    fn characteristic(&self) -> u64;
    /// The integer `n` as an element of the field.
    fn integer(&self, n: i64) -> Self::Elem;
    /// Whether `a` is zero.
    fn is_zero(&self, a: &Self::Elem) -> bool;
    /// `a + b`.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `-a`.
    fn neg(&self, a: &Self::Elem) -> Self::Elem;
    /// `a b`, in that order.
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// The inverse of `a`, or `None` for zero.
    fn inv(&self, a: &Self::Elem) -> Option<Self::Elem>;

    /// Zero.
    fn zero(&self) -> Self::Elem {
        self.integer(0)
    }

    /// One.
    fn one(&self) -> Self::Elem {
        self.integer(1)
    }

    /// `a - b`.
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, &self.neg(b))
    }

    /// Whether `a` and `b` are the same element, however they are stored.
    fn equal(&self, a: &Self::Elem, b: &Self::Elem) -> bool {
        self.is_zero(&self.sub(a, b))
    }

    /// `a` to the power `exponent`.
    fn pow(&self, a: &Self::Elem, exponent: u64) -> Self::Elem {
        power(self.one(), a, exponent, |x, y| self.mul(x, y))
    }

    /// `a` as a person would write it.
    fn show(&self, a: &Self::Elem) -> String {
        format!("{a:?}")
    }

    /// `Σ x_i y_i`, for slices of one length.
    fn dot(&self, x: &[Self::Elem], y: &[Self::Elem]) -> Self::Elem {
        assert_eq!(x.len(), y.len());
        x.iter().zip(y).fold(self.zero(), |sum, (x, y)| self.add(&sum, &self.mul(x, y)))
    }

    /// `y += a x`, for slices of one length. The scalar multiplies on the left.
    fn axpy(&self, y: &mut [Self::Elem], a: &Self::Elem, x: &[Self::Elem]) {
        assert_eq!(x.len(), y.len());
        for (y, x) in y.iter_mut().zip(x) {
            if !self.is_zero(x) {
                *y = self.add(y, &self.mul(a, x));
            }
        }
    }

    /// `x = a x`. The scalar multiplies on the left.
    fn scale(&self, a: &Self::Elem, x: &mut [Self::Elem]) {
        for x in x {
            *x = self.mul(a, x);
        }
    }

    /// `C += A B`, on one thread. Panics if the shapes do not fit.
    fn mul_add(&self, mut c: MatMut<'_, Self::Elem>, a: MatRef<'_, Self::Elem>, b: MatRef<'_, Self::Elem>) {
        assert_eq!((a.rows(), a.columns(), b.columns()), (c.rows(), b.rows(), c.columns()));
        for i in 0..a.rows() {
            for (k, scalar) in a.row(i).iter().enumerate() {
                if !self.is_zero(scalar) {
                    self.axpy(c.row_mut(i), scalar, b.row(k));
                }
            }
        }
    }
}

/// A field whose multiplication commutes.
pub trait Commutative: Field {
    /// The monic gcd of two polynomials, or zero if both are. The default is Euclid's algorithm.
    fn gcd(&self, a: &Poly<Self::Elem>, b: &Poly<Self::Elem>) -> Poly<Self::Elem> {
        let (mut a, mut b) = (a.clone(), b.clone());
        while !b.is_zero() {
            a = a.divide(self, &b).remainder;
            std::mem::swap(&mut a, &mut b);
        }
        a.monic(self)
    }
}

/// A field from which elements can be drawn at random.
pub trait Sample: Field {
    /// Draws an element.
    fn sample(&self, rng: &mut dyn RngCore) -> Self::Elem;
    /// A number N such that no element is drawn with probability above 1/N.
    fn sample_size(&self) -> f64;
}

/// `base` to the power `exponent`, by repeated squaring.
#[inline]
pub(crate) fn power<T>(one: T, base: &T, exponent: u64, mul: impl Fn(&T, &T) -> T) -> T {
    let Some(top) = exponent.checked_ilog2() else { return one };
    (0..top).rev().fold(mul(&one, base), |power, bit| {
        let square = mul(&power, &power);
        if exponent >> bit & 1 == 1 { mul(&square, base) } else { square }
    })
}
