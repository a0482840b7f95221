use dvsf_field::{Field, GaloisField, PrimeField, Quaternions, Rationals};
use dvsf_linalg::{Echelon, Lu, Matrix, product, rank};
use dvsf_testing::{Elements, for_all};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::strategies::{deficient, matrices};
use crate::support::{ModularQuaternions, assert_equal, schoolbook, slow_rank, times};

/// X A and A Y, for the planted solutions `x` and `y`, are the right-hand sides.
fn check_lu<F: Field>(field: &F, a: &Matrix<F::Elem>, x: &Matrix<F::Elem>, y: &Matrix<F::Elem>) {
    let (m, n) = (a.rows(), a.columns());
    let (lu, expected) = (Lu::new(field, a.clone()), schoolbook(field, a, n));
    let r = lu.rank();
    assert_eq!(lu.pivot_rows(), expected.pivot_rows);
    assert_eq!(lu.pivot_columns(), expected.pivot_columns);
    assert_eq!(rank(field, a.clone()), r);

    let left = lu.left_kernel();
    assert_equal(field, &times(field, &left, a), &Matrix::zero(field, m - r, n));
    assert_equal(
        field,
        &left.select(&Vec::from_iter(0..m - r), lu.dependent_rows()),
        &Matrix::identity(field, m - r),
    );
    let right = lu.right_kernel();
    let free: Vec<usize> = (0..n).filter(|j| !lu.pivot_columns().contains(j)).collect();
    assert_equal(field, &times(field, a, &right), &Matrix::zero(field, m, n - r));
    assert_equal(field, &right.select(&free, &Vec::from_iter(0..n - r)), &Matrix::identity(field, n - r));

    let mut pivots = lu.pivot_columns().to_vec();
    pivots.sort_unstable();
    assert_equal(
        field,
        &times(field, &a.select(&Vec::from_iter(0..m), &pivots), &lu.reduced_echelon_form()),
        a,
    );

    let b = times(field, x, a);
    assert_equal(field, &times(field, &lu.solve_left(&b).unwrap(), a), &b);
    let b = times(field, a, y);
    assert_equal(field, &times(field, a, &lu.solve_right(&b).unwrap()), &b);
    assert_eq!(lu.solve_left(&Matrix::identity(field, n)).is_some(), r == n);
    assert_eq!(lu.solve_right(&Matrix::identity(field, m)).is_some(), r == m);
    match lu.inverse() {
        Some(inverse) => assert_equal(field, &times(field, &inverse, a), &Matrix::identity(field, n)),
        None => assert!(r < m.max(n)),
    }
    if m == n {
        check_bruhat(field, &lu, a);
    }
}

fn check_bruhat<F: Field>(field: &F, lu: &Lu<F>, a: &Matrix<F::Elem>) {
    let (form, n) = (lu.bruhat(), a.rows());
    let middle =
        Matrix::from_fn(
            n,
            n,
            |i, j| if form.permutation[i] == j { form.diagonal[i].clone() } else { field.zero() },
        );
    assert_equal(field, &times(field, &times(field, &form.lower, &middle), &form.upper), a);
    let mut sign = 1;
    for (i, j) in (0..n).flat_map(|i| (i..n).map(move |j| (i, j))) {
        let expected = field.integer((i == j).into());
        assert!(field.equal(&form.lower[(i, j)], &expected) && field.equal(&form.upper[(j, i)], &expected));
        assert_eq!(form.permutation[i] == form.permutation[j], i == j);
        sign *= if form.permutation[i] > form.permutation[j] { -1 } else { 1 };
    }
    let expected = form.diagonal.iter().fold(field.integer(sign), |product, d| field.mul(&product, d));
    assert!(field.equal(&lu.determinant(), &expected));
}

