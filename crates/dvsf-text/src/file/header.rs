//! The `key: value` lines.

use std::ops::Range;

use crate::Key;
use crate::error::{Error, Result, nearest, quote};
use crate::syntax::{Gap, Kind, Lexer};

const KEYS: [(&str, Key); 8] = [
    ("field", Key::Field),
    ("operator", Key::Operator),
    ("parameters", Key::Parameters),
    ("functions", Key::Functions),
    ("symbols", Key::Symbols),
    ("unknowns", Key::Unknowns),
    ("matrix", Key::Body),
    ("equations", Key::Body),
];

#[derive(Debug)]
struct Line<'a> {
    key: Key,
    span: Range<usize>,
    names: Vec<&'a str>,
}

#[derive(Debug)]
pub(super) struct Header<'a> {
    lines: Vec<Line<'a>>,
    /// The first token of the matrix or the equations.
    pub(super) body: Lexer<'a>,
    pub(super) has_equations: bool,
    /// The variable, where a list names it as in `unknowns: y(x)`.
    pub(super) argument: Option<&'a str>,
}

/// Whether a name and a colon come next.
pub(super) fn starts_key(lexer: &Lexer<'_>) -> bool {
    lexer.kind == Kind::Name && {
        let colon = lexer.peek();
        colon.is(b':') && !lexer.text[colon.end..].starts_with('=')
    }
}

/// Refuses a key that comes after the body has begun.
pub(super) fn check_no_key(lexer: &Lexer<'_>) -> Result<()> {
    if !starts_key(lexer) {
        return Ok(());
    }
    let error =
        Error::new(format!("the key {} comes after the matrix or the equations", quote(lexer.word())));
    Err(error.with_hint("move it above them").blame(lexer.span()))
}

fn find_key(word: &str) -> Option<(&'static str, Key)> {
    let is = |name: &str| word.eq_ignore_ascii_case(name);
    KEYS.into_iter().find(|(name, _)| is(name) || name.strip_suffix('s').is_some_and(is))
}

fn ends_value(lexer: &Lexer<'_>) -> bool {
    lexer.kind == Kind::End || lexer.gap == Gap::Line || lexer.is(b';')
}

impl<'a> Header<'a> {
    pub(super) fn read(text: &'a str) -> Result<Self> {
        let mut header =
            Self { lines: Vec::new(), body: Lexer::new(text, 0), has_equations: false, argument: None };
        if header.body.kind == Kind::End {
            let error = Error::new("the file is empty").blame(0..0);
            return Err(error.with_hint("write a matrix such as `[[s, 1], [1, s]]`, or `equations:`"));
        }
        while header.read_line()? {}
        header.check_body()?;
        Ok(header)
    }

