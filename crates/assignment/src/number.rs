//! The exact arithmetic in which the solvers run.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{CheckedAdd, One, ToPrimitive, Zero};

/// An ordered ring without rounding. A fixed-width one is used only where no value can leave its range.
#[allow(unreachable_pub, reason = "it bounds public associated types, but is not for users to name")]
pub trait Number:
    'static
    + Clone
    + Debug
    + Ord
    + Zero
    + One
    + CheckedAdd
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
{
    /// `value`, or the nearest number in range.
    fn from_i128(value: i128) -> Self;
    /// `value` rounded down to a number of this type, or the nearest number in range.
    fn from_rational(value: BigRational) -> Self;
    /// The integer part, if it fits.
    fn as_i128(&self) -> Option<i128>;
    /// The same number.
    fn as_rational(&self) -> BigRational;
    /// The product with 2^`bits`.
    fn shifted_up(&self, bits: u32) -> Self;
    /// The quotient by 2^`bits`, rounded down to an integer.
    fn shifted_down(&self, bits: u32) -> Self;

    /// `self + other`.
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self.clone() + other
    }

    /// `self - other`.
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.clone() - other
    }
}

macro_rules! fixed_width {
    ($($type:ty),*) => {$(
        impl Number for $type {
            #[inline]
            fn from_i128(value: i128) -> Self {
                value.clamp(-Self::MAX as i128, Self::MAX as i128) as Self
            }
            fn from_rational(value: BigRational) -> Self {
                let limit = BigInt::from(Self::MAX);
                Self::try_from(value.floor().to_integer().clamp(-&limit, limit)).expect("it was clamped")
            }
            #[inline]
            fn as_i128(&self) -> Option<i128> {
                self.to_i128()
            }
            fn as_rational(&self) -> BigRational {
                BigInt::from(*self).into()
            }
            #[inline]
            fn shifted_up(&self, bits: u32) -> Self {
                self << bits
            }
            #[inline]
            fn shifted_down(&self, bits: u32) -> Self {
                self >> bits
            }
        }
    )*};
}
fixed_width!(i64, i128);

impl Number for BigInt {
    fn from_i128(value: i128) -> Self {
        value.into()
    }
    fn from_rational(value: BigRational) -> Self {
        value.floor().to_integer()
    }
    fn as_i128(&self) -> Option<i128> {
        self.to_i128()
    }
    fn as_rational(&self) -> BigRational {
        self.clone().into()
    }
    fn shifted_up(&self, bits: u32) -> Self {
        self << bits
    }
    fn shifted_down(&self, bits: u32) -> Self {
        self >> bits
    }
}

impl Number for BigRational {
    fn from_i128(value: i128) -> Self {
        BigInt::from(value).into()
    }
    fn from_rational(value: BigRational) -> Self {
        value
    }
    fn as_i128(&self) -> Option<i128> {
        self.to_i128()
    }
    fn as_rational(&self) -> BigRational {
        self.clone()
    }
    fn shifted_up(&self, bits: u32) -> Self {
        Self::new(self.numer() << bits, self.denom().clone())
    }
    fn shifted_down(&self, bits: u32) -> Self {
        (self.floor().to_integer() >> bits).into()
    }
}

/// The double nearest to a number. It is infinite beyond their range.
pub(crate) fn nearest_double(number: &impl Number) -> f64 {
    number.as_rational().to_f64().expect("the denominator is not zero")
}
