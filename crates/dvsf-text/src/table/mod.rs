//! Tables of costs, as spreadsheets save them.

mod comments;
mod doubts;
mod edges;
mod labels;
mod layout;
mod numerals;
mod sheet;
#[cfg(test)]
mod tests;

use dvsf_field::Rational;

use crate::error::{Error, Locator, Place, Result, quote};
use crate::number::scan_decimal;
use crate::{Entry, limits, parse_number};
use edges::Ends;
use layout::Layout;
use numerals::{Kind, Mark, is_amount, normalized};
use sheet::{Cell, Sheet};

/// What the caller knows about a table's layout. Start from the default, which leaves it to the reader, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableOptions {
    /// Whether the first row holds names.
    pub header: Option<bool>,
    /// Whether the first column holds names. In a list of edges, that is a further column, which is left out.
    pub labels: Option<bool>,
    /// Whether each line is an edge: the name of a row, the name of a column, and a cost.
    pub edges: bool,
}

/// A delimited table of exact numbers, in which an empty cell, `-`, `inf`, `nan` or `NA` is a missing entry.
///
/// The delimiter, the decimal mark, titles and labels are recognised. What could be read in two ways is
/// refused, or named among the [`doubts`](Self::doubts).
///
/// ```
/// let table = dvsf_text::Table::new("Hours\n;paint;wire\nAna;4,5;-\nBen;6;2\n")?;
/// assert_eq!((table.rows(), table.columns(), table.entries().count()), (2, 2, 3));
/// assert_eq!(table.row_labels().unwrap(), ["Ana", "Ben"]);
/// # Ok::<(), dvsf_text::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table<'a> {
    sheet: Sheet<'a>,
    layout: Layout,
    mark: Mark,
    /// For a list of edges, its rows and its columns.
    ends: Option<[Ends; 2]>,
    /// How many of the notes, from the first on, are doubts.
    doubts: usize,
}

impl<'a> Table<'a> {
    /// Finds the table in `text`, and checks that its cells are numbers or missing.
    pub fn new(text: &'a str) -> std::result::Result<Self, Error> {
        Self::with_options(text, &TableOptions::default())
    }

    /// As [`Self::new`], with what is known of the layout.
    pub fn with_options(text: &'a str, options: &TableOptions) -> std::result::Result<Self, Error> {
        if text.len() > limits::FILE_BYTES {
            return Err(Error::past_limit(format!(
                "the table passes the limit of {} bytes",
                limits::FILE_BYTES
            )));
        }
        Sheet::new(text)
            .and_then(|sheet| Self::without_comments(sheet, *options))
            .map_err(|error| error.located(text))
    }

    fn of_sheet(sheet: Sheet<'a>, mut options: TableOptions) -> Result<Self> {
        if sheet.is_bracketed {
            (options.header, options.labels) =
                (options.header.or(Some(false)), options.labels.or(Some(false)));
        }
        let (layout, ends) = if options.edges {
            edges::read(&sheet, options).map(|(layout, ends)| (layout, Some(ends)))?
        } else {
            (Layout::of(&sheet, options)?, None)
        };
        let mut table = Self { layout, sheet, mark: Mark::Point, ends, doubts: 0 };
        table.check_cells()?;
        table.mark = table.decimal_mark()?;
        let doubts = table.find_doubts();
        table.doubts = doubts.len();
        table.layout.notes.splice(..0, doubts);
        Ok(table)
    }

    /// The number of rows, without titles and labels.
    pub fn rows(&self) -> usize {
        self.ends.as_ref().map_or(self.layout.rows.len(), |[rows, _]| rows.names.len())
    }

    /// The number of columns, without labels.
    pub fn columns(&self) -> usize {
        self.ends.as_ref().map_or(self.layout.columns.len(), |[_, columns]| columns.names.len())
    }

    /// The label of each row, if the rows have labels.
    pub fn row_labels(&self) -> Option<Vec<String>> {
        if let Some([rows, _]) = &self.ends {
            return Some(rows.names.iter().map(|&cell| self.label(cell)).collect());
        }
        let column = self.layout.labels?;
        Some(self.layout.rows.iter().map(|&row| self.label(self.sheet.row(row)[column])).collect())
    }

    /// The label of each column, if the columns have labels.
    pub fn column_labels(&self) -> Option<Vec<String>> {
        if let Some([_, columns]) = &self.ends {
            return Some(columns.names.iter().map(|&cell| self.label(cell)).collect());
        }
        let label = |column| self.layout.heading(&self.sheet, column).map(|cell| self.label(cell));
        self.layout
            .header
            .map(|_| self.layout.columns.clone().map(|c| label(c).unwrap_or_default()).collect())
    }

    /// Notes for the user on how doubtful parts of the table were interpreted.
    pub fn notes(&self) -> &[String] {
        &self.layout.notes
    }

    /// The first of the [`notes`](Self::notes): those about costs that may be labels, so that an answer may be to
    /// another problem than was meant. [`TableOptions`] settle them.
    pub fn doubts(&self) -> &[String] {
        &self.layout.notes[..self.doubts]
    }

