//! Derivatives, as further nodes of the graph.

use super::{Content, Function, Graph, Id, Jet, Node};
use crate::Error;

impl Graph {
    /// 1 + a² or 1 - a².
    fn one_and_square(&mut self, a: Id, is_sum: bool) -> Id {
        let two = self.integer(2);
        let square = self.power(a, two);
        if is_sum { self.add(Self::ONE, square) } else { self.sub(Self::ONE, square) }
    }

    /// `factor` times the partial derivative of the node `id` by its first or its second operand.
    pub fn chained(&mut self, id: Id, is_second: bool, factor: Id) -> Id {
        use Function::*;
        let negative =
            |graph: &mut Self, a: Id, is_negative: bool| if is_negative { graph.neg(a) } else { a };
        let (slope, is_divisor) = match (self.node(id), is_second) {
            (Node::Add(..), _) | (Node::Sub(..), false) => (Self::ONE, false),
            (Node::Neg(_) | Node::Sub(..), _) => (Self::MINUS_ONE, false),
            (Node::Mul(a, b), _) => (if is_second { a } else { b }, false),
            (Node::Div(_, b), false) => (b, true),
            (Node::Div(_, b), true) => {
                let quotient = self.div(id, b);
                (self.neg(quotient), false)
            }
            (Node::Power(a, _), true) => {
                let logarithm = self.call(Log, a);
                (self.mul(id, logarithm), false)
            }
            (Node::Power(a, b), false) => {
                // A root keeps its own node in all its derivatives.
                let lower = if self.integer_of(b).is_some() {
                    let exponent = self.sub(b, Self::ONE);
                    self.power(a, exponent)
                } else {
                    self.div(id, a)
                };
                (self.mul(b, lower), false)
            }
            (node @ (Node::Min(a, b) | Node::Max(a, b)), _) => {
                let (difference, half) = (self.sub(a, b), self.fraction(1, 2));
                let sign = self.call(Sign, difference);
                let sign = negative(self, sign, matches!(node, Node::Min(..)) != is_second);
                let twice = self.add(Self::ONE, sign);
                (self.mul(half, twice), false)
            }
            (Node::Call(function, a), _) => match function {
                Exp => (id, false),
                Log => (a, true),
                Sin => (self.call(Cos, a), false),
                Cos => {
                    let sine = self.call(Sin, a);
                    (self.neg(sine), false)
                }
                Sinh => (self.call(Cosh, a), false),
                Cosh => (self.call(Sinh, a), false),
                Tan | Tanh => (self.one_and_square(id, function == Tan), false),
                Atan | Atanh => (self.one_and_square(a, function == Atan), true),
                Asin | Acos | Asinh | Acosh => {
                    let radicand = self.one_and_square(a, function == Asinh);
                    let radicand = negative(self, radicand, function == Acosh);
                    let root = self.sqrt(radicand);
                    (negative(self, root, function == Acos), true)
                }
                Abs => (self.call(Sign, a), false),
                Sign => (Self::ZERO, false),
            },
            _ => unreachable!("a leaf has no operand"),
        };
        if is_divisor { self.div(factor, slope) } else { self.mul(slope, factor) }
    }

    /// The derivative by the independent variable.
    pub fn derivative(&mut self, root: Id) -> Result<Id, Error> {
        let known = |graph: &Self, id: Id| match graph.has(id, Content::Varying) {
            true => graph.derivatives.get(&id).copied(),
            false => Some(Self::ZERO),
        };
        for id in self.parts([root], |id| known(self, id).is_some()) {
            let next = |Jet { index, order }: Jet| Jet { index, order: order + 1 };
            let derivative = match self.node(id) {
                Node::Time => Self::ONE,
                Node::Input(jet) => self.intern(Node::Input(next(jet))),
                Node::Unknown(jet) => self.intern(Node::Unknown(next(jet))),
                node => node.operands().enumerate().fold(Self::ZERO, |sum, (place, operand)| {
                    match known(self, operand).expect("operands come first") {
                        Self::ZERO => sum,
                        inner => {
                            let term = self.chained(id, place == 1, inner);
                            self.add(sum, term)
                        }
                    }
                }),
            };
            self.derivatives.insert(id, derivative);
        }
        self.check()?;
        Ok(known(self, root).expect("it was just found"))
    }

    /// The partial derivative of the last of the `parts` by each of them that is a variable, after that variable.
    ///
    /// The parts ascend, and anything else counts as constant. A derivative may be zero without being the number 0.
    pub fn gradient(
        &mut self,
        parts: &[Id],
        is_variable: impl Fn(&Self, Id) -> bool,
    ) -> Result<Vec<(Id, Id)>, Error> {
        let mut adjoints = vec![Self::ZERO; parts.len()];
        adjoints.last_mut().into_iter().for_each(|root| *root = Self::ONE);
        let mut gradient = Vec::new();
        for (at, &id) in parts.iter().enumerate().rev() {
            let adjoint = adjoints[at];
            if is_variable(self, id) {
                gradient.push((id, adjoint));
                continue;
            }
            for (place, operand) in self.node(id).operands().enumerate().filter(|_| adjoint != Self::ZERO) {
                if let Ok(other) = parts[..at].binary_search(&operand) {
                    let term = self.chained(id, place == 1, adjoint);
                    adjoints[other] = self.add(adjoints[other], term);
                }
            }
        }
        self.check()?;
        Ok(gradient)
    }

    /// The partial derivatives by the derivatives of the unknowns, in the order of those.
    pub fn partials(&mut self, root: Id) -> Result<Vec<(Jet, Id)>, Error> {
        let parts = self.parts([root], |id| !self.has(id, Content::Unknown));
        let gradient = self.gradient(&parts, |graph, id| matches!(graph.node(id), Node::Unknown(_)))?;
        let jet = |(leaf, partial)| {
            if let Node::Unknown(jet) = self.node(leaf) { Some((jet, partial)) } else { None }
        };
        let mut partials: Vec<_> = gradient.into_iter().filter_map(jet).collect();
        partials.sort_unstable();
        Ok(partials)
    }
}
