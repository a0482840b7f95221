//! Refusals, as the terminal shows them.

use std::io::Write;
use std::ops::Range;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::input::Source;
use crate::report::printable;

/// The exit status of refused input.
const REFUSED: u8 = 2;
/// The characters of a line that are shown on each side of the place, and of the place itself.
const CONTEXT: usize = 36;

/// Why a command gave no answer.
#[derive(Debug)]
pub(crate) struct Failure {
    cause: String,
    hint: Option<String>,
    excerpt: Option<Box<Excerpt>>,
}

#[derive(Debug)]
struct Excerpt {
    line: usize,
    text: String,
    marked: Range<usize>,
}

impl Failure {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), hint: None, excerpt: None }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// A library's error about `sources`.
    pub(crate) fn about(sources: &[Source], error: impl Into<dvsf::Error>) -> Self {
        match error.into() {
            dvsf::Error::Refused(error) => match sources.get(error.file()) {
                Some(source) => Self::in_text(&source.name, &source.text, &error),
                None => Self::new(error.to_string()),
            },
            other => Self::new(other.to_string()),
        }
    }

    pub(crate) fn in_text(name: &str, text: &str, error: &dvsf::text::Error) -> Self {
        let error = error.clone().with_flags();
        let position =
            error.place().map(|place| format!(":{}:{}", place.line, place.column)).unwrap_or_default();
        Self {
            cause: format!("{name}{position}: {}", error.cause()),
            hint: error.hint().map(str::to_owned),
            excerpt: error.place().and_then(|place| Excerpt::new(text, place)).map(Box::new),
        }
    }

    /// Writes the message to standard error, and gives the exit status.
    pub(crate) fn report(&self) -> ExitCode {
        // Nobody is left to tell if standard error is closed.
        let _ = writeln!(anstream::stderr(), "{}", self.render(&Renderer::styled()));
        ExitCode::from(REFUSED)
    }

    fn render(&self, renderer: &Renderer) -> String {
        let snippet = self.excerpt.iter().map(|excerpt| {
            let marker = AnnotationKind::Primary.span(excerpt.marked.clone());
            Snippet::source(&excerpt.text).line_start(excerpt.line).annotation(marker)
        });
        let hint = self.hint.iter().map(|hint| Level::HELP.message(printable(hint)));
        renderer
            .render(&[Level::ERROR.primary_title(printable(&self.cause)).elements(snippet).elements(hint)])
    }
}

impl Excerpt {
    /// The line on which `place` starts, clipped around it.
    fn new(text: &str, place: &dvsf::text::Place) -> Option<Self> {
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
