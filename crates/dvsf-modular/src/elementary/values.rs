//! The values of expressions at one random point.
//!
//! A real quantity lies in GF(p), unless it holds a root of a non-residue. Exponentials are squares there, and exp(ix)
//! lies on the unit circle. Each is in a group whose order is prime to the denominators, so its rational powers are unique.

use std::hash::{BuildHasher, Hash};

use dvsf_field::{Field, Rational};
use dvsf_model::parts::{Function, Graph, Id, Node};
use foldhash::HashMap;
use foldhash::quality::FixedState;
use num_bigint::BigInt;
use num_integer::Integer;
use rand::RngCore;

use super::field::{Complex, Gaussian, SMALL_PRIMES};
use super::forms::{GREATEST_ORDER, Generator, LEAST_ORDER, Recipe};
use super::{Obstacle, Result, Workspace};

/// Marks a node that has no value yet.
const UNKNOWN: Complex = [u64::MAX; 2];

/// So many points are tried for expressions that some points do not suit. A nested square root suits half of them.
const MOST_ATTEMPTS: usize = 400;
/// A divisor that is 0 at so many points is taken to be 0.
const MOST_ZEROS: usize = 3;

/// A prime, and values for the leaves and the generators.
#[derive(Clone, Debug)]
pub struct Point {
    pub(super) field: Gaussian,
    seed: u64,
    /// exp(2πi / `order`).
    unity: Complex,
    order: u64,
    /// The order of the group of exp(ix).
    circle: u64,
    /// Whether a value has come from that group, which is smaller than the others.
    has_turned: bool,
    values: Vec<Complex>,
    /// The inverses of some divisors, each at a place that its value decides. Large systems divide by a few constants often.
    inverses: [(Complex, Complex); 16],
    /// Rational exponents, modulo the order of a group.
    exponents: HashMap<(Rational, u64), Option<u64>>,
}

fn prime_factors(mut n: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    for divisor in 2..=GREATEST_ORDER {
        factors.extend(n.is_multiple_of(divisor).then_some(divisor));
        while n.is_multiple_of(divisor) {
            n /= divisor;
        }
        if n == 1 {
            break;
        }
    }
    factors
}

impl Point {
    /// A point whose field has the roots of unity of this `order`.
    pub(super) fn random(order: u64, rng: &mut dyn RngCore) -> Self {
        let (field, factors) = (Gaussian::random(order, rng), prime_factors(order));
        let mut circle = field.modulus() + 1;
        for prime in factors.iter().chain(&SMALL_PRIMES) {
            while circle.is_multiple_of(*prime) {
                circle /= prime;
            }
        }
        let (values, exponents) = Default::default();
        let mut point = Self {
            field,
            seed: rng.next_u64(),
            unity: [1, 0],
            order,
            circle,
            has_turned: false,
            values,
            inverses: [([1, 0], [1, 0]); 16],
            exponents,
        };
        let is_primitive =
            |root: &Complex| factors.iter().all(|prime| field.pow(root, order / prime) != [1, 0]);
        let mut roots = (0..).map(|attempt: u32| point.on_circle(attempt, order));
        point.unity = roots.find(is_primitive).expect("the attempts never end");
        point
    }

    /// Another point in the same field.
    pub(super) fn moved(&self, rng: &mut dyn RngCore) -> Self {
        Self { seed: rng.next_u64(), ..self.without_values() }
    }

    pub(super) fn without_values(&self) -> Self {
        Self { values: Vec::new(), exponents: self.exponents.clone(), ..*self }
    }

    /// The field of the values.
    pub fn field(&self) -> &Gaussian {
        &self.field
    }

    /// The fewest values that any random quantity was drawn among, and about how many primes there were to choose from.
    pub(super) fn choices(&self) -> [f64; 2] {
        [
            if self.has_turned { self.circle } else { self.field.modulus() / 2 } as f64,
            Gaussian::pool(self.order),
        ]
    }

    /// The element of GF(p) that this point has for `key`.
    pub(super) fn draw(&self, key: impl Hash) -> Complex {
        [FixedState::with_seed(self.seed).hash_one(key) % self.field.modulus(), 0]
    }

    fn inverse(&mut self, value: Complex) -> Option<Complex> {
        let known = &mut self.inverses[value[0] as usize % self.inverses.len()];
        if known.0 != value {
            *known = (value, self.field.inv(&value)?);
        }
        Some(known.1)
    }

    /// A random element of the subgroup of the unit circle that has this `order`.
    fn on_circle(&self, key: impl Hash + Copy, order: u64) -> Complex {
        let (field, z) = (&self.field, [self.draw(key)[0], 1]);
        let unit = field.mul(&field.conjugate(&z), &field.inv(&z).expect("it is not 0"));
        field.pow(&unit, (field.modulus() + 1) / order)
    }

