//! `dvsf dof`.

use std::path::PathBuf;

use clap::Args;
use dvsf::SystemQuery;
use dvsf::front::questions;

use crate::args::{Certify, Common, Rounding};
use crate::input::Input;
use crate::run::{Outcome, Run};

const EXAMPLES: &str = "\
Examples:
  dvsf dof -e \"x'' + sin(x) = 0\"
  dvsf dof -e '[[s, s], [s, s + 1]]' --explain
  dvsf dof circuit.dvsf --special
  dvsf dof circuit.dvsf --set R=50 --plot circuit.svg
  dvsf dof --pencil E.mtx A.mtx --discrete
  dvsf dof --pencil E.mtx A.mtx --tolerance 1e-5";

/// The degrees of freedom and the index of a differential system, or of a linear difference system
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Dof {
    #[command(flatten)]
    input: Input,
    /// Read a commuting operator as the shift, and not as d/dt
    #[arg(long)]
    discrete: bool,
    /// Also find the values of the parameters at which the count changes
    #[arg(long)]
    special: bool,
    /// The algorithm
    #[arg(long, value_parser = ["auto"], hide = true)]
    method: Option<String>,
    #[command(flatten)]
    rounding: Rounding,
    #[command(flatten)]
    certify: Certify,
    /// Draw the block triangular pattern, with the entries that cancel marked
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Dof {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        let input = self.input.into();
        let mut run =
            Run::new(common).writing(&input, self.certify.certificate.as_deref(), self.plot.as_deref())?;
        run.session.settings.tolerance = self.rounding.tolerance;
        let mut query = SystemQuery::default();
        query.discrete = self.discrete;
        query.special = self.special;
        let reply = questions::dof(&mut run.session, &input, &query)?;
        run.finish(reply)
    }
}
