//! The certificates of `ncrank` and `edmonds`. `docs/nc-rank.md` and `docs/edmonds.md` give their format.

use std::fmt::Display;

use dvsf_field::Rationals;
use dvsf_text::Problem;
use edmonds::{Cell, Dual, Proof, Side, Solution};
use nc_rank::{ExpressionRank, NcRank, Witness};
use serde::{Deserialize, Serialize};

use super::witness::{StoredSubspace, StoredWitness, element, integer, integers, strings};
use super::{Body, Certificate, Rejection, require};
use crate::symbols::lowering::Base;
use crate::symbols::reading::Entries;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RankClaim {
    nc_rank: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RankProof {
    witness: StoredWitness,
    subspace: StoredSubspace,
    denominators: Vec<StoredWitness>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DegreeClaim {
    commutative: bool,
    #[serde(deserialize_with = "Option::deserialize")]
    degree: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DegreeProof {
    Attained { rows: StoredSide, columns: StoredSide, witness: StoredWitness },
    BelowFloor { rows: StoredSide, columns: StoredSide },
    Shrunk(StoredSubspace),
}

/// A [`Side`]. Each cell is a row, a column, a lag and a value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredSide {
    potentials: Vec<String>,
    basis: Vec<(usize, usize, String, String)>,
}

fn rejection(why: impl Display) -> Rejection {
    Rejection(why.to_string())
}

fn without_parameters(entries: Result<Entries<'_>, crate::Error>) -> Result<Entries<'_>, Rejection> {
    let entries = entries.map_err(rejection)?;
    require(!entries.survey.has_parameters(), "the input has parameters with no value")?;
    Ok(entries)
}

pub(crate) fn of_rank<F: Base>(field: &F, nc_rank: usize, answer: &ExpressionRank<F::Elem>) -> Certificate {
    let proof = RankProof {
        witness: StoredWitness::new(&answer.linear.witness),
        subspace: StoredSubspace::new(field, &answer.linear.subspace),
        denominators: answer.denominators.iter().map(StoredWitness::new).collect(),
    };
    Certificate::new(Body::NcRank { claim: RankClaim { nc_rank }, proof })
}

impl RankClaim {
    pub(super) fn check(&self, proof: &RankProof, problem: &Problem) -> Result<String, Rejection> {
        let entries = without_parameters(Entries::unweighted(problem))?;
        match entries.survey.finite_field() {
            Some(field) => self.check_over(&field, proof, &entries),
            None => self.check_over(&Rationals, proof, &entries),
        }?;
        Ok(format!("the nc-rank is {}", self.nc_rank))
    }

    fn check_over<F: Base>(
        &self,
        field: &F,
        proof: &RankProof,
        entries: &Entries<'_>,
    ) -> Result<(), Rejection> {
        require(
            self.nc_rank <= entries.rows.min(entries.columns),
            "the matrix is too small to have that rank",
        )?;
        let linear = entries.linearised(&entries.survey.without_parameters(field)).map_err(rejection)?;
        let rank = self.nc_rank * entries.survey.copies;
        let of_linear = NcRank::new(rank + linear.added, proof.witness.read()?, proof.subspace.read(field)?);
        let denominators = proof.denominators.iter().map(StoredWitness::read).collect::<Result<_, _>>()?;
        linear.check(field, &ExpressionRank::new(rank, of_linear, denominators)).map_err(rejection)
    }
}

impl StoredSide {
    fn new<F: Base>(side: &Side<F::Elem>) -> Self {
        let cell =
            |cell: &Cell<F::Elem>| (cell.row, cell.column, cell.lag.to_string(), F::write(&cell.value));
        Self { potentials: strings(&side.potentials), basis: side.basis.iter().map(cell).collect() }
    }

    fn read<F: Base>(&self, field: &F) -> Result<Side<F::Elem>, Rejection> {
        let cell = |(row, column, lag, value): &(usize, usize, String, String)| {
            Ok(Cell { row: *row, column: *column, lag: integer(lag)?, value: element(field, value)? })
        };
        Ok(Side {
            basis: self.basis.iter().map(cell).collect::<Result<_, Rejection>>()?,
            potentials: integers(&self.potentials)?,
        })
    }
}

pub(crate) fn of_degree<F: Base>(
    field: &F,
    commutative: bool,
    degree: Option<i64>,
    solution: &Solution<F::Elem>,
) -> Certificate {
    let side = StoredSide::new::<F>;
    let proof = match &solution.proof {
        Proof::Attained { dual, witness } => DegreeProof::Attained {
            rows: side(&dual.rows),
            columns: side(&dual.columns),
            witness: StoredWitness::new(witness),
        },
        Proof::BelowFloor(dual) => {
            DegreeProof::BelowFloor { rows: side(&dual.rows), columns: side(&dual.columns) }
        }
        Proof::Shrunk(subspace) => DegreeProof::Shrunk(StoredSubspace::new(field, subspace)),
        _ => unreachable!("this crate pins the version of `edmonds`"),
    };
    Certificate::new(Body::Edmonds { claim: DegreeClaim { commutative, degree }, proof })
}

impl DegreeClaim {
    pub(super) fn check(&self, proof: &DegreeProof, problem: &Problem) -> Result<String, Rejection> {
        let entries = without_parameters(Entries::linear(problem))?;
        match entries.survey.finite_field() {
            Some(field) => self.check_over(&field, proof, &entries),
            None => self.check_over(&Rationals, proof, &entries),
        }?;
        let symbols = if self.commutative { "commuting" } else { "noncommuting" };
        Ok(match self.degree {
            Some(degree) => format!("with {symbols} symbols, deg Det = {degree}"),
            None => format!("with {symbols} symbols, the matrix is singular"),
        })
    }

    fn check_over<F: Base>(
        &self,
        field: &F,
        proof: &DegreeProof,
        entries: &Entries<'_>,
    ) -> Result<(), Rejection> {
        let dual = |rows: &StoredSide, columns: &StoredSide| {
            Ok::<_, Rejection>(Dual { rows: rows.read(field)?, columns: columns.read(field)? })
        };
        let proof = match proof {
            DegreeProof::Attained { rows, columns, witness } => {
                let witness = witness.read()?;
                let commutes =
                    matches!(&witness, Witness::Substitution(substitution) if substitution.size == 1);
                require(commutes || !self.commutative, "a witness for commuting symbols must have size 1")?;
                Proof::Attained { dual: dual(rows, columns)?, witness }
            }
            DegreeProof::BelowFloor { rows, columns } => Proof::BelowFloor(dual(rows, columns)?),
            DegreeProof::Shrunk(subspace) => Proof::Shrunk(subspace.read(field)?),
        };
        let lowered = |degree: i64| {
            degree
                .checked_mul(entries.survey.copies as i64)
                .ok_or_else(|| rejection("the degree is too large"))
        };
        let solution = Solution { degree: self.degree.map(lowered).transpose()?, proof };
        let matrix = entries.weighted(&entries.survey.without_parameters(field)).map_err(rejection)?;
        edmonds::check::proof(field, &matrix, &solution).map_err(rejection)
    }
}
