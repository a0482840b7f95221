//! The claims of `det`, `smith` and `dof`, and their checks.

use dvsf_model::parts::Completion;
use dvsf_model::{Error, Local, Model, Solutions, Time};
use dvsf_series::{Exponents, SkewMatrix, Valuation};
use serde::{Deserialize, Serialize};

use crate::certificate::{Rejection, require};
use crate::index::IndexProof;
use crate::ranks;
use crate::replay::{Cover, Keep, Replay, StoredStep, Tight};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DetClaim {
    at: Option<String>,
    pub(crate) bound: Option<i64>,
    singular: Option<bool>,
    degree: Option<i64>,
    order: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SmithClaim {
    at: Option<String>,
    pub(crate) bound: Option<i64>,
    rank: Option<usize>,
    exponents: Vec<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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
    pub(crate) fn new(at: Option<String>, bound: Option<i64>, valuation: Valuation) -> Self {
        let singular =
            (!matches!(valuation, Valuation::SingularOrAbove(_))).then_some(valuation == Valuation::Infinite);
        let zeta = valuation.finite();
        let (degree, order) = if at.is_some() { (None, zeta) } else { (zeta.map(i64::saturating_neg), None) };
        Self { at, bound, singular, degree, order }
    }

    pub(crate) fn check(&self, proof: &DetProof, model: &Model) -> Result<String, Rejection> {
        let local = at_point(model, self.at.as_deref())?;
        let n = local.matrix.row_count();
        require(n == local.matrix.column_count(), "the input is not square")?;
        let valuation = match (proof, local.completion(model, self.bound)?) {
            (DetProof::Tight(tight), Completion::Polynomial) => {
                Valuation::Finite(Replay::run(&local, |mut replay| replay.tight(tight))?)
            }
            (DetProof::Cover(cover), Completion::Polynomial) => {
                require(
                    Replay::run(&local, |replay| replay.covered(cover))? < n,
                    "the cover is not smaller than the matrix",
                )?;
                Valuation::Infinite
            }
            (DetProof::Ranks(ranks), Completion::Root { index, bound }) => {
                Replay::run(&local, |replay| ranks::valuation(&replay, index, bound, ranks))?
            }
            _ => return Err(Rejection(ANOTHER_RING.into())),
        };
        let valuation = valuation.up_to(self.bound);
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
    pub(crate) fn new(at: Option<String>, bound: Option<i64>, exponents: &Exponents) -> Self {
        Self { at, bound, rank: exponents.rank(), exponents: exponents.values().to_vec() }
    }

    pub(crate) fn check(&self, proof: &SmithProof, model: &Model) -> Result<String, Rejection> {
        let local = at_point(model, self.at.as_deref())?;
        let exponents = match (proof, local.completion(model, self.bound)?) {
            (SmithProof::Rows { cover, steps }, Completion::Polynomial) => {
                let rank = Replay::run(&local, |replay| replay.covered(cover))?;
                Exponents::new(Replay::run(&local, |replay| replay.exponents(steps, rank))?)
            }
            (SmithProof::Ranks(ranks), Completion::Root { index, bound }) => {
                Replay::run(&local, |replay| ranks::exponents(&replay, index, bound, ranks))?
            }
            _ => return Err(Rejection(ANOTHER_RING.into())),
        };
        let exponents = exponents.up_to(self.bound);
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
    pub(crate) fn new(discrete: bool, Solutions { dof, index, rank, free_functions, .. }: Solutions) -> Self {
        Self { discrete, dof, index, rank, free_functions }
    }

    pub(crate) fn check(&self, proof: &DofProof, model: &Model) -> Result<String, Rejection> {
        let (local, time) = Local::system(model, self.discrete)?;
        let n = local.matrix.column_count();
        let has_index = time == Time::Continuous && local.matrix.row_count() == n;
        let solutions = match proof {
            DofProof::Index(proof) => {
                require(has_index, "the input is no square differential system")?;
                proof.check(&local)?
            }
            DofProof::Exponents(steps) => {
                require(has_index, "the input is no square differential system")?;
                Solutions::of_exponents(&Replay::run(&local, |replay| replay.exponents(steps, n))?)
            }
            DofProof::Rows { steps, highest, lowest } => Replay::run(&local, |replay| {
                after_unimodular_steps(replay, time, steps, highest, lowest.as_ref())
            })?,
        };
        require(*self == Self::new(self.discrete, solutions), ANOTHER_VALUE)?;
        let system = if time == Time::Discrete { "difference" } else { "differential" };
        Ok(match (self.dof, self.index) {
            (Some(dof), Some(index)) => format!("the {system} system has dof {dof} and index {index}"),
            (Some(dof), None) => format!("the {system} system has dof {dof}"),
            (None, _) => format!("the {system} system has rank {} in {n} unknowns", self.rank),
        })
    }
}

/// The solutions of a system that is not square and nonsingular, or is one of difference equations.
fn after_unimodular_steps(
    mut replay: Replay,
    time: Time,
    steps: &[StoredStep],
    highest: &Tight,
    lowest: Option<&Tight>,
) -> Result<Solutions, Rejection> {
    replay.apply(steps, Keep::Solutions { has_inverse: time == Time::Discrete })?;
    let Replay { ring, mut rows, columns: n, .. } = replay;
    let equations = rows.len();
    rows.retain(|row| !row.terms().is_empty());
    let rank = rows.len();
    require(!(time == Time::Continuous && rank == n && equations == n), "the proof does not give the index")?;
    require(
        lowest.is_some() == (rank == n && time == Time::Discrete),
        "the proof is for another kind of system",
    )?;
    let matrix = SkewMatrix::new(n, rows);
    let degree = -i128::from(Replay::of(ring.clone(), matrix.clone()).tight(highest)?);
    let order = lowest.map(|lowest| Replay::of(ring.backward(), matrix.reflected()).tight(lowest));
    let dof = degree - i128::from(order.transpose()?.unwrap_or(0));
    // Rows that were taken for independent after the limit of work may outnumber the columns.
    Ok(Solutions::new(dof.try_into().ok().filter(|_| rank == n), None, rank.min(n), n))
}

/// The model at the point of a claim.
fn at_point<'a>(model: &'a Model, at: Option<&str>) -> Result<Local<'a>, Error> {
    Local::new(model, dvsf_text::read_point(model, at)?.as_ref())
}

const ANOTHER_RING: &str = "the proof is for another kind of operator";
const ANOTHER_VALUE: &str = "the proof shows another value than the claim";

fn place(at: &Option<String>) -> String {
    format!("at {}", at.as_deref().unwrap_or("infinity").escape_debug())
}
