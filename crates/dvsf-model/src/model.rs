//! A ring, a matrix over it, and what its source said besides.

use std::sync::Arc;

use dvsf_field::Poly;
use dvsf_field::symbolic::{Expr, Operator};
use dvsf_series::SkewMatrix;

use crate::labels::Labels;
use crate::symbols::Symbols;
use crate::words::Stored;
use crate::{Digits, Equations, ErrorKind, Interpretation, Place, Refusal};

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
    /// The values near the solution of interest.
    Start,
}

/// What a parameter or a generator of the field stands for.
#[derive(Clone, Debug)]
pub struct Binding {
    /// Its value in the field.
    pub value: Expr,
    /// The integer that it was set to, before any reduction modulo p.
    pub integer: Option<i64>,
}

/// The text that a model was read from, with the caller's field and values.
#[derive(Debug)]
pub struct Origin {
    /// The text.
    pub text: String,
    /// The field that replaced the text's.
    pub field: Option<String>,
    /// The values that the caller gave to parameters.
    pub values: Vec<String>,
}

/// A matrix over a ring of operators, with the names and the source positions that go with it.
///
/// Build one from numbers in memory with [`pencil`](Self::pencil), [`polynomial`](Self::polynomial) or
/// [`symbolic`](Self::symbolic), or over any ring with [`new`](Self::new). A `Problem` that was read from text
/// dereferences to one.
// The fields are for the readers of dvsf, and are not part of the stable API.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    #[doc(hidden)]
    pub operator: Operator,
    #[doc(hidden)]
    pub matrix: Stored,
    #[doc(hidden)]
    pub denominators: Option<Vec<Poly<Expr>>>,
    #[doc(hidden)]
    pub equations: Option<Equations>,
    /// The entries of a matrix in symbols.
    #[doc(hidden)]
    pub symbols: Option<Symbols>,
    #[doc(hidden)]
    pub truncation: Option<u64>,
    #[doc(hidden)]
    pub digits: Digits,
    #[doc(hidden)]
    pub lines: Vec<usize>,
    #[doc(hidden)]
    pub places: Vec<(Key, Place)>,
    /// The parameters that were given values, which the operator's field does not have.
    #[doc(hidden)]
    pub values: Vec<(String, Binding)>,
    /// Kept only if the text gives values to parameters, so that it can be read again without them.
    #[doc(hidden)]
    pub origin: Option<Arc<Origin>>,
    #[doc(hidden)]
    pub interpretation: Interpretation,
    #[doc(hidden)]
    pub divisors: Vec<Expr>,
    /// Of a circuit: the node or the element of each equation and unknown.
    #[doc(hidden)]
    pub labels: Option<Arc<Labels>>,
}

impl Model {
    /// The model of a matrix over the ring of `operator`.
    pub fn new(operator: Operator, matrix: SkewMatrix<Expr>) -> Self {
        Self {
            operator,
            matrix: matrix.into(),
            denominators: None,
            equations: None,
            symbols: None,
            truncation: None,
            digits: Digits::default(),
            lines: Vec::new(),
            places: Vec::new(),
            values: Vec::new(),
            origin: None,
            interpretation: Interpretation::default(),
            divisors: Vec::new(),
            labels: None,
        }
    }

    /// The ring. Its field has no parameter that was given a value.
    pub fn operator(&self) -> &Operator {
        &self.operator
    }

    /// The matrix, whose rows are still to be divided by any [`denominators`](Self::denominators).
    ///
    /// A text gives negative powers only to an operator that has δ = 0 and does not commute. For a model in symbols
    /// this is the zero matrix of the right shape.
    pub fn matrix(&self) -> &SkewMatrix<Expr> {
        &self.matrix
    }

    /// The number of rows, or of equations.
    pub fn row_count(&self) -> usize {
        self.matrix.row_count()
    }

    /// The number of columns, or of unknowns.
    pub fn column_count(&self) -> usize {
        self.matrix.column_count()
    }

    /// For rational entries in a commuting operator, the central polynomial that divides each row.
    pub fn denominators(&self) -> Option<&[Poly<Expr>]> {
        self.denominators.as_deref()
    }

    /// The unknowns and the right-hand sides, if the model was given as equations.
    pub fn equations(&self) -> Option<&Equations> {
        self.equations.as_ref()
    }

    /// If a series in a `root` was cut: the power up to which the matrix is right.
    pub fn truncation(&self) -> Option<u64> {
        self.truncation
    }

    /// The precision of the numbers in the matrix, on either side of the equations, and in the values of parameters.
    pub fn digits(&self) -> Digits {
        self.digits
    }

    /// What the reader decided where the text was silent.
    pub fn interpretation(&self) -> &Interpretation {
        &self.interpretation
    }

    /// For a reduced system: what the reduction divided by, numbers aside. It holds wherever none of these is zero.
    pub fn divisors(&self) -> &[Expr] {
        &self.divisors
    }

    /// The line of a problem file on which a row or an equation starts, counted from 1.
    pub fn line(&self, row: usize) -> Option<usize> {
        self.lines.get(row).copied()
    }

    /// Where a part of the text stands, if it is there.
    pub fn place(&self, key: Key) -> Option<&Place> {
        self.places.iter().find(|(other, _)| *other == key).map(|(_, place)| place)
    }

    /// The refusal of a question that does [not apply](ErrorKind::NotApplicable) to this model. It points at a part
    /// of the text, or at the body if that part is not there.
    pub fn refuse(&self, key: Key, cause: impl Into<String>) -> Refusal {
        ErrorKind::NotApplicable.because(cause).placed(self.place(key).or(self.place(Key::Body)).cloned())
    }

    /// Refuses a matrix that is not square, and so has no determinant.
    #[doc(hidden)]
    pub fn require_square(&self) -> Result<(), Refusal> {
        let (rows, columns) = (self.matrix.row_count(), self.matrix.column_count());
        if rows == columns {
            return Ok(());
        }
        Err(self.refuse(
            Key::Body,
            format!("a determinant needs a square matrix, and this one is {rows} × {columns}"),
        ))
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
        let equations = self.equations.as_ref().map(|equations| {
            assert_eq!(
                (transform.row_count(), transform.column_count()),
                (matrix.row_count(), self.matrix.row_count())
            );
            equations.transformed(&self.operator, transform, is_discrete, self.interpretation.domain)
        });
        Self {
            equations,
            truncation: self.truncation,
            digits: self.digits,
            interpretation: Interpretation {
                pi: self.interpretation.pi.clone(),
                domain: self.interpretation.domain,
                ..Interpretation::default()
            },
            ..Self::new(self.operator.clone(), matrix)
        }
    }
}
