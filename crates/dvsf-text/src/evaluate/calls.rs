//! Derivatives, shifted arguments and functions.

use dvsf_field::Field;
use dvsf_field::symbolic::{Atom, Expr, Rule};

use super::{
    Evaluator, FREE, Fault, Mode, Outcome, Value, Written, applied_to_one, as_coefficient, collected, term,
};
use crate::error::{Error, quote};
use crate::limits;
use crate::syntax::{Builtin, Form, Lexer, Meaning, Node};

/// The highest power of q that is looked for in an argument such as `q^2*t`.
const DILATIONS: i64 = 256;

fn name_of<'a>(written: Written<'a>, node: &Node) -> &'a str {
    let mut lexer = Lexer::new(written.text, node.span().start);
    while lexer.eat(b'(') {}
    lexer.word()
}

/// A refusal, which a right-hand side escapes.
fn inexact(node: &Node, error: Error) -> Fault {
    if node.has_column { Fault::Refused(error) } else { Fault::Inexact(error) }
}

impl Evaluator {
    pub(super) fn bare_builtin(&self, written: Written<'_>, node: &Node, builtin: Builtin) -> Fault {
        match (builtin, name_of(written, node)) {
            (Builtin::Opaque, "t" | "n") => Fault::Inexact(
                written
                    .error(node, "varies, and a commuting operator needs constant coefficients")
                    .with_hint("write `operator: D = diff(t)` or `operator: S = shift(n)`"),
            ),
            (Builtin::Opaque, _) => Fault::Inexact(
                written
                    .error(node, "is not declared")
                    .with_hint("declare it under `parameters:`, to be taken as generic"),
            ),
            _ => written
                .error(node, "is not declared, and as a function it lacks its argument")
                .with_hint("give it one in brackets, or declare it under `parameters:`")
                .into(),
        }
    }

    /// A derivative or a shift of an unspecified function.
    pub(super) fn function(
        &self,
        written: Written<'_>,
        node: &Node,
        index: u32,
        order: i32,
    ) -> Outcome<Value> {
        if self.has_generic_functions {
            return Ok(term(FREE, 0, self.field().atom(Atom::Function { index: index as usize, order })));
        }
        let (reason, hint) = if self.ring.rule().has_variable() {
            ("its derivatives or shifts are not independent in this ring", "write the function out")
        } else {
            ("the operator acts on no variable", "write `operator: D = diff(t)` or `operator: S = shift(n)`")
        };
        Err(Fault::Inexact(
            written.error(node, &format!("cannot be a coefficient: {reason}")).with_hint(hint),
        ))
    }

    pub(super) fn call(&mut self, written: Written<'_>, node: &Node, meaning: Meaning) -> Outcome<Value> {
        let argument = written.tree.first(node);
        let has_more = written.tree.children(node).nth(1).is_some();
        match meaning {
            Meaning::Builtin(Builtin::Derivative) => {
                let order = self.derivative_order(written, node)?;
                self.derivative(written, node, argument, order)
            }
            Meaning::Builtin(_) | Meaning::Function(_) if node.has_column => Err(written.nonlinear(node)),
            Meaning::Builtin(Builtin::Inexact) => Err(Fault::Inexact(unsupported(written, node))),
            _ if has_more => Err(written.error(node, "has more than one argument").into()),
            Meaning::Builtin(builtin) => self.elementary(written, node, builtin),
            Meaning::Function(index) => {
                let steps = self.steps(written, node)?;
                self.function(written, node, index, steps as i32)
            }
            Meaning::Column(index) => {
                let steps = self.steps(written, node)?;
                self.shifted_unknown(written, node, index as usize + 1, steps)
            }
            _ if matches!(self.mode, Mode::Equations(_)) => {
                let operand = self.value(written, argument)?;
                let image =
                    self.multiply(&term(FREE, 1, Expr::ONE), &operand).map_err(|e| e.blame(node.span()))?;
                Ok(applied_to_one(&self.ring, image))
            }
            _ => Err(written
                .error(node, "is ambiguous: the operator may multiply the bracket, or act on it")
                .with_hint("write `*` for the product, or write the image out")
                .into()),
        }
    }

