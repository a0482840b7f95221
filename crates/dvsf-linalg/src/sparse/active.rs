//! The part of a sparse matrix that is still to be eliminated.

use dvsf_field::Field;
use rustc_hash::FxHashMap;

use super::SparseMatrix;
use super::buckets::{Buckets, NONE};
use super::lists::{Entry, Lists};

/// A row shorter than this is always scanned, never indexed.
const LONG: usize = 256;
/// A long row gets a hash index once it is this many times as long as the front is wide. A scan then reads
/// far more entries than it updates.
const RATIO_TO_BUILD_INDEX: usize = 128;
/// A row keeps its index down to this ratio. The gap between the two ratios prevents repeated rebuilding.
const RATIO_TO_KEEP_INDEX: usize = 8;

/// The nonzeros by rows, and their pattern by columns.
pub(super) struct Active<'a, F: Field> {
    field: &'a F,
    /// Exactly the nonzeros, in no order.
    pub(super) rows: Lists<Entry<F::Elem>>,
    /// The rows with an entry in each column. Stale rows and duplicates are removed lazily: they stay until
    /// the list is next read.
    columns: Lists<u32>,
    pub(super) row_counts: Buckets,
    pub(super) column_counts: Buckets,
    /// For each row that is much longer than its updates, a map from column to position in the row. Scanning
    /// such a row for each pivot would take quadratic time.
    indexes: FxHashMap<u32, FxHashMap<u32, u32>>,
    /// For each column, its place in the current front, or `NONE`.
    pub(super) place: Vec<u32>,
    in_front: Vec<bool>,
    /// For each place in the front, whether the row being updated has it.
    met: Vec<bool>,
}

/// The rows and columns that a pivot touches.
#[derive(Default)]
pub(super) struct Front {
    /// The rows with an entry in the pivot column. Those that become pivots are first.
    pub(super) rows: Vec<u32>,
    /// The columns with an entry in the pivot row. Those that become pivots are first.
    pub(super) columns: Vec<u32>,
    /// The new count of each column.
    counts: Vec<u32>,
}

