//! Positions in the text that a model was read from.

use std::ops::Range;

/// Whether a character ends a line.
#[inline]
pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// A stretch of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line on which it starts, counted from 1.
    pub line: usize,
    /// The character of that line at which it starts, counted from 1.
    pub column: usize,
    /// Its bytes, in the decoded text.
    pub span: Range<usize>,
}

/// Finds the places of spans that ascend, in one pass over the text.
#[derive(Debug)]
pub struct Locator<'a> {
    text: &'a str,
    last: Place,
}

impl<'a> Locator<'a> {
    /// Starts at the beginning of `text`.
    pub fn new(text: &'a str) -> Self {
        Self { text, last: Place { line: 1, column: 1, span: 0..0 } }
    }

    /// The line of a byte.
    pub fn line(&mut self, at: usize) -> usize {
        self.locate(at..at).line
    }

    /// The place of these bytes.
    pub fn locate(&mut self, span: Range<usize>) -> Place {
        let floor = |at: usize| (0..=at.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at));
        let [start, end] = [span.start, span.end.max(span.start)].map(|at| floor(at).unwrap_or(0));
        if start < self.last.span.start {
            *self = Self::new(self.text);
        }
        let Place { mut line, mut column, span: Range { start: mut from, .. } } = self.last;
        // Plain lines are counted a vector at a time.
        let passed = &self.text[from..start];
        if passed.is_ascii() && !passed.contains('\r') {
            line += passed.bytes().filter(|&b| b == b'\n').count();
            column = passed.rfind('\n').map_or(column + passed.len(), |last| passed.len() - last);
            from = start;
        }
        for (offset, c) in self.text[from..start].char_indices() {
            if is_line_end(c) && !self.text[from + offset..].starts_with("\r\n") {
                (line, column) = (line + 1, 1);
            } else {
                column += 1;
            }
        }
        self.last = Place { line, column, span: start..end };
        self.last.clone()
    }
}
