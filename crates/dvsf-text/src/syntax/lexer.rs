//! Tokens, in their plain and their typeset spellings.

use std::ops::Range;

use dvsf_field::Rational;

use crate::decode::{is_blank, is_line_end};
use crate::error::{Error, Result, quote};
use crate::number::{Mantissa, scan_exponent};
use crate::precision::Precision;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Name,
    /// A whole number in superscript, which is a power.
    Superscript,
    Primes(u8),
    /// Punctuation, by its ASCII spelling.
    Mark(u8),
    Stray,
    End,
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    None,
    Space,
    Line,
}

/// A position in a text, with the token that stands there.
#[derive(Clone, Debug)]
pub(crate) struct Lexer<'a> {
    pub(crate) text: &'a str,
    pub(crate) kind: Kind,
    pub(crate) gap: Gap,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) previous_end: usize,
    /// Whether `%` starts a comment anywhere, as in MATLAB, and not only at the start of a line.
    pub(crate) has_percent_comments: bool,
    /// The decimal precision of the numbers read so far.
    pub(crate) precision: Precision,
    number: Result<Rational>,
}

pub(crate) fn superscript_digit(c: char) -> Option<i64> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c).map(|digit| digit as i64)
}

fn starts_name(c: char) -> bool {
    (c.is_alphabetic() && !matches!(c, 'ʹ' | 'ʼ' | 'ˆ' | 'ⁿ' | 'ⁱ'))
        || matches!(c, '_' | '∂' | '∇' | '∆' | '𝜕')
}

fn continues_name(c: char) -> bool {
    let is_accent = matches!(c, '\u{300}'..='\u{36f}' | '\u{900}'..='\u{dff}' | '\u{3099}' | '\u{309a}');
    starts_name(c) || is_accent || matches!(c, '0'..='9' | '₀'..='₊')
}

fn typeset(c: char) -> Kind {
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => Kind::Mark(b'-'),
        '·' | '⋅' | '×' | '∗' | '∙' | '•' | '\u{2062}' => Kind::Mark(b'*'),
        '÷' | '∕' | '⁄' => Kind::Mark(b'/'),
        'ˆ' => Kind::Mark(b'^'),
        '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ' | '＇' => Kind::Primes(1),
        '″' | '”' | '“' | '"' => Kind::Primes(2),
        '‴' => Kind::Primes(3),
        '⁗' => Kind::Primes(4),
        '（'..='－' | '／' | '：' | '；' | '＝' | '［' | '］' | '＾' | '｛' | '｝' => {
            Kind::Mark((c as u32 - 0xfee0) as u8)
        }
        _ => Kind::Stray,
    }
}

impl<'a> Lexer<'a> {
    /// A lexer at the first token from byte `at` on.
    pub(crate) fn new(text: &'a str, at: usize) -> Self {
        let mut lexer = Self {
            text,
            kind: Kind::End,
            gap: Gap::None,
            start: at,
            end: at,
            previous_end: at,
            has_percent_comments: false,
            precision: Precision::default(),
            number: Ok(Rational::ZERO),
        };
        lexer.advance();
        lexer
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub(crate) fn word(&self) -> &'a str {
        &self.text[self.start..self.end]
    }

    #[inline]
    pub(crate) fn is(&self, mark: u8) -> bool {
        self.kind == Kind::Mark(mark)
    }

    /// Moves past `mark`, if it is the current token.
    #[inline]
    pub(crate) fn eat(&mut self, mark: u8) -> bool {
        let is_there = self.is(mark);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub(crate) fn expect(&mut self, mark: u8) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", mark as char))) }
    }

