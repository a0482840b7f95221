//! The names that `let` defines. Each is evaluated once.

use dvsf_model::parts::ExpressionEntry;

use super::{Evaluator, Fault, Mode, Outcome, Value, Written};
use crate::error::Result;
use crate::syntax::Node;

/// What an abbreviation stands for. A fault that leaves the caller another way is raised where the name is used.
#[derive(Debug)]
pub(crate) struct Abbreviation {
    value: Outcome<Value>,
    /// The same in [`Mode::Fractions`], where an entry may need that.
    fraction: Option<Outcome<Value>>,
    pub(super) integer: Option<i64>,
    /// As it was written, if it holds symbols and is short enough.
    pub(crate) expression: Option<ExpressionEntry>,
}

impl Evaluator {
    /// Evaluates the next abbreviation.
    pub(crate) fn abbreviate(&mut self, written: Written<'_>, node: &Node) -> Result<()> {
        // A part with no unknown must stay a coefficient, since its name may multiply one.
        let value = self.whole(written, node, node.has_column);
        if let Err(Fault::Refused(error)) = value {
            return Err(error);
        }
        let fraction = (self.mode == Mode::Entries && self.commutes()).then(|| {
            self.mode = Mode::Fractions;
            let fraction = self.whole(written, node, false);
            self.mode = Mode::Entries;
            fraction
        });
        let integer = self.integer(written, node).ok().flatten();
        self.abbreviations.push(Abbreviation { value, fraction, integer, expression: None });
        Ok(())
    }

    pub(super) fn abbreviation(&self, index: u32) -> Outcome<Value> {
        let Abbreviation { value, fraction, .. } = &self.abbreviations[index as usize];
        let value = fraction.as_ref().filter(|_| self.mode == Mode::Fractions).unwrap_or(value);
        self.field().spend(value.as_ref().map_or(0, Vec::len) as u64);
        value.clone()
    }
}
