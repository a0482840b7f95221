//! The proof that `assignment` returns, as a certificate.

use assignment::Objective;
use dvsf_field::Rational;

use crate::assign::{Assign, Claim, Proof, Sides};
use crate::certificate::{Body, Certificate};

/// The certificate of a best matching with this `cost`. `unscale` takes a potential to the units of the table.
pub fn of_assignment<P>(
    cost: &Rational,
    is_complete: bool,
    proof: &assignment::Proof<P>,
    unscale: impl Fn(&P) -> Rational,
) -> Certificate {
    let written = |side: &[P]| side.iter().map(|potential| unscale(potential).to_big().to_string()).collect();
    let claim = Claim {
        maximize: proof.objective == Objective::Maximize,
        cost: cost.to_big().to_string(),
        size: proof.pairs.len(),
        complete: is_complete,
    };
    let proof = Proof {
        pairs: proof.pairs.iter().map(|pair| (pair.row, pair.column)).collect(),
        cover: Sides { rows: proof.cover.rows.clone(), columns: proof.cover.columns.clone() },
        potentials: Sides {
            rows: written(&proof.potentials.rows),
            columns: written(&proof.potentials.columns),
        },
    };
    Certificate::new(Body::Assign(Assign { claim, proof }))
}
