//! Which cells of a sheet are costs, and which are titles, labels and padding.

use std::ops::Range;

use super::numerals::{Kind, is_amount};
use super::sheet::{Cell, Sheet};
use super::{TableOptions, not_a_cost};
use crate::error::{Error, Result, quote};

/// Headings of the last column of a list of edges.
pub(super) const WEIGHT_HEADINGS: [&str; 2] = ["cost", "weight"];
const TOTAL_HEADINGS: [&str; 8] =
    ["total", "totals", "grand total", "sum", "summe", "gesamt", "somme", "average"];

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// The sheet's rows that hold costs.
    pub(super) rows: Vec<usize>,
    /// The sheet's columns that hold costs.
    pub(super) columns: Range<usize>,
    /// The sheet's column of row labels.
    pub(super) labels: Option<usize>,
    /// The sheet's row of column labels.
    pub(super) header: Option<usize>,
    /// 1 if the header has no cell above the row labels, or else 0.
    pub(super) header_shift: usize,
    pub(super) notes: Vec<String>,
    /// What the caller has said.
    pub(super) given: TableOptions,
}

impl Layout {
    pub(super) fn of(sheet: &Sheet<'_>, given: TableOptions) -> Result<Self> {
        let mut layout = Self { given, ..Self::default() };
        let first = layout.find_rows(sheet)?;
        layout.find_labels(sheet)?;
        if given.header.is_none() && given.labels != Some(false) {
            layout.find_numbered_header(sheet)?;
        }
        layout.add_leading_rows(sheet, first)?;
        layout.drop_padding(sheet);
        if layout.rows.is_empty() {
            return Err(Error::new("the table has no costs: all its rows are labels or empty")
                .blame(sheet.row_span(first)));
        }
        layout.refuse_other_tables(sheet)?;
        Ok(layout)
    }

    /// The header's cell above a column of the sheet, if it is not empty.
    pub(super) fn heading(&self, sheet: &Sheet<'_>, column: usize) -> Option<Cell> {
        let cell = sheet.row(self.header?).get(column.checked_sub(self.header_shift)?)?;
        (cell.kind != Kind::Empty).then_some(*cell)
    }

    /// The cells of a column that are not empty.
    pub(super) fn column(&self, sheet: &Sheet<'_>, column: usize) -> impl Iterator<Item = Cell> {
        let cells = self.rows.iter().filter_map(move |&row| sheet.row(row).get(column).copied());
        cells.filter(|cell| cell.kind != Kind::Empty)
    }

    /// Finds the rows, their width and a header that is plain or that the caller asked for. Returns the first row.
    fn find_rows(&mut self, sheet: &Sheet<'_>) -> Result<usize> {
        let first = first_data_row(sheet)?;
        self.rows = (first..sheet.len()).collect();
        let found = width(sheet, &self.rows).map(|width| {
            self.columns = 0..width;
            self.find_header(sheet, first);
        });
        match (self.given.header, self.header) {
            (Some(false), Some(header)) if sheet.content(sheet.row(header)[0]).starts_with('#') => {
                (self.header, self.header_shift) = (None, 0);
                Ok(first)
            }
            (Some(false), Some(header)) => {
                Err(Error::new("this row holds no costs, so it can only be a header")
                    .with_hint("leave out `--header no`, or delete the row")
                    .blame(sheet.row_span(header)))
            }
            (Some(true), None) => {
                self.header = Some(self.rows.remove(0));
                if first > 0 {
                    self.notes.push(
                        "the header is the first row that holds a number; the text above it was left out"
                            .into(),
                    );
                }
                self.columns = 0..width(sheet, &self.rows)?;
                self.header_shift = usize::from(sheet.row(first).len() + 1 == self.columns.end);
                if !self.rows.is_empty()
                    && (sheet.row(first).len() + 1 < self.columns.end
                        || sheet.extent(first) > self.columns.end)
                {
                    let cause = format!("this header does not fit the {} columns below it", self.columns.end);
                    return Err(Error::new(cause).blame(sheet.row_span(first)));
                }
                Ok(first)
            }
            _ => found.map(|()| first),
        }
    }

    /// Adds the rows above `first` that belong to the table but have no costs, so that they cannot be
    /// assigned.
    fn add_leading_rows(&mut self, sheet: &Sheet<'_>, first: usize) -> Result<()> {
        let is_bare_label = |&row: &usize| {
            let filled = || sheet.row(row).iter().enumerate().filter(|(_, cell)| cell.kind != Kind::Empty);
            sheet.row(row).len() >= self.columns.end && filled().map(|(column, _)| column).eq(self.labels)
        };
        let leading: Vec<usize> = match (self.header, first.checked_sub(1)) {
            (Some(header), _) => (header + 1..first).filter(is_bare_label).collect(),
            (None, Some(above))
                if self.labels.is_some() && is_bare_label(&above) && self.has_empty_cell(sheet) =>
            {
                let error = Error::new("this row is ambiguous: it may be a title, or a row with no edge");
                return Err(error
                    .with_hint("put `# ` before a title, or `-` in a cell")
                    .blame(sheet.row_span(above)));
            }
            (None, _) if (0..first).all(|row| is_bare_label(&row)) && self.labels.is_none() => {
                (0..first).collect()
            }
            (None, _) => Vec::new(),
        };
        self.rows.splice(..0, leading);
        Ok(())
    }

    fn has_empty_cell(&self, sheet: &Sheet<'_>) -> bool {
        let is_empty = |cell: &Cell| cell.kind == Kind::Empty;
        let filled = || self.rows.iter().filter(|&&row| sheet.extent(row) > 0);
        let end = filled()
            .map(|&row| sheet.extent(row))
            .max()
            .unwrap_or(0)
            .clamp(self.columns.start, self.columns.end);
        filled().next().is_none()
            || filled().any(|&row| sheet.row(row)[self.columns.start..end].iter().any(is_empty))
    }

