//! The short way for terms like `-3*t^2*D^3` and `0.5*x'`, which make up nearly all of a large file.

use dvsf_field::symbolic::{Expr, Rule};
use dvsf_field::{Field, Rational};
use dvsf_series::Term;

use super::{Evaluator, FREE, Mode, Value};
use crate::limits;
use crate::syntax::{Form, Meaning, Node, Tree};

/// number · variable^degree · operator^power · column.
#[derive(Debug)]
pub(super) struct Monomial {
    column: usize,
    power: i64,
    degree: u32,
    number: Option<Expr>,
}

impl Monomial {
    fn into_number(self) -> Expr {
        self.number.unwrap_or(Expr::ONE)
    }
}

impl Evaluator {
    /// Keeps a term of a sum as a monomial, if it is one.
    #[inline]
    pub(super) fn push_monomial(&mut self, tree: &Tree, node: &Node, is_negated: bool) -> bool {
        let mut monomial = Monomial { column: FREE, power: 0, degree: 0, number: None };
        let fits = match node.form {
            Form::Product => {
                tree.children(node).all(|x| self.absorb(tree, x, x.is_inverted, &mut monomial).is_some())
            }
            _ => self.absorb(tree, node, false, &mut monomial).is_some(),
        };
        if fits {
            if is_negated {
                monomial.number = Some(self.field().neg(monomial.number.as_ref().unwrap_or(&Expr::ONE)));
            }
            self.monomials.push(monomial);
        }
        fits
    }

    /// Multiplies the monomial on the right by a factor, unless that takes the long way.
    #[inline]
    fn absorb(&self, tree: &Tree, node: &Node, divides: bool, monomial: &mut Monomial) -> Option<()> {
        let field = self.field();
        let (meaning, exponent) = match &node.form {
            Form::Number(number) => {
                let number = field.rational(number.clone())?;
                let number = if divides { field.inv(&number)? } else { number };
                monomial.number = Some(match &monomial.number {
                    Some(earlier) => field.mul(earlier, &number),
                    None => number,
                });
                return Some(());
            }
            _ if divides => return None,
            &Form::Name(meaning) => (meaning, 1),
            Form::Power => match (&tree.first(node).form, &tree.second(node).form) {
                (&Form::Name(meaning), Form::Number(exponent)) => {
                    (meaning, exponent.to_i64().filter(|&e| e >= 0)?)
                }
                _ => return None,
            },
            &Form::Primes(order) if self.mode != Mode::Symbols && matches!(self.ring.rule(), Rule::Diff) => {
                let Form::Name(meaning @ Meaning::Column(_)) = tree.first(node).form else { return None };
                monomial.power = monomial.power.checked_add(order.into())?;
                (meaning, 1)
            }
            _ => return None,
        };
        match meaning {
            Meaning::Variable if monomial.power == 0 => {
                let degree = monomial.degree.checked_add(exponent.try_into().ok()?)?;
                monomial.degree = Some(degree).filter(|&degree| degree <= limits::DEGREE)?;
            }
            Meaning::Operator
                if self.mode == Mode::Symbols
                    || (self.mode != Mode::Fractions && monomial.column == FREE) =>
            {
                monomial.power = monomial.power.checked_add(exponent)?;
            }
            Meaning::Column(index) if exponent == 1 && monomial.column == FREE => {
                monomial.column = index as usize + 1
            }
            _ => return None,
        }
        (monomial.power.unsigned_abs() <= self.power_limit()).then_some(())
    }

    /// Moves the monomials from `mark` on into `sum`, each polynomial in the variable as one coefficient.
    pub(super) fn drain_monomials(&mut self, mark: usize, sum: &mut Value) {
        let (field, monomials) = (dvsf_field::Ring::field(&self.ring), &mut self.monomials);
        let key = |monomial: &Monomial| (monomial.column, monomial.power);
        monomials[mark..].sort_unstable_by_key(key);
        sum.reserve(monomials[mark..].chunk_by(|a, b| key(a) == key(b)).count());
        if monomials[mark..].iter().all(|monomial| monomial.degree == 0) {
            let term = |m: Monomial| Term { column: m.column, power: m.power, coefficient: m.into_number() };
            return sum.extend(monomials.drain(mark..).map(term));
        }
        for alike in monomials[mark..].chunk_by(|a, b| key(a) == key(b)) {
            let number = |m: &Monomial| {
                m.number.as_ref().and_then(Expr::as_rational).cloned().unwrap_or(Rational::ONE)
            };
            let coefficient = field.polynomial(alike.iter().map(|m| (m.degree, number(m))));
            sum.push(Term { column: alike[0].column, power: alike[0].power, coefficient });
        }
        monomials.truncate(mark);
    }
}
