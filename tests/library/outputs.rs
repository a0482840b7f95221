//! Systems with a few more equations than unknowns, against row operations and planted answers.

use dvsf::text::Problem;
use dvsf::{Solver, SystemQuery};
use dvsf_field::{Commuting, PrimeField, Ring};
use dvsf_linalg::Silent;
use dvsf_series::{Exact, SkewMatrix, SkewRow};
use dvsf_systems::{System, Time};
use dvsf_testing::for_all;
use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use crate::rings::declared;

/// The count by row operations alone, which is the only way for an expansion with no random constants.
fn by_rows(problem: &Problem, time: Time) -> (Option<u64>, usize) {
    let field = PrimeField::new((1 << 61) - 1).unwrap();
    let matrix = problem.matrix().map(&field, |x| field.rational(x.as_rational().unwrap()).unwrap());
    let expansion = Exact::ore(&Commuting(field), &matrix);
    let count = System::new(&expansion, time).count(&expansion, &Silent).unwrap();
    (count.dof(), count.rank)
}

#[test]
fn a_krylov_sequence_agrees_with_row_operations() {
    let mut unobserved = 0;
    for_all(60, (any::<u64>(), 1..6usize, 1..5usize, any::<bool>()), |(seed, outputs, repeats, shuffles)| {
        // Repeated blocks give poles with several Jordan blocks, and tangled ones a high index or a low rank.
        let mut planter = declared("operator: s | 1/2");
        planter.rng = StdRng::seed_from_u64(seed);
        let mut rows = Vec::new();
        while rows.len() < 36 {
            let block =
                if planter.rng.random_bool(0.1) { planter.tangled(3, 3) } else { planter.layered(3, 3, 3).0 };
            for _ in 0..repeats {
                let start = rows.len();
                rows.extend(block.rows().iter().map(|row| row.clone().renumbered(|j| Some(start + j))));
            }
        }
        let n = rows.len();
        let seen = |j: usize| (j % 3 != 1 && j < 2 * n / 3).then_some(j);
        rows.extend(planter.random(outputs, n, 1).into_rows().into_iter().map(|row| row.renumbered(seen)));
        if shuffles {
            rows.shuffle(&mut planter.rng);
        }
        let problem = Problem::new(planter.ring.clone(), SkewMatrix::new(n, rows));
        for time in [Time::Continuous, Time::Discrete] {
            let mut query = SystemQuery::default();
            query.discrete = time == Time::Discrete;
            let found = Solver::new().seed(seed).dof_with(&problem, &query).unwrap().value;
            assert_eq!((found.dof, found.rank), by_rows(&problem, time), "{problem}");
            unobserved += usize::from(found.dof > Some(0));
        }
    });
    assert!(unobserved > 40);
}

/// The equation of one unknown, from its number and those of its two neighbours.
type Equation = fn(usize, usize, usize) -> String;

fn ring(n: usize, equation: Equation, outputs: &str) -> Problem {
    let names: Vec<_> = (0..n).map(|i| format!("x{i}")).collect();
    let equations: String = (0..n).map(|i| equation(i, (i + 1) % n, (i + n - 1) % n) + "\n").collect();
    format!("unknowns: {}\nequations:\n{equations}{outputs}", names.join(", ")).parse().unwrap()
}

/// A sensor on a ring that is its own mirror image misses the antisymmetric motions, and a second one beside it none.
#[test]
fn a_sensor_on_a_symmetric_ring_sees_half_of_it() {
    const N: usize = 90;
    let kinds: [(Equation, &str, u64); 6] = [
        (|i, j, k| format!("x{i}' = 3*(x{j} + x{k}) - x{i}"), "", 1),
        (|i, j, k| format!("x{i}' = t*(x{j} + x{k}) - x{i}"), "", 1),
        (|i, j, k| format!("(t + 2)*x{i}'' = exp(t)*(x{j} + x{k}) - x{i}'"), "", 2),
        (|i, j, k| format!("x{i}(n+1) = n*(x{j}(n) + x{k}(n)) - x{i}(n)"), "(n)", 1),
        (|i, j, k| format!("n*x{i}(n+1) = x{j}(n) + x{k}(n) - x{i}(n-1)"), "(n)", 2),
        (|i, j, k| format!("x{i}(n+1) = x{j}(n) + x{k}(n) - x{i}(n-1)"), "(n)", 2),
    ];
    for (equation, at, order) in kinds {
        for (outputs, dof) in
            [(format!("x0{at} = 0"), order * (N as u64 / 2 - 1)), (format!("x0{at} = 0; x1{at} = 0"), 0)]
        {
            let problem = ring(N, equation, &outputs);
            assert_eq!(Solver::new().seed(1).dof(&problem).unwrap().value.dof, Some(dof), "{problem}");
        }
    }
}

#[test]
fn the_observability_matrix_allows_for_constraints_and_any_order_of_equations() {
    for header in ["operator: D = diff(t) | t, t + 1", "operator: S = shift(n) | n"] {
        let mut planter = declared(header);
        let (name, variable) = if planter.ring.name() == "D" { ("D", "t") } else { ("S", "n") };
        // The chain x0 ← x1 ← ... ← x9 is seen at x0. It is tied to y by a constraint of index 2, and z is not seen.
        let chain = (0..10).map(|i| format!("{name}*x{i} = {variable}*x{}\n", (i + 1) % 10));
        let text = format!(
            "{}\nunknowns: {}, y, w, z\nequations:\n{}y = {variable}*x3\n{name}*y = w\n{name}^3*z = z + w\nx0 = 0",
            header.split_once(" | ").unwrap().0,
            Vec::from_iter((0..10).map(|i| format!("x{i}"))).join(", "),
            chain.collect::<String>(),
        );
        let matrix = text.parse::<Problem>().unwrap().matrix().clone();
        for steps in [0, 0, 3, 3, 8, 8] {
            let mut rows: Vec<SkewRow<_>> = matrix.rows().to_vec();
            rows.shuffle(&mut planter.rng);
            let changed =
                SkewMatrix::new(13, rows).mul(&planter.ring.clone(), &planter.unimodular(13, steps, 0));
            assert_eq!(planter.ring.field().names().variable.as_deref(), Some(variable));
            let problem = Problem::new(planter.ring.clone(), changed);
            assert_eq!(Solver::new().seed(1).dof(&problem).unwrap().value.dof, Some(3), "{problem}");
        }
    }
}

#[test]
fn a_ring_with_only_the_zero_solution_reduces_to_that() {
    let problem =
        ring(120, |i, j, k| format!("x{i}' = (t + {})*x{j} + x{k} - {}*x{i}", i % 7, i % 5), "x0 = 0");
    let found = Solver::new().seed(1).dof(&problem).unwrap().as_written.value;
    assert_eq!((found.dof, &found.diagnosis.dependent), (Some(0), &vec![Vec::from_iter(0..121)]));
    let reduced = Solver::new().reduce(&problem).unwrap();
    let after = Solver::new().seed(1).dof(&reduced).unwrap().as_written.value;
    assert_eq!((after.dof, after.structural, after.rank), (Some(0), Some(0), 120));
}
