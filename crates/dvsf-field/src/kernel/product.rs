//! The matrix product modulo p.
//!
//! A large product packs a block of B for the second-level cache and a few rows of A for the first, and keeps a
//! tile of C in registers. It halves the multiplications with Winograd's identity
//!
//! a b + a' b' = (a + b')(a' + b) - a a' - b b',
//!
//! where a a' depends on the row alone and b b' on the column alone. The processor does the extra additions
//! in parallel with the multiplications.

use std::cell::Cell;
use std::ops::Range;

use super::lanes::{DEPTH, Job, Lanes};
use super::vector::{Dot, factors};
use crate::{Field, MatMut, MatRef, PrimeField};

/// The words in a packed block of B: 384 KiB.
const BLOCK: usize = 48 << 10;
/// The largest tile.
const ROWS: usize = 4;
const VECTORS: usize = 2;
/// B is multiplied column by column if a vector has at least this many lanes for each of its columns. Most
/// lanes would otherwise be idle.
const LANES_PER_COLUMN: usize = 4;
/// That also needs this inner dimension, since each dot product ends by reducing and summing its lanes.
const MIN_DOT_LENGTH: usize = 32;
/// Packing B needs at least this many rows of A to reuse it, and at least as many as a vector has lanes.
const MIN_PACKED_HEIGHT: usize = 4;
/// Packing also needs both sides of B to be this long, and [`MIN_PACKED_VECTORS`] vectors long, to repay the
/// corrections that Winograd's identity adds for each row and column.
const MIN_PACKED_SIDE: usize = 8;
const MIN_PACKED_VECTORS: usize = 3;
/// An unpacked B with more columns than this is read [`PREFETCHED_ROWS`] rows at a time.
const MAX_NARROW_WIDTH: usize = 64;
/// Each row of a wide, unpacked B is a separate stream for the hardware prefetcher, which tracks only a few.
const PREFETCHED_ROWS: usize = 32;

thread_local! {
    /// Room for a packed block. It is reused, since allocating and clearing it would dominate a small
    /// product.
    static PACKED: Cell<Vec<u64>> = const { Cell::new(Vec::new()) };
}

/// `C += A B`, for shapes that fit.
pub(crate) struct MulAdd<'c, 'a> {
    pub(crate) c: MatMut<'c, u64>,
    pub(crate) a: MatRef<'a, u64>,
    pub(crate) b: MatRef<'a, u64>,
}

impl Job for MulAdd<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, field: &PrimeField, lanes: L) {
        let Self { mut c, a, b } = self;
        let (height, depth, width) = (a.rows(), a.columns(), b.columns());
        if LANES_PER_COLUMN * width <= L::WIDTH && depth >= MIN_DOT_LENGTH {
            return by_columns(field, lanes, c, a, b);
        }
        let pack = height >= L::WIDTH.max(MIN_PACKED_HEIGHT)
            && depth.min(width) >= (MIN_PACKED_VECTORS * L::WIDTH).max(MIN_PACKED_SIDE);
        let most = if pack || width <= MAX_NARROW_WIDTH { DEPTH } else { PREFETCHED_ROWS };
        for inner in even_parts(depth, most, 2) {
            for columns in even_parts(width, BLOCK / inner.len(), 16) {
                let (a, b) = (a.block(0..height, inner.clone()), b.block(inner.clone(), columns.clone()));
                let c = c.block_mut(0..height, columns);
                if pack { packed(field, lanes, c, a, b) } else { unpacked(lanes, c, a, b) }
            }
        }
    }
}

/// Cuts `0..len` at multiples of `unit` into nearly equal parts, none longer than `most` rounded up to such a
/// multiple.
fn even_parts(len: usize, most: usize, unit: usize) -> impl Iterator<Item = Range<usize>> {
    let step = if len <= most { most } else { len.div_ceil(len.div_ceil(most)).next_multiple_of(unit) };
    let starts = std::iter::successors(Some(0), move |start| Some(start + step));
    starts.take_while(move |&start| start < len).map(move |start| start..len.min(start + step))
}

