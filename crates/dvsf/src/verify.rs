//! The check of a certificate against an input that was read from text.

use dvsf_text::Problem;

use crate::{Certificate, CostTable, Rejection};

/// Checks that a certificate proves its claim about `problem`, and returns that claim as a sentence.
///
/// The problem must have been read with the certificate's [`reading`](Certificate::reading), and is rejected
/// otherwise. The check is deterministic, and its exact arithmetic is limited in proportion to the sizes of the two.
///
/// ```
/// let problem: dvsf::text::Problem = "[[s, s], [s, s + 1]]".parse()?;
/// let answer = dvsf::Solver::new().certificate().det(&problem)?.as_written;
/// assert_eq!(dvsf::verify(&answer.certificate.expect("it was asked for"), &problem)?, "deg Det is 1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify(certificate: &Certificate, problem: &Problem) -> Result<String, Rejection> {
    dvsf_certificate::verify(certificate, problem)
}

/// Checks a certificate of [`assign`](crate::assign()) against a table, and returns its claim as a sentence.
pub fn verify_assignment(certificate: &Certificate, table: &CostTable) -> Result<String, Rejection> {
    dvsf_certificate::verify_assignment(certificate, table)
}
