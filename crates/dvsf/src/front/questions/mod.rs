//! The questions. Each reads its input, solves it and words the answer, in a file of its own.

mod assign;
mod circuit;
mod det;
mod dof;
mod edmonds;
mod ncrank;
mod nonlinear;
mod reduce;
mod smith;
mod verify;

pub use assign::assign;
pub use det::det;
pub use dof::dof;
pub use edmonds::edmonds;
pub use ncrank::ncrank;
pub use reduce::reduce;
pub use smith::smith;
pub use verify::{certificate_kind, verify};
