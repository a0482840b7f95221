//! Matrices in noncommuting symbols.

use dvsf_field::Field;
use dvsf_field::symbolic::Expr;

use crate::error::{Error, Locator, Place, Result};
use crate::evaluate::{Evaluator, Written, as_coefficient};
use crate::limits;
use crate::syntax::{Form, Meaning, Node};

/// The entries of a file with `symbols`. The symbols commute with the coefficients and the operator.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbolic {
    pub(crate) names: Vec<String>,
    pub(crate) terms: Vec<SymbolicTerm>,
    pub(crate) formulas: Vec<FormulaEntry>,
}

/// The term coefficient · symbol · s^power of a linear entry.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolicTerm {
    /// The row.
    pub row: usize,
    /// The column.
    pub column: usize,
    /// The index of the symbol, or `None` in the constant part.
    pub symbol: Option<usize>,
    /// The power of the operator, of magnitude at most [`limits::WEIGHT`].
    pub power: i64,
    /// The coefficient, which is not zero.
    pub coefficient: Expr,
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
}

impl Formula {
    /// The number of leaves once powers are written out.
    fn size(&self) -> u64 {
        match self {
            Self::Constant(_) | Self::Symbol(_) => 1,
            Self::Sum(parts) | Self::Product(parts) => {
                parts.iter().map(Self::size).fold(0, u64::saturating_add)
            }
            Self::Power { base, exponent, .. } => base.size().saturating_mul(exponent.unsigned_abs().max(1)),
        }
    }
}

/// The formula of a whole entry.
pub(crate) fn formula(
    evaluator: &mut Evaluator,
    written: Written<'_>,
    node: &Node,
    locator: &mut Locator<'_>,
) -> Result<Formula> {
    let formula = part(evaluator, written, node, locator)?;
    if formula.size() > limits::FORMULA_SIZE {
        let cause = format!(
            "with its powers written out, the entry passes the limit of {} factors",
            limits::FORMULA_SIZE
        );
        return Err(Error::new(cause).blame(node.span()));
    }
    Ok(formula)
}

fn part(
    evaluator: &mut Evaluator,
    written: Written<'_>,
    node: &Node,
    locator: &mut Locator<'_>,
) -> Result<Formula> {
    let refuse = |cause: &str| Error::new(cause).blame(node.span());
    if !node.has_column {
        let constant = as_coefficient(&evaluator.evaluate(written, node)?);
        return constant
            .map(Formula::Constant)
            .ok_or_else(|| refuse("an entry that holds the operator must be linear in the symbols"));
    }
    match node.form {
        Form::Name(Meaning::Column(index)) => Ok(Formula::Symbol(index as usize)),
        Form::Power => {
            let exponent = evaluator.integer(written, written.tree.second(node))?;
            let exponent = exponent.ok_or_else(|| refuse("a symbol can be raised only to a whole number"))?;
            let place = locator.locate(node.span());
            let base = part(evaluator, written, written.tree.first(node), locator)?;
            Ok(Formula::Power { base: base.into(), exponent, place })
        }
        Form::Sum | Form::Product => {
            let (is_sum, mut parts) = (matches!(node.form, Form::Sum), Vec::new());
            for child in written.tree.children(node) {
                let place = (child.is_inverted && !is_sum).then(|| locator.locate(child.span()));
                let part = part(evaluator, written, child, locator)?;
                parts.push(match (place, part) {
                    (Some(_), Formula::Constant(divisor)) => {
                        let zero = || Error::new("division by zero").blame(child.span());
                        Formula::Constant(evaluator.field().inv(&divisor).ok_or_else(zero)?)
                    }
                    (Some(place), part) => Formula::Power { base: part.into(), exponent: -1, place },
                    (None, part) if child.is_inverted => {
                        Formula::Product(vec![Formula::Constant(evaluator.field().integer(-1)), part])
                    }
                    (None, part) => part,
                });
            }
            Ok(if is_sum { Formula::Sum(parts) } else { Formula::Product(parts) })
        }
        _ => Err(refuse("a function of a symbol is not a rational expression")),
    }
}
