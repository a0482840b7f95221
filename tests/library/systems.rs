//! `dof` and `reduce`.

use dvsf::text::Problem;
use dvsf::{Freedom, Options, Silent, SmithMethod, SystemQuery};
use dvsf_field::symbolic::{Expr, Operator};
use dvsf_field::{Field, Ore, PrimeField, Ring};
use dvsf_linalg::{Lu, Matrix, rank};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use dvsf_systems::Time;
use rand::Rng;

use crate::euclid;
use crate::planting::Planter;
use crate::problems::{certified, checked, seeded, smith};
use crate::rings::declared;

const DIFFERENTIAL: [&str; 3] =
    ["operator: s | 1/2", "operator: D = diff(t) | t, t + 1", "operator: T = euler(t) | t"];
const DIFFERENCE: [&str; 2] = ["operator: S = shift(n) | n", "operator: S = qshift(t, 2) | t"];
const SHAPES: [(usize, usize); 8] = [(1, 1), (2, 2), (2, 2), (3, 3), (3, 3), (3, 2), (4, 2), (2, 3)];

fn dof(problem: &Problem, options: &Options) -> Freedom {
    checked(problem, options, dvsf::dof(problem, &SystemQuery::default(), options, &mut seeded(), &Silent))
}

fn count(ring: &Operator, matrix: SkewMatrix<Expr>) -> (Option<u64>, Option<u64>, usize) {
    let found = dof(&Problem::new(ring.clone(), matrix), &Options::default());
    (found.dof, found.index, found.rank)
}

/// The dimension, from a triangular system with the same solutions.
fn by_euclid(ring: &Operator, matrix: &SkewMatrix<Expr>) -> Option<u64> {
    let echelon = euclid::echelon(ring, matrix);
    Some((echelon.degree()? - if ring.has_sigma() { echelon.order()? } else { 0 }) as u64)
}

#[test]
fn counts_agree_with_euclid_and_the_index_with_the_minors() {
    for ring in DIFFERENTIAL.into_iter().chain(DIFFERENCE) {
        let mut planter = declared(ring);
        for (rows, columns) in SHAPES.repeat(2) {
            let problem = Problem::new(planter.ring.clone(), planter.tangled(rows, columns));
            let zeta = euclid::zeta(&planter.ring, problem.matrix());
            let rank = zeta.len() - 1;
            let has_index = rank == rows.max(columns) && !planter.ring.has_sigma();
            let index = has_index.then(|| (1 + zeta[rank] - zeta[rank - 1]).max(0) as u64);
            let expected = (by_euclid(&planter.ring, problem.matrix()), index, rank, columns - rank);
            for options in [Options::default(), certified()] {
                let found = dof(&problem, &options);
                assert_eq!((found.dof, found.index, found.rank, found.free_functions), expected, "{problem}");
                let is_miscounted = found.structural.is_some_and(|counted| Some(counted as u64) != found.dof);
                assert!(rows != columns || is_miscounted != found.cancelling.is_empty(), "{problem}");
            }
        }
    }
}

/// The direct sum of small nonsingular systems, with its dimension and index by brute force.
fn direct_sum(planter: &mut Planter<Operator>, blocks: usize) -> (SkewMatrix<Expr>, u64, u64) {
    let (mut rows, mut dof, mut index) = (Vec::new(), 0, 0);
    while rows.len() < 2 * blocks {
        let block = planter.tangled(2, 2);
        let [_, first, second] = euclid::zeta(&planter.ring, &block)[..] else { continue };
        (dof, index) = (dof + by_euclid(&planter.ring, &block).unwrap(), index.max(1 + second - first));
        let start = rows.len();
        rows.extend(block.into_rows().into_iter().map(|row| row.renumbered(|j| Some(start + j))));
    }
    (SkewMatrix::new(rows.len(), rows), dof, index as u64)
}

#[test]
fn counts_survive_changes_of_variables_and_equations() {
    for ring in DIFFERENTIAL.into_iter().chain(DIFFERENCE) {
        let mut planter = declared(ring);
        let (matrix, dof, index) = direct_sum(&mut planter, 6);
        let index = (!planter.ring.has_sigma()).then_some(index);
        let (left, right) = (planter.unimodular(12, 40, 0), planter.unimodular(12, 40, 0));
        let changed = planter.product(&[&left, &matrix, &right]);
        assert_eq!(count(&planter.ring, changed.clone()), (Some(dof), index, 12), "{ring}");

        // Consequences of the equations change nothing, and each equation fewer frees a function.
        let consequences = planter.random(2, 12, 1).mul(&planter.ring, &changed);
        let redundant = SkewMatrix::new(12, [consequences.rows(), changed.rows()].concat());
        assert_eq!(count(&planter.ring, redundant), (Some(dof), None, 12), "{ring}");
        assert_eq!(count(&planter.ring, SkewMatrix::new(12, changed.rows()[2..].to_vec())), (None, None, 10));
    }
}

