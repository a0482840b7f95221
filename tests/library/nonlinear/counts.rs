use dvsf::text::{NonlinearProblem, Problem};
use dvsf::{ErrorKind, Solver};
use dvsf_testing::for_all;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{count, try_count};

/// Equations in x, y and z, to each of which a derivative of the one before may be added, so that terms cancel.
fn systems(
    coefficients: &'static [&'static str],
    rows: std::ops::Range<usize>,
) -> impl Strategy<Value = String> {
    let term = (select(coefficients), select(&["x", "y", "z"][..]), 0..3usize);
    let side =
        vec(term.prop_map(|(factor, name, order)| format!("({factor})*{name}{}", "'".repeat(order))), 1..4);
    vec((side, select(coefficients), 0..3usize), rows).prop_map(|equations| {
        let (mut lets, mut body) = (String::new(), String::new());
        for (k, (terms, factor, order)) in equations.into_iter().enumerate() {
            let earlier = if k > 0 && order > 0 {
                format!(" + ({factor})*f{}{}", k - 1, "'".repeat(order - 1))
            } else {
                String::new()
            };
            lets += &format!("let f{k} = {}{earlier}\n", terms.join(" + "));
            body += &format!("f{k} = t\n");
        }
        format!("{lets}equations:\n{body}")
    })
}

#[test]
fn a_linear_system_has_the_same_answer_by_both_paths() {
    let mut seen = [0; 3];
    for_all(300, systems(&["1", "-1", "2", "t", "p", "sin(t)", "exp(2*t)", "u(t)"], 2..5), |equations| {
        let text =
            format!("operator: D = diff(t)\nunknowns: x, y, z\nparameters: p\nfunctions: u\n{equations}");
        let linear = Solver::new().seed(1).dof(&text.parse::<Problem>().unwrap()).unwrap().as_written.value;
        let found = count(&text);
        let own = &found.freedom;
        assert!(found.is_linear);
        assert_eq!((own.solutions(), own.structural), (linear.solutions(), linear.structural), "{text}");
        assert_eq!(own.cancelling.len(), linear.cancelling.len(), "{text}");
        assert_eq!(own.diagnosis.undetermined, linear.diagnosis.undetermined, "{text}");
        assert_eq!(own.diagnosis.differentiated, linear.diagnosis.differentiated, "{text}");
        seen[if own.dof.is_none() { 0 } else { 1 + usize::from(!own.cancelling.is_empty()) }] += 1;
    });
    assert!(seen.iter().all(|&cases| cases > 10), "{seen:?}");
}

#[test]
fn the_count_survives_an_invertible_change_of_unknowns() {
    let changes = [
        ["a + b^2", "b + sin(c)", "c"],
        ["a*cos(b)", "a*sin(b)", "c + a^3"],
        ["exp(a)", "b*sqrt(1 + a^2)", "tanh(c) + b"],
        ["a + b'", "b", "c + a'*b"],
    ];
    let mut wrong_structure = 0;
    for_all(
        150,
        (systems(&["1", "-1", "2", "t"], 3..4), select(changes.to_vec())),
        |(equations, [x, y, z])| {
            let linear: Problem =
                format!("operator: D = diff(t)\nunknowns: x, y, z\n{equations}").parse().unwrap();
            let Some(dof) = Solver::new().seed(1).dof(&linear).unwrap().value.dof else { return };
            let changed =
                count(&format!("unknowns: a, b, c | let x = {x} | let y = {y} | let z = {z} | {equations}"))
                    .freedom;
            assert_eq!(changed.dof, Some(dof), "{x}, {y}, {z}: {equations}");
            wrong_structure += usize::from(changed.structural != Some(dof as i64));
        },
    );
    assert!(wrong_structure > 20, "{wrong_structure}");
}

