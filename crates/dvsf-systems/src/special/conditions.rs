//! The small factors of L, written out.
//!
//! Unimodular row operations make the system tight. L is then the product of the determinants of the diagonal blocks of
//! its tight matrix, which are small even in most large systems.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use assignment::Pattern;
use dvsf_field::symbolic::{Coefficients, Expr, Factor};
use dvsf_field::{Field, Ring, show_sum};
use dvsf_linalg::Progress;
use dvsf_model::{Error, Local, Time};
use dvsf_modular::parts::dependent_rows;
use dvsf_series::{SkewMatrix, SkewRow};
use relax::Reduction;

use crate::leading::{ends, tight_matrix};

/// The largest block whose determinant is expanded.
const MOST_ROWS: usize = 12;
/// The most terms of a condition that a person can still use.
const MOST_TERMS: usize = 64;

/// Conditions on the parameters, under each of which the count changes. None is of the form `p = 0`.
#[derive(Debug, Default)]
pub struct Conditions {
    /// Each is an equation such as `La*Lb - M^2 = 0`, or several that are joined by `and`.
    pub equations: Vec<String>,
    /// Whether there are no others.
    pub is_complete: bool,
}

/// The conditions of a square system, where its coefficients are defined. None is found for a singular one.
pub fn conditions(local: &Local<'_>, time: Time, progress: &dyn Progress) -> Result<Conditions, Error> {
    let field = local.ring.field();
    if local.matrix.terms().any(|term| term.coefficient.any_summand(|summand| summand.basis() > 0)) {
        return Ok(Conditions::default());
    }
    let coefficients = local.matrix.terms().map(|term| &term.coefficient);
    let given: HashSet<String> =
        coefficients.flat_map(|x| divisors(field, x)).map(|x| field.show(&x)).collect();
    let mut found = Conditions { equations: Vec::new(), is_complete: true };
    for Local { ring, matrix } in ends(local, time) {
        let filter = |tight: &_| dependent_rows(field, tight);
        let columns = matrix.column_count();
        let mut reduction =
            Reduction::new(&ring, matrix.into_owned().into_terms(), progress).with_rank_filter(Some(&filter));
        if reduction.tighten()?.finite().is_none() {
            return Ok(Conditions::default());
        }
        let matrix = Cow::Owned(SkewMatrix::new(columns, reduction.into_rows()).into());
        let Some(tight) = tight_matrix(&Local { ring, matrix }) else { return Ok(Conditions::default()) };
        let mut product =
            Product { field, given: &given, factors: Vec::new(), divisors: Vec::new(), is_whole: true };
        if product.gather(&tight) && product.cancel() {
            product.factors.iter().for_each(|factor| found.add(field, factor));
            found.is_complete &= product.is_whole;
        } else {
            found.is_complete = false;
        }
    }
    found.equations.sort_unstable();
    found.equations.dedup();
    Ok(found)
}

/// L, without the factors that no special value can make zero, and without single parameters.
struct Product<'a> {
    field: &'a Coefficients,
    /// The divisors that the system had from the start.
    given: &'a HashSet<String>,
    factors: Vec<Expr>,
    /// What the row operations divided by. Each cancels against a factor.
    divisors: Vec<Expr>,
    /// Whether every block with a parameter was small enough.
    is_whole: bool,
}

