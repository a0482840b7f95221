//! Operations on vectors of residues.

use super::lanes::{DEPTH, Job, Lanes};
use crate::{Field, PrimeField};

/// `Σ x_i y_i`, for slices of one length.
pub(crate) struct Dot<'a> {
    pub(crate) x: &'a [u64],
    pub(crate) y: &'a [u64],
}

impl Job for Dot<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<L: Lanes>(self, field: &PrimeField, lanes: L) -> u64 {
        let w = L::WIDTH;
        let mut total = lanes.splat(0);
        for (x, y) in self.x.chunks(DEPTH * w).zip(self.y.chunks(DEPTH * w)) {
            let mut sum = lanes.include(lanes.start(x.len().div_ceil(w)), total);
            let whole = x.len() / w * w;
            for (x, y) in x.chunks_exact(w).zip(y.chunks_exact(w)) {
                sum = lanes.mul_add(sum, factors(lanes, x), factors(lanes, y));
            }
            if whole < x.len() {
                sum = lanes.mul_add(sum, factors(lanes, &x[whole..]), factors(lanes, &y[whole..]));
            }
            total = lanes.reduce(sum);
        }
        let mut parts = [0; 8];
        lanes.store(&mut parts, total);
        parts[1..w].iter().fold(parts[0], |sum, part| field.add(&sum, part))
    }
}

/// The first residues of `source`, ready to be multiplied.
#[inline(always)]
pub(super) fn factors<L: Lanes>(lanes: L, source: &[u64]) -> L::Words {
    lanes.to_factor(lanes.load(source))
}

/// `y += a x`, for slices of one length.
pub(crate) struct Axpy<'a> {
    pub(crate) y: &'a mut [u64],
    pub(crate) a: u64,
    pub(crate) x: &'a [u64],
}

impl Job for Axpy<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, _: &PrimeField, lanes: L) {
        let a = lanes.prepare(self.a);
        let (mut ys, mut xs) = (self.y.chunks_exact_mut(L::WIDTH), self.x.chunks_exact(L::WIDTH));
        for (y, x) in (&mut ys).zip(&mut xs) {
            lanes.store(y, lanes.add(lanes.load(y), lanes.scale(a, lanes.load(x))));
        }
        let (y, x) = (ys.into_remainder(), xs.remainder());
        if !y.is_empty() {
            lanes.store(y, lanes.add(lanes.load(y), lanes.scale(a, lanes.load(x))));
        }
    }
}

/// `x = a x`.
pub(crate) struct Scale<'a> {
    pub(crate) a: u64,
    pub(crate) x: &'a mut [u64],
}

impl Job for Scale<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, _: &PrimeField, lanes: L) {
        let a = lanes.prepare(self.a);
        for x in self.x.chunks_mut(L::WIDTH) {
            lanes.store(x, lanes.scale(a, lanes.load(x)));
        }
    }
}
