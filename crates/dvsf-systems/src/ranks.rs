//! The ranks of many submatrices of one sparse matrix, within a limit of work.

use std::cell::Cell;

use assignment::{Pair, Pattern};
use dvsf_linalg::Progress;
use dvsf_series::Error;

/// The entries that may be looked at in all: about a second of work.
const MOST_WORK: usize = 100_000_000;
/// How many times as much an entry costs if it takes part in an elimination.
const WORK_PER_ELIMINATED: usize = 30;

/// The rank of some rows and columns, which ascend, by elimination.
type Eliminate<'a> = &'a dyn Fn(&[usize], &[usize]) -> Result<usize, Error>;

pub(crate) struct Ranks<'a> {
    /// For each row and then each column, the others that it shares an entry with.
    neighbours: Vec<Vec<usize>>,
    rows: usize,
    entries: usize,
    eliminate: Eliminate<'a>,
    progress: &'a dyn Progress,
    eliminations: Cell<usize>,
    work: Cell<usize>,
}

impl<'a> Ranks<'a> {
    pub(crate) fn new(pattern: &Pattern, eliminate: Eliminate<'a>, progress: &'a dyn Progress) -> Self {
        let rows = pattern.rows();
        let (mut neighbours, mut entries) = (vec![Vec::new(); rows + pattern.columns()], 0);
        for Pair { row, column } in pattern.edges() {
            neighbours[row].push(rows + column);
            neighbours[rows + column].push(row);
            entries += 1;
        }
        Self {
            neighbours,
            rows,
            entries,
            eliminate,
            progress,
            eliminations: Cell::new(0),
            work: Cell::new(0),
        }
    }

    /// How many ranks needed an elimination.
    pub(crate) fn eliminations(&self) -> usize {
        self.eliminations.get()
    }

    /// The rank of these rows and columns. An entry that is alone in its row or its column is a pivot that changes no
    /// other, so only what is left after such pivots is eliminated.
    pub(crate) fn of(&self, rows: &[usize], columns: &[usize]) -> Result<usize, Error> {
        self.charge(2 * self.entries + self.neighbours.len())?;
        let mut pending: Vec<usize> =
            rows.iter().copied().chain(columns.iter().map(|column| self.rows + column)).collect();
        let mut is_left = vec![false; self.neighbours.len()];
        pending.iter().for_each(|&line| is_left[line] = true);
        let count = |others: &Vec<usize>| others.iter().filter(|&&other| is_left[other]).count();
        let mut counts: Vec<usize> = self.neighbours.iter().map(count).collect();
        let mut pivots = 0;
        while let Some(line) = pending.pop() {
            if !is_left[line] || counts[line] > 1 {
                continue;
            }
            is_left[line] = false;
            let Some(&partner) = self.neighbours[line].iter().find(|&&other| is_left[other]) else {
                continue;
            };
            is_left[partner] = false;
            pivots += 1;
            for &other in self.neighbours[partner].iter().filter(|&&other| is_left[other]) {
                counts[other] -= 1;
                pending.push(other);
            }
        }
        let rows: Vec<usize> = rows.iter().copied().filter(|&row| is_left[row]).collect();
        let columns: Vec<usize> =
            columns.iter().copied().filter(|&column| is_left[self.rows + column]).collect();
        if rows.is_empty() {
            return Ok(pivots);
        }
        self.charge(WORK_PER_ELIMINATED * rows.iter().map(|&row| counts[row]).sum::<usize>())?;
        self.eliminations.set(self.eliminations() + 1);
        Ok(pivots + (self.eliminate)(&rows, &columns)?)
    }

    fn charge(&self, work: usize) -> Result<(), Error> {
        self.work.set(self.work.get() + work);
        if self.work.get() > MOST_WORK {
            return Err(Error::TooDeep { levels: 0 });
        }
        Ok(self.progress.advance("finding dependencies", self.work.get() as u64, MOST_WORK as u64)?)
    }
}
