//! What names mean.

use std::collections::HashMap;

use super::{Context, Lexer, undeclared};
use crate::error::{Error, Result, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Operator,
    Variable,
    /// A parameter or a generator of the field, by its place among the evaluator's values.
    Value(u32),
    Function(u32),
    /// An unknown or a symbol.
    Column(u32),
    /// A name from `let`, by its place among the evaluator's abbreviations.
    Abbreviation {
        index: u32,
        has_column: bool,
    },
    Builtin(Builtin),
}

impl Meaning {
    /// Whether it is, or holds, an unknown or a symbol.
    #[inline]
    pub(crate) fn has_column(self) -> bool {
        matches!(self, Self::Column(_) | Self::Abbreviation { has_column: true, .. })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Exp,
    Sin,
    Cos,
    Derivative,
    /// A well-known function with no exact arithmetic here, such as `sqrt`.
    Inexact,
    /// π, or the independent variable of a system with a commuting operator.
    Opaque,
}

const INEXACT: [&str; 54] = [
    "atan2",
    "arctan2",
    "hypot",
    "signum",
    "sind",
    "cosd",
    "tand",
    "coth",
    "sech",
    "csch",
    "arcsinh",
    "arccosh",
    "arctanh",
    "sqrt",
    "cbrt",
    "log",
    "ln",
    "log2",
    "log10",
    "abs",
    "sign",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "asin",
    "acos",
    "atan",
    "arcsin",
    "arccos",
    "arctan",
    "erf",
    "gamma",
    "factorial",
    "binomial",
    "floor",
    "ceil",
    "min",
    "max",
    "heaviside",
    "besselj",
    "bessely",
    "sinc",
    "mod",
    "asinh",
    "acosh",
    "atanh",
    "dirac",
    "diracdelta",
    "heavisidetheta",
    "unitstep",
];

impl Builtin {
    /// The function with this name. Mathematica's capitalised names, such as `Sin`, are accepted too.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        let exact = [("exp", Self::Exp), ("sin", Self::Sin), ("cos", Self::Cos)];
        (exact.into_iter().find(|(known, _)| is(known)).map(|(_, builtin)| builtin))
            .or_else(|| ["der", "diff", "derivative"].into_iter().any(is).then_some(Self::Derivative))
            .or_else(|| INEXACT.into_iter().any(is).then_some(Self::Inexact))
            .or_else(|| matches!(name, "pi" | "Pi" | "π").then_some(Self::Opaque))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scope<'a> {
    /// A fast lookup table for names of one ASCII letter, which are most of the names in a large matrix.
    letters: [Option<Meaning>; 128],
    names: HashMap<&'a str, Meaning, foldhash::fast::RandomState>,
    /// What decides the hint about an undeclared name.
    pub(crate) context: Context,
    /// If the operator commutes, `s(s + 1)` is a product, and not `s` applied to an argument.
    pub(crate) operator_commutes: bool,
}

impl<'a> Scope<'a> {
    pub(crate) fn with_capacity(names: usize) -> Self {
        let names = HashMap::with_capacity_and_hasher(names, Default::default());
        Self { letters: [None; 128], names, context: Context::default(), operator_commutes: false }
    }

    pub(crate) fn declare(&mut self, name: &'a str, meaning: Meaning) -> Result<()> {
        if matches!(name, "exp" | "sin" | "cos" | "der") {
            let error = Error::new(format!("{} is a built-in function", quote(name)));
            return Err(error.with_hint("use it without declaring it, or choose another name"));
        }
        if let [letter] = name.as_bytes() {
            self.letters[usize::from(*letter)] = Some(meaning);
        }
        let earlier = match self.names.insert(name, meaning) {
            None => return Ok(()),
            Some(Meaning::Operator) => "the operator",
            Some(Meaning::Variable) => "the operator's variable",
            Some(Meaning::Value(_)) => "a parameter or a generator of the field",
            Some(Meaning::Function(_)) => "a function",
            Some(Meaning::Abbreviation { .. }) => "an abbreviation",
            Some(_) => "an unknown or a symbol",
        };
        let cause = format!("{} is declared twice: it is also {earlier}", quote(name));
        Err(Error::new(cause).with_hint("rename one of the two"))
    }

    #[inline]
    pub(crate) fn declared(&self, name: &str) -> Option<Meaning> {
        match name.as_bytes() {
            [letter] => self.letters[usize::from(*letter)],
            _ => self.names.get(name).copied(),
        }
    }

    /// The meaning of the name at `lexer`, which takes in the name's indices if they are part of it.
    #[inline]
    pub(crate) fn resolve(&self, lexer: &mut Lexer<'_>) -> Result<Meaning> {
        if let Some(meaning) = lexer.indexed_word().and_then(|name| self.declared(name)) {
            lexer.take_indices();
            return Ok(meaning);
        }
        let name = lexer.word();
        let meaning = self.declared(name).or_else(|| Builtin::named(name).map(Meaning::Builtin));
        meaning.ok_or_else(|| undeclared::refusal(self, lexer.clone()))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = (&'a str, Meaning)> {
        self.names.iter().map(|(&name, &meaning)| (name, meaning))
    }
}
