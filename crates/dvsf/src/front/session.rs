//! The course that every question takes: read, solve, report.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use dvsf_circuit::Circuit;
use rand::rngs::StdRng;
use rand::{RngCore, SeedableRng};
use serde::Serialize;

use super::failure::Failure;
use super::input::{Input, Origin};
use super::monitor::Monitor;
use super::netlist::{self, Remarks};
use super::read_as::ReadAs;
use super::reply::Reply;
use super::report::{Report, list, printable};
use super::source::Source;
use crate::text::{self, NonlinearProblem, Problem};
use crate::{Answer, Error, ErrorKind, Options, Progress, Solver};

/// The options that are not part of a query.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub options: Options,
    pub seed: Option<u64>,
    /// The tolerance for rounded data, if the user gave one.
    pub tolerance: Option<f64>,
    /// Whether the keys are wanted too, and not only the lines. Some keys are far longer than their lines.
    pub needs_keys: bool,
}

/// What `dof` and `reduce` take.
pub(super) enum System {
    Linear(Box<Problem>),
    Nonlinear(Box<NonlinearProblem>),
    Circuit(Box<Circuit>),
}

/// The state of one question.
#[derive(Debug)]
pub struct Session {
    pub settings: Settings,
    /// What a caller can watch and cancel the work through.
    pub monitor: Arc<Monitor>,
    seed: u64,
    rng: StdRng,
    seconds: Seconds,
    sources: Vec<Source>,
    reading: text::Options,
    read_as: Option<ReadAs>,
    /// Of a netlist: how it was read, and the files that it includes.
    remarks: Option<Remarks>,
    included: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
struct Seconds {
    read: f64,
    solve: f64,
}

impl Session {
    pub fn new(settings: Settings, monitor: Monitor) -> Self {
        // Every reader of JSON holds 53 bits exactly.
        let seed = settings.seed.unwrap_or_else(|| rand::random::<u64>() >> 11);
        Self {
            settings,
            monitor: Arc::new(monitor),
            seed,
            rng: StdRng::seed_from_u64(seed),
            seconds: Seconds::default(),
            sources: Vec::new(),
            reading: text::Options::default(),
            read_as: None,
            remarks: None,
            included: Vec::new(),
        }
    }

    /// The files that a netlist has included.
    pub fn included(&self) -> &[PathBuf] {
        &self.included
    }

    /// Reads the problem. `bound` is that of the search, for a question that has one.
    pub(super) fn problem(&mut self, input: &Input, bound: Option<i64>) -> Result<Problem, Failure> {
        match self.load_circuit(input)? {
            Some(circuit) => self.equations_of(circuit, false),
            None => self.parse_problem(input, bound),
        }
    }

    /// Reads a system. Only equations that are refused as linear ones are read as nonlinear.
    pub(super) fn system(&mut self, input: &Input) -> Result<System, Failure> {
        if let Some(circuit) = self.load_circuit(input)? {
            return Ok(System::Circuit(circuit.into()));
        }
        let reading = input.reading(None);
        let system = self.parse(|sources| match (input.parse(sources, &reading), sources) {
            (Err(Error::Refused(refusal)), [source]) if !source.text.is_empty() => {
                Ok(System::Nonlinear(input.parse_nonlinear(refusal, &source.text, &reading)?.into()))
            }
            (problem, _) => Ok(System::Linear(problem?.into())),
        })?;
        match &system {
            System::Nonlinear(problem) => self.read_as = Some(ReadAs::of_nonlinear(problem, input)),
            System::Linear(problem) => self.record(problem, input, reading),
            System::Circuit(_) => {}
        }
        Ok(system)
    }

    /// The equations of a circuit, unless simulators differ on its count or, with `compares_values`, on any value.
    pub(super) fn equations_of(
        &mut self,
        circuit: Circuit,
        compares_values: bool,
    ) -> Result<Problem, Failure> {
        self.solve(|solver| solver.check_dialect(&circuit, compares_values))?;
        Ok(circuit.into_problem())
    }

    /// Loads the input, and reads it if it is a netlist.
    pub(super) fn load_circuit(&mut self, input: &Input) -> Result<Option<Circuit>, Failure> {
        self.load(&input.origin, false)?;
        if !netlist::is_meant(input) {
            return Ok(None);
        }
        let start = Instant::now();
        let read = self.monitor.watch("reading", || netlist::read(input, &self.sources, &mut self.included));
        self.seconds.read += start.elapsed().as_secs_f64();
        // A problem file may have any name.
        if read.is_err()
            && input.simulator.is_none()
            && !self.sources.iter().any(netlist::has_commands)
            && input.is_problem(&self.sources)
        {
            return Ok(None);
        }
        let circuit = read?;
        let remarks = Remarks::new(&circuit);
        if let Some(rounding) = remarks
            .rounding
            .as_ref()
            .filter(|_| self.settings.options.exact || self.settings.options.certificate)
        {
            let refusal = ErrorKind::NoProof
                .because(format!("nothing can be proven of this circuit itself: {rounding}"));
            return Err(
                self.failure(refusal.with_hint("write those values as numbers, or do not ask for a proof"))
            );
        }
        let mut read_as = ReadAs::new(circuit.problem(), &self.sources, input);
        read_as.lines.extend_from_slice(&remarks.lines);
        read_as.notes.extend_from_slice(&remarks.notes);
        (self.read_as, self.remarks) = (Some(read_as), Some(remarks));
        Ok(Some(circuit))
    }

