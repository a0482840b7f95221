//! The answer and its proof, and the product by which a dual solution acts.

use std::collections::BTreeMap;

use dvsf_field::GaloisField;
use dvsf_linalg::memory::{self, TooLarge};
use nc_rank::{Coefficient, Dyad, ShrunkSubspace, Vector, Witness};

use crate::matrix::{DyadGroups, Part, into_parts};

/// A sum with more dyads for each row than this is rewritten with one for each row, which bounds its memory.
const MAX_DYADS_PER_ROW: usize = 4;

/// The fixed memory of a dyad, counted in stored entries: the headers and allocations of its two vectors.
const DYAD_OVERHEAD: usize = 8;

/// deg Det, with its proof. See [`check::proof`](crate::check::proof).
#[derive(Clone, Debug)]
pub struct Solution<T> {
    /// The degree, or `None` if the matrix is singular.
    pub degree: Option<i64>,
    /// The proof of that.
    pub proof: Proof<T>,
}

/// A proof of the degree, or of singularity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Proof<T> {
    /// The bound of a dual solution is attained.
    Attained {
        /// The upper bound.
        dual: Dual<T>,
        /// Shows that the tight matrix, which holds the coefficients of s^(α_i + β_j) in S A Tᵀ, has full nc-rank.
        witness: Witness,
    },
    /// The bound is below the sum of the lowest powers in the columns, which only a singular matrix allows.
    BelowFloor(Dual<T>),
    /// The [`split`](crate::WeightedMatrix::split) matrix is singular.
    Shrunk(ShrunkSubspace<T>),
}

/// Matrices S and T and potentials α and β, such that entry (i, j) of S A Tᵀ has degree at most α_i + β_j.
///
/// S and T are polynomials in 1 / s whose constant terms are invertible. So deg Det A is at most Σ α_i + Σ β_j.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dual<T> {
    /// S and α.
    pub rows: Side<T>,
    /// T and β.
    pub columns: Side<T>,
}

/// One half of a dual solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Side<T> {
    /// The terms of S or T.
    pub basis: Vec<Cell<T>>,
    /// α or β.
    pub potentials: Vec<i128>,
}

/// The term `value` s^-`lag` of one entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell<T> {
    /// Its row.
    pub row: usize,
    /// Its column.
    pub column: usize,
    /// The power of 1 / s. It is not negative.
    pub lag: i128,
    /// The coefficient.
    pub value: T,
}

impl<T> Cell<T> {
    /// The same place, with another value.
    pub(crate) fn with_value<U>(&self, value: U) -> Cell<U> {
        Cell { row: self.row, column: self.column, lag: self.lag, value }
    }
}

impl<T> Dual<T> {
    /// Σ α_i + Σ β_j.
    pub fn bound(&self) -> i128 {
        self.rows.potentials.iter().chain(&self.columns.potentials).sum()
    }
}

/// Which vector of each dyad a change of basis acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Factor {
    Left,
    Right,
}

/// S A or A Sᵀ, where `basis` holds S, without the powers below `cutoff`.
pub(crate) fn multiply(
    field: &GaloisField,
    parts: &[Part<u64>],
    factor: Factor,
    basis: &[Cell<u64>],
    cutoff: i128,
) -> Result<Vec<Part<u64>>, TooLarge> {
    let mut layers: BTreeMap<i128, BTreeMap<usize, Vec<(usize, u64)>>> = BTreeMap::new();
    for cell in basis {
        layers.entry(cell.lag).or_default().entry(cell.column).or_default().push((cell.row, cell.value));
    }
    let size = basis.iter().map(|cell| cell.row.max(cell.column) + 1).max().unwrap_or(0);
    let mut groups = DyadGroups::new();
    let mut stored = 0;
    for (lag, layer) in layers {
        let mut columns = vec![None; size];
        layer.into_iter().for_each(|(j, column)| columns[j] = Some(Vector::sparse(field, column)));
        let kept = parts.iter().filter(|part| part.power - lag >= cutoff);
        let dyads = kept.flat_map(|part| part.coefficient.dyads().iter().map(move |dyad| (part, dyad)));
        let vectors =
            dyads.clone().map(|(_, dyad)| if factor == Factor::Left { &dyad.left } else { &dyad.right });
        let images = Vector::product(field, &Vec::from_iter(vectors), |j| columns.get(j)?.as_ref());
        for ((part, dyad), image) in dyads.zip(images).filter(|(_, image)| !image.values().is_empty()) {
            let dyad = match factor {
                Factor::Left => Dyad { left: image, right: dyad.right.clone() },
                Factor::Right => Dyad { left: dyad.left.clone(), right: image },
            };
            stored += stored_size(std::slice::from_ref(&dyad));
            let group = groups.entry((part.symbol, part.power - lag)).or_default();
            group.push(dyad);
            if group.len() > MAX_DYADS_PER_ROW * size {
                stored -= stored_size(group);
                *group = Coefficient::from_dyads(std::mem::take(group)).by_rows(field).into_dyads();
                stored += stored_size(group);
            }
        }
        memory::check::<u64>(&[8, stored])?;
    }
    Ok(into_parts(field, groups))
}

/// The memory that the dyads take, in stored entries of an index and a value each.
pub(crate) fn stored_size(dyads: &[Dyad<u64>]) -> usize {
    dyads.iter().map(|dyad| DYAD_OVERHEAD + dyad.left.values().len() + dyad.right.values().len()).sum()
}

/// The least potential at which `vector` is not zero.
pub(crate) fn least_potential(field: &GaloisField, vector: &Vector<u64>, potentials: &[i128]) -> i128 {
    vector.entries(field).map(|(i, _)| potentials[i]).min().expect("no vector of a dyad is zero")
}

/// The entries of `vector` whose potential is `level`, each moved to its `place`.
pub(crate) fn entries_at_potential(
    field: &GaloisField,
    vector: &Vector<u64>,
    potentials: &[i128],
    level: i128,
    place: impl Fn(usize) -> usize,
) -> Vector<u64> {
    Vector::sparse(
        field,
        vector.entries(field).filter(|&(i, _)| potentials[i] == level).map(|(i, &x)| (place(i), x)),
    )
}
