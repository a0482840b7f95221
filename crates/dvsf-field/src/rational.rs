//! Q, with no allocation for the numbers that people write.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rand::{Rng, RngCore};

use crate::integer_gcd::gcd;
use crate::{Commutative, Field, Poly, Sample};

/// A value that fits `Small` is always stored so. The other two forms overlap.
#[derive(Clone)]
pub(crate) enum Repr {
    /// A numerator other than `i64::MIN` and a denominator, in lowest terms.
    Small(i64, u32),
    /// A mantissa other than `i64::MIN` and a power of ten.
    Decimal(i64, i32),
    Big(Box<BigRational>),
}

/// An exact fraction. Small fractions and decimals of up to 18 digits are stored inline.
#[derive(Clone)]
pub struct Rational(Repr);

impl Rational {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Small(0, 1));
    /// One.
    pub const ONE: Self = Self(Repr::Small(1, 1));

    /// `numerator / denominator`, or `None` if the denominator is zero.
    pub fn new(numerator: i64, denominator: i64) -> Option<Self> {
        let numerator = i128::from(numerator) * i128::from(denominator.signum());
        (denominator != 0).then(|| Self::reduced(numerator, denominator.unsigned_abs()))
    }

    /// `mantissa` times 10^`exponent`. Arithmetic on the result takes time that grows with the exponent.
    #[inline]
    pub fn decimal(mantissa: i64, exponent: i32) -> Self {
        if mantissa == 0 || exponent == 0 {
            return mantissa.into();
        }
        if mantissa == i64::MIN {
            return Self(Repr::Decimal(mantissa, exponent)).to_big().into_owned().into();
        }
        let places = exponent.unsigned_abs();
        let small = if exponent > 0 {
            10i64.checked_pow(places).and_then(|scale| mantissa.checked_mul(scale)).map(|n| Repr::Small(n, 1))
        } else {
            let twos = mantissa.trailing_zeros().min(places);
            let (mut numerator, mut fives) = (mantissa >> twos, places);
            while fives > 0 && numerator % 5 == 0 {
                (numerator, fives) = (numerator / 5, fives - 1);
            }
            let powers = 5u32.checked_pow(fives).zip(1u32.checked_shl(places - twos));
            powers.and_then(|(a, b)| a.checked_mul(b)).map(|denominator| Repr::Small(numerator, denominator))
        };
        Self(small.unwrap_or(Repr::Decimal(mantissa, exponent)))
    }

    /// The shortest decimal that reads back as `x`, so that 0.1 is 1/10. `None` if `x` is infinite or not a number.
    pub fn from_f64(x: f64) -> Option<Self> {
        if x.fract() == 0.0 && x.abs() < 2f64.powi(f64::MANTISSA_DIGITS as i32) {
            return Some((x as i64).into());
        }
        if !x.is_finite() {
            return None;
        }
        // This is several times as fast as `format!`, and it rounds a tie to even, as Python and SciPy do.
        let mut buffer = zmij::Buffer::new();
        let written = buffer.format_finite(x.abs());
        let (mut mantissa, mut exponent, mut point) = (0i64, 0, None);
        let mut end = written.len();
        for (at, byte) in written.bytes().enumerate() {
            match byte {
                b'.' => point = Some(at),
                b'e' => {
                    exponent = written[at + 1..].parse::<i32>().ok()?;
                    end = at;
                    break;
                }
                digit => mantissa = 10 * mantissa + i64::from(digit - b'0'),
            }
        }
        let places = point.map_or(0, |point| end - point - 1) as i32;
        Some(Self::decimal(if x < 0.0 { -mantissa } else { mantissa }, exponent - places))
    }

    #[inline]
    fn reduced(mut numerator: i128, mut denominator: u64) -> Self {
        if denominator != 1 {
            let common = ((numerator.unsigned_abs() % u128::from(denominator)) as u64).gcd(&denominator);
            if common != 1 {
                (numerator, denominator) = (numerator / i128::from(common), denominator / common);
            }
        }
        match (i64::try_from(numerator), u32::try_from(denominator)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Box::new(BigRational::new_raw(numerator.into(), denominator.into())))),
        }
    }

    #[inline]
    pub(crate) fn repr(&self) -> &Repr {
        &self.0
    }

    /// The same number in num-rational's type.
    pub fn to_big(&self) -> Cow<'_, BigRational> {
        match &self.0 {
            &Repr::Small(n, d) => Cow::Owned(BigRational::new_raw(n.into(), d.into())),
            &Repr::Decimal(mantissa, exponent) => {
                let power = BigInt::from(10).pow(exponent.unsigned_abs());
                Cow::Owned(match exponent {
                    0.. => BigRational::from_integer(power * mantissa),
                    _ => BigRational::new(mantissa.into(), power),
                })
            }
            Repr::Big(x) => Cow::Borrowed(x),
        }
    }

    /// The number as an `i64`, if it is an integer of magnitude below 2^63.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Repr::Small(n, 1) = self.0 { Some(n) } else { None }
    }

    /// The nearest double. It is infinite or zero beyond their range.
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            Repr::Small(n, d) if d == 1 || n.unsigned_abs() >> f64::MANTISSA_DIGITS == 0 => {
                n as f64 / f64::from(d)
            }
            // The numerator is no double, and rounding it first would round twice. The last bit marks a remainder.
            Repr::Small(n, d) => {
                let (quotient, remainder) = (u128::from(n.unsigned_abs()) << 64).div_rem(&d.into());
                (quotient | u128::from(remainder != 0)) as f64 / 2f64.powi(64) * n.signum() as f64
            }
            // The standard library rounds a decimal correctly, and far sooner than big integers can.
            Repr::Decimal(mantissa, exponent) => format!("{mantissa}e{exponent}").parse().unwrap_or(f64::NAN),
            _ => self.to_big().to_f64().unwrap_or(f64::NAN),
        }
    }

    /// A double within one part in 2^51, found far sooner than the nearest. Beyond their range it is as [`Self::to_f64`].
    #[doc(hidden)]
    #[inline]
    pub fn approximate(&self) -> f64 {
        /// Times a mantissa of 64 bits, the powers of ten up to this one and its inverse stay in the range of doubles.
        const HIGHEST: i32 = 280;
        static POWERS: LazyLock<Vec<f64>> = LazyLock::new(|| {
            (-HIGHEST..=HIGHEST).map(|exponent| Rational::decimal(1, exponent).to_f64()).collect()
        });
        let double = |n: &BigInt| n.to_f64().filter(|x| x.is_finite());
        match &self.0 {
            &Repr::Small(n, d) => n as f64 / f64::from(d),
            &Repr::Decimal(mantissa, exponent) if exponent.unsigned_abs() <= HIGHEST.unsigned_abs() => {
                mantissa as f64 * POWERS[(exponent + HIGHEST) as usize]
            }
            Repr::Big(x) => {
                double(x.numer()).zip(double(x.denom())).map_or_else(|| self.to_f64(), |(n, d)| n / d)
            }
            Repr::Decimal(..) => self.to_f64(),
        }
    }

    /// The bits that the number takes on the heap, which is 0 if it is stored inline.
    #[doc(hidden)]
    #[inline]
    pub fn heap_bits(&self) -> u64 {
        if let Repr::Big(x) = &self.0 { x.numer().bits() + x.denom().bits() } else { 0 }
    }

    /// Whether the number is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether the number is below zero.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n, _) | Repr::Decimal(n, _) => *n < 0,
            Repr::Big(x) => x.is_negative(),
        }
    }

    /// The sum of some numbers, each with whether it is subtracted. Small fractions are reduced only at the end.
    #[doc(hidden)]
    #[inline]
    pub fn signed_sum<'a>(terms: impl IntoIterator<Item = (&'a Self, bool)>) -> Self {
        let (mut numerator, mut denominator, mut earlier) = (0i64, 1i64, Vec::new());
        for (term, is_subtracted) in terms {
            let small = || {
                let Repr::Small(n, d) = term.0 else { return None };
                let (n, d) = (if is_subtracted { -n } else { n }, i64::from(d));
                match d == denominator {
                    true => Some((numerator.checked_add(n)?, d)),
                    false => Some((
                        numerator.checked_mul(d)?.checked_add(n.checked_mul(denominator)?)?,
                        denominator.checked_mul(d)?,
                    )),
                }
            };
            match small() {
                Some(sum) => (numerator, denominator) = sum,
                None => earlier.push(if is_subtracted { -term } else { term.clone() }),
            }
        }
        let small = Self::reduced(numerator.into(), denominator.unsigned_abs());
        if earlier.is_empty() {
            return small;
        }
        // Summing in pairs keeps the time nearly linear where the denominators differ.
        earlier.extend((!small.is_zero()).then_some(small));
        while earlier.len() > 1 {
            earlier = earlier
                .chunks(2)
                .map(|pair| pair.get(1).map_or_else(|| pair[0].clone(), |second| &pair[0] + second))
                .collect();
        }
        earlier.swap_remove(0)
    }

    /// The inverse, or `None` for zero.
    #[inline]
    pub fn inverse(&self) -> Option<Self> {
        match self.0 {
            Repr::Small(n @ 1..=0xffff_ffff, d) => Some(Self(Repr::Small(d.into(), n as u32))),
            Repr::Small(n, d) => Self::new(d.into(), n),
            _ => Some(self.to_big().recip().into()),
        }
    }
}

