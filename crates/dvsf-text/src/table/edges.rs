//! A list of edges: on each line the name of a row, the name of a column, and a cost.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::TableOptions;
use super::layout::{Layout, width};
use super::numerals::Kind;
use super::sheet::{Cell, Sheet};
use crate::error::{Error, Result, quote};
use crate::parse_number;

/// The rows or the columns of a list, in the order in which they first appear.
#[derive(Clone, Debug, Default)]
pub(super) struct Ends {
    pub(super) names: Vec<Cell>,
    /// For each line, the index of its name.
    pub(super) indices: Vec<usize>,
}

/// The layout whose one column holds the costs, and the ends of the edges on both sides.
pub(super) fn read(sheet: &Sheet<'_>, given: TableOptions) -> Result<(Layout, [Ends; 2])> {
    // Titles come before the first row of three cells. Collections of networks start their comments with `%`.
    let filled =
        (0..sheet.len()).filter(|&row| sheet.extent(row) > 0 && sheet.content(sheet.row(row)[0]) != "%");
    let mut rows: Vec<usize> =
        filled.clone().skip_while(|&row| sheet.extent(row) < 2 || sheet.row(row).len() < 3).collect();
    let not_a_list = |row| {
        Error::new("a list of edges has three columns: a row, a column and a cost")
            .with_hint("delete any others, or give `--labels yes` if the first only numbers the lines")
            .blame(sheet.row_span(row))
    };
    let Some(&top) = rows.first() else {
        return Err(filled.min().map_or_else(|| Error::new("the table is empty"), not_a_list));
    };
    let is_numbered = given.labels.unwrap_or(sheet.row(top)[0].kind == Kind::Empty && sheet.extent(top) == 4);
    let first = usize::from(is_numbered);
    let cost = first + 2;
    if width(sheet, &rows)? <= cost {
        return Err(not_a_list(top));
    }
    if let Some(&row) = rows.iter().find(|&&row| sheet.extent(row) > cost + 1) {
        return Err(not_a_list(row));
    }
    let mut layout = Layout::default();
    let heading = sheet.row(top)[cost];
    let is_heading = !heading.kind.suits_costs() && sheet.content(heading).starts_with(char::is_alphabetic);
    if given
        .header
        .unwrap_or(is_heading || sheet.row(top)[..cost].iter().all(|cell| cell.kind == Kind::Empty))
    {
        layout.header = Some(rows.remove(0));
    }
    if rows.is_empty() {
        return Err(Error::new("the list has a header and no edges").blame(sheet.row_span(top)));
    }
    let ends = [Ends::of(sheet, &rows, first)?, Ends::of(sheet, &rows, first + 1)?];
    (layout.rows, layout.columns, layout.labels) = (rows, cost..cost + 1, is_numbered.then_some(0));
    layout.given = given;
    Ok((layout, ends))
}

impl Ends {
    /// A doubt about the first two names that differ only in case, width or final punctuation, or are equal integers.
    pub(super) fn doubt(&self, sheet: &Sheet<'_>) -> Option<String> {
        let mut known = HashMap::new();
        self.names.iter().map(|&cell| sheet.content(cell)).find_map(|name| {
            let folded = name.nfkc().collect::<String>().to_lowercase();
            let folded = folded.trim_end_matches(['.', ',', ';', ':']);
            let key =
                parse_number(folded).ok().and_then(|number| number.to_i64()).ok_or_else(|| folded.to_owned());
            let (earlier, name) = (quote(known.insert(key, name)?), quote(name));
            Some(format!("{earlier} and {name} were read as two names; if they are one, spell them alike"))
        })
    }

    fn of(sheet: &Sheet<'_>, rows: &[usize], column: usize) -> Result<Self> {
        let (mut ends, mut known) = (Self::default(), HashMap::new());
        for cell in rows.iter().map(|&row| sheet.row(row)[column]) {
            if cell.kind == Kind::Empty {
                return Err(Error::new("this edge lacks the name of one of its ends").blame(cell.span()));
            }
            ends.indices.push(*known.entry(sheet.content(cell).nfc().collect::<String>()).or_insert_with(
                || {
                    ends.names.push(cell);
                    ends.names.len() - 1
                },
            ));
        }
        Ok(ends)
    }
}