impl<'a, F: Field> Active<'a, F> {
    pub(super) fn new(field: &'a F, matrix: &SparseMatrix<F::Elem>) -> Self {
        let lengths = (0..matrix.rows()).map(|i| matrix.row(i).columns.len() as u32);
        let mut rows = Lists::new(lengths, Entry { index: 0, value: field.zero() });
        let mut place = vec![NONE; matrix.columns()];
        let mut counts = vec![0; matrix.columns()];
        for i in 0..matrix.rows() as u32 {
            for (j, value) in matrix.row(i as usize).iter() {
                if let Some(entry) = rows.get_mut(i).get_mut(place[j] as usize) {
                    entry.value = field.add(&entry.value, value);
                } else {
                    place[j] = rows.len(i);
                    rows.push(i, Entry { index: j as u32, value: value.clone() });
                }
            }
            rows.retain(i, |entry| {
                let keep = !field.is_zero(&entry.value);
                place[entry.index as usize] = NONE;
                counts[entry.index as usize] += u32::from(keep);
                keep
            });
        }
        let mut columns = Lists::new(counts.into_iter(), 0);
        for i in 0..matrix.rows() as u32 {
            rows.get(i).iter().for_each(|entry| columns.push(entry.index, i));
        }
        Self {
            field,
            row_counts: Buckets::new(matrix.rows(), |i| rows.len(i)),
            column_counts: Buckets::new(matrix.columns(), |j| columns.len(j)),
            rows,
            columns,
            indexes: FxHashMap::default(),
            place,
            in_front: vec![false; matrix.rows()],
            met: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.rows.bytes() + self.columns.bytes()
    }

    /// Markowitz's rule on a few of the shortest columns and rows: the row and column of the entry that can cause
    /// the least fill. The entry may have cancelled since its column was last read.
    ///
    /// Ties go to the diagonal. That keeps a symmetric pattern symmetric, and so its pivots come in large blocks.
    fn search(&mut self) -> [u32; 2] {
        /// The search stops after this many rows and columns, so that a pivot costs no scan of the whole
        /// matrix.
        const LINES: usize = 4;
        let mut best = [NONE; 2];
        let mut least = u64::MAX;
        let mut lines = 0;
        for count in 1.. {
            let others = u64::from(count - 1);
            for column in self.column_counts.with_count(count) {
                self.columns.retain(column, |&mut row| {
                    let Some(rest) = self.row_counts.count(row).checked_sub(1) else { return false };
                    let cost = others * u64::from(rest);
                    if cost < least || cost == least && row == column {
                        (best, least) = ([row, column], cost);
                    }
                    true
                });
                lines += 1;
                if least <= others * others || lines >= LINES {
                    return best;
                }
            }
            for row in self.row_counts.with_count(count) {
                for entry in self.rows.get(row) {
                    let cost = others * u64::from(self.column_counts.count(entry.index) - 1);
                    if cost < least || cost == least && row == entry.index {
                        (best, least) = ([row, entry.index], cost);
                    }
                }
                lines += 1;
                if least <= others * u64::from(count) || lines >= LINES {
                    return best;
                }
            }
            if least <= u64::from(count).pow(2) {
                break;
            }
        }
        best
    }

    /// Where `column` is in `row`, if anywhere.
    fn find(&self, row: u32, column: u32) -> Option<usize> {
        let entries = self.rows.get(row);
        match (entries.len() >= LONG).then(|| self.indexes.get(&row)).flatten() {
            Some(index) => index.get(&column).map(|&at| at as usize),
            None => entries.iter().position(|entry| entry.index == column),
        }
    }

    /// Removes stale rows and duplicates from the list of `column`.
    fn clean(&mut self, column: u32) {
        self.columns.retain(column, |&mut row| self.row_counts.count(row) > 0);
        if self.columns.len(column) != self.column_counts.count(column) {
            let mut rows = self.columns.get(column).to_vec();
            rows.sort_unstable();
            rows.dedup();
            rows.retain(|&row| self.find(row, column).is_some());
            self.columns.truncate(column, 0);
            rows.into_iter().for_each(|row| self.columns.push(column, row));
        }
    }

    /// Chooses a pivot, and fills `front` with the rows and columns that it touches, its own first. The
    /// matrix must not be zero.
    pub(super) fn open(&mut self, front: &mut Front) {
        let [row, column] = loop {
            let [row, column] = self.search();
            let listed = self.columns.len(column);
            self.clean(column);
            if listed == self.columns.len(column) || self.columns.get(column).contains(&row) {
                break [row, column];
            }
        };
        front.rows.clear();
        front.rows.push(row);
        front.rows.extend(self.columns.get(column).iter().filter(|&&other| other != row));
        front.columns.clear();
        front.columns.push(column);
        front
            .columns
            .extend(self.rows.get(row).iter().map(|entry| entry.index).filter(|&other| other != column));
        self.place_columns(front);
    }

    /// Records the position and the count of each of the front's columns, after they were set or reordered.
    pub(super) fn place_columns(&mut self, front: &mut Front) {
        front.counts.clear();
        for (place, &column) in front.columns.iter().enumerate() {
            self.place[column as usize] = place as u32;
            front.counts.push(self.column_counts.count(column));
        }
    }

    /// Finds the rows and the columns that have no entry outside the front, moves them to its start, and
    /// counts them. Pivots among these cause no fill beyond that of the first.
    pub(super) fn enclosed(&mut self, front: &mut Front) -> [usize; 2] {
        let (height, width) = (front.rows.len(), front.columns.len());
        let rows = move_first(&mut front.rows, |row| {
            let entries = self.rows.get(row);
            entries.len() <= width && entries.iter().all(|entry| self.place[entry.index as usize] != NONE)
        });
        if rows == 1 {
            return [1, 1];
        }
        front.rows.iter().for_each(|&row| self.in_front[row as usize] = true);
        let columns = 1 + move_first(&mut front.columns[1..], |column| {
            let inside = |&row: &u32| self.in_front[row as usize] || self.rows.len(row) == 0;
            self.column_counts.count(column) as usize <= height && self.columns.get(column).iter().all(inside)
        });
        front.rows.iter().for_each(|&row| self.in_front[row as usize] = false);
        self.place_columns(front);
        [rows, columns]
    }

    /// Copies the entries of `row` in the first columns of the front to `target`, which must be zero.
    pub(super) fn gather(&self, row: u32, front: &Front, target: &mut [F::Elem]) {
        let entries = self.rows.get(row);
        if target.len() == 1 || entries.len() >= LONG && self.indexes.contains_key(&row) {
            for (target, &column) in target.iter_mut().zip(&front.columns) {
                if let Some(at) = self.find(row, column) {
                    *target = entries[at].value.clone();
                }
            }
            return;
        }
        for entry in entries {
            if let Some(target) = target.get_mut(self.place[entry.index as usize] as usize) {
                *target = entry.value.clone();
            }
        }
    }

    /// Removes a pivot row.
    pub(super) fn remove(&mut self, row: u32, front: &mut Front) {
        for entry in self.rows.get(row) {
            front.counts[self.place[entry.index as usize] as usize] -= 1;
        }
        if self.rows.len(row) as usize >= LONG {
            self.indexes.remove(&row);
        }
        self.rows.clear(row);
        self.row_counts.set(row, 0);
    }

    /// Adds `change` to `row` in the last columns of the front, and removes it from the others.
    pub(super) fn update(&mut self, row: u32, front: &mut Front, change: &[F::Elem]) {
        let len = self.rows.len(row) as usize;
        let width = front.columns.len();
        // The update removes at most `width` entries, and only a row that stays long may keep its index.
        let index = (len >= LONG).then(|| self.indexes.remove(&row)).flatten();
        let ratio = if index.is_some() { RATIO_TO_KEEP_INDEX } else { RATIO_TO_BUILD_INDEX };
        if len >= LONG + width && len >= width * ratio {
            let fresh = || self.rows.get(row).iter().zip(0..).map(|(entry, at)| (entry.index, at)).collect();
            let mut index = index.unwrap_or_else(fresh);
            self.update_by_index(row, front, change, &mut index);
            self.indexes.insert(row, index);
        } else {
            self.update_by_scan(row, front, change);
        }
        self.row_counts.set(row, self.rows.len(row));
    }

    fn update_by_scan(&mut self, row: u32, front: &mut Front, change: &[F::Elem]) {
        let field = self.field;
        let pivots = front.columns.len() - change.len();
        self.met.clear();
        self.met.resize(change.len(), false);
        let met = &mut self.met[..];
        let places = &self.place[..];
        let counts = &mut front.counts[pivots..];
        let mut missing = change.len();
        self.rows.retain(row, |entry| {
            let place = places[entry.index as usize] as usize;
            let j = place.wrapping_sub(pivots);
            if j >= change.len() {
                return place >= pivots;
            }
            entry.value = field.add(&entry.value, &change[j]);
            met[j] = true;
            missing -= 1;
            if field.is_zero(&entry.value) {
                counts[j] -= 1;
                return false;
            }
            true
        });
        if missing > 0 {
            self.rows.reserve(row, missing as u32);
            for (j, value) in change.iter().enumerate() {
                if !self.met[j] && !field.is_zero(value) {
                    self.fill(row, front, pivots + j, value);
                }
            }
        }
    }

    fn update_by_index(
        &mut self,
        row: u32,
        front: &mut Front,
        change: &[F::Elem],
        index: &mut FxHashMap<u32, u32>,
    ) {
        let pivots = front.columns.len() - change.len();
        for place in 0..front.columns.len() {
            let column = front.columns[place];
            let value = place.checked_sub(pivots).map(|j| &change[j]);
            let Some(&at) = index.get(&column) else {
                if let Some(value) = value.filter(|value| !self.field.is_zero(value)) {
                    index.insert(column, self.rows.len(row));
                    self.fill(row, front, place, value);
                }
                continue;
            };
            let entries = self.rows.get_mut(row);
            let sum = value.map(|value| self.field.add(&entries[at as usize].value, value));
            if let Some(sum) = sum.filter(|sum| !self.field.is_zero(sum)) {
                entries[at as usize].value = sum;
            } else {
                let last = entries.len() - 1;
                entries.swap(at as usize, last);
                index.insert(entries[at as usize].index, at);
                index.remove(&column);
                self.rows.truncate(row, last);
                front.counts[place] -= 1;
            }
        }
    }

    #[inline]
    fn fill(&mut self, row: u32, front: &mut Front, place: usize, value: &F::Elem) {
        let column = front.columns[place];
        self.rows.push(row, Entry { index: column, value: value.clone() });
        self.columns.push(column, row);
        front.counts[place] += 1;
    }

    /// Closes a front whose first `pivots` columns are eliminated.
    pub(super) fn close(&mut self, front: &Front, pivots: usize) {
        for (place, (&column, &count)) in front.columns.iter().zip(&front.counts).enumerate() {
            let count = if place < pivots { 0 } else { count };
            self.place[column as usize] = NONE;
            self.column_counts.set(column, count);
            if count == 0 {
                self.columns.clear(column);
            } else if self.columns.len(column) > 2 * count + 2 {
                // Most of the list is stale, so cleaning it costs no more than adding those rows did.
                self.clean(column);
            }
        }
    }
}

/// Moves the items that pass `test` to the front, in order, and counts them.
fn move_first(items: &mut [u32], test: impl Fn(u32) -> bool) -> usize {
    let mut count = 0;
    for next in 0..items.len() {
        if test(items[next]) {
            items.swap(count, next);
            count += 1;
        }
    }
    count
}
