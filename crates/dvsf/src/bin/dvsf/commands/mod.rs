//! The commands. Each has its arguments and its examples in a file of its own.

mod assign;
mod det;
mod dof;
mod edmonds;
mod ncrank;
mod reduce;
mod smith;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Subcommand};
use clap_complete::Shell;

use crate::args::{Cli, Common};
use crate::output;
use crate::run::Outcome;

const COMPLETIONS_EXAMPLE: &str = "\
Examples:
  dvsf completions bash > ~/.local/share/bash-completion/completions/dvsf
  dvsf completions fish > ~/.config/fish/completions/dvsf.fish";

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Det(det::Det),
    Smith(smith::Smith),
    Dof(dof::Dof),
    Reduce(reduce::Reduce),
    Ncrank(ncrank::Ncrank),
    Edmonds(edmonds::Edmonds),
    Assign(assign::Assign),
    Verify(verify::Verify),
    /// A script that completes dvsf's commands and options in a shell
    #[command(after_help = COMPLETIONS_EXAMPLE)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub(crate) fn run(self, common: &Common) -> Outcome {
        match self {
            Self::Det(command) => command.run(common),
            Self::Smith(command) => command.run(common),
            Self::Dof(command) => command.run(common),
            Self::Reduce(command) => command.run(common),
            Self::Ncrank(command) => command.run(common),
            Self::Edmonds(command) => command.run(common),
            Self::Assign(command) => command.run(common),
            Self::Verify(command) => command.run(common),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "dvsf", &mut script);
                output::print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
            }
        }
    }
}
