//! The ranks ω_μ of the expanded matrices Ω_μ, for a dense matrix, one block of columns at a time.
//!
//! Ω_μ is block upper triangular. Once the first d blocks of columns are eliminated, the rows that gave no
//! pivot are the *leftovers*. Stack them on block row d. The rank of the next block of columns in that stack
//! is ω_(d+1) - ω_d, the number of exponents up to d.

use dvsf_field::Field;
use dvsf_linalg::{Echelon, Inserted, Matrix, Progress, memory};
use dvsf_series::{Error, Expansion, Pivot, SkewRow};

use crate::heads::Heads;
use crate::search::{Levels, powers};

/// The number of powers from s^`top` down to the lowest of the matrix.
fn span<F: Field>(matrix: &dyn Expansion<F>, top: i64) -> usize {
    powers(matrix).map_or(0, |powers| (top - powers.start()) as usize) + 1
}

/// Stacks `leftovers` on top of a row for each of the matrix. `write` lays out each of those in `blocks` blocks of
/// columns, one for each power from the highest down.
fn stack<F: Field>(
    matrix: &dyn Expansion<F>,
    leftovers: &Matrix<F::Elem>,
    blocks: usize,
    mut write: impl FnMut(usize, &mut [F::Elem]),
) -> Result<Matrix<F::Elem>, Error> {
    let columns = matrix.column_count();
    let height = leftovers.rows() + matrix.row_count();
    memory::check::<F::Elem>(&[2, height, blocks, columns])?;
    let mut stacked = Matrix::zero(matrix.field(), height, blocks * columns);
    for i in 0..leftovers.rows() {
        stacked.row_mut(i)[..leftovers.columns()].clone_from_slice(leftovers.row(i));
    }
    (0..matrix.row_count()).for_each(|row| write(row, stacked.row_mut(leftovers.rows() + row)));
    Ok(stacked)
}

/// Takes `levels` from the one that is `done` to `mu`.
fn advance_to(done: usize, levels: &mut dyn Levels, mu: usize, progress: &dyn Progress) -> Result<(), Error> {
    for level in done..mu {
        progress.advance("expanding", level as u64, mu as u64)?;
        levels.rank(level + 1)?;
    }
    Ok(())
}

fn insert<F: Field>(
    echelon: &mut Echelon<F>,
    batch: Matrix<F::Elem>,
    heads: &mut Option<Heads<F>>,
) -> Inserted<F::Elem> {
    match heads {
        Some(heads) => heads.insert(echelon, batch),
        None => echelon.insert(batch),
    }
}

/// The ranks for a commuting operator, where Ω is block Toeplitz. Block row d + 1 is block row d shifted by
/// one block, so the pivot rows of one level are reused unchanged at the next, and only the leftovers are
/// eliminated.
pub(crate) struct Toeplitz<'a, F: Field> {
    matrix: &'a dyn Expansion<F>,
    blocks: usize,
    echelon: Echelon<F>,
    leftovers: Matrix<F::Elem>,
    /// The row of the matrix that each leftover came from, and each row of the echelon form.
    origins: Vec<usize>,
    pivot_rows: Vec<usize>,
    /// The number of leading blocks of zeros that were cut from the leftovers. That many levels bring no new
    /// pivot.
    zero_blocks: usize,
    omega: usize,
    done: usize,
    heads: Option<Heads<F>>,
}

impl<'a, F: Field> Toeplitz<'a, F> {
    pub(crate) fn new(
        matrix: &'a dyn Expansion<F>,
        top: i64,
        heads: Option<Heads<F>>,
    ) -> Result<Self, Error> {
        let field = matrix.field();
        let columns = matrix.column_count();
        let blocks = span(matrix, top);
        let none = Matrix::zero(field, 0, 0);
        let leftovers = stack(matrix, &none, blocks, |row, line| matrix.write_row(row, top, line))?;
        Ok(Self {
            matrix,
            blocks,
            echelon: Echelon::new(field, columns, blocks * columns),
            leftovers,
            origins: (0..matrix.row_count()).collect(),
            pivot_rows: Vec::new(),
            zero_blocks: 0,
            omega: 0,
            done: 0,
            heads,
        })
    }
}

impl<F: Field> Levels for Toeplitz<'_, F> {
    fn rank(&mut self, _: usize) -> Result<usize, Error> {
        let field = self.matrix.field();
        let columns = self.matrix.column_count();
        if self.zero_blocks > 0 {
            self.zero_blocks -= 1;
        } else {
            let batch = std::mem::replace(&mut self.leftovers, Matrix::zero(field, 0, 0));
            let Inserted { kept, dependent, tails, .. } = insert(&mut self.echelon, batch, &mut self.heads);
            let first = |i: usize| Some((i, tails.row(i).iter().position(|x| !field.is_zero(x))?));
            let nonzero: Vec<_> = (0..tails.rows()).filter_map(first).collect();
            self.pivot_rows.extend(kept.into_iter().map(|i| self.origins[i]));
            self.origins = nonzero.iter().map(|&(i, _)| self.origins[dependent[i]]).collect();
            if let Some(heads) = &mut self.heads {
                heads.retain(&nonzero.iter().map(|&(i, _)| i).collect::<Vec<_>>());
            }
            self.zero_blocks = nonzero.iter().map(|(_, first)| first / columns).min().unwrap_or(0);
            self.leftovers = Matrix::zero(field, nonzero.len(), self.blocks * columns);
            for (k, &(i, _)) in nonzero.iter().enumerate() {
                let tail = &tails.row(i)[self.zero_blocks * columns..];
                self.leftovers.row_mut(k)[..tail.len()].clone_from_slice(tail);
            }
        }
        self.omega += self.echelon.rank();
        self.done += 1;
        Ok(self.omega)
    }

    fn head_rows(&mut self, mu: usize, progress: &dyn Progress) -> Result<Vec<usize>, Error> {
        advance_to(self.done, self, mu, progress)?;
        Ok(self.heads.take().map(|heads| heads.support).unwrap_or_default())
    }

    fn settled(&self) -> Option<usize> {
        (self.leftovers.rows() == 0).then(|| self.echelon.rank())
    }
}

