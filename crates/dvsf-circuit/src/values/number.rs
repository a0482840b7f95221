//! A number with a scale, such as `4.7k` or `10uF`.

use dvsf_field::Rational;

use crate::Dialect;
use crate::dialect::{Reading, Topic};
use crate::error::{Fault, Result};
use crate::read::Word;

/// Simulators compute in doubles, so a number with more digits than this, or a larger exponent, is a mistake.
const MOST_DIGITS: usize = 400;
/// So many digits fit a machine word.
const WORD_DIGITS: usize = 18;

pub(crate) fn starts_number(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

/// The value of a word that is one number and no more.
#[inline]
pub(crate) fn literal(word: Word<'_>, reading: &mut Reading) -> Result<Option<Rational>> {
    if !starts_number(word.text) {
        return Ok(None);
    } else if word.text.len() <= WORD_DIGITS && word.text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(Some(word.text.bytes().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')).into()));
    }
    let (value, length) = scan(word, reading)?;
    Ok((length == word.text.len()).then_some(value))
}

/// The number at the start of `word`, and its length. Letters after the scale are a unit, and mean nothing.
#[inline]
pub(super) fn scan(word: Word<'_>, reading: &mut Reading) -> Result<(Rational, usize)> {
    let (text, bytes) = (word.text, word.text.as_bytes());
    let digits_end =
        |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut at = digits_end(0);
    let (whole, mut fraction, mut exponent) = (&text[..at], "", 0i64);
    if bytes.get(at) == Some(&b'.') {
        fraction = &text[at + 1..digits_end(at + 1)];
        at += 1 + fraction.len();
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[at..] {
        let end = digits_end(at + 2);
        (exponent, at) = (text[at + 1..end].parse().unwrap_or(i32::MAX).into(), end);
    }
    let suffix_length =
        text[at..].find(|c: char| !c.is_alphanumeric() && c != '\u{2126}').unwrap_or(text.len() - at);
    let (suffix, number) = (&text[at..at + suffix_length], word.part(0, at + suffix_length));
    let scale = if suffix.is_empty() { Scale::NONE } else { Scale::new(suffix, number, reading) };
    let after_scale = &text[at + scale.length..digits_end(at + scale.length)];
    if !after_scale.is_empty()
        && whole.len() == at
        && reading.follows(Dialect::Ltspice, Topic::DigitsAfterScale, number.span())
    {
        fraction = after_scale;
    }
    if whole.len() + fraction.len() > MOST_DIGITS || exponent.unsigned_abs() > MOST_DIGITS as u64 {
        let cause = format!("the number passes the limit of {MOST_DIGITS} for its digits and its exponent");
        return Err(Fault::past_limit(cause).at(number));
    }
    let exponent = exponent as i32 + scale.exponent - fraction.len() as i32;
    let value = if whole.len() + fraction.len() <= WORD_DIGITS {
        let digits = whole.bytes().chain(fraction.bytes());
        Rational::decimal(digits.fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')), exponent)
    } else {
        dvsf_text::parse_number(&format!("{whole}{fraction}e{exponent}"))?
    };
    Ok((if scale.factor == 1 { value } else { &value * &scale.factor.into() }, number.text.len()))
}

/// `factor` times 10^`exponent`, written in `length` bytes.
struct Scale {
    factor: i64,
    exponent: i32,
    length: usize,
}

impl Scale {
    const NONE: Self = Self { factor: 1, exponent: 0, length: 0 };

    fn new(suffix: &str, number: Word<'_>, reading: &mut Reading) -> Self {
        let starts = |word: &str| suffix.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(word));
        let letter = suffix.chars().next().unwrap_or_default();
        let exponent = match letter.to_ascii_lowercase() {
            'm' if starts("meg") => return Self { factor: 1, exponent: 6, length: 3 },
            'm' if starts("mil") => return Self { factor: 254, exponent: -7, length: 3 },
            't' => 12,
            'g' => 9,
            'x' if reading.follows(Dialect::Xyce, Topic::MegaAsX, number.span()) => 6,
            'k' => 3,
            'r' => 0,
            'm' => -3,
            // The micro sign and the Greek letter, and the first as UTF-8 that was read as Latin-1.
            'u' | '\u{b5}' | '\u{3bc}' => -6,
            '\u{c2}' if suffix.starts_with("\u{c2}\u{b5}") => -6,
            'n' => -9,
            'p' => -12,
            'f' => -15,
            'a' if reading.follows(Dialect::Ngspice, Topic::Atto, number.span()) => -18,
            _ => return Self::NONE,
        };
        Self { factor: 1, exponent, length: letter.len_utf8() }
    }
}
