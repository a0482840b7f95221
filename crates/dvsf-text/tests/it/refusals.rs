//! Bad input gets its place and its cause.

use crate::support::refusal;

/// Checks each line `text => LINE:COLUMN words of the message`.
fn check(header: &str, cases: &str) {
    for case in cases.lines().map(str::trim).filter(|case| !case.is_empty()) {
        let (text, expected) = case.split_once(" => ").expect("a case has an arrow");
        let (place, words) = expected.split_once(' ').expect("a case has a place");
        let message = refusal(&format!("{header}{text}")).to_string();
        assert!(message.starts_with(&format!("{place}: ")) && message.contains(words), "{text}: {message}");
    }
}

#[test]
fn of_headers() {
    check(
        "",
        "
        # nothing => 1:1 empty
        field: Q => 1:9 empty
        feild: Q | [[s]] => 1:1 did you mean `field`
        field Q | [[s]] => 1:1 lacks its colon
        field: | [[s]] => 1:1 no value
        field: Q | field: H | [[s]] => 2:1 twice
        [[s]] | field: H => 2:1 move it above
        field: R | [[s]] => 1:8 not a field
        field: GF(15) | [[s]] => 1:10 not prime
        field: GF(1) | [[s]] => 1:10 not prime
        field: GF(2^64 - 59) | [[s]] => 1:10 prime below the limit
        field: Q[a]/(a^4 + 4) | [[s]] => 1:13 reducible
        field: GF(2)[a]/(a^2 + 1) | [[s]] => 1:17 reducible
        field: Q[a]/(3) | [[s]] => 1:13 degree
        operator: D = dif(t) | [[D]] => 1:15 did you mean `diff`
        operator: diff(t) | [[D]] => 1:11 no name
        operator: t = diff(t) | [[t]] => 1:11 declared twice
        operator: F = frobenius | [[F]] => 1:11 finite field
        operator: X = inner(2) | [[X]] => 1:11 quaternions
        operator: X = qshift(t, 0) | [[X]] => 1:11 zero
        operator: X = qshift(t, q) | [[X]] => 1:25 `q` is not declared
        operator: X = qdiff(t, 1) | [[X]] => 1:11 q = 1
        operator: P = root(t, 0) | [[P]] => 1:23 whole number
        operator: D = diff(t) | symbols: x | [[x]] => 1:11 commuting
        field: H | parameters: a, i | [[s]] => 2:16 declared twice
        functions: sin | [[s]] => 1:12 built-in
        unknowns: x | [[1, s]] => 1:11 2 columns
        equations: | x = y => 2:1 unknowns are not listed
        parameters: a = b, b = 2*a | [[s]] => 1:24 depends on itself
        parameters: a = | [[s]] => 2:1 expected a value
        let a = b | let b = 1 | [[s]] => 1:9 `b` is not declared
        ",
    );
}

#[test]
fn of_matrices() {
    check(
        "",
        "
        [] => 1:1 empty
        [[]] => 1:2 empty
        [[1, s], [1]] => 1:11 row 2 has 1 entry
        [1 s | 1 s 1] => 2:1 row 2 has 3 entries
        [[1, 2], [3, 4] => 1:1 not closed
        [[1, (2], [3, 4]] => 1:6 not closed
        [s -2, 3333316336^63333 ! => 1:1 limit
        [[1,, 2]] => 1:5 expected a number
        [[1, 2] [3, 4]] => 1:9 between the rows
        [[1 s], [2 s]] => 1:3 nothing joins
        [1, s -1] => 1:7 ambiguous
        [1, | s; | s, | 1] => 1:3 ambiguous
        [1 -2 | -3] => 2:1 row 2 has 1 entry
        Matrix(1, 2, [[1]]) => 1:1 not the size
        matrix(GF(2), [[1]]) => 1:8 `field:`
        [[1/2s]] => 1:5 ambiguous
        [[1]] + [[2]] => 1:7 nothing more
        parameters: E | [[2E+1]] => 2:3 ambiguous
        [[s!]] => 1:4 U+0021
        [[η, 1]] => 1:3 `η` is not declared
        [[1, 1/(s - s)]] => 1:8 division by zero
        [[0^-1]] => 1:3 division by zero
        [[s^0.5]] => 1:3 whole number
        [[exp(s)/s]] => 1:3 `exp(s)`
        field: GF(5) | [[s/10]] => 2:5 zero in this field
        field: GF(5) | [[0.2]] => 2:3 zero in this field
        parameters: a | [[a(s + 1)]] => 2:3 not a function
        operator: D = diff(t) | [[1/D]] => 2:5 operator
        operator: D = diff(t) | [[D(t)]] => 2:3 ambiguous
        operator: D = diff(t) | [[sqrt(t)*D]] => 2:3 `sqrt`
        operator: D = diff(t) | [[exp(1/t)]] => 2:3 polynomial
        operator: D = diff(t) | [[1/(sin(t)^2 + cos(t)^2 - 1)]] => 2:5 division by zero
        operator: S = shift(n) | [[1/(S + 1)]] => 2:5 operator
        operator: S = shift(n) | [[sin(n)]] => 2:3 `sin(n)`
        operator: S = qshift(t, -1) | functions: a | [[a(t)]] => 3:3 not independent
        field: GF(3) | operator: D = diff(t) | functions: a | [[a(t)]] => 4:3 not independent
        symbols: x, y | [[x*y*s]] => 2:7 linear
        symbols: x | [[1/(x - x)]] => 2:5 division by zero
        symbols: x | [[x*x/0]] => 2:7 division by zero
        symbols: x | [[exp(x)]] => 2:3 function of a symbol
        symbols: x | [[x/(s + 1)]] => 2:5 operator
        ",
    );
}

#[test]
fn of_equations() {
    check(
        "unknowns: x, omega, e1 | parameters: a | functions: f | equations: | ",
        "
        x' = x*omega => 5:6 `x*omega` is not linear
        x' = 1/x => 5:6 not linear
        x' = x^2 => 5:6 not linear
        x' = 2^x => 5:6 not linear
        x' = sin(x) => 5:6 not linear
        x' = sqrt(x) => 5:6 not linear
        x' = f(x) => 5:6 not linear
        x' = tan(t)*x => 5:6 `tan` is not supported
        x' = (1 + log(t))*x => 5:11 `log` is not supported
        x' = f(2t)*x => 5:6 does not fit
        x' = cos(pi/3)*x => 5:6 multiples of π
        x' = omgea => 5:6 did you mean `omega`
        x' = u(t) => 5:6 `u` is not declared
        x' = ax => 5:6 `a*x`
        xdot = 0 => 5:1 `x'`
        x' = 2e1 => 5:6 ambiguous
        x' = x(t - 1) => 5:6 do not mix
        x(n+1) = x' => 5:10 do not mix
        x(n+1) = x(2n) => 5:10 does not fit
        x(n+1) = (x + omega)(n) => 5:10 nothing joins
        x' = 0 | x(0) = 1 => 6:1 initial
        x' = x | + omega => 6:1 no `=`
        x' = 0,5*x => 5:7 decimal point
        x' = x = 0 => 5:8 end of the equation
        x' = => 5:5 the end
        x' = 0 | field: H => 6:1 move it above
        ",
    );
    check("field: H | unknowns: x | equations: | ", "x' = x*i => 4:8 does not commute");
    check("operator: X = difference(n) | unknowns: x | equations: | ", "x(n-1) = 0 => 4:1 backward");
}

#[test]
fn a_message_never_passes_on_a_control_character() {
    assert!(!refusal("[[\u{1b}[2J]]").to_string().contains('\u{1b}'));
}