    /// How the table was read, with every choice filled in.
    pub fn layout(&self) -> TableOptions {
        let Layout { header, labels, .. } = self.layout;
        TableOptions {
            header: Some(header.is_some()),
            labels: Some(labels.is_some()),
            edges: self.ends.is_some(),
        }
    }

    /// The place of the first `-inf`. It is a missing entry too, which is right only in a maximisation.
    pub fn minus_infinity(&self) -> Option<Place> {
        let (.., cell) = self.cells().find(|(.., cell)| cell.kind == Kind::MinusInfinity)?;
        Some(Locator::new(self.sheet.text).locate(cell.span()))
    }

    /// The numbers, row by row. A number that exceeds an input limit is an error.
    pub fn entries(&self) -> impl Iterator<Item = std::result::Result<Entry, Error>> {
        self.cells().filter(|(.., cell)| cell.kind.is_number()).map(|(row, column, cell)| {
            let real = self.number(cell)?;
            let (row, column) = match &self.ends {
                Some([rows, columns]) => (rows.indices[row], columns.indices[row]),
                None => (row, column),
            };
            Ok(Entry { row, column, real, imaginary: Rational::ZERO })
        })
    }

    #[inline]
    fn number(&self, cell: Cell) -> std::result::Result<Rational, Error> {
        let written = self.sheet.content(cell);
        if cell.kind == Kind::Plain
            && let Ok(whole) = written.parse::<i64>()
        {
            return Ok(whole.into());
        }
        match scan_decimal(written.as_bytes()) {
            Some((Ok(number), length)) if length == written.len() && self.mark == Mark::Point => Ok(number),
            _ => parse_number(&normalized(written, self.mark))
                .map_err(|error| error.at(self.sheet.text, cell.span())),
        }
    }

    /// The cells of the costs, each with its row and column among those.
    fn cells(&self) -> impl Iterator<Item = (usize, usize, Cell)> {
        self.layout.rows.iter().enumerate().flat_map(|(row, &source)| {
            let cells =
                self.sheet.row(source).iter().take(self.layout.columns.end).skip(self.layout.columns.start);
            cells.enumerate().map(move |(column, &cell)| (row, column, cell))
        })
    }

    fn label(&self, cell: Cell) -> String {
        self.sheet.content(cell).replace("\"\"", "\"")
    }

    /// Refuses text among the costs, and notes the cells that are not available.
    fn check_cells(&mut self) -> Result<()> {
        let mut unavailable = None;
        for (.., cell) in self.cells().filter(|(.., cell)| cell.kind.is_text()) {
            if cell.kind != Kind::NotAvailable {
                return Err(not_a_cost(&self.sheet, cell));
            }
            unavailable.get_or_insert((cell, 0)).1 += 1;
        }
        self.layout.notes.extend(unavailable.map(|(first, count)| {
            let (written, cells) =
                (quote(self.sheet.content(first)), if count == 1 { "cell" } else { "cells" });
            format!("{written} was read as no edge, in {count} {cells}")
        }));
        Ok(())
    }

    /// The decimal mark, point or comma, that the unambiguous numbers use.
    fn decimal_mark(&self) -> Result<Mark> {
        let (mut point, mut comma, mut doubtful) = (None, None, None);
        self.cells().for_each(|(.., cell)| {
            let first = match cell.kind {
                Kind::Marked(Mark::Point) => &mut point,
                Kind::Marked(Mark::Comma) => &mut comma,
                // Locales that separate cells by semicolons may group thousands by a point, so `1.200` is
                // doubtful there.
                Kind::Ambiguous(mark) if mark == Mark::Comma || self.sheet.delimiter == b';' => &mut doubtful,
                _ => return,
            };
            first.get_or_insert(cell);
        });
        let shown = |cell| quote(self.sheet.content(cell));
        match (point, comma, doubtful) {
            (Some(point), Some(comma), _) => {
                let cause =
                    format!("{} has a decimal comma, but {} has a decimal point", shown(comma), shown(point));
                Err(Error::new(cause).with_hint("use one decimal mark throughout").blame(comma.span()))
            }
            (None, Some(_), _) => Ok(Mark::Comma),
            (None, None, Some(cell)) => {
                let written = self.sheet.content(cell);
                let cause =
                    format!("{} is ambiguous: its mark may be decimal, or separate thousands", shown(cell));
                let hint = format!(
                    "write {} for a decimal, or save the table without thousands separators",
                    quote(&format!("{written}0"))
                );
                Err(Error::new(cause).with_hint(hint).blame(cell.span()))
            }
            _ => Ok(Mark::Point),
        }
    }
}

fn not_a_cost(sheet: &Sheet<'_>, cell: Cell) -> Error {
    let written = sheet.content(cell);
    let error = parse_number(written).err().unwrap_or_else(|| Error::new("this is not a number"));
    let hint = if is_amount(written) {
        "save the costs as plain numbers, without a currency sign"
    } else {
        "write a bare number, or `-` where there is no edge; if it is a name, see `--header`, `--labels` and `--edges`"
    };
    error.with_hint(hint).blame(cell.span())
}
