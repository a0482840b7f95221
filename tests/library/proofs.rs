//! Proofs that an image guides, and minors of large matrices.

use dvsf::text::Problem;
use dvsf::{DetMethod, Model, Silent, SmithMethod, SmithQuery, Solver, Valuation};
use dvsf_field::PrimeField;
use dvsf_model::Local;
use dvsf_modular::{DetTask, Primes, Restriction, Sampler, SmithTask, Task, Verdict};
use dvsf_series::{SkewMatrix, SkewRow};
use dvsf_systems::CountTask;
use dvsf_testing::for_all;

use crate::meshes::{branches, grid, pencil};
use crate::problems::seeded;
use crate::rings::declared;

/// Runs `task` with primes of 13 bits until one draw is proven, many times, and returns how often that happened.
fn proofs<T: Task>(restriction: &Restriction<'_>, task: &T, is_right: impl Fn(&T::Value) -> bool) -> usize {
    let (primes, rng) = (Primes::tiny(12).unwrap(), &mut seeded());
    let settle =
        |_| match Sampler::new(restriction).with_primes(primes).settle(task, None, rng, &Silent).unwrap() {
            Verdict::Settled(outcome) => Some(outcome.value),
            Verdict::Open(_) => None,
        };
    (0..200).filter_map(settle).inspect(|value| assert!(is_right(value))).count()
}

#[test]
fn a_cancellation_that_holds_only_modulo_the_prime_is_never_proven() {
    // 80 floating capacitors, and a block that looks like one modulo a fifth of the primes.
    let bad = (1 << 12..).filter(|&n| PrimeField::new(n).is_ok()).take(90).map(|p| p.to_string());
    let bad = bad.collect::<Vec<_>>().join("*");
    let equation = |i: usize| {
        let more = if i == 0 { format!(" + {bad}*x0'") } else { String::new() };
        format!("x{i}' - x{}' + 3*x{i} - x{}{more} = 0\n", i ^ 1, (i + 2) % 162)
    };
    let names = Vec::from_iter((0..162).map(|i| format!("x{i}"))).join(", ");
    let problem: Problem =
        format!("unknowns: {names}\nequations:\n{}", (0..162).map(equation).collect::<String>())
            .parse()
            .unwrap();
    let (local, time) = Local::system(&problem, false).unwrap();
    let restriction = Restriction::new(&local).unwrap().unwrap();

    let count = CountTask::new(&local, Some(&restriction), time);
    let det = DetTask::new(&problem, &local, Some(&restriction), None, DetMethod::Auto).unwrap();
    let smith = SmithTask::new(&problem, &local, None, SmithMethod::Auto).unwrap();
    let exponents = [vec![-1; 82], vec![0; 80]].concat();
    for proven in [
        proofs(&restriction, &count, |found| (found.dof, found.index) == (Some(82), Some(1))),
        proofs(&restriction, &det, |&found| found == Valuation::Finite(-82)),
        proofs(&restriction, &smith, |found| found.exponents.values() == exponents),
    ] {
        assert!((120..190).contains(&proven), "{proven}");
    }
}

/// Checks the exponents against expansion alone, and some of the minors against their own determinants.
fn check_minors(model: &Model) {
    let mut query = SmithQuery::default();
    query.method = SmithMethod::Expand;
    let expected = Solver::new().seed(1).smith_with(model, &query).unwrap().value;
    (query.method, query.minors) = (SmithMethod::Auto, true);
    let found = Solver::new().seed(1).exact().smith_with(model, &query).unwrap().as_written.value;
    assert_eq!(found.exponents, expected);
    let (pivots, zeta) = (found.minors.unwrap(), expected.zeta());
    assert_eq!(pivots.len(), expected.values().len());
    for size in (1..=pivots.len()).rev().step_by(pivots.len() / 15) {
        let (rows, mut columns): (Vec<_>, Vec<_>) =
            pivots[..size].iter().map(|at| (at.row, at.column)).unzip();
        columns.sort_unstable();
        let minor = Model::new(model.operator().clone(), model.matrix().select(&rows, &columns));
        assert_eq!(Solver::new().seed(1).det(&minor).unwrap().value, Valuation::Finite(zeta[size]));
    }
}

