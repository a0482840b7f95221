//! The numbers of a dense table, and exact arithmetic on them in doubles.

use std::array::from_fn;
use std::ops::{Index, IndexMut};

use super::kernel::{LANES, Lanes};

/// The least positive double, of which every double is a multiple.
const FINEST_STEP: f64 = f64::from_bits(1);

/// A table's entry: a float, or a [`Split`].
#[allow(unreachable_pub, reason = "it seals `Float`, and is not for users to name")]
pub trait Cell: Copy {
    /// The nearest double.
    fn rounded(self) -> f64;

    /// The exact value.
    #[inline(always)]
    fn split(self) -> Split {
        Split { high: 0.0, low: self.rounded() }
    }
}

/// The exact sum of two doubles: a multiple of a [`Step`], and a rest of at most half a step.
///
/// If one is at least another in the derived order, so is its value.
#[allow(unreachable_pub, reason = "it appears in `Cell`")]
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Split {
    pub(super) high: f64,
    pub(super) low: f64,
}

impl Cell for f64 {
    #[inline(always)]
    fn rounded(self) -> f64 {
        self
    }
}

impl Cell for f32 {
    #[inline(always)]
    fn rounded(self) -> f64 {
        self.into()
    }
}

impl Cell for Split {
    #[inline(always)]
    fn rounded(self) -> f64 {
        self.high + self.low
    }

    #[inline(always)]
    fn split(self) -> Split {
        self
    }
}

/// A power of two. Its multiples are added and subtracted exactly, as long as they stay below 2^53 steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Step(pub(super) f64);

impl Step {
    /// A [`Step::below`] a number fits into it fewer than 2 to this power times. That leaves five bits for sums.
    const BITS: i32 = 48;

    /// The step for potentials and matched weights of size up to `largest`.
    #[inline(always)]
    pub(super) fn below(largest: f64) -> Self {
        let power_of_two = f64::from_bits(largest.to_bits() & f64::INFINITY.to_bits());
        let step = power_of_two.max(f64::MIN_POSITIVE) / (1u64 << (Self::BITS - 1)) as f64;
        Self(if largest == 0.0 { FINEST_STEP } else { step })
    }

    /// The nearest multiple to a number of fewer than 2^51 steps.
    #[inline(always)]
    pub(super) fn round(self, number: f64) -> f64 {
        // The doubles near this one are a step apart.
        let offset = self.0 * (3u64 << 51) as f64;
        (number + offset) - offset
    }

    /// `value - multiple`, exactly. Both are below 2^51 steps, and `value` was split at this step or a larger one.
    #[inline(always)]
    pub(super) fn subtract(self, value: Split, multiple: f64) -> Split {
        let carry = self.round(value.low);
        Split { high: (value.high - multiple) + carry, low: value.low - carry }
    }
}

/// A borrowed table as a minimisation, with at least one row and no more rows than columns.
#[derive(Clone, Copy)]
pub(super) struct View<'a, C> {
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) cells: &'a [C],
    /// The factor of every cell: 1, or -1 for a maximisation. A power of two does too, if no product is rounded.
    pub(super) sign: f64,
}

impl<'a, C: Cell> View<'a, C> {
    /// The number of vectors that cover a row.
    #[inline(always)]
    pub(super) fn vectors(&self) -> usize {
        self.columns.div_ceil(LANES)
    }

    /// Calls `visit` with the index and the weights of each vector of a row. Lanes beyond its end hold other cells.
    #[inline(always)]
    pub(super) fn scan<L: Lanes>(&self, lanes: L, row: usize, mut visit: impl FnMut(usize, L::Vector)) {
        let (sign, last) = (lanes.splat(self.sign), self.vectors() - 1);
        let (body, rest) = self.cells[row * self.columns..].split_at(last * LANES);
        for (index, cells) in body.as_chunks().0.iter().enumerate() {
            visit(index, lanes.mul(lanes.load(rounded(cells)), sign));
        }
        let tail = match rest.first_chunk() {
            Some(cells) => lanes.load(rounded(cells)),
            None => lanes.load(from_fn(|lane| rest[lane.min(rest.len() - 1)].rounded())),
        };
        visit(last, lanes.mul(tail, sign));
    }

    #[inline(always)]
    pub(super) fn rounded(&self, row: usize, column: usize) -> f64 {
        self.cells[row * self.columns + column].rounded() * self.sign
    }

    #[inline(always)]
    pub(super) fn exact(&self, row: usize, column: usize) -> Split {
        let Split { high, low } = self.cells[row * self.columns + column].split();
        Split { high: high * self.sign, low: low * self.sign }
    }
}

#[inline(always)]
fn rounded<C: Cell>(cells: &[C; LANES]) -> [f64; LANES] {
    from_fn(|lane| cells[lane].rounded())
}

/// A double for each column, padded to whole vectors and aligned as a cache line.
#[derive(Default)]
pub(super) struct Line(Vec<Aligned>);

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Aligned(pub(super) [f64; LANES]);

impl Line {
    #[inline(always)]
    pub(super) fn refill(&mut self, vectors: usize, value: f64) {
        refill(&mut self.0, vectors, Aligned([value; LANES]));
    }

    #[inline(always)]
    pub(super) fn vectors(&self) -> &[Aligned] {
        &self.0
    }

    #[inline(always)]
    pub(super) fn vectors_mut(&mut self) -> &mut [Aligned] {
        &mut self.0
    }
}

impl Index<usize> for Line {
    type Output = f64;

    #[inline(always)]
    fn index(&self, column: usize) -> &f64 {
        &self.0[column / LANES].0[column % LANES]
    }
}

impl IndexMut<usize> for Line {
    #[inline(always)]
    fn index_mut(&mut self, column: usize) -> &mut f64 {
        &mut self.0[column / LANES].0[column % LANES]
    }
}

/// Sets a vector to `length` copies of `value`, in the memory that it has.
#[inline(always)]
pub(super) fn refill<T: Clone>(vector: &mut Vec<T>, length: usize, value: T) {
    vector.clear();
    vector.resize(length, value);
}
