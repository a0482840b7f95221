//! The nc-rank of a matrix of expressions, from random matrices that are put into them as they are written.
//!
//! Linearising adds a row for each product, so a long polynomial becomes a large matrix. A rank that reaches the term
//! rank needs none of that.

use assignment::Pattern;
use dvsf_field::GaloisField;
use dvsf_field::symbolic::{Budget, Expr};
use dvsf_linalg::{Matrix, Progress, SparseLu, SparseMatrix};
use dvsf_model::Error;
use dvsf_model::parts::Entries;
use nc_rank::{Expression, ExpressionMatrix};
use rand::RngCore;

use crate::Primes;
use crate::generators::Generators;
use crate::parameters::Repetition;
use crate::point::{ENOUGH_POINTS, Point, Residues};
use crate::restriction::Action;
use crate::size::DegreeAndHeight;

/// The sizes of the matrices that are tried. No polynomial of degree below 2d vanishes on all those of size d.
const SIZES: [usize; 6] = [2, 3, 4, 6, 9, 16];
/// A size is tried only if it takes at most this many multiplications: a fraction of a second.
const MOST_WORK: f64 = 1e9;
/// The operations on small numbers that the exact tests for zero may take together: about a second.
const ZERO_TEST_BUDGET: u64 = 100_000_000;
/// If one draw for the commutative rank may be wrong with a greater chance than this, the method is not used.
const HIGHEST_CHANCE: f64 = 0.25;

/// What substitution showed.
#[derive(Clone, Copy, Debug)]
pub struct Substituted {
    /// The nc-rank, which is proven.
    pub rank: usize,
    /// The rank with commuting symbols, or `None` if a denominator is then zero.
    pub commutative: Option<usize>,
    /// A bound on the chance that this is too low, or wrongly `None`.
    pub commutative_error: f64,
}

/// The ranks, if the nc-rank is the term rank of the entries that are not zero polynomials. The commutative rank is wrong
/// with a chance of at most `allowed`.
pub fn by_substitution(
    entries: &Entries<'_>,
    allowed: f64,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Option<Substituted>, Error> {
    if entries.is_linear() || entries.copies() > 1 {
        return Ok(None);
    }
    let matrix = entries.as_expressions();
    let mut extent = Extent::default();
    matrix.entries.iter().for_each(|entry| extent.add(&entry.value, 1.0));
    let chance = extent.chance_of_vanishing(entries.field.constants().prime_field().is_none());
    if chance > HIGHEST_CHANCE {
        return Ok(None);
    }
    let mut search =
        Search { entries, is_nonzero: vec![false; matrix.entries.len()], matrix, extent, progress };

    let mut commutative = search.draw(1, rng)?;
    let mut lower = commutative;
    let mut upper = entries.term_rank();
    let area = (entries.rows * entries.columns) as f64;
    let work = |size: usize| {
        (size as f64).powi(3) * (extent.parts + area.min(extent.parts.powi(2)) * upper as f64 / 3.0)
    };
    for size in SIZES.into_iter().take_while(|&size| work(size) <= MOST_WORK).collect::<Vec<_>>() {
        if lower == Some(upper) {
            break;
        }
        lower = lower.max(search.draw(size, rng)?);
    }
    if lower.is_some_and(|lower| lower < upper) {
        upper = search.term_rank_without_zeros();
    }
    if lower != Some(upper) {
        return Ok(None);
    }
    let mut repetition = Repetition::default();
    repetition.record(chance);
    while commutative != lower && !repetition.is_within(allowed) {
        commutative = commutative.max(search.draw(1, rng)?);
        repetition.record(chance);
    }
    let commutative_error = if commutative == lower { 0.0 } else { repetition.error_bound() };
    Ok(Some(Substituted { rank: upper, commutative, commutative_error }))
}

/// How large some expressions are.
#[derive(Clone, Copy, Debug, Default)]
struct Extent {
    symbols: usize,
    /// The matrix operations that evaluate them.
    parts: f64,
    /// With commuting symbols, write each subexpression as a fraction that is not reduced. These bound its numerator,
    /// its denominator, and the numerator of any minor.
    degree: f64,
    bits: f64,
    /// How many denominators there are, counting the constants.
    divisions: f64,
}

impl Extent {
    /// Counts an `expression` that stands in powers whose exponents have the product `times`.
    fn add(&mut self, expression: &Expression<Expr>, times: f64) {
        // A sum of two fractions, or a minor with one more entry, doubles the bound on the sum of the coefficients.
        self.bits += times;
        self.parts += 1.0;
        match expression {
            Expression::Constant(value) => {
                let own = DegreeAndHeight::of_row(&Generators::default(), std::iter::once(value));
                self.degree += times * own.degree;
                self.bits += times * own.bits;
                self.divisions +=
                    f64::from(value.as_rational().is_none_or(|number| number.to_i64().is_none()));
            }
            Expression::Symbol(index) => {
                self.symbols = self.symbols.max(index + 1);
                self.degree += times;
            }
            Expression::Sum(parts) | Expression::Product(parts) => {
                parts.iter().for_each(|part| self.add(part, times))
            }
            Expression::Power(base, exponent) => {
                let magnitude = exponent.unsigned_abs().max(1);
                self.parts += 2.0 * f64::from(magnitude.ilog2());
                self.divisions += f64::from(*exponent < 0);
                self.add(base, times * magnitude as f64);
            }
            _ => unreachable!("this crate pins the version of `nc-rank`"),
        }
    }

    /// Bounds the chance that a draw with commuting symbols makes a denominator or a largest minor vanish.
    fn chance_of_vanishing(&self, is_rational: bool) -> f64 {
        let bad_prime = if is_rational { Primes::default().chance_of_dividing(self.bits) } else { 0.0 };
        (1.0 + self.divisions) * (bad_prime + self.degree / ENOUGH_POINTS as f64)
    }
}

struct Search<'a> {
    entries: &'a Entries<'a>,
    matrix: ExpressionMatrix<Expr>,
    extent: Extent,
    /// For each entry, whether one of its values was not zero.
    is_nonzero: Vec<bool>,
    progress: &'a dyn Progress,
}

