//! `dvsf reduce`.

use clap::Args;
use dvsf::SystemQuery;
use dvsf::front::questions;

use crate::args::{Common, Rounding};
use crate::input::Input;
use crate::output;
use crate::run::{Outcome, Run};

const EXAMPLES: &str = "\
Examples:
  dvsf reduce -e '[[s, s], [s, s + 1]]'
  dvsf reduce circuit.dvsf > reduced.dvsf";

/// An equivalent system on which structural analysis is right, as a problem file
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Reduce {
    #[command(flatten)]
    input: Input,
    /// Read a commuting operator as the shift, and not as d/dt
    #[arg(long)]
    discrete: bool,
    #[command(flatten)]
    rounding: Rounding,
}

impl Reduce {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        let mut run = Run::new(common);
        run.session.settings.tolerance = self.rounding.tolerance;
        let mut query = SystemQuery::default();
        query.discrete = self.discrete;
        let reply = questions::reduce(&mut run.session, &self.input.into(), &query, output::warn)?;
        run.finish(reply)
    }
}
