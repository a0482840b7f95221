//! What the modular loops need of an instruction set.

use crate::PrimeField;

/// The most products of residues that a [`Lanes::Sum`] takes. A product of two sums of residues counts as two.
pub(super) const DEPTH: usize = 256;

/// Arithmetic modulo p on a few words at once. A value of the type proves that the processor has the instructions.
///
/// Products are added up exactly, and reduced once at the end. Every method must be inlined always, and so must
/// everything between it and [`Job::run`], to be compiled with those instructions. That rules out closures.
pub(crate) trait Lanes: Copy {
    /// The number of lanes.
    const WIDTH: usize;
    /// The rows of the tile of a product that is held in registers: at most 4.
    const ROWS: usize;
    /// The width of that tile, in vectors: 1 or 2.
    const VECTORS: usize;

    /// A word in each lane.
    type Words: Copy;
    /// A sum of products in each lane.
    type Sum: Copy;
    /// A residue, prepared to multiply many others.
    type Scalar: Copy;

    /// The first words of `source`, and zeros past its end.
    fn load(self, source: &[u64]) -> Self::Words;
    /// Writes as many lanes as `target` has room for.
    fn store(self, target: &mut [u64], words: Self::Words);
    fn splat(self, word: u64) -> Self::Words;

    /// The sum of residues, as a residue.
    fn add(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn prepare(self, scalar: u64) -> Self::Scalar;
    /// The product of residues, as a residue.
    fn scale(self, scalar: Self::Scalar, x: Self::Words) -> Self::Words;

    /// Residues in the form that the multiplier takes. Zero stays the zero word.
    fn to_factor(self, residues: Self::Words) -> Self::Words;
    /// The sum of two factors, not reduced.
    fn add_factors(self, a: Self::Words, b: Self::Words) -> Self::Words;
    /// An empty sum that will take exactly `products` calls of [`mul_add`](Self::mul_add).
    fn start(self, products: usize) -> Self::Sum;
    /// `sum + a b`, for factors below 2p.
    fn mul_add(self, sum: Self::Sum, a: Self::Words, b: Self::Words) -> Self::Sum;
    /// `sum + residues`. A sum takes up to four of these.
    fn include(self, sum: Self::Sum, residues: Self::Words) -> Self::Sum;
    fn reduce(self, sum: Self::Sum) -> Self::Words;
}

/// Work that is generic over the instruction set.
pub(crate) trait Job {
    type Output;

    fn run<L: Lanes>(self, field: &PrimeField, lanes: L) -> Self::Output;
}
