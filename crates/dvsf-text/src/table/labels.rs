//! Which row of a sheet is the header, and which columns hold labels.

use std::collections::HashSet;

use super::layout::Layout;
use super::numerals::{Kind, Mark, normalized};
use super::sheet::{Cell, Sheet};
use crate::error::{Error, Result};
use crate::parse_number;

/// Headings that announce a column of labels, even if those are numbers.
const LABEL_HEADINGS: [&str; 14] = [
    "#", "agent", "employee", "id", "index", "label", "name", "no", "no.", "nr", "nr.", "person", "row",
    "worker",
];

impl Layout {
    fn is_text_column(&self, sheet: &Sheet<'_>, column: usize) -> bool {
        self.column(sheet, column).all(|cell| cell.kind.is_text())
            && self.column(sheet, column).any(|cell| cell.kind == Kind::Word)
    }

    /// Chooses the header: among the rows above `first` that span the table, the one with the most nonempty
    /// cells.
    pub(super) fn find_header(&mut self, sheet: &Sheet<'_>, first: usize) {
        let filled = self.rows.iter().map(|&row| sheet.extent(row)).max().unwrap_or(0).max(1);
        // R and pandas leave out the header cell above the row labels.
        let is_given = self.given.labels == Some(true) && sheet.row(first)[0].kind.is_number();
        let may_lack_corner =
            is_given || self.is_text_column(sheet, 0) || counts(sheet, self.column(sheet, 0)) > 1;
        let spans = |&row: &usize| {
            let lacks_corner = may_lack_corner && sheet.row(row).len() + 1 == filled && filled > 2;
            (filled..=self.columns.end).contains(&sheet.extent(row))
                || (lacks_corner && sheet.extent(row) + 1 == filled)
        };
        let words = |&row: &usize| sheet.row(row).iter().filter(|cell| cell.kind != Kind::Empty).count();
        self.header = (0..first).filter(spans).max_by_key(words);
        self.header_shift = usize::from(self.header.is_some_and(|row| sheet.extent(row) < filled));
    }

    pub(super) fn find_labels(&mut self, sheet: &Sheet<'_>) -> Result<()> {
        // Skip any empty columns to the left of the table.
        let is_used =
            |column| self.heading(sheet, column).is_some() || self.column(sheet, column).next().is_some();
        let lead = self.columns.clone().find(|&column| is_used(column)).unwrap_or(0);
        let corner = self.heading(sheet, lead).map(|cell| sheet.content(cell).to_lowercase());
        let announced = self.header.is_some() && corner.is_none_or(|word| announces_labels(&word));
        let is_given = self.given.labels == Some(true);
        let trailing = (lead + 1..self.columns.end).rfind(|&column| is_used(column));
        let has_labels = self.given.labels.unwrap_or_else(|| {
            (announced && trailing.is_some())
                || (lead + 1 < self.columns.end && self.is_text_column(sheet, lead))
        });
        if is_given && lead + 1 >= self.columns.end {
            let error = Error::new("the table has no costs: its only column holds the labels");
            return Err(error
                .with_hint("leave out `--labels yes`")
                .blame(sheet.row_span(self.rows.first().copied().unwrap_or(0))));
        }
        if has_labels {
            (self.labels, self.columns.start) = (Some(lead), lead + 1);
            self.skip_further_labels(sheet);
        }
        let mut last = trailing.unwrap_or(0);
        while last > self.columns.start && self.is_text_column(sheet, last) {
            if *self.labels.get_or_insert(last) != last {
                self.notes.push(format!("column {} of the file holds only text, and was left out", last + 1));
            }
            (self.columns.end, last) = (last, last - 1);
        }
        let numbered = counts(sheet, self.column(sheet, lead));
        let (None, None, Some(corner), 2..) =
            (self.given.labels, self.labels, self.heading(sheet, lead), numbered)
        else {
            return Ok(());
        };
        if self.columns.len() != numbered && self.columns.len() > 1 {
            let error = Error::new("this column is ambiguous: it may hold costs, or number the rows");
            return Err(error
                .with_hint("give `--labels yes` if it numbers the rows, or else `--labels no`")
                .blame(corner.span()));
        }
        Ok(())
    }

    /// Leaves out the next columns if they hold text, are headed as ids, or are the only ones with no heading.
    fn skip_further_labels(&mut self, sheet: &Sheet<'_>) {
        while self.columns.len() > 1 {
            let column = self.columns.start;
            let is_announced = match self.heading(sheet, column) {
                Some(heading) => names_ids(&sheet.content(heading).to_lowercase()),
                None => {
                    self.column(sheet, column).count() == self.rows.len()
                        && (column + 1..self.columns.end).all(|later| self.heading(sheet, later).is_some())
                }
            };
            if !self.is_text_column(sheet, column) {
                if !is_announced {
                    return;
                }
                let note = format!(
                    "column {} of the file was read as labels; if it holds costs, give it another heading",
                    column + 1
                );
                self.notes.push(note);
            }
            self.columns.start += 1;
        }
    }

