//! Shortest augmenting paths on a dense table, in floating point.
//!
//! Nothing relies on the result being optimal: [`near`](super::near) measures how far from that it is.

use super::cells::{Aligned, Cell, Line, View, refill};
use super::kernel::{LANES, Lanes, least};
use crate::pattern::NONE;
use crate::solve::Cancelled;

/// The caller is asked whether to stop after about this many cells were scanned.
const CELLS_PER_POLL: usize = 1 << 22;

/// For each lane, the vector that is infinite there and 0 elsewhere.
static INFINITE_LANE: [[f64; LANES]; LANES] = {
    let (mut vectors, mut lane) = ([[0.0; LANES]; LANES], 0);
    while lane < LANES {
        vectors[lane][lane] = f64::INFINITY;
        lane += 1;
    }
    vectors
};

/// A matching of all rows, with the potentials of the columns. A row's potential makes its pair tight.
#[derive(Default)]
pub(super) struct Paths {
    pub(super) column_of: Vec<u32>,
    pub(super) row_of: Vec<u32>,
    /// In a wide table they are 0 on the free columns, and at most 0 on the others.
    pub(super) potentials: Line,
    /// The potentials, but -∞ in the padding and for a column that the search has settled, so that no path reaches it again.
    open_potentials: Line,
    /// Infinite for a column that is settled or not reached.
    distances: Line,
    /// 0 for a free column, and infinite for a matched one.
    barriers: Line,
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
    pub(super) fn solve<L: Lanes, C: Cell>(
        &mut self,
        lanes: L,
        table: View<'_, C>,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<bool, Cancelled> {
        self.start(lanes, table);
        let mut work = 0;
        for root in 0..table.rows {
            let Some((column, distance)) = self.search(lanes, table, root) else { return Ok(false) };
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

    /// The potentials start from the least weight of each column, or else from 0, as they must in a wide table.
    #[inline(always)]
    fn start<L: Lanes, C: Cell>(&mut self, lanes: L, table: View<'_, C>) {
        let View { rows, columns, .. } = table;
        let reduces = rows == columns && !has_plateau(table);
        refill(&mut self.column_of, rows, NONE);
        refill(&mut self.row_of, columns, NONE);
        self.barriers.refill(table.vectors(), 0.0);
        self.distances.refill(table.vectors(), f64::INFINITY);
        self.potentials.refill(table.vectors(), if reduces { f64::INFINITY } else { 0.0 });
        let minima = self.potentials.vectors_mut();
        for row in (0..rows).filter(|_| reduces) {
            table.scan(
                lanes,
                row,
                #[inline(always)]
                |index, weights| {
                    minima[index].0 = lanes.store(lanes.least(weights, lanes.load(minima[index].0)))
                },
            );
        }
        self.open_potentials.refill(table.vectors(), f64::NEG_INFINITY);
        (0..columns).for_each(|column| self.open_potentials[column] = self.potentials[column]);
    }

    /// Dijkstra's search from a free row. It returns the nearest free column and its distance.
    #[inline(always)]
    fn search<L: Lanes, C: Cell>(
        &mut self,
        lanes: L,
        table: View<'_, C>,
        root: usize,
    ) -> Option<(usize, f64)> {
        let infinity = lanes.splat(f64::INFINITY);
        let distances = &mut self.distances.vectors_mut()[..table.vectors()];
        let potentials = &mut self.open_potentials.vectors_mut()[..table.vectors()];
        let barriers = &self.barriers.vectors()[..table.vectors()];
        distances.fill(Aligned(lanes.store(infinity)));
        self.scans.clear();
        let mut scan = Scan { row: root as u32, column: NONE, distance: 0.0, base: 0.0 };
        loop {
            self.scans.push(scan);
            let (base, mut any, mut free) = (lanes.splat(scan.base), infinity, infinity);
            table.scan(
                lanes,
                scan.row as usize,
                #[inline(always)]
                |index, weights| {
                    let through_row = lanes.add(lanes.sub(weights, lanes.load(potentials[index].0)), base);
                    let distance = lanes.least(through_row, lanes.load(distances[index].0));
                    distances[index].0 = lanes.store(distance);
                    any = lanes.least(distance, any);
                    free = lanes.least(lanes.add(distance, lanes.load(barriers[index].0)), free);
                },
            );
            let radius = lanes.least_lane(any);
            if !radius.is_finite() {
                return None;
            }
            // Among equally near columns, a free one ends the search.
            let nearest = lanes.splat(radius);
            let is_free = lanes.not_above(free, nearest) != 0;
            let (mut index, mut found) = (0, 0);
            while found == 0 {
                let distance = lanes.load(distances[index].0);
                let distance =
                    if is_free { lanes.add(distance, lanes.load(barriers[index].0)) } else { distance };
                (index, found) = (index + 1, lanes.not_above(distance, nearest));
            }
            let (index, lane) = (index - 1, found.trailing_zeros() as usize % LANES);
            let column = index * LANES + lane;
            if is_free {
                return Some((column, radius));
            }
            // Whole vectors are written, since the next scan would have to wait for a single lane.
            let settled = lanes.load(INFINITE_LANE[lane]);
            distances[index].0 = lanes.store(lanes.add(lanes.load(distances[index].0), settled));
            potentials[index].0 = lanes.store(lanes.sub(lanes.load(potentials[index].0), settled));
            let row = self.row_of[column];
            let base = radius - (table.rounded(row as usize, column) - self.potentials[column]);
            scan = Scan { row, column: column as u32, distance: radius, base };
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
            if scan.column == NONE || (weight - self.potentials[column]) + scan.base == wanted {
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

/// Whether most of a sample of the cells are at or near the greatest, as with a fixed cost for "no edge".
///
/// With potentials of 0, a search that meets such a plateau ends at once, at any free column. Column minima would break
/// that tie, and make it up to twenty times as long.
fn has_plateau<C: Cell>(table: View<'_, C>) -> bool {
    const SAMPLE: usize = 16;
    /// A cell is near the greatest if it is within this part of the sample's range.
    const NEAR: f64 = 1e-3;
    let sample: [f64; SAMPLE] = std::array::from_fn(|k| {
        // Rows and columns advance at different rates, which keeps the sample off the diagonal.
        table.rounded(k * table.rows / SAMPLE, (7 * k + 3) % SAMPLE * table.columns / SAMPLE)
    });
    let low = sample.into_iter().fold(f64::INFINITY, |low, cell| least(cell, low));
    let high = -sample.into_iter().fold(f64::INFINITY, |high, cell| least(-cell, high));
    2 * sample.into_iter().filter(|&cell| cell >= high - NEAR * (high - low)).count() > SAMPLE
}
