//! Exact potentials for a dense table, from an exact solution on its near-tight edges alone.

use num_rational::BigRational;

use super::kernel::Kernel;
use super::ties::Level;
use super::{Float, FloatTable};
use crate::answer::{Assignment, Potentials};
use crate::costs::Costs;
use crate::error::Error;
use crate::options::{Objective, Options};
use crate::pattern::Pair;
use crate::solve::Cancelled;
use crate::weight::Weight;

impl<F: Float> FloatTable<'_, F> {
    /// Solves a table of fractions, of which this one holds approximations. `None` if the filter does not apply.
    ///
    /// Each cell is within one part in 2^50 of `exact` at its place, or within the least positive double. It is infinite
    /// only for a missing edge. The choice of algorithm is ignored. This is for dvsf, and is not part of the stable API.
    #[doc(hidden)]
    pub fn solve_fractions(
        &self,
        options: &Options<'_, BigRational>,
        exact: impl Fn(Pair) -> BigRational,
    ) -> Result<Option<Assignment<BigRational>>, Error> {
        self.solve_near_tight(options.objective, options.cancelled, &exact, |double| double.to_exact())
    }

    /// As [`Self::solve_fractions`], for any type of weight that holds every double.
    pub(crate) fn solve_near_tight<W: Weight, E>(
        &self,
        objective: Objective,
        cancelled: &dyn Fn() -> bool,
        exact: &dyn Fn(Pair) -> W,
        from_double: fn(f64) -> W,
    ) -> Result<Option<Assignment<W>>, Error<E>> {
        if self.weights.is_empty() {
            return Ok(None);
        }
        let (mut transposed, mut level) = (Vec::new(), Level::default());
        let table = self.view(objective, &mut transposed);
        if !level.solve(table, Kernel::fastest(), cancelled).map_err(|Cancelled| Error::Cancelled)? {
            return Ok(None);
        }
        let near = &level.near;
        let place = |row, column| Pair::from(if self.is_tall() { (column, row) } else { (row, column) });
        let ends =
            (0..table.rows).flat_map(|row| near.row(row).iter().map(move |&column| (row, column as usize)));
        let edges = ends.map(|(row, column)| (row, column, exact(place(row, column))));
        let caps: Vec<W> = near.caps().map(|cap| from_double(cap * table.sign)).collect();
        let options = Options::new(objective).cancel_when(cancelled);
        let mut best = Costs::from_edges(table.rows, table.columns, edges).solve_within(&options, &caps)?;
        if self.is_tall() {
            best.matching = best.matching.transpose();
            best.potentials = Potentials { rows: best.potentials.columns, columns: best.potentials.rows };
        }
        best.edges = best.matching.pairs().map(|pair| pair.row * self.columns + pair.column).collect();
        Ok(Some(best))
    }

    /// [`Self::solve_near_tight`] for the weights themselves.
    pub(crate) fn solve_doubles<E>(
        &self,
        objective: Objective,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Option<Assignment<f64>>, Error<E>> {
        self.solve_near_tight(objective, cancelled, &|pair| self.weight(pair).rounded(), |double| double)
    }
}
