//! The certificate of `assign`: a matching, a vertex cover and potentials.

use assignment::{Objective, Potentials, VertexCover};
use dvsf_model::CostMatrix;
use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use crate::certificate::{Body, Certificate, Rejection, require};

/// The longest number that is read. Reducing a fraction takes time quadratic in its length.
const NUMBER_BYTES: usize = 4 * dvsf_text::limits::DIGITS;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Assign {
    pub(crate) claim: Claim,
    pub(crate) proof: Proof,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    pub(crate) maximize: bool,
    pub(crate) cost: String,
    pub(crate) size: usize,
    pub(crate) complete: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Proof {
    pub(crate) pairs: Vec<(usize, usize)>,
    pub(crate) cover: Sides<usize>,
    pub(crate) potentials: Sides<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sides<T> {
    pub(crate) rows: Vec<T>,
    pub(crate) columns: Vec<T>,
}

/// Checks a certificate of an assignment against a table, and returns its claim as a sentence.
///
/// The claim is about `table` as it is given. To get that from a file, read it with [`Certificate::layout`].
pub fn verify_assignment(certificate: &Certificate, table: &CostMatrix) -> Result<String, Rejection> {
    let Body::Assign(Assign { claim, proof }) = &certificate.body else {
        return Err(Rejection("the certificate is not about a table of costs".into()));
    };
    certificate.check_header()?;
    let reading = certificate.reading();
    require(
        reading.field.is_none() && reading.values.is_empty(),
        "a table of costs has no field or parameters to replace",
    )?;
    require(claim.maximize || table.minus_infinity.is_none(), "a cost of -inf leaves no least total")?;
    let numbers = |side: &[String]| side.iter().map(|text| number(text)).collect::<Result<_, _>>();
    let evidence = assignment::Proof {
        objective: if claim.maximize { Objective::Maximize } else { Objective::Minimize },
        pairs: proof.pairs.iter().map(|&pair| pair.into()).collect(),
        cover: VertexCover { rows: proof.cover.rows.clone(), columns: proof.cover.columns.clone() },
        potentials: Potentials {
            rows: numbers(&proof.potentials.rows)?,
            columns: numbers(&proof.potentials.columns)?,
        },
    };
    let costs = table.fractions().map_err(|error| Rejection(error.to_string()))?;
    let total = costs.check(&evidence).map_err(|flaw| Rejection(flaw.to_string()))?;
    require(total == number(&claim.cost)?, "the pairs do not have the claimed cost")?;
    require(claim.size == proof.pairs.len(), "the claimed size is not the number of pairs")?;
    let covers = claim.size == table.rows().min(table.columns());
    require(claim.complete == covers, "the claim is wrong about whether the smaller side is covered")?;
    let best = if claim.maximize { "greatest" } else { "least" };
    Ok(format!("the largest matchings have size {}, and their {best} cost is {total}", claim.size))
}

fn number(text: &str) -> Result<BigRational, Rejection> {
    require(text.len() <= NUMBER_BYTES, &format!("a number passes the limit of {NUMBER_BYTES} characters"))?;
    text.parse().map_err(|_| Rejection("a number is neither an integer nor a quotient of two".into()))
}
