//! Why a netlist is refused.

use std::fmt;

use dvsf_model::{ErrorKind, Refusal};

use crate::read::{Source, Word};

/// Why a netlist was refused. `Display` writes `FILE:LINE:COLUMN: cause; hint`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: String,
    line: String,
    refusal: Refusal,
}

impl Error {
    /// The name of the netlist, or of the included file, that is at fault.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The text of the line at fault, or nothing if there is no one such line.
    pub fn line(&self) -> &str {
        &self.line
    }

    /// The cause, the hint and the place. The span of the place counts bytes of [`line`](Self::line).
    pub fn refusal(&self) -> &Refusal {
        &self.refusal
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if self.refusal.place().is_some() { "" } else { " " };
        write!(f, "{}:{gap}{}", self.file, dvsf_model::Error::from(self.refusal.clone()))
    }
}

impl std::error::Error for Error {}

impl From<Error> for dvsf_model::Error {
    fn from(error: Error) -> Self {
        error.refusal.into()
    }
}

/// Bytes of one of the files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) file: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// `line 3`, or `line 3 of parts.lib`.
    pub(crate) fn cite(self, sources: &[Source<'_>]) -> String {
        let source = &sources[self.file as usize];
        let line = 1 + memchr::memchr_iter(b'\n', &source.text.as_bytes()[..self.start as usize]).count();
        if self.file == 0 { format!("line {line}") } else { format!("line {line} of {}", source.name) }
    }
}

/// A refusal whose line has not been counted yet.
#[derive(Debug)]
pub(crate) struct Fault {
    refusal: Refusal,
    span: Option<Span>,
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Refusal::new(cause).into()
    }

    pub(crate) fn past_limit(cause: impl Into<String>) -> Self {
        ErrorKind::Limit.because(cause).into()
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { refusal: self.refusal.with_hint(hint), ..self }
    }

    /// Blames this word, unless something has been blamed already.
    pub(crate) fn at(self, word: Word<'_>) -> Self {
        self.at_span(word.span())
    }

    pub(crate) fn at_span(self, span: Span) -> Self {
        Self { span: self.span.or(Some(span)), ..self }
    }

    /// Puts the name of the element before the cause.
    pub(crate) fn of_element(self, name: &str) -> Self {
        let refusal = self.refusal.kind().because(format!("in {name}, {}", self.refusal.cause()));
        let refusal = match self.refusal.hint() {
            Some(hint) => refusal.with_hint(hint),
            None => refusal,
        };
        Self { refusal, ..self }
    }

    /// The error, which keeps only the line at fault.
    pub(crate) fn located(self, sources: &[Source<'_>]) -> Error {
        let Some(Span { file, start, end }) = self.span else {
            return Error { file: sources[0].name.clone(), line: String::new(), refusal: self.refusal };
        };
        let (source, start) = (&sources[file as usize], start as usize);
        let refusal = self.refusal.at(&source.text, start..end as usize);
        let mut place = refusal.place().expect("it was just placed").clone();
        let from = source.text[..place.span.start].rfind('\n').map_or(0, |at| at + 1);
        let line = source.text[from..].lines().next().unwrap_or_default();
        place.span = (place.span.start - from).min(line.len())..(place.span.end - from).min(line.len());
        Error { file: source.name.clone(), line: line.to_owned(), refusal: refusal.with_place(place) }
    }
}

impl Error {
    pub(crate) fn with_hint(self, hint: String) -> Self {
        Self { refusal: self.refusal.with_hint(hint), ..self }
    }

    pub(crate) fn kind(&self) -> ErrorKind {
        self.refusal.kind()
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        Self { refusal, span: None }
    }
}

impl From<dvsf_linalg::memory::TooLarge> for Fault {
    fn from(error: dvsf_linalg::memory::TooLarge) -> Self {
        ErrorKind::Memory.because(error.to_string()).into()
    }
}