    fn elementary(&mut self, written: Written<'_>, node: &Node, builtin: Builtin) -> Outcome<Value> {
        let refuse = |reason: &str| {
            Fault::Inexact(written.error(node, &format!("cannot be handled exactly: {reason}")))
        };
        let argument = self.value(written, written.tree.first(node))?;
        let argument = as_coefficient(&argument).ok_or_else(|| refuse("its argument holds the operator"))?;
        if argument.varies() && !self.ring.rule().differentiates() {
            return Err(refuse("only `diff` and `euler` act on exp, sin and cos"));
        }
        let value = match builtin {
            Builtin::Exp => self.field().exp(&argument),
            Builtin::Sin => self.field().sin(&argument),
            _ => self.field().cos(&argument),
        };
        Ok(term(FREE, 0, value.map_err(|reason| refuse(&reason.to_string()))?))
    }

    /// The order in `der(x)`, `der(x, 2)`, `diff(x, t)`, `diff(x, t, t)` or `diff(x, t, 2)`.
    fn derivative_order(&self, written: Written<'_>, node: &Node) -> Outcome<u64> {
        let (mut order, mut implied) = (1u64, 1);
        for (place, argument) in written.tree.children(node).skip(1).enumerate() {
            let is_variable =
                matches!(argument.form, Form::Name(Meaning::Variable | Meaning::Builtin(Builtin::Opaque)));
            match self.integer(written, argument)? {
                _ if is_variable => (order, implied) = (order.saturating_add(u64::from(place > 0)), 1),
                Some(count @ 0..) if implied == 1 => {
                    (order, implied) = ((order - 1).saturating_add(count as u64), 0)
                }
                _ => {
                    return Err(written
                        .error(argument, "is neither the variable nor the order of a derivative")
                        .into());
                }
            }
        }
        Ok(order)
    }

    /// d/dt, applied `order` times to the function that `operand` stands for.
    pub(super) fn derivative(
        &mut self,
        written: Written<'_>,
        node: &Node,
        operand: &Node,
        order: u64,
    ) -> Outcome<Value> {
        if order > limits::DEGREE.into() {
            return Err(Self::too_high(limits::DEGREE.into()).blame(node.span()).into());
        }
        let in_equation = matches!(self.mode, Mode::Equations(_));
        let step = match self.ring.rule() {
            Rule::Diff | Rule::Root(_) => Expr::ONE,
            Rule::Commuting if in_equation && node.has_column => Expr::ONE,
            Rule::Euler => self.field().variable().and_then(|t| self.field().inv(&t)).unwrap_or(Expr::ONE),
            _ => {
                let error =
                    written.error(node, &format!("is a derivative, and the operator is `{}`", self.ring));
                return Err(inexact(
                    node,
                    error.with_hint("derivatives need `diff` or `euler`, and do not mix with shifts"),
                ));
            }
        };
        let value = self.value(written, operand)?;
        if let Some(mut coefficient) = as_coefficient(&value) {
            for _ in (0..order).take_while(|_| self.field().spend(1)) {
                coefficient = self.field().derivative(&coefficient);
            }
            return Ok(term(FREE, 0, coefficient));
        }
        if !in_equation {
            return Err(written
                .error(node, "differentiates the operator")
                .with_hint("put primes on coefficients only")
                .into());
        }
        let image = self.raise(&term(FREE, 1, step), order).and_then(|power| self.multiply(&power, &value));
        Ok(applied_to_one(&self.ring, image.map_err(|error| error.blame(node.span()))?))
    }

