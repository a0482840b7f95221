//! Derivatives, shifted arguments and functions.

use dvsf_field::symbolic::{Atom, Expr, Rule};
use dvsf_field::{Field, Ore};

use super::elementary::unsupported;
use super::{Evaluator, FREE, Fault, Mode, Outcome, Value, Written, as_coefficient, collected, term};
use crate::error::Error;
use crate::limits;
use crate::syntax::{Builtin, Form, Lexer, Meaning, Node};

/// The highest power of q that is looked for in an argument such as `q^2*t`.
const DILATIONS: i64 = 256;

pub(crate) fn name_of<'a>(written: Written<'a>, node: &Node) -> &'a str {
    let mut lexer = Lexer::new(written.text, node.span().start);
    while lexer.eat(b'(') {}
    lexer.word()
}

/// A refusal, which a right-hand side escapes.
fn inexact(node: &Node, error: Error) -> Fault {
    if node.has_column { Fault::Refused(error) } else { Fault::Inexact(error) }
}

fn product_or_image(written: Written<'_>, node: &Node) -> Fault {
    let error = written.error(node, "is ambiguous: the operator may multiply the bracket, or act on it");
    error.with_hint("write `*` for the product, or write the image out").into()
}

impl Evaluator {
    pub(super) fn bare_builtin(&self, written: Written<'_>, node: &Node, builtin: Builtin) -> Fault {
        match (builtin, name_of(written, node)) {
            (Builtin::Opaque, "t" | "n") => Fault::Inexact(
                written
                    .error(node, "varies, and a commuting operator needs constant coefficients")
                    .with_hint(self.acting_operator()),
            ),
            (Builtin::Opaque, _) => Fault::Inexact(written.error(node, "is not a number of this field")),
            _ => written
                .error(node, "is not declared, and as a function it lacks its argument")
                .with_hint("give it one in brackets or, if it is a constant, list it under `parameters:`")
                .into(),
        }
    }

    /// The hint for an operator that commutes, and has to act on a variable.
    fn acting_operator(&self) -> String {
        let name = self.ring.name();
        format!(
            "say what the operator does, with `operator: {name} = diff(t)` or `operator: {name} = shift(n)`"
        )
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
        let is_of_operator = matches!(node.form, Form::Call(_))
            && matches!(written.tree.first(node).form, Form::Name(Meaning::Operator));
        let (reason, hint) = if is_of_operator || self.is_z {
            ("its degree in the operator is not known", "write the function out".to_owned())
        } else if self.ring.rule().has_variable() {
            (
                "its derivatives or shifts are not independent in this ring",
                "write the function out".to_owned(),
            )
        } else {
            ("the operator acts on no variable", self.acting_operator())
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
                self.shifted(written, node, term(index as usize + 1, 0, Expr::ONE), steps)
            }
            Meaning::Abbreviation { index, .. }
                if matches!(self.mode, Mode::Equations(_)) || !self.commutes() =>
            {
                let (steps, value) = (self.steps(written, node)?, self.abbreviation(index)?);
                match as_coefficient(&value) {
                    Some(coefficient) => Ok(term(FREE, 0, self.ring.sigma_power(&coefficient, steps))),
                    None if node.has_column => self.shifted(written, node, value, steps),
                    None => Err(product_or_image(written, node)),
                }
            }
            Meaning::Abbreviation { .. } => Err(product_or_image(written, node)),
            _ if matches!(self.mode, Mode::Equations(_)) => {
                let operand = self.value(written, argument)?;
                let image =
                    self.multiply(&term(FREE, 1, Expr::ONE), &operand).map_err(|e| e.blame(node.span()))?;
                Ok(self.applied(image))
            }
            _ => Err(product_or_image(written, node)),
        }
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
        Ok(self.applied(image.map_err(|error| error.blame(node.span()))?))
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
            // `X(s)` is the transform of an unknown.
            (Form::Name(Meaning::Operator), _) if self.is_transform() => {
                self.has_transforms = true;
                return Ok(0);
            }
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
            (_, rule) if rule.differentiates() => (
                None,
                format!("derivatives do not mix with delays or shifts, so the argument must be `{t}` alone"),
            ),
            _ => (None, format!("for shifted arguments write `operator: {} = shift(n)`", self.ring.name())),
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

    /// The linear `form` with σ applied `steps` times.
    fn shifted(&mut self, written: Written<'_>, node: &Node, mut form: Value, steps: i64) -> Outcome<Value> {
        let field = self.field();
        let step = match self.ring.rule() {
            Rule::Difference if steps != 0 => Expr::ONE,
            Rule::QDiff(q) if steps != 0 => {
                field.mul(&field.sub(q, &Expr::ONE), &field.variable().unwrap_or(Expr::ONE))
            }
            _ => {
                for term in form.iter_mut().filter(|_| steps != 0) {
                    term.coefficient = self.ring.sigma_power(&term.coefficient, steps);
                    term.power += steps;
                }
                return Ok(self.applied(form));
            }
        };
        if steps < 0 {
            let error =
                written.error(node, &format!("is a backward shift, and no polynomial in `{}`", self.ring));
            return Err(error
                .with_hint("use `shift` or `qshift`, or shift the whole equation forward")
                .into());
        }
        let shift = collected(field, [term(FREE, 0, Expr::ONE), term(FREE, 1, step)].concat());
        let image = self.raise(&shift, steps as u64).and_then(|power| self.multiply(&power, &form));
        Ok(self.applied(image.map_err(|error| error.blame(node.span()))?))
    }
}
