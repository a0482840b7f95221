//! The `dvsf` program. `docs/cli.md` is its reference.

mod args;
mod commands;
mod diagnosis;
mod failure;
mod groups;
mod input;
mod machine;
mod monitor;
mod output;
mod plot;
mod read_as;
mod report;
mod resources;
mod rounding;
mod session;
mod table;

use std::process::ExitCode;

use clap::Parser;

use args::Cli;
use session::Session;

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    match resources::prepare(&common).and_then(|()| command.run(&mut Session::new(common))) {
        Ok(status) => status,
        Err(failure) => failure.report(),
    }
}
