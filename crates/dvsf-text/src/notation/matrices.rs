//! Matrices as NumPy, Julia and MATLAB print them.

use super::items::{self, Item, span_of};
use crate::error::{Error, Result};
use crate::file::is_wrapper;
use crate::syntax::{Gap, Kind};

/// Julia's element types without their sizes, as in `Float64[1 2; 3 4]`.
const ELEMENT_TYPES: [&str; 13] = [
    "Float", "Int", "UInt", "BigInt", "BigFloat", "Rational", "Complex", "ComplexF", "Real", "Num", "Any",
    "Equation", "Bool",
];
/// The decimal places of MATLAB's default format.
const SHORT_FORMAT: usize = 4;

/// Drops what a session prints before a value: MATLAB's `>> A`, or `Out[3]=` or `Out[3]:`.
pub(super) fn drop_prompt(body: &mut Vec<Item<'_>>) {
    let length = match body.as_slice() {
        [first, second, ..] if first.text == ">" && second.text == ">" => line_length(body),
        [out, number, end, ..] if out.text == "Out" && number.is(b'[') && (end.is(b'=') || end.is(b':')) => 3,
        _ => 0,
    };
    body.drain(..length);
}

fn line_length(items: &[Item<'_>]) -> usize {
    items.len().min(1 + items.iter().skip(1).take_while(|item| item.gap != Gap::Line).count())
}

/// Drops a line such as `2×2 Matrix{Float64}:`, `A = 2×2` or `3-element Vector{Equation}:`, and returns its count of rows.
pub(super) fn take_size_line<'a>(body: &mut Vec<Item<'a>>) -> Option<Item<'a>> {
    let start = if matches!(body.as_slice(), [name, equals, ..] if name.is_name() && equals.text == "=") {
        2
    } else {
        0
    };
    let end = start + line_length(&body[start..]);
    let is_size = match &body[start..end] {
        [rows, times, columns, kind @ ..] if times.text == "×" => {
            rows.is_integer() && columns.is_integer() && kind.first().is_none_or(Item::is_name)
        }
        [size, _, word, .., colon] => size.is_integer() && word.text == "element" && colon.is(b':'),
        _ => false,
    };
    let has_rows = body.get(end).is_some_and(|first| start == 0 || !first.is_name());
    (is_size && has_rows).then(|| body.drain(..end).nth(start))?
}

/// The number of items in the element type before a Julia array, if the items start with one.
pub(super) fn element_type_length(items: &[Item<'_>]) -> usize {
    let (length, list) = match items {
        [_, list, ..] if list.is(b'[') => (1, list),
        [_, parameter, list, ..] if parameter.is(b'{') && list.is(b'[') => (2, list),
        _ => return 0,
    };
    let stem = items[0].text.trim_end_matches(|c: char| c.is_ascii_digit());
    if list.is_arguments() && ELEMENT_TYPES.contains(&stem.trim_start_matches("Symbolics.")) {
        length
    } else {
        0
    }
}

pub(super) fn drop_element_type(items: &mut Vec<Item<'_>>) {
    let length = element_type_length(items);
    if length > 0 {
        items[length].gap = items[0].gap;
        items.drain(..length);
    }
}

/// Whether the items are numbers, with nothing between them but signs and separators.
pub(super) fn is_grid(items: &[Item<'_>]) -> bool {
    let is_numeric = |item: &Item<'_>| match item.kind {
        Kind::Name => {
            matches!(
                &*item.text,
                "i" | "j" | "im" | "NaN" | "Inf" | "Column" | "Columns" | "through" | "to" | "and"
            )
        }
        kind => matches!(kind, Kind::Number | Kind::Mark(b'+' | b'-' | b'*' | b'/' | b',' | b':')),
    };
    items.iter().any(|item| item.kind == Kind::Number) && items.iter().all(is_numeric)
}

/// The body as a matrix in brackets. `size` is the number of rows that a line before it stated.
pub(super) fn matrix<'a>(
    mut body: Vec<Item<'a>>,
    size: Option<Item<'a>>,
    notes: &mut Vec<String>,
) -> Result<Vec<Item<'a>>> {
    refuse_elision(&body)?;
    let has_label = matches!(body.as_slice(), [name, equals, _, ..] if name.is_name() && equals.is(b'='));
    if has_label {
        let gap = body[0].gap;
        body.drain(..2);
        body[0].gap = gap;
    }
    drop_element_type(&mut body);
    if let [wrapper, arguments, ..] = body.as_mut_slice()
        && is_wrapper(&wrapper.text)
    {
        let keyword = arguments
            .inner
            .windows(3)
            .position(|w| w[0].is(b',') && matches!(&*w[1].text, "dtype" | "shape") && w[2].is(b'='));
        arguments.inner.truncate(keyword.unwrap_or(usize::MAX));
    } else if size.is_some() || (is_grid(&body) && (has_label || !lacks_banner(&body))) {
        let grid = grid(body, notes)?;
        let rows = grid.inner.iter().filter(|item| item.is(b';')).count();
        if let Some(size) = size.filter(|size| size.text.parse() != Ok(rows)) {
            return Err(Error::new(format!("the matrix is said to have {} rows, and has {rows}", size.text))
                .blame(size.span));
        }
        return Ok(vec![grid]);
    }
    Ok(body)
}

