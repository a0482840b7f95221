//! The text that is parsed, and the way back from it to the text that the user wrote.

use std::borrow::Cow;
use std::ops::Range;

use dvsf_model::Interpretation;

use crate::error::{Error, Locator, Place};

/// A text in dvsf's own syntax.
#[derive(Debug)]
pub(crate) struct Source<'a> {
    pub(crate) text: Cow<'a, str>,
    original: &'a str,
    /// If the text was rewritten: where each of its tokens starts, and the bytes of the original that it came from.
    origins: Vec<(usize, Range<usize>)>,
    /// What the rewriting decided.
    pub(crate) interpretation: Interpretation,
}

impl<'a> Source<'a> {
    /// A text as the user wrote it.
    pub(crate) fn verbatim(text: &'a str) -> Self {
        Self {
            text: text.into(),
            original: text,
            origins: Vec::new(),
            interpretation: Interpretation::default(),
        }
    }

    /// An empty text with the same original, to be written token by token.
    pub(crate) fn rewriting(&self, interpretation: Interpretation) -> Self {
        Self { text: Cow::default(), original: self.original, origins: Vec::new(), interpretation }
    }

    /// Appends a token that stands for these bytes of the original.
    pub(crate) fn push(&mut self, before: &str, token: &str, origin: Range<usize>) {
        let text = self.text.to_mut();
        text.push_str(before);
        self.origins.push((text.len(), origin));
        text.push_str(token);
    }

    /// The bytes of the original that these came from.
    pub(crate) fn origin(&self, span: Range<usize>) -> Range<usize> {
        let token_before =
            |end: usize| self.origins[..self.origins.partition_point(|(start, _)| *start < end)].last();
        match (token_before(span.start + 1), token_before(span.end)) {
            (Some((start, _)), Some((_, last))) if span.is_empty() && *start < span.start => {
                last.end..last.end
            }
            (Some((_, first)), Some((_, last))) if !span.is_empty() => first.start..last.end.max(first.end),
            (Some((_, first)), _) => first.start..first.start,
            (None, _) if self.origins.is_empty() => span,
            (None, _) => 0..0,
        }
    }

    pub(crate) fn places(&self) -> Places<'_> {
        Places { source: self, locator: Locator::new(self.original) }
    }

    /// The error, with the bytes that it blames turned into a place in the original.
    pub(crate) fn located(&self, error: Error) -> Error {
        if error.place().is_some() {
            return error;
        }
        let error = error.located(&self.text);
        match error.place().filter(|_| !self.origins.is_empty()) {
            Some(place) => error.clone().at(self.original, self.origin(place.span.clone())),
            None => error,
        }
    }
}

/// Finds the places in the original of spans that ascend.
#[derive(Debug)]
pub(crate) struct Places<'a> {
    source: &'a Source<'a>,
    locator: Locator<'a>,
}

impl Places<'_> {
    pub(crate) fn locate(&mut self, span: Range<usize>) -> Place {
        self.locator.locate(self.source.origin(span))
    }

    pub(crate) fn line(&mut self, at: usize) -> usize {
        self.locate(at..at).line
    }
}
