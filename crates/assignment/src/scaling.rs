//! The way from a problem's weights to the solvers, and back.

use std::any::Any;
use std::borrow::Cow;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::answer::{Assignment, Potentials};
use crate::canonical::raise_columns;
use crate::costs::{Costs, oriented};
use crate::error::Error;
use crate::float::FloatTable;
use crate::matching::Matching;
use crate::network::Network;
use crate::number::Number;
use crate::options::{Algorithm, Objective, Options};
use crate::pattern::Pair;
use crate::solve::{Cancelled, Solution, Solvable, Solver};
use crate::weight::Weight;
use crate::weight::sealed::Grid;

/// No potential, price or distance in the solvers exceeds 2^`HEADROOM_BITS` n² times the largest weight.
const HEADROOM_BITS: u64 = 6;
/// Floats are spread out as a table if they fill at least one cell in this many, which keeps memory linear.
const DENSE_ONE_IN: usize = 8;
/// With fewer edges than this for each vertex, floating point spares too few of them to beat 128-bit integers.
const LEAST_DEGREE: usize = 8;

impl<W: Weight> Costs<W> {
    /// [`Self::solve`], where an error identifies an edge by `name(ends, index)`.
    pub(crate) fn solve_naming<E>(
        &self,
        options: &Options<'_, W>,
        name: impl Fn(Pair, usize) -> E,
    ) -> Result<Assignment<W>, Error<E>> {
        self.check_input(options, name)?;
        let grid = W::grid(&self.weights);
        let is_slow = match self.word_bits(&grid) {
            Some(..63) => false,
            Some(..127) => self.weights.len() >= LEAST_DEGREE * self.vertices(),
            _ => true,
        };
        let filtered = if is_slow { self.solve_as_table(options)? } else { None };
        let solution = filtered.map_or_else(|| self.solve_exactly(&grid, options, &[]), Ok)?;
        self.assignment(solution, options.objective)
    }

    /// [`Self::solve`] for a table on which floating point has already failed.
    pub(crate) fn solve_unfiltered(&self, options: &Options<'_, W>) -> Result<Assignment<W>, Error> {
        self.check_input(options, |pair, _| pair)?;
        self.assignment(self.solve_exactly(&W::grid(&self.weights), options, &[])?, options.objective)
    }

    fn check_input<E>(
        &self,
        options: &Options<'_, W>,
        name: impl Fn(Pair, usize) -> E,
    ) -> Result<(), Error<E>> {
        self.check_weights(options.objective, name)?;
        if let Some(Potentials { rows, columns }) = options.start {
            let shape = (self.pattern().rows(), self.pattern().columns());
            assert_eq!((rows.len(), columns.len()), shape, "the warm start has another shape");
        }
        Ok(())
    }

    /// The matching alone, so that a total out of range is no error. The weights must have been checked.
    pub(crate) fn best_matching(&self, options: &Options<'_, W>) -> Result<Matching, Error> {
        let options = Options { start: None, ..*options };
        Ok(self.solve_exactly(&W::grid(&self.weights), &options, &[])?.matching)
    }

    /// Solves a problem whose rows can all be matched. The columns' potentials are the greatest that are at most `caps`,
    /// or in a maximisation the least that are at least `caps`. Those of unmatched columns equal their caps.
    pub(crate) fn solve_within<E>(
        &self,
        options: &Options<'_, W>,
        caps: &[W],
    ) -> Result<Assignment<W>, Error<E>> {
        let grid = W::grid(&[&self.weights[..], caps].concat());
        // Cost scaling takes a phase for every few bits, which is too many for big integers.
        let algorithm = if matches!(self.word_bits(&grid), Some(..127)) {
            Algorithm::Auto
        } else {
            Algorithm::ShortestPaths
        };
        let options = &Options { algorithm, ..*options };
        self.assignment(self.solve_exactly(&grid, options, caps)?, options.objective)
    }

    fn vertices(&self) -> usize {
        self.pattern().rows() + self.pattern().columns()
    }

    /// The bits that the solvers' numbers need, if they are integers.
    fn word_bits(&self, grid: &Grid) -> Option<u64> {
        Some(grid.bits? + 2 * u64::from(self.vertices().next_power_of_two().ilog2()) + HEADROOM_BITS)
    }

