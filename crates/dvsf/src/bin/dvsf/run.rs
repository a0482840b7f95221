//! One run of a command: its session, and where its reply goes.

use std::io::{IsTerminal, stderr};
use std::path::Path;
use std::process::ExitCode;

use dvsf::front::{Failure, Input, Monitor, Reply, Session, Settings};

use crate::args::Common;
use crate::bar;
use crate::output::{self, Target};

/// How a command ends.
pub(crate) type Outcome = Result<ExitCode, Failure>;

pub(crate) struct Run {
    pub(crate) session: Session,
    is_json: bool,
    certificate: Option<Target>,
    plot: Option<Target>,
}

impl Run {
    pub(crate) fn new(common: &Common) -> Self {
        let mut settings = Settings { seed: common.seed, needs_keys: common.json, ..Settings::default() };
        settings.options.error = common.error;
        settings.options.exact = common.exact;
        let monitor = Monitor::new(common.explain);
        let monitor = if stderr().is_terminal() { monitor.with_bar(bar::draw) } else { monitor };
        Self { session: Session::new(settings, monitor), is_json: common.json, certificate: None, plot: None }
    }

    /// Names the files to write. It comes first, so that a bad path is refused before any work.
    pub(crate) fn writing(
        mut self,
        input: &Input,
        certificate: Option<&Path>,
        plot: Option<&Path>,
    ) -> Result<Self, Failure> {
        self.session.settings.options.certificate = certificate.is_some();
        let target =
            |path: Option<&Path>| path.map(|path| Target::new(path, &input.origin.files())).transpose();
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
            None => Ok(self),
        }
    }

    /// Writes the files that were asked for, and then prints the report.
    pub(crate) fn finish(mut self, reply: Reply) -> Outcome {
        self.plot
            .iter()
            .chain(&self.certificate)
            .try_for_each(|target| target.spare(self.session.included()))?;
        if let Some((target, draw)) = self.plot.zip(reply.plot.as_ref()) {
            target.write(&draw(&mut self.session)?)?;
        }
        if let Some((target, certificate)) = self.certificate.zip(reply.certificate.as_ref()) {
            target.write(certificate)?;
        }
        // Neither JSON nor a problem file shows the warnings to a person.
        if self.is_json || reply.report.is_file() {
            output::warn(reply.report.warnings());
        }
        output::print(&if self.is_json { reply.report.to_object() + "\n" } else { reply.report.to_text() })?;
        Ok(if reply.is_rejection { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
