//! Models from matrices of numbers.

use dvsf_field::Rational;
use dvsf_field::symbolic::{Coefficients, Constants, Expr, Names, Operator, Rule};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use crate::data::Shape;
use crate::symbols::{SymbolicTerm, Symbols};
use crate::{Digits, Error, Matrix, Model, Refusal};

/// The most symbols.
const MOST_SYMBOLS: usize = 10_000_000;

/// One term A x_k s^w of a [symbolic](Model::symbolic) matrix.
#[derive(Clone, Debug)]
pub struct MatrixTerm {
    matrix: Matrix,
    symbol: Option<usize>,
    weight: i64,
}

impl MatrixTerm {
    /// The largest magnitude of a [weight](Self::with_weight).
    pub const MOST_WEIGHT: u64 = 1_000_000_000_000_000_000;

    /// The term `matrix` · x_`symbol`. Symbols are numbered from 0, and several terms may share one.
    pub fn new(symbol: usize, matrix: Matrix) -> Self {
        Self { matrix, symbol: Some(symbol), weight: 0 }
    }

    /// A term with no symbol.
    pub fn constant(matrix: Matrix) -> Self {
        Self { matrix, symbol: None, weight: 0 }
    }

    /// The same term with the factor s^`weight`, for weighted Edmonds' problem.
    #[must_use]
    pub fn with_weight(self, weight: i64) -> Self {
        Self { weight, ..self }
    }
}

impl Model {
    /// The pencil sE - A of the system E x' = A x, or of E x(k + 1) = A x(k). It need not be square.
    pub fn pencil(e: Matrix, mut a: Matrix) -> Result<Self, Error> {
        common_shape([&e, &a])?;
        a.entries.iter_mut().for_each(|(.., value)| *value = -&*value);
        Self::polynomial([a, e])
    }

    /// The matrix A0 + A1 s + A2 s² + ..., from its coefficients in that order.
    ///
    /// ```
    /// use dvsf_model::{Matrix, Model};
    ///
    /// // M x'' + D x' + K x = f
    /// let [k, d, m] = [4.0, 0.2, 1.0].map(|value| Matrix::from_rows([[value]]));
    /// assert_eq!(Model::polynomial([k?, d?, m?])?.matrix().degree(), Some(2));
    /// # Ok::<(), dvsf_model::Error>(())
    /// ```
    pub fn polynomial(coefficients: impl IntoIterator<Item = Matrix>) -> Result<Self, Error> {
        let coefficients: Vec<Matrix> = coefficients.into_iter().collect();
        let shape = common_shape(&coefficients)?;
        let digits = digits(&coefficients);
        let mut rows = vec![Vec::new(); shape.rows];
        for (power, matrix) in (0..).zip(coefficients) {
            for (row, column, value) in matrix.entries {
                rows[row as usize].push(Term {
                    column: column as usize,
                    power,
                    coefficient: Expr::from(value),
                });
            }
        }
        let field = rationals();
        let rows = rows.into_iter().map(|terms| SkewRow::new(&field, terms)).collect();
        Ok(Self { digits, ..Self::over_rationals(SkewMatrix::new(shape.columns, rows)) })
    }

    /// The sum of terms A x_k s^w, for the noncommutative rank or for weighted Edmonds' problem.
    ///
    /// Those questions take every number exactly, so give fractions and not doubles where entries must cancel.
    ///
    /// ```
    /// use dvsf_model::{Matrix, MatrixTerm, Model};
    ///
    /// // [[x s^3, 1], [0, x s^3]]
    /// let x = MatrixTerm::new(0, Matrix::from_rows([[1, 0], [0, 1]])?).with_weight(3);
    /// let constant = MatrixTerm::constant(Matrix::from_triplets(2, 2, [(0, 1, 1)])?);
    /// assert_eq!(Model::symbolic([x, constant])?.matrix().row_count(), 2);
    /// # Ok::<(), dvsf_model::Error>(())
    /// ```
    pub fn symbolic(terms: impl IntoIterator<Item = MatrixTerm>) -> Result<Self, Error> {
        let terms: Vec<MatrixTerm> = terms.into_iter().collect();
        let shape = common_shape(terms.iter().map(|term| &term.matrix))?;
        let last_symbol = terms.iter().filter_map(|term| term.symbol).max();
        if last_symbol.is_some_and(|last| last >= MOST_SYMBOLS) {
            return Err(Refusal::past_limit(format!(
                "the number of a symbol passes the limit of {MOST_SYMBOLS}"
            ))
            .into());
        }
        if terms.iter().any(|term| term.weight.unsigned_abs() > MatrixTerm::MOST_WEIGHT) {
            return Err(Refusal::past_limit(format!(
                "a weight passes the limit of {}",
                MatrixTerm::MOST_WEIGHT
            ))
            .into());
        }
        let digits = digits(terms.iter().map(|term| &term.matrix));
        let symbols = Symbols {
            names: (0..last_symbol.map_or(0, |last| last + 1)).map(|k| format!("x{k}")).collect(),
            terms: collected(terms),
            expressions: Vec::new(),
        };
        let zero = SkewMatrix::new(shape.columns, vec![SkewRow::default(); shape.rows]);
        Ok(Self { digits, symbols: Some(symbols), ..Self::over_rationals(zero) })
    }

    fn over_rationals(matrix: SkewMatrix<Expr>) -> Self {
        let operator = Operator::new(rationals(), Rule::Commuting, "s");
        Self::new(operator.expect("an operator can commute with any field"), matrix)
    }
}

fn rationals() -> Coefficients {
    Coefficients::new(Constants::rationals(), Names::default())
}

fn common_shape<'a>(matrices: impl IntoIterator<Item = &'a Matrix>) -> Result<Shape, Refusal> {
    let mut shapes = matrices.into_iter().map(|matrix| matrix.shape).enumerate();
    let (_, first) = shapes.next().ok_or_else(|| Refusal::new("no matrix is given"))?;
    if let Some((index, other)) = shapes.find(|&(_, other)| other != first) {
        return Err(Refusal::new(format!(
            "the sizes differ: the matrix at index {index} is {other}, and the first is {first}"
        )));
    }
    if first.rows == 0 || first.columns == 0 {
        return Err(Refusal::new(format!("the matrix is empty: it is {first}")));
    }
    Ok(first)
}

fn digits<'a>(matrices: impl IntoIterator<Item = &'a Matrix>) -> Digits {
    matrices.into_iter().map(|matrix| matrix.digits).fold(Digits::default(), Digits::and)
}

/// The terms of the entries in order, with like terms summed and zeros left out.
fn collected(terms: Vec<MatrixTerm>) -> Vec<SymbolicTerm> {
    let mut all = Vec::new();
    for MatrixTerm { matrix, symbol, weight } in terms {
        all.extend(
            matrix.entries.into_iter().map(|(row, column, value)| ((row, column, symbol, weight), value)),
        );
    }
    all.sort_by_key(|&(key, _)| key);
    let sums = all.chunk_by(|a, b| a.0 == b.0).map(|like| {
        let (row, column, symbol, power) = like[0].0;
        let sum = like.iter().fold(Rational::ZERO, |sum, (_, value)| &sum + value);
        SymbolicTerm::new([row as usize, column as usize], symbol, power, sum.into())
    });
    sums.filter(|term| !term.coefficient.is_zero()).collect()
}
