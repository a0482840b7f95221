//! What the checks of `det`, `smith` and `dof` share: row operations, and the ranks of leading coefficients.

use dvsf_field::symbolic::Expr;
use dvsf_field::{Field, Ore, Ring};
use dvsf_linalg::{Silent, SparseLu, SparseMatrix};
use dvsf_series::{SkewMatrix, SkewRow};
use dvsf_text::Reader;
use relax::{Multiple, Step};
use serde::{Deserialize, Serialize};

use super::{Rejection, require};
use crate::local::Local;
use crate::modular::dependent_rows;
use crate::sided::Sided;

/// No power or offset may pass this, so that sums of them cannot overflow.
const POWER_LIMIT: u64 = 1 << 36;
/// The operations on small numbers that a check may take: this many, and [`WORK_PER_ITEM`] more for each term of
/// the input and each character of a coefficient.
const WORK: u64 = 20_000_000;
const WORK_PER_ITEM: u64 = 20_000;

/// A [`Step`] as it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredStep {
    row: usize,
    raise: i64,
    add: Vec<StoredMultiple>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct StoredMultiple {
    row: usize,
    power: i64,
    coefficient: String,
}

pub(super) fn store(ring: &Sided, steps: Vec<Step<Expr>>) -> Vec<StoredStep> {
    let multiple = |Multiple { row, power, coefficient }| StoredMultiple {
        row,
        power,
        coefficient: ring.field().show(&coefficient),
    };
    let step =
        |Step { row, raise, add }| StoredStep { row, raise, add: add.into_iter().map(multiple).collect() };
    steps.into_iter().map(step).collect()
}

/// Steps after which, with these column offsets, the rows have independent leading coefficients.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tight {
    pub(super) steps: Vec<StoredStep>,
    pub(super) offsets: Vec<i64>,
}

/// Steps after which every entry that is not zero lies in these rows or columns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cover {
    pub(super) steps: Vec<StoredStep>,
    pub(super) rows: Vec<usize>,
    pub(super) columns: Vec<usize>,
}

/// What steps must keep, beyond the rank.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    Rank,
    /// The solutions, with or without an inverse of the operator.
    Solutions {
        has_inverse: bool,
    },
    Exponents,
}

/// The [reach](Replay::reach) of the row that `step` changes.
pub(super) fn reach_after(step: &Step<Expr>, reach: &[i64]) -> i64 {
    step.add.iter().map(|other| other.power + reach[other.row]).fold(step.raise + reach[step.row], i64::max)
}

/// A matrix that steps are replayed on.
#[derive(Clone)]
pub(super) struct Replay {
    pub(super) ring: Sided,
    pub(super) columns: usize,
    pub(super) rows: Vec<SkewRow<Expr>>,
    /// Row i stands for s^-raised_i times itself.
    raised: Vec<i64>,
    /// No row of the input has been multiplied by a higher power of s on its way into row i.
    reach: Vec<i64>,
}

impl Replay {
    /// The input, in arithmetic with a limit on its work.
    pub(super) fn new(local: &Local<'_>) -> Self {
        let ring = local.ring.with_budget(WORK + WORK_PER_ITEM * local.matrix.term_count() as u64);
        Self::of(ring, local.matrix.clone().into_owned())
    }

    pub(super) fn of(ring: Sided, matrix: SkewMatrix<Expr>) -> Self {
        Self {
            ring,
            columns: matrix.column_count(),
            raised: vec![0; matrix.row_count()],
            reach: vec![0; matrix.row_count()],
            rows: matrix.into_rows(),
        }
    }

    /// Rejects whatever was found once the limit on work was passed, since it means nothing.
    pub(super) fn within_limit(&self) -> Result<(), Rejection> {
        require(!self.ring.field().is_exhausted(), "checking it passed the limit of work")
    }

    pub(super) fn apply(&mut self, steps: &[StoredStep], keep: Keep) -> Result<(), Rejection> {
        // The reader has a budget of its own.
        let (operator, field) = (self.ring.operator.clone(), self.ring.field().clone());
        let mut reader = Reader::new(&operator);
        let is_power =
            |power: i64| power.unsigned_abs() <= POWER_LIMIT && (power >= 0 || !operator.has_delta());
        for StoredStep { row, raise, add } in steps {
            let (row, raise) = (*row, *raise);
            require(row < self.rows.len() && is_power(raise), "a step has no such row or power")?;
            require(raise == 0 || !matches!(keep, Keep::Solutions { .. }), "a step is not unimodular")?;
            let mut step = Step { row, raise, add: Vec::new() };
            for &StoredMultiple { row: other, power, ref coefficient } in add {
                require(
                    other < self.rows.len() && other != row && is_power(power),
                    "a step has no such row or power",
                )?;
                match keep {
                    Keep::Solutions { has_inverse: false } => {
                        require(power >= 0, "a step is not unimodular")?
                    }
                    Keep::Exponents => require(
                        power + self.raised[other] <= raise + self.raised[row],
                        "a step is not biproper",
                    )?,
                    _ => {}
                }
                field.top_up(u64::MAX, WORK_PER_ITEM * coefficient.len() as u64);
                let coefficient = reader.coefficient(coefficient).map_err(|error| {
                    Rejection(format!("a coefficient does not fit the input: {}", error.cause()))
                })?;
                step.add.push(Multiple { row: other, power, coefficient });
            }
            for (row, power) in
                step.add.iter().map(|multiple| (multiple.row, multiple.power)).chain([(row, raise)])
            {
                let passes = if operator.has_delta() { power.unsigned_abs() + 1 } else { 1 };
                field.spend(
                    passes.saturating_mul(passes).saturating_mul(8 * self.rows[row].terms().len() as u64 + 8),
                );
            }
            self.within_limit()?;
            step.apply(&self.ring, &mut self.rows);
            self.raised[row] += raise;
            self.reach[row] = reach_after(&step, &self.reach);
            let powers = self.rows[row]
                .terms()
                .iter()
                .map(|term| term.power)
                .chain([self.raised[row], self.reach[row]]);
            require(powers.map(i64::unsigned_abs).max() <= Some(POWER_LIMIT), "a power is past the limit")?;
        }
        self.within_limit()
    }

