//! The expansion of a matrix at a random point of a finite field.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use dvsf_field::Field;
use dvsf_field::symbolic::Expr;
use dvsf_linalg::Progress;
use dvsf_series::{Expansion, Extent, Nature, SkewMatrix, SkewRow, Term};
use rand::RngCore;

use crate::point::{Point, Residues, Stream};
use crate::restriction::{Action, Restriction, as_word};

/// A matrix with s moved past its coefficients first, and the indeterminates given values after.
pub struct Image<'a, F: Residues> {
    pub(crate) restriction: &'a Restriction<'a>,
    pub(crate) point: Point<'a, F>,
    /// If s commutes, the whole matrix. Integers reduce as fast as they are copied, so theirs is made only on demand.
    values: OnceLock<SkewMatrix<u64>>,
    /// For a derivation, what is known of the Taylor series in each row.
    taylor: Vec<Mutex<Taylor>>,
    /// Whether an algorithm may ask for random constants, and whether one has.
    may_randomise: bool,
    is_randomised: AtomicBool,
    /// A denominator vanished, so nothing found on this image counts.
    is_void: AtomicBool,
    /// The highest power of s, or depth, that a result rests on.
    reach: AtomicU64,
}

/// What a run has used of an image, on which its chance of error depends.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    is_randomised: bool,
    is_void: bool,
    reach: u64,
}

#[derive(Default)]
struct Taylor {
    length: usize,
    /// For each term.
    series: Vec<Vec<u64>>,
}

impl<'a, F: Residues> Image<'a, F> {
    /// Draws a point. `None` if a denominator is seen to vanish there.
    pub(crate) fn new(
        field: F,
        restriction: &'a Restriction<'a>,
        may_randomise: bool,
        rng: &mut dyn RngCore,
    ) -> Option<Self> {
        let point = Point::new(field, &restriction.field, &restriction.action, &restriction.generators, rng);
        let values = if restriction.commutes() && !restriction.is_integral {
            let coefficients = restriction.matrix.terms().map(|term| &term.coefficient);
            let values = if restriction.is_numeric {
                point.field.prime().rationals(coefficients.filter_map(|x| x.as_rational()))?
            } else {
                let mut evaluator = point.evaluator(0, 1)?;
                coefficients.map(|x| evaluator.value(x)).collect::<Option<_>>()?
            };
            let mut values = values.into_iter();
            restriction
                .matrix
                .map(&point.field, |_| values.next().expect("there is one for each term"))
                .into()
        } else {
            OnceLock::new()
        };
        let cached =
            if let Action::Derives { .. } = restriction.action { restriction.matrix.row_count() } else { 0 };
        let taylor = (0..cached).map(|_| Mutex::default()).collect();
        Some(Self {
            restriction,
            point,
            values,
            taylor,
            may_randomise,
            is_randomised: AtomicBool::new(false),
            is_void: AtomicBool::new(false),
            reach: AtomicU64::new(1),
        })
    }

