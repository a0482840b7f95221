//! The operator of equations that do not name one.

use std::collections::HashSet;

use dvsf_field::symbolic::Rule;

use super::header::Header;
use crate::Key;
use crate::syntax::{Builtin, Kind, Lexer};

#[derive(Debug)]
pub(super) struct Inferred<'a> {
    pub(super) rule: Rule,
    /// The variable, if an argument names it.
    pub(super) variable: Option<&'a str>,
    /// Whether no derivative and no shift occurs.
    pub(super) is_static: bool,
}

/// The first derivative or shifted unknown decides. With neither, `x[n]`, `x(n)` and `f(k + 1)` mean a shift.
pub(super) fn infer<'a>(header: &Header<'a>, generators: &[String]) -> Inferred<'a> {
    let start = header.abbreviations.first().map_or(header.body.start, |first| first.value.start);
    let mut lexer = Lexer::new(header.text(), start);
    let has_brackets = lexer.text[start..].contains(['(', '[', '（', '［']);
    let set = |key| -> HashSet<&str, foldhash::fast::RandomState> {
        header.names(key).iter().copied().filter(|_| has_brackets).collect()
    };
    let (mut unknowns, functions, parameters) =
        (set(Key::Unknowns), set(Key::Functions), set(Key::Parameters));
    unknowns.extend(header.abbreviations.iter().map(|definition| definition.name));
    let is_declared = |name: &str| {
        [&unknowns, &functions, &parameters].iter().any(|names| names.contains(name))
            || generators.iter().any(|generator| generator == name)
    };
    let (mut rule, mut variable, mut looks_discrete) = (None, header.argument, false);
    let mut name = "";
    while lexer.kind != Kind::End && (rule.is_none() || (variable.is_none() && has_brackets)) {
        match lexer.kind {
            Kind::Name => {
                if lexer.indexed_word().is_some_and(&is_declared) {
                    lexer.take_indices();
                }
                name = lexer.word();
            }
            Kind::Primes(_) => rule = rule.or(Some(Rule::Diff)),
            Kind::Mark(opener @ (b'(' | b'[')) if !name.is_empty() => {
                let is_unknown = unknowns.contains(name);
                if is_unknown || functions.contains(name) {
                    let argument = Argument::scan(lexer.peek(), is_declared);
                    variable = variable.or(argument.variable);
                    looks_discrete |=
                        argument.is_shifted || (opener == b'[' && argument.variable != Some("t"));
                    rule = rule.or((argument.is_shifted && is_unknown).then_some(Rule::Shift));
                } else if !is_declared(name) && Builtin::named(name) == Some(Builtin::Derivative) {
                    rule = rule.or(Some(Rule::Diff));
                }
                name = "";
            }
            _ => name = "",
        }
        lexer.advance();
    }
    looks_discrete |= matches!(variable, Some("n" | "k"));
    Inferred {
        is_static: rule.is_none(),
        rule: rule.unwrap_or(if looks_discrete { Rule::Shift } else { Rule::Diff }),
        variable,
    }
}

struct Argument<'a> {
    variable: Option<&'a str>,
    is_shifted: bool,
}

impl<'a> Argument<'a> {
    /// Looks at the tokens up to the next bracket.
    fn scan(mut lexer: Lexer<'a>, is_declared: impl Fn(&str) -> bool) -> Self {
        let (mut variable, mut has_sign) = (None, false);
        while !matches!(lexer.kind, Kind::End | Kind::Mark(b'(' | b')' | b'[' | b']')) {
            if lexer.kind == Kind::Name
                && !is_declared(lexer.word())
                && Builtin::named(lexer.word()).is_none()
            {
                variable = variable.or(Some(lexer.word()));
            }
            has_sign |= lexer.is(b'+') || lexer.is(b'-');
            lexer.advance();
        }
        Self { variable, is_shifted: has_sign && variable.is_some() }
    }
}
