//! `exp`, `sin` and `cos`, and the refusal of other functions.

use dvsf_field::symbolic::{Atom, Expr, Power, Summand, Wave};
use dvsf_field::{Field, Rational};

use super::calls::name_of;
use super::{Evaluator, FREE, Fault, Outcome, Value, Written, as_coefficient, term};
use crate::error::{Error, quote};
use crate::syntax::{Builtin, Form, Node};

/// A parameter that stands for π. It is transcendental, so only a constant part of an angle can tell it from a generic one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pi {
    parameter: usize,
    /// Whether the text declares it. It may then be generic, so an angle such as π/3 is not refused.
    is_declared: bool,
    /// Whether such an angle occurred.
    pub(crate) was_generic: bool,
}

impl Evaluator {
    /// Looks for π among the parameters. `implied` is its name if the text does not declare it.
    pub(crate) fn find_pi(&mut self, implied: Option<&str>) {
        let is_pi =
            |name: &String| implied.map_or(Builtin::named(name) == Some(Builtin::Opaque), |pi| name == pi);
        let parameter = self.field().names().parameters.iter().position(is_pi);
        self.pi =
            parameter.map(|parameter| Pi { parameter, is_declared: implied.is_none(), was_generic: false });
    }

    pub(super) fn elementary(
        &mut self,
        written: Written<'_>,
        node: &Node,
        builtin: Builtin,
    ) -> Outcome<Value> {
        let refuse = |reason: &str| {
            Fault::Inexact(written.error(node, &format!("cannot be handled exactly: {reason}")))
        };
        let argument = self.value(written, written.tree.first(node))?;
        let argument = as_coefficient(&argument).ok_or_else(|| refuse("its argument holds the operator"))?;
        if argument.varies() && !self.ring.rule().differentiates() {
            return Err(refuse("only `diff` and `euler` act on exp, sin and cos"));
        }
        let value = if builtin == Builtin::Exp {
            self.field().exp(&argument)
        } else {
            let (angle, quarters) = self
                .without_quarter_turns(argument)
                .ok_or_else(|| refuse("of the multiples of π, only those of π/2 have exact values here"))?;
            // The cosine is the sine a quarter turn later.
            let quarters = (quarters + i64::from(builtin == Builtin::Cos)).rem_euclid(4);
            let field = self.field();
            let value = if quarters % 2 == 0 { field.sin(&angle) } else { field.cos(&angle) };
            value.map(|value| if quarters >= 2 { field.neg(&value) } else { value })
        };
        Ok(term(FREE, 0, value.map_err(|reason| refuse(&reason.to_string()))?))
    }

    /// The angle less its rational multiple of π, and that in quarter turns, modulo 4. `None` if they are not whole.
    fn without_quarter_turns(&mut self, angle: Expr) -> Option<(Expr, i64)> {
        let Some(pi) = self.pi else { return Some((angle, 0)) };
        let field = self.field();
        let atom = Atom::Parameter(pi.parameter);
        // The sine has the angle as one sum, even where it divides by parameters.
        let sine = field.sin(&angle).unwrap_or(Expr::ZERO);
        let is_multiple =
            |part: &&Summand| part.degree() == 0 && part.powers() == [Power { atom, exponent: 1 }];
        let multiple = sine.numerator().first().and_then(|wave| {
            let Wave::Sin(parts) = wave.wave() else { return None };
            Some(parts.iter().find(is_multiple)?.coefficient() * wave.coefficient())
        });
        let Some(multiple) = multiple else { return Some((angle, 0)) };
        match (&multiple * &Rational::from(2)).to_i64() {
            Some(quarters) => {
                Some((field.sub(&angle, &field.mul(&multiple.into(), &field.atom(atom))), quarters % 4))
            }
            None => {
                self.pi = Some(Pi { was_generic: true, ..pi });
                pi.is_declared.then_some((angle, 0))
            }
        }
    }
}

/// The refusal of a function that has no exact arithmetic.
pub(super) fn unsupported(written: Written<'_>, node: &Node) -> Error {
    let (name, argument) = (name_of(written, node), written.tree.first(node));
    let hint = match (name.to_ascii_lowercase().as_str(), &argument.form) {
        ("tan" | "cot" | "sec" | "csc", _) => "write it with `sin` and `cos`".to_owned(),
        ("sinh" | "cosh" | "tanh", _) => "write it with `exp`".to_owned(),
        (root @ ("sqrt" | "cbrt"), Form::Number(number)) => {
            let index = if root == "sqrt" { 2 } else { 3 };
            format!("unless it is rational, add `field: Q[r]/(r^{index} - {number})`, and write `r` for it")
        }
        // A step or a sign is constant on intervals, and often zero there.
        ("heaviside" | "heavisidetheta" | "unitstep" | "dirac" | "diracdelta" | "sign" | "abs" | "floor" | "ceil", _)
        | ("min" | "max" | "mod", _) => "write it out for one interval on which it is smooth".to_owned(),
        _ => "if no identity ties it or its derivatives to another coefficient, put a name from `functions:` or \
              `parameters:` in its place"
            .to_owned(),
    };
    Error::new(format!("the function {} is not supported: it cannot be handled exactly", quote(name)))
        .with_hint(hint)
        .blame(node.span())
}
