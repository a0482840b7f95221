//! Sparse matrices of skew polynomials.

use std::borrow::Cow;

use dvsf_field::{Field, HigherDerivation, Ore};

use crate::Extent;

/// The term `coefficient` s^`power` of the entry in `column`. The coefficient stands on the left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term<T> {
    /// The column.
    pub column: usize,
    /// The power of the operator. It may be negative only where δ = 0.
    pub power: i64,
    /// The coefficient.
    pub coefficient: T,
}

/// A row of skew polynomials: nonzero terms, sorted by column and then by power, with at most one for each
/// column and power.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SkewRow<T>(Vec<Term<T>>);

impl<T> Default for SkewRow<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> SkewRow<T> {
    /// The sum of `terms`, which may come in any order, repeat or be zero.
    pub fn new<F: Field<Elem = T>>(field: &F, mut terms: Vec<Term<T>>) -> Self {
        let key = |term: &Term<T>| (term.column, term.power);
        if !terms.is_sorted_by(|a, b| key(a) < key(b)) {
            terms.sort_by_key(key);
            terms.dedup_by(|later, kept| {
                let alike = key(later) == key(kept);
                if alike {
                    kept.coefficient = field.add(&kept.coefficient, &later.coefficient);
                }
                alike
            });
        }
        terms.retain(|term| !field.is_zero(&term.coefficient));
        Self(terms)
    }

    /// The row of these terms, which are in order and are not zero. Their coefficients need be in no field.
    #[doc(hidden)]
    pub fn of_ordered(terms: Vec<Term<T>>) -> Self {
        debug_assert!(terms.is_sorted_by(|a, b| (a.column, a.power) < (b.column, b.power)));
        Self(terms)
    }

    /// The same terms, each with the `label` of its coefficient.
    #[doc(hidden)]
    pub fn relabelled<U>(&self, mut label: impl FnMut(&T) -> U) -> SkewRow<U> {
        let term = |term: &Term<T>| Term {
            column: term.column,
            power: term.power,
            coefficient: label(&term.coefficient),
        };
        SkewRow(self.0.iter().map(term).collect())
    }

    /// The terms, in order.
    pub fn terms(&self) -> &[Term<T>] {
        &self.0
    }

    /// The terms, in order.
    pub fn into_terms(self) -> Vec<Term<T>> {
        self.0
    }

    /// The nonzero entries, each as its terms from the lowest power to the highest.
    pub fn entries(&self) -> impl Iterator<Item = &[Term<T>]> {
        self.0.chunk_by(|a, b| a.column == b.column)
    }

    /// The row of the signature matrix: the column and the range of powers of each nonzero entry.
    pub fn signature(&self) -> impl Iterator<Item = Extent> {
        self.entries().map(|terms| Extent {
            column: terms[0].column,
            degree: terms[terms.len() - 1].power,
            order: terms[0].power,
        })
    }

    #[doc(hidden)]
    pub fn outline(&self) -> impl Iterator<Item = Extent> {
        self.signature()
    }

    /// The [`signature`](Self::signature), in one allocation.
    pub fn extents(&self) -> Vec<Extent> {
        let most = self.0.last().map_or(0, |last| last.column + 1).min(self.0.len());
        let mut extents = Vec::with_capacity(most);
        extents.extend(self.signature());
        extents
    }

    /// Writes the terms that fit to a `line` of zeros, in blocks of so many `columns` for s^`top`, s^(`top` - 1), ...
    #[doc(hidden)]
    pub fn write_to(self, top: i64, columns: usize, line: &mut [T]) {
        for Term { column, power, coefficient } in self.0 {
            if let Some(slot) =
                line.get_mut(((top - power) as usize).saturating_mul(columns).saturating_add(column))
            {
                *slot = coefficient;
            }
        }
    }

