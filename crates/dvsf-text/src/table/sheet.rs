//! Delimited text as rows of cells.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};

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

/// The rows that hold more than blanks or a comment.
#[derive(Clone, Debug)]
pub(super) struct Sheet<'a> {
    pub(super) text: &'a str,
    pub(super) delimiter: u8,
    cells: Vec<Cell>,
    /// Row `i` has the cells `bounds[i]..bounds[i + 1]`.
    bounds: Vec<usize>,
}

impl<'a> Sheet<'a> {
    /// `text` must be shorter than 4 GiB.
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let declared = match text.lines().next().unwrap_or_default().trim_matches('"').as_bytes() {
            [word @ .., b'=', delimiter] if word.eq_ignore_ascii_case(b"sep") => Some(*delimiter),
            _ => None,
        };
        let start = declared.map_or(0, |_| text.find('\n').unwrap_or(text.len()));
        let sheet = Self::split(text, start, declared.unwrap_or_else(|| choose_delimiter(text)));
        match sheet.cells.last().filter(|&&cell| sheet.content(cell).starts_with('"')) {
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

    fn split(text: &'a str, mut at: usize, delimiter: u8) -> Self {
        let mut sheet = Self { text, delimiter, cells: Vec::new(), bounds: vec![0] };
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
        let mut span = trim(span);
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
        let is_void = match row {
            [] | [Cell { kind: Kind::Empty, .. }] => true,
            // A comment needs a space after its `#`, since `#1` is a label and `#DIV/0!` a spreadsheet error.
            [lead, ..] => {
                ["# ", "## ", "```"].iter().any(|mark| self.text[lead.span().start..].starts_with(mark))
                    || (row.len() == 1 && self.content(*lead) == "#")
                    || (self.delimiter == b'|' && row.iter().all(is_rule))
            }
        };
        if is_void {
            self.cells.truncate(first);
            return;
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
    let score = |delimiter| {
        let sample = Sheet::split(&text[..end], 0, delimiter);
        let count =
            |test: fn(Kind) -> bool| sample.cells.iter().filter(|cell| test(cell.kind)).count() as isize;
        // A delimiter that occurs only at the ends of lines separates nothing: `1,2;` is two cells, not the
        // decimal 1.2.
        let parts = (0..sample.len())
            .any(|row| sample.extent(row) > 1 && sample.row(row).iter().any(|c| c.kind.is_value()));
        (parts || delimiter == b',').then(|| (count(Kind::is_value) - count(Kind::is_text), parts))
    };
    let present = DELIMITERS.into_iter().rev().filter(|delimiter| text.as_bytes()[..end].contains(delimiter));
    let scored = present.filter_map(|delimiter| Some((score(delimiter)?, delimiter)));
    scored.max_by_key(|&(score, _)| score).map_or(b',', |(_, delimiter)| delimiter)
}
