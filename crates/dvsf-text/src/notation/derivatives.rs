//! The spellings of a derivative, each rewritten as `der(x, t, 2)` or with primes.

use std::collections::VecDeque;
use std::ops::Range;

use super::items::{self, Item};
use super::{Known, each_level};
use crate::syntax::{Builtin, Gap, Kind, superscript_digit};

/// Letters that have a character with one dot above, and with two, each followed by that character.
const DOTTED: [&str; 2] = ["aȧbḃcċdḋeėfḟgġhḣmṁnṅoȯpṗrṙsṡtṫwẇxẋyẏzż", "aäeëhḧiïoötẗuüwẅxẍyÿ"];
/// The combining characters for one, two and three dots above.
const DOTS: [char; 3] = ['\u{307}', '\u{308}', '\u{20db}'];
/// The names of variables that are not one letter, for the denominator of `dx/dtau`.
const LONG_VARIABLES: [&str; 4] = ["time", "tau", "theta", "xi"];

/// Whether a name shows that a text has derivatives.
pub(super) fn is_function(name: &str) -> bool {
    Builtin::named(name) == Some(Builtin::Derivative) || name == "Differential" || name.ends_with(".diff")
}

/// Removes ModelingToolkit's definitions such as `D = Differential(t)`, and returns each name with its variable.
pub(super) fn take_aliases<'a>(body: &mut Vec<Item<'a>>) -> Vec<(String, Item<'a>)> {
    let mut aliases = Vec::new();
    while let [name, equals, differential, group, _, ..] = body.as_slice()
        && let ([variable], true) =
            (group.inner.as_slice(), equals.text == "=" && differential.text == "Differential")
        && !body[4].is_arguments()
    {
        aliases.push((name.text.to_string(), variable.clone()));
        body.drain(..4 + usize::from(body[4].is(b';') && body.len() > 5));
    }
    aliases
}

pub(super) fn rewrite<'a>(
    expressions: &mut [Vec<Item<'a>>],
    known: &Known<'_>,
    aliases: &[(String, Item<'a>)],
) {
    let derivatives = Derivatives { known, aliases };
    for expression in expressions {
        each_level(expression, &mut |level| derivatives.level(level));
    }
}

struct Derivatives<'k, 'a> {
    known: &'k Known<'k>,
    aliases: &'k [(String, Item<'a>)],
}

/// d/dt, as the arguments that follow the operand in a call of `der`, each after its comma.
type Order<'a> = Vec<Item<'a>>;

fn listed<'a>(arguments: impl IntoIterator<Item = Item<'a>>) -> Order<'a> {
    arguments.into_iter().flat_map(|item| [Item::new(",", &item.span), item]).collect()
}

