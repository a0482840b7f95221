//! Tokens, nested by their brackets.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits;
use crate::source::Source;
use crate::syntax::{Gap, Kind, Lexer};

/// A token, or a *group*: an opening bracket with all that it encloses.
#[derive(Clone, Debug)]
pub(super) struct Item<'a> {
    pub(super) kind: Kind,
    pub(super) text: Cow<'a, str>,
    pub(super) gap: Gap,
    /// The bytes that it stands for.
    pub(super) span: Range<usize>,
    pub(super) inner: Vec<Item<'a>>,
}

fn closer(opener: Kind) -> Option<&'static str> {
    match opener {
        Kind::Mark(b'(') => Some(")"),
        Kind::Mark(b'[') => Some("]"),
        Kind::Mark(b'{') => Some("}"),
        _ => None,
    }
}

impl<'a> Item<'a> {
    /// A token with no gap before it, in the place of these bytes.
    pub(super) fn new(text: impl Into<Cow<'a, str>>, span: &Range<usize>) -> Self {
        let text = text.into();
        Self { kind: Lexer::new(&text, 0).kind, text, gap: Gap::None, span: span.clone(), inner: Vec::new() }
    }

    /// The items in round brackets.
    pub(super) fn round(inner: Vec<Self>, span: &Range<usize>) -> Self {
        Self { inner, ..Self::new("(", span) }
    }

    pub(super) fn after(self, gap: Gap) -> Self {
        Self { gap, ..self }
    }

    pub(super) fn is(&self, mark: u8) -> bool {
        self.kind == Kind::Mark(mark)
    }

    /// Whether it is a mark of arithmetic or `=`, after which an expression must go on.
    pub(super) fn is_operator(&self) -> bool {
        matches!(self.kind, Kind::Mark(b'+' | b'-' | b'*' | b'/' | b'^' | b'='))
    }

    /// Whether it is a comma or a semicolon.
    pub(super) fn is_separator(&self) -> bool {
        self.is(b',') || self.is(b';')
    }

    pub(super) fn is_name(&self) -> bool {
        self.kind == Kind::Name
    }

    pub(super) fn is_group(&self) -> bool {
        closer(self.kind).is_some()
    }

    /// Whether it is a group of arguments or indices for what stands before it.
    pub(super) fn is_arguments(&self) -> bool {
        self.gap == Gap::None && (self.is(b'(') || self.is(b'['))
    }

    pub(super) fn is_sign(&self) -> bool {
        self.is(b'+') || self.is(b'-')
    }

    pub(super) fn is_integer(&self) -> bool {
        self.kind == Kind::Number && self.text.bytes().all(|b| b.is_ascii_digit())
    }

    /// Whether `test` holds for it, or for an item within it.
    pub(super) fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || self.inner.iter().any(|item| item.any(test))
    }

    /// The first item, of itself and those within it, for which `test` holds.
    pub(super) fn find(&self, test: &impl Fn(&Self) -> bool) -> Option<&Self> {
        if test(self) { Some(self) } else { self.inner.iter().find_map(|item| item.find(test)) }
    }

    /// Appends it to `target`. Its span is one of `source`.
    pub(super) fn write(&self, source: &Source<'_>, target: &mut Source<'_>) {
        let gap = match self.gap {
            Gap::None => "",
            Gap::Space => " ",
            Gap::Line => "\n",
        };
        let span = source.origin(self.span.clone());
        target.push(gap, &self.text, span.clone());
        if let Some(closer) = closer(self.kind) {
            self.inner.iter().for_each(|item| item.write(source, target));
            target.push("", closer, span.end.saturating_sub(1).max(span.start)..span.end);
        }
    }
}

/// The bytes from the first item to the last.
pub(super) fn span_of(items: &[Item<'_>]) -> Range<usize> {
    items.first().zip(items.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end)
}

/// The items between the commas.
pub(super) fn arguments<'a>(items: Vec<Item<'a>>) -> Vec<Vec<Item<'a>>> {
    split(items, |item| item.is(b','))
}

