//! When the check is sought, when it cannot run, and when it does not decide.

use dvsf::rounded::{self, Check, Obstacle, Tolerance};
use dvsf::text::Problem;
use dvsf::{Cancelled, Progress, Silent};
use dvsf_systems::Time;
use dvsf_systems::rounded::{Error, Matrix, Options, count};
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::clear;

fn dof(text: &str) -> Result<Check<dvsf::Solutions>, dvsf::Error> {
    let problem: Problem = text.parse().unwrap();
    rounded::dof(&problem, &Default::default(), Tolerance::Auto, &mut StdRng::seed_from_u64(1), &Silent)
}

fn thirds(third: &str) -> String {
    format!("[[3*s + 1, s], [s, {third}*s + 1]]")
}

#[test]
fn the_tolerance_follows_the_digits() {
    for (third, tolerance) in [
        ("0.333333333333", 1e-9),
        ("3.3333333333333e-1", 1e-11),
        ("0.333333333333333", 1e-12),
        ("3.333333333333333148e-01", 1e-12),
        ("333333333333000e-15", 1e-9),
    ] {
        let answer = clear(dof(&thirds(third)));
        assert_eq!((answer.value.dof, answer.tolerance), (Some(1), tolerance), "{third}");
    }
    // Typed numbers, exact quotients, integers, padding and comments are no sign of rounding.
    for third in [
        "0.33333333333",
        "(1/2^70)",
        "333333333333333",
        "0.500000000000000",
        "1e-15",
        "0.1 # 0.1234567890123\n",
    ] {
        assert_eq!(dof(&thirds(third)), Ok(Check::NotSought), "{third}");
    }
    assert_eq!(dof(&format!("field: GF(7)\n{}", thirds("0.333333333333"))), Ok(Check::NotSought));
}

#[test]
fn single_precision_is_seen_through_its_long_decimals() {
    let answer = clear(dof(&thirds(&f64::from(1f32 / 3.0).to_string())));
    assert_eq!((answer.value.dof, answer.tolerance), (Some(1), 1e-5));
    // A power of two fits too, but was not rounded.
    assert_eq!(clear(dof(&thirds(&2f64.powi(-20).to_string()))).tolerance, 1e-11);
}

#[test]
fn a_quantity_just_below_the_tolerance_is_not_clearly_zero() {
    let Ok(Check::Done(answer)) = dof(&thirds("0.3333333333334567")) else { panic!("the check must run") };
    assert!(!answer.is_clear && answer.dropped < answer.tolerance, "{answer:?}");
    assert!(answer.alternatives.iter().any(|other| other.value.dof == Some(2)));
}

#[test]
fn a_fixed_number_of_places_is_as_precise_as_the_smallest_number() {
    // The second row is a third of the first, to 15 places.
    let answer = clear(dof(
        "[[1.000000000000000*s + 1, 0.000010000000000*s], [0.333333333333333*s, 0.000003333333333*s + 1]]",
    ));
    assert_eq!((answer.value.dof, answer.tolerance), (Some(1), 1e-7));
}

#[test]
fn the_least_precise_file_sets_the_tolerance() {
    let file = |value: &str| format!("%%MatrixMarket matrix array real general\n1 1\n{value}\n");
    for (e, a, digits) in
        [("0.1234567890123456", "1.234567890123", 13), ("1.234567890123", "2.5", 13), ("2.5", "7", 2)]
    {
        let problem = Problem::from_pencil(&file(e), &file(a), &Default::default()).unwrap();
        assert_eq!(problem.digits().significant, digits);
    }
}

#[test]
fn a_small_value_that_is_real_stays() {
    let floating = 1.234_567_890_123_456_7e-6;
    for (to_ground, dof_and_index) in [(3e-15, (2, 0)), (0.0, (1, 1))] {
        let first = (floating + to_ground + 1e-7) - 1e-7;
        let answer = clear(dof(&format!(
            "[[{first:e}*s + 1, -{floating:e}*s], [-{floating:e}*s, {floating:e}*s + 1]]"
        )));
        assert_eq!((answer.value.dof.unwrap(), answer.value.index.unwrap()), dof_and_index);
    }
}