/// For a B too narrow to fill the lanes.
#[inline(always)]
fn by_columns<L: Lanes>(
    field: &PrimeField,
    lanes: L,
    mut c: MatMut<'_, u64>,
    a: MatRef<'_, u64>,
    b: MatRef<'_, u64>,
) {
    for j in 0..b.columns() {
        let column: Vec<u64> = (0..b.rows()).map(|k| b.row(k)[j]).collect();
        for i in 0..a.rows() {
            let entry = &mut c.row_mut(i)[j];
            *entry = field.add(entry, &Dot { x: a.row(i), y: &column }.run(field, lanes));
        }
    }
}

/// For a product too thin to repay packing.
#[inline(always)]
fn unpacked<L: Lanes>(lanes: L, mut c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
    let mut first = 0;
    while L::ROWS == ROWS && first + ROWS <= a.rows() {
        unpacked_rows::<L, ROWS>(lanes, &mut c, a, b, first);
        first += ROWS;
    }
    for row in first..a.rows() {
        unpacked_rows::<L, 1>(lanes, &mut c, a, b, row);
    }
}

#[inline(always)]
fn unpacked_rows<L: Lanes, const R: usize>(
    lanes: L,
    c: &mut MatMut<'_, u64>,
    a: MatRef<'_, u64>,
    b: MatRef<'_, u64>,
    first: usize,
) {
    let rows: [&[u64]; R] = std::array::from_fn(|i| &a.row(first + i)[..b.rows()]);
    if rows.iter().all(|row| is_zero(row)) {
        return;
    }
    for j in (0..b.columns()).step_by(L::WIDTH) {
        let mut sums = [lanes.start(b.rows()); R];
        for (k, source) in (0..b.rows()).zip(b.rows_from(j)) {
            // Lanes past the last column may hold other residues. Their sums are never stored.
            let y = factors(lanes, source);
            for i in 0..R {
                sums[i] = lanes.mul_add(sums[i], lanes.to_factor(lanes.splat(rows[i][k])), y);
            }
        }
        for (i, sum) in sums.into_iter().enumerate() {
            add_to(lanes, &mut c.row_mut(first + i)[j..], sum);
        }
    }
}

#[inline(always)]
fn is_zero(row: &[u64]) -> bool {
    row.iter().all(|&x| x == 0)
}

#[inline(always)]
fn add_to<L: Lanes>(lanes: L, target: &mut [u64], sum: L::Sum) {
    lanes.store(target, lanes.reduce(lanes.include(sum, lanes.load(target))));
}

/// A few rows of A. Entry k is paired with entry k + pairs.
#[repr(align(64))]
struct PackedRows {
    halves: [[[u64; DEPTH / 2]; 2]; ROWS],
    /// For each row, -Σ a a'.
    corrections: [u64; ROWS],
}

#[inline(always)]
fn packed<L: Lanes>(
    field: &PrimeField,
    lanes: L,
    mut c: MatMut<'_, u64>,
    a: MatRef<'_, u64>,
    b: MatRef<'_, u64>,
) {
    let pairs = b.rows().div_ceil(2);
    let span = L::VECTORS * L::WIDTH;
    let panel_len = (2 * pairs + 1) * span;
    let len = b.columns().div_ceil(span) * panel_len;
    let mut buffer = PACKED.take();
    buffer.resize(buffer.len().max(len + 8), 0);
    let aligned = buffer.as_ptr().align_offset(64).min(8);
    let panels = &mut buffer[aligned..][..len];
    pack_columns(field, lanes, b, panels, panel_len);

    let mut rows = PackedRows { halves: [[[0; DEPTH / 2]; 2]; ROWS], corrections: [0; ROWS] };
    for first in (0..a.rows()).step_by(L::ROWS) {
        let height = L::ROWS.min(a.rows() - first);
        if (0..height).all(|i| is_zero(a.row(first + i))) {
            continue;
        }
        for i in 0..height {
            let (x, y) = a.row(first + i).split_at(pairs);
            rows.corrections[i] = field.neg(&Dot { x: &x[..y.len()], y }.run(field, lanes));
            for (half, source) in rows.halves[i].iter_mut().zip([x, y]) {
                for (target, source) in half.chunks_exact_mut(L::WIDTH).zip(source.chunks(L::WIDTH)) {
                    lanes.store(target, factors(lanes, source));
                }
            }
        }
        let mut targets = c.block_mut(first..first + height, 0..b.columns()).into_rows::<ROWS>();
        for (panel, j) in panels.chunks_exact(panel_len).zip((0..).step_by(span)) {
            tile(lanes, &rows, panel, &mut targets, j);
        }
    }
    PACKED.set(buffer);
}