    /// The matrix that this is an image of.
    pub fn restriction(&self) -> &Restriction<'a> {
        self.restriction
    }

    /// The characteristic and the seed of the point. Images of one matrix that share them are the same.
    pub fn identity(&self) -> (u64, u128) {
        (self.field().characteristic(), self.point.seed)
    }

    /// What has been used so far.
    pub fn usage(&self) -> Usage {
        Usage { is_randomised: self.is_randomised(), is_void: self.is_void(), reach: self.reach() }
    }

    /// Takes over the `usage` of an earlier run on the same image, for a result that is taken from that run.
    pub fn repeat(&self, usage: Usage) {
        self.is_randomised.fetch_or(usage.is_randomised, Relaxed);
        self.is_void.fetch_or(usage.is_void, Relaxed);
        self.extend_reach(usage.reach);
    }

    /// Says where the image lies.
    pub(crate) fn explain(&self, progress: &dyn Progress) {
        let (restriction, prime) = (self.restriction, self.field().characteristic());
        match &restriction.field.names().variable {
            Some(name) if !restriction.commutes() => {
                progress
                    .explain(format_args!("working modulo {prime}, near {name} = {}", self.point.variable));
            }
            _ if restriction.is_constant() => progress.explain(format_args!("working modulo {prime}")),
            _ => progress.explain(format_args!("working modulo {prime}, at a random point")),
        }
        if restriction.copies > 1 {
            let copies = restriction.copies;
            progress.explain(format_args!(
                "each row and column below stands {copies} times, once for each basis element"
            ));
        }
    }

    /// The whole matrix, if s commutes.
    pub(crate) fn values(&self) -> Option<&SkewMatrix<u64>> {
        let reduce = || self.restriction.matrix.map(self.field(), |x| self.residue(x));
        self.restriction.commutes().then(|| self.values.get_or_init(reduce))
    }

    fn residue(&self, x: &Expr) -> u64 {
        self.field().integer(as_word(x).expect("the matrix is integral"))
    }

    pub(crate) fn is_randomised(&self) -> bool {
        self.is_randomised.load(Relaxed)
    }

    pub(crate) fn make_void(&self) {
        self.is_void.store(true, Relaxed);
    }

    pub(crate) fn is_void(&self) -> bool {
        self.is_void.load(Relaxed)
    }

    pub(crate) fn extend_reach(&self, reach: u64) {
        self.reach.fetch_max(reach, Relaxed);
    }

    pub(crate) fn reach(&self) -> u64 {
        self.reach.load(Relaxed)
    }

    fn derived(&self, row: usize, power: i64, depth: usize, root: usize) -> Option<Vec<Term<u64>>> {
        let (field, written) = (&self.point.field, &self.restriction.matrix.rows()[row]);
        let needed = if power == 0 { 1 } else { depth.div_ceil(root) };
        let mut taylor = self.taylor[row].lock().unwrap_or_else(PoisonError::into_inner);
        if taylor.length < needed {
            let length = needed.max(2 * taylor.length);
            let mut evaluator = self.point.evaluator(0, length)?;
            let series = written.terms().iter().map(|term| evaluator.series(&term.coefficient));
            let series: Vec<_> = series.collect::<Option<_>>()?;
            // A series that ends early is a polynomial, so it is known to every length.
            let is_whole = series.iter().all(|series| series.len() < length);
            *taylor = Taylor { length: if is_whole { usize::MAX } else { length }, series };
        }
        leibniz(field, written, &taylor.series, power, depth, root)
    }

    /// s^p a = σ^p(a) s^p.
    fn shifted(&self, row: usize, power: i64, depth: usize) -> Option<Vec<Term<u64>>> {
        let mut evaluator = self.point.evaluator(power, 1)?;
        let entries = self.restriction.matrix.rows()[row].entries();
        let value = |term: &Term<_>| {
            Some(Term {
                column: term.column,
                power: term.power + power,
                coefficient: evaluator.value(&term.coefficient)?,
            })
        };
        entries.flat_map(|entry| highest(entry, depth)).map(value).collect()
    }
}

/// The `depth` highest terms of s^p times a row, from the Taylor `series` of each of its coefficients.
///
/// With s the k-th `root` of d/dt, s^p a = Σ_j (p/k)(p/k - 1)...(p/k - j + 1) a_j s^(p - kj).
pub(crate) fn leibniz<F: Field, T>(
    field: &F,
    written: &SkewRow<T>,
    series: &[Vec<F::Elem>],
    power: i64,
    depth: usize,
    root: usize,
) -> Option<Vec<Term<F::Elem>>> {
    let count =
        series.iter().map(Vec::len).max().unwrap_or(0).min(if power == 0 { 1 } else { depth.div_ceil(root) });
    let exponent = field.mul(
        &field.integer(power),
        &if root == 1 { field.one() } else { field.inv(&field.integer(root as i64))? },
    );
    let mut falling = vec![field.one()];
    (1..count).for_each(|j| {
        falling.push(field.mul(&falling[j - 1], &field.sub(&exponent, &field.integer(j as i64 - 1))))
    });

    let mut terms = Vec::with_capacity(2 * written.terms().len());
    let (mut series, mut sums) = (series.iter(), Vec::new());
    for entry in written.entries() {
        // The coefficients from the entry's highest power down.
        let (column, top) = (entry[0].column, entry[entry.len() - 1].power);
        sums.resize(
            depth.min(((top - entry[0].power) as usize).saturating_add(count.saturating_mul(root))),
            field.zero(),
        );
        for (term, series) in entry.iter().zip(series.by_ref()) {
            let places = sums.iter_mut().skip((top - term.power) as usize).step_by(root);
            for (sum, (a, factor)) in places.zip(series.iter().zip(&falling)) {
                *sum = field.add(sum, &field.mul(a, factor));
            }
        }
        let known = sums.drain(..).enumerate().rev().filter(|(_, sum)| !field.is_zero(sum));
        terms.extend(known.map(|(k, coefficient)| Term {
            column,
            power: top + power - k as i64,
            coefficient,
        }));
    }
    Some(terms)
}

