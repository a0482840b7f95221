//! Where simulators read one netlist differently.

use std::fmt;

use serde::Serialize;

use crate::error::Span;

/// The simulator whose reading of a netlist is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// ngspice.
    Ngspice,
    /// LTspice.
    Ltspice,
    /// Xyce.
    Xyce,
}

impl Dialect {
    /// Each of them.
    pub const ALL: &[Self] = &[Self::Ngspice, Self::Ltspice, Self::Xyce];

    /// Its name in lower case, as an option takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ngspice => "ngspice",
            Self::Ltspice => "ltspice",
            Self::Xyce => "xyce",
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ngspice => "ngspice",
            Self::Ltspice => "LTspice",
            Self::Xyce => "Xyce",
        })
    }
}

/// Something in a netlist that ngspice and another simulator read differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    DigitsAfterScale,
    Atto,
    MegaAsX,
    Ground,
    ZeroResistance,
    StackedPowers,
    NegativeBase,
    Tie,
    Logarithm,
    CallersParameter,
    GlobalNode,
    /// These two only explain why a netlist could not be read.
    Indentation,
    DollarComment,
}

impl Topic {
    pub(crate) fn rival(self) -> Dialect {
        match self {
            Self::DigitsAfterScale | Self::Atto | Self::GlobalNode => Dialect::Ltspice,
            _ => Dialect::Xyce,
        }
    }

    /// Whether a netlist that ngspice can read may still have been meant otherwise. An indented element or a comment
    /// after `$` shows that the netlist is not Xyce's.
    pub(crate) fn leaves_doubt(self) -> bool {
        !matches!(self, Self::Indentation | Self::DollarComment | Self::GlobalNode)
    }

    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::DigitsAfterScale => "a value such as 4k7 is 4000 in ngspice and 4700 in LTspice",
            Self::Atto => "a value such as 1a is 1e-18 in ngspice and 1 in LTspice",
            Self::MegaAsX => "a value such as 1x is 1 in ngspice and 1e6 in Xyce",
            Self::Ground => "gnd is the ground in ngspice and LTspice, and an ordinary node in Xyce",
            Self::ZeroResistance => "a resistance of 0 is a small one in ngspice and a short circuit in Xyce",
            Self::StackedPowers => "2^3^2 is 64 in ngspice, and may be 512 elsewhere",
            Self::NegativeBase => "(-2)**3 is 8 in ngspice, and may be -8 elsewhere",
            Self::Tie => "nint(2.5) is 2 in ngspice, and may be 3 elsewhere",
            Self::Logarithm => "log has the base e in ngspice and LTspice, and 10 in Xyce",
            Self::CallersParameter => {
                "a subcircuit sees the parameters of its caller in ngspice, and may not elsewhere"
            }
            Self::GlobalNode => {
                "$G starts a comment in ngspice, and the name of a global node in LTspice and Xyce"
            }
            Self::Indentation => "an indented line is a comment in Xyce",
            Self::DollarComment => "$ starts a comment in ngspice, and not in Xyce",
        }
    }
}

/// The dialect that is followed, and what one reading of a netlist has noticed.
#[derive(Debug)]
pub(crate) struct Reading {
    pub(crate) dialect: Dialect,
    /// The first place of each topic.
    pub(crate) disputes: Vec<(Topic, Span)>,
    /// A simulator that the netlist shows itself to be for, and what shows it.
    pub(crate) evidence: Option<(Dialect, &'static str)>,
    /// Sentences on what was left out or may have been meant otherwise, each with its first place.
    pub(crate) notes: Vec<(String, Span)>,
}

impl Reading {
    /// A person is told of this many things.
    const MOST_NOTES: usize = 12;

    pub(crate) fn new(dialect: Dialect) -> Self {
        Self { dialect, disputes: Vec::new(), evidence: None, notes: Vec::new() }
    }

    /// Records the dispute, and returns whether `dialect` is the one that is followed.
    pub(crate) fn follows(&mut self, dialect: Dialect, topic: Topic, span: Span) -> bool {
        if self.disputes.iter().all(|(other, _)| *other != topic) {
            self.disputes.push((topic, span));
        }
        self.dialect == dialect
    }

    pub(crate) fn shows(&mut self, dialect: Dialect, sign: &'static str) {
        self.evidence.get_or_insert((dialect, sign));
    }

    pub(crate) fn note(&mut self, note: String, span: Span) {
        if self.notes.len() < Self::MOST_NOTES && self.notes.iter().all(|(other, _)| *other != note) {
            self.notes.push((note, span));
        }
    }
}
