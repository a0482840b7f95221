//! The Smith–McMillan form by direct elimination.

use std::collections::{BTreeMap, BTreeSet};

use dvsf_field::{Elem, Field, Invertible};
use dvsf_linalg::{Progress, SparseLu, SparseMatrix, memory};

use crate::{Error, Exact, Exponents, SearchBound, Series, SeriesMatrix, SkewMatrix};

/// With this many entries left at the last known power, the sparse elimination of constants takes over.
const MANY_ENTRIES: usize = 2000;

/// The row and the column that one step of the elimination took.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Pivot {
    /// The row.
    pub row: usize,
    /// The column.
    pub column: usize,
}

/// The result of [`eliminate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Elimination {
    /// The exponents.
    pub exponents: Exponents,
    /// The minor in the rows and columns of the first k pivots has valuation ζ_k.
    pub pivots: Vec<Pivot>,
}

/// S A T = diag(π^α_1, ..., π^α_r, 0, ..., 0), with S and T biproper.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SmithForm<T> {
    /// The exponents.
    pub exponents: Exponents,
    /// S.
    pub left: SeriesMatrix<T>,
    /// T.
    pub right: SeriesMatrix<T>,
}

/// Finds the exponents of a matrix of any shape, or those up to `bound`, and minors that attain each ζ_k.
///
/// Each step takes an entry of least valuation in the Schur complement. That valuation is what the entry's
/// row and column add to the minor so far, so this is the greedy algorithm on the valuated bimatroid. The
/// precision starts low and doubles. Only entries that are not zero are stored.
pub fn eliminate<R: Invertible>(
    ring: &R,
    matrix: &SkewMatrix<Elem<R>>,
    bound: Option<i64>,
    progress: &dyn Progress,
) -> Result<Elimination, Error> {
    let search_bound = SearchBound::of(&Exact::new(ring, matrix), bound)?;
    let mut precision = search_bound.lowest() + 1;
    loop {
        let mut work = Work::new(ring, matrix, precision, None)?;
        work.run(&search_bound, progress)?;
        match search_bound.next_at_most(work.values.len(), work.values.iter().sum()) {
            Some(last) if last >= precision => {
                precision = (2 * precision - search_bound.lowest()).min(last.saturating_add(1));
            }
            _ => {
                let reached = bound.map_or(precision, |bound| precision.min(bound.saturating_add(1)));
                return Ok(Elimination {
                    exponents: search_bound.conclude(work.values, reached),
                    pivots: work.pivots,
                });
            }
        }
    }
}

/// As [`eliminate`], and also S and T up to but not including π^`precision`.
pub fn smith_form<R: Invertible>(
    ring: &R,
    matrix: &SkewMatrix<Elem<R>>,
    bound: Option<i64>,
    precision: u32,
    progress: &dyn Progress,
) -> Result<SmithForm<Elem<R>>, Error> {
    let Elimination { exponents, .. } = eliminate(ring, matrix, bound, progress)?;
    let (rows, columns, precision) = (matrix.row_count(), matrix.column_count(), i64::from(precision));
    let identity = |n: usize| {
        (0..n).map(|i| [(i, Series::monomial(ring.field(), ring.field().one(), 0, precision))].into())
    };
    let transforms =
        Transforms { precision, left: identity(rows).collect(), right: identity(columns).collect() };
    memory::check::<Series<Elem<R>>>(&[rows.max(columns), rows.max(columns), 1 + precision as usize])?;
    let enough = exponents.values().last().unwrap_or(&0) + precision.max(1);
    let mut work = Work::new(ring, matrix, enough, Some(transforms))?;
    work.run(&SearchBound::of(&Exact::new(ring, matrix), bound)?, progress)?;

    let Transforms { left, right, .. } = work.transforms.expect("they were put there");
    let pivots_first = |pivots: Vec<usize>, n: usize| -> Vec<usize> {
        pivots.iter().copied().chain((0..n).filter(|i| !pivots.contains(i))).collect()
    };
    let row_order = pivots_first(work.pivots.iter().map(|pivot| pivot.row).collect(), rows);
    let column_order = pivots_first(work.pivots.iter().map(|pivot| pivot.column).collect(), columns);
    let entry = |line: &Line<Elem<R>>, k: usize| line.get(&k).cloned().unwrap_or(Series::zero(precision));
    Ok(SmithForm {
        exponents,
        left: SeriesMatrix::from_fn(rows, rows, |i, j| entry(&left[row_order[i]], j)),
        right: SeriesMatrix::from_fn(columns, columns, |i, j| entry(&right[column_order[j]], i)),
    })
}

