//! How sure an answer has to be, and what it may take.

use crate::{Error, ErrorKind, memory};

/// How sure an answer has to be, and what it may take. Start from the default and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The largest allowed chance of a wrong answer. The default is 1e-9, and 0 means `exact`.
    pub error: f64,
    /// Give only a proven answer.
    pub exact: bool,
    /// Return a proof with the answer. This implies `exact`.
    pub certificate: bool,
    /// The most bytes that this call may take. `None` stands for the [limit of the process](memory::set_limit).
    pub memory: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self { error: 1e-9, exact: false, certificate: false, memory: None }
    }
}

impl Options {
    /// The chance of error that is allowed, or `None` if only a proof will do.
    pub(crate) fn allowed_error(&self) -> Result<Option<f64>, Error> {
        if !(0.0..=1.0).contains(&self.error) {
            let cause = format!("the allowed error {} is not a probability", self.error);
            return Err(ErrorKind::InvalidSetting
                .because(cause)
                .with_hint("give a number from 0 to 1, such as 1e-9")
                .into());
        }
        Ok((!self.exact && !self.certificate && self.error > 0.0).then_some(self.error))
    }

    /// Runs `job` within the memory limit.
    pub(crate) fn limited<T>(&self, job: impl FnOnce() -> T) -> T {
        memory::with_limit(self.memory, job)
    }
}
