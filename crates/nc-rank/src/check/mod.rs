//! Checkers for both halves of a proof.
//!
//! They are exact and deterministic, and call no solver: they multiply, compare and take ranks.

pub(crate) mod rational;

use std::collections::BTreeMap;

use dvsf_field::{Field, GaloisField};
use dvsf_linalg::{Matrix, Silent, SparseLu, SparseMatrix, memory};

use crate::ground::Route;
use crate::{Ground, LinearMatrix, NcRank, ShrunkSubspace, Substitution, Vector, Witness};

/// Why something is no proof about the matrix at hand.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Invalid {
    /// A size or an index does not fit.
    #[error("the proof does not fit the shape of the matrix, or the number of its symbols")]
    Shape,
    /// The witness is of another characteristic or kind, or its prime divides a denominator.
    #[error("the witness is not over a field that the matrix has an image in")]
    Field,
    /// Some vector has no coordinate at which it alone is nonzero.
    #[error("the vectors of the subspace are not shown to be independent")]
    Dependent,
    /// Some u B_k v is not zero.
    #[error("the matrix does not vanish on the subspace")]
    NotVanishing,
    /// The witness of an inverted expression falls short.
    #[error("a denominator is not shown to differ from zero")]
    Denominator,
    /// Both halves hold, and together they do not give the rank that is claimed.
    #[error("the proof shows only that the nc-rank is from {lower} to {upper}")]
    Bounds {
        /// What the witness proves.
        lower: usize,
        /// What the subspace proves.
        upper: usize,
    },
    /// The check would pass the memory limit.
    #[error("the proof is too large to check within the memory limit")]
    TooLarge,
}

/// Checks that `answer` proves its rank.
///
/// ```
/// use nc_rank::{LinearMatrix, Matrix, Method, Rational, Rationals, Silent, check};
///
/// let b = Matrix::new(2, 2, [1, 2, 2, 4].map(Rational::from).to_vec());
/// let matrix = LinearMatrix::from_matrices(&Rationals, &[b]);
/// let mut answer = nc_rank::solve(&Rationals, &matrix, Method::BlowUp, &mut rand::rng(), &Silent)?;
/// assert_eq!(check::proof(&Rationals, &matrix, &answer), Ok(()));
/// answer.rank = 2;
/// assert_eq!(check::proof(&Rationals, &matrix, &answer), Err(check::Invalid::Bounds { lower: 1, upper: 1 }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn proof<F: Ground>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    answer: &NcRank<F::Elem>,
) -> Result<(), Invalid> {
    let upper = upper_bound(field, matrix, &answer.subspace)?;
    let lower = lower_bound(field, matrix, &answer.witness)?;
    if lower == answer.rank && upper == answer.rank { Ok(()) } else { Err(Invalid::Bounds { lower, upper }) }
}

/// The lower bound on the nc-rank that `witness` proves.
pub fn lower_bound<F: Ground>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    witness: &Witness,
) -> Result<usize, Invalid> {
    F::Route::lower_bound(field, matrix, witness)
}

/// The upper bound on the nc-rank that `subspace` proves.
pub fn upper_bound<F: Ground>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    subspace: &ShrunkSubspace<F::Elem>,
) -> Result<usize, Invalid> {
    own_coordinates(field, &subspace.basis, matrix.rows())?;
    own_coordinates(field, &subspace.annihilator, matrix.columns())?;
    let bound = matrix.rows() + matrix.columns() - subspace.basis.len() - subspace.annihilator.len();
    let is_empty = subspace.basis.is_empty() || subspace.annihilator.is_empty();
    if is_empty || F::Route::vanishes(field, matrix, subspace) {
        Ok(bound)
    } else {
        Err(Invalid::NotVanishing)
    }
}

/// For each vector, a coordinate at which it alone is not zero.
pub(crate) fn own_coordinates<F: Field>(
    field: &F,
    vectors: &[Vector<F::Elem>],
    dimension: usize,
) -> Result<Vec<usize>, Invalid> {
    if !vectors.iter().all(|vector| vector.fits(dimension)) {
        return Err(Invalid::Shape);
    }
    let mut users = vec![0usize; dimension];
    vectors.iter().flat_map(|vector| vector.entries(field)).for_each(|(i, _)| users[i] += 1);
    let own = |vector: &Vector<F::Elem>| vector.entries(field).map(|(i, _)| i).find(|&i| users[i] == 1);
    vectors.iter().map(own).collect::<Option<_>>().ok_or(Invalid::Dependent)
}

