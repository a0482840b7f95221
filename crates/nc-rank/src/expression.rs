//! Polynomial and rational entries, and the linear matrix that stands for them.

use std::collections::BTreeMap;

use dvsf_field::Field;
use dvsf_linalg::Progress;
use rand::RngCore;

use crate::check::{self, Invalid};
use crate::{Coefficient, CommutativeRank, Entry, Error, Ground, LinearMatrix, Method, NcRank, Witness};

/// The most rows that linearising one matrix may add.
const MAX_ADDED_ROWS: usize = 1 << 14;

/// The most rows that all denominators together may add. It is larger, since they are solved one at a time.
const MAX_DENOMINATOR_ROWS: usize = 8 * MAX_ADDED_ROWS;

/// An element of the free skew field, as it is written. Constants commute with the symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression<T> {
    /// An element of the ground field.
    Constant(T),
    /// The symbol with this number, from 0.
    Symbol(usize),
    /// The sum of the terms.
    Sum(Vec<Self>),
    /// The product of the factors, from left to right.
    Product(Vec<Self>),
    /// A power. With a negative exponent, the base must not be zero.
    Power(Box<Self>, i64),
}

impl<T> Expression<T> {
    /// The inverse.
    pub fn inverse(self) -> Self {
        Self::Power(Box::new(self), -1)
    }

    /// Lists the bases of negative powers, each after those inside it.
    fn inverted<'a>(&'a self, found: &mut Vec<&'a Self>) {
        match self {
            Self::Constant(_) | Self::Symbol(_) => {}
            Self::Sum(parts) | Self::Product(parts) => parts.iter().for_each(|part| part.inverted(found)),
            Self::Power(base, exponent) => {
                base.inverted(found);
                found.extend((*exponent < 0).then_some(&**base));
            }
        }
    }
}

/// A matrix of expressions. Entries that are not listed are zero, and those in one place add up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpressionMatrix<T> {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// The entries.
    pub entries: Vec<Entry<Expression<T>>>,
}

/// A linear matrix with the matrix that was given as a Schur complement.
///
/// Its coefficients are the constant term, if any, and then those of the symbols that occur, in order.
#[derive(Clone, Debug)]
pub struct Linearised<T> {
    /// The linear matrix.
    pub matrix: LinearMatrix<T>,
    /// How many rows, and columns, it has beyond those given. Its ranks are larger by as much.
    pub added: usize,
    /// For each expression that is inverted, the place of its entry and a square matrix that is full unless the
    /// expression is zero. Each comes after those of the expressions inside it.
    pub denominators: Vec<Entry<LinearMatrix<T>>>,
}

/// The rank of a matrix of expressions, with its proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExpressionRank<T> {
    /// The rank over the free skew field. For a single expression, 0 means that it is identically zero.
    pub rank: usize,
    /// The nc-rank of the linear matrix.
    pub linear: NcRank<T>,
    /// For each denominator, a proof that it is not zero.
    pub denominators: Vec<Witness>,
}

impl<T> ExpressionRank<T> {
    /// A claim to hand to [`Linearised::check`].
    pub fn new(rank: usize, linear: NcRank<T>, denominators: Vec<Witness>) -> Self {
        Self { rank, linear, denominators }
    }
}

impl<T: Clone> ExpressionMatrix<T> {
    /// Higman's trick: adds a row and a column for each product and each inverse. Panics if an entry lies outside.
    ///
    /// ```
    /// use nc_rank::Expression::{Product, Symbol};
    /// use nc_rank::{Entry, ExpressionMatrix, Method, Rationals, Silent};
    ///
    /// let entry = Entry { row: 0, column: 0, value: Product(vec![Symbol(0), Symbol(1)]) };
    /// let linear = ExpressionMatrix { rows: 1, columns: 1, entries: vec![entry] }.linearise(&Rationals)?;
    /// assert_eq!((linear.added, linear.matrix.rows()), (1, 2));
    /// let answer = linear.solve(&Rationals, Method::BlowUp, &mut rand::rng(), &Silent)?;
    /// assert_eq!(answer.rank, 1);
    /// linear.check(&Rationals, &answer)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn linearise<F: Field<Elem = T>>(&self, field: &F) -> Result<Linearised<T>, Error> {
        let mut rows_left = MAX_ADDED_ROWS;
        let entries = self.entries.iter().map(|entry| (entry.row, entry.column, &entry.value));
        assert!(
            entries.clone().all(|(i, j, _)| i < self.rows && j < self.columns),
            "an entry lies outside the matrix"
        );
        let matrix = Builder::build(field, self.rows, self.columns, entries, &mut rows_left)?;

