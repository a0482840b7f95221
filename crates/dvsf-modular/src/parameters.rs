//! Random values for the parameters of a matrix in symbols.
//!
//! Values can only lower a rank or a degree. So the error is one-sided: the best of several draws is wrong only if
//! every one of them is, and no draws need to agree.

use dvsf_field::GaloisField;
use dvsf_field::symbolic::Expr;
use dvsf_model::parts::Entries;
use dvsf_model::{Error, Refusal, Setting};
use rand::RngCore;

use crate::generators::Generators;
use crate::point::{ENOUGH_POINTS, Point, Points};
use crate::restriction::Action;
use crate::size::DegreeAndHeight;

/// If one draw may be wrong with this chance, the question is refused.
const HIGHEST_CHANCE: f64 = 0.5;

/// The parameters of a matrix in symbols.
#[derive(Debug)]
pub struct Parameters<'a> {
    entries: &'a Entries<'a>,
    /// There are none, since such a matrix has no `exp`, `sin` or `cos`.
    generators: Generators,
    /// A bound on the degree in the parameters of each coefficient, once all denominators are cleared.
    degree: f64,
}

/// A value for each parameter, at which no denominator vanishes.
#[derive(Debug)]
pub struct Specialisation<'a, F: Points>(Option<Point<'a, F>>);

impl<'a> Parameters<'a> {
    /// Those of `entries`, which may have none.
    pub fn new(entries: &'a Entries<'a>) -> Self {
        let generators = Generators::default();
        let degree = DegreeAndHeight::of_row(&generators, entries.parametric.iter().copied()).degree;
        Self { entries, generators, degree }
    }

    /// The finite field to solve over, or `None` for Q.
    pub fn finite_field(&self) -> Option<GaloisField> {
        let wanted = if self.entries.has_parameters() { ENOUGH_POINTS } else { 2 };
        self.entries.field.constants().prime_field().map(|base| GaloisField::with_at_least(base, wanted))
    }

    /// The chance that one draw is a root of a polynomial of this `degree` in the coefficients.
    ///
    /// Points at which a denominator vanishes are drawn again, and one more in the degree allows for that.
    pub fn chance_of_vanishing<F: Points>(&self, field: &F, degree: f64) -> Result<f64, Error> {
        let chance = (degree + 1.0) * self.degree / field.point_count();
        if chance < HIGHEST_CHANCE {
            return Ok(chance);
        }
        let refusal = Refusal::past_limit("the parameters have too high a degree for a matrix of this size");
        Err(refusal.with_hint("give them values").changing(Setting::Values).into())
    }

    /// Draws the values. Without parameters it takes nothing from `rng`.
    pub fn draw<F: Points>(&self, field: &F, rng: &mut dyn RngCore) -> Specialisation<'_, F> {
        if !self.entries.has_parameters() {
            return Specialisation(None);
        }
        let is_defined = |point: &Point<'_, F>| {
            point
                .evaluator(0, 1)
                .is_some_and(|mut at| self.entries.parametric.iter().all(|value| at.is_defined(value)))
        };
        let draw = || Point::new(field.clone(), self.entries.field, &Action::Commutes, &self.generators, rng);
        Specialisation(std::iter::repeat_with(draw).find(is_defined))
    }
}

impl<F: Points> Specialisation<'_, F> {
    /// The value of a coefficient that holds parameters, and has only the denominators of the entries.
    pub fn value(&self, x: &Expr) -> F::Elem {
        let value = self.0.as_ref().and_then(|point| point.evaluator(0, 1)?.value(x));
        value.expect("the point avoids every denominator")
    }
}

/// The chance that every draw so far gave too low a value.
#[derive(Clone, Copy, Debug)]
pub struct Repetition {
    all_wrong: f64,
}

impl Default for Repetition {
    fn default() -> Self {
        Self { all_wrong: 1.0 }
    }
}

impl Repetition {
    /// Counts one more draw, which is wrong with at most this chance.
    pub fn record(&mut self, chance: f64) {
        // A bound that is too small for a double is still not zero.
        self.all_wrong = if chance > 0.0 { (self.all_wrong * chance).max(f64::MIN_POSITIVE) } else { 0.0 };
    }

    /// The chance that all the draws were wrong.
    pub fn error_bound(self) -> f64 {
        self.all_wrong
    }

    /// Whether that is at most `allowed`, or as small as a double can say.
    pub fn is_within(self, allowed: f64) -> bool {
        self.all_wrong <= allowed.max(f64::MIN_POSITIVE)
    }
}