    /// The row with s^-1 written for s.
    pub fn reflected(mut self) -> Self {
        self.0.iter_mut().for_each(|term| term.power = -term.power);
        self.0.chunk_by_mut(|a, b| a.column == b.column).for_each(<[_]>::reverse);
        self
    }

    /// The row with the entry in each column j multiplied on the right by s^`power(j)`.
    pub fn shifted_right(mut self, power: impl Fn(usize) -> i64) -> Self {
        self.0.iter_mut().for_each(|term| term.power += power(term.column));
        self
    }

    /// The row with column j moved to `place(j)`, or dropped. No two columns may move to the same place.
    pub fn renumbered(mut self, place: impl Fn(usize) -> Option<usize>) -> Self {
        self.0.retain_mut(|term| place(term.column).map(|column| term.column = column).is_some());
        if !self.0.is_sorted_by_key(|term| term.column) {
            self.0.sort_by_key(|term| term.column);
        }
        self
    }

    /// Replaces each coefficient, in order, by an element of `field`.
    pub fn map<F: Field>(&self, field: &F, mut f: impl FnMut(&T) -> F::Elem) -> SkewRow<F::Elem> {
        let term = |t: &Term<T>| Term { column: t.column, power: t.power, coefficient: f(&t.coefficient) };
        let mut terms: Vec<_> = self.0.iter().map(term).collect();
        terms.retain(|term| !field.is_zero(&term.coefficient));
        SkewRow(terms)
    }

    /// The highest power, or `None` for a zero row.
    pub fn degree(&self) -> Option<i64> {
        self.0.iter().map(|term| term.power).max()
    }

    /// The lowest power, or `None` for a zero row.
    pub fn order(&self) -> Option<i64> {
        self.0.iter().map(|term| term.power).min()
    }
}

impl<T: Clone> SkewRow<T> {
    /// s^`power` times this row, on the left. Panics if the power is negative and δ is not zero.
    pub fn shifted<R: Ore<Field: Field<Elem = T>>>(&self, ring: &R, power: i64) -> Self {
        let raise = |term: &Term<T>, by: i64| Term {
            column: term.column,
            power: term.power + by,
            coefficient: ring.sigma_power(&term.coefficient, by),
        };
        if !ring.has_delta() {
            return Self(self.0.iter().map(|term| raise(term, power)).collect());
        }
        assert!(power >= 0, "s has no polynomial inverse");
        (0..power).fold(self.clone(), |row, _| {
            let derive = |term: &Term<T>| Term { coefficient: ring.delta(&term.coefficient), ..*term };
            Self::new(ring.field(), row.0.iter().flat_map(|term| [derive(term), raise(term, 1)]).collect())
        })
    }

    /// This row times the matrix whose row j is `row(j)`: Σ c s^k row(j), over the terms c s^k in column j.
    pub fn times<'a, R>(&self, ring: &R, row: impl Fn(usize) -> &'a Self) -> Self
    where
        R: Ore<Field: Field<Elem = T>>,
        T: 'a,
    {
        let mut sum = Vec::new();
        for entry in self.entries() {
            let (mut shifted, mut reached) = (Cow::Borrowed(row(entry[0].column)), 0);
            for factor in entry {
                if factor.power != reached {
                    shifted = Cow::Owned(shifted.shifted(ring, factor.power - reached));
                    reached = factor.power;
                }
                sum.extend(shifted.0.iter().map(|term| Term {
                    coefficient: ring.field().mul(&factor.coefficient, &term.coefficient),
                    ..*term
                }));
            }
        }
        Self::new(ring.field(), sum)
    }
}

/// A matrix of skew polynomials that stores only its nonzero terms.
///
/// ```
/// use dvsf_field::{Differential, Field, Rationals, Ring};
/// use dvsf_series::SkewMatrix;
///
/// // D t = t D + 1, as 1 × 1 matrices. Each entry lists its coefficients from D^0 up.
/// let ring = Differential::new(Rationals);
/// let field = ring.field();
/// let scalar = |entry: Vec<_>| SkewMatrix::from_fn(field, 1, 1, |_, _| entry.clone());
/// let d = scalar(vec![field.zero(), field.one()]);
/// let t = scalar(vec![field.variable()]);
/// assert_eq!(d.mul(&ring, &t), scalar(vec![field.one(), field.variable()]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SkewMatrix<T> {
    columns: usize,
    rows: Vec<SkewRow<T>>,
}

