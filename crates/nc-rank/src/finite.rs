//! Solving over a finite field that may have too few elements to draw from.

use dvsf_field::{GaloisField, PrimeField};
use dvsf_linalg::{Lu, Matrix, Progress};
use rand::RngCore;

use crate::witness::multiplication_matrix;
use crate::{
    Error, LinearMatrix, Method, NcRank, ShrunkSubspace, Substitution, Vector, blow_up, deterministic,
};

/// A sample set of at least `wanted` points, and its size. It is a finite field if the characteristic is too
/// small for so many distinct integers, and otherwise `None`, for the integers from 0.
pub(crate) fn points_for(characteristic: u64, wanted: u64) -> (Option<GaloisField>, u64) {
    let base = PrimeField::new(characteristic).ok().filter(|base| base.modulus() < wanted);
    let points = base.map(|base| GaloisField::with_at_least(base, wanted));
    let count = points.as_ref().map_or(wanted, GaloisField::order);
    (points, count)
}

/// A field with `wanted` elements in which each element of `field` is stored as the same word, if there is one.
pub(crate) fn extension(field: &GaloisField, wanted: u64) -> Option<GaloisField> {
    if field.order() >= wanted {
        return Some(field.clone());
    }
    (field.degree() == 1).then(|| GaloisField::with_at_least(field.base(), wanted))
}

/// The matrix over the prime subfield, whose ranks are larger by a factor of the degree.
pub(crate) fn restricted(
    field: &GaloisField,
    matrix: &LinearMatrix<u64>,
) -> (GaloisField, LinearMatrix<u64>) {
    let base = GaloisField::from(field.base());
    let matrix = matrix.restrict_scalars(&base, field.degree(), |x| multiplication_matrix(field, x));
    (base, matrix)
}

/// The nc-rank. `hint` is the witness of the same matrix modulo another prime, and only saves time.
pub(crate) fn solve(
    field: &GaloisField,
    matrix: &LinearMatrix<u64>,
    method: Method,
    hint: Option<&Substitution>,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<NcRank<u64>, Error> {
    let wanted = match method {
        Method::BlowUp => blow_up::points_wanted(matrix),
        Method::Deterministic => deterministic::points_wanted(matrix),
        #[cfg(feature = "scaling")]
        Method::Scaling => return Err(Error::NotRational),
    };
    // The subspace is unique, so it is fixed by the Galois group and its entries lie in `field`.
    let Some(work) = extension(field, wanted) else {
        let (base, larger) = restricted(field, matrix);
        let NcRank { rank, witness, subspace } = solve(&base, &larger, method, None, rng, progress)?;
        let subspace = extend_scalars(field, matrix, &subspace.basis);
        return Ok(NcRank { rank: rank / field.degree(), witness, subspace });
    };
    if method == Method::Deterministic {
        return deterministic::solve(&work, matrix, hint, progress);
    }
    let mut draw = |size| blow_up::draw(Some(&work), work.order(), matrix.coefficients().len(), size, rng);
    blow_up::las_vegas(&work, matrix, hint.map_or(1, |hint| hint.size), &mut draw, |&x| x, progress)
}

/// The subspace over `field`, from a `basis` of it over the prime subfield.
///
/// Scalars commute with the coefficients, so the span over `field` of an optimal subspace is optimal too.
fn extend_scalars(
    field: &GaloisField,
    matrix: &LinearMatrix<u64>,
    basis: &[Vector<u64>],
) -> ShrunkSubspace<u64> {
    let rows = matrix.rows();
    let columns = matrix.columns();
    let degree = field.degree();
    let coordinates: Vec<u64> = basis.iter().flat_map(|u| u.to_dense(field, rows * degree)).collect();
    let entries = coordinates.chunks(degree).map(|digits| field.element(digits));
    let spanning = Lu::new(field, Matrix::new(basis.len(), rows, entries.collect())).reduced_echelon_form();
    let image = |b: &crate::Coefficient<u64>| {
        dvsf_linalg::product(field, &spanning, &b.to_matrix(field, rows, columns)).into_entries()
    };
    let images = matrix.coefficients().iter().flat_map(image).collect();
    let images = Matrix::new(matrix.coefficients().len() * spanning.rows(), columns, images);
    crate::wong::reduced_form(field, spanning, images)
}
