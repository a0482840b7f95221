//! The tight coefficient matrix of a sparse matrix, factored block by block.

use std::fmt;

use dvsf_field::Field;
use dvsf_linalg::{Progress, SparseLu, SparseMatrix, SparseVector, memory, short_dependencies};
use dvsf_series::{Error, Expansion};
use rayon::prelude::*;

use crate::chunks::{CHUNK, Chunk, Chunks, Entries};
use crate::{Offsets, Structure};

/// A modular rank filter: a cheap guess at the rows of a matrix that take part in left dependencies.
///
/// It returns the rows in increasing order. An empty list must be a proof that the rows are independent. Any other
/// list may be wrong, and `None` means that the filter has no guess.
pub type RankFilter<'a, T> = &'a (dyn Fn(&SparseMatrix<T>) -> Option<Vec<usize>> + Sync);

/// A cheap source of left dependencies that are known to hold. Each starts with a 1, at a row that no later one has.
///
/// An empty list must be a proof that the rows are independent, and `None` means that it has none to offer.
pub type KernelGuess<'a, T> = &'a (dyn Fn(&SparseMatrix<T>) -> Option<Vec<SparseVector<T>>> + Sync);

/// What may spare elimination in a field with slow arithmetic. With either, the factors solve nothing.
pub(crate) struct Helpers<'a, T> {
    pub(crate) filter: Option<RankFilter<'a, T>>,
    pub(crate) guess: Option<KernelGuess<'a, T>>,
}

impl<'a, T> Helpers<'a, T> {
    pub(crate) fn filter(filter: Option<RankFilter<'a, T>>) -> Self {
        Self { filter, guess: None }
    }
}

/// Exact elimination among this many rows is cheap, so no guess is asked for.
const FEW_ROWS: usize = 16;
/// A block with more rows than this is large: it is worth searching for short dependencies, and waits for the others.
const LARGE: usize = 2 * CHUNK;

/// A^#, the matrix of the coefficients that attain the offsets.
///
/// Only the diagonal blocks of its Dulmage–Mendelsohn form are factored, in parallel. So the blocks above
/// them cause no fill, and a dependency stays within its block. Large blocks are not factored at all once small blocks,
/// or a few neighbouring rows, have shown the matrix to be singular.
pub struct TightMatrix<F: Field> {
    field: F,
    matrix: SparseMatrix<F::Elem>,
    chunks: Chunks,
    /// What is known of each chunk.
    findings: Vec<Finding<F>>,
}

/// What is known of the rows of one chunk.
struct Finding<F: Field> {
    /// Dependencies that needed no factors, such as those among a few rows. Each starts with a 1, at a row that no later one has.
    short: Vec<SparseVector<F::Elem>>,
    /// The factors of the other rows, unless they were not needed.
    factors: Option<Factors<F>>,
}

struct Factors<F: Field> {
    /// The rows that were factored. `None` is a zero row, which keeps the others beside their columns.
    rows: Vec<Option<usize>>,
    lu: SparseLu<F>,
}

impl<F: Field> Factors<F> {
    fn is_regular(&self) -> bool {
        self.lu.dependent_rows().iter().all(|&k| self.rows[k].is_none())
    }

    fn dependencies(&self) -> impl Iterator<Item = SparseVector<F::Elem>> {
        self.lu.left_kernel().filter_map(|SparseVector { indices, values }| {
            Some(SparseVector {
                indices: indices.into_iter().map(|k| self.rows[k]).collect::<Option<_>>()?,
                values,
            })
        })
    }
}

impl<F: Field> TightMatrix<F> {
    /// The coefficients of s^d_j in s^c_i A_ij. For a positive c_i the expansion must allow positive powers.
    pub fn coefficients(matrix: &dyn Expansion<F>, offsets: &Offsets) -> SparseMatrix<F::Elem> {
        SparseMatrix::from_rows(offsets.rows.len(), matrix.column_count(), |tight, row| {
            let terms = matrix.row(row, offsets.rows[row], 1).into_terms().into_iter();
            let attained = terms.filter(|term| term.power == offsets.columns[term.column]);
            tight.push_row(attained.map(|term| (term.column, term.coefficient)));
        })
    }

    /// Factors `matrix`, of any shape.
    pub fn new(field: &F, matrix: SparseMatrix<F::Elem>, progress: &dyn Progress) -> Result<Self, Error> {
        Self::filtered(field, matrix, None, &Helpers::filter(None), progress)
    }

