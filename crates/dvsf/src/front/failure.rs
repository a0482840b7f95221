//! Why a question got no answer, with the piece of the input that is at fault.

use std::ops::Range;

use super::report::printable;
use super::source::Source;
use crate::{Error, ErrorKind};

/// The characters of a line that are shown on each side of the place, and of the place itself.
const CONTEXT: usize = 36;

#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    pub kind: ErrorKind,
    /// The name of the input, with the line and the column if there are any.
    pub location: Option<String>,
    pub cause: String,
    pub hint: Option<String>,
    pub excerpt: Option<Box<Excerpt>>,
}

/// A part of one line of the input.
#[derive(Debug)]
#[non_exhaustive]
pub struct Excerpt {
    pub line: usize,
    pub text: String,
    /// The bytes of `text` that are at fault.
    pub marked: Range<usize>,
}

impl Failure {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { kind: ErrorKind::InvalidInput, location: None, cause: cause.into(), hint: None, excerpt: None }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// A library's error about `sources`.
    pub(super) fn about(sources: &[Source], error: impl Into<Error>) -> Self {
        match error.into() {
            Error::Refused(error) => match sources.get(error.file()) {
                Some(source) => Self::in_text(&source.name, &source.text, &error),
                None => Self { location: None, ..Self::in_text("", "", &error) },
            },
            other => Self::new(other.to_string()).of_kind(other.kind()),
        }
    }

    /// A library's error about the file or the matrix with this name, which has no text.
    pub fn named(name: &str, error: impl Into<Error>) -> Self {
        Self { location: Some(name.to_owned()), ..Self::about(&[], error) }
    }

    pub(super) fn in_text(name: &str, text: &str, error: &crate::text::Error) -> Self {
        let error = error.clone().with_flags();
        let position =
            error.place().map(|place| format!(":{}:{}", place.line, place.column)).unwrap_or_default();
        Self {
            kind: error.kind(),
            location: Some(format!("{name}{position}")),
            cause: error.cause().to_owned(),
            hint: error.hint().map(str::to_owned),
            excerpt: error.place().and_then(|place| Excerpt::new(text, place)).map(Box::new),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::about(&[], error)
    }
}

impl Excerpt {
    /// The line on which `place` starts, clipped around it.
    fn new(text: &str, place: &crate::text::Place) -> Option<Self> {
        let within_line = |c: &char| !matches!(c, '\n' | '\r');
        let clip = |characters: &mut dyn Iterator<Item = char>| {
            let mut line = characters.take_while(within_line).fuse();
            let mut kept: String = line.by_ref().take(CONTEXT).collect();
            kept.extend(line.next().map(|_| "..."));
            kept
        };
        let Range { start, end } = place.span;
        let before: String = clip(&mut text.get(..start)?.chars().rev()).chars().rev().collect();
        let marked: String = text.get(start..end)?.chars().take_while(within_line).take(CONTEXT).collect();
        let after = clip(&mut text[start + marked.len()..].chars());
        let [before, marked, after] = [before, marked, after].map(|part| printable(&part.replace('\t', " ")));
        let span = before.len()..before.len() + marked.len();
        Some(Self { line: place.line, text: before + &marked + &after, marked: span })
    }
}
