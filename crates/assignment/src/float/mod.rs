//! Dense tables of floats: solved in floating point, and then made exact.
//!
//! [`paths`] finds a matching that is optimal up to rounding, and [`near`] the edges that could still improve it.
//! [`ties`] decides among those in doubles. [`duals`] does so in big numbers, which also gives exact potentials.
//! [`penalty`] first lowers a huge cost in a small table, where it would swamp the others.

mod cells;
mod duals;
mod kernel;
mod near;
mod paths;
mod penalty;
mod sum;
#[cfg(test)]
mod tests;
mod ties;
#[cfg(target_arch = "x86_64")]
mod x86;

use num_rational::BigRational;

use crate::answer::Assignment;
use crate::costs::Costs;
use crate::error::Error;
use crate::matching::{Matching, select};
use crate::options::{Objective, Options};
use crate::pattern::{Pair, check_shape};
use crate::solve::Cancelled;
use crate::weight::Weight;
use cells::{Cell, View};
use kernel::Kernel;
pub(crate) use sum::rounded_sum;

/// A table is transposed in bands of this many rows, so that each write fills cache lines.
const BAND: usize = 16;

/// If potentials overflow, as with `f64::MAX` for "no edge", the weights are multiplied by this power of two.
const SHRINK: f64 = 1.0 / (1u64 << 40) as f64;

/// `f32` or `f64`. The trait is sealed.
pub trait Float: Weight<Total = f64, Exact = BigRational> + Cell {}

impl Float for f32 {}
impl Float for f64 {}

/// A borrowed table of floats: the fast way to an exactly optimal matching, for small tables and large ones.
///
/// +∞ in a minimisation and -∞ in a maximisation mean that the edge is missing. A table with no more rows than
/// columns is not copied. A taller one is transposed, and so is best given that way.
///
/// ```
/// // Rounding loses the 1 and the 2 beside 1e18, but the answer does not.
/// let weights = [1e18, 1e18, 1.0, 2.0];
/// let best = assignment::FloatTable::new(2, 2, &weights).minimize()?;
/// assert_eq!(best.matching.column_of(1), Some(0));
/// # Ok::<(), assignment::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FloatTable<'a, F = f64> {
    rows: usize,
    columns: usize,
    weights: &'a [F],
}

/// The best among the largest matchings of a [`FloatTable`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FloatAssignment {
    /// The matching. No matching has more pairs.
    pub matching: Matching,
    /// The exact sum of its weights, rounded once. It is infinite if that is beyond the range of doubles.
    pub total: f64,
}

impl<'a, F: Float> FloatTable<'a, F> {
    /// The table whose `weights` are listed row by row.
    ///
    /// # Panics
    /// If there are not `rows * columns` weights, or there are 2^32 - 1 or more rows and columns together.
    pub fn new(rows: usize, columns: usize, weights: &'a [F]) -> Self {
        assert_eq!(Some(weights.len()), rows.checked_mul(columns), "the table is not {rows} by {columns}");
        check_shape(rows, columns);
        Self { rows, columns, weights }
    }

    /// The matching of least total weight among the largest ones.
    ///
    /// # Errors
    /// As for [`Self::solve`].
    pub fn minimize(&self) -> Result<FloatAssignment, Error> {
        self.solve(&Options::new(Objective::Minimize))
    }

    /// The matching of greatest total weight among the largest ones.
    ///
    /// # Errors
    /// As for [`Self::solve`].
    pub fn maximize(&self) -> Result<FloatAssignment, Error> {
        self.solve(&Options::new(Objective::Maximize))
    }

    /// The best among the largest matchings, without potentials. It takes O(n³) time for each thirty bits over which
    /// near ties are spread. Floating point serves only [`Algorithm::Auto`](crate::Algorithm::Auto), and ignores a warm
    /// start.
    ///
    /// # Errors
    /// If a weight is NaN or infinite in the direction that is optimised, or if the caller cancels. Having no complete
    /// matching is not an error.
    pub fn solve(&self, options: &Options<'_, F>) -> Result<FloatAssignment, Error> {
        let matching = match self.complete_matching(options)? {
            Some(matching) => matching,
            None => self.solve_in_parts(options)?,
        };
        let total = rounded_sum(self.weights_of(&matching));
        Ok(FloatAssignment { matching, total })
    }

