//! An answer, from which the package builds its result.

use std::sync::{Arc, Mutex, PoisonError};

use dvsf::field::{Field, Ring};
use dvsf::front::{self, Budget, Monitor, Plot, Session};
use dvsf::text::Problem;
use dvsf::{BestMatching, Rational};
use num_rational::BigRational;
use pyo3::prelude::*;

use crate::errors::{guarded, refusal};
use crate::worker;

/// The row, the column, the power of the operator and the coefficient of a term.
type Term = (usize, usize, i64, String);

/// What [`Reply::system`] returns.
type System = (String, Vec<Term>, Vec<String>);

/// An answer in the program's forms.
#[pyclass(frozen, module = "dvsf._native")]
pub(crate) struct Reply {
    #[pyo3(get)]
    text: String,
    /// A JSON object.
    #[pyo3(get)]
    keys: String,
    /// The same for rounded data, if that answer differs or is unclear.
    #[pyo3(get)]
    rounded_keys: Option<String>,
    #[pyo3(get)]
    warnings: Vec<String>,
    #[pyo3(get)]
    certificate: Option<String>,
    drawing: Option<Arc<Mutex<(Plot, Session)>>>,
    budget: Budget,
    reduced: Option<Problem>,
    matching: Option<BestMatching>,
}

impl Reply {
    pub(crate) fn new(
        reply: front::Reply,
        mut warnings: Vec<String>,
        session: Session,
        budget: Budget,
    ) -> Self {
        let front::Reply { report, certificate, plot, reduced, matching, .. } = reply;
        warnings.extend_from_slice(report.warnings());
        Self {
            text: report.to_text(),
            keys: report.to_object(),
            rounded_keys: report.to_rounded_object(),
            warnings,
            certificate,
            drawing: plot.map(|plot| Arc::new(Mutex::new((plot, session)))),
            budget,
            reduced,
            matching,
        }
    }
}

#[pymethods]
impl Reply {
    /// Draw the answer as SVG, if its question has a plot.
    fn plot(&self, py: Python<'_>, progress: Option<&Bound<'_, PyAny>>) -> PyResult<Option<String>> {
        let Some(drawing) = self.drawing.clone() else { return Ok(None) };
        // The last monitor is cancelled if an earlier drawing was interrupted.
        let monitor = Arc::new(Monitor::default().with_stage());
        let shared = Arc::clone(&monitor);
        let work = move || {
            let (plot, session) = &mut *drawing.lock().unwrap_or_else(PoisonError::into_inner);
            session.monitor = shared;
            plot(session)
        };
        worker::run(py, self.budget, &monitor, progress, work)?
            .map(Some)
            .map_err(|failure| refusal(py, failure))
    }

    /// Of a reduced system: the name of its operator, the terms of its matrix, and any right-hand sides.
    fn system(&self, py: Python<'_>) -> PyResult<Option<System>> {
        let parts = |problem: &Problem| {
            let field = problem.operator().field();
            let terms = problem.matrix().rows().iter().enumerate().flat_map(|(index, row)| {
                row.terms()
                    .iter()
                    .map(move |term| (index, term.column, term.power, field.show(&term.coefficient)))
            });
            let right_sides = (0..problem.row_count()).filter_map(|row| problem.right_side(row));
            (problem.operator().name().to_owned(), terms.collect(), right_sides.collect())
        };
        py.detach(|| guarded(|| self.reduced.as_ref().map(parts)))
    }

    /// Of a matching: its cost, and the duals of the rows and of the columns.
    fn optimum(&self) -> Option<(BigRational, Vec<BigRational>, Vec<BigRational>)> {
        let BestMatching { cost, duals, .. } = self.matching.as_ref()?;
        let fraction = |number: &Rational| number.to_big().into_owned();
        let duals = duals.as_ref()?;
        Some((
            fraction(cost),
            duals.rows.iter().map(fraction).collect(),
            duals.columns.iter().map(fraction).collect(),
        ))
    }
}