/// The exponents up to `last` of a matrix in a commuting operator, and pivots whose first k give a minor that attains ζ_k.
///
/// A row is only ever reduced by rows that became pivots before it, so each such minor keeps its determinant. The
/// leading coefficients of its rows are in echelon form in its columns.
pub fn nested_minors<F: Field>(
    matrix: &dyn Expansion<F>,
    last: i64,
    progress: &dyn Progress,
) -> Result<(Vec<i64>, Vec<Pivot>), Error> {
    let lowest = powers(matrix).map_or(0, |powers| -powers.end());
    let mut levels = Toeplitz::new(matrix, -lowest, None)?;
    let mut exponents = Vec::new();
    for (level, mu) in (lowest..=last).zip(1..) {
        progress.advance("finding minors", level.abs_diff(lowest), last.abs_diff(lowest))?;
        levels.rank(mu)?;
        exponents.resize(levels.echelon.rank(), level);
    }
    let pivots = levels.pivot_rows.iter().zip(levels.echelon.pivot_columns());
    Ok((exponents, pivots.map(|(&row, &column)| Pivot { row, column }).collect()))
}

/// The ranks for any operator. Only the first `precision` blocks of columns of Ω are computed. When the
/// search needs more, it restarts at a higher precision, or with untruncated rows if those are not much
/// longer.
pub(crate) struct Truncated<'a, F: Field> {
    matrix: &'a dyn Expansion<F>,
    top: i64,
    precision: usize,
    /// The number of blocks in an untruncated row, or `None` while rows are truncated.
    whole: Option<usize>,
    done: usize,
    leftovers: Matrix<F::Elem>,
    omega: usize,
    /// The multiplications so far, roughly.
    work: f64,
    heads: Option<Heads<F>>,
}

impl<'a, F: Field> Truncated<'a, F> {
    /// The search gives up with [`Error::TooDeep`] after about this many multiplications.
    const WORK_LIMIT: f64 = 1e13;
    /// What building one entry is charged, in multiplications, on top of the cost of eliminating it.
    const ENTRY_OVERHEAD: usize = 200;
    /// Below this precision a restart quadruples it, since short rows are cheap. From here on it doubles.
    const LOW_PRECISION: usize = 16;
    /// Rows are no longer truncated once their full length is at most this many times the precision. That
    /// saves all later restarts.
    const WHOLE_ROW_RATIO: usize = 4;

    pub(crate) fn new(matrix: &'a dyn Expansion<F>, top: i64, heads: Option<Heads<F>>) -> Self {
        let leftovers = Matrix::zero(matrix.field(), 0, 0);
        Self { matrix, top, precision: 1, whole: None, done: 0, leftovers, omega: 0, work: 0.0, heads }
    }

    fn step(&mut self) -> Result<(), Error> {
        let matrix = self.matrix;
        let columns = self.matrix.column_count();
        let top = self.top - self.done as i64;
        let depth = self.whole.map_or_else(|| self.precision - self.done, |whole| whole.max(self.done + 1));
        let mut rows: Vec<_> =
            (0..matrix.row_count()).map(|row| matrix.row(row, -(self.done as i64), depth)).collect();
        // With polynomial coefficients Ω is banded, and the rows stay as short as the band.
        let band =
            rows.iter().filter_map(SkewRow::order).min().map_or(1, |bottom| (top - bottom) as usize + 1);
        let blocks = band.min(depth).max(self.leftovers.columns() / columns);
        let write =
            |row: usize, line: &mut [F::Elem]| std::mem::take(&mut rows[row]).write_to(top, columns, line);
        let stacked = stack(matrix, &self.leftovers, blocks, write)?;
        self.work += stacked.entries().len() as f64 * (columns + Self::ENTRY_OVERHEAD) as f64;
        if self.work > Self::WORK_LIMIT {
            return Err(Error::TooDeep { levels: self.done });
        }
        let mut echelon = Echelon::new(matrix.field(), columns, blocks * columns);
        self.leftovers = insert(&mut echelon, stacked, &mut self.heads).tails;
        self.omega += echelon.rank();
        self.done += 1;
        Ok(())
    }
}

impl<F: Field> Levels for Truncated<'_, F> {
    fn rank(&mut self, mu: usize) -> Result<usize, Error> {
        if mu > self.precision && self.whole.is_none() {
            let precision = self.precision * if self.precision < Self::LOW_PRECISION { 4 } else { 2 };
            let whole = self.matrix.nature().spill.map(|spill| span(self.matrix, self.top) + spill);
            let whole = whole.filter(|&whole| whole <= Self::WHOLE_ROW_RATIO * precision);
            let heads = self.heads.as_ref().map(|_| Heads::new(self.matrix.field(), self.matrix.row_count()));
            *self = Self { precision, whole, work: self.work, ..Self::new(self.matrix, self.top, heads) };
        }
        while self.done < mu {
            self.step()?;
        }
        Ok(self.omega)
    }

    fn head_rows(&mut self, mu: usize, progress: &dyn Progress) -> Result<Vec<usize>, Error> {
        advance_to(self.done, self, mu, progress)?;
        Ok(self.heads.take().map(|heads| heads.support).unwrap_or_default())
    }
}
