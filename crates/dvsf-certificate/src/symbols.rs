//! The certificates of `ncrank` and `edmonds`. `docs/nc-rank.md` and `docs/edmonds.md` give their format.

use std::fmt::Display;

use dvsf_field::symbolic::Expr;
use dvsf_field::{GaloisField, Rationals};
use dvsf_model::parts::{Entries, Target};
use dvsf_model::{Error, Model};
use edmonds::{Cell, Dual, Proof, Side, Solution};
use nc_rank::{ExpressionRank, NcRank, Witness};
use serde::{Deserialize, Serialize};

use crate::certificate::{Rejection, require};
use crate::witness::{StoredSubspace, StoredWitness, element, integer, integers};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RankClaim {
    pub(crate) nc_rank: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RankProof {
    pub(crate) witness: StoredWitness,
    pub(crate) subspace: StoredSubspace,
    pub(crate) denominators: Vec<StoredWitness>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DegreeClaim {
    pub(crate) commutative: bool,
    #[serde(deserialize_with = "Option::deserialize")]
    pub(crate) degree: Option<i64>,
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
    pub(crate) potentials: Vec<String>,
    pub(crate) basis: Vec<(usize, usize, String, String)>,
}

fn rejection(why: impl Display) -> Rejection {
    Rejection(why.to_string())
}

fn without_parameters(entries: Result<Entries<'_>, Error>) -> Result<Entries<'_>, Rejection> {
    let entries = entries.map_err(rejection)?;
    require(!entries.has_parameters(), "the input has parameters with no value")?;
    Ok(entries)
}

fn no_parameter<T>(_: &Expr) -> T {
    unreachable!("an input with parameters has been rejected")
}

impl RankClaim {
    pub(crate) fn check(&self, proof: &RankProof, model: &Model) -> Result<String, Rejection> {
        let entries = without_parameters(Entries::unweighted(model))?;
        match entries.field.constants().prime_field().map(GaloisField::from) {
            Some(field) => self.check_over(&field, proof, &entries),
            None => self.check_over(&Rationals, proof, &entries),
        }?;
        Ok(format!("the nc-rank is {}", self.nc_rank))
    }

    fn check_over<F: Target>(
        &self,
        field: &F,
        proof: &RankProof,
        entries: &Entries<'_>,
    ) -> Result<(), Rejection> {
        require(
            self.nc_rank <= entries.rows.min(entries.columns),
            "the matrix is too small to have that rank",
        )?;
        let linear = entries.linearised(field, &no_parameter).map_err(rejection)?;
        let rank = self.nc_rank * entries.copies();
        let of_linear = NcRank::new(rank + linear.added, proof.witness.read()?, proof.subspace.read(field)?);
        let denominators = proof.denominators.iter().map(StoredWitness::read).collect::<Result<_, _>>()?;
        linear.check(field, &ExpressionRank::new(rank, of_linear, denominators)).map_err(rejection)
    }
}

impl StoredSide {
    fn read<F: Target>(&self, field: &F) -> Result<Side<F::Elem>, Rejection> {
        let cell = |(row, column, lag, value): &(usize, usize, String, String)| {
            Ok(Cell { row: *row, column: *column, lag: integer(lag)?, value: element(field, value)? })
        };
        Ok(Side {
            basis: self.basis.iter().map(cell).collect::<Result<_, Rejection>>()?,
            potentials: integers(&self.potentials)?,
        })
    }
}

impl DegreeClaim {
    pub(crate) fn check(&self, proof: &DegreeProof, model: &Model) -> Result<String, Rejection> {
        let entries = without_parameters(Entries::linear(model))?;
        match entries.field.constants().prime_field().map(GaloisField::from) {
            Some(field) => self.check_over(&field, proof, &entries),
            None => self.check_over(&Rationals, proof, &entries),
        }?;
        let symbols = if self.commutative { "commuting" } else { "noncommuting" };
        Ok(match self.degree {
            Some(degree) => format!("with {symbols} symbols, deg Det = {degree}"),
            None => format!("with {symbols} symbols, the matrix is singular"),
        })
    }

    fn check_over<F: Target>(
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
            degree.checked_mul(entries.copies() as i64).ok_or_else(|| rejection("the degree is too large"))
        };
        let solution = Solution { degree: self.degree.map(lowered).transpose()?, proof };
        let matrix = entries.weighted(field, &no_parameter).map_err(rejection)?;
        edmonds::check::proof(field, &matrix, &solution).map_err(rejection)
    }
}