impl<T> SkewMatrix<T> {
    /// The matrix with these rows. Panics if a term lies beyond `columns`.
    pub fn new(columns: usize, rows: Vec<SkewRow<T>>) -> Self {
        assert!(rows.iter().filter_map(|row| row.0.last()).all(|term| term.column < columns));
        Self { columns, rows }
    }

    /// Calls `entry(i, j)` for the coefficients of each entry, from that of s^0 up.
    pub fn from_fn<F: Field<Elem = T>>(
        field: &F,
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Vec<T>,
    ) -> Self {
        let mut row = |i: usize| {
            let term = |column: usize| move |(coefficient, power)| Term { column, power, coefficient };
            SkewRow::new(
                field,
                (0..columns).flat_map(|j| entry(i, j).into_iter().zip(0..).map(term(j))).collect(),
            )
        };
        Self { columns, rows: (0..rows).map(&mut row).collect() }
    }

    /// The rows.
    pub fn rows(&self) -> &[SkewRow<T>] {
        &self.rows
    }

    /// The rows.
    pub fn into_rows(self) -> Vec<SkewRow<T>> {
        self.rows
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.columns
    }

    /// Every term, row by row.
    pub fn terms(&self) -> impl Iterator<Item = &Term<T>> {
        self.rows.iter().flat_map(|row| &row.0)
    }

    /// The number of terms.
    pub fn term_count(&self) -> usize {
        self.rows.iter().map(|row| row.0.len()).sum()
    }

    /// The highest power, or `None` for a zero matrix.
    pub fn degree(&self) -> Option<i64> {
        self.terms().map(|term| term.power).max()
    }

    /// The lowest power, or `None` for a zero matrix.
    pub fn order(&self) -> Option<i64> {
        self.terms().map(|term| term.power).min()
    }

    /// The matrix with s^-1 written for s.
    pub fn reflected(self) -> Self {
        Self { columns: self.columns, rows: self.rows.into_iter().map(SkewRow::reflected).collect() }
    }

    /// The number of coefficients from the least valuation of any entry up to, but not including,
    /// π^`precision`.
    pub(crate) fn length_up_to(&self, ring: &impl HigherDerivation, precision: i64) -> usize {
        let lowest = if ring.at_infinity() { self.degree().map(|degree| -degree) } else { self.order() };
        lowest.map_or(0, |lowest| precision.saturating_sub(lowest).max(0) as usize)
    }

    /// Replaces each coefficient, in the order of [`terms`](Self::terms), by an element of `field`.
    pub fn map<F: Field>(&self, field: &F, mut f: impl FnMut(&T) -> F::Elem) -> SkewMatrix<F::Elem> {
        SkewMatrix {
            columns: self.columns,
            rows: self.rows.iter().map(|row| row.map(field, &mut f)).collect(),
        }
    }
}

impl<T: Clone> SkewMatrix<T> {
    /// The given rows in the order given, and the given columns, which ascend.
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        let row = |&i: &usize| self.rows[i].clone().renumbered(|j| columns.binary_search(&j).ok());
        Self { columns: columns.len(), rows: rows.iter().map(row).collect() }
    }

    /// The product `self · other` in `ring`. Panics if the shapes do not fit.
    pub fn mul<R: Ore<Field: Field<Elem = T>>>(&self, ring: &R, other: &Self) -> Self {
        assert_eq!(self.columns, other.row_count());
        let rows = self.rows.iter().map(|row| row.times(ring, |j| &other.rows[j]));
        Self { columns: other.columns, rows: rows.collect() }
    }
}
