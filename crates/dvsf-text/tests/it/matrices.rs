//! Matrices, entries and rings.

use dvsf_field::{Field, Ring};
use dvsf_text::{Formula, Key, show_polynomial};

use crate::support::{body, check_bodies, options, parse, parse_with};

#[test]
fn every_system_spells_the_same_matrix() {
    let spellings = [
        "[[1, -t], [D, -t*D]]",
        "[[1, -t,], |  [D, -t*D],],",
        "[ | [1, | -t] # a comment | , [D, | -t | *D]]",
        "Matrix([[1, -t], [D**1, -t*D],])",
        "A := Matrix([[1, -t], [D, -t*D]]):",
        "m = sp.Matrix([[1, -t], [D, -t*D]])",
        "matrix([1, -t], [D, -t*D])",
        "matrix(SR, [[1, -t], [D, -t*D]])",
        "Matrix(2, 2, [[1, -t], [D, -t*D]])",
        "[1, -t; D, -t*D]",
        "[1, | -t; D, -t*D]",
        "[1, -t; | D, D | - t*D - D]",
        "[1, -t; | D, -t*D; | ]",
        "[1, -t | D, 0 - t*D]",
        "[1, -t; D, D -t*D -D]",
        "A = [1 -t |  D -t*D];",
        "[+1 -t % a comment | D ... | -t.*D]",
        "[2 - 1 (-t); D -t * D]",
        "[[1 -t]; [D -t*D]]",
        "[[1 -t] |  [D -t*D]]",
        "[1 -t] | [D -t*D]",
        "{{1, -t}, {D, -t D}}",
        "[[1,\u{a0}−t], [D¹, –t·D]]",
        "［［1，－t］，［D，−t×D］］",
    ];
    for spelling in spellings {
        for header in [
            "operator: D = diff(t) | matrix: | ",
            "OPERATOR : D=Diff(t); Matrix: ",
            "operator: D = diff(t) | ",
        ] {
            assert_eq!(body(&parse(&format!("{header}{spelling}"))), "[[1, -t], [D, -t*D]]", "{spelling}");
        }
    }
}

#[test]
fn arithmetic_is_exact_and_has_the_usual_precedence() {
    check_bodies(
        "
        [[0.1*s + 0.2*s - 0.3*s, 1e-3, 1.5E+2, .5, 2., 1.5*^3]] => [[0, 1/1000, 150, 1/2, 2, 1500]]
        [[-2^2, 2^3^2, 2^-1*4, 8/2/2, 8-2-2, 2*-3, --1, -s²]] => [[-4, 512, 2, 2, 4, -6, 1, -s^2]]
        [[2s^2, 2(s+1), s(s+1), (s+1)(s-1), s^(4/2), s^0]] => [[2*s^2, 2*s + 2, s^2 + s, s^2 - 1, s^2, 1]]
        [[123456789012345678901234567890 - 123456789012345678901234567889]] => [[1]]
        [[(s^2 - 1)/(s - 1)]] => [[s + 1]]
        parameters: η, e | [[2η + 1e-1*e]] => [[1/10*e + 2*η]]
        parameters: s | [[s]] => [[s]]
        field: GF(5) | [[s^(5 + 1), 7, 0.5, -1, 2^-1]] => [[s^6, 2, 3, 4, 3]]
        field: gf(2^61 - 1) | [[2^61]] => [[1]]
        field: Q(i) | [[I*i, 1/i, (1 + i)^2]] => [[-1, -i, 2*i]]
        field: Q[a]/(a^2-2) | [[1/a, a^3]] => [[1/2*a, 2*a]]
        field: GF(2)[a]/(a^2+a+1) | [[a^(3*2^40), 1/a]] => [[1, a + 1]]
        field: H | [[i*j, j*i, i/j, s*i*j]] => [[k, -k, -k, k*s]]
        ",
    );
}