    /// The same answer with exact potentials, whose big numbers cost far more than a small table's matching.
    ///
    /// # Errors
    /// As for [`Costs::solve`].
    ///
    /// ```
    /// use assignment::{FloatTable, Objective, Options};
    ///
    /// let table = FloatTable::new(2, 2, &[0.1, 0.5, 0.2, 0.9]);
    /// let best = table.solve_with_potentials(&Options::new(Objective::Minimize))?;
    /// let costs = table.to_costs();
    /// assert!(costs.check(&costs.proof(&best)).is_ok());
    /// let potentials = best.potentials.to_f64();
    /// assert!((potentials.rows[0] + potentials.columns[1] - 0.5).abs() < 1e-15);
    /// # Ok::<(), assignment::Error>(())
    /// ```
    pub fn solve_with_potentials(&self, options: &Options<'_, F>) -> Result<Assignment<F>, Error> {
        if options.allows_floating_point()
            && let Some(best) = self.solve_doubles(options.objective, options.cancelled)?
        {
            let Assignment { objective, matching, edges, total, potentials, algorithm } = best;
            return Ok(Assignment { objective, matching, edges, total, potentials, algorithm });
        }
        self.to_costs().solve_unfiltered(options)
    }

    /// A copy as a general problem, which has the checker, the vertex cover and the Hall violator.
    pub fn to_costs(&self) -> Costs<F> {
        Costs::from_table(self.rows, self.columns, self.weights.to_vec())
    }

    /// The best matching that covers the smaller side, if there is one and floating point can find it.
    fn complete_matching(&self, options: &Options<'_, F>) -> Result<Option<Matching>, Error> {
        if self.weights.is_empty() {
            return Ok(Some(Matching::empty(self.rows, self.columns)));
        }
        if !options.allows_floating_point() {
            return Ok(None);
        }
        let mut transposed = Vec::new();
        let table = self.view(options.objective, &mut transposed);
        let solve = |table| {
            ties::solve(table, Kernel::fastest(), options.cancelled).map_err(|Cancelled| Error::Cancelled)
        };
        let mut found = match penalty::lower(table, &mut Vec::new()) {
            Some(lowered) => ties::solve(lowered, Kernel::fastest(), options.cancelled)
                .map_err(|Cancelled| Error::Cancelled)?,
            None => solve(table)?,
        };
        let sizes = || self.weights.iter().map(|weight| weight.rounded().abs());
        let shrinks_exactly = |size: f64| size * SHRINK / SHRINK == size;
        if found.is_none()
            && sizes().any(|size| (f64::MAX * SHRINK..=f64::MAX).contains(&size))
            && sizes().all(shrinks_exactly)
        {
            found = solve(View { sign: table.sign * SHRINK, ..table })?;
        }
        Ok(found.map(|Matching { column_of, row_of }| match self.is_tall() {
            true => Matching { column_of: row_of, row_of: column_of },
            false => Matching { column_of, row_of },
        }))
    }

    /// Solves the tall and the wide part apart, as [`crate::solve`] does, or else the whole in big numbers.
    fn solve_in_parts(&self, options: &Options<'_, F>) -> Result<Matching, Error> {
        let costs = self.to_costs();
        costs.check_weights(options.objective, |pair, _| pair)?;
        let maximum = costs.pattern().maximum_matching();
        if maximum.is_complete() || !options.allows_floating_point() {
            return costs.best_matching(options);
        }
        let tall = costs.pattern().reach(&maximum);
        let mut matching = Matching::empty(self.rows, self.columns);
        for is_tall in [false, true] {
            let (rows, columns) = (select(&tall.rows, is_tall), select(&tall.columns, is_tall));
            let cells = rows.iter().flat_map(|&row| columns.iter().map(move |&column| Pair { row, column }));
            let weights: Vec<F> = cells.map(|pair| self.weight(pair)).collect();
            let part = FloatTable::new(rows.len(), columns.len(), &weights);
            for pair in part.solve(options)?.matching.pairs() {
                matching.join(rows[pair.row] as u32, columns[pair.column] as u32);
            }
        }
        Ok(matching)
    }

    fn weight(&self, Pair { row, column }: Pair) -> F {
        self.weights[row * self.columns + column]
    }

    fn weights_of(&self, matching: &Matching) -> impl Iterator<Item = f64> + Clone {
        let weight = move |row| Some(self.weight(Pair { row, column: matching.column_of(row)? }).rounded());
        (0..self.rows).filter_map(weight)
    }

    fn is_tall(&self) -> bool {
        self.rows > self.columns
    }

    /// The table with its smaller side as the rows. `transposed` holds the cells if they have to be moved.
    fn view<'b>(&'b self, objective: Objective, transposed: &'b mut Vec<F>) -> View<'b, F> {
        let Self { rows, columns, weights } = *self;
        let sign = if objective == Objective::Minimize { 1.0 } else { -1.0 };
        if !self.is_tall() {
            return View { rows, columns, cells: weights, sign };
        }
        transposed.resize(weights.len(), weights[0]);
        for (band, source) in weights.chunks(BAND * columns).enumerate() {
            for (column, target) in transposed.chunks_exact_mut(rows).enumerate() {
                let cells = source[column..].iter().step_by(columns);
                target[band * BAND..].iter_mut().zip(cells).for_each(|(slot, &cell)| *slot = cell);
            }
        }
        View { rows: columns, columns: rows, cells: transposed, sign }
    }
}
