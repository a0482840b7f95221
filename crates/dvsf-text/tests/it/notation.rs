//! Other systems' spellings, and what a text may leave out.

use dvsf_model::Domain;
use dvsf_testing::for_all;
use proptest::collection::vec;
use proptest::sample::select;

use crate::support::{body, check_bodies, options, parse, parse_with, refusal};

#[test]
fn every_system_spells_the_same_equations() {
    let spellings = [
        "x'' = y/2 - k*x // a comment | y' = x",
        "x'' - y/2 + k*x; y' - x",
        "ẍ = y/2 - k x | ẏ = x",
        "x\u{308} = y/2 - k x; y\u{307} = x",
        "d^2x/dt^2 = y/2 - k*x | dy/dt = x",
        "d²x/dt² = y/2 - k*x | d/dt y = x",
        "d2x(t)/dt2 = y/2 - k*x | d/dt(y - 1) = x",
        "der(der(x)) = y/2 - k*x; /* in | Modelica */ der(y) = x + time - time;",
        "[Eq(Derivative(x(t), (t, 2)), -k*x(t) + |  y(t)/2), Eq(Derivative(y(t), t), x(t))]",
        "eqs = (sp.Eq(x(t).diff(t, 2), Rational(1, 2)*y - k*x), y.diff(t) - x)",
        "Matrix([ | [k*x(t) - y(t)/2 + Derivative(x(t), (t, 2))], | [-x(t) + Derivative(y(t), t)]])",
        "(x + k).diff(t).diff(t) - y/2 + k*x | -x + y.diff(t)",
        "D = Differential(t) | eqs = [D(D(x)) ~ (1//2)*y - k*x |   D(y) ~ x]",
        "2-element Vector{Equation}: |  Differential(t)(Differential(t)(x(t))) ~ (1//2)*y(t) - k*x(t) |  Differential(t, 1)(y(t)) ~ x(t)",
        "Equation[(Differential(t)^2)(x(t)) ~ 0.5y(t) - k*x(t), (D^1)(y) ~ x]",
        "eqs(t) = |   | diff(x(t), t, t) == y(t)/2 - k*x(t) | diff(y(t), t) == x(t)",
        "ode1 = diff(x, t, 2) == y/2 - k*x; % the mass | ode2 = diff(y) == x;",
        "Out[3]= {x''[t] == y[t]/2 - |   k x[t], Derivative[1][y][t] == x[t]}",
        "D[x[t], {t, 2}] == y[t]/2 - k x[t] && (* a lag *) D[y[t], t] == x[t]",
        "sys := {diff(x(t), t$2) = y(t)/2 - k*x(t), D(y)(t) = x(t)}:",
        "(D@@2)(x)(t) = 1/2*y(t) - k*x(t); diff(y(t), `$`(t, 1)) = x(t);",
        "let v = x' | let force = y/2 - k*x | v' = force | y' = x",
    ];
    for spelling in spellings {
        for header in ["unknowns: x, y | parameters: k | ", "parameters: k; unknowns: x(t), y(t) | "] {
            assert_eq!(
                body(&parse(&format!("{header}{spelling}"))),
                "x'' + k*x - 1/2*y = 0 | -x + y' = 0",
                "{spelling}"
            );
        }
    }
}

#[test]
fn every_system_prints_the_same_matrix() {
    let real = [
        "array([[ 1. , -2.5], |        [ 0. ,  4. ]], dtype=float32)",
        "np.array([[np.float64(1.0), Fraction(-5, 2)], [0, Integer(4)]])",
        "A = |  |     1.0000   -2.5000 |          0    4.0000 | ",
        "    1.0000   -2.5000 |          0    4.0000",
        "ans = |    1.0e+02 * |     0.0100   -0.0250 |          0    0.0400",
        "A = |   Column 1 |     1 |     0 |   Column 2 |    -2.5 |     4",
        "2×2 Matrix{Rational{Int64}}: |  1//1  -5//2 |  0//1   4//1",
        "2×2 SparseMatrixCSC{Float64, Int64} with 3 stored entries: |  1.0  -2.5 |   ⋅    4.0",
        "Float64[1.0 -2.5; 0.0 4.0]",
        ">> A | A = 2×2 |    1.0  -2.5 |    0  4",
        "Out[3]: | array([[1, -2.5], [0, 4]])",
        "Out[3]= {{1, -5/2}, {0, 4}}",
    ];
    real.iter().for_each(|text| assert_eq!(body(&parse(text)), "[[1, -5/2], [0, 4]]", "{text}"));
    let complex = [
        "array([[ 1. +0.j ,  0. -2.5j], |        [-0.5+1.j ,  4. +0.j ]])",
        "[[ 1. +0.j   0. -2.5j] |  [-0.5+1.j   4. +0.j ]]",
        "A = |    1.0000 + 0.0000i   0.0000 - 2.5000i |   -0.5000 + 1.0000i   4.0000 + 0.0000i",
        "2×2 Matrix{ComplexF64}: |   1.0+0.0im  0.0-2.5im |  -0.5+1.0im  4.0+0.0im",
    ];
    complex.iter().for_each(|text| assert_eq!(body(&parse(text)), "[[1, -5/2*i], [i - 1/2, 4]]", "{text}"));
    assert!(parse("A = | 0.3333 1 | 1 3").interpretation().notes[0].contains("format long"));
}

