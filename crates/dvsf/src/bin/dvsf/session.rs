//! The course that every command takes: read, solve, write.

use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use dvsf::text::{self, Problem};
use dvsf::{Answer, Progress, Solver};
use rand::rngs::StdRng;
use rand::{RngCore, SeedableRng};
use serde::Serialize;

use crate::args::Common;
use crate::failure::Failure;
use crate::input::{Input, Origin, Source};
use crate::monitor::Monitor;
use crate::output::{self, Target};
use crate::read_as::ReadAs;
use crate::report::Report;

/// How a command ends.
pub(crate) type Outcome = Result<ExitCode, Failure>;

pub(crate) struct Session {
    common: Common,
    seed: u64,
    rng: StdRng,
    monitor: Monitor,
    seconds: Seconds,
    sources: Vec<Source>,
    reading: text::Options,
    read_as: Option<ReadAs>,
    certificate: Option<Target>,
    plot: Option<Target>,
}

#[derive(Clone, Copy, Default, Serialize)]
struct Seconds {
    read: f64,
    solve: f64,
}

impl Session {
    pub(crate) fn new(common: Common) -> Self {
        // Every reader of JSON holds 53 bits exactly.
        let seed = common.seed.unwrap_or_else(|| rand::random::<u64>() >> 11);
        Self {
            seed,
            rng: StdRng::seed_from_u64(seed),
            monitor: Monitor::new(common.explain),
            common,
            seconds: Seconds::default(),
            sources: Vec::new(),
            reading: text::Options::default(),
            read_as: None,
            certificate: None,
            plot: None,
        }
    }

    /// Names the files to write. It comes first, so that a bad path is refused before any work.
    pub(crate) fn writes(
        &mut self,
        origin: &Origin,
        certificate: Option<&Path>,
        plot: Option<&Path>,
    ) -> Result<(), Failure> {
        let inputs: Vec<&Path> = origin.paths().collect();
        let target = |path: Option<&Path>| path.map(|path| Target::new(path, &inputs)).transpose();
        (self.certificate, self.plot) = (target(certificate)?, target(plot)?);
        if self.certificate.as_ref().zip(self.plot.as_ref()).is_some_and(|(a, b)| a.collides_with(b)) {
            return Err(
                Failure::new("--certificate and --plot name the same file").with_hint("give each its own")
            );
        }
        match plot.filter(|path| path.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("svg"))) {
            Some(path) => {
                Err(Failure::new(format!("{}: a plot is SVG", path.display()))
                    .with_hint("end its name in .svg"))
            }
            None => Ok(()),
        }
    }

    /// Reads the problem. `bound` is the value of `--bound`, for a command that has it.
    pub(crate) fn problem(&mut self, input: &Input, bound: Option<u64>) -> Result<Problem, Failure> {
        let reading = input.reading(bound);
        let problem = self.read(&input.origin, |sources| Ok(input.origin.parse(sources, &reading)?))?;
        self.reading = reading;
        self.read_as = Some(ReadAs::new(&problem, &self.sources, input.origin.is_pencil()));
        Ok(problem)
    }

    /// Reads the input with `parse`, and keeps its text for later refusals to point into.
    pub(crate) fn read<T>(
        &mut self,
        origin: &Origin,
        parse: impl FnOnce(&[Source]) -> Result<T, dvsf::Error>,
    ) -> Result<T, Failure> {
        let start = Instant::now();
        // No bar covers the wait for input, which someone may be typing.
        self.sources = origin.read()?;
        let parsed = self.monitor.watch("reading", || parse(&self.sources));
        self.seconds.read += start.elapsed().as_secs_f64();
        parsed.map_err(|error| self.failure(error))
    }

    /// Runs `work` on the clock, under the progress bar.
    pub(crate) fn solve<T>(
        &mut self,
        work: impl FnOnce(Solver<'_>) -> Result<T, dvsf::Error>,
    ) -> Result<T, Failure> {
        let mut options = dvsf::Options::default();
        options.error = self.common.error;
        options.exact = self.common.exact;
        options.certificate = self.certificate.is_some();
        let seed = self.seed;
        self.timed(|_, progress| work(Solver::from(options).seed(seed).progress(progress)))
    }

    /// As [`Self::solve`], for the functions that take a generator and a callback.
    pub(crate) fn timed<T>(
        &mut self,
        work: impl FnOnce(&mut dyn RngCore, &dyn Progress) -> Result<T, dvsf::Error>,
    ) -> Result<T, Failure> {
        let start = Instant::now();
        let result = self.monitor.watch("solving", || work(&mut self.rng, &self.monitor));
        self.seconds.solve += start.elapsed().as_secs_f64();
        result.map_err(|error| self.failure(error))
    }

    /// A library's error about the input.
    pub(crate) fn failure(&self, error: impl Into<dvsf::Error>) -> Failure {
        Failure::about(&self.sources, error)
    }

    pub(crate) fn is_json(&self) -> bool {
        self.common.json
    }

    /// The names of the input files, as a plot's title gives them.
    pub(crate) fn input_name(&self) -> String {
        let base = |source: &Source| {
            source.name.rsplit(std::path::is_separator).next().unwrap_or_default().to_owned()
        };
        crate::report::list(self.sources.iter().map(base))
    }

    /// Writes the picture that `draw` makes, if `--plot` asked for one.
    pub(crate) fn plot(
        &mut self,
        draw: impl FnOnce(&mut Self) -> Result<String, Failure>,
    ) -> Result<(), Failure> {
        self.plot.take().map_or(Ok(()), |target| target.write(&draw(self)?))
    }

    /// Writes the answer's certificate, if one was asked for, and then the report with the answer's certainty.
    pub(crate) fn answer<T>(&self, answer: Answer<T>, mut report: Report) -> Outcome {
        if let Some(target) = &self.certificate {
            let certificate =
                answer.certificate.ok_or_else(|| Failure::new("this answer has no certificate"))?;
            let certificate = certificate.with_reading(&self.reading);
            target.write(&certificate.to_json())?;
        }
        report.certainty(answer.certainty, answer.method);
        self.print(report)
    }

    /// Prints a report, with the times and the steps.
    pub(crate) fn print(&self, mut report: Report) -> Outcome {
        self.read_as.iter().for_each(|read_as| read_as.add_to(&mut report));
        report.key("seconds", self.seconds).key("seed", self.seed);
        if let Some(steps) = self.monitor.take_steps() {
            report.key("steps", &steps).closing(["Steps:".to_owned()]);
            report.closing(steps.iter().map(|step| format!("  {step}")));
        }
        if self.common.json {
            output::warn(report.warnings());
        }
        output::print(&if self.common.json { report.to_object() + "\n" } else { report.to_text() })?;
        Ok(ExitCode::SUCCESS)
    }

    /// Prints a problem file, with the steps and how the input was read as comments. Under `--json` it prints `report` instead.
    pub(crate) fn print_file(&self, file: &str, report: Report) -> Outcome {
        if self.common.json {
            return self.print(report);
        }
        let comment = |step: &String| format!("# {}\n", crate::report::printable(step));
        self.read_as.iter().for_each(|read_as| output::warn(&read_as.notes));
        let steps = self.monitor.take_steps();
        let lines = steps.iter().flatten().chain(self.read_as.iter().flat_map(|read_as| &read_as.lines));
        output::print(&(lines.map(comment).collect::<String>() + file))?;
        Ok(ExitCode::SUCCESS)
    }
}
