//! The value of an expression in the ring, within a budget of work.
//!
//! A value is a linear form: column [`FREE`] holds a skew polynomial, the next columns are the unknowns or
//! the symbols, and the rest are sources, the parts of right-hand sides that are kept as text.

mod abbreviations;
mod calls;
mod elementary;
mod integer;
mod monomials;
mod product;

use std::ops::Range;

use dvsf_field::symbolic::{Budget, Coefficients, Expr, Operator, Rule};
use dvsf_field::{Field, Ring};
use dvsf_series::Term;

pub(crate) use abbreviations::Abbreviation;
use dvsf_model::parts::applied_to_one;
pub(crate) use dvsf_model::parts::{Binding, collected};
pub(crate) use elementary::Pi;

pub(crate) use calls::name_of;

use crate::error::{Error, ErrorKind, Result, quote};
use crate::limits;
use crate::syntax::{Form, Meaning, Node, Tree};

/// The column of the terms with no unknown and no symbol.
pub(crate) const FREE: usize = 0;

/// Nonzero terms, sorted by column and then by power, with no two alike.
pub(crate) type Value = Vec<Term<Expr>>;

/// Why an expression has no value. All but a refusal leave the caller another way.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Refused(Error),
    /// It is no coefficient, but would do as a right-hand side.
    Inexact(Error),
    /// It is not linear in the columns.
    Nonlinear(Error),
    /// It divides by a commuting operator.
    Fraction(Error),
}

pub(crate) type Outcome<T> = std::result::Result<T, Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        let (Fault::Refused(error)
        | Fault::Inexact(error)
        | Fault::Nonlinear(error)
        | Fault::Fraction(error)) = fault;
        error
    }
}

/// What the columns are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// There are none.
    Entries,
    /// There are none, and a commuting operator is the variable of the field, so that it can divide.
    Fractions,
    /// There are none, and a commuting operator may have negative powers.
    Laurent,
    /// This many unknowns.
    Equations(usize),
    Symbols,
}

#[derive(Debug)]
pub(crate) struct Evaluator {
    /// Its arithmetic is on a budget.
    pub(crate) ring: Operator,
    pub(crate) mode: Mode,
    pub(crate) bindings: Vec<Binding>,
    /// Past this power of a root, an endless series is cut.
    pub(crate) bound: Option<u64>,
    pub(crate) is_truncated: bool,
    pub(crate) sources: Vec<Range<usize>>,
    pub(crate) abbreviations: Vec<Abbreviation>,
    /// The parameter that is named as π is, if there is one.
    pub(crate) pi: Option<Pi>,
    /// Whether the operator is the variable of a z-transform: a shift that commutes with all that can be written.
    is_z: bool,
    /// Whether a name had the operator for its argument, as in `X(s)`.
    pub(crate) has_transforms: bool,
    has_generic_functions: bool,
    monomials: Vec<monomials::Monomial>,
}

/// A tree, and the text that it was read from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Written<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) text: &'a str,
}

impl<'a> Written<'a> {
    /// The terms of a sum, each with whether it is subtracted.
    fn signed(self, sum: &Node) -> impl Iterator<Item = (&'a Node, bool)> + use<'a> {
        self.tree.children(sum).map(|term| (term, term.is_inverted))
    }

    fn quote(&self, node: &Node) -> String {
        quote(&self.text[node.span()])
    }

    /// The error whose cause is the node followed by `predicate`.
    pub(crate) fn error(&self, node: &Node, predicate: &str) -> Error {
        Error::new(format!("{} {predicate}", self.quote(node))).blame(node.span())
    }

    fn nonlinear(&self, node: &Node) -> Fault {
        let error = self.error(node, NOT_LINEAR);
        Fault::Nonlinear(error.with_hint(
            "linearise the system about a solution first, unless you ask for its degrees of freedom",
        ))
    }
}

const NOT_LINEAR: &str = "is not linear in the unknowns";

/// Whether the error refuses a part of an equation only because it is not linear.
pub(crate) fn is_about_linearity(error: &Error) -> bool {
    error.cause().ends_with(NOT_LINEAR)
}

pub(crate) fn term(column: usize, power: i64, coefficient: Expr) -> Value {
    if coefficient.is_zero() { Vec::new() } else { vec![Term { column, power, coefficient }] }
}

/// The value as a coefficient, if it has no operator and no column.
pub(crate) fn as_coefficient(value: &[Term<Expr>]) -> Option<Expr> {
    match value {
        [] => Some(Expr::ZERO),
        [Term { column: FREE, power: 0, coefficient }] => Some(coefficient.clone()),
        _ => None,
    }
}

fn is_free(value: &[Term<Expr>]) -> bool {
    value.last().is_none_or(|term| term.column == FREE)
}

pub(crate) fn too_much_work() -> Error {
    Error::past_limit(format!("the cost of expanding this passes the limit of {} operations", limits::WORK))
        .with_hint("lower its powers, or write it out")
}

/// Runs `job`, and refuses if it uses up the budget.
pub(crate) fn within_budget<T>(budget: &mut Budget, job: impl FnOnce() -> Result<T>) -> Result<T> {
    // A job that noticed the end of the budget has a refusal with a place, which is the better one.
    let mut noticed = None;
    let result = budget.run(|| job().inspect_err(|error| noticed = Some(error.clone())));
    result.unwrap_or_else(|_| {
        Err(noticed.filter(|error| error.kind() == ErrorKind::Limit).unwrap_or_else(too_much_work))
    })
}

impl Evaluator {
    /// An evaluator to be used [within](within_budget) this `budget`.
    pub(crate) fn new(operator: &Operator, bindings: Vec<Binding>, budget: &Budget) -> Self {
        let field = operator.field();
        let ring = match operator.rule() {
            Rule::Commuting if field.variable().is_none() => {
                let names = field.names().clone().with_variable(operator.name());
                Operator::new(
                    Coefficients::new(field.constants().clone(), names),
                    Rule::Commuting,
                    operator.name(),
                )
                .expect("an operator can commute with any field")
            }
            _ => operator.clone(),
        };
        let ring = ring.metered_by(budget);
        Self {
            has_generic_functions: !field.names().functions.is_empty() && ring.has_generic_functions(),
            ring,
            mode: Mode::Entries,
            bindings,
            bound: None,
            is_truncated: false,
            sources: Vec::new(),
            abbreviations: Vec::new(),
            pi: None,
            is_z: false,
            has_transforms: false,
            monomials: Vec::new(),
        }
    }