    /// `base`, whose order divides `order`, to a rational power. `None` if the denominator shares a factor with that.
    fn power(&mut self, base: &Complex, exponent: &Rational, order: u64) -> Option<Complex> {
        if let Some(integer) = exponent.to_i64() {
            let base = if integer < 0 { self.inverse(*base)? } else { *base };
            return Some(self.field.pow(&base, integer.unsigned_abs()));
        }
        let reduce = || {
            let (fraction, order) = (exponent.to_big(), BigInt::from(order));
            (fraction.numer() * fraction.denom().modinv(&order)?).mod_floor(&order).try_into().ok()
        };
        let reduced = (*self.exponents.entry((exponent.clone(), order)).or_insert_with(reduce))?;
        Some(self.field.pow(base, reduced))
    }

    /// exp(iπ `multiple`), if the field has it.
    fn half_turns(&mut self, multiple: &Rational) -> Option<Complex> {
        let steps = multiple * &Rational::from(self.order as i64 / 2);
        steps.to_big().is_integer().then(|| self.power(&self.unity.clone(), &steps, self.order))?
    }

    fn imaginary_unit(&self) -> Complex {
        self.field.pow(&self.unity, self.order / 4)
    }

    /// -1 to a power, in a way that adds exponents and has -1 as every odd root.
    fn sign_power(&mut self, exponent: &Rational) -> Option<Complex> {
        let base = self.field.pow(&self.unity, self.order / LEAST_ORDER);
        self.power(&base, &(exponent * &Rational::from(LEAST_ORDER as i64 / 2)), LEAST_ORDER)
    }

    fn sine(&self, turn: &Complex) -> Complex {
        let field = &self.field;
        let difference = field.sub(&field.inv(turn).expect("it is a unit"), turn);
        field.mul(&field.mul(&difference, &self.imaginary_unit()), &[field.modulus() / 2 + 1, 0])
    }

    /// A power of an atom with this `value`. If the atom is a `prime` that divides the order, its square root is the one
    /// that the sines have.
    fn root(&mut self, value: &Complex, exponent: &Rational, prime: Option<i64>) -> Option<Complex> {
        let field = self.field;
        if exponent.to_i64().is_some() {
            return self.power(value, exponent, 1);
        } else if value[1] != 0 {
            let halves = (exponent * &2.into()).to_i64()?;
            return self.power(&field.sqrt(value)?, &halves.into(), 1);
        }
        let is_square = field.is_square(value[0]);
        let square = if is_square { *value } else { field.neg(value) };
        let mut power = self.power(&square, exponent, field.modulus() / 2)?;
        if !is_square {
            power = field.mul(&power, &self.sign_power(exponent)?);
        }
        if let Some(prime) = prime.filter(|&prime| self.order.is_multiple_of(prime as u64)) {
            // √2 is 2 sin(π/4), and the root of an odd prime n is the product of 2 sin(kπ/n) over k < n/2.
            let angles: Vec<_> =
                if prime == 2 { vec![(1, 4)] } else { (1..=prime / 2).map(|k| (k, prime)).collect() };
            let mut from_sines = field.one();
            for (k, n) in angles {
                let turn = self.half_turns(&Rational::new(k, n)?)?;
                from_sines = field.mul(&from_sines, &field.mul(&field.integer(2), &self.sine(&turn)));
            }
            if from_sines != self.power(&square, &Rational::new(1, 2)?, field.modulus() / 2)? {
                power = field.mul(&power, &self.sign_power(&(exponent * &2.into()))?);
            }
        }
        Some(power)
    }
}

impl Workspace {
    /// Runs `job` at random points until one suits it. `last` is tried first, and is left at the point that did.
    pub fn at_some_point<T>(
        &mut self,
        last: &mut Option<Point>,
        rng: &mut dyn RngCore,
        mut job: impl FnMut(&mut Self, &mut Point) -> Result<T>,
    ) -> Result<T> {
        let (mut attempts, mut zeros) = (0, 0);
        loop {
            let point = last.get_or_insert_with(|| Point::random(self.forms.order, rng));
            match job(self, point) {
                Err(Obstacle::Zero(_)) if zeros + 1 < MOST_ZEROS => zeros += 1,
                Err(Obstacle::Unlucky(_)) if attempts < MOST_ATTEMPTS => attempts += 1,
                Err(Obstacle::Unlucky(id)) => {
                    return Err(Obstacle::Unsupported(id, "is one of too many nested roots"));
                }
                result => return result,
            }
            *last = None;
        }
    }

    /// The value of an expression.
    pub fn value(&mut self, point: &mut Point, root: Id) -> Result<Complex> {
        let lowered = self.lower(root);
        self.lowered_value(point, lowered)
    }

