//! The nonzero pattern in block triangular order, with the equations and the entries that cancel marked.

use std::cmp::Reverse;

use crate::rounded::Judged;
use crate::text::Problem;
use assignment::{DulmageMendelsohn, Pattern};
use dvsf_model::{Local, Time};
use dvsf_systems::parts::cancelling_entries;

use super::canvas::{Area, CHARACTER, Canvas, HEADING, MARGIN, clipped, ticks};
use super::grid::{Grid, SIDE};
use crate::front::groups;
use crate::front::report::count;

/// With no more rows and columns than this, each has its name and each entry its degree.
const MOST_NAMED: usize = 40;
/// The rows, and the columns, of the close-up beside a larger matrix.
const CLOSE_UP: usize = 10;
const LONGEST_NAME: usize = 18;

/// The groups of rows to mark.
pub(crate) enum Marks {
    /// Their leading terms cancel.
    Exact(Vec<Vec<usize>>),
    /// Their leading terms cancel but for rounding.
    Near(Vec<Vec<usize>>),
}

impl Marks {
    pub(crate) fn near<T>(answer: &Judged<T>) -> Self {
        Self::Near(answer.cancelling.groups.clone())
    }

    /// The groups with their entries, in the matrix whose leading terms they speak of.
    pub(crate) fn within(&self, local: &Local<'_>, time: Time) -> Marked<'_> {
        let (groups, verb) = match self {
            Self::Exact(groups) => (groups, "cancel"),
            Self::Near(groups) => (groups, "nearly cancel"),
        };
        Marked { groups, verb, entries: cancelling_entries(local, time, groups) }
    }
}

/// Groups of rows, and the entries of theirs whose leading terms cancel.
pub(crate) struct Marked<'a> {
    groups: &'a [Vec<usize>],
    verb: &'static str,
    /// The row and the column of each, in order.
    entries: Vec<[usize; 2]>,
}

impl Marked<'_> {
    fn has(&self, row: usize, column: usize) -> bool {
        self.entries.binary_search(&[row, column]).is_ok()
    }
}

pub(crate) fn pattern(problem: &Problem, marks: &Marked<'_>, title: &str, result: &str) -> String {
    let Marked { groups: cancelling, verb, .. } = *marks;
    let (rows, columns) = (problem.row_count(), problem.column_count());
    let edges = (0..rows).flat_map(|row| degrees(problem, row).map(move |(column, _)| (row, column)));
    let order = Pattern::new(rows, columns, edges).dulmage_mendelsohn();
    let mut cancels = vec![false; rows];
    cancelling.iter().flatten().for_each(|&row| cancels[row] = true);

    let whole = View::new(problem, order.rows().to_vec(), order.columns().to_vec(), MARGIN, HEADING);
    let (right, bottom) = whole.far_corner();
    let group = cancelling.first().filter(|_| whole.names.is_none());
    let close_up =
        group.map(|group| View::close_up(problem, group, marks, right + 2.0 * MARGIN, HEADING + MARGIN));
    let (far_right, far_bottom) = close_up.as_ref().map_or((right, bottom), View::far_corner);
    let width = far_right.max(close_up.as_ref().map_or(SIDE, |_| right + 280.0)) + 2.0 * MARGIN;
    let mut canvas = Canvas::new(width, far_bottom.max(bottom + 5.0 * MARGIN) + MARGIN, title, result);

    let (blocks, loose) = whole.grid.blocks(&order);
    canvas.rectangles("block", blocks.iter().copied());
    canvas.rectangles("loose", loose.iter().copied());
    whole.draw(&mut canvas, &cancels, marks);
    canvas.rectangles("outline", blocks.into_iter().chain(loose));
    if let (Some(view), Some(group)) = (close_up, group) {
        let part = if view.rows.len() < group.len() { "Part of the" } else { "The" };
        canvas.text(
            "alert",
            right + 2.0 * MARGIN,
            HEADING + 6.0,
            &format!("{part} first group, with degrees"),
        );
        view.draw(&mut canvas, &cancels, marks);
    }
    let entry = if whole.names.is_some() { "an entry, with its degree" } else { "entries" };
    let shape = format!("{entry}; {rows} × {columns}, in block triangular order");
    let entries = (!marks.entries.is_empty()).then(|| format!("the entries whose leading terms {verb}"));
    let marked = match cancels.iter().filter(|&&cancels| cancels).count() {
        0 => format!("no row's leading terms {verb}"),
        rows => format!(
            "{} whose leading terms {verb}, in {}",
            count(rows, "row"),
            count(cancelling.len(), "group")
        ),
    };
    legend(&mut canvas, bottom + MARGIN, shape, &order, marked, entries);
    canvas.finish()
}

fn legend(
    canvas: &mut Canvas,
    top: f64,
    shape: String,
    order: &DulmageMendelsohn,
    marked: String,
    entries: Option<String>,
) {
    let largest = order.blocks().map(|block| block.rows.len()).max();
    let parts = [("underdetermined", order.underdetermined()), ("overdetermined", order.overdetermined())];
    let loose: Vec<String> = (parts.iter().filter(|(_, part)| part.rows.len() != part.columns.len()))
        .map(|(name, part)| format!("{name} part, {} × {}", part.rows.len(), part.columns.len()))
        .collect();
    let lines = [
        Some(("entry", shape)),
        Some(("band", marked)),
        entries.map(|text| ("cancel", text)),
        largest.map(|size| {
            (
                "block",
                format!("{}, the largest {size} × {size}", count(order.blocks().len(), "irreducible block")),
            )
        }),
        (!loose.is_empty()).then(|| ("loose", loose.join("; "))),
    ];
    for (index, (class, text)) in lines.into_iter().flatten().enumerate() {
        let y = top + index as f64 * MARGIN;
        canvas.rectangles(class, [Area { x: MARGIN, y: y - 6.0, width: 12.0, height: 12.0 }]);
        canvas.text("", 2.0 * MARGIN, y, &text);
    }
}

