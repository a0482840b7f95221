//! The refusal of a name that is not declared.
//!
//! Declaring a name makes it generic, which is wrong for `pi`, a Laplace variable or a function that has a definition.
//! So each hint says under which condition it holds, and a notation that is not read gets none.

use super::{Gap, Kind, Lexer, Meaning, Scope};
use crate::error::{Error, nearest, quote};

/// What kind of text a name stands in.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Context {
    /// Whether the text has a header to which names can be added.
    pub(crate) has_header: bool,
    pub(crate) has_equations: bool,
    pub(crate) has_symbols: bool,
    /// Whether the text has no `operator` line, so that one can be added.
    pub(crate) lacks_operator: bool,
    /// Whether the field is Q, and may become Q(i).
    pub(crate) is_rational: bool,
    /// Where the matrix or the equations start.
    pub(crate) body: usize,
}

/// Functions of other systems that are not read, in lower case, with what they are.
const NOT_READ: [(&str, &str); 7] = [
    ("integral integrate int laplace laplacetransform ztrans", "an integral or a transform"),
    ("piecewise ifelse if which", "a case distinction"),
    ("sum product prod", "a sum or a product over an index"),
    ("subs eval limit", "a substitution or a limit"),
    ("delay pre previous sample hold expectation steady_state", "a delay, an event or an expectation"),
    ("transpose ctranspose adjoint conj conjugate re im real imag", "a transpose or a conjugate"),
    ("eye zeros ones diag kron det trace tr expm", "a function of whole matrices"),
];

/// Names that are usual for an independent variable other than time.
const VARIABLES: [&str; 10] = ["x", "r", "s", "z", "tau", "τ", "theta", "θ", "xi", "ξ"];

#[cold]
pub(super) fn refusal(scope: &Scope<'_>, mut lexer: Lexer<'_>) -> Error {
    lexer.take_indices();
    let (name, next) = (lexer.word(), lexer.peek());
    let is_called = next.gap == Gap::None && (next.is(b'(') || next.is(b'['));
    let lower = name.to_lowercase();
    let foreign =
        NOT_READ.iter().find(|(names, _)| is_called && names.split(' ').any(|known| known == lower));
    let cause = match (foreign, lower.as_str()) {
        (Some((_, kind)), _) => format!("{} is {kind}, which dvsf does not read", quote(name)),
        (_, "nan" | "inf" | "infinity" | "oo" | "zoo") => format!("{} is not a finite number", quote(name)),
        (_, "true" | "false") => format!("{} is a truth value, and no equation or entry", quote(name)),
        _ => {
            let error = Error::new(format!("{} is not declared", quote(name))).blame(lexer.span());
            let undeclared = Undeclared { scope, name, text: lexer.text };
            let hints = if is_called { undeclared.of_function(next.peek()) } else { undeclared.of_name() };
            return if hints.is_empty() {
                error
            } else {
                error.with_hint(hints.join("; ").replace("?;", "?"))
            };
        }
    };
    Error::new(cause).blame(lexer.span())
}

struct Undeclared<'a> {
    scope: &'a Scope<'a>,
    name: &'a str,
    text: &'a str,
}

