//! The `dvsf` program. `docs/cli.md` is its reference.

mod args;
mod bar;
mod commands;
mod input;
mod output;
mod refusal;
mod run;

use std::process::ExitCode;

use clap::Parser;
use dvsf::front::{Budget, Failure};
use dvsf::memory;

use args::{Cli, Common};

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    prepare(&common).and_then(|()| command.run(&common)).unwrap_or_else(|failure| refusal::report(&failure))
}

/// Sets the kernel, the memory limit and the threads of the process. The main thread becomes one of the pool's.
fn prepare(common: &Common) -> Result<(), Failure> {
    if let Some(kernel) = common.kernel {
        kernel.force().map_err(|error| Failure::new(error.to_string()).with_hint("leave out --kernel"))?;
    }
    let budget = Budget::of_machine(common.threads, common.memory);
    memory::set_limit(budget.bytes);
    budget.pool().use_current_thread().build_global().map_err(|error| {
        Failure::new(format!("cannot start {} threads: {error}", budget.threads))
            .with_hint("pass --threads 1")
    })
}