#[test]
fn names_values_and_abbreviations() {
    check_bodies(
        "
        unknowns: u[1], u[2,3], r[1].v, a₊b | u[1]' + u[2, 3] = r[1].v' + a₊b => u[1]' + u[2,3] - r[1].v' - a₊b = 0
        Differential(t)((u(t))[1]) ~ Subscript[u, 2][t]; u[2](t) ~ 0 => u[1]' - u[2] = 0 | u[2] = 0
        unknowns: u[1] | u[1](n+1) = 2u[1][n] => u[1](n + 1) - 2*u[1](n) = 0
        parameters: tau = R*C, R = 2, C | tau*x' = x => 2*C*x' - x = 0
        parameters: a = 1 b = -a, | n = 2 | x' = b*t^n*x => x' + t^2*x = 0
        let a = t^2 | let v = a*x | v' = a'*x => t^2*x' = 0
        let v = n*x(n) + n | v(n+1) = x(n) => (n + 1)*x(n + 1) - x(n) = -n - 1
        let g = 1/(s + 1) | [[g*s, g]] => [[(s)/(s + 1), (1)/(s + 1)]]
        symbols: x, y | let c = x*y - y*x | [[inv(c)*c]] => [[(x*y - y*x)^-1*(x*y - y*x)]]
        x' = e^(2t)*x + E**-t => x' - exp(2*t)*x = exp(-t)
        x' = sin(t + pi/2)*x + cos(3*pi)*pi*x => x' + (pi - cos(t))*x = 0
        parameters: R, L | (exp(-R*t/L)*x)' = 0 => exp(-R*t/L)*x' - R*exp(-R*t/L)/L*x = 0
        dy/dx = x*y => y' - x*y = 0
        pi = pi(+1) + y(-1); y = y(1) => -pi(t + 1) + pi(t) - y(t - 1) = 0 | -y(t + 1) + y(t) = 0
        unknowns: X; functions: U | s(s + 1)X(s) + X(s)*s = U(s)/s => s^2*X(s) + 2*s*X(s) = U(s)/s
        unknowns: X; functions: U | z(z - 1)*X(z) + X(z)/z = U(z) => z^2*X(z) - z*X(z) + z^-1*X(z) = U(z)
        z*X(z) - 2*(X(z) - z) = z^2 => z*X(z) - 2*X(z) = z^2 - 2*z
        (s + 1)*Y(s) - s*y0 = 0 => s*Y(s) + Y(s) = y0*s
        x' = y; y = [2*x]. => x' - y = 0 | -2*x + y = 0
        ans = x; x' = ans => ans - x = 0 | -ans + x' = 0
        a = diff(u) == v; b = diff(v) == u; both = [a; b] => u' - v = 0 | -u + v' = 0
        (D(y))(x) + d/dx [x*y(x)] = 0 => (x + 1)*y' + y = 0
        Shift(t, -1)(x(t)) ~ 2x(t) => -2*x(t) + x(t - 1) = 0
        [x(n + 1) - y(n), y(n)] => x(n + 1) - y(n) = 0 | y(n) = 0
        x'[t] == \\[Omega] x[t] % 2nd try => x' - Omega*x = 0
        var y; model; [static] y = 0; [dynamic] y = y(-1); end; => y(t) - y(t - 1) = 0
        ",
    );
    let set = |text, values| body(&parse_with(text, &options(None, values, None)).unwrap());
    assert_eq!(set("parameters: R = 2, G = 1/R | x' = G*x", &["R=4"]), "x' - 1/4*x = 0");
    assert_eq!(set("parameters: w | x' = cos(w)*x", &["w=pi"]), "x' + x = 0");
    // A right-hand side that is kept as text takes its abbreviations along.
    let printed = parse("let g = sqrt(t) | x' = 2*g").to_string();
    assert_eq!(parse(&printed).right_side(0).unwrap(), "2*g");
}

#[test]
fn a_dynare_file_is_read_with_its_lines() {
    let problem = parse(
        "var y pi $\\pi$ (long_name='inflation'); | varexo e; | parameters beta kappa; | beta = 0.5; % 1 year | \
         model(linear); | # c = kappa/beta; | [name='Phillips'] | pi = beta*pi(+1) |    + c*y; | y = y(-1) + e; | end; | \
         shocks; var e; stderr 1; end; | initval; kappa = 1; end; | stoch_simul(order=1);",
    );
    assert_eq!(body(&problem), "-2*kappa*y(t) - 1/2*pi(t + 1) + pi(t) = 0 | y(t) - y(t - 1) = e(t)");
    assert_eq!((problem.line(0), problem.line(1)), (Some(8), Some(10)));
}

