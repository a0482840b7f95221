//! `dvsf verify`.

use std::path::PathBuf;

use clap::Args;
use dvsf::front::{Origin, questions};

use crate::args::Common;
use crate::input::{Input, Layout};
use crate::run::{Outcome, Run};

const EXAMPLES: &str = "\
The certificate records --field, --set, --bound and the layout of a table, so they need not be repeated.
The exit status is 0 if it proves its claim about INPUT, and 1 if it does not.

Example:
  dvsf det circuit.dvsf --certificate proof.json
  dvsf verify proof.json circuit.dvsf";

/// Whether a certificate proves its claim about an input
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, override_usage = "dvsf verify [OPTIONS] <CERTIFICATE> <INPUT>...")]
pub(crate) struct Verify {
    /// A file that --certificate wrote
    certificate: PathBuf,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    layout: Layout,
}

impl Verify {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        let mut run = Run::new(common);
        let certificate = Origin::Files(vec![self.certificate]);
        let reply =
            questions::verify(&mut run.session, &certificate, &self.input.into(), self.layout.into())?;
        run.finish(reply)
    }
}
