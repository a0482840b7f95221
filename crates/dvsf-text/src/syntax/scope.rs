//! What names mean.

use std::collections::HashMap;

use crate::error::{Error, Result, nearest, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Operator,
    Variable,
    /// A parameter or a generator of the field, by its place among the evaluator's values.
    Value(u32),
    Function(u32),
    /// An unknown or a symbol.
    Column(u32),
    Builtin(Builtin),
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

const INEXACT: [&str; 34] = [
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
    /// The header keys under which a name could be declared, for the hint about an undeclared name.
    pub(crate) keys: &'static str,
    /// If the operator commutes, `s(s + 1)` is a product, and not `s` applied to an argument.
    pub(crate) operator_commutes: bool,
}

impl<'a> Scope<'a> {
    pub(crate) fn with_capacity(names: usize) -> Self {
        let names = HashMap::with_capacity_and_hasher(names, Default::default());
        Self { letters: [None; 128], names, keys: "", operator_commutes: false }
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

    #[inline]
    pub(crate) fn resolve(&self, name: &str) -> Result<Meaning> {
        let meaning = self.declared(name).or_else(|| Builtin::named(name).map(Meaning::Builtin));
        meaning.ok_or_else(|| self.undeclared(name))
    }

    #[cold]
    fn undeclared(&self, name: &str) -> Error {
        let error = Error::new(format!("{} is not declared", quote(name)));
        let is_column = |name: &str| matches!(self.declared(name), Some(Meaning::Column(_)));
        let has_variable = self.names.values().any(|meaning| *meaning == Meaning::Variable);
        let mut halves = name.char_indices().skip(1).take(32).map(|(at, _)| name.split_at(at));
        let mut candidates: Vec<&str> =
            self.names.keys().copied().chain(["exp", "sin", "cos", "der"]).collect();
        candidates.sort_unstable();
        let derived = name.strip_prefix('d').or_else(|| name.strip_suffix("dot")).filter(|x| is_column(x));
        let special = if let Some(unknown) = derived.filter(|_| has_variable) {
            format!("for a derivative write `{unknown}'`")
        } else if let Some((a, b)) = halves.find(|(a, b)| self.declared(a).and(self.declared(b)).is_some()) {
            format!("for a product write `{a}*{b}`")
        } else if let Some(near) = nearest(name, candidates) {
            format!("did you mean {}?", quote(near))
        } else {
            match name {
                "e" | "E" => "for the exponential function write `exp(...)`",
                "i" | "I" => "for the imaginary unit add `field: Q(i)`",
                "t" | "D" | "∂" if !has_variable => "for d/dt add `operator: D = diff(t)`",
                "n" | "S" if !has_variable => "for a shift add `operator: S = shift(n)`",
                _ => "",
            }
            .to_owned()
        };
        match (special.as_str(), self.keys) {
            ("", "") => error,
            ("", keys) => error.with_hint(format!("declare it under {keys}")),
            (_, "") => error.with_hint(special),
            (_, keys) if special.ends_with('?') => {
                error.with_hint(format!("{special} If not, declare it under {keys}"))
            }
            (_, keys) => error.with_hint(format!("{special}, or declare it under {keys}")),
        }
    }
}
