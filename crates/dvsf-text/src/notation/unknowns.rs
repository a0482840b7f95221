//! Which of the undeclared names are the unknowns, and what to say if that is in doubt.

use std::collections::HashSet;

use super::census::Use;
use crate::error::{Error, Result};
use crate::syntax::Builtin;

/// A message lists at most this many names.
const MOST_LISTED: usize = 24;

/// The undeclared names of equations that list no unknowns.
pub(super) struct Candidates<'a> {
    pub(super) free: Vec<&'a Use>,
    pub(super) variable: &'a str,
    pub(super) equations: usize,
    /// Whether the equations have Dynare's timing, where a bare name is a present value.
    pub(super) is_timed: bool,
    /// Whether the header has `parameters:` or `functions:`, which a hint must not add again.
    pub(super) has_lists: bool,
}

pub(super) struct Roles {
    pub(super) unknowns: Vec<String>,
    pub(super) constants: Vec<String>,
}

fn names(uses: &[&Use]) -> Vec<String> {
    uses.iter().map(|own| own.name.clone()).collect()
}

/// Whether a name often means something other than a constant, so that it is never taken for one unasked.
fn is_reserved(name: &str) -> bool {
    "i I j im s z t D e E oo zoo nan NaN Inf True False".split(' ').any(|reserved| reserved == name)
        || Builtin::named(name).is_some_and(|builtin| builtin != Builtin::Inexact)
}

impl Candidates<'_> {
    /// Where each unknown is written with its argument, as computer algebra prints it, the bare names are constants.
    /// Otherwise the names are all unknowns, if there are as many as equations.
    pub(super) fn roles(&self) -> Result<Roles> {
        let all: HashSet<&str> = self.free.iter().map(|own| own.name.as_str()).collect();
        let (applied, bare): (Vec<&Use>, Vec<&Use>) = self.free.iter().partition(|own| own.is_applied);
        let misspelt = self.free.iter().find_map(|own| Some((own, self.misspelling(own, &all)?)));
        let is_printed = !self.is_timed
            && misspelt.is_none()
            && applied.iter().all(|own| !own.is_bare)
            && bare.iter().all(|own| !own.is_dynamic && !is_reserved(&own.name));
        if is_printed && applied.len() == self.equations {
            return Ok(Roles { unknowns: names(&applied), constants: names(&bare) });
        }
        if self.free.len() == self.equations && self.free.iter().all(|own| self.notation(&own.name).is_none())
        {
            return Ok(Roles { unknowns: names(&self.free), constants: Vec::new() });
        }
        let plural =
            |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let is_short = (1..=MOST_LISTED).contains(&self.free.len());
        let shown = if is_short { format!(" ({})", names(&self.free).join(", ")) } else { String::new() };
        let error = Error::new(format!(
            "the unknowns are not listed, and it is not clear which they are: the text has {}{shown} and {}",
            plural(self.free.len(), "undeclared name"),
            plural(self.equations, "equation")
        ));
        Err(match (misspelt, bare.iter().find(|own| !own.is_dynamic)) {
            (Some((own, hint)), _) => {
                error.with_hint(format!("{hint}; otherwise declare the names")).blame(own.span.clone())
            }
            (None, Some(own)) => error.with_hint(self.declarations()).blame(own.span.clone()),
            (None, None) => error.with_hint(self.declarations()),
        })
    }

    /// What to write, if a name is a piece of a notation that is not read.
    fn notation(&self, name: &str) -> Option<String> {
        let variable = self.variable;
        if name.strip_prefix('d') == Some(variable) || name.starts_with('∂') {
            Some(format!("if `{name}` is part of a derivative, write that with primes, as in `x''`"))
        } else if name.len() > 1 && name.ends_with('_') {
            Some("write an index as an argument, as in `a(n+1)` and `a(n)`".to_owned())
        } else if matches!(Builtin::named(name), Some(Builtin::Exp | Builtin::Sin | Builtin::Cos)) {
            Some(format!("put the argument of a function in brackets, as in `{name}({variable})`"))
        } else {
            None
        }
    }

    /// What to write, if a name is probably a derivative, an operator or a product of one of `all` the names.
    fn misspelling(&self, own: &Use, all: &HashSet<&str>) -> Option<String> {
        let (name, variable) = (own.name.as_str(), self.variable);
        let suffixes = ["dot", "_dot"].map(|suffix| name.strip_suffix(suffix));
        let stems = suffixes.into_iter().chain([name.strip_prefix(['d', 'D'])]).flatten();
        let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
        match stems.into_iter().find(|stem| all.contains(stem)) {
            _ if own.is_applied && !name.ends_with('_') => None,
            Some(unknown) => Some(format!("if `{name}` is a derivative, write `{unknown}'`")),
            None if name == "D" => {
                Some(format!("if `D` is d/d{variable}, add `operator: D = diff({variable})`"))
            }
            None if matches!(name, "I" | "i" | "j")
                && !own.is_dynamic
                && self.free.iter().any(|other| other.is_applied) =>
            {
                Some(format!("if `{name}` is the imaginary unit, add `field: Q(i)`"))
            }
            None if all.contains(rest) && rest.chars().count() == 1 && !first.starts_with('∂') => {
                Some(format!("if `{name}` is a product, write `{first}*{rest}`"))
            }
            None => self.notation(name),
        }
    }

    /// The hint that says what to declare, with the very lines if the derivatives and the arguments suggest them.
    fn declarations(&self) -> String {
        let Self { free, equations, .. } = self;
        let dynamic = free.iter().filter(|own| own.is_dynamic).count();
        let has_spare_equations = free.len() < *equations;
        let is_unknown =
            |own: &&Use| has_spare_equations || own.is_dynamic || (dynamic < *equations && own.is_applied);
        let (unknowns, others): (Vec<&Use>, Vec<&Use>) = free.iter().copied().partition(is_unknown);
        let (functions, parameters): (Vec<&Use>, Vec<&Use>) =
            others.into_iter().partition(|own| own.is_applied);
        let may_be_variable = parameters.iter().any(|own| own.name == "x");
        let is_guessed = (unknowns.len() == *equations || has_spare_equations)
            && (1..=MOST_LISTED).contains(&free.len())
            && free.iter().all(|own| own.is_dynamic || own.is_applied || !is_reserved(&own.name))
            && !(self.has_lists || may_be_variable);
        if !is_guessed {
            let variable = if may_be_variable {
                "; if `x` is the independent variable, add `operator: D = diff(x)`"
            } else {
                ""
            };
            return format!(
                "list them first under `unknowns:`, any constants under `parameters:`, and any inputs under `functions:`{variable}"
            );
        }
        let lists = [("unknowns", &unknowns), ("functions", &functions), ("parameters", &parameters)];
        let lines = lists
            .iter()
            .filter(|(_, uses)| !uses.is_empty())
            .map(|(key, uses)| format!("{key}: {};", names(uses).join(", ")));
        let constants = if parameters.is_empty() { "" } else { ", and the parameters are constant" };
        format!("if these roles are right{constants}, begin with `{}`", lines.collect::<Vec<_>>().join(" "))
    }
}
