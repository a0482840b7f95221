//! Reading a table of costs, and saying how it was read.

use dvsf_model::parts::Array;
use serde_json::{Value, json};

use super::failure::Failure;
use super::input::Origin;
use super::report::Report;
use super::session::Session;
use super::source::Source;
use crate::{CostTable, ErrorKind, TableOptions};

/// What the user says of a table's layout.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    /// Whether the first row holds names.
    pub header: Option<bool>,
    /// Whether the first column holds names.
    pub labels: Option<bool>,
    /// Whether each line is an edge.
    pub edges: bool,
}

impl Layout {
    /// `options`, with what the user says in their place.
    pub(crate) fn over(&self, mut options: TableOptions) -> TableOptions {
        options.header = self.header.or(options.header);
        options.labels = self.labels.or(options.labels);
        options.edges |= self.edges;
        options
    }
}

pub(crate) fn read(
    session: &mut Session,
    origin: &Origin,
    options: &TableOptions,
) -> Result<CostTable, Failure> {
    if origin.paths().len() > 1 {
        return Err(Failure::new("a table of costs is one file").with_hint("leave out the others"));
    }
    let is_plain = !options.edges && options.header != Some(true) && options.labels != Some(true);
    let from_array = |array: &Array| match is_plain {
        true => CostTable::from_array(array),
        false => {
            let refusal = ErrorKind::InvalidSetting.because("an array holds only costs");
            Err(refusal.with_hint("leave out --header, --labels and --edges").into())
        }
    };
    session.load(origin, true)?;
    session.parse(|sources| match (origin, sources) {
        (Origin::Arrays(arrays), [_]) => from_array(&arrays[0].1),
        (_, [Source { array: Some(array), .. }]) => from_array(array),
        // As in every other command's -e, a semicolon stands for a line break.
        (Origin::Texts(_), [line]) if !line.text.contains('\n') => {
            CostTable::parse_with(&line.text.replace(';', "\n"), options)
        }
        (Origin::Texts(_) | Origin::Files(_), [source]) => CostTable::parse_with(&source.text, options),
        _ => Err(ErrorKind::InvalidInput.because("a table of costs is one matrix of numbers").into()),
    })
}

/// Adds how the table was read. Doubts come before the answer.
pub(crate) fn describe(report: &mut Report, table: &CostTable, is_text: bool) {
    let line = |note: &String| format!("Note: {note}.");
    report.doubt(table.doubts());
    let shape = match table.layout() {
        None => "Matrix Market",
        Some(TableOptions { edges: true, header: Some(true), .. }) => "a list of edges, with a header",
        Some(TableOptions { edges: true, .. }) => "a list of edges, with no header",
        Some(TableOptions { header: Some(true), labels: Some(true), .. }) => {
            "a table with a header and row labels"
        }
        Some(TableOptions { header: Some(true), .. }) => "a table with a header and no row labels",
        Some(TableOptions { labels: Some(true), .. }) => "a table with row labels and no header",
        Some(_) => "a table with no header and no row labels",
    };
    report
        .closing(is_text.then(|| format!("Read as {shape}.")))
        .closing(table.notes()[table.doubts().len()..].iter().map(line));
    report.key("notes", table.notes()).key("layout", table.layout().as_ref().map(to_json));
}

pub(crate) fn to_json(options: &TableOptions) -> Value {
    json!({ "header": options.header, "labels": options.labels, "edges": options.edges })
}

/// The options as they are written on the command line.
pub(crate) fn flags(options: &TableOptions) -> String {
    let flag =
        |name: &str, given: Option<bool>| Some(format!("--{name} {}", if given? { "yes" } else { "no" }));
    let flags = [
        flag("header", options.header),
        flag("labels", options.labels),
        options.edges.then(|| "--edges".into()),
    ];
    Vec::from_iter(flags.into_iter().flatten()).join(" ")
}
