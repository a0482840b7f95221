//! The diagnosis of `dof`, against removing and changing equations one at a time.

use dvsf::text::Problem;
use dvsf::{Freedom, Options, Solver};
use dvsf_field::symbolic::{Expr, Operator};
use dvsf_field::{Field, Ring};
use dvsf_series::{SkewMatrix, SkewRow};
use dvsf_testing::for_all;
use proptest::prelude::*;
use proptest::sample::select;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use crate::euclid;
use crate::planting::Planter;
use crate::rings::declared;

const DIFFERENTIAL: [&str; 5] = [
    "operator: s | 1/2",
    "operator: D = diff(t) | t, t + 1",
    "field: GF(2) | 1",
    "field: Q(i) | i",
    "field: H | i, j",
];
const DIFFERENCE: [&str; 2] = ["operator: S = shift(n) | n", "operator: X = difference(n) | n"];

fn planter(ring: &str, seed: u64) -> Planter<Operator> {
    let mut planter = declared(ring);
    planter.rng = StdRng::seed_from_u64(seed);
    planter
}

fn dof(ring: &Operator, matrix: &SkewMatrix<Expr>) -> Freedom {
    let answer =
        Solver::new().seed(3).dof(&Problem::new(ring.clone(), matrix.clone())).unwrap().as_written.value;
    assert!(answer.diagnosis.certainty.error_bound() <= Options::default().error);
    answer
}

/// A matrix in which about half of the entries are zero.
fn sparse(planter: &mut Planter<Operator>, rows: usize, columns: usize) -> SkewMatrix<Expr> {
    let full = planter.random(rows, columns, 1).into_rows();
    let thin = |row: SkewRow<Expr>| {
        let kept: u32 = planter.rng.random();
        row.renumbered(|column| (kept >> column & 1 == 1).then_some(column))
    };
    SkewMatrix::new(columns, full.into_iter().map(thin).collect())
}

/// The matrix beside a chain `x_k' = x_(k+1)`, which is too large for exact arithmetic or dense storage to be tried.
fn padded(ring: &Operator, matrix: &SkewMatrix<Expr>) -> SkewMatrix<Expr> {
    let (start, field) = (matrix.column_count(), ring.field());
    let link = |k: usize| {
        let term = |column, power| dvsf_series::Term { column, power, coefficient: field.one() };
        SkewRow::new(field, vec![term(start + k, 1), term(start + (k + 1).min(109), 0)])
    };
    SkewMatrix::new(start + 110, matrix.rows().iter().cloned().chain((0..110).map(link)).collect())
}

#[test]
fn dependent_equations_and_undetermined_unknowns_are_those_that_keep_the_rank() {
    let rings: Vec<&str> = DIFFERENTIAL.into_iter().chain(DIFFERENCE).collect();
    let mut named = [0; 2];
    for_all(
        150,
        (select(rings), 1..=4usize, 1..=4usize, any::<bool>(), any::<u64>()),
        |(ring, rows, columns, is_large, seed)| {
            let mut planter = planter(ring, seed);
            let (left, core) = (planter.unimodular(rows, 1, 1), sparse(&mut planter, rows, columns));
            let right = planter.unimodular(columns, 1, 0);
            let (ring, matrix) = (&planter.ring, planter.product(&[&left, &core, &right]));
            let found = dof(ring, &if is_large { padded(ring, &matrix) } else { matrix.clone() }).diagnosis;

            let [all_rows, all_columns] = [rows, columns].map(|count| Vec::from_iter(0..count));
            let rank = |rows: &[usize], columns: &[usize]| {
                euclid::echelon(ring, &matrix.select(rows, columns)).rank()
            };
            let without =
                |all: &[usize], one: usize| Vec::from_iter(all.iter().copied().filter(|&other| other != one));
            let full = rank(&all_rows, &all_columns);
            let free = (0..columns).filter(|&column| rank(&all_rows, &without(&all_columns, column)) == full);
            assert_eq!(found.undetermined, Some(free.collect()));
            assert!(found.dependent_is_complete && found.dependent.len() == rows - full);
            for group in &found.dependent {
                assert_eq!(rank(group, &all_columns), group.len() - 1);
                assert!(group.iter().all(|&row| rank(&without(group, row), &all_columns) == group.len() - 1));
            }
            for row in 0..rows {
                let is_named = found.dependent.iter().any(|group| group.contains(&row));
                assert_eq!(rank(&without(&all_rows, row), &all_columns) == full, is_named);
            }
            named[0] += usize::from(found.dependent.iter().any(|group| (2..rows).contains(&group.len())));
            named[1] += usize::from((1..columns).contains(&found.undetermined.unwrap().len()));
        },
    );
    assert!(named.iter().all(|&count| count >= 10), "{named:?}");
}

