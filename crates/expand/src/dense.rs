//! ω_μ of a dense matrix, one block of columns at a time.
//!
//! Ω_μ is block upper triangular. Once the first d blocks of columns are eliminated, the rows that gave no
//! pivot are the *leftovers*. The rank of the next block, in them and in block row d, is N_d.

use dvsf_field::Field;
use dvsf_linalg::{Echelon, Matrix, memory};
use dvsf_series::{Error, Expansion, SkewRow};

use crate::search::{Levels, powers};

/// The number of powers from s^`top` down to the lowest of the matrix.
fn span<F: Field>(matrix: &dyn Expansion<F>, top: i64) -> usize {
    powers(matrix).map_or(0, |powers| (top - powers.start()) as usize) + 1
}

/// `leftovers`, and under them `rows`, whose coefficients of s^`top`, s^(`top` - 1), ... go side by side.
fn stack<F: Field>(
    matrix: &dyn Expansion<F>,
    leftovers: &Matrix<F::Elem>,
    rows: impl ExactSizeIterator<Item = SkewRow<F::Elem>>,
    top: i64,
    blocks: usize,
) -> Result<Matrix<F::Elem>, Error> {
    let (columns, height) = (matrix.column_count(), leftovers.rows() + rows.len());
    memory::check::<F::Elem>(&[2, height, blocks, columns])?;
    let mut stacked = Matrix::zero(matrix.field(), height, blocks * columns);
    for i in 0..leftovers.rows() {
        stacked.row_mut(i)[..leftovers.columns()].clone_from_slice(leftovers.row(i));
    }
    for (row, i) in rows.zip(leftovers.rows()..) {
        let line = stacked.row_mut(i);
        for term in row.into_terms().into_iter().filter(|term| top - term.power < blocks as i64) {
            line[(top - term.power) as usize * columns + term.column] = term.coefficient;
        }
    }
    Ok(stacked)
}

/// For a commuting operator. Block row d + 1 is block row d moved one block, so the pivots of one level
/// serve the next as they stand, and only the leftovers are new.
pub(crate) struct Toeplitz<'a, F: Field> {
    matrix: &'a dyn Expansion<F>,
    blocks: usize,
    echelon: Echelon<F>,
    leftovers: Matrix<F::Elem>,
    /// The blocks of zeros with which the leftovers would start.
    idle: usize,
    omega: usize,
}

impl<'a, F: Field> Toeplitz<'a, F> {
    pub(crate) fn new(matrix: &'a dyn Expansion<F>, top: i64) -> Result<Self, Error> {
        let (field, columns, rows) = (matrix.field(), matrix.column_count(), 0..matrix.row_count());
        let blocks = span(matrix, top);
        let none = Matrix::zero(field, 0, 0);
        let leftovers = stack(matrix, &none, rows.map(|row| matrix.row(row, 0, blocks)), top, blocks)?;
        Ok(Self {
            matrix,
            blocks,
            echelon: Echelon::new(field, columns, blocks * columns),
            leftovers,
            idle: 0,
            omega: 0,
        })
    }
}

impl<F: Field> Levels for Toeplitz<'_, F> {
    fn rank(&mut self, _: usize) -> Result<usize, Error> {
        let (field, columns) = (self.matrix.field(), self.matrix.column_count());
        if self.idle > 0 {
            self.idle -= 1;
        } else {
            let tails =
                self.echelon.insert(std::mem::replace(&mut self.leftovers, Matrix::zero(field, 0, 0))).tails;
            let first = |i: usize| Some((i, tails.row(i).iter().position(|x| !field.is_zero(x))?));
            let alive: Vec<_> = (0..tails.rows()).filter_map(first).collect();
            self.idle = alive.iter().map(|(_, first)| first / columns).min().unwrap_or(0);
            self.leftovers = Matrix::zero(field, alive.len(), self.blocks * columns);
            for (k, &(i, _)) in alive.iter().enumerate() {
                let tail = &tails.row(i)[self.idle * columns..];
                self.leftovers.row_mut(k)[..tail.len()].clone_from_slice(tail);
            }
        }
        self.omega += self.echelon.rank();
        Ok(self.omega)
    }

    fn settled(&self) -> Option<usize> {
        (self.leftovers.rows() == 0).then(|| self.echelon.rank())
    }
}

/// For any operator. Rows are cut off `precision` blocks from the start of Ω, and when the search gets
/// there it starts again with twice as many, or with whole rows if those are no longer.
pub(crate) struct Frontier<'a, F: Field> {
    matrix: &'a dyn Expansion<F>,
    top: i64,
    precision: usize,
    /// The blocks of a whole row, once rows are no longer cut off.
    whole: Option<usize>,
    done: usize,
    leftovers: Matrix<F::Elem>,
    omega: usize,
    /// The multiplications so far, roughly.
    work: f64,
}

impl<'a, F: Field> Frontier<'a, F> {
    const WORK_LIMIT: f64 = 1e13;

    pub(crate) fn new(matrix: &'a dyn Expansion<F>, top: i64) -> Self {
        let leftovers = Matrix::zero(matrix.field(), 0, 0);
        Self { matrix, top, precision: 1, whole: None, done: 0, leftovers, omega: 0, work: 0.0 }
    }

    fn step(&mut self) -> Result<(), Error> {
        let (matrix, columns) = (self.matrix, self.matrix.column_count());
        let top = self.top - self.done as i64;
        let depth = self.whole.map_or_else(|| self.precision - self.done, |whole| whole.max(self.done + 1));
        let rows: Vec<_> =
            (0..matrix.row_count()).map(|row| matrix.row(row, -(self.done as i64), depth)).collect();
        // With polynomial coefficients Ω is banded, and the rows stay as short as the band.
        let band =
            rows.iter().filter_map(SkewRow::order).min().map_or(1, |bottom| (top - bottom) as usize + 1);
        let blocks = band.min(depth).max(self.leftovers.columns() / columns);
        let stacked = stack(matrix, &self.leftovers, rows.into_iter(), top, blocks)?;
        self.work += stacked.entries().len() as f64 * (columns + 200) as f64;
        if self.work > Self::WORK_LIMIT {
            return Err(Error::TooDeep { levels: self.done });
        }
        let mut echelon = Echelon::new(matrix.field(), columns, blocks * columns);
        self.leftovers = echelon.insert(stacked).tails;
        self.omega += echelon.rank();
        self.done += 1;
        Ok(())
    }
}

impl<F: Field> Levels for Frontier<'_, F> {
    fn rank(&mut self, mu: usize) -> Result<usize, Error> {
        if mu > self.precision && self.whole.is_none() {
            let precision = self.precision * if self.precision < 16 { 4 } else { 2 };
            let whole = self.matrix.nature().spill.map(|spill| span(self.matrix, self.top) + spill);
            let whole = whole.filter(|&whole| whole <= 4 * precision);
            *self = Self { precision, whole, work: self.work, ..Self::new(self.matrix, self.top) };
        }
        while self.done < mu {
            self.step()?;
        }
        Ok(self.omega)
    }
}