    /// The valuation of a row, or `None` if it is zero.
    pub(super) fn valuation(&self, row: usize) -> Option<i64> {
        Some(self.raised[row] - self.rows[row].degree()?)
    }

    /// Checks that these rows have independent leading coefficients once column j is divided by s^offset_j, and
    /// returns the sum of their valuations then.
    pub(super) fn independent(&self, rows: &[usize], offsets: &[i64]) -> Result<i64, Rejection> {
        require(offsets.len() == self.columns, "there is not one offset for each column")?;
        require(
            offsets.iter().all(|offset| offset.unsigned_abs() <= POWER_LIMIT),
            "an offset is past the limit",
        )?;
        let (mut leading, mut sum) = (SparseMatrix::new(self.columns), 0i64);
        for &row in rows {
            let powers = self.rows[row].terms().iter().map(|term| (term, term.power - offsets[term.column]));
            let degree = powers.clone().map(|(_, power)| power).max().unwrap_or(0);
            let top = powers.filter(|&(_, power)| power == degree);
            leading.push_row(
                top.map(|(term, _)| (term.column, self.ring.sigma_power(&term.coefficient, -degree))),
            );
            sum =
                sum.checked_add(self.raised[row] - degree).ok_or(Rejection("the degree overflows".into()))?;
        }
        require(self.rank(&leading)? == rows.len(), "the leading coefficients are dependent")?;
        Ok(sum)
    }

    /// The rank over the coefficient field. Rows that are independent modulo a prime need no exact elimination.
    pub(super) fn rank(&self, matrix: &SparseMatrix<Expr>) -> Result<usize, Rejection> {
        let field = self.ring.field();
        let rank = match dependent_rows(field, matrix) {
            Some(rows) if rows.is_empty() => matrix.rows(),
            _ => SparseLu::new(field, matrix, &Silent).map_err(|error| Rejection(error.to_string()))?.rank(),
        };
        self.within_limit().map(|()| rank)
    }

    /// Checks that the rows are independent. For a square matrix, returns ζ.
    pub(super) fn tight(&mut self, Tight { steps, offsets }: &Tight) -> Result<i64, Rejection> {
        self.apply(steps, Keep::Rank)?;
        let sum = self.independent(&(0..self.rows.len()).collect::<Vec<_>>(), offsets)?;
        offsets
            .iter()
            .try_fold(sum, |sum, offset| sum.checked_sub(*offset))
            .ok_or(Rejection("the degree overflows".into()))
    }

    /// An upper bound on the degree of the inverse of a square input, once the rows are [`tight`](Self::tight).
    ///
    /// The rows are W A = D(s^r) B D(s^offsets) for a biproper B, so A^-1 = D(s^-offsets) B^-1 D(s^-r) W.
    pub(super) fn inverse_degree(&self, offsets: &[i64]) -> i64 {
        let degree =
            |row: &SkewRow<Expr>| row.terms().iter().map(|term| term.power - offsets[term.column]).max();
        let right =
            self.rows.iter().zip(&self.reach).filter_map(|(row, reach)| Some(reach - degree(row)?)).max();
        right.zip(offsets.iter().min()).map_or(-1, |(right, least)| right - least)
    }

    /// Returns an upper bound on the rank.
    pub(super) fn covered(mut self, Cover { steps, rows, columns }: &Cover) -> Result<usize, Rejection> {
        self.apply(steps, Keep::Rank)?;
        let ascends = |places: &[usize], end| {
            places.is_sorted_by(usize::lt) && places.last().is_none_or(|&last| last < end)
        };
        require(
            ascends(rows, self.rows.len()) && ascends(columns, self.columns),
            "the cover does not fit the input",
        )?;
        let outside = self.rows.iter().enumerate().filter(|(i, _)| rows.binary_search(i).is_err());
        let is_covered =
            outside.flat_map(|(_, row)| row.terms()).all(|term| columns.binary_search(&term.column).is_ok());
        require(is_covered, "an entry lies outside the cover").map(|()| rows.len() + columns.len())
    }

    /// The exponents of a matrix of rank at most `rank`: the valuations of that many rows of least valuation.
    pub(super) fn exponents(mut self, steps: &[StoredStep], rank: usize) -> Result<Vec<i64>, Rejection> {
        self.apply(steps, Keep::Exponents)?;
        let mut least: Vec<_> =
            (0..self.rows.len()).filter_map(|row| Some((self.valuation(row)?, row))).collect();
        require(least.len() >= rank, "there are fewer rows than the rank")?;
        least.sort_unstable();
        let (exponents, rows): (Vec<_>, Vec<_>) = least.into_iter().take(rank).unzip();
        self.independent(&rows, &vec![0; self.columns]).map(|_| exponents)
    }
}
