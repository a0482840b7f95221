//! From the tree of an expression to the nodes of a graph.

use dvsf_model::parts::{Function, Graph, Id, Jet, Node as Operation};

use crate::error::{Error, Result};
use crate::evaluate::{Written, name_of};
use crate::limits;
use crate::syntax::{Builtin, Form, Meaning, Node, Parser};

pub(super) struct Builder<'g> {
    pub(super) graph: &'g mut Graph,
    /// What each parameter stands for.
    pub(super) values: Vec<Id>,
    pub(super) abbreviations: Vec<Id>,
}

impl<'g> Builder<'g> {
    pub(super) fn new(graph: &'g mut Graph) -> Self {
        Self { graph, values: Vec::new(), abbreviations: Vec::new() }
    }

    pub(super) fn expression(&mut self, parser: &mut Parser<'_>) -> Result<Id> {
        let root = parser.expression()?;
        self.build(Written { tree: &parser.tree, text: parser.lexer.text }, parser.tree.node(root))
    }

    fn build(&mut self, written: Written<'_>, node: &Node) -> Result<Id> {
        let tree = written.tree;
        Ok(match &node.form {
            Form::Number(value) => self.graph.number(value.clone()),
            &Form::Name(meaning) => self.name(written, node, meaning)?,
            Form::Sum => tree.children(node).try_fold(Graph::ZERO, |sum, child| {
                let term = self.build(written, child)?;
                Ok::<_, Error>(if child.is_inverted {
                    self.graph.sub(sum, term)
                } else {
                    self.graph.add(sum, term)
                })
            })?,
            Form::Product => self.product(written, node)?,
            Form::Power => {
                let (base, exponent) =
                    (self.build(written, tree.first(node))?, self.build(written, tree.second(node))?);
                if self
                    .graph
                    .number_of(exponent)
                    .is_some_and(|power| power.to_f64().abs() > limits::DEGREE.into())
                {
                    return Err(too_high(node));
                }
                power(self.graph, base, exponent)
            }
            &Form::Primes(order) => {
                let operand = self.build(written, tree.first(node))?;
                self.derivative(node, operand, order.into())?
            }
            &Form::Call(meaning) => self.call(written, node, meaning)?,
        })
    }

    fn name(&mut self, written: Written<'_>, node: &Node, meaning: Meaning) -> Result<Id> {
        let leaf = match meaning {
            Meaning::Value(index) => return Ok(self.values[index as usize]),
            Meaning::Abbreviation { index, .. } => return Ok(self.abbreviations[index as usize]),
            Meaning::Variable => Operation::Time,
            Meaning::Function(index) => Operation::Input(Jet { index, order: 0 }),
            Meaning::Column(index) => Operation::Unknown(Jet { index, order: 0 }),
            Meaning::Builtin(Builtin::Opaque) => Operation::Pi,
            Meaning::Builtin(_) => {
                let error = written.error(node, "is not declared, and as a function it lacks its argument");
                return Err(error.with_hint(
                    "give it one in brackets or, if it is a constant, list it under `parameters:`",
                ));
            }
            Meaning::Operator => {
                let error =
                    written.error(node, "must stand before what it differentiates, in a nonlinear system");
                return Err(error.with_hint("write the derivative with a prime"));
            }
        };
        Ok(self.graph.intern(leaf))
    }

    /// A power of the operator acts on all the factors after it.
    fn product(&mut self, written: Written<'_>, node: &Node) -> Result<Id> {
        let (mut product, mut outer) = (Graph::ONE, Vec::new());
        let mut children = written.tree.children(node).peekable();
        while let Some(child) = children.next() {
            let may_act = !child.is_inverted && children.peek().is_some_and(|next| !next.is_inverted);
            if let Some(order) = operator_power(written, child).filter(|_| may_act) {
                outer.push((std::mem::replace(&mut product, Graph::ONE), order));
                continue;
            }
            product = match self.build(written, child)? {
                Graph::ZERO if child.is_inverted => {
                    return Err(Error::new("division by zero").blame(child.span()));
                }
                factor if child.is_inverted => self.graph.div(product, factor),
                factor => self.graph.mul(product, factor),
            };
        }
        outer.into_iter().try_rfold(product, |inner, (factor, order)| {
            let derivative = self.derivative(node, inner, order)?;
            Ok(self.graph.mul(factor, derivative))
        })
    }

    fn derivative(&mut self, node: &Node, operand: Id, order: u64) -> Result<Id> {
        if order > limits::NONLINEAR_ORDER.into() {
            let cause = format!(
                "in a nonlinear system, a derivative passes the limit of {} for its order",
                limits::NONLINEAR_ORDER
            );
            return Err(Error::past_limit(cause).blame(node.span()));
        }
        (0..order).try_fold(operand, |operand, _| self.graph.derivative(operand)).map_err(|error| match error
        {
            dvsf_model::Error::Refused(refusal) => refusal.blame(node.span()),
            other => other.kind().because(other.to_string()).blame(node.span()),
        })
    }

