//! The answer, and the two objects that prove it.

use dvsf_field::{Field, GaloisField};
use dvsf_linalg::Matrix;
use num_bigint::BigInt;

use crate::{Vector, check};

/// The nc-rank of a linear matrix, with a proof each way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NcRank<T> {
    /// The rank over the free skew field.
    pub rank: usize,
    /// Proves that it is no smaller. See [`check::lower_bound`].
    pub witness: Witness,
    /// Proves that it is no larger. See [`check::upper_bound`].
    pub subspace: ShrunkSubspace<T>,
}

impl<T> NcRank<T> {
    /// A claim to hand to [`check::proof`].
    pub fn new(rank: usize, witness: Witness, subspace: ShrunkSubspace<T>) -> Self {
        Self { rank, witness, subspace }
    }
}

/// A proof of a lower bound on the nc-rank.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Witness {
    /// Matrices to put for the symbols.
    Substitution(Substitution),
    /// An operator scaling, over Q.
    Scaling(IntegerScaling),
}

/// A d × d matrix X_k for each symbol. If Σ X_k ⊗ B_k has rank ρ, the nc-rank is at least ρ / d.
#[derive(Clone, Debug)]
pub struct Substitution {
    /// d.
    pub size: usize,
    /// The finite field whose elements the entries name, or `None` if they are integers.
    ///
    /// In positive characteristic it extends the prime subfield. Over Q it is a prime field, and the rank is taken
    /// modulo that prime.
    pub points: Option<GaloisField>,
    /// X_k, for each coefficient in turn.
    pub matrices: Vec<Matrix<u64>>,
}

impl Substitution {
    /// The same substitution with integer entries: an element of GF(p^e) becomes the e × e matrix that multiplies
    /// by it.
    pub(crate) fn over_integers(&self) -> Self {
        let Some(points) = &self.points else { return self.clone() };
        let degree = points.degree();
        let size = self.size * points.degree();
        let expand = |x: &Matrix<u64>| {
            let blocks = x.map(|entry| multiplication_matrix(points, entry));
            Matrix::from_fn(size, size, |i, j| blocks[(i / degree, j / degree)][(i % degree, j % degree)])
        };
        Self { size, points: None, matrices: self.matrices.iter().map(expand).collect() }
    }
}

/// The matrix of multiplication by `x` over the prime subfield, for [`LinearMatrix::restrict_scalars`].
///
/// Row i holds the coordinates of a^i x, where a generates the field.
///
/// [`LinearMatrix::restrict_scalars`]: crate::LinearMatrix::restrict_scalars
pub fn multiplication_matrix(field: &GaloisField, x: &u64) -> Matrix<u64> {
    let basis = (0..field.degree() as u32).map(|i| field.characteristic().pow(i));
    let rows = basis.flat_map(|power| field.coordinates(&field.mul(&power, x)));
    Matrix::new(field.degree(), field.degree(), rows.collect())
}

/// Matrices L and R and a weight w_k for each symbol, which give C_k = w_k L B_k Rᵀ.
///
/// Let λ be the largest sum of magnitudes along a row of Σ C_k C_kᵀ or Σ C_kᵀ C_k. Both are then at most λ I, so
/// the nc-rank is at least Σ |C_k|² / λ.
#[derive(Clone, Debug)]
pub struct IntegerScaling {
    /// L.
    pub left: Matrix<BigInt>,
    /// R.
    pub right: Matrix<BigInt>,
    /// w_k, for each coefficient in turn.
    pub weights: Vec<BigInt>,
}

/// A space U of row vectors, and a space V of column vectors that annihilates its image: u B_k v = 0.
///
/// It proves that the nc-rank is at most rows + columns - dim U - dim V. In each list, every vector is nonzero at
/// some coordinate where the others are zero, which shows that they are independent.
///
/// Over a finite field, [`solve`](crate::solve) gives each vector of U a one at its first nonzero coordinate and
/// each vector of V a one at its last, and those are such coordinates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShrunkSubspace<T> {
    /// A basis of U.
    pub basis: Vec<Vector<T>>,
    /// A basis of V.
    pub annihilator: Vec<Vector<T>>,
}

/// Invertible matrices that expose a block of zeros in a linear matrix B.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VanishingBases<T> {
    /// The matrix to multiply B by on the left. Its first rows are the basis of the shrunk subspace.
    pub left: Matrix<T>,
    /// The matrix to multiply B by on the right. Its first columns are the annihilator.
    pub right: Matrix<T>,
}

impl<T: Clone> ShrunkSubspace<T> {
    /// Solves the maximum vanishing subspace problem, when this subspace proves the nc-rank of a matrix B of the
    /// given shape: the term rank of `left` B `right` is then the nc-rank. Panics if the shape does not fit.
    ///
    /// ```
    /// use dvsf_linalg::product;
    /// use nc_rank::{LinearMatrix, Matrix, Method, Rational, Rationals, Silent};
    ///
    /// let b = Matrix::new(2, 2, [1, 2, 2, 4].map(Rational::from).to_vec());
    /// let matrix = LinearMatrix::from_matrices(&Rationals, &[b.clone()]);
    /// let answer = nc_rank::solve(&Rationals, &matrix, Method::BlowUp, &mut rand::rng(), &Silent)?;
    /// let bases = answer.subspace.vanishing_bases(&Rationals, 2, 2);
    /// let exposed = product(&Rationals, &product(&Rationals, &bases.left, &b), &bases.right);
    /// assert!(exposed.row(0).iter().all(Rational::is_zero));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn vanishing_bases<F>(&self, field: &F, rows: usize, columns: usize) -> VanishingBases<T>
    where
        F: Field<Elem = T>,
    {
        let complete = |vectors: &[Vector<T>], size: usize| {
            let mut spare = vec![true; size];
            let own = check::own_coordinates(field, vectors, size).expect("the vectors are in reduced form");
            own.into_iter().for_each(|i| spare[i] = false);
            let units = (0..size).filter(|&i| spare[i]).map(|i| Vector::unit(field, i));
            let all = vectors.iter().cloned().chain(units).flat_map(|vector| vector.to_dense(field, size));
            Matrix::new(size, size, all.collect())
        };
        VanishingBases {
            left: complete(&self.basis, rows),
            right: complete(&self.annihilator, columns).transpose(),
        }
    }

    /// The subspace that proves the bound min(rows, columns).
    pub(crate) fn trivial<F: Field<Elem = T>>(field: &F, rows: usize, columns: usize) -> Self {
        let (rows, columns) = if rows <= columns { (0, columns) } else { (rows, 0) };
        Self::of_coordinates(field, 0..rows, 0..columns)
    }

    /// The subspace of a block of zeros.
    pub(crate) fn of_coordinates<F: Field<Elem = T>>(
        field: &F,
        rows: impl Iterator<Item = usize>,
        columns: impl Iterator<Item = usize>,
    ) -> Self {
        let unit = |i| Vector::unit(field, i);
        Self { basis: rows.map(unit).collect(), annihilator: columns.map(unit).collect() }
    }

    /// dim U + dim V.
    pub(crate) fn dimensions(&self) -> usize {
        self.basis.len() + self.annihilator.len()
    }
}