/// Inserts the rows in `batches` of these sizes, and then the rest. Pivots lie in the first `lead` columns.
fn check_echelon<F: Field>(field: &F, a: &Matrix<F::Elem>, lead: usize, batches: &[usize]) {
    let width = a.columns();
    let expected = schoolbook(field, a, lead);
    let mut echelon = Echelon::new(field, lead, width);
    let (mut start, mut kept) = (0, vec![]);
    for batch in batches.iter().chain([&a.rows()]) {
        let end = a.rows().min(start + batch);
        let inserted = echelon.insert(a.view().block(start..end, 0..width).into());
        kept.extend(inserted.kept.iter().map(|i| start + i));
        let dependent: Vec<usize> = inserted.dependent.iter().map(|i| start + i).collect();
        assert_eq!(dependent, Vec::from_iter((start..end).filter(|i| !kept.contains(i))));
        assert_equal(
            field,
            &inserted.tails,
            &expected.reduced.select(&dependent, &Vec::from_iter(lead..width)),
        );
        start = end;
    }
    assert_eq!((echelon.rank(), echelon.pivot_columns()), (kept.len(), &expected.pivot_columns[..]));
    assert_eq!(kept, expected.pivot_rows);
}

fn check_field<F: Elements>(field: &F, cases: u32, largest: usize) {
    let shapes = (0..=largest, proptest::option::of(0..=largest));
    let problems = shapes.prop_flat_map(|(rows, columns)| {
        let columns = columns.unwrap_or(rows);
        let own = field.clone();
        let solutions = (1..=rows.max(1)).prop_flat_map(move |count| {
            (matrices(&own, count, rows, 1.0), matrices(&own, columns, count, 1.0))
        });
        let batches = vec(prop_oneof![Just(1), 0..=rows / 2], 0..8);
        (deficient(field, rows, columns), solutions, 0..=columns, batches)
    });
    for_all(cases, problems, |(a, (x, y), lead, batches)| {
        check_lu(field, &a, &x, &y);
        check_echelon(field, &a, lead, &batches);
    });
}

#[test]
fn prime_fields() {
    for p in [2, 3, (1 << 50) - 27, (1 << 63) - 25] {
        check_field(&PrimeField::new(p).unwrap(), 60, 10);
        check_field(&PrimeField::new(p).unwrap(), 12, 90);
    }
}

#[test]
fn rationals() {
    check_field(&Rationals, 20, 11);
}

#[test]
fn sizes_that_run_in_parallel() {
    let field = PrimeField::new((1 << 50) - 27).unwrap();
    for_all(1, (matrices(&field, 1100, 90, 1.0), matrices(&field, 90, 130, 1.0)), |(a, b)| {
        let c = product(&field, &a, &b);
        assert_eq!(c, times(&field, &a, &b));
        let lu = Lu::new(&field, c.clone());
        assert_eq!(lu.rank(), slow_rank(&field, &c));
        assert_eq!(product(&field, &lu.left_kernel(), &c), Matrix::zero(&field, 1100 - lu.rank(), 130));
    });
}

#[test]
fn the_determinant_is_multiplicative() {
    let field = PrimeField::new(1009).unwrap();
    let det = |a: &Matrix<u64>| Lu::new(&field, a.clone()).determinant();
    assert_eq!(det(&Matrix::new(2, 2, vec![0, 2, 3, 4])), field.integer(-6));
    let pairs = (0..30usize).prop_flat_map(|n| [(); 2].map(|()| matrices(&field, n, n, 0.4)));
    for_all(60, pairs, |[a, b]| assert_eq!(det(&times(&field, &a, &b)), field.mul(&det(&a), &det(&b))));
}

#[test]
fn quaternions() {
    check_field(&Quaternions, 16, 5);
}

#[test]
fn extension_fields() {
    for p in [2, 5] {
        check_field(&GaloisField::new(PrimeField::new(p).unwrap(), 3).unwrap(), 6, 40);
    }
}

#[test]
fn blocked_paths_keep_left_and_right_apart() {
    check_field(&ModularQuaternions::default(), 12, 80);
}
