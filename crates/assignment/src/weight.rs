//! The types of weights, and how each becomes whole numbers.

use std::fmt::Debug;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::{BigRational, Ratio};
use num_traits::float::FloatCore;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::float::rounded_sum;
use crate::number::Number;
use sealed::{Class, Grid, Scale};

/// A type of edge weight. Every one is solved exactly.
///
/// | weight | `Total` | `Exact` |
/// | --- | --- | --- |
/// | primitive integers of up to 64 bits | `i128` | `i128` |
/// | `i128`, `u128`, [`BigInt`] | [`BigInt`] | [`BigInt`] |
/// | [`Ratio`] of `i32`, `i64` or [`BigInt`] | [`BigRational`] | [`BigRational`] |
/// | `f32`, `f64` | `f64`, rounded once | [`BigRational`] |
///
/// A float stands for the binary fraction that it holds, so there is no tolerance to choose.
/// The trait is sealed.
pub trait Weight: Clone + Debug + PartialOrd + Scale {
    /// The type of a matching's total weight.
    type Total: Clone + Debug + PartialOrd;
    /// The type of the potentials, which holds sums and differences of weights without rounding.
    type Exact: Number;

    /// The same number in the exact type.
    ///
    /// # Panics
    /// If it is a float that is not finite.
    fn to_exact(&self) -> Self::Exact;

    #[doc(hidden)]
    fn total(sum: Self::Exact) -> Option<Self::Total>;

    #[doc(hidden)]
    fn total_of<'a>(weights: impl Iterator<Item = &'a Self> + Clone) -> Option<Self::Total> {
        Self::total(weights.fold(Self::Exact::zero(), |sum, weight| sum + &weight.to_exact()))
    }
}

#[allow(unreachable_pub, reason = "public in name only, which seals `Weight`")]
pub(crate) mod sealed {
    use num_bigint::BigInt;

    use crate::number::Number;

    #[derive(Debug)]
    pub enum Class {
        Finite,
        PlusInfinity,
        MinusInfinity,
        NotANumber,
    }

    /// A factor, `multiplier` · 2^`shift`, that makes a set of weights whole.
    #[derive(Debug)]
    pub struct Grid {
        pub multiplier: Option<BigInt>,
        pub shift: u32,
        /// The scaled weights are at most 2^`bits` in size. `None` if they are still fractions.
        pub bits: Option<u64>,
    }

    pub trait Scale: Sized + 'static {
        #[inline]
        fn class(&self) -> Class {
            Class::Finite
        }

        /// The same number, if the type is a float.
        #[inline]
        fn as_double(&self) -> Option<f64> {
            None
        }

        /// The weight 0.
        fn weightless() -> Self;

        fn grid(weights: &[Self]) -> Grid;

        fn scaled<N: Number>(&self, grid: &Grid) -> N;
    }
}

impl Grid {
    fn whole(bits: u64) -> Self {
        Self { multiplier: None, shift: 0, bits: Some(bits) }
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.multiplier.is_none() && self.shift == 0
    }

    /// The whole factor, or `None` if it is 1.
    fn factor(&self) -> Option<BigInt> {
        self.multiplier.clone().or_else(|| (self.shift > 0).then(|| BigInt::one() << self.shift))
    }

    /// Scales potentials. The results are rounded and kept in range.
    pub(crate) fn scale<N: Number>(&self, values: &[impl Number]) -> Vec<N> {
        match self.factor() {
            None => values.iter().map(convert).collect(),
            Some(factor) => values.iter().map(|x| N::from_rational(x.as_rational() * &factor)).collect(),
        }
    }

    /// Undoes the scaling, or gives `None` if a result is out of range.
    pub(crate) fn unscale<N: Number, E: Number>(&self, values: &[N]) -> Option<Vec<E>> {
        match self.factor() {
            None => {
                values.iter().map(|x| Some(convert(x)).filter(|y: &E| y.as_i128() == x.as_i128())).collect()
            }
            Some(factor) if self.multiplier.is_some() => {
                Some(values.iter().map(|x| E::from_rational(x.as_rational() / &factor)).collect())
            }
            Some(_) => Some(values.iter().map(|x| E::from_rational(self.shifted_back(x))).collect()),
        }
    }

    /// An integer divided by 2^`shift`. Only twos can cancel, which is far quicker to find than a gcd.
    fn shifted_back(&self, value: &impl Number) -> BigRational {
        let (numerator, _) = value.as_rational().into_raw();
        let twos = numerator.trailing_zeros().unwrap_or(u64::MAX).min(self.shift.into());
        Ratio::new_raw(numerator >> twos, BigInt::one() << (u64::from(self.shift) - twos))
    }
}

/// An integer in another type, or the nearest one in range.
#[inline]
fn convert<N: Number>(value: &impl Number) -> N {
    value.as_i128().map_or_else(|| N::from_rational(value.as_rational()), N::from_i128)
}

macro_rules! small_integers {
    ($($type:ty),*) => {$(
        impl Weight for $type {
            type Total = i128;
            type Exact = i128;
            #[inline]
            fn to_exact(&self) -> i128 {
                *self as i128
            }
            fn total(sum: i128) -> Option<i128> {
                Some(sum)
            }
        }

        impl Scale for $type {
            fn weightless() -> Self {
                Self::zero()
            }
            fn grid(weights: &[Self]) -> Grid {
                let union = weights.iter().fold(0, |union, weight| union | weight.abs_diff(0) as u64);
                Grid::whole((u64::BITS - union.leading_zeros()).into())
            }
            #[inline]
            fn scaled<N: Number>(&self, _: &Grid) -> N {
                N::from_i128(*self as i128)
            }
        }
    )*};
}
small_integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