    /// A first row that holds numbers may still be the header.
    pub(super) fn find_numbered_header(&mut self, sheet: &Sheet<'_>) -> Result<()> {
        let (None, &[top, second, ..]) = (self.header, &self.rows[..]) else { return Ok(()) };
        let Some((&corner, rest)) = sheet.row(top)[..sheet.extent(top)].split_first() else { return Ok(()) };
        let across = counts(sheet, rest.iter().copied());
        let down = counts(sheet, self.rows[1..].iter().map(|&row| sheet.row(row)[0]));
        let announced = announces_labels(&sheet.content(corner).to_lowercase());
        let ambiguous = || {
            let hint = "give `--header yes --labels yes` if it numbers the columns, or else `--header no`";
            let error = Error::new("this row is ambiguous: it may hold costs, or number the columns");
            Err(error.with_hint(hint).blame(sheet.row_span(top)))
        };
        let is_header = match (self.labels, corner.kind) {
            (Some(0), Kind::Empty) => rest.iter().all(|cell| cell.kind.is_number() || cell.kind.is_text()),
            (Some(0), _) if announced => true,
            (Some(0), _) if across > 2 && across + 1 == self.rows.len() => return ambiguous(),
            (None, Kind::Word) => announced || across.min(down) > 1,
            (None, Kind::Empty) if across.min(down) > 1 => {
                // A table of distances on a line starts the same way, but leaves its diagonal empty.
                if sheet.row(second).get(1).is_none_or(|cell| cell.kind == Kind::Empty) {
                    return ambiguous();
                }
                true
            }
            (None, Kind::Empty) => self.has_only_an_empty_corner(sheet),
            _ => false,
        };
        if is_header {
            (self.header, self.labels) = (Some(self.rows.remove(0)), Some(0));
            self.columns.start = self.columns.start.max(1);
            self.notes.push(
                "the first row and column were read as labels; if they are costs, give `--header no`".into(),
            );
        }
        Ok(())
    }

    /// Whether the first cell is the only empty one, and the whole numbers beside it and below it could be labels.
    fn has_only_an_empty_corner(&self, sheet: &Sheet<'_>) -> bool {
        let cells = || self.rows.iter().flat_map(|&row| &sheet.row(row)[..sheet.extent(row)]);
        let width = sheet.extent(self.rows[0]);
        let across = || sheet.row(self.rows[0])[1..width].iter().copied();
        let are_labels = |cells: Vec<Cell>| {
            let numbers: HashSet<_> = cells.iter().filter_map(|&cell| whole(sheet, cell)).collect();
            numbers.len() == cells.len()
        };
        let down: Vec<Cell> = self.column(sheet, 0).collect();
        width > 2
            && (down.len() > 1 || counts(sheet, across()) > 1)
            && self.rows.iter().all(|&row| [0, width].contains(&sheet.extent(row)))
            && cells().filter(|cell| cell.kind == Kind::Empty).count() == 1
            && are_labels(across().collect())
            && are_labels(down)
    }
}

/// Whether a heading in lower case announces a column of labels, as `name`, `from\to` and `employee id` do.
fn announces_labels(heading: &str) -> bool {
    LABEL_HEADINGS.contains(&heading) || heading.contains('\\') || names_ids(heading)
}

fn names_ids(heading: &str) -> bool {
    heading.rsplit([' ', '_', '-', '.']).next() == Some("id")
}

/// The number of cells if they hold 0, 1, 2, ... or 1, 2, 3, ..., and otherwise 0.
fn counts(sheet: &Sheet<'_>, cells: impl Iterator<Item = Cell>) -> usize {
    let mut numbers = cells.map(|cell| whole(sheet, cell));
    let Some(Some(first @ (0 | 1))) = numbers.next() else { return 0 };
    numbers.try_fold(1, |count, number| (number == Some(first + count)).then_some(count + 1)).unwrap_or(0)
}

/// The whole number in a cell, also where it is written like `7.0`, as pandas writes the labels in a column of floats.
fn whole(sheet: &Sheet<'_>, cell: Cell) -> Option<usize> {
    let number =
        cell.kind.is_number().then(|| parse_number(&normalized(sheet.content(cell), Mark::Point)))?;
    number.ok()?.to_i64()?.try_into().ok()
}
