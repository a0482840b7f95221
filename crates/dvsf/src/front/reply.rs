//! What a question gives back.

use std::fmt;

use super::failure::Failure;
use super::report::Report;
use super::session::Session;
use crate::BestMatching;
use crate::text::Problem;

/// Draws an answer as SVG, in the session that found it. Drawing can take longer than the answer did.
pub type Plot = Box<dyn Fn(&mut Session) -> Result<String, Failure> + Send>;

/// The report of an answer, and what else its question has.
#[non_exhaustive]
pub struct Reply {
    pub report: Report,
    /// The text of the certificate, if one was asked for.
    pub certificate: Option<String>,
    pub plot: Option<Plot>,
    /// Of `reduce`: the system.
    pub reduced: Option<Problem>,
    /// Of `assign`: the matching, in exact numbers.
    pub matching: Option<BestMatching>,
    /// Of `verify`: whether the certificate fails.
    pub is_rejection: bool,
}

impl Reply {
    pub(super) fn new(report: Report) -> Self {
        Self { report, certificate: None, plot: None, reduced: None, matching: None, is_rejection: false }
    }

    pub(super) fn with_plot(
        self,
        plot: impl Fn(&mut Session) -> Result<String, Failure> + Send + 'static,
    ) -> Self {
        Self { plot: Some(Box::new(plot)), ..self }
    }
}

impl fmt::Debug for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reply").field("report", &self.report).finish_non_exhaustive()
    }
}
