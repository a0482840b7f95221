//! A model as a matrix in s = π^-1, for the uniformiser π at the place where its valuation is taken.

mod applicable;
mod rewrite;
mod sided;

use std::borrow::Cow;
use std::num::NonZeroUsize;

use dvsf_field::Ring;
use dvsf_field::symbolic::{Budget, Expr, Rule};
use dvsf_series::SkewMatrix;

use self::rewrite::substitute;
pub use self::sided::Sided;
use crate::words::Stored;
use crate::{Error, ErrorKind, Key, Model, Setting};

/// What the operator does to an unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// It differentiates. No power may be negative.
    Continuous,
    /// It shifts, so it has an inverse, and the ring has no δ.
    Discrete,
}

/// The ring of series in which the entries of a [`Local`] matrix live.
#[derive(Clone, Copy, Debug)]
pub enum Completion {
    /// That of the skew polynomials, which need no bound.
    Polynomial,
    /// The series in a root of d/dt.
    Root {
        /// The k of the k-th root.
        index: NonZeroUsize,
        /// The highest valuation that is sought.
        bound: i64,
    },
}

impl Completion {
    /// The bound that a search needs here, if any.
    pub fn bound(self) -> Option<i64> {
        if let Self::Root { bound, .. } = self { Some(bound) } else { None }
    }
}

/// A model, rewritten so that the valuations that are asked for are minus the degrees of a matrix.
///
/// The solvers then need to know only about degrees, whether the question is at infinity or at a point.
#[derive(Clone, Debug)]
pub struct Local<'a> {
    #[doc(hidden)]
    pub ring: Sided,
    #[doc(hidden)]
    pub matrix: Cow<'a, Stored>,
}

impl<'a> Local<'a> {
    /// The model at a constant `point`, or at infinity.
    pub fn new(model: &'a Model, point: Option<&Expr>) -> Result<Self, Error> {
        Self::check_point(model, point)?;
        let Some(point) = point else { return Ok(Self::at_infinity(model)) };
        let local = Self::as_written(model);
        if *model.operator.rule() == Rule::Commuting { local.at(model, point) } else { Ok(local.backward()) }
    }

    /// The model as a system of equations, with a difference operator rewritten as a shift.
    ///
    /// A commuting operator is the shift if `discrete`, and otherwise d/dt.
    pub fn system(model: &'a Model, discrete: bool) -> Result<(Self, Time), Error> {
        let time = Self::time(model, discrete)?;
        let local = Self::at_infinity(model);
        Ok((if time == Time::Discrete { local.without_differences()? } else { local }, time))
    }

    fn as_written(model: &'a Model) -> Self {
        let ring = Sided { operator: model.operator.clone(), is_backward: false };
        Self { ring, matrix: Cow::Borrowed(&model.matrix) }
    }

    fn at_infinity(model: &'a Model) -> Self {
        let local = Self::as_written(model);
        match model.denominators() {
            Some(all) => local.divided(all.iter().map(|q| q.degree().unwrap_or(0) as i64)),
            None => local,
        }
    }

    /// Puts s + `point` for a commuting s, and then 1/s for s.
    fn at(mut self, model: &Model, point: &Expr) -> Result<Self, Error> {
        let moved =
            |matrix: &SkewMatrix<Expr>| substitute(matrix, &model.operator, [point.clone(), Expr::ONE]);
        if !point.is_zero() {
            self.matrix = Cow::Owned(moved(&self.matrix)?.into());
        }
        if let Some(denominators) = model.denominators() {
            let column = SkewMatrix::from_fn(model.operator.field(), denominators.len(), 1, |i, _| {
                denominators[i].coefficients().to_vec()
            });
            let column = if point.is_zero() { column } else { moved(&column)? };
            self = self.divided(column.rows().iter().map(|q| q.order().unwrap_or(0)));
        }
        Ok(self.backward())
    }

    /// Divides each row by a power of a commuting s. The rest of a row's denominator is a unit.
    fn divided(self, powers: impl Iterator<Item = i64>) -> Self {
        let columns = self.matrix.column_count();
        let rows = self.matrix.into_owned().into_terms().into_rows().into_iter().zip(powers);
        let rows = rows.map(|(row, power)| row.shifted_right(|_| -power)).collect();
        Self { matrix: Cow::Owned(SkewMatrix::new(columns, rows).into()), ..self }
    }

    /// The same matrix in the inverse of the operator.
    fn backward(self) -> Self {
        Self {
            ring: self.ring.backward(),
            matrix: Cow::Owned(self.matrix.into_owned().into_terms().reflected().into()),
        }
    }
}

/// For the solvers and the checkers of dvsf. These are not part of the stable API.
#[doc(hidden)]
impl Local<'_> {
    /// The same matrix, with its arithmetic charged to `budget`.
    pub fn metered_by(&self, budget: &Budget) -> Local<'_> {
        Local { ring: self.ring.metered_by(budget), matrix: Cow::Borrowed(&self.matrix) }
    }

    /// A parameter that occurs in the matrix or the rule, if there is one.
    pub fn parameter(&self) -> Option<&str> {
        let in_rule = match self.ring.operator.rule() {
            Rule::QShift(x) | Rule::QDiff(x) | Rule::Inner(x) => Some(x),
            _ => None,
        };
        let mut coefficients = self.matrix.terms().map(|term| &term.coefficient).chain(in_rule);
        let found = coefficients.find_map(|x| x.parameters().first().copied());
        found.map(|index| self.ring.field().names().parameters[index].as_str())
    }

    /// Where the matrix lives. Only a `root` needs the `bound`, and it is refused without one.
    pub fn completion(&self, model: &Model, bound: Option<i64>) -> Result<Completion, Error> {
        let Some(index) = self.ring.root() else { return Ok(Completion::Polynomial) };
        let cause = "no bound on the valuation is known for `root`, so one must be given";
        let refusal = || {
            model
                .refuse(Key::Operator, cause)
                .of_kind(ErrorKind::InvalidSetting)
                .with_hint("give a bound")
                .changing(Setting::Bound)
        };
        let bound = bound.ok_or_else(refusal)?;
        if let Some(known) = model.truncation().filter(|&known| i128::from(known) < bound.into()) {
            let cause =
                format!("the entries were read only up to the power {known}, which is below the bound");
            return Err(ErrorKind::InvalidSetting
                .because(cause)
                .with_hint("read the problem with the same bound")
                .into());
        }
        Ok(Completion::Root { index, bound })
    }
}
