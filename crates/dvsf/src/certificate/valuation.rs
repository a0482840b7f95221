//! The claims of `det`, `smith` and `dof`, and their checks.

use dvsf_series::{Exponents, SkewMatrix, Valuation};
use dvsf_systems::Time;
use dvsf_text::Problem;
use serde::{Deserialize, Serialize};

use super::index::IndexProof;
use super::ranks::Goal;
use super::replay::{Cover, Keep, Replay, StoredStep, Tight};
use super::{Body, Certificate, Rejection, require};
use crate::dof::Solutions;
use crate::local::Local;
use crate::named::Completion;
use crate::{DetQuery, Error, SmithQuery, SystemQuery, det, smith};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DetClaim {
    at: Option<String>,
    pub(super) bound: Option<i64>,
    singular: Option<bool>,
    degree: Option<i64>,
    order: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SmithClaim {
    at: Option<String>,
    pub(super) bound: Option<i64>,
    rank: Option<usize>,
    exponents: Vec<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DofClaim {
    discrete: bool,
    dof: Option<u64>,
    index: Option<u64>,
    rank: usize,
    free_functions: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DetProof {
    Tight(Tight),
    Cover(Cover),
    Ranks(Vec<usize>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum SmithProof {
    Rows { cover: Cover, steps: Vec<StoredStep> },
    Ranks(Vec<usize>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DofProof {
    /// For a square nonsingular differential system whose index its offsets show.
    Index(IndexProof),
    /// For any square nonsingular differential system: biproper steps.
    Exponents(Vec<StoredStep>),
    /// For any other: unimodular steps, and then proofs about the rows that are not zero.
    Rows { steps: Vec<StoredStep>, highest: Tight, lowest: Option<Tight> },
}

impl DetClaim {
    fn new(at: Option<String>, bound: Option<i64>, valuation: Valuation) -> Self {
        let singular =
            (!matches!(valuation, Valuation::SingularOrAbove(_))).then_some(valuation == Valuation::Infinite);
        let zeta = valuation.finite();
        let (degree, order) = if at.is_some() { (None, zeta) } else { (zeta.map(i64::saturating_neg), None) };
        Self { at, bound, singular, degree, order }
    }

    pub(super) fn check(&self, proof: &DetProof, problem: &Problem) -> Result<String, Rejection> {
        let local = Local::new(problem, self.at.as_deref())?;
        let n = local.matrix.row_count();
        require(n == local.matrix.column_count(), "the input is not square")?;
        let valuation = match (proof, local.completion(problem, self.bound)?) {
            (DetProof::Tight(tight), Completion::Polynomial) => {
                Valuation::Finite(Replay::new(&local).tight(tight)?)
            }
            (DetProof::Cover(cover), Completion::Polynomial) => {
                require(Replay::new(&local).covered(cover)? < n, "the cover is not smaller than the matrix")?;
                Valuation::Infinite
            }
            (DetProof::Ranks(ranks), Completion::Root { index, bound }) => {
                Goal { index, bound, is_determinant: true }.check(&local, ranks)?.valuation
            }
            _ => return Err(Rejection(ANOTHER_RING.into())),
        };
        let valuation = det::within(valuation, self.bound);
        require(*self == Self::new(self.at.clone(), self.bound, valuation), ANOTHER_VALUE)?;
        Ok(match (valuation, &self.at) {
            (Valuation::Infinite, _) => "the matrix is singular".to_owned(),
            (Valuation::SingularOrAbove(bound), at) => {
                format!("the matrix is singular, or its valuation {} is above {bound}", place(at))
            }
            (Valuation::Finite(order), at @ Some(_)) => format!("the order of Det {} is {order}", place(at)),
            (Valuation::Finite(zeta), None) => format!("deg Det is {}", zeta.saturating_neg()),
        })
    }
}

impl SmithClaim {
    fn new(at: Option<String>, bound: Option<i64>, exponents: &Exponents) -> Self {
        Self { at, bound, rank: exponents.rank(), exponents: exponents.values().to_vec() }
    }

    pub(super) fn check(&self, proof: &SmithProof, problem: &Problem) -> Result<String, Rejection> {
        let local = Local::new(problem, self.at.as_deref())?;
        let exponents = match (proof, local.completion(problem, self.bound)?) {
            (SmithProof::Rows { cover, steps }, Completion::Polynomial) => {
                let rank = Replay::new(&local).covered(cover)?;
                Exponents::new(Replay::new(&local).exponents(steps, rank)?)
            }
            (SmithProof::Ranks(ranks), Completion::Root { index, bound }) => {
                Goal { index, bound, is_determinant: false }.check(&local, ranks)?.exponents
            }
            _ => return Err(Rejection(ANOTHER_RING.into())),
        };
        let exponents = smith::within(exponents, self.bound);
        require(*self == Self::new(self.at.clone(), self.bound, &exponents), ANOTHER_VALUE)?;
        let runs = self.exponents.chunk_by(i64::eq).map(|run| match run {
            [one] => one.to_string(),
            _ => format!("{} ({} times)", run[0], run.len()),
        });
        let limit = self
            .bound
            .filter(|_| self.rank.is_none())
            .map(|bound| format!(" up to {bound}"))
            .unwrap_or_default();
        Ok(format!("the exponents {}{limit} are [{}]", place(&self.at), runs.collect::<Vec<_>>().join(", ")))
    }
}

impl DofClaim {
    fn new(discrete: bool, Solutions { dof, index, rank }: Solutions, free_functions: usize) -> Self {
        Self { discrete, dof, index, rank, free_functions }
    }

    pub(super) fn check(&self, proof: &DofProof, problem: &Problem) -> Result<String, Rejection> {
        let (local, time) = Local::system(problem, self.discrete)?;
        let n = local.matrix.column_count();
        let has_index = |rank| time == Time::Continuous && rank == n && local.matrix.row_count() == n;
        let solutions = match proof {
            DofProof::Index(proof) => {
                require(has_index(n), "the input is no square differential system")?;
                proof.check(&local)?
            }
            DofProof::Exponents(steps) => {
                require(has_index(n), "the input is no square differential system")?;
                Solutions::of_exponents(&Replay::new(&local).exponents(steps, n)?)
            }
            DofProof::Rows { steps, highest, lowest } => {
                let mut replay = Replay::new(&local);
                replay.apply(steps, Keep::Solutions { has_inverse: time == Time::Discrete })?;
                let Replay { ring, mut rows, .. } = replay;
                rows.retain(|row| !row.terms().is_empty());
                let (rank, matrix) = (rows.len(), SkewMatrix::new(n, rows));
                require(!has_index(rank), "the proof does not give the index")?;
                require(
                    lowest.is_some() == (rank == n && time == Time::Discrete),
                    "the proof is for another kind of system",
                )?;
                let degree = -i128::from(Replay::of(ring.clone(), matrix.clone()).tight(highest)?);
                let order = lowest
                    .as_ref()
                    .map(|lowest| Replay::of(ring.backward(), matrix.reflected()).tight(lowest));
                let dof = degree - i128::from(order.transpose()?.unwrap_or(0));
                Solutions { dof: dof.try_into().ok().filter(|_| rank == n), index: None, rank }
            }
        };
        require(*self == Self::new(self.discrete, solutions, n - solutions.rank), ANOTHER_VALUE)?;
        let system = if time == Time::Discrete { "difference" } else { "differential" };
        Ok(match (self.dof, self.index) {
            (Some(dof), Some(index)) => format!("the {system} system has dof {dof} and index {index}"),
            (Some(dof), None) => format!("the {system} system has dof {dof}"),
            (None, _) => format!("the {system} system has rank {} in {n} unknowns", self.rank),
        })
    }
}

impl Solutions {
    /// Of a square nonsingular differential system with these exponents at infinity.
    pub(super) fn of_exponents(exponents: &[i64]) -> Self {
        let index = exponents.last().map_or(0, |last| (1 + last).max(0).unsigned_abs());
        Self {
            dof: Some(exponents.iter().sum::<i64>().unsigned_abs()),
            index: Some(index),
            rank: exponents.len(),
        }
    }
}

const ANOTHER_RING: &str = "the proof is for another kind of operator";
const ANOTHER_VALUE: &str = "the proof shows another value than the claim";

fn place(at: &Option<String>) -> String {
    format!("at {}", at.as_deref().unwrap_or("infinity").escape_debug())
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        let cause =
            if let Error::Refused(refusal) = &error { refusal.cause().to_owned() } else { error.to_string() };
        Self(format!("the claim does not fit the input: {cause}"))
    }
}

pub(crate) fn of_det(
    problem: &Problem,
    query: &DetQuery,
    valuation: Valuation,
    proof: DetProof,
) -> Result<Certificate, Error> {
    Certificate::confirmed(
        Body::Det { claim: DetClaim::new(query.at.clone(), query.bound, valuation), proof },
        problem,
    )
}

pub(crate) fn of_smith(
    problem: &Problem,
    query: &SmithQuery,
    exponents: &Exponents,
    proof: SmithProof,
) -> Result<Certificate, Error> {
    Certificate::confirmed(
        Body::Smith { claim: SmithClaim::new(query.at.clone(), query.bound, exponents), proof },
        problem,
    )
}

pub(crate) fn of_dof(
    problem: &Problem,
    query: &SystemQuery,
    solutions: Solutions,
    proof: DofProof,
) -> Result<Certificate, Error> {
    let claim = DofClaim::new(query.discrete, solutions, problem.matrix().column_count() - solutions.rank);
    Certificate::confirmed(Body::Dof { claim, proof }, problem)
}
