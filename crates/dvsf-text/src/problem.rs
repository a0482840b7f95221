//! A problem: a ring, a matrix over it, and what the text said besides.

use std::str::FromStr;

use dvsf_field::symbolic::{Expr, Operator};
use dvsf_field::{Poly, Ring};
use dvsf_series::{SkewMatrix, SkewRow};

use crate::error::{Error, Place};
use crate::evaluate::{Binding, applied_to_one};
use crate::market::polynomial;
use crate::{Digits, MatrixMarket, Reader, Symbolic, file, show};

/// What a caller adds to the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// A field to use in place of the text's, written like the value of the `field` key.
    pub field: Option<String>,
    /// Values for parameters, each written `NAME=VALUE`.
    pub values: Vec<String>,
    /// The highest power of a `root` operator to which an endless series is expanded.
    pub bound: Option<u64>,
}

/// A part of a problem file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// The value of `field`.
    Field,
    /// The value of `operator`.
    Operator,
    /// The list of parameters.
    Parameters,
    /// The list of functions.
    Functions,
    /// The list of symbols.
    Symbols,
    /// The list of unknowns.
    Unknowns,
    /// The start of the matrix or the equations, or the sizes in a Matrix Market file.
    Body,
}

/// What a system of equations has beyond its matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equations {
    pub(crate) unknowns: Vec<String>,
    /// Operators that act on the function 1, in column 0, and on the sources.
    pub(crate) right_sides: Vec<SkewRow<Expr>>,
    /// The texts of the functions that are not coefficients, such as `2^n`.
    pub(crate) sources: Vec<String>,
}

impl Equations {
    /// The names of the unknowns, in column order.
    pub fn unknowns(&self) -> &[String] {
        &self.unknowns
    }
}

/// A matrix over a ring. `Display` writes a problem file that reads back as the same matrix over the same ring.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) operator: Operator,
    pub(crate) matrix: SkewMatrix<Expr>,
    pub(crate) denominators: Option<Vec<Poly<Expr>>>,
    pub(crate) equations: Option<Equations>,
    pub(crate) symbolic: Option<Symbolic>,
    pub(crate) truncation: Option<u64>,
    pub(crate) digits: Digits,
    pub(crate) lines: Vec<usize>,
    pub(crate) places: Vec<(Key, Place)>,
    /// The parameters that were given values, which the operator's field does not have.
    pub(crate) values: Vec<(String, Binding)>,
}

