//! Reading a table of costs, and saying how it was read.

use clap::Args;
use dvsf::{CostTable, TableOptions};
use serde_json::{Value, json};

use crate::args::choice;
use crate::failure::Failure;
use crate::input::Origin;
use crate::report::Report;
use crate::session::Session;

const ANSWERS: [(&str, bool); 2] = [("yes", true), ("no", false)];

/// What the user says of a table's layout.
#[derive(Debug, Args)]
pub(crate) struct Layout {
    /// Whether the first row of a table of costs holds names
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = choice(ANSWERS))]
    header: Option<bool>,
    /// Whether the first column of a table of costs holds names
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = choice(ANSWERS))]
    labels: Option<bool>,
    /// Read each line of a table of costs as an edge: a row, a column and a cost
    #[arg(long)]
    edges: bool,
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
    if origin.paths().count() > 1 {
        return Err(Failure::new("a table of costs is one file").with_hint("leave out the others"));
    }
    session.read(origin, |sources| match &sources[0].text {
        // As in every other command's -e, a semicolon stands for a line break.
        line if origin.paths().count() == 0 && !line.contains('\n') => {
            CostTable::parse_with(&line.replace(';', "\n"), options)
        }
        text => CostTable::parse_with(text, options),
    })
}

/// Adds how the table was read. Doubts come before the answer.
pub(crate) fn describe(report: &mut Report, table: &CostTable) {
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
        .closing([format!("Read as {shape}.")])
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
