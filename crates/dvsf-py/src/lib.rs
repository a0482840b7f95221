//! `dvsf._native`, the native module of the Python package. It carries values across, and `dvsf::front` does the rest.
#![cfg(feature = "python")]

mod ask;
mod errors;
mod input;
mod matching;
mod options;
mod reply;
mod worker;

#[pyo3::pymodule(name = "_native")]
mod native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::ask::{ask, certificate_kind};
    #[pymodule_export]
    use crate::input::check_size;
    #[pymodule_export]
    use crate::matching::linear_sum_assignment;
    #[pymodule_export]
    use crate::options::set_kernel;
    #[pymodule_export]
    use crate::reply::Reply;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        dvsf::memory::set_limit(crate::worker::default_budget().bytes);
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
