//! The unknowns that a system leaves undetermined, and the equations that follow from others.
//!
//! Over the skew field of fractions, the first are the columns that occur in a dependency among the columns. The second
//! are the circuits among the rows.

use std::cell::Cell;

use assignment::{Costs, Pattern};
use dvsf_field::{Field, Ring};
use dvsf_linalg::{Progress, SparseLu, SparseMatrix};
use dvsf_model::{Algorithm, Local};
use dvsf_modular::Task;
use dvsf_modular::parts::{Image, Minors, Residues, Trial, dependent_rows};
use dvsf_series::{Error, Expansion, Submatrix};
use expand::parts::at_random_point;
use relax::Reduction;
use relax::hybrid::parts::ALLOWANCE;
use relax::hybrid::{SignatureMatrix, exponents};

use crate::Cancelling;
use crate::ranks::Ranks;

/// What a system that is singular, or is not square, lacks and has to spare.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependencies {
    /// The unknowns that a free function enters, or `None` past the limit of work.
    pub undetermined: Option<Vec<usize>>,
    /// For each redundant equation, a minimal group of equations that it follows from, with itself.
    pub dependent: Cancelling,
}

/// The search for the [`Dependencies`] of a system whose rank is known. Its value is `None` on an image of another rank.
#[derive(Clone, Debug)]
pub struct DependenciesTask {
    rank: usize,
    pattern: Pattern,
    /// Submatrices that hold every dependency among the rows, and among the columns.
    overdetermined: Part,
    underdetermined: Part,
    /// If false, a rank that no matching shows passes the limit of work.
    may_expand: bool,
}

/// A submatrix, and its rank.
#[derive(Clone, Debug)]
struct Part {
    rows: Vec<usize>,
    columns: Vec<usize>,
    rank: usize,
}

impl DependenciesTask {
    /// The task for a system of this `rank`.
    pub fn new(local: &Local<'_>, rank: usize) -> Self {
        let [rows, columns] = [local.matrix.row_count(), local.matrix.column_count()];
        let edges = (0..rows).flat_map(|i| local.matrix.rows()[i].signature().map(move |at| (i, at.column)));
        let pattern = Pattern::new(rows, columns, edges);
        let form = pattern.dulmage_mendelsohn();
        // If the rank is that of the pattern, each part of the Dulmage–Mendelsohn form has full rank.
        let is_structural =
            rows - form.overdetermined().rows.len() + form.overdetermined().columns.len() == rank;
        let [overdetermined, underdetermined] =
            [form.overdetermined(), form.underdetermined()].map(|block| {
                if !is_structural {
                    return Part { rows: (0..rows).collect(), columns: (0..columns).collect(), rank };
                }
                let [mut rows, mut columns] = [block.rows.to_vec(), block.columns.to_vec()];
                rows.sort_unstable();
                columns.sort_unstable();
                Part { rank: rows.len().min(columns.len()), rows, columns }
            });
        Self { rank, pattern, overdetermined, underdetermined, may_expand: true }
    }

    /// The same task for a skew operator, which gives up unless each rank is that of a matching. It is quick, and proven.
    #[must_use]
    pub fn by_matchings(&self) -> Self {
        Self { may_expand: false, ..self.clone() }
    }

    /// The value in exact arithmetic.
    pub fn run_exactly(
        &self,
        Local { ring, matrix }: &Local<'_>,
        progress: &dyn Progress,
    ) -> Result<Dependencies, Error> {
        let filter = |tight: &_| dependent_rows(ring.field(), tight);
        let rank = |rows: &[usize], columns: &[usize]| {
            Reduction::new(ring, matrix.select(rows, columns), progress)
                .with_rank_filter(Some(&filter))
                .reduce_rows()
        };
        self.by_ranks(&Ranks::new(&self.pattern, &rank, progress))
    }

    /// From one factorisation of the `values` at a random s. `weights` has a random constant for each column.
    fn by_factors<F: Field>(
        &self,
        field: &F,
        values: &SparseMatrix<F::Elem>,
        mut weights: Vec<F::Elem>,
        progress: &dyn Progress,
    ) -> Result<Option<Dependencies>, Error> {
        let lu = SparseLu::new(field, values, progress)?;
        if lu.rank() != self.rank {
            return Ok(None);
        }
        // A random vector of the right kernel is `weights` at the columns with no pivot, less `rest` at the others.
        lu.pivot_columns().iter().for_each(|&column| weights[column] = field.zero());
        let rest = lu.solve(&values.apply(field, &weights)).expect("the right-hand side is in the range");
        let occurs = |&column: &usize| !field.equal(&weights[column], &rest[column]);
        Ok(Some(Dependencies {
            undetermined: Some((0..values.columns()).filter(occurs).collect()),
            dependent: Cancelling::of_kernel(&lu, |row| row, ALLOWANCE + values.stored()),
        }))
    }

