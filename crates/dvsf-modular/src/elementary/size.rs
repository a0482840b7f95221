//! How large expressions would be if they were multiplied out, on which the chance of an unlucky point depends.

use dvsf_model::parts::{Graph, Id, Node};

/// Bounds on a fraction of polynomials in the leaves and the functions, each of which counts as a variable.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    /// The degrees of the numerator and of the denominator.
    degrees: [f64; 2],
    /// The bits of the sums of their coefficients.
    bits: [f64; 2],
}

impl Size {
    /// One that bounds each of the lowered `parts`, which ascend and hold their own operands, each at its `place`.
    pub(super) fn of(graph: &Graph, parts: &[Id], place: impl Fn(Id) -> usize) -> Self {
        let mut sizes = Vec::<Self>::with_capacity(parts.len());
        let mut largest = Self::default();
        for &id in parts {
            let both = |a: Id, b: Id, combine: fn([f64; 2], [f64; 2]) -> [f64; 2]| {
                let (a, b) = (sizes[place(a)], sizes[place(b)]);
                Self { degrees: combine(a.degrees, b.degrees), bits: combine(a.bits, b.bits) }
            };
            let size = match graph.node(id) {
                Node::Number(_) => {
                    let fraction = graph.number_of(id).expect("it is a number").to_big();
                    Self {
                        degrees: [0.0; 2],
                        bits: [fraction.numer().bits() as f64, fraction.denom().bits() as f64 - 1.0],
                    }
                }
                Node::Neg(a) => sizes[place(a)],
                Node::Add(a, b) | Node::Sub(a, b) => {
                    let mut sum = both(a, b, |a, b| [(a[0] + b[1]).max(b[0] + a[1]), a[1] + b[1]]);
                    sum.bits[0] += 1.0;
                    sum
                }
                Node::Mul(a, b) => both(a, b, |a, b| [a[0] + b[0], a[1] + b[1]]),
                Node::Div(a, b) => both(a, b, |a, b| [a[0] + b[1], a[1] + b[0]]),
                _ => Self { degrees: [1.0, 0.0], bits: [0.0; 2] },
            };
            let greater = |a: [f64; 2], b: [f64; 2]| [a[0].max(b[0]), a[1].max(b[1])];
            largest = Self {
                degrees: greater(largest.degrees, size.degrees),
                bits: greater(largest.bits, size.bits),
            };
            sizes.push(size);
        }
        largest
    }

    /// The chance that a nonzero polynomial as large as so many `factors` of this size vanishes at a point with these
    /// `choices` of values and of primes.
    pub(super) fn chance_of_vanishing(self, factors: f64, [values, primes]: [f64; 2]) -> f64 {
        let (degree, bits) = (1.0 + self.degrees[0] + self.degrees[1], 64.0 + self.bits[0] + self.bits[1]);
        factors * (degree / values + bits / f64::from(super::field::BITS) / primes)
    }
}
