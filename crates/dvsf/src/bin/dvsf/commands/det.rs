//! `dvsf det`.

use std::path::PathBuf;

use clap::Args;
use dvsf::front::{questions, values};
use dvsf::{DetMethod, DetQuery};

use crate::args::{Certify, Common, Point, Rounding, choice};
use crate::input::Input;
use crate::run::{Outcome, Run};

const EXAMPLES: &str = "\
Examples:
  dvsf det -e '[[s, s^2], [1, s + 1]]'
  dvsf det -e '[[s - 2, 1], [0, s - 2]]' --at 2
  dvsf det A0.mtx A1.mtx A2.mtx --certificate proof.json";

/// The degree of the Dieudonné determinant, or its order at a point
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Det {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    point: Point,
    /// The algorithm; a named one runs alone, except that it does not make the certificate
    #[arg(long, default_value = "auto", value_parser = choice(values::DET_METHODS))]
    method: DetMethod,
    #[command(flatten)]
    rounding: Rounding,
    #[command(flatten)]
    certify: Certify,
    /// Draw the block triangular pattern, with the entries that cancel marked
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Det {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        let input = self.input.into();
        let mut run =
            Run::new(common).writing(&input, self.certify.certificate.as_deref(), self.plot.as_deref())?;
        run.session.settings.tolerance = self.rounding.tolerance;
        let mut query = DetQuery::default();
        (query.at, query.bound, query.method) = (self.point.at, self.point.bound, self.method);
        let reply = questions::det(&mut run.session, &input, &query)?;
        run.finish(reply)
    }
}
