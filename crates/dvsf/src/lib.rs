#![doc = include_str!("../README.md")]

mod answer;
mod assign;
mod certificate;
mod error;
mod options;

pub use answer::{Answer, Certainty};
pub use assign::{AssignQuery, BestMatching, CostTable, assign};
pub use assignment;
pub use certificate::assign::verify_assignment;
pub use certificate::{Certificate, Kind, Rejection};
pub use dvsf_field as field;
pub use dvsf_linalg::{Cancelled, Progress, Silent, memory};
pub use dvsf_series::{Exponents, Pivot, Valuation};
pub use dvsf_text as text;
pub use error::Error;
pub use options::Options;
