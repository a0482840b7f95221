//! A command to be timed, ours or a peer's, and the check of its answer.
//!
//! Every command prints one JSON object, with `seconds.solve` and its answer under the program's keys. A peer may
//! add its `version`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use super::watch::{self, TIME_LIMIT, Watched};
use crate::families::Instance;

#[derive(Clone, Debug, PartialEq)]
enum Program {
    Dvsf,
    /// A hidden task of this program that times one of our libraries.
    Library,
    Peer(PathBuf),
}

#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// Who does the work, as the tables name them.
    pub(crate) label: String,
    program: Program,
    arguments: Vec<OsString>,
    /// The options that tell it from the plain job.
    variant: Vec<String>,
    instance: Instance,
    /// The keys of the planted answer that it must print.
    keys: Vec<&'static str>,
    threads: usize,
    whole_process: bool,
    may_give_up: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: Option<u64>,
    pub(crate) output: Value,
    /// How the answer differs from the planted one, if it does.
    pub(crate) mistake: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Measured(Measurement),
    NotInstalled,
    TimedOut,
    Failed(String),
}

impl Outcome {
    pub(crate) fn measurement(&self) -> Option<&Measurement> {
        if let Self::Measured(measurement) = self { Some(measurement) } else { None }
    }

    pub(crate) fn seconds(&self) -> Option<f64> {
        self.measurement().map(|measurement| measurement.seconds)
    }

    pub(crate) fn is_wrong(&self) -> bool {
        self.measurement().is_some_and(|measurement| measurement.mistake.is_some())
    }

    /// Its cell in a table.
    pub(crate) fn cell(&self) -> String {
        match self {
            Self::Measured(Measurement { seconds, mistake: None, .. }) => super::time(*seconds),
            Self::Measured(Measurement { seconds, mistake: Some(mistake), .. }) => {
                format!("{} (wrong: {mistake})", super::time(*seconds))
            }
            Self::NotInstalled => "skipped".into(),
            Self::TimedOut => format!("over {TIME_LIMIT} s"),
            Self::Failed(_) => "no answer".into(),
        }
    }

    pub(super) fn explain(&self) -> String {
        match self {
            Self::Failed(reason) => format!("failed: {}", reason.trim()),
            Self::NotInstalled => "skipped, not installed".into(),
            _ => self.cell(),
        }
    }
}

/// The interpreter that has the peers: the one that `xtask/peers/install` made, unless `DVSF_PYTHON` names another.
fn python() -> PathBuf {
    let installed = Some(crate::root().join("target/peers/bin/python")).filter(|path| path.exists());
    std::env::var_os("DVSF_PYTHON").map(PathBuf::from).or(installed).unwrap_or_else(|| "python3".into())
}

