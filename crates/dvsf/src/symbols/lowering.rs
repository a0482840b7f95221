//! From a problem's coefficients to Q or a finite field.
//!
//! A constant of an extension of degree e, or a quaternion, becomes the e × e matrix that multiplies by it. That
//! multiplies every rank and degree by e. Parameters get random values, which can only lower both.

use dvsf_field::symbolic::{Atom, Coefficients, Expr, Summand, Wave};
use dvsf_field::{Field, GaloisField, Rational, Rationals, Ring};
use dvsf_linalg::{Matrix, memory};
use dvsf_text::{Key, Problem};
use nc_rank::Entry;
use rand::{Rng, RngCore};

use crate::Error;

/// A parameter is drawn from so many values, where the field has them.
const POINTS: u64 = 1 << 44;

/// The two kinds of field that symbolic matrices are solved over.
pub(crate) trait Base: edmonds::Ground {
    /// The image of a number, unless its denominator vanishes.
    fn number(&self, x: &Rational) -> Option<Self::Elem>;
    /// An element of the prime field as a number.
    fn write(x: &Self::Elem) -> String;
    /// How many points there are to draw from.
    fn points(&self) -> u64;
    fn point(&self, number: u64) -> Self::Elem;
}

impl Base for Rationals {
    fn number(&self, x: &Rational) -> Option<Rational> {
        Some(x.clone())
    }

    fn write(x: &Rational) -> String {
        x.to_string()
    }

    fn points(&self) -> u64 {
        POINTS
    }

    fn point(&self, number: u64) -> Rational {
        (number as i64).into()
    }
}

impl Base for GaloisField {
    fn number(&self, x: &Rational) -> Option<u64> {
        self.base().rational(x)
    }

    fn write(x: &u64) -> String {
        x.to_string()
    }

    fn points(&self) -> u64 {
        self.order()
    }

    fn point(&self, number: u64) -> u64 {
        number
    }
}

/// What is known of a problem's coefficients before any is lowered.
pub(crate) struct Survey<'a> {
    coefficients: &'a Coefficients,
    /// The size e of the matrix that stands for a constant.
    pub(crate) copies: usize,
    /// A bound on the degree in the parameters of each coefficient, once all denominators are cleared.
    degree: f64,
    /// Every coefficient that has a parameter in its denominator.
    fractions: Vec<&'a Expr>,
}

fn total_degree(polynomial: &[Summand]) -> f64 {
    let of_summand = |summand: &Summand| summand.powers().iter().map(|power| f64::from(power.exponent)).sum();
    polynomial.iter().map(of_summand).fold(0.0, f64::max)
}

impl<'a> Survey<'a> {
    /// Refuses `values` that hold anything but constants and parameters.
    pub(crate) fn new(problem: &'a Problem, values: impl Iterator<Item = &'a Expr>) -> Result<Self, Error> {
        let (mut degree, mut factors, mut fractions) = (0.0f64, Vec::new(), Vec::new());
        for value in values.filter(|value| value.as_rational().is_none()) {
            if value.varies()
                || value.any_summand(|s| !s.exponent().is_empty() || !matches!(s.wave(), Wave::One))
            {
                let refusal =
                    problem.refuse(Key::Body, "the coefficients of symbols must be constants or parameters");
                return Err(refusal.into());
            }
            degree = degree.max(total_degree(&value.numerator()));
            factors.extend(value.denominator());
            fractions.extend((!value.denominator().is_empty()).then_some(value));
        }
        degree +=
            factors.iter().map(|factor| f64::from(factor.power()) * total_degree(factor.base())).sum::<f64>();
        let coefficients = problem.operator().field();
        Ok(Self { coefficients, copies: coefficients.constants().dimension(), degree, fractions })
    }

    pub(crate) fn has_parameters(&self) -> bool {
        self.degree > 0.0
    }

    /// The finite field to solve over, or `None` for Q.
    pub(crate) fn finite_field(&self) -> Option<GaloisField> {
        let wanted = if self.has_parameters() { POINTS } else { 2 };
        self.coefficients.constants().prime_field().map(|base| GaloisField::with_at_least(base, wanted))
    }

