//! Whether a certificate proves its claim.

use serde::Serialize;

use crate::front::source::{Source, read_bytes};
use crate::front::{Failure, Input, Layout, Origin, Reply, Report, STANDARD_INPUT, Session, table};
use crate::{Certainty, Certificate, Error, Kind, TableOptions};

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

/// `certificate` is one file or one text.
pub fn verify(
    session: &mut Session,
    certificate: &Origin,
    input: &Input,
    layout: Layout,
) -> Result<Reply, Failure> {
    let is_piped = |origin: &Origin| origin.paths().iter().any(|path| path == STANDARD_INPUT);
    if is_piped(certificate) && is_piped(&input.origin) {
        return Err(Failure::new("standard input can be read only once").with_hint("name one of the files"));
    }
    let verdict = match read(certificate)? {
        Ok(certificate) => check(session, certificate, input, layout)?,
        Err(reason) => Err(reason),
    };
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
    Ok(Reply { is_rejection: verdict.is_err(), ..session.reply(report) })
}

/// The question that a certificate answers, if it can be read.
pub fn certificate_kind(certificate: &Origin) -> Option<Kind> {
    Some(read(certificate).ok()?.ok()?.kind())
}

/// The certificate, or why its text is none.
fn read(origin: &Origin) -> Result<Result<Certificate, String>, Failure> {
    let (name, bytes) = match (origin, origin.paths()) {
        (_, [path]) => read_bytes(path)?,
        (Origin::Texts(texts), _) if texts.len() == 1 => {
            (texts[0].0.clone(), texts[0].1.clone().into_bytes())
        }
        _ => return Err(Failure::new("a certificate is one file or one text")),
    };
    Ok(match Source::decode(name, bytes) {
        Ok(source) => Certificate::from_json(&source.text).map_err(|rejection| rejection.to_string()),
        Err(_) => Err("the certificate is not text".into()),
    })
}

/// The claim, or why it is not proven.
fn check(
    session: &mut Session,
    mut certificate: Certificate,
    input: &Input,
    layout: Layout,
) -> Result<Result<Proven, String>, Failure> {
    let origin = &input.origin;
    let verdict = if certificate.kind() == Kind::Assign {
        let layout = layout.over(certificate.layout());
        certificate = certificate.with_layout(&layout);
        let table = table::read(session, origin, &layout)?;
        let verdict = session.solve(|solver| Ok(solver.verify_assignment(&certificate, &table)))?;
        verdict.map(|claim| match table::flags(&layout).as_str() {
            "" => claim,
            flags => format!("with {flags}, {claim}"),
        })
    } else if let Some(circuit) = session.load_circuit(input)? {
        if let Some(rounding) = session.netlist_warnings().pop() {
            return Ok(Err(rounding));
        }
        let problem = session.equations_of(circuit, false)?;
        session.solve(|solver| Ok(solver.verify(&certificate, &problem)))?
    } else {
        // What the caller says about the input overrides what the certificate says.
        let (given, mut reading) = (input.reading(None), certificate.reading());
        reading.field = given.field.or(reading.field);
        if !given.values.is_empty() {
            reading.values = given.values;
        }
        let parsed = session.parse(|sources| match input.parse(sources, &reading) {
            // An input that is sound by itself is not at fault if the certificate's options do not fit it.
            Err(Error::Refused(error)) if input.parse(sources, &input.reading(Some(0))).is_ok() => {
                Ok(Err(error))
            }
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