/// Cuts B into panels as wide as a tile. A panel holds -Σ b b', and then each pair of rows in turn.
#[inline(always)]
fn pack_columns<L: Lanes>(
    field: &PrimeField,
    lanes: L,
    b: MatRef<'_, u64>,
    panels: &mut [u64],
    panel_len: usize,
) {
    let w = L::WIDTH;
    let span = L::VECTORS * L::WIDTH;
    let pairs = b.rows().div_ceil(2);
    for k in 0..2 * pairs {
        let row = if k < b.rows() { b.row(k) } else { &[] };
        let place = span * if k < pairs { 1 + 2 * k } else { 2 + 2 * (k - pairs) };
        for (panel, j) in panels.chunks_exact_mut(panel_len).zip((0..).step_by(span)) {
            for v in 0..L::VECTORS {
                let source = row.get(j + v * w..).unwrap_or(&[]);
                lanes.store(&mut panel[place + v * w..][..w], factors(lanes, source));
            }
        }
    }
    let minus_one = lanes.prepare(field.modulus() - 1);
    for panel in panels.chunks_exact_mut(panel_len) {
        let (corrections, panel) = panel.split_at_mut(span);
        let mut sums = [lanes.start(pairs); VECTORS];
        for pair in panel.chunks_exact(2 * span) {
            for v in 0..L::VECTORS {
                sums[v] =
                    lanes.mul_add(sums[v], lanes.load(&pair[v * w..]), lanes.load(&pair[span + v * w..]));
            }
        }
        for v in 0..L::VECTORS {
            lanes.store(&mut corrections[v * w..], lanes.scale(minus_one, lanes.reduce(sums[v])));
        }
    }
}

/// Adds the product of `rows` and `panel` to the `targets` from `column` on, as far as they reach.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "constant ranges unroll, which keeps the sums in registers")]
fn tile<L: Lanes>(
    lanes: L,
    rows: &PackedRows,
    panel: &[u64],
    targets: &mut [&mut [u64]; ROWS],
    column: usize,
) {
    let (w, span) = (L::WIDTH, L::VECTORS * L::WIDTH);
    let (corrections, panel) = panel.split_at(span);
    let mut sums = [[lanes.start(panel.len() / (2 * span)); VECTORS]; ROWS];
    for (k, pair) in (0..DEPTH / 2).zip(panel.chunks_exact(2 * span)) {
        for i in 0..L::ROWS {
            let (a, a_next) = (lanes.splat(rows.halves[i][0][k]), lanes.splat(rows.halves[i][1][k]));
            for v in 0..L::VECTORS {
                let (b, b_next) = (lanes.load(&pair[v * w..]), lanes.load(&pair[span + v * w..]));
                sums[i][v] =
                    lanes.mul_add(sums[i][v], lanes.add_factors(a, b_next), lanes.add_factors(a_next, b));
            }
        }
    }
    for i in 0..L::ROWS {
        for v in 0..L::VECTORS {
            if column + v * w < targets[i].len() {
                let sum = lanes.include(sums[i][v], lanes.splat(rows.corrections[i]));
                let sum = lanes.include(sum, lanes.load(&corrections[v * w..]));
                add_to(lanes, &mut targets[i][column + v * w..], sum);
            }
        }
    }
}
