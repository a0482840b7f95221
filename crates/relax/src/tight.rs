//! The tight coefficient matrix of a sparse matrix, factored block by block.

use std::fmt;

use assignment::Pattern;
use dvsf_field::Field;
use dvsf_linalg::{Progress, SparseLu, SparseMatrix, SparseVector, memory};
use dvsf_series::{Error, Expansion};
use rayon::prelude::*;

use crate::Offsets;

/// A modular rank filter: a cheap guess at the rows of a matrix that take part in left dependencies.
///
/// It returns the rows in increasing order. An empty list must be a proof that the rows are independent. Any other
/// list may be wrong, and `None` means that the filter has no guess.
pub type RankFilter<'a, T> = &'a (dyn Fn(&SparseMatrix<T>) -> Option<Vec<usize>> + Sync);

/// Small blocks are factored together until they have this many rows, to share the cost of setting up.
const CHUNK: usize = 128;

/// A^#, the matrix of the coefficients that attain the offsets.
///
/// Only the diagonal blocks of its Dulmage–Mendelsohn form are factored, in parallel. So the blocks above
/// them cause no fill, and a dependency stays within its block.
pub struct TightMatrix<F: Field> {
    field: F,
    matrix: SparseMatrix<F::Elem>,
    /// From the top left to the bottom right.
    chunks: Vec<Chunk<F>>,
}

struct Chunk<F: Field> {
    /// The rows that were factored.
    rows: Vec<usize>,
    columns: Vec<usize>,
    lu: SparseLu<F>,
}

impl<F: Field> TightMatrix<F> {
    /// The coefficients of s^d_j in s^c_i A_ij. For a positive c_i the expansion must allow positive powers.
    pub fn coefficients(matrix: &dyn Expansion<F>, offsets: &Offsets) -> SparseMatrix<F::Elem> {
        let mut tight = SparseMatrix::new(matrix.column_count());
        for (row, &c) in offsets.rows.iter().enumerate() {
            let terms = matrix.row(row, c, 1).into_terms().into_iter();
            let attained = terms.filter(|term| term.power == offsets.columns[term.column]);
            tight.push_row(attained.map(|term| (term.column, term.coefficient)));
        }
        tight
    }

    /// Factors `matrix`, of any shape.
    pub fn new(field: &F, matrix: SparseMatrix<F::Elem>, progress: &dyn Progress) -> Result<Self, Error> {
        Self::filtered(field, matrix, None, progress)
    }

    /// With a filter, the factors give dependencies only, and solve nothing.
    pub(crate) fn filtered(
        field: &F,
        matrix: SparseMatrix<F::Elem>,
        filter: Option<RankFilter<'_, F::Elem>>,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let blocks = diagonal_chunks(&matrix);
        let mut places = vec![(0, 0); matrix.columns()];
        for (chunk, (_, columns)) in blocks.iter().enumerate() {
            columns.iter().enumerate().for_each(|(place, &column)| places[column] = (chunk, place));
        }
        let factor = |(chunk, (rows, columns)): (usize, (Vec<usize>, Vec<usize>))| -> Result<_, Error> {
            let block = |rows: &[usize]| {
                let mut block = SparseMatrix::new(columns.len());
                for &row in rows {
                    let inside = matrix.row(row).iter().filter(|&(j, _)| places[j].0 == chunk);
                    block.push_row(inside.map(|(j, value)| (places[j].1, value.clone())));
                }
                block
            };
            let whole = block(&rows);
            if let Some(dependent_rows) = filter.and_then(|filter| filter(&whole)) {
                let rows: Vec<_> = dependent_rows.into_iter().map(|k| rows[k]).collect();
                let lu = SparseLu::new(field, &block(&rows), progress)?;
                if rows.is_empty() || lu.rank() < rows.len() {
                    return Ok(Chunk { rows, columns, lu });
                }
            }
            Ok(Chunk { lu: SparseLu::new(field, &whole, progress)?, rows, columns })
        };
        let limit = Some(memory::limit());
        let within_limit = |block| memory::with_limit(limit, || factor(block));
        let chunks = blocks.into_par_iter().enumerate().map(within_limit).collect::<Result<_, _>>()?;
        Ok(Self { field: field.clone(), matrix, chunks })
    }

    /// Whether the rows are left independent.
    pub fn is_regular(&self) -> bool {
        self.chunks.iter().all(|chunk| chunk.lu.dependent_rows().is_empty())
    }

    /// Left combinations of rows that vanish within a diagonal block. Each starts with a 1, at a row that no
    /// other has.
    pub(crate) fn dependencies(&self) -> impl Iterator<Item = SparseVector<F::Elem>> {
        self.chunks.iter().flat_map(|chunk| {
            chunk.lu.left_kernel().map(|mut vector| {
                vector.indices.iter_mut().for_each(|row| *row = chunk.rows[*row]);
                vector
            })
        })
    }

    /// The x with A^# x = b. Panics unless the matrix is square and [regular](Self::is_regular).
    pub fn solve(&self, b: &[F::Elem]) -> Vec<F::Elem> {
        let field = &self.field;
        let mut x = vec![field.zero(); b.len()];
        for chunk in self.chunks.iter().rev() {
            let rest = |&row: &usize| {
                let known = self.matrix.row(row).iter().filter(|&(j, _)| !field.is_zero(&x[j]));
                known.fold(b[row].clone(), |rest, (j, value)| field.sub(&rest, &field.mul(value, &x[j])))
            };
            let part = chunk.lu.solve(&chunk.rows.iter().map(rest).collect::<Vec<_>>());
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
        for chunk in &self.chunks {
            let part =
                chunk.lu.solve_left(&chunk.columns.iter().map(|&j| rest[j].clone()).collect::<Vec<_>>());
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
        self.chunks.iter().flat_map(|chunk| chunk.lu.inverse_pivots())
    }
}

/// The rows and columns of runs of diagonal blocks. With no perfect matching, the whole matrix is one.
fn diagonal_chunks<T>(matrix: &SparseMatrix<T>) -> Vec<(Vec<usize>, Vec<usize>)> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let edges = (0..rows).flat_map(|i| matrix.row(i).columns.iter().map(move |&j| (i, j)));
    let form =
        (rows == columns && rows > CHUNK).then(|| Pattern::new(rows, columns, edges).dulmage_mendelsohn());
    let Some(form) = form.filter(|form| form.matching().is_perfect()) else {
        return vec![((0..rows).collect(), (0..columns).collect())];
    };
    let mut chunks: Vec<(Vec<usize>, Vec<usize>)> = Vec::new();
    for block in form.blocks() {
        match chunks.last_mut() {
            Some((rows, columns)) if rows.len() + block.rows.len() <= CHUNK => {
                rows.extend(block.rows);
                columns.extend(block.columns);
            }
            _ => chunks.push((block.rows.to_vec(), block.columns.to_vec())),
        }
    }
    // In the order that they came in, the rows and columns of a mesh have a symmetric pattern, which factors faster.
    chunks.iter_mut().flat_map(|(rows, columns)| [rows, columns]).for_each(|places| places.sort_unstable());
    chunks
}

impl<F: Field> fmt::Debug for TightMatrix<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TightMatrix").field("matrix", &self.matrix).finish_non_exhaustive()
    }
}
