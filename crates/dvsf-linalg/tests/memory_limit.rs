//! The limit is shared by the whole process, so its test has a process of its own.

use dvsf_field::PrimeField;
use dvsf_linalg::{Silent, SparseError, SparseLu, SparseMatrix, memory};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

#[test]
fn fill_past_the_limit_is_an_error() {
    let (field, rng, size) = (PrimeField::new(1009).unwrap(), &mut StdRng::seed_from_u64(0), 3000);
    let (mut banded, mut scattered) = (SparseMatrix::new(size), SparseMatrix::new(size));
    for i in 0..size {
        banded.push_row((0..8).map(|k| ((i + k).min(size - 1), 1)));
        scattered.push_row((0..8).map(|_| (rng.random_range(0..size), 1)));
    }
    memory::set_limit(3 << 20);
    assert!(SparseLu::new(&field, &banded, &Silent).is_ok());
    assert!(matches!(SparseLu::new(&field, &scattered, &Silent), Err(SparseError::TooLarge(_))));
    assert!(matches!(
        SparseLu::new(&field, &SparseMatrix::new(usize::MAX), &Silent),
        Err(SparseError::TooLarge(_))
    ));
    let refusal = memory::check::<u64>(&[1 << 20, 1 << 10]).unwrap_err();
    assert_eq!(refusal.to_string(), "this needs 8.0 GiB of memory or more, and the limit is 3.0 MiB");
}
