//! Counts that rest on a sign or on a factor that is not 0. Each is right or refused, whatever the seed.

use dvsf::Solver;

use super::{count, parse, try_count};

/// The count with each of many seeds, which must all agree. A refusal is given as its message.
#[track_caller]
fn outcome(text: &str) -> Result<Option<u64>, String> {
    let problem = parse(text);
    let with = |seed| Solver::new().seed(seed).dof_nonlinear(&problem).map(|answer| answer.value.freedom.dof);
    let first = with(0).map_err(|error| error.to_string());
    assert!((1..16).all(|seed| with(seed).ok() == first.clone().ok()), "{text}");
    first
}

#[test]
fn a_root_of_a_square_has_no_sign_of_its_own() {
    for text in [
        "unknowns: x, y, z | (sqrt(y) - x)*z' + z = 0 | y = x^2 | x' = -1",
        "unknowns: x, y, z | (sqrt(x^2 + y^2) - x)*z' + z = 0 | y = 0 | x' = -x",
        "unknowns: x, y, z | (sqrt(x*y) + x)*z' + z = t | x = -1 - t^2 | y = x",
        "unknowns: x, z | (sqrt(max(x^2, t)) - x)*z' + z = 0 | x' = -1",
        "unknowns: z | parameters: a, b | (sqrt(a^2 + 2*a*b + b^2) + a + b)*z' + z = 0",
        "unknowns: x, z | (sqrt(x^2 + 2*x + 1) + x + 1)*z' + z = 0 | x = t^2",
        "unknowns: x, z | (exp(log(x^2)/2) - x)*z' + z = 0 | x' = -1",
    ] {
        assert!(outcome(text).is_err_and(|message| message.contains("branch")), "{text}");
    }
    // Here the sign is known, and the coefficient is 2 exp(t).
    assert_eq!(outcome("unknowns: x, y, z | (sqrt(y) - x)*z' + z = 0 | y = x^2 | x = -exp(t)"), Ok(Some(1)));
    assert_eq!(count("unknowns: x, y | y = x^2 | x = -exp(t) | sqrt(y) = exp(t)").violated_equations, [0; 0]);
}

/// The car axis of the Test Set for IVP Solvers has four coordinates and two constraints.
#[test]
fn the_car_axis_has_four_degrees_of_freedom() {
    let found = count(
        "unknowns: xl, yl, xr, yr, a, b | let yb = sin(10*t)/10 | let xb = sqrt(1 - yb^2) \
         | let l = 1/(2*sqrt(xl^2 + yl^2)) - 1 | let r = 1/(2*sqrt((xr - xb)^2 + (yr - yb)^2)) - 1 \
         | xl'' = l*xl + a*xb + 2*b*(xl - xr) | yl'' = l*yl + a*yb + 2*b*(yl - yr) - 1 \
         | xr'' = r*(xr - xb) - 2*b*(xl - xr) | yr'' = r*(yr - yb) - 2*b*(yl - yr) - 1 \
         | xb*xl + yb*yl = 0 | (xl - xr)^2 + (yl - yr)^2 = 1",
    );
    assert_eq!((found.freedom.dof, found.freedom.index), (Some(4), Some(3)));
}

#[test]
fn a_factor_that_is_known_to_be_negative_is_not_taken_for_positive() {
    let first = "(sqrt(x*y)*sqrt(x/y) - x)*z' + z = 0";
    let positive = count(&format!("unknowns: x, y, z | start: x = 1, y = 2 | {first} | x' = x | y' = y"));
    assert_eq!((positive.freedom.dof, positive.assumes_positive_factors), (Some(2), true));
    for text in [
        format!("unknowns: x, y, z | start: x = -1, y = -1 | {first} | x' = x | y' = y"),
        format!("unknowns: x, y, z | {first} | x = -1 - t^2 | y' = y"),
        "unknowns: x, y, z | (exp(log(x*y)/2) - x)*z' + z = 0 | y = x | x = -1 - t^2".to_owned(),
    ] {
        assert!(outcome(&text).is_err_and(|message| message.contains("is negative")), "{text}");
    }
    // One product has no identity that the signs could decide.
    assert_eq!(outcome("unknowns: x, y | start: x = -1, y = -1 | x' = sqrt(x*y) | y' = x"), Ok(Some(2)));
}

