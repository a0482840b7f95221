//! The fields that a linear matrix may be over, and the way to compute over each.

use dvsf_field::{
    Commutative, Field, GaloisField, PrimeField, Quaternions, Rational, RationalFunctions, Rationals,
    symbolic,
};
use dvsf_linalg::Progress;
use rand::RngCore;

use crate::check::{self, Invalid};
use crate::{
    CommutativeRank, Error, LinearMatrix, Method, NcRank, ShrunkSubspace, Witness, blow_up, commutative,
    finite, lifting,
};

/// Exact arithmetic draws from this many times fewer points. That keeps the numbers short, and an unlucky draw
/// costs only time.
const DIRECT_POINTS_DIVISOR: u64 = 16;

/// A field that the coefficients of a linear matrix may lie in.
///
/// Any skew field will do. For one of your own, write `type Route = nc_rank::route::Direct;`.
pub trait Ground: Field {
    /// One of the types in [`route`].
    type Route: Route<Self>;
}

/// The ways to compute over a [`Ground`] field.
pub mod route {
    /// In the field's own arithmetic, with matrices of integers for the symbols.
    #[derive(Debug)]
    pub enum Direct {}

    /// In a finite field, extended if it has too few elements to draw from.
    #[derive(Debug)]
    pub enum Finite {}

    /// Modulo primes, with the subspace lifted to Q.
    #[derive(Debug)]
    pub enum Modular {}
}

impl Ground for Rationals {
    type Route = route::Modular;
}

impl Ground for PrimeField {
    type Route = route::Finite;
}

impl Ground for GaloisField {
    type Route = route::Finite;
}

impl Ground for Quaternions {
    type Route = route::Direct;
}

impl<F: Commutative> Ground for RationalFunctions<F> {
    type Route = route::Direct;
}

impl Ground for symbolic::Coefficients {
    type Route = route::Direct;
}

/// The operations that differ from field to field. Other crates cannot name it, so it may change.
#[allow(unreachable_pub)]
pub trait Route<F: Field> {
    fn solve(
        field: &F,
        matrix: &LinearMatrix<F::Elem>,
        method: Method,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<NcRank<F::Elem>, Error>;

    /// The rank at one random point, and the chance that the commutative rank is larger.
    fn sample_rank(
        field: &F,
        matrix: &LinearMatrix<F::Elem>,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<CommutativeRank, Error>;

    fn lower_bound(field: &F, matrix: &LinearMatrix<F::Elem>, witness: &Witness) -> Result<usize, Invalid>;

    fn vanishes(field: &F, matrix: &LinearMatrix<F::Elem>, subspace: &ShrunkSubspace<F::Elem>) -> bool {
        check::vanishes(field, matrix, subspace)
    }
}

impl<F: Field> Route<F> for route::Direct {
    fn solve(
        field: &F,
        matrix: &LinearMatrix<F::Elem>,
        method: Method,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<NcRank<F::Elem>, Error> {
        match method {
            Method::BlowUp => {}
            Method::Deterministic => return Err(Error::NoDivisionAlgebra),
            #[cfg(feature = "scaling")]
            Method::Scaling => return Err(Error::NotRational),
        }
        let wanted = blow_up::points_wanted(matrix) / DIRECT_POINTS_DIVISOR;
        let (points, count) = finite::points_for(field.characteristic(), wanted);
        let symbols = matrix.coefficients().len();
        let mut draw = |size| blow_up::draw(points.as_ref(), count, symbols, size, rng).over_integers();
        blow_up::las_vegas(field, matrix, 1, &mut draw, |&n| field.integer(n as i64), progress)
    }

    fn sample_rank(
        field: &F,
        matrix: &LinearMatrix<F::Elem>,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<CommutativeRank, Error> {
        commutative::sample_directly(field, matrix, rng, progress)
    }

    fn lower_bound(field: &F, matrix: &LinearMatrix<F::Elem>, witness: &Witness) -> Result<usize, Invalid> {
        check::substitute_integers(field, matrix, check::substitution(matrix, witness)?)
    }
}

impl<F: Field<Elem = u64> + Into<GaloisField>> Route<F> for route::Finite {
    fn solve(
        field: &F,
        matrix: &LinearMatrix<u64>,
        method: Method,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<NcRank<u64>, Error> {
        finite::solve(&field.clone().into(), matrix, method, None, rng, progress)
    }

    fn sample_rank(
        field: &F,
        matrix: &LinearMatrix<u64>,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<CommutativeRank, Error> {
        commutative::sample_finite(&field.clone().into(), matrix, rng, progress)
    }

    fn lower_bound(field: &F, matrix: &LinearMatrix<u64>, witness: &Witness) -> Result<usize, Invalid> {
        check::substitute_finite(&field.clone().into(), matrix, check::substitution(matrix, witness)?)
    }

    fn vanishes(field: &F, matrix: &LinearMatrix<u64>, subspace: &ShrunkSubspace<u64>) -> bool {
        check::vanishes(&field.clone().into(), matrix, subspace)
    }
}

impl Route<Rationals> for route::Modular {
    fn solve(
        _: &Rationals,
        matrix: &LinearMatrix<Rational>,
        method: Method,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<NcRank<Rational>, Error> {
        match method {
            #[cfg(feature = "scaling")]
            Method::Scaling => crate::scaling::solve(matrix, progress),
            _ => lifting::solve(matrix, method, rng, progress),
        }
    }

    fn sample_rank(
        _: &Rationals,
        matrix: &LinearMatrix<Rational>,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<CommutativeRank, Error> {
        commutative::sample_rational(matrix, rng, progress)
    }

    fn lower_bound(
        _: &Rationals,
        matrix: &LinearMatrix<Rational>,
        witness: &Witness,
    ) -> Result<usize, Invalid> {
        check::rational::lower_bound(matrix, witness)
    }

    fn vanishes(_: &Rationals, matrix: &LinearMatrix<Rational>, subspace: &ShrunkSubspace<Rational>) -> bool {
        check::rational::vanishes(matrix, subspace)
    }
}