/// The terms of an entry that are among the `depth` highest powers that it can have.
fn highest<T>(entry: &[Term<T>], depth: usize) -> &[Term<T>] {
    let top = entry[entry.len() - 1].power;
    &entry[entry.iter().take_while(|term| (top - term.power) as usize >= depth).count()..]
}

impl<F: Residues> Expansion<F> for Image<'_, F> {
    fn field(&self) -> &F {
        &self.point.field
    }

    fn row_count(&self) -> usize {
        self.restriction.matrix.row_count()
    }

    fn column_count(&self) -> usize {
        self.restriction.matrix.column_count()
    }

    fn nature(&self) -> Nature {
        let is_root = matches!(self.restriction.action, Action::Derives { is_root: true, .. });
        let mut nature = Nature::default();
        (nature.commutes, nature.polynomial, nature.spill) =
            (self.restriction.commutes(), !is_root, self.restriction.spill);
        nature
    }

    fn signature(&self, row: usize) -> Vec<Extent> {
        self.restriction.matrix.signature(row)
    }

    fn column_extents(&self) -> Vec<Extent> {
        match self.restriction.matrix.words() {
            Some(words) => words.column_extents().to_vec(),
            None => {
                Extent::of_columns(self.column_count(), (0..self.row_count()).map(|row| self.signature(row)))
            }
        }
    }

    fn write_row(&self, row: usize, top: i64, line: &mut [u64]) {
        let columns = self.column_count();
        let Some(words) = self.restriction.matrix.words() else {
            return self.row(row, 0, line.len() / columns.max(1)).write_to(top, columns, line);
        };
        for (block, power) in line.chunks_mut(columns).zip((0..=top).rev()) {
            if let Some(matrix) = words.coefficients().get(power as usize) {
                block.iter_mut().zip(matrix.row(row)).for_each(|(slot, &x)| *slot = self.field().integer(x));
            }
        }
    }

    fn row(&self, row: usize, power: i64, depth: usize) -> SkewRow<u64> {
        if let Some(values) = self.values.get() {
            return values.rows()[row].clone().shifted_right(|_| power);
        }
        if let Some(words) = self.restriction.matrix.words() {
            return words.row(self.field(), row, power, depth);
        }
        if self.restriction.commutes() {
            return self.restriction.matrix.rows()[row]
                .map(self.field(), |x| self.residue(x))
                .shifted_right(|_| power);
        }
        self.extend_reach((power.unsigned_abs() + 1).max(depth as u64));
        let terms = match self.restriction.action {
            Action::Derives { root, .. } => self.derived(row, power, depth, root),
            _ => self.shifted(row, power, depth),
        };
        match &terms {
            Some(terms) => _ = self.restriction.work.fetch_add(terms.len().max(depth) as u64, Relaxed),
            None => self.make_void(),
        }
        SkewRow::new(self.field(), terms.unwrap_or_default())
    }

    /// Every call gets the same values, so that asking again adds nothing to the chance of error.
    fn random(&self, count: usize) -> Option<Vec<u64>> {
        self.may_randomise.then(|| {
            self.is_randomised.store(true, Relaxed);
            self.point.draw(Stream::Algorithm, 0, 0, count)
        })
    }
}

impl<F: Residues> fmt::Debug for Image<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image").field("field", self.field()).finish_non_exhaustive()
    }
}
