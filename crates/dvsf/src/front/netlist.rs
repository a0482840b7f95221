//! Reading a SPICE netlist with the files that it includes, and saying how it was read.

use std::collections::HashMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use dvsf_circuit::{Circuit, Dialect, File, Options};

use super::failure::Failure;
use super::input::Input;
use super::report::{Report, count, list};
use super::source::{Source, read_within_limit};
use crate::ErrorKind;

/// The endings of the names of netlists.
pub const NETLIST_ENDINGS: [&str; 5] = ["cir", "net", "sp", "spice", "ckt"];

/// What the user says of a netlist's simulator. Saying anything marks the input as a netlist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simulator {
    /// The netlist is left to show it.
    Auto,
    Given(Dialect),
}

impl Simulator {
    /// Each choice, after its name.
    pub fn choices() -> impl Iterator<Item = (&'static str, Self)> {
        Dialect::ALL
            .iter()
            .map(|&dialect| (dialect.name(), Self::Given(dialect)))
            .chain([("auto", Self::Auto)])
    }
}

pub(super) fn is_meant(input: &Input) -> bool {
    let has_ending = |path: &PathBuf| {
        NETLIST_ENDINGS
            .iter()
            .any(|ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)))
    };
    input.simulator.is_some() || matches!(input.origin.paths(), [path] if has_ending(path))
}

/// Whether a line starts as `.param` does, which none in a problem file can.
pub(super) fn has_commands(source: &Source) -> bool {
    source
        .text
        .lines()
        .any(|line| matches!(line.as_bytes(), [b'.', letter, ..] if letter.is_ascii_alphabetic()))
}

/// The circuit in the one source. The files that it includes are added to `included`.
pub(super) fn read(
    input: &Input,
    sources: &[Source],
    included: &mut Vec<PathBuf>,
) -> Result<Circuit, Failure> {
    let refuse =
        |cause: &str, hint: &str| Err(Failure::new(cause).of_kind(ErrorKind::InvalidSetting).with_hint(hint));
    let source = match sources {
        [source]
            if !source.text.is_empty() || (source.array.is_none() && !input.origin.paths().is_empty()) =>
        {
            source
        }
        _ => return refuse("--dialect is for a netlist, which is one file or one text", "leave it out"),
    };
    if input.field.is_some() {
        return refuse("the values of a netlist are real numbers", "leave out --field");
    }
    let mut options = Options::default();
    options.values.clone_from(&input.set);
    if let Some(Simulator::Given(dialect)) = input.simulator {
        options.dialect = Some(dialect);
    }
    // The name that each file first had, however the way to it is written.
    let mut names: HashMap<_, _> =
        HashMap::from_iter(fs::canonicalize(&source.name).map(|path| (path, source.name.clone())));
    let mut include = |from: &str, written: &str| {
        let path = locate(from, &source.name, written)
            .ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "there is no such file"))?;
        // A pipe or a device might never end.
        if !path.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let name = names.entry(path.canonicalize()?).or_insert_with(|| {
            included.push(path.clone());
            path.display().to_string()
        });
        // A netlist may be read again in another dialect, so a file that was seen before needs its content too.
        let bytes = read_within_limit(&path)?
            .ok_or_else(|| io::Error::other("it passes a quarter of the memory limit"))?;
        Ok(File::new(name.as_str(), bytes))
    };
    Circuit::read(&source.name, &source.text, &options, &mut include)
        .map_err(|error| Failure::in_text(error.file(), error.line(), error.refusal()))
}

/// A path is relative to the file that names it, or else to the netlist. One that was written on Windows may have
/// backslashes, the wrong letter case, or a folder of another machine.
fn locate(from: &str, netlist: &str, written: &str) -> Option<PathBuf> {
    let folders = [from, netlist].map(|name| Path::new(name).parent().unwrap_or(Path::new("")));
    let portable = written.replace('\\', "/");
    let exact = folders.iter().flat_map(|folder| [folder.join(written), folder.join(&portable)]);
    let is_foreign = portable.as_bytes().get(1) == Some(&b':');
    let relative = if is_foreign { portable.rsplit('/').next()? } else { &portable };
    exact
        .chain(folders.iter().filter_map(|folder| in_any_case(&folder.join(relative))))
        .find(|path| path.exists())
}

/// The one file in its folder whose name differs at most in letter case.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    let (folder, name) = (path.parent()?, path.file_name()?);
    let entries = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten();
    let mut alike = entries.map(|entry| entry.file_name()).filter(|other| other.eq_ignore_ascii_case(name));
    alike.next().filter(|_| alike.next().is_none()).map(|name| folder.join(name))
}

/// What a report says of how a netlist was read.
#[derive(Debug)]
pub(super) struct Remarks {
    pub(super) lines: Vec<String>,
    pub(super) notes: Vec<String>,
    /// What was rounded. The answer is for those numbers only.
    pub(super) rounding: Option<String>,
}

impl Remarks {
    pub(super) fn new(circuit: &Circuit) -> Self {
        let (nodes, unknowns) = (circuit.node_count(), circuit.problem().column_count());
        let shape =
            format!("{} and {}", count(nodes, "node voltage"), count(unknowns - nodes, "branch current"));
        let mut lines = vec![format!("Read as a netlist, by modified nodal analysis: {shape}.")];
        lines.extend(
            circuit.evidence().map(|sign| format!("Read as {} reads it, since {sign}.", circuit.dialect())),
        );
        lines.extend(match circuit.device_count() {
            0 if circuit.has_generic_values() => {
                Some("A value that only a model gives is generic.".to_owned())
            }
            0 => None,
            1 => Some("The diode or transistor is a small-signal model with generic values.".to_owned()),
            devices => Some(format!(
                "The {devices} diodes or transistors are small-signal models with generic values."
            )),
        });
        let mut notes: Vec<String> = circuit.notes().iter().map(|note| format!("Note: {note}.")).collect();
        let disputes = circuit.rivals().iter().flat_map(|rival| &rival.disputes);
        notes.extend(disputes.map(|dispute| {
            format!("Note: {dispute}. This is the reading of ngspice; --dialect chooses another.")
        }));
        let rounded = circuit.rounded_elements();
        let rounding = (!rounded.is_empty())
            .then(|| format!("the irrational values of {} were taken to 15 digits", list(rounded)));
        Self { lines, notes, rounding }
    }

    /// It must come before the report says how sure the answer is.
    pub(super) fn add_doubt(&self, report: &mut Report) {
        report.doubt(self.rounding.as_slice()).list_notes(self.rounding.clone());
    }
}
