use dvsf_field::{Field, PrimeField, Quaternions, Rationals};
use dvsf_linalg::{Cancelled, Matrix, Progress, Silent, SparseError, SparseLu, SparseMatrix, rank};
use dvsf_testing::{Elements, for_all};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::strategies::{deficient, matrices};
use crate::support::{ModularQuaternions, slow_rank};

/// What the solver is tried on.
#[derive(Clone, Debug)]
struct Probe<T> {
    /// The planted solution at the pivot columns, repeated as often as needed.
    solution: Vec<T>,
    /// The dependent row in which the right-hand side is then made inconsistent.
    row: Index,
}

fn probes<F: Elements>(field: &F) -> impl Strategy<Value = Probe<F::Elem>> + use<F> {
    (vec(field.elements(), 1..200), any::<Index>()).prop_map(|(solution, row)| Probe { solution, row })
}

/// Checks the kernel and the solves, and returns the factors. The kernel proves that the rank is no higher.
fn check<F: Field>(field: &F, a: &SparseMatrix<F::Elem>, probe: &Probe<F::Elem>) -> SparseLu<F> {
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
    lu.pivot_columns().iter().zip(probe.solution.iter().cycle()).for_each(|(&j, value)| x[j] = value.clone());
    let mut b = a.apply(field, &x);
    assert!(lu.solve(&b).unwrap().iter().zip(&x).all(|(found, planted)| field.equal(found, planted)));
    if let Some(&row) = lu.dependent_rows().get(probe.row.index(lu.dependent_rows().len().max(1))) {
        b[row] = field.add(&b[row], &field.one());
        assert!(lu.solve(&b).is_none());
    }
    let mut y = vec![field.zero(); a.rows()];
    let mut b = vec![field.zero(); a.columns()];
    for (&i, value) in lu.pivot_rows().iter().zip(probe.solution.iter().cycle()) {
        a.row(i).iter().for_each(|(j, x)| b[j] = field.add(&b[j], &field.mul(value, x)));
        y[i] = value.clone();
    }
    assert!(lu.solve_left(&b).unwrap().iter().zip(&y).all(|(found, planted)| field.equal(found, planted)));
    if let Some(column) = (0..a.columns()).rfind(|column| !lu.pivot_columns().contains(column)) {
        b[column] = field.add(&b[column], &field.one());
        assert!(lu.solve_left(&b).is_none());
    }
    lu
}

/// A block of low rank, and how far down and to the right the next one starts.
fn patches<F: Elements>(
    field: &F,
    block: usize,
) -> impl Strategy<Value = (Matrix<F::Elem>, usize, usize)> + use<F> {
    let field = field.clone();
    prop_oneof![(1..=3usize, 1..=3usize), (1..=block, 1..=block)]
        .prop_flat_map(move |(m, n)| (deficient(&field, m, n), m / 2..=m, n / 2..=n))
}

/// Overlapping blocks of low rank, some far larger than others, scattered entries, and a few long rows and columns.
fn patchworks<F: Elements>(
    field: &F,
    largest: usize,
    block: usize,
) -> impl Strategy<Value = SparseMatrix<F::Elem>> {
    (1..=largest, 1..=largest, 0..3usize).prop_flat_map(move |(height, width, scatter)| {
        // A patch moves on by about (3 block + 15) / 16 places, so these reach the edge.
        let count = 16 * height.min(width) / (3 * block + 12) + 1;
        let scattered = vec((0..height, 0..width, field.elements()), 0..=2 * scatter * count);
        let long_row = (0..height, vec(field.elements(), width));
        let long_column = (0..width, vec(field.elements(), height));
        let parts = (vec(patches(field, block), count), scattered, vec((long_row, long_column), 0..3));
        parts.prop_map(move |(patches, scattered, long_lines)| {
            let mut rows = vec![Vec::new(); height];
            let (mut i, mut j) = (0, 0);
            for (patch, down, right) in patches {
                for k in 0..patch.rows() {
                    let entries = patch.row(k).iter().enumerate().map(|(l, x)| ((j + l) % width, x.clone()));
                    rows[(i + k) % height].extend(entries);
                }
                (i, j) = (i + down, j + right);
                if i >= height || j >= width {
                    break;
                }
            }
            scattered.into_iter().for_each(|(i, j, x)| rows[i].push((j, x)));
            for ((i, across), (j, down)) in long_lines {
                rows[i].extend(across.into_iter().enumerate());
                rows.iter_mut().zip(down).for_each(|(row, x)| row.push((j, x)));
            }
            let mut a = SparseMatrix::new(width);
            rows.into_iter().for_each(|row| a.push_row(row));
            a
        })
    })
}