    /// As [`new`](Self::new), for the tight matrix of optimal offsets of a `structure`, whose matching saves a search.
    #[doc(hidden)]
    pub fn matched(
        field: &F,
        matrix: SparseMatrix<F::Elem>,
        structure: &Structure,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        Self::filtered(field, matrix, Some(structure), &Helpers::filter(None), progress)
    }

    /// As [`new`](Self::new), with the `helpers` of exact arithmetic.
    pub(crate) fn filtered(
        field: &F,
        matrix: SparseMatrix<F::Elem>,
        structure: Option<&Structure>,
        helpers: &Helpers<'_, F::Elem>,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let chunks = if matrix.rows() > CHUNK {
            Chunks::of(&matrix, |row| structure?.partner(row))
        } else {
            Chunks::whole(&matrix)
        };
        Self::in_chunks(field, matrix, chunks, helpers, progress)
    }

    /// As [`filtered`](Self::filtered), for these chunks of the matrix.
    pub(crate) fn in_chunks(
        field: &F,
        matrix: SparseMatrix<F::Elem>,
        chunks: Chunks,
        helpers: &Helpers<'_, F::Elem>,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let mut tight = Self { field: field.clone(), matrix, chunks, findings: Vec::new() };
        tight.findings = tight.for_each_chunk(|index| tight.first_look(index, helpers, progress))?;
        if tight.is_regular() {
            tight.factor_the_rest(progress)?;
        }
        Ok(tight)
    }

    fn for_each_chunk<T: Send>(
        &self,
        job: impl Fn(usize) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let limit = Some(memory::limit());
        (0..self.chunks.list.len())
            .into_par_iter()
            .map(|index| memory::with_limit(limit, || job(index)))
            .collect()
    }

    /// Factors a small chunk, and searches a large one for short dependencies.
    fn first_look(
        &self,
        index: usize,
        helpers: &Helpers<'_, F::Elem>,
        progress: &dyn Progress,
    ) -> Result<Finding<F>, Error> {
        let chunk = &self.chunks.list[index];
        let part = |rows: &[usize]| {
            self.chunks.submatrix(&self.matrix, index, rows.iter().copied().map(Some), Entries::Diagonal)
        };
        let in_matrix = |mut vectors: Vec<SparseVector<F::Elem>>, rows: &[usize]| {
            vectors.iter_mut().flat_map(|vector| &mut vector.indices).for_each(|k| *k = rows[*k]);
            vectors
        };
        let factor =
            |rows: &[usize], entries| self.factor(index, rows.iter().copied().map(Some), entries, progress);
        let guess = helpers.guess.filter(|_| chunk.rows.len() > FEW_ROWS);
        if let Some(known) = guess.and_then(|guess| guess(&part(&chunk.rows))) {
            let factors = known.is_empty().then(|| factor(&[], Entries::Diagonal)).transpose()?;
            return Ok(Finding { short: in_matrix(known, &chunk.rows), factors });
        }
        let filter = helpers.filter;
        let suspects = filter.and_then(|filter| filter(&part(&chunk.rows)));
        let suspects: Option<Vec<usize>> =
            suspects.map(|rows| rows.into_iter().map(|k| chunk.rows[k]).collect());
        let rows = suspects.as_ref().unwrap_or(&chunk.rows);
        if rows.len() > LARGE {
            let short = in_matrix(short_dependencies(&self.field, &part(rows)), rows);
            if !short.is_empty() || suspects.is_none() {
                return Ok(Finding { short, factors: None });
            }
        }
        let mut factors = factor(rows, if filter.is_some() { Entries::Diagonal } else { Entries::All })?;
        // Solving needs the entries between the blocks of a chunk, but a dependency is shorter without them.
        let is_mixed = filter.is_none() && chunk.has_several_blocks && !factors.is_regular();
        let was_misled = suspects.is_some() && !rows.is_empty() && factors.is_regular();
        if is_mixed || was_misled {
            factors = factor(&chunk.rows, Entries::Diagonal)?;
        }
        Ok(Finding { short: Vec::new(), factors: Some(factors) })
    }

    fn factor(
        &self,
        index: usize,
        rows: impl Iterator<Item = Option<usize>>,
        entries: Entries,
        progress: &dyn Progress,
    ) -> Result<Factors<F>, Error> {
        let rows: Vec<_> = rows.collect();
        let part = self.chunks.submatrix(&self.matrix, index, rows.iter().copied(), entries);
        Ok(Factors { lu: SparseLu::new(&self.field, &part, progress)?, rows })
    }

    /// The factors of a chunk that has none, without the first row of each short dependency.
    fn missing_factors(&self, index: usize, progress: &dyn Progress) -> Result<Option<Factors<F>>, Error> {
        let Finding { short, factors: None } = &self.findings[index] else { return Ok(None) };
        let mut leaders: Vec<usize> = short.iter().map(|vector| vector.indices[0]).collect();
        leaders.sort_unstable();
        let rows = self.chunks.list[index]
            .rows
            .iter()
            .map(|&row| leaders.binary_search(&row).is_err().then_some(row));
        self.factor(index, rows, Entries::All, progress).map(Some)
    }

    /// Factors the large blocks too, so that the [`dependencies`](Self::dependencies) span those of every block.
    pub(crate) fn factor_the_rest(&mut self, progress: &dyn Progress) -> Result<(), Error> {
        let missing = self.for_each_chunk(|index| self.missing_factors(index, progress))?;
        for (finding, factors) in self.findings.iter_mut().zip(missing) {
            finding.factors = finding.factors.take().or(factors);
        }
        Ok(())
    }

    /// Whether the dependencies that were found are sure to be all. It factors the large blocks that have none.
    #[doc(hidden)]
    pub fn has_no_other_dependencies(&self, progress: &dyn Progress) -> Result<bool, Error> {
        if self.findings.iter().any(|finding| !finding.short.is_empty()) {
            return Ok(false);
        }
        let is_regular =
            |index| Ok(self.missing_factors(index, progress)?.is_none_or(|found| found.is_regular()));
        Ok(!self.for_each_chunk(is_regular)?.contains(&false))
    }

    /// Whether the rows are left independent.
    pub fn is_regular(&self) -> bool {
        self.findings
            .iter()
            .all(|found| found.short.is_empty() && found.factors.iter().all(Factors::is_regular))
    }

    /// Minimal left combinations of rows that vanish within a diagonal block. Each starts with a 1, at a row that no
    /// later one has. There is at least one unless the matrix is regular.
    pub(crate) fn dependencies(&self) -> impl Iterator<Item = SparseVector<F::Elem>> {
        let of_factors =
            self.findings.iter().flat_map(|found| found.factors.iter().flat_map(Factors::dependencies));
        self.findings.iter().flat_map(|found| found.short.iter().cloned()).chain(of_factors)
    }

    /// Each chunk of a regular matrix, with its factors.
    fn factored(&self) -> impl DoubleEndedIterator<Item = (&Chunk, &SparseLu<F>)> {
        let factors =
            self.findings.iter().map(|found| &found.factors.as_ref().expect("the matrix is regular").lu);
        self.chunks.list.iter().zip(factors)
    }

    /// The x with A^# x = b. Panics unless the matrix is square and [regular](Self::is_regular).
    pub fn solve(&self, b: &[F::Elem]) -> Vec<F::Elem> {
        let field = &self.field;
        let mut x = vec![field.zero(); b.len()];
        for (chunk, lu) in self.factored().rev() {
            let rest = |&row: &usize| {
                let known = self.matrix.row(row).iter().filter(|&(j, _)| !field.is_zero(&x[j]));
                known.fold(b[row].clone(), |rest, (j, value)| field.sub(&rest, &field.mul(value, &x[j])))
            };
            let part = lu.solve(&chunk.rows.iter().map(rest).collect::<Vec<_>>());
            for (&column, value) in chunk.columns.iter().zip(part.expect("the matrix is regular")) {
                x[column] = value;
            }
        }
        x
    }

    /// The y with y A^# = b. Panics unless the matrix is square and [regular](Self::is_regular).
    pub fn solve_left(&self, b: &[F::Elem]) -> Vec<F::Elem> {
        let field = &self.field;
        let mut rest = b.to_vec();
        let mut y = vec![field.zero(); b.len()];
        for (chunk, lu) in self.factored() {
            let part = lu.solve_left(&chunk.columns.iter().map(|&j| rest[j].clone()).collect::<Vec<_>>());
            for (&row, value) in chunk.rows.iter().zip(part.expect("the matrix is regular")) {
                for (j, entry) in self.matrix.row(row).iter().take_while(|_| !field.is_zero(&value)) {
                    rest[j] = field.sub(&rest[j], &field.mul(&value, entry));
                }
                y[row] = value;
            }
        }
        y
    }

    /// Minus the inverse of each pivot. For a regular matrix over a field, their product is ±1 over the determinant.
    #[doc(hidden)]
    pub fn inverse_pivots(&self) -> impl Iterator<Item = &F::Elem> {
        self.factored().flat_map(|(_, lu)| lu.inverse_pivots())
    }
}

impl<F: Field> fmt::Debug for TightMatrix<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TightMatrix").field("matrix", &self.matrix).finish_non_exhaustive()
    }
}
