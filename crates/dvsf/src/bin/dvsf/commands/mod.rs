//! The commands. Each has its arguments, its example and its wording in a file of its own.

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

use crate::args::Cli;
use crate::output;
use crate::session::{Outcome, Session};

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
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        match self {
            Self::Det(command) => command.run(session),
            Self::Smith(command) => command.run(session),
            Self::Dof(command) => command.run(session),
            Self::Reduce(command) => command.run(session),
            Self::Ncrank(command) => command.run(session),
            Self::Edmonds(command) => command.run(session),
            Self::Assign(command) => command.run(session),
            Self::Verify(command) => command.run(session),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "dvsf", &mut script);
                output::print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
            }
        }
    }
}
