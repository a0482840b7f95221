//! The command line, and the options that every command takes.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};
use dvsf::field::Kernel;
use dvsf::front::values;

use crate::commands::Command;

const OVERVIEW: &str = "\
Examples:
  dvsf det -e '[[s, s^2], [1, s + 1]]'
  dvsf dof --pencil E.mtx A.mtx
  dvsf help smith

Exit status: 0 for an answer, 1 for a certificate that fails, 2 for refused input.";

/// Degrees of Dieudonné determinants, Smith–McMillan forms, and the true degrees of freedom of differential systems.
#[derive(Debug, Parser)]
#[command(name = "dvsf", version, after_help = OVERVIEW, args_override_self = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Options of every command")]
pub(crate) struct Common {
    /// Write one JSON object
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Also show the steps: each matching, cancellation and rank
    #[arg(long, global = true)]
    pub(crate) explain: bool,
    /// Prove the answer for the numbers as written, or refuse
    #[arg(long, global = true)]
    pub(crate) exact: bool,
    /// The largest allowed probability of a wrong answer
    #[arg(long, global = true, value_name = "P", default_value = "1e-9", value_parser = values::probability, allow_hyphen_values = true)]
    pub(crate) error: f64,
    /// Repeat the random draws of an earlier run with this seed
    #[arg(long, global = true, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Refuse work that needs more memory than this, as in 500MiB or 4GB [default: three quarters of what is usable]
    #[arg(long, global = true, value_name = "SIZE", value_parser = values::size)]
    pub(crate) memory: Option<u64>,
    /// Force a kernel for modular arithmetic [default: the fastest that this processor has]
    #[arg(long, global = true, value_name = "NAME", value_parser = kernel())]
    pub(crate) kernel: Option<Kernel>,
}

/// The option of the commands that can prove their answer to a third party.
#[derive(Debug, Args)]
pub(crate) struct Certify {
    /// Write a proof that `dvsf verify` checks; implies --exact
    #[arg(long, value_name = "FILE")]
    pub(crate) certificate: Option<PathBuf>,
}

/// Where a valuation is taken, and how far it is sought.
#[derive(Debug, Args)]
pub(crate) struct Point {
    /// Work at this point instead of at infinity; only 0 for an operator that does not commute
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    pub(crate) at: Option<String>,
    /// Stop the search at this valuation, which is the order at a point or minus the degree; `root` needs it
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    pub(crate) bound: Option<i64>,
}

/// The option of the commands that check for rounding.
#[derive(Debug, Args)]
pub(crate) struct Rounding {
    /// Also answer for rounded data, with this relative tolerance; 0 turns that off [default: from the digits, if a
    /// decimal has 12 or more]
    #[arg(long, value_name = "T", value_parser = values::tolerance, allow_hyphen_values = true)]
    pub(crate) tolerance: Option<f64>,
}

/// A parser for one of the named `choices`, which lists the names in the help and in completions.
pub(crate) fn choice<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(move |given| {
        choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("unknown")
    })
}

fn kernel() -> impl TypedValueParser<Value = Kernel> {
    choice(Kernel::ALL.iter().map(|&kernel| (kernel.name(), kernel)))
}