impl<'a> Derivatives<'_, 'a> {
    fn level(&self, level: &mut Vec<Item<'a>>) {
        let mut rest = VecDeque::from(std::mem::take(level));
        // Maple quotes `$` and `@@` where it writes them as functions.
        rest.retain(|item| item.text != "`");
        while !rest.is_empty() {
            let (gap, start) = (rest[0].gap, rest[0].span.start);
            let found = self
                .leibniz(&mut rest)
                .or_else(|| self.applied(&mut rest))
                .or_else(|| self.called(&mut rest));
            if let Some((operand, order)) = found {
                push_derivative(level, gap, start, operand, order, &mut rest);
            } else if let Some((operand, order)) = self.method(level, &mut rest) {
                push_derivative(level, operand[0].gap, operand[0].span.start, operand, order, &mut rest);
            } else if is_bracketed_derivative(&rest[0]) && rest.get(1).is_some_and(Item::is_arguments) {
                // Maple prints `(D(x))(t)`.
                let call = rest.pop_front().and_then(|mut group| group.inner.pop()).expect("it was seen");
                let (operand, order) = operand_and_order(call);
                push_derivative(level, gap, start, operand, order, &mut rest);
            } else if let Some(shifted) = self.shift(&mut rest) {
                level.extend(shifted);
            } else {
                let item = rest.pop_front().expect("there is one");
                level.extend(self.dotted(&item).map_or(vec![item], Vec::from));
            }
        }
    }

    /// The operator that the items start with, and their number: `Differential(t)`, `(D@@2)` or `Derivative[2]`.
    fn operator(&self, items: &[Item<'a>]) -> Option<(Order<'a>, usize)> {
        let first = items.first().filter(|first| !self.known.has(&first.text))?;
        let group = items.get(1).filter(|group| group.is_arguments());
        if let Some((_, variable)) = self.aliases.iter().find(|(name, _)| *name == first.text) {
            return Some((listed([Item::new(variable.text.clone(), &first.span)]), 1));
        }
        match (&*first.text, group.map(|group| group.inner.as_slice())) {
            ("D", _) => Some((Vec::new(), 1)),
            ("Differential", Some([variable] | [variable, _, _])) if variable.is_name() => {
                Some((listed(group?.inner.iter().step_by(2).cloned()), 2))
            }
            ("Derivative", Some([order])) if order.is_integer() => Some((listed([order.clone()]), 2)),
            ("@", _) => match items {
                [_, at, group, ..] if at.text == "@" => match group.inner.as_slice() {
                    [name, _, order] if name.text == "D" => Some((listed([order.clone()]), 3)),
                    _ => None,
                },
                _ => None,
            },
            ("(", _) => {
                let (order, length) = self.operator(&first.inner)?;
                let power = match &first.inner[length..] {
                    [] => None,
                    [caret, power] if caret.is(b'^') => Some(power),
                    [at, again, power] if at.text == "@" && again.text == "@" => Some(power),
                    _ => return None,
                };
                Some((order.into_iter().chain(listed(power.cloned())).collect(), 1))
            }
            _ => None,
        }
    }

    /// An operator with its operand in brackets. `D(t)` is a function that is named D.
    fn applied(&self, rest: &mut VecDeque<Item<'a>>) -> Option<(Vec<Item<'a>>, Order<'a>)> {
        let (mut order, length) = self.operator(rest.make_contiguous())?;
        let operand = rest.get(length).filter(|group| group.is_arguments())?;
        let is_function =
            |item: &Item<'_>| item.is_name() && !matches!(&*item.text, "t" | "time" | "n" | "k" | "s" | "z");
        let has_unknown =
            operand.any(&mut |item| is_function(item) || (item.is_name() && self.known.has(&item.text)));
        if rest[0].text == "D" && !has_unknown {
            return None;
        }
        let (operand, more) = operand_and_order(rest.drain(..=length).next_back().expect("it was seen"));
        order.extend(more);
        Some((operand, order))
    }

    /// `diff(x, t$2)` or `Derivative(x(t), (t, 2))`.
    fn called(&self, rest: &mut VecDeque<Item<'a>>) -> Option<(Vec<Item<'a>>, Order<'a>)> {
        let is_call =
            Builtin::named(&rest[0].text) == Some(Builtin::Derivative) && !self.known.has(&rest[0].text);
        rest.get(1).filter(|group| is_call && group.is_arguments())?;
        rest.drain(..2).next_back().map(operand_and_order)
    }

    /// SymPy's `x.diff(t)`, `x(t).diff(t, 2)` and `(x + y).diff(t)`, whose operand may be the end of `level`.
    fn method(
        &self,
        level: &mut Vec<Item<'a>>,
        rest: &mut VecDeque<Item<'a>>,
    ) -> Option<(Vec<Item<'a>>, Order<'a>)> {
        let (operand, length) = if let Some(name) =
            rest[0].text.strip_suffix(".diff").filter(|_| !self.known.has(&rest[0].text))
        {
            rest.get(1).filter(|group| group.is_arguments())?;
            (vec![Item::new(name.to_owned(), &rest[0].span).after(rest[0].gap)], 1)
        } else {
            rest.get(2)
                .filter(|group| rest[0].text == "." && rest[1].text == "diff" && group.is_arguments())?;
            let is_call =
                matches!(level.as_slice(), [.., name, group] if name.is_name() && group.is_arguments());
            (level.split_off(level.len().checked_sub(1 + usize::from(is_call))?), 2)
        };
        Some((operand, flattened(rest.drain(..=length).next_back().expect("it was seen").inner)))
    }

    /// `dx/dt`, `d^2x/dt^2`, `d(x + y)/dt` and `d/dt (x + y)`.
    fn leibniz(&self, rest: &mut VecDeque<Item<'a>>) -> Option<(Vec<Item<'a>>, Order<'a>)> {
        let items = &*rest.make_contiguous();
        let first = items.first().filter(|first| first.is_name())?;
        let glued = first.text.strip_prefix(['d', '∂'])?;
        let name = glued.trim_start_matches(|c: char| c.is_ascii_digit());
        let (mut power, mut at) = (glued[..glued.len() - name.len()].to_owned(), 1);
        let mut operand = Vec::new();
        if glued.is_empty() {
            (power, at) = exponent(items, 1);
            at += usize::from(items.get(at)?.is_name());
            operand.extend(items[..at].last().filter(|name| at > 1 && name.is_name()).cloned());
        } else if self.known.has(&first.text) {
            return None;
        } else if !name.is_empty() {
            operand.push(Item::new(name.to_owned(), &first.span));
        }
        let has_group = items.get(at)?.is_group();
        let denominator = items
            .get(at + usize::from(has_group) + 1)
            .filter(|_| items[at + usize::from(has_group)].is(b'/'))?;
        let variable =
            denominator.text.strip_prefix(['d', '∂']).filter(|_| !self.known.has(&denominator.text))?;
        let variable = variable.strip_suffix(power.as_str()).unwrap_or(variable);
        let is_letter = variable.chars().count() == 1 && variable.chars().all(char::is_alphabetic);
        let (written, mut end) = exponent(items, at + usize::from(has_group) + 2);
        let has_power = written == power || (written.is_empty() && denominator.text.ends_with(&power));
        if !(is_letter || LONG_VARIABLES.contains(&variable)) || !has_power {
            return None;
        }
        operand.extend(has_group.then(|| items[at].clone()));
        if operand.is_empty() {
            // The operand follows. After a bare name, a further factor might belong to it.
            let next = items.get(end).filter(|next| next.is_name() || next.is_group())?;
            let length =
                1 + usize::from(next.is_name() && items.get(end + 1).is_some_and(Item::is_arguments));
            let is_factor = |item: &Item<'_>| {
                item.gap != Gap::Line
                    && (item.is_name() || item.is_group() || matches!(item.kind, Kind::Mark(b'*' | b'/')))
            };
            if next.is_name() && items.get(end + length).is_some_and(is_factor) {
                return None;
            }
            operand.extend_from_slice(&items[end..end + length]);
            end += length;
        }
        let span = &denominator.span;
        let order = listed(
            [Item::new(variable.to_owned(), span)]
                .into_iter()
                .chain((!power.is_empty()).then(|| Item::new(power, span))),
        );
        rest.drain(..end);
        Some((operand, order))
    }

    /// ModelingToolkit's `Shift(t, -1)(x(t))`, as `x(t + -1)`.
    fn shift(&self, rest: &mut VecDeque<Item<'a>>) -> Option<[Item<'a>; 2]> {
        let [shift, steps, operand, ..] = &*rest.make_contiguous() else { return None };
        let ([variable, comma, count @ ..], [name] | [name, _]) =
            (steps.inner.as_slice(), operand.inner.as_slice())
        else {
            return None;
        };
        let is_plain = operand
            .inner
            .get(1)
            .is_none_or(|own| matches!(own.inner.as_slice(), [only] if only.text == variable.text));
        if shift.text != "Shift" || self.known.has("Shift") || !comma.is(b',') || !name.is_name() || !is_plain
        {
            return None;
        }
        let argument =
            [variable.clone(), Item::new("+", &comma.span)].into_iter().chain(count.iter().cloned());
        let shifted = [name.clone().after(shift.gap), Item::round(argument.collect(), &operand.span)];
        rest.drain(..3);
        Some(shifted)
    }

    /// `ẋ` as `x'`. In a word such as `über` the dots are an accent.
    fn dotted(&self, name: &Item<'a>) -> Option<[Item<'a>; 2]> {
        if !name.is_name() || name.text.is_ascii() || self.known.has(&name.text) {
            return None;
        }
        let mut letters = name.text.chars();
        let first = letters.next()?;
        let lower = first.to_lowercase().next()?;
        let composed = DOTTED.iter().enumerate().find_map(|(dots, pairs)| {
            let plain = pairs.split_once(lower).filter(|_| !lower.is_ascii())?.0.chars().next_back()?;
            Some((if first == lower { plain } else { plain.to_ascii_uppercase() }, dots))
        });
        let (letter, dots) = composed.or_else(|| {
            Some((first, letters.next().and_then(|dot| DOTS.iter().position(|&known| known == dot))?))
        })?;
        let plain = format!("{letter}{}", letters.as_str());
        let is_word =
            letters.next().is_some_and(|next| next.is_ascii_alphabetic()) && !self.known.has(&plain);
        (!is_word).then(|| {
            [Item::new(plain, &name.span).after(name.gap), Item::new("'".repeat(dots + 1), &name.span)]
        })
    }
}

