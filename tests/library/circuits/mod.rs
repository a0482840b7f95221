//! Netlists: against the formulas of graph theory, and against circuits whose answers follow by hand.

mod graphs;
mod reading;
mod values;

use std::io;

use dvsf::circuit::{Circuit, Dialect, Error, File, Options};
use dvsf::{CircuitAnswer, Solver};

/// A netlist is written with ` | ` for its line breaks, and without its title.
fn read_with(lines: &str, dialect: Option<Dialect>, files: &[(&str, &str)]) -> Result<Circuit, Error> {
    let mut options = Options::default();
    options.dialect = dialect;
    let mut include = |_: &str, path: &str| {
        let (name, text) = files.iter().find(|(name, _)| *name == path).ok_or(io::ErrorKind::NotFound)?;
        Ok(File::new(*name, text.replace(" | ", "\n")))
    };
    Circuit::read("top", &format!("title\n{}", lines.replace(" | ", "\n")), &options, &mut include)
}

#[track_caller]
fn read(lines: &str) -> Circuit {
    read_with(lines, None, &[]).unwrap_or_else(|error| panic!("{lines}: {error}"))
}

fn solve(circuit: &Circuit) -> CircuitAnswer {
    Solver::new().seed(1).circuit(circuit).unwrap()
}

/// The order, the index and the defect at DC.
type Counts = (Option<u64>, Option<u64>, usize);

fn counts(circuit: &Circuit) -> Counts {
    let answer = solve(circuit);
    let freedom = answer.equations.as_written.value;
    (freedom.dof, freedom.index, answer.findings.dc.count)
}

#[track_caller]
fn assert_counts(lines: &str, order: u64, index: u64, dc_defect: usize) {
    assert_eq!(counts(&read(lines)), (Some(order), Some(index), dc_defect), "{lines}");
}

/// Checks that two netlists have the same matrix.
#[track_caller]
fn assert_same(lines: &str, plain: &str) {
    assert_eq!(read(lines).problem().matrix(), read(plain).problem().matrix(), "{lines}");
}