impl Search<'_> {
    /// The lower bound on the nc-rank from random matrices of this `size`, or `None` if a denominator is singular there.
    fn draw(&mut self, size: usize, rng: &mut dyn RngCore) -> Result<Option<usize>, Error> {
        match self.entries.field.constants().prime_field() {
            Some(base) => self.draw_in(GaloisField::with_at_least(base, ENOUGH_POINTS), size, rng),
            None => self.draw_in(Primes::default().draw(rng), size, rng),
        }
    }

    fn draw_in<F: Residues>(
        &mut self,
        field: F,
        size: usize,
        rng: &mut dyn RngCore,
    ) -> Result<Option<usize>, Error> {
        let generators = Generators::default();
        let point = Point::new(field.clone(), self.entries.field, &Action::Commutes, &generators, rng);
        let mut evaluator = point.evaluator(0, 1).expect("a commuting operator needs no denominator");
        let symbols = Vec::from_iter(
            (0..self.extent.symbols).map(|_| Matrix::from_fn(size, size, |_, _| field.point(rng))),
        );
        let mut rows = vec![Vec::new(); self.matrix.rows * size];
        for (done, (entry, is_nonzero)) in self.matrix.entries.iter().zip(&mut self.is_nonzero).enumerate() {
            self.progress.advance("substituting matrices", done as u64, self.matrix.entries.len() as u64)?;
            let Some(value) = entry.value.at_matrices(&field, size, &symbols, &mut |x| evaluator.value(x))
            else {
                return Ok(None);
            };
            *is_nonzero |= value.entries().iter().any(|&x| x != 0);
            for (i, row) in rows[entry.row * size..][..size].iter_mut().enumerate() {
                row.extend((entry.column * size..).zip(value.row(i).iter().copied()));
            }
        }
        let mut values = SparseMatrix::new(self.matrix.columns * size);
        rows.into_iter().for_each(|row| values.push_row(row));
        let rank = SparseLu::new(&field, &values, self.progress)?.rank();
        self.progress.explain(format_args!(
            "with {size} × {size} matrices in the entries as written, the rank is {rank}"
        ));
        Ok(Some(rank.div_ceil(size)))
    }

    /// The term rank of the entries that are not proven to be zero.
    fn term_rank_without_zeros(&self) -> usize {
        let mut budget = Budget::new(ZERO_TEST_BUDGET);
        let field = self.entries.field.metered_by(&budget);
        let mut is_zero = |expression: &Expression<Expr>| {
            budget.run(|| expression.is_zero_polynomial(&field, &|| field.spend(1))) == Ok(Some(true))
        };
        let entries = self.matrix.entries.iter().zip(&self.is_nonzero);
        let left = entries.filter(|&(entry, &is_nonzero)| is_nonzero || !is_zero(&entry.value));
        let pattern = Pattern::new(
            self.matrix.rows,
            self.matrix.columns,
            left.map(|(entry, _)| (entry.row, entry.column)),
        );
        let term_rank = pattern.maximum_matching().size();
        self.progress.explain(format_args!(
            "without the entries that are zero polynomials, the term rank is {term_rank}"
        ));
        term_rank
    }
}
