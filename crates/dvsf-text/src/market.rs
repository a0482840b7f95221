//! The entries of a Matrix Market file.

use std::ops::Range;

use dvsf_field::Rational;

use crate::decode::{is_blank, is_line_end};
use crate::error::{Error, Result, quote};
use crate::limits;
use crate::number::{parse_number, scan_decimal};

/// A stored entry, or its mirror image.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The row, counted from 0.
    pub row: usize,
    /// The column, counted from 0.
    pub column: usize,
    /// The real part, which is 1 in a pattern.
    pub real: Rational,
    /// The imaginary part.
    pub imaginary: Rational,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Values {
    Pattern,
    Real,
    Complex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

/// A Matrix Market file whose header has been read, as an iterator over its entries.
///
/// Zeros and repeated entries are kept. With a symmetry, each entry off the diagonal is followed by its mirror
/// image. A vector is a matrix of one column. The iterator ends after an error.
#[derive(Clone, Debug)]
pub struct MatrixMarket<'a> {
    words: Words<'a>,
    is_vector: bool,
    is_array: bool,
    values: Values,
    symmetry: Symmetry,
    rows: usize,
    columns: usize,
    size_span: Range<usize>,
    promised: u64,
    read: u64,
    /// The row and column of the next value of an array.
    cursor: (usize, usize),
    entry_start: usize,
    mirror: Option<Entry>,
    is_done: bool,
}