    pub(crate) fn expect_name(&mut self, what: &str) -> Result<&'a str> {
        let word = self.word();
        if self.kind != Kind::Name {
            return Err(self.unexpected(what));
        }
        self.advance();
        Ok(word)
    }

    pub(crate) fn expect_end(&self) -> Result<()> {
        if self.kind == Kind::End { Ok(()) } else { Err(self.unexpected("nothing more")) }
    }

    /// The current name with the indices that follow it, as in `u[1]`, `a[2,3]` or `r[1].v`, if there are any.
    #[inline]
    pub(crate) fn indexed_word(&self) -> Option<&'a str> {
        let mut end = self.end;
        while let [b'[', rest @ ..] = &self.text.as_bytes()[end..] {
            let length = rest.iter().take_while(|&&b| b.is_ascii_digit() || b == b',').count();
            if rest.get(length) != Some(&b']') || !rest[0].is_ascii_digit() {
                break;
            }
            end += length + 2;
            if self.text[end..].starts_with(['.', '₊']) {
                end = self.name_end(end);
            }
        }
        (end > self.end && self.kind == Kind::Name).then(|| &self.text[self.start..end])
    }

    /// Makes the indices that follow the current name a part of it.
    pub(crate) fn take_indices(&mut self) {
        self.end = self.indexed_word().map_or(self.end, |word| self.start + word.len());
    }

    /// Moves to the first token from byte `at` on, as if a blank stood before that byte.
    pub(crate) fn skip_to(&mut self, at: usize) {
        let gap = self.gap;
        self.end = at;
        self.advance();
        self.gap = self.gap.max(gap).max(Gap::Space);
    }

    /// A copy of the lexer, advanced by one token.
    pub(crate) fn peek(&self) -> Self {
        let mut next = self.clone();
        next.advance();
        next
    }

    /// The value of a number or a superscript. It is moved out, so a second call gives zero.
    #[inline]
    pub(crate) fn take_number(&mut self) -> Result<Rational> {
        std::mem::replace(&mut self.number, Ok(Rational::ZERO)).map_err(|error| error.blame(self.span()))
    }

    #[cold]
    pub(crate) fn unexpected(&self, wanted: &str) -> Error {
        match self.kind {
            Kind::End => Error::new(format!("expected {wanted}, and found the end"))
                .blame(self.previous_end..self.previous_end),
            Kind::Stray if self.word() == "//" => {
                Error::new("it is ambiguous whether `//` starts a comment here")
                    .with_hint("write `#` for a comment, or `/` for a division")
                    .blame(self.span())
            }
            Kind::Stray => {
                let code = self.word().chars().next().map_or(0, u32::from);
                let cause =
                    format!("the character {} (U+{code:04X}) has no meaning here", quote(self.word()));
                Error::new(format!("{cause}: expected {wanted}")).blame(self.span())
            }
            _ => {
                Error::new(format!("expected {wanted}, and found {}", quote(self.word()))).blame(self.span())
            }
        }
    }

    #[inline]
    pub(crate) fn advance(&mut self) {
        let bytes = self.text.as_bytes();
        let mut at = self.end;
        (self.previous_end, self.gap) = (at, Gap::None);
        if bytes.get(at) == Some(&b' ') {
            (at, self.gap) = (at + 1, Gap::Space);
        }
        if !self.scan_ascii(at) {
            self.scan_any(at);
        }
    }

    /// The fast path for common ASCII tokens. Reads one if it starts at `at`, and says whether it did.
    #[inline]
    fn scan_ascii(&mut self, at: usize) -> bool {
        let rest = &self.text.as_bytes()[at..];
        let (kind, length) = match *rest {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, self.scan_number(rest)),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => {
                let length = rest.iter().take_while(|b| b.is_ascii_alphanumeric()).count();
                let goes_on = matches!(rest.get(length), Some(b'_' | b'.' | 0x80..));
                (Kind::Name, if goes_on { self.name_end(at + length) - at } else { length })
            }
            [b'*', b'*', ..] => (Kind::Mark(b'^'), 2),
            [b'/', b'/', ..] => return false,
            [b'=', b'=', ..] => (Kind::Mark(b'='), 2),
            [mark @ (b'('..=b'-' | b'/' | b':' | b';' | b'=' | b'[' | b']' | b'^' | b'{' | b'}'), ..] => {
                (Kind::Mark(mark), 1)
            }
            [b'\'', ..] => (Kind::Primes(1), 1),
            _ => return false,
        };
        (self.kind, self.start, self.end) = (kind, at, at + length);
        true
    }

    #[inline]
    fn scan_number(&mut self, bytes: &[u8]) -> usize {
        let mantissa = Mantissa::scan(bytes).expect("a digit was seen");
        let marker = match bytes[mantissa.len()..] {
            [b'e' | b'E', ..] => 1,
            // Mathematica writes `1e3` as `1*^3`.
            [b'*', b'^', ..] => 2,
            _ => 0,
        };
        let exponent = (marker > 0).then(|| scan_exponent(&bytes[mantissa.len() + marker..])).flatten();
        mantissa.show_to(&mut self.precision, exponent.is_some());
        self.number = mantissa.value(false, exponent.map_or(0, |(exponent, _)| exponent));
        mantissa.len() + exponent.map_or(0, |(_, length)| marker + length)
    }

    /// The end of a name that has been read as far as `at`. A dot may join its parts, as in Modelica's
    /// `r1.v`.
    fn name_end(&self, at: usize) -> usize {
        let rest = &self.text[at..];
        let joins = |offset: usize, c: char| c == '.' && rest[offset + 1..].starts_with(starts_name);
        let end = rest.char_indices().find(|&(offset, c)| !continues_name(c) && !joins(offset, c));
        at + end.map_or(rest.len(), |(offset, _)| offset)
    }

    pub(crate) fn line_end(&self, at: usize) -> usize {
        self.text[at..].find(is_line_end).map_or(self.text.len(), |length| at + length)
    }

    fn scan_any(&mut self, mut at: usize) {
        let mut is_continued = false;
        while let Some(c) = self.text[at..].chars().next() {
            let starts_line = self.gap == Gap::Line || self.previous_end == 0;
            if is_line_end(c) {
                at += if self.text[at..].starts_with("\r\n") { 2 } else { c.len_utf8() };
                self.gap = if std::mem::take(&mut is_continued) { Gap::Space } else { Gap::Line };
            } else if is_blank(c) {
                at += c.len_utf8();
                self.gap = if self.gap == Gap::None && c.is_whitespace() { Gap::Space } else { self.gap };
            } else if c == '#' || (c == '%' && (starts_line || self.has_percent_comments)) {
                at = self.line_end(at);
            } else if self.text[at..].starts_with("//") {
                let Some(kind) = self.double_slash(at).filter(|_| !starts_line) else {
                    at = self.line_end(at);
                    continue;
                };
                (self.kind, self.start, self.end) = (kind, at, at + 2);
                return;
            } else if let Some(length) = self.continuation(at).filter(|_| !starts_line) {
                (at, is_continued) = (at + length, true);
            } else {
                if !self.scan_ascii(at) {
                    let (kind, end) = self.scan_rare(at, c);
                    (self.kind, self.start, self.end) = (kind, at, end);
                }
                return;
            }
        }
        (self.kind, self.start, self.end) = (Kind::End, at, at);
    }

    /// What a `//` after the current token is, unless it starts a comment.
    ///
    /// Between two numbers it is Julia's fraction. Where it may be a division or a function of Mathematica's that
    /// changes a matrix, dropping the rest of the line could change the problem.
    fn double_slash(&self, at: usize) -> Option<Kind> {
        let rest = &self.text[at + 2..self.line_end(at)];
        let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let follows_operand = matches!(self.kind, Kind::Number | Kind::Name | Kind::Mark(b')'));
        match (self.kind, self.gap) {
            (Kind::Number, Gap::None) if starts_with_digit(rest) => Some(Kind::Mark(b'/')),
            (_, Gap::None) if follows_operand && (starts_with_digit(rest) || rest.starts_with('(')) => {
                Some(Kind::Stray)
            }
            (Kind::Number, _) if starts_with_digit(rest.trim_start()) => Some(Kind::Stray),
            _ if matches!(rest.trim(), "Transpose" | "Inverse") => Some(Kind::Stray),
            _ => None,
        }
    }

    /// The length of a `...` or a `\` that ends its line, and so joins the next one to it.
    fn continuation(&self, at: usize) -> Option<usize> {
        let marker = ["...", "…", "\\"].into_iter().find(|marker| self.text[at..].starts_with(marker))?;
        let next = self.text[at + marker.len()..].chars().find(|&c| !is_blank(c));
        next.is_none_or(|c| is_line_end(c) || c == '#' || c == '%').then_some(marker.len())
    }

    fn scan_rare(&mut self, at: usize, c: char) -> (Kind, usize) {
        let next = at + c.len_utf8();
        if let [b'.', mark @ (b'*' | b'/' | b'^'), ..] = self.text.as_bytes()[at..] {
            return (Kind::Mark(mark), at + 2);
        }
        if starts_name(c) {
            return (Kind::Name, self.name_end(next));
        }
        let from = if c == '⁻' || c == '⁺' { next } else { at };
        let digits = self.text[from..].chars().map_while(|c| Some((superscript_digit(c)?, c.len_utf8())));
        let (value, end) = digits.fold((0i64, from), |(value, end), (digit, length)| {
            (value.saturating_mul(10).saturating_add(digit), end + length)
        });
        if end == from {
            return (typeset(c), next);
        }
        self.number = match value {
            i64::MAX => Err(Error::past_limit("the power passes the limit of 2^63")),
            _ => Ok(if c == '⁻' { -value } else { value }.into()),
        };
        (Kind::Superscript, end)
    }
}
