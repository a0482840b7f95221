//! `dvsf edmonds`.

use clap::Args;
use dvsf::front::{questions, values};
use dvsf::{EdmondsMethod, EdmondsQuery, NcRankMethod};

use crate::args::{Certify, Common, choice};
use crate::input::Input;
use crate::run::{Outcome, Run};

const EXAMPLES: &str = "\
Examples:
  dvsf edmonds examples/triangles.dvsf
  dvsf edmonds examples/triangles.dvsf --commutative --minors";

/// Weighted Edmonds' problem: the degree of the determinant of a matrix in symbols
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Edmonds {
    #[command(flatten)]
    input: Input,
    /// Let the symbols commute
    #[arg(long)]
    commutative: bool,
    /// Also give the largest degree of the minors of each size, for a matrix of any shape
    #[arg(long)]
    minors: bool,
    /// The algorithm; a named one runs alone, except that relaxation makes every proof
    #[arg(long, default_value = "auto", value_parser = choice(values::EDMONDS_METHODS))]
    method: EdmondsMethod,
    /// What finds each nc-rank; `scaling` needs --method expand
    #[arg(long, default_value = "auto", value_parser = choice(values::NCRANK_METHODS), conflicts_with = "commutative")]
    oracle: NcRankMethod,
    #[command(flatten)]
    certify: Certify,
}

impl Edmonds {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        let input = self.input.into();
        let mut run = Run::new(common).writing(&input, self.certify.certificate.as_deref(), None)?;
        let mut query = EdmondsQuery::default();
        (query.commutative, query.minors) = (self.commutative, self.minors);
        (query.method, query.oracle) = (self.method, self.oracle);
        let reply = questions::edmonds(&mut run.session, &input, &query)?;
        run.finish(reply)
    }
}