/// Refuses the dots that stand for the middle of a large matrix.
fn refuse_elision(body: &[Item<'_>]) -> Result<()> {
    let mut dots = None;
    let mut is_dots = |item: &Item<'_>| {
        let has_two = |pair: &[Item<'_>]| pair.iter().all(|item| item.text == ".");
        let inner = item.inner.windows(2).find(|pair| has_two(pair)).map(span_of);
        dots = inner.or_else(|| matches!(&*item.text, "…" | "⋮" | "⋱" | "⋯").then(|| item.span.clone()));
        dots.is_some()
    };
    let _ = body.iter().any(|item| item.any(&mut is_dots));
    let Some(span) = dots else { return Ok(()) };
    let error = Error::new("these dots stand for entries that were not printed").blame(span);
    Err(error.with_hint("print the whole matrix, or save it in Matrix Market format"))
}

/// Whether the numbers look like a Matrix Market file whose banner is lost: sizes, and then as many lines as they promise.
fn lacks_banner(body: &[Item<'_>]) -> bool {
    let lines = body.iter().skip(1).filter(|item| item.gap == Gap::Line).count();
    let first = body.iter().enumerate().take_while(|(place, item)| *place == 0 || item.gap != Gap::Line);
    let sizes: Option<Vec<usize>> = first.map(|(_, item)| item.text.parse().ok()).collect();
    match sizes.as_deref() {
        // Three rows of three may be either, and the indices decide.
        Some(&[rows, columns, entries]) if entries == lines => {
            let is_index = |item: &Item<'_>, most: usize| {
                item.text.parse().is_ok_and(|index| (1..=most).contains(&index))
            };
            body.windows(2).skip(1).all(|pair| {
                pair[0].gap != Gap::Line || (is_index(&pair[0], rows) && is_index(&pair[1], columns))
            })
        }
        Some(&[rows, columns]) => {
            rows.checked_mul(columns) == Some(lines)
                && body.iter().filter(|item| !item.is_sign()).count() == lines + 2
        }
        _ => false,
    }
}

/// Rows with no brackets, which MATLAB may scale by a common factor and print in blocks of columns.
fn grid<'a>(body: Vec<Item<'a>>, notes: &mut Vec<String>) -> Result<Item<'a>> {
    let span = span_of(&body);
    let mut lines = items::lines(body, false).into_iter().peekable();
    let scale = lines.next_if(
        |line| matches!(line.as_slice(), [number, times] if number.kind == Kind::Number && times.text == "*"),
    );
    let mut rows: Vec<Vec<Item<'a>>> = Vec::new();
    // The next row, and whether the lines continue rows that an earlier block of columns began.
    let (mut next, mut continues) = (0, false);
    let mut is_short = scale.is_some();
    let uneven = |span| Error::new("the blocks of columns have different numbers of rows").blame(span);
    for line in lines {
        if line[0].text.starts_with("Column") {
            if next != rows.len() {
                return Err(uneven(span_of(&line)));
            }
            (next, continues) = (0, !rows.is_empty());
            continue;
        }
        let is_spaced = line.windows(2).any(|pair| pair.iter().all(|item| item.kind == Kind::Number));
        if let Some(comma) = line.iter().find(|item| item.is(b',') && is_spaced) {
            let error = Error::new("spaces separate these entries, so this comma is part of a number");
            return Err(error.with_hint("write a decimal point, not a comma").blame(comma.span.clone()));
        }
        rows.extend((!continues).then(Vec::new));
        let row = rows.get_mut(next).ok_or_else(|| uneven(span_of(&line)))?;
        next += 1;
        for mut item in line {
            item.gap = item.gap.min(Gap::Space);
            let places =
                item.text.split_once('.').map(|(_, places)| places).filter(|_| item.kind == Kind::Number);
            is_short |= places.is_some_and(|places| places.len() == SHORT_FORMAT && !places.ends_with('0'));
            if let Some(factor) = scale.as_ref().filter(|_| item.kind == Kind::Number) {
                row.extend([
                    Item::new(factor[0].text.clone(), &item.span).after(item.gap),
                    Item::new("*", &item.span),
                ]);
                item.gap = Gap::None;
            }
            // Julia prints a dot for an entry that is not stored.
            row.push(if item.text == "⋅" { Item::new("0", &item.span).after(item.gap) } else { item });
        }
    }
    if next != rows.len() {
        return Err(uneven(span));
    }
    notes.extend(is_short.then(|| {
        "The entries have four decimal places, as MATLAB prints them by default, and were taken as exact. If they were \
         rounded, print them with `format long g`."
            .to_owned()
    }));
    let ended = |mut row: Vec<Item<'a>>| {
        let end = span_of(&row).end;
        row.push(Item::new(";", &(end..end)));
        row
    };
    Ok(Item { inner: rows.into_iter().flat_map(ended).collect(), ..Item::new("[", &span).after(Gap::Space) })
}
