//! How numbers, witnesses and subspaces are stored. Numbers are strings, since readers of JSON round long ones.

use std::str::FromStr;

use dvsf_field::{GaloisField, PrimeField};
use dvsf_linalg::Matrix;
use dvsf_model::parts::Target;
use nc_rank::{IntegerScaling, ShrunkSubspace, Substitution, Vector, Witness};
use num_bigint::BigInt;
use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use crate::certificate::{Rejection, require};

/// The longest number, in characters.
const MAX_LENGTH: usize = 1_000_000;

fn malformed() -> Rejection {
    Rejection("the certificate has a malformed number".to_owned())
}

pub(crate) fn integer<T: FromStr>(text: &str) -> Result<T, Rejection> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_plain = digits.len() <= MAX_LENGTH && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| text.parse().ok()).flatten().ok_or_else(malformed)
}

pub(crate) fn integers<T: FromStr>(texts: &[String]) -> Result<Vec<T>, Rejection> {
    texts.iter().map(|text| integer(text)).collect()
}

/// An integer or a fraction, as an element of the prime field.
pub(crate) fn element<F: Target>(field: &F, text: &str) -> Result<F::Elem, Rejection> {
    let number = match text.split_once('/') {
        None => integer::<BigInt>(text)?.into(),
        Some((above, below)) => {
            let below = Some(integer::<BigInt>(below)?)
                .filter(|below| *below > BigInt::ZERO)
                .ok_or_else(malformed)?;
            BigRational::new(integer(above)?, below).into()
        }
    };
    field.number(&number).ok_or_else(malformed)
}

fn square<T: FromStr>(entries: &[String]) -> Result<Matrix<T>, Rejection> {
    let size = entries.len().isqrt();
    require(size * size == entries.len(), "a matrix in the witness is not square")?;
    Ok(Matrix::new(size, size, integers(entries)?))
}

/// A [`Witness`]. Each matrix is square, and lists its entries row by row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StoredWitness {
    Substitution { prime: String, modulus: Vec<String>, size: usize, matrices: Vec<Vec<String>> },
    Scaling { left: Vec<String>, right: Vec<String>, weights: Vec<String> },
}

impl StoredWitness {
    pub(crate) fn read(&self) -> Result<Witness, Rejection> {
        Ok(match self {
            Self::Substitution { prime, modulus, size, matrices } => {
                let base = PrimeField::new(integer(prime)?).map_err(|error| Rejection(error.to_string()))?;
                let modulus: Vec<u64> = integers(modulus)?;
                let points = GaloisField::new(base, modulus.len().saturating_sub(1));
                let points = points.filter(|points| points.modulus().coefficients() == modulus);
                require(
                    points.is_some(),
                    "the modulus of the witness is not the standard one of its degree",
                )?;
                let matrices = matrices.iter().map(|x| square(x)).collect::<Result<_, _>>()?;
                Witness::Substitution(Substitution { size: *size, points, matrices })
            }
            Self::Scaling { left, right, weights } => Witness::Scaling(IntegerScaling {
                left: square(left)?,
                right: square(right)?,
                weights: integers(weights)?,
            }),
        })
    }
}

/// A [`ShrunkSubspace`]. Each vector lists an index and a value for each entry that is not zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredSubspace {
    pub(crate) basis: Vec<Vec<(u32, String)>>,
    pub(crate) annihilator: Vec<Vec<(u32, String)>>,
}

impl StoredSubspace {
    pub(crate) fn read<F: Target>(&self, field: &F) -> Result<ShrunkSubspace<F::Elem>, Rejection> {
        let vector = |entries: &Vec<(u32, String)>| {
            let entries = entries.iter().map(|(i, text)| Ok((*i as usize, element(field, text)?)));
            Ok(Vector::sparse(field, entries.collect::<Result<Vec<_>, Rejection>>()?))
        };
        let vectors =
            |stored: &[Vec<(u32, String)>]| stored.iter().map(vector).collect::<Result<_, Rejection>>();
        Ok(ShrunkSubspace { basis: vectors(&self.basis)?, annihilator: vectors(&self.annihilator)? })
    }
}
