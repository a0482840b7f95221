//! A question by its name, with its keywords.

use std::sync::Arc;

use assignment::Objective;
use dvsf::front::{self, Failure, Monitor, Origin, Session, questions, values};
use dvsf::{AssignQuery, DetQuery, EdmondsQuery, Kind, NcRankQuery, SmithQuery, SystemQuery};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{guarded, refusal};
use crate::input::Input;
use crate::options::Keywords;
use crate::reply::Reply;
use crate::worker;

/// A question with its options. It may add warnings that its report does not hold.
type Question =
    Box<dyn FnOnce(&mut Session, &front::Input, &mut Vec<String>) -> Result<front::Reply, Failure> + Send>;

/// Answer a question. `progress` is called with the stage, the work done and the total, while the work lasts.
#[pyfunction]
pub(crate) fn ask<'py>(
    py: Python<'py>,
    name: &str,
    input: Input<'py>,
    keywords: Bound<'py, PyDict>,
    progress: Option<&Bound<'py, PyAny>>,
) -> PyResult<Reply> {
    let keywords = Keywords(keywords);
    let question = question(name, &keywords)?;
    let budget = keywords.budget()?;
    let mut session =
        Session::new(keywords.settings()?, Monitor::new(keywords.flag("explain")?).with_stage());
    let input = front::Input {
        field: keywords.get("field", "a string such as \"GF(7)\"")?,
        set: keywords.get("set", "a dictionary of values")?.unwrap_or_default(),
        simulator: keywords.simulator()?,
        is_pencil: input.is_pencil,
        float_bits: input.fewest_bits,
        origin: guarded(|| input.into_origin(py))??,
    };
    let monitor = Arc::clone(&session.monitor);
    let work = move || {
        let mut warnings = Vec::new();
        let reply = question(&mut session, &input, &mut warnings)?;
        Ok(Reply::new(reply, warnings, session, budget))
    };
    worker::run(py, budget, &monitor, progress, work)?.map_err(|failure: Failure| refusal(py, failure))
}

fn question(name: &str, keywords: &Keywords<'_>) -> PyResult<Question> {
    let at = keywords.get("at", "a number")?;
    let bound = keywords.get("bound", "an integer")?;
    let minors = keywords.flag("minors")?;
    let layout = keywords.layout()?;
    let mut system = SystemQuery::default();
    system.discrete = keywords.flag("discrete")?;
    system.special = keywords.flag("special")?;
    Ok(match name {
        "dof" => Box::new(move |session, input, _| questions::dof(session, input, &system)),
        "reduce" => Box::new(move |session, input, warnings| {
            questions::reduce(session, input, &system, |early| warnings.extend_from_slice(early))
        }),
        "det" => {
            let mut query = DetQuery::default();
            (query.at, query.bound) = (at, bound);
            query.method = keywords.choice("method", &values::DET_METHODS)?;
            Box::new(move |session, input, _| questions::det(session, input, &query))
        }
        "smith" => {
            let mut query = SmithQuery::default();
            (query.at, query.bound) = (at, bound);
            query.minors = minors;
            query.method = keywords.choice("method", &values::SMITH_METHODS)?;
            Box::new(move |session, input, _| questions::smith(session, input, &query))
        }
        "ncrank" => {
            let mut query = NcRankQuery::default();
            query.method = keywords.choice("method", &values::NCRANK_METHODS)?;
            Box::new(move |session, input, _| questions::ncrank(session, input, &query))
        }
        "edmonds" => {
            let mut query = EdmondsQuery::default();
            query.commutative = keywords.flag("commutative")?;
            query.minors = minors;
            query.method = keywords.choice("method", &values::EDMONDS_METHODS)?;
            query.oracle = keywords.choice("oracle", &values::NCRANK_METHODS)?;
            Box::new(move |session, input, _| questions::edmonds(session, input, &query))
        }
        "assign" => {
            let mut query = AssignQuery::default();
            query.objective =
                if keywords.flag("maximize")? { Objective::Maximize } else { Objective::Minimize };
            query.method = keywords.choice("method", &values::ASSIGN_METHODS)?;
            query.duals = true;
            Box::new(move |session, input, _| questions::assign(session, &input.origin, layout, &query))
        }
        "verify" => {
            let proof = keywords.get::<Input<'_>>("proof", "a certificate")?;
            let proof =
                proof.map_or(Ok(Origin::Texts(Vec::new())), |proof| proof.into_origin(keywords.0.py()))?;
            Box::new(move |session, input, _| questions::verify(session, &proof, input, layout))
        }
        _ => return Err(PyValueError::new_err(format!("there is no question named {name}"))),
    })
}

/// The name of the question that a certificate answers, or None if it cannot be read.
#[pyfunction]
pub(crate) fn certificate_kind(py: Python<'_>, certificate: Input<'_>) -> PyResult<Option<&'static str>> {
    let origin = certificate.into_origin(py)?;
    let work = move || questions::certificate_kind(&origin);
    Ok(worker::run(py, worker::default_budget(), &Monitor::default(), None, work)?.and_then(
        |kind| match kind {
            Kind::Det => Some("det"),
            Kind::Smith => Some("smith"),
            Kind::Dof => Some("dof"),
            Kind::NcRank => Some("ncrank"),
            Kind::Edmonds => Some("edmonds"),
            Kind::Assign => Some("assign"),
            _ => None,
        },
    ))
}
