//! The interface through which the algorithms read a matrix: the coefficients of s^k times each row.

use std::fmt;
use std::sync::Mutex;

use dvsf_field::{AtInfinity, Elem, Field, HigherDerivation, Ore};

use crate::{Series, SkewMatrix, SkewRow, Term};

/// The range of powers of s = π^-1 in one nonzero entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The entry's column.
    pub column: usize,
    /// The highest power: minus the valuation.
    pub degree: i64,
    /// The lowest power.
    pub order: i64,
}

/// Properties of a ring and a matrix over it, which tell the algorithms what short cuts are valid.
///
/// The default assumes none of them. Start from it and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Nature {
    /// The operator commutes with every coefficient.
    pub commutes: bool,
    /// The ring comes from skew polynomials, so a nonsingular n × n matrix of degree l in π has a determinant
    /// of valuation at most l · n.
    pub polynomial: bool,
    /// How far multiplying by s^k can spread an entry towards lower powers, if that is bounded: s^k times an
    /// entry of order m has no power below k + m - `spill`. The expanded matrix Ω is then banded.
    pub spill: Option<usize>,
}

/// A matrix of Laurent series in π, which gives the coefficients of s^k times any of its rows, for s = π^-1.
///
/// Substituting a number for t does not respect products of operators, since D t = t D + 1. It does respect
/// products of coefficients. So an implementation may first move s past the coefficients, and then map them
/// to a faster field `F`. Ranks can only fall under that map, and every degree found is then a lower bound on
/// the true one.
pub trait Expansion<F: Field>: Sync {
    /// The field of the coefficients that [`row`](Self::row) returns.
    fn field(&self) -> &F;
    /// The number of rows.
    fn row_count(&self) -> usize;
    /// The number of columns.
    fn column_count(&self) -> usize;
    /// What is known of the ring.
    fn nature(&self) -> Nature;

    /// A row of the signature matrix: the highest and lowest power in each entry that is not zero.
    ///
    /// It describes the true matrix, before any map to `F`. Every implementation must provide this method.
    fn signature(&self, row: usize) -> Vec<Extent> {
        self.outline(row)
    }

    /// The earlier name of [`signature`](Self::signature). An implementation may provide either one.
    #[doc(hidden)]
    fn outline(&self, row: usize) -> Vec<Extent> {
        self.signature(row)
    }

    /// s^`power` times a row, with at least the `depth` highest powers that each entry can have.
    ///
    /// Lower terms may be left out, but every term returned is correct. Only some expansions, such as
    /// [`Exact::ore`], allow a positive `power`, and the algorithms that ask for one say so.
    fn row(&self, row: usize, power: i64, depth: usize) -> SkewRow<F::Elem>;

    /// The range of powers in each column that is not zero. A matrix that knows it saves a pass over its signature.
    #[doc(hidden)]
    fn column_extents(&self) -> Vec<Extent> {
        Extent::of_columns(self.column_count(), (0..self.row_count()).map(|row| self.signature(row)))
    }

    /// Writes a [`row`](Self::row) to a `line` of zeros, in blocks of columns for s^`top`, s^(`top` - 1) and so on. A
    /// matrix that is stored densely saves making its terms.
    #[doc(hidden)]
    fn write_row(&self, row: usize, top: i64, line: &mut [F::Elem]) {
        let columns = self.column_count();
        self.row(row, 0, line.len() / columns.max(1)).write_to(top, columns, line);
    }

    /// `count` random constants, or `None` if the algorithms must be deterministic.
    fn random(&self, count: usize) -> Option<Vec<F::Elem>> {
        let _ = count;
        None
    }
}

/// The expansion of a matrix in exact arithmetic.
pub struct Exact<'a, R: HigherDerivation> {
    ring: R,
    matrix: &'a SkewMatrix<Elem<R>>,
    /// Multiplies by a positive power of s, where the ring can.
    raise: Option<Raise<R>>,
    /// The last product of each row with a power of π, since callers ask for one power after another.
    recent: Vec<Mutex<Lowered<Elem<R>>>>,
}

type Raise<R> = fn(&R, &SkewRow<Elem<R>>, i64) -> SkewRow<Elem<R>>;

struct Lowered<T> {
    steps: u64,
    depth: usize,
    entries: Vec<Series<T>>,
}

