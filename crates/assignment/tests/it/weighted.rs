use assignment::{Costs, Error, Objective, Options, Pair, Potentials, Weight};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use rand::Rng;
use rand::rngs::StdRng;

use crate::brute::{ALGORITHMS, Graph, OBJECTIVES, seeds};

/// Every algorithm and objective, cold and from the duals of an unrelated problem.
fn agrees_with_enumeration<W: Weight>(
    cases: u64,
    draw: impl Fn(&mut StdRng) -> W,
    rational: impl Fn(W::Exact) -> BigRational,
) {
    for mut rng in seeds(cases) {
        let graph = Graph::random(&mut rng, 6);
        let mut problem = || {
            let weights: Vec<W> = graph.edges.iter().map(|_| draw(&mut rng)).collect();
            let edges = graph.edges.iter().zip(&weights).map(|(&(row, column), w)| (row, column, w.clone()));
            (Costs::from_edges(graph.rows, graph.columns, edges), weights)
        };
        let ((costs, weights), (other, _)) = (problem(), problem());
        let stale = other.minimize().unwrap().potentials;
        let exact: Vec<_> = weights.iter().map(|weight| rational(weight.to_exact())).collect();
        for objective in OBJECTIVES {
            let (size, total) = graph.best(&exact, objective);
            for algorithm in ALGORITHMS {
                let cold = || Options::new(objective).algorithm(algorithm);
                for options in [cold(), cold().warm_start(&stale)] {
                    let answer = costs.solve(&options).unwrap();
                    let case = format_args!("{graph:?} {weights:?} {options:?}");
                    assert_eq!(answer.matching.size(), size, "{case}");
                    assert_eq!(
                        costs.check(&costs.proof(&answer)).map(&rational),
                        Ok(total.clone()),
                        "{case}"
                    );
                    assert_eq!(answer.edges.iter().map(|&edge| &exact[edge]).sum::<BigRational>(), total);
                    assert!(answer.matching.pairs().eq(answer.edges.iter().map(|&e| graph.edges[e].into())));
                }
            }
        }
    }
}

fn whole(value: impl Into<BigInt>) -> BigRational {
    value.into().into()
}

#[test]
fn integers_with_many_ties() {
    agrees_with_enumeration(600, |rng| rng.random_range(-2..=2i64), whole);
}

#[test]
fn integers_of_every_length() {
    for shift in [0, 8, 12, 14, 16, 32, 54] {
        agrees_with_enumeration(100, |rng| rng.random::<i64>() >> shift, whole);
    }
    let extremes = [i64::MIN, i64::MIN + 1, 0, i64::MAX - 1, i64::MAX];
    agrees_with_enumeration(100, |rng| extremes[rng.random_range(0..5)], whole);
    agrees_with_enumeration(50, |rng| u64::MAX - rng.random_range(0..3), whole);
}

#[test]
fn big_integers() {
    agrees_with_enumeration(60, |rng| rng.random::<i128>(), whole);
    agrees_with_enumeration(
        60,
        |rng| (BigInt::from(rng.random_range(-2..3)) << 300) + rng.random::<i8>(),
        whole,
    );
}

#[test]
fn rationals() {
    agrees_with_enumeration(60, |rng| Ratio::new(rng.random_range(-9..9i64), rng.random_range(1..9)), |x| x);
    let unrelated = |rng: &mut StdRng| {
        let denominator = (BigInt::from(1) << 500) + rng.random::<u64>();
        Ratio::new(&denominator * rng.random_range(0..3) + 1, denominator)
    };
    agrees_with_enumeration(4, unrelated, |x| x);
}

#[test]
fn floats() {
    agrees_with_enumeration(60, |rng| rng.random_range(-1.0..1.0), |x| x);
    let awkward = [0.0, -0.0, 0.1, 0.2, 0.3, 1e16, -1e16, 1e-30];
    agrees_with_enumeration(40, |rng| awkward[rng.random_range(0..awkward.len())], |x| x);
    agrees_with_enumeration(6, |rng| [5e-324, 1e300, -1e300, 1.0][rng.random_range(0..4)], |x| x);
}

#[test]
fn floats_that_are_not_finite() {
    let at = Pair { row: 0, column: 1 };
    assert_eq!(Costs::from_table(1, 2, vec![1.0, f64::NAN]).minimize().unwrap_err(), Error::NotANumber(at));
    let costs = Costs::from_table(2, 2, vec![7.0, f64::INFINITY, 1.0, 9.0]);
    assert_eq!(costs.maximize().unwrap_err(), Error::Unbounded(at));
    let answer = costs.minimize().unwrap();
    assert_eq!((answer.total, answer.edges), (16.0, vec![0, 3]));
    assert_eq!(Costs::from_table(2, 2, vec![f64::MAX; 4]).minimize().unwrap_err(), Error::Overflow);
}

