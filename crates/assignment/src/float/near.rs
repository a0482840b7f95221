//! The floating-point filter: the few edges that an optimal matching can use.
//!
//! The potentials u and v are rounded to multiples of a step, so that their sums are exact. An edge's slack is its
//! weight less u + v. Up to a constant, a matching costs the slacks of its edges, and -v ≥ 0 for each column that it
//! leaves free. So none is better than the one found by more than the gap: the sum, over the rows, of the matched
//! slack less the least one. An edge whose slack is well above the gap is in no optimal matching.

use super::cells::{Cell, Line, Split, Step, View};
use super::kernel::{LANES, Lanes, least};
use super::paths::Paths;

/// Larger potentials could overflow in sums.
const LARGEST_POTENTIAL: f64 = 1e306;
/// The steps that the gap allows in each row for rounding, in the slacks and in the cells themselves. A cell of an edge
/// that is kept has fewer than 2^50 steps, and may be wrong by one part in 2^50.
const ROUNDING_STEPS: f64 = 4.0;
/// The tolerance is at least this many times the gap. Then exact potentials for the kept edges exist that are too near
/// to u and v to violate any other edge.
const TOLERANCE_PER_GAP: f64 = 8.0;
/// The first tolerance, in steps for each row. It is enough unless the search has lost several bits.
const FIRST_STEPS_PER_ROW: usize = 64;
/// With a tolerance of more steps than this, slacks may not be exact.
const MOST_STEPS: f64 = (1u64 << 44) as f64;

/// The edges whose slack is at most the tolerance.
#[derive(Default)]
pub(super) struct NearTight {
    pub(super) step: Step,
    tolerance: f64,
    row_potentials: Vec<f64>,
    column_potentials: Line,
    columns: usize,
    /// The edges of row `i` lead to the columns `targets[starts[i]..starts[i + 1]]`.
    pub(super) starts: Vec<usize>,
    pub(super) targets: Vec<u32>,
}

impl NearTight {
    /// Finds the edges, and says whether it could. It cannot if a cell is NaN or -∞, or if the potentials are too large
    /// or too far from optimal.
    #[inline(always)]
    pub(super) fn find<L: Lanes, C: Cell>(&mut self, lanes: L, table: View<'_, C>, paths: &Paths) -> bool {
        let matched = |row: usize| table.rounded(row, paths.column_of[row] as usize);
        let mut largest = 0.0;
        for number in
            (0..table.rows).map(matched).chain((0..table.columns).map(|column| paths.potentials[column]))
        {
            if number.is_nan() || number.abs() > LARGEST_POTENTIAL {
                return false;
            }
            largest = if number.abs() > largest { number.abs() } else { largest };
        }
        let step = Step::below(largest);
        self.step = step;
        self.columns = table.columns;
        self.column_potentials.refill(table.vectors(), 0.0);
        (0..table.columns)
            .for_each(|column| self.column_potentials[column] = step.round(paths.potentials[column]));
        self.row_potentials.clear();
        let tight = |row| step.round(matched(row) - self.column_potentials[paths.column_of[row] as usize]);
        self.row_potentials.extend((0..table.rows).map(tight));

        self.tolerance = (FIRST_STEPS_PER_ROW * table.rows).next_power_of_two() as f64 * step.0;
        loop {
            let needed = TOLERANCE_PER_GAP * self.collect(lanes, table, paths);
            if needed <= self.tolerance {
                return true;
            }
            if needed.is_nan() || needed > MOST_STEPS * step.0 {
                return false;
            }
            while self.tolerance < needed {
                self.tolerance *= 2.0;
            }
        }
    }

    /// Lists the edges within the tolerance, and returns a bound on the gap.
    #[inline(always)]
    fn collect<L: Lanes, C: Cell>(&mut self, lanes: L, table: View<'_, C>, paths: &Paths) -> f64 {
        self.targets.clear();
        self.starts.clear();
        self.starts.push(0);
        let mut gap = 0.0;
        for (row, &potential) in self.row_potentials.iter().enumerate() {
            let (start, bound) = (self.targets.len(), lanes.splat(potential + self.tolerance));
            let columns = self.column_potentials.vectors();
            table.scan(
                lanes,
                row,
                #[inline(always)]
                |index, weights| {
                    let mut kept = lanes.not_above(weights, lanes.add(bound, lanes.load(columns[index].0)));
                    while kept != 0 {
                        self.targets.push((index * LANES) as u32 + kept.trailing_zeros());
                        kept &= kept - 1;
                    }
                },
            );
            while self.targets.pop_if(|column| *column as usize >= table.columns).is_some() {}
            self.starts.push(self.targets.len());
            let slack = |column: u32| {
                table.rounded(row, column as usize) - (potential + self.column_potentials[column as usize])
            };
            let matched = slack(paths.column_of[row]);
            let (mut lowest, mut has_nan) = (matched, false);
            for &column in &self.targets[start..] {
                lowest = least(slack(column), lowest);
                has_nan |= slack(column).is_nan();
            }
            gap += if has_nan { f64::NAN } else { matched - lowest + ROUNDING_STEPS * self.step.0 };
        }
        gap
    }

    /// The columns of a row's edges.
    #[inline]
    pub(super) fn row(&self, row: usize) -> &[u32] {
        &self.targets[self.starts[row]..self.starts[row + 1]]
    }

    /// The exact slack of an edge that was kept.
    #[inline]
    pub(super) fn slack<C: Cell>(&self, table: View<'_, C>, row: usize, column: usize) -> Split {
        self.step
            .subtract(table.exact(row, column), self.row_potentials[row] + self.column_potentials[column])
    }

    /// In a wide table, what a matching pays for leaving a column free. It is capped above the gap, where it already
    /// forces every optimal matching to use the column.
    #[inline]
    pub(super) fn price_of_freeing(&self, column: usize) -> f64 {
        least(-self.column_potentials[column], self.highest_price())
    }

    /// Whether an optimal matching of a wide table may leave this column free.
    #[inline]
    pub(super) fn may_be_free(&self, column: usize) -> bool {
        -self.column_potentials[column] < self.highest_price()
    }

    /// The columns' caps. Of the optimal potentials for the kept edges, the greatest below the caps lie within a quarter
    /// of the tolerance of v. So they are optimal for the whole table.
    pub(super) fn caps(&self) -> impl Iterator<Item = f64> {
        let is_wide = self.row_potentials.len() < self.columns;
        let raise = move |column| if is_wide { self.price_of_freeing(column) } else { 0.0 };
        (0..self.columns).map(move |column| self.column_potentials[column] + raise(column))
    }

    /// At least twice the gap.
    fn highest_price(&self) -> f64 {
        2.0 * self.tolerance / TOLERANCE_PER_GAP
    }
}
