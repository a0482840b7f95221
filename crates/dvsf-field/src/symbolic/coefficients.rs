//! The field object.

use std::sync::Arc;

use super::Constants;
use super::budget::{Budget, Meter};
use super::expr::{Atom, Expr, Factor, Form, Shape, Sum, Summand};
use super::scalars::Scalars;
use super::show::Argument;
use crate::{Field, Rational};

/// The indeterminates of a field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Names {
    /// The variable on which an operator acts.
    pub variable: Option<String>,
    /// Constants with generic values.
    pub parameters: Vec<String>,
    /// Unspecified functions of the variable.
    pub functions: Vec<String>,
}

impl Names {
    /// The same names with this variable.
    pub fn with_variable(self, variable: &str) -> Self {
        Self { variable: Some(variable.to_owned()), ..self }
    }
}

/// A field of fractions over [`Constants`], in which every indeterminate is central. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Coefficients {
    pub(super) scalars: Scalars,
    constants: Arc<Constants>,
    names: Arc<Names>,
    pub(super) argument: Argument,
}

impl Coefficients {
    /// The field over `constants` in these indeterminates.
    pub fn new(constants: Constants, names: Names) -> Self {
        Self {
            scalars: Scalars::new(constants.prime_field()),
            constants: Arc::new(constants),
            names: Arc::new(names),
            argument: Argument::Derivatives,
        }
    }

    /// The constants.
    pub fn constants(&self) -> &Constants {
        &self.constants
    }

    /// The indeterminates.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The same field, whose arithmetic is charged to `budget` while that [runs](Budget::run) a job.
    pub fn metered_by(&self, budget: &Budget) -> Self {
        self.with_meter(budget.meter.clone())
    }

    /// The same field with a limit on its work. Once [`is_exhausted`](Self::is_exhausted), its results mean nothing.
    #[doc(hidden)]
    #[deprecated(note = "use `metered_by` and `Budget::run`, which cannot return a meaningless result")]
    pub fn with_budget(&self, work: u64) -> Self {
        self.with_meter(Meter::running(work))
    }

    pub(super) fn with_meter(&self, meter: Meter) -> Self {
        Self { scalars: Scalars { budget: Some(meter), ..self.scalars }, ..self.clone() }
    }

    /// Takes `work` from the budget, and says whether any is left. Without a budget it is true.
    #[inline]
    pub fn spend(&self, work: u64) -> bool {
        self.scalars.spend(work)
    }

    /// Cuts a budget that is not yet spent down to `keep`, and then adds `work` to it.
    #[inline]
    pub fn top_up(&self, keep: u64, work: u64) {
        if let Some(meter) = &self.scalars.budget {
            meter.top_up(keep, work);
        }
    }

    /// Whether the budget is spent, so that a long loop may as well stop.
    #[inline]
    pub fn is_exhausted(&self) -> bool {
        !self.spend(0)
    }

    /// The image of a fraction, or `None` if the characteristic divides its denominator.
    #[inline]
    pub fn rational(&self, x: Rational) -> Option<Expr> {
        self.scalars.image(x).map(Expr::from)
    }

    /// Element `k` of the basis of the constants. Panics unless `k` is below their dimension.
    pub fn basis(&self, k: usize) -> Expr {
        assert!(k < self.constants.dimension());
        Expr::of_shape(Shape { basis: k as u16, ..Shape::default() })
    }

    /// The generator of the constants with this name.
    pub fn generator(&self, name: &str) -> Option<Expr> {
        let index = self.constants.generators().iter().position(|generator| generator == name)?;
        Some(match self.constants.modulus().map(|modulus| modulus.coefficients()) {
            Some([constant, _]) => self.scalars.neg(constant).into(),
            _ => self.basis(index + 1),
        })
    }

    /// The c_k, free of the generators, with `a` = Σ c_k [`basis(k)`](Self::basis).
    pub fn coordinates(&self, a: &Expr) -> Vec<Expr> {
        let mut coordinates = vec![Expr::ZERO; self.constants.dimension()];
        for part in a.numerator().chunk_by(|x, y| x.basis() == y.basis()) {
            let central = |s: &Summand| Summand {
                coefficient: s.coefficient.clone(),
                shape: Shape { basis: 0, ..s.shape.clone() },
            };
            coordinates[part[0].basis()] = self.over(part.iter().map(central).collect(), a);
        }
        coordinates
    }

    /// The variable, if the field has one.
    pub fn variable(&self) -> Option<Expr> {
        self.names.variable.as_ref().map(|_| Expr::of_shape(Shape { degree: 1, ..Shape::default() }))
    }

