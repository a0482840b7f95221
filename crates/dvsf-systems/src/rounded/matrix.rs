//! The input: a polynomial matrix with rounded real or complex coefficients.

use std::collections::{BTreeMap, BTreeSet};

use dvsf_field::Rational;
use dvsf_linalg::memory;
use dvsf_series::Term;

use super::Error;
use super::judge::Judge;
use super::number::{Number, Sum};
use super::rows::{Row, degree, reflect};

/// A real or complex number whose last digits are in doubt.
#[derive(Clone, Copy, Debug)]
pub struct Coefficient {
    /// The real and the imaginary part, each as a double and a power of two.
    parts: [(f64, i64); 2],
}

impl Coefficient {
    /// The number `real` + i `imaginary`.
    pub fn complex(real: f64, imaginary: f64) -> Self {
        Self { parts: [(real, 0), (imaginary, 0)] }
    }

    /// The same from fractions, which may lie beyond the range of a double.
    pub fn from_rationals(real: &Rational, imaginary: &Rational) -> Self {
        let part = |x: &Rational| {
            let near = x.to_f64();
            if x.is_zero() || near.is_normal() {
                return (near, 0);
            }
            let x = x.to_big();
            let power = x.numer().bits() as i64 - x.denom().bits() as i64;
            let (top, bottom) = (x.numer() << (-power).max(0), x.denom() << power.max(0));
            (Rational::from(num_rational::BigRational::new_raw(top, bottom)).to_f64(), power)
        };
        Self { parts: [part(real), part(imaginary)] }
    }

    fn is_complex(&self) -> bool {
        self.parts[1].0 != 0.0
    }

    /// About the binary logarithm of the magnitude, unless the number is zero or not finite.
    fn bits(&self) -> Option<i64> {
        let bits =
            |&(x, power): &(f64, i64)| x.is_normal().then(|| (x.abs().to_bits() >> 52) as i64 - 1023 + power);
        self.parts.iter().filter_map(bits).max()
    }

    /// The two parts with their responses. Both are uncertain relative to the larger, and an exact zero is not.
    fn perturbed(&self, judge: &mut Judge<'_>) -> Result<[Number; 2], Error> {
        if self.parts.iter().any(|(x, _)| !x.is_finite()) {
            return Err(Error::NotFinite);
        }
        // A subnormal double is raised into the normal range first.
        let exact = |(x, power): (f64, i64)| match x.is_subnormal() {
            true => Number::new([x * 2f64.powi(64), 0.0, 0.0, 0.0], power - 64),
            false => Number::new([x, 0.0, 0.0, 0.0], power),
        };
        let [real, imaginary] = self.parts.map(exact);
        let is_real_larger = imaginary.is_nothing() || !real.is_nothing() && real.log2() > imaginary.log2();
        let larger = if is_real_larger { real } else { imaginary };
        Ok([real, imaginary].map(|part| {
            let mut sum = Sum::default();
            if !part.is_nothing() {
                sum.add(&part);
                sum.add(&larger.spread(&judge.draws()));
            }
            sum.total(&[0.0; 4])
        }))
    }
}

impl From<f64> for Coefficient {
    fn from(real: f64) -> Self {
        Self::complex(real, 0.0)
    }
}

/// A sparse matrix of polynomials in a commuting operator s, with rounded coefficients.
#[derive(Clone, Debug)]
pub struct Matrix {
    columns: usize,
    /// The denominator of a row stands in the column after the last.
    rows: Vec<Vec<Term<Coefficient>>>,
    shift: Option<Coefficient>,
    is_reflected: bool,
}

