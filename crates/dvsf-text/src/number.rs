//! Decimals, read exactly.

use dvsf_field::Rational;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;

use crate::decode::is_blank;
use crate::error::{Error, Result, quote};
use crate::limits;
use crate::precision::Precision;

/// The digits of an unsigned decimal, with at most one point among them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mantissa<'a> {
    written: &'a [u8],
    /// The digits as an integer. It means nothing beyond 19 of them.
    wrapped: u64,
    digits: usize,
    decimals: usize,
}

impl<'a> Mantissa<'a> {
    /// The mantissa that starts `bytes`, if it has a digit.
    #[inline]
    pub(crate) fn scan(bytes: &'a [u8]) -> Option<Self> {
        let mut wrapped = 0u64;
        let mut run = |from: usize| {
            let mut end = from;
            while let Some(digit @ 0..=9) = bytes.get(end).map(|b| b.wrapping_sub(b'0')) {
                wrapped = wrapped.wrapping_mul(10).wrapping_add(digit.into());
                end += 1;
            }
            end - from
        };
        let whole = run(0);
        // Two points start MATLAB's `...`.
        let has_point = bytes.get(whole) == Some(&b'.') && bytes.get(whole + 1) != Some(&b'.');
        let decimals = if has_point { run(whole + 1) } else { 0 };
        let digits = whole + decimals;
        (digits > 0).then(|| Self {
            written: &bytes[..digits + usize::from(has_point)],
            wrapped,
            digits,
            decimals,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.written.len()
    }

    /// Shows the number to `precision`, unless it is a plain integer.
    #[inline]
    pub(crate) fn show_to(&self, precision: &mut Precision, has_exponent: bool) {
        if has_exponent || self.written.len() > self.digits {
            precision.see(self.written, self.decimals, has_exponent);
        }
    }

    /// The mantissa times 10^`exponent`.
    #[inline]
    pub(crate) fn value(&self, negative: bool, exponent: i64) -> Result<Rational> {
        if self.digits > 19
            || self.wrapped > i64::MAX as u64
            || exponent.unsigned_abs() > limits::DECIMAL_EXPONENT.into()
        {
            return self.long_value(negative, exponent);
        }
        let magnitude = self.wrapped as i64;
        Ok(Rational::decimal(
            if negative { -magnitude } else { magnitude },
            exponent as i32 - self.decimals as i32,
        ))
    }

    /// The value of a mantissa that needs all 64 bits, if its denominator fits 128. `numpy.savetxt` writes many of these.
    fn nineteen_digits(&self, negative: bool, exponent: i64) -> Option<Rational> {
        let places = u32::try_from(self.decimals as i64 - exponent).ok().filter(|_| self.digits <= 19)?;
        let power = 10u128.checked_pow(places)?;
        let twos = self.wrapped.trailing_zeros().min(places);
        let (mut numerator, mut denominator) = (self.wrapped >> twos, power >> twos);
        while numerator % 5 == 0 && denominator % 5 == 0 {
            (numerator, denominator) = (numerator / 5, denominator / 5);
        }
        let numerator = if negative { -i128::from(numerator) } else { numerator.into() };
        Some(BigRational::new_raw(numerator.into(), denominator.into()).into())
    }

    #[cold]
    fn long_value(&self, negative: bool, exponent: i64) -> Result<Rational> {
        if exponent.unsigned_abs() > limits::DECIMAL_EXPONENT.into() {
            let limit = limits::DECIMAL_EXPONENT;
            return Err(Error::past_limit(format!("the decimal exponent passes the limit of ±{limit}")));
        }
        if self.digits > limits::DIGITS {
            return Err(Error::past_limit(format!(
                "the number passes the limit of {} digits",
                limits::DIGITS
            )));
        }
        if let Some(value) = self.nineteen_digits(negative, exponent) {
            return Ok(value);
        }
        let mut digits: Vec<u8> =
            self.written.iter().filter(|b| b.is_ascii_digit()).map(|b| b - b'0').collect();
        digits.truncate(digits.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1));
        let exponent = (exponent - self.decimals as i64 + (self.digits - digits.len()) as i64) as i32;
        let magnitude = BigInt::from(BigUint::from_radix_be(&digits, 10).expect("they are digits"));
        let mut numerator = if negative { -magnitude } else { magnitude };
        if let Ok(short) = i64::try_from(&numerator) {
            return Ok(Rational::decimal(short, exponent));
        }
        let places = exponent.unsigned_abs();
        if exponent >= 0 {
            return Ok((numerator * BigInt::from(10).pow(places)).into());
        }
        // Only twos or fives can cancel, which is far quicker to find than a gcd.
        let twos = numerator.trailing_zeros().map_or(0, |zeros| zeros.min(places.into()) as u32);
        let mut fives = places;
        for step in [27, 1] {
            let divisor = BigInt::from(5u64.pow(step));
            while fives >= step && numerator.is_multiple_of(&divisor) {
                (numerator, fives) = (numerator / &divisor, fives - step);
            }
        }
        Ok(BigRational::new_raw(numerator >> twos, BigInt::from(5).pow(fives) << (places - twos)).into())
    }
}

/// Whether `bytes` start with a minus sign, and the length of their sign.
#[inline]
fn scan_sign(bytes: &[u8]) -> (bool, usize) {
    match bytes {
        [b'-', ..] => (true, 1),
        [b'+', ..] => (false, 1),
        // The minus sign and the en dash.
        [0xe2, 0x88, 0x92, ..] | [0xe2, 0x80, 0x93, ..] => (true, 3),
        _ => (false, 0),
    }
}

/// The signed integer that starts `bytes`, saturated, and its length.
#[inline]
pub(crate) fn scan_exponent(bytes: &[u8]) -> Option<(i64, usize)> {
    let (negative, sign) = scan_sign(bytes);
    let digits = bytes[sign..].iter().take_while(|b| b.is_ascii_digit());
    let (value, length) = digits.fold((0i64, 0), |(n, length), b| {
        (n.saturating_mul(10).saturating_add((b - b'0').into()), length + 1)
    });
    (length > 0).then_some((if negative { -value } else { value }, sign + length))
}

/// The signed decimal that starts `bytes`, with any exponent that Fortran writes, and its length.
#[inline]
pub(crate) fn scan_decimal(bytes: &[u8]) -> Option<(Result<Rational>, usize)> {
    scan_and_note(bytes, None)
}

/// As [`scan_decimal`], and shows the number to `precision`.
#[inline]
pub(crate) fn scan_and_note(
    bytes: &[u8],
    precision: Option<&mut Precision>,
) -> Option<(Result<Rational>, usize)> {
    let (negative, sign) = scan_sign(bytes);
    let mantissa = Mantissa::scan(&bytes[sign..])?;
    let end = sign + mantissa.len();
    let exponent = match bytes.get(end) {
        Some(b'e' | b'E' | b'd' | b'D' | b'q' | b'Q') => {
            scan_exponent(&bytes[end + 1..]).map(|(e, n)| (e, n + 1))
        }
        // Fortran drops the letter before an exponent of three digits.
        Some(b'+' | b'-') if mantissa.decimals > 0 => {
            scan_exponent(&bytes[end..]).filter(|&(e, n)| n == 4 && e.abs() > 99)
        }
        _ => None,
    };
    if let Some(precision) = precision {
        mantissa.show_to(precision, exponent.is_some());
    }
    let (exponent, length) = exponent.unwrap_or((0, 0));
    Some((mantissa.value(negative, exponent), end + length))
}

/// The exact value of an integer, a decimal such as `-1.5e-3` or `1.5D+03`, or a quotient such as `2/3`.
///
/// The error has no place.
pub fn parse_number(text: &str) -> std::result::Result<Rational, Error> {
    let text = text.trim_matches(is_blank);
    let decimal = |part: &str| match scan_decimal(part.as_bytes()) {
        Some((value, length)) if length == part.len() => value,
        _ => Err(not_a_number(text)),
    };
    let Some((top, bottom)) = text.split_once('/') else { return decimal(text) };
    if text.len() > limits::DIGITS / 100 {
        return Err(Error::past_limit(format!(
            "the quotient passes the limit of {} digits",
            limits::DIGITS / 100
        )));
    }
    let inverse =
        decimal(bottom.trim_matches(is_blank))?.inverse().ok_or_else(|| Error::new("division by zero"))?;
    Ok(&decimal(top.trim_matches(is_blank))? * &inverse)
}

fn not_a_number(text: &str) -> Error {
    let word = text.trim_start_matches(['+', '-']);
    if ["nan", "inf", "infinity"].iter().any(|special| word.eq_ignore_ascii_case(special)) {
        return Error::new(format!("{} is not a finite number", quote(text)));
    }
    let error = Error::new(format!("{} is not a number", quote(text)));
    if text.contains(',') { error.with_hint("write a decimal point, and no commas") } else { error }
}