        let mut denominators = Vec::new();
        let mut rows_left = MAX_DENOMINATOR_ROWS;
        for &Entry { row, column, ref value } in &self.entries {
            let mut inverted = Vec::new();
            value.inverted(&mut inverted);
            for base in inverted {
                let value = Builder::build(field, 1, 1, [(0, 0, base)].into_iter(), &mut rows_left)?;
                denominators.push(Entry { row, column, value });
            }
        }
        Ok(Linearised { added: matrix.rows() - self.rows, matrix, denominators })
    }
}

impl<T: Clone> Expression<T> {
    /// The entries of the linearisation of a polynomial, or `None` if
    /// the expression has an inverse, or too many factors.
    pub(crate) fn linear_entries<F: Field<Elem = T>>(&self, field: &F) -> Option<EntriesBySymbol<T>> {
        let mut inverted = Vec::new();
        self.inverted(&mut inverted);
        let rows_left = &mut { MAX_DENOMINATOR_ROWS };
        let mut builder = Builder { field, rows: 1, columns: 1, rows_left, entries: BTreeMap::new() };
        (inverted.is_empty() && builder.add(0, 0, &field.one(), self).is_ok()).then_some(builder.entries)
    }
}

/// The entries of a linear matrix by symbol, with `None` for the constant term.
pub(crate) type EntriesBySymbol<T> = BTreeMap<Option<usize>, Vec<Entry<T>>>;

struct Builder<'a, F: Field> {
    field: &'a F,
    rows: usize,
    columns: usize,
    rows_left: &'a mut usize,
    entries: EntriesBySymbol<F::Elem>,
}

