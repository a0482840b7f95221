use dvsf_field::{Field, PrimeField, Quaternions, Rationals, Sample};
use dvsf_linalg::{Cancelled, Progress, Silent, SparseError, SparseLu, SparseMatrix, rank};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::support::{ModularQuaternions, deficient};

/// Checks the kernel and the solves, and returns the factors. The kernel proves that the rank is no higher.
fn check<F: Sample>(field: &F, rng: &mut StdRng, a: &SparseMatrix<F::Elem>) -> SparseLu<F> {
    let lu = SparseLu::new(field, a, &Silent).unwrap();
    assert_eq!(lu.left_kernel().len(), a.rows() - lu.rank());
    for (y, &row) in lu.left_kernel().zip(lu.dependent_rows()) {
        assert!(y.indices[0] == row && field.equal(&y.values[0], &field.one()));
        assert!(y.indices[1..].iter().all(|i| lu.dependent_rows().binary_search(i).is_err()));
        let mut sum = std::collections::HashMap::new();
        for (&i, scalar) in y.indices.iter().zip(&y.values) {
            assert!(!field.is_zero(scalar));
            for (j, x) in a.row(i).iter() {
                let entry = sum.entry(j).or_insert_with(|| field.zero());
                *entry = field.add(entry, &field.mul(scalar, x));
            }
        }
        assert!(sum.values().all(|x| field.is_zero(x)));
    }
    let mut x = vec![field.zero(); a.columns()];
    lu.pivot_columns().iter().for_each(|&j| x[j] = field.sample(rng));
    let mut b = a.apply(field, &x);
    assert!(lu.solve(&b).unwrap().iter().zip(&x).all(|(found, planted)| field.equal(found, planted)));
    if let Some(&row) = lu.dependent_rows().get(rng.random_range(0..lu.dependent_rows().len().max(1))) {
        b[row] = field.add(&b[row], &field.one());
        assert!(lu.solve(&b).is_none());
    }
    lu
}

/// Overlapping blocks of low rank, some far larger than others, and a few long rows and columns.
fn patchwork<F: Sample>(field: &F, rng: &mut StdRng, largest: usize, block: usize) -> SparseMatrix<F::Elem> {
    let (height, width) = (rng.random_range(1..=largest), rng.random_range(1..=largest));
    let mut rows = vec![Vec::new(); height];
    let (mut i, mut j, scatter) = (0, 0, rng.random_range(0..3));
    while i < height && j < width {
        let (m, n) = (rng.random_range(1..=block), rng.random_range(1..=block));
        let (m, n) = if rng.random_bool(0.5) { (m, n) } else { (m % 3 + 1, n % 3 + 1) };
        let patch = deficient(field, rng, m, n);
        for k in 0..m {
            rows[(i + k) % height]
                .extend(patch.row(k).iter().enumerate().map(|(l, x)| ((j + l) % width, x.clone())));
        }
        for _ in 0..scatter {
            rows[rng.random_range(0..height)].push((rng.random_range(0..width), field.sample(rng)));
        }
        (i, j) = (i + rng.random_range(m / 2..=m), j + rng.random_range(n / 2..=n));
    }
    for _ in 0..rng.random_range(0..3) {
        rows[rng.random_range(0..height)].extend((0..width).map(|j| (j, field.sample(rng))));
        let column = rng.random_range(0..width);
        rows.iter_mut().for_each(|row| row.push((column, field.sample(rng))));
    }
    let mut a = SparseMatrix::new(width);
    rows.into_iter().for_each(|row| a.push_row(row));
    a
}

fn check_field<F: Sample>(field: &F, trials: u64, largest: usize, block: usize) {
    for seed in 0..trials {
        let rng = &mut StdRng::seed_from_u64(seed);
        let a = patchwork(field, rng, largest, block);
        let lu = check(field, rng, &a);
        if largest <= 300 {
            assert_eq!(rank(field, a.to_dense(field).select(lu.pivot_rows(), lu.pivot_columns())), lu.rank());
        }
    }
}

#[test]
fn prime_fields() {
    for p in [2, 3, (1 << 50) - 27] {
        let field = PrimeField::new(p).unwrap();
        check_field(&field, 100, 60, 4);
        check_field(&field, 20, 300, 20);
        check_field(&field, 8, 2500, 3);
        check_field(&field, 4, 2500, 24);
    }
}

#[test]
fn skew_fields_and_big_numbers() {
    check_field(&Rationals, 20, 30, 5);
    check_field(&Quaternions, 20, 12, 3);
    check_field(&ModularQuaternions::default(), 6, 900, 20);
}

#[test]
fn empty_shapes() {
    let (field, rng) = (PrimeField::new(5).unwrap(), &mut StdRng::seed_from_u64(0));
    for (rows, columns) in [(0, 0), (0, 3), (3, 0), (30, 30)] {
        let mut a = SparseMatrix::new(columns);
        (0..rows).for_each(|_| a.push_row([]));
        assert_eq!(check(&field, rng, &a).rank(), 0);
    }
}

