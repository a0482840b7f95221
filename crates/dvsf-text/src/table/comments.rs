//! Which lines that start with `# ` are comments, and which are a header or costs.

use super::sheet::Sheet;
use super::{Table, TableOptions};
use crate::error::{Locator, Result};

impl<'a> Table<'a> {
    /// Such a line is data if it has the table's width and its first cell can be a label.
    pub(super) fn without_comments(sheet: Sheet<'a>, options: TableOptions) -> Result<Self> {
        let Some(&last_hashed) = sheet.hashed.last() else { return Self::of_sheet(sheet, options) };
        let is_plain = |row: &usize| sheet.hashed.binary_search(row).is_err();
        let has_value = |row: usize| sheet.row(row)[1..].iter().any(|cell| cell.kind.is_value());
        let last_row = (0..sheet.len()).rfind(|row| is_plain(row) && sheet.extent(*row) > 1);
        let width = sheet.row(last_row.unwrap_or(last_hashed)).len();
        let is_spaced = sheet.delimiter == b' ';

        // `numpy.savetxt` writes its header as a comment.
        let above =
            (0..sheet.len()).find(is_plain).filter(|&row| has_value(row)).and_then(|row| row.checked_sub(1));
        let header = above.filter(|&row| {
            options.header == Some(true) && sheet.row(row).len() == width + usize::from(is_spaced)
        });
        let read = |keep: &dyn Fn(usize) -> bool| {
            let mut kept = sheet.with_hashed(|row| Some(row) == header || (Some(row) > header && keep(row)));
            if header.is_some() && is_spaced {
                kept.drop_hash(0);
            }
            Self::of_sheet(kept, options)
        };
        let stripped = read(&|_| false);
        let fits = |row: usize| Some(row) != header && sheet.row(row).len() == width && has_value(row);
        let Some(&first) = sheet.hashed.iter().find(|&&row| fits(row)) else { return stripped };

        let line = Locator::new(sheet.text).locate(sheet.row_span(first)).line;
        let note =
            |reading: &str| format!("rows that start with `#`, as line {line} does, were read as {reading}");
        let has_labels =
            |table: &Self| if options.edges { !is_spaced } else { table.layout.labels == Some(0) };
        if stripped.as_ref().map_or(true, has_labels)
            && let Some(mut table) = read(&fits).ok().filter(has_labels)
        {
            // If the other rows make a table too, these may have been commented out.
            table.layout.notes.insert(table.doubts, note("data; delete any such row that is a comment"));
            table.doubts += usize::from(stripped.is_ok());
            return Ok(table);
        }
        let mut table = stripped?;
        table.layout.notes.push(note("comments; delete the `#` of any such row that is data"));
        Ok(table)
    }
}
