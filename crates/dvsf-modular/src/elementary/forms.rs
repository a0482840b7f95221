//! The arguments of functions as sums of monomials, and those of roots and logarithms as products of atoms.
//!
//! An atom is a node that these forms do not look into: a leaf, a prime, a sum that is a factor, or a function of a form.
//! Equal forms get equal nodes. Forms that differ may still be equal, which the check of independence then finds.

use std::collections::BTreeMap;
use std::rc::Rc;

use dvsf_field::Rational;
use dvsf_model::parts::{Content, Function, Graph, Id, Node};
use foldhash::{HashMap, HashSet};
use num_bigint::BigInt;
use num_integer::Integer;

use super::{Obstacle, Result};

/// A sum with more terms than this is an atom, and so is a product that would have more.
const MOST_TERMS: usize = 200;
/// So is an expression with a number of more bits, or a monomial of more atoms.
const MOST_BITS: u64 = 4096;
const MOST_ATOMS: usize = 200;
/// Prime factors are sought below this.
const TRIAL_DIVISORS: u32 = 1 << 12;
/// So many larger factors are compared with each other.
const MOST_COFACTORS: usize = 2000;
/// The roots of unity have an order that this divides, so a root may have a degree of up to half of it as its even part.
pub(super) const LEAST_ORDER: u64 = 512;
pub(super) const GREATEST_ORDER: u64 = LEAST_ORDER << 12;

/// Atoms in order, each with its exponent.
pub(super) type Monomial = Vec<(Id, Rational)>;
/// Monomials with their coefficients.
type Polynomial = BTreeMap<Monomial, Rational>;
/// A coefficient and a monomial.
type Product = (Rational, Monomial);

/// A quantity whose rational powers have consistent values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Generator {
    /// exp of this monomial.
    Exp(Id),
    /// This atom itself.
    Root(Id),
    /// exp of i times this monomial.
    Turn(Id),
    /// exp of iπ.
    HalfTurn,
    /// exp of i times this `angle`, which is asin or atan, or of twice that. It is (`cosine` + i `sine`)/`length`.
    Arc { angle: Id, cosine: Id, sine: Id, length: Id },
}

/// How the value of a function comes from those of generators.
#[derive(Debug)]
pub(super) enum Recipe {
    /// A coefficient times powers. For sin and cos, that is exp of i times the angle.
    Product(Rational, Vec<(Generator, Rational)>),
    /// The value of another node, in which log, asin and atan are all atoms.
    Same(Id),
    /// An atom that is log, asin or atan, and has any value.
    Free,
}

#[derive(Debug)]
pub(super) struct Forms {
    polynomials: HashMap<Id, Rc<Polynomial>>,
    products: HashMap<Id, Rc<Product>>,
    recipes: HashMap<Id, Rc<Recipe>>,
    /// The factors of numbers that may not be prime.
    cofactors: Vec<BigInt>,
    /// The order of the roots of unity that the recipes so far need.
    pub(super) order: u64,
    /// The atoms of which a root has been taken.
    pub(super) rooted: HashSet<Id>,
    /// The factors that were taken to be positive, each with one product that has it, and whether its sign can decide an
    /// identity. In a single product it cannot, unless a logarithm is taken of an even power of it.
    pub(super) assumed: BTreeMap<Id, (Id, bool)>,
}

impl Default for Forms {
    fn default() -> Self {
        let (polynomials, products, recipes, cofactors, rooted, assumed) = Default::default();
        Self { polynomials, products, recipes, cofactors, order: LEAST_ORDER, rooted, assumed }
    }
}

fn is_integer(x: &Rational) -> bool {
    x.to_i64().is_some() || x.to_big().is_integer()
}

fn atom(id: Id) -> Monomial {
    vec![(id, Rational::ONE)]
}

fn single((coefficient, monomial): Product) -> Polynomial {
    Polynomial::from_iter((!coefficient.is_zero()).then_some((monomial, coefficient)))
}

fn add_term<K: Ord>(sum: &mut BTreeMap<K, Rational>, key: K, term: Rational) {
    let total = sum.remove(&key).map_or(term.clone(), |earlier| &earlier + &term);
    sum.extend((!total.is_zero()).then_some((key, total)));
}

