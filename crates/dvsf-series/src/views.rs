//! Expansions made from other expansions, without copying them.

use std::fmt;

use dvsf_field::Field;

use crate::{Expansion, Extent, Nature, SkewRow};

/// Some rows and columns of a matrix.
#[derive(Debug)]
pub struct Submatrix<'a, F: Field> {
    whole: &'a dyn Expansion<F>,
    rows: &'a [usize],
    columns: Vec<usize>,
}

impl<'a, F: Field> Submatrix<'a, F> {
    /// The given rows in the order given, and the given columns in increasing order.
    pub fn new(whole: &'a dyn Expansion<F>, rows: &'a [usize], columns: &[usize]) -> Self {
        let mut columns = columns.to_vec();
        columns.sort_unstable();
        Self { whole, rows, columns }
    }

    fn place(&self, column: usize) -> Option<usize> {
        if self.columns.len() == self.whole.column_count() {
            return Some(column);
        }
        self.columns.binary_search(&column).ok()
    }
}

/// The matrix with entries s^c_i A_ij s^-d_j, for row offsets c and column offsets d.
#[derive(Debug)]
pub struct Scaled<'a, F: Field> {
    whole: &'a dyn Expansion<F>,
    rows: &'a [i64],
    columns: &'a [i64],
}

impl<'a, F: Field> Scaled<'a, F> {
    /// No row offset may be negative, and `whole` must allow positive powers.
    pub fn new(whole: &'a dyn Expansion<F>, rows: &'a [i64], columns: &'a [i64]) -> Self {
        Self { whole, rows, columns }
    }
}

/// The same matrix expanded at s = 0 instead of infinity, so that every power changes sign.
#[derive(Debug)]
pub struct Reflected<'a, F: Field> {
    whole: &'a dyn Expansion<F>,
}

impl<'a, F: Field> Reflected<'a, F> {
    /// The ring must have no δ, and `whole` must allow positive powers.
    pub fn new(whole: &'a dyn Expansion<F>) -> Self {
        Self { whole }
    }
}

/// The methods that every view passes on unchanged.
macro_rules! same_ring {
    () => {
        fn field(&self) -> &F {
            self.whole.field()
        }

        fn nature(&self) -> Nature {
            self.whole.nature()
        }

        fn random(&self, count: usize) -> Option<Vec<F::Elem>> {
            self.whole.random(count)
        }
    };
}

impl<F: Field> Expansion<F> for Submatrix<'_, F> {
    same_ring!();

    fn row_count(&self) -> usize {
        self.rows.len()
    }

    fn column_count(&self) -> usize {
        self.columns.len()
    }

    fn signature(&self, row: usize) -> Vec<Extent> {
        let signature = self.whole.signature(self.rows[row]).into_iter();
        signature.filter_map(|extent| Some(Extent { column: self.place(extent.column)?, ..extent })).collect()
    }

    fn row(&self, row: usize, power: i64, depth: usize) -> SkewRow<F::Elem> {
        self.whole.row(self.rows[row], power, depth).renumbered(|column| self.place(column))
    }
}

impl<F: Field> Expansion<F> for Scaled<'_, F> {
    same_ring!();

    fn row_count(&self) -> usize {
        self.rows.len()
    }

    fn column_count(&self) -> usize {
        self.columns.len()
    }

    fn signature(&self, row: usize) -> Vec<Extent> {
        // Since s a = σ(a) s + δ(a), multiplying by a skew s on the left need not raise the lowest power.
        let lift = if self.nature().commutes { self.rows[row] } else { 0 };
        let mut signature = self.whole.signature(row);
        for extent in &mut signature {
            extent.degree += self.rows[row] - self.columns[extent.column];
            extent.order += lift - self.columns[extent.column];
        }
        signature
    }

    fn row(&self, row: usize, power: i64, depth: usize) -> SkewRow<F::Elem> {
        self.whole.row(row, power + self.rows[row], depth).shifted_right(|column| -self.columns[column])
    }
}

impl<F: Field> Expansion<F> for Reflected<'_, F> {
    same_ring!();

    fn row_count(&self) -> usize {
        self.whole.row_count()
    }

    fn column_count(&self) -> usize {
        self.whole.column_count()
    }

    fn signature(&self, row: usize) -> Vec<Extent> {
        self.whole.signature(row).into_iter().map(Extent::reflected).collect()
    }

    fn row(&self, row: usize, power: i64, _: usize) -> SkewRow<F::Elem> {
        let spans =
            self.whole.signature(row).into_iter().map(|extent| (extent.degree - extent.order) as usize + 1);
        self.whole.row(row, -power, spans.max().unwrap_or(0)).reflected()
    }
}

impl<F: Field> fmt::Debug for dyn Expansion<F> + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} × {} expansion over {:?}", self.row_count(), self.column_count(), self.field())
    }
}
