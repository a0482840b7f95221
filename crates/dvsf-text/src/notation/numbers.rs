//! The spellings of numbers, of names with indices, and of the inverse.

use std::collections::{HashMap, HashSet, VecDeque};

use dvsf_field::symbolic::Constants;

use super::items::{self, Item};
use super::{Known, each_level};
use crate::syntax::{Builtin, Gap, Kind};

/// The modules whose names may stand before a function, as in `sp.exp`.
const MODULES: [&str; 5] = ["sympy.", "sp.", "numpy.", "np.", "math."];

/// How often a name stands in each of the places that may give it another meaning.
#[derive(Clone, Copy, Default)]
struct Uses {
    all: usize,
    after_number: usize,
    as_base: usize,
    with_indices: usize,
}

struct Numbers<'k> {
    known: &'k Known<'k>,
    uses: HashMap<String, Uses>,
    /// The declared names that have indices, without them.
    arrays: HashSet<&'k str>,
    is_equations: bool,
    needs_imaginary_unit: bool,
}

/// Rewrites the expressions, and says whether they need the field Q(i) in place of Q.
pub(super) fn rewrite(expressions: &mut [Vec<Item<'_>>], known: &Known<'_>, is_equations: bool) -> bool {
    let arrays = known.names.iter().filter_map(|name| Some(name.split_once('[')?.0)).collect();
    let mut numbers =
        Numbers { known, uses: HashMap::new(), arrays, is_equations, needs_imaginary_unit: false };
    for expression in expressions.iter_mut() {
        each_level(expression, &mut |level| numbers.respell(level));
        each_level(expression, &mut |level| numbers.count(level));
    }
    for expression in expressions {
        each_level(expression, &mut |level| numbers.level(level));
    }
    numbers.needs_imaginary_unit
}

fn is_indices(group: &Item<'_>) -> bool {
    group.is_arguments()
        && group.is(b'[')
        && group.inner.first().is_some_and(Item::is_integer)
        && group.inner.iter().all(|item| item.is_integer() || item.is(b','))
}

impl Numbers<'_> {
    /// Drops the names of modules, and writes `(u(t))[1]` and `Subscript[u, 1]` with `u[1]`.
    fn respell(&self, level: &mut Vec<Item<'_>>) {
        let mut rest = VecDeque::from(std::mem::take(level));
        while let Some(mut item) = rest.pop_front() {
            if let Some(name) = MODULES
                .iter()
                .find_map(|module| item.text.strip_prefix(module))
                .filter(|_| !self.known.has(&item.text))
            {
                item.text = name.to_owned().into();
            }
            if item.text == "\\"
                && let Some([name]) =
                    rest.front().filter(|group| group.is(b'[')).map(|group| group.inner.as_slice())
            {
                // Mathematica writes ω as `\[Omega]`.
                item = name.clone().after(item.gap);
                rest.pop_front();
            }
            let is_applied =
                matches!(item.inner.as_slice(), [name, group] if name.is_name() && group.is_arguments());
            if item.is(b'(') && is_applied && rest.front().is_some_and(is_indices) {
                let [name, argument]: [Item<'_>; 2] = item.inner.try_into().expect("there are two");
                level.extend([name.after(item.gap)].into_iter().chain(rest.pop_front()).chain([argument]));
            } else if item.is(b'(') && item.is_arguments() && level.last().is_some_and(Item::is_name) && rest.front().is_some_and(is_indices) {
                level.extend(rest.pop_front().into_iter().chain([item]));
            } else if item.text == "Subscript"
                && rest.front().is_some_and(|group| matches!(group.inner.as_slice(), [name, _, index, ..] if name.is_name() && index.is_integer()))
            {
                let mut group = rest.pop_front().expect("it was seen");
                let name = group.inner.drain(..2).next().expect("it was seen");
                level.extend([name.after(item.gap), group]);
            } else {
                level.push(item);
            }
        }
    }

    fn count(&mut self, level: &[Item<'_>]) {
        for (place, name) in
            level.iter().enumerate().filter(|(_, item)| item.is_name() && !self.known.has(&item.text))
        {
            let (uses, next) = (self.uses.entry(name.text.to_string()).or_default(), level.get(place + 1));
            uses.all += 1;
            uses.after_number +=
                usize::from(name.gap == Gap::None && place > 0 && level[place - 1].kind == Kind::Number);
            uses.as_base += usize::from(next.is_some_and(|next| next.is(b'^')));
            uses.with_indices += usize::from(next.is_some_and(is_indices));
        }
    }

    /// Whether a name is not declared, and has `count` of its uses in one place.
    fn always(&self, name: &str, count: impl Fn(&Uses) -> usize) -> bool {
        self.uses.get(name).is_some_and(|uses| count(uses) == uses.all)
    }

    fn level<'a>(&mut self, level: &mut Vec<Item<'a>>) {
        let mut rest = VecDeque::from(std::mem::take(level));
        while let Some(mut item) = rest.pop_front() {
            if !item.is_name() {
                level.push(item);
                continue;
            }
            if self.arrays.contains(&*item.text)
                || (self.always(&item.text, |uses| uses.with_indices) && Builtin::named(&item.text).is_none())
            {
                join_indices(&mut item, &mut rest);
            }
            let is_called = rest.front().is_some_and(Item::is_arguments);
            match &*item.text {
                name if self.known.has(name) => level.push(item),
                "e" | "E" | "ℯ" if self.always(&item.text, |uses| uses.as_base) => {
                    exponential(item, &mut rest, level)
                }
                "Degree" if self.is_equations && !is_called => {
                    let parts = ["pi", "/", "180"].map(|text| Item::new(text, &item.span));
                    let is_operand =
                        |last: &Item<'_>| last.kind == Kind::Number || last.is_name() || last.is_group();
                    let is_factor = item.gap != Gap::Line && level.last().is_some_and(is_operand);
                    level.extend(is_factor.then(|| Item::new("*", &item.span)));
                    level.push(Item::round(parts.into(), &item.span).after(item.gap));
                }
                "i" | "j" | "im" if !is_called && self.is_imaginary_unit(&item.text) => {
                    imaginary(&item, level)
                }
                "Rational" | "Fraction" | "Integer" | "float64" | "float32" | "int64" | "complex128"
                | "inv" | "Inverse"
                    if is_called =>
                {
                    let group = rest.pop_front().expect("it is called");
                    level.push(constructed(&item, group));
                }
                _ => level.push(item),
            }
        }
    }

    /// Whether a name is the imaginary unit. In equations `2i` is more likely twice a current.
    fn is_imaginary_unit(&mut self, name: &str) -> bool {
        let constants = &self.known.constants;
        let is_suffix = self.always(name, |uses| uses.after_number) && !(self.is_equations && name == "i");
        let needs_unit = (is_suffix || (name == "im" && !self.is_equations))
            && *constants == Constants::rationals()
            && !self.known.has("i");
        self.needs_imaginary_unit |= needs_unit;
        needs_unit || *constants == Constants::gaussian()
    }
}

/// Makes one name of `u[1]`, or of `r[1].v`.
fn join_indices<'a>(name: &mut Item<'a>, rest: &mut VecDeque<Item<'a>>) {
    while rest.front().is_some_and(is_indices) {
        let group = rest.pop_front().expect("it was seen");
        let indices: String = group.inner.iter().map(|item| &*item.text).collect();
        *name.text.to_mut() += &format!("[{indices}]");
        name.span.end = name.span.end.max(group.span.end);
        let has_part = rest.get(1).is_some_and(|part| part.is_name() && part.gap == Gap::None);
        if has_part && matches!(&*rest[0].text, "." | "₊") && rest[1].text != "diff" {
            for part in rest.drain(..2) {
                *name.text.to_mut() += &part.text;
                name.span.end = part.span.end;
            }
        }
    }
}

