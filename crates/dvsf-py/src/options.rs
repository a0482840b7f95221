//! Keyword arguments, with the values that the program's options take.

use std::num::NonZeroUsize;

use dvsf::ErrorKind;
use dvsf::field::Kernel;
use dvsf::front::{Budget, Failure, Layout, Settings, Simulator, values};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::refusal;
use crate::worker::default_budget;

/// The keywords of one call. One that is missing or `None` has its default.
pub(crate) struct Keywords<'py>(pub(crate) Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    /// `wanted` describes the type, for the refusal of another.
    pub(crate) fn get<T: FromPyObjectOwned<'py>>(&self, name: &str, wanted: &str) -> PyResult<Option<T>> {
        let value = self.0.get_item(name)?.filter(|value| !value.is_none());
        value
            .map(|value| value.extract().map_err(|_| self.refuse(name, &format!("give {wanted}"))))
            .transpose()
    }

    pub(crate) fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.get(name, "True or False")?.unwrap_or(false))
    }

    /// One of the named `choices`, or by default the first.
    pub(crate) fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
        let names: Vec<String> = choices.iter().map(|(name, _)| format!("\"{name}\"")).collect();
        let wanted = format!("one of {}", names.join(", "));
        let Some(given) = self.get::<String>(name, &wanted)? else { return Ok(choices[0].1) };
        let found = choices.iter().find(|(name, _)| *name == given);
        found.map(|&(_, value)| value).ok_or_else(|| self.refuse(name, &format!("give {wanted}")))
    }

    pub(crate) fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings { needs_keys: true, ..Settings::default() };
        settings.seed = self.get("seed", "an integer from 0 to 2**64 - 1")?;
        settings.tolerance = self.checked("tolerance", values::tolerance)?;
        settings.options.error =
            self.checked("error", values::probability)?.unwrap_or(settings.options.error);
        settings.options.exact = self.flag("exact")?;
        settings.options.certificate = self.flag("certificate")?;
        Ok(settings)
    }

    pub(crate) fn budget(&self) -> PyResult<Budget> {
        let threads: Option<NonZeroUsize> = self.get("threads", "a positive integer")?;
        let bytes = match self.get::<String>("memory", "") {
            Ok(Some(size)) => Some(values::size(&size).map_err(|hint| self.refuse("memory", hint))?),
            _ => self.get("memory", "a number of bytes, or a size such as \"4GB\"")?,
        };
        Ok(if threads.is_none() && bytes.is_none() {
            default_budget()
        } else {
            Budget::of_machine(threads, bytes)
        })
    }

    pub(crate) fn simulator(&self) -> PyResult<Option<Simulator>> {
        let is_given = self.get::<String>("dialect", "the name of a simulator")?.is_some();
        is_given.then(|| self.choice("dialect", &Vec::from_iter(Simulator::choices()))).transpose()
    }

    pub(crate) fn layout(&self) -> PyResult<Layout> {
        Ok(Layout {
            header: self.get("header", "True, False or None")?,
            labels: self.get("labels", "True, False or None")?,
            edges: self.flag("edges")?,
        })
    }

    /// A float that the program's `parser` accepts.
    fn checked(&self, name: &str, parser: fn(&str) -> Result<f64, &'static str>) -> PyResult<Option<f64>> {
        let number: Option<f64> = self.get(name, "a number")?;
        number.map(|number| parser(&number.to_string()).map_err(|hint| self.refuse(name, hint))).transpose()
    }

    fn refuse(&self, name: &str, hint: &str) -> PyErr {
        let failure = Failure::new(format!("the value of {name}= is not valid")).with_hint(hint);
        refusal(self.0.py(), failure.of_kind(ErrorKind::InvalidSetting))
    }
}

/// Force a kernel for modular arithmetic on the whole process. The default is the fastest that the processor has.
#[pyfunction]
pub(crate) fn set_kernel(py: Python<'_>, name: &str) -> PyResult<()> {
    let refuse = |cause: String| refusal(py, Failure::new(cause).of_kind(ErrorKind::InvalidSetting));
    let kernel = name.parse::<Kernel>().map_err(|error| refuse(error.to_string()))?;
    kernel.force().map_err(|error| refuse(error.to_string()))
}