/// The column and the degree of each entry of a row.
fn degrees(problem: &Problem, row: usize) -> impl Iterator<Item = (usize, i64)> {
    let below = problem.denominators().and_then(|all| all[row].degree()).unwrap_or(0) as i64;
    let entries = problem.matrix().rows()[row].entries();
    entries.filter_map(move |terms| terms.iter().map(|term| (term.column, term.power - below)).max())
}

/// Some rows and columns of the matrix, in the order of drawing.
struct View<'a> {
    problem: &'a Problem,
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// Those of the rows, and those of the columns.
    names: Option<[Vec<String>; 2]>,
    grid: Grid,
}

impl<'a> View<'a> {
    fn new(problem: &'a Problem, rows: Vec<usize>, columns: Vec<usize>, x: f64, y: f64) -> Self {
        let row_name = |&row: &usize| match (&problem.labels, problem.equations().and(problem.line(row))) {
            (Some(labels), _) => clipped(&labels.equation(row), LONGEST_NAME),
            (None, Some(line)) => format!("line {line}"),
            (None, None) => format!("row {}", row + 1),
        };
        let column_name = |&column: &usize| clipped(&groups::unknown(column, problem), LONGEST_NAME);
        let names: Option<[Vec<String>; 2]> = (rows.len().max(columns.len()) <= MOST_NAMED)
            .then(|| [rows.iter().map(row_name).collect(), columns.iter().map(column_name).collect()]);
        let longest = |names: &Vec<String>| names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        let [left, top] = names.as_ref().map_or([7, 2], |names| names.each_ref().map(longest));
        let (x, y) = (x + left as f64 * CHARACTER + 6.0, y + top as f64 * CHARACTER + 8.0);
        Self { problem, grid: Grid::new(x, y, rows.len(), columns.len()), rows, columns, names }
    }

    /// The first rows of a group, and the columns in which those cancel or else have the highest degrees.
    fn close_up(problem: &'a Problem, group: &[usize], marks: &Marked<'_>, x: f64, y: f64) -> Self {
        let rows: Vec<usize> = group.iter().copied().take(CLOSE_UP).collect();
        let ranked = |&row: &usize| {
            degrees(problem, row).map(move |(column, degree)| (column, (marks.has(row, column), degree)))
        };
        let mut entries: Vec<_> = rows.iter().flat_map(ranked).collect();
        entries.sort_by_key(|&(_, rank)| Reverse(rank));
        let mut columns = Vec::new();
        for (column, _) in entries {
            if columns.len() < CLOSE_UP && !columns.contains(&column) {
                columns.push(column);
            }
        }
        columns.sort_unstable();
        Self::new(problem, rows, columns, x, y)
    }

    fn far_corner(&self) -> (f64, f64) {
        (self.grid.x(self.columns.len()), self.grid.y(self.rows.len()))
    }

    fn draw(&self, canvas: &mut Canvas, cancels: &[bool], marks: &Marked<'_>) {
        let (grid, frame) = (&self.grid, self.grid.frame);
        let mut places = vec![None; self.problem.column_count()];
        self.columns.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
        let entries = |down: usize| {
            let places = &places;
            degrees(self.problem, self.rows[down])
                .filter_map(move |(column, degree)| Some((down, places[column]?, degree)))
        };
        let marked: Vec<usize> = (0..self.rows.len()).filter(|&down| cancels[self.rows[down]]).collect();
        let bands = grid.bands(&marked);
        canvas.rectangles("band", bands.iter().copied());
        canvas.rectangles(
            "cancel",
            bands.iter().map(|&band| Area { x: band.x + band.width + 4.0, width: 8.0, ..band }),
        );
        for (class, is_marked) in [("entry", false), ("cancel", true)] {
            let places = (0..self.rows.len()).flat_map(entries).map(|(down, across, _)| (down, across));
            let chosen = places
                .filter(|&(down, across)| marks.has(self.rows[down], self.columns[across]) == is_marked);
            canvas.rectangles(class, grid.tiles(chosen));
        }
        canvas.rectangles("frame", [frame]);

        let Some([row_names, column_names]) = &self.names else {
            for tick in
                ticks(0, self.rows.len() as i64).filter(|&tick| tick == 0 || frame.height > 5.0 * MARGIN)
            {
                canvas.text("end", frame.x - 6.0, grid.y(tick as usize), &tick.to_string());
            }
            for tick in
                ticks(0, self.columns.len() as i64).filter(|&tick| tick == 0 || frame.width > SIDE / 2.0)
            {
                canvas.text("middle", grid.x(tick as usize), frame.y - 10.0, &tick.to_string());
            }
            return;
        };
        for (down, name) in row_names.iter().enumerate() {
            let class = if cancels[self.rows[down]] { "end alert" } else { "end" };
            canvas.text(class, frame.x - 6.0, grid.centre(down, 0).1, name);
        }
        for (across, name) in column_names.iter().enumerate() {
            canvas.upright_text(grid.centre(0, across).0, frame.y - 6.0, name);
        }
        for (down, across, degree) in (0..self.rows.len()).flat_map(entries) {
            let (x, y) = grid.centre(down, across);
            canvas.text("middle inverse", x, y, &degree.to_string());
        }
    }
}
