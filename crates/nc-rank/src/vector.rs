//! A vector that is sparse or dense, whichever is cheaper.

use std::collections::BTreeMap;

use dvsf_field::{Field, PrimeField, Rational};
use dvsf_linalg::Matrix;

/// On fewer entries than this, a call to a vectorised kernel costs more than it saves.
const MIN_KERNEL_LENGTH: usize = 8;

/// Gaps are filled with zeros if one place out of this many is nonzero, since a kernel is then faster than
/// indexing.
const FILLED_ONE_IN: usize = 3;

/// A block product is used if it needs at most this many times the multiplications, since each of them is cheaper.
const BLOCK_SPEEDUP: usize = 6;

/// A sum goes through a dense array if its terms store an entry for one place out of this many. Otherwise it is
/// sorted.
const SCATTER_ONE_IN: usize = 4;

/// A vector that stores only the part of itself that is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vector<T> {
    /// Strictly increasing. Where gaps are few they are filled with zeros, so that the kernels can run on `values`.
    indices: Vec<usize>,
    values: Vec<T>,
}

impl<T: Clone> Vector<T> {
    /// The sum of `(index, value)` entries, which may come in any order, repeat or be zero.
    pub fn sparse<F: Field<Elem = T>>(field: &F, entries: impl IntoIterator<Item = (usize, T)>) -> Self {
        let mut entries: Vec<(usize, T)> = entries.into_iter().collect();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, kept| {
            if later.0 == kept.0 {
                kept.1 = field.add(&kept.1, &later.1);
            }
            later.0 == kept.0
        });
        entries.retain(|entry| !field.is_zero(&entry.1));
        Self::from_sorted(field, entries.into_iter())
    }

    /// `entries` are nonzero and in increasing order.
    fn from_sorted<F: Field<Elem = T>>(field: &F, entries: impl Iterator<Item = (usize, T)>) -> Self {
        let (indices, values): (Vec<usize>, Vec<T>) = entries.unzip();
        match indices[..] {
            [first, .., last]
                if indices.len() >= MIN_KERNEL_LENGTH && (last - first) / FILLED_ONE_IN < indices.len() =>
            {
                let mut filled = vec![field.zero(); last - first + 1];
                indices.into_iter().zip(values).for_each(|(i, value)| filled[i - first] = value);
                Self { indices: (first..=last).collect(), values: filled }
            }
            _ => Self { indices, values },
        }
    }

    /// The vector with these entries.
    pub fn dense<F: Field<Elem = T>>(field: &F, entries: &[T]) -> Self {
        Self::from_sorted(field, entries.iter().cloned().enumerate().filter(|entry| !field.is_zero(&entry.1)))
    }

    /// The vector that is one at `index` and zero elsewhere.
    pub fn unit<F: Field<Elem = T>>(field: &F, index: usize) -> Self {
        Self { indices: vec![index], values: vec![field.one()] }
    }

    /// The first `length` entries, zeros included. Panics if there is an entry beyond them.
    pub fn to_dense<F: Field<Elem = T>>(&self, field: &F, length: usize) -> Vec<T> {
        let mut dense = vec![field.zero(); length];
        self.indices.iter().zip(&self.values).for_each(|(&i, value)| dense[i] = value.clone());
        dense
    }

    /// The same entries, `offset` places later.
    pub fn shifted(&self, offset: usize) -> Self {
        Self { indices: self.indices.iter().map(|i| i + offset).collect(), values: self.values.clone() }
    }

    /// The columns that are not zero, by their index, of the matrix with these rows.
    pub fn transpose<'a, F>(field: &F, rows: impl IntoIterator<Item = &'a Self>) -> BTreeMap<usize, Self>
    where
        F: Field<Elem = T>,
        T: 'a,
    {
        let mut columns: BTreeMap<usize, Vec<(usize, T)>> = BTreeMap::new();
        for (i, row) in rows.into_iter().enumerate() {
            row.entries(field).for_each(|(j, x)| columns.entry(j).or_default().push((i, x.clone())));
        }
        columns.into_iter().map(|(j, column)| (j, Self::from_sorted(field, column.into_iter()))).collect()
    }

    /// The rows of A B, from the `rows` of A. Row j of B is `other(j)`, or zero where that is `None`.
    ///
    /// It is one block product if both are dense, and otherwise takes time proportional to the products of entries.
    pub fn product<'a, F>(field: &F, rows: &[&Self], other: impl Fn(usize) -> Option<&'a Self>) -> Vec<Self>
    where
        F: Field<Elem = T>,
        T: 'a,
    {
        let others = || rows.iter().flat_map(|row| &row.indices).filter_map(|&j| other(j));
        let (work, width) = others().fold((0, 0), |(work, end), b| (work + b.values.len(), b.end().max(end)));
        let inner = rows.iter().map(|row| row.end()).max().unwrap_or(0);
        let block_work = rows.len().saturating_mul(inner).saturating_mul(width);
        if rows.len().min(inner).min(width) < MIN_KERNEL_LENGTH || work < block_work / BLOCK_SPEEDUP {
            let combine = |row: &Self| {
                let parts: Vec<_> = row.entries(field).filter_map(|(j, a)| Some((a, other(j)?))).collect();
                Self::combination(field, &parts)
            };
            return rows.iter().map(|row| combine(row)).collect();
        }
        let a =
            Matrix::new(rows.len(), inner, rows.iter().flat_map(|row| row.to_dense(field, inner)).collect());
        let mut b = Matrix::zero(field, inner, width);
        // A row that is longer than `width` meets only zeros.
        for (j, row) in (0..inner).filter_map(|j| Some((j, other(j).filter(|row| row.fits(width))?))) {
            b.row_mut(j).clone_from_slice(&row.to_dense(field, width));
        }
        let c = dvsf_linalg::product(field, &a, &b);
        (0..c.rows()).map(|i| Self::dense(field, c.row(i))).collect()
    }

    /// The sum of each scalar times its vector.
    pub(crate) fn combination<F: Field<Elem = T>>(field: &F, parts: &[(&T, &Self)]) -> Self {
        let stored: usize = parts.iter().map(|(_, vector)| vector.values.len()).sum();
        let width = parts.iter().map(|(_, vector)| vector.end()).max().unwrap_or(0);
        if width > SCATTER_ONE_IN * stored {
            let scaled = |&(a, vector): &(&T, &Self)| vector.map(|x| field.mul(a, x));
            return Self::sparse(
                field,
                parts.iter().map(scaled).flat_map(|v| v.indices.into_iter().zip(v.values)),
            );
        }
        let mut sum = vec![field.zero(); width];
        parts.iter().for_each(|(a, vector)| vector.add_to(field, a, &mut sum));
        Self::dense(field, &sum)
    }
}