#[test]
fn numbers_beyond_the_range_of_a_double_are_judged_alike() {
    let answer = clear(dof("[[3e2000*s + 1e1000, 1e-900*s], [s, 0.3333333333333333e-2900*s + 1e-3900]]"));
    assert_eq!(answer.value.dof, Some(1));
}

#[test]
fn a_chain_whose_products_underflow_keeps_its_index() {
    let size = 2000;
    let mut matrix = Matrix::new(size, size);
    (0..size).for_each(|i| matrix.add(i, i, 0, 1.0));
    (1..size).for_each(|i| matrix.add(i, i - 1, 1, if i < size / 2 { 1e-3 } else { 0.7 }));
    let answer = count(&matrix, Time::Continuous, &Options::default(), &Silent).unwrap();
    assert_eq!((answer.value.dof(), answer.value.index), (Some(0), Some(size as u64)));
}

#[test]
fn terms_may_cancel_on_the_way_from_differences_to_shifts() {
    // As a shift this is 0.3 S, which has no solution but 0.
    let text = "operator: X = difference(n)\n[[0.30000000000000004*X + 0.3]]";
    assert_eq!(clear(dof(text)).value.dof, Some(0));
}

#[test]
fn the_obstacle_is_named() {
    for (text, obstacle) in [
        ("operator: D = diff(t)\n[[0.3333333333333333*t*D]]", Obstacle::Varying),
        ("operator: D = qdiff(t, 2)\n[[0.3333333333333333*D]]", Obstacle::Varying),
        ("parameters: a\n[[0.3333333333333333*s + a]]", Obstacle::Parameters),
        ("field: H\n[[0.3333333333333333*s + j]]", Obstacle::Field),
        ("field: Q[a]/(a^2 - 2)\n[[0.3333333333333333*s + a]]", Obstacle::Field),
        ("[[0.3333333333333333*s], [s]]", Obstacle::Method(Error::Tall)),
    ] {
        assert_eq!(dof(text), Ok(Check::Prevented(obstacle)), "{text}");
    }
}

/// s H + I for the Hilbert matrix H, which is nonsingular and ever closer to singular.
fn hilbert(size: usize) -> Matrix {
    let mut matrix = Matrix::new(size, size);
    for i in 0..size {
        matrix.add(i, i, 0, 1.0);
        (0..size).for_each(|j| matrix.add(i, j, 1, 1.0 / (i + j + 1) as f64));
    }
    matrix
}

#[test]
fn an_ill_conditioned_matrix_is_right_or_not_clear() {
    for (size, seed) in (2..30).flat_map(|size| (0..5).map(move |seed| (size, seed))) {
        let mut options = Options::default();
        options.seed = seed;
        let answer = count(&hilbert(size), Time::Continuous, &options, &Silent).unwrap();
        assert!(!answer.is_clear || answer.value.dof() == Some(size as u64), "{answer:?}");
        assert!(answer.is_clear || size > 6, "{answer:?}");
        assert!(
            size < 12 || answer.alternatives.iter().any(|other| other.value != answer.value),
            "{answer:?}"
        );
    }
}

#[test]
fn bad_numbers_are_errors_and_the_work_can_be_cancelled() {
    struct Stop;
    impl Progress for Stop {
        fn advance(&self, _: &'static str, _: u64, _: u64) -> Result<(), Cancelled> {
            Err(Cancelled)
        }
    }
    let mut options = Options::default();
    let mut matrix = hilbert(3);
    assert_eq!(count(&matrix, Time::Continuous, &options, &Stop), Err(Error::Cancelled(Cancelled)));
    matrix.add(0, 0, 0, f64::NAN);
    assert_eq!(count(&matrix, Time::Continuous, &options, &Silent), Err(Error::NotFinite));
    options.tolerance = f64::NAN;
    assert_eq!(count(&matrix, Time::Continuous, &options, &Silent), Err(Error::Tolerance));
}
