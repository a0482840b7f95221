//! A model as a problem file.

use std::ops::Deref;
use std::str::FromStr;
use std::sync::OnceLock;

use dvsf_field::Poly;
use dvsf_field::symbolic::{Expr, Operator};
use dvsf_model::{Equations, Key, Model};
use dvsf_series::SkewMatrix;

use crate::error::{Error, Place};
use crate::market::polynomial;
use crate::{MatrixMarket, Reader, Symbolic, file, show};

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

/// A [`Model`] that can be read from text and written as text. It dereferences to the model.
///
/// `Display` writes a problem file that reads back as the same matrix over the same ring.
///
/// ```
/// use dvsf_model::{Matrix, Model};
/// use dvsf_text::Problem;
///
/// let model = Model::pencil(Matrix::from_rows([[1, 0]])?, Matrix::from_rows([[2, -1]])?)?;
/// let text = Problem::from(model).to_string();
/// assert_eq!(text, "operator: s\nmatrix:\n[[s - 2, 1]]\n");
/// assert_eq!(text.parse::<Problem>()?.matrix().column_count(), 2);
/// # Ok::<(), dvsf_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    model: Model,
    symbolic: OnceLock<Symbolic>,
}

impl Problem {
    /// Reads a problem file, or one Matrix Market file.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Error> {
        if MatrixMarket::is_marked(text) {
            return Self::from_matrix_market(&[text], options);
        }
        file::read(text, options).map(Self::from)
    }

    /// Reads A0 + A1 s + ... from Matrix Market files. Repeated entries are summed.
    pub fn from_matrix_market(texts: &[&str], options: &Options) -> Result<Self, Error> {
        let part = |(power, &text)| polynomial::Part { text, power, is_negated: false };
        polynomial::read(&(0..).zip(texts).map(part).collect::<Vec<_>>(), options).map(Self::from)
    }

    /// Reads sE - A from Matrix Market files. In an error, E is file 0 and A is file 1.
    pub fn from_pencil(e: &str, a: &str, options: &Options) -> Result<Self, Error> {
        let e = polynomial::Part { text: e, power: 1, is_negated: false };
        polynomial::read(&[e, polynomial::Part { text: a, power: 0, is_negated: true }], options)
            .map(Self::from)
    }

    /// The right-hand side of an equation as text, or `None` if there is no such equation.
    pub fn right_side(&self, row: usize) -> Option<String> {
        let equations = self.equations.as_ref()?;
        Some(show::right_side(&self.operator, equations.right_sides.get(row)?, &equations.sources))
    }

    /// The entries, if the text declared `symbols`.
    pub fn symbolic(&self) -> Option<&Symbolic> {
        self.symbols.as_ref().map(|symbols| self.symbolic.get_or_init(|| Symbolic::new(symbols)))
    }

    /// A reader of single expressions in this ring, which knows the values that were given to parameters.
    pub fn reader(&self) -> Reader<'_> {
        Reader::for_model(self)
    }
}

/// The methods of [`Model`], for programs that name them by a path such as `Problem::matrix`.
#[doc(hidden)]
impl Problem {
    pub fn new(operator: Operator, matrix: SkewMatrix<Expr>) -> Self {
        Model::new(operator, matrix).into()
    }

    pub fn operator(&self) -> &Operator {
        self.model.operator()
    }

    pub fn matrix(&self) -> &SkewMatrix<Expr> {
        self.model.matrix()
    }

    pub fn denominators(&self) -> Option<&[Poly<Expr>]> {
        self.model.denominators()
    }

    pub fn equations(&self) -> Option<&Equations> {
        self.model.equations()
    }

    pub fn truncation(&self) -> Option<u64> {
        self.model.truncation()
    }

    pub fn line(&self, row: usize) -> Option<usize> {
        self.model.line(row)
    }

    pub fn place(&self, key: Key) -> Option<&Place> {
        self.model.place(key)
    }

    pub fn refuse(&self, key: Key, cause: impl Into<String>) -> Error {
        self.model.refuse(key, cause)
    }

    pub fn with_rows(
        &self,
        matrix: SkewMatrix<Expr>,
        transform: &SkewMatrix<Expr>,
        is_discrete: bool,
    ) -> Self {
        self.model.with_rows(matrix, transform, is_discrete).into()
    }
}

impl From<Model> for Problem {
    fn from(model: Model) -> Self {
        Self { model, symbolic: OnceLock::new() }
    }
}

impl From<Problem> for Model {
    fn from(problem: Problem) -> Self {
        problem.model
    }
}

impl Deref for Problem {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl FromStr for Problem {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text, &Options::default())
    }
}
