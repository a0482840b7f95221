//! The API for data in memory, against the same problems read from text.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dvsf::text::Problem;
use dvsf::{
    Algorithm, AssignQuery, Basis, Cancelled, CostMatrix, CostTable, DetMethod, DetQuery, EdmondsMethod,
    EdmondsQuery, Error, ErrorKind, Matrix, MatrixTerm, Model, Progress, Rational, Setting, SmithMethod,
    SmithQuery, Solver, SystemQuery,
};
use dvsf_testing::for_all;
use num_rational::BigRational;
use proptest::prelude::*;
use rayon::prelude::*;
use serde_json::json;

const CASES: u32 = 128;

fn solver() -> Solver<'static> {
    Solver::new().seed(1)
}

fn problem(text: &str) -> Problem {
    text.parse().unwrap()
}

fn written(rows: usize, columns: usize, entry: impl Fn(usize) -> String) -> String {
    let row =
        |i| format!("[{}]", (0..columns).map(|j| entry(i * columns + j)).collect::<Vec<_>>().join(", "));
    format!("[{}]", (0..rows).map(row).collect::<Vec<_>>().join(", "))
}

/// A shape, and the entries of two matrices of that shape, most of them zero.
fn two_matrices() -> impl Strategy<Value = (usize, usize, Vec<i64>, Vec<i64>)> {
    (1..5usize, 1..5usize).prop_flat_map(|(rows, columns)| {
        let entries = || prop::collection::vec(prop_oneof![Just(0), -2..3i64], rows * columns);
        (Just(rows), Just(columns), entries(), entries())
    })
}

#[test]
fn a_pencil_is_the_same_in_every_kind_of_number() {
    for_all(CASES, two_matrices(), |(rows, columns, e, a)| {
        let text = problem(&written(rows, columns, |k| format!("({})*s - ({})", e[k], a[k])));
        let expected = solver().exact().dof(&text).unwrap().value;
        let integers = |x: &[i64]| Matrix::from_slice(rows, columns, x).unwrap();
        let doubles = |x: &[i64]| {
            Matrix::from_rows(x.chunks(columns).map(|row| row.iter().map(|&x| x as f64).collect::<Vec<_>>()))
                .unwrap()
        };
        // Each entry comes as a third and two thirds, in reverse order.
        let fractions = |x: &[i64]| {
            let parts = (0..x.len()).rev().flat_map(|k| {
                [1, 2].map(|n| (k / columns, k % columns, BigRational::new((n * x[k]).into(), 3.into())))
            });
            Matrix::from_triplets(rows, columns, parts).unwrap()
        };
        for (e, a) in
            [(integers(&e), doubles(&a)), (doubles(&e), fractions(&a)), (fractions(&e), integers(&a))]
        {
            let model = Model::pencil(e, a).unwrap();
            assert_eq!(model.matrix(), text.matrix());
            let answer = solver().dof(&model).unwrap();
            assert_eq!((answer.value, answer.basis), (expected, Basis::Exact));
        }
    });
}

#[test]
fn rounded_doubles_have_the_answer_of_the_integers_that_they_scale() {
    for_all(CASES, two_matrices(), |(rows, columns, e, a)| {
        let model = |scale: &dyn Fn(usize) -> f64| {
            let matrix = |x: &[i64]| {
                Matrix::from_slice(
                    rows,
                    columns,
                    &(0..x.len()).map(|k| x[k] as f64 * scale(k)).collect::<Vec<_>>(),
                )
            };
            Model::pencil(matrix(&e).unwrap(), matrix(&a).unwrap()).unwrap()
        };
        let answer = solver()
            .smith(&model(&|k| (k / columns + 2) as f64 / 7.3 * ((k % columns + 2) as f64).sqrt()))
            .unwrap();
        assert!(answer.is_reliable());
        assert_eq!(answer.value, solver().exact().smith(&model(&|_| 1.0)).unwrap().value);
    });
}

