//! The arguments that name the input.

use std::path::PathBuf;

use clap::Args;
use dvsf::front;

use crate::args::choice;

const ANSWERS: [(&str, bool); 2] = [("yes", true), ("no", false)];

/// A problem, and how to read it.
#[derive(Debug, Args)]
pub(crate) struct Input {
    #[command(flatten)]
    origin: Origin,
    /// Read the coefficients in this field instead, as in 'GF(7)' or 'Q(i)'
    #[arg(long, value_name = "F")]
    field: Option<String>,
    /// Give a parameter a value; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Read the input as a SPICE netlist, as this simulator does [default for .cir, .net, .sp, .spice, .ckt: auto]
    #[arg(long, value_name = "NAME", value_parser = choice(front::Simulator::choices()))]
    dialect: Option<front::Simulator>,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Origin {
    /// A problem file, a netlist, a MAT-file, or `-` for standard input; or matrices A0 A1 ... for A0 + A1 s + ...,
    /// each a Matrix Market file or FILE.mat:NAME
    #[arg(value_name = "INPUT")]
    files: Vec<PathBuf>,
    /// The input itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    /// Two matrices, for sE - A
    #[arg(long, num_args = 2, value_names = ["E.mtx", "A.mtx"], action = clap::ArgAction::Set)]
    pencil: Vec<PathBuf>,
}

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

impl From<Input> for front::Input {
    fn from(Input { origin, field, set, dialect }: Input) -> Self {
        Self { field, set, simulator: dialect, ..origin.into() }
    }
}

impl From<Origin> for front::Input {
    fn from(Origin { files, text, pencil }: Origin) -> Self {
        match text {
            Some(text) => front::Origin::Texts(vec![("<-e>".into(), text)]).into(),
            None if pencil.is_empty() => front::Origin::Files(files).into(),
            None => Self { is_pencil: true, ..front::Origin::Files(pencil).into() },
        }
    }
}

impl From<Layout> for front::Layout {
    fn from(Layout { header, labels, edges }: Layout) -> Self {
        Self { header, labels, edges }
    }
}
