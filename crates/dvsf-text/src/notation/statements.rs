//! Equations, and the lists and labels that other systems print around them.

use super::items::{self, Item, span_of};
use super::matrices::{drop_element_type, element_type_length, is_grid};
use super::{Known, derivatives, each_level};
use crate::file::is_wrapper;
use crate::syntax::{Gap, Kind};

/// Whether a body that no key introduces holds equations, and not a matrix.
pub(super) fn are_equations(body: &[Item<'_>], known: &Known<'_>) -> bool {
    let rest = match body {
        // MATLAB prints `A =` on a line of its own.
        [name, equals, rest @ ..]
            if name.is_name() && equals.text == "=" && rest.len() > 1 && rest[0].gap == Gap::Line =>
        {
            if is_grid(rest) || rest[1].text == "×" {
                return false;
            }
            rest
        }
        [name, equals, rest @ ..] if name.is_name() && equals.text == "=" && is_list(rest) => rest,
        [name, colon, equals, rest @ ..] if name.is_name() && colon.is(b':') && equals.is(b'=') => rest,
        _ => body,
    };
    // With no `operator` line, the entries of a matrix have nothing to be differentiated by.
    let is_derivative = |item: &Item<'_>| {
        known.operator.is_none()
            && (matches!(item.kind, Kind::Primes(_)) || derivatives::is_function(&item.text))
    };
    let has_evidence = |level: &[Item<'_>]| {
        level.iter().enumerate().any(|(place, item)| {
            let is_keyword = place > 0 && matches!(&*level[place - 1].text, "dtype" | "shape");
            let is_transpose = place == 1 && level[0].is(b'[');
            let is_called = level.get(place + 1).is_some_and(Item::is_arguments);
            (item.is(b'=') && !is_keyword)
                || item.text == "~"
                || (is_called && !known.has(&item.text) && matches!(&*item.text, "Eq" | "D"))
                || (is_derivative(item) && !is_transpose)
        })
    };
    let has_shift = |level: &[Item<'_>]| {
        level.windows(2).any(|pair| {
            pair[0].is_name() && pair[1].is_arguments() && pair[1].inner.iter().any(Item::is_sign)
        })
    };
    has_evidence(rest)
        || (!is_list(rest) && has_shift(rest))
        || rest.iter().any(|item| item.any(&mut |group| has_evidence(&group.inner)))
}

fn is_tuple(group: &Item<'_>) -> bool {
    group.is(b'(') && group.inner.iter().any(|item| item.is(b',') || item.is(b'='))
}

/// Whether the items start with a list, which may have a type or a constructor.
fn is_list(items: &[Item<'_>]) -> bool {
    match items {
        [first, ..] if first.is(b'[') || first.is(b'{') || is_tuple(first) => true,
        [name, group, ..] if is_wrapper(&name.text) => group.is(b'('),
        _ => element_type_length(items) > 0,
    }
}

/// The equations of a body, one after another with nothing around them.
pub(super) fn equations(mut body: Vec<Item<'_>>) -> Vec<Item<'_>> {
    each_level(&mut body, &mut relations);
    let mut all = Vec::new();
    for line in items::lines(body, true) {
        for statement in split_keeping(line) {
            unwrap(statement, &mut all);
        }
    }
    all
}

/// Writes `a ~ b` and `Eq(a, b)` as `a == b`, and `&&` as a comma.
fn relations(level: &mut Vec<Item<'_>>) {
    let mut rest = std::mem::take(level).into_iter().peekable();
    while let Some(item) = rest.next() {
        let has_sides = |group: &Item<'_>| {
            group.is_arguments() && group.inner.iter().filter(|item| item.is(b',')).count() == 1
        };
        if item.text == "~" {
            level.push(Item::new("==", &item.span).after(item.gap));
        } else if item.text == "&" && rest.next_if(|next| next.text == "&").is_some() {
            level.push(Item::new(",", &item.span));
        } else if item.text == "Eq"
            && let Some(group) = rest.next_if(has_sides)
        {
            for (place, side) in items::arguments(group.inner).into_iter().enumerate() {
                let span = span_of(&side);
                level.extend((place > 0).then(|| Item::new("==", &span)));
                level.push(Item::round(side, &span).after(if place == 0 { item.gap } else { Gap::None }));
            }
        } else {
            level.push(item);
        }
    }
}

/// The statements of a line, each with the `;` or the `,` that ends it. Maple's `:` at the end becomes `;`.
fn split_keeping(mut line: Vec<Item<'_>>) -> Vec<Vec<Item<'_>>> {
    let is_key = line.len() == 2 && line[0].is_name();
    if let Some(last) = line.last_mut().filter(|last| last.is(b':') && !is_key) {
        *last = Item::new(";", &last.span);
    }
    let mut statements = vec![Vec::new()];
    for item in line {
        let ends = item.is(b';') || item.is(b',');
        statements.last_mut().expect("there is one").push(item);
        statements.extend(ends.then(Vec::new));
    }
    statements.retain(|statement| !statement.is_empty());
    statements
}

/// Appends the equations of a statement to `all`.
fn unwrap<'a>(mut statement: Vec<Item<'a>>, all: &mut Vec<Item<'a>>) {
    let gap = statement[0].gap;
    let end = statement.pop_if(|last| last.is(b';') || last.is(b','));
    statement.drain(..label_length(&statement));
    drop_element_type(&mut statement);
    if matches!(statement.as_slice(), [wrapper, group] if is_wrapper(&wrapper.text) && group.is(b'(')) {
        statement.remove(0);
        statement[0].kind = Kind::Mark(b'[');
    }
    if let [list] = statement.as_mut_slice()
        && (list.is(b'[') || list.is(b'{') || is_tuple(list))
    {
        let is_separator = |item: &Item<'_>| item.is(b',') || item.is(b';');
        let has_separators = list.inner.iter().any(is_separator);
        for piece in items::split(std::mem::take(&mut list.inner), is_separator) {
            let relations = piece.iter().filter(|item| item.is(b'=')).count();
            // Python wraps a long equation, and Julia and MATLAB put each on a line with no comma.
            let is_one = relations == 1 || (relations == 0 && has_separators);
            for mut equation in if is_one { vec![piece] } else { items::lines(piece, true) } {
                equation.iter_mut().for_each(|item| item.gap = item.gap.min(Gap::Space));
                equation[0].gap = Gap::Line;
                let end = span_of(&equation).end;
                equation.push(Item::new(";", &(end..end)));
                unwrap(equation, all);
            }
        }
    } else if let Some(first) = statement.first_mut() {
        first.gap = gap;
        all.extend(statement.into_iter().chain(end));
    }
}

/// The number of items in a label such as `eqs =`, `eq1 :=` or `Out[3]=`.
fn label_length(statement: &[Item<'_>]) -> usize {
    let Some(name) = statement.first().filter(|name| name.is_name()) else { return 0 };
    let head = 1 + usize::from(statement.get(1).is_some_and(Item::is_arguments));
    let is_answer = name.text == "ans" || name.text.starts_with("Out[") || (name.text == "Out" && head == 2);
    match &statement[head..] {
        [colon, equals, ..] if colon.is(b':') && equals.is(b'=') => head + 2,
        [colon, _, ..] if colon.is(b':') && is_answer => head + 1,
        [equals, rest @ ..]
            if equals.text == "="
                && (is_answer || is_list(rest) || rest.iter().any(|item| item.text == "==")) =>
        {
            head + 1
        }
        _ => 0,
    }
}