impl Problem {
    /// The problem of a matrix that was built in a program.
    pub fn new(operator: Operator, matrix: SkewMatrix<Expr>) -> Self {
        Self {
            operator,
            matrix,
            denominators: None,
            equations: None,
            symbolic: None,
            truncation: None,
            digits: Digits::default(),
            lines: Vec::new(),
            places: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Reads a problem file, or one Matrix Market file.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Error> {
        if MatrixMarket::is_marked(text) {
            return Self::from_matrix_market(&[text], options);
        }
        file::read(text, options).map_err(|error| error.located(text))
    }

    /// Reads A0 + A1 s + ... from Matrix Market files. Repeated entries are summed.
    pub fn from_matrix_market(texts: &[&str], options: &Options) -> Result<Self, Error> {
        let part = |(power, &text)| polynomial::Part { text, power, is_negated: false };
        polynomial::read(&(0..).zip(texts).map(part).collect::<Vec<_>>(), options)
    }

    /// Reads sE - A from Matrix Market files. In an error, E is file 0 and A is file 1.
    pub fn from_pencil(e: &str, a: &str, options: &Options) -> Result<Self, Error> {
        let e = polynomial::Part { text: e, power: 1, is_negated: false };
        polynomial::read(&[e, polynomial::Part { text: a, power: 0, is_negated: true }], options)
    }

    /// The ring. Its field has no parameter that was given a value.
    pub fn operator(&self) -> &Operator {
        &self.operator
    }

    /// The matrix, whose rows are still to be divided by any [`denominators`](Self::denominators).
    ///
    /// A text gives negative powers only to an operator that has δ = 0 and does not commute. For a
    /// [`symbolic`](Self::symbolic) problem this is the zero matrix of the right shape.
    pub fn matrix(&self) -> &SkewMatrix<Expr> {
        &self.matrix
    }

    /// For rational entries in a commuting operator, the central polynomial that divides each row.
    pub fn denominators(&self) -> Option<&[Poly<Expr>]> {
        self.denominators.as_deref()
    }

    /// The unknowns, if the text had equations.
    pub fn equations(&self) -> Option<&Equations> {
        self.equations.as_ref()
    }

    /// The right-hand side of an equation as text, or `None` if there is no such equation.
    pub fn right_side(&self, row: usize) -> Option<String> {
        let equations = self.equations.as_ref()?;
        Some(show::right_side(&self.operator, equations.right_sides.get(row)?, &equations.sources))
    }

    /// The entries, if the text declared `symbols`.
    pub fn symbolic(&self) -> Option<&Symbolic> {
        self.symbolic.as_ref()
    }

    /// If a series in a `root` was cut: the power, [`Options::bound`], up to which the matrix is right.
    pub fn truncation(&self) -> Option<u64> {
        self.truncation
    }

    /// The precision of the decimals in the matrix, on either side of the equations, and in the values of parameters.
    pub fn digits(&self) -> Digits {
        self.digits
    }

    /// The line of a problem file on which a row or an equation starts, counted from 1.
    pub fn line(&self, row: usize) -> Option<usize> {
        self.lines.get(row).copied()
    }

    /// Where a part of the text stands, if it is there.
    pub fn place(&self, key: Key) -> Option<&Place> {
        self.places.iter().find(|(other, _)| *other == key).map(|(_, place)| place)
    }

    /// An error at a part of the text, or at the body if that part is not there.
    pub fn refuse(&self, key: Key, cause: impl Into<String>) -> Error {
        Error::new(cause).placed(self.place(key).or(self.place(Key::Body)).cloned())
    }

    /// A reader of single expressions in this ring, which knows the values that were given to parameters.
    pub fn reader(&self) -> Reader<'_> {
        Reader::with_values(&self.operator, &self.values)
    }

    /// The system U A x = U b, from its `matrix` U A and the `transform` U, where A is [`matrix`](Self::matrix).
    ///
    /// Only equations have a right-hand side b, and only then is the transform used. A commuting operator acts on
    /// its constants as the shift if `is_discrete`, and otherwise as d/dt. Panics if the shapes do not fit.
    pub fn with_rows(
        &self,
        matrix: SkewMatrix<Expr>,
        transform: &SkewMatrix<Expr>,
        is_discrete: bool,
    ) -> Self {
        assert_eq!(matrix.column_count(), self.matrix.column_count());
        let ring = &self.operator;
        let equations = self.equations.as_ref().map(|equations| {
            assert_eq!(
                (transform.row_count(), transform.column_count()),
                (matrix.row_count(), self.matrix.row_count())
            );
            let image = |row: &SkewRow<Expr>| {
                let mut terms =
                    applied_to_one(ring, row.times(ring, |j| &equations.right_sides[j]).into_terms());
                terms.retain(|term| is_discrete || term.column > 0 || term.power == 0);
                terms.iter_mut().filter(|term| term.column == 0).for_each(|term| term.power = 0);
                SkewRow::new(ring.field(), terms)
            };
            let right_sides = transform.rows().iter().map(image).collect();
            Equations {
                unknowns: equations.unknowns.clone(),
                right_sides,
                sources: equations.sources.clone(),
            }
        });
        Self {
            equations,
            truncation: self.truncation,
            digits: self.digits,
            ..Self::new(ring.clone(), matrix)
        }
    }
}

impl FromStr for Problem {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text, &Options::default())
    }
}
