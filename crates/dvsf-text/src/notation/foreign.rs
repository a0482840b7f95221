//! Notations that are recognised only to be refused by name.

use crate::error::{Error, Result};
use crate::syntax::{Gap, Kind, Lexer};

/// Refuses a text in LaTeX, a Modelica model, or the source of a program.
pub(super) fn refuse(text: &str) -> Result<()> {
    let mut lexer = Lexer::new(text, 0);
    let mut starts_line = true;
    while lexer.kind != Kind::End {
        if let Some((notation, hint)) = recognise(&lexer, starts_line) {
            let error = Error::new(format!("this is {notation}, which dvsf does not read"));
            return Err(error.with_hint(hint).blame(lexer.span()));
        }
        lexer.advance();
        starts_line = lexer.gap == Gap::Line;
    }
    Ok(())
}

/// The notation that shows at this token, and what to do.
fn recognise(lexer: &Lexer<'_>, starts_line: bool) -> Option<(&'static str, &'static str)> {
    let (word, rest) = (lexer.word(), &lexer.text[lexer.end..]);
    let is_command = word == "\\" && rest.chars().take(2).filter(char::is_ascii_alphabetic).count() == 2;
    if is_command || (lexer.kind == Kind::Name && word.ends_with('_') && rest.starts_with('{')) {
        return Some(("LaTeX", "write it as plain text, such as `x'' = y/m - k*x` or `x(n+1) = a*x(n)`"));
    }
    if matches!(word, "dsolve" | "DSolve" | "NDSolve" | "rsolve" | "RSolve") && rest.starts_with(['(', '[']) {
        return Some(("a call of a solver", "paste its equations alone, without initial conditions"));
    }
    if word == "<" && rest.starts_with('<') {
        return Some(("Maple's shorthand for a matrix", "write its rows, as in `[[a, b], [c, d]]`"));
    }
    if !starts_line {
        return None;
    }
    let next = lexer.peek();
    let declares = next.kind == Kind::Name && next.gap == Gap::Space;
    let is_modelica = match word {
        "model" | "block" | "class" | "package" => {
            declares && next.peek().gap != Gap::None && !next.peek().is(b'=')
        }
        "parameter" | "constant" | "input" | "output" => next.word() == "Real",
        "Real" => declares,
        "connect" => next.is(b'('),
        _ => false,
    };
    if is_modelica {
        let hint = "copy the equations of the flattened model, in which `der(x)` and `time` are read, and list its \
                    parameters under `parameters:`";
        return Some(("Modelica", hint));
    }
    let program = match word {
        "syms" if declares => "a MATLAB program",
        "import" | "from" | "def" if declares => "a Python program",
        "using" if declares => "a Julia program",
        "@" if next.kind == Kind::Name => "a Julia program",
        _ => return None,
    };
    Some((program, "run it, and paste the equations or the matrix that it prints"))
}
