//! H, the rational quaternions.

use rand::RngCore;

use crate::{Field, Rational, Rationals, Sample, show_sum, show_term};

/// A quaternion, as its coordinates along 1, i, j and k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quaternion(pub [Rational; 4]);

impl From<[i64; 4]> for Quaternion {
    fn from(coordinates: [i64; 4]) -> Self {
        Self(coordinates.map(Rational::from))
    }
}

/// The skew field of rational quaternions: i² = j² = k² = ijk = -1.
///
/// ```
/// use dvsf_field::{Field, Quaternion, Quaternions};
///
/// let [i, j] = [[0, 1, 0, 0], [0, 0, 1, 0]].map(Quaternion::from);
/// assert_eq!(Quaternions.show(&Quaternions.mul(&i, &j)), "k");
/// assert_eq!(Quaternions.show(&Quaternions.mul(&j, &i)), "-k");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quaternions;

impl Field for Quaternions {
    type Elem = Quaternion;

    fn characteristic(&self) -> u64 {
        0
    }

    fn integer(&self, n: i64) -> Quaternion {
        [n, 0, 0, 0].into()
    }

    fn is_zero(&self, a: &Quaternion) -> bool {
        a.0.iter().all(Rational::is_zero)
    }

    fn add(&self, a: &Quaternion, b: &Quaternion) -> Quaternion {
        Quaternion(std::array::from_fn(|m| &a.0[m] + &b.0[m]))
    }

    fn neg(&self, a: &Quaternion) -> Quaternion {
        Quaternion(a.0.each_ref().map(|x| -x))
    }

    fn mul(&self, a: &Quaternion, b: &Quaternion) -> Quaternion {
        // Number the units 1, i, j, k from 0. The product of units m and n is unit m XOR n, negated where
        // this table says so.
        const NEGATED: [[bool; 4]; 4] =
            [[false; 4], [false, true, false, true], [false, true, true, false], [false, false, true, true]];
        Quaternion(std::array::from_fn(|unit| {
            (0..4).fold(Rational::ZERO, |sum, m| {
                let term = &a.0[m] * &b.0[m ^ unit];
                if NEGATED[m][m ^ unit] { &sum - &term } else { &sum + &term }
            })
        }))
    }

    fn inv(&self, a: &Quaternion) -> Option<Quaternion> {
        let scale = Rationals.dot(&a.0, &a.0).inverse()?;
        Some(Quaternion(std::array::from_fn(|m| if m == 0 { &a.0[0] * &scale } else { &-&a.0[m] * &scale })))
    }

    fn show(&self, a: &Quaternion) -> String {
        let parts = a.0.iter().zip(["", "i", "j", "k"]).filter(|(x, _)| !x.is_zero());
        show_sum(parts.map(|(x, unit)| show_term(&x.to_string(), unit, unit.len() as i64)))
    }
}

impl Sample for Quaternions {
    fn sample(&self, rng: &mut dyn RngCore) -> Quaternion {
        Quaternion(std::array::from_fn(|_| Rationals.sample(rng)))
    }

    fn sample_size(&self) -> f64 {
        Rationals.sample_size().powi(4)
    }
}
