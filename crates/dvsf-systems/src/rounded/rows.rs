//! Rows of polynomials, and their replacement by combinations in which the leading terms cancel.

use dvsf_linalg::memory;
use dvsf_series::Term;

use super::Error;
use super::judge::Judge;
use super::lu::Dependency;
use super::number::{Number, Sum};
use crate::Cancelling;
use crate::cancelling::ALLOWANCE;

/// Terms sorted by column and then by power, with no two alike.
pub(super) type Row = Vec<Term<Number>>;

/// The highest power of some terms.
pub(super) fn degree<T>(terms: &[Term<T>]) -> Option<i64> {
    terms.iter().map(|term| term.power).max()
}

/// Writes 1/s for s, and keeps the terms in order.
pub(super) fn reflect<T>(terms: &mut [Term<T>]) {
    terms.iter_mut().for_each(|term| term.power = -term.power);
    terms.chunk_by_mut(|a, b| a.column == b.column).for_each(<[_]>::reverse);
}

/// The leading term of each entry.
pub(super) fn leading(row: &[Term<Number>]) -> impl Iterator<Item = &Term<Number>> {
    row.chunk_by(|a, b| a.column == b.column).map(|entry| &entry[entry.len() - 1])
}

/// A matrix under row operations.
pub(super) struct Rows {
    pub(super) rows: Vec<Row>,
    terms: usize,
    /// For each column, the powers of the row that is being summed, in order. All are empty between rows.
    sums: Vec<Vec<(i64, Sum)>>,
    pub(super) origins: Origins,
}

impl Rows {
    pub(super) fn new(rows: Vec<Row>, columns: usize) -> Self {
        let terms = rows.iter().map(Vec::len).sum();
        Self { origins: Origins::new(rows.len(), terms), rows, terms, sums: vec![Vec::new(); columns] }
    }

    pub(super) fn term_count(&self) -> usize {
        self.terms
    }

    /// Replaces the first row of a dependency among the rows s^offset(i) A_i by their combination.
    ///
    /// `cancels` says of a column, and a power in those shifted rows, whether the dependency makes it zero.
    pub(super) fn replace(
        &mut self,
        dependency: &Dependency,
        offset: impl Fn(usize) -> i64,
        cancels: impl Fn(usize, i64) -> bool,
        judge: &mut Judge<'_>,
    ) -> Result<(), Error> {
        let mut touched = Vec::new();
        for (row, weight) in dependency {
            judge.spend(self.rows[*row].len())?;
            let shift = offset(*row);
            for term in self.rows[*row].iter().filter(|term| !cancels(term.column, term.power + shift)) {
                let (sums, power) = (&mut self.sums[term.column], term.power + shift);
                if sums.is_empty() {
                    touched.push(term.column);
                }
                let at = sums.binary_search_by_key(&power, |(power, _)| *power).unwrap_or_else(|at| {
                    sums.insert(at, (power, Sum::default()));
                    at
                });
                sums[at].1.add_product(weight, &term.coefficient);
            }
        }
        touched.sort_unstable();
        let leader = dependency[0].0;
        let mut row = Vec::with_capacity(touched.iter().map(|&column| self.sums[column].len()).sum());
        for column in touched {
            for (power, sum) in self.sums[column].drain(..) {
                let power = power - offset(leader);
                row.extend(judge.term(sum).map(|coefficient| Term { column, power, coefficient }));
            }
        }
        self.terms = self.terms - self.rows[leader].len() + row.len();
        memory::check::<Term<Number>>(&[self.terms, 3])?;
        self.rows[leader] = row;
        self.origins.record(dependency);
        Ok(())
    }
}

/// Which of the original rows took part in each cancellation.
pub(super) struct Origins {
    /// For each row that was replaced, the latest group that it came from.
    latest: Vec<Option<usize>>,
    found: Cancelling,
    /// The rows that further groups may hold together.
    allowance: usize,
}

impl Origins {
    pub(super) fn new(rows: usize, terms: usize) -> Self {
        Self { latest: vec![None; rows], found: Cancelling::default(), allowance: ALLOWANCE + terms }
    }

    pub(super) fn is_full(&self) -> bool {
        self.found.is_cut_short
    }

    /// Records a dependency, whose first row stands for all of it from now on.
    pub(super) fn record(&mut self, dependency: &Dependency) {
        if self.is_full() {
            return;
        }
        let mut group = Vec::new();
        for &(row, _) in dependency {
            group.extend(self.latest[row].map_or(&[row][..], |earlier| &self.found.groups[earlier]));
        }
        // The rows that repeat count too, which bounds the time as well as the room.
        let Some(left) = self.allowance.checked_sub(group.len()) else {
            self.found.is_cut_short = true;
            return;
        };
        self.allowance = left;
        group.sort_unstable();
        group.dedup();
        self.latest[dependency[0].0] = Some(self.found.groups.len());
        self.found.groups.push(group);
    }

    pub(super) fn into_groups(self) -> Cancelling {
        self.found
    }
}
