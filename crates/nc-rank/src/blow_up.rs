//! Substituting matrices for the symbols, and the Las Vegas method that draws them at random.

use assignment::Pattern;
use dvsf_field::{Field, GaloisField};
use dvsf_linalg::{Lu, Matrix, Progress, SparseLu, SparseMatrix, memory};
use rand::{Rng, RngCore};

use crate::wong::{self, Wong};
use crate::{Error, LinearMatrix, NcRank, ShrunkSubspace, Substitution, Vector, Witness};

/// With this many points for each row, a random substitution of size d misses the largest rank of that size with a
/// chance below d / 256 (Schwartz and Zippel).
const POINTS_PER_ROW: u64 = 256;

/// Sparse elimination is tried on blow-ups up to this size, at which the matrices of graphs reach their term rank.
const MAX_SPARSE_SIZE: usize = 2;

/// Σ X_k ⊗ B_k, with one block for each entry of the X_k, which are central.
pub(crate) fn assemble<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    size: usize,
    values: &[Matrix<F::Elem>],
) -> Result<Matrix<F::Elem>, Error> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    // The factors, the kernel and one batch of preimages are held at once.
    memory::check::<F::Elem>(&[3, rows, size, rows.max(columns), size])?;
    let mut blown_up = Matrix::zero(field, rows * size, columns * size);
    for_each_part(field, matrix, size, values, |row, offset, scalar, vector| {
        vector.add_to(field, &scalar, &mut blown_up.row_mut(row)[offset..][..columns]);
    });
    Ok(blown_up)
}

/// Calls `add(row, offset, scalar, vector)` for each multiple of a vector that goes into a row of the blow-up.
fn for_each_part<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    size: usize,
    values: &[Matrix<F::Elem>],
    mut add: impl FnMut(usize, usize, F::Elem, &Vector<F::Elem>),
) {
    for (b, x) in matrix.coefficients().iter().zip(values) {
        for (place, x) in x.entries().iter().enumerate().filter(|(_, x)| !field.is_zero(x)) {
            let (top, offset) = (place / size * matrix.rows(), place % size * matrix.columns());
            for dyad in b.dyads() {
                dyad.left
                    .entries(field)
                    .for_each(|(i, a)| add(top + i, offset, field.mul(x, a), &dyad.right));
            }
        }
    }
}

/// The rank of Σ X_k ⊗ B_k, by sparse elimination where that pays.
pub(crate) fn rank<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    size: usize,
    values: &[Matrix<F::Elem>],
    progress: &dyn Progress,
) -> Result<usize, Error> {
    memory::check::<Vec<F::Elem>>(&[matrix.rows() + matrix.columns(), size, 8])?;
    if !matrix.is_sparse() {
        return Ok(Lu::with_progress(field, assemble(field, matrix, size, values)?, progress)?.rank());
    }
    let mut rows = vec![Vec::new(); matrix.rows() * size];
    for_each_part(field, matrix, size, values, |row, offset, scalar, vector| {
        rows[row].extend(vector.entries(field).map(|(j, b)| (offset + j, field.mul(&scalar, b))));
    });
    let mut sparse = SparseMatrix::new(matrix.columns() * size);
    for row in rows {
        sparse.push_row(Vector::sparse(field, row).entries(field).map(|(j, x)| (j, x.clone())));
    }
    Ok(SparseLu::new(field, &sparse, progress)?.rank())
}

/// The size of the sample set from which the entries of a substitution are drawn.
pub(crate) fn points_wanted<T>(matrix: &LinearMatrix<T>) -> u64 {
    POINTS_PER_ROW * matrix.full_rank().max(1) as u64
}

/// A substitution with entries drawn from the first `count` points.
pub(crate) fn draw(
    points: Option<&GaloisField>,
    count: u64,
    symbols: usize,
    size: usize,
    rng: &mut dyn RngCore,
) -> Substitution {
    let matrices = (0..symbols).map(|_| Matrix::from_fn(size, size, |_, _| rng.random_range(0..count)));
    Substitution { size, points: points.cloned(), matrices: matrices.collect() }
}

/// Tries substitutions from `draw(d)` for d = `first_size` and up, until a shrunk subspace proves one optimal.
///
/// `element` takes an entry of a substitution to the field.
pub(crate) fn las_vegas<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    first_size: usize,
    draw: &mut dyn FnMut(usize) -> Substitution,
    element: impl Fn(&u64) -> F::Elem,
    progress: &dyn Progress,
) -> Result<NcRank<F::Elem>, Error> {
    let mut trial = |size: usize| {
        let substitution = draw(size);
        let values: Vec<_> = substitution.matrices.iter().map(|x| x.map(&element)).collect();
        (substitution, values)
    };
    let report = |size: usize, rank: usize| {
        progress.explain(format_args!("with {size} × {size} matrices for the symbols, the rank is {rank}"));
    };
    let conclude = |substitution, subspace: ShrunkSubspace<F::Elem>| NcRank {
        rank: matrix.rows() + matrix.columns() - subspace.dimensions(),
        witness: Witness::Substitution(substitution),
        subspace,
    };

    // A blow-up that reaches the term rank needs no Wong sequence, and so no dense matrix.
    if matrix.is_sparse() && first_size <= MAX_SPARSE_SIZE {
        let zeros = largest_zero_block(field, matrix);
        let term_rank = matrix.rows() + matrix.columns() - zeros.dimensions();
        progress.explain(format_args!("the term rank is {term_rank}"));
        for (substitution, values) in (first_size..=MAX_SPARSE_SIZE).map(&mut trial) {
            let rank = rank(field, matrix, substitution.size, &values, progress)?;
            report(substitution.size, rank);
            if rank.div_ceil(substitution.size) == term_rank {
                return Ok(conclude(substitution, zeros));
            }
        }
    }
    // The ratio of rank to size can stall and even fall, so the search ends only when a Wong sequence stays in
    // the image.
    let mut size = first_size;
    loop {
        let (substitution, values) = trial(size);
        let lu = Lu::with_progress(field, assemble(field, matrix, substitution.size, &values)?, progress)?;
        report(substitution.size, lu.rank());
        match wong::sequence(field, matrix, substitution.size, &lu, progress)? {
            Wong::Closed(subspace) => return Ok(conclude(substitution, subspace)),
            Wong::Escapes(_) => progress.explain(format_args!("its Wong sequence leaves the image")),
        }
        // Derksen and Makam: d = n - 1 always suffices.
        size += usize::from(size + 1 < matrix.full_rank());
    }
}

/// The rows and columns outside a König cover of the stored entries.
fn largest_zero_block<F: Field>(field: &F, matrix: &LinearMatrix<F::Elem>) -> ShrunkSubspace<F::Elem> {
    let edges = matrix.dyads().flat_map(|dyad| {
        dyad.left.entries(field).flat_map(|(i, _)| dyad.right.entries(field).map(move |(j, _)| (i, j)))
    });
    let pattern = Pattern::new(matrix.rows(), matrix.columns(), edges);
    let cover = pattern.vertex_cover(&pattern.maximum_matching());
    let outside = |count, cover: Vec<usize>| (0..count).filter(move |i| cover.binary_search(i).is_err());
    let (rows, columns) = (outside(matrix.rows(), cover.rows), outside(matrix.columns(), cover.columns));
    ShrunkSubspace::of_coordinates(field, rows, columns)
}