/// The product of two, the second to a `power`. The exponent of a prime stays between 0 and 1. `None` past the limits.
fn times(graph: &Graph, (first, left): &Product, (second, right): &Product, power: i64) -> Option<Product> {
    let mut coefficient = first * &integer_power(second, power)?;
    let mut exponents = BTreeMap::from_iter(left.iter().cloned());
    right.iter().for_each(|(id, exponent)| add_term(&mut exponents, *id, exponent * &power.into()));
    let mut monomial = Monomial::new();
    for (id, mut exponent) in exponents {
        if let Some(prime) = graph.number_of(id) {
            let whole = Rational::from(exponent.to_big().floor());
            coefficient = &coefficient * &integer_power(prime, whole.to_i64()?)?;
            exponent = &exponent - &whole;
        }
        monomial.extend((!exponent.is_zero()).then_some((id, exponent)));
    }
    let is_small = |x: &Rational| x.heap_bits() <= MOST_BITS;
    (monomial.len() <= MOST_ATOMS && is_small(&coefficient) && monomial.iter().all(|(_, x)| is_small(x)))
        .then_some((coefficient, monomial))
}

fn integer_power(base: &Rational, power: i64) -> Option<Rational> {
    let base = if power < 0 { base.inverse()? } else { base.clone() };
    (power.unsigned_abs() <= MOST_BITS).then(|| {
        (0..power.unsigned_abs()).try_fold(Rational::ONE, |product, _| {
            Some(&product * &base).filter(|x| x.heap_bits() <= MOST_BITS)
        })
    })?
}

fn monomial_node(graph: &mut Graph, monomial: &Monomial) -> Id {
    monomial.iter().fold(Graph::ONE, |product, (id, exponent)| {
        let exponent = graph.number(exponent.clone());
        let factor = super::lowering::power(graph, *id, exponent);
        graph.mul(product, factor)
    })
}

fn polynomial_node(graph: &mut Graph, polynomial: &Polynomial, scale: &Rational) -> Id {
    polynomial.iter().fold(Graph::ZERO, |sum, (monomial, coefficient)| {
        let (coefficient, monomial) = (graph.number(coefficient * scale), monomial_node(graph, monomial));
        let term = graph.mul(coefficient, monomial);
        graph.add(sum, term)
    })
}

impl Forms {
    fn polynomial(&mut self, graph: &mut Graph, root: Id) -> Result<Rc<Polynomial>> {
        for id in graph.parts([root], |id| self.polynomials.contains_key(&id)) {
            let mut polynomial = self.expand(graph, id)?.filter(|found| found.len() <= MOST_TERMS);
            if let (Some(found), Node::Mul(..) | Node::Div(..)) = (&polynomial, graph.node(id))
                && self.has_whole_sum(graph, found)?
            {
                let node = polynomial_node(graph, found, &Rational::ONE);
                polynomial = Some(Polynomial::clone(&*self.polynomial(graph, node)?));
            }
            self.polynomials
                .insert(id, Rc::new(polynomial.unwrap_or_else(|| single((Rational::ONE, atom(id))))));
        }
        graph.check()?;
        Ok(self.polynomials[&root].clone())
    }