/// The Laplacian of a square grid. Its kernel is the constant vector.
fn laplacian(field: &PrimeField, side: usize) -> SparseMatrix<u64> {
    let mut a = SparseMatrix::new(side * side);
    for (i, j) in (0..side).flat_map(|i| (0..side).map(move |j| (i, j))) {
        let near = [(i.wrapping_sub(1), j), (i + 1, j), (i, j.wrapping_sub(1)), (i, j + 1)];
        let inside = near.into_iter().filter(|&(k, l)| k < side && l < side);
        a.push_row(inside.flat_map(|(k, l)| [(k * side + l, 1), (i * side + j, field.integer(-1))]));
    }
    a
}

#[test]
fn a_grid_has_the_constants_as_its_kernel() {
    let (field, rng) = (PrimeField::new((1 << 50) - 27).unwrap(), &mut StdRng::seed_from_u64(0));
    let lu = check(&field, rng, &laplacian(&field, 60));
    assert_eq!(Vec::from_iter(lu.left_kernel().map(|y| y.values)), [vec![1; 3600]]);
}

/// A sum of blocks of low rank on the cells of a grid, each over the two unknowns at each of its corners. Some
/// unknowns have no diagonal entries, as in a saddle point, and `leaves` more hang from one of them.
fn mesh<F: Sample>(field: &F, rng: &mut StdRng, side: usize, leaves: usize) -> SparseMatrix<F::Elem> {
    let size = 2 * side * side;
    let mut rows = vec![Vec::new(); size + leaves];
    let (saddle, terms, holes) = (rng.random_bool(0.5), rng.random_range(1..4), rng.random_range(0.0..0.2));
    for corner in (0..side * (side - 1)).filter(|corner| corner % side + 1 < side) {
        let lines = [0, 1, side, side + 1].map(|step| [0, 1].map(|k| 2 * (corner + step) + k)).concat();
        for _ in 0..if rng.random_bool(holes) { 0 } else { terms } {
            let [x, y] =
                [(); 2].map(|()| Vec::from_iter(lines.iter().map(|&line| (line, field.sample(rng)))));
            for ((i, x), (j, y)) in x.iter().flat_map(|x| y.iter().map(move |y| (x, y))) {
                rows[*i].extend((!saddle || i % 2 == 0 || j % 2 == 0).then(|| (*j, field.mul(x, y))));
            }
        }
    }
    for leaf in size..size + leaves {
        let hubs = Vec::from_iter((0..side).map(|k| k * 2 * side));
        rows[leaf].extend(hubs.iter().map(|&hub| (hub, field.sample(rng))));
        hubs.iter().for_each(|&hub| rows[hub].push((leaf, field.sample(rng))));
    }
    let mut a = SparseMatrix::new(size + leaves);
    for mut row in rows {
        row.sort_by_key(|entry| entry.0);
        let sum =
            |terms: &[(usize, F::Elem)]| terms.iter().fold(field.zero(), |sum, x| field.add(&sum, &x.1));
        a.push_row(row.chunk_by(|x, y| x.0 == y.0).map(|terms| (terms[0].0, sum(terms))));
    }
    a
}

#[test]
fn meshes_whose_planned_pivots_are_missing() {
    let rng = &mut StdRng::seed_from_u64(0);
    for p in [2, 3, (1 << 50) - 27] {
        let field = PrimeField::new(p).unwrap();
        for leaves in [0, 0, 0, 0, 0, 30, 500] {
            let a = mesh(&field, rng, 30, leaves);
            check(&field, rng, &a);
        }
    }
    for _ in 0..3 {
        let field = ModularQuaternions::default();
        let a = mesh(&field, rng, 18, 0);
        check(&field, rng, &a);
    }
}

#[test]
fn dense_input_with_more_than_one_batch_of_kernel_vectors() {
    let (field, rng) = (PrimeField::new(1009).unwrap(), &mut StdRng::seed_from_u64(0));
    let a = SparseMatrix::from_dense(&field, &crate::support::random(&field, rng, 600, 12, 1.0));
    assert_eq!(check(&field, rng, &a).rank(), 12);
}

#[test]
fn it_can_be_cancelled() {
    struct Stop;
    impl Progress for Stop {
        fn advance(&self, _: &'static str, _: u64, _: u64) -> Result<(), Cancelled> {
            Err(Cancelled)
        }
    }
    let field = PrimeField::new(1009).unwrap();
    for side in [2, 30] {
        assert_eq!(
            SparseLu::new(&field, &laplacian(&field, side), &Stop).unwrap_err(),
            SparseError::Cancelled(Cancelled)
        );
    }
}