/// Whether U B_k V is zero for every k. It is (U lefts) (rights V), for the left and right vectors of B_k.
pub(crate) fn vanishes<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    subspace: &ShrunkSubspace<F::Elem>,
) -> bool {
    let lefts = Vector::transpose(field, matrix.dyads().map(|dyad| &dyad.left));
    let u_lefts = Vector::product(field, &Vec::from_iter(&subspace.basis), |i| lefts.get(&i));
    let u_lefts = Vector::transpose(field, &u_lefts);
    let v = Vector::transpose(field, &subspace.annihilator);
    let mut first = 0;
    matrix.coefficients().iter().all(|b| {
        let (rights, columns): (Vec<_>, Vec<_>) = u_lefts
            .range(first..first + b.dyads().len())
            .map(|(t, column)| (&b.dyads()[t - first].right, column))
            .unzip();
        first += b.dyads().len();
        let rights_v = Vector::product(field, &rights, |j| v.get(&j));
        let rows = Vector::transpose(field, columns);
        let block = Vector::product(field, &Vec::from_iter(rows.values()), |t| rights_v.get(t));
        block.iter().all(|row| row.entries(field).next().is_none())
    })
}

/// The substitution in `witness`, if it has one square matrix of points for each symbol.
pub(crate) fn substitution<'a, T>(
    matrix: &LinearMatrix<T>,
    witness: &'a Witness,
) -> Result<&'a Substitution, Invalid> {
    let Witness::Substitution(substitution) = witness else { return Err(Invalid::Field) };
    let Substitution { size, points, matrices } = substitution;
    let is_square = |x: &Matrix<u64>| x.rows() == *size && x.columns() == *size;
    if *size == 0 || matrices.len() != matrix.coefficients().len() || !matrices.iter().all(is_square) {
        return Err(Invalid::Shape);
    }
    let count = points.as_ref().map_or(1 << 63, GaloisField::order);
    matrices
        .iter()
        .flat_map(Matrix::entries)
        .all(|&x| x < count)
        .then_some(substitution)
        .ok_or(Invalid::Field)
}

/// The bound that a substitution proves over any field, with each point written as a matrix of integers.
pub(crate) fn substitute_integers<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    substitution: &Substitution,
) -> Result<usize, Invalid> {
    if let Some(points) = &substitution.points {
        let side = substitution.size.saturating_mul(points.degree());
        memory::check::<u64>(&[substitution.matrices.len(), side, side]).map_err(|_| Invalid::TooLarge)?;
        if points.characteristic() != field.characteristic() {
            return Err(Invalid::Field);
        }
    }
    substitute(field, matrix, &substitution.over_integers(), &|n| field.integer(n as i64))
}

/// The bound that a substitution proves over a finite field, computed in the field of its points if that
/// contains the entries of the matrix.
pub(crate) fn substitute_finite(
    field: &GaloisField,
    matrix: &LinearMatrix<u64>,
    substitution: &Substitution,
) -> Result<usize, Invalid> {
    match &substitution.points {
        Some(points) if points.base() == field.base() && [1, points.degree()].contains(&field.degree()) => {
            substitute(points, matrix, substitution, &|x| x)
        }
        _ => substitute_integers(field, matrix, substitution),
    }
}

/// The rank of Σ B_k ⊗ X_k, divided by the size of the X_k and rounded up.
fn substitute<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    substitution: &Substitution,
    element: &dyn Fn(u64) -> F::Elem,
) -> Result<usize, Invalid> {
    let size = substitution.size;
    let mut dyads_in_row: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (b, x) in matrix.coefficients().iter().zip(&substitution.matrices) {
        for dyad in b.dyads() {
            dyad.left
                .entries(field)
                .for_each(|(i, a)| dyads_in_row.entry(i).or_default().push((x, a, &dyad.right)));
        }
    }
    if dyads_in_row.is_empty() {
        return Ok(0);
    }
    let fits =
        |dimensions: &[usize]| memory::check::<[F::Elem; 4]>(dimensions).map_err(|_| Invalid::TooLarge);
    fits(&[matrix.rows() + matrix.columns(), size])?;
    let mut blown_up = SparseMatrix::new(matrix.columns() * size);
    for (dyads, s) in dyads_in_row.values().flat_map(|dyads| (0..size).map(move |s| (dyads, s))) {
        let mut row = Vec::new();
        for t in 0..size {
            let scalars: Vec<_> = dyads.iter().map(|(x, a, _)| field.mul(&element(x[(s, t)]), a)).collect();
            let parts: Vec<_> = scalars.iter().zip(dyads).map(|(scalar, dyad)| (scalar, dyad.2)).collect();
            let part = Vector::combination(field, &parts);
            row.extend(part.entries(field).map(|(j, x)| (t * matrix.columns() + j, x.clone())));
        }
        blown_up.push_row(row);
        fits(&[blown_up.stored()])?;
    }
    Ok(SparseLu::new(field, &blown_up, &Silent).map_err(|_| Invalid::TooLarge)?.rank().div_ceil(size))
}
