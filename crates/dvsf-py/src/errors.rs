//! Failures and panics as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use dvsf::ErrorKind;
use dvsf::front::{Failure, printable};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// The `dvsf.InputError` for a failure.
pub(crate) fn refusal(py: Python<'_>, failure: impl Into<Failure>) -> PyErr {
    let Failure { kind, location, cause, hint, excerpt, .. } = failure.into();
    let kind = match kind {
        ErrorKind::InvalidSetting => "invalid_setting",
        ErrorKind::NotApplicable => "not_applicable",
        ErrorKind::Limit => "limit",
        ErrorKind::NoProof => "no_proof",
        ErrorKind::Memory => "memory",
        _ => "invalid_input",
    };
    let excerpt = excerpt.map(|excerpt| {
        let (text, marked) = (&excerpt.text, excerpt.marked.clone());
        let parts = [&text[..marked.start], &text[marked.clone()], &text[marked.end..]];
        (excerpt.line, parts.map(str::to_owned))
    });
    let [location, hint] = [location, hint].map(|text| text.as_deref().map(printable));
    let details = (kind, location, printable(&cause), hint, excerpt);
    match py.import("dvsf._errors").and_then(|errors| errors.call_method1("refusal", details)) {
        Ok(error) => PyErr::from_value(error),
        Err(error) => error,
    }
}

/// Runs `work`. A panic is a bug of ours, and becomes an ordinary exception that says so.
pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        PyRuntimeError::new_err(format!("dvsf has a bug; please report it with the input: {text}"))
    })
}
