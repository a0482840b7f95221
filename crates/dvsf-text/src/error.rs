//! Refusals, with their place.

use std::fmt;
use std::ops::Range;

use crate::decode::is_line_end;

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
pub(crate) struct Locator<'a> {
    text: &'a str,
    last: Place,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, last: Place { line: 1, column: 1, span: 0..0 } }
    }

    /// The line of a byte.
    pub(crate) fn line(&mut self, at: usize) -> usize {
        self.locate(at..at).line
    }

    pub(crate) fn locate(&mut self, span: Range<usize>) -> Place {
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

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    cause: String,
    hint: Option<String>,
    /// Set inside the parser, which leaves the counting of lines until the error gets out.
    span: Option<Range<usize>>,
    place: Option<Place>,
    file: usize,
}

/// Why a text was refused. `Display` writes `LINE:COLUMN: cause; hint`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error with no place.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), hint: None, span: None, place: None, file: 0 }))
    }

    /// The same error, at these bytes of `text`.
    pub fn at(self, text: &str, span: Range<usize>) -> Self {
        self.placed(Some(Locator::new(text).locate(span)))
    }

    /// The same error, at this place.
    pub fn with_place(self, place: Place) -> Self {
        self.placed(Some(place))
    }

    /// The same error, with what would probably put it right.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    #[doc(hidden)]
    pub fn with_mend(self, hint: impl Into<String>) -> Self {
        self.with_hint(hint)
    }

    #[doc(hidden)]
    pub fn mend(&self) -> Option<&str> {
        self.hint()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What would probably put it right.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Where it is wrong, unless the fault lies in an option or in no one place.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// Which of several texts is at fault, counted from 0.
    pub fn file(&self) -> usize {
        self.0.file
    }

    pub(crate) fn placed(mut self, place: Option<Place>) -> Self {
        (self.0.span, self.0.place) = (None, place);
        self
    }

    pub(crate) fn in_file(mut self, file: usize) -> Self {
        self.0.file = file;
        self
    }

    /// Blames these bytes, unless something narrower has been blamed.
    pub(crate) fn blame(mut self, span: impl Into<Range<usize>>) -> Self {
        self.0.span.get_or_insert_with(|| span.into());
        self
    }

    /// Turns the blame into a place.
    pub(crate) fn located(self, text: &str) -> Self {
        match self.0.span.clone() {
            Some(span) => self.at(text, span),
            None => self,
        }
    }

    /// The same error, as a fault of the option with this flag and value.
    pub(crate) fn in_option(mut self, flag: &str, value: &str) -> Self {
        self.0.cause = format!("{flag} {}: {}", quote(value), self.0.cause);
        self.placed(None)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{}:{}: ", place.line, place.column)?;
        }
        f.write_str(self.cause())?;
        self.hint().map_or(Ok(()), |hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for Error {}

/// The user's text for a message: in backticks, cut short, and with nothing that a terminal would obey.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let visible = |c: char| if c.is_control() { c.escape_debug().collect() } else { c.to_string() };
    let shown: String = text.chars().take(SHOWN).map(visible).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    let lower = (length <= 64).then(|| word.to_lowercase())?;
    let allowed = if length == 1 { 0 } else { 1 + length / 6 };
    let similar =
        candidates.into_iter().filter(|c| c.len() <= 256 && c.chars().count().abs_diff(length) <= allowed);
    let scored = similar.take(200_000).map(|c| (strsim::osa_distance(&lower, &c.to_lowercase()), c));
    scored.filter(|&(distance, _)| distance <= allowed).min_by_key(|&(distance, _)| distance).map(|(_, c)| c)
}
