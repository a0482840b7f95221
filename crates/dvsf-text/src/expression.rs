//! Entries that are not linear in their symbols, which are kept as they were written.

use dvsf_field::Field;
use dvsf_field::symbolic::Expr;
use dvsf_model::parts::ExpressionEntry;
use nc_rank::Expression;

use crate::error::{Error, Place, Result};
use crate::evaluate::{Evaluator, Written, as_coefficient, too_much_work};
use crate::limits;
use crate::source::Places;
use crate::syntax::{Form, Meaning, Node};

/// The entry that `node` stands for.
pub(crate) fn read(
    [row, column]: [usize; 2],
    evaluator: &mut Evaluator,
    written: Written<'_>,
    node: &Node,
    locator: &mut Places<'_>,
) -> Result<ExpressionEntry> {
    let place = locator.locate(node.span());
    let mut walk = Walk { evaluator, written, locator, powers: Vec::new() };
    let expression = walk.expression(node)?;
    if size(&expression) > limits::FORMULA_SIZE {
        let cause = format!(
            "with its powers written out, the entry passes the limit of {} factors",
            limits::FORMULA_SIZE
        );
        return Err(Error::past_limit(cause).blame(node.span()));
    }
    Ok(ExpressionEntry { row, column, expression, place, powers: walk.powers })
}

/// A bound on the size and on the depth of an entry.
pub(crate) fn parts(entry: &ExpressionEntry) -> u64 {
    size(&entry.expression).saturating_add(entry.powers.len() as u64)
}

/// The number of leaves once powers are written out.
fn size(expression: &Expression<Expr>) -> u64 {
    match expression {
        Expression::Sum(parts) | Expression::Product(parts) => {
            parts.iter().map(size).fold(0, u64::saturating_add)
        }
        Expression::Power(base, exponent) => size(base).saturating_mul(exponent.unsigned_abs().max(1)),
        _ => 1,
    }
}

struct Walk<'w, 'a> {
    evaluator: &'w mut Evaluator,
    written: Written<'w>,
    locator: &'w mut Places<'a>,
    powers: Vec<Place>,
}

impl Walk<'_, '_> {
    fn expression(&mut self, node: &Node) -> Result<Expression<Expr>> {
        let refuse = |cause: &str| Error::new(cause).blame(node.span());
        let tree = self.written.tree;
        if !node.has_column {
            let constant = as_coefficient(&self.evaluator.evaluate(self.written, node)?);
            return constant
                .map(Expression::Constant)
                .ok_or_else(|| refuse("an entry that holds the operator must be linear in the symbols"));
        }
        match node.form {
            Form::Name(Meaning::Column(index)) => Ok(Expression::Symbol(index as usize)),
            Form::Name(Meaning::Abbreviation { index, .. }) => {
                let Some(entry) = &self.evaluator.abbreviations[index as usize].expression else {
                    let cause = format!(
                        "in an entry that is not linear, an abbreviation must be free of the operator, and within the \
                         limit of {} parts",
                        limits::ABBREVIATION_SIZE
                    );
                    return Err(refuse(&cause));
                };
                if !self.evaluator.field().spend(8 * parts(entry)) {
                    return Err(too_much_work().blame(node.span()));
                }
                self.powers.extend_from_slice(&entry.powers);
                Ok(entry.expression.clone())
            }
            Form::Power => {
                let exponent = self.evaluator.integer(self.written, tree.second(node))?;
                let exponent =
                    exponent.ok_or_else(|| refuse("a symbol can be raised only to a whole number"))?;
                let place = self.locator.locate(node.span());
                let base = self.expression(tree.first(node))?;
                self.powers.push(place);
                Ok(Expression::Power(base.into(), exponent))
            }
            Form::Sum => {
                tree.children(node).map(|child| self.term(child)).collect::<Result<_>>().map(Expression::Sum)
            }
            Form::Product => tree
                .children(node)
                .map(|child| self.factor(child))
                .collect::<Result<_>>()
                .map(Expression::Product),
            _ => Err(refuse("a function of a symbol is not a rational expression")),
        }
    }

    fn term(&mut self, node: &Node) -> Result<Expression<Expr>> {
        let term = self.expression(node)?;
        if !node.is_inverted {
            return Ok(term);
        }
        Ok(Expression::Product(vec![Expression::Constant(self.evaluator.field().integer(-1)), term]))
    }

    fn factor(&mut self, node: &Node) -> Result<Expression<Expr>> {
        if !node.is_inverted {
            return self.expression(node);
        }
        let place = self.locator.locate(node.span());
        match self.expression(node)? {
            Expression::Constant(divisor) => {
                let inverse = self.evaluator.field().inv(&divisor);
                inverse
                    .map(Expression::Constant)
                    .ok_or_else(|| Error::new("division by zero").blame(node.span()))
            }
            divisor => {
                self.powers.push(place);
                Ok(divisor.inverse())
            }
        }
    }
}
