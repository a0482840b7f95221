use dvsf_field::{Field, PrimeField};
use dvsf_linalg::{Matrix, SparseMatrix, product, rank, short_dependencies};
use dvsf_testing::{Elements, for_all};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::ModularQuaternions;

/// Checks that each vector is a minimal dependency, led by a row that no later one has. Returns their lengths.
fn check<F: Field>(field: &F, a: &Matrix<F::Elem>) -> Vec<usize> {
    let vectors = short_dependencies(field, &SparseMatrix::from_dense(field, a));
    let columns = Vec::from_iter(0..a.columns());
    for (k, y) in vectors.iter().enumerate() {
        let rows = a.select(&y.indices, &columns);
        let sum = product(field, &Matrix::new(1, y.values.len(), y.values.clone()), &rows);
        assert!(sum.entries().iter().all(|x| field.is_zero(x)));
        assert!(y.values.iter().all(|x| !field.is_zero(x)) && rank(field, rows) == y.indices.len() - 1);
        assert!(field.equal(&y.values[0], &field.one()));
        assert!(vectors[k + 1..].iter().all(|later| !later.indices.contains(&y.indices[0])));
    }
    vectors.iter().map(|y| y.indices.len()).collect()
}

#[test]
fn most_of_the_kernel_of_a_curl_is_found_node_by_node_in_any_numbering() {
    const SIDE: usize = 12;
    let field = PrimeField::new((1 << 50) - 27).unwrap();
    let (edges, faces) = (2 * SIDE * (SIDE - 1), (SIDE - 1) * (SIDE - 1));
    let numberings = Just(Vec::from_iter(0..edges)).prop_shuffle();
    for_all(5, (numberings, vec(1..99u64, faces)), |(numbers, weights)| {
        let mut a = Matrix::zero(&field, edges, edges);
        for (face, weight) in weights.iter().enumerate() {
            let (i, j) = (face / (SIDE - 1), face % (SIDE - 1));
            let [across, down] = [i * (SIDE - 1) + j, edges / 2 + j * (SIDE - 1) + i];
            let sides = [(across, 1), (down + SIDE - 1, 1), (across + SIDE - 1, -1), (down, -1)];
            for ((p, x), (q, y)) in sides.into_iter().flat_map(|left| sides.map(|right| (left, right))) {
                let slot = &mut a[(numbers[p], numbers[q])];
                *slot = field.add(slot, &field.mul(weight, &field.integer(x * y)));
            }
        }
        let lengths = check(&field, &a);
        assert!(lengths.len() < SIDE * SIDE && lengths.len() >= SIDE * SIDE * 3 / 4, "{}", lengths.len());
        // A node has four edges, but some searches end on more than one node.
        assert!(lengths.iter().filter(|&&length| length > 4).count() <= lengths.len() / 4, "{lengths:?}");
    });
}

#[test]
fn rows_combine_from_the_left() {
    let field = ModularQuaternions::default();
    // Each block of three rows is a 3 × 2 matrix times a 2 × 3 one.
    for_all(5, vec(vec(field.elements(), 12), 8), |blocks| {
        let mut a = Matrix::zero(&field, 24, 17);
        for (k, values) in blocks.into_iter().enumerate() {
            let [left, right] =
                [(3, 0), (2, 6)].map(|(rows, at)| Matrix::new(rows, 6 / rows, values[at..at + 6].to_vec()));
            let block = product(&field, &left, &right);
            (0..3).for_each(|i| a.row_mut(3 * k + i)[2 * k..2 * k + 3].clone_from_slice(block.row(i)));
        }
        assert!(!check(&field, &a).is_empty());
    });
}
