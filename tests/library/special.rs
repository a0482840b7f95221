//! Special values of parameters, and `reduce` with parameters, against setting the parameters and solving again.

use dvsf::text::{Options, Problem};
use dvsf::{Solver, Special, SystemQuery};
use dvsf_field::{Field, Ring};
use dvsf_testing::for_all;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// A branch of a network: its two nodes, its kind, and the parameter of its coefficient.
type Branch = (usize, usize, usize, usize);

/// How a parameter `p` enters a branch between `a` and `b`, whose difference is `v`. `X` is the operator.
const KINDS: [&str; 8] = ["p*X*v", "p*v", "p*X*v", "p*v", "p^2*X*v", "v/p", "p*X*a", "(p + p0)*X*b + v"];

/// The equations of nodes 1 to `nodes`. Node 0 is the ground, and `factor` multiplies the first branch.
fn network(header: &str, factor: &str, nodes: usize, branches: &[Branch], has_values: bool) -> String {
    let voltage = |node: usize| if node == 0 { "0".to_owned() } else { format!("x{node}") };
    let mut sums = vec![String::from("0"); nodes + 1];
    for (place, &(a, b, kind, parameter)) in branches.iter().enumerate() {
        let [a, b] = [a, b].map(|node| node % (nodes + 1));
        let current =
            KINDS[kind].replace("p0", "q").replace('p', &format!("p{parameter}")).replace('q', "p0");
        let current = current.replace('v', "(a - b)").replace('a', &voltage(a)).replace('b', &voltage(b));
        let factor = if place == 0 { factor } else { "1" };
        sums[a] += &format!(" + {factor}*({current})");
        sums[b] += &format!(" - {factor}*({current})");
    }
    let value =
        |k: usize| if has_values && k % 3 != 1 { format!("p{k} = {}", k % 4) } else { format!("p{k}") };
    let parameters: Vec<String> = (0..16).map(value).collect();
    let unknowns: Vec<String> = (1..=nodes).map(voltage).collect();
    format!(
        "{header}\nparameters: {}\nunknowns: {}\nequations:\n{}",
        parameters.join(", "),
        unknowns.join(", "),
        sums[1..].join("\n")
    )
}

fn networks() -> impl Strategy<Value = (String, bool)> {
    let rings = vec![
        ("operator: X", "1"),
        ("operator: X = diff(t)", "t"),
        ("operator: X = shift(t)", "1"),
        ("operator: X = shift(t)", "t"),
        ("field: Q(i); operator: X", "i"),
    ];
    let branches = vec((0..60usize, 0..60usize, 0..KINDS.len(), 0..40usize), 2..18);
    (select(rings), 1..=5usize, branches, any::<bool>()).prop_map(
        |((header, factor), nodes, mut branches, has_values)| {
            // Most branches have a parameter of their own.
            branches
                .iter_mut()
                .enumerate()
                .for_each(|(place, branch)| branch.3 = if branch.3 < 8 { branch.3 } else { place % 16 });
            (network(header, factor, nodes, &branches, has_values), has_values)
        },
    )
}

fn read(text: &str, values: &[String]) -> Option<Problem> {
    let mut options = Options::default();
    options.values = values.to_vec();
    Problem::parse(text, &options).ok()
}

fn count(problem: &Problem) -> (Option<u64>, usize) {
    let found = Solver::new().seed(5).dof(problem).unwrap().value;
    (found.dof, found.rank)
}

fn special(problem: &Problem) -> Special {
    let mut query = SystemQuery::default();
    query.special = true;
    let diagnosis = Solver::new().seed(5).dof_with(problem, &query).unwrap().as_written.value.diagnosis;
    assert!(diagnosis.certainty.error_bound() <= 1e-9);
    diagnosis.special.unwrap()
}

#[test]
fn a_parameter_is_named_exactly_if_setting_it_to_zero_changes_the_count() {
    let mut named = 0;
    for_all(150, networks(), |(text, _)| {
        let Some(problem) = read(&text, &[]) else { return };
        let found = special(&problem);
        for name in (0..16).map(|k| format!("p{k}")) {
            // A term that cancels as it is read is refused with the value, and unseen without it.
            let Some(at_zero) = read(&text, &[format!("{name}=0")]) else { continue };
            assert!(!found.undefined.contains(&name), "{name} in {text}");
            // A parameter that is 0 already is compared with a generic one.
            let other = count(&read(&text.replace(&format!("{name} = 0"), &name), &[]).unwrap());
            assert_eq!(count(&at_zero) != other, found.vanishing.contains(&name), "{name} in {text}");
        }
        named += found.vanishing.len();
    });
    assert!(named >= 50, "{named}");
}

