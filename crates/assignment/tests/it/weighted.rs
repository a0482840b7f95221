use assignment::{Costs, Error, Objective, Options, Pair, Potentials, Weight};
use dvsf_testing::for_all;
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::brute::{ALGORITHMS, OBJECTIVES, weighted_graphs};

/// Every algorithm and objective, cold and from the duals of an unrelated problem.
fn agrees_with_enumeration<W: Weight>(
    cases: u32,
    weight: impl Strategy<Value = W> + Clone,
    rational: impl Fn(W::Exact) -> BigRational,
) {
    for_all(cases, weighted_graphs(6, 6, (weight.clone(), weight)), |(graph, pairs)| {
        let (weights, unrelated): (Vec<W>, Vec<W>) = pairs.into_iter().unzip();
        let costs = graph.costs(&weights);
        let stale = graph.costs(&unrelated).minimize().unwrap().potentials;
        let exact: Vec<_> = weights.iter().map(|weight| rational(weight.to_exact())).collect();
        for objective in OBJECTIVES {
            let (size, total) = graph.best(&exact, objective);
            for algorithm in ALGORITHMS {
                let cold = || Options::new(objective).algorithm(algorithm);
                for options in [cold(), cold().warm_start(&stale)] {
                    let answer = costs.solve(&options).unwrap();
                    let case = format_args!("{options:?}");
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
    });
}

fn whole(value: impl Into<BigInt>) -> BigRational {
    value.into().into()
}

#[test]
fn integers_with_many_ties() {
    agrees_with_enumeration(600, -2..=2i64, whole);
}

#[test]
fn integers_of_every_length() {
    for shift in [0, 8, 12, 14, 16, 32, 54] {
        agrees_with_enumeration(100, i64::MIN >> shift..=i64::MAX >> shift, whole);
    }
    agrees_with_enumeration(100, select(vec![0, i64::MIN, i64::MIN + 1, i64::MAX - 1, i64::MAX]), whole);
    agrees_with_enumeration(50, u64::MAX - 2..=u64::MAX, whole);
}

#[test]
fn big_integers() {
    agrees_with_enumeration(60, any::<i128>(), whole);
    let long = (-2..3, any::<i8>()).prop_map(|(high, low)| (BigInt::from(high) << 300) + low);
    agrees_with_enumeration::<BigInt>(60, long, whole);
}

#[test]
fn rationals() {
    agrees_with_enumeration(60, (-9..9i64, 1..9i64).prop_map(|(n, d)| Ratio::new(n, d)), |x| x);
    let unrelated = (0..3u8, any::<u64>()).prop_map(|(integer_part, offset)| {
        let denominator = (BigInt::from(1) << 500u32) + offset;
        Ratio::new(&denominator * integer_part + 1u8, denominator)
    });
    agrees_with_enumeration(4, unrelated, |x| x);
}

#[test]
fn floats() {
    agrees_with_enumeration(60, -1.0..1.0f64, |x| x);
    agrees_with_enumeration(40, select(vec![0.0, -0.0, 0.1, 0.2, 0.3, 1e16, -1e16, 1e-30]), |x| x);
    agrees_with_enumeration(6, select(vec![1.0, 5e-324, 1e300, -1e300]), |x| x);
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

/// A change to a problem or its proof, after the proof was made.
#[derive(Clone, Debug)]
enum Damage {
    None,
    FirstWeight(i64),
    DropPair,
    AddPair(usize, usize),
    HugePotentials,
    Objective(Objective),
}

#[test]
fn the_checker_accepts_no_false_claim() {
    let objectives = || select(&OBJECTIVES[..]);
    let damages = prop_oneof![
        Just(Damage::None),
        (-3..7i64).prop_map(Damage::FirstWeight),
        Just(Damage::DropPair),
        (0..5usize, 0..5usize).prop_map(|(row, column)| Damage::AddPair(row, column)),
        Just(Damage::HugePotentials),
        objectives().prop_map(Damage::Objective),
    ];
    let cases = (weighted_graphs(4, 4, 0..4i64), objectives(), 0..2usize, damages);
    let mut rejected = 0;
    for_all(3000, cases, |((graph, mut weights), objective, unseen_edges, damage)| {
        let part = graph.costs(&weights[..weights.len().saturating_sub(unseen_edges)]);
        let mut proof = part.proof(&part.solve(&Options::new(objective)).unwrap());
        match damage {
            Damage::None => {}
            Damage::FirstWeight(new) => weights.iter_mut().take(1).for_each(|weight| *weight = new),
            Damage::DropPair => drop((proof.pairs.pop(), proof.cover.rows.pop())),
            Damage::AddPair(row, column) => proof.pairs.push(Pair { row, column }),
            Damage::HugePotentials => {
                proof.potentials.rows.iter_mut().for_each(|u| *u = u.saturating_mul(i128::MAX))
            }
            Damage::Objective(new) => proof.objective = new,
        }
        match graph.costs(&weights).check(&proof) {
            Ok(total) => {
                let exact: Vec<_> = weights.into_iter().map(whole).collect();
                assert_eq!((proof.pairs.len(), whole(total)), graph.best(&exact, proof.objective));
            }
            Err(_) => rejected += 1,
        }
    });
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
    let problems =
        (1..7usize).prop_flat_map(|size| (vec((-5..5i64, any::<bool>()), size * size), vec(-3..3i64, size)));
    for_all(500, problems, |(cells, limits)| {
        let size = limits.len();
        let costs = Costs::from_fn(size, size, |row, column| {
            let (weight, is_edge) = cells[size * row + column];
            (row == column || is_edge).then_some(weight)
        });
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
    });
}
