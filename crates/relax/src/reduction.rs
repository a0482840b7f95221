//! Relaxation on sparse rows of skew polynomials, with no truncation.

use std::fmt;

use dvsf_field::{Elem, Ore};
use dvsf_linalg::{Progress, SparseMatrix, memory};
use dvsf_series::{Error, Exponents, SearchBound, SkewMatrix, SkewRow, Term, Valuation};

use crate::tight::{Helpers, KernelGuess};
use crate::{Offsets, RankFilter, Relaxation, Step, Structure, TightMatrix, cancel, run};

/// A singular matrix takes rounds until it passes the search bound, and most others take fewer than this. So the
/// caller's test for singularity is worth its cost in this round.
const SINGULARITY_TEST_ROUND: usize = 4;
/// Freeing the factors of this many rows takes longer than waking another thread.
const MANY_ROWS: usize = 10_000;
/// Of the steps in one round, this many are explained.
const EXPLAINED_STEPS: usize = 20;

/// Which row of a dependency is replaced, and so what the steps keep.
#[derive(Clone, Copy, Debug)]
enum Leader {
    /// Keeps ζ.
    Any,
    /// The steps are unimodular.
    Highest,
    /// With no column offsets, the steps are biproper.
    Lowest,
    /// With no column offsets and no δ, the row comes to span fewer powers.
    Longest,
}

/// Row operations on a matrix of skew polynomials, until its degrees can be read off its leading coefficients.
///
/// ```
/// use dvsf_field::{Commuting, Rational, Rationals};
/// use dvsf_series::{SkewMatrix, Valuation};
///
/// // [[s + 1, s], [s, s]] has the determinant s, although a matching has weight 2.
/// let entries = [[[1, 1], [0, 1]], [[0, 1], [0, 1]]];
/// let matrix = SkewMatrix::from_fn(&Rationals, 2, 2, |i, j| entries[i][j].map(Rational::from).to_vec());
/// let mut reduction = relax::Reduction::new(&Commuting(Rationals), matrix, &dvsf_linalg::Silent);
/// assert_eq!(reduction.tighten()?, Valuation::Finite(-1));
/// assert_eq!(reduction.structure().map(|structure| structure.degree()), Some(1));
/// # Ok::<(), dvsf_series::Error>(())
/// ```
pub struct Reduction<'a, R: Ore> {
    ring: &'a R,
    columns: usize,
    rows: Vec<SkewRow<Elem<R>>>,
    /// The power of s by which the steps have multiplied each row.
    raised: Vec<i64>,
    offsets: Offsets,
    /// The tight matrix for those offsets, once a matching has shown ζ.
    factors: Option<TightMatrix<R::Field>>,
    steps: Option<Vec<Step<Elem<R>>>>,
    helpers: Helpers<'a, Elem<R>>,
    numbers: Option<&'a [usize]>,
    /// Whether each round takes the offsets that suit a series solution, and not the canonical ones.
    is_for_solving: bool,
    /// The matching problem of the last round, if that had one.
    structure: Option<Structure>,
    progress: &'a dyn Progress,
}

impl<'a, R: Ore> Reduction<'a, R> {
    /// Starts from `matrix`.
    pub fn new(ring: &'a R, matrix: SkewMatrix<Elem<R>>, progress: &'a dyn Progress) -> Self {
        Self {
            ring,
            columns: matrix.column_count(),
            raised: vec![0; matrix.row_count()],
            rows: matrix.into_rows(),
            offsets: Offsets::default(),
            factors: None,
            steps: None,
            helpers: Helpers::filter(None),
            numbers: None,
            is_for_solving: false,
            structure: None,
            progress,
        }
    }

