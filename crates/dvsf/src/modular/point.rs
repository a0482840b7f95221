//! Random values for the indeterminates, and the values and Taylor series of coefficients there.

use dvsf_field::symbolic::{Atom, Expr, Summand, Wave};
use dvsf_field::{GaloisField, PrimeField, Sample};
use rand::rngs::StdRng;
use rand::{Rng, RngCore, SeedableRng};

use super::generators::angle;
use super::plain::{Action, Plain};

/// A finite field whose elements are words, and in which a residue of the prime field means the same.
pub(crate) trait Residues: Sample<Elem = u64> + 'static {
    fn prime(&self) -> PrimeField;
}

impl Residues for PrimeField {
    fn prime(&self) -> PrimeField {
        *self
    }
}

impl Residues for GaloisField {
    fn prime(&self) -> PrimeField {
        self.base()
    }
}

/// What a stream of random values is for.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Variable,
    Parameter,
    Function,
    Generator,
    Gamble,
}

/// One value for each indeterminate. They are made on demand from a seed, since functions have endless derivatives.
pub(super) struct Point<'a, F> {
    pub(super) field: F,
    plain: &'a Plain<'a>,
    seed: u128,
    pub(super) variable: u64,
    parameters: Vec<u64>,
}

impl<'a, F: Residues> Point<'a, F> {
    pub(super) fn new(field: F, plain: &'a Plain<'a>, rng: &mut dyn RngCore) -> Self {
        let mut point = Self { field, plain, seed: rng.random(), variable: 0, parameters: Vec::new() };
        point.variable = point.draw(Stream::Variable, 0, 0, 1)[0];
        point.parameters = point.draw(Stream::Parameter, 0, 0, plain.field.names().parameters.len());
        point
    }

    /// The first `count` values of a stream.
    pub(super) fn draw(&self, stream: Stream, index: usize, order: i64, count: usize) -> Vec<u64> {
        let name = (stream as u128) << 120 | (index as u128) << 64 | u128::from(order as u64);
        let seed = [self.seed.to_le_bytes(), name.to_le_bytes()].concat();
        let mut rng = StdRng::from_seed(seed.try_into().expect("there are 32 bytes"));
        (0..count).map(|_| self.field.sample(&mut rng)).collect()
    }

    /// Evaluates σ^`steps` of coefficients, to `length` terms of their Taylor series. Only a derivation has more
    /// than one term, and only a shift takes steps. `None` here and below means that a denominator vanished.
    pub(super) fn evaluator(&self, steps: i64, length: usize) -> Option<Evaluator<'_, 'a, F>> {
        let field = &self.field;
        let at = |variable, steps| Evaluator { point: self, variable, steps, length, powers: Vec::new() };
        Some(match &self.plain.action {
            Action::Shifts { direction, ratio: None } => {
                at(field.add(&self.variable, &field.integer(steps * direction)), steps * direction)
            }
            Action::Shifts { direction, ratio: Some(q) } => {
                let q = at(self.variable, 0).value(q).filter(|&q| q != 0)?;
                at(field.mul(&self.variable, &signed_power(field, q, steps * direction)?), steps * direction)
            }
            _ => at(self.variable, 0),
        })
    }
}

fn signed_power<F: Residues>(field: &F, base: u64, exponent: i64) -> Option<u64> {
    Some(field.pow(&if exponent < 0 { field.inv(&base)? } else { base }, exponent.unsigned_abs()))
}

/// The first `length` terms of a product of series. Terms past the end of a series are zero.
pub(super) fn product<F: Residues>(field: &F, a: &[u64], b: &[u64], length: usize) -> Vec<u64> {
    let mut result = vec![0; (a.len() + b.len()).saturating_sub(1).min(length)];
    for (i, factor) in a.iter().enumerate().take(result.len()).filter(|(_, factor)| **factor != 0) {
        let count = b.len().min(result.len() - i);
        field.axpy(&mut result[i..i + count], factor, &b[..count]);
    }
    result
}

/// The first `length` terms of the inverse of a series.
pub(super) fn inverse<F: Residues>(field: &F, a: &[u64], length: usize) -> Option<Vec<u64>> {
    let first = field.inv(a.first()?)?;
    let mut result = vec![first];
    for k in 1..if a.len() > 1 { length } else { 1 } {
        result.push(field.neg(&field.mul(&first, &convolution(field, a, &result[..k]))));
    }
    Some(result)
}

/// Σ a_j b_(k-j) over j ≥ 1, where k is the length of `b`.
fn convolution<F: Residues>(field: &F, a: &[u64], b: &[u64]) -> u64 {
    a.iter().skip(1).zip(b.iter().rev()).fold(0, |sum, (a, b)| field.add(&sum, &field.mul(a, b)))
}

/// Evaluates coefficients around one value of the variable.
pub(super) struct Evaluator<'p, 'a, F> {
    point: &'p Point<'a, F>,
    variable: u64,
    steps: i64,
    length: usize,
    /// The series of the lowest powers of the variable.
    powers: Vec<Vec<u64>>,
}

impl<F: Residues> Evaluator<'_, '_, F> {
    pub(super) fn value(&mut self, x: &Expr) -> Option<u64> {
        match x.as_rational() {
            Some(number) => self.point.field.prime().rational(number),
            None => Some(self.series(x)?.first().copied().unwrap_or(0)),
        }
    }

    /// The Taylor coefficients. Those after the last that is returned are zero, up to the length.
    pub(super) fn series(&mut self, x: &Expr) -> Option<Vec<u64>> {
        let field = &self.point.field;
        let mut series = self.sum(&x.numerator())?;
        for factor in x.denominator() {
            let base = inverse(field, &self.sum(factor.base())?, self.length)?;
            series = self.times(&series, &self.power(&base, factor.power()));
        }
        Some(series)
    }

