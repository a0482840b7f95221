//! A rational multiple of a square root, which is what a mutual inductance is.

use std::cmp::Ordering;

use dvsf_field::Rational;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::error::{Fault, Result};
use crate::limits;

/// Square factors are sought among the numbers below this, so that equal roots mostly look equal.
const SMALL_FACTORS: u32 = 100;

/// `factor` times the square root of `radicand`, which is an integer above 1 and no square.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Real {
    pub(crate) factor: Rational,
    pub(crate) radicand: Option<Box<BigInt>>,
    /// Whether it was computed from a number that had to be rounded.
    pub(crate) is_rounded: bool,
}

impl From<Rational> for Real {
    #[inline]
    fn from(factor: Rational) -> Self {
        Self { factor, radicand: None, is_rounded: false }
    }
}

impl From<i64> for Real {
    fn from(integer: i64) -> Self {
        Rational::from(integer).into()
    }
}

impl Real {
    /// `x` to 15 digits. That leaves out the last bits of a double, so that exp(ln 2) is 2.
    pub(crate) fn rounded(x: f64) -> Result<Self> {
        let factor = format!("{x:.14e}").parse().ok().and_then(Rational::from_f64);
        let factor = factor.ok_or_else(|| Fault::new("the value is not a finite real number"))?;
        Ok(Self { factor, radicand: None, is_rounded: true })
    }

    /// The same, marked as rounded if `is_rounded`.
    pub(crate) fn tainted(self, is_rounded: bool) -> Self {
        Self { is_rounded: self.is_rounded || is_rounded, ..self }
    }

    /// The same without a root, which is rounded if there is one.
    pub(crate) fn to_rational(&self) -> Result<Self> {
        let Some(radicand) = &self.radicand else { return Ok(self.clone()) };
        let root = Self::rounded(Rational::from(BigInt::clone(radicand)).to_f64().sqrt())?;
        Ok(Self { factor: &self.factor * &root.factor, ..root })
    }

    pub(crate) fn to_f64(&self) -> f64 {
        let root =
            self.radicand.as_deref().map_or(1.0, |radicand| Rational::from(radicand.clone()).to_f64().sqrt());
        self.factor.to_f64() * root
    }

    pub(crate) fn to_integer(&self) -> Option<i64> {
        self.factor.to_i64().filter(|_| self.radicand.is_none())
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.factor.is_zero()
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        self.to_integer() == Some(1)
    }

    pub(crate) fn bits(&self) -> u64 {
        let of_factor = match self.factor.to_i64() {
            Some(_) => 1,
            None => {
                let fraction = self.factor.to_big();
                fraction.numer().bits() + fraction.denom().bits()
            }
        };
        of_factor + self.radicand.as_ref().map_or(0, |radicand| radicand.bits())
    }

    pub(crate) fn checked(self) -> Result<Self> {
        if self.bits() > limits::VALUE_BITS {
            return Err(Fault::past_limit(format!(
                "the exact value passes the limit of {} bits",
                limits::VALUE_BITS
            )));
        }
        Ok(self)
    }

    pub(crate) fn neg(&self) -> Self {
        Self { factor: -&self.factor, ..self.clone() }
    }

    pub(crate) fn abs(&self) -> Self {
        if self.factor.is_negative() { self.neg() } else { self.clone() }
    }

