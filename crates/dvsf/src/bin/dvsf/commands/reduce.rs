//! `dvsf reduce`.

use clap::Args;
use dvsf::field::{Field, Ring};
use dvsf::rounded::{self, Check};
use dvsf::text::Problem;
use dvsf::{Algorithm, Certainty, Options, Silent, SystemQuery};

use super::dof::Count;
use crate::failure::Failure;
use crate::input::Input;
use crate::output;
use crate::report::Report;
use crate::rounding::{self, Rounding};
use crate::session::{Outcome, Session};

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
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        let problem = session.problem(&self.input, None)?;
        let mut query = SystemQuery::default();
        query.discrete = self.discrete;
        // Exact reduction of rounded data can be slow, so the warning comes first.
        let warnings = self.rounding_warnings(&problem, &query, session)?;
        output::warn(&warnings);
        let reduced = session.solve(|solver| solver.reduce_with(&problem, &query))?;
        let file = reduced.to_string();
        let divisors: Vec<String> =
            reduced.divisors().iter().map(|x| reduced.operator().field().show(x)).collect();
        let mut report = Report::new("Reduced");
        report
            .key("problem", &file)
            .key("divided_by", divisors)
            .list_notes(warnings)
            .certainty(Certainty::Proven, Algorithm::Relaxation.name());
        session.print_file(&file, report)
    }

    /// The reduction takes the numbers as written. This says so if rounded data has another count, or may have.
    fn rounding_warnings(
        &self,
        problem: &Problem,
        query: &SystemQuery,
        session: &mut Session,
    ) -> Result<Vec<String>, Failure> {
        let tolerance = self.rounding.tolerance();
        let check = session.timed(|rng, _| rounded::dof(problem, query, tolerance, rng, &Silent))?;
        if let Check::Prevented(obstacle) = check {
            return Ok(vec![rounding::unchecked(obstacle)]);
        } else if check == Check::NotSought {
            return Ok(Vec::new());
        }
        let answer = session.timed(|rng, _| dvsf::dof(problem, query, &Options::default(), rng, &Silent))?;
        let written = Count::of(&answer.value);
        Ok(self.rounding.compare(problem, written, check, |solutions| written.with(solutions)).warnings())
    }
}