#[test]
fn a_symbolic_matrix_is_the_same_as_its_text() {
    for_all(CASES, (two_matrices(), prop::array::uniform2(-3..4i64)), |((rows, columns, a, b), weights)| {
        let matrix = |x: &[i64]| Matrix::from_slice(rows, columns, x).unwrap();
        let both = |[v, w]: [i64; 2]| {
            let entry = |k: usize| format!("({})*x*s^({v}) + ({})*y*s^({w}) + ({})", a[k], b[k], a[k]);
            // The symbol y comes three times, so that like terms are summed and cancel.
            let negated: Vec<i64> = a.iter().map(|x| -x).collect();
            let y = [&b, &a, &negated].map(|x| MatrixTerm::new(1, matrix(x)).with_weight(w));
            let others = [MatrixTerm::new(0, matrix(&a)).with_weight(v), MatrixTerm::constant(matrix(&a))];
            (
                Model::symbolic(y.into_iter().chain(others)).unwrap(),
                problem(&format!("symbols: x, y\n{}", written(rows, columns, entry))),
            )
        };
        let (model, text) = both([0, 0]);
        let answer = solver().certificate().ncrank(&model).unwrap();
        assert_eq!(answer.value, solver().ncrank(&text).unwrap().value);
        assert!(solver().verify(&answer.certificate.unwrap(), &text).is_ok());

        let (model, text) = both(weights);
        let mut query = EdmondsQuery::default();
        query.minors = true;
        assert_eq!(
            solver().edmonds_with(&model, &query).unwrap().value,
            solver().edmonds_with(&text, &query).unwrap().value
        );
    });
}

#[test]
fn costs_are_the_same_as_their_table() {
    for_all(CASES, two_matrices(), |(rows, columns, costs, gaps)| {
        let cost = |k: usize| if gaps[k] > 0 && k > 0 { f64::INFINITY } else { costs[k] as f64 / 10.0 };
        let entries: String = (0..costs.len())
            .filter(|&k| cost(k).is_finite())
            .map(|k| format!("{} {} {}\n", k / columns + 1, k % columns + 1, cost(k)))
            .collect();
        let table = format!(
            "%%MatrixMarket matrix coordinate real general\n{rows} {columns} {}\n{entries}",
            entries.lines().count()
        );
        let table = CostTable::parse(&table).unwrap();
        let matrix =
            CostMatrix::from_slice(rows, columns, &(0..costs.len()).map(cost).collect::<Vec<_>>()).unwrap();
        let answer = solver().certificate().assign(&matrix).unwrap();
        assert_eq!(answer.value, solver().assign(&table).unwrap().value);
        assert!(solver().verify_assignment(&answer.certificate.unwrap(), &table).is_ok());
    });
}

#[test]
fn a_double_is_its_shortest_decimal() {
    // As a fraction in lowest terms, this has a short denominator and a numerator beyond 2^53.
    assert_eq!(Rational::from_f64(6679726.2627597265).unwrap().to_f64(), 6679726.2627597265);
    for_all(CASES, prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL | prop::num::f64::ZERO, |x| {
        let exact = Rational::from_f64(x).unwrap();
        assert_eq!(exact.to_f64(), x);
        assert_eq!(exact, dvsf::text::parse_number(&format!("{x:e}")).unwrap());
    });
}

#[test]
fn the_basis_says_when_the_data_does_not_decide() {
    let basis =
        |text: &str| solver().dof(&problem(text)).map(|answer| (answer.basis, answer.is_reliable())).unwrap();
    assert_eq!(basis("[[3*s + 1, s], [s, 0.3333333333333333*s + 1]]"), (Basis::Rounded, true));
    assert_eq!(basis("[[3*s + 1, s], [s, 0.3333333333340001*s + 1]]"), (Basis::Unclear, false));
    assert_eq!(basis("parameters: a\n[[a*s + 0.3333333333333333]]"), (Basis::Unchecked, false));

    // The second entry is what rounding left of a zero, or else a tiny capacitance.
    let e = Matrix::from_triplets(2, 2, [(0, 0, 1.0), (1, 1, 0.1 + 0.2), (1, 1, -0.3)]).unwrap();
    let identity = || Matrix::from_rows([[1usize, 0], [0, 1]]).unwrap();
    assert_eq!(solver().dof(&Model::pencil(e, identity()).unwrap()).unwrap().basis, Basis::Unclear);

    let single = Matrix::from_rows([[3f32, 1.0], [1.0, 1.0 / 3.0]]).unwrap();
    let answer = solver().dof(&Model::pencil(single, identity()).unwrap()).unwrap();
    assert_eq!((answer.value.dof, answer.basis), (Some(1), Basis::Rounded));

    // These doubles are integers only because they are so large.
    let e = Matrix::from_rows([[3e30, 1e30], [1e30, 1e30 / 3.0]]).unwrap();
    let model = Model::pencil(e, Matrix::from_rows([[1e30, 0.0], [0.0, 1e30]]).unwrap()).unwrap();
    assert_eq!(solver().dof(&model).unwrap().value.dof, Some(1));
    assert_eq!(solver().tolerance(0.0).dof(&model).unwrap().value.dof, Some(2));
}

