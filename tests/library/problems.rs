//! `det` and `smith` over every field and operator of a problem file, modulo primes and exactly.

use dvsf::text::Problem;
use dvsf::{Answer, DetMethod, DetQuery, Options, Silent, SmithMethod, SmithQuery, Valuation};
use dvsf_field::Ore;
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::euclid;
use crate::rings::{GENERIC, UNIVARIATE, declared};

const DET_METHODS: [DetMethod; 4] =
    [DetMethod::Auto, DetMethod::Relax, DetMethod::Faithful, DetMethod::Expand];
const SMITH_METHODS: [SmithMethod; 3] = [SmithMethod::Auto, SmithMethod::Expand, SmithMethod::Eliminate];

pub(crate) fn seeded() -> StdRng {
    StdRng::seed_from_u64(2)
}

pub(crate) fn certified() -> Options {
    let mut options = Options::default();
    options.certificate = true;
    options
}

/// The value, once the answer is seen to be as sure as was asked, and its certificate to hold.
#[track_caller]
pub(crate) fn checked<T>(problem: &Problem, options: &Options, answer: Result<Answer<T>, dvsf::Error>) -> T {
    let answer = answer.unwrap_or_else(|error| panic!("{error}\n{problem}"));
    assert!(
        answer.certainty.error_bound()
            <= if options.exact || options.certificate { 0.0 } else { options.error }
    );
    assert_eq!(answer.certificate.is_some(), options.certificate);
    if let Some(certificate) = answer.certificate {
        let stored = dvsf::Certificate::from_json(&certificate.to_json()).unwrap();
        dvsf::verify(&stored, problem).unwrap_or_else(|rejection| panic!("{rejection}\n{problem}"));
    }
    answer.value
}

fn det(
    problem: &Problem,
    at: Option<&str>,
    bound: Option<i64>,
    method: DetMethod,
    options: &Options,
) -> Valuation {
    let mut query = DetQuery::default();
    (query.at, query.bound, query.method) = (at.map(str::to_owned), bound, method);
    checked(problem, options, dvsf::det(problem, &query, options, &mut seeded(), &Silent)).valuation
}

pub(crate) fn smith(problem: &Problem, at: Option<&str>, method: SmithMethod, options: &Options) -> Vec<i64> {
    let mut query = SmithQuery::default();
    (query.at, query.method) = (at.map(str::to_owned), method);
    let found = checked(problem, options, dvsf::smith(problem, &query, options, &mut seeded(), &Silent));
    assert!(found.exponents.rank().is_some());
    found.exponents.values().to_vec()
}

#[test]
fn small_matrices_agree_with_euclid() {
    for ring in UNIVARIATE {
        let mut planter = declared(ring);
        for size in [1, 2, 2, 2, 3, 3] {
            let problem = Problem::new(planter.ring.clone(), planter.tangled(size, size));
            let echelon = euclid::echelon(&planter.ring, problem.matrix());
            let at_zero = (!planter.ring.has_delta()).then_some((Some("0"), echelon.order()));
            for (at, zeta) in at_zero.into_iter().chain([(None, echelon.degree().map(|degree| -degree))]) {
                let expected = zeta.map_or(Valuation::Infinite, Valuation::Finite);
                assert_eq!(det(&problem, at, None, DetMethod::Auto, &certified()), expected, "{problem}");
                for method in DET_METHODS {
                    assert_eq!(
                        det(&problem, at, None, method, &Options::default()),
                        expected,
                        "{method:?}\n{problem}"
                    );
                }
            }
        }
    }
}

#[test]
fn minors_attain_the_least_valuations() {
    for ring in UNIVARIATE {
        let mut planter = declared(ring);
        for (rows, columns) in [(2, 3), (3, 2), (3, 3)] {
            let problem = Problem::new(planter.ring.clone(), planter.tangled(rows, columns));
            let zeta = euclid::zeta(&planter.ring, problem.matrix());
            let mut query = SmithQuery::default();
            query.minors = true;
            for options in [Options::default(), certified()] {
                let found = checked(
                    &problem,
                    &options,
                    dvsf::smith(&problem, &query, &options, &mut seeded(), &Silent),
                );
                assert_eq!(found.exponents.zeta(), zeta, "{problem}");
                let (mut rows, mut columns, mut degrees) = (0, 0, vec![0]);
                for pivot in found.minors.unwrap() {
                    (rows, columns) = (rows | 1 << pivot.row, columns | 1 << pivot.column);
                    degrees.push(-euclid::minor(&planter.ring, problem.matrix(), rows, columns).unwrap());
                }
                assert_eq!(degrees, zeta, "{problem}");
            }
        }
    }
}