    /// Reads a key and its value, and says whether the header goes on.
    fn read_line(&mut self) -> Result<bool> {
        let lexer = &mut self.body;
        let (word, at) = (lexer.word(), lexer.span());
        if !starts_key(lexer) {
            let is_call = |lexer: &Lexer<'_>| word.eq_ignore_ascii_case("matrix") && lexer.peek().is(b'(');
            if lexer.kind == Kind::Name && find_key(word).is_some() && !is_call(lexer) {
                let error = Error::new(format!("the key {} lacks its colon", quote(word)));
                return Err(error.with_hint(format!("write `{word}:`")).blame(at));
            }
            self.lines.push(Line { key: Key::Body, span: at, names: Vec::new() });
            return Ok(false);
        }
        let (name, key) = find_key(word).ok_or_else(|| {
            let names = KEYS.map(|(name, _)| name);
            let hint = nearest(word, names).map_or_else(
                || format!("the keys are {}", names.join(", ")),
                |near| format!("did you mean `{near}`?"),
            );
            Error::new(format!("{} is not a key", quote(word))).with_hint(hint).blame(at.clone())
        })?;
        lexer.advance();
        lexer.advance();
        if key == Key::Body {
            self.has_equations = name == "equations";
            self.lines.push(Line { key, span: at, names: Vec::new() });
            return Ok(false);
        }
        if self.lines.iter().any(|line| line.key == key) {
            return Err(Error::new(format!("the key `{name}` is given twice"))
                .with_hint("keep one line")
                .blame(at));
        }
        let (start, mut names) = (lexer.start, Vec::new());
        if matches!(key, Key::Field | Key::Operator) {
            if ends_value(lexer) {
                return Err(Error::new(format!("the key `{name}` has no value")).blame(at));
            }
            while !ends_value(lexer) {
                lexer.advance();
            }
        } else {
            names = self.read_names(key)?;
        }
        let end = self.body.previous_end;
        while self.body.eat(b';') {}
        // An empty list says nothing, except that the matrix is symbolic.
        if end > start || key == Key::Symbols {
            self.lines.push(Line { key, span: if end > start { start..end } else { at }, names });
        }
        Ok(true)
    }

    /// A list goes on past a line break that follows a comma.
    fn read_names(&mut self, key: Key) -> Result<Vec<&'a str>> {
        let (lexer, mut names) = (&mut self.body, Vec::new());
        let mut goes_on = false;
        while !ends_value(lexer) || goes_on {
            names.push(lexer.expect_name("a name")?);
            if matches!(key, Key::Unknowns | Key::Functions) && lexer.gap == Gap::None {
                for (opener, closer) in [(b'(', b')'), (b'[', b']')] {
                    if lexer.gap == Gap::None && lexer.eat(opener) {
                        self.argument =
                            self.argument.or(Some(lexer.expect_name("the name of the variable")?));
                        lexer.expect(closer)?;
                    }
                }
            }
            goes_on = lexer.eat(b',') && lexer.gap == Gap::Line && lexer.kind == Kind::Name && {
                let next = lexer.peek();
                next.is(b',')
                    || ends_value(&next)
                    || (next.is(b'(') && key != Key::Symbols && key != Key::Parameters)
            };
        }
        Ok(names)
    }

    fn check_body(&self) -> Result<()> {
        let at = self.span(Key::Body).unwrap_or(0..0);
        let has_unknowns = !self.names(Key::Unknowns).is_empty();
        let (cause, hint) = match self.span(Key::Symbols) {
            _ if self.body.kind == Kind::End => (
                "the problem is empty: it has no matrix and no equations",
                "write them after `matrix:` or `equations:`",
            ),
            Some(_) if self.has_equations => {
                ("`symbols` belong to a matrix, not to equations", "declare them under `parameters:`")
            }
            _ if self.has_equations && !has_unknowns => {
                ("the equations have no unknowns", "list them first, as in `unknowns: x, y`")
            }
            _ => return Ok(()),
        };
        Err(Error::new(cause).with_hint(hint).blame(at))
    }

    pub(super) fn text(&self) -> &'a str {
        self.body.text
    }

    /// The value of a key, or the key itself for the body.
    pub(super) fn span(&self, key: Key) -> Option<Range<usize>> {
        self.spans().find(|(other, _)| *other == key).map(|(_, span)| span)
    }

    pub(super) fn spans(&self) -> impl Iterator<Item = (Key, Range<usize>)> {
        self.lines.iter().map(|line| (line.key, line.span.clone()))
    }

    /// The tokens of a key's value, and no others.
    pub(super) fn value(&self, key: Key) -> Option<Lexer<'a>> {
        self.span(key).map(|span| Lexer::new(&self.text()[..span.end], span.start))
    }

    pub(super) fn names(&self, key: Key) -> &[&'a str] {
        self.lines.iter().find(|line| line.key == key).map_or(&[], |line| &line.names)
    }

    /// Blames a name, if it is a slice of the text.
    pub(super) fn blame(&self, name: &str, error: Error) -> Error {
        let start = name.as_ptr().addr().wrapping_sub(self.text().as_ptr().addr());
        if start < self.text().len() { error.blame(start..start + name.len()) } else { error }
    }
}