    fn times(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        product(&self.point.field, a, b, self.length)
    }

    fn power(&self, base: &[u64], exponent: u32) -> Vec<u64> {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(vec![1], |power, bit| {
            let square = self.times(&power, &power);
            if exponent >> bit & 1 == 1 { self.times(&square, base) } else { square }
        })
    }

    fn sum(&mut self, summands: &[Summand]) -> Option<Vec<u64>> {
        const KEPT: u32 = 16;
        let (field, mut sum) = (&self.point.field, Vec::new());
        for summand in summands {
            let degree = summand.degree();
            while self.powers.len() <= degree.min(KEPT) as usize {
                self.powers.push(self.power(&[self.variable, 1], self.powers.len() as u32));
            }
            let is_simple =
                summand.powers().is_empty() && summand.exponent().is_empty() && summand.wave() == Wave::One;
            let whole = if is_simple && degree <= KEPT { None } else { Some(self.monomial(summand)?) };
            let series = whole.as_ref().unwrap_or_else(|| &self.powers[degree as usize]);
            let coefficient = field.prime().rational(summand.coefficient())?;
            sum.resize(sum.len().max(series.len()), 0);
            sum.iter_mut()
                .zip(series)
                .for_each(|(sum, x)| *sum = field.add(sum, &field.mul(&coefficient, x)));
        }
        Some(sum)
    }

    /// A summand without its coefficient.
    fn monomial(&mut self, summand: &Summand) -> Option<Vec<u64>> {
        let mut series = self.power(&[self.variable, 1], summand.degree());
        for power in summand.powers() {
            series = self.times(&series, &self.power(&self.atom(power.atom)?, power.exponent));
        }
        if !summand.exponent().is_empty() {
            let exponential = self.exponential(summand.exponent())?;
            series = self.times(&series, &exponential);
        }
        if summand.wave() != Wave::One {
            let [cosine, sine] = self.waves(angle(summand.wave()))?;
            series = self.times(&series, if let Wave::Sin(_) = summand.wave() { &sine } else { &cosine });
        }
        Some(series)
    }

    fn atom(&self, atom: Atom) -> Option<Vec<u64>> {
        let (index, order) = match atom {
            Atom::Parameter(index) => return Some(vec![self.point.parameters[index]]),
            Atom::Function { index, order } => (index, i64::from(order) + self.steps),
            _ => unreachable!("this crate pins the version of `dvsf-field`"),
        };
        let (field, mut factorial) = (&self.point.field, 1);
        let term = |j: i64| {
            factorial = field.mul(&factorial, &field.integer(j.max(1)));
            Some(
                field
                    .mul(&self.point.draw(Stream::Function, index, order + j, 1)[0], &field.inv(&factorial)?),
            )
        };
        (0..self.length as i64).map(term).collect()
    }

    /// The value drawn for the generator of each summand of an argument, and its power.
    fn generators(&self, in_angle: bool, argument: &[Summand]) -> Vec<(u64, i32)> {
        let multiples = argument.iter().map(|part| self.point.plain.generators.multiple(in_angle, part));
        multiples.map(|m| (self.point.draw(Stream::Generator, m.generator, 0, 1)[0], m.power)).collect()
    }

    /// The series of τ P'(τ), for the argument P.
    fn slope(&mut self, argument: &[Summand]) -> Option<Vec<u64>> {
        let field = &self.point.field;
        Some(self.sum(argument)?.iter().zip(0..).map(|(x, j)| field.mul(x, &field.integer(j))).collect())
    }

    /// From y' = P' y.
    fn exponential(&mut self, argument: &[Summand]) -> Option<Vec<u64>> {
        let (field, slope) = (&self.point.field, self.slope(argument)?);
        let mut series = vec![1];
        for (value, power) in self.generators(false, argument) {
            series[0] = field.mul(&series[0], &signed_power(field, value, power.into())?);
        }
        for k in 1..self.length as i64 {
            series.push(field.mul(&convolution(field, &slope, &series), &field.inv(&field.integer(k))?));
        }
        Some(series)
    }

    /// The cosine and the sine. The value drawn for a generator is the tangent of half its angle.
    fn waves(&mut self, argument: &[Summand]) -> Option<[Vec<u64>; 2]> {
        let (field, slope) = (&self.point.field, self.slope(argument)?);
        let turn = |[a, b]: [u64; 2], [c, d]: [u64; 2]| {
            [
                field.sub(&field.mul(&a, &c), &field.mul(&b, &d)),
                field.add(&field.mul(&a, &d), &field.mul(&b, &c)),
            ]
        };
        let mut total = [1, 0];
        for (tangent, power) in self.generators(true, argument) {
            let half = [1, if power < 0 { field.neg(&tangent) } else { tangent }];
            let scale = field.inv(&field.add(&1, &field.mul(&tangent, &tangent)))?;
            let mut unit = turn(turn(half, half), [scale, 0]);
            for bit in 0..u32::BITS - power.unsigned_abs().leading_zeros() {
                total = if power.unsigned_abs() >> bit & 1 == 1 { turn(total, unit) } else { total };
                unit = turn(unit, unit);
            }
        }
        let [mut cosine, mut sine] = total.map(|value| vec![value]);
        for k in 1..self.length as i64 {
            let share = field.inv(&field.integer(k))?;
            let next = [&sine, &cosine].map(|other| field.mul(&convolution(field, &slope, other), &share));
            cosine.push(field.neg(&next[0]));
            sine.push(next[1]);
        }
        Some([cosine, sine])
    }
}