/// Writes `e^x` as `exp(x)`, unless the end of the exponent is in doubt, as in `e^-2t`.
fn exponential<'a>(base: Item<'a>, rest: &mut VecDeque<Item<'a>>, level: &mut Vec<Item<'a>>) {
    let first = 1 + rest.iter().skip(1).take_while(|item| item.is_sign()).count();
    let is_call =
        rest.get(first).is_some_and(Item::is_name) && rest.get(first + 1).is_some_and(Item::is_arguments);
    let end = first + 1 + usize::from(is_call);
    let goes_on = |next: &Item<'_>| {
        next.is(b'^')
            || (next.gap == Gap::None && !rest[first].is_group() && (next.is_name() || next.is_group()))
    };
    if end > rest.len() || rest.get(end).is_some_and(goes_on) {
        return level.push(base);
    }
    let mut exponent: Vec<Item<'a>> = rest.drain(..end).skip(1).collect();
    for braces in exponent.iter_mut().filter(|item| item.is(b'{')) {
        *braces = Item::round(std::mem::take(&mut braces.inner), &braces.span);
    }
    let span = items::span_of(&exponent);
    level.extend([Item::new("exp", &base.span).after(base.gap), Item::round(exponent, &span)]);
}

/// Writes `2j` as `(2*i)`.
fn imaginary(unit: &Item<'_>, level: &mut Vec<Item<'_>>) {
    let i = Item::new("i", &unit.span).after(unit.gap);
    let Some(number) = level.pop_if(|last| last.kind == Kind::Number && unit.gap == Gap::None) else {
        return level.push(i);
    };
    // NumPy pads the real part, as in `1. +0.5j`, where the space does not start an entry.
    if let [.., real, sign] = level.as_mut_slice()
        && unit.text == "j"
        && real.text.contains('.')
        && sign.is_sign()
    {
        sign.gap = Gap::None;
    }
    let (gap, span) = (number.gap, number.span.start..unit.span.end);
    level.push(Item::round(vec![number.after(Gap::None), Item::new("*", &span), i], &span).after(gap));
}

/// `Rational(1, 2)`, `float64(1.5)` or `inv(x)`, as an expression in brackets.
fn constructed<'a>(name: &Item<'a>, group: Item<'a>) -> Item<'a> {
    let span = name.span.start..group.span.end;
    let inner = match &*name.text {
        "inv" | "Inverse" => vec![Item::round(group.inner, &span), Item::new("^-1", &span)],
        "Rational" | "Fraction" => {
            let parts = items::arguments(group.inner).into_iter().map(|part| Item::round(part, &span));
            parts.flat_map(|part| [Item::new("/", &span), part]).skip(1).collect()
        }
        _ => group.inner,
    };
    Item::round(inner, &span).after(name.gap)
}
