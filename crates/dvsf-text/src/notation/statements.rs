//! Equations, and the lists and labels that other systems print around them.

use std::collections::HashSet;

use super::items::{self, Item, span_of};
use super::matrices::{drop_element_type, element_type_length, is_grid};
use super::{Known, derivatives, each_level};
use crate::error::{Error, Result, quote};
use crate::file::is_wrapper;
use crate::syntax::{Gap, Kind};

/// Whether a body that no key introduces holds equations, and not a matrix.
pub(super) fn are_equations(body: &[Item<'_>], known: &Known<'_>) -> bool {
    let rest = match body {
        // MATLAB prints `A =` on a line of its own.
        [name, equals, rest @ ..]
            if name.is_name() && equals.text == "=" && rest.len() > 1 && rest[0].gap == Gap::Line =>
        {
            if is_grid(rest) {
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
    let is_sequence = |pair: &[Item<'_>]| {
        let is_index = pair[1]
            .inner
            .first()
            .is_some_and(|index| matches!(&*index.text, "n" | "k" | "t") && !known.has(&index.text));
        is_index && has_shift(pair)
    };
    has_evidence(rest)
        || (!is_list(rest) && has_shift(rest))
        || (known.operator.is_none()
            && rest.iter().any(|item| item.any(&mut |group| group.inner.windows(2).any(is_sequence))))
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
pub(super) fn equations<'a>(mut body: Vec<Item<'a>>, known: &Known<'_>) -> Result<Vec<Item<'a>>> {
    each_level(&mut body, &mut relations);
    let mut statements: Vec<_> = items::lines(body, true).into_iter().flat_map(split_keeping).collect();
    drop_labels(&mut statements, known)?;
    let mut all = Vec::new();
    statements.into_iter().try_for_each(|statement| unwrap(statement, &mut all))?;
    Ok(all)
}

/// Drops each label whose name has no other use, and each list that only collects labels, as in `odes = [ode1; ode2]`.
fn drop_labels(statements: &mut Vec<Vec<Item<'_>>>, known: &Known<'_>) -> Result<()> {
    let label = |statement: &[Item<'_>]| (label_length(statement) > 0).then(|| statement[0].text.to_string());
    let labels: HashSet<String> = statements.iter().filter_map(|statement| label(statement)).collect();
    let is_label = |item: &Item<'_>| labels.contains(&*item.text) && !known.has(&item.text);
    statements.retain(|statement| match &statement[label_length(statement)..] {
        [list, end @ ..]
            if list.inner.iter().any(is_label) && end.iter().all(Item::is_separator) && !list.is(b'(') =>
        {
            !list.inner.iter().all(|item| is_label(item) || item.is_separator())
        }
        _ => true,
    });
    let mut used = HashSet::new();
    for item in statements.iter().flat_map(|statement| &statement[label_length(statement)..]) {
        item.any(&mut |item| {
            used.extend(is_label(item).then(|| item.text.to_string()));
            false
        });
    }
    for statement in statements {
        let Some(name) = label(statement) else { continue };
        let (length, gap) = (label_length(statement), statement[0].gap);
        if !known.has(&name) && !used.contains(&name) {
            statement.drain(..length);
            statement.iter_mut().take(1).for_each(|first| first.gap = gap);
        } else if statement[length - 2].is(b':') {
            let error = Error::new(format!("{} is assigned here, and used elsewhere", quote(&name)));
            let hint = "for an equation write `=`, and for an abbreviation write a `let` above the equations";
            return Err(error.with_hint(hint).blame(span_of(&statement[..length])));
        }
    }
    Ok(())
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
        let ends = item.is_separator();
        statements.last_mut().expect("there is one").push(item);
        statements.extend(ends.then(Vec::new));
    }
    statements.retain(|statement| !statement.is_empty());
    statements
}

/// Appends the equations of a statement to `all`.
fn unwrap<'a>(mut statement: Vec<Item<'a>>, all: &mut Vec<Item<'a>>) -> Result<()> {
    let Some(gap) = statement.first().map(|first| first.gap) else { return Ok(()) };
    let end = statement.pop_if(|last| last.is_separator());
    statement.pop_if(|last| last.text == ".");
    drop_element_type(&mut statement);
    if matches!(statement.as_slice(), [wrapper, group] if is_wrapper(&wrapper.text) && group.is(b'(')) {
        statement.remove(0);
        statement[0].kind = Kind::Mark(b'[');
    }
    if let [list] = statement.as_mut_slice()
        && (list.is(b'[') || list.is(b'{') || is_tuple(list))
    {
        let has_separators = list.inner.iter().any(Item::is_separator);
        for piece in items::split(std::mem::take(&mut list.inner), Item::is_separator) {
            let relations = piece.iter().filter(|item| item.is(b'=')).count();
            // Python wraps a long equation, and Julia and MATLAB put each on a line with no comma.
            let is_one = relations == 1 || (relations == 0 && has_separators);
            for mut equation in if is_one { vec![piece] } else { items::lines(piece, true) } {
                equation.iter_mut().for_each(|item| item.gap = item.gap.min(Gap::Space));
                equation[0].gap = Gap::Line;
                let end = span_of(&equation).end;
                equation.push(Item::new(";", &(end..end)));
                unwrap(equation, all)?;
            }
        }
    } else if let Some(first) = statement.first_mut() {
        first.gap = gap;
        refuse_number(&statement)?;
        round_brackets(&mut statement)?;
        all.extend(statement.into_iter().chain(end));
    }
    Ok(())
}

/// Refuses the `(1)` that stands apart at the end of a typeset equation, and would be a factor.
fn refuse_number(equation: &[Item<'_>]) -> Result<()> {
    let [.., before, last] = equation else { return Ok(()) };
    let is_number = last.is(b'(') && matches!(last.inner.as_slice(), [number] if number.kind == Kind::Number);
    if !is_number || last.gap == Gap::None || before.is_operator() {
        return Ok(());
    }
    let error = Error::new("this may be the number of the equation, or a factor").blame(last.span.clone());
    Err(error.with_hint("put `#` before the number of an equation, or `*` before a factor"))
}

/// Writes square brackets and braces that only group, as in `2*[x + y]`, as round ones. It refuses a vector.
fn round_brackets(level: &mut [Item<'_>]) -> Result<()> {
    for place in 0..level.len() {
        let follows_name = place > 0 && level[place - 1].is_name();
        let is_matrix = follows_name
            && is_wrapper(&level[place - 1].text)
            && level[place].inner.iter().any(|item| item.is(b'['));
        let follows_operand = follows_name
            || (place > 0 && matches!(level[place - 1].kind, Kind::Primes(_) | Kind::Mark(b'(' | b'[')));
        let item = &mut level[place];
        let is_square = item.is(b'{') || (item.is(b'[') && !(follows_operand && item.gap == Gap::None));
        // A space before an entry, but not after its sign, separates entries in MATLAB.
        let starts_entry =
            |pair: &[Item<'_>]| pair[0].gap != Gap::None && pair[0].is_sign() && pair[1].gap == Gap::None;
        let has_entries = item.inner.iter().any(Item::is_separator)
            || item.inner.get(1..).is_some_and(|rest| rest.windows(2).any(starts_entry))
            || item.inner.windows(2).any(|pair| pair[1].kind == Kind::Number && pair[0].kind == Kind::Number);
        if is_matrix || (is_square && has_entries) {
            let error =
                Error::new("this is a vector or a matrix, which dvsf does not read within an equation");
            return Err(error.with_hint("write one equation for each component").blame(item.span.clone()));
        }
        if is_square {
            *item = Item::round(std::mem::take(&mut item.inner), &item.span).after(item.gap);
        }
        round_brackets(&mut item.inner)?;
    }
    Ok(())
}

/// The number of items in a label such as `eqs =` or `eq1 :=`.
fn label_length(statement: &[Item<'_>]) -> usize {
    let Some(name) = statement.first().filter(|name| name.is_name()) else { return 0 };
    let head = 1 + usize::from(statement.get(1).is_some_and(Item::is_arguments));
    let is_answer = name.text == "ans";
    match &statement[head..] {
        [colon, equals, ..] if colon.is(b':') && equals.is(b'=') => head + 2,
        [equals, rest @ ..]
            if equals.text == "="
                && (is_answer || is_list(rest) || rest.iter().any(|item| item.text == "==")) =>
        {
            head + 1
        }
        _ => 0,
    }
}
