//! What the checks of `det`, `smith` and `dof` share: row operations, and the ranks of leading coefficients.

use dvsf_field::symbolic::{Budget, Expr};
use dvsf_field::{Ore, Ring};
use dvsf_linalg::{Silent, SparseLu, SparseMatrix};
use dvsf_model::Local;
use dvsf_model::parts::Sided;
use dvsf_series::{SkewMatrix, SkewRow, Term};
use dvsf_text::Reader;
use serde::{Deserialize, Serialize};

use crate::certificate::{Rejection, require};
use crate::evaluate::shows_independent_rows;

/// No power or offset may pass this, so that sums of them cannot overflow.
const POWER_LIMIT: u64 = 1 << 36;
/// The operations on small numbers that a check may take: this many, and [`WORK_PER_ITEM`] more for each term of
/// the input and each character of a coefficient.
const WORK: u64 = 20_000_000;
const WORK_PER_ITEM: u64 = 20_000;
/// What it costs to copy and sort a term.
const WORK_PER_TERM: u64 = 8;
const OUT_OF_WORK: &str = "checking it passed the limit of work";

/// A row operation: `row` becomes s^`raise` times itself, plus multiples of other rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredStep {
    pub(crate) row: usize,
    pub(crate) raise: i64,
    pub(crate) add: Vec<StoredMultiple>,
}

/// `coefficient` s^`power` times another `row`, with the coefficient on the left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredMultiple {
    pub(crate) row: usize,
    pub(crate) power: i64,
    pub(crate) coefficient: String,
}

impl StoredStep {
    /// The [reach](Replay::reach) of the row that this step changes, from that of every row before it.
    pub(crate) fn reach_after(&self, reach: &[i64]) -> i64 {
        self.add
            .iter()
            .map(|other| other.power + reach[other.row])
            .fold(self.raise + reach[self.row], i64::max)
    }
}

/// Steps after which, with these column offsets, the rows have independent leading coefficients.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tight {
    pub(crate) steps: Vec<StoredStep>,
    pub(crate) offsets: Vec<i64>,
}

/// Steps after which every entry that is not zero lies in these rows or columns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cover {
    pub(crate) steps: Vec<StoredStep>,
    pub(crate) rows: Vec<usize>,
    pub(crate) columns: Vec<usize>,
}

/// What steps must keep, beyond the rank.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    Rank,
    /// The solutions, with or without an inverse of the operator.
    Solutions {
        has_inverse: bool,
    },
    Exponents,
}

/// A matrix that steps are replayed on.
pub(crate) struct Replay {
    pub(crate) ring: Sided,
    pub(crate) columns: usize,
    pub(crate) rows: Vec<SkewRow<Expr>>,
    /// Row i stands for s^-raised_i times itself.
    raised: Vec<i64>,
    /// No row of the input has been multiplied by a higher power of s on its way into row i.
    reach: Vec<i64>,
}

impl Replay {
    /// Runs a `check` on the input, in arithmetic with a limit on its work.
    pub(crate) fn run<T>(
        local: &Local<'_>,
        check: impl FnOnce(Self) -> Result<T, Rejection>,
    ) -> Result<T, Rejection> {
        let mut budget = Budget::new(WORK + WORK_PER_ITEM * local.matrix.term_count() as u64);
        let replay = Self::of(local.ring.metered_by(&budget), local.matrix.clone().into_owned().into_terms());
        budget.run(|| check(replay)).unwrap_or_else(|_| Err(Rejection(OUT_OF_WORK.into())))
    }

    pub(crate) fn of(ring: Sided, matrix: SkewMatrix<Expr>) -> Self {
        Self {
            ring,
            columns: matrix.column_count(),
            raised: vec![0; matrix.row_count()],
            reach: vec![0; matrix.row_count()],
            rows: matrix.into_rows(),
        }
    }

    /// Charges `work` that is not arithmetic, and ends the check if the limit has been passed.
    pub(crate) fn spend(&self, work: u64) -> Result<(), Rejection> {
        require(self.ring.field().spend(work), OUT_OF_WORK)
    }

