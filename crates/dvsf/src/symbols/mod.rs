//! Problems with `symbols`: the nc-rank, and weighted Edmonds' problem.

pub(crate) mod lowering;
pub(crate) mod rank;
pub(crate) mod reading;
pub(crate) mod weighted;

use dvsf_text::{Key, Problem};

use crate::Error;

impl From<nc_rank::Error> for Error {
    fn from(error: nc_rank::Error) -> Self {
        match error {
            nc_rank::Error::Cancelled(cancelled) => cancelled.into(),
            nc_rank::Error::TooLarge(too_large) => too_large.into(),
            nc_rank::Error::NotRational | nc_rank::Error::Undecided { .. } => {
                Self::refused(error.to_string(), "use blow-ups, which always decide")
            }
            other => dvsf_text::Error::new(other.to_string()).into(),
        }
    }
}

/// The refusal of a proof that would have to hold for generic parameters.
fn parameters_prevent_proof(problem: &Problem) -> Error {
    let refusal = problem.refuse(Key::Parameters, "the parameters prevent a proof of this answer");
    refusal.with_hint("give them values with --set, or allow a chance of error").into()
}