#[test]
fn minors_of_meshes_attain_their_valuations() {
    for (side, is_grounded) in [(10, false), (36, false), (36, true)] {
        for_all(1, branches(side), |branches| check_minors(&grid(side, &branches, is_grounded).0));
    }
}

#[test]
fn minors_of_large_planted_matrices_attain_their_valuations() {
    let mut planter = declared("operator: s | 1/2");
    for (rows, columns, rank) in [(3, 3, 3), (3, 4, 3), (4, 3, 2)] {
        let blocks = (0..30).flat_map(|k| {
            let block = planter.layered(rows, columns, rank).0.into_rows();
            block.into_iter().map(move |row: SkewRow<_>| row.renumbered(|j| Some(columns * k + j)))
        });
        let sum = SkewMatrix::new(30 * columns, blocks.collect());
        let (left, right) = (planter.unimodular(30 * rows, 30, 0), planter.unimodular(30 * columns, 30, 0));
        check_minors(&Model::new(planter.ring.clone(), planter.product(&[&left, &sum, &right])));
    }
}

#[test]
fn exponents_are_proven_where_a_long_block_stands_beside_the_cancellations() {
    // Exact row operations would invert the tridiagonal mass matrix, whose entries have 16 digits.
    let (masses, value) = (400, |k: usize| 1_000_000_000_000_007 + 7919 * (k * k) as i64);
    let mut e: Vec<_> = (0..masses).map(|i| (i, i, 3 * value(i))).collect();
    e.extend((1..masses).flat_map(|i| [(i, i - 1, -value(i + masses)), (i - 1, i, -value(i + masses))]));
    let ties =
        (0..masses / 5).flat_map(|k| [(5 * k, 1), (5 * k + 1, -1)].map(|(i, sign)| (masses + k, i, sign)));
    let mut a: Vec<_> = ties.flat_map(|(i, j, sign)| [(i, j, sign), (j, i, sign)]).collect();
    a.extend((0..masses).map(|i| (i, i, -value(3 * i))));
    let found = Solver::new().seed(1).exact().smith(&pencil(masses + masses / 5, e, a)).unwrap().value;
    assert_eq!(found.values(), [vec![-1; masses], vec![1; masses / 5]].concat());
}

#[test]
fn an_array_of_words_has_the_answers_of_its_terms() {
    let mut planter = declared("operator: s | 3");
    for rank in [12, 12, 9] {
        let (matrix, exponents) = planter.layered(12, 12, rank);
        let file = |power: i64| {
            let value = |k: usize| {
                let term =
                    matrix.rows()[k % 12].terms().iter().find(|at| (at.column, at.power) == (k / 12, power));
                // The sign keeps a zero from looking like those of a sparse array.
                term.map_or("-0\n".to_owned(), |term| {
                    format!("{}\n", term.coefficient.as_rational().unwrap())
                })
            };
            format!(
                "%%MatrixMarket matrix array integer general\n12 12\n{}",
                (0..144).map(value).collect::<String>()
            )
        };
        let files: Vec<String> = (0..=4).map(file).collect();
        let files: Vec<&str> = files.iter().map(String::as_str).collect();
        let words = Problem::from_matrix_market(&files, &Default::default()).unwrap();
        assert!(words.matrix.words().is_some());
        let terms = Model::new(planter.ring.clone(), matrix);
        for solver in [Solver::new().seed(1), Solver::new().seed(1).exact()] {
            assert_eq!(solver.smith(&words).unwrap().value.values(), exponents);
            assert_eq!(solver.det(&words).unwrap().value, solver.det(&terms).unwrap().value);
            assert_eq!(
                solver.dof(&words).unwrap().as_written.value,
                solver.dof(&terms).unwrap().as_written.value
            );
        }
    }
}
