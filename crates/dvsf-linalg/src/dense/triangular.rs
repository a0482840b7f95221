//! Triangular solves. Each multiplies by (I - N)^-1, where N is one strict triangle of a square array.

use std::ops::Range;

use dvsf_field::{Field, MatMut, MatRef};

use super::product::{in_bands, mul_add, threads_for};
use crate::Matrix;

/// Triangles up to this size are not split.
const LEAF: usize = 16;
/// A small triangle is inverted if X has at least this many rows for each of its own. Inverting costs as much
/// as solving for the triangle's own rows, so X must have more to repay it.
const ROWS_TO_INVERT: usize = 2;
/// Triangles up to this size have at most one entry, so substitution is a single operation on each row.
const TRIVIAL: usize = 2;

/// The strict triangle of a square array that a solve reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Triangle {
    Lower,
    Upper,
}

/// Two halves of `0..size`. The cut is a multiple of the vector width.
fn halves(size: usize) -> (Range<usize>, Range<usize>) {
    let middle = (size / 2).next_multiple_of(8);
    (0..middle, middle..size)
}

/// `X[.., target] += X[.., source] B`. Safe code cannot borrow two column ranges, so the source is copied.
pub(super) fn add_columns<F: Field>(
    field: &F,
    x: &mut MatMut<'_, F::Elem>,
    target: Range<usize>,
    source: Range<usize>,
    b: MatRef<'_, F::Elem>,
) {
    /// The most rows copied at once: few enough to keep the copy small, and enough to repay packing B.
    const BAND: usize = 512;
    if target.is_empty() || source.is_empty() || x.rows() == 0 {
        return;
    }
    let band = x.rows().div_ceil(x.rows().div_ceil(BAND));
    for first in (0..x.rows()).step_by(band) {
        let rows = first..x.rows().min(first + band);
        let a = Matrix::from(x.view().block(rows.clone(), source.clone()));
        field.mul_add(x.block_mut(rows, target.clone()), a.view(), b);
    }
}

/// `X ← X (I - N)^-1`, in parallel.
pub(super) fn divide_right<F: Field>(
    field: &F,
    x: MatMut<'_, F::Elem>,
    n: MatRef<'_, F::Elem>,
    side: Triangle,
) {
    let parts = threads_for::<F::Elem>(x.rows(), n.rows() * n.rows() / 2);
    in_bands(x, 0, parts, &|_, band| divide_right_serial(field, band, n, side));
}

/// `X ← X (I - N)^-1`, on one thread.
pub(super) fn divide_right_serial<F: Field>(
    field: &F,
    mut x: MatMut<'_, F::Elem>,
    n: MatRef<'_, F::Elem>,
    side: Triangle,
) {
    let (rows, size) = (x.rows(), n.rows());
    if size > LEAF {
        let (low, high) = halves(size);
        let (first, second) = if side == Triangle::Upper { (low, high) } else { (high, low) };
        divide_right_serial(
            field,
            x.block_mut(0..rows, first.clone()),
            n.block(first.clone(), first.clone()),
            side,
        );
        add_columns(field, &mut x, second.clone(), first.clone(), n.block(first, second.clone()));
        divide_right_serial(
            field,
            x.block_mut(0..rows, second.clone()),
            n.block(second.clone(), second),
            side,
        );
    } else if rows >= ROWS_TO_INVERT * size && size > TRIVIAL {
        // One product by (I - N)^-1 - I = N (I - N)^-1 replaces many short row operations.
        let inside = |i, j| if side == Triangle::Upper { i < j } else { i > j };
        let mut series =
            Matrix::from_fn(size, size, |i, j| if inside(i, j) { n.row(i)[j].clone() } else { field.zero() });
        divide_right_serial(field, series.view_mut(), n, side);
        add_columns(field, &mut x, 0..size, 0..size, series.view());
    } else {
        substitute(field, x, n, side);
    }
}

/// `X ← X (I - N)^-1`, by row operations. Those on different rows are independent, and overlap in the processor.
fn substitute<F: Field>(field: &F, mut x: MatMut<'_, F::Elem>, n: MatRef<'_, F::Elem>, side: Triangle) {
    let size = n.rows();
    for step in 1..size {
        let (k, rest) =
            if side == Triangle::Upper { (step - 1, step..size) } else { (size - step, 0..size - step) };
        let source = &n.row(k)[rest.clone()];
        for i in 0..x.rows() {
            let row = x.row_mut(i);
            if !field.is_zero(&row[k]) {
                let scalar = row[k].clone();
                field.axpy(&mut row[rest.clone()], &scalar, source);
            }
        }
    }
}

/// `X ← (I - N)^-1 X`, in parallel.
pub(super) fn divide_left<F: Field>(
    field: &F,
    n: MatRef<'_, F::Elem>,
    side: Triangle,
    x: MatMut<'_, F::Elem>,
) {
    let (size, columns) = (n.rows(), x.columns());
    if size <= 1 {
        return;
    }
    let middle = if size > LEAF { halves(size).0.end } else { size / 2 };
    let (top, bottom) = x.split_rows(middle);
    let (low, high) = ((0..middle, top), (middle..size, bottom));
    let ((first, mut solved), (second, mut rest)) =
        if side == Triangle::Lower { (low, high) } else { (high, low) };
    divide_left(
        field,
        n.block(first.clone(), first.clone()),
        side,
        solved.block_mut(0..first.len(), 0..columns),
    );
    mul_add(
        field,
        rest.block_mut(0..second.len(), 0..columns),
        n.block(second.clone(), first),
        solved.view(),
    );
    divide_left(field, n.block(second.clone(), second), side, rest);
}