impl<'a, F: Field> Builder<'a, F> {
    fn build(
        field: &'a F,
        rows: usize,
        columns: usize,
        entries: impl Iterator<Item = (usize, usize, &'a Expression<F::Elem>)>,
        rows_left: &'a mut usize,
    ) -> Result<LinearMatrix<F::Elem>, Error> {
        let mut builder = Self { field, rows, columns, rows_left, entries: BTreeMap::new() };
        for (row, column, expression) in entries {
            builder.add(row, column, &field.one(), expression)?;
        }
        let coefficients =
            builder.entries.into_values().map(|entries| Coefficient::from_entries(field, entries));
        Ok(LinearMatrix::new(builder.rows, builder.columns, coefficients.collect()))
    }

    fn put(&mut self, symbol: Option<usize>, row: usize, column: usize, value: F::Elem) {
        if !self.field.is_zero(&value) {
            self.entries.entry(symbol).or_default().push(Entry { row, column, value });
        }
    }

    /// A new row and a new column.
    fn grow(&mut self) -> Result<(usize, usize), Error> {
        *self.rows_left =
            self.rows_left.checked_sub(1).ok_or(Error::TooManyFactors { limit: MAX_ADDED_ROWS })?;
        (self.rows, self.columns) = (self.rows + 1, self.columns + 1);
        Ok((self.rows - 1, self.columns - 1))
    }

    /// Adds `scalar` times `expression` to an entry of the Schur complement.
    fn add(
        &mut self,
        row: usize,
        column: usize,
        scalar: &F::Elem,
        expression: &Expression<F::Elem>,
    ) -> Result<(), Error> {
        let field = self.field;
        match expression {
            Expression::Constant(value) => self.put(None, row, column, field.mul(scalar, value)),
            Expression::Symbol(symbol) => self.put(Some(*symbol), row, column, scalar.clone()),
            Expression::Sum(terms) => {
                terms.iter().try_for_each(|term| self.add(row, column, scalar, term))?
            }
            Expression::Product(factors) => {
                // Constants commute with symbols, so one that follows only symbols joins the scalar in front.
                let mut scalar = scalar.clone();
                let mut kept = Vec::new();
                let mut only_symbols = true;
                for factor in factors {
                    match factor {
                        Expression::Constant(value) if only_symbols => scalar = field.mul(&scalar, value),
                        _ => {
                            only_symbols &= matches!(factor, Expression::Symbol(_));
                            kept.push((factor, false));
                        }
                    }
                }
                self.add_product(row, column, scalar, kept.into_iter())?;
            }
            Expression::Power(base, exponent) => {
                let factors = (0..exponent.unsigned_abs()).map(|_| (&**base, *exponent < 0));
                self.add_product(row, column, scalar.clone(), factors)?;
            }
        }
        Ok(())
    }

    /// Adds `scalar` times a product to an entry of the Schur complement. Each factor says whether it is inverted.
    ///
    /// The Schur complement of the lower right entry in [0, f; g, -1] is f g, and in [0, 1; -1, f] it is f⁻¹.
    fn add_product<'e>(
        &mut self,
        mut row: usize,
        last_column: usize,
        mut scalar: F::Elem,
        factors: impl Iterator<Item = (&'e Expression<F::Elem>, bool)>,
    ) -> Result<(), Error>
    where
        F::Elem: 'e,
    {
        let mut factors = factors.peekable();
        let field = self.field;
        if factors.peek().is_none() {
            self.put(None, row, last_column, scalar.clone());
        }
        while let Some((factor, inverted)) = factors.next() {
            let link = factors.peek().map(|_| self.grow()).transpose()?;
            let column = link.map_or(last_column, |(_, column)| column);
            if inverted {
                let (inner_row, inner_column) = self.grow()?;
                self.put(None, row, inner_column, scalar);
                self.put(None, inner_row, column, field.integer(-1));
                self.add(inner_row, inner_column, &field.one(), factor)?;
            } else {
                self.add(row, column, &scalar, factor)?;
            }
            scalar = field.one();
            if let Some((next_row, _)) = link {
                self.put(None, next_row, column, field.integer(-1));
                row = next_row;
            }
        }
        Ok(())
    }
}

impl<T: Clone> Linearised<T> {
    /// The rank of the matrix that was given. An inverse of zero is an error.
    pub fn solve<F: Ground<Elem = T>>(
        &self,
        field: &F,
        method: Method,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<ExpressionRank<T>, Error> {
        let mut denominators = Vec::new();
        for &Entry { row, column, ref value } in &self.denominators {
            progress.explain(format_args!("a denominator in row {}, column {}:", row + 1, column + 1));
            let answer = crate::solve(field, value, method, rng, progress).map_err(|error| match error {
                Error::Undecided { .. } => {
                    Error::Undecided { lower: 0, upper: self.matrix.full_rank() - self.added }
                }
                other => other,
            })?;
            if answer.rank < value.rows() {
                return Err(Error::InverseOfZero { row, column, denominator: denominators.len() });
            }
            denominators.push(answer.witness);
        }
        if self.added > 0 {
            progress.explain(format_args!("the linear matrix, with {} more rows and columns:", self.added));
        }
        let linear =
            crate::solve(field, &self.matrix, method, rng, progress).map_err(|error| match error {
                Error::Undecided { lower, upper } => {
                    Error::Undecided { lower: lower.saturating_sub(self.added), upper: upper - self.added }
                }
                other => other,
            })?;
        Ok(ExpressionRank { rank: linear.rank - self.added, linear, denominators })
    }

    /// Checks that `answer` proves its rank.
    pub fn check<F: Ground<Elem = T>>(&self, field: &F, answer: &ExpressionRank<T>) -> Result<(), Invalid> {
        if answer.denominators.len() != self.denominators.len()
            || answer.rank.checked_add(self.added) != Some(answer.linear.rank)
        {
            return Err(Invalid::Shape);
        }
        for (denominator, witness) in self.denominators.iter().zip(&answer.denominators) {
            if check::lower_bound(field, &denominator.value, witness)? < denominator.value.rows() {
                return Err(Invalid::Denominator);
            }
        }
        check::proof(field, &self.matrix, &answer.linear)
    }

    /// The rank when the symbols commute, as [`commutative_rank`](crate::commutative_rank) finds it.
    ///
    /// It is `None` if a denominator is then zero, and the chance that this is said wrongly is at most `error`.
    pub fn commutative_rank<F: Ground<Elem = T>>(
        &self,
        field: &F,
        ceiling: Option<usize>,
        error: f64,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Option<CommutativeRank>, Error> {
        let share = error / (self.denominators.len() + 1) as f64;
        for Entry { value, .. } in &self.denominators {
            if crate::commutative_rank(field, value, None, share, rng, progress)?.rank < value.rows() {
                return Ok(None);
            }
        }
        let ceiling = ceiling.map(|rank| rank + self.added);
        let found = crate::commutative_rank(field, &self.matrix, ceiling, share, rng, progress)?;
        Ok(Some(CommutativeRank { rank: found.rank.saturating_sub(self.added), ..found }))
    }
}