#[test]
fn operators_move_past_coefficients() {
    check_bodies(
        "
        operator: ∂ = diff(t) | [[∂*t, ∂^2*t^2, ∂/t]] => [[t*∂ + 1, t^2*∂^2 + 4*t*∂ + 2, 1/t*∂ - 1/t^2]]
        operator: D = diff(t) | [[(D + t)^2, D*exp(2t)]] => [[D^2 + 2*t*D + t^2 + 1, exp(2*t)*D + 2*exp(2*t)]]
        operator: D = diff(t) | [[sin(2t) - 2sin(t)*cos(t), exp(t)*exp(-t), Sin[t]^2 + Cos[t]^2]] => [[0, 1, 1]]
        operator: D = diff(t) | functions: a | [[D*a, (t*a)', a(t)'' - a''(t)]] => [[a(t)*D + a'(t), t*a'(t) + a(t), 0]]
        field: GF(2) | operator: D = diff(t) | [[D^2*t]] => [[t*D^2]]
        operator: T = euler(t) | [[T*t^2]] => [[t^2*T + 2*t^2]]
        operator: S = shift(n) | [[S*n, S^-1*n, 1/(n*S)]] => [[(n + 1)*S, (n - 1)*S^-1, (1/(n - 1))*S^-1]]
        operator: S = shift(n) | functions: a | [[S*a(n-1), a[2+n]]] => [[a(n)*S, a(n + 2)]]
        operator: X = difference(n) | [[X*n]] => [[(n + 1)*X + 1]]
        operator: S = qshift(t, q) | parameters: q | [[S^2*t]] => [[q^2*t*S^2]]
        operator: X = qdiff(t, 3) | [[X*t^2]] => [[9*t^2*X + 4*t]]
        field: GF(2)[a]/(a^2+a+1) | operator: F = frobenius | [[F*a, F^2*a]] => [[(a + 1)*F, a*F^2]]
        field: H | operator: X = inner(1 + i) | [[X*j, X^-1*j]] => [[k*X, -k*X^-1]]
        operator: P = root(t, 2) | [[P*t, P^2*t]] => [[-1/2*P^3 + t*P, -P^4 + t*P^2]]
        ",
    );
}

#[test]
fn an_endless_series_is_cut_at_the_bound() {
    let text = "operator: P = root(t, 2) | [[P*(1/t)]]";
    let problem = parse_with(text, &options(None, &[], Some(5))).unwrap();
    assert_eq!(body(&problem), "[[3/4/t^3*P^5 + 1/2/t^2*P^3 + 1/t*P]]");
    assert!(problem.truncation().is_some());
    assert!(parse_with(text, &options(None, &[], None)).unwrap_err().to_string().contains("--bound"));
    assert!(
        parse_with("operator: P = root(t, 2) | [[P*t]]", &options(None, &[], Some(1)))
            .unwrap()
            .truncation()
            .is_none()
    );
}

#[test]
fn rational_rows_have_one_denominator() {
    check_bodies(
        "
        [[1/s, (s + 2)/(s*(s + 1))], [s, 1]] => [[(s + 1)/(s^2 + s), (s + 2)/(s^2 + s)], [s, 1]]
        [[1], [s^-2 + 1]] => [[1], [(s^2 + 1)/(s^2)]]
        field: H | [[1/(s - i), j/(s - i)*k]] => [[(s + i)/(s^2 + 1), (i*s + 1)/(s^2 + 1)]]
        ",
    );
    // With a parameter the fractions need not be in lowest terms, so they are compared by multiplying.
    let problem = parse("parameters: a | [[1/(s - a)^2, s/a, 1/(a*s^2 - a^3)]]");
    let (ring, mut reader) = (problem.operator(), problem.reader());
    let denominator = problem.denominators().unwrap()[0].show(ring.field(), "s");
    let fractions = [("1", "(s - a)^2"), ("s", "a"), ("1", "a*s^2 - a^3")];
    for (entry, (top, bottom)) in problem.matrix().rows()[0].entries().zip(fractions) {
        let cross = format!("({})*({bottom}) - ({top})*({denominator})", show_polynomial(ring, entry));
        assert!(reader.coefficient(&cross).unwrap().is_zero(), "{cross}");
    }
}

#[test]
fn options_replace_the_field_and_the_parameters() {
    let text = "field: GF(15) | parameters: q, k, r | operator: S = qshift(t, q) | [[S^k*t, r]]";
    let problem = parse_with(text, &options(Some("GF(5)"), &["q=2", "k = 6"], None)).unwrap();
    assert_eq!(body(&problem), "[[4*t*S^6, r]]");
    assert_eq!(problem.operator().field().names().parameters, ["r"]);
    assert_eq!(problem.reader().constant("q + 1").unwrap(), problem.operator().field().integer(3));
    for (field, values, words) in [
        (None, &["alhpa=1"][..], "did you mean `alpha`"),
        (None, &["alpha"], "NAME=VALUE"),
        (None, &["alpha=1", "alpha=2"], "twice"),
        (None, &["alpha=0"], "zero"),
        (None, &["alpha=s"], "not declared"),
        (Some("H"), &["alpha=i"], "commutes"),
        (Some("GF(9)"), &[], "--field `GF(9)`: 9 is not prime"),
    ] {
        let error = parse_with("parameters: alpha | [[s/alpha]]", &options(field, values, None)).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn symbolic_entries_are_terms_or_formulas() {
    let problem = parse("symbols: x, y | [[2*(x - s)*s^(10^15), 0], [y/s^3, x/y]]");
    let (symbolic, field) = (problem.symbolic().unwrap(), problem.operator().field());
    let terms =
        symbolic.terms().iter().map(|t| (t.row, t.column, t.symbol, t.power, field.show(&t.coefficient)));
    let weight = 10i64.pow(15);
    let expected = [(0, 0, None, weight + 1, "-2"), (0, 0, Some(0), weight, "2"), (1, 0, Some(1), -3, "1")];
    assert!(terms.eq(expected.map(|(row, column, symbol, power, c)| (
        row,
        column,
        symbol,
        power,
        c.to_owned()
    ))));
    let [entry] = symbolic.formulas() else { panic!("one entry is not linear") };
    let Formula::Product(factors) = &entry.formula else { panic!("a quotient is a product") };
    let [Formula::Symbol(0), Formula::Power { base, exponent: -1, place }] = factors.as_slice() else {
        panic!("{factors:?}")
    };
    assert_eq!(
        (&**base, entry.row, entry.column, place.line, place.column),
        (&Formula::Symbol(1), 1, 1, 2, 38)
    );
    check_bodies(
        "symbols: x y | [[x*y - y*x, (x + y)⁻¹, x(1 - y), -x*y]] => [[x*y - y*x, (x + y)^-1, x*(1 - y), -x*y]]",
    );
}

#[test]
fn places_are_kept() {
    let problem = parse("# a title | operator:  D = diff(t) | matrix: | [[1], |  |  [D]]");
    assert_eq!((problem.line(0), problem.line(1), problem.line(2)), (Some(4), Some(6), None));
    assert_eq!(problem.refuse(Key::Operator, "no").to_string(), "2:12: no");
    assert_eq!(problem.refuse(Key::Field, "no").to_string(), "3:1: no");
}

#[test]
fn a_reader_tells_constants_coefficients_and_polynomials_apart() {
    let problem = parse("operator: S = shift(n) | [[S]]");
    let mut reader = problem.reader();
    assert_eq!(
        show_polynomial(problem.operator(), reader.polynomial("S^-1*n").unwrap().terms()),
        "(n - 1)*S^-1"
    );
    assert!(reader.coefficient("n").is_ok() && reader.coefficient("S").is_err());
    assert!(
        reader.constant("1/2").is_ok() && reader.constant("n").is_err() && reader.constant("1 2").is_err()
    );
}

#[test]
fn stated_sizes_cut_a_flat_list_into_rows() {
    let read = |text: &str| text.parse::<dvsf_text::Problem>().map(|problem| body(&problem));
    assert_eq!(read("Matrix(2, 3, [s, 1, 2,\n 3, s -4, 5])"), read("[[s, 1, 2], [3, s - 4, 5]]"));
    assert_eq!(read("matrix(QQ, 2, [s, 1, 2, 3,])"), read("[[s, 1], [2, 3]]"));
    assert_eq!(read("matrix(1, [s, 1, 2])"), read("[[s, 1, 2]]"));
    assert!(read("Matrix(2, 2, [s, 1, 2])").is_err() && read("Matrix(2, 2, [1, 2, 3, 4, 5, 6])").is_err());
}
