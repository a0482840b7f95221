//! Delimited text as rows of cells.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};
use memchr::memchr2_iter;

use super::numerals::Kind;
use crate::decode::is_blank;
use crate::error::{Error, Result};

/// The possible delimiters. If two fit a file equally well, the earlier one is chosen.
const DELIMITERS: [u8; 5] = *b"\t;|, ";
/// The delimiter is chosen from this much of the file.
const SAMPLE_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    start: u32,
    end: u32,
    pub(super) kind: Kind,
}

impl Cell {
    /// The cell's byte range in the text, without quotes and blanks.
    pub(super) fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The rows that hold more than blanks.
#[derive(Clone, Debug)]
pub(super) struct Sheet<'a> {
    pub(super) text: &'a str,
    pub(super) delimiter: u8,
    cells: Vec<Cell>,
    /// Row `i` has the cells `bounds[i]..bounds[i + 1]`.
    bounds: Vec<usize>,
    /// The rows that start with `# `. They may be comments, a header or costs.
    pub(super) hashed: Vec<usize>,
    /// Whether it is a matrix in brackets, which has no labels.
    pub(super) is_bracketed: bool,
}

impl<'a> Sheet<'a> {
    /// `text` must be shorter than 4 GiB.
    pub(super) fn new(text: &'a str) -> Result<Self> {
        if let Some(sheet) = Self::bracketed(text) {
            return Ok(sheet);
        }
        let declared = match text.lines().next().unwrap_or_default().trim_matches('"').as_bytes() {
            [word @ .., b'=', delimiter] if word.eq_ignore_ascii_case(b"sep") => Some(*delimiter),
            _ => None,
        };
        let start = declared.map_or(0, |_| text.find('\n').unwrap_or(text.len()));
        let sheet = Self::split(text, start, declared.unwrap_or_else(|| choose_delimiter(text)));
        let ends_in_comment = sheet.hashed.last().is_some_and(|&row| row + 1 == sheet.len());
        match sheet.cells.last().filter(|&&cell| !ends_in_comment && sheet.content(cell).starts_with('"')) {
            Some(open) => Err(Error::new("this quotation mark is never closed").blame(open.span())),
            None => Ok(sheet),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn row(&self, row: usize) -> &[Cell] {
        &self.cells[self.bounds[row]..self.bounds[row + 1]]
    }

    /// The number of cells in a row, up to its last that is not empty.
    pub(super) fn extent(&self, row: usize) -> usize {
        self.row(row).iter().rposition(|cell| cell.kind != Kind::Empty).map_or(0, |last| last + 1)
    }

    pub(super) fn row_span(&self, row: usize) -> Range<usize> {
        let cells = self.row(row);
        cells[0].span().start..cells[cells.len() - 1].span().end
    }

    pub(super) fn content(&self, cell: Cell) -> &'a str {
        &self.text[cell.span()]
    }

    /// The sheet with only those [`hashed`](Self::hashed) rows that `keep` accepts.
    pub(super) fn with_hashed(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut sheet = Self::empty(self.text, self.delimiter);
        for row in 0..self.len() {
            if self.hashed.binary_search(&row).is_ok() {
                if !keep(row) {
                    continue;
                }
                sheet.hashed.push(sheet.len());
            }
            sheet.cells.extend(self.row(row));
            sheet.bounds.push(sheet.cells.len());
        }
        sheet
    }

    /// Takes the `#` off a row of cells between spaces, where it is a cell by itself.
    pub(super) fn drop_hash(&mut self, row: usize) {
        self.cells.remove(self.bounds[row]);
        self.bounds[row + 1..].iter_mut().for_each(|bound| *bound -= 1);
    }

    fn empty(text: &'a str, delimiter: u8) -> Self {
        Self { text, delimiter, cells: Vec::new(), bounds: vec![0], hashed: Vec::new(), is_bracketed: false }
    }

    /// A matrix as Python, NumPy, MATLAB or Mathematica write it, if the text is one.
    fn bracketed(text: &'a str) -> Option<Self> {
        // Around the brackets may stand `A =`, `array(`, `, dtype=float32)` and `;`.
        let may_precede = |c: char| c.is_alphanumeric() || "_.=( ".contains(c);
        let start = text.find(|c: char| !may_precede(c) && !c.is_whitespace())?;
        if !text[start..].starts_with(['[', '{']) {
            return None;
        }
        let end = text.rfind([']', '}'])? + 1;
        let (before, after) = (text[..start].trim(), text[end..].trim().trim_end_matches(';'));
        let is_call = before.ends_with('(') && after.ends_with(')') && !after.contains('\n');
        let is_bare = (before.is_empty() || before.ends_with('=')) && after.is_empty();
        if !(is_call || is_bare) || !before.chars().all(may_precede) {
            return None;
        }
        let inner = text.get(start..end)?;
        let mut sheet = Self { is_bracketed: true, ..Self::empty(text, b',') };
        let (mut depth, mut from, mut follows_comma) = (0, start, false);
        for (at, byte) in (start..).zip(inner.bytes()).filter(|(_, byte)| b"[]{},; \t\r\n".contains(byte)) {
            let has_cell = from < at;
            // Two commas in a row leave an empty cell.
            if has_cell || (byte == b',' && follows_comma) {
                sheet.push(from..at);
            }
            follows_comma = byte == b',' || (follows_comma && !has_cell && byte.is_ascii_whitespace());
            depth += i64::from(b"[{".contains(&byte)) - i64::from(b"]}".contains(&byte));
            // Within a row's own brackets, a line break only wraps it.
            if b"]};".contains(&byte) || (depth == 1 && b"\r\n".contains(&byte)) {
                sheet.end_row();
            }
            if !(0..=2).contains(&depth) {
                return None;
            }
            from = at + 1;
        }
        (depth == 0 && sheet.cells.first()?.kind.suits_costs()).then_some(sheet)
    }

    /// Splits a text with no quotation marks, several times as fast as the CSV reader.
    fn split_unquoted(&mut self, first: usize) {
        let (bytes, mut start) = (self.text.as_bytes(), first);
        let other = if self.delimiter == b' ' { b'\t' } else { self.delimiter };
        for line_end in memchr2_iter(b'\n', b'\r', &bytes[first..]).map(|at| first + at).chain([bytes.len()])
        {
            let line_start = start;
            for end in memchr2_iter(self.delimiter, other, &bytes[line_start..line_end]) {
                self.push(start..line_start + end);
                start = line_start + end + 1;
            }
            self.push(start..line_end);
            self.end_row();
            start = line_end + 1;
        }
    }

    fn split(text: &'a str, mut at: usize, delimiter: u8) -> Self {
        let mut sheet = Self::empty(text, delimiter);
        if !text.contains('"') {
            sheet.split_unquoted(at);
            return sheet;
        }
        let spaced = (delimiter == b' ').then(|| text.replace('\t', " "));
        let bytes = spaced.as_deref().unwrap_or(text).as_bytes();
        let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
        // Cells are kept as places in the text, so the reader's copies are not used.
        let (mut start, mut copy) = (at, [0; 256]);
        loop {
            let (result, read, _) = reader.read_field(&bytes[at..], &mut copy);
            at += read;
            match result {
                ReadFieldResult::End => return sheet,
                ReadFieldResult::Field { record_end } => {
                    sheet.push(start..at - usize::from(!record_end));
                    if record_end {
                        sheet.end_row();
                    }
                    start = at;
                }
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            }
        }
    }

    fn push(&mut self, span: Range<usize>) {
        let is_padding = |c: char| c <= ' ' || (!c.is_ascii() && is_blank(c));
        let trim = |span: Range<usize>| {
            let rest = self.text[span.clone()].trim_start_matches(is_padding);
            let start = span.end - rest.len();
            start..start + rest.trim_end_matches(is_padding).len()
        };
        let is_bare = matches!(self.text.as_bytes()[span.clone()], [b'#'..=b'~', .., b'#'..=b'~']);
        let mut span = if is_bare { span } else { trim(span) };
        if span.is_empty() && self.delimiter == b' ' {
            return;
        }
        if let [b'"', .., b'"'] = self.text[span.clone()].as_bytes() {
            span = trim(span.start + 1..span.end - 1);
        }
        let kind = Kind::of(&self.text[span.clone()]);
        self.cells.push(Cell { start: span.start as u32, end: span.end as u32, kind });
    }

    fn end_row(&mut self) {
        let first = self.bounds[self.len()];
        let mut row = &self.cells[first..];
        let is_framed = self.delimiter == b'|'
            && matches!(row, [a, .., b] if a.kind == Kind::Empty && b.kind == Kind::Empty);
        if is_framed {
            row = &row[1..row.len() - 1];
        }
        let is_rule = |&cell: &Cell| {
            self.content(cell).len() > 2 && self.content(cell).bytes().all(|b| b":-".contains(&b))
        };
        // A comment needs a space after its `#`, since `#1` is a label and `#DIV/0!` a spreadsheet error. In Markdown,
        // a cell `#` heads the numbers of the rows.
        let is_hashed = row.first().is_some_and(|&lead| {
            self.text[lead.span().start..].starts_with("# ")
                && (self.delimiter != b'|' || self.content(lead) != "#")
        });
        let is_void = match row {
            _ if is_hashed => false,
            [] | [Cell { kind: Kind::Empty, .. }] => true,
            [lead, ..] => {
                ["## ", "```"].iter().any(|mark| self.text[lead.span().start..].starts_with(mark))
                    || (row.len() == 1 && self.content(*lead) == "#")
                    || (self.delimiter == b'|' && row.iter().all(is_rule))
            }
        };
        if is_void {
            self.cells.truncate(first);
            return;
        }
        if is_hashed {
            self.hashed.push(self.len());
        }
        if is_framed {
            self.cells.pop();
            self.cells.remove(first);
        }
        self.bounds.push(self.cells.len());
    }
}

/// The delimiter under which the most cells are values and the fewest are text.
fn choose_delimiter(text: &str) -> u8 {
    let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    // Rows that may be comments count only if there are no others.
    let has_others =
        text[..end].lines().any(|line| !line.starts_with('#') && line.contains(|c: char| c.is_ascii_digit()));
    let score = |delimiter| {
        let sample = Sheet::split(&text[..end], 0, delimiter).with_hashed(|_| !has_others);
        let count =
            |test: fn(Kind) -> bool| sample.cells.iter().filter(|cell| test(cell.kind)).count() as isize;
        // A delimiter that occurs only at the ends of lines separates nothing: `1,2;` is two cells, not the
        // decimal 1.2.
        let parts = (0..sample.len())
            .any(|row| sample.extent(row) > 1 && sample.row(row).iter().any(|c| c.kind.is_value()));
        (parts || delimiter == b',')
            .then(|| (count(Kind::is_value) - count(|kind| !kind.suits_costs()), parts))
    };
    let present = DELIMITERS.into_iter().rev().filter(|delimiter| text.as_bytes()[..end].contains(delimiter));
    let scored = present.filter_map(|delimiter| Some((score(delimiter)?, delimiter)));
    scored.max_by_key(|&(score, _)| score).map_or(b',', |(_, delimiter)| delimiter)
}
