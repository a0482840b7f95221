//! Systems of equations.

use dvsf_series::{SkewMatrix, SkewRow, Term};
use dvsf_text::Problem;

use crate::support::{body, check_bodies, options, parse, parse_with};

#[test]
fn derivatives_have_many_spellings() {
    let spellings = [
        "x''",
        "x''(t)",
        "x(t)''",
        "x″",
        "x’’",
        "x\"",
        "(x')'",
        "der(der(x))",
        "der(x, 2)",
        "diff(x(t), t, t)",
        "diff(x, t, 2)",
        "Derivative(x(t), t, 2)",
        "x''[t]",
        "(t*x')'/t - x'/t",
    ];
    for spelling in spellings {
        let problem = parse(&format!("unknowns: x | equations: | {spelling} = t*x"));
        assert_eq!(body(&problem), "x'' - t*x = 0", "{spelling}");
    }
}

#[test]
fn terms_are_sorted_into_sides() {
    check_bodies(
        "
        unknowns: x, y | functions: f | equations: | f + (t*x + t^2)' == 2 y; 0 = x/2 => t*x' + x - 2*y = -f(t) - 2*t | -1/2*x = 0
        unknowns: x | parameters: m, k | equations: | m x'' + k (x - 1) = 0 => m*x'' + k*x = k
        unknowns: x | equations: | x' = x + | 1 | (x | + x) = | 2 => x' - x = 1 | 2*x = 2
        unknowns: x | equations: | x - x = 1 => 0 = 1
        unknowns: r1.v, η, | x₁, | equations: | r1.v′ = η − 2·x₁ => r1.v' - η + 2*x₁ = 0
        unknowns: x, t, D | equations: | x' = t + D => x' - t - D = 0
        unknowns: x | equations: | x[n] = x[n-1] + n*x(2 + n) => -n*x(n + 2) + x(n) - x(n - 1) = 0
        field: GF(3) | unknowns: x | equations: | x(n+3) = x(n) => x(n + 3) + 2*x(n) = 0
        operator: D = diff(t) | unknowns: x | equations: | D*t*x + D(x) = D*t^2 => (t + 1)*x' + x = 2*t
        operator: T = euler(t) | unknowns: x | equations: | t^2*x'' = 0 => T^2*x - T*x = 0
        operator: X = difference(n) | unknowns: x | equations: | x(n+2) = X*x => X^2*x + X*x + x = 0
        operator: S = qshift(t, 2) | unknowns: x | equations: | x(4t) = x(t/2) => S^2*x - S^-1*x = 0
        operator: X = qdiff(t, 3) | unknowns: x | equations: | x(3t) = 0 => 2*t*X*x + x = 0
        operator: s | unknowns: x | functions: f | equations: | x' + s*x(t) = f(t) => 2*s*x = f(t)
        field: H | unknowns: x | equations: | i*(j*x') = x*2 => k*x' - 2*x = 0
        ",
    );
}

#[test]
fn the_operator_is_inferred() {
    for (text, operator) in [
        ("unknowns: x | equations: | x = 1 # x(n+1)", "D = diff(t)"),
        ("unknowns: y | equations: | y' = x*y | y(x) = 0", "D = diff(x)"),
        ("unknowns: y(x) | equations: | y' = x*y", "D = diff(x)"),
        ("unknowns: x | functions: f | equations: | x = f(t - 1) | x' = 0", "D = diff(t)"),
        ("unknowns: x | equations: | x(t) = 0 # it's | x(t+1) = 0", "S = shift(t)"),
        ("unknowns: x | equations: | x[j] = j", "S = shift(j)"),
        ("unknowns: x | equations: | x(n) = n", "S = shift(n)"),
        ("unknowns: S, n | equations: | S(k+1) = n(k)", "S_ = shift(k)"),
    ] {
        assert_eq!(parse(text).operator().to_string(), operator, "{text}");
    }
}

#[test]
fn a_right_side_may_hold_what_a_coefficient_may_not() {
    check_bodies(
        "
        unknowns: x | equations: | x' + 2*(x - sqrt(t)) = log(t)*t => x' + 2*x = 2*sqrt(t) + log(t)*t
        unknowns: x | equations: | x(n+1) = 2^n - sin(pi*n) => x(n + 1) = 2^n - sin(pi*n)
        unknowns: x | functions: f | equations: | x' = f(t - 1) => x' = f(t - 1)
        ",
    );
    let problem = parse_with(
        "unknowns: x | parameters: a | equations: | x(n+1) = a^n",
        &options(None, &["a=-2"], None),
    );
    assert_eq!(problem.unwrap().right_side(0).unwrap(), "(-2)^n");
}

/// The system with row 0 replaced by `factor` times row 1, plus row 0.
fn combined(problem: &Problem, factor: &str) -> Problem {
    let ring = problem.operator();
    let mut reader = problem.reader();
    let mut entry = |column, text| {
        let terms = reader.polynomial(text).unwrap().into_terms();
        terms.into_iter().map(|term| Term { column, ..term }).collect::<Vec<_>>()
    };
    let rows = [[entry(0, "1"), entry(1, factor)].concat(), entry(1, "1")];
    let transform =
        SkewMatrix::new(2, rows.map(|terms| SkewRow::new(dvsf_field::Ring::field(ring), terms)).into());
    problem.with_rows(transform.mul(ring, problem.matrix()), &transform, false)
}

#[test]
fn right_sides_follow_row_operations() {
    for (text, factor, expected) in [
        (
            "x' + t*y' = f | x + t*y = t*f + sqrt(t)",
            "-D",
            "-y = -t*f'(t) - (sqrt(t))' | x + t*y = t*f(t) + sqrt(t)",
        ),
        (
            "x(n+1) = f | x(n) + y(n) = n + 2^n",
            "-S",
            "-y(n + 1) = f(n) - n - 1 - S*(2^n) | x(n) + y(n) = n + 2^n",
        ),
    ] {
        let reduced =
            combined(&parse(&format!("unknowns: x, y | functions: f | equations: | {text}")), factor);
        assert_eq!(body(&reduced), expected);
        assert_eq!(parse(&reduced.to_string()).matrix(), reduced.matrix());
    }
}

#[test]
fn equations_know_their_lines() {
    let problem = parse("unknowns: x, y\r\nequations:\r\n\r\nx' = \\\r\n y\r\n# none\r\ny = 0");
    assert_eq!((problem.line(0), problem.line(1)), (Some(4), Some(7)));
    assert_eq!(problem.equations().unwrap().unknowns(), ["x", "y"]);
}