impl<'a, R: HigherDerivation> Exact<'a, R> {
    /// The expansion of a matrix that is written in the operator of `ring`.
    pub fn new(ring: &R, matrix: &'a SkewMatrix<Elem<R>>) -> Self {
        let cached = if ring.commutes() { 0 } else { matrix.row_count() };
        let recent = (0..cached).map(|_| Mutex::new(Lowered { steps: 0, depth: 0, entries: Vec::new() }));
        Self { ring: ring.clone(), matrix, raise: None, recent: recent.collect() }
    }

    fn lowered(&self, row: usize, steps: u64, depth: usize) -> SkewRow<Elem<R>> {
        let mut recent = self.recent[row].lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let signature = self.signature(row);
        if recent.steps > steps || recent.depth < depth {
            let entries = self.matrix.rows()[row].entries().zip(&signature);
            let series =
                entries.map(|(terms, at)| Series::from_terms(&self.ring, terms, depth as i64 - at.degree));
            *recent = Lowered { steps: 0, depth, entries: series.collect() };
        }
        let more = steps - recent.steps;
        (recent.steps, recent.depth) = (steps, depth);
        let mut terms = Vec::new();
        for (entry, Extent { column, .. }) in recent.entries.iter_mut().zip(signature) {
            entry.truncate(entry.valuation_at_least() + depth as i64);
            entry.raise(&self.ring, more);
            let known = entry.coefficients().iter().cloned().zip(entry.valuation_at_least()..);
            terms.extend(known.map(|(coefficient, exponent)| Term { column, power: -exponent, coefficient }));
        }
        SkewRow::new(self.ring.field(), terms)
    }
}

impl<'a, R: Ore> Exact<'a, AtInfinity<R>> {
    /// The expansion of a matrix of skew polynomials at infinity. It allows positive powers of s.
    pub fn ore(ring: &R, matrix: &'a SkewMatrix<Elem<R>>) -> Self {
        let raise: Raise<AtInfinity<R>> = |ring, row, power| row.shifted(&ring.0, power);
        Self { raise: Some(raise), ..Self::new(&AtInfinity(ring.clone()), matrix) }
    }
}

impl<R: HigherDerivation> Expansion<R::Field> for Exact<'_, R> {
    fn field(&self) -> &R::Field {
        self.ring.field()
    }

    fn row_count(&self) -> usize {
        self.matrix.row_count()
    }

    fn column_count(&self) -> usize {
        self.matrix.column_count()
    }

    fn nature(&self) -> Nature {
        let commutes = self.ring.commutes();
        Nature { commutes, polynomial: self.ring.is_polynomial(), spill: commutes.then_some(0) }
    }

    fn signature(&self, row: usize) -> Vec<Extent> {
        let signature = self.matrix.rows()[row].extents();
        if self.ring.at_infinity() {
            signature
        } else {
            signature.into_iter().map(Extent::reflected).collect()
        }
    }

    fn row(&self, row: usize, power: i64, depth: usize) -> SkewRow<Elem<R>> {
        let written = &self.matrix.rows()[row];
        if self.ring.commutes() || power == 0 {
            let upright = if self.ring.at_infinity() { written.clone() } else { written.clone().reflected() };
            upright.shifted_right(|_| power)
        } else if power > 0 {
            self.raise.expect("a positive power needs `Exact::ore`")(&self.ring, written, power)
        } else {
            self.lowered(row, power.unsigned_abs(), depth)
        }
    }
}

impl<R: HigherDerivation> fmt::Debug for Exact<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exact").field("ring", &self.ring).field("matrix", self.matrix).finish_non_exhaustive()
    }
}

impl Extent {
    /// The range of powers in each column that is not zero, from the rows of a signature matrix.
    #[doc(hidden)]
    pub fn of_columns(columns: usize, rows: impl Iterator<Item = Vec<Self>>) -> Vec<Self> {
        let mut all =
            Vec::from_iter((0..columns).map(|column| Self { column, degree: i64::MIN, order: i64::MAX }));
        for row in rows {
            for Self { column, degree, order } in row {
                all[column] = Self {
                    column,
                    degree: all[column].degree.max(degree),
                    order: all[column].order.min(order),
                };
            }
        }
        all.retain(|at| at.order <= at.degree);
        all
    }

    pub(crate) fn reflected(self) -> Self {
        Self { column: self.column, degree: -self.order, order: -self.degree }
    }
}