    /// Takes the last `count` columns for right-hand sides: row operations act on them, but never depend on them.
    #[must_use]
    pub fn with_augmented_columns(self, count: usize) -> Self {
        Self { columns: self.columns - count, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_passengers(self, count: usize) -> Self {
        self.with_augmented_columns(count)
    }

    /// Keeps the steps, for [`take_steps`](Self::take_steps).
    #[must_use]
    pub fn recording(self) -> Self {
        Self { steps: Some(Vec::new()), ..self }
    }

    /// Eliminates only among the rows that `filter` points out, which keeps exact arithmetic small.
    #[must_use]
    pub fn with_rank_filter(self, filter: Option<RankFilter<'a, Elem<R>>>) -> Self {
        Self { helpers: Helpers { filter, ..self.helpers }, ..self }
    }

    /// Takes the dependencies that `guess` offers, with no elimination.
    #[doc(hidden)]
    #[must_use]
    pub fn with_kernel_guess(self, guess: Option<KernelGuess<'a, Elem<R>>>) -> Self {
        Self { helpers: Helpers { guess, ..self.helpers }, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn screened(self, filter: Option<RankFilter<'a, Elem<R>>>) -> Self {
        self.with_rank_filter(filter)
    }

    /// Explains the steps with these numbers for the rows, as befits a block of a larger matrix.
    #[must_use]
    pub fn numbered(self, numbers: &'a [usize]) -> Self {
        Self { numbers: Some(numbers), ..self }
    }

    /// In each round, takes the greatest offsets with which no right-hand side has a positive degree. The factors of
    /// the last round then serve a series solution.
    #[doc(hidden)]
    #[must_use]
    pub fn for_solving(self) -> Self {
        Self { is_for_solving: true, ..self }
    }

    /// Takes the steps that a singular `tight` matrix calls for, where the caller has made it for optimal `offsets`.
    /// Returns their number, or `None` if some were left for later.
    #[doc(hidden)]
    pub fn first_round(
        &mut self,
        offsets: Offsets,
        tight: &TightMatrix<R::Field>,
    ) -> Result<Option<usize>, Error> {
        self.offsets = offsets;
        self.cancel(tight, &Vec::from_iter(0..self.rows.len()), Leader::Any)
    }

    /// The matching problem of the last round.
    #[doc(hidden)]
    pub fn take_structure(&mut self) -> Option<Structure> {
        self.structure.take()
    }

    /// ζ of a square matrix, by matching. Unless it is singular, the rows are then upper-tight.
    ///
    /// `is_singular` is asked once, if several rounds have not settled the matter. It may answer `false`
    /// when it does not know.
    pub fn valuation(&mut self, is_singular: &dyn Fn() -> Result<bool, Error>) -> Result<Valuation, Error> {
        self.matched(Leader::Any, is_singular)
    }

    /// As [`valuation`](Self::valuation), by unimodular steps alone. This is Murota's algorithm.
    pub fn tighten(&mut self) -> Result<Valuation, Error> {
        self.matched(Leader::Highest, &|| Ok(false))
    }

    /// Makes the leading coefficients of the nonzero rows independent, by unimodular steps, for any shape.
    /// Returns the number of those rows, which is the rank.
    pub fn reduce_rows(&mut self) -> Result<usize, Error> {
        Ok(self.unmatched(Leader::Highest, usize::MAX, i64::MAX)?.len())
    }

    /// As [`reduce_rows`](Self::reduce_rows), but each step shortens a row, and none widens its range of
    /// powers. Panics if the ring has a δ.
    pub fn shorten_rows(&mut self) -> Result<usize, Error> {
        assert!(!self.ring.has_delta(), "s has no polynomial inverse");
        Ok(self.unmatched(Leader::Longest, usize::MAX, i64::MAX)?.len())
    }

    /// The Smith–McMillan exponents of a matrix of rank at most `count`, or `None` if the rank is lower. No step
    /// may have been taken yet.
    ///
    /// Biproper steps go on until the `count` rows of highest degree have independent leading coefficients.
    /// Of rows of one degree, the first counts as higher.
    pub fn exponents(&mut self, count: usize) -> Result<Option<Exponents>, Error> {
        let powers = || (0..self.rows.len()).flat_map(|row| self.own(row)).map(|term| term.power);
        let (top, bottom) = (powers().max().unwrap_or(0), powers().min().unwrap_or(0));
        let last = (top - bottom).saturating_mul(count as i64) - top;
        let rows = self.unmatched(Leader::Lowest, count, last)?;
        let exponents = rows.iter().map(|&row| self.key(Leader::Lowest, row)).collect();
        Ok((rows.len() == count).then(|| Exponents::new(exponents)))
    }

    /// The offsets of the last round.
    pub fn offsets(&self) -> &Offsets {
        &self.offsets
    }

    /// The tight matrix for the [`offsets`](Self::offsets), just after a finite ζ was found with no filter.
    pub fn take_factors(&mut self) -> Option<TightMatrix<R::Field>> {
        self.factors.take().filter(|_| self.helpers.filter.is_none() && self.helpers.guess.is_none())
    }

    /// The steps so far, if they were [recorded](Self::recording).
    pub fn take_steps(&mut self) -> Vec<Step<Elem<R>>> {
        self.steps.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The rows as they now stand, with the augmented columns.
    pub fn rows(&self) -> &[SkewRow<Elem<R>>] {
        &self.rows
    }

    /// The matching problem of the rows as they now stand, or `None` if no matching covers the columns.
    pub fn structure(&self) -> Option<Structure> {
        let entries = self.rows.iter().enumerate().flat_map(|(i, row)| {
            let own = || row.signature().take_while(|entry| entry.column < self.columns);
            // The search tries the first edge of each row first, so most of the last round's matching stays.
            let partner = self.structure.as_ref().and_then(|last| last.partner(i));
            let first = partner.and_then(|partner| own().find(|entry| entry.column == partner));
            let others = own().filter(move |entry| Some(entry.column) != partner);
            first.into_iter().chain(others).map(move |entry| (i, entry.column, entry.degree))
        });
        let earlier = Some(&self.offsets).filter(|offsets| !offsets.rows.is_empty());
        Structure::new(self.rows.len(), self.columns, entries, earlier)
    }

    /// The tight matrix of the rows as they now stand for other optimal `offsets`, just after a finite ζ was found.
    pub fn factors_for(&mut self, offsets: &Offsets) -> Result<TightMatrix<R::Field>, Error> {
        // Offsets that differ by a constant have the same tight matrix, unless σ acts on its rows.
        let mut shifts = offsets.rows.iter().zip(&self.offsets.rows).map(|(new, old)| new - old);
        let first = shifts.next();
        let is_same = shifts.all(|shift| Some(shift) == first) && !self.ring.has_sigma();
        if let Some(factors) = self.take_factors().filter(|_| is_same) {
            return Ok(factors);
        }
        let rows: Vec<_> = (0..self.rows.len()).collect();
        TightMatrix::new(self.ring.field(), self.tight_coefficients(&rows, offsets), self.progress)
    }

    /// The [rows](Self::rows).
    pub fn into_rows(self) -> Vec<SkewRow<Elem<R>>> {
        self.rows
    }

    fn matched(
        &mut self,
        leader: Leader,
        is_singular: &dyn Fn() -> Result<bool, Error>,
    ) -> Result<Valuation, Error> {
        let (n, progress) = (self.rows.len(), self.progress);
        assert_eq!(n, self.columns, "a determinant needs a square matrix");
        let search_bound = SearchBound::of_terms(n, (0..n).flat_map(|row| self.own(row)));
        if !self.is_for_solving {
            self.raised.fill(0);
            self.offsets = Offsets::default();
        }
        run(
            &mut Matched { reduction: self, leader, rounds: 0, is_singular, spent: None },
            &search_bound,
            progress,
        )
    }

    /// Cancels among the `most` highest rows, with no column offsets, and returns them once they are independent.
    /// A row whose valuation has passed `last` counts as zero.
    fn unmatched(&mut self, leader: Leader, most: usize, last: i64) -> Result<Vec<usize>, Error> {
        self.structure = None;
        for round in 0.. {
            let degrees: Vec<_> =
                (0..self.rows.len()).map(|i| self.own(i).map(|term| term.power).max()).collect();
            let rows = degrees.iter().map(|degree| -degree.unwrap_or(0)).collect();
            self.offsets = Offsets { rows, columns: vec![0; self.columns] };
            let mut live: Vec<_> = (0..degrees.len()).filter(|&i| degrees[i].is_some()).collect();
            live.retain(|&row| self.key(Leader::Lowest, row) <= last);
            if live.len() > most {
                live.sort_by_key(|&row| self.key(Leader::Lowest, row));
                live.truncate(most);
            }
            let tight = self.tight_matrix(&live)?;
            if tight.is_regular() {
                return Ok(live);
            }
            self.progress.advance("reducing rows", round, round + 1)?;
            self.cancel(&tight, &live, leader)?;
        }
        unreachable!("2^64 rounds")
    }

    fn own(&self, row: usize) -> impl Iterator<Item = &Term<Elem<R>>> {
        self.rows[row].terms().iter().take_while(|term| term.column < self.columns)
    }

    fn tight_coefficients(&self, rows: &[usize], offsets: &Offsets) -> SparseMatrix<Elem<R>> {
        SparseMatrix::from_rows(rows.len(), self.columns, |tight, place| {
            let (row, c) = (rows[place], offsets.rows[rows[place]]);
            let attained = self.own(row).filter(|term| offsets.is_tight(row, term));
            tight.push_row(attained.map(|term| (term.column, self.ring.sigma_power(&term.coefficient, c))));
        })
    }

    fn tight_matrix(&self, rows: &[usize]) -> Result<TightMatrix<R::Field>, Error> {
        let tight = self.tight_coefficients(rows, &self.offsets);
        TightMatrix::filtered(self.ring.field(), tight, self.structure.as_ref(), &self.helpers, self.progress)
    }

    /// Of the rows in a dependency, the one with the greatest key is replaced.
    fn key(&self, leader: Leader, row: usize) -> i64 {
        let c = self.offsets.rows[row];
        match leader {
            Leader::Any | Leader::Highest => -c,
            Leader::Lowest => c + self.raised[row],
            Leader::Longest => -c - self.own(row).map(|term| term.power).min().unwrap_or(0),
        }
    }

    /// Takes a step for each dependency of `tight`, which is the tight matrix of these `rows`.
    ///
    /// Returns the number of steps, or `None` if the dependencies were too long to take them all.
    fn cancel(
        &mut self,
        tight: &TightMatrix<R::Field>,
        rows: &[usize],
        leader: Leader,
    ) -> Result<Option<usize>, Error> {
        self.factors = None;
        let mut terms: usize = self.rows.iter().map(|row| row.terms().len()).sum();
        let key = |row| self.key(leader, row);
        let key = if let Leader::Any = leader { None } else { Some(&key as &dyn Fn(usize) -> i64) };
        let mut vectors = tight.dependencies().map(|mut vector| {
            vector.indices.iter_mut().for_each(|k| *k = rows[*k]);
            vector
        });
        let found = cancel::with_leaders(self.ring.field(), vectors.by_ref(), key, 4 * terms + 100_000);
        let count = vectors.next().is_none().then_some(found.len());
        for (done, found) in found.into_iter().enumerate() {
            let step = found.step(self.ring, &self.offsets.rows);
            if done < EXPLAINED_STEPS {
                self.progress.explain(format_args!("{}", Cancels(&step, self.numbers)));
            }
            terms -= self.rows[step.row].terms().len();
            step.apply(self.ring, &mut self.rows);
            terms += self.rows[step.row].terms().len();
            memory::check::<Term<Elem<R>>>(&[terms, 3])?;
            self.raised[step.row] += step.raise;
            self.offsets.rows[step.row] -= step.raise;
            if let Some(steps) = &mut self.steps {
                steps.push(step);
            }
        }
        Ok(count)
    }

    /// The offsets for the next round.
    fn offsets_of(&self, structure: &Structure) -> Offsets {
        if !self.is_for_solving {
            return structure.canonical_offsets();
        }
        let cap = |row: &SkewRow<Elem<R>>| {
            let right_side = row.terms().iter().rev().take_while(|term| term.column >= self.columns);
            -right_side.map(|term| term.power).max().unwrap_or(0)
        };
        structure.offsets_at_most(&self.rows.iter().map(cap).collect::<Vec<_>>())
    }
}

struct Matched<'r, 'a, R: Ore> {
    reduction: &'r mut Reduction<'a, R>,
    leader: Leader,
    rounds: usize,
    is_singular: &'r dyn Fn() -> Result<bool, Error>,
    /// The factors of the last round, if they are large enough for another thread to free during the next matching.
    spent: Option<TightMatrix<R::Field>>,
}

impl<R: Ore> Relaxation for Matched<'_, '_, R> {
    type Obstruction = (TightMatrix<R::Field>, Vec<usize>);
    type Error = Error;

    fn relax(&mut self) -> Result<Option<i64>, Error> {
        self.rounds += 1;
        if self.rounds == SINGULARITY_TEST_ROUND && (self.is_singular)()? {
            return Ok(None);
        }
        let it = &mut *self.reduction;
        let structure = match self.spent.take() {
            Some(factors) => rayon::join(|| it.structure(), || drop(factors)).0,
            None => it.structure(),
        };
        let Some(structure) = structure else { return Ok(None) };
        it.offsets = it.offsets_of(&structure);
        let bound = it.raised.iter().sum::<i64>() - structure.degree();
        it.structure = Some(structure);
        Ok(Some(bound))
    }

    fn test(&mut self) -> Result<Option<Self::Obstruction>, Error> {
        let rows: Vec<_> = (0..self.reduction.rows.len()).collect();
        let tight = self.reduction.tight_matrix(&rows)?;
        if !tight.is_regular() {
            return Ok(Some((tight, rows)));
        }
        self.reduction.factors = Some(tight);
        Ok(None)
    }

    fn modify(&mut self, (tight, rows): Self::Obstruction) -> Result<(), Error> {
        self.reduction.cancel(&tight, &rows, self.leader)?;
        self.spent = (rows.len() >= MANY_ROWS).then_some(tight);
        Ok(())
    }
}

/// A step as a line for a person, with the numbers of the rows if they are not their places.
struct Cancels<'a, T>(&'a Step<T>, Option<&'a [usize]>);

impl<T> fmt::Display for Cancels<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(step, numbers) = self;
        let number = |row: usize| (numbers.map_or(row, |numbers| numbers[row]) + 1).to_string();
        let others: Vec<_> = step.add.iter().take(8).map(|multiple| number(multiple.row)).collect();
        let rows = if others.len() == 1 { "row" } else { "rows" };
        write!(f, "the leading terms of row {} cancel with {rows} {}", number(step.row), others.join(", "))?;
        if step.add.len() > others.len() {
            write!(f, " and {} more", step.add.len() - others.len())
        } else {
            Ok(())
        }
    }
}

impl<R: Ore> fmt::Debug for Reduction<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reduction").field("ring", self.ring).field("rows", &self.rows).finish_non_exhaustive()
    }
}