/// Differentiating an equation, and not its right-hand side, integrates that. So the index falls exactly if this is
/// done to all of the named equations.
#[test]
fn differentiated_equations_are_those_whose_derivatives_lower_the_index() {
    let mut high = 0;
    for_all(
        300,
        (select(&DIFFERENTIAL[..]), 2..=5usize, 0..3usize, any::<bool>(), any::<u64>()),
        |(ring, size, steps, is_large, seed)| {
            let mut planter = planter(ring, seed);
            let mut powers: Vec<i64> = (0..size).map(|_| planter.rng.random_range(0..2)).collect();
            powers.shuffle(&mut planter.rng);
            let factors = [
                planter.unimodular(size, steps, 1),
                planter.diagonal(size, size, &powers),
                planter.unimodular(size, 3, 1),
            ];
            let (ring, small) = (&planter.ring, planter.product(&factors.each_ref()));
            let found = dof(ring, &if is_large { padded(ring, &small) } else { small.clone() });
            let (index, named) = (found.index.unwrap(), found.diagnosis.differentiated.unwrap());
            let exact =
                Solver::new().seed(3).exact().dof(&Problem::new(ring.clone(), small.clone())).unwrap();
            assert_eq!(exact.as_written.value.diagnosis.differentiated.as_ref(), Some(&named));
            if index < 2 {
                return assert!(named.is_empty());
            }
            high += usize::from(named.len() < size);
            let index_after = |raised: &dyn Fn(usize) -> bool| {
                let rows = small
                    .rows()
                    .iter()
                    .enumerate()
                    .map(|(row, terms)| terms.shifted(ring, raised(row).into()));
                dof(ring, &SkewMatrix::new(size, rows.collect())).index.unwrap()
            };
            assert!(index_after(&|row| named.contains(&row)) < index);
            assert!(named.iter().all(|&spared| index_after(&|row| row != spared) == index));
        },
    );
    assert!(high >= 50, "{high}");
}

/// Right-hand sides that come from a planted solution are consistent. Adding a pole to one that is dependent spoils that.
#[test]
fn consistency_follows_a_planted_solution() {
    let rings =
        ["operator: D = diff(t) | t", "operator: S = shift(t) | t", "operator: X = difference(t) | t"];
    let mut spoilt = 0;
    for_all(
        80,
        (select(rings.to_vec()), 2..=4usize, 1..=3usize, any::<u64>()),
        |(ring, rows, columns, seed)| {
            let mut planter = planter(ring, seed);
            let matrix = sparse(&mut planter, rows, columns);
            let changed = planter.rng.random_range(0..rows);
            let solve = |extra: &str| {
                let equation = |(row, terms): (usize, &SkewRow<Expr>)| {
                    let entries = terms.entries().map(|entry| {
                        let column = entry[0].column;
                        format!(
                            "({})*(x{column} - t^{column} - 1) + ",
                            dvsf::text::show_polynomial(&planter.ring, entry)
                        )
                    });
                    format!(
                        "{}0 = {}\n",
                        entries.collect::<String>(),
                        if row == changed { extra } else { "0" }
                    )
                };
                let unknowns: Vec<String> = (0..columns).map(|column| format!("x{column}")).collect();
                let equations: String = matrix.rows().iter().enumerate().map(equation).collect();
                let text = format!(
                    "operator: {}\nfunctions: f\nunknowns: {}\nequations:\n{equations}",
                    planter.ring,
                    unknowns.join(", ")
                );
                Solver::new()
                    .seed(3)
                    .dof(&text.parse::<Problem>().unwrap())
                    .unwrap()
                    .as_written
                    .value
                    .diagnosis
            };
            let planted = solve("0");
            assert!(planted.consistent == Some(true) && planted.requirements.is_empty());
            let is_dependent = planted.dependent.iter().any(|group| group.contains(&changed));
            let found = solve("1/(t + 1/7)");
            assert_eq!(found.consistent, Some(!is_dependent));
            assert!(found.requirements.iter().all(|own| own.is_violated && own.equations.contains(&changed)));
            assert_eq!(solve("f").consistent, (!is_dependent).then_some(true));
            spoilt += usize::from(is_dependent);
        },
    );
    assert!(spoilt >= 20, "{spoilt}");
}

#[test]
fn consistency_needs_every_relation_and_claims_only_what_it_knows() {
    for (text, expected) in [
        ("x' = 0; x = 1; x = 2", Some(false)),
        ("x' = 0; x = 1; 2*x = 2", Some(true)),
        ("x = sqrt(t); x = sqrt(t)", Some(true)),
        ("x = sqrt(4*t); x = 2*sqrt(t)", None),
        ("parameters: a, b; x = a; x = b", Some(false)),
        ("operator: s; x = 1; s*x = 0", Some(true)),
        // Here 1 is an impulse, whose derivative is not zero.
        ("x(s) = 1; s*x(s) = 0", Some(false)),
        ("x(s) = 1; s*x(s) = s", Some(true)),
        ("x(z) = z; x(z) = 1", Some(false)),
        ("x(z) = z; x(z)/z = 1", Some(true)),
    ] {
        let problem: Problem = format!("unknowns: x; {text}").parse().unwrap();
        assert_eq!(
            Solver::new().dof(&problem).unwrap().as_written.value.diagnosis.consistent,
            expected,
            "{text}"
        );
    }
}
