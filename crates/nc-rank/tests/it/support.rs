use dvsf_field::Sample;
use dvsf_linalg::{product, rank};
use nc_rank::{Coefficient, Entry, Field, Ground, LinearMatrix, Matrix, Method, NcRank, Silent, check};
use rand::SeedableRng;
use rand::rngs::StdRng;

pub(crate) fn rng(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

/// Solves, and checks the proof.
pub(crate) fn proven<F: Ground>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    method: Method,
) -> NcRank<F::Elem> {
    let answer = nc_rank::solve(field, matrix, method, &mut rng(7), &Silent).unwrap();
    check::proof(field, matrix, &answer).unwrap();
    answer
}

pub(crate) fn commutative<F: Ground>(field: &F, matrix: &LinearMatrix<F::Elem>) -> usize {
    let found = nc_rank::commutative_rank(field, matrix, None, 1e-9, &mut rng(8), &Silent).unwrap();
    assert!(found.error_bound <= 1e-9);
    found.rank
}

/// Each entry is a symbol, a row, a column and a value.
pub(crate) fn from_entries<F: Field>(
    field: &F,
    [rows, columns]: [usize; 2],
    entries: &[(usize, usize, usize, i64)],
) -> LinearMatrix<F::Elem> {
    let mut by_symbol = vec![Vec::new(); entries.iter().map(|entry| entry.0 + 1).max().unwrap_or(0)];
    for &(symbol, row, column, value) in entries {
        by_symbol[symbol].push(Entry { row, column, value: field.integer(value) });
    }
    LinearMatrix::new(
        rows,
        columns,
        by_symbol.into_iter().map(|b| Coefficient::from_entries(field, b)).collect(),
    )
}

/// k skew 3 × 3 blocks, k of 2 × 3 and k of 3 × 2: size 8 k, nc-rank 7 k and rank 6 k.
pub(crate) fn blocks<F: Field>(field: &F, k: usize) -> LinearMatrix<F::Elem> {
    let skew = [(0, 0, 1, 1), (0, 1, 0, -1), (1, 0, 2, 1), (1, 2, 0, -1), (2, 1, 2, 1), (2, 2, 1, -1)];
    let wide = [(3, 3, 3, 1), (1, 3, 4, 1), (3, 4, 4, 1), (1, 4, 5, 1)];
    let tall = [(0, 5, 6, 1), (2, 6, 6, 1), (0, 6, 7, 1), (2, 7, 7, 1)];
    let all = [&skew[..], &wide, &tall].concat();
    let copies = (0..k).flat_map(|c| all.iter().map(move |&(s, i, j, x)| (s, 8 * c + i, 8 * c + j, x)));
    from_entries(field, [8 * k; 2], &copies.collect::<Vec<_>>())
}

/// Wedging with Σ x_i e_i, from degree k to k + 1 in dimension 2 k + 1. Its nc-rank is full, and its rank is not.
pub(crate) fn exterior<F: Field>(field: &F, k: u32) -> LinearMatrix<F::Elem> {
    let sets = |size| (0..2usize << (2 * k)).filter(move |set| set.count_ones() == size).collect::<Vec<_>>();
    let (small, large, mut entries) = (sets(k), sets(k + 1), Vec::new());
    for (row, set) in small.iter().enumerate() {
        for i in (0..=2 * k as usize).filter(|i| set >> i & 1 == 0) {
            let sign = if (set % (1 << i)).count_ones() % 2 == 0 { 1 } else { -1 };
            entries.push((i, row, large.binary_search(&(set | 1 << i)).unwrap(), sign));
        }
    }
    from_entries(field, [small.len(); 2], &entries)
}

/// P B Q, for a fixed example, with invertible P and Q drawn from `rng`.
pub(crate) fn hide<F: Sample>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    rng: &mut StdRng,
) -> LinearMatrix<F::Elem> {
    let bases = [matrix.rows(), matrix.columns()].map(|size| {
        let mut draws = std::iter::repeat_with(|| Matrix::from_fn(size, size, |_, _| field.sample(rng)));
        draws.find(|candidate| rank(field, candidate.clone()) == size).unwrap()
    });
    in_bases(field, matrix, &bases)
}

/// P B Q.
pub(crate) fn in_bases<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    [p, q]: &[Matrix<F::Elem>; 2],
) -> LinearMatrix<F::Elem> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let hidden = |b: &Coefficient<F::Elem>| {
        Coefficient::from_matrix(
            field,
            &product(field, &product(field, p, &b.to_matrix(field, rows, columns)), q),
        )
    };
    LinearMatrix::new(rows, columns, matrix.coefficients().iter().map(hidden).collect())
}