    /// Whether roots of a sum have combined to a whole power of it, which can be multiplied out.
    fn has_whole_sum(&mut self, graph: &mut Graph, polynomial: &Polynomial) -> Result<bool> {
        for (id, exponent) in polynomial.keys().flatten() {
            let is_sum = matches!(graph.node(*id), Node::Add(..) | Node::Sub(..) | Node::Neg(_));
            if is_sum
                && exponent.to_i64().is_some_and(|n| n > 0)
                && !self.polynomial(graph, *id)?.contains_key(&atom(*id))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The polynomial of a node whose operands have theirs, or `None` if it is an atom.
    fn expand(&mut self, graph: &mut Graph, id: Id) -> Result<Option<Polynomial>> {
        let of = |forms: &Self, operand: Id| forms.polynomials[&operand].clone();
        let product = |graph: &Graph, left: &Polynomial, right: &Polynomial, power: i64| {
            let mut sum = Some(Polynomial::new()).filter(|_| left.len() * right.len() <= MOST_TERMS)?;
            for ((a, x), (b, y)) in
                left.iter().flat_map(|first| right.iter().map(move |second| (first, second)))
            {
                let (coefficient, monomial) =
                    times(graph, &(x.clone(), a.clone()), &(y.clone(), b.clone()), power)?;
                add_term(&mut sum, monomial, coefficient);
            }
            Some(sum)
        };
        Ok(match graph.node(id) {
            Node::Number(_) => graph.number_of(id).map(|number| single((number.clone(), Monomial::new()))),
            Node::Neg(a) => Some(of(self, a).iter().map(|(monomial, x)| (monomial.clone(), -x)).collect()),
            node @ (Node::Add(a, b) | Node::Sub(a, b)) => {
                let mut sum = Polynomial::clone(&of(self, a));
                let signed = |x: &Rational| if matches!(node, Node::Sub(..)) { -x } else { x.clone() };
                of(self, b).iter().for_each(|(monomial, x)| add_term(&mut sum, monomial.clone(), signed(x)));
                Some(sum).filter(|sum| sum.values().all(|x| x.heap_bits() <= MOST_BITS))
            }
            Node::Mul(a, b) => product(graph, &of(self, a), &of(self, b), 1),
            Node::Div(a, b) => {
                let divisor = single(Product::clone(&*self.nonzero(graph, b)?));
                product(graph, &of(self, a), &divisor, -1)
            }
            Node::Power(base, exponent) => {
                let exponent = graph.number_of(exponent).expect("other powers were lowered").clone();
                Some(single(self.root(graph, id, base, &exponent)?))
            }
            Node::Call(Function::Exp, a) => Some(single(self.exponential(graph, id, &of(self, a))?)),
            Node::Call(Function::Log, a) => Some(self.logarithm(graph, id, a)?),
            Node::Call(function, a) => Some(trigonometric(graph, function, &of(self, a))),
            _ => None,
        })
    }

    /// The factors of an expression that must not be 0.
    fn nonzero(&mut self, graph: &mut Graph, root: Id) -> Result<Rc<Product>> {
        Some(self.product(graph, root)?).filter(|product| !product.0.is_zero()).ok_or(Obstacle::Zero(root))
    }

    /// The factors of an expression, as far as it is written as a product. Its parts have their polynomials.
    fn product(&mut self, graph: &mut Graph, root: Id) -> Result<Rc<Product>> {
        let is_product =
            |graph: &Graph, id| matches!(graph.node(id), Node::Neg(_) | Node::Mul(..) | Node::Div(..));
        for id in graph.parts([root], |id| !is_product(graph, id) || self.products.contains_key(&id)) {
            let operands: Vec<_> =
                graph.node(id).operands().map(|operand| self.factor(graph, operand)).collect();
            let product = match (graph.node(id), &operands[..]) {
                (Node::Mul(..), [a, b]) => times(graph, a, b, 1),
                (Node::Div(_, divisor), [_, b]) if b.0.is_zero() => return Err(Obstacle::Zero(divisor)),
                (_, [a, b]) => times(graph, a, b, -1),
                _ => Some((-&operands[0].0, operands[0].1.clone())),
            };
            self.products.insert(id, Rc::new(product.unwrap_or_else(|| (Rational::ONE, atom(id)))));
        }
        Ok(self.factor(graph, root))
    }

    /// The factors that are known, or else those of the polynomial: a sum is one atom, whose last coefficient is ±1.
    fn factor(&mut self, graph: &mut Graph, id: Id) -> Rc<Product> {
        let polynomial = &self.polynomials[&id];
        let make = || {
            Rc::new(match polynomial.last_key_value() {
                None => (Rational::ZERO, Monomial::new()),
                Some((monomial, coefficient)) if polynomial.len() == 1 => {
                    (coefficient.clone(), monomial.clone())
                }
                Some((_, last)) => {
                    let size = if last.is_negative() { -last } else { last.clone() };
                    let scale = size.inverse().expect("no coefficient is 0");
                    (size, atom(polynomial_node(graph, polynomial, &scale)))
                }
            })
        };
        self.products.entry(id).or_insert_with(make).clone()
    }

    /// The atoms of the argument of the root or logarithm `user`, with primes for its coefficient, and whether the sign
    /// minus is left over.
    fn atoms(&mut self, graph: &mut Graph, user: Id, argument: Id) -> Result<(Monomial, bool)> {
        self.polynomial(graph, argument)?;
        let (coefficient, mut monomial) = Product::clone(&*self.nonzero(graph, argument)?);
        let is_signed = |id: Id| !is_positive(graph, id);
        let is_split = monomial.iter().filter(|(id, _)| is_signed(*id)).count() > 1;
        let is_odd = |(id, exponent): &(Id, Rational)| {
            graph.has(*id, Content::Symbol) && exponent.to_i64().is_some_and(|n| n % 2 != 0)
        };
        let odd =
            monomial.iter().enumerate().filter(|(_, factor)| coefficient.is_negative() && is_odd(factor));
        let flipped = odd.max_by_key(|(_, (id, _))| is_signed(*id)).map(|(at, _)| at);
        if let Some(at) = flipped {
            let own = self.polynomial(graph, monomial[at].0)?;
            monomial[at].0 = if own.len() > 1 {
                polynomial_node(graph, &own, &-&Rational::ONE)
            } else {
                graph.neg(monomial[at].0)
            };
        }
        let is_logarithm = matches!(graph.node(user), Node::Call(Function::Log, _));
        for (id, exponent) in monomial.iter().filter(|(id, _)| !is_positive(graph, *id)) {
            let is_even = exponent.to_i64().is_some_and(|n| n % 2 == 0);
            if (is_even && is_logarithm) || (!is_even && is_split) {
                let (product, decides) = self.assumed.entry(*id).or_insert((argument, false));
                *decides |= is_even || *product != argument;
            }
        }
        let mut exponents = BTreeMap::new();
        monomial.into_iter().for_each(|(id, exponent)| add_term(&mut exponents, id, exponent));
        let (numerator, denominator) = coefficient.to_big().into_owned().into_raw();
        for (integer, sign) in [(BigInt::from(numerator.magnitude().clone()), 1), (denominator, -1)] {
            for (prime, power) in self
                .factorise(integer)
                .ok_or(Obstacle::Unsupported(user, "holds a number that is too large to factor"))?
            {
                add_term(&mut exponents, graph.number(prime.into()), (sign * power).into());
            }
        }
        Ok((exponents.into_iter().collect(), coefficient.is_negative() && flipped.is_none()))
    }

    /// Factors of which no product of powers is a square, with their exponents. `None` if that is not known.
    fn factorise(&mut self, mut rest: BigInt) -> Option<Vec<(BigInt, i64)>> {
        let mut factors = Vec::new();
        for divisor in 2..TRIAL_DIVISORS {
            if rest < BigInt::from(divisor * divisor) {
                break;
            }
            while (&rest % divisor).bits() == 0 {
                rest /= divisor;
                factors.push((divisor.into(), 1));
            }
        }
        let mut power = 1;
        while rest.bits() > 1 && rest.sqrt().pow(2) == rest {
            (rest, power) = (rest.sqrt(), 2 * power);
        }
        if rest >= BigInt::from(TRIAL_DIVISORS) && !self.cofactors.contains(&rest) {
            let is_coprime = self.cofactors.iter().all(|other| other.gcd(&rest).bits() == 1);
            self.cofactors
                .push(Some(rest.clone()).filter(|_| is_coprime && self.cofactors.len() < MOST_COFACTORS)?);
        }
        factors.extend((rest.bits() > 1).then_some((rest, power)));
        Some(factors)
    }

    /// `base` to a power, for the node `user`.
    fn root(&mut self, graph: &mut Graph, user: Id, base: Id, exponent: &Rational) -> Result<Product> {
        self.polynomial(graph, base)?;
        if !exponent.is_negative() && self.product(graph, base)?.0.is_zero() {
            return Ok((Rational::ZERO, Monomial::new()));
        }
        let (atoms, is_negative) = self.atoms(graph, user, base)?;
        let (numerator, denominator) = exponent.to_big().into_owned().into_raw();
        let is_even = |x: &Rational| x.to_i64().is_some_and(|n| n % 2 == 0);
        if is_negative && denominator.is_even() {
            return Err(Obstacle::Unsupported(user, "is a root of a negative number"));
        } else if denominator.is_even()
            && atoms
                .iter()
                .any(|(id, own)| is_even(own) && !is_even(&(own * exponent)) && !is_positive(graph, *id))
        {
            return Err(Obstacle::Unsupported(user, super::independence::ROOT_OF_A_SQUARE));
        }
        let powers = atoms.into_iter().map(|(id, own)| (id, &own * exponent)).collect();
        let sign = Rational::from(if is_negative && numerator.is_odd() { -1 } else { 1 });
        times(graph, &(sign, Monomial::new()), &(Rational::ONE, powers), 1).ok_or(too_large(user))
    }

    /// A term that is a multiple of a logarithm gives a power of its atom.
    fn exponential(&mut self, graph: &mut Graph, user: Id, argument: &Polynomial) -> Result<Product> {
        let factor = |(monomial, coefficient): (&Monomial, &Rational)| {
            let node = monomial_node(graph, monomial);
            match graph.node(node) {
                Node::Call(Function::Log, inner) => (inner, coefficient.clone()),
                _ => (graph.intern(Node::Call(Function::Exp, node)), coefficient.clone()),
            }
        };
        let powers = argument.iter().map(factor).collect();
        times(graph, &(Rational::ONE, Monomial::new()), &(Rational::ONE, powers), 1).ok_or(too_large(user))
    }

    fn logarithm(&mut self, graph: &mut Graph, user: Id, argument: Id) -> Result<Polynomial> {
        let (atoms, is_negative) = self.atoms(graph, user, argument)?;
        if is_negative {
            return Err(Obstacle::Unsupported(user, "is the logarithm of a negative number"));
        }
        let mut sum = Polynomial::new();
        for (id, exponent) in atoms {
            let terms = match graph.node(id) {
                Node::Call(Function::Exp, inner) => Polynomial::clone(&*self.polynomial(graph, inner)?),
                _ => single((Rational::ONE, atom(graph.intern(Node::Call(Function::Log, id))))),
            };
            terms
                .into_iter()
                .for_each(|(monomial, coefficient)| add_term(&mut sum, monomial, &coefficient * &exponent));
        }
        Ok(sum)
    }

    /// The recipe of a root or a function.
    pub(super) fn recipe(&mut self, graph: &mut Graph, id: Id) -> Result<Rc<Recipe>> {
        if let Some(recipe) = self.recipes.get(&id) {
            return Ok(recipe.clone());
        }
        let own = self.polynomial(graph, id)?;
        let recipe = match graph.node(id) {
            Node::Call(Function::Sin | Function::Cos, angle) => {
                let terms = self.polynomial(graph, angle)?;
                let turns = terms.iter().map(|(monomial, multiple)| self.turn(graph, id, monomial, multiple));
                Recipe::Product(Rational::ONE, turns.collect::<Result<_>>()?)
            }
            Node::Call(Function::Log | Function::Asin | Function::Atan, _) => {
                match polynomial_node(graph, &own, &Rational::ONE) {
                    same if same == id => Recipe::Free,
                    other => Recipe::Same(other),
                }
            }
            _ => {
                let (monomial, coefficient) =
                    own.first_key_value().map_or((&[][..], Rational::ZERO), |(m, x)| (&m[..], x.clone()));
                let generator = |(base, exponent): &(Id, Rational)| match graph.node(*base) {
                    Node::Call(Function::Exp, inner) => (Generator::Exp(inner), exponent.clone()),
                    _ => (Generator::Root(*base), exponent.clone()),
                };
                let powers: Vec<_> = monomial.iter().map(generator).collect();
                for (generator, exponent) in &powers {
                    if let (&Generator::Root(base), false) = (generator, is_integer(exponent)) {
                        self.rooted.insert(base);
                        if exponent.to_big().denom().trailing_zeros() >= Some(LEAST_ORDER.ilog2().into()) {
                            return Err(Obstacle::Unsupported(
                                id,
                                "has an exponent with more than eight decimals; write it as a fraction, such as 1/3",
                            ));
                        }
                    }
                }
                Recipe::Product(coefficient, powers)
            }
        };
        Ok(self.recipes.entry(id).or_insert(Rc::new(recipe)).clone())
    }

    /// The generator for one term of the angle of `user`, and its exponent.
    fn turn(
        &mut self,
        graph: &mut Graph,
        user: Id,
        monomial: &Monomial,
        multiple: &Rational,
    ) -> Result<(Generator, Rational)> {
        let angle = monomial_node(graph, monomial);
        let generator = match graph.node(angle) {
            // Twice an arctangent has a sine and a cosine with no root.
            Node::Call(Function::Atan, slope) if multiple.to_i64().is_some_and(|n| n % 2 == 0) => {
                let (square, sine) = (graph.mul(slope, slope), graph.add(slope, slope));
                let (cosine, length) = (graph.sub(Graph::ONE, square), graph.add(Graph::ONE, square));
                let half = Rational::new(1, 2).expect("2 is not 0");
                return Ok((Generator::Arc { angle, cosine, sine, length }, multiple * &half));
            }
            Node::Pi => {
                let denominator =
                    u64::try_from(multiple.to_big().denom()).ok().filter(|&d| d < GREATEST_ORDER);
                let order =
                    denominator.map(|d| self.order.lcm(&(2 * d))).filter(|&order| order <= GREATEST_ORDER);
                self.order = order.ok_or(Obstacle::Unsupported(
                    user,
                    "holds a multiple of π whose denominator is too large",
                ))?;
                Generator::HalfTurn
            }
            Node::Call(Function::Asin | Function::Atan, _) if !is_integer(multiple) => {
                return Err(Obstacle::Unsupported(
                    user,
                    "holds a fraction of an inverse trigonometric function; make that factor a parameter with no value",
                ));
            }
            Node::Call(function @ (Function::Asin | Function::Atan), sine) => {
                let square = graph.mul(sine, sine);
                let is_sine = function == Function::Asin;
                let radicand =
                    if is_sine { graph.sub(Graph::ONE, square) } else { graph.add(Graph::ONE, square) };
                let root = graph.sqrt(radicand);
                let (cosine, length) = if is_sine { (root, Graph::ONE) } else { (Graph::ONE, root) };
                Generator::Arc { angle, cosine, sine, length }
            }
            _ => Generator::Turn(angle),
        };
        Ok((generator, multiple.clone()))
    }
}

fn too_large(user: Id) -> Obstacle {
    Obstacle::Unsupported(user, "has too many factors, or too large an exponent")
}

/// A parameter under a root or a logarithm is taken to be positive.
fn is_positive(graph: &Graph, atom: Id) -> bool {
    matches!(graph.node(atom), Node::Number(_) | Node::Pi | Node::Parameter(_) | Node::Call(Function::Exp, _))
}

/// sin, cos, asin or atan as an atom whose argument has a positive last coefficient, or as a multiple of π.
fn trigonometric(graph: &mut Graph, function: Function, argument: &Polynomial) -> Polynomial {
    let sign = Rational::from(if argument.last_key_value().is_some_and(|(_, last)| last.is_negative()) {
        -1
    } else {
        1
    });
    let (argument, half) = (polynomial_node(graph, argument, &sign), graph.fraction(1, 2));
    let part_of_pi = match (function, argument) {
        (Function::Cos, Graph::ZERO) => return single((Rational::ONE, Monomial::new())),
        (_, Graph::ZERO) => return Polynomial::new(),
        (Function::Atan, Graph::ONE) => 4,
        (Function::Asin, Graph::ONE) => 2,
        (Function::Asin, _) if argument == half => 6,
        _ => {
            let sign = if function == Function::Cos { Rational::ONE } else { sign };
            return single((sign, atom(graph.intern(Node::Call(function, argument)))));
        }
    };
    single((&sign * &Rational::new(1, part_of_pi).expect("it is not 0"), atom(graph.intern(Node::Pi))))
}
