//! The laws that the algorithms rely on, as tests to run on a field or a ring of your own.
//!
//! Each function tries every combination of the samples, so a handful is enough.

use crate::{Elem, Field, HigherDerivation, Invertible, Ore};

/// A law that failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{law} fails: one side is {left}, and the other is {right}")]
#[non_exhaustive]
pub struct Violation {
    /// The law, such as `HD2`.
    pub law: &'static str,
    /// The value of its left side.
    pub left: String,
    /// The value of its right side.
    pub right: String,
}

fn same<F: Field>(field: &F, law: &'static str, left: &F::Elem, right: &F::Elem) -> Result<(), Violation> {
    if field.equal(left, right) {
        return Ok(());
    }
    Err(Violation { law, left: field.show(left), right: field.show(right) })
}

fn pairs<T>(samples: &[T]) -> impl Iterator<Item = (&T, &T)> {
    samples.iter().flat_map(move |a| samples.iter().map(move |b| (a, b)))
}

/// The axioms of a skew field, and that the bulk operations agree with the scalar ones.
pub fn field<F: Field>(k: &F, samples: &[F::Elem]) -> Result<(), Violation> {
    for a in samples {
        same(k, "a + 0 = a", &k.add(a, &k.zero()), a)?;
        same(k, "a + -a = 0", &k.add(a, &k.neg(a)), &k.zero())?;
        same(k, "1 a = a 1", &k.mul(&k.one(), a), &k.mul(a, &k.one()))?;
        same(k, "1 a = a", &k.mul(&k.one(), a), a)?;
        match k.inv(a) {
            Some(inverse) => same(k, "a a^-1 = 1", &k.mul(a, &inverse), &k.one())?,
            None => same(k, "only zero has no inverse", a, &k.zero())?,
        }
        let (mut sums, mut products) = (samples.to_vec(), samples.to_vec());
        k.axpy(&mut sums, a, samples);
        k.scale(a, &mut products);
        for ((b, sum), product) in samples.iter().zip(&sums).zip(&products) {
            same(k, "scale", product, &k.mul(a, b))?;
            same(k, "axpy", sum, &k.add(b, product))?;
        }
        let dot = samples.iter().zip(&sums).fold(k.zero(), |dot, (x, y)| k.add(&dot, &k.mul(x, y)));
        same(k, "dot", &k.dot(samples, &sums), &dot)?;
        for (b, c) in pairs(samples) {
            same(k, "b + c = c + b", &k.add(b, c), &k.add(c, b))?;
            same(k, "(a + b) + c = a + (b + c)", &k.add(&k.add(a, b), c), &k.add(a, &k.add(b, c)))?;
            same(k, "(a b) c = a (b c)", &k.mul(&k.mul(a, b), c), &k.mul(a, &k.mul(b, c)))?;
            same(k, "a (b + c) = a b + a c", &k.mul(a, &k.add(b, c)), &k.add(&k.mul(a, b), &k.mul(a, c)))?;
            same(k, "(b + c) a = b a + c a", &k.mul(&k.add(b, c), a), &k.add(&k.mul(b, a), &k.mul(c, a)))?;
        }
    }
    Ok(())
}

/// That σ is an automorphism and δ a σ-derivation, and that `has_sigma` and `has_delta` agree with them.
pub fn ore<R: Ore>(ring: &R, samples: &[Elem<R>]) -> Result<(), Violation> {
    let k = ring.field();
    for (a, b) in pairs(samples) {
        let (sum, product) = (k.add(a, b), k.mul(a, b));
        same(k, "σ^-1(σ(a)) = a", &ring.sigma_inverse(&ring.sigma(a)), a)?;
        same(k, "σ(σ^-1(a)) = a", &ring.sigma(&ring.sigma_inverse(a)), a)?;
        same(k, "σ is additive", &ring.sigma(&sum), &k.add(&ring.sigma(a), &ring.sigma(b)))?;
        same(k, "σ is multiplicative", &ring.sigma(&product), &k.mul(&ring.sigma(a), &ring.sigma(b)))?;
        same(k, "δ is additive", &ring.delta(&sum), &k.add(&ring.delta(a), &ring.delta(b)))?;
        let leibniz = k.add(&k.mul(&ring.sigma(a), &ring.delta(b)), &k.mul(&ring.delta(a), b));
        same(k, "δ(a b) = σ(a) δ(b) + δ(a) b", &ring.delta(&product), &leibniz)?;
        if !ring.has_sigma() {
            same(k, "has_sigma", &ring.sigma(a), a)?;
        }
        if !ring.has_delta() {
            same(k, "has_delta", &ring.delta(a), &k.zero())?;
        }
    }
    Ok(())
}

/// The axioms of a higher σ-derivation (the paper's HD1 to HD3) for δ_0 up to δ_`depth`, and that the ring's
/// rule for π a agrees with them.
///
/// That δ_0 is onto cannot be seen from samples; [`invertible`] checks it.
pub fn higher_derivation<R: HigherDerivation>(
    ring: &R,
    samples: &[Elem<R>],
    depth: usize,
) -> Result<(), Violation> {
    let k = ring.field();
    let delta = |d: usize, a: &Elem<R>| ring.delta_at(d, a);
    let conjugate = |a: &[Elem<R>]| -> Vec<Elem<R>> {
        (0..a.len()).map(|d| (0..=d).fold(k.zero(), |sum, j| k.add(&sum, &delta(j, &a[d - j])))).collect()
    };
    same(k, "HD3", &delta(0, &k.one()), &k.one())?;
    for (a, b) in pairs(samples) {
        // Entry m of moved[i] is the paper's Δ_i^(i+m)(b).
        let first = (0..=depth).map(|d| delta(d, b)).collect::<Vec<_>>();
        let moved: Vec<_> =
            std::iter::successors(Some(first), |x| Some(conjugate(x))).take(depth + 1).collect();
        for d in 0..=depth {
            same(k, "HD1", &delta(d, &k.add(a, b)), &k.add(&delta(d, a), &delta(d, b)))?;
            let sum = (0..=d).fold(k.zero(), |sum, i| k.add(&sum, &k.mul(&delta(i, a), &moved[i][d - i])));
            same(k, "HD2", &delta(d, &k.mul(a, b)), &sum)?;
        }
    }
    for ((got, want), a) in ring.conjugate(samples).iter().zip(conjugate(samples)).zip(samples) {
        same(k, "conjugate", got, &want)?;
        if ring.commutes() {
            same(k, "commutes", got, a)?;
        }
    }
    Ok(())
}

/// That `leading_inverse` inverts δ_0, and that `conjugate_back` inverts `conjugate`.
pub fn invertible<R: Invertible>(ring: &R, samples: &[Elem<R>]) -> Result<(), Violation> {
    for (a, back) in samples.iter().zip(ring.conjugate(&ring.conjugate_back(samples))) {
        same(ring.field(), "HD3", &ring.delta_at(0, &ring.leading_inverse(a)), a)?;
        same(ring.field(), "conjugate_back", &back, a)?;
    }
    Ok(())
}
