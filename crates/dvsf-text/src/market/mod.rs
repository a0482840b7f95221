//! The entries of a Matrix Market file.

pub(crate) mod polynomial;
mod words;

use std::collections::HashSet;
use std::ops::Range;

use dvsf_field::Rational;
use dvsf_linalg::Matrix;

use crate::decode::{is_blank, is_line_end};
use crate::error::{Error, Result};
use crate::limits;
use words::{Words, integer, line_end, natural};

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

struct IntegerEntry {
    row: usize,
    column: usize,
    value: i64,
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
    /// With a symmetry: whether an entry has been stored above the diagonal, and below it.
    triangles: [bool; 2],
    is_done: bool,
    /// If infinite values are skipped and not refused: the bytes of the first that is -∞, if any.
    gaps: Option<Option<Range<usize>>>,
}

/// Where the word `MatrixMarket` ends, if a banner comes before anything but comments.
fn banner_end(text: &str) -> Option<usize> {
    const WORD: &str = "MatrixMarket";
    let mut words = Words::new(text, 0);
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
                .with_hint("begin with a line like `%%MatrixMarket matrix coordinate real general`")
                .blame(0..0)
        })?;
        let mut words = Words::new(text, at);
        let is_vector = words.choice("object", &[("matrix", false), ("mtx", false), ("vector", true)])?;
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
            triangles: [false; 2],
            is_done: false,
            gaps: None,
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

    /// Skips the entries that are infinite, with their mirror images.
    pub(crate) fn allow_gaps(&mut self) {
        self.gaps = Some(None);
    }

    /// The bytes of the first entry so far that was skipped and is -∞.
    pub(crate) fn minus_infinity(&self) -> Option<Range<usize>> {
        self.gaps.clone().flatten()
    }

    /// Whether the diagonal is part of the matrix, though the file does not store it. It is then zero.
    pub(crate) fn implies_diagonal(&self) -> bool {
        self.is_array && self.symmetry == Symmetry::Skew
    }

    /// Whether the entries have no values.
    fn is_pattern(&self) -> bool {
        self.values == Values::Pattern
    }

    /// The bytes of the line of sizes.
    fn size_span(&self) -> Range<usize> {
        self.size_span.clone()
    }

    /// The bytes of the entry that was read last.
    fn entry_span(&self) -> Range<usize> {
        self.entry_start..self.words.at
    }

    /// About how many nonzero entries will come, and no more than the text has room for.
    fn backed_entries(&self) -> usize {
        let (text, mirrors) = (self.words.text, 1 + usize::from(self.symmetry != Symmetry::General));
        // A sparse matrix may be written as an array, with every zero on a line of its own.
        let sample = text.as_bytes()[self.words.at..].windows(3).take(1 << 12);
        let is_sparse =
            self.is_array && 8 * sample.clone().filter(|w| w.starts_with(b"\n0")).count() > sample.len();
        if is_sparse { 0 } else { mirrors * self.promised.min(text.len() as u64 / 2) as usize }
    }

    #[inline]
    fn step_cursor(&mut self) {
        let (row, column) = self.cursor;
        let below = column + 1 + usize::from(self.symmetry == Symmetry::Skew);
        self.cursor = match self.symmetry {
            _ if row + 1 < self.rows => (row + 1, column),
            Symmetry::General => (0, column + 1),
            _ => (below, column + 1),
        };
    }

    /// Whether each line holds one value, which has no mirror image.
    fn is_plain(&self) -> bool {
        self.values == Values::Real && self.symmetry == Symmetry::General && !self.is_vector
    }

    /// Reads the next entry if it is two indices and a short integer, with single spaces between them.
    ///
    /// Such lines are so short that the cost of a general [`Entry`] would be most of their time.
    #[inline(always)]
    fn next_integer(&mut self) -> Option<IntegerEntry> {
        if !self.is_plain() || self.is_array || self.read == self.promised {
            return None;
        }
        let (bytes, mut at) = (self.words.text.as_bytes(), self.words.at);
        line_end(bytes, &mut at)?;
        let (start, mut row, mut column) = (at, 0, 0);
        for (index, size) in [(&mut row, self.rows), (&mut column, self.columns)] {
            *index = natural(bytes, &mut at)?.checked_sub(1).filter(|&index| index < size as u64)? as usize;
            at = (bytes.get(at) == Some(&b' ')).then_some(at + 1)?;
        }
        let value = integer(bytes, &mut at)?;
        matches!(bytes.get(at), Some(b'\n' | b'\r')).then(|| {
            (self.entry_start, self.words.at, self.read) = (start, at, self.read + 1);
            IntegerEntry { row, column, value }
        })
    }

    /// The `value` of each entry, if the file is an array with one integer of up to 18 digits on each line.
    fn into_integer_array(mut self, value: impl Fn(i64) -> i64) -> Option<Matrix<i64>> {
        /// The columns that are read before they are written to their rows, a few cache lines in each.
        const BAND: usize = 16;
        let (bytes, mut at) = (self.words.text.as_bytes(), self.words.at);
        // A mostly zero array would take more room as words than as terms, and each entry needs two bytes of text.
        if !self.is_plain() || !self.is_array || self.backed_entries() as u64 != self.promised {
            return None;
        }
        let Self { rows, columns, .. } = self;
        let mut matrix = Matrix::new(rows, columns, vec![0; rows * columns]);
        let mut band = Vec::new();
        for first in (0..columns).step_by(BAND) {
            let width = BAND.min(columns - first);
            band.clear();
            for _ in 0..width * rows {
                line_end(bytes, &mut at)?;
                band.push(value(integer(bytes, &mut at)?));
            }
            for row in 0..rows {
                let line = &mut matrix.row_mut(row)[first..first + width];
                line.iter_mut().enumerate().for_each(|(k, slot)| *slot = band[k * rows + row]);
            }
        }
        self.words.at = at;
        (bytes.get(at).is_none_or(u8::is_ascii_whitespace) && !self.words.has_line()).then_some(matrix)
    }

    #[inline]
    fn read_place(&mut self) -> Result<Option<(usize, usize)>> {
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
        } else {
            self.step_cursor();
        }
        Ok(Some((row, column)))
    }

    #[inline]
    fn read_entry(&mut self) -> Result<Option<Entry>> {
        let (row, column) = loop {
            let Some(place) = self.read_place()? else { return Ok(None) };
            let Some(minus_infinity) = self.gaps.as_mut().filter(|_| self.values == Values::Real) else {
                break place;
            };
            let Some(is_negative) = self.words.infinity() else { break place };
            if is_negative {
                minus_infinity.get_or_insert(self.entry_start..self.words.at);
            }
            self.words.end_line("one entry")?;
        };
        let real = if self.is_pattern() { Rational::ONE } else { self.words.number("value")? };
        let imaginary = if self.is_complex() { self.words.number("imaginary part")? } else { Rational::ZERO };
        self.words.end_line("one entry")?;
        if self.symmetry != Symmetry::General && row != column {
            if !std::mem::replace(&mut self.triangles[usize::from(row > column)], true)
                && self.triangles == [true; 2]
            {
                self.refuse_stored_mirrors()?;
            }
            let signed = |x: &Rational, is_kept: bool| if is_kept { x.clone() } else { -x };
            let real = signed(&real, self.symmetry != Symmetry::Skew);
            let imaginary = signed(&imaginary, self.symmetry == Symmetry::Symmetric);
            self.mirror = Some(Entry { row: column, column: row, real, imaginary });
        }
        Ok(Some(Entry { row, column, real, imaginary }))
    }

    /// A file may use both triangles, but an entry that stands in both would count twice.
    #[cold]
    fn refuse_stored_mirrors(&self) -> Result<()> {
        let mut file = Self {
            symmetry: Symmetry::General,
            gaps: self.gaps.clone(),
            ..Self::read_header(self.words.text)?
        };
        let mut places = HashSet::new();
        while let Some(Entry { row, column, .. }) = file.read_entry()? {
            if row != column && places.contains(&(column, row)) {
                let error =
                    Error::new("this entry's mirror image is stored too, and the symmetry would double both");
                return Err(error.with_hint("write `general` in the banner").blame(file.entry_span()));
            }
            places.insert((row, column));
        }
        Ok(())
    }

    #[cold]
    fn finish(&mut self, has_line: bool) -> Result<()> {
        let (promised, read) = (self.promised, self.read);
        if has_line {
            let word = self.words.word();
            let error = Error::new(format!("the header promises {promised} entries, and the file has more"));
            return Err(self.words.blame(word, error.with_hint("correct the line of sizes")));
        }
        if read < promised {
            let error =
                Error::new(format!("the header promises {promised} entries, and the file has {read}"));
            return Err(error.with_hint("check that the file was not cut short").blame(self.size_span()));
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
