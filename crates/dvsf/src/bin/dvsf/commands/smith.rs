//! `dvsf smith`.

use std::path::PathBuf;

use clap::Args;
use dvsf::front::{questions, values};
use dvsf::{SmithMethod, SmithQuery};

use crate::args::{Certify, Common, Point, Rounding, choice};
use crate::input::Input;
use crate::run::{Outcome, Run};

const EXAMPLES: &str = "\
Examples:
  dvsf smith -e '[[1/(s + 1), 1], [0, s]]'
  dvsf smith -e '[[s - 2, 1], [0, s - 2]]' --at 2 --minors
  dvsf smith --pencil E.mtx A.mtx --plot staircase.svg";

/// The Smith–McMillan form at infinity or at a point, for a matrix of any shape
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Smith {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    point: Point,
    /// Also give rows and columns whose minors have the least valuation of each size
    #[arg(long)]
    minors: bool,
    /// The algorithm; a named one runs alone, except that it does not make the certificate
    #[arg(long, default_value = "auto", value_parser = choice(values::SMITH_METHODS))]
    method: SmithMethod,
    #[command(flatten)]
    rounding: Rounding,
    #[command(flatten)]
    certify: Certify,
    /// Draw the exponents, their partial sums, and the ranks of the expanded matrices
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Smith {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        let input = self.input.into();
        let mut run =
            Run::new(common).writing(&input, self.certify.certificate.as_deref(), self.plot.as_deref())?;
        run.session.settings.tolerance = self.rounding.tolerance;
        let mut query = SmithQuery::default();
        (query.at, query.bound) = (self.point.at, self.point.bound);
        (query.method, query.minors) = (self.method, self.minors);
        let reply = questions::smith(&mut run.session, &input, &query)?;
        run.finish(reply)
    }
}
