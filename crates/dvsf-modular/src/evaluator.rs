//! The values and the Taylor series of coefficients at a point. `None` always means that a denominator vanished.

use dvsf_field::Field;
use dvsf_field::symbolic::{Atom, Expr, Summand, Wave};

use crate::generators::angle;
use crate::point::{Point, Points, Stream};
use crate::restriction::Action;

/// The series of the variable's powers up to this one are cached, since they make up most coefficients.
const CACHED_POWER: u32 = 16;

/// The first terms of a power series. Those past the end are zero.
type Series<F> = Vec<<F as Field>::Elem>;

/// Evaluates coefficients around one value of the variable.
pub(crate) struct Evaluator<'p, 'a, F: Points> {
    point: &'p Point<'a, F>,
    variable: F::Elem,
    steps: i64,
    length: usize,
    /// The series of the lowest powers of the variable.
    powers: Vec<Series<F>>,
}

impl<'a, F: Points> Point<'a, F> {
    /// Evaluates σ^`steps` of coefficients, to `length` terms of their Taylor series. Only a derivation has more
    /// than one term, and only a shift takes steps.
    pub(crate) fn evaluator(&self, steps: i64, length: usize) -> Option<Evaluator<'_, 'a, F>> {
        let field = &self.field;
        let at = |variable, steps| Evaluator { point: self, variable, steps, length, powers: Vec::new() };
        Some(match self.action {
            Action::Shifts { direction, ratio: None } => {
                at(field.add(&self.variable, &field.integer(steps * direction)), steps * direction)
            }
            Action::Shifts { direction, ratio: Some(q) } => {
                let q = at(self.variable.clone(), 0).value(q).filter(|q| !field.is_zero(q))?;
                at(field.mul(&self.variable, &signed_power(field, q, steps * direction)?), steps * direction)
            }
            _ => at(self.variable.clone(), 0),
        })
    }
}

fn signed_power<F: Field>(field: &F, base: F::Elem, exponent: i64) -> Option<F::Elem> {
    Some(field.pow(&if exponent < 0 { field.inv(&base)? } else { base }, exponent.unsigned_abs()))
}

/// The first `length` terms of a product of series.
pub(crate) fn product<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem], length: usize) -> Series<F> {
    let mut result = vec![field.zero(); (a.len() + b.len()).saturating_sub(1).min(length)];
    for (i, factor) in a.iter().enumerate().take(result.len()).filter(|(_, factor)| !field.is_zero(factor)) {
        let count = b.len().min(result.len() - i);
        field.axpy(&mut result[i..i + count], factor, &b[..count]);
    }
    result
}

/// The first `length` terms of the inverse of a series.
pub(crate) fn inverse<F: Field>(field: &F, a: &[F::Elem], length: usize) -> Option<Series<F>> {
    let first = field.inv(a.first()?)?;
    let mut result = vec![first.clone()];
    for k in 1..if a.len() > 1 { length } else { 1 } {
        result.push(field.neg(&field.mul(&first, &convolution(field, a, &result[..k]))));
    }
    Some(result)
}

/// Σ a_j b_(k-j) over j ≥ 1, where k is the length of `b`.
fn convolution<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> F::Elem {
    a.iter().skip(1).zip(b.iter().rev()).fold(field.zero(), |sum, (a, b)| field.add(&sum, &field.mul(a, b)))
}

impl<F: Points> Evaluator<'_, '_, F> {
    pub(crate) fn value(&mut self, x: &Expr) -> Option<F::Elem> {
        let field = &self.point.field;
        match x.as_rational() {
            Some(number) => field.number(number),
            None => Some(self.series(x)?.into_iter().next().unwrap_or_else(|| field.zero())),
        }
    }

    /// The Taylor coefficients. Those after the last that is returned are zero, up to the length.
    pub(crate) fn series(&mut self, x: &Expr) -> Option<Series<F>> {
        let field = &self.point.field;
        let mut series = self.sum(&x.numerator())?;
        for factor in x.denominator() {
            let base = inverse(field, &self.sum(factor.base())?, self.length)?;
            series = self.times(&series, &self.power(&base, factor.power()));
        }
        Some(series)
    }

    /// Whether the denominator of `x` is not zero at the point.
    pub(crate) fn is_defined(&mut self, x: &Expr) -> bool {
        let field = &self.point.field;
        let is_unit = |series: Series<F>| series.first().is_some_and(|value| !field.is_zero(value));
        x.denominator().iter().all(|factor| self.sum(factor.base()).is_some_and(is_unit))
    }

    fn times(&self, a: &[F::Elem], b: &[F::Elem]) -> Series<F> {
        product(&self.point.field, a, b, self.length)
    }

    fn power(&self, base: &[F::Elem], exponent: u32) -> Series<F> {
        let Some(top) = exponent.checked_ilog2() else { return vec![self.point.field.one()] };
        (0..top).rev().fold(base[..base.len().min(self.length)].to_vec(), |power, bit| {
            let square = self.times(&power, &power);
            if exponent >> bit & 1 == 1 { self.times(&square, base) } else { square }
        })
    }

    fn variable_power(&self, exponent: u32) -> Series<F> {
        self.power(&[self.variable.clone(), self.point.field.one()], exponent)
    }