impl Product<'_> {
    fn new_divisors(&self, x: &Expr) -> Vec<Expr> {
        divisors(self.field, x).filter(|divisor| !self.given.contains(&self.field.show(divisor))).collect()
    }

    /// Takes in the determinant of each block. False if one that is too large may cancel a factor of another.
    fn gather(&mut self, tight: &SkewMatrix<Expr>) -> bool {
        let n = tight.row_count();
        let edges = (0..n).flat_map(|i| tight.rows()[i].signature().map(move |at| (i, at.column)));
        for block in Pattern::new(n, n, edges).dulmage_mendelsohn().blocks() {
            let mut columns = block.columns.to_vec();
            columns.sort_unstable();
            let block = tight.select(block.rows, &columns);
            if block.terms().all(|term| term.coefficient.parameters().is_empty()) {
                continue;
            }
            let small = (columns.len() <= MOST_ROWS).then(|| determinant(self.field, block.rows())).flatten();
            if let Some(determinant) = small {
                let inverse = self.field.inv(&self.field.from_summands(&determinant.numerator()));
                self.factors.extend(inverse.iter().flat_map(|inverse| divisors(self.field, inverse)));
                self.divisors.extend(self.new_divisors(&determinant));
            } else if block.terms().all(|term| self.new_divisors(&term.coefficient).is_empty()) {
                self.is_whole = false;
            } else {
                return false;
            }
        }
        true
    }

    /// Cancels the divisors. False if one is left, since a factor may then vanish where L does not.
    fn cancel(&mut self) -> bool {
        let field = self.field;
        let quotient =
            |a: &Expr, b: &Expr| Some(field.mul(a, &field.inv(b)?)).filter(|q| q.denominator().is_empty());
        for mut divisor in std::mem::take(&mut self.divisors) {
            if let Some(place) = self.factors.iter().position(|factor| *factor == divisor) {
                self.factors.swap_remove(place);
                continue;
            }
            for factor in self.factors.iter_mut().take_while(|_| field.spend(1)) {
                if let Some(rest) = quotient(factor, &divisor) {
                    (*factor, divisor) = (rest, Expr::ONE);
                    break;
                } else if let Some(rest) = quotient(&divisor, factor) {
                    (*factor, divisor) = (Expr::ONE, rest);
                }
            }
            if can_vanish(field, &divisor) {
                return false;
            }
        }
        true
    }
}

/// False if the polynomial `x` is not zero for any values of the parameters.
fn can_vanish(field: &Coefficients, x: &Expr) -> bool {
    field.constant_coefficients(x).is_none_or(|parts| parts.iter().all(|part| !part.parameters().is_empty()))
}

/// The factors of the denominator that special values can make zero, each as often as it divides, but for single
/// parameters.
fn divisors<'a>(field: &'a Coefficients, x: &'a Expr) -> impl Iterator<Item = Expr> + 'a {
    let is_parameter = |factor: &Factor| matches!(factor.base(), [only] if !only.powers().is_empty());
    let factors = x.denominator().iter().filter(move |factor| !is_parameter(factor));
    factors
        .flat_map(|factor| std::iter::repeat_n(field.from_summands(factor.base()), factor.power() as usize))
        .filter(|base| can_vanish(field, base))
}

/// By Laplace expansion, which needs no division. `None` once a minor is far too long to show.
fn determinant(field: &Coefficients, rows: &[SkewRow<Expr>]) -> Option<Expr> {
    // The minors of the rows so far, by their sets of columns.
    let mut minors = BTreeMap::from([(0u32, Expr::ONE)]);
    for row in rows {
        let mut next = BTreeMap::new();
        for (columns, minor) in &minors {
            for term in row.terms().iter().filter(|term| columns >> term.column & 1 == 0) {
                let product = field.mul(minor, &term.coefficient);
                let sum = next.entry(columns | 1 << term.column).or_insert(Expr::ZERO);
                let is_even = (columns >> term.column).count_ones() % 2 == 0;
                *sum = if is_even { field.add(sum, &product) } else { field.sub(sum, &product) };
                if sum.numerator().len() > 4 * MOST_TERMS {
                    return None;
                }
            }
        }
        minors = next;
    }
    minors.into_values().next()
}

impl Conditions {
    /// Adds the condition that `factor` is zero for all values of the variable.
    fn add(&mut self, field: &Coefficients, factor: &Expr) {
        if !can_vanish(field, factor) {
            return;
        }
        let Some(parts) =
            field.constant_coefficients(factor).filter(|_| factor.numerator().len() <= MOST_TERMS)
        else {
            self.is_complete = false;
            return;
        };
        let mut equations: Vec<String> = parts.iter().map(|part| equation(field, part)).collect();
        equations.sort_unstable();
        equations.dedup();
        self.equations.push(equations.join(" and "));
    }
}

/// `polynomial = 0`, with its terms in the order in which their parameters were declared, and the first positive.
fn equation(field: &Coefficients, polynomial: &Expr) -> String {
    let summands = polynomial.numerator();
    let mut terms: Vec<Expr> = summands.chunks(1).map(|summand| field.from_summands(summand)).collect();
    terms.rotate_left(usize::from(summands[0].powers().is_empty()));
    let is_negative = field.show(&terms[0]).starts_with('-');
    let signed =
        terms.iter().map(|term| if is_negative { field.show(&field.neg(term)) } else { field.show(term) });
    format!("{} = 0", show_sum(signed))
}