#[test]
fn answers_serialise() {
    let system = problem("[[s, s], [s, s + 1]]");
    let count = json!({ "dof": 1, "index": 1, "rank": 2, "free_functions": 0 });
    let answer = serde_json::to_value(solver().certificate().dof(&system).unwrap()).unwrap();
    assert_eq!(
        (&answer["value"], &answer["basis"], &answer["rounded"]),
        (&count, &json!("exact"), &json!("not_sought"))
    );
    let as_written = &answer["as_written"];
    assert_eq!(
        (&as_written["cancelling"], &as_written["proven"], &as_written["method"]),
        (&json!([[0, 1]]), &json!(true), &json!("relax"))
    );
    assert!(
        dvsf::verify(&serde_json::from_value(as_written["certificate"].clone()).unwrap(), &system).is_ok()
    );

    let rounded = serde_json::to_value(solver().tolerance(1e-9).det(&system).unwrap()).unwrap();
    assert_eq!(
        (&rounded["value"], &rounded["rounded"]["done"]["clear"]),
        (&json!({ "finite": -1 }), &json!(true))
    );
    let smith = serde_json::to_value(solver().smith(&system).unwrap()).unwrap();
    assert_eq!(smith["value"], json!({ "values": [-1, 0], "complete": true }));
    let symbols = problem("symbols: x\n[[x]]");
    assert_eq!(serde_json::to_value(solver().ncrank(&symbols).unwrap()).unwrap()["lower"], 1);
    assert_eq!(serde_json::to_value(solver().edmonds(&symbols).unwrap()).unwrap()["degree"], 0);
    let best =
        solver().assign(&CostMatrix::from_triplets(2, 2, [(0, 1, 0.25), (1, 1, 1.0)]).unwrap()).unwrap();
    let best = serde_json::to_value(best).unwrap();
    assert_eq!(
        (&best["cost_exact"], &best["pairs"], &best["complete"]),
        (&json!("1/4"), &json!([[0, 1]]), &json!(false))
    );
}