/// These are too large for the proof that small matrices get unasked, so the images alone must be right.
#[test]
fn images_find_planted_exponents() {
    let options = Options::default();
    for ring in UNIVARIATE.into_iter().chain(GENERIC).filter(|ring| !ring.contains("qshift(t, i)")) {
        let mut planter = declared(ring);
        for (rows, columns, rank) in [(9, 9, 9), (9, 9, 8), (10, 8, 6)] {
            let (matrix, exponents) = planter.layered(rows, columns, rank);
            let problem = Problem::new(planter.ring.clone(), matrix);
            // With a skew operator, the methods on series take long to reach the bound that shows a low rank.
            let is_quick = rank == rows || !(planter.ring.has_sigma() || planter.ring.has_delta());
            for method in
                SMITH_METHODS.into_iter().filter(|&method| is_quick || method != SmithMethod::Eliminate)
            {
                assert_eq!(smith(&problem, None, method, &options), exponents, "{method:?} over {ring}");
            }
            let expected =
                if rank == rows { Valuation::Finite(exponents.iter().sum()) } else { Valuation::Infinite };
            let methods = if is_quick { &DET_METHODS[..] } else { &[DetMethod::Auto, DetMethod::Expand] };
            for &method in methods.iter().filter(|_| rows == columns) {
                assert_eq!(det(&problem, None, None, method, &options), expected, "{method:?} over {ring}");
            }
        }
    }
}

#[test]
fn generic_coefficients_have_proofs_while_they_are_small() {
    for ring in GENERIC {
        let mut planter = declared(ring);
        let (matrix, exponents) = planter.layered(2, 2, 2);
        let problem = Problem::new(planter.ring.clone(), matrix);
        assert_eq!(smith(&problem, None, SmithMethod::Auto, &certified()), exponents, "{problem}");
        let expected = Valuation::Finite(exponents.iter().sum());
        assert_eq!(det(&problem, None, None, DetMethod::Auto, &certified()), expected, "{problem}");
    }
}

#[test]
fn transfer_matrices_have_poles_and_zeros_at_any_point() {
    // [[1, s], [0, 1]] diag((s - i)² / (s + 1), 1 / (s - i)) [[1, 0], [s + 2, 1]]
    let text =
        "field: Q(i); [[(s - i)^2/(s + 1) + s*(s + 2)/(s - i), s/(s - i)], [(s + 2)/(s - i), 1/(s - i)]]";
    let problem: Problem = text.parse().unwrap();
    for (at, exponents) in [("i", [-1, 2]), ("-1", [-1, 0]), ("-i", [0, 0]), ("0", [0, 0])] {
        for method in SMITH_METHODS {
            assert_eq!(smith(&problem, Some(at), method, &certified()), exponents);
        }
        for method in DET_METHODS {
            let expected = Valuation::Finite(exponents.iter().sum());
            assert_eq!(det(&problem, Some(at), None, method, &Options::default()), expected);
        }
    }
    assert_eq!(det(&problem, None, None, DetMethod::Auto, &certified()), Valuation::Finite(0));
}

#[test]
fn a_bound_never_turns_into_singular() {
    let root: Problem = "operator: P = root(t, 3); [[P, t*P], [1, t]]".parse().unwrap();
    let flat: Problem = "operator: P = root(t, 3); [[P, P], [1, 1]]".parse().unwrap();
    for method in DET_METHODS {
        for options in [Options::default(), certified()] {
            for bound in [i64::MIN, -1, 0, 3] {
                assert_eq!(
                    det(&root, Some("0"), Some(bound), method, &options),
                    Valuation::SingularOrAbove(bound)
                );
            }
            for bound in [4, i64::MAX] {
                assert_eq!(det(&root, Some("0"), Some(bound), method, &options), Valuation::Finite(4));
            }
            assert_eq!(det(&flat, Some("0"), Some(9), method, &options), Valuation::SingularOrAbove(9));
        }
    }
}