impl Matrix {
    /// The zero matrix of this shape.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { columns, rows: vec![Vec::new(); rows], shift: None, is_reflected: false }
    }

    /// Adds `coefficient` s^`power` to an entry. Panics if the entry is not in the matrix.
    pub fn add(&mut self, row: usize, column: usize, power: i64, coefficient: impl Into<Coefficient>) {
        assert!(column < self.columns);
        self.rows[row].push(Term { column, power, coefficient: coefficient.into() });
    }

    /// Adds `coefficient` s^`power` to a polynomial that divides the whole row. A row with none is not divided.
    pub fn add_to_denominator(&mut self, row: usize, power: i64, coefficient: impl Into<Coefficient>) {
        self.rows[row].push(Term { column: self.columns, power, coefficient: coefficient.into() });
    }

    /// The matrix with s + `offset` for s, in place of any earlier offset. This turns differences into shifts.
    #[must_use]
    pub fn shifted(self, offset: impl Into<Coefficient>) -> Self {
        Self { shift: Some(offset.into()).filter(|c| c.parts.iter().any(|(x, _)| *x != 0.0)), ..self }
    }

    /// The matrix with 1/s + `point` for s, whose valuations at infinity are those of this one at `point`.
    #[must_use]
    pub fn at(self, point: impl Into<Coefficient>) -> Self {
        Self { is_reflected: true, ..self.shifted(point) }
    }

    /// Whether the coefficients of some power of s were rounded to single precision: each is an `f32`, and some
    /// fraction among them needs nearly all its bits.
    pub fn is_single_precision(&self) -> bool {
        // For each power: whether all fit, and whether one is full.
        let mut powers = BTreeMap::<i64, (bool, bool)>::new();
        for term in self.rows.iter().flatten() {
            let (all_fit, one_is_full) = powers.entry(term.power).or_insert((true, false));
            for (x, power) in term.coefficient.parts {
                *all_fit &= power == 0 && f64::from(x as f32) == x;
                *one_is_full |= x.fract() != 0.0 && (x as f32).to_bits().trailing_zeros() < 3;
            }
        }
        powers.into_values().any(|(all_fit, one_is_full)| all_fit && one_is_full)
    }

    pub(crate) fn term_count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub(crate) fn is_square(&self) -> bool {
        self.rows.len() == self.columns
    }

    /// The matrix without the coefficients that are as small as rounding errors beside the largest of their power, and
    /// far smaller than all the others. `None` if there are none.
    pub(crate) fn without_tiny(&self) -> Option<Self> {
        /// In bits: 1e-13 of the largest, and a gap of 1e4.
        const BELOW: i64 = 43;
        const APART: i64 = 13;
        let size = |term: &Term<Coefficient>| term.coefficient.bits().filter(|_| term.column < self.columns);
        let mut sizes = BTreeMap::<i64, BTreeSet<i64>>::new();
        for term in self.rows.iter().flatten() {
            sizes.entry(term.power).or_default().extend(size(term));
        }
        let cut = |sizes: &BTreeSet<i64>| {
            let mut steps = sizes.iter().rev().zip(sizes.iter().rev().skip(1));
            steps
                .find(|&(above, below)| above - below >= APART && Some(&(below + BELOW)) <= sizes.last())
                .map(|step| *step.1)
        };
        let cuts: BTreeMap<i64, i64> =
            sizes.iter().filter_map(|(&power, sizes)| Some((power, cut(sizes)?))).collect();
        let is_tiny = |term: &Term<Coefficient>| {
            size(term).zip(cuts.get(&term.power)).is_some_and(|(size, &cut)| size <= cut)
        };
        (!cuts.is_empty()).then(|| {
            let mut matrix = self.clone();
            matrix.rows.iter_mut().for_each(|row| row.retain(|term| !is_tiny(term)));
            matrix
        })
    }

    /// The matrix with real entries and their responses, ready for its valuations at infinity.
    ///
    /// A complex entry x + iy becomes the block [x -y; y x], which has each exponent twice.
    pub(crate) fn perturbed(&self, judge: &mut Judge<'_>) -> Result<Real, Error> {
        let coefficients = self.rows.iter().flatten().map(|term| &term.coefficient);
        let copies = if coefficients.chain(&self.shift).any(Coefficient::is_complex) { 2 } else { 1 };
        // The rows, a copy that is worked on, and the leading coefficients.
        memory::check::<Term<Number>>(&[self.term_count(), copies, copies, 4])?;
        let shift = self.shift.map(|shift| shift.perturbed(judge)).transpose()?;
        let mut rows = Vec::with_capacity(copies * self.rows.len());
        for row in &self.rows {
            let mut terms = collected(row, judge)?;
            if let Some(shift) = &shift {
                terms = substituted(&terms, shift, judge)?;
            }
            if self.is_reflected {
                reflect(&mut terms);
            }
            let own = terms.partition_point(|term| term.column < self.columns);
            let below = degree(&terms[own..]).unwrap_or(0);
            rows.extend((0..copies).map(|copy| real_row(&terms[..own], below, copy, copies)));
        }
        Ok(Real { rows, columns: copies * self.columns, copies })
    }
}