    pub(super) fn lowered_value(&mut self, point: &mut Point, root: Id) -> Result<Complex> {
        if let Some(&value) = point.values.get(root as usize).filter(|&&value| value != UNKNOWN) {
            return Ok(value);
        }
        point.values.resize(self.graph.size(), UNKNOWN);
        let field = point.field;
        for id in self.graph.parts([root], |id| point.values[id as usize] != UNKNOWN) {
            let of = |operand: Id| &point.values[operand as usize];
            point.values[id as usize] = match self.graph.node(id) {
                Node::Number(_) => {
                    let number = self.graph.number_of(id).expect("it is a number");
                    [field.0.rational(number).ok_or(Obstacle::Unlucky(id))?, 0]
                }
                Node::Neg(a) => field.neg(of(a)),
                Node::Add(a, b) => field.add(of(a), of(b)),
                Node::Sub(a, b) => field.sub(of(a), of(b)),
                Node::Mul(a, b) => field.mul(of(a), of(b)),
                Node::Div(a, b) => {
                    let (dividend, divisor) = (*of(a), *of(b));
                    field.mul(&dividend, &point.inverse(divisor).ok_or(Obstacle::Zero(b))?)
                }
                Node::Call(Function::Log, a) if field.is_zero(of(a)) => return Err(Obstacle::Zero(a)),
                Node::Power(..) | Node::Call(..) => self.function_value(point, id)?,
                leaf => point.draw(leaf),
            };
        }
        Ok(point.values[root as usize])
    }

    fn function_value(&mut self, point: &mut Point, id: Id) -> Result<Complex> {
        let (recipe, field) = (self.forms.recipe(&mut self.graph, id)?, point.field);
        let (coefficient, powers) = match &*recipe {
            Recipe::Free => return Ok(point.draw(self.graph.node(id))),
            &Recipe::Same(other) => return self.lowered_value(point, other),
            Recipe::Product(coefficient, powers) => (coefficient, powers),
        };
        let mut product = [field.0.rational(coefficient).ok_or(Obstacle::Unlucky(id))?, 0];
        for (generator, exponent) in powers {
            let power = match *generator {
                Generator::Exp(_) => {
                    let root = point.draw(generator);
                    point.power(&field.mul(&root, &root), exponent, field.modulus() / 2)
                }
                Generator::Turn(_) => {
                    point.has_turned = true;
                    point.power(&point.on_circle(generator, point.circle), exponent, point.circle)
                }
                Generator::HalfTurn => point.half_turns(exponent),
                Generator::Root(atom) => match self.lowered_value(point, atom)? {
                    [0, 0] if exponent.is_negative() => return Err(Obstacle::Zero(atom)),
                    [0, 0] => Some([0, 0]),
                    value => point.root(&value, exponent, self.graph.integer_of(atom)),
                },
                Generator::Arc { cosine, sine, length, .. } => {
                    let [cosine, sine, length] =
                        [cosine, sine, length].map(|part| self.lowered_value(point, part));
                    let turn = field.add(&cosine?, &field.mul(&point.imaginary_unit(), &sine?));
                    let scale = field.inv(&length?).filter(|_| !field.is_zero(&turn));
                    scale.and_then(|scale| point.power(&field.mul(&turn, &scale), exponent, 1))
                }
            };
            product = field.mul(&product, &power.ok_or(Obstacle::Unlucky(id))?);
        }
        Ok(match self.graph.node(id) {
            Node::Call(Function::Sin, _) => point.sine(&product),
            Node::Call(Function::Cos, _) => point.sine(&field.mul(&product, &point.imaginary_unit())),
            _ => product,
        })
    }

    /// Whether each expression is 0. One that is 0 at the `last` point is also tried at two others.
    pub fn are_zero(
        &mut self,
        roots: &[Id],
        last: &mut Option<Point>,
        rng: &mut dyn RngCore,
    ) -> Result<Vec<bool>> {
        let mut zeros: Vec<bool> = vec![true; roots.len()];
        let [mut second, mut third] = [None, None];
        for point in [last, &mut second, &mut third] {
            let open = Vec::from_iter((0..roots.len()).filter(|&at| zeros[at] && roots[at] != Graph::ZERO));
            if open.is_empty() {
                break;
            }
            let values: Vec<Complex> = self.at_some_point(point, rng, |workspace, point| {
                open.iter().map(|&at| workspace.value(point, roots[at])).collect()
            })?;
            open.iter().zip(values).for_each(|(&at, value)| zeros[at] = value == [0, 0]);
        }
        Ok(zeros)
    }

    /// Whether the square root of an expression is that of something of which no root has been taken so far.
    pub fn is_new_root(&mut self, radicand: Id) -> bool {
        let (before, root) = (self.forms.rooted.len(), self.graph.sqrt(radicand));
        let root = self.lower(root);
        matches!(self.graph.node(root), Node::Power(..))
            && self.forms.recipe(&mut self.graph, root).is_ok()
            && self.forms.rooted.len() > before
    }

    /// Whether a root or a logarithm of a product was split, as if each factor were positive.
    pub fn assumes_positive_factors(&self) -> bool {
        !self.forms.assumed.is_empty()
    }

    /// Those of these factors whose sign may have decided an identity.
    pub fn deciding_factors(&self) -> Vec<Id> {
        self.forms.assumed.iter().filter(|(_, (_, decides))| *decides).map(|(&factor, _)| factor).collect()
    }
}
