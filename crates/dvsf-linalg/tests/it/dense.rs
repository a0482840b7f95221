use dvsf_field::{Field, GaloisField, PrimeField, Quaternions, Rationals, Sample};
use dvsf_linalg::{Echelon, Lu, Matrix, product, rank};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::support::{ModularQuaternions, assert_equal, deficient, random, schoolbook, slow_rank, times};

fn check_lu<F: Sample>(field: &F, rng: &mut StdRng, a: &Matrix<F::Elem>) {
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

    let count = rng.random_range(1..=m.max(1));
    let b = times(field, &random(field, rng, count, m, 1.0), a);
    assert_equal(field, &times(field, &lu.solve_left(&b).unwrap(), a), &b);
    let b = times(field, a, &random(field, rng, n, count, 1.0));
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

fn check_echelon<F: Sample>(field: &F, rng: &mut StdRng, a: &Matrix<F::Elem>) {
    let (width, lead) = (a.columns(), rng.random_range(0..=a.columns()));
    let expected = schoolbook(field, a, lead);
    let mut echelon = Echelon::new(field, lead, width);
    let (mut start, mut kept) = (0, vec![]);
    while start < a.rows() {
        let end = if rng.random_bool(0.3) { start + 1 } else { rng.random_range(start..=a.rows()) };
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

fn check_field<F: Sample>(field: &F, trials: u64, largest: usize) {
    for seed in 0..trials {
        let rng = &mut StdRng::seed_from_u64(seed);
        let rows = rng.random_range(0..=largest);
        let columns = if seed % 2 == 0 { rows } else { rng.random_range(0..=largest) };
        let a = deficient(field, rng, rows, columns);
        check_lu(field, rng, &a);
        check_echelon(field, rng, &a);
    }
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
    let (field, rng) = (PrimeField::new((1 << 50) - 27).unwrap(), &mut StdRng::seed_from_u64(1));
    let (a, b) = (random(&field, rng, 1100, 90, 1.0), random(&field, rng, 90, 130, 1.0));
    let c = product(&field, &a, &b);
    assert_eq!(c, times(&field, &a, &b));
    let lu = Lu::new(&field, c.clone());
    assert_eq!(lu.rank(), slow_rank(&field, &b));
    assert_eq!(product(&field, &lu.left_kernel(), &c), Matrix::zero(&field, 1010, 130));
}

#[test]
fn the_determinant_is_multiplicative() {
    let (field, rng) = (PrimeField::new(1009).unwrap(), &mut StdRng::seed_from_u64(2));
    let det = |a: &Matrix<u64>| Lu::new(&field, a.clone()).determinant();
    assert_eq!(det(&Matrix::new(2, 2, vec![0, 2, 3, 4])), field.integer(-6));
    for n in 0..30 {
        let (a, b) = (random(&field, rng, n, n, 0.4), random(&field, rng, n, n, 0.4));
        assert_eq!(det(&times(&field, &a, &b)), field.mul(&det(&a), &det(&b)));
    }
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