    /// Unlike roots are rounded.
    pub(crate) fn add(&self, other: &Self) -> Result<Self> {
        let is_rounded = self.is_rounded || other.is_rounded;
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self }.clone().tainted(is_rounded));
        } else if self.radicand != other.radicand {
            return self.to_rational()?.add(&other.to_rational()?);
        }
        let factor = &self.factor + &other.factor;
        Ok(Self { radicand: self.radicand.clone().filter(|_| !factor.is_zero()), factor, is_rounded })
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        let (factor, is_rounded) = (&self.factor * &other.factor, self.is_rounded || other.is_rounded);
        match (&self.radicand, &other.radicand) {
            _ if factor.is_zero() => Self { factor, radicand: None, is_rounded },
            (Some(first), Some(second)) => {
                let common = first.gcd(second);
                let radicand = (&**first / &common) * (&**second / &common);
                Self::times_root(&factor * &common.into(), radicand).tainted(is_rounded)
            }
            (first, second) => {
                Self { factor, radicand: first.clone().or_else(|| second.clone()), is_rounded }
            }
        }
    }

    #[inline]
    pub(crate) fn inverse(&self) -> Result<Self> {
        let inverse = match &self.radicand {
            Some(radicand) => (&self.factor * &BigInt::clone(radicand).into()).inverse(),
            None => self.factor.inverse(),
        };
        let factor = inverse.ok_or_else(|| Fault::new("there is a division by zero"))?;
        Ok(Self { factor, radicand: self.radicand.clone(), is_rounded: self.is_rounded })
    }

    pub(crate) fn sqrt(&self) -> Result<Self> {
        if self.factor.is_negative() {
            return Err(Fault::new("there is a square root of a negative number"));
        }
        let Self { factor, is_rounded, .. } = self.to_rational()?;
        let (numerator, denominator) = factor.to_big().into_owned().into_raw();
        let factor = BigRational::new_raw(BigInt::one(), denominator.clone()).into();
        Ok(Self::times_root(factor, numerator * denominator).tainted(is_rounded))
    }

    /// `factor` times the root of an integer that is not negative.
    fn times_root(factor: Rational, mut radicand: BigInt) -> Self {
        let mut outside = BigInt::one();
        let root = radicand.sqrt();
        if &root * &root == radicand {
            return (&factor * &root.into()).into();
        }
        for k in (2..SMALL_FACTORS).filter(|k| *k == 2 || k % 2 == 1) {
            while (&radicand % (k * k)).is_zero() {
                radicand /= k * k;
                outside *= k;
            }
        }
        Self { factor: &factor * &outside.into(), radicand: Some(Box::new(radicand)), is_rounded: false }
    }

    /// It is exact if twice the exponent is an integer.
    pub(crate) fn pow(&self, exponent: &Self) -> Result<Self> {
        let is_rounded = self.is_rounded || exponent.is_rounded;
        let (mut base, power) = match (exponent.to_integer(), exponent.mul(&2.into()).to_integer()) {
            (Some(power), _) => (self.clone(), power),
            (None, Some(halves)) => (self.sqrt()?, halves),
            (None, None) => return Self::rounded(self.to_f64().powf(exponent.to_f64())),
        };
        if power < 0 {
            base = base.inverse()?;
        }
        let (power, mut result) = (power.unsigned_abs(), Self::from(1));
        for bit in (0..u64::BITS - power.leading_zeros()).rev() {
            result = result.mul(&result).checked()?;
            if power >> bit & 1 == 1 {
                result = result.mul(&base);
            }
        }
        Ok(result.tainted(is_rounded))
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let signed_square = |x: &Self| x.mul(&x.abs()).factor;
        signed_square(self).cmp(&signed_square(other))
    }

    pub(crate) fn floor(&self) -> Self {
        let (numerator, denominator) = self.factor.to_big().into_owned().into_raw();
        // An irrational number lies strictly between two integers.
        let top = match self.radicand.as_deref() {
            None => numerator,
            Some(radicand) if numerator.is_negative() => -(&numerator * &numerator * radicand).sqrt() - 1,
            Some(radicand) => (&numerator * &numerator * radicand).sqrt(),
        };
        Self::from(Rational::from(top.div_floor(&denominator))).tainted(self.is_rounded)
    }

    /// The integer part, towards zero.
    pub(crate) fn trunc(&self) -> Self {
        if self.factor.is_negative() { self.neg().floor().neg() } else { self.floor() }
    }
}
