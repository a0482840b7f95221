//! An exactly optimal matching of a table of floats, with no big numbers.
//!
//! An optimal matching differs from the one found in floating point by alternating cycles of near-tight edges. Mostly
//! there are none. Otherwise each strong component of those edges is a smaller table, of their exact slacks. These are
//! far smaller than the weights, so solving that table in the same way settles some thirty more bits.

use std::cell::RefCell;

use super::cells::{Cell, Split, Step, View, refill};
use super::kernel::{Kernel, Lanes, Vectorised};
use super::near::NearTight;
use super::paths::Paths;
use crate::components::Components;
use crate::matching::Matching;
use crate::pattern::NONE;
use crate::solve::Cancelled;

/// A thread keeps its working memory for tables of up to this many cells, on which allocation would be felt.
const MOST_CELLS_KEPT: usize = 1 << 14;

thread_local! {
    static KEPT: RefCell<Memory> = RefCell::default();
}

#[derive(Default)]
struct Memory {
    level: Level,
    ties: Ties,
}

/// What is known about one table.
#[derive(Default)]
pub(super) struct Level {
    paths: Paths,
    pub(super) near: NearTight,
    components: Components,
    /// Each column's index in the tie that is being built, or `NONE`.
    places: Vec<u32>,
}

#[derive(Default)]
struct Ties {
    unsolved: Vec<Tie>,
    /// Solved ones, whose memory is used again.
    spare: Vec<Tie>,
}

/// The table of slacks of a strong component. Its rows and columns are named as in the caller's table.
#[derive(Default)]
struct Tie {
    rows: Vec<u32>,
    columns: Vec<u32>,
    cells: Vec<Split>,
    /// The step at which the cells are split.
    step: Step,
}

/// An optimal matching of all rows. `None` if there is none, or the numbers are out of range.
pub(super) fn solve<C: Cell>(
    table: View<'_, C>,
    kernel: Kernel,
    cancelled: &dyn Fn() -> bool,
) -> Result<Option<Matching>, Cancelled> {
    if table.cells.len() <= MOST_CELLS_KEPT {
        // The memory is out of reach while the thread ends, or if `cancelled` itself solves a table.
        let kept =
            KEPT.try_with(|kept| Some(kept.try_borrow_mut().ok()?.solve(table, kernel, cancelled, true)));
        if let Ok(Some(result)) = kept {
            return result;
        }
    }
    Memory::default().solve(table, kernel, cancelled, false)
}

impl Memory {
    fn solve<C: Cell>(
        &mut self,
        table: View<'_, C>,
        kernel: Kernel,
        cancelled: &dyn Fn() -> bool,
        is_kept: bool,
    ) -> Result<Option<Matching>, Cancelled> {
        let Self { level, ties } = self;
        ties.unsolved.clear();
        if !level.solve(table, kernel, cancelled)? {
            return Ok(None);
        }
        let mut column_of = level.paths.column_of.clone();
        level.find_ties(table, None, ties);
        while let Some(tie) = ties.unsolved.pop() {
            let slacks =
                View { rows: tie.rows.len(), columns: tie.columns.len(), cells: &tie.cells, sign: 1.0 };
            // Each step is smaller than the one before, so this ends.
            if !level.solve(slacks, kernel, cancelled)? || level.near.step >= tie.step {
                return Ok(None);
            }
            for (&row, &column) in tie.rows.iter().zip(&level.paths.column_of) {
                column_of[row as usize] = tie.columns[column as usize];
            }
            level.find_ties(slacks, Some(&tie), ties);
            if is_kept {
                ties.spare.push(tie);
            }
        }
        let mut row_of = vec![NONE; table.columns];
        column_of.iter().zip(0..).for_each(|(&column, row)| row_of[column as usize] = row);
        Ok(Some(Matching { column_of, row_of }))
    }
}

/// The arguments of [`Level::solve`].
struct Work<'a, C> {
    level: &'a mut Level,
    table: View<'a, C>,
    cancelled: &'a dyn Fn() -> bool,
}