#[test]
fn the_point_satisfies_the_equations_that_hide_a_cancellation() {
    // Each constraint makes the two coefficients equal, which lowers the count by one.
    for (unknowns, constraints, first, second, dof) in [
        ("a, b", "a = 1 + x^2 | b = a", "a", "b", 1),
        ("a, b", "b = a | 1 + x^2 = a", "a", "b", 1),
        ("a, b", "a + b = 2*x | a - b = 0", "a", "x", 1),
        ("a", "a*x = 1", "a", "1/x", 1),
        ("a", "a^2 + x^2 = 1", "a^2", "1 - x^2", 1),
        ("a", "a = x + y", "exp(a)", "exp(x)*exp(y)", 1),
        ("a", "a' = -a^2", "a'", "-a^2", 2),
        ("a", "a = x^2", "a'", "2*x*x'", 1),
    ] {
        let pair = format!("({first})*x' + y' = 0 | ({second})*x' + y' = x + y");
        assert_eq!(
            count(&format!("unknowns: x, y, {unknowns} | equations: | {constraints} | {pair}")).freedom.dof,
            Some(dof),
            "{constraints}"
        );
    }
    let unsolved = count("unknowns: x, a | a^5 + a = sin(x) | x' = a");
    assert_eq!((unsolved.freedom.dof, unsolved.generic_equations.len()), (Some(1), 1));
    // Either factor may be the one that is 0, so neither is chosen.
    assert_eq!(count("unknowns: x, y | x' = y | (x - 1)*(x + 1) = 0").generic_equations.len(), 1);
    assert_eq!(count("unknowns: x, y | x = 1 | y = x^2 | y^2 = 2").violated_equations, [2]);
}

#[test]
fn the_diagnosis_names_the_equations_and_the_unknowns() {
    let pendulum = count("unknowns: x, y, f | x'' = -f*x | y'' = 1 - f*y | x^2 + y^2 = 1").freedom;
    assert_eq!(
        (pendulum.dof, pendulum.index, pendulum.diagnosis.differentiated),
        (Some(2), Some(3), Some(vec![2]))
    );
    let twice = count("unknowns: x, y, z | z' = z^2 | sin(x + y) = t | cos(x + y)*(x' + y') = 1").freedom;
    assert_eq!(
        (twice.dof, twice.diagnosis.dependent, twice.diagnosis.undetermined),
        (None, vec![vec![1, 2]], Some(vec![0, 1]))
    );
}

#[test]
fn branches_are_answered_only_if_they_agree() {
    assert_eq!(count("unknowns: x, v | x' = v | v' = -abs(v)*v - max(x, 0) - sign(-v)").branches, 4);
    let index = count("unknowns: x, y | x = t | y = max(x', 0)");
    assert_eq!((index.least_index, index.freedom.index), (Some(1), Some(2)));
    let message = try_count("unknowns: x, y | x' = abs(x) + y | min(y, 0) = x").unwrap_err().to_string();
    assert!(message.contains("branch of `min(y, 0)`"), "{message}");
    let many = |equation: &dyn Fn(usize) -> String| {
        let names = Vec::from_iter((0..30).map(|k| format!("x{k}")));
        format!("unknowns: {} | {}", names.join(", "), Vec::from_iter((0..30).map(equation)).join(" | "))
    };
    let drag = count(&many(&|k| format!("x{k}' = -abs(x{k})*x{k}")));
    assert_eq!((drag.freedom.dof, drag.has_other_branches), (Some(30), true));
    assert_eq!(try_count(&many(&|k| format!("max(x{k}', 0) = x{k}"))).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn deep_and_long_expressions_are_answered_or_pass_a_limit() {
    let chain: String = (1..20_000).map(|k| format!("let e{k} = e{} + x/{k}\n", k - 1)).collect();
    assert_eq!(count(&format!("unknowns: x\nlet e0 = x^2\n{chain}x' = e19999")).freedom.dof, Some(1));
    let squares: String = (1..200).map(|k| format!("let e{k} = e{}^2 + x\n", k - 1)).collect();
    assert_eq!(
        try_count(&format!("unknowns: x\nlet e0 = x\n{squares}x'*e199 = 1")).unwrap_err().kind(),
        ErrorKind::Limit
    );
    for text in ["der(x^2, 1000) = 1", "der(exp(x*sin(x))/(1 + x^3), 60) = 1", "x' = x^1e9"] {
        assert_eq!(
            format!("unknowns: x\n{text}").parse::<NonlinearProblem>().unwrap_err().kind(),
            ErrorKind::Limit,
            "{text}"
        );
    }
}
