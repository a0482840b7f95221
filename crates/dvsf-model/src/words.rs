//! A dense polynomial matrix of integers, kept as machine words until something needs its terms.

use std::ops::Deref;
use std::sync::OnceLock;

use dvsf_field::Field;
use dvsf_field::symbolic::{Coefficients, Constants, Expr, Names};
use dvsf_linalg::Matrix;
use dvsf_series::{Extent, SkewMatrix, SkewRow, Term};

/// The coefficients of s^0, s^1, ... In a finite field they are least residues.
#[derive(Clone, Debug)]
pub struct Words {
    coefficients: Vec<Matrix<i64>>,
    terms: usize,
    /// The range of powers in each column that is not zero.
    column_extents: Vec<Extent>,
}

impl Words {
    /// Panics unless there are `coefficients`, all of one shape.
    pub fn new(coefficients: Vec<Matrix<i64>>) -> Self {
        let (rows, columns) = (coefficients[0].rows(), coefficients[0].columns());
        assert!(coefficients.iter().all(|matrix| (matrix.rows(), matrix.columns()) == (rows, columns)));
        let mut terms = 0;
        let mut extents: Vec<Option<Extent>> = vec![None; columns];
        for (matrix, power) in coefficients.iter().zip(0..) {
            let mut counts = vec![0usize; columns];
            (0..rows).for_each(|i| {
                counts.iter_mut().zip(matrix.row(i)).for_each(|(n, &x)| *n += usize::from(x != 0))
            });
            terms += counts.iter().sum::<usize>();
            for column in (0..columns).filter(|&column| counts[column] > 0) {
                extents[column].get_or_insert(Extent { column, degree: power, order: power }).degree = power;
            }
        }
        Self { coefficients, terms, column_extents: extents.into_iter().flatten().collect() }
    }

    /// The coefficient of each power, from s^0 up.
    pub fn coefficients(&self) -> &[Matrix<i64>] {
        &self.coefficients
    }

    /// The range of powers in each column that is not zero.
    pub fn column_extents(&self) -> &[Extent] {
        &self.column_extents
    }

    fn row_of_each(&self, row: usize) -> Vec<&[i64]> {
        self.coefficients.iter().map(|matrix| matrix.row(row)).collect()
    }

    /// A row of the signature matrix.
    pub fn signature(&self, row: usize) -> Vec<Extent> {
        let lines = self.row_of_each(row);
        let mut extents = Vec::with_capacity(lines[0].len());
        for column in 0..lines[0].len() {
            let is_there = |line: &&[i64]| line[column] != 0;
            if let Some((order, degree)) =
                lines.iter().position(is_there).zip(lines.iter().rposition(is_there))
            {
                extents.push(Extent { column, degree: degree as i64, order: order as i64 });
            }
        }
        extents
    }

    /// A row over `field`, times s^`shift`, with at least the `depth` highest powers of each entry.
    pub fn row<F: Field>(&self, field: &F, row: usize, shift: i64, depth: usize) -> SkewRow<F::Elem> {
        let lines = self.row_of_each(row);
        let width = lines[0].len();
        let term = |column, power: i64, word| Term {
            column,
            power: shift + power,
            coefficient: field.integer(word),
        };
        if depth == 1 {
            // Passes without a branch find each entry's leading term. The row drops those that are zero.
            let mut leading = vec![(0, 0); width];
            for (line, power) in lines.iter().zip(0..) {
                for (slot, &word) in leading.iter_mut().zip(*line) {
                    *slot = if word == 0 { *slot } else { (power, word) };
                }
            }
            let terms =
                leading.into_iter().enumerate().map(|(column, (power, word))| term(column, power, word));
            return SkewRow::new(field, terms.collect());
        }
        let mut terms =
            Vec::with_capacity(lines.iter().map(|line| line.iter().filter(|&&x| x != 0).count()).sum());
        for column in 0..width {
            for (line, power) in lines.iter().zip(0..).filter(|(line, _)| line[column] != 0) {
                terms.push(term(column, power, line[column]));
            }
        }
        SkewRow::new(field, terms)
    }

    fn to_terms(&self) -> SkewMatrix<Expr> {
        let exact = Coefficients::new(Constants::rationals(), Names::default());
        let first = &self.coefficients[0];
        SkewMatrix::new(
            first.columns(),
            (0..first.rows()).map(|row| self.row(&exact, row, 0, usize::MAX)).collect(),
        )
    }
}

/// The matrix of a model. It dereferences to its terms, which are four times the size of [`Words`], and are made from
/// those when they are first needed.
#[derive(Clone, Debug)]
pub struct Stored {
    words: Option<Words>,
    terms: OnceLock<SkewMatrix<Expr>>,
}

impl From<SkewMatrix<Expr>> for Stored {
    fn from(terms: SkewMatrix<Expr>) -> Self {
        Self { words: None, terms: terms.into() }
    }
}

impl From<Words> for Stored {
    /// A matrix that is mostly zeros is smaller as terms, and is solved from those.
    fn from(words: Words) -> Self {
        /// A term takes the room of this many words.
        const WORDS_PER_TERM: usize = size_of::<Term<Expr>>() / size_of::<i64>();
        let places = words.coefficients.len() * words.coefficients[0].entries().len();
        if WORDS_PER_TERM * words.terms < places {
            words.to_terms().into()
        } else {
            Self { words: Some(words), terms: OnceLock::new() }
        }
    }
}

impl Deref for Stored {
    type Target = SkewMatrix<Expr>;

    #[inline]
    fn deref(&self) -> &SkewMatrix<Expr> {
        self.terms.get_or_init(|| self.words.as_ref().expect("there are words or terms").to_terms())
    }
}

/// None of these makes the terms, but for the last.
impl Stored {
    /// The words, if it has them.
    #[inline]
    pub fn words(&self) -> Option<&Words> {
        self.words.as_ref()
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.words().map_or_else(|| (**self).row_count(), |words| words.coefficients[0].rows())
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.words().map_or_else(|| (**self).column_count(), |words| words.coefficients[0].columns())
    }

    /// The number of terms.
    pub fn term_count(&self) -> usize {
        self.words().map_or_else(|| (**self).term_count(), |words| words.terms)
    }

    /// The highest power, or `None` for a zero matrix.
    pub fn degree(&self) -> Option<i64> {
        self.words()
            .map_or_else(|| (**self).degree(), |words| words.column_extents.iter().map(|at| at.degree).max())
    }

    /// The lowest power, or `None` for a zero matrix.
    pub fn order(&self) -> Option<i64> {
        self.words()
            .map_or_else(|| (**self).order(), |words| words.column_extents.iter().map(|at| at.order).min())
    }

    /// Whether `test` holds for some coefficient. It must be false for every integer.
    pub fn has_non_integer(&self, test: impl Fn(&Expr) -> bool) -> bool {
        self.words.is_none() && self.terms().any(|term| test(&term.coefficient))
    }

    /// A row of the signature matrix.
    pub fn signature(&self, row: usize) -> Vec<Extent> {
        self.words().map_or_else(|| self.rows()[row].extents(), |words| words.signature(row))
    }

    /// The terms.
    pub fn into_terms(self) -> SkewMatrix<Expr> {
        self.terms.into_inner().unwrap_or_else(|| self.words.expect("there are words or terms").to_terms())
    }
}