impl<T> Vector<T> {
    /// The nonzero entries with their indices, in increasing order.
    pub fn entries<'a, F: Field<Elem = T>>(&'a self, field: &'a F) -> impl Iterator<Item = (usize, &'a T)> {
        self.indices.iter().copied().zip(&self.values).filter(|entry| !field.is_zero(entry.1))
    }

    /// Replaces each stored value. `f` must take zero to zero.
    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> Vector<U> {
        Vector { indices: self.indices.clone(), values: self.values.iter().map(f).collect() }
    }

    /// The stored values, in the order in which [`map`](Self::map) visits them. Some may be zero.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// Whether the vector fits a space of this dimension.
    pub fn fits(&self, dimension: usize) -> bool {
        self.indices.last().is_none_or(|&last| last < dimension)
    }

    /// One past the last stored index.
    fn end(&self) -> usize {
        self.indices.last().map_or(0, |last| last + 1)
    }

    pub(crate) fn indices(&self) -> &[usize] {
        &self.indices
    }

    /// The indices as a range, if they are consecutive and many enough to be worth a call to a kernel.
    fn contiguous(&self) -> Option<std::ops::Range<usize>> {
        let (&first, &last) = self.indices.first().zip(self.indices.last())?;
        (self.indices.len() >= MIN_KERNEL_LENGTH && last - first + 1 == self.indices.len())
            .then_some(first..last + 1)
    }

    /// `target += scalar · self`.
    pub(crate) fn add_to<F: Field<Elem = T>>(&self, field: &F, scalar: &T, target: &mut [T]) {
        match self.contiguous() {
            _ if field.is_zero(scalar) => {}
            Some(run) => field.axpy(&mut target[run], scalar, &self.values),
            None => {
                for (&i, value) in self.indices.iter().zip(&self.values) {
                    target[i] = field.add(&target[i], &field.mul(scalar, value));
                }
            }
        }
    }

    /// `Σ row_i self_i`, with `row` on the left.
    pub(crate) fn paired_with<F: Field<Elem = T>>(&self, field: &F, row: &[T]) -> T {
        match self.contiguous() {
            Some(run) => field.dot(&row[run], &self.values),
            None => (self.indices.iter().zip(&self.values))
                .fold(field.zero(), |sum, (&i, value)| field.add(&sum, &field.mul(&row[i], value))),
        }
    }
}

impl Vector<Rational> {
    /// The image modulo a prime, or `None` if it divides a denominator.
    pub fn modulo(&self, field: &PrimeField) -> Option<Vector<u64>> {
        Some(Vector { indices: self.indices.clone(), values: field.rationals(&self.values)? })
    }
}