#[test]
fn an_equation_with_two_factors_is_left_generic() {
    // Each has a family of solutions on which the factor that would be divided by is 0.
    for product in ["x*(y - 1) = 0", "x*y = x", "x*y - y = x - 1", "sin(x)*y = sin(x)", "x*y = x^2"] {
        let found = count(&format!("unknowns: x, y | {product} | y' = x - y"));
        assert_eq!((found.freedom.dof, found.generic_equations), (Some(1), vec![0]), "{product}");
    }
    assert_eq!(count("unknowns: x, y | x*y = 1/x | y' = x").generic_equations, [0; 0]);
}

#[test]
fn a_sign_may_be_at_its_jump() {
    let message = outcome("unknowns: x, z | sign(x)*z' + z = t | x = 0").unwrap_err();
    assert!(message.contains("it is 1 where `x` is not 0, and 0 where that is 0"), "{message}");
    assert_eq!(outcome("unknowns: x, z | z' + sign(x)*z = t | x = 0"), Ok(Some(1)));
    assert_eq!(count("unknowns: x, y | sign(x) = 0 | y' = x").freedom.diagnosis.consistent, None);
}

#[test]
fn switches_in_different_blocks_are_tried_together() {
    let pipes = |last: &str| {
        let names = Vec::from_iter((0..30).map(|k| format!("h{k}, q{k}")));
        let pipe = |k| format!("h{k}' = 1 - q{k} | q{k}*abs(q{k}) = h{k} - h{}", (k + 1) % 30);
        format!(
            "unknowns: a, b, {} | {} | {last}",
            names.join(", "),
            Vec::from_iter((0..30).map(pipe)).join(" | ")
        )
    };
    assert_eq!(count(&pipes("2*abs(a) + b = t | a + abs(b) = 1")).freedom.dof, Some(30));
    // These two are dependent only where a and b have opposite signs.
    assert!(try_count(&pipes("abs(a) + b = t | abs(b) - a = 1")).is_err());
}

#[test]
fn a_contradiction_is_found_among_irrational_coefficients() {
    let with =
        |side| count(&format!("unknowns: x, y | sqrt(2)*x' + 2*y' = sqrt(2) | x' + sqrt(2)*y' = {side}"));
    assert_eq!((with(0).violated_equations, with(1).freedom.diagnosis.consistent), (vec![1], Some(true)));
}

#[test]
fn a_repair_tells_of_a_start_that_may_not_suit_it() {
    let notes = |start: &str| {
        let text =
            format!("unknowns: x, y | start: x = 0.01, y = 0.1{start} | x'^2 + y'^2 = x | x'^2 + y'^2 = y^2");
        Solver::new().seed(1).reduce_nonlinear(&parse(&text)).unwrap().value.interpretation().notes.join(" ")
    };
    assert!(notes("").contains("give consistent values to the derivatives"));
    assert_eq!(notes(", x' = 0.0196, y' = 0.098"), "");
    let divided = "unknowns: x, y, z, w | start: x = 0, y = 0 | x*y = sin(w) | x' = y' | w' = z | (x*y - sin(w))*z' + z = 0";
    assert!(
        Solver::new()
            .seed(1)
            .reduce_nonlinear(&parse(divided))
            .unwrap_err()
            .to_string()
            .contains("is 0 at the start")
    );
    let related =
        parse("unknowns: x, y, z | (sqrt(-x)*sqrt(-y) - sqrt(x*y))*z' + z = 0 | x = -1 - t^2 | y = -2 - t^2");
    assert!((0..20).all(|seed| Solver::new().seed(seed).reduce_nonlinear(&related).is_err()));
}
