//! Every expression in terms of + - × ÷, roots, exp, log, sin, cos, asin and atan.

use dvsf_model::parts::{Function, Graph, Id, Node};

use super::Workspace;

/// Marks a node that has not been lowered.
pub(super) const UNKNOWN: Id = Id::MAX;

impl Workspace {
    /// The same expression in those operations. A switch takes the branch on which its argument is positive.
    pub fn lower(&mut self, root: Id) -> Id {
        self.lowered.resize(self.graph.size(), UNKNOWN);
        for id in self.graph.parts([root], |id| self.lowered[id as usize] != UNKNOWN) {
            let (graph, lowered) = (&mut self.graph, &self.lowered);
            let of = |operand: Id| lowered[operand as usize];
            let image = match graph.node(id) {
                Node::Power(base, exponent) => power(graph, of(base), of(exponent)),
                Node::Call(function, argument) => call(graph, function, of(argument)),
                Node::Max(first, _) => of(first),
                Node::Min(_, second) => of(second),
                _ => graph.rebuilt(id, of),
            };
            self.lowered[id as usize] = image;
        }
        self.lowered[root as usize]
    }
}

pub(super) fn power(graph: &mut Graph, base: Id, exponent: Id) -> Id {
    match graph.number_of(exponent).map(|number| number.to_i64()) {
        Some(Some(integer)) => {
            let size = integer.unsigned_abs();
            let power = (0..u64::BITS - size.leading_zeros()).rfold(Graph::ONE, |power, bit| {
                let square = graph.mul(power, power);
                if size >> bit & 1 == 1 { graph.mul(square, base) } else { square }
            });
            if integer < 0 { graph.div(Graph::ONE, power) } else { power }
        }
        Some(None) => graph.power(base, exponent),
        None => {
            let logarithm = graph.call(Function::Log, base);
            let product = graph.mul(exponent, logarithm);
            graph.call(Function::Exp, product)
        }
    }
}

fn call(graph: &mut Graph, function: Function, x: Id) -> Id {
    use Function::*;
    let half = graph.fraction(1, 2);
    match function {
        Exp | Log | Sin | Cos | Asin | Atan => graph.call(function, x),
        Abs => x,
        Sign => Graph::ONE,
        Tan => {
            let [sine, cosine] = [Sin, Cos].map(|function| graph.call(function, x));
            graph.div(sine, cosine)
        }
        Sinh | Cosh | Tanh => {
            let rising = graph.call(Exp, x);
            let falling = graph.div(Graph::ONE, rising);
            let (odd, even) = (graph.sub(rising, falling), graph.add(rising, falling));
            if function == Tanh {
                graph.div(odd, even)
            } else {
                graph.mul(half, if function == Sinh { odd } else { even })
            }
        }
        Acos => {
            let (pi, angle) = (graph.intern(Node::Pi), graph.call(Asin, x));
            let right = graph.mul(half, pi);
            graph.sub(right, angle)
        }
        Asinh | Acosh => {
            let square = graph.mul(x, x);
            let radicand = graph.add(square, if function == Asinh { Graph::ONE } else { Graph::MINUS_ONE });
            let root = graph.sqrt(radicand);
            let sum = graph.add(x, root);
            graph.call(Log, sum)
        }
        Atanh => {
            let (top, bottom) = (graph.add(Graph::ONE, x), graph.sub(Graph::ONE, x));
            let quotient = graph.div(top, bottom);
            let logarithm = graph.call(Log, quotient);
            graph.mul(half, logarithm)
        }
    }
}
