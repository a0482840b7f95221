//! `dvsf verify`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use dvsf::{Certainty, Certificate, Kind, TableOptions};
use serde::Serialize;

use crate::failure::Failure;
use crate::input::{self, Input, STANDARD_INPUT, Source};
use crate::report::Report;
use crate::session::{Outcome, Session};
use crate::table::{self, Layout};

const EXAMPLES: &str = "\
The certificate records --field, --set, --bound and the layout of a table, so they need not be repeated.
The exit status is 0 if it proves its claim about INPUT, and 1 if it does not.

Example:
  dvsf det circuit.dvsf --certificate proof.json
  dvsf verify proof.json circuit.dvsf";

/// Whether a certificate proves its claim about an input
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Verify {
    /// A file that --certificate wrote
    certificate: PathBuf,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    layout: Layout,
}

/// What a valid certificate proves.
struct Proven {
    claim: String,
    /// Present if the claim is not about the input as it stands.
    reading: Option<Reading>,
}

/// The field that replaced the input's, the values that were given to its parameters, and a table's layout.
#[derive(Serialize)]
struct Reading {
    field: Option<String>,
    set: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    layout: Option<serde_json::Value>,
}

impl Verify {
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        let verdict = self.check(session)?;
        let mut report = Report::new(match &verdict {
            Ok(Proven { claim, .. }) => format!("Valid: {claim}."),
            Err(reason) => format!("Not valid: {reason}."),
        });
        report
            .key("valid", verdict.is_ok())
            .key("claim", verdict.as_ref().ok().map(|proven| &proven.claim))
            .key("reason", verdict.as_ref().err());
        if let Ok(Proven { reading: Some(reading), .. }) = &verdict {
            report.key("reading", reading);
        }
        report.certainty_keys(Certainty::Proven, "check");
        session.print(report).map(|success| if verdict.is_ok() { success } else { ExitCode::FAILURE })
    }

    /// The claim, or why it is not proven.
    fn check(&self, session: &mut Session) -> Result<Result<Proven, String>, Failure> {
        let origin = &self.input.origin;
        if self.certificate.as_path() == STANDARD_INPUT && origin.paths().any(|path| path == STANDARD_INPUT) {
            return Err(
                Failure::new("standard input can be read only once").with_hint("name one of the files")
            );
        }
        let (name, bytes) = input::read_bytes(&self.certificate)?;
        let Ok(source) = Source::decode(name, bytes) else {
            return Ok(Err("the certificate is not text".into()));
        };
        let mut certificate = match Certificate::from_json(&source.text) {
            Ok(certificate) => certificate,
            Err(rejection) => return Ok(Err(rejection.to_string())),
        };
        let verdict = if certificate.kind() == Kind::Assign {
            let layout = self.layout.over(certificate.layout());
            certificate = certificate.with_layout(&layout);
            let table = table::read(session, origin, &layout)?;
            let verdict = session.solve(|solver| Ok(solver.verify_assignment(&certificate, &table)))?;
            verdict.map(|claim| match table::flags(&layout).as_str() {
                "" => claim,
                flags => format!("with {flags}, {claim}"),
            })
        } else {
            // What the caller says about the input overrides what the certificate says.
            let (given, mut reading) = (self.input.reading(None), certificate.reading());
            reading.field = given.field.or(reading.field);
            if !given.values.is_empty() {
                reading.values = given.values;
            }
            let parsed = session.read(origin, |sources| match origin.parse(sources, &reading) {
                // An input that is sound by itself is not at fault if the certificate's options do not fit it.
                Err(error) if origin.parse(sources, &self.input.reading(Some(0))).is_ok() => Ok(Err(error)),
                parsed => Ok(Ok(parsed?)),
            })?;
            match parsed {
                Ok(problem) => {
                    certificate = certificate.with_reading(&reading);
                    session.solve(|solver| Ok(solver.verify(&certificate, &problem)))?
                }
                Err(error) => return Ok(Err(format!("its options do not fit the input: {}", error.cause()))),
            }
        };
        let reading = certificate.alters_input().then(|| certificate.reading());
        let layout = Some(certificate.layout()).filter(|layout| *layout != TableOptions::default());
        let layout = layout.as_ref().map(table::to_json);
        let reading = reading.map(|options| Reading { field: options.field, set: options.values, layout });
        Ok(verdict.map(|claim| Proven { claim, reading }).map_err(|rejection| rejection.to_string()))
    }
}
