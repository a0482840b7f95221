//! Independent generators for the values of `exp`, `sin` and `cos`.
//!
//! For each monomial m in their arguments, let u m be the greatest common part of its multiples there. The
//! functions exp(u m) and exp(i u m) are algebraically independent over the rational functions, and every value
//! is a product of their powers. So giving them random values keeps exactly the identities that hold.

use std::collections::BTreeMap;

use dvsf_field::Rational;
use dvsf_field::symbolic::{Atom, Expr, Power, Summand, Wave};
use num_integer::Integer;
use num_rational::BigRational;

/// A monomial, and whether it stands in an angle.
type Key = (bool, u32, Vec<Power>);

/// The generators, each with its number and its u.
#[derive(Debug, Default)]
pub(crate) struct Generators(BTreeMap<Key, (usize, BigRational)>);

/// A power of a generator.
pub(crate) struct Multiple {
    pub(crate) generator: usize,
    pub(crate) power: i32,
}

/// The summands of the angle of a wave.
pub(crate) fn angle<'a>(wave: Wave<'a>) -> &'a [Summand] {
    match wave {
        Wave::One => &[],
        Wave::Cos(angle) | Wave::Sin(angle) => angle,
    }
}

/// The summands of the arguments in `summand`, each with whether it is in the angle.
pub(crate) fn arguments(summand: &Summand) -> impl Iterator<Item = (bool, &Summand)> {
    summand
        .exponent()
        .iter()
        .map(|part| (false, part))
        .chain(angle(summand.wave()).iter().map(|part| (true, part)))
}

fn key(in_angle: bool, part: &Summand) -> Key {
    (in_angle, part.degree(), part.powers().to_vec())
}

impl Generators {
    /// The generators for these coefficients, or `None` if a power of one is too high to be of use.
    pub(crate) fn new<'a>(coefficients: impl Iterator<Item = &'a Expr>) -> Option<Self> {
        let mut parts = Vec::new();
        for coefficient in coefficients {
            coefficient.any_summand(|summand| {
                parts.extend(arguments(summand).map(|(in_angle, part)| (in_angle, part.clone())));
                false
            });
        }
        let mut found = Self::default();
        for (in_angle, part) in &parts {
            let (x, fresh) = (part.coefficient().to_big(), found.0.len());
            let (_, unit) =
                found.0.entry(key(*in_angle, part)).or_insert_with(|| (fresh, x.clone().into_owned()));
            *unit = BigRational::new(unit.numer().gcd(x.numer()), unit.denom().lcm(x.denom()));
        }
        parts.iter().all(|(in_angle, part)| found.checked(*in_angle, part).is_some()).then_some(found)
    }

    fn checked(&self, in_angle: bool, part: &Summand) -> Option<Multiple> {
        let (generator, unit) = self.0.get(&key(in_angle, part))?;
        let power = (&*part.coefficient().to_big() / unit).to_integer().try_into().ok()?;
        Some(Multiple { generator: *generator, power })
    }

    /// The power of a generator that a summand of an argument stands for.
    pub(crate) fn multiple(&self, in_angle: bool, part: &Summand) -> Multiple {
        self.checked(in_angle, part).expect("every argument was seen")
    }

    /// The highest degree of a monomial, once all are multiplied by the parameters that divide any of them.
    pub(crate) fn degree(&self) -> f64 {
        let degree = |(_, degree, powers): &Key| {
            powers.iter().fold(f64::from(*degree), |sum, p| sum + f64::from(p.exponent))
        };
        let mut divisors = BTreeMap::<Atom, u32>::new();
        for power in
            self.0.keys().flat_map(|(.., powers)| powers).filter(|p| matches!(p.atom, Atom::Reciprocal(_)))
        {
            let highest = divisors.entry(power.atom).or_default();
            *highest = power.exponent.max(*highest);
        }
        self.0.keys().map(degree).fold(0.0, f64::max) + divisors.into_values().map(f64::from).sum::<f64>()
    }

    /// The height of all the u together.
    pub(crate) fn height(&self) -> f64 {
        Rational::height(&self.0.values().map(|(_, unit)| unit.clone().into()).collect::<Vec<_>>())
    }
}
