//! A read-only view of a matrix in symbols, with the place of each power written into its formula.
//!
//! It is made on demand for [`Problem::symbolic`](crate::Problem::symbolic). Nothing in dvsf computes with it: the
//! reader, the writer and the solvers all use [`nc_rank::Expression`].

use dvsf_field::symbolic::Expr;
use dvsf_model::parts::{ExpressionEntry, Symbols};
use dvsf_model::{Place, SymbolicTerm};
use nc_rank::Expression;

/// The entries of a file with `symbols`. The symbols commute with the coefficients and the operator.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbolic {
    names: Vec<String>,
    terms: Vec<SymbolicTerm>,
    formulas: Vec<FormulaEntry>,
}

/// An entry that is not linear in the symbols. It is free of the operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormulaEntry {
    /// The row.
    pub row: usize,
    /// The column.
    pub column: usize,
    /// The whole entry.
    pub formula: Formula,
    /// Where it stands.
    pub place: Place,
}

/// A rational expression in the symbols, as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formula {
    /// A coefficient.
    Constant(Expr),
    /// The symbol with this index.
    Symbol(usize),
    /// A sum.
    Sum(Vec<Formula>),
    /// A product, in order.
    Product(Vec<Formula>),
    /// A power.
    Power {
        /// The base, which may be zero without looking so.
        base: Box<Formula>,
        /// The exponent, of either sign or zero.
        exponent: i64,
        /// Where the power, or the divisor, stands.
        place: Place,
    },
}

impl Symbolic {
    /// The names of the symbols.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The terms of the linear entries, sorted by row, column, symbol and power, with no two alike.
    pub fn terms(&self) -> &[SymbolicTerm] {
        &self.terms
    }

    /// The other entries, sorted by row and column.
    pub fn formulas(&self) -> &[FormulaEntry] {
        &self.formulas
    }

    pub(crate) fn new(symbols: &Symbols) -> Self {
        let formula = |entry: &ExpressionEntry| FormulaEntry {
            row: entry.row,
            column: entry.column,
            formula: Formula::new(&entry.expression, &mut entry.powers.iter()),
            place: entry.place.clone(),
        };
        let formulas = symbols.expressions.iter().map(formula).collect();
        Self { names: symbols.names.clone(), terms: symbols.terms.clone(), formulas }
    }
}

impl Formula {
    /// The expression, with the next of `places` attached to each of its powers.
    fn new(expression: &Expression<Expr>, places: &mut std::slice::Iter<'_, Place>) -> Self {
        match expression {
            Expression::Constant(value) => Self::Constant(value.clone()),
            Expression::Symbol(index) => Self::Symbol(*index),
            Expression::Sum(terms) => Self::Sum(terms.iter().map(|term| Self::new(term, places)).collect()),
            Expression::Product(factors) => {
                Self::Product(factors.iter().map(|factor| Self::new(factor, places)).collect())
            }
            Expression::Power(base, exponent) => Self::Power {
                base: Self::new(base, places).into(),
                exponent: *exponent,
                place: places.next().expect("every power has a place").clone(),
            },
            _ => unreachable!("this crate pins the version of `nc-rank`"),
        }
    }
}
