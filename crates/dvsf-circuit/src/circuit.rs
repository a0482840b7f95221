//! A netlist that has been read, in the dialect that was asked for or that it shows.

use std::io;
use std::str::FromStr;

use dvsf_model::parts::Labels;
use dvsf_model::{ErrorKind, Refusal};
use dvsf_text::{Problem, quote};

use crate::dialect::{Reading, Topic};
use crate::error::{Fault, Result};
use crate::network::{Kind, Network};
use crate::read::{Assignment, Definitions, Files, Include, Source};
use crate::stamp::{self, Numbers};
use crate::{Dialect, Error, expand};

/// How to read a netlist. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The simulator to follow. Without one, it is the one that the netlist shows itself to be for, or else ngspice.
    pub dialect: Option<Dialect>,
    /// Values in place of those that `.param` gives outside subcircuits, each written `NAME=VALUE`.
    pub values: Vec<String>,
}

/// A circuit and its equations, by modified nodal analysis.
///
/// The unknowns are the voltages of the nodes and the currents through V, L, E and H. Each independent source is an
/// unspecified function, and each part of a diode or a transistor has a generic value.
#[derive(Debug)]
pub struct Circuit {
    problem: Problem,
    pub(crate) network: Network,
    pub(crate) numbers: Numbers,
    dialect: Dialect,
    evidence: Option<&'static str>,
    notes: Vec<String>,
    rivals: Vec<Rival>,
}

/// The same netlist as another simulator reads it, where nothing shows which is meant.
#[derive(Debug)]
pub struct Rival {
    /// That reading.
    pub circuit: Circuit,
    /// What the two read differently, each with its line.
    pub disputes: Vec<String>,
    /// Whether that is only the node `gnd`.
    pub is_about_ground: bool,
}

/// One reading of a netlist, and what it noticed, whether or not it failed.
struct Attempt {
    circuit: std::result::Result<Circuit, Error>,
    evidence: Option<(Dialect, &'static str)>,
    disputes: Vec<(Topic, String)>,
}

impl Circuit {
    /// Reads the netlist `text`, whose first line is its title. `name` is what messages and `include` call it.
    ///
    /// If no dialect is given or shown and simulators differ on the text, this is ngspice's reading.
    /// `dvsf::Solver::circuit` then refuses the circuit if another reading has another answer.
    pub fn read(
        name: &str,
        text: &str,
        options: &Options,
        include: Include<'_>,
    ) -> std::result::Result<Self, Error> {
        let mut attempt = |dialect| Attempt::new(name, text, dialect, &options.values, include);
        let Attempt { circuit, evidence, disputes } = attempt(options.dialect.unwrap_or(Dialect::Ngspice));
        match evidence {
            _ if options.dialect.is_some() => return circuit,
            Some((Dialect::Ngspice, sign)) => return Ok(Self { evidence: Some(sign), ..circuit? }),
            Some((dialect, sign)) => return Ok(Self { evidence: Some(sign), ..attempt(dialect).circuit? }),
            None => {}
        }
        let with = |dialect: Dialect| disputes.iter().filter(move |(topic, _)| topic.rival() == dialect);
        let mut circuit = circuit.map_err(|error| {
            let may_help =
                |dialect: &&Dialect| error.kind() != ErrorKind::Limit && with(**dialect).next().is_some();
            match Dialect::ALL.iter().filter(may_help).find(|&&dialect| attempt(dialect).circuit.is_ok()) {
                Some(&dialect) => {
                    let (_, why) = with(dialect).next().expect("there is a dispute");
                    error.with_hint(format!(
                        "if this is for {dialect}, give --dialect {}: {why}",
                        dialect.name()
                    ))
                }
                None => error,
            }
        })?;
        for &dialect in Dialect::ALL {
            let doubts: Vec<_> = with(dialect).filter(|(topic, _)| topic.leaves_doubt()).collect();
            // What only ngspice can read shows that the netlist is not for the other.
            if doubts.is_empty() || with(dialect).any(|(topic, _)| !topic.leaves_doubt()) {
                continue;
            }
            circuit.rivals.extend(attempt(dialect).circuit.ok().map(|rival| Rival {
                circuit: rival,
                is_about_ground: doubts.iter().all(|(topic, _)| *topic == Topic::Ground),
                disputes: doubts.iter().map(|(_, sentence)| sentence.clone()).collect(),
            }));
        }
        Ok(circuit)
    }

    /// The nodal equations, in the operator `s`. `Display` writes them with the names of the nodes.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The unknowns in the order of the columns, as `v(out)` and `i(V1)`.
    ///
    /// Equation k is the current law at the node of unknown k, or the law of its element.
    pub fn unknowns(&self) -> impl ExactSizeIterator<Item = String> {
        (0..self.labels().len()).map(|column| self.labels().unknown(column))
    }

