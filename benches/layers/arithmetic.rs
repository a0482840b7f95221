//! dvsf-field and dvsf-linalg.

use std::hint::black_box;

use criterion::Criterion;
use dvsf_field::{Field, GaloisField, Kernel, PrimeField, Rationals, Sample};
use dvsf_linalg::{Echelon, Lu, Matrix, Silent, SparseLu, SparseMatrix, rank};
use rand::rngs::StdRng;

use crate::prime_field;

fn random<F: Sample>(field: &F, rng: &mut StdRng, rows: usize, columns: usize) -> Matrix<F::Elem> {
    Matrix::from_fn(rows, columns, |_, _| field.sample(rng))
}

pub(crate) fn field(criterion: &mut Criterion, rng: &mut StdRng) {
    let (field, best) = (prime_field(), Kernel::current());
    let (a, b, mut c) =
        (random(&field, rng, 200, 200), random(&field, rng, 200, 1000), random(&field, rng, 200, 1000));
    for kernel in Kernel::ALL.iter().filter(|kernel| kernel.force().is_ok()) {
        criterion.bench_function(&format!("field/{kernel}/product 200 x 200 x 1000"), |bencher| {
            bencher.iter(|| field.mul_add(c.view_mut(), a.view(), b.view()));
        });
        criterion.bench_function(&format!("field/{kernel}/axpy 1000"), |bencher| {
            bencher.iter(|| field.axpy(c.row_mut(0), &a[(0, 0)], b.row(0)));
        });
    }
    best.force().expect("it was in use");
    criterion.bench_function("field/inverse", |bencher| bencher.iter(|| field.inv(black_box(&a[(0, 0)]))));
}

pub(crate) fn linalg(criterion: &mut Criterion, rng: &mut StdRng) {
    let field = prime_field();
    let (tall, wide) = (random(&field, rng, 400, 300), random(&field, rng, 200, 1600));
    criterion.bench_function("linalg/left kernel 400 x 300", |bencher| {
        bencher.iter(|| Lu::new(&field, tall.clone()).left_kernel());
    });
    criterion.bench_function("linalg/echelon 200 x 1600, lead 100", |bencher| {
        bencher.iter(|| Echelon::new(&field, 100, 1600).insert(wide.clone()));
    });

    let binary = GaloisField::new(PrimeField::new(2).expect("2 is a prime"), 50).expect("it fits in a word");
    let (over_binary, over_q) = (random(&binary, rng, 100, 100), random(&Rationals, rng, 20, 20));
    criterion.bench_function("linalg/rank 100 over GF(2^50)", |bencher| {
        bencher.iter(|| rank(&binary, over_binary.clone()));
    });
    criterion
        .bench_function("linalg/rank 20 over Q", |bencher| bencher.iter(|| rank(&Rationals, over_q.clone())));

    for (name, size, reach) in [("band of 50000", 50_000, 2), ("grid of 80 x 80", 6400, 80)] {
        let mut matrix = SparseMatrix::new(size);
        for i in 0..size {
            let near = [i.wrapping_sub(reach), i.wrapping_sub(1), i, i + 1, i + reach];
            matrix.push_row(near.into_iter().filter(|&j| j < size).map(|j| (j, field.sample(rng))));
        }
        criterion.bench_function(&format!("linalg/sparse {name}"), |bencher| {
            bencher.iter(|| SparseLu::new(&field, &matrix, &Silent).expect("it fits"));
        });
    }
}
