//! Refusals, as the terminal shows them.

use std::io::Write;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use dvsf::front::{Failure, printable};

/// The exit status of refused input.
const REFUSED: u8 = 2;

/// Writes the message to standard error, and gives the exit status.
pub(crate) fn report(failure: &Failure) -> ExitCode {
    // Nobody is left to tell if standard error is closed.
    let _ = writeln!(anstream::stderr(), "{}", render(failure));
    ExitCode::from(REFUSED)
}

fn render(failure: &Failure) -> String {
    let snippet = failure.excerpt.iter().map(|excerpt| {
        let marker = AnnotationKind::Primary.span(excerpt.marked.clone());
        Snippet::source(&excerpt.text).line_start(excerpt.line).annotation(marker)
    });
    let hint = failure.hint.iter().map(|hint| Level::HELP.message(printable(hint)));
    let title = match &failure.location {
        Some(location) => format!("{location}: {}", failure.cause),
        None => failure.cause.clone(),
    };
    Renderer::styled()
        .render(&[Level::ERROR.primary_title(printable(&title)).elements(snippet).elements(hint)])
}
