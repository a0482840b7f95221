//! An equivalent system on which structural analysis is right.

use std::collections::HashSet;

use dvsf_field::symbolic::{Coefficients, Expr};
use dvsf_field::{Backward, Elem, Field, Ore};
use dvsf_linalg::Progress;
use dvsf_series::{Error, SkewMatrix, SkewRow, Term};
use relax::hybrid::parts::KernelGuess;
use relax::{RankFilter, Reduction, Step};

use crate::Time;

/// In a recurrence, the row operations that fix the highest shifts can undo those that fix the lowest. After this many
/// turns at each, operations that shorten the rows take over. They change more equations, but always come to an end.
const TURNS: usize = 3;

/// U A, for a unimodular U.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduced<T> {
    /// U A.
    pub matrix: SkewMatrix<T>,
    /// The factors of U, in the order in which they act. Each adds multiples of other rows to one row.
    pub steps: Vec<Step<T>>,
}

impl Reduced<Expr> {
    /// The factors of the denominators in U, each once. Where none is zero, U A x = U b has the solutions of A x = b.
    pub fn divisors(&self, field: &Coefficients) -> Vec<Expr> {
        let multipliers = self.steps.iter().flat_map(|step| &step.add).map(|multiple| &multiple.coefficient);
        let mut seen = HashSet::new();
        let bases = multipliers.flat_map(Expr::denominator).map(|factor| field.from_summands(factor.base()));
        bases.filter(|base| seen.insert(field.show(base))).collect()
    }
}

impl<T: Clone> Reduced<T> {
    /// U, with zeros for the columns that are not `wanted`. The whole can be far larger than U A.
    pub fn transform<R: Ore<Field: Field<Elem = T>>>(
        &self,
        ring: &R,
        wanted: impl Fn(usize) -> bool,
    ) -> SkewMatrix<T> {
        let (field, size) = (ring.field(), self.matrix.row_count());
        let unit = |column| {
            SkewRow::new(
                field,
                vec![Term { column, power: 0, coefficient: field.integer(wanted(column).into()) }],
            )
        };
        let mut rows: Vec<_> = (0..size).map(unit).collect();
        self.steps.iter().for_each(|step| step.apply(ring, &mut rows));
        SkewMatrix::new(size, rows)
    }
}

/// Row operations after which the matching count of degrees of freedom is the true one.
///
/// A redundant equation becomes a zero row. Panics if `time` is discrete and the ring has a δ.
pub fn reduce<R: Ore>(
    ring: &R,
    matrix: &SkewMatrix<Elem<R>>,
    time: Time,
    filter: Option<RankFilter<'_, Elem<R>>>,
    progress: &dyn Progress,
) -> Result<Reduced<Elem<R>>, Error> {
    reduce_with_guess(ring, matrix, time, filter, None, progress)
}

/// As [`reduce`], which takes the dependencies that `guess` offers.
pub fn reduce_with_guess<R: Ore>(
    ring: &R,
    matrix: &SkewMatrix<Elem<R>>,
    time: Time,
    filter: Option<RankFilter<'_, Elem<R>>>,
    guess: Option<KernelGuess<'_, Elem<R>>>,
    progress: &dyn Progress,
) -> Result<Reduced<Elem<R>>, Error> {
    let start =
        || Work { reduced: Reduced { matrix: matrix.clone(), steps: Vec::new() }, filter, guess, progress };
    let is_square = matrix.row_count() == matrix.column_count();
    let mut work = start();
    if time == Time::Continuous {
        if !is_square || work.run(ring, Reduction::tighten)?.finite().is_none() {
            work = start();
            work.run(ring, Reduction::reduce_rows)?;
        }
        return Ok(work.reduced);
    }
    let backward = Backward::new(ring.clone()).expect("a shift has no δ");
    for _ in 0..if is_square { TURNS } else { 0 } {
        if work.run(ring, Reduction::tighten)?.finite().is_none() {
            break;
        }
        if !work.run_backward(&backward, Reduction::tighten)? {
            return Ok(work.reduced);
        }
    }
    work = start();
    loop {
        work.run(ring, Reduction::shorten_rows)?;
        if !work.run_backward(&backward, Reduction::shorten_rows)? {
            return Ok(work.reduced);
        }
    }
}

struct Work<'a, T> {
    reduced: Reduced<T>,
    filter: Option<RankFilter<'a, T>>,
    guess: Option<KernelGuess<'a, T>>,
    progress: &'a dyn Progress,
}

impl<'a, T: Clone> Work<'a, T> {
    fn take_matrix(&mut self) -> SkewMatrix<T> {
        std::mem::replace(&mut self.reduced.matrix, SkewMatrix::new(0, Vec::new()))
    }

    fn run<R: Ore<Field: Field<Elem = T>>, V>(
        &mut self,
        ring: &'a R,
        method: impl FnOnce(&mut Reduction<'a, R>) -> Result<V, Error>,
    ) -> Result<V, Error> {
        let columns = self.reduced.matrix.column_count();
        let mut reduction = Reduction::new(ring, self.take_matrix(), self.progress)
            .recording()
            .with_rank_filter(self.filter)
            .with_kernel_guess(self.guess);
        let result = method(&mut reduction)?;
        self.reduced.steps.extend(reduction.take_steps());
        self.reduced.matrix = SkewMatrix::new(columns, reduction.into_rows());
        Ok(result)
    }

    /// Runs `method` on the lowest powers, and says whether it took a step.
    fn run_backward<R: Ore<Field: Field<Elem = T>>, V>(
        &mut self,
        ring: &'a Backward<R>,
        method: impl FnOnce(&mut Reduction<'a, Backward<R>>) -> Result<V, Error>,
    ) -> Result<bool, Error> {
        let before = self.reduced.steps.len();
        self.reduced.matrix = self.take_matrix().reflected();
        self.run(ring, method)?;
        self.reduced.matrix = self.take_matrix().reflected();
        let taken = &mut self.reduced.steps[before..];
        taken.iter_mut().flat_map(|step| &mut step.add).for_each(|multiple| multiple.power = -multiple.power);
        Ok(!taken.is_empty())
    }
}