    /// The chance that one point is a root of a polynomial of this `degree` in the coefficients.
    ///
    /// Points at which a denominator vanishes are drawn again, and one more in the degree allows for that.
    pub(crate) fn chance<F: Base>(&self, field: &F, degree: f64) -> Result<f64, Error> {
        let chance = (degree + 1.0) * self.degree / field.points() as f64;
        if chance < 0.5 {
            return Ok(chance);
        }
        Err(Error::refused(
            "the parameters have too high a degree for a matrix of this size",
            "give them values with --set",
        ))
    }

    /// Draws a value for each parameter, at which no denominator vanishes.
    pub(crate) fn lowering<F: Base>(&self, field: &F, rng: &mut dyn RngCore) -> Lowering<'a, F> {
        let count = if self.has_parameters() { self.coefficients.names().parameters.len() } else { 0 };
        loop {
            let point = (0..count).map(|_| field.point(rng.random_range(0..field.points()))).collect();
            let lowering = Lowering { field: field.clone(), point, ..self.without_parameters(field) };
            if self.fractions.iter().all(|value| !field.is_zero(&lowering.denominator(value))) {
                return lowering;
            }
        }
    }

    /// The lowering of a problem that has no parameters.
    pub(crate) fn without_parameters<F: Base>(&self, field: &F) -> Lowering<'a, F> {
        Lowering {
            field: field.clone(),
            coefficients: self.coefficients,
            copies: self.copies,
            point: Vec::new(),
        }
    }
}

/// A ring homomorphism from the coefficients to square matrices over `field`.
pub(crate) struct Lowering<'a, F: Base> {
    pub(crate) field: F,
    pub(crate) coefficients: &'a Coefficients,
    pub(crate) copies: usize,
    point: Vec<F::Elem>,
}

impl<F: Base> Lowering<'_, F> {
    fn polynomial(&self, summands: &[Summand]) -> F::Elem {
        let field = &self.field;
        let value = |summand: &Summand| {
            let number = field.number(summand.coefficient()).expect("a coefficient lies in the prime field");
            summand.powers().iter().fold(number, |product, power| match power.atom {
                Atom::Parameter(k) => field.mul(&product, &field.pow(&self.point[k], power.exponent.into())),
                _ => unreachable!("the survey refuses functions"),
            })
        };
        summands.iter().fold(field.zero(), |sum, summand| field.add(&sum, &value(summand)))
    }

    fn denominator(&self, value: &Expr) -> F::Elem {
        let factors =
            value.denominator().iter().map(|f| self.field.pow(&self.polynomial(f.base()), f.power().into()));
        factors.fold(self.field.one(), |product, factor| self.field.mul(&product, &factor))
    }

    /// The value of a coefficient that is free of the generators.
    fn central(&self, value: &Expr) -> F::Elem {
        value.as_rational().and_then(|number| self.field.number(number)).unwrap_or_else(|| {
            let inverse =
                self.field.inv(&self.denominator(value)).expect("the point avoids every denominator");
            self.field.mul(&self.polynomial(&value.numerator()), &inverse)
        })
    }

    /// Row i holds the coordinates of basis element i times `value`.
    pub(crate) fn matrix(&self, value: &Expr) -> Matrix<F::Elem> {
        let row =
            |i| self.coefficients.coordinates(&self.coefficients.mul(&self.coefficients.basis(i), value));
        Matrix::new(
            self.copies,
            self.copies,
            (0..self.copies).flat_map(row).map(|c| self.central(&c)).collect(),
        )
    }

    /// Appends the block that stands for an entry.
    pub(crate) fn push(&self, entries: &mut Vec<Entry<F::Elem>>, [row, column]: [usize; 2], value: &Expr) {
        let copies = self.copies;
        if copies == 1 {
            return entries.push(Entry { row, column, value: self.central(value) });
        }
        let block = self.matrix(value).into_entries().into_iter().enumerate();
        let entry = |(k, value)| Entry {
            row: row * copies + k / copies,
            column: column * copies + k % copies,
            value,
        };
        entries.extend(block.map(entry).filter(|entry| !self.field.is_zero(&entry.value)));
    }

    /// Refuses to lower so many entries if their blocks would pass the memory limit.
    pub(crate) fn afford(&self, entries: usize) -> Result<(), Error> {
        Ok(memory::check::<Entry<F::Elem>>(&[2, entries, self.copies, self.copies])?)
    }
}
