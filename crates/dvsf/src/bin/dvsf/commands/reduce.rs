//! `dvsf reduce`.

use clap::Args;
use dvsf::{Certainty, SystemQuery};

use crate::input::Input;
use crate::report::Report;
use crate::session::{Outcome, Session};

const EXAMPLES: &str = "\
Examples:
  dvsf reduce -e '[[s, s], [s, s + 1]]'
  dvsf reduce circuit.dvsf --set R=50 > reduced.dvsf";

/// An equivalent system on which structural analysis is right, as a problem file
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Reduce {
    #[command(flatten)]
    input: Input,
    /// Read a commuting operator as the shift, and not as d/dt
    #[arg(long)]
    discrete: bool,
}

impl Reduce {
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        let problem = session.problem(&self.input, None)?;
        let mut query = SystemQuery::default();
        query.discrete = self.discrete;
        let file = session.solve(|_, _, progress| dvsf::reduce(&problem, &query, progress))?.to_string();
        let mut report = Report::new("Reduced");
        report.key("problem", &file).certainty(Certainty::Proven, "relax");
        session.print_file(&file, report)
    }
}