    /// On a matrix that has so many `copies` of each row and column. It also returns the number of searches for a rank, and
    /// whether any went beyond a matching.
    pub(crate) fn by_expansions<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        copies: usize,
        progress: &dyn Progress,
    ) -> Result<(Dependencies, f64, bool), Error> {
        let has_expanded = Cell::new(false);
        let rank = |rows: &[usize], columns: &[usize]| {
            let copied = |places: &[usize]| -> Vec<usize> {
                places.iter().flat_map(|place| place * copies..(place + 1) * copies).collect()
            };
            let rows = copied(rows);
            let part = Submatrix::new(matrix, &rows, &copied(columns));
            if let Some(rank) = attained_term_rank(&part, progress)? {
                return Ok(rank / copies);
            }
            has_expanded.set(true);
            if self.may_expand {
                Ok(rank_of(&part, progress)? / copies)
            } else {
                Err(Error::TooDeep { levels: 0 })
            }
        };
        let ranks = Ranks::new(&self.pattern, &rank, progress);
        let found = self.by_ranks(&ranks)?;
        Ok((found, ranks.eliminations() as f64, has_expanded.get()))
    }

    /// From the ranks of submatrices, which serves any operator.
    fn by_ranks(&self, ranks: &Ranks<'_>) -> Result<Dependencies, Error> {
        let Part { rows, columns, rank } = &self.underdetermined;
        let undetermined = within_limit(in_dependencies(columns, *rank, &|columns| ranks.of(rows, columns)))?;
        let mut dependent = Cancelling::default();
        dependent.is_cut_short = within_limit(self.list_circuits(ranks, &mut dependent.groups))?.is_none();
        dependent.groups.sort_unstable();
        Ok(Dependencies { undetermined, dependent })
    }

    /// Finds the first row that depends on earlier ones, lists its circuit and removes it, until none is left.
    fn list_circuits(&self, ranks: &Ranks<'_>, groups: &mut Vec<Vec<usize>>) -> Result<(), Error> {
        let Part { mut rows, columns, rank } = self.overdetermined.clone();
        let rank_of = |rows: &[usize]| ranks.of(rows, &columns);
        let mut independent = 0;
        while rows.len() > rank {
            let mut dependent = rank + 1;
            while independent + 1 < dependent {
                let middle = independent.midpoint(dependent);
                *(if rank_of(&rows[..middle])? == middle { &mut independent } else { &mut dependent }) =
                    middle;
            }
            groups.push(in_dependencies(&rows[..dependent], independent, &rank_of)?);
            rows.remove(independent);
        }
        Ok(())
    }

    /// Whether the lists are as long as the pattern allows. An image of the right rank names nothing wrongly.
    fn is_structural(&self, found: &Dependencies) -> bool {
        let [rows, columns] = [self.pattern.rows(), self.pattern.columns()];
        (self.rank == columns || found.undetermined.as_ref() == Some(&self.underdetermined.columns))
            && (self.rank == rows
                || (self.rank + 1 == rows && found.dependent.groups == [&self.overdetermined.rows[..]]))
    }
}

impl Task for DependenciesTask {
    type Value = Option<Dependencies>;

    const NEEDS_CONFIRMATION: bool = true;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Self::Value>, Error> {
        let copies = image.restriction().copies();
        let mut minors = Minors::counting(1.0);
        let is_proven;
        let value = if let Some(values) = (copies == 1).then(|| at_random_point(image)).flatten() {
            // The first constant is the value of s.
            let weights = image.random(1 + values.columns()).expect("it gave a value for s").split_off(1);
            let found = self.by_factors(image.field(), &values, weights, progress)?;
            is_proven = found.as_ref().is_some_and(|found| self.is_structural(found));
            found
        } else {
            let (found, searches, has_expanded) = self.by_expansions(image, copies, progress)?;
            minors = Minors::of_searches(searches);
            // Each search may put a random value for a commuting s into one minor.
            minors.linear_forms =
                searches * image.row_count() as f64 * (image.restriction().span() + 1) as f64;
            is_proven = !has_expanded || !self.may_expand;
            Some(found).filter(|_| self.may_expand || !has_expanded)
        };
        Ok(Trial { value, algorithm: Algorithm::Elimination, is_proven, minors })
    }
}

/// The size of a largest matching, if the heaviest such has a nonsingular tight matrix. That is then the true rank.
fn attained_term_rank<F: Field>(
    matrix: &dyn Expansion<F>,
    progress: &dyn Progress,
) -> Result<Option<usize>, Error> {
    let entries = |row| matrix.signature(row).into_iter().map(move |at| (row, at.column, at.degree));
    let degrees = Costs::from_edges(
        matrix.row_count(),
        matrix.column_count(),
        (0..matrix.row_count()).flat_map(entries),
    );
    let matching = degrees.maximize().expect("integer weights always have an answer").matching;
    let (rows, columns): (Vec<_>, Vec<_>) = matching.pairs().map(|pair| (pair.row, pair.column)).unzip();
    let square = Submatrix::new(matrix, &rows, &columns);
    Ok(SignatureMatrix::new(&square).attained(&square, progress)?.map(|_| rows.len()))
}

fn rank_of<F: Field>(matrix: &dyn Expansion<F>, progress: &dyn Progress) -> Result<usize, Error> {
    match expand::rank_at_random_point(matrix, progress)? {
        Some(rank) => Ok(rank),
        None => Ok(exponents(matrix, progress)?.value.values().len()),
    }
}

/// `None` for work that passed its limit.
fn within_limit<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    if let Err(Error::TooDeep { .. }) = result { Ok(None) } else { result.map(Some) }
}

/// The rows or columns of `all`, whose rank is `rank`, that occur in a dependency.
///
/// A set occurs in none exactly if removing it lowers the rank by its size. Any other set is halved.
fn in_dependencies(
    all: &[usize],
    rank: usize,
    rank_of: &dyn Fn(&[usize]) -> Result<usize, Error>,
) -> Result<Vec<usize>, Error> {
    let mut found = Vec::new();
    let mut pending = Vec::from_iter((rank < all.len()).then_some(0..all.len()));
    while let Some(range) = pending.pop() {
        if range.len() <= rank
            && rank_of(&[&all[..range.start], &all[range.end..]].concat())? + range.len() == rank
        {
            continue;
        }
        if range.len() == 1 {
            found.push(all[range.start]);
        } else {
            let middle = range.start.midpoint(range.end);
            pending.extend([middle..range.end, range.start..middle]);
        }
    }
    Ok(found)
}
