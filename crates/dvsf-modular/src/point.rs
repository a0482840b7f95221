//! Random values for the indeterminates.

use dvsf_field::symbolic::Coefficients;
use dvsf_field::{GaloisField, PrimeField, Rational, Rationals, Sample};
use dvsf_model::parts::Target;
use rand::rngs::StdRng;
use rand::{Rng, RngCore, SeedableRng};

use crate::generators::Generators;
use crate::restriction::Action;

/// An indeterminate gets one of at least this many values. A smaller prime field is extended until it has them.
pub(crate) const ENOUGH_POINTS: u64 = 1 << 44;

/// A field from which the indeterminates get random values.
pub trait Points: Target {
    /// A random value.
    fn point(&self, rng: &mut dyn RngCore) -> Self::Elem;
    /// A number N such that no value has a chance above 1/N.
    fn point_count(&self) -> f64;
}

impl Points for Rationals {
    fn point(&self, rng: &mut dyn RngCore) -> Rational {
        rng.random_range(0..ENOUGH_POINTS as i64).into()
    }

    fn point_count(&self) -> f64 {
        ENOUGH_POINTS as f64
    }
}

impl Points for PrimeField {
    fn point(&self, rng: &mut dyn RngCore) -> u64 {
        self.sample(rng)
    }

    fn point_count(&self) -> f64 {
        self.sample_size()
    }
}

impl Points for GaloisField {
    fn point(&self, rng: &mut dyn RngCore) -> u64 {
        self.sample(rng)
    }

    fn point_count(&self) -> f64 {
        self.sample_size()
    }
}

/// A finite field whose elements are words, and in which a residue of the prime field means the same.
pub trait Residues: Points<Elem = u64> + 'static {
    /// The prime field.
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
pub(crate) enum Stream {
    Variable,
    Parameter,
    Function,
    Generator,
    /// The random constants that an algorithm asks for.
    Algorithm,
}

/// One value for each indeterminate. They are made on demand from a seed, since functions have endless derivatives.
#[derive(Debug)]
pub(crate) struct Point<'a, F: Points> {
    pub(crate) field: F,
    pub(crate) action: &'a Action,
    pub(crate) generators: &'a Generators,
    pub(crate) seed: u128,
    pub(crate) variable: F::Elem,
    pub(crate) parameters: Vec<F::Elem>,
}

impl<'a, F: Points> Point<'a, F> {
    pub(crate) fn new(
        field: F,
        coefficients: &Coefficients,
        action: &'a Action,
        generators: &'a Generators,
        rng: &mut dyn RngCore,
    ) -> Self {
        let mut point = Self {
            variable: field.zero(),
            field,
            action,
            generators,
            seed: rng.random(),
            parameters: Vec::new(),
        };
        point.variable = point.draw_one(Stream::Variable, 0, 0);
        point.parameters = point.draw(Stream::Parameter, 0, 0, coefficients.names().parameters.len());
        point
    }

    /// The first `count` values of a stream.
    pub(crate) fn draw(&self, stream: Stream, index: usize, order: i64, count: usize) -> Vec<F::Elem> {
        let name = (stream as u128) << 120 | (index as u128) << 64 | u128::from(order as u64);
        let seed = [self.seed.to_le_bytes(), name.to_le_bytes()].concat();
        let mut rng = StdRng::from_seed(seed.try_into().expect("there are 32 bytes"));
        (0..count).map(|_| self.field.point(&mut rng)).collect()
    }

    pub(crate) fn draw_one(&self, stream: Stream, index: usize, order: i64) -> F::Elem {
        self.draw(stream, index, order, 1).remove(0)
    }
}