    /// The solution through a floating-point filter, if the weights are floats and nearly fill a table.
    fn solve_as_table<E>(&self, options: &Options<'_, W>) -> Result<Option<Solution<W::Exact>>, Error<E>> {
        let (rows, columns) = (self.pattern().rows(), self.pattern().columns());
        let is_dense = rows.saturating_mul(columns) / DENSE_ONE_IN <= self.weights.len();
        let applies = is_dense && options.allows_floating_point();
        let Some(cells) = applies.then(|| self.table_of_doubles(options.objective)).flatten() else {
            return Ok(None);
        };
        let best =
            FloatTable::new(rows, columns, &cells).solve_doubles(options.objective, options.cancelled)?;
        Ok(best.map(|Assignment { matching, potentials, algorithm, .. }| {
            let convert = |side: Vec<BigRational>| side.into_iter().map(Number::from_rational).collect();
            let potentials =
                Potentials { rows: convert(potentials.rows), columns: convert(potentials.columns) };
            Solution { matching, potentials, algorithm }
        }))
    }

    /// The best weight in each cell, if the weights are floats.
    fn table_of_doubles(&self, objective: Objective) -> Option<Cow<'_, [f64]>> {
        self.weights.first()?.as_double()?;
        if let Some(doubles) = (&self.weights as &dyn Any).downcast_ref::<Vec<f64>>()
            && self.pattern().is_complete()
        {
            return Some(doubles.into());
        }
        let (missing, better): (f64, fn(f64, f64) -> f64) = match objective {
            Objective::Minimize => (f64::INFINITY, f64::min),
            Objective::Maximize => (f64::NEG_INFINITY, f64::max),
        };
        let columns = self.pattern().columns();
        let mut cells = vec![missing; self.pattern().rows() * columns];
        for edge in self.edges() {
            let cell = &mut cells[edge.row * columns + edge.column];
            *cell = better(*cell, edge.weight.as_double()?);
        }
        Some(cells.into())
    }

    fn solve_exactly<E>(
        &self,
        grid: &Grid,
        options: &Options<'_, W>,
        caps: &[W],
    ) -> Result<Solution<W::Exact>, Error<E>> {
        match self.word_bits(grid) {
            Some(..63) => self.solve_in::<i64, E>(grid, options, caps),
            Some(..127) => self.solve_in::<i128, E>(grid, options, caps),
            Some(_) => self.solve_in::<BigInt, E>(grid, options, caps),
            None => self.solve_in::<BigRational, E>(grid, options, caps),
        }
    }

    /// The network that the solver gets. It borrows weights that need no change.
    fn scaled_network<N: Number>(&self, grid: &Grid, objective: Objective) -> Network<'_, N> {
        match (&self.weights as &dyn Any).downcast_ref::<Vec<N>>() {
            Some(weights) if grid.is_identity() && objective == Objective::Minimize => {
                Network { pattern: Cow::Borrowed(self.pattern()), weights: weights.into() }
            }
            _ => self.network(objective, |weight| weight.scaled(grid)),
        }
    }

    fn solve_in<N: Solvable, E>(
        &self,
        grid: &Grid,
        options: &Options<'_, W>,
        caps: &[W],
    ) -> Result<Solution<W::Exact>, Error<E>> {
        let objective = options.objective;
        let start = options.start.map(|Potentials { rows, columns }| {
            let scale = |side| oriented(grid.scale::<N>(side), objective);
            Potentials { rows: scale(rows), columns: scale(columns) }
        });
        let solver = Solver { algorithm: options.algorithm, cancelled: options.cancelled };
        let network = self.scaled_network(grid, objective);
        let Solution { matching, potentials: Potentials { mut rows, mut columns }, algorithm } =
            N::solve(&solver, &network, start).map_err(|Cancelled| Error::Cancelled)?;
        if !caps.is_empty() {
            let caps: Vec<N> = oriented(caps.iter().map(|cap| cap.scaled(grid)).collect(), objective);
            raise_columns(&network, &matching, &mut rows, &mut columns, &caps);
        }
        let unscale = |side| grid.unscale(&oriented(side, objective)).ok_or(Error::Overflow);
        Ok(Solution {
            matching,
            potentials: Potentials { rows: unscale(rows)?, columns: unscale(columns)? },
            algorithm,
        })
    }

    fn assignment<E>(
        &self,
        solution: Solution<W::Exact>,
        objective: Objective,
    ) -> Result<Assignment<W>, Error<E>> {
        let Solution { matching, potentials, algorithm } = solution;
        let mut edges: Vec<usize> =
            matching.pairs().map(|pair| self.best_position(pair, objective)).collect();
        let total = W::total_of(edges.iter().map(|&edge| &self.weights[edge])).ok_or(Error::Overflow)?;
        if let Some(indices) = &self.indices {
            edges.iter_mut().for_each(|edge| *edge = indices[*edge]);
        }
        Ok(Assignment { objective, matching, edges, total, potentials, algorithm })
    }
}
