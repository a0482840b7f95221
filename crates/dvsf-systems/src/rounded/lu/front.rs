//! Rank-revealing elimination of one dense front.
//!
//! Pivots are taken one by one, with only their own row and column brought up to date. After a panel of them, one
//! block product updates the rest.

use dvsf_linalg::Matrix;
use dvsf_linalg::frontal::Front;

use super::update::{Change, update, update_row};
use crate::rounded::Error;
use crate::rounded::judge::Judge;
use crate::rounded::number::{Lanes, inverse, product, significance};

/// The pivots between two block updates.
const PANEL: usize = 32;

/// Each pass over the columns takes pivots down to this share of the best significance that the last one refused.
const NEXT_PASS: f64 = 0.03;

/// A front after its elimination.
pub(super) struct Eliminated {
    /// The rows and the columns, with those of the pivots first.
    pub(super) lines: [Vec<u32>; 2],
    pub(super) rank: usize,
    /// The multipliers below the diagonal, the inverses of the pivots on it, and the pivot rows to the right.
    pub(super) values: Matrix<Lanes>,
    /// The rows that cancelled.
    pub(super) dependent: Vec<u32>,
    /// What is left for a later front.
    pub(super) rest: Front<Lanes>,
}

enum Candidate {
    /// Nothing in the column is significant.
    Zero,
    /// No fully summed row has an entry that is large enough.
    Later,
    Pivot {
        row: usize,
        significance: f64,
    },
}

struct Elimination<'j, 'a> {
    lines: [Vec<u32>; 2],
    complete: [usize; 2],
    width: usize,
    values: Vec<Lanes>,
    rank: usize,
    /// The rest of the front lacks the updates from the pivots in `updated..rank`.
    updated: usize,
    /// The columns from here to the last fully summed one were taken for zero.
    live: usize,
    /// The candidate column, up to date, from the row `rank` down.
    column: Vec<Lanes>,
    scratch: Vec<Lanes>,
    changes: Vec<Change>,
    judge: &'j mut Judge<'a>,
}

/// Takes the pivots that the fully summed rows and columns have, the most significant first.
pub(super) fn eliminate(front: Front<Lanes>, judge: &mut Judge<'_>) -> Result<Eliminated, Error> {
    let Front { lines, complete, values } = front;
    let mut it = Elimination {
        width: values.columns(),
        values: values.into_entries(),
        lines,
        complete,
        rank: 0,
        updated: 0,
        live: complete[1],
        column: Vec::new(),
        scratch: Vec::new(),
        changes: Vec::new(),
        judge,
    };
    let mut bar = NEXT_PASS;
    loop {
        let before = it.rank;
        match it.pass(bar)? {
            Some(refused) => bar = bar.min(refused) * NEXT_PASS,
            None if it.rank == before || it.rank == it.live => return it.finish(),
            None => {}
        }
    }
}

impl Elimination<'_, '_> {
    fn height(&self) -> usize {
        self.lines[0].len()
    }

    /// Tries each live column once. Returns the best significance of a pivot that was below `bar`.
    fn pass(&mut self, bar: f64) -> Result<Option<f64>, Error> {
        let (mut next, mut refused) = (self.rank, None::<f64>);
        while next < self.live {
            self.judge.spend((self.height() - self.rank) * (6 + self.rank - self.updated))?;
            match self.candidate(next)? {
                Candidate::Zero => {
                    self.live -= 1;
                    self.swap_columns(next, self.live);
                    continue;
                }
                Candidate::Later => {}
                Candidate::Pivot { significance, .. } if significance < bar => {
                    refused = Some(refused.map_or(significance, |best| best.max(significance)));
                }
                Candidate::Pivot { row, significance } => {
                    self.judge.keep(significance);
                    self.pivot(row, next)?;
                }
            }
            next += 1;
        }
        Ok(refused)
    }