impl Undeclared<'_> {
    fn variable(&self) -> Option<&str> {
        self.scope.names().find(|&(_, meaning)| meaning == Meaning::Variable).map(|(name, _)| name)
    }

    /// Whether the matrix or the equations hold this name.
    fn mentions(&self, name: &str) -> bool {
        let mut lexer = Lexer::new(self.text, self.scope.context.body.min(self.text.len()));
        while lexer.kind != Kind::End && lexer.word() != name {
            lexer.advance();
        }
        lexer.kind != Kind::End
    }

    fn slip(&self) -> Option<String> {
        let mut candidates: Vec<&str> =
            self.scope.names().map(|(name, _)| name).chain(["exp", "sin", "cos", "der"]).collect();
        candidates.sort_unstable();
        nearest(self.name, candidates).map(|near| format!("did you mean {}?", quote(near)))
    }

    /// The hints for a name with brackets after it, whose `argument` starts at this token.
    fn of_function(&self, argument: Lexer<'_>) -> Vec<String> {
        let context = self.scope.context;
        let mut hints = Vec::from_iter(self.derivative().or_else(|| self.slip()));
        let is_variable =
            matches!(self.scope.declared(argument.word()), Some(Meaning::Variable | Meaning::Operator));
        if context.has_equations && argument.kind == Kind::Number && argument.peek().is(b')') {
            hints.push("leave out initial values, which do not change the count".into());
        } else if context.has_equations && is_variable {
            hints.push("list it under `unknowns:`, or under `functions:` if it is an unspecified input or coefficient".into());
        } else if context.has_header && is_variable && self.variable().is_some() {
            hints.push("if it is an unspecified function, list it under `functions:`".into());
        } else if context.has_header && self.name.chars().count() <= 2 {
            hints.push(
                "if it is a constant factor, write `*` after it and list it under `parameters:`".into(),
            );
        }
        hints
    }

    fn of_name(&self) -> Vec<String> {
        let context = self.scope.context;
        let mut hints = Vec::from_iter(self.derivative().or_else(|| self.product()).or_else(|| self.slip()));
        match self.name {
            "e" | "E" => hints.push("for a power of Euler's number write `exp(...)`".into()),
            "i" | "I" | "j" if context.is_rational && context.has_header => {
                hints.push("if it is the imaginary unit, add `field: Q(i)`".into());
            }
            _ if context.lacks_operator && context.has_equations => {
                hints.extend(self.as_operator_of_equations())
            }
            _ if context.lacks_operator => hints.extend(self.as_operator_of_matrix()),
            _ => {}
        }
        hints.extend(context.has_header.then(|| {
            let other = match self.variable() {
                _ if context.has_symbols => ", or else under `symbols:`",
                _ if context.has_equations => ", or else under `unknowns:` or `functions:`",
                Some(_) => ", or else under `functions:`",
                None => "",
            };
            let kind = if context.has_symbols { "a constant that commutes" } else { "a constant" };
            format!("if it is {kind}, list it under `parameters:`{other}")
        }));
        hints
    }

    /// For `dx`, `Dx`, `D2x`, `xdot` and the like.
    fn derivative(&self) -> Option<String> {
        let prefixes = [("d", 1), ("D", 1), ("der_", 1), ("dd", 2), ("D2", 2)];
        let suffixes = [("dot", 1), ("_dot", 1), ("ddot", 2), ("_ddot", 2)];
        let before =
            prefixes.into_iter().filter_map(|(prefix, order)| Some((self.name.strip_prefix(prefix)?, order)));
        let after =
            suffixes.into_iter().filter_map(|(suffix, order)| Some((self.name.strip_suffix(suffix)?, order)));
        let is_unknown = |name| {
            self.scope.context.has_equations && self.scope.declared(name).is_some_and(Meaning::has_column)
        };
        let (unknown, order) = before.chain(after).find(|&(name, _)| is_unknown(name))?;
        Some(format!("for a derivative write `{unknown}{}`", "'".repeat(order)))
    }

    fn product(&self) -> Option<String> {
        let mut halves = self.name.char_indices().skip(1).take(32).map(|(at, _)| self.name.split_at(at));
        let (a, b) = halves.find(|(a, b)| self.scope.declared(a).and(self.scope.declared(b)).is_some())?;
        Some(format!("for a product write `{a}*{b}`"))
    }

    fn as_operator_of_equations(&self) -> Vec<String> {
        let (name, variable) = (self.name, self.variable().unwrap_or("t"));
        let mut hints = Vec::from_iter(match name {
            "s" => Some("if it is the variable of the Laplace transform, add `operator: s`".to_owned()),
            "z" => Some(
                "if it is the variable of the z-transform, write each unknown with it, as in `X(z)`"
                    .to_owned(),
            ),
            "D" | "∂" => Some(format!("if it is d/d{variable}, add `operator: {name} = diff({variable})`")),
            "S" => Some(format!("if it is the shift, add `operator: S = shift({variable})`")),
            _ => None,
        });
        if VARIABLES.contains(&name) && !self.mentions(variable) {
            hints.push(format!("if it is the independent variable, add `operator: D = diff({name})`"));
        }
        hints
    }

    fn as_operator_of_matrix(&self) -> Option<String> {
        let first_of = |names: &[&'static str]| names.iter().copied().find(|name| self.mentions(name));
        let has_symbols = self.scope.context.has_symbols;
        match (self.name, first_of(&["D", "∂", "s"]), first_of(&["S", "s"])) {
            ("t" | "time" | "D" | "∂", Some(operator), _) if !has_symbols => {
                let t = first_of(&["t", "time", "x"]).unwrap_or("t");
                Some(format!("if `{operator}` is d/d{t}, add `operator: {operator} = diff({t})`"))
            }
            ("n" | "S", _, Some(operator)) if !has_symbols => {
                let n = first_of(&["n", "k"]).unwrap_or("n");
                Some(format!("if `{operator}` shifts {n} by 1, add `operator: {operator} = shift({n})`"))
            }
            (name, ..) if !self.mentions("s") => {
                Some(format!("if it is the variable of the polynomials, add `operator: {name}`"))
            }
            _ => None,
        }
    }
}