impl From<i64> for Rational {
    #[inline]
    fn from(n: i64) -> Self {
        if n == i64::MIN { Self::reduced(n.into(), 1) } else { Self(Repr::Small(n, 1)) }
    }
}

impl From<BigInt> for Rational {
    fn from(n: BigInt) -> Self {
        BigRational::from_integer(n).into()
    }
}

impl From<BigRational> for Rational {
    fn from(x: BigRational) -> Self {
        match (x.numer().to_i64(), x.denom().to_u32()) {
            (Some(n), Some(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Box::new(x))),
        }
    }
}

impl Add for &Rational {
    type Output = Rational;

    #[inline]
    fn add(self, other: Self) -> Rational {
        if let (&Repr::Small(a, b), &Repr::Small(c, d)) = (&self.0, &other.0) {
            let numerator = i128::from(a) * i128::from(d) + i128::from(c) * i128::from(b);
            return Rational::reduced(numerator, u64::from(b) * u64::from(d));
        }
        let (x, y) = (self.to_big(), other.to_big());
        let common = gcd(x.denom(), y.denom());
        let rest = x.denom() / &common;
        let numerator = x.numer() * (y.denom() / &common) + y.numer() * &rest;
        let cancelled = gcd(&numerator, &common);
        BigRational::new_raw(numerator / &cancelled, rest * (y.denom() / cancelled)).into()
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: Self) -> Rational {
        if let (&Repr::Small(a, b), &Repr::Small(c, d)) = (&self.0, &other.0) {
            return Rational::reduced(i128::from(a) * i128::from(c), u64::from(b) * u64::from(d));
        }
        let (x, y) = (self.to_big(), other.to_big());
        let (g, h) = (gcd(x.numer(), y.denom()), gcd(y.numer(), x.denom()));
        BigRational::new_raw((x.numer() / &g) * (y.numer() / &h), (x.denom() / h) * (y.denom() / g)).into()
    }
}