fn check_field<F: Elements>(field: &F, cases: u32, largest: usize, block: usize) {
    for_all(cases, (patchworks(field, largest, block), probes(field)), |(a, probe)| {
        let lu = check(field, &a, &probe);
        if largest <= 300 {
            assert_eq!(rank(field, a.to_dense(field).select(lu.pivot_rows(), lu.pivot_columns())), lu.rank());
        }
    });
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
    let field = PrimeField::new(5).unwrap();
    for (rows, columns) in [(0, 0), (0, 3), (3, 0), (30, 30)] {
        let mut a = SparseMatrix::new(columns);
        (0..rows).for_each(|_| a.push_row([]));
        for_all(1, probes(&field), |probe| assert_eq!(check(&field, &a, &probe).rank(), 0));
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
    let field = PrimeField::new((1 << 50) - 27).unwrap();
    for_all(1, probes(&field), |probe| {
        let lu = check(&field, &laplacian(&field, 60), &probe);
        assert_eq!(Vec::from_iter(lu.left_kernel().map(|y| y.values)), [vec![1; 3600]]);
    });
}

#[test]
fn a_grid_may_have_spare_rows_or_columns() {
    let field = PrimeField::new((1 << 50) - 27).unwrap();
    let grid = laplacian(&field, 50);
    for_all(1, probes(&field), |probe| {
        for (rows, spare, rank) in [(2500, 3, 2500), (2490, 0, 2490)] {
            let mut a = SparseMatrix::new(2500);
            (0..rows).for_each(|i| a.push_row(grid.row(i).iter().map(|(j, &x)| (j, x))));
            (0..spare).for_each(|k| a.push_row([(700 * k, 1), (700 * k + 1, 1)]));
            assert_eq!(check(&field, &a, &probe).rank(), rank);
        }
    });
}

#[test]
fn a_grid_that_is_dissected_has_the_same_pivots_on_any_number_of_threads() {
    let field = PrimeField::new((1 << 50) - 27).unwrap();
    let grid = laplacian(&field, 185);
    for_all(1, probes(&field), |probe| {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| check(&field, &grid, &probe))
        });
        assert_eq!(one.rank(), 185 * 185 - 1);
        assert_eq!((one.pivot_rows(), one.pivot_columns()), (three.pivot_rows(), three.pivot_columns()));
    });
}

/// Sums of blocks of low rank on the cells of a grid, each over the two unknowns at each of its corners. Some
/// unknowns have no diagonal entries, as in a saddle point, and `leaves` more hang from a few of them.
fn meshes<F: Elements>(
    field: &F,
    side: usize,
    leaves: usize,
) -> impl Strategy<Value = SparseMatrix<F::Elem>> {
    (any::<bool>(), 1..4usize, 0..20u8).prop_flat_map(move |(saddle, terms, percent_holes)| {
        let is_filled = proptest::bool::weighted(1.0 - f64::from(percent_holes) / 100.0);
        let outer_product = vec((field.elements(), field.elements()), 8);
        let cells = vec((is_filled, vec(outer_product, terms)), (side - 1) * (side - 1));
        let links = vec(vec((field.elements(), field.elements()), side), leaves);
        (cells, links).prop_map(move |(cells, links)| {
            let size = 2 * side * side;
            let mut rows = vec![Vec::new(); size + leaves];
            let corners = (0..).filter(|corner| corner % side + 1 < side);
            for (corner, (_, terms)) in corners.zip(cells).filter(|(_, (is_filled, _))| *is_filled) {
                let lines =
                    [0, 1, side, side + 1].map(|step| [0, 1].map(|k| 2 * (corner + step) + k)).concat();
                for term in terms {
                    for (&i, (x, _)) in lines.iter().zip(&term) {
                        let kept =
                            lines.iter().zip(&term).filter(|(j, _)| !saddle || i % 2 == 0 || *j % 2 == 0);
                        rows[i].extend(kept.map(|(&j, (_, y))| (j, field.mul(x, y))));
                    }
                }
            }
            for (leaf, links) in (size..).zip(links) {
                for (hub, (to_hub, to_leaf)) in (0..).step_by(2 * side).zip(links) {
                    rows[leaf].push((hub, to_hub));
                    rows[hub].push((leaf, to_leaf));
                }
            }
            summed(field, rows)
        })
    })
}

/// The square matrix with these rows, where the entries in one place add up.
fn summed<F: Field>(field: &F, rows: Vec<Vec<(usize, F::Elem)>>) -> SparseMatrix<F::Elem> {
    let mut a = SparseMatrix::new(rows.len());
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
    fn run<F: Elements>(field: &F, cases: u32, side: usize, leaves: usize) {
        for_all(cases, (meshes(field, side, leaves), probes(field)), |(a, probe)| {
            drop(check(field, &a, &probe))
        });
    }
    for p in [2, 3, (1 << 50) - 27] {
        for (cases, leaves) in [(5, 0), (1, 30), (1, 500)] {
            run(&PrimeField::new(p).unwrap(), cases, 30, leaves);
        }
    }
    run(&ModularQuaternions::default(), 3, 18, 0);
}

#[test]
fn dense_input_with_more_than_one_batch_of_kernel_vectors() {
    let field = PrimeField::new(1009).unwrap();
    for_all(2, (matrices(&field, 600, 12, 1.0), probes(&field)), |(a, probe)| {
        assert_eq!(
            check(&field, &SparseMatrix::from_dense(&field, &a), &probe).rank(),
            slow_rank(&field, &a)
        );
    });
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
