//! A problem as a matrix in s = π^-1, at the place where its valuation is taken.

use std::borrow::Cow;

use dvsf_field::symbolic::{Atom, Expr, Rule};
use dvsf_field::{Ore, Ring};
use dvsf_series::SkewMatrix;
use dvsf_systems::Time;
use dvsf_text::{Key, Problem};

use crate::Error;
use crate::named::Completion;
use crate::rewrite::substitute;
use crate::sided::Sided;

/// A matrix whose degrees are minus the valuations that were asked for.
#[derive(Clone, Debug)]
pub(crate) struct Local<'a> {
    pub(crate) ring: Sided,
    pub(crate) matrix: Cow<'a, SkewMatrix<Expr>>,
}

impl<'a> Local<'a> {
    /// The problem at the point that `at` names, or at infinity.
    pub(crate) fn new(problem: &'a Problem, at: Option<&str>) -> Result<Self, Error> {
        let local = Self::as_written(problem)?;
        let refuse =
            |cause: &str, hint: &str| Err(problem.refuse(Key::Operator, cause).with_hint(hint).into());
        let Some(at) = at else {
            if local.ring.root().is_some() {
                return refuse(
                    "`root` has a valuation only at 0, and no degree",
                    "give --at 0 and --bound M",
                );
            }
            let degrees =
                problem.denominators().map(|all| all.iter().map(|q| q.degree().unwrap_or(0) as i64));
            return Ok(match degrees {
                Some(degrees) => local.divided(degrees),
                None => local,
            });
        };
        let point = problem.reader().constant(at);
        let point = point.map_err(|error| dvsf_text::Error::new(format!("--at: {}", error.cause())))?;
        let operator = problem.operator();
        if *operator.rule() == Rule::Commuting {
            return local.at(problem, &point);
        }
        if !point.is_zero() {
            return refuse("a skew operator has no order, or valuation, at any point but 0", "give --at 0");
        }
        if operator.has_delta() && local.ring.root().is_none() {
            let cause = "this operator has a derivation δ, so the order at 0 is no valuation";
            return refuse(cause, "leave out --at for the degree, or use a shift");
        }
        Ok(local.backward())
    }

    /// The problem as a system of equations, with a difference operator rewritten as a shift.
    pub(crate) fn system(problem: &'a Problem, discrete: bool) -> Result<(Self, Time), Error> {
        let mut local = Self::as_written(problem)?;
        let refuse = |key, cause: &str, hint: &str| Err(problem.refuse(key, cause).with_hint(hint).into());
        let time = match problem.operator().rule() {
            Rule::Root(_) => {
                return refuse(Key::Operator, "`root` defines no system of equations", "use `det`");
            }
            Rule::Diff | Rule::Euler if discrete => {
                return refuse(
                    Key::Operator,
                    "--discrete does not fit a system with derivatives",
                    "leave it out",
                );
            }
            Rule::Diff | Rule::Euler => Time::Continuous,
            Rule::Commuting if !discrete => Time::Continuous,
            _ => Time::Discrete,
        };
        if let Some(denominators) = problem.denominators() {
            let power = |q: &dvsf_field::Poly<Expr>| {
                let order = q.coefficients().iter().take_while(|c| c.is_zero()).count();
                (q.degree() == Some(order) && (order == 0 || discrete)).then_some(order as i64)
            };
            let Some(powers) = denominators.iter().map(power).collect::<Option<Vec<_>>>() else {
                let cause =
                    "the operator stands in a denominator, so this is no system of polynomial equations";
                return refuse(
                    Key::Body,
                    cause,
                    "multiply it out, or use `det` or `smith` for a transfer matrix",
                );
            };
            local = local.divided(powers.into_iter());
        }
        Ok((if time == Time::Discrete { local.without_differences()? } else { local }, time))
    }