    /// The simulator whose reading this is.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Sentences on what was left out, or may have been meant otherwise.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The number of diodes and transistors. Each is a small-signal model with generic values.
    pub fn device_count(&self) -> usize {
        self.network.elements.kinds.iter().filter(|&&kind| kind == Kind::Device).count()
    }

    /// The elements whose values are irrational and had to be taken to 15 digits. Mostly there are none.
    pub fn rounded_elements(&self) -> Vec<&str> {
        let mut elements = self.network.rounded.clone();
        elements.sort_unstable();
        elements.dedup();
        elements.into_iter().map(|element| self.network.elements.names.get(element as usize)).collect()
    }

    pub(crate) fn labels(&self) -> &Labels {
        self.problem.labels.as_ref().expect("the equations of a circuit have labels")
    }
}

/// For the `dvsf` crate. These are not part of the stable API.
#[doc(hidden)]
impl Circuit {
    pub fn rivals(&self) -> &[Rival] {
        &self.rivals
    }

    /// What shows the dialect, if the netlist was left to show it.
    pub fn evidence(&self) -> Option<&'static str> {
        self.evidence
    }

    pub fn node_count(&self) -> usize {
        (0..self.labels().len()).filter(|&at| !self.labels().is_current(at)).count()
    }

    pub fn has_generic_values(&self) -> bool {
        !self.network.parameters.is_empty()
    }

    pub fn into_problem(self) -> Problem {
        self.problem
    }
}

/// Reads a netlist that includes no file.
impl FromStr for Circuit {
    type Err = Error;

    fn from_str(text: &str) -> std::result::Result<Self, Error> {
        Self::read("netlist", text, &Options::default(), &mut |_, _| Err(io::ErrorKind::NotFound.into()))
    }
}

impl Attempt {
    fn new(name: &str, text: &str, dialect: Dialect, values: &[String], include: Include<'_>) -> Self {
        let mut reading = Reading::new(dialect);
        let mut files = Files::new(name, text, &mut reading);
        let result = files.load(include, &mut reading).and_then(|()| {
            // The user's values are a file of their own, so that a refusal can point into them.
            let cards: String = values.iter().map(|value| value.replace('\n', " ") + "\n").collect();
            files.sources.push(Source::new(
                files.sources.len() as u32,
                "--set".to_owned(),
                cards.into(),
                &mut reading,
            ));
            let definitions = Definitions::new(&files, &mut reading)?;
            let mut network =
                expand::expand(&files, &definitions, &settings(&files, &definitions)?, &mut reading)?;
            stamp::equations(&mut network).map(|equations| (equations, network))
        });
        let cited =
            |sentence: &str, span: crate::error::Span| format!("{sentence} ({})", span.cite(&files.sources));
        let circuit =
            result.map_err(|fault| fault.located(&files.sources)).map(|((model, numbers), network)| {
                let notes = reading.notes.iter().map(|(note, span)| cited(note, *span)).collect();
                Circuit {
                    problem: model.into(),
                    network,
                    numbers,
                    dialect,
                    evidence: None,
                    notes,
                    rivals: Vec::new(),
                }
            });
        let disputes =
            reading.disputes.iter().map(|&(topic, span)| (topic, cited(topic.describe(), span))).collect();
        Self { circuit, evidence: reading.evidence, disputes }
    }
}

/// The user's values, which are the cards of the last file. Each must be for a parameter that the netlist names.
fn settings<'a>(files: &'a Files<'_>, definitions: &Definitions<'a>) -> Result<Vec<Assignment<'a>>> {
    let mut all = Vec::new();
    for &span in &files.sources[files.sources.len() - 1].cards {
        let refuse =
            |cause: String| Fault::from(Refusal::new(cause).of_kind(ErrorKind::InvalidSetting)).at_span(span);
        let card = files.word(span);
        let (head, assignments) = card.assignments()?;
        if !head.trimmed().text.is_empty() {
            return Err(refuse(format!("{card} is not of the form NAME=VALUE")));
        }
        let is_known = |Assignment { name, .. }: &&Assignment<'_>| {
            definitions.blocks[0].parameters.contains_key(&name.key())
                || definitions.stepped.contains(&name.key())
        };
        if let Some(unknown) = assignments.iter().find(|assignment| !is_known(assignment)) {
            return Err(refuse(format!(
                "no `.param` outside a subcircuit defines {}",
                quote(unknown.name.text)
            )));
        }
        all.extend(assignments);
    }
    Ok(all)
}