    /// How often σ must act on the variable to give the argument of a call.
    fn steps(&mut self, written: Written<'_>, node: &Node) -> Outcome<i64> {
        let argument = written.tree.first(node);
        if argument.has_column {
            return Err(written.nonlinear(node));
        }
        let t = self.field().names().variable.as_deref().unwrap_or("t");
        let (steps, hint) = match (&argument.form, self.ring.rule()) {
            (Form::Name(Meaning::Variable), _) => return Ok(0),
            (Form::Name(Meaning::Builtin(Builtin::Opaque)), Rule::Commuting) => return Ok(0),
            (_, Rule::Shift | Rule::Difference) => {
                let steps = self.affine(written, argument)?.filter(|x| x.slope == 1).map(|x| x.offset);
                if steps.is_some_and(|steps| steps.unsigned_abs() > limits::DEGREE.into()) {
                    return Err(Self::too_high(limits::DEGREE.into()).blame(node.span()).into());
                }
                if let Some(steps) = steps {
                    return Ok(steps);
                }
                (None, format!("write `{t}` plus or minus a whole number"))
            }
            (_, Rule::QShift(q) | Rule::QDiff(q)) => {
                let (q, hint) = (q.clone(), format!("write `{t}` times a power of q"));
                let value = self.value(written, argument)?;
                (as_coefficient(&value).and_then(|value| self.dilations(&q, &value)), hint)
            }
            (_, rule) if rule.differentiates() => {
                (None, format!("write `{t}` alone: derivatives do not mix with shifts"))
            }
            _ => (None, "for shifted arguments write `operator: S = shift(n)`".to_owned()),
        };
        steps.ok_or_else(|| {
            let is_value = matches!(self.integer(written, argument), Ok(Some(_))) && node.has_column;
            let hint = if is_value { "leave out initial and boundary conditions".to_owned() } else { hint };
            let predicate = format!("has an argument that does not fit the operator `{}`", self.ring);
            inexact(node, written.error(node, &predicate).with_hint(hint))
        })
    }

    /// The k of least magnitude with `argument` = q^k t.
    fn dilations(&self, q: &Expr, argument: &Expr) -> Option<i64> {
        let field = self.field();
        let (t, back) = (field.variable()?, field.inv(q)?);
        let (mut up, mut down) = (t.clone(), t);
        for k in 0..=DILATIONS {
            if let Some(sign) = [(&up, 1), (&down, -1)].iter().find(|(x, _)| field.equal(x, argument)) {
                return Some(sign.1 * k);
            }
            (up, down) = (field.mul(q, &up), field.mul(&back, &down));
        }
        None
    }

    fn shifted_unknown(
        &mut self,
        written: Written<'_>,
        node: &Node,
        column: usize,
        steps: i64,
    ) -> Outcome<Value> {
        let field = self.field();
        let step = match self.ring.rule() {
            Rule::Difference if steps != 0 => Expr::ONE,
            Rule::QDiff(q) if steps != 0 => {
                field.mul(&field.sub(q, &Expr::ONE), &field.variable().unwrap_or(Expr::ONE))
            }
            _ => return Ok(term(column, steps, Expr::ONE)),
        };
        if steps < 0 {
            let error =
                written.error(node, &format!("is a backward shift, and no polynomial in `{}`", self.ring));
            return Err(error
                .with_hint("use `shift` or `qshift`, or shift the whole equation forward")
                .into());
        }
        let shift = collected(field, [term(FREE, 0, Expr::ONE), term(FREE, 1, step)].concat());
        let image = self
            .raise(&shift, steps as u64)
            .and_then(|power| self.multiply(&power, &term(column, 0, Expr::ONE)));
        Ok(image.map_err(|error| error.blame(node.span()))?)
    }
}

fn unsupported(written: Written<'_>, node: &Node) -> Error {
    let name = name_of(written, node);
    let hint = match name.to_ascii_lowercase().as_str() {
        "tan" | "cot" | "sec" | "csc" => "write it with `sin` and `cos`",
        "sinh" | "cosh" | "tanh" => "write it with `exp`",
        "sqrt" | "cbrt" if matches!(written.tree.first(node).form, Form::Number(_)) => {
            "adjoin the root to the field, as in `field: Q[a]/(a^2-2)`"
        }
        _ => {
            "if no special property of it matters, put a name from `functions:` or `parameters:` in its place"
        }
    };
    Error::new(format!("the function {} is not supported: it cannot be handled exactly", quote(name)))
        .with_hint(hint)
        .blame(node.span())
}