/// The runs of items between the separators, without the empty ones.
pub(super) fn split<'a>(
    items: Vec<Item<'a>>,
    is_separator: impl Fn(&Item<'a>) -> bool,
) -> Vec<Vec<Item<'a>>> {
    let (mut runs, mut run) = (Vec::new(), Vec::new());
    for item in items {
        if !is_separator(&item) {
            run.push(item);
        } else if !run.is_empty() {
            runs.push(std::mem::take(&mut run));
        }
    }
    runs.extend((!run.is_empty()).then_some(run));
    runs
}

/// The items cut at each line break, unless the line ends in an operator and `may_continue`.
pub(super) fn lines<'a>(items: Vec<Item<'a>>, may_continue: bool) -> Vec<Vec<Item<'a>>> {
    let mut lines: Vec<Vec<Item<'a>>> = Vec::new();
    for item in items {
        let is_open = |line: &[Item<'a>]| {
            item.gap != Gap::Line || (may_continue && line.last().is_some_and(Item::is_operator))
        };
        match lines.last_mut() {
            Some(line) if is_open(line) => line.push(item),
            _ => lines.push(vec![item]),
        }
    }
    lines
}

/// Where a comment ends that the lexer does not know, if one starts at its token.
fn comment_end(lexer: &Lexer<'_>, previous: Kind) -> Option<usize> {
    let rest = &lexer.text[lexer.start..];
    let block = [("/*", "*/"), ("(*", "*)")].into_iter().find(|(opener, _)| rest.starts_with(opener));
    if let Some((_, closer)) = block {
        return Some(rest[2..].find(closer).map_or(lexer.text.len(), |length| lexer.start + length + 4));
    }
    // `n % 2` and `n % k` may be remainders, so only a word starts a comment in the middle of a statement.
    let comment = rest.strip_prefix('%').map(|_| &lexer.text[lexer.end..lexer.line_end(lexer.end)])?;
    let prose = comment.split(['+', '-', '*', '/', '=', '(', ')']).next().unwrap_or_default();
    let is_word = prose.split(|c: char| !c.is_alphabetic()).any(|word| word.chars().count() >= 3);
    (is_word || matches!(previous, Kind::Mark(b';' | b',' | b']'))).then(|| lexer.line_end(lexer.start))
}

/// The items of a text.
pub(super) fn read(mut lexer: Lexer<'_>) -> Result<Vec<Item<'_>>> {
    let mut open: Vec<(Item<'_>, Vec<Item<'_>>)> = Vec::new();
    let (mut level, mut previous, mut count) = (Vec::new(), Kind::End, 0);
    let not_closed = |group: &Item<'_>| {
        let closer = closer(group.kind).unwrap_or_default();
        let error = Error::new("this bracket is not closed").blame(group.span.clone());
        error.with_hint(format!("add `{closer}`, or check that the file was not cut short"))
    };
    while lexer.kind != Kind::End {
        if let Some(end) = comment_end(&lexer, previous) {
            lexer.skip_to(end);
            continue;
        }
        // Such a character may be all that is left of a bracket.
        if lexer.word().starts_with(char::is_control) {
            return Err(lexer.unexpected("a number, a name or a sign"));
        }
        count += 1;
        if count > limits::NOTATION_PARTS || open.len() > limits::NESTING {
            let cause = match open.len() > limits::NESTING {
                true => format!("the nesting of brackets passes the limit of {}", limits::NESTING),
                false => format!(
                    "the text passes the limit of {} parts for another notation",
                    limits::NOTATION_PARTS
                ),
            };
            return Err(Error::past_limit(cause).blame(lexer.span()));
        }
        let item = Item {
            kind: lexer.kind,
            text: lexer.word().into(),
            gap: lexer.gap,
            span: lexer.span(),
            inner: Vec::new(),
        };
        if item.is_group() {
            open.push((item, std::mem::take(&mut level)));
        } else if let Kind::Mark(mark @ (b')' | b']' | b'}')) = item.kind
            && let Some((mut group, outer)) = open.pop()
        {
            if closer(group.kind).is_some_and(|closer| closer.as_bytes() != [mark]) {
                return Err(not_closed(&group));
            }
            group.inner = std::mem::replace(&mut level, outer);
            group.inner.shrink_to_fit();
            group.span.end = item.span.end;
            level.push(group);
        } else {
            level.push(item);
        }
        previous = lexer.kind;
        lexer.advance();
    }
    open.last().map_or(Ok(level), |(group, _)| Err(not_closed(group)))
}