    /// The problem in the input that has been loaded, which is no netlist.
    fn parse_problem(&mut self, input: &Input, bound: Option<i64>) -> Result<Problem, Failure> {
        let reading = input.reading(bound);
        let problem = self.parse(|sources| input.parse(sources, &reading))?;
        self.record(&problem, input, reading);
        Ok(problem)
    }

    /// Keeps how a problem was read.
    fn record(&mut self, problem: &Problem, input: &Input, reading: text::Options) {
        self.reading = reading;
        self.read_as = Some(ReadAs::new(problem, &self.sources, input));
        // Only the texts are needed from here on.
        self.sources.iter_mut().for_each(|source| source.array = None);
    }

    /// Reads the files, and keeps their texts for later refusals to point into.
    pub(super) fn load(&mut self, origin: &Origin, is_table: bool) -> Result<(), Failure> {
        let start = Instant::now();
        // No bar covers the wait for input, which someone may be typing.
        self.sources = origin.read(is_table)?;
        self.seconds.read += start.elapsed().as_secs_f64();
        Ok(())
    }

    /// Reads what has been loaded with `parse`.
    pub(super) fn parse<T>(
        &mut self,
        parse: impl FnOnce(&[Source]) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        let start = Instant::now();
        let parsed = self.monitor.watch("reading", || parse(&self.sources));
        self.seconds.read += start.elapsed().as_secs_f64();
        parsed.map_err(|error| self.failure(error))
    }

    /// Whether the input was a text, and not an array.
    pub(super) fn has_text(&self) -> bool {
        self.sources.iter().any(|source| !source.text.is_empty())
    }

    /// A warning if the values of a netlist had to be rounded.
    pub(super) fn netlist_warnings(&self) -> Vec<String> {
        self.remarks.iter().flat_map(|remarks| remarks.rounding.clone()).collect()
    }

    /// Runs `work` on the clock, under the monitor.
    pub(super) fn solve<T>(
        &mut self,
        work: impl FnOnce(Solver<'_>) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        let solver = Solver::from(self.settings.options).seed(self.seed);
        let solver = self.settings.tolerance.map_or(solver, |tolerance| solver.tolerance(tolerance));
        self.timed(|_, progress| work(solver.progress(progress)))
    }

    /// As [`Self::solve`], for the functions that take a generator and a callback.
    pub(super) fn timed<T>(
        &mut self,
        work: impl FnOnce(&mut dyn RngCore, &dyn Progress) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        let start = Instant::now();
        let result = self.monitor.watch("solving", || work(&mut self.rng, &*self.monitor));
        self.seconds.solve += start.elapsed().as_secs_f64();
        result.map_err(|error| self.failure(error))
    }

    /// A library's error about the input.
    pub(super) fn failure(&self, error: impl Into<Error>) -> Failure {
        Failure::about(&self.sources, error)
    }

    /// The names of the input files, as a plot's title gives them.
    pub(super) fn input_name(&self) -> String {
        let base = |source: &Source| {
            source.name.rsplit(std::path::is_separator).next().unwrap_or_default().to_owned()
        };
        list(Vec::from_iter(self.sources.iter().map(base).filter(|name| !name.is_empty())))
    }

    /// The reply with the answer's certainty, and its certificate if one was asked for.
    pub(super) fn answer<T>(&self, answer: &mut Answer<T>, mut report: Report) -> Result<Reply, Failure> {
        let certificate = answer.certificate.take().map(|proof| proof.with_reading(&self.reading).to_json());
        if self.settings.options.certificate && certificate.is_none() {
            return Err(Failure::new("this answer has no certificate"));
        }
        self.remarks.iter().for_each(|remarks| remarks.add_doubt(&mut report));
        report.certainty(answer.certainty, answer.method);
        Ok(Reply { certificate, ..self.reply(report) })
    }

    /// The reply with how the input was read, the times and the steps.
    pub(super) fn reply(&self, mut report: Report) -> Reply {
        self.read_as.iter().for_each(|read_as| read_as.add_to(&mut report));
        report.key("seconds", self.seconds).key("seed", self.seed);
        if let Some(steps) = self.monitor.steps() {
            report.key("steps", &steps).closing(["Steps:".to_owned()]);
            report.closing(steps.iter().map(|step| format!("  {step}")));
        }
        Reply::new(report)
    }

    /// The steps and how the input was read, as comments of a problem file.
    pub(super) fn comments(&self) -> String {
        let steps = self.monitor.steps();
        let lines = steps.iter().flatten().chain(self.read_as.iter().flat_map(|read_as| &read_as.lines));
        lines.map(|line| format!("# {}\n", printable(line))).collect()
    }
}
