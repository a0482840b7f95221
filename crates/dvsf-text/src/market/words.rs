//! The words and lines of a Matrix Market file.

use std::ops::Range;

use dvsf_field::Rational;

use crate::decode::{is_blank, is_line_end};
use crate::error::{Error, Result, quote};
use crate::number::{parse_number, scan_and_note};
use crate::precision::Precision;

/// A position among words and lines.
#[derive(Clone, Debug)]
pub(super) struct Words<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    /// That of the numbers so far.
    pub(super) precision: Precision,
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str, at: usize) -> Self {
        Self { text, at, precision: Precision::default() }
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    pub(super) fn skip_while(&mut self, test: impl Fn(char) -> bool) {
        self.at = self.text[self.at..].find(|c| !test(c)).map_or(self.text.len(), |length| self.at + length);
    }

    /// Moves to the next word of the line, and says whether there is one.
    #[inline]
    pub(super) fn has_word(&mut self) -> bool {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\t') => self.at += 1,
                Some(b'\n' | b'\r' | b'%' | b'#') | None => return false,
                Some(b'!'..=b'~') => return true,
                Some(_) => {
                    self.skip_while(is_blank);
                    return self.peek().is_some_and(|c| !is_line_end(c) && c != '%' && c != '#');
                }
            }
        }
    }

    /// Moves past blank lines and comments to a word, and says whether there is one.
    #[inline]
    pub(super) fn has_line(&mut self) -> bool {
        while !self.has_word() {
            match self.text.as_bytes().get(self.at) {
                None => return false,
                Some(b'\n' | b'\r') => self.at += 1,
                Some(b'%' | b'#') => self.skip_while(|c| !is_line_end(c)),
                Some(_) => self.skip_while(is_line_end),
            }
        }
        true
    }

    /// The next word of the line, which is empty at its end.
    pub(super) fn word(&mut self) -> &'a str {
        let has_word = self.has_word();
        let start = self.at;
        self.skip_while(|c| has_word && !is_blank(c) && !is_line_end(c));
        &self.text[start..self.at]
    }

    pub(super) fn blame(&self, word: &str, error: Error) -> Error {
        error.blame(self.at - word.len()..self.at)
    }

    /// Moves past a word of this length, if it ends in the usual way.
    #[inline]
    fn accept(&mut self, length: usize) -> bool {
        let ends =
            matches!(self.text.as_bytes().get(self.at + length), None | Some(b' ' | b'\t' | b'\n' | b'\r'));
        self.at += if ends { length } else { 0 };
        ends
    }

    #[inline]
    pub(super) fn number(&mut self, what: &str) -> Result<Rational> {
        if self.has_word()
            && let Some((Ok(value), length)) =
                scan_and_note(&self.text.as_bytes()[self.at..], Some(&mut self.precision))
            && self.accept(length)
        {
            return Ok(value);
        }
        let word = self.word();
        let value = if word.is_empty() {
            Err(Error::new(format!("the line lacks its {what}")))
        } else {
            parse_number(word)
        };
        value.map_err(|error| self.blame(word, error))
    }

    /// If the next word is an infinity, moves past it and says whether it is negative.
    #[inline]
    pub(super) fn infinity(&mut self) -> Option<bool> {
        self.has_word();
        let start = self.at;
        let sign = usize::from(matches!(self.text.as_bytes().get(start)?, b'+' | b'-'));
        self.text.as_bytes().get(start + sign).filter(|letter| letter.eq_ignore_ascii_case(&b'i'))?;
        let word = self.word();
        let is_infinity = ["inf", "infinity"].iter().any(|name| word[sign..].eq_ignore_ascii_case(name));
        self.at = if is_infinity { self.at } else { start };
        is_infinity.then(|| word.starts_with('-'))
    }

    /// A whole number in `range`. Some programs write these as reals too.
    #[inline]
    pub(super) fn count(&mut self, what: &str, range: Range<u64>) -> Result<u64> {
        self.has_word();
        let (start, mut value, mut length) = (self.at, 0, 0);
        for digit in self.text.as_bytes()[start..].iter().take(18).take_while(|b| b.is_ascii_digit()) {
            (value, length) = (10 * value + u64::from(digit - b'0'), length + 1);
        }
        if length > 0 && range.contains(&value) && self.accept(length) {
            return Ok(value);
        }
        let value = self.number(what)?.to_i64().and_then(|n| u64::try_from(n).ok());
        value.filter(|value| range.contains(value)).ok_or_else(|| {
            let (word, last) = (quote(&self.text[start..self.at]), range.end - 1);
            let error = match range.start {
                0 => Error::new(format!(
                    "the {what}, {word}, must be a whole number up to the limit of {last}"
                )),
                _ => Error::new(format!("the {what} {word} is out of range: it must be from 1 to {last}")),
            };
            error.blame(start..self.at)
        })
    }

    pub(super) fn choice<T: Copy>(&mut self, what: &str, choices: &[(&str, T)]) -> Result<T> {
        let word = self.word();
        let found = choices.iter().find(|(name, _)| word.replace('_', "-").eq_ignore_ascii_case(name));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<&str> =
                choices.iter().map(|&(name, _)| name).filter(|name| !name.is_empty()).collect();
            let cause = match word {
                "" => format!("the Matrix Market banner lacks its {what}"),
                _ => format!("{} is not a Matrix Market {what}", quote(word)),
            };
            self.blame(word, Error::new(cause).with_hint(format!("write one of: {}", names.join(", "))))
        })
    }

    #[inline]
    pub(super) fn end_line(&mut self, content: &str) -> Result<()> {
        if !self.has_word() {
            return Ok(());
        }
        let word = self.word();
        let error = Error::new(format!("{} is one word too many: the line holds {content}", quote(word)));
        Err(self.blame(word, error.with_hint("check that the banner describes the file")))
    }
}