#[test]
fn what_was_inferred_is_recorded() {
    let printed = parse("[Eq(m*Derivative(y(r), r), x(r)), Eq(x(r), 1)]");
    let found = printed.interpretation();
    assert!(found.inferred_unknowns && found.inferred_operator && found.inferred_parameters == ["m"]);
    assert_eq!(printed.equations().unwrap().unknowns(), ["y", "x"]);
    assert_eq!(printed.operator().to_string(), "D = diff(r)");
    for (text, domain) in [
        ("unknowns: Q | s*Q(s) = 1", Domain::Laplace),
        ("unknowns: Q | s*Q = 1", Domain::Laplace),
        ("unknowns: Q | Q = z^-1*Q", Domain::Z),
        ("[[1/z]]", Domain::Z),
        ("unknowns: Q | Q'(s) = s*Q(s)", Domain::Time),
        ("unknowns: Q | Q(z + 1) = z*Q(z)", Domain::Time),
        ("s + x = 1; s = x", Domain::Time),
    ] {
        assert_eq!(parse(text).interpretation().domain, domain, "{text}");
    }
    assert_eq!(*parse("operator: s | unknowns: x | equations: | x = 0").interpretation(), Default::default());
    for text in
        ["parameters: s | s*X = 1", "parameters: time | x' = time*x", "parameters: pi | x' = cos(pi/3)*x"]
    {
        assert!(parse(text).interpretation().notes[0].contains("do not declare it"), "{text}");
    }
}

#[test]
fn a_notation_that_is_not_read_is_named_at_its_place() {
    for (text, place, words) in [
        ("x' = y | \\dot y = x", "2:1", "LaTeX"),
        ("x_{n+1} = x_n", "1:1", "LaTeX"),
        ("// geared | model M |   Real x; | equation |   der(x) = 1; | end M;", "2:1", "Modelica"),
        ("syms x(t) | diff(x) == x", "1:1", "MATLAB"),
        ("@variables x(t) | D(x) ~ x", "1:1", "Julia"),
        ("var y; | @#define N = 2 | model; | y = 0; | end;", "2:1", "macro"),
        ("[Eq(x(t), 0), |  Eq(Integral(y(t), t), 1)]", "2:5", "an integral"),
        ("diff(u(x, t), t) = diff(u(x, t), x)", "1:34", "partial"),
        ("[[1, ..., 2]]", "1:6", "not printed"),
        ("3×3 Matrix{Int64}: |  1  …  2", "2:5", "not printed"),
        ("[[1, nan]]", "1:6", "not a finite number"),
        ("3×3 Matrix{Int64}: | 1 2 3 | 4 5 6", "1:1", "has 2"),
        ("1,5 2,5 | 3,5 4,5", "1:2", "decimal point"),
        ("unknowns: y | y = y(-1) + y(-2); y(0) = 0", "2:20", "a value at one point"),
        ("(d/dt + 1) x(t) = 0", "1:4", "part of a derivative"),
        ("Eq(Matrix([[x(t)], [y(t)]]), Matrix([[0], [1]]))", "1:10", "a vector or a matrix"),
        ("x' = f(x)", "1:6", "`f` is not declared"),
        ("x[n+1] = x[n] | x[0] = 1", "2:1", "a value at one point"),
        ("unknowns: x | D(x)(0) = 1", "2:3", "initial"),
        ("unknowns: x, y | ẋ = d/dt t*y", "2:5", "`d` is not declared"),
        ("unknowns: x | x' = e^-2t*x", "2:6", "exp("),
        ("unknowns: x; functions: H | H(z)*x(z) = 1", "2:1", "its degree in the operator"),
        ("unknowns: x | [Eq(x(t), 1), |  Eq(x(t).diff(t), oops)]", "3:19", "`oops`"),
    ] {
        let message = refusal(text).to_string();
        assert!(message.starts_with(&format!("{place}: ")) && message.contains(words), "{text}: {message}");
    }
}

#[test]
fn any_jumble_of_spellings_is_read_or_refused_at_a_place() {
    let pieces = "x y D d dt dx t s z e j im pi u[1] (t) [t] (t,2) {t,2} (-1) 1 2.5 + - * / ^ ' ² $ @ ` ~ == = := , ; : . ( ) [ ] { } \
                  \n // % Eq diff .diff Derivative Differential Rational inv Subscript Matrix let ẋ time × Column ⋅ &&";
    let pieces: Vec<&str> = pieces.split(' ').chain([" "]).collect();
    let headers =
        vec!["", "unknowns: x, y\n", "parameters: a = ", "let a = ", "symbols: x\n", "var x;\nmodel;end;"];
    for_all(20_000, (select(headers), vec(select(pieces), 1..12)), |(header, pieces)| {
        let text = format!("{header}{}", pieces.concat());
        match text.parse::<dvsf_text::Problem>() {
            Ok(problem) => {
                assert_eq!(parse(&problem.to_string()).matrix().term_count(), problem.matrix().term_count())
            }
            Err(error) => {
                assert!(error.place().is_some_and(|place| text.get(place.span.clone()).is_some()), "{error}")
            }
        }
    });
}