#[test]
fn sparse_and_dense_agree() {
    for ring in DIFFERENTIAL.into_iter().chain(DIFFERENCE) {
        let mut planter = declared(ring);
        let (matrix, dof, index) = direct_sum(&mut planter, 70);
        let expected = (Some(dof), (!planter.ring.has_sigma()).then_some(index), 140);
        let (left, right) = (planter.unimodular(140, 70, 0), planter.unimodular(140, 70, 0));
        let sparse = planter.product(&[&left, &matrix, &right]);
        let field = planter.ring.field();
        let sums = SkewMatrix::from_fn(field, 140, 140, |i, j| {
            vec![field.integer((i == j || i % 4 == 0 && j > i).into())]
        });
        let dense = planter.product(&[&sums, &sparse]);
        let is_dense = |matrix| expand::is_dense(&dvsf_series::Exact::ore(&planter.ring, matrix));
        assert!(!is_dense(&sparse) && is_dense(&dense));

        let [first, second] = [sparse, dense].map(|matrix| {
            assert_eq!(count(&planter.ring, matrix.clone()), expected, "{ring}");
            smith(&Problem::new(planter.ring.clone(), matrix), None, SmithMethod::Auto, &Options::default())
        });
        assert_eq!(first, second, "{ring}");
    }
}

#[test]
fn reduce_multiplies_by_a_unimodular_matrix() {
    for ring in DIFFERENTIAL.into_iter().chain(DIFFERENCE) {
        let mut planter = declared(ring);
        let time = if planter.ring.has_sigma() { Time::Discrete } else { Time::Continuous };
        for (rows, columns) in SHAPES.repeat(2) {
            let (matrix, ring) = (planter.tangled(rows, columns), &planter.ring);
            let reduced = dvsf_systems::reduce(ring, &matrix, time, None, &Silent).unwrap();
            let transform = reduced.transform(ring, |_| true);
            assert_eq!(transform.mul(ring, &matrix), reduced.matrix);

            // Euclid needs polynomials, and U may shift backward.
            let lift = -transform.order().unwrap().min(0);
            let lifted = transform.into_rows().into_iter().map(|row| row.shifted_right(|_| lift));
            let echelon = euclid::echelon(ring, &SkewMatrix::new(rows, lifted.collect()));
            assert_eq!([echelon.degree(), echelon.order()], [Some(lift * rows as i64); 2]);

            let found = dof(&Problem::new(ring.clone(), reduced.matrix), &Options::default());
            assert_eq!(found.dof, by_euclid(ring, &matrix));
            assert_eq!(found.structural, found.dof.map(|dof| dof as i64));
        }
    }
}

/// A row of operators, applied to functions.
fn apply(ring: &Operator, row: &SkewRow<Expr>, functions: &[Expr]) -> Expr {
    row.terms().iter().fold(Expr::ZERO, |sum, Term { column, power, coefficient }| {
        let x = &functions[*column];
        let moved = if ring.has_delta() {
            (0..*power).fold(x.clone(), |x, _| ring.delta(&x))
        } else {
            ring.sigma_power(x, *power)
        };
        ring.field().add(&sum, &ring.field().mul(coefficient, &moved))
    })
}

#[test]
fn a_planted_solution_solves_the_printed_reduction() {
    for ring in ["operator: D = diff(t) | t", "operator: S = shift(t) | t", "operator: X = difference(t) | t"]
    {
        let mut planter = declared(ring);
        let solution = ["t^5 + 1", "1/(t + 7)", "t^4"]
            .map(|x| dvsf::text::Reader::new(&planter.ring).coefficient(x).unwrap());
        for _ in 0..6 {
            let (matrix, operator) = (planter.tangled(3, 3), &planter.ring);
            let equation = |row: &SkewRow<Expr>| {
                let term = |t: &Term<Expr>| {
                    format!(
                        "({})*{}^{}*x{} + ",
                        operator.field().show(&t.coefficient),
                        operator.name(),
                        t.power,
                        t.column
                    )
                };
                let right = operator.field().show(&apply(operator, row, &solution));
                format!("{}0*x0 = {right}\n", row.terms().iter().map(term).collect::<String>())
            };
            let (header, equations) = (ring.split_once(" | ").unwrap().0, matrix.rows().iter().map(equation));
            let text =
                format!("{header}\nunknowns: x0, x1, x2\nequations:\n{}", equations.collect::<String>());
            let problem: Problem = text.parse().unwrap();
            let reduced: Problem = dvsf::reduce(&problem, &SystemQuery::default(), &Silent)
                .unwrap()
                .to_string()
                .parse()
                .unwrap();
            for (i, row) in reduced.matrix().rows().iter().enumerate() {
                let right = reduced.reader().coefficient(&reduced.right_side(i).unwrap()).unwrap();
                assert!(
                    operator.field().equal(&apply(operator, row, &solution), &right),
                    "{text}\n{reduced}"
                );
            }
            let (before, after) = (dof(&problem, &Options::default()), dof(&reduced, &Options::default()));
            assert_eq!(
                (after.dof, after.structural),
                (before.dof, before.dof.map(|dof| dof as i64)),
                "{text}"
            );
        }
    }
}

