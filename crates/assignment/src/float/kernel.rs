//! The loops over a whole row. They are written on arrays of lanes, and compiled once for each instruction set.

use std::array::from_fn;

use super::cells::Cell;

const LANES: usize = 8;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kernel(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Kernel {
    /// Those that the processor has, from the fastest to the portable one.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vector = [
            is_x86_feature_detected!("avx512f").then_some(Instructions::Avx512),
            is_x86_feature_detected!("avx2").then_some(Instructions::Avx2),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let vector: [Option<Instructions>; 0] = [];
        vector.into_iter().flatten().chain([Instructions::Portable]).map(Self)
    }

    pub(super) fn fastest() -> Self {
        Self::available().next().unwrap_or(Self(Instructions::Portable))
    }

    /// Calls `work`. The part of it that is inlined is compiled for these instructions.
    #[allow(unsafe_code, reason = "the instructions are chosen at run time")]
    #[inline(always)]
    pub(super) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Instructions::Portable => work(),
            // SAFETY: `available` makes this kernel only if the processor has AVX2.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { with_avx2(work) },
            // SAFETY: `available` makes this kernel only if the processor has AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { with_avx512(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// The lesser of two numbers, or `old` if `new` is NaN. Unlike `f64::min`, it is one instruction.
#[inline(always)]
pub(super) fn least(new: f64, old: f64) -> f64 {
    if new < old { new } else { old }
}

#[inline(always)]
fn least_lane(lanes: [f64; LANES]) -> f64 {
    let half: [f64; LANES / 2] = from_fn(|lane| least(lanes[lane], lanes[lane + LANES / 2]));
    least(least(half[0], half[2]), least(half[1], half[3]))
}

/// The length of the path that ends with an edge of this weight. `base` is that to its row, less the row's potential.
#[inline(always)]
pub(super) fn distance(weight: f64, potential: f64, base: f64) -> f64 {
    (weight - potential) + base
}

/// The least distances after a row was scanned.
pub(super) struct Nearest {
    pub(super) any: f64,
    pub(super) free: f64,
}

/// Lowers the `distances` of the columns through one row. `barriers` is 0 for a free column, and else infinite.
#[inline(always)]
pub(super) fn relax<C: Cell>(
    row: &[C],
    sign: f64,
    base: f64,
    potentials: &[f64],
    barriers: &[f64],
    distances: &mut [f64],
) -> Nearest {
    let through = |cell: C, potential, old| least(distance(cell.rounded() * sign, potential, base), old);
    let (row, row_tail) = row.as_chunks::<LANES>();
    let (potentials, potentials_tail) = potentials.as_chunks::<LANES>();
    let (barriers, barriers_tail) = barriers.as_chunks::<LANES>();
    let (distances, distances_tail) = distances.as_chunks_mut::<LANES>();
    let mut any = [f64::INFINITY; LANES];
    let mut free = [f64::INFINITY; LANES];
    for ((cells, potentials), (barriers, distances)) in
        row.iter().zip(potentials).zip(barriers.iter().zip(distances))
    {
        let new: [f64; LANES] = from_fn(|lane| through(cells[lane], potentials[lane], distances[lane]));
        any = from_fn(|lane| least(new[lane], any[lane]));
        free = from_fn(|lane| least(new[lane] + barriers[lane], free[lane]));
        *distances = new;
    }
    let mut nearest = Nearest { any: least_lane(any), free: least_lane(free) };
    for ((&cell, &potential), (barrier, distance)) in
        row_tail.iter().zip(potentials_tail).zip(barriers_tail.iter().zip(distances_tail))
    {
        *distance = through(cell, potential, *distance);
        nearest =
            Nearest { any: least(*distance, nearest.any), free: least(*distance + barrier, nearest.free) };
    }
    nearest
}

/// The first index at which `test` holds for the two slices.
#[inline(always)]
pub(super) fn position(left: &[f64], right: &[f64], test: impl Fn(f64, f64) -> bool) -> Option<usize> {
    let chunks = left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0);
    let mut start = 0;
    for (left, right) in chunks {
        if (0..LANES).fold(false, |any, lane| any | test(left[lane], right[lane])) {
            break;
        }
        start += LANES;
    }
    left[start..].iter().zip(&right[start..]).position(|(&a, &b)| test(a, b)).map(|offset| start + offset)
}

/// Appends the columns whose weight is not above `bound` plus their potential. A NaN is not above anything.
#[inline(always)]
pub(super) fn not_above<C: Cell>(row: &[C], sign: f64, bound: f64, potentials: &[f64], found: &mut Vec<u32>) {
    let is_above = |cell: C, potential: f64| cell.rounded() * sign > bound + potential;
    let mut collect = |start: usize, cells: &[C], potentials: &[f64]| {
        let (mut kept, mut count) = ([0; LANES], 0);
        for (lane, (&cell, &potential)) in cells.iter().zip(potentials).enumerate() {
            kept[count % LANES] = (start + lane) as u32;
            count += usize::from(!is_above(cell, potential));
        }
        found.extend_from_slice(&kept);
        found.truncate(found.len() - LANES + count);
    };
    let (row, row_tail) = row.as_chunks::<LANES>();
    let (potentials, potentials_tail) = potentials.as_chunks::<LANES>();
    for (chunk, (cells, potentials)) in row.iter().zip(potentials).enumerate() {
        if !(0..LANES).fold(true, |all, lane| all & is_above(cells[lane], potentials[lane])) {
            collect(chunk * LANES, cells, potentials);
        }
    }
    collect(row.len() * LANES, row_tail, potentials_tail);
}
