//! Random expressions: reading agrees with the ring's own arithmetic, and printing reads back.

use dvsf_field::symbolic::{Expr, Operator};
use dvsf_field::{Field, Ring};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use dvsf_text::Problem;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::support::parse;

/// Headers for the operator X, each with some of its coefficients.
const RINGS: [(&str, &[&str]); 12] = [
    ("operator: X | parameters: a, η", &["a", "η", "(1/(a - η))"]),
    ("field: GF(7) | operator: X = diff(t)", &["t", "(1/(t^2 + 1))"]),
    ("operator: X = diff(t) | functions: f", &["t", "f(t)", "exp(-t)", "sin(2*t)", "(1/t)"]),
    ("field: Q(i) | operator: X = euler(t)", &["t", "i", "cos(t)", "(1/(t - i))"]),
    ("operator: X = shift(n) | functions: f", &["n", "f(n - 1)", "(1/n)"]),
    ("field: Q[a]/(a^3 - 2) | operator: X = difference(n)", &["n", "a"]),
    ("parameters: q | operator: X = qshift(t, q) | functions: f", &["t", "q", "f(t/q)"]),
    ("operator: X = qdiff(t, -1/2) | functions: f", &["t", "f(t)"]),
    ("field: GF(3)[a]/(a^3 - a + 1) | operator: X = frobenius", &["a"]),
    ("field: H | operator: X = inner(1 + i + 2j)", &["i", "j", "k"]),
    ("field: H | operator: X = diff(t)", &["i", "j", "t", "(1/(t + k))"]),
    ("field: GF(2^61 - 1) | operator: X", &["0.1"]),
];

struct Sample {
    text: String,
    value: SkewRow<Expr>,
}

fn sum(ring: &Operator, a: &SkewRow<Expr>, sign: i64, b: &SkewRow<Expr>) -> SkewRow<Expr> {
    let field = ring.field();
    let signed =
        |term: &Term<Expr>| Term { coefficient: field.mul(&field.integer(sign), &term.coefficient), ..*term };
    SkewRow::new(field, a.terms().iter().cloned().chain(b.terms().iter().map(signed)).collect())
}

/// A sum of products, whose value is found with the arithmetic of `dvsf-series`.
fn sample(problem: &Problem, atoms: &[&str], depth: u32, rng: &mut StdRng) -> Sample {
    let (ring, mut reader) = (problem.operator(), problem.reader());
    let mut total = Sample { text: String::new(), value: SkewRow::default() };
    for _ in 0..rng.random_range(1..=3) {
        let (mut factors, mut product) = (Vec::new(), reader.polynomial("1").unwrap());
        for _ in 0..rng.random_range(1..=3) {
            let (text, value, exponent) = if depth > 0 && rng.random_ratio(1, 5) {
                let inner = sample(problem, atoms, depth - 1, rng);
                (format!("({})", inner.text), inner.value, 1)
            } else {
                let atom = *[&["X", "2", "0.25", "X"][..], atoms].concat().choose(rng).unwrap();
                (atom.to_owned(), reader.polynomial(atom).unwrap(), *[0, 1, 1, 1, 2].choose(rng).unwrap())
            };
            factors.push(if exponent == 1 { text } else { format!("{text}^{exponent}") });
            product = (0..exponent).fold(product, |product, _| product.times(ring, |_| &value));
        }
        let (mark, sign) = *[('+', 1), ('-', -1)].choose(rng).unwrap();
        total.text += &format!(" {mark} {}", factors.join("*"));
        total.value = sum(ring, &total.value, sign, &product);
    }
    total
}

fn assert_equal(ring: &Operator, a: &SkewMatrix<Expr>, b: &SkewMatrix<Expr>, text: &str) {
    assert_eq!((a.row_count(), a.column_count()), (b.row_count(), b.column_count()), "{text}");
    assert!(a.rows().iter().zip(b.rows()).all(|(a, b)| sum(ring, a, -1, b).terms().is_empty()), "{text}");
}

#[test]
fn matrices_and_equations_read_right_and_print_back() {
    let mut rng = StdRng::seed_from_u64(8);
    for (header, atoms) in RINGS {
        let empty = parse(&format!("{header} | [[0]]"));
        let ring = empty.operator();
        for _ in 0..25 {
            let [a, b] = [(); 2].map(|()| sample(&empty, atoms, 1, &mut rng));
            let second = b.value.terms().iter().map(|term| Term { column: 1, ..term.clone() });
            let row = SkewRow::new(ring.field(), a.value.terms().iter().cloned().chain(second).collect());
            let expected = SkewMatrix::new(2, vec![row]);
            let bodies = [
                format!("[[{}, {}]]", a.text, b.text),
                format!("unknowns: x, y | equations: | ({})*x + {} = -({})*y", a.text, atoms[0], b.text),
            ];
            for text in bodies.map(|body| format!("{header} | {body}")) {
                let problem = parse(&text);
                assert_equal(ring, problem.matrix(), &expected, &text);
                let again = parse(&problem.to_string());
                assert_equal(ring, again.matrix(), &expected, &text);
                assert_eq!(again.operator().to_string(), ring.to_string());
                assert_eq!(again.operator().field().constants(), ring.field().constants());
                assert_eq!(again.right_side(0), problem.right_side(0), "{text}");
            }
        }
    }
}