impl Neg for &Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        Rational(match &self.0 {
            &Repr::Small(n, d) => Repr::Small(-n, d),
            &Repr::Decimal(mantissa, exponent) => Repr::Decimal(-mantissa, exponent),
            Repr::Big(x) => Repr::Big(Box::new(-&**x)),
        })
    }
}

impl Sub for &Rational {
    type Output = Rational;

    #[inline]
    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Repr::Small(a, b), &Repr::Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0 {
            Repr::Small(n, d) => (n, d).hash(state),
            _ => {
                let x = self.to_big();
                (x.numer(), x.denom()).hash(state);
            }
        }
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Repr::Small(n, 1) => write!(f, "{n}"),
            _ => write!(f, "{}", self.to_big()),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The field Q.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rationals;

impl Field for Rationals {
    type Elem = Rational;

    fn characteristic(&self) -> u64 {
        0
    }

    fn integer(&self, n: i64) -> Rational {
        n.into()
    }

    fn is_zero(&self, a: &Rational) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a + b
    }

    fn neg(&self, a: &Rational) -> Rational {
        -a
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }

    fn inv(&self, a: &Rational) -> Option<Rational> {
        a.inverse()
    }
}

impl Commutative for Rationals {
    fn gcd(&self, a: &Poly<Rational>, b: &Poly<Rational>) -> Poly<Rational> {
        crate::modular_gcd::gcd(a, b)
    }
}

/// Draws small integers, which keep exact arithmetic cheap.
impl Sample for Rationals {
    fn sample(&self, rng: &mut dyn RngCore) -> Rational {
        rng.random_range(-8..=8i64).into()
    }

    fn sample_size(&self) -> f64 {
        17.0
    }
}
