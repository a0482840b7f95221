//! Square matrices of operators with small integer coefficients, multiplied without the code under test.

use std::collections::BTreeMap;
use std::io::{self, Write};

use dvsf_field::Field;
use dvsf_linalg::{Matrix, product};

use super::dense::{field, lift};

/// How the operator X moves past t.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// X t = t X + 1.
    Differential,
    /// X t = (t + 1) X.
    Shift,
}

/// The term t^degree X^order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial {
    pub(super) order: usize,
    pub(super) degree: usize,
}

/// The coefficient matrix of each monomial, modulo a prime far above the true values.
pub(super) struct OperatorMatrix(pub(super) BTreeMap<Monomial, Matrix<u64>>);

fn binomial(n: usize, k: usize) -> usize {
    (0..k).fold(1, |value, i| value * (n - i) / (i + 1))
}

impl OperatorMatrix {
    /// Calls `coefficient` for each monomial up to `highest` in both powers.
    pub(super) fn new(highest: Monomial, mut coefficient: impl FnMut(Monomial) -> Matrix<u64>) -> Self {
        let row = |order| (0..=highest.degree).map(move |degree| Monomial { order, degree });
        Self((0..=highest.order).flat_map(row).map(|monomial| (monomial, coefficient(monomial))).collect())
    }

    pub(super) fn times(&self, other: &Self, rule: Rule) -> Self {
        let (field, mut terms) = (field(), BTreeMap::new());
        for ((left, a), (right, b)) in self.0.iter().flat_map(|x| other.0.iter().map(move |y| (x, y))) {
            let both = product(&field, a, b);
            for k in 0..=right.degree {
                let (weight, lost) = match rule {
                    Rule::Differential if k > left.order => break,
                    Rule::Differential => ((0..k).map(|i| left.order - i).product(), k),
                    Rule::Shift => (left.order.pow(k as u32), 0),
                };
                let weight = (weight * binomial(right.degree, k)) as u64;
                let monomial = Monomial {
                    order: left.order + right.order - lost,
                    degree: left.degree + right.degree - k,
                };
                let sum = terms.entry(monomial).or_insert_with(|| Matrix::zero(&field, a.rows(), a.rows()));
                (0..a.rows()).for_each(|i| field.axpy(sum.row_mut(i), &weight, both.row(i)));
            }
        }
        Self(terms)
    }

    /// Writes a problem file, with a row to a line.
    pub(super) fn write(&self, file: &mut dyn Write, rule: Rule) -> io::Result<()> {
        let (name, definition) = match rule {
            Rule::Differential => ("D", "diff"),
            Rule::Shift => ("S", "shift"),
        };
        let terms: Vec<_> = self.0.iter().map(|(monomial, matrix)| (monomial, lift(matrix))).collect();
        let entry = |place: (usize, usize)| {
            let mut text = String::new();
            for (monomial, matrix) in terms.iter().filter(|(_, matrix)| matrix[place] != 0) {
                text += &format!("{:+}", matrix[place]);
                for (symbol, power) in [("t", monomial.degree), (name, monomial.order)] {
                    match power {
                        0 => {}
                        1 => text += &format!("*{symbol}"),
                        _ => text += &format!("*{symbol}^{power}"),
                    }
                }
            }
            if text.is_empty() { "0".to_owned() } else { text.trim_start_matches('+').to_owned() }
        };
        let size = terms[0].1.rows();
        let row = |i| format!("[{}]", Vec::from_iter((0..size).map(|j| entry((i, j)))).join(", "));
        let rows = Vec::from_iter((0..size).map(row)).join(",\n ");
        writeln!(file, "operator: {name} = {definition}(t)\nmatrix:\n[{rows}]")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_operator_moves_past_t_by_its_rule() {
        let term =
            |order, degree| OperatorMatrix([(Monomial { order, degree }, Matrix::new(1, 1, vec![1]))].into());
        for (rule, expected) in
            [(Rule::Differential, "[[2+4*t*D+1*t^2*D^2]]\n"), (Rule::Shift, "[[4*S^2+4*t*S^2+1*t^2*S^2]]\n")]
        {
            let mut text = Vec::new();
            term(2, 0).times(&term(0, 2), rule).write(&mut text, rule).unwrap();
            assert!(text.ends_with(expected.as_bytes()), "{}", String::from_utf8_lossy(&text));
        }
    }
}