impl<C: Cell> Vectorised for Work<'_, C> {
    type Output = Result<bool, Cancelled>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let Level { paths, near, .. } = self.level;
        Ok(paths.solve(lanes, self.table, self.cancelled)? && near.find(lanes, self.table, paths))
    }
}

impl Level {
    /// Solves a table in floating point and finds its near-tight edges. It says whether it could.
    pub(super) fn solve<C: Cell>(
        &mut self,
        table: View<'_, C>,
        kernel: Kernel,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<bool, Cancelled> {
        kernel.run(Work { level: self, table, cancelled })
    }

    /// Adds the components in which the matching is not yet proven. `parent` is the tie that `table` shows, if any.
    fn find_ties<C: Cell>(&mut self, table: View<'_, C>, parent: Option<&Tie>, ties: &mut Ties) {
        let Self { paths, near, components, places } = self;
        // A row points to the mates of its columns. One more node stands for the free columns, and points to the rows
        // whose columns may become free.
        let outside = table.rows;
        if table.rows < table.columns {
            for &column in &paths.column_of {
                if near.may_be_free(column as usize) {
                    near.targets.push(column);
                }
            }
        }
        near.starts.push(near.targets.len());
        components.find(
            std::iter::repeat_n(true, table.rows + 1),
            |node| near.starts[node]..near.starts[node + 1],
            |_, edge| (paths.row_of[near.targets[edge] as usize] as usize).min(outside),
        );

        refill(places, table.columns, NONE);
        for component in components.iter().filter(|component| component.len() > 1) {
            let rows = component.strip_suffix(&[outside]).unwrap_or(component);
            let mut tie = ties.spare.pop().unwrap_or_default();
            tie.columns.clear();
            let mut include = |column: u32| {
                if places[column as usize] == NONE {
                    places[column as usize] = tie.columns.len() as u32;
                    tie.columns.push(column);
                }
            };
            rows.iter().for_each(|&row| include(paths.column_of[row]));
            if rows.len() < component.len() {
                let reached = rows.iter().flat_map(|&row| near.row(row));
                reached
                    .filter(|&&column| paths.row_of[column as usize] == NONE)
                    .for_each(|&column| include(column));
            }
            let has_least_slack = |&row: &usize| {
                let matched = near.slack(table, row, paths.column_of[row] as usize);
                let mut columns = near.row(row).iter().map(|&column| column as usize);
                columns.all(|column| places[column] == NONE || near.slack(table, row, column) >= matched)
            };
            let is_proven = rows.iter().all(has_least_slack);
            if !is_proven {
                tie.fill(table, near, rows, places);
            }
            tie.columns.iter().for_each(|&column| places[column as usize] = NONE);
            if is_proven {
                ties.spare.push(tie);
                continue;
            }
            if let Some(parent) = parent {
                tie.rows.iter_mut().for_each(|row| *row = parent.rows[*row as usize]);
                tie.columns.iter_mut().for_each(|column| *column = parent.columns[*column as usize]);
            }
            ties.unsolved.push(tie);
        }
    }
}

impl Tie {
    /// Writes the slacks of these rows in the columns that have a place.
    fn fill<C: Cell>(&mut self, table: View<'_, C>, near: &NearTight, rows: &[usize], places: &[u32]) {
        let width = self.columns.len();
        self.step = near.step;
        self.rows.clear();
        self.rows.extend(rows.iter().map(|&row| row as u32));
        refill(&mut self.cells, rows.len() * width, Split { high: f64::INFINITY, low: 0.0 });
        for (&row, cells) in rows.iter().zip(self.cells.chunks_exact_mut(width)) {
            for column in near.row(row).iter().map(|&column| column as usize) {
                let Some(cell) = cells.get_mut(places[column] as usize) else { continue };
                *cell = near.slack(table, row, column);
                if rows.len() < width {
                    cell.high -= near.price_of_freeing(column);
                }
            }
        }
    }
}