/// The entries of a row or a column that are not zero, to the working precision.
type Line<T> = BTreeMap<usize, Series<T>>;

/// `line -= product(entry)`, for each entry of `source`, where `product` multiplies by `factor` on one side.
/// Returns the places where an entry came or went.
fn subtract<F: Field>(
    field: &F,
    line: &mut Line<F::Elem>,
    source: &Line<F::Elem>,
    (factor, precision): (&Series<F::Elem>, i64),
    product: impl Fn(&Series<F::Elem>) -> Series<F::Elem>,
) -> Vec<usize> {
    let mut changed = Vec::new();
    let is_seen =
        |entry: &Series<F::Elem>| entry.valuation_at_least() + factor.valuation_at_least() < precision;
    for (&place, entry) in source.iter().filter(|(_, entry)| is_seen(entry)) {
        let difference = line.entry(place).or_insert(Series::zero(precision));
        let was_zero = difference.valuation().is_none();
        difference.subtract(field, &product(entry));
        let is_zero = difference.valuation().is_none();
        if is_zero {
            line.remove(&place);
        }
        changed.extend((was_zero != is_zero).then_some(place));
    }
    changed
}

/// The rows of S and the columns of T.
struct Transforms<T> {
    precision: i64,
    left: Vec<Line<T>>,
    right: Vec<Line<T>>,
}

/// A pivot of least valuation costs no precision, so one serves the whole matrix.
struct Work<'a, R: Invertible> {
    ring: &'a R,
    precision: i64,
    rows: Vec<Line<Elem<R>>>,
    /// For each column, the rows that have an entry in it.
    holders: Vec<BTreeSet<usize>>,
    entries: usize,
    values: Vec<i64>,
    pivots: Vec<Pivot>,
    transforms: Option<Transforms<Elem<R>>>,
}

impl<'a, R: Invertible> Work<'a, R> {
    fn new(
        ring: &'a R,
        matrix: &SkewMatrix<Elem<R>>,
        precision: i64,
        transforms: Option<Transforms<Elem<R>>>,
    ) -> Result<Self, Error> {
        let entries = matrix.rows().iter().map(|row| row.entries().count()).sum();
        memory::check::<Elem<R>>(&[entries, matrix.length_up_to(ring, precision)])?;
        let rows = matrix.rows().iter().map(|row| {
            let entries =
                row.entries().map(|terms| (terms[0].column, Series::from_terms(ring, terms, precision)));
            entries.filter(|(_, entry)| entry.valuation().is_some()).collect()
        });
        let (rows, mut holders): (Vec<Line<_>>, _) =
            (rows.collect(), vec![BTreeSet::new(); matrix.column_count()]);
        for (i, row) in rows.iter().enumerate() {
            row.keys().for_each(|&j| _ = holders[j].insert(i));
        }
        let entries = rows.iter().map(Line::len).sum();
        Ok(Self {
            ring,
            precision,
            rows,
            holders,
            entries,
            values: Vec::new(),
            pivots: Vec::new(),
            transforms,
        })
    }

    /// The best pivot in a row: its valuation, the fill that it may cause by Markowitz's count, and its place.
    fn candidate(&self, row: usize) -> Option<(i64, usize, Pivot)> {
        let (line, fill) = (&self.rows[row], |column: usize| self.holders[column].len() - 1);
        let candidates = line.iter().map(|(&column, entry)| {
            (entry.valuation_at_least(), (line.len() - 1) * fill(column), Pivot { row, column })
        });
        candidates.min()
    }