/// Moves `at` past the line end that stands there.
#[inline(always)]
pub(super) fn line_end(bytes: &[u8], at: &mut usize) -> Option<()> {
    match bytes.get(*at..)? {
        [b'\n', ..] => *at += 1,
        [b'\r', b'\n', ..] => *at += 2,
        _ => return None,
    }
    Some(())
}

/// A [`natural`] number that may have a minus sign.
#[inline(always)]
pub(super) fn integer(bytes: &[u8], at: &mut usize) -> Option<i64> {
    let is_negative = bytes.get(*at) == Some(&b'-');
    *at += usize::from(is_negative);
    Some(natural(bytes, at)? as i64 * (1 - 2 * i64::from(is_negative)))
}

/// The natural number of up to 18 digits at `at`. It moves `at` past the number.
#[inline(always)]
pub(super) fn natural(bytes: &[u8], at: &mut usize) -> Option<u64> {
    const EACH: u64 = u64::MAX / 255;
    const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let (start, mut value) = (*at, 0u64);
    // Up to eight digits are read from one word, with no branch on their number.
    while let Some(&word) = bytes.get(*at..).and_then(<[u8]>::first_chunk) {
        let digits = u64::from_le_bytes(word) ^ (EACH * 0x30);
        let length = ((digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80)).trailing_zeros() / 8;
        let digits = digits.unbounded_shl(64 - 8 * length);
        let pairs = digits.wrapping_mul(10).wrapping_add(digits >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = pairs.wrapping_mul(100).wrapping_add(pairs >> 16) & 0x0000_ffff_0000_ffff;
        let own = fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff;
        value = value.wrapping_mul(POWERS[length as usize]).wrapping_add(own);
        *at += length as usize;
        if length < 8 {
            return (1..=18).contains(&(*at - start)).then_some(value);
        }
    }
    while let Some(digit @ 0..=9) = bytes.get(*at).map(|b| b.wrapping_sub(b'0')) {
        (value, *at) = (value.wrapping_mul(10).wrapping_add(digit.into()), *at + 1);
    }
    (1..=18).contains(&(*at - start)).then_some(value)
}

#[cfg(test)]
mod tests {
    #[test]
    fn naturals_of_every_length_end_at_any_other_byte() {
        for digits in ["9999999999999999999", "1029384756102938475", "0000000000000000001"] {
            for (length, end) in (0..20).flat_map(|length| (0..=255u8).map(move |end| (length, end))) {
                let (text, mut at) = ([&digits.as_bytes()[..length], &[end], b"12345678"].concat(), 0);
                if !end.is_ascii_digit() {
                    let expected = digits[..length].parse().ok().filter(|_| length <= 18);
                    assert_eq!((super::natural(&text, &mut at), at), (expected, length));
                }
            }
        }
    }
}