#[test]
fn a_wild_warm_start_changes_nothing() {
    let costs = Costs::from_table(2, 2, vec![1i64, 5, 2, 9]);
    let wild = Potentials { rows: vec![i128::MIN, i128::MAX], columns: vec![i128::MAX, i128::MIN] };
    for (objective, total) in OBJECTIVES.into_iter().zip([7, 10]) {
        assert_eq!(costs.solve(&Options::new(objective).warm_start(&wild)).unwrap().total, total);
    }
}

#[test]
fn the_checker_accepts_no_false_claim() {
    let mut rejected = 0;
    for mut rng in seeds(3000) {
        let graph = Graph::random(&mut rng, 4);
        let mut weights: Vec<i64> = graph.edges.iter().map(|_| rng.random_range(0..4)).collect();
        let build = |edges: &[(usize, usize)], weights: &[i64]| {
            Costs::from_edges(
                graph.rows,
                graph.columns,
                edges.iter().zip(weights).map(|(e, &w)| (e.0, e.1, w)),
            )
        };
        let objective = OBJECTIVES[rng.random_range(0..2)];
        let part = build(&graph.edges[..graph.edges.len().saturating_sub(rng.random_range(0..2))], &weights);
        let mut proof = part.proof(&part.solve(&Options::new(objective)).unwrap());
        match rng.random_range(0..6) {
            0 => weights.iter_mut().take(1).for_each(|weight| *weight = rng.random_range(-3..7)),
            1 => drop((proof.pairs.pop(), proof.cover.rows.pop())),
            2 => proof.pairs.push((rng.random_range(0..5), rng.random_range(0..5)).into()),
            3 => proof.potentials.rows.iter_mut().for_each(|u| *u = u.saturating_mul(i128::MAX)),
            4 => proof.objective = OBJECTIVES[rng.random_range(0..2)],
            _ => {}
        }
        match build(&graph.edges, &weights).check(&proof) {
            Ok(total) => {
                let exact: Vec<_> = weights.into_iter().map(whole).collect();
                assert_eq!((proof.pairs.len(), whole(total)), graph.best(&exact, proof.objective));
            }
            Err(_) => rejected += 1,
        }
    }
    assert!((1000..2500).contains(&rejected), "{rejected}");
}

#[test]
fn the_checker_sees_a_cheaper_unmatched_column() {
    let costs = Costs::from_table(1, 2, vec![1i64, 5]);
    let mut proof = costs.proof(&costs.maximize().unwrap());
    (proof.objective, proof.potentials) =
        (Objective::Minimize, Potentials { rows: vec![0], columns: vec![1, 5] });
    assert_eq!(costs.check(&proof), Err(assignment::Flaw::BetterVertex(assignment::Side::Columns)));
}

/// Pryce's fixed-point iteration, which climbs from the limits to the nearest optimal potentials.
#[test]
fn extreme_potentials_are_the_fixed_point() {
    for mut rng in seeds(500) {
        let size = rng.random_range(1..7);
        let costs = Costs::from_fn(size, size, |row, column| {
            (row == column || rng.random()).then(|| rng.random_range(-5..5i64))
        });
        let limits: Vec<i64> = (0..size).map(|_| rng.random_range(-3..3)).collect();
        for (objective, least) in OBJECTIVES.into_iter().flat_map(|o| [(o, true), (o, false)]) {
            let answer = costs.solve(&Options::new(objective)).unwrap();
            let matched = |row: usize| {
                answer.potentials.rows[row]
                    + answer.potentials.columns[answer.matching.column_of(row).unwrap()]
            };
            let mut rows: Vec<i128> = limits.iter().map(|&limit| limit.into()).collect();
            for edge in (0..size).flat_map(|_| costs.edges()) {
                let mate = answer.matching.row_of(edge.column).unwrap();
                let slack = i128::from(*edge.weight) - rows[edge.row] - (matched(mate) - rows[mate]);
                let violation = if objective == Objective::Minimize { slack.min(0) } else { slack.max(0) };
                if (violation > 0) == least { rows[edge.row] += violation } else { rows[mate] -= violation }
            }
            let potentials = match least {
                true => costs.least_row_potentials(&answer, &limits),
                false => costs.greatest_row_potentials(&answer, &limits),
            };
            assert_eq!(potentials.rows, rows);
            assert_eq!(
                costs.check(&assignment::Proof { potentials, ..costs.proof(&answer) }),
                Ok(answer.total)
            );
        }
    }
}