/// A matrix of real numbers with their responses.
#[derive(Clone, Debug)]
pub(crate) struct Real {
    pub(crate) rows: Vec<Row>,
    pub(crate) columns: usize,
    /// How many rows stand for one of the input: 2 if that is complex.
    pub(crate) copies: usize,
}

/// A term with its real and imaginary part.
type Complex = Term<[Number; 2]>;

/// The parts of a sum, or `None` if both are noise.
fn total(sums: [Sum; 2], judge: &mut Judge<'_>) -> Option<[Number; 2]> {
    let parts = sums.map(|sum| judge.total(sum));
    parts.iter().any(Option::is_some).then(|| parts.map(Option::unwrap_or_default))
}

/// The terms of a row in order, with like ones summed.
fn collected(row: &[Term<Coefficient>], judge: &mut Judge<'_>) -> Result<Vec<Complex>, Error> {
    let mut sorted: Vec<&Term<Coefficient>> = row.iter().collect();
    sorted.sort_by_key(|term| (term.column, term.power));
    let mut terms = Vec::with_capacity(row.len());
    for alike in sorted.chunk_by(|a, b| (a.column, a.power) == (b.column, b.power)) {
        let mut sums = [Sum::default(); 2];
        for term in alike {
            sums.iter_mut().zip(term.coefficient.perturbed(judge)?).for_each(|(sum, part)| sum.add(&part));
        }
        let Term { column, power, .. } = *alike[0];
        terms.extend(total(sums, judge).map(|coefficient| Term { column, power, coefficient }));
    }
    Ok(terms)
}

/// The row with s + `shift` for s, by repeated synthetic division. Negative powers are first multiplied away.
fn substituted(row: &[Complex], shift: &[Number; 2], judge: &mut Judge<'_>) -> Result<Vec<Complex>, Error> {
    let lowest = row.iter().map(|term| term.power).fold(0, i64::min);
    let mut terms = Vec::with_capacity(row.len());
    for entry in row.chunk_by(|a, b| a.column == b.column) {
        let top = entry[entry.len() - 1].power - lowest;
        memory::check::<Complex>(&[top as usize + terms.len(), 2])?;
        let mut polynomial = vec![[Number::default(); 2]; top as usize + 1];
        entry.iter().for_each(|term| polynomial[(term.power - lowest) as usize] = term.coefficient);
        for done in 0..polynomial.len() {
            judge.spend(8 * (polynomial.len() - done))?;
            for k in (done..polynomial.len() - 1).rev() {
                let ([x, y], [a, b]) = (&polynomial[k + 1], shift);
                let mut sums = [Sum::default(); 2];
                sums.iter_mut().zip(&polynomial[k]).for_each(|(sum, part)| sum.add(part));
                sums[0].add_product(x, a);
                sums[0].add_product(y, &b.negated());
                sums[1].add_product(x, b);
                sums[1].add_product(y, a);
                polynomial[k] = total(sums, judge).unwrap_or_default();
            }
        }
        let column = entry[0].column;
        let all =
            polynomial.into_iter().zip(0..).map(|(coefficient, power)| Term { column, power, coefficient });
        terms.extend(all.filter(|term| !term.coefficient.iter().all(Number::is_nothing)));
    }
    Ok(terms)
}

/// One of the real rows of a complex one, divided by s^`below`.
fn real_row(terms: &[Complex], below: i64, copy: usize, copies: usize) -> Row {
    let mut row = Vec::with_capacity(copies * terms.len());
    for entry in terms.chunk_by(|a, b| a.column == b.column) {
        for (part, term) in (0..copies).flat_map(|part| entry.iter().map(move |term| (part, term))) {
            let [real, imaginary] = term.coefficient;
            let coefficient = [[real, imaginary.negated()], [imaginary, real]][copy][part];
            if !coefficient.is_nothing() {
                row.push(Term {
                    column: copies * term.column + part,
                    power: term.power - below,
                    coefficient,
                });
            }
        }
    }
    row
}