#[test]
fn errors_have_kinds_and_name_no_flags() {
    fn failure<T>(result: Result<T, Error>) -> Error {
        result.err().expect("it is refused")
    }
    let one = || Matrix::from_rows([[1]]).unwrap();
    let at = |text: &str, point: &str| {
        let mut query = DetQuery::default();
        query.at = Some(point.into());
        failure(solver().det_with(&problem(text), &query))
    };
    let read = |text: &str, change: fn(&mut dvsf::text::Options)| {
        let mut options = dvsf::text::Options::default();
        change(&mut options);
        Error::from(Problem::parse(text, &options).unwrap_err())
    };
    let mut discrete = SystemQuery::default();
    discrete.discrete = true;
    let mut relax = EdmondsQuery::default();
    relax.method = EdmondsMethod::Relax;
    relax.minors = true;
    let generic = problem("parameters: a\nsymbols: x\n[[a*x, a*x], [x, x]]");
    let minus_infinity = CostMatrix::from_rows([[f64::NEG_INFINITY, 1.0]]).unwrap();
    let cases = [
        (failure(Matrix::from_triplets(2, 2, [(2, 0, 1)])), ErrorKind::InvalidInput, "(2, 0)"),
        (failure(Matrix::from_slice(2, 2, &[1, 2, 3])), ErrorKind::InvalidInput, "3 values"),
        (failure(Matrix::from_rows([vec![1, 2], vec![3]])), ErrorKind::InvalidInput, "index 1"),
        (failure(Matrix::from_rows([[0.0, f64::INFINITY]])), ErrorKind::InvalidInput, "(0, 1)"),
        (failure(Matrix::from_triplets::<i64>(usize::MAX, 1, [])), ErrorKind::Limit, "limit"),
        (failure(CostMatrix::from_rows([[f64::NAN]])), ErrorKind::InvalidInput, "NaN"),
        (
            failure(Model::pencil(one(), Matrix::from_rows([[1, 2]]).unwrap())),
            ErrorKind::InvalidInput,
            "1 × 2",
        ),
        (failure(Model::polynomial([])), ErrorKind::InvalidInput, "no matrix"),
        (
            failure(Model::polynomial([Matrix::from_slice::<i64>(0, 3, &[]).unwrap()])),
            ErrorKind::InvalidInput,
            "empty",
        ),
        (failure(Model::symbolic([MatrixTerm::new(usize::MAX, one())])), ErrorKind::Limit, "symbol"),
        (
            failure(Model::symbolic([MatrixTerm::new(0, one()).with_weight(i64::MIN)])),
            ErrorKind::Limit,
            "weight",
        ),
        (failure(solver().assign(&minus_infinity)), ErrorKind::InvalidInput, "(0, 0)"),
        (failure(solver().error(2.0).dof(&problem("[[s]]"))), ErrorKind::InvalidSetting, "probability"),
        (failure(solver().tolerance(2.0).dof(&problem("[[s]]"))), ErrorKind::InvalidSetting, "tolerance"),
        (failure(solver().det(&problem("[[s, 1]]"))), ErrorKind::NotApplicable, "square"),
        (failure(solver().edmonds(&problem("[[s, 1]]"))), ErrorKind::NotApplicable, "square"),
        (
            failure(solver().det(&problem("operator: X = root(t, 2)\n[[X]]"))),
            ErrorKind::NotApplicable,
            "bound",
        ),
        (
            failure(solver().dof_with(&problem("operator: D = diff(t)\n[[D]]"), &discrete)),
            ErrorKind::NotApplicable,
            "discrete",
        ),
        (failure(solver().edmonds_with(&generic, &relax)), ErrorKind::InvalidSetting, "`expand`"),
        (failure(solver().exact().ncrank(&generic)), ErrorKind::NoProof, "parameters"),
        (failure(solver().memory(1).dof(&problem("[[s]]"))), ErrorKind::Memory, "1 bytes"),
        (
            failure(solver().memory(1).assign(&CostMatrix::from_rows([[1]]).unwrap())),
            ErrorKind::Memory,
            "1 bytes",
        ),
        (at("[[s]]", "x"), ErrorKind::InvalidSetting, "the point `x`"),
        (at("operator: S = shift(n)\n[[S]]", "1"), ErrorKind::NotApplicable, "point 0"),
        (at("operator: X = root(t, 2)\n[[X]]", "0"), ErrorKind::InvalidSetting, "bound"),
        (
            read("[[s]]", |options| options.field = Some("GF(9)".into())),
            ErrorKind::InvalidSetting,
            "the field `GF(9)`",
        ),
        (
            read("[[s]]", |options| options.values.push("a=1".into())),
            ErrorKind::InvalidSetting,
            "the value `a=1`",
        ),
        (read("operator: X = root(t, 2)\n[[X*(1/t)]]", |_| ()), ErrorKind::InvalidSetting, "bound"),
        (read("[[s^1000000]]", |_| ()), ErrorKind::Limit, "degree"),
        (read("[[s +]]", |_| ()), ErrorKind::InvalidInput, "1:6"),
    ];
    for (error, kind, words) in cases {
        let message = error.to_string();
        assert!(
            error.kind() == kind && message.contains(words) && !message.contains("--"),
            "{:?}: {message}",
            error.kind()
        );
    }

    // The setting that a refusal names is the one to change.
    let Err(Error::Refused(refusal)) = solver().assign(&minus_infinity) else {
        panic!("-inf has no least total")
    };
    assert_eq!(refusal.settings(), [Setting::Objective]);
    let mut greatest = AssignQuery::default();
    greatest.objective = dvsf::assignment::Objective::Maximize;
    assert_eq!(solver().assign_with(&minus_infinity, &greatest).unwrap().value.cost, Rational::ONE);
}