    /// Takes the shift for the variable of a z-transform, so that a function of it is no coefficient.
    pub(crate) fn in_z_domain(&mut self) {
        (self.is_z, self.has_generic_functions) = (true, false);
    }

    /// Lets a skew operator act on the function 1. In a transform, a polynomial on the right-hand side stays one.
    pub(crate) fn applied(&self, form: Value) -> Value {
        if self.is_z { form } else { applied_to_one(&self.ring, form) }
    }

    /// Whether the operator may be the variable of a transform, of which a right-hand side is any function.
    fn is_transform(&self) -> bool {
        self.commutes() || (self.ring.name() == "z" && *self.ring.rule() == Rule::Shift)
    }

    /// Whether the operator commutes with all that can be written.
    fn commutes(&self) -> bool {
        self.is_z || *self.ring.rule() == Rule::Commuting
    }

    pub(crate) fn field(&self) -> &Coefficients {
        self.ring.field()
    }

    /// The value of a whole entry or side of an equation, within the limits.
    pub(crate) fn evaluate(&mut self, written: Written<'_>, node: &Node) -> Outcome<Value> {
        self.whole(written, node, true)
    }

    fn whole(&mut self, written: Written<'_>, node: &Node, may_hold_sources: bool) -> Outcome<Value> {
        self.field().top_up(limits::WORK, limits::WORK_PER_BYTE * node.span().len() as u64);
        self.monomials.clear();
        let value = match node.form {
            Form::Sum => self.sum(written, written.signed(node), may_hold_sources),
            _ => self.sum(written, std::iter::once((node, false)), may_hold_sources),
        };
        // The budget drops the result anyway, but only here is it known which expression used it up.
        if self.field().is_exhausted() {
            return Err(too_much_work().blame(node.span()).into());
        }
        let value = value?;
        self.check_degrees(&value).map_err(|error| error.blame(node.span()))?;
        Ok(value)
    }

    fn power_limit(&self) -> u64 {
        if self.mode == Mode::Symbols { limits::WEIGHT } else { limits::DEGREE.into() }
    }

    fn too_high(limit: u64) -> Error {
        Error::past_limit(format!("the degree passes the limit of {limit}"))
    }

    pub(crate) fn check_degrees(&self, value: &[Term<Expr>]) -> Result<()> {
        let is_high = |s: &dvsf_field::symbolic::Summand| {
            s.degree() > limits::DEGREE || s.powers().iter().any(|power| power.exponent > limits::DEGREE)
        };
        for Term { power, coefficient, .. } in value {
            if power.unsigned_abs() > self.power_limit() {
                return Err(Self::too_high(self.power_limit()));
            }
            if coefficient.any_summand(is_high)
                || coefficient.denominator().iter().any(|f| f.power() > limits::DEGREE)
            {
                return Err(Self::too_high(limits::DEGREE.into()));
            }
        }
        Ok(())
    }

    fn value(&mut self, written: Written<'_>, node: &Node) -> Outcome<Value> {
        let value = match &node.form {
            Form::Number(number) => {
                let image = self.field().rational(number.clone());
                term(
                    FREE,
                    0,
                    image
                        .ok_or_else(|| written.error(node, "has a denominator that is zero in this field"))?,
                )
            }
            &Form::Name(meaning) => self.name(written, node, meaning)?,
            Form::Sum => self.sum(written, written.signed(node), node.has_column)?,
            Form::Product => self.product(written, node)?,
            Form::Power => self.power(written, node)?,
            &Form::Primes(order) => self.derivative(written, node, written.tree.first(node), order.into())?,
            &Form::Call(meaning) => self.call(written, node, meaning)?,
        };
        if self.field().spend(1) { Ok(value) } else { Err(too_much_work().blame(node.span()).into()) }
    }