/// Whether an item is `(der(x, ...))` for a bare name.
fn is_bracketed_derivative(item: &Item<'_>) -> bool {
    let [name, call] = item.inner.as_slice() else { return false };
    item.is(b'(') && name.text == "der" && call.inner.get(1).is_none_or(|comma| comma.is(b','))
}

/// The digits of `^2` or `²` at place `at`, if any, and the place after them.
fn exponent(items: &[Item<'_>], at: usize) -> (String, usize) {
    match items.get(at..).unwrap_or_default() {
        [caret, power, ..] if caret.is(b'^') && power.is_integer() => (power.text.to_string(), at + 2),
        [power, ..] if power.kind == Kind::Superscript => {
            let digit = |c: char| superscript_digit(c).map_or("-".to_owned(), |digit| digit.to_string());
            (power.text.chars().map(digit).collect(), at + 1)
        }
        _ => (String::new(), at),
    }
}

/// The first of the arguments, and the others.
fn operand_and_order(mut group: Item<'_>) -> (Vec<Item<'_>>, Order<'_>) {
    let comma = group.inner.iter().position(|item| item.is(b',')).unwrap_or(group.inner.len());
    let order = flattened(group.inner.split_off(comma));
    (group.inner, order)
}

/// Variables and orders with no brackets around them: `(t, 2)`, `{t, 2}` and `t$2` are all `t, 2`.
fn flattened(arguments: Vec<Item<'_>>) -> Order<'_> {
    let mut order = Vec::new();
    for argument in items::split(arguments, |item| item.is(b',') || item.text == "$") {
        match <[Item<'_>; 1]>::try_from(argument) {
            Ok([group]) if group.is_group() => order.extend(flattened(group.inner)),
            Ok(single) => order.extend(listed(single)),
            Err(several) => order.extend([Item::new(",", &several[0].span)].into_iter().chain(several)),
        }
    }
    order
}

/// Appends `der(operand, ...)`. Maple and Mathematica put the argument of a bare name last, as in `D(x)(t)`.
fn push_derivative<'a>(
    level: &mut Vec<Item<'a>>,
    gap: Gap,
    start: usize,
    mut operand: Vec<Item<'a>>,
    order: Order<'a>,
    rest: &mut VecDeque<Item<'a>>,
) {
    if rest.front().is_some_and(Item::is_arguments) {
        let mut innermost = &mut operand;
        while matches!(innermost.as_slice(), [name, group, ..] if name.text == "der" && group.is_group()) {
            innermost = &mut innermost[1].inner;
        }
        if matches!(innermost.as_slice(), [name] if name.is_name())
            || matches!(innermost.as_slice(), [name, comma, ..] if name.is_name() && comma.is(b','))
        {
            innermost.insert(1, rest.pop_front().expect("it was seen"));
        }
    }
    let ends = operand.iter().chain(&order).map(|item| item.span.end);
    let span: Range<usize> = start..ends.fold(start, usize::max);
    operand.extend(order);
    level.extend([Item::new("der", &span).after(gap), Item::round(operand, &span)]);
}
