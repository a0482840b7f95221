//! The check for a `root`, which has no polynomial rows to operate on: the ranks of the expanded matrices.
//!
//! The solvers multiply by the operator X one power at a time. This check writes each coefficient down from the closed
//! form X^i a = Σ_j binomial(-i/k, j) a^(j) X^(i + kj), for X = D^(-1/k), and draws its own conclusion from the ranks.

use std::num::NonZeroUsize;

use dvsf_field::symbolic::Expr;
use dvsf_field::{Field, Ore, Rational, Ring};
use dvsf_linalg::SparseMatrix;
use dvsf_series::{Exponents, SkewRow, Term, Valuation};

use crate::certificate::{Rejection, require};
use crate::replay::Replay;

/// The Smith–McMillan exponents up to `bound`, from the ranks ω_1, ω_2, ...
pub(crate) fn exponents(
    replay: &Replay,
    index: NonZeroUsize,
    bound: i64,
    ranks: &[usize],
) -> Result<Exponents, Rejection> {
    let most = replay.rows.len().min(replay.columns);
    let found = check(replay, index, ranks, |found, next| found.len() == most || next > bound)?;
    Ok(if found.len() == most { Exponents::new(found) } else { Exponents::partial(found) })
}

/// The valuation of the determinant of a square matrix, if it is at most `bound`, from the ranks ω_1, ω_2, ...
pub(crate) fn valuation(
    replay: &Replay,
    index: NonZeroUsize,
    bound: i64,
    ranks: &[usize],
) -> Result<Valuation, Rejection> {
    let size = replay.rows.len();
    let least_sum = |found: &[i64], next: i64| {
        i128::from(found.iter().sum::<i64>()) + (size - found.len()) as i128 * i128::from(next)
    };
    let found = check(replay, index, ranks, |found, next| {
        found.len() == size || least_sum(found, next) > bound.into()
    })?;
    let zeta = found.iter().sum();
    Ok(if found.len() == size && zeta <= bound {
        Valuation::Finite(zeta)
    } else {
        Valuation::SingularOrAbove(bound)
    })
}

/// Checks each rank, and returns the exponents that they show.
///
/// `is_settled` is given the exponents so far and the least value of any other. It must first hold after the last rank.
fn check(
    replay: &Replay,
    index: NonZeroUsize,
    ranks: &[usize],
    is_settled: impl Fn(&[i64], i64) -> bool,
) -> Result<Vec<i64>, Rejection> {
    let mut expansion = Expansion::new(replay, index);
    let mut found = Vec::new();
    let mut previous = 0;
    let mut next = expansion.lowest;
    for (level, &rank) in (1..).zip(ranks) {
        require(!is_settled(&found, next), "there are more ranks than the claim needs")?;
        require(replay.rank(&expansion.omega(level)?)? == rank, "an expanded matrix has another rank")?;
        // ω_μ - ω_(μ-1) exponents are less than the lowest valuation plus μ.
        found.resize(rank.saturating_sub(previous).min(replay.rows.len()), next);
        previous = rank;
        next += 1;
    }
    require(is_settled(&found, next), "there are too few ranks").map(|()| found)
}

struct Expansion<'a> {
    /// Its rows are written in 1/X, so a term's power of X is minus its `power`.
    replay: &'a Replay,
    index: usize,
    /// The lowest power of X in the matrix.
    lowest: i64,
    /// Whether any coefficient depends on the variable.
    varies: bool,
    /// For each term of each row, the derivatives of its coefficient that have been needed so far.
    derivatives: Vec<Vec<Vec<Expr>>>,
}

impl<'a> Expansion<'a> {
    fn new(replay: &'a Replay, index: NonZeroUsize) -> Self {
        let own =
            |row: &SkewRow<Expr>| row.terms().iter().map(|term| vec![term.coefficient.clone()]).collect();
        Self {
            replay,
            index: index.get(),
            lowest: replay.rows.iter().filter_map(SkewRow::degree).max().map_or(0, |degree| -degree),
            varies: replay.rows.iter().flat_map(SkewRow::terms).any(|term| term.coefficient.varies()),
            derivatives: replay.rows.iter().map(own).collect(),
        }
    }

    /// Ω_`levels`, whose block (i, d) holds the coefficients of X^(lowest + d) in X^i A.
    fn omega(&mut self, levels: usize) -> Result<SparseMatrix<Expr>, Rejection> {
        let Replay { ring, rows, columns, .. } = self.replay;
        let field = ring.field();
        let terms: usize = rows.iter().map(|row| row.terms().len()).sum();
        self.replay.spend(((levels - 1) * (levels - 1) * (rows.len() + terms)) as u64)?;
        let mut omega = SparseMatrix::new(levels * columns);
        for i in 0..levels {
            let binomials = self.binomials(i, (levels - i).div_ceil(self.index));
            for (row, derivatives) in rows.iter().zip(&mut self.derivatives) {
                let mut entries = Vec::new();
                for (term, derivatives) in row.terms().iter().zip(derivatives) {
                    let first = i + (-term.power - self.lowest) as usize;
                    for (j, (level, binomial)) in
                        (first..levels).step_by(self.index).zip(&binomials).enumerate()
                    {
                        if j == derivatives.len() {
                            derivatives.push(ring.delta(&derivatives[j - 1]));
                        }
                        if derivatives[j].is_zero() {
                            break;
                        }
                        let coefficient = field.mul(binomial, &derivatives[j]);
                        entries.push(Term { column: level * columns + term.column, power: 0, coefficient });
                    }
                }
                let summed = SkewRow::new(field, entries).into_terms();
                omega.push_row(summed.into_iter().map(|term| (term.column, term.coefficient)));
            }
        }
        Ok(omega)
    }

    /// binomial(-i/k, j) for j below `count`, or for j = 0 alone where the others vanish or are not needed.
    fn binomials(&self, i: usize, count: usize) -> Vec<Expr> {
        let field = self.replay.ring.field();
        let (i, k) = (i as i64, self.index as i64);
        let mut binomials = vec![Expr::ONE];
        for j in 1..if i > 0 && self.varies { count as i64 } else { 1 } {
            let ratio = Rational::new(-i - k * (j - 1), k * j).expect("k and j are positive");
            binomials.push(field.mul(&binomials[j as usize - 1], &ratio.into()));
        }
        binomials
    }
}