    pub(crate) fn apply(&mut self, steps: &[StoredStep], keep: Keep) -> Result<(), Rejection> {
        // The reader has a budget of its own.
        let operator = self.ring.operator.clone();
        let mut reader = Reader::new(&operator);
        for step in steps {
            self.check_step(step, keep)?;
            let mut multipliers = Vec::new();
            for StoredMultiple { row, power, coefficient } in &step.add {
                operator.field().top_up(u64::MAX, WORK_PER_ITEM * coefficient.len() as u64);
                let coefficient = reader.coefficient(coefficient).map_err(|error| {
                    Rejection(format!("a coefficient does not fit the input: {}", error.cause()))
                })?;
                multipliers.push(Term { column: *row, power: *power, coefficient });
            }
            for (row, power) in
                step.add.iter().map(|other| (other.row, other.power)).chain([(step.row, step.raise)])
            {
                // A derivation is applied once for each power, and lengthens the row each time.
                let passes = if operator.has_delta() { power.unsigned_abs() + 1 } else { 1 };
                let length = self.rows[row].terms().len() as u64 + 1;
                self.spend(passes.saturating_mul(passes).saturating_mul(WORK_PER_TERM * length))?;
            }
            let row = step.row;
            let mut terms = self.rows[row].shifted(&self.ring, step.raise).into_terms();
            terms.extend(
                SkewRow::new(operator.field(), multipliers)
                    .times(&self.ring, |other| &self.rows[other])
                    .into_terms(),
            );
            self.rows[row] = SkewRow::new(operator.field(), terms);
            self.raised[row] += step.raise;
            self.reach[row] = step.reach_after(&self.reach);
            let powers = self.rows[row]
                .terms()
                .iter()
                .map(|term| term.power)
                .chain([self.raised[row], self.reach[row]]);
            require(powers.map(i64::unsigned_abs).max() <= Some(POWER_LIMIT), "a power is past the limit")?;
        }
        Ok(())
    }

    /// Checks that a step fits the matrix, and keeps what it must.
    fn check_step(&self, step: &StoredStep, keep: Keep) -> Result<(), Rejection> {
        let fits = |row: usize, power: i64| {
            row < self.rows.len()
                && power.unsigned_abs() <= POWER_LIMIT
                && (power >= 0 || !self.ring.has_delta())
        };
        require(
            fits(step.row, step.raise)
                && step.add.iter().all(|other| other.row != step.row && fits(other.row, other.power)),
            "a step has no such row or power",
        )?;
        match keep {
            Keep::Rank => Ok(()),
            Keep::Solutions { has_inverse } => require(
                step.raise == 0 && (has_inverse || step.add.iter().all(|other| other.power >= 0)),
                "a step is not unimodular",
            ),
            Keep::Exponents => {
                let own = step.raise + self.raised[step.row];
                require(
                    step.add.iter().all(|other| other.power + self.raised[other.row] <= own),
                    "a step is not biproper",
                )
            }
        }
    }

    /// The valuation of a row, or `None` if it is zero.
    pub(crate) fn valuation(&self, row: usize) -> Option<i64> {
        Some(self.raised[row] - self.rows[row].degree()?)
    }

    /// Checks that these rows have independent leading coefficients once column j is divided by s^offset_j, and
    /// returns the sum of their valuations then.
    pub(crate) fn independent(&self, rows: &[usize], offsets: &[i64]) -> Result<i64, Rejection> {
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
    pub(crate) fn rank(&self, matrix: &SparseMatrix<Expr>) -> Result<usize, Rejection> {
        let field = self.ring.field();
        if shows_independent_rows(field, matrix) {
            return Ok(matrix.rows());
        }
        Ok(SparseLu::new(field, matrix, &Silent).map_err(|error| Rejection(error.to_string()))?.rank())
    }

    /// Checks that the rows are independent. For a square matrix, returns ζ.
    pub(crate) fn tight(&mut self, Tight { steps, offsets }: &Tight) -> Result<i64, Rejection> {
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
    pub(crate) fn inverse_degree(&self, offsets: &[i64]) -> i64 {
        let degree =
            |row: &SkewRow<Expr>| row.terms().iter().map(|term| term.power - offsets[term.column]).max();
        let right =
            self.rows.iter().zip(&self.reach).filter_map(|(row, reach)| Some(reach - degree(row)?)).max();
        right.zip(offsets.iter().min()).map_or(-1, |(right, least)| right - least)
    }

    /// Returns an upper bound on the rank.
    pub(crate) fn covered(mut self, Cover { steps, rows, columns }: &Cover) -> Result<usize, Rejection> {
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
    pub(crate) fn exponents(mut self, steps: &[StoredStep], rank: usize) -> Result<Vec<i64>, Rejection> {
        self.apply(steps, Keep::Exponents)?;
        let mut least: Vec<_> =
            (0..self.rows.len()).filter_map(|row| Some((self.valuation(row)?, row))).collect();
        require(least.len() >= rank, "there are fewer rows than the rank")?;
        least.sort_unstable();
        let (exponents, rows): (Vec<_>, Vec<_>) = least.into_iter().take(rank).unzip();
        self.independent(&rows, &vec![0; self.columns]).map(|_| exponents)
    }
}