    /// Drops empty rows and columns that have no label where others do. Without labels, it drops those at the
    /// end, unless empty cells are how this table says "no edge".
    fn drop_padding(&mut self, sheet: &Sheet<'_>) {
        let (before, is_sparse) = ((self.rows.len(), self.columns.len()), self.has_empty_cell(sheet));
        if self.labels.is_some() {
            self.rows.retain(|&row| sheet.extent(row) > 0);
        } else if !is_sparse {
            while self.rows.pop_if(|row| sheet.extent(*row) == 0).is_some() {}
        }
        if self.header.is_some() || !is_sparse {
            let last = self
                .columns
                .clone()
                .rfind(|&c| self.heading(sheet, c).is_some() || self.column(sheet, c).next().is_some());
            self.columns.end = last.map_or(self.columns.end, |last| last + 1);
        }
        if (self.labels.is_none() && self.rows.len() < before.0)
            || (self.header.is_none() && self.columns.len() < before.1)
        {
            self.notes.push(
                "empty cells after the last row or column were left out; write `-` to keep them".into(),
            );
        }
    }

    fn refuse_other_tables(&self, sheet: &Sheet<'_>) -> Result<()> {
        let word = |cell: Cell| sheet.content(cell).trim_end_matches(':').to_lowercase();
        let labels = || self.labels.into_iter().flat_map(|column| self.column(sheet, column));
        let headings = self.columns.clone().filter_map(|column| self.heading(sheet, column));
        if let Some(total) = labels().chain(headings).find(|&cell| TOTAL_HEADINGS.contains(&&*word(cell))) {
            let error = Error::new(format!(
                "{} seems to head totals, which are not costs",
                quote(sheet.content(total))
            ));
            return Err(error.with_hint("delete them, or change the label").blame(total.span()));
        }
        let names_weights =
            self.heading(sheet, 2).is_some_and(|cell| WEIGHT_HEADINGS.contains(&&*word(cell)));
        let is_guessed = self.given.header.is_none() && self.given.labels.is_none();
        if is_guessed
            && self.columns.end == 3
            && (names_weights || (self.columns.start == 2 && self.labels == Some(0)))
        {
            let error = Error::new("this seems to be a list of edges, and not a table of costs");
            let hint = "give `--edges` if each line holds a row, a column and a cost, or else `--header` or `--labels`";
            return Err(error.with_hint(hint).blame(sheet.row_span(self.header.unwrap_or(self.rows[0]))));
        }
        if let (Some(column), Some(_)) = (self.labels, labels().next())
            && let Some(&row) = self.rows.iter().find(|&&row| sheet.row(row)[column].kind == Kind::Empty)
        {
            let error = Error::new("this row has no label, though others do");
            return Err(error
                .with_hint("label it, or delete it if it holds no costs")
                .blame(sheet.row_span(row)));
        }
        Ok(())
    }
}

/// The first row that is neither a title, nor a header, nor empty.
fn first_data_row(sheet: &Sheet<'_>) -> Result<usize> {
    let is_data = |row: &usize| {
        let cells = sheet.row(*row);
        let has_word = cells.iter().any(|cell| cell.kind == Kind::Word);
        // A header's corner may hold a dash.
        let rest = if has_word && cells[0].kind == Kind::Gap { &cells[1..] } else { cells };
        let is_among_labels = || *row + 1 < sheet.len() && sheet.row(*row + 1)[0].kind.is_text();
        let is_unavailable = cells[1..].iter().any(|cell| cell.kind == Kind::NotAvailable)
            && cells[1..].iter().all(|cell| cell.kind.suits_costs());
        rest.iter().any(|cell| cell.kind.is_value() || (!has_word && cell.kind.is_text()))
            || (is_unavailable && is_among_labels())
    };
    if let Some(first) = (0..sheet.len()).find(is_data) {
        return Ok(first);
    }
    if let Some(&amount) =
        (0..sheet.len()).flat_map(|row| sheet.row(row)).find(|&&cell| is_amount(sheet.content(cell)))
    {
        return Err(not_a_cost(sheet, amount));
    }
    match (0..sheet.len()).rfind(|&row| sheet.extent(row) > 0) {
        None if sheet.len() == 0 => Err(Error::new("the table is empty")),
        None => Ok(0),
        Some(last) => Err(Error::new("the table has no costs: none of its cells is a number")
            .with_hint("write bare numbers, separated by commas, semicolons, tabs or spaces")
            .blame(sheet.row_span(last))),
    }
}

/// The table's width: the number of cells that every nonempty row has. Any further cell in a row must be
/// empty.
pub(super) fn width(sheet: &Sheet<'_>, rows: &[usize]) -> Result<usize> {
    let filled = || rows.iter().copied().filter(|&row| sheet.extent(row) > 0);
    let length = |row: &usize| sheet.row(*row).len();
    let (Some(shortest), Some(longest)) =
        (filled().min_by_key(length), filled().rev().max_by_key(|&row| sheet.extent(row)))
    else {
        return Ok(rows.iter().map(length).max().unwrap_or(0));
    };
    if length(&shortest) >= sheet.extent(longest) {
        return Ok(length(&shortest));
    }
    let (earlier, later) = (shortest.min(longest), shortest.max(longest));
    let cells = |row| if length(&row) == 1 { "1 cell".to_owned() } else { format!("{} cells", length(&row)) };
    Err(Error::new(format!("this row has {}, but an earlier row has {}", cells(later), cells(earlier)))
        .with_hint("write `-` where there is no edge, put `# ` before a line that is no row, or give `--header yes` for a header")
        .blame(sheet.row_span(later)))
}