    fn as_written(problem: &'a Problem) -> Result<Self, Error> {
        if problem.symbolic().is_some() {
            let refusal = problem.refuse(Key::Symbols, "this command takes no symbols");
            return Err(refusal
                .with_hint("use `ncrank` or `edmonds`, or declare them as `parameters`")
                .into());
        }
        let (operator, matrix) = (problem.operator().clone(), problem.matrix());
        let acts = operator.rule().has_variable();
        if acts
            && !operator.has_generic_functions()
            && matrix.terms().any(|term| term.coefficient.has_functions())
        {
            let cause = "a power of this operator fixes every function, so none is generic";
            return Err(problem.refuse(Key::Functions, cause).with_hint("write the functions out").into());
        }
        Ok(Self { ring: Sided { operator, is_backward: false }, matrix: Cow::Borrowed(matrix) })
    }

    /// Puts s + `point` for a commuting s, and looks from 0.
    fn at(mut self, problem: &Problem, point: &Expr) -> Result<Self, Error> {
        let (operator, field) = (problem.operator(), problem.operator().field());
        if !field.constants().commutes() && point.any_summand(|summand| summand.basis() > 0) {
            let cause = "--at: this point does not commute with the quaternions, so it has no valuation";
            return Err(Error::refused(cause, "give a rational point"));
        }
        let moved = |matrix: &SkewMatrix<Expr>| substitute(matrix, operator, [point.clone(), Expr::ONE]);
        if !point.is_zero() {
            self.matrix = Cow::Owned(moved(&self.matrix)?);
        }
        if let Some(denominators) = problem.denominators() {
            let column = SkewMatrix::from_fn(field, denominators.len(), 1, |i, _| {
                denominators[i].coefficients().to_vec()
            });
            let column = if point.is_zero() { column } else { moved(&column)? };
            self = self.divided(column.rows().iter().map(|q| q.order().unwrap_or(0)));
        }
        Ok(self.backward())
    }

    /// Divides each row by a power of a commuting s. The rest of a row's denominator is a unit.
    fn divided(self, powers: impl Iterator<Item = i64>) -> Self {
        let columns = self.matrix.column_count();
        let rows = self.matrix.into_owned().into_rows().into_iter().zip(powers);
        let rows = rows.map(|(row, power)| row.shifted_right(|_| -power)).collect();
        Self { matrix: Cow::Owned(SkewMatrix::new(columns, rows)), ..self }
    }

    /// The same matrix in the inverse of the operator.
    pub(crate) fn backward(self) -> Self {
        Self { ring: self.ring.backward(), matrix: Cow::Owned(self.matrix.into_owned().reflected()) }
    }

    /// A parameter that occurs in the matrix or the rule, if there is one.
    pub(crate) fn parameter(&self) -> Option<&str> {
        let in_rule = match self.ring.operator.rule() {
            Rule::QShift(x) | Rule::QDiff(x) | Rule::Inner(x) => Some(x),
            _ => None,
        };
        let mut found = None;
        self.matrix.terms().map(|term| &term.coefficient).chain(in_rule).any(|x| {
            x.any_summand(|summand| {
                let index = |power: &dvsf_field::symbolic::Power| match power.atom {
                    Atom::Parameter(index) => Some(index),
                    _ => None,
                };
                found = summand.powers().iter().find_map(index);
                found.is_some()
            })
        });
        found.map(|index| self.ring.field().names().parameters[index].as_str())
    }

    /// Where the matrix lives. Only a `root` needs the `bound`, and it is refused without one.
    pub(crate) fn completion(&self, problem: &Problem, bound: Option<i64>) -> Result<Completion, Error> {
        let Some(index) = self.ring.root() else { return Ok(Completion::Polynomial) };
        let cause = "no bound on the valuation is known for `root`, so one must be given";
        let refusal = || problem.refuse(Key::Operator, cause).with_hint("give --bound M");
        let bound = bound.ok_or_else(refusal)?;
        if let Some(known) = problem.truncation().filter(|&known| i128::from(known) < bound.into()) {
            let cause =
                format!("the entries were read only up to the power {known}, which is below the bound");
            return Err(Error::refused(cause, "read the problem with the same bound"));
        }
        Ok(Completion::Root { index, bound })
    }
}