#[test]
fn recurrences_agree_with_unrolling() {
    const STEPS: usize = 40;
    let (field, mut rng, mut miscounted) = (PrimeField::new((1 << 61) - 1).unwrap(), seeded(), 0);
    for _ in 0..60 {
        // The coefficient of x_j(n + k) in equation i is a + b n.
        let mut draw = || [0.45, 0.1].map(|chance| i64::from(rng.random_bool(chance)));
        let terms: [[[[i64; 2]; 3]; 3]; 3] =
            std::array::from_fn(|_| std::array::from_fn(|_| std::array::from_fn(|_| draw())));
        let places = || (0..3).flat_map(|j| (0..3).map(move |k| (j, k)));
        let equation = |i: usize| {
            let term = |(j, k): (usize, usize)| {
                format!("({} + {}*n)*x{j}(n+{k})", terms[i][j][k][0], terms[i][j][k][1])
            };
            places().map(term).collect::<Vec<_>>().join(" + ") + " = 0\n"
        };
        let text = format!("unknowns: x0, x1, x2\nequations:\n{}", (0..3).map(equation).collect::<String>());
        let found = dof(&text.parse().unwrap(), &Options::default());

        let mut unrolled = Matrix::zero(&field, 3 * STEPS, 3 * (STEPS + 2));
        for (n, i) in (0..STEPS).flat_map(|n| (0..3).map(move |i| (n, i))) {
            for (j, k) in places() {
                unrolled[(3 * n + i, 3 * (n + k) + j)] =
                    field.integer(terms[i][j][k][0] + terms[i][j][k][1] * (n as i64 + 1000));
            }
        }
        // Far from the ends, only the solutions that go on for ever are left. A free sequence shows in a longer window.
        let kernel = Lu::new(&field, unrolled.transpose()).left_kernel();
        let all: Vec<_> = (0..kernel.rows()).collect();
        let [short, long] =
            [26, 27].map(|end| rank(&field, kernel.select(&all, &(3 * 14..3 * end).collect::<Vec<_>>())));
        assert_eq!(
            (found.dof, found.free_functions),
            ((short == long).then_some(short as u64), long - short),
            "{text}"
        );
        miscounted += found.cancelling.len();
    }
    assert!(miscounted > 5);
}

fn written(unknowns: usize, equations: impl Iterator<Item = String>) -> Problem {
    let names: Vec<_> = (0..unknowns).map(|i| format!("x{i}")).collect();
    format!("unknowns: {}\nequations:\n{}", names.join(", "), equations.collect::<Vec<_>>().join("\n"))
        .parse()
        .unwrap()
}

/// Expansion alone needs as many levels for each of these as there are unknowns.
#[test]
fn long_rings_and_chains_are_counted() {
    const N: usize = 200;
    let count = |problem: Problem| {
        let found = dof(&problem, &Options::default());
        (found.dof, found.index, found.rank)
    };
    for c in ["2", "t"] {
        let ring = |i: usize| format!("x{}' = {c}*x{} - x{}", i % N, (i + 1) % N, i % N);
        let observed = (0..30).map(|i| ring(i).replace("x30", "x0")).chain(["x0 = 0".to_owned()]);
        assert_eq!(count(written(30, observed)), (Some(0), None, 30));
        let repeated = (0..=N).map(|i| ring(i) + &format!(" + x{N}").repeat(usize::from(i % N == 0)));
        assert_eq!(count(written(N + 1, repeated)), (None, None, N));

        // y_0 = 0 and y_i = y_(i-1)', for y_i = x_i + c x_(i+1).
        let y = |i: usize| if i + 1 < N { format!("(x{i} + {c}*x{})", i + 1) } else { format!("x{i}") };
        let link =
            |i: usize| format!("{} = {}", y(i), i.checked_sub(1).map_or("0".to_owned(), |i| y(i) + "'"));
        assert_eq!(count(written(N, (0..N).map(link))), (Some(0), Some(N as u64), N));
    }
}

#[test]
fn a_commuting_operator_acts_on_constants_as_the_question_says() {
    let problem: Problem =
        "operator: s; unknowns: x, y; equations: x + y = 5; s*x + s*y + y = 1".parse().unwrap();
    for (discrete, last) in [(false, "y = 1\n"), (true, "y = -4\n")] {
        let mut query = SystemQuery::default();
        query.discrete = discrete;
        let reduced = dvsf::reduce(&problem, &query, &Silent).unwrap().to_string();
        assert!(reduced.ends_with(last), "{reduced}");
    }
}
