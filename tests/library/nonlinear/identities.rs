//! Two rows are proportional exactly if two coefficients are equal, and the count then falls from 2 to 1.

use dvsf::Solver;

use super::parse;

/// The count with each of a few seeds, or the refusal.
fn counts(pair: &str) -> Result<Vec<u64>, String> {
    let (a, b) = pair.split_once(" = ").unwrap();
    let problem =
        parse(&format!("unknowns: x, y | parameters: p, q | ({a})*x' + y' = x | ({b})*x' + y' = 2*y"));
    let count = |seed| {
        Solver::new().seed(seed).dof_nonlinear(&problem).map(|answer| answer.value.freedom.dof.unwrap())
    };
    (0..4).map(count).collect::<Result<_, _>>().map_err(|error| error.to_string())
}

#[test]
fn identities_hold() {
    for pair in [
        "exp((x + y)^2) = exp(x^2)*exp(x*y)^2*exp(y^2)",
        "exp(x/0.026)^13 = exp(500*x)",
        "exp(exp(x + y)) = exp(exp(x)*exp(y))",
        "exp(log(x) + y) = x*exp(y)",
        "log(x*y) = log(x) + log(y)",
        "log(6*exp(x)) = x + log(2) + log(3)",
        "log10(100*x) = 2 + log10(x)",
        "x^p*x^q = x^(p + q)",
        "2^x*3^x = 6^x",
        "x^0.3*x^0.45 = x^0.75",
        "cbrt(-8*x)^3 = -8*x",
        "sqrt(p*q) = sqrt(p)*sqrt(q)",
        "sqrt(2 - 2*x)*sqrt(5) = sqrt(10)*sqrt(1 - x)",
        "sqrt(1 + x^2)^2 = 1 + x^2",
        "sqrt(sqrt(x) + 1)^2 = sqrt(x) + 1",
        "sin(3*x) = 3*sin(x) - 4*sin(x)^3",
        "tan(2*x) = 2*tan(x)/(1 - tan(x)^2)",
        "sin(pi*(x + 1)) = -sin(pi*x)",
        "sqrt(2)*sin(x + pi/4) = sin(x) + cos(x)",
        "2*cos(pi/6) = sqrt(3)",
        "4*cos(pi/5) = 1 + sqrt(5)",
        "4*cos(pi/12) = sqrt(2) + sqrt(6)",
        "cosh(x)^2 - sinh(x)^2 = 1",
        "tanh(x) = 1 - 2/(exp(2*x) + 1)",
        "sinh(asinh(x)) = x",
        "cos(atan(x)) = 1/sqrt(1 + x^2)",
        "sin(asin(-x)) = -x",
        "asin(x) + acos(x) = 2*atan(1)",
        "abs(x) = x*sign(x)",
        "log(x^2) = 2*log(abs(x))",
        "log(x^2) = 2*log(x)",
        "abs(1 - x)*sqrt(1 - x) = (1 - x)^1.5",
        "sqrt((x - sqrt(1 - t^2))^2 + 1) = sqrt(x^2 - 2*x*sqrt(1 - t^2) + 2 - t^2)",
        "sqrt(abs(x - y)) = sqrt(abs(y - x))",
        "hypot(x, y)^2 = x^2 + y^2",
        "hypot(x, y)*sin(atan2(y, x)) = y",
        "sqrt(x^2 + y^2)*cos(atan2(y, x)) = x",
        "sin(2*atan(x)) = 2*sin(atan(x))*cos(atan(x))",
        "2*sind(30) + cosd(180*x) = 1 + cos(pi*x)",
        "2*sin(30 Degree) = 1",
    ] {
        assert_eq!(counts(pair), Ok(vec![1; 4]), "{pair}");
    }
}

#[test]
fn what_is_no_identity_does_not_hold() {
    for pair in [
        "exp(x) = exp(x^2)",
        "sin(x) = sin(x + 1e-9)",
        "sin(x) + sin(sqrt(2)*x) = cos(x)",
        "cosh(x) = cos(x)",
        "sin(t) + sin(pi*t) = exp(sin(pi*t))/sqrt(2*pi)",
        "sqrt(x) = sqrt(x + y)",
        "2*cos(pi/6) = -sqrt(3)",
        "4*cos(pi/5) = 1 - sqrt(5)",
        "log(x + y) = log(x) + log(y)",
        "sqrt(x^2 + y^2) = sqrt(x^2 + 1)",
    ] {
        assert_eq!(counts(pair), Ok(vec![2; 4]), "{pair}");
    }
}

#[test]
fn an_identity_that_would_be_missed_is_refused() {
    for (pair, why) in [
        ("sqrt(x^2) = x", "branch"),
        ("sqrt(x^2*y) = x*sqrt(y)", "branch"),
        ("sqrt(1 - sin(x)^2) = cos(x)", "branch"),
        ("sqrt(x^3 + 2*x^2 + x) = (x + 1)*sqrt(x)", "branch"),
        ("asin(sin(x)) = x", "branch"),
        ("sqrt(x^2 - 1) = sqrt(x - 1)*sqrt(x + 1)", "identity"),
        ("atan(x) + atan(1/x) = pi/2", "identity"),
        ("atan(2) + atan(3) = 3*pi/4", "identity"),
        ("exp(1/(x*(x + 1))) = exp(1/x - 1/(x + 1))", "identity"),
        ("exp(x*cos(pi/3)) = exp(x/2)", "identity"),
        ("exp(sin(x + pi/2)) = exp(cos(x))", "identity"),
        ("exp((x^2 - 2)/(x + sqrt(2))) = exp(x - sqrt(2))", "identity"),
        ("sin(2*x*cos(pi/4)) = sin(sqrt(2)*x)", "identity"),
        ("log(exp(x) + 1) = x + log(1 + exp(-x))", "identity"),
        ("sqrt(3 + 2*sqrt(2)) = 1 + sqrt(2)", "irrational"),
        ("1/(sin(x)^2 + cos(x)^2 - 1) = 1", "divide by"),
    ] {
        assert!(counts(pair).is_err_and(|message| message.contains(why)), "{pair}: {:?}", counts(pair));
    }
}
