//! The fields that the coefficients may lie in.

use dvsf_field::lift::Height;
use dvsf_field::{Field, GaloisField, PrimeField, Rational, Rationals};
use dvsf_linalg::Progress;
use rand::RngCore;

use crate::{Error, Method, Oracle, Solution, WeightedMatrix, cost_scaling, lifting};

/// Q or a finite field: [`Rationals`], [`PrimeField`] or [`GaloisField`].
///
/// A matrix over a finite extension of one comes here by [`WeightedMatrix::restrict_scalars`].
pub trait Ground: nc_rank::Ground + Images {}

impl Ground for Rationals {}
impl Ground for PrimeField {}
impl Ground for GaloisField {}

/// All arithmetic is done in finite fields. Other crates cannot name this trait, so it may change.
#[allow(unreachable_pub)]
pub trait Images: Field {
    /// The field itself, if it is finite.
    fn finite(&self) -> Option<GaloisField>;

    /// The images in `field`, unless a denominator vanishes there. A finite field maps to itself.
    fn images<'a>(field: &GaloisField, values: impl Iterator<Item = &'a Self::Elem>) -> Option<Vec<u64>>
    where
        Self::Elem: 'a;

    /// [`Height::bits`] over Q.
    fn bits<'a>(values: impl Iterator<Item = &'a Self::Elem>) -> u64
    where
        Self::Elem: 'a;

    fn descend(
        &self,
        matrix: &WeightedMatrix<Self::Elem>,
        method: Method,
        oracle: Oracle,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Solution<Self::Elem>, Error>;
}

impl Images for Rationals {
    fn finite(&self) -> Option<GaloisField> {
        None
    }

    fn images<'a>(field: &GaloisField, values: impl Iterator<Item = &'a Rational>) -> Option<Vec<u64>> {
        field.base().rationals(values)
    }

    fn bits<'a>(values: impl Iterator<Item = &'a Rational>) -> u64 {
        Height::of(values).bits
    }

    fn descend(
        &self,
        matrix: &WeightedMatrix<Rational>,
        method: Method,
        oracle: Oracle,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Solution<Rational>, Error> {
        lifting::solve(matrix, method, oracle, rng, progress)
    }
}

/// A finite field whose elements are words.
#[allow(unreachable_pub)]
pub trait Words: Field<Elem = u64> + Into<GaloisField> {}

impl Words for PrimeField {}
impl Words for GaloisField {}

impl<F: Words> Images for F {
    fn finite(&self) -> Option<GaloisField> {
        Some(self.clone().into())
    }

    fn images<'a>(_: &GaloisField, values: impl Iterator<Item = &'a u64>) -> Option<Vec<u64>> {
        Some(values.copied().collect())
    }

    fn bits<'a>(_: impl Iterator<Item = &'a u64>) -> u64 {
        0
    }

    fn descend(
        &self,
        matrix: &WeightedMatrix<u64>,
        method: Method,
        oracle: Oracle,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Solution<u64>, Error> {
        let field = self.clone().into();
        let floor = matrix.lowest_powers(&field).into_iter().flatten().sum();
        cost_scaling::solve(&field, matrix, floor, method, oracle, rng, progress)
    }
}
