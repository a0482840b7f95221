//! Matrices that are linear in the symbols, with any powers of s.

use std::collections::BTreeMap;

use dvsf_field::Field;
use dvsf_linalg::Matrix;
use nc_rank::{Coefficient, Dyad, LinearMatrix};

use crate::Error;

/// The most that the size times a power may be, so that the difference of two degrees fits an `i64`.
const MAX_DEGREE: i128 = 1 << 61;

/// The term `coefficient` x_`symbol` s^`power`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term<T> {
    /// Any number that names the symbol. A constant term gets a symbol of its own, which changes no degree.
    pub symbol: usize,
    /// The power of s. It may be negative.
    pub power: i64,
    /// The matrix.
    pub coefficient: Coefficient<T>,
}

/// A term whose symbol is an index into those that occur, and whose power is wide enough to be shifted.
///
/// Its dyads never cancel: either there is only one, or each lies in a different row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Part<T> {
    pub(crate) symbol: usize,
    pub(crate) power: i128,
    pub(crate) coefficient: Coefficient<T>,
}

/// Dyads by their symbol and power, in no particular form.
pub(crate) type DyadGroups<T> = BTreeMap<(usize, i128), Vec<Dyad<T>>>;

/// The sum of each group, in order.
pub(crate) fn into_parts<F: Field>(field: &F, groups: DyadGroups<F::Elem>) -> Vec<Part<F::Elem>> {
    let part = |((symbol, power), dyads)| {
        let sum = Coefficient::from_dyads(dyads);
        Part { symbol, power, coefficient: if sum.dyads().len() > 1 { sum.by_rows(field) } else { sum } }
    };
    groups.into_iter().map(part).filter(|part| !part.coefficient.dyads().is_empty()).collect()
}

/// The matrix Σ A_(k,w) x_k s^w. Only the terms that occur are stored, so a large power takes no extra memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeightedMatrix<T> {
    rows: usize,
    columns: usize,
    symbols: Vec<usize>,
    /// In order of symbol and power, with no two alike.
    pub(crate) parts: Vec<Part<T>>,
}

impl<T: Clone> WeightedMatrix<T> {
    /// The sum of `terms`, which may come in any order, repeat or be zero. Panics if one does not fit the shape.
    pub fn new<F: Field<Elem = T>>(
        field: &F,
        rows: usize,
        columns: usize,
        terms: impl IntoIterator<Item = Term<T>>,
    ) -> Self {
        let mut groups = DyadGroups::new();
        for Term { symbol, power, coefficient } in terms {
            assert!(coefficient.fits(rows, columns), "an entry lies outside the matrix");
            groups.entry((symbol, power.into())).or_default().extend(coefficient.into_dyads());
        }
        let mut parts = into_parts(field, groups);
        let mut symbols = Vec::new();
        for part in &mut parts {
            if symbols.last() != Some(&part.symbol) {
                symbols.push(part.symbol);
            }
            part.symbol = symbols.len() - 1;
        }
        Self { rows, columns, symbols, parts }
    }

    /// The same matrix over a subfield. See [`Coefficient::restrict_scalars`].
    pub fn restrict_scalars<G: Field>(
        &self,
        subfield: &G,
        degree: usize,
        regular: impl Fn(&T) -> Matrix<G::Elem>,
    ) -> WeightedMatrix<G::Elem> {
        let term = |part: &Part<T>| Term {
            symbol: self.symbols[part.symbol],
            power: part.power as i64,
            coefficient: part.coefficient.restrict_scalars(subfield, degree, &regular),
        };
        WeightedMatrix::new(subfield, self.rows * degree, self.columns * degree, self.parts.iter().map(term))
    }

    /// The linear matrix with a symbol of its own for each term. No choice of powers has a larger rank.
    pub fn split(&self) -> LinearMatrix<T> {
        LinearMatrix::new(
            self.rows,
            self.columns,
            self.parts.iter().map(|part| part.coefficient.clone()).collect(),
        )
    }
}

impl<T> WeightedMatrix<T> {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The symbols that occur, in increasing order. A witness has a matrix for each.
    pub fn symbols(&self) -> &[usize] {
        &self.symbols
    }

    /// Whether each symbol has one power of s, and a coefficient that is stored as one dyad.
    ///
    /// This is a matroid intersection problem. Its degree is the same whether or not the symbols commute.
    pub fn has_rank_one_terms(&self) -> bool {
        self.parts.len() == self.symbols.len()
            && self.parts.iter().all(|part| part.coefficient.dyads().len() == 1)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &T> {
        self.parts.iter().flat_map(|part| part.coefficient.values())
    }

    /// The matrix with these in place of its [`values`](Self::values).
    pub(crate) fn with_values(
        &self,
        field: &impl Field<Elem = u64>,
        values: Vec<u64>,
    ) -> WeightedMatrix<u64> {
        let mut values = values.into_iter();
        let mut image = |Part { symbol, power, coefficient }: &Part<T>| {
            let image = coefficient.map(|_| values.next().expect("there is one for each value"));
            let mut dyads = image.into_dyads();
            dyads.retain(|dyad| [&dyad.left, &dyad.right].iter().all(|v| v.entries(field).next().is_some()));
            Part { symbol: *symbol, power: *power, coefficient: Coefficient::from_dyads(dyads) }
        };
        let parts = self.parts.iter().map(&mut image).collect();
        WeightedMatrix { rows: self.rows, columns: self.columns, symbols: self.symbols.clone(), parts }
    }

    /// The lowest and the highest power, or zeros if there is no term.
    pub(crate) fn power_range(&self) -> [i128; 2] {
        let powers = || self.parts.iter().map(|part| part.power);
        [powers().min().unwrap_or(0), powers().max().unwrap_or(0)]
    }

    /// The lowest power in each column, or `None` for a column of zeros. No minor has a degree below their sum.
    pub(crate) fn lowest_powers<F: Field<Elem = T>>(&self, field: &F) -> Vec<Option<i128>> {
        let mut lowest: Vec<Option<i128>> = vec![None; self.columns];
        for part in &self.parts {
            for (j, _) in part.coefficient.dyads().iter().flat_map(|dyad| dyad.right.entries(field)) {
                lowest[j] = Some(lowest[j].map_or(part.power, |power| power.min(part.power)));
            }
        }
        lowest
    }

    /// Refuses a matrix whose degrees might overflow, or whose size alone passes the memory limit.
    pub(crate) fn require_small(&self) -> Result<(), Error> {
        dvsf_linalg::memory::check::<i128>(&[16, self.rows.saturating_add(self.columns)])?;
        let [lowest, highest] = self.power_range();
        let fits = self.rows.min(self.columns) as i128 * highest.max(-lowest) <= MAX_DEGREE;
        if fits { Ok(()) } else { Err(Error::PowerTooLarge) }
    }

    pub(crate) fn require_square(&self) -> Result<(), Error> {
        let (rows, columns) = (self.rows, self.columns);
        if rows == columns { self.require_small() } else { Err(Error::NotSquare { rows, columns }) }
    }
}
