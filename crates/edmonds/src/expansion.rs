//! The paper's second reduction: degrees from the nc-ranks of the expanded matrices Ω_μ.
//!
//! Ω_μ is a linear matrix in the same symbols, with μ times as many rows. Every rank is proven, and so is the answer.
//! With [`Oracle::Deterministic`] no random number is drawn, and the time is polynomial in the size, the range of the
//! powers and the length of the numbers.

use std::ops::Range;

use dvsf_field::Field;
use dvsf_linalg::{Progress, memory};
use dvsf_series::{Exponents, SearchBound};
use expand::Ranks;
use nc_rank::{Coefficient, Dyad, LinearMatrix};
use num_integer::Integer;
use rand::RngCore;

use crate::descent::Quiet;
use crate::{Error, Ground, Oracle, WeightedMatrix};

/// The limit on the longer side times the span of the powers. The expanded matrices grow with that product.
const MAX_SIDE: u64 = 4096;

/// deg Det of a square matrix in noncommuting symbols, or `None` if it is singular.
///
/// ```
/// use edmonds::problems::{self, Edge};
/// use edmonds::{Oracle, Rationals, Silent, expansion};
///
/// let edges = [([0, 0], 4), ([0, 1], 9), ([1, 0], -2), ([1, 1], 1)].map(|(ends, weight)| Edge { ends, weight });
/// let matrix = problems::bipartite_matching(&Rationals, 2, 2, &edges);
/// assert_eq!(expansion::degree(&Rationals, &matrix, Oracle::BlowUp, &mut rand::rng(), &Silent)?, Some(9 - 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn degree<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    oracle: Oracle,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Option<i64>, Error> {
    matrix.require_square()?;
    Ok(climb(field, matrix, true, oracle, rng, progress)?.get(matrix.rows()).copied())
}

/// For k from 0 to the nc-rank, the largest deg Det of a k × k submatrix. The matrix may have any shape.
///
/// ```
/// use edmonds::{Oracle, Rationals, Silent, expansion, problems::{self, Edge}};
///
/// // The heaviest matchings with no edge, one and two.
/// let edges = [([0, 0], 5), ([0, 1], 3), ([1, 0], 1)].map(|(ends, weight)| Edge { ends, weight });
/// let matrix = problems::bipartite_matching(&Rationals, 2, 3, &edges);
/// assert_eq!(expansion::minor_degrees(&Rationals, &matrix, Oracle::Deterministic, &mut rand::rng(), &Silent)?, [0, 5, 4]);
/// # Ok::<(), edmonds::Error>(())
/// ```
pub fn minor_degrees<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    oracle: Oracle,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Vec<i64>, Error> {
    matrix.require_small()?;
    climb(field, matrix, false, oracle, rng, progress)
}

fn climb<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    determinant: bool,
    oracle: Oracle,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Vec<i64>, Error> {
    let grid = Grid::of(matrix, MAX_SIDE / matrix.rows().max(matrix.columns()).max(1) as u64, progress)?;
    let mut ranks = Expanded { field, matrix, grid: &grid, oracle, rng, progress, ceiling: None };
    Ok(grid.degrees(&expand::climb(&mut ranks, grid.search_bound(field, matrix, determinant), progress)?))
}

/// The powers of a matrix, as steps down from the highest.
pub(crate) struct Grid {
    highest: i128,
    step: i128,
}

impl Grid {
    /// Refuses powers that span more than `limit` steps.
    pub(crate) fn of<T>(
        matrix: &WeightedMatrix<T>,
        limit: u64,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let [lowest, highest] = matrix.power_range();
        let step = matrix.parts.iter().fold(0, |step: i128, part| step.gcd(&(highest - part.power))).max(1);
        let span = ((highest - lowest) / step) as u64;
        if span > limit {
            return Err(Error::TooManyPowers { span, limit });
        }
        progress.explain(format_args!(
            "the matrix is divided by s^{highest}, and expanded in powers of s^-{step}"
        ));
        Ok(Self { highest, step })
    }

    /// How many steps `power` is below the highest.
    pub(crate) fn depth(&self, power: i128) -> i64 {
        ((self.highest - power) / self.step) as i64
    }

    /// How far to look for all the exponents, or for the `determinant` alone.
    pub(crate) fn search_bound<F: Field>(
        &self,
        field: &F,
        matrix: &WeightedMatrix<F::Elem>,
        determinant: bool,
    ) -> SearchBound {
        let deepest = matrix.lowest_powers(field).into_iter().flatten().map(|power| self.depth(power));
        let search_bound = SearchBound::polynomial(matrix.rows(), 0, deepest.collect());
        if determinant { search_bound.determinant(matrix.rows(), None) } else { search_bound }
    }

    /// The largest degree of a minor of each size, from the exponents in steps.
    pub(crate) fn degrees(&self, exponents: &Exponents) -> Vec<i64> {
        (0..)
            .zip(exponents.zeta())
            .map(|(k, zeta)| (k * self.highest - self.step * i128::from(zeta)) as i64)
            .collect()
    }
}

struct Expanded<'a, F: Field> {
    field: &'a F,
    matrix: &'a WeightedMatrix<F::Elem>,
    grid: &'a Grid,
    oracle: Oracle,
    rng: &'a mut dyn RngCore,
    progress: &'a dyn Progress,
    ceiling: Option<usize>,
}

impl<F: Ground> Expanded<'_, F> {
    fn nc_rank(&mut self, matrix: &LinearMatrix<F::Elem>) -> Result<usize, Error> {
        Ok(nc_rank::solve(self.field, matrix, self.oracle, self.rng, &Quiet(self.progress))?.rank)
    }
}

impl<F: Ground> Ranks for Expanded<'_, F> {
    type Error = Error;

    fn rank(&mut self, mu: usize) -> Result<usize, Error> {
        let (rows, columns) = (self.matrix.rows(), self.matrix.columns());
        memory::check::<[F::Elem; 4]>(&[mu, self.matrix.values().count()])?;
        let mut dyads = vec![Vec::new(); self.matrix.symbols().len()];
        for part in &self.matrix.parts {
            let depth = self.grid.depth(part.power) as usize;
            let blocks: Range<usize> = 0..mu.saturating_sub(depth);
            for (block, Dyad { left, right }) in
                blocks.flat_map(|k| part.coefficient.dyads().iter().map(move |dyad| (k, dyad)))
            {
                let (left, right) = (left.shifted(block * rows), right.shifted((block + depth) * columns));
                dyads[part.symbol].push(Dyad { left, right });
            }
        }
        self.nc_rank(&LinearMatrix::new(
            mu * rows,
            mu * columns,
            dyads.into_iter().map(Coefficient::from_dyads).collect(),
        ))
    }

    fn ceiling(&mut self, _: usize) -> Result<Option<usize>, Error> {
        if self.ceiling.is_none() {
            self.ceiling = Some(self.nc_rank(&self.matrix.split())?);
        }
        Ok(self.ceiling)
    }
}