impl Job {
    fn new(label: &str, program: Program, instance: &Instance, keys: &[&'static str]) -> Self {
        Self {
            label: label.to_owned(),
            program,
            arguments: Vec::new(),
            variant: Vec::new(),
            instance: instance.clone(),
            keys: keys.to_vec(),
            threads: 1,
            whole_process: false,
            may_give_up: false,
        }
    }

    /// `dvsf COMMAND INPUT --json`, on one thread. It must print the planted values of `keys`.
    pub(crate) fn dvsf(command: &str, instance: &Instance, keys: &[&'static str]) -> Self {
        let label = format!("`{command}` on {}", instance.name);
        Self::new(&label, Program::Dvsf, instance, keys)
            .arguments([command, "--json"])
            .arguments(instance.arguments())
    }

    /// A hidden task of xtask, which takes `--threads`, `--seed` and `--kernel` as the program does.
    pub(crate) fn library(task: &str, instance: &Instance, keys: &[&'static str]) -> Self {
        Self::new(&format!("{task} of {}", instance.name), Program::Library, instance, keys).arguments([task])
    }

    /// Any other program. It is skipped if it is not installed.
    pub(crate) fn peer(
        label: &str,
        program: impl Into<PathBuf>,
        instance: &Instance,
        keys: &[&'static str],
    ) -> Self {
        Self::new(label, Program::Peer(program.into()), instance, keys)
    }

    /// A script in xtask/peers, which gets the instance's files. It is skipped if it cannot import a module.
    pub(crate) fn python(label: &str, script: &str, instance: &Instance, keys: &[&'static str]) -> Self {
        let script = crate::root().join("xtask/peers").join(script);
        Self::peer(label, python(), instance, keys).arguments([script]).arguments(&instance.files)
    }

    pub(crate) fn arguments(mut self, more: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.arguments.extend(more.into_iter().map(Into::into));
        self
    }

    /// The same job with more options.
    pub(crate) fn with(&self, options: &[&str]) -> Self {
        let mut job = self.clone();
        job.variant.extend(options.iter().map(|&option| option.to_owned()));
        job
    }

    pub(crate) fn threads(&self, threads: usize) -> Self {
        Self { threads, ..self.clone() }
    }

    /// Times the process from start to end, in place of its own `seconds.solve`.
    pub(crate) fn whole_process(self) -> Self {
        Self { whole_process: true, ..self }
    }

    /// Lets it refuse or run out of time without failing the run. A wrong answer still does.
    pub(crate) fn may_give_up(self) -> Self {
        Self { may_give_up: true, ..self }
    }

    pub(super) fn is_ours(&self) -> bool {
        !matches!(self.program, Program::Peer(_))
    }

    pub(super) fn must_answer(&self) -> bool {
        self.is_ours() && !self.may_give_up
    }

    pub(super) fn needs_program(&self) -> bool {
        self.program == Program::Dvsf
    }

    /// What the row is about.
    pub(super) fn work(&self) -> String {
        let mut words = vec![self.label.clone()];
        words.extend((!self.variant.is_empty()).then(|| format!("`{}`", self.variant.join(" "))));
        words.extend(self.whole_process.then(|| "whole process".to_owned()));
        words.join(", ")
    }

    pub(super) fn describe(&self) -> String {
        if self.threads > 1 { format!("{}, {} threads", self.work(), self.threads) } else { self.work() }
    }

    pub(super) fn command(&self, dvsf: Option<&Path>, seed: u64) -> Result<Vec<OsString>> {
        let program = match &self.program {
            Program::Dvsf => dvsf.context("the program is not built")?.to_owned(),
            Program::Library => std::env::current_exe()?,
            Program::Peer(program) => program.clone(),
        };
        let mut command = vec![program.into()];
        command.extend(self.arguments.iter().cloned().chain(self.variant.iter().map(OsString::from)));
        if self.is_ours() {
            command.extend(
                [format!("--threads={}", self.threads), format!("--seed={seed}")].map(OsString::from),
            );
        }
        Ok(command)
    }

    /// Runs it five times, or until `budget` seconds are spent, and returns the middle run. Ours get three runs at least.
    pub(super) fn repeat(&self, command: &[OsString], budget: f64) -> Result<Outcome> {
        let (mut runs, start) = (Vec::new(), std::time::Instant::now());
        let least = if self.must_answer() { 3 } else { 1 };
        while runs.len() < least || runs.len() < 5 && start.elapsed().as_secs_f64() < budget {
            match self.judge(watch::run(command)?) {
                Outcome::Measured(run) if run.mistake.is_none() => runs.push(run),
                other => return Ok(other),
            }
        }
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(Outcome::Measured(runs.swap_remove((runs.len() - 1) / 2)))
    }

    pub(super) fn judge(&self, watched: Watched) -> Outcome {
        match watched {
            Watched::NotFound => Outcome::NotInstalled,
            Watched::TimedOut => Outcome::TimedOut,
            Watched::Ended { success: false, stderr, .. } if stderr.contains("ModuleNotFoundError") => {
                Outcome::NotInstalled
            }
            Watched::Ended { success: false, stderr, .. } => Outcome::Failed(stderr),
            Watched::Ended { seconds, peak_bytes, stdout, .. } => {
                let output: Value = serde_json::from_str(&stdout).unwrap_or_default();
                let solve = output["seconds"]["solve"].as_f64();
                let Some(seconds) =
                    (if self.whole_process && output.is_object() { Some(seconds) } else { solve })
                else {
                    return Outcome::Failed(format!("it printed no time: {stdout:.300}"));
                };
                let mistake = mistake(&self.instance.answer, &output, &self.keys);
                Outcome::Measured(Measurement { seconds, peak_bytes, output, mistake })
            }
        }
    }
}

/// The first of `keys` under which `found` differs from `planted`. A key that was never planted differs too.
///
/// A key `a.b` is sought inside `a`, and planted as `b`.
fn mistake(planted: &Value, found: &Value, keys: &[&str]) -> Option<String> {
    keys.iter().find_map(|key| {
        let wanted = key.rsplit('.').next().and_then(|last| planted.get(last));
        let got = key.split('.').try_fold(found, |value, part| value.get(part));
        let show = |value: Option<&Value>| value.unwrap_or(&Value::Null).to_string();
        (wanted.is_none() || wanted != got)
            .then(|| format!("{key} {:.40}, not {:.40}", show(got), show(wanted)))
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::mistake;

    #[test]
    fn a_wrong_or_missing_value_is_a_mistake() {
        let planted = json!({ "dof": 3, "index": 2 });
        assert_eq!(mistake(&planted, &json!({ "dof": 3, "proven": true }), &["dof"]), None);
        assert_eq!(mistake(&planted, &json!({ "dof": 4 }), &["dof"]).unwrap(), "dof 4, not 3");
        assert!(mistake(&planted, &json!({ "dof": 3 }), &["dof", "index"]).is_some());
        assert!(mistake(&planted, &json!({}), &["rank"]).is_some());
        let both = json!({ "dof": 4, "rounded": { "dof": 3, "index": 1 } });
        assert_eq!(
            mistake(&planted, &both, &["rounded.dof", "rounded.index"]).unwrap(),
            "rounded.index 1, not 2"
        );
    }
}