    /// Brings column `j` up to date in `self.column`, and chooses its pivot.
    fn candidate(&mut self, j: usize) -> Result<Candidate, Error> {
        let (width, panel) = (self.width, self.updated..self.rank);
        self.scratch.clear();
        self.scratch.extend(panel.clone().map(|k| self.values[k * width + j]));
        self.column.clear();
        for row in self.values.chunks_exact(width).skip(self.rank) {
            let mut entry = row[j];
            if !panel.is_empty() {
                let mut change = Change::default();
                row[panel.clone()].iter().zip(&self.scratch).for_each(|(l, u)| change.add(l, u));
                change.apply(&mut entry, self.judge);
            }
            self.column.push(entry);
        }

        let (tolerance, threshold) = (self.judge.tolerance, self.judge.strategy.pivot_threshold());
        let (mut largest, mut most_significant) = (0.0f64, 0.0f64);
        for entry in &self.column {
            if !entry.iter().all(|x| x.is_finite()) {
                return Err(Error::NotFinite);
            }
            let significance = significance(entry);
            most_significant = most_significant.max(significance);
            if significance > tolerance {
                largest = largest.max(entry[0].abs());
            }
        }
        if most_significant <= tolerance {
            self.judge.drop(most_significant);
            return Ok(Candidate::Zero);
        }
        let (mut best, mut best_score) = (Candidate::Later, 0.0);
        for (row, entry) in (self.rank..self.complete[0]).zip(&self.column) {
            let (share, significance) = (entry[0].abs() / largest, significance(entry));
            if share >= threshold && significance > tolerance && share * significance > best_score {
                (best, best_score) = (Candidate::Pivot { row, significance }, share * significance);
            }
        }
        Ok(best)
    }

    fn swap_columns(&mut self, a: usize, b: usize) {
        if a != b {
            self.lines[1].swap(a, b);
            self.values.chunks_exact_mut(self.width).for_each(|row| row.swap(a, b));
        }
    }

    /// Takes the pivot in row `i` of column `j`, which was the last candidate.
    fn pivot(&mut self, i: usize, j: usize) -> Result<(), Error> {
        let (k, width) = (self.rank, self.width);
        self.swap_columns(k, j);
        if i != k {
            self.lines[0].swap(k, i);
            self.column.swap(0, i - k);
            let (above, below) = self.values.split_at_mut(i * width);
            above[k * width..][..width].swap_with_slice(&mut below[..width]);
        }
        let (above, rest) = self.values.split_at_mut(k * width);
        let (row, below) = rest.split_at_mut(width);
        if self.updated < k {
            let (multipliers, rest) = row.split_at_mut(k + 1);
            let pivot_rows = above.chunks_exact(width).map(|earlier| &earlier[k + 1..]);
            let multiples = multipliers.iter().zip(pivot_rows).skip(self.updated);
            update_row(rest, multiples, &mut self.changes, self.judge);
        }
        row[k] = inverse(&self.column[0]);
        for (target, entry) in below.chunks_exact_mut(width).zip(&self.column[1..]) {
            target[k] = product(entry, &row[k]);
        }
        self.rank += 1;
        if self.rank - self.updated == PANEL { self.update() } else { Ok(()) }
    }

    fn update(&mut self) -> Result<(), Error> {
        let panel = std::mem::replace(&mut self.updated, self.rank)..self.rank;
        update(&mut self.values, self.width, panel, self.judge)
    }

    /// Sets apart the fully summed rows that have cancelled, and the rest of the front.
    fn finish(mut self) -> Result<Eliminated, Error> {
        self.update()?;
        let Self { lines, complete, width, values, rank, live, judge, .. } = self;
        let values = Matrix::new(lines[0].len(), width, values);
        let columns: Vec<usize> = (rank..live).chain(complete[1]..width).collect();
        let (mut rows, mut dependent) = (Vec::with_capacity(values.rows() - rank), Vec::new());
        for i in rank..complete[0] {
            let most = columns.iter().map(|&j| significance(&values[(i, j)])).fold(0.0, f64::max);
            if most > judge.tolerance {
                rows.push(i);
            } else {
                judge.drop(most);
                dependent.push(lines[0][i]);
            }
        }
        let late = [rows.len(), live - rank];
        rows.extend(complete[0]..values.rows());
        let names = |side: usize, places: &[usize]| places.iter().map(|&at| lines[side][at]).collect();
        let rest = Front {
            lines: [names(0, &rows), names(1, &columns)],
            complete: late,
            values: values.select(&rows, &columns),
        };
        Ok(Eliminated { lines, rank, values, dependent, rest })
    }
}
