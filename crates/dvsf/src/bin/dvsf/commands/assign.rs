//! `dvsf assign`.

use assignment::{Algorithm, Objective};
use clap::Args;
use dvsf::AssignQuery;
use dvsf::front::{questions, values};

use crate::args::{Certify, Common, choice};
use crate::input::{Layout, Origin};
use crate::run::{Outcome, Run};

const EXAMPLES: &str = "\
In a table, an empty cell, `-`, `inf`, `nan` or `NA` is no edge. In Matrix Market, every finite entry is an edge.

Examples:
  dvsf assign hours.csv
  dvsf assign frame.csv --header yes --labels no
  dvsf assign trips.csv --edges
  dvsf assign profits.mtx --max --json";

/// The best among the largest matchings of a table of costs
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, override_usage = "dvsf assign [OPTIONS] <FILE>")]
#[command(mut_arg("files", |arg| arg.value_name("FILE").help("A delimited table or Matrix Market, or `-` for standard input")))]
#[command(mut_arg("pencil", |arg| arg.hide(true)))]
pub(crate) struct Assign {
    #[command(flatten)]
    origin: Origin,
    /// Seek the greatest total, and not the least
    #[arg(long)]
    max: bool,
    /// The algorithm: shortest augmenting paths, or cost scaling
    #[arg(long, default_value = "auto", value_parser = choice(values::ASSIGN_METHODS))]
    method: Algorithm,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    certify: Certify,
}

impl Assign {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        let input = self.origin.into();
        let mut run = Run::new(common).writing(&input, self.certify.certificate.as_deref(), None)?;
        let mut query = AssignQuery::default();
        query.objective = if self.max { Objective::Maximize } else { Objective::Minimize };
        query.method = self.method;
        let reply = questions::assign(&mut run.session, &input.origin, self.layout.into(), &query)?;
        run.finish(reply)
    }
}