    fn run(&mut self, search_bound: &SearchBound, progress: &dyn Progress) -> Result<(), Error> {
        let mut candidates: Vec<_> = (0..self.rows.len()).map(|row| self.candidate(row)).collect();
        let (mut queue, mut zeta): (BTreeSet<_>, _) = (candidates.iter().flatten().copied().collect(), 0);
        while let Some(&(value, _, Pivot { row, column })) = queue.first()
            && search_bound.next_at_most(self.values.len(), zeta).is_some_and(|last| value <= last)
        {
            if value + 1 == self.precision && self.entries >= MANY_ENTRIES && self.transforms.is_none() {
                return self.finish(progress);
            }
            progress.advance("eliminating", self.values.len() as u64, search_bound.rank_bound() as u64)?;
            progress.explain(format_args!(
                "pivot in row {}, column {}: valuation {value}",
                row + 1,
                column + 1
            ));
            for changed in self.clear(Pivot { row, column }, value)? {
                if let Some(old) = std::mem::replace(&mut candidates[changed], self.candidate(changed)) {
                    queue.remove(&old);
                }
                queue.extend(candidates[changed]);
            }
            self.values.push(value);
            self.pivots.push(Pivot { row, column });
            zeta += value;
        }
        Ok(())
    }

    /// Takes every pivot that is left, once each entry has a single known term. Their power of π cancels in a Schur
    /// complement, so only the coefficients count.
    fn finish(&mut self, progress: &dyn Progress) -> Result<(), Error> {
        let mut coefficients = SparseMatrix::new(self.holders.len());
        for line in std::mem::take(&mut self.rows) {
            coefficients
                .push_row(line.into_iter().map(|(column, entry)| (column, entry.coefficients()[0].clone())));
        }
        let lu = SparseLu::new(self.ring.field(), &coefficients, progress)?;
        progress.explain(format_args!("{} more pivots have valuation {}", lu.rank(), self.precision - 1));
        let places = lu.pivot_rows().iter().zip(lu.pivot_columns());
        self.pivots.extend(places.map(|(&row, &column)| Pivot { row, column }));
        self.values.resize(self.pivots.len(), self.precision - 1);
        Ok(())
    }

    /// Takes the Schur complement, and returns the rows that changed.
    fn clear(&mut self, Pivot { row, column }: Pivot, value: i64) -> Result<BTreeSet<usize>, Error> {
        let (ring, field) = (self.ring, self.ring.field());
        let mut pivot_row = std::mem::take(&mut self.rows[row]);
        let pivot = pivot_row.remove(&column).expect("the pivot is an entry");
        // Only arithmetic that is no field, such as values at an unlucky point, can fail here.
        let inverse = pivot.inverse(ring).ok_or(dvsf_linalg::Cancelled)?;
        let changed = std::mem::take(&mut self.holders[column]);
        pivot_row.keys().for_each(|&j| _ = self.holders[j].remove(&row));
        self.entries -= pivot_row.len() + changed.len();
        for &i in changed.iter().filter(|&&i| i != row) {
            let line = &mut self.rows[i];
            let factor = line.remove(&column).expect("the row holds the column").mul(ring, &inverse);
            self.entries -= line.len();
            for j in
                subtract(field, line, &pivot_row, (&factor, self.precision), |entry| factor.mul(ring, entry))
            {
                if !self.holders[j].remove(&i) {
                    self.holders[j].insert(i);
                }
            }
            self.entries += line.len();
            if let Some(Transforms { precision, left, .. }) = &mut self.transforms {
                let [line, source] = left.get_disjoint_mut([i, row]).expect("the rows differ");
                subtract(field, line, source, (&factor, *precision), |entry| factor.mul(ring, entry));
            }
        }
        memory::check::<Elem<R>>(&[self.entries, (self.precision - value) as usize + 12])?;
        if let Some(Transforms { precision, left, right }) = &mut self.transforms {
            for (&j, entry) in &pivot_row {
                let factor = inverse.mul(ring, entry);
                let [line, source] = right.get_disjoint_mut([j, column]).expect("the columns differ");
                subtract(field, line, source, (&factor, *precision), |entry| entry.mul(ring, &factor));
            }
            let mut unit = inverse;
            unit.shift_left(ring, value);
            for entry in left[row].values_mut() {
                *entry = unit.mul(ring, entry);
                entry.truncate(*precision);
            }
        }
        Ok(changed)
    }
}
