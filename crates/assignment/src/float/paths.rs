//! Shortest augmenting paths on a dense table, in floating point.
//!
//! Nothing relies on the result being optimal: [`near`](super::near) measures how far from that it is.

use super::cells::{Cell, View, refill};
use super::kernel::{Nearest, distance, least, position, relax};
use crate::pattern::NONE;
use crate::solve::Cancelled;

/// The caller is asked whether to stop after about this many cells were scanned.
const CELLS_PER_POLL: usize = 1 << 22;

/// A matching of all rows, with the potentials of the columns. A row's potential makes its pair tight.
#[derive(Default)]
pub(super) struct Paths {
    pub(super) column_of: Vec<u32>,
    pub(super) row_of: Vec<u32>,
    /// In a wide table they are 0 on the free columns, and at most 0 on the others.
    pub(super) potentials: Vec<f64>,
    /// The potentials, but -∞ for a column that the search has settled, so that no path reaches it again.
    open_potentials: Vec<f64>,
    /// Infinite for a column that is settled or not reached.
    distances: Vec<f64>,
    /// 0 for a free column, and infinite for a matched one.
    barriers: Vec<f64>,
    scans: Vec<Scan>,
}

/// A row that the search has reached.
#[derive(Clone, Copy)]
struct Scan {
    row: u32,
    /// The row's mate, or `NONE` at the root.
    column: u32,
    /// The distance to the mate.
    distance: f64,
    /// That distance less the row's potential.
    base: f64,
}

impl Paths {
    /// Matches all rows, and says whether it could. It cannot if no such matching exists, or if numbers overflow.
    #[inline(always)]
    pub(super) fn solve<C: Cell>(
        &mut self,
        table: View<'_, C>,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<bool, Cancelled> {
        self.start(table);
        let mut work = 0;
        for root in 0..table.rows {
            let Some((column, distance)) = self.search(table, root) else { return Ok(false) };
            self.augment(table, column, distance);
            work += self.scans.len() * table.columns;
            if work >= CELLS_PER_POLL {
                work = 0;
                if cancelled() {
                    return Err(Cancelled);
                }
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn start<C: Cell>(&mut self, table: View<'_, C>) {
        let View { rows, columns, .. } = table;
        refill(&mut self.column_of, rows, NONE);
        refill(&mut self.row_of, columns, NONE);
        refill(&mut self.barriers, columns, 0.0);
        refill(&mut self.potentials, columns, if rows == columns { f64::INFINITY } else { 0.0 });
        if rows == columns {
            for row in 0..rows {
                for (potential, cell) in self.potentials.iter_mut().zip(table.row(row)) {
                    *potential = least(cell.rounded() * table.sign, *potential);
                }
            }
        }
        self.open_potentials.clone_from(&self.potentials);
    }

    /// Dijkstra's search from a free row. It returns the nearest free column and its distance.
    #[inline(always)]
    fn search<C: Cell>(&mut self, table: View<'_, C>, root: usize) -> Option<(usize, f64)> {
        refill(&mut self.distances, table.columns, f64::INFINITY);
        self.scans.clear();
        let mut scan = Scan { row: root as u32, column: NONE, distance: 0.0, base: 0.0 };
        loop {
            self.scans.push(scan);
            let row = table.row(scan.row as usize);
            let Nearest { any, free } =
                relax(row, table.sign, scan.base, &self.open_potentials, &self.barriers, &mut self.distances);
            if !any.is_finite() {
                return None;
            }
            // Among equally near columns, a free one ends the search.
            if free == any {
                return Some((
                    position(&self.distances, &self.barriers, |d, barrier| d + barrier == free)?,
                    free,
                ));
            }
            let column = position(&self.distances, &self.distances, |d, _| d == any)?;
            (self.distances[column], self.open_potentials[column]) = (f64::INFINITY, f64::NEG_INFINITY);
            let row = self.row_of[column];
            let base = any - (table.rounded(row as usize, column) - self.potentials[column]);
            scan = Scan { row, column: column as u32, distance: any, base };
        }
    }

    /// Flips the path to a free column at the distance `radius`, and lowers the settled columns' potentials.
    ///
    /// The search stores no predecessors. The row before a column is one whose scan gives the column's distance again.
    #[inline(always)]
    fn augment<C: Cell>(&mut self, table: View<'_, C>, free_column: usize, radius: f64) {
        self.barriers[free_column] = f64::INFINITY;
        let (mut column, mut wanted) = (free_column, radius);
        for scan in self.scans.iter().rev() {
            let weight = table.rounded(scan.row as usize, column);
            if scan.column == NONE || distance(weight, self.potentials[column], scan.base) == wanted {
                (self.column_of[scan.row as usize], self.row_of[column]) = (column as u32, scan.row);
                (column, wanted) = (scan.column as usize, scan.distance);
            }
        }
        for scan in &self.scans[1..] {
            let column = scan.column as usize;
            self.potentials[column] += least(scan.distance - radius, 0.0);
            self.open_potentials[column] = self.potentials[column];
        }
    }
}
