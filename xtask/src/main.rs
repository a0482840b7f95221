//! The project's own tasks: `cargo xtask --help`.

mod bench;
mod families;
mod install;
mod rows;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time dvsf beside the installed peers, and check every answer
    Bench(bench::Options),
    /// Write an instance of a benchmark family, and print its files and its answer
    #[command(after_help = families::help())]
    Generate {
        family: String,
        /// The family's sizes
        sizes: Vec<u64>,
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// Where to write [default: target/instances]
        #[arg(long)]
        out: Option<PathBuf>,
    },
    /// Check that the last commit installs from git and from its archives, for Rust and for Python, and that
    /// libraries build alone
    InstallCheck,
    /// Run a command, and report its time and peak memory
    #[command(hide = true)]
    Watch {
        #[arg(last = true, required = true)]
        command: Vec<OsString>,
    },
    /// Time the rank of a random matrix, for which the program has no command
    #[command(hide = true)]
    Rank(rows::rank::Options),
    /// Time `assignment::FloatTable` on a file of tables of doubles
    #[command(hide = true)]
    Floats(rows::floats::Options),
    /// Time the `pathfinding` crate on a table of costs
    #[command(hide = true)]
    Pathfinding { table: PathBuf },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench(options) => bench::run(options),
        Task::Generate { family, sizes, seed, out } => {
            let instance = families::generate(&family, &sizes, seed, &out.unwrap_or_else(instances))?;
            println!("{}\n{}", instance.arguments().join(" "), instance.answer);
            Ok(())
        }
        Task::InstallCheck => install::check(),
        Task::Watch { command } => bench::watch(&command),
        Task::Rank(options) => rows::rank::solve(&options),
        Task::Floats(options) => rows::floats::solve(&options),
        Task::Pathfinding { table } => rows::matching::pathfinding(&table),
    }
}

/// The top of the checkout.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

/// Where cargo builds.
fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

fn instances() -> PathBuf {
    target().join("instances")
}

fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Runs a command that must succeed, and returns its standard output.
fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