#[test]
fn a_certificate_is_rejected_if_the_model_was_not_read_as_it_says() {
    let read = |field: Option<&str>, value: &str| {
        let mut options = dvsf::text::Options::default();
        options.field = field.map(str::to_owned);
        options.values.push(value.to_owned());
        (Problem::parse("parameters: a\n[[a*s - 1]]", &options).unwrap(), options)
    };
    let (model, options) = read(None, "a=2");
    let certificate = solver().certificate().det(&model).unwrap().as_written.certificate.unwrap();
    let verify = |options| solver().verify(&certificate.clone().with_reading(&options), &model).ok();
    assert_eq!(verify(options).unwrap(), "with a=2, deg Det is 1");
    assert!(verify(read(Some("Q"), " a = 4/2").1).is_some());
    // The degree is 0 in both of these.
    assert_eq!(verify(read(Some("GF(2)"), "a=2").1), None);
    assert_eq!(verify(read(None, "a=0").1), None);

    let later =
        serde_json::from_str(&certificate.to_json().replace("\"version\":1", "\"version\":99")).unwrap();
    assert!(solver().verify(&later, &model).is_err());
}

#[test]
fn a_callback_cancels() {
    struct Stop(AtomicUsize);
    impl Progress for Stop {
        fn advance(&self, _: &'static str, _: u64, _: u64) -> Result<(), Cancelled> {
            self.0.fetch_add(1, Relaxed);
            Err(Cancelled)
        }
    }
    let stop = Stop(AtomicUsize::new(0));
    let error = solver().progress(&stop).dof(&problem("[[s, s], [s, s + 1]]")).unwrap_err();
    assert_eq!((error.kind(), stop.0.into_inner()), (ErrorKind::Cancelled, 1));
}

/// The many blocks are factored on the threads of the pool, which the calls share.
#[test]
fn each_call_has_its_own_memory_limit() {
    let (blocks, size) = (12, 100);
    let places = (0..blocks * size).flat_map(|i| (0..size).map(move |j| (i, i / size * size + j)));
    let entries = places.map(|(i, j)| (i, j, if i == j { 1000 } else { 1 + (i * j % 5) as i64 }));
    let model =
        Model::polynomial([Matrix::from_triplets(blocks * size, blocks * size, entries).unwrap()]).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    let call = |k: usize| {
        if k.is_multiple_of(2) { solver().memory(50_000) } else { solver() }
            .det(&model)
            .err()
            .map(|error| error.kind())
    };
    let kinds: Vec<_> = pool.install(|| (0..8).into_par_iter().map(call).collect());
    assert_eq!(kinds, [Some(ErrorKind::Memory), None].repeat(4));
    // From outside the pool, all the work is handed to other threads.
    assert_eq!(call(0), Some(ErrorKind::Memory));
}

#[test]
fn the_answer_names_the_algorithm_that_established_it() {
    let matrix = problem("[[s, s], [s, s + 1]]");
    let methods = [
        (DetMethod::Relax, Algorithm::Relaxation),
        (DetMethod::Faithful, Algorithm::FaithfulRelaxation),
        (DetMethod::Expand, Algorithm::Expansion),
    ];
    for (method, algorithm) in methods {
        let mut query = DetQuery::default();
        query.method = method;
        let ran = |solver: Solver<'_>| solver.det_with(&matrix, &query).unwrap().as_written.algorithm;
        assert_eq!(
            [ran(solver()), ran(solver().exact()), ran(solver().certificate())],
            [algorithm, algorithm, Algorithm::Relaxation]
        );
    }
    for (method, algorithm) in
        [(SmithMethod::Expand, Algorithm::Expansion), (SmithMethod::Eliminate, Algorithm::Elimination)]
    {
        let mut query = SmithQuery::default();
        query.method = method;
        let ran = |solver: Solver<'_>| solver.smith_with(&matrix, &query).unwrap().as_written.algorithm;
        assert_eq!([ran(solver()), ran(solver().certificate())], [algorithm, Algorithm::Relaxation]);
    }
    let mut query = EdmondsQuery::default();
    query.method = EdmondsMethod::Expand;
    let ran = |solver: Solver<'_>| solver.edmonds_with(&matrix, &query).unwrap().algorithm;
    assert_eq!([ran(solver()), ran(solver().certificate())], [Algorithm::Expansion, Algorithm::Relaxation]);

    // A root has no rows to relax, so expansion makes its certificate.
    let mut query = DetQuery::default();
    query.at = Some("0".into());
    query.bound = Some(5);
    query.method = DetMethod::Relax;
    let answer =
        solver().certificate().det_with(&problem("operator: X = root(t, 2)\n[[X]]"), &query).unwrap();
    assert_eq!((answer.as_written.algorithm, answer.as_written.method), (Algorithm::Expansion, "expand"));
}
