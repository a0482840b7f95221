//! The matrix product, on all threads.

use dvsf_field::{Field, MatMut, MatRef};

use crate::Matrix;

/// The least rows and multiplications that justify a thread, for elements stored inline. Their arithmetic is
/// fast, and each thread packs the right factor again.
const INLINE_SHARE: (usize, usize) = (16, 1 << 20);
/// The same for elements that own heap memory, such as big numbers and polynomials. Their arithmetic is slow
/// and nothing is packed, so a much smaller share pays.
const HEAP_SHARE: (usize, usize) = (1, 1 << 9);

/// How many threads a job on `rows` rows, each costing `work` multiplications, can keep busy.
pub(super) fn threads_for<T>(rows: usize, work: usize) -> usize {
    let (least_rows, least_work) = if std::mem::needs_drop::<T>() { HEAP_SHARE } else { INLINE_SHARE };
    match (rows / least_rows).min(rows.saturating_mul(work) / least_work) {
        0 | 1 => 1,
        useful => useful.min(rayon::current_num_threads()),
    }
}

/// Calls `job(first_row, band)` on `parts` bands of the rows of `matrix`, in parallel.
pub(super) fn in_bands<T: Send>(
    matrix: MatMut<'_, T>,
    first_row: usize,
    parts: usize,
    job: &(impl Fn(usize, MatMut<'_, T>) + Sync),
) {
    if parts <= 1 {
        return job(first_row, matrix);
    }
    let middle = matrix.rows() * (parts / 2) / parts;
    let (top, bottom) = matrix.split_rows(middle);
    rayon::join(
        || in_bands(top, first_row, parts / 2, job),
        || in_bands(bottom, first_row + middle, parts - parts / 2, job),
    );
}

/// `C += A B`, in parallel when that pays. Panics if the shapes do not fit.
pub fn mul_add<F: Field>(field: &F, c: MatMut<'_, F::Elem>, a: MatRef<'_, F::Elem>, b: MatRef<'_, F::Elem>) {
    assert_eq!((a.rows(), a.columns(), b.columns()), (c.rows(), b.rows(), c.columns()));
    let parts = threads_for::<F::Elem>(a.rows(), b.rows() * b.columns());
    in_bands(c, 0, parts, &|first, band| {
        let rows = first..first + band.rows();
        field.mul_add(band, a.block(rows, 0..a.columns()), b);
    });
}

/// `A B`, in parallel when that pays. Panics if the shapes do not fit.
///
/// ```
/// use dvsf_field::PrimeField;
/// use dvsf_linalg::{Matrix, product};
///
/// let row = Matrix::new(1, 2, vec![1, 2]);
/// assert_eq!(product(&PrimeField::new(7)?, &row, &row.transpose()).entries(), [5]);
/// # Ok::<(), dvsf_field::NotPrime>(())
/// ```
pub fn product<F: Field>(field: &F, a: &Matrix<F::Elem>, b: &Matrix<F::Elem>) -> Matrix<F::Elem> {
    let mut c = Matrix::zero(field, a.rows(), b.columns());
    mul_add(field, c.view_mut(), a.view(), b.view());
    c
}