#[test]
fn the_count_changes_exactly_where_a_condition_holds() {
    let mut met = 0;
    for_all(
        120,
        (networks(), vec(vec(select(vec![-2, -1, 1, 2]), 16), 12)),
        |((text, has_values), points)| {
            let Some(problem) = read(&text, &[]).filter(|_| !has_values) else { return };
            let (found, usual) = (special(&problem), count(&problem));
            for point in points {
                let values: Vec<String> =
                    point.iter().enumerate().map(|(k, value)| format!("p{k}={value}")).collect();
                let at_point = read(&text, &values).unwrap();
                let is_zero = |equation: &str| {
                    at_point.reader().constant(equation.strip_suffix(" = 0").unwrap()).unwrap().is_zero()
                };
                let holds = found.conditions.iter().any(|condition| condition.split(" and ").all(is_zero));
                if holds || found.is_complete {
                    assert_eq!(count(&at_point) != usual, holds, "{values:?} in {text}: {found:?}");
                }
                met += usize::from(holds);
            }
        },
    );
    assert!(met >= 30, "{met}");
}

#[test]
fn conditions_read_as_they_would_be_written() {
    for (text, conditions) in [
        ("parameters: La, Lb, M; La*p' + M*q' = p; M*p' + Lb*q' = q", &["La*Lb - M^2 = 0"][..]),
        ("parameters: K, C; C*(x' - y') = x; y = K*x", &["K - 1 = 0"]),
        ("parameters: a, b, c; (a + (b - c)*t)*x' = x", &["a = 0 and b - c = 0"]),
        ("parameters: a; (1 + a*t)*x' = x", &[]),
        ("parameters: theta; cos(theta)*x' = x", &["cos(theta) = 0"]),
        ("parameters: a, b; x(n+1) = (a - b)*x(n)", &["a - b = 0"]),
    ] {
        let found = special(&text.parse().unwrap());
        assert!(found.is_complete && found.conditions == conditions, "{text}: {found:?}");
    }
    let found = special(
        &read("parameters: R, C = 2, n = 1, tau = R*C, L; tau*t^n*x' = x/L", &["R=1".into()]).unwrap(),
    );
    assert_eq!(
        [found.vanishing, found.undefined, found.fixed].map(|names| names.join(" ")),
        ["C", "L", "R n tau"]
    );
}

#[test]
fn a_reduction_holds_wherever_its_divisors_are_not_zero() {
    let mut divided = 0;
    // The leading terms of the first two equations are multiples of each other.
    let factors = || select(vec!["1", "t", "p0", "p1", "p2", "(p0 + p1)", "(p2 - 1)", "1/p1"]);
    let systems = (select(vec!["diff", "shift"]), vec(factors(), 8)).prop_map(|(rule, f)| {
        let leading = format!("({}*X*x + {}*X*y)", f[0], f[1]);
        format!(
            "operator: X = {rule}(t); parameters: p0, p1, p2; unknowns: x, y, z\n\
             {}*{leading} = x + z; {}*{leading} = {}*y + t; {}*z = {}*x + {}*y",
            f[2], f[3], f[4], f[5], f[6], f[7]
        )
    });
    for_all(60, (systems, vec(vec(-1..=2, 3), 6)), |(text, points)| {
        let problem = read(&text, &[]).unwrap();
        let reduced = Solver::new().reduce(&problem).unwrap();
        let printed = reduced.to_string();
        let again = Solver::new().seed(5).dof(&read(&printed, &[]).unwrap()).unwrap().as_written.value;
        assert_eq!(
            (again.dof, again.structural.map(|count| count as u64)),
            (count(&problem).0, again.dof),
            "{text}"
        );
        divided += usize::from(!reduced.divisors().is_empty());
        for point in points {
            let values: Vec<String> =
                point.iter().enumerate().map(|(k, value)| format!("p{k}={value}")).collect();
            let Some(original) = read(&text, &values) else { continue };
            let is_zero = |divisor| {
                original.reader().coefficient(&reduced.operator().field().show(divisor)).unwrap().is_zero()
            };
            if !reduced.divisors().iter().any(is_zero) {
                assert_eq!(
                    count(&read(&printed, &values).unwrap()),
                    count(&original),
                    "{values:?} in {text}"
                );
            }
        }
    });
    assert!(divided >= 20, "{divided}");
}
