#![doc = include_str!("../README.md")]

mod answer;
mod assign;
mod certificate;
mod decide;
mod det;
mod dof;
mod error;
mod local;
mod modular;
mod named;
mod options;
mod reduce;
mod rewrite;
pub mod rounded;
mod sided;
mod smith;
mod symbols;
mod watch;

pub use answer::{Answer, Certainty};
pub use assign::{AssignQuery, BestMatching, CostTable, assign};
pub use assignment;
pub use certificate::assign::verify_assignment;
pub use certificate::{Certificate, Kind, Rejection, verify};
pub use det::{DetMethod, DetQuery, Determinant, det};
pub use dof::{Freedom, SystemQuery, cancelling, dof};
pub use dvsf_field as field;
pub use dvsf_linalg::{Cancelled, Progress, Silent, memory};
pub use dvsf_series::{Exponents, Pivot, Valuation};
pub use dvsf_text as text;
pub use error::Error;
pub use nc_rank::Method as NcRankMethod;
pub use options::Options;
pub use reduce::reduce;
pub use smith::{Smith, SmithMethod, SmithQuery, smith};
pub use symbols::rank::{NcRankQuery, Ranks, ncrank};
pub use symbols::weighted::{Degrees, EdmondsMethod, EdmondsQuery, edmonds};
