//! Numbers that were read as costs, but look like labels. They change no reading, and only ask the user to decide.

use std::collections::HashSet;

use super::Table;
use super::edges::Ends;
use super::layout::WEIGHT_HEADINGS;
use super::numerals::Kind;
use super::sheet::Cell;

/// A row or column is compared with this many of the other costs.
const SAMPLE: usize = 1000;

impl Table<'_> {
    pub(super) fn find_doubts(&self) -> Vec<String> {
        if let Some(ends) = &self.ends {
            let doubt = "the first line was read as an edge; if it is a header, give `--header yes`, or else `--header no`";
            let header = self.first_edge_may_be_header().then(|| doubt.to_owned());
            return header
                .into_iter()
                .chain(ends.iter().filter_map(|side| side.doubt(&self.sheet)))
                .collect();
        }
        let (sheet, layout) = (&self.sheet, &self.layout);
        let cell = |row: usize, column: usize| {
            sheet.row(layout.rows[row]).get(layout.columns.start + column).copied()
        };
        let (rows, columns) = (layout.rows.len(), layout.columns.len());
        let across: Vec<Cell> = (0..columns).filter_map(|column| cell(0, column)).collect();
        let down: Vec<Cell> = (0..rows).filter_map(|row| cell(row, 0)).collect();
        let others = |from_row: usize, from_column: usize| {
            let places =
                (from_row..rows).flat_map(move |row| (from_column..columns).map(move |column| (row, column)));
            places.filter_map(|(row, column)| cell(row, column)).take(SAMPLE).collect::<Vec<_>>()
        };
        let may_have_header = layout.given.header.is_none() && layout.header.is_none() && rows > 1;
        let may_have_labels = layout.given.labels.is_none() && layout.labels.is_none() && columns > 1;
        // With labels on both sides, the corner belongs to neither.
        let past_corner = |line: &[Cell]| {
            let Some((corner, rest)) = line.split_first().filter(|_| may_have_header && may_have_labels)
            else {
                return false;
            };
            let (costs, is_empty) = (others(1, 1), |cell: &Cell| cell.kind == Kind::Empty);
            let is_only_gap = is_empty(corner) && !rest.iter().chain(&costs).any(is_empty);
            rest.len() > 1
                && (is_only_gap
                    || ((is_empty(corner) || rest.len() > 2) && self.may_be_labels(rest, &costs, 0)))
        };
        let excess = rows as isize - columns as isize;

        let mut doubts = Vec::new();
        let may_be_edges = self.may_be_edges();
        if may_be_edges {
            doubts.push("the lines were read as rows of costs; if each holds a row, a column and a cost, give `--edges`");
        }
        if may_have_header && (self.may_be_labels(&across, &others(1, 0), excess) || past_corner(&across)) {
            doubts.push("the first row was read as costs; if it names the columns, give `--header yes`, or else `--header no`");
        }
        if may_have_labels && (self.may_be_labels(&down, &others(0, 1), -excess) || past_corner(&down)) {
            doubts.push("the first column was read as costs; if it names the rows, give `--labels yes`, or else `--labels no`");
        }
        let headings: Vec<_> =
            layout.columns.clone().filter_map(|column| layout.heading(sheet, column)).collect();
        let distinct: HashSet<_> = headings.iter().map(|&heading| sheet.content(heading)).collect();
        if layout.given.header.is_none()
            && distinct.len() < headings.len()
            && across.iter().all(|cell| cell.kind == Kind::Plain)
        {
            doubts.push("some headings repeat; if the next row continues the header, delete the upper one and give `--header yes`");
        }
        let labels = self.row_labels().filter(|_| layout.given.labels.is_none()).unwrap_or_default();
        let labels_repeat = labels.iter().collect::<HashSet<_>>().len() < labels.len();
        if !may_be_edges && labels_repeat && columns > 1 && down.iter().all(|cell| cell.kind == Kind::Plain) {
            doubts.push("some row labels repeat; if the next column continues them, delete the first and give `--labels yes`");
        }
        doubts.into_iter().map(String::from).collect()
    }

    /// Whether a row or column holds distinct numbers that are in order, or unlike the `others`. `excess` is how many
    /// more such lines there are than a square table has.
    fn may_be_labels(&self, line: &[Cell], others: &[Cell], excess: isize) -> bool {
        let value = |&cell: &Cell| {
            cell.kind.is_number().then(|| self.number(cell).ok()).flatten().map(|x| x.to_f64())
        };
        let Some(numbers) = line.iter().map(value).collect::<Option<Vec<f64>>>() else { return false };
        if numbers.len() < 2
            || numbers.iter().map(|x| x.to_bits()).collect::<HashSet<_>>().len() < numbers.len()
        {
            return false;
        }
        let costs: Vec<f64> = others.iter().filter_map(value).collect();
        let is_quotient = |&cell: &Cell| self.sheet.content(cell).contains('/');
        let are_dates = line.iter().all(is_quotient) && !others.iter().any(is_quotient);
        // Numbers rise by chance once in as many tables as they have orders.
        let rises = numbers.is_sorted();
        let is_even = matches!(numbers[..], [a, b, c] if (a + c - 2.0 * b).abs() < 1e-9 * (c - a));
        if are_dates || (rises && numbers.len() > 3) || is_even {
            return true;
        }
        if numbers.iter().any(|x| x.fract() != 0.0 || *x < 0.0) {
            return false;
        }
        let counts_two = numbers[1] == numbers[0] + 1.0 && (numbers[0] == 0.0 || excess != 0);
        let are_apart = |is_beyond: fn(&f64, &f64) -> bool| {
            costs.len() > 3 && costs.iter().all(|cost| numbers.iter().all(|number| is_beyond(number, cost)))
        };
        let fractions = costs.iter().filter(|cost| cost.fract() != 0.0).count();
        (rises && (numbers.len() > 2 || counts_two))
            || excess == 1
            || are_apart(f64::gt)
            || are_apart(f64::lt)
            || (costs.len() > 3 && 2 * fractions > costs.len())
    }

    /// Whether the first line of a list of edges is `0,1,2`, as pandas heads it, or has names unlike those below it.
    fn first_edge_may_be_header(&self) -> bool {
        let (Some(ends), None, None) = (&self.ends, self.layout.given.header, self.layout.header) else {
            return false;
        };
        let top = self.layout.rows[0];
        let counts =
            self.sheet.row(top).iter().take(3).map(|&cell| self.sheet.content(cell)).eq(["0", "1", "2"]);
        let is_alone = |side: &Ends| !side.indices[1..].contains(&0);
        let is_unlike = |side: &Ends| {
            let (first, later) = (side.names[0].kind.is_number(), &side.names[1..]);
            let recur = later.len() < side.indices.len() - 1;
            !later.is_empty() && (recur || later.iter().all(|name| name.kind.is_number() != first))
        };
        counts || (ends.iter().all(is_alone) && ends.iter().any(is_unlike))
    }

    /// Whether there are three columns, and the first two hold names or whole numbers that recur in distinct pairs.
    fn may_be_edges(&self) -> bool {
        let (sheet, layout) = (&self.sheet, &self.layout);
        let is_named = layout.header.is_some() || layout.labels.is_some();
        if layout.given.header.is_some() && layout.given.labels.is_some() {
            return false;
        }
        // Two columns of names, and then a cost and perhaps one more number.
        let before =
            |row: usize| sheet.row(row).get(layout.columns.start.checked_sub(2)?..layout.columns.start);
        let has_two_names = layout
            .rows
            .iter()
            .all(|&row| before(row).is_some_and(|names| names.iter().all(|cell| cell.kind == Kind::Word)));
        let last =
            layout.heading(sheet, layout.columns.end - 1).map(|cell| sheet.content(cell).to_lowercase());
        let names_weights = layout.columns.len() <= 3
            && layout.columns.end > 2
            && last.is_some_and(|word| WEIGHT_HEADINGS.contains(&&*word));
        if names_weights || (has_two_names && layout.columns.len() <= 2) {
            return true;
        }
        if layout.columns.end != 3 + layout.labels.map_or(0, |_| usize::from(layout.columns.len() == 3)) {
            return false;
        }
        let name = |cell: &Cell| {
            let is_whole = cell.kind.is_number() && self.number(*cell).is_ok_and(|x| x.to_i64().is_some());
            (is_whole || cell.kind.is_text()).then(|| sheet.content(*cell))
        };
        let ends = |&row: &usize| match sheet.row(row).get(layout.columns.end - 3..)? {
            [a, b, ..] => name(a).zip(name(b)),
            _ => None,
        };
        let Some(pairs) = layout.rows.iter().map(ends).collect::<Option<HashSet<_>>>() else { return false };
        let (from, to): (HashSet<_>, HashSet<_>) = pairs.iter().copied().unzip();
        let lines = layout.rows.len();
        // A few edges may be given twice.
        lines > 3 - usize::from(is_named)
            && 10 * pairs.len() >= 9 * lines
            && from.len().min(to.len()) < pairs.len()
    }
}