    /// A parameter, or a derivative or shift of a function. Panics if the field has no such name.
    pub fn atom(&self, atom: Atom) -> Expr {
        match atom {
            Atom::Parameter(index) => assert!(index < self.names.parameters.len()),
            Atom::Function { index, .. } => assert!(index < self.names.functions.len()),
            Atom::Reciprocal(index) => {
                return self.inv(&self.atom(Atom::Parameter(index))).expect("a parameter is not zero");
            }
        }
        Expr::of_shape(Shape::of_atom(atom))
    }

    /// The polynomial Σ c t^d in the variable, for the pairs (d, c) in any order. In characteristic p each c
    /// is a least residue.
    pub fn polynomial(&self, terms: impl IntoIterator<Item = (u32, Rational)>) -> Expr {
        let summand =
            |(degree, coefficient)| Summand { coefficient, shape: Shape { degree, ..Shape::default() } };
        self.element(self.collect(terms.into_iter().map(summand).collect()), Vec::new())
    }

    /// The element that some summands of another add up to.
    pub fn from_summands(&self, summands: &[Summand]) -> Expr {
        self.element(self.collect(summands.to_vec()), Vec::new())
    }

    /// The sum of many elements, in time that is nearly linear in their size.
    pub fn sum(&self, mut terms: Vec<Expr>) -> Expr {
        while terms.len() > 1 {
            let half = terms.len().div_ceil(2);
            for (k, term) in terms.split_off(half).iter().enumerate() {
                terms[k] = self.add(&terms[k], term);
            }
        }
        terms.pop().unwrap_or(Expr::ZERO)
    }

    /// `a` to a power of either sign, or `None` for a negative power of zero.
    pub fn pow_signed(&self, a: &Expr, exponent: i64) -> Option<Expr> {
        let base = if exponent < 0 { self.inv(a)? } else { a.clone() };
        Some(self.pow(&base, exponent.unsigned_abs()))
    }

    /// Sums that were made after the budget ran out may break the invariants, so none is let out.
    pub(super) fn element(&self, numerator: Sum, denominator: Vec<Factor>) -> Expr {
        if self.spend(4 + 2 * denominator.len() as u64) {
            Expr::new(numerator, denominator)
        } else {
            Expr::ZERO
        }
    }
}

impl Field for Coefficients {
    type Elem = Expr;

    fn characteristic(&self) -> u64 {
        self.scalars.characteristic()
    }

    #[inline]
    fn integer(&self, n: i64) -> Expr {
        self.scalars.integer(n).into()
    }

    #[inline]
    fn is_zero(&self, a: &Expr) -> bool {
        a.is_zero()
    }

    #[inline]
    fn add(&self, a: &Expr, b: &Expr) -> Expr {
        match (&a.0, &b.0) {
            (Form::Number(x), Form::Number(y)) => self.scalars.add(x, y).into(),
            _ if a.is_zero() => b.clone(),
            _ if b.is_zero() => a.clone(),
            _ if self.is_exhausted() => Expr::ZERO,
            _ => self.add_fractions(a, b),
        }
    }

    fn neg(&self, a: &Expr) -> Expr {
        match &a.0 {
            Form::Number(x) => self.scalars.neg(x).into(),
            _ if self.is_exhausted() => Expr::ZERO,
            Form::Fraction(x) => self.element(self.negated(&x.numerator), x.denominator.clone()),
        }
    }

    #[inline]
    fn mul(&self, a: &Expr, b: &Expr) -> Expr {
        match (&a.0, &b.0) {
            (Form::Number(x), Form::Number(y)) => self.scalars.mul(x, y).into(),
            _ if self.is_exhausted() => Expr::ZERO,
            (Form::Number(c), Form::Fraction(x)) | (Form::Fraction(x), Form::Number(c)) => match c.to_i64() {
                Some(0) => Expr::ZERO,
                Some(1) => Expr(Form::Fraction(x.clone())),
                _ => self.element(self.scaled(&x.numerator, c), x.denominator.clone()),
            },
            _ => self.mul_fractions(a, b),
        }
    }

    fn inv(&self, a: &Expr) -> Option<Expr> {
        match &a.0 {
            Form::Number(x) => self.scalars.inv(x).map(Expr::from),
            _ if self.is_exhausted() => Some(Expr::ONE),
            // A nonzero element has an inverse, so `None` would mean that the budget ran out.
            Form::Fraction(_) => Some(self.invert_fraction(a).unwrap_or(Expr::ONE)),
        }
    }

    fn equal(&self, a: &Expr, b: &Expr) -> bool {
        a == b || (a.denominator() != b.denominator() && self.sub(a, b).is_zero())
    }

    fn show(&self, a: &Expr) -> String {
        self.show_fraction(a)
    }
}
