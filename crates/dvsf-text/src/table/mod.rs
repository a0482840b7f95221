//! Tables of costs, as spreadsheets save them.

mod layout;
mod numerals;
mod sheet;
#[cfg(test)]
mod tests;

use dvsf_field::Rational;

use crate::error::{Error, Locator, Place, Result, quote};
use crate::{Entry, limits, parse_number};
use layout::Layout;
use numerals::{Kind, Mark, normalized};
use sheet::{Cell, Sheet};

/// A delimited table of exact numbers, in which an empty cell, `-` or `inf` is a missing entry.
///
/// The delimiter, the decimal mark, titles and labels are recognised. What could be read in two ways is
/// refused.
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
}

impl<'a> Table<'a> {
    /// Finds the table in `text`, and checks that its cells are numbers or missing.
    pub fn new(text: &'a str) -> std::result::Result<Self, Error> {
        if text.len() > limits::FILE_BYTES {
            return Err(Error::past_limit(format!(
                "the table passes the limit of {} bytes",
                limits::FILE_BYTES
            )));
        }
        let read = || {
            let sheet = Sheet::new(text)?;
            let mut table = Self { layout: Layout::of(&sheet)?, sheet, mark: Mark::Point };
            table.check_cells()?;
            table.mark = table.decimal_mark()?;
            Ok(table)
        };
        read().map_err(|error: Error| error.located(text))
    }

    /// The number of rows, without titles and labels.
    pub fn rows(&self) -> usize {
        self.layout.rows.len()
    }

    /// The number of columns, without labels.
    pub fn columns(&self) -> usize {
        self.layout.columns.len()
    }

    /// The label of each row, if the rows have labels.
    pub fn row_labels(&self) -> Option<Vec<String>> {
        let column = self.layout.labels?;
        Some(self.layout.rows.iter().map(|&row| self.label(self.sheet.row(row)[column])).collect())
    }

    /// The label of each column, if the columns have labels.
    pub fn column_labels(&self) -> Option<Vec<String>> {
        let label = |column| self.layout.heading(&self.sheet, column).map(|cell| self.label(cell));
        self.layout
            .header
            .map(|_| self.layout.columns.clone().map(|c| label(c).unwrap_or_default()).collect())
    }

    /// Notes for the user on how doubtful parts of the table were interpreted.
    pub fn notes(&self) -> &[String] {
        &self.layout.notes
    }

    /// The place of the first `-inf`. It is a missing entry too, which is right only in a maximisation.
    pub fn minus_infinity(&self) -> Option<Place> {
        let (.., cell) = self.cells().find(|(.., cell)| cell.kind == Kind::MinusInfinity)?;
        Some(Locator::new(self.sheet.text).locate(cell.span()))
    }

    /// The numbers, row by row. A number that exceeds an input limit is an error.
    pub fn entries(&self) -> impl Iterator<Item = std::result::Result<Entry, Error>> {
        self.cells().filter(|(.., cell)| cell.kind.is_number()).map(|(row, column, cell)| {
            let written = self.sheet.content(cell);
            let real = match written.parse::<i64>() {
                Ok(whole) => whole.into(),
                Err(_) => parse_number(&normalized(written, self.mark))
                    .map_err(|e| e.at(self.sheet.text, cell.span()))?,
            };
            Ok(Entry { row, column, real, imaginary: Rational::ZERO })
        })
    }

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

    fn check_cells(&self) -> Result<()> {
        let Some((.., cell)) = self.cells().find(|(.., cell)| cell.kind.is_text()) else { return Ok(()) };
        let written = self.sheet.content(cell);
        let error = parse_number(written).err().unwrap_or_else(|| Error::new("this is not a number"));
        Err(error.with_hint("write a bare number, or `-` where there is no edge").blame(cell.span()))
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