    fn call(&mut self, written: Written<'_>, node: &Node, meaning: Meaning) -> Result<Id> {
        let arguments: Vec<Id> =
            written.tree.children(node).map(|child| self.build(written, child)).collect::<Result<_>>()?;
        let time = self.graph.intern(Operation::Time);
        match (meaning, &arguments[..]) {
            (Meaning::Builtin(Builtin::Derivative), [operand, rest @ ..]) => {
                let count = |id: &Id| self.graph.integer_of(*id).and_then(|n| u64::try_from(n).ok());
                let order = match rest {
                    [] => Some(1),
                    _ if rest.iter().all(|&argument| argument == time) => Some(rest.len() as u64),
                    [last] => count(last),
                    [first, last] if *first == time => count(last),
                    _ => None,
                };
                let order = order.ok_or_else(|| written.error(node, "has an argument that is neither the variable nor an order"))?;
                self.derivative(node, *operand, order)
            }
            (Meaning::Builtin(_), _) => {
                self.elementary(&name_of(written, node).to_ascii_lowercase(), &arguments).ok_or_else(|| {
                    let error = written.error(node, "is not supported in a nonlinear system, or has the wrong number of arguments");
                    error.with_hint("use exp, log, powers, the trigonometric and hyperbolic functions, abs, sign, min and max")
                })
            }
            (Meaning::Operator, &[operand]) => self.derivative(node, operand, 1),
            (_, &[argument]) if argument == time => self.name(written, node, meaning),
            (Meaning::Function(_), _) if node.has_column => {
                Err(written.error(node, "is an unspecified function of an unknown").with_hint("write the function out"))
            }
            _ => {
                let error = written.error(node, "has an argument other than the variable, which a nonlinear system cannot have");
                Err(error.with_hint("write `*` for a product, and leave out delays and initial conditions"))
            }
        }
    }

    fn elementary(&mut self, name: &str, arguments: &[Id]) -> Option<Id> {
        let graph = &mut *self.graph;
        let mut inverse = |function, x| {
            let value = graph.call(function, x);
            graph.div(Graph::ONE, value)
        };
        Some(match (name, arguments) {
            ("cot", &[x]) => inverse(Function::Tan, x),
            ("sec", &[x]) => inverse(Function::Cos, x),
            ("csc", &[x]) => inverse(Function::Sin, x),
            ("coth", &[x]) => inverse(Function::Tanh, x),
            ("sech", &[x]) => inverse(Function::Cosh, x),
            ("csch", &[x]) => inverse(Function::Sinh, x),
            ("sqrt", &[x]) => {
                let half = graph.fraction(1, 2);
                power(graph, x, half)
            }
            ("hypot", &[x, y]) => length(graph, x, y),
            ("atan2" | "arctan2", &[y, x]) => angle(graph, y, x),
            ("sind" | "cosd" | "tand", &[x]) => {
                let (pi, scale) = (graph.intern(Operation::Pi), graph.fraction(1, 180));
                let degree = graph.mul(scale, pi);
                let radians = graph.mul(degree, x);
                graph.call(Function::named(&name[..3])?, radians)
            }
            ("signum", &[x]) => graph.call(Function::Sign, x),
            ("cbrt", &[x]) => {
                let third = graph.fraction(1, 3);
                graph.power(x, third)
            }
            ("ln" | "log", &[x]) => logarithm(graph, x),
            ("log2" | "log10", &[x]) => {
                let base = graph.integer(name[3..].parse().ok()?);
                let [top, bottom] = [x, base].map(|argument| logarithm(graph, argument));
                graph.div(top, bottom)
            }
            ("min" | "max", [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().fold(*first, |extreme, &next| graph.extreme(extreme, next, name == "max"))
            }
            ("heaviside" | "heavisidetheta" | "unitstep", &[x]) => {
                let (sign, half) = (graph.call(Function::Sign, x), graph.fraction(1, 2));
                let twice = graph.add(Graph::ONE, sign);
                graph.mul(half, twice)
            }
            (_, &[x]) => graph.call(Function::named(&name.replacen("arc", "a", 1))?, x),
            _ => return None,
        })
    }
}

/// |x| and n, if this is x to an even power n. Under a root or a logarithm, both signs of x must be counted.
fn even_power(graph: &mut Graph, id: Id) -> Option<(Id, Id)> {
    let Operation::Power(base, exponent) = graph.node(id) else { return None };
    (graph.integer_of(exponent)? % 2 == 0).then(|| (graph.call(Function::Abs, base), exponent))
}

fn power(graph: &mut Graph, base: Id, exponent: Id) -> Id {
    match graph.integer_of(exponent).is_none().then(|| even_power(graph, base)).flatten() {
        Some((size, even)) => {
            let exponent = graph.mul(even, exponent);
            graph.power(size, exponent)
        }
        None => graph.power(base, exponent),
    }
}

fn logarithm(graph: &mut Graph, x: Id) -> Id {
    let (size, factor) = even_power(graph, x).unwrap_or((x, Graph::ONE));
    let logarithm = graph.call(Function::Log, size);
    graph.mul(factor, logarithm)
}

fn length(graph: &mut Graph, x: Id, y: Id) -> Id {
    let two = graph.integer(2);
    let [x, y] = [x, y].map(|side| graph.power(side, two));
    let sum = graph.add(x, y);
    graph.sqrt(sum)
}

/// The angle of the point (x, y), as 2 atan(y/(r + x)). That has no branch, and fails only where the angle jumps.
fn angle(graph: &mut Graph, y: Id, x: Id) -> Id {
    let (radius, two) = (length(graph, x, y), graph.integer(2));
    let sum = graph.add(radius, x);
    let slope = graph.div(y, sum);
    let half = graph.call(Function::Atan, slope);
    graph.mul(two, half)
}

/// The k of `D^k`.
fn operator_power(written: Written<'_>, node: &Node) -> Option<u64> {
    let is_operator = |node: &Node| matches!(node.form, Form::Name(Meaning::Operator));
    match &node.form {
        Form::Power if is_operator(written.tree.first(node)) => match &written.tree.second(node).form {
            Form::Number(power) => power.to_i64()?.try_into().ok(),
            _ => None,
        },
        _ => is_operator(node).then_some(1),
    }
}

fn too_high(node: &Node) -> Error {
    Error::past_limit(format!("the power passes the limit of {}", limits::DEGREE)).blame(node.span())
}