/// A position among words and lines.
#[derive(Clone, Debug)]
struct Words<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Words<'a> {
    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    fn skip_while(&mut self, test: impl Fn(char) -> bool) {
        self.at = self.text[self.at..].find(|c| !test(c)).map_or(self.text.len(), |length| self.at + length);
    }

    /// Moves to the next word of the line, and says whether there is one.
    #[inline]
    fn has_word(&mut self) -> bool {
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
    fn has_line(&mut self) -> bool {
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
    fn word(&mut self) -> &'a str {
        let has_word = self.has_word();
        let start = self.at;
        self.skip_while(|c| has_word && !is_blank(c) && !is_line_end(c));
        &self.text[start..self.at]
    }

    fn blame(&self, word: &str, error: Error) -> Error {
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
    fn number(&mut self, what: &str) -> Result<Rational> {
        if self.has_word()
            && let Some((Ok(value), length)) = scan_decimal(&self.text.as_bytes()[self.at..])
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

    /// A whole number in `range`. Some programs write these as reals too.
    #[inline]
    fn count(&mut self, what: &str, range: Range<u64>) -> Result<u64> {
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

    fn choice<T: Copy>(&mut self, what: &str, choices: &[(&str, T)]) -> Result<T> {
        let word = self.word();
        let found = choices.iter().find(|(name, _)| word.replace('_', "-").eq_ignore_ascii_case(name));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<&str> =
                choices.iter().map(|&(name, _)| name).filter(|name| !name.is_empty()).collect();
            let cause = match word {
                "" => format!("the Matrix Market banner lacks its {what}"),
                _ => format!("{} is not a Matrix Market {what}", quote(word)),
            };
            self.blame(word, Error::new(cause).with_mend(format!("write one of: {}", names.join(", "))))
        })
    }

    #[inline]
    fn end_line(&mut self, content: &str) -> Result<()> {
        if !self.has_word() {
            return Ok(());
        }
        let word = self.word();
        let error = Error::new(format!("{} is one word too many: the line holds {content}", quote(word)));
        Err(self.blame(word, error.with_mend("check that the banner describes the file")))
    }
}

/// Where the word `MatrixMarket` ends, if a banner comes before anything but comments.
fn banner_end(text: &str) -> Option<usize> {
    const WORD: &str = "MatrixMarket";
    let mut words = Words { text, at: 0 };
    loop {
        words.skip_while(|c| is_blank(c) || is_line_end(c));
        let marker = words.peek().filter(|&c| c == '%' || c == '#')?;
        words.skip_while(|c| c == '%' || is_blank(c));
        if marker == '%'
            && text.get(words.at..words.at + WORD.len()).is_some_and(|word| word.eq_ignore_ascii_case(WORD))
        {
            return Some(words.at + WORD.len());
        }
        words.skip_while(|c| !is_line_end(c));
    }
}

impl<'a> MatrixMarket<'a> {
    /// Whether `text` starts with a Matrix Market banner.
    pub fn is_marked(text: &str) -> bool {
        banner_end(text).is_some()
    }

    /// Reads the banner and the sizes.
    pub fn new(text: &'a str) -> std::result::Result<Self, Error> {
        Self::read_header(text).map_err(|error| error.located(text))
    }

    fn read_header(text: &'a str) -> Result<Self> {
        let at = banner_end(text).ok_or_else(|| {
            let cause = if text.trim().is_empty() {
                "the file is empty"
            } else {
                "the Matrix Market banner is missing"
            };
            Error::new(cause)
                .with_mend("begin with a line like `%%MatrixMarket matrix coordinate real general`")
                .blame(0..0)
        })?;
        let mut words = Words { text, at };
        let is_vector = words.choice("object", &[("matrix", false), ("vector", true)])?;
        let is_array = words.choice("format", &[("coordinate", false), ("array", true)])?;
        let fields = [
            ("real", Values::Real),
            ("double", Values::Real),
            ("integer", Values::Real),
            ("unsigned-integer", Values::Real),
            ("complex", Values::Complex),
            ("pattern", Values::Pattern),
        ];
        let values = words.choice("field", &fields[..fields.len() - usize::from(is_array)])?;
        let symmetries = [
            ("", Symmetry::General),
            ("general", Symmetry::General),
            ("symmetric", Symmetry::Symmetric),
            ("skew-symmetric", Symmetry::Skew),
            ("hermitian", Symmetry::Hermitian),
        ];
        let symmetry = words.choice("symmetry", &symmetries)?;
        words.end_line("a banner of five words")?;

        words.has_line();
        let (start, sizes) = (words.at, 0..limits::SIZE as u64 + 1);
        let rows = words.count("number of rows", sizes.clone())?;
        let columns = if is_vector { 1 } else { words.count("number of columns", sizes)? };
        let promised = match symmetry {
            _ if !is_array => words.count("number of entries", 0..1 << 48)?,
            Symmetry::General => rows * columns,
            Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
            Symmetry::Symmetric | Symmetry::Hermitian => rows * (rows + 1) / 2,
        };
        let size_span = start..words.at;
        words.end_line(if is_array {
            "the rows and columns of an array"
        } else {
            "the rows, columns and entries"
        })?;
        if symmetry != Symmetry::General && rows != columns {
            let cause =
                format!("a matrix with a symmetry must be square, and this one is {rows} x {columns}");
            return Err(Error::new(cause).blame(size_span));
        }
        Ok(Self {
            words,
            is_vector,
            is_array,
            values,
            symmetry,
            rows: rows as usize,
            columns: columns as usize,
            size_span,
            promised,
            read: 0,
            cursor: (usize::from(symmetry == Symmetry::Skew), 0),
            entry_start: start,
            mirror: None,
            is_done: false,
        })
    }

    /// The number of rows that the header claims, at most [`limits::SIZE`].
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns that the header claims, at most [`limits::SIZE`].
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Whether the entries have imaginary parts.
    pub fn is_complex(&self) -> bool {
        self.values == Values::Complex
    }

    /// Whether the entries have no values.
    pub fn is_pattern(&self) -> bool {
        self.values == Values::Pattern
    }

    /// The bytes of the line of sizes.
    pub fn size_span(&self) -> Range<usize> {
        self.size_span.clone()
    }

    /// The bytes of the entry that was read last.
    pub fn entry_span(&self) -> Range<usize> {
        self.entry_start..self.words.at
    }

    #[inline]
    fn read_entry(&mut self) -> Result<Option<Entry>> {
        let has_line = self.words.has_line();
        if !has_line || self.read == self.promised {
            return self.finish(has_line).map(|()| None);
        }
        (self.entry_start, self.read) = (self.words.at, self.read + 1);
        let (mut row, mut column) = self.cursor;
        if !self.is_array {
            row = self.words.count("row index", 1..self.rows as u64 + 1)? as usize - 1;
            if !self.is_vector {
                column = self.words.count("column index", 1..self.columns as u64 + 1)? as usize - 1;
            }
        } else if row + 1 < self.rows {
            self.cursor.0 += 1;
        } else {
            let below = column + 1 + usize::from(self.symmetry == Symmetry::Skew);
            self.cursor = (if self.symmetry == Symmetry::General { 0 } else { below }, column + 1);
        }
        let real = if self.is_pattern() { Rational::ONE } else { self.words.number("value")? };
        let imaginary = if self.is_complex() { self.words.number("imaginary part")? } else { Rational::ZERO };
        self.words.end_line("one entry")?;
        if self.symmetry != Symmetry::General && row != column {
            let signed = |x: &Rational, is_kept: bool| if is_kept { x.clone() } else { -x };
            let real = signed(&real, self.symmetry != Symmetry::Skew);
            let imaginary = signed(&imaginary, self.symmetry == Symmetry::Symmetric);
            self.mirror = Some(Entry { row: column, column: row, real, imaginary });
        }
        Ok(Some(Entry { row, column, real, imaginary }))
    }

    #[cold]
    fn finish(&mut self, has_line: bool) -> Result<()> {
        let (promised, read) = (self.promised, self.read);
        if has_line {
            let word = self.words.word();
            let error = Error::new(format!("the header promises {promised} entries, and the file has more"));
            return Err(self.words.blame(word, error.with_mend("correct the line of sizes")));
        }
        if read < promised {
            let error =
                Error::new(format!("the header promises {promised} entries, and the file has {read}"));
            return Err(error.with_mend("check that the file was not cut short").blame(self.size_span()));
        }
        Ok(())
    }
}

impl Iterator for MatrixMarket<'_> {
    type Item = std::result::Result<Entry, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done || self.mirror.is_some() {
            return self.mirror.take().map(Ok);
        }
        let item = self.read_entry().map_err(|error| error.located(self.words.text)).transpose();
        self.is_done = !matches!(item, Some(Ok(_)));
        item
    }
}