    fn sum(&mut self, summands: &[Summand]) -> Option<Series<F>> {
        let field = &self.point.field;
        let mut sum = Vec::new();
        for summand in summands {
            let degree = summand.degree();
            while self.powers.len() <= degree.min(CACHED_POWER) as usize {
                self.powers.push(self.variable_power(self.powers.len() as u32));
            }
            let is_simple =
                summand.powers().is_empty() && summand.exponent().is_empty() && summand.wave() == Wave::One;
            let whole =
                if is_simple && degree <= CACHED_POWER { None } else { Some(self.monomial(summand)?) };
            let series = whole.as_ref().unwrap_or_else(|| &self.powers[degree as usize]);
            let coefficient = field.number(summand.coefficient())?;
            sum.resize(sum.len().max(series.len()), field.zero());
            sum.iter_mut()
                .zip(series)
                .for_each(|(sum, x)| *sum = field.add(sum, &field.mul(&coefficient, x)));
        }
        Some(sum)
    }

    /// A summand without its coefficient.
    fn monomial(&mut self, summand: &Summand) -> Option<Series<F>> {
        let mut series = self.variable_power(summand.degree());
        for power in summand.powers() {
            series = self.times(&series, &self.power(&self.atom(power.atom)?, power.exponent));
        }
        if !summand.exponent().is_empty() {
            let exponential = self.exponential(summand.exponent())?;
            series = self.times(&series, &exponential);
        }
        if summand.wave() != Wave::One {
            let [cosine, sine] = self.cosine_and_sine(angle(summand.wave()))?;
            series = self.times(&series, if let Wave::Sin(_) = summand.wave() { &sine } else { &cosine });
        }
        Some(series)
    }

    fn atom(&self, atom: Atom) -> Option<Series<F>> {
        let (index, order) = match atom {
            Atom::Parameter(index) => return Some(vec![self.point.parameters[index].clone()]),
            Atom::Reciprocal(index) => {
                return Some(vec![self.point.field.inv(&self.point.parameters[index])?]);
            }
            Atom::Function { index, order } => (index, i64::from(order) + self.steps),
            _ => unreachable!("this crate pins the version of `dvsf-field`"),
        };
        let field = &self.point.field;
        let mut factorial = field.one();
        let term = |j: i64| {
            factorial = field.mul(&factorial, &field.integer(j.max(1)));
            Some(field.mul(&self.point.draw_one(Stream::Function, index, order + j), &field.inv(&factorial)?))
        };
        (0..self.length as i64).map(term).collect()
    }

    /// The value drawn for the generator of each summand of an argument, and its power.
    fn generators(&self, in_angle: bool, argument: &[Summand]) -> Vec<(F::Elem, i32)> {
        let multiples = argument.iter().map(|part| self.point.generators.multiple(in_angle, part));
        multiples.map(|m| (self.point.draw_one(Stream::Generator, m.generator, 0), m.power)).collect()
    }

    /// The series of τ P'(τ), for the argument P.
    fn slope(&mut self, argument: &[Summand]) -> Option<Series<F>> {
        let field = &self.point.field;
        Some(self.sum(argument)?.iter().zip(0..).map(|(x, j)| field.mul(x, &field.integer(j))).collect())
    }

    /// The series of y = exp(P), from y' = P' y.
    fn exponential(&mut self, argument: &[Summand]) -> Option<Series<F>> {
        let field = &self.point.field;
        let slope = self.slope(argument)?;
        let mut series = vec![field.one()];
        for (value, power) in self.generators(false, argument) {
            series[0] = field.mul(&series[0], &signed_power(field, value, power.into())?);
        }
        for k in 1..self.length as i64 {
            series.push(field.mul(&convolution(field, &slope, &series), &field.inv(&field.integer(k))?));
        }
        Some(series)
    }

    /// The value that is drawn for a generator is the tangent of half its angle.
    fn cosine_and_sine(&mut self, argument: &[Summand]) -> Option<[Series<F>; 2]> {
        let field = &self.point.field;
        let slope = self.slope(argument)?;
        // The product of a + bi and c + di, which adds their angles.
        let rotate = |[a, b]: &[F::Elem; 2], [c, d]: &[F::Elem; 2]| {
            [field.sub(&field.mul(a, c), &field.mul(b, d)), field.add(&field.mul(a, d), &field.mul(b, c))]
        };
        let mut total = [field.one(), field.zero()];
        for (tangent, power) in self.generators(true, argument) {
            let scale = field.inv(&field.add(&field.one(), &field.mul(&tangent, &tangent)))?;
            let half = [field.one(), if power < 0 { field.neg(&tangent) } else { tangent }];
            let mut unit = rotate(&rotate(&half, &half), &[scale, field.zero()]);
            for bit in 0..u32::BITS - power.unsigned_abs().leading_zeros() {
                if power.unsigned_abs() >> bit & 1 == 1 {
                    total = rotate(&total, &unit);
                }
                unit = rotate(&unit, &unit);
            }
        }
        let [mut cosine, mut sine] = total.map(|value| vec![value]);
        for k in 1..self.length as i64 {
            let share = field.inv(&field.integer(k))?;
            let [from_sine, from_cosine] =
                [&sine, &cosine].map(|other| field.mul(&convolution(field, &slope, other), &share));
            cosine.push(field.neg(&from_sine));
            sine.push(from_cosine);
        }
        Some([cosine, sine])
    }
}
