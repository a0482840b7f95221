//! `cargo xtask bench`: runs the rows, and gathers their figures into tables.

mod job;
mod plot;
mod report;
mod tables;
mod watch;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use crate::families::{self, Instance};
use crate::rows::ROWS;
pub(crate) use job::{Job, Outcome};
pub(crate) use report::{Report, memory, ratio, time};
pub(crate) use tables::{Target, comparison};
pub(crate) use watch::watch;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Run only the rows whose name contains this
    filter: Option<String>,
    /// Use small instances, for a run of about a minute. Its ratios are not judged
    #[arg(long)]
    quick: bool,
    /// Rewrite the tables and the plot of docs/performance.md. A full run does so anyway
    #[arg(long)]
    write: bool,
    /// The seed of the instances and of the program
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Time this program instead of building one
    #[arg(long)]
    program: Option<PathBuf>,
}

/// What the rows of one run share.
pub(crate) struct Bench {
    options: Options,
    pub(crate) report: Report,
    instances: HashMap<String, Instance>,
    /// No command is measured twice, however many tables show it.
    outcomes: HashMap<String, Outcome>,
    /// Our own wrong answers and failures.
    faults: Vec<String>,
}

impl Bench {
    /// One of two values, by the kind of run.
    pub(crate) fn choose<T>(&self, full: T, quick: T) -> T {
        if self.options.quick { quick } else { full }
    }

    pub(crate) fn instance(&mut self, family: &str, sizes: &[u64]) -> Result<Instance> {
        let key = format!("{family}{sizes:?}");
        if !self.instances.contains_key(&key) {
            let instance = families::generate(family, sizes, self.options.seed, &crate::instances())?;
            self.instances.insert(key.clone(), instance);
        }
        Ok(self.instances[&key].clone())
    }

    /// So many instances of one size, each from a seed of its own.
    pub(crate) fn instances(&self, family: &str, sizes: &[u64], count: u64) -> Result<Vec<Instance>> {
        let one = |k: u64| {
            let seed = self.options.seed.wrapping_mul(count).wrapping_add(k);
            families::generate(family, sizes, seed, &crate::instances().join(format!("series/{k}")))
        };
        (0..count).map(one).collect()
    }

    /// The command line of `job`, once the program has been built if it needs that.
    fn command(&mut self, job: &Job) -> Result<Vec<OsString>> {
        if job.needs_program() && self.options.program.is_none() {
            eprintln!("building dvsf");
            let build = ["build", "--release", "--package", "dvsf", "--bin", "dvsf"];
            crate::output(crate::cargo().args(build).current_dir(crate::root()))?;
            self.options.program = Some(crate::target().join("release/dvsf"));
        }
        job.command(self.options.program.as_deref(), self.options.seed)
    }

    /// One run of `job`, for its output and not its time.
    pub(crate) fn run_once(&mut self, job: &Job) -> Result<Outcome> {
        Ok(job.judge(watch::run(&self.command(job)?)?))
    }

    /// The median of up to five runs of `job`, each with its answer checked. A slow job runs once.
    pub(crate) fn measure(&mut self, job: &Job) -> Result<Outcome> {
        let command = self.command(job)?;
        let key = format!("{command:?}");
        if !self.outcomes.contains_key(&key) {
            let outcome = job.repeat(&command, self.choose(3.0, 0.4))?;
            eprintln!("  {}: {}", job.describe(), outcome.explain());
            if outcome.is_wrong() && job.is_ours() || outcome.measurement().is_none() && job.must_answer() {
                self.faults.push(format!("{}: {}", job.describe(), outcome.explain()));
            }
            if let Some(version) = outcome.measurement().and_then(|found| found.output["version"].as_str()) {
                self.report.row(
                    "versions",
                    &["software", "version"],
                    vec![job.label.clone(), version.into()],
                );
            }
            self.outcomes.insert(key.clone(), outcome);
        }
        Ok(self.outcomes[&key].clone())
    }

    /// Says what the figures were measured on.
    fn describe_machine(&mut self) {
        let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
        let cells = vec![
            model.map_or(std::env::consts::ARCH, |(_, model)| model).to_owned(),
            std::thread::available_parallelism().map_or(1, usize::from).to_string(),
            dvsf_field::Kernel::current().to_string(),
            crate::output(std::process::Command::new("rustc").arg("-V"))
                .unwrap_or_default()
                .trim()
                .to_owned(),
            format!("{}, seed {}", self.choose("full", "quick"), self.options.seed),
        ];
        self.report.row("machine", &["processor", "cores", "kernel", "compiler", "run"], cells);
    }
}

pub(crate) fn run(options: Options) -> Result<()> {
    let filter = options.filter.clone().unwrap_or_default();
    let rows: Vec<_> = ROWS.iter().filter(|row| row.name.contains(&filter)).collect();
    if rows.is_empty() {
        bail!(
            "no row is named `{filter}`; the rows are {}",
            Vec::from_iter(ROWS.iter().map(|row| row.name)).join(", ")
        );
    }
    let write = options.write || !options.quick && options.filter.is_none();
    let (instances, outcomes) = Default::default();
    let mut bench = Bench { options, report: Report::default(), instances, outcomes, faults: Vec::new() };
    bench.describe_machine();
    for row in rows {
        eprintln!("{}", row.name);
        if let Err(error) = (row.run)(&mut bench) {
            bench.faults.push(format!("{}: {error:#}", row.name));
        }
    }
    print!("{}", bench.report);
    ensure!(bench.faults.is_empty(), "the docs are left alone, because of:\n{}", bench.faults.join("\n"));
    if write {
        bench.report.write(&crate::root().join("docs"))?;
    }
    Ok(())
}