macro_rules! big_integers {
    ($($type:ty),*) => {$(
        impl Weight for $type {
            type Total = BigInt;
            type Exact = BigInt;
            fn to_exact(&self) -> BigInt {
                self.to_owned().into()
            }
            fn total(sum: BigInt) -> Option<BigInt> {
                Some(sum)
            }
        }

        impl Scale for $type {
            fn weightless() -> Self {
                Self::zero()
            }
            fn grid(weights: &[Self]) -> Grid {
                let extremes = weights.iter().min().into_iter().chain(weights.iter().max());
                Grid::whole(extremes.map(|weight| weight.to_exact().bits()).max().unwrap_or(0))
            }
            fn scaled<N: Number>(&self, _: &Grid) -> N {
                self.to_i128().map_or_else(|| N::from_rational(self.to_exact().into()), N::from_i128)
            }
        }
    )*};
}
big_integers!(i128, u128, BigInt);

macro_rules! rationals {
    ($($type:ty),*) => {$(
        impl Weight for Ratio<$type> {
            type Total = BigRational;
            type Exact = BigRational;
            fn to_exact(&self) -> BigRational {
                Ratio::new_raw(self.numer().to_owned().into(), self.denom().to_owned().into())
            }
            fn total(sum: BigRational) -> Option<BigRational> {
                Some(sum)
            }
        }

        impl Scale for Ratio<$type> {
            fn weightless() -> Self {
                Self::zero()
            }
            fn grid(weights: &[Self]) -> Grid {
                rational_grid(weights.iter().map(Weight::to_exact))
            }
            fn scaled<N: Number>(&self, grid: &Grid) -> N {
                scale_rational(self.to_exact(), grid)
            }
        }
    )*};
}
rationals!(i32, i64, BigInt);

/// Many unrelated denominators have a common multiple as long as all of them together. One that outgrows the
/// longest by this many bits is abandoned, and the solver works in fractions.
const DENOMINATOR_GROWTH: u64 = 4096;

/// Cost scaling sees only integer parts, so weights that stay fractions are multiplied by 2 to this power.
const FRACTION_BITS: u32 = 64;

fn rational_grid(weights: impl Iterator<Item = BigRational>) -> Grid {
    let mut common = BigInt::one();
    let mut longest = 0;
    let mut excess = 0;
    for weight in weights {
        if !common.is_multiple_of(weight.denom()) {
            common = common.lcm(weight.denom());
        }
        longest = longest.max(weight.denom().bits());
        excess = excess.max((weight.numer().bits() + 1).saturating_sub(weight.denom().bits()));
        if common.bits() > longest + DENOMINATOR_GROWTH {
            return Grid { multiplier: Some(BigInt::one() << FRACTION_BITS), shift: 0, bits: None };
        }
    }
    Grid { bits: Some(common.bits() + excess), multiplier: Some(common), shift: 0 }
}

fn scale_rational<N: Number>(weight: BigRational, grid: &Grid) -> N {
    let multiplier = grid.multiplier.as_ref().expect("a grid of rationals has a multiplier");
    match grid.bits {
        Some(_) => convert(&(multiplier / weight.denom() * weight.numer())),
        None => N::from_rational(weight * multiplier),
    }
}

macro_rules! floats {
    ($($type:ty),*) => {$(
        impl Weight for $type {
            type Total = f64;
            type Exact = BigRational;
            fn to_exact(&self) -> BigRational {
                BigRational::from_float(*self).expect("the weight is finite")
            }
            fn total(sum: BigRational) -> Option<f64> {
                sum.to_f64().filter(|total| total.is_finite())
            }
            fn total_of<'a>(weights: impl Iterator<Item = &'a Self> + Clone) -> Option<f64> {
                Some(rounded_sum(weights.map(|&weight| weight.into()))).filter(|total| total.is_finite())
            }
        }

        impl Scale for $type {
            fn weightless() -> Self {
                Self::zero()
            }
            #[inline]
            fn class(&self) -> Class {
                classify_float((*self).into())
            }
            #[inline]
            fn as_double(&self) -> Option<f64> {
                Some((*self).into())
            }
            fn grid(weights: &[Self]) -> Grid {
                float_grid(weights.iter().map(|&weight| weight.into()))
            }
            #[inline]
            fn scaled<N: Number>(&self, grid: &Grid) -> N {
                match decompose((*self).into()) {
                    (0, _) => N::zero(),
                    (odd, exponent) => N::from_i128(odd.into()).shifted_up(grid.shift.wrapping_add_signed(exponent)),
                }
            }
        }
    )*};
}
floats!(f32, f64);

#[inline]
fn classify_float(weight: f64) -> Class {
    match weight {
        f64::INFINITY => Class::PlusInfinity,
        f64::NEG_INFINITY => Class::MinusInfinity,
        _ if weight.is_nan() => Class::NotANumber,
        _ => Class::Finite,
    }
}

/// Writes a finite float as an odd number, or 0, times a power of two.
#[inline]
fn decompose(weight: f64) -> (i64, i32) {
    let (mantissa, exponent, sign) = weight.integer_decode();
    if mantissa == 0 {
        return (0, 0);
    }
    let zeros = mantissa.trailing_zeros();
    ((mantissa >> zeros) as i64 * i64::from(sign), i32::from(exponent) + zeros as i32)
}

fn float_grid(weights: impl Iterator<Item = f64>) -> Grid {
    let (lowest, largest) = weights.fold((0, 0.0), |(lowest, largest), weight| {
        (decompose(weight).1.min(lowest), weight.abs().max(largest))
    });
    let shift = lowest.unsigned_abs();
    let bits = (largest.to_exact() * (BigInt::one() << shift)).to_integer().abs().bits();
    Grid { multiplier: None, shift, bits: Some(bits) }
}
