//! `dvsf ncrank`.

use clap::Args;
use dvsf::front::{questions, values};
use dvsf::{NcRankMethod, NcRankQuery};

use crate::args::{Certify, Common, choice};
use crate::input::Input;
use crate::run::{Outcome, Run};

const EXAMPLES: &str = "\
Examples:
  dvsf ncrank examples/skew.dvsf
  dvsf ncrank examples/hua.dvsf --method deterministic --certificate proof.json";

/// The rank of a matrix in symbols that do not commute
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Ncrank {
    #[command(flatten)]
    input: Input,
    /// The algorithm; a named one runs alone, with no fallback
    #[arg(long, default_value = "auto", value_parser = choice(values::NCRANK_METHODS))]
    method: NcRankMethod,
    #[command(flatten)]
    certify: Certify,
}

impl Ncrank {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        let input = self.input.into();
        let mut run = Run::new(common).writing(&input, self.certify.certificate.as_deref(), None)?;
        let mut query = NcRankQuery::default();
        query.method = self.method;
        let reply = questions::ncrank(&mut run.session, &input, &query)?;
        run.finish(reply)
    }
}
