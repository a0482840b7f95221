#![doc = include_str!("../README.md")]

mod answer;
mod assign;
mod decide;
mod det;
mod diagnosis;
mod dof;
#[cfg(feature = "front")]
#[doc(hidden)]
pub mod front;
mod ncrank;
mod nodal;
mod nonlinear;
mod options;
mod reduce;
mod replay;
pub mod rounded;
mod smith;
mod solver;
mod special;
mod verify;
mod weighted;

pub use answer::{Answer, Basis, Checked};
pub use assign::{AssignQuery, BestMatching, assign};
pub use assignment;
pub use det::{DetQuery, Determinant, det};
pub use diagnosis::{Diagnosis, Requirement};
pub use dof::{Freedom, SystemQuery, cancelling, dof};
pub use dvsf_certificate::{Certificate, Kind, Rejection};
pub use dvsf_circuit as circuit;
pub use dvsf_field as field;
pub use dvsf_field::Rational;
pub use dvsf_linalg::{Cancelled, Progress, Silent, memory};
pub use dvsf_mat as mat;
pub use dvsf_model::{
    Algorithm, Certainty, CostMatrix, Digits, Domain, Error, ErrorKind, Interpretation, Matrix, MatrixTerm,
    Model, NonlinearModel, Number, Setting, Solutions,
};
pub use dvsf_modular::{DetMethod, Smith, SmithMethod};
pub use dvsf_series::{Exponents, Pivot, Valuation};
pub use dvsf_text as text;
pub use dvsf_text::{CostTable, TableOptions};
pub use nc_rank::Method as NcRankMethod;
pub use ncrank::{NcRankQuery, Ranks, ncrank};
pub use nodal::CircuitAnswer;
pub use nonlinear::NonlinearFreedom;
pub use options::Options;
pub use reduce::reduce;
pub use smith::{SmithQuery, smith};
pub use solver::Solver;
pub use special::Special;
pub use verify::{verify, verify_assignment};
pub use weighted::{Degrees, EdmondsMethod, EdmondsQuery, edmonds};
