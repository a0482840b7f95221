//! Input at and past the limits.

use dvsf_text::limits;

use crate::support::{body, parse, refusal};

fn nested(depth: usize) -> String {
    format!("[[{}s{}]]", "(1*".repeat(depth), ")".repeat(depth))
}

#[test]
fn input_within_the_limits_is_read() {
    assert_eq!(body(&parse(&nested(limits::NESTING))), "[[s]]");
    assert_eq!(parse(&format!("[[s^{}]]", limits::DEGREE)).matrix().degree(), Some(limits::DEGREE.into()));
    assert_eq!(body(&parse(&format!("[[{}s]]", "-".repeat(100_000)))), "[[s]]");
    assert_eq!(body(&parse(&format!("[[{}1]]", "1+".repeat(99_999)))), "[[100000]]");
    assert_eq!(body(&parse("[[1e5000*1e-5000]]")), "[[1]]");
}

#[test]
fn input_past_a_limit_is_refused_by_its_name() {
    let market = "%%MatrixMarket matrix coordinate real general | ";
    for (text, words) in [
        (nested(limits::NESTING + 1), "nesting"),
        (format!("[[{}1]]", "1^".repeat(100_000)), "nesting"),
        (format!("[[{}]]", "9".repeat(limits::DIGITS + 1)), "digits"),
        ("[[1e999999999]]".into(), "decimal exponent"),
        ("[[9^9^9^9]]".into(), "2^63"),
        ("[[s^99999999999]]".into(), "degree"),
        ("[[s^100000*s]]".into(), "degree"),
        ("[[1/s^60000/s^60000]]".into(), "degree"),
        ("operator: D = diff(t) | [[t^100000*t]]".into(), "degree"),
        ("operator: D = diff(t) | [[(D + t)^1000000]]".into(), "degree"),
        ("unknowns: x | equations: | x(n + 10^9) = 0".into(), "degree"),
        ("unknowns: x | equations: | der(x, 10^9) = 0".into(), "degree"),
        ("symbols: x | [[x*s^(10^18)*s]]".into(), "degree"),
        ("symbols: x | [[(x^1000)^1000]]".into(), "factors"),
        ("[[9^99999999]]".into(), "cost"),
        ("operator: S = qshift(t, 3) | [[S^100000*t^100000]]".into(), "cost"),
        ("field: Q[a]/(a^1000 - 2) | [[s]]".into(), "degree of the modulus"),
        (format!("{market}1000000000000 1 0"), "number of rows"),
        (format!("{market}50000000 50000000 1 | 1 1 1"), "so few entries"),
    ] {
        let message = refusal(&text).to_string();
        assert!(message.contains("limit") && message.contains(words), "{message}");
    }
}
