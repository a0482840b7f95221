//! The proofs that `nc-rank` and `edmonds` return, as certificates.

use dvsf_model::parts::Target;
use edmonds::{Cell, Proof, Side, Solution};
use nc_rank::{ExpressionRank, IntegerScaling, ShrunkSubspace, Substitution, Vector, Witness};

use crate::certificate::{Body, Certificate};
use crate::symbols::{DegreeClaim, DegreeProof, RankClaim, RankProof, StoredSide};
use crate::witness::{StoredSubspace, StoredWitness};

/// The certificate of an nc-rank, from the answer after restriction of scalars.
pub fn of_rank<F: Target>(field: &F, nc_rank: usize, answer: &ExpressionRank<F::Elem>) -> Certificate {
    let proof = RankProof {
        witness: StoredWitness::new(&answer.linear.witness),
        subspace: StoredSubspace::new(field, &answer.linear.subspace),
        denominators: answer.denominators.iter().map(StoredWitness::new).collect(),
    };
    Certificate::new(Body::NcRank { claim: RankClaim { nc_rank }, proof })
}

/// The certificate of a degree, from the solution after restriction of scalars.
pub fn of_degree<F: Target>(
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

fn strings<T: ToString>(numbers: &[T]) -> Vec<String> {
    numbers.iter().map(T::to_string).collect()
}

impl StoredSide {
    fn new<F: Target>(side: &Side<F::Elem>) -> Self {
        let cell =
            |cell: &Cell<F::Elem>| (cell.row, cell.column, cell.lag.to_string(), cell.value.to_string());
        Self { potentials: strings(&side.potentials), basis: side.basis.iter().map(cell).collect() }
    }
}

impl StoredWitness {
    fn new(witness: &Witness) -> Self {
        match witness {
            Witness::Substitution(Substitution { size, points: Some(points), matrices }) => {
                Self::Substitution {
                    prime: points.base().modulus().to_string(),
                    modulus: strings(points.modulus().coefficients()),
                    size: *size,
                    matrices: matrices.iter().map(|x| strings(x.entries())).collect(),
                }
            }
            Witness::Scaling(IntegerScaling { left, right, weights }) => Self::Scaling {
                left: strings(left.entries()),
                right: strings(right.entries()),
                weights: strings(weights),
            },
            _ => unreachable!("over Q and finite fields, points lie in a finite field"),
        }
    }
}

impl StoredSubspace {
    fn new<F: Target>(field: &F, subspace: &ShrunkSubspace<F::Elem>) -> Self {
        let vector = |vector: &Vector<F::Elem>| {
            vector.entries(field).map(|(i, x)| (i as u32, x.to_string())).collect()
        };
        Self {
            basis: subspace.basis.iter().map(vector).collect(),
            annihilator: subspace.annihilator.iter().map(vector).collect(),
        }
    }
}
