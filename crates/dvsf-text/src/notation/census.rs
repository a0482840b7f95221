//! How the names of a text are used.

use std::collections::HashMap;
use std::ops::Range;

use super::Known;
use super::items::Item;
use crate::syntax::{Builtin, Gap, Kind};

/// How one name is used.
#[derive(Debug, Default)]
pub(super) struct Use {
    pub(super) name: String,
    /// Where it first stands.
    pub(super) span: Range<usize>,
    /// Whether it stands somewhere with no brackets after it.
    pub(super) is_bare: bool,
    /// Whether it stands somewhere with an argument such as `t`, `n + 1` or `-1`.
    pub(super) is_applied: bool,
    /// The name in the first such argument.
    pub(super) argument: Option<String>,
    /// Whether it is differentiated or shifted by itself.
    pub(super) is_dynamic: bool,
    pub(super) has_negative_power: bool,
}

#[derive(Debug, Default)]
pub(super) struct Census {
    /// In the order of their first uses. The functions that dvsf knows are left out where they are called.
    pub(super) names: Vec<Use>,
    places: HashMap<String, usize>,
    /// The first two variables that derivatives name.
    pub(super) variables: Vec<(String, Range<usize>)>,
    pub(super) has_derivative: bool,
    pub(super) has_shift: bool,
    /// Whether an argument is a whole number with a sign, as in Dynare's `x(-1)`.
    pub(super) has_timing: bool,
    /// The first name with any whole number for its argument.
    pub(super) value: Option<Range<usize>>,
}

/// Whether an argument is a whole number, and whether that has a sign.
pub(super) fn as_timing(group: &Item<'_>) -> Option<bool> {
    match group.inner.as_slice() {
        [number] if number.is_integer() => Some(false),
        [sign, number] if sign.is_sign() && number.is_integer() => Some(true),
        _ => None,
    }
}

/// The name in an argument such as `t`, `n + 1` or `1 + n`.
fn variable_of<'i, 'a>(group: &'i Item<'a>) -> Option<&'i Item<'a>> {
    let mut others = group.inner.iter().filter(|item| !item.is_sign() && !item.is_integer());
    let is_sum = group.inner.len() == 1 || group.inner.iter().any(Item::is_sign);
    others.next().filter(|name| name.is_name() && is_sum && others.next().is_none())
}

/// Whether a name that has an argument is a function that dvsf knows. A lead or a lag shows that it is not, since
/// `pi` and `gamma` are usual names in economics.
pub(super) fn is_builtin(name: &str, group: &Item<'_>, known: &Known<'_>) -> bool {
    let may_be_variable =
        |builtin| builtin == Builtin::Opaque || (name == "gamma" && as_timing(group) == Some(true));
    !known.has(name) && Builtin::named(name).is_some_and(|builtin| !may_be_variable(builtin))
}

impl Census {
    pub(super) fn get(&self, name: &str) -> Option<&Use> {
        self.places.get(name).map(|&place| &self.names[place])
    }

    /// The undeclared variable that the arguments name. In `x' = f(y)` the argument is none.
    pub(super) fn argument(&self, known: &Known<'_>) -> Option<&str> {
        let is_static = self.names.iter().all(|own| !own.is_dynamic);
        self.names.iter().find_map(|own| {
            let name = own.argument.as_deref().filter(|name| !known.has(name))?;
            let is_usual = matches!(name, "t" | "time" | "n" | "k" | "s" | "z" | "x" | "r");
            let is_variable = own.is_dynamic || is_static || is_usual || known.has(&own.name);
            (is_variable && self.get(name).is_none_or(|variable| !variable.is_dynamic)).then_some(name)
        })
    }

    fn entry(&mut self, name: &Item<'_>) -> &mut Use {
        let place = self.places.get(&*name.text).copied().unwrap_or_else(|| {
            self.places.insert(name.text.to_string(), self.names.len());
            self.names.push(Use { name: name.text.to_string(), span: name.span.clone(), ..Use::default() });
            self.names.len() - 1
        });
        &mut self.names[place]
    }

    pub(super) fn count(&mut self, level: &[Item<'_>], known: &Known<'_>) {
        for (place, item) in level.iter().enumerate() {
            let rest = &level[place + 1..];
            match item.kind {
                Kind::Name => self.name(item, rest, known),
                // The transform of a derivative holds initial values such as `x'(0)`.
                Kind::Primes(_) => {
                    self.has_derivative |= rest.first().is_none_or(|next| as_timing(next).is_none())
                }
                _ => self.count(&item.inner, known),
            }
        }
    }

    fn name(&mut self, name: &Item<'_>, rest: &[Item<'_>], known: &Known<'_>) {
        let primes = rest.iter().take_while(|item| matches!(item.kind, Kind::Primes(_))).count();
        let is_function = Builtin::named(&name.text).is_some_and(|builtin| builtin != Builtin::Opaque);
        let group = rest
            .get(primes)
            .filter(|next| next.is_arguments() || (is_function && next.is(b'(') && next.gap == Gap::Space));
        if let Some(group) = group.filter(|group| is_builtin(&name.text, group, known)) {
            if name.text == "der" {
                self.derivative(&group.inner, known);
            }
            return;
        }
        let mut is_dynamic = primes > 0;
        // Only these arguments make a function of the name. With any other, as in `s(s + 1)` or `k(x - y)`, it is a factor.
        let (mut is_applied, mut argument) = (false, None);
        match group.map(|group| (as_timing(group), variable_of(group))) {
            Some((Some(has_sign), _)) => {
                self.has_timing |= has_sign;
                self.value.get_or_insert(name.span.start..rest[primes].span.end);
                (is_applied, is_dynamic) = (true, has_sign);
            }
            Some((_, Some(variable))) if variable.text != name.text => {
                let is_shifted = rest[primes].inner.len() > 1;
                self.has_shift |= is_shifted;
                argument = Some(&variable.text);
                (is_applied, is_dynamic) = (true, is_dynamic || is_shifted);
            }
            _ => {}
        }
        let has_negative_power = match rest {
            [caret, next, ..] if caret.is(b'^') => next.inner.first().unwrap_or(next).is(b'-'),
            [power, ..] => power.text.starts_with('⁻'),
            _ => false,
        };
        let entry = self.entry(name);
        entry.is_applied |= is_applied;
        entry.is_bare |= group.is_none();
        if entry.argument.is_none() {
            entry.argument = argument.map(|name| name.to_string());
        }
        entry.is_dynamic |= is_dynamic;
        entry.has_negative_power |= has_negative_power;
    }

    /// Takes note of the arguments of `der`.
    fn derivative(&mut self, arguments: &[Item<'_>], known: &Known<'_>) {
        self.has_derivative = true;
        let mut parts = arguments.split(|item| item.is(b','));
        if let Some([name] | [name, _]) = parts.next()
            && name.is_name()
            && Builtin::named(&name.text).is_none()
        {
            self.entry(name).is_dynamic = true;
        }
        for part in parts {
            if let [variable] = part
                && variable.is_name()
                && !known.has(&variable.text)
                && self.variables.len() < 2
                && self.variables.iter().all(|(other, _)| *other != variable.text)
            {
                self.variables.push((variable.text.to_string(), variable.span.clone()));
            }
        }
    }
}
