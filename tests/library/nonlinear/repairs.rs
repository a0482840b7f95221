//! Systems that are planted around a known solution, which must satisfy the repaired system too.

use dvsf::Solver;
use dvsf::text::NonlinearProblem;
use dvsf_model::parts::{Id, Jet, Node};
use dvsf_testing::for_all;
use proptest::sample::select;

use super::{count, parse};

/// Unknown k of the planted solution is 1 + exp(RATES[k] t)/2.
const RATES: [f64; 3] = [0.5, -0.75, 1.25];

/// The largest residual at the time `t` on the planted solution, once the last equations have given the new unknowns.
fn residual(repaired: &NonlinearProblem, t: f64) -> f64 {
    let (graph, equations) = (&repaired.graph, &repaired.equations);
    let start = |index: usize| {
        repaired
            .start
            .iter()
            .find(|(leaf, _)| graph.node(*leaf) == Node::Unknown(Jet { index: index as u32, order: 0 }))
    };
    let mut new = Vec::from_iter((RATES.len()..equations.len()).map(|index| start(index).unwrap().1));
    let residuals = |new: &[f64]| {
        graph.approximate(equations, |leaf: Id| match graph.node(leaf) {
            Node::Unknown(Jet { index, order }) => match RATES.get(index as usize) {
                Some(rate) => f64::from(order == 0) + rate.powi(order as i32) * (rate * t).exp() / 2.0,
                None if order == 0 => new[index as usize - RATES.len()],
                None => f64::NAN,
            },
            _ => t,
        })
    };
    // Newton's method with differences, on a matrix that is small enough for plain elimination.
    for _ in 0..20 {
        let (own, n) = (residuals(&new).split_off(RATES.len()), new.len());
        let mut rows = Vec::from_iter(own.iter().map(|&value| [vec![0.0; n], vec![value]].concat()));
        for column in 0..n {
            let mut moved = new.clone();
            moved[column] += 1e-7;
            let others = residuals(&moved).split_off(RATES.len());
            (0..n).for_each(|row| rows[row][column] = (others[row] - own[row]) / 1e-7);
        }
        for k in 0..n {
            rows[k..].sort_by(|a, b| b[k].abs().total_cmp(&a[k].abs()));
            let pivot = Vec::from_iter(rows[k].iter().map(|entry| entry / rows[k][k]));
            rows.iter_mut().for_each(|row| {
                *row = Vec::from_iter(row.iter().zip(&pivot).map(|(entry, own)| entry - row[k] * own))
            });
            rows[k] = pivot;
        }
        new.iter_mut().zip(rows).for_each(|(value, row)| *value -= row[n]);
    }
    residuals(&new).into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

#[test]
fn a_solution_of_the_original_satisfies_the_repaired_system() {
    let leading = select(
        &["x' + y*z'", "sin(y)*x' + exp(z)*y' + z'", "tanh(x' + y') + z", "x'*y + y'*x", "x' - z*y'"][..],
    );
    let multiplier = select(&["1", "x", "exp(y)", "t + z^2", "2 + cos(x)"][..]);
    let lower = select(&["x + y^2", "y*exp(x)", "x*z + y", "sin(x) + 2*y + t*z"][..]);
    let third = select(&["z' + x*y", "z' + x'", "z^3 + z + x"][..]);
    let mut checked = 0;
    for_all(80, (leading, multiplier, lower, third), |(leading, multiplier, lower, third)| {
        let sides = [leading.to_owned(), format!("({multiplier})*({leading}) + {lower}"), third.to_owned()];
        // Each right-hand side is the left one at the planted solution, whose parts are X, Y and Z.
        let planted = |side: &str| {
            side.replace("exp", "EKP")
                .replace('x', "X")
                .replace('y', "Y")
                .replace('z', "Z")
                .replace("EKP", "exp")
        };
        let equations = sides.map(|side| format!("{side} = {}", planted(&side))).join(" | ");
        let lets = Vec::from_iter(
            ["X", "Y", "Z"].iter().zip(RATES).map(|(name, rate)| format!("let {name} = 1 + exp({rate}*t)/2")),
        )
        .join(" | ");
        let start = "start: x = 1.5, y = 1.5, z = 1.5, x' = 0.25, y' = -0.375, z' = 0.625";
        let text = format!("unknowns: x, y, z | {start} | {lets} | equations: | {equations}");
        let before = count(&text).freedom;

        let printed = Solver::new()
            .seed(1)
            .reduce_nonlinear(&parse(&text))
            .unwrap_or_else(|error| panic!("{text}: {error}"))
            .value
            .to_string();
        let after = count(&printed).freedom;
        assert_eq!(
            (after.dof, after.structural),
            (before.dof, before.dof.map(|dof| dof as i64)),
            "{printed}"
        );
        // After a second round the first new unknowns are differentiated, and their derivatives are not known here.
        let error = residual(&parse(&printed), 0.05);
        assert!(error.is_nan() || error < 1e-9, "{error}: {printed}");
        checked += usize::from(!error.is_nan() && printed.contains("aux_1"));
    });
    assert!(checked > 40, "{checked}");
}

#[test]
fn a_cancellation_behind_an_alias_or_a_constraint_is_repaired() {
    for (text, dof) in [
        ("unknowns: x, y, a, b | a = 1 + x^2 | b = a | a*x' + y' = 0 | b*x' + y' + x = sin(t)", 1),
        ("unknowns: x, y | 2*y*x'' - x*y'' + 2*x*x'^2 - x' + sin(t) = 0 | y = x^2", 1),
        (
            "unknowns: x, y, f | let g = x'' + x*f | let h = x^2 + y^2 - 1 + g' | h = 0 | g + h'' = 0 | y'' + y*f + h''' = 1",
            2,
        ),
    ] {
        let repaired = Solver::new().seed(1).reduce_nonlinear(&parse(text)).unwrap().value;
        let after = count(&repaired.to_string()).freedom;
        assert_eq!((after.dof, after.structural), (Some(dof), Some(dof as i64)), "{repaired}");
    }
}

#[test]
fn a_printed_system_has_the_same_values() {
    let expressions = [
        "-(x - (y - 2))/(x*y)/-3 - -x^2 + (-x)^2 + (x^y)^2 + 2^(-x)",
        "x/(y/x) - (x + y)*(x - y) + (1/2)^x + 1/2*x^(2/3) + y*(-1.5)",
        "sqrt(x + 1)*abs(-y) - min(x, y, 1) + acosh(1 + x) + heaviside(x) + cot(pi*x) + der(x*y, 4) + u'(t)",
    ];
    for expression in expressions {
        let problem = parse(&format!(
            "unknowns: x, y | parameters: e_1 | functions: u | let a = {expression} | a*e_1 = sin(a) | x = y"
        ));
        let value = |problem: &NonlinearProblem| {
            let leaf = |id| {
                if let Node::Unknown(jet) = problem.graph.node(id) {
                    0.3 + f64::from(jet.index + jet.order) / 7.0
                } else {
                    0.9
                }
            };
            problem.graph.approximate(&problem.equations, leaf)[0]
        };
        let printed = problem.to_string();
        assert!(
            printed.contains("let e_2") && (value(&problem) - value(&parse(&printed))).abs() < 1e-12,
            "{printed}"
        );
    }
}