    fn name(&mut self, written: Written<'_>, node: &Node, meaning: Meaning) -> Outcome<Value> {
        let variable = || term(FREE, 0, self.field().variable().expect("the scope has a variable"));
        Ok(match meaning {
            Meaning::Operator if self.mode == Mode::Fractions => variable(),
            Meaning::Operator => term(FREE, 1, Expr::ONE),
            Meaning::Variable => variable(),
            Meaning::Value(index) => term(FREE, 0, self.bindings[index as usize].value.clone()),
            Meaning::Column(index) => term(index as usize + 1, 0, Expr::ONE),
            Meaning::Function(index) => self.function(written, node, index, 0)?,
            Meaning::Abbreviation { index, .. } => self.abbreviation(index)?,
            Meaning::Builtin(builtin) => return Err(self.bare_builtin(written, node, builtin)),
        })
    }

    /// Where the sum `may_hold_sources`, a term of an equation that is no coefficient becomes a source.
    fn sum<'n>(
        &mut self,
        written: Written<'_>,
        terms: impl Iterator<Item = (&'n Node, bool)>,
        may_hold_sources: bool,
    ) -> Outcome<Value> {
        let (mark, mut sum) = (self.monomials.len(), Value::new());
        for (node, is_negated) in terms {
            if self.push_monomial(written.tree, node, is_negated) {
                continue;
            }
            let pending = self.monomials.len();
            let mut value = match (self.value(written, node), self.mode) {
                (Err(Fault::Inexact(_)), Mode::Equations(unknowns))
                    if may_hold_sources && !node.has_column =>
                {
                    self.monomials.truncate(pending);
                    self.sources.push(node.span());
                    term(unknowns + self.sources.len(), 0, Expr::ONE)
                }
                (value, _) => value?,
            };
            if is_negated {
                value.iter_mut().for_each(|term| term.coefficient = self.field().neg(&term.coefficient));
            }
            self.field().spend(value.len() as u64);
            sum.append(&mut value);
        }
        self.drain_monomials(mark, &mut sum);
        Ok(collected(self.field(), sum))
    }

    fn product(&mut self, written: Written<'_>, node: &Node) -> Outcome<Value> {
        let mut product = self.value(written, written.tree.first(node))?;
        for child in written.tree.children(node).skip(1) {
            let mut factor = self.value(written, child)?;
            if !is_free(&factor) && (child.is_inverted || !is_free(&product)) {
                return Err(written.nonlinear(node));
            }
            if child.is_inverted {
                factor = self.inverse(written, child, &factor)?;
            }
            product = if is_free(&product) || self.mode == Mode::Symbols {
                self.multiply(&product, &factor).map_err(|error| error.blame(node.span()))?
            } else {
                self.scaled_on_the_right(written, child, product, &factor)?
            };
        }
        Ok(product)
    }

    /// An expression in the unknowns, times what follows it.
    fn scaled_on_the_right(
        &mut self,
        written: Written<'_>,
        node: &Node,
        form: Value,
        factor: &Value,
    ) -> Outcome<Value> {
        let commutes = self.field().constants().commutes();
        let is_central = |c: &Expr| commutes || !c.any_summand(|s| s.basis() > 0);
        if !factor.iter().all(|term| (term.power == 0 || self.commutes()) && is_central(&term.coefficient)) {
            let error = written.error(node, "does not commute, and stands on the right of an unknown");
            return Err(error.with_hint("write an operator or a quaternion on the left").into());
        }
        Ok(self.multiply(factor, &self.applied(form))?)
    }

    fn power(&mut self, written: Written<'_>, node: &Node) -> Outcome<Value> {
        let (base, exponent) = (written.tree.first(node), written.tree.second(node));
        if exponent.has_column {
            return Err(written.nonlinear(node));
        }
        let exponent = self.integer(written, exponent)?.ok_or_else(|| {
            let error =
                written.error(node, "is not a power by a whole number, so it cannot be handled exactly");
            if node.has_column { written.nonlinear(node) } else { Fault::Inexact(error) }
        })?;
        let mut value = self.value(written, base)?;
        if !is_free(&value) {
            if exponent == 1 {
                return Ok(value);
            }
            return match written.nonlinear(node) {
                Fault::Nonlinear(error)
                    if exponent > 1 && written.text[written.tree.second(node).span()].starts_with('(') =>
                {
                    let unknown = &written.text[base.span()];
                    Err(Fault::Nonlinear(
                        error.with_hint(format!("if it is a derivative, write `der({unknown}, {exponent})`")),
                    ))
                }
                fault => Err(fault),
            };
        }
        if exponent < 0 {
            value = self.inverse(written, base, &value)?;
        }
        Ok(self.raise(&value, exponent.unsigned_abs()).map_err(|error| error.blame(node.span()))?)
    }
}
