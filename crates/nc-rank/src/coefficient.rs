//! The matrix that one symbol multiplies, stored so that a sparse or low-rank one stays small.

use dvsf_field::Field;
use dvsf_linalg::Matrix;

use crate::Vector;

/// [`Coefficient::from_entries`] stores a matrix of at most this rank in factored form.
const LOW_RANK: usize = 4;

/// One entry of a sparse matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry<T> {
    /// Its row.
    pub row: usize,
    /// Its column.
    pub column: usize,
    /// Its value.
    pub value: T,
}

/// A matrix of rank at most one: entry (i, j) is `left[i] · right[j]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dyad<T> {
    /// The column vector.
    pub left: Vector<T>,
    /// The row vector.
    pub right: Vector<T>,
}

/// One term of a rank factorisation: a row `vector` that is one at `pivot`, and its coefficient in each row so far.
struct Factor<T> {
    pivot: usize,
    vector: Vector<T>,
    column: Vec<(usize, T)>,
}

/// The matrix B_k that one symbol multiplies, as a sum of dyads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coefficient<T>(Vec<Dyad<T>>);

impl<T> Coefficient<T> {
    /// The sum of `dyads`.
    pub fn from_dyads(mut dyads: Vec<Dyad<T>>) -> Self {
        dyads.retain(|dyad| !dyad.left.values().is_empty() && !dyad.right.values().is_empty());
        Self(dyads)
    }

    /// Dyads whose sum is the matrix.
    pub fn dyads(&self) -> &[Dyad<T>] {
        &self.0
    }

    /// Gives up the [`dyads`](Self::dyads).
    pub fn into_dyads(self) -> Vec<Dyad<T>> {
        self.0
    }

    /// Every stored value, in the order in which [`map`](Self::map) visits them.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flat_map(|dyad| dyad.left.values().iter().chain(dyad.right.values()))
    }

    /// The image under a ring homomorphism `f`.
    pub fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> Coefficient<U> {
        let dyad = |dyad: &Dyad<T>| Dyad { left: dyad.left.map(&mut f), right: dyad.right.map(&mut f) };
        Coefficient(self.0.iter().map(dyad).collect())
    }

    /// Whether the matrix fits this shape.
    pub fn fits(&self, rows: usize, columns: usize) -> bool {
        self.0.iter().all(|dyad| dyad.left.fits(rows) && dyad.right.fits(columns))
    }
}

impl<T: Clone> Coefficient<T> {
    /// The sum of `entries`, which may come in any order, repeat or be zero. A low rank is noticed and used.
    pub fn from_entries<F: Field<Elem = T>>(field: &F, entries: impl IntoIterator<Item = Entry<T>>) -> Self {
        let mut entries: Vec<Entry<T>> = entries.into_iter().collect();
        entries.sort_by_key(|entry| entry.row);
        let row = |row: &[Entry<T>]| Dyad {
            left: Vector::unit(field, row[0].row),
            right: Vector::sparse(field, row.iter().map(|entry| (entry.column, entry.value.clone()))),
        };
        let rows = Self::from_dyads(entries.chunk_by(|a, b| a.row == b.row).map(row).collect());
        rows.factored(field).unwrap_or(rows)
    }

    /// A dense matrix. A low rank is noticed and used.
    pub fn from_matrix<F: Field<Elem = T>>(field: &F, matrix: &Matrix<T>) -> Self {
        let row = |i| Dyad { left: Vector::unit(field, i), right: Vector::dense(field, matrix.row(i)) };
        let rows = Self::from_dyads((0..matrix.rows()).map(row).collect());
        rows.factored(field).unwrap_or(rows)
    }

    /// The matrix, written out. Panics unless it [`fits`](Self::fits).
    pub fn to_matrix<F: Field<Elem = T>>(&self, field: &F, rows: usize, columns: usize) -> Matrix<T> {
        let mut matrix = Matrix::zero(field, rows, columns);
        for dyad in &self.0 {
            dyad.left.entries(field).for_each(|(i, a)| dyad.right.add_to(field, a, matrix.row_mut(i)));
        }
        matrix
    }

    /// The same matrix with one dyad for each row that is not zero. Its left vector is a unit vector.
    pub fn by_rows<F: Field<Elem = T>>(&self, field: &F) -> Self {
        let lefts = Vector::transpose(field, self.0.iter().map(|dyad| &dyad.left));
        let rows = Vector::product(field, &lefts.values().collect::<Vec<_>>(), |t| Some(&self.0[t].right));
        let dyad = |(&i, right)| Dyad { left: Vector::unit(field, i), right };
        Self::from_dyads(lefts.keys().zip(rows).map(dyad).collect())
    }

    /// A rank factorisation of a matrix that has one dyad for each row, if its rank is low.
    fn factored<F: Field<Elem = T>>(&self, field: &F) -> Option<Self> {
        let limit = LOW_RANK.min(self.0.len() / 2);
        if limit == 0 {
            return None;
        }
        let mut basis: Vec<Factor<T>> = Vec::new();
        for dyad in &self.0 {
            let row = dyad.left.indices()[0];
            let mut rest = dyad.right.clone();
            for Factor { pivot, vector, column } in &mut basis {
                let Ok(place) = rest.indices().binary_search(pivot) else { continue };
                let factor = rest.values()[place].clone();
                rest = Vector::combination(field, &[(&field.one(), &rest), (&field.neg(&factor), vector)]);
                column.push((row, factor));
            }
            if let Some((pivot, lead)) = rest.entries(field).next() {
                let inverse = field.inv(lead).filter(|_| basis.len() < limit)?;
                let vector = rest.map(|x| field.mul(&inverse, x));
                basis.push(Factor { pivot, vector, column: vec![(row, lead.clone())] });
            }
        }
        let dyad =
            |factor: Factor<T>| Dyad { left: Vector::sparse(field, factor.column), right: factor.vector };
        Some(Self(basis.into_iter().map(dyad).collect()))
    }

    /// The same matrix over a subfield, with each entry replaced by the matrix `regular(entry)`.
    ///
    /// `regular` is a ring homomorphism into the square matrices of size `degree`, such as multiplication written
    /// in a basis. Every rank and every degree of a determinant is multiplied by `degree`.
    pub fn restrict_scalars<G: Field>(
        &self,
        subfield: &G,
        degree: usize,
        regular: impl Fn(&T) -> Matrix<G::Elem>,
    ) -> Coefficient<G::Elem> {
        let mut dyads = Vec::new();
        for dyad in &self.0 {
            let (left, right) = (dyad.left.map(|x| regular(x).transpose()), dyad.right.map(&regular));
            let row = |blocks: &Vector<Matrix<G::Elem>>, t: usize| {
                let parts = blocks.indices().iter().zip(blocks.values());
                Vector::sparse(
                    subfield,
                    parts.flat_map(|(i, block)| (i * degree..).zip(block.row(t).to_vec())),
                )
            };
            dyads.extend((0..degree).map(|t| Dyad { left: row(&left, t), right: row(&right, t) }));
        }
        Coefficient::from_dyads(dyads)
    }
}
