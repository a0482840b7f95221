//! The `key: value` lines, and the lines of `let`.

use std::ops::Range;

use super::is_wrapper;
use crate::Key;
use crate::error::{Error, Result, nearest, quote};
use crate::syntax::{Gap, Kind, Lexer};

const KEYS: [(&str, Key); 9] = [
    ("field", Key::Field),
    ("operator", Key::Operator),
    ("parameters", Key::Parameters),
    ("functions", Key::Functions),
    ("symbols", Key::Symbols),
    ("unknowns", Key::Unknowns),
    ("start", Key::Start),
    ("matrix", Key::Body),
    ("equations", Key::Body),
];

#[derive(Debug)]
struct Line<'a> {
    key: Key,
    span: Range<usize>,
    names: Vec<&'a str>,
}

/// A name, and the text of the expression that it is given.
#[derive(Clone, Debug)]
pub(crate) struct Definition<'a> {
    pub(crate) name: &'a str,
    pub(crate) value: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Header<'a> {
    lines: Vec<Line<'a>>,
    /// The parameters that have values.
    pub(crate) values: Vec<Definition<'a>>,
    pub(crate) abbreviations: Vec<Definition<'a>>,
    /// Whether `matrix:` or `equations:` says what the body is.
    pub(crate) has_body_key: bool,
    /// The first token of the matrix or the equations.
    pub(crate) body: Lexer<'a>,
    pub(crate) has_equations: bool,
    /// The variable, where a list names it as in `unknowns: y(x)`.
    pub(crate) argument: Option<&'a str>,
}

/// Whether a name and a colon come next.
pub(super) fn starts_key(lexer: &Lexer<'_>) -> bool {
    lexer.kind == Kind::Name && {
        let colon = lexer.peek();
        colon.is(b':') && !lexer.text[colon.end..].starts_with('=')
    }
}

/// Whether `let`, a name and `=` come next.
fn starts_abbreviation(lexer: &Lexer<'_>) -> bool {
    lexer.word() == "let" && {
        let mut name = lexer.peek();
        name.take_indices();
        name.kind == Kind::Name
            && name.gap == Gap::Space
            && matches!(name.peek().kind, Kind::Mark(b'=' | b'(' | b':'))
    }
}

/// Refuses a key or a `let` that comes after the body has begun.
pub(crate) fn check_no_key(lexer: &Lexer<'_>) -> Result<()> {
    if starts_abbreviation(lexer) {
        let error = Error::new("`let` comes after the start of the matrix or the equations");
        return Err(error
            .with_hint("move it above them, and above `matrix:` or `equations:`")
            .blame(lexer.span()));
    }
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

/// Moves past the expression of a definition, which ends with its line, or at `;`, or in a list at the next item.
fn skip_expression(lexer: &mut Lexer<'_>, is_listed: bool) -> Result<Range<usize>> {
    let (start, mut depth) = (lexer.start, 0usize);
    let is_body = lexer.gap == Gap::Line && (is_listed || lexer.is(b'[') || lexer.is(b'{'));
    if lexer.kind == Kind::End || lexer.is(b';') || lexer.is(b',') || is_body || starts_key(lexer) {
        return Err(lexer.unexpected("a value"));
    }
    loop {
        let goes_on = matches!(lexer.kind, Kind::Mark(b'+' | b'-' | b'*' | b'/' | b'^'));
        match lexer.kind {
            Kind::Mark(b'(' | b'[' | b'{') => depth += 1,
            Kind::Mark(b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        lexer.advance();
        let is_next_item =
            is_listed && (lexer.is(b',') || (lexer.kind == Kind::Name && lexer.peek().is(b'=')));
        if lexer.kind == Kind::End || (depth == 0 && !goes_on && (ends_value(lexer) || is_next_item)) {
            return Ok(start..lexer.previous_end);
        }
    }
}

impl<'a> Header<'a> {
    pub(crate) fn read(text: &'a str) -> Result<Self> {
        let mut header = Self {
            lines: Vec::new(),
            values: Vec::new(),
            abbreviations: Vec::new(),
            has_body_key: false,
            body: Lexer::new(text, 0),
            has_equations: false,
            argument: None,
        };
        if header.body.kind == Kind::End {
            let error = Error::new("the file is empty").blame(0..0);
            return Err(
                error.with_hint("write a matrix such as `[[s, 1], [1, s]]`, or equations such as `x' = -x`")
            );
        }
        while header.read_line()? {}
        Ok(header)
    }

    /// Reads `let NAME = EXPRESSION`.
    fn read_abbreviation(&mut self) -> Result<()> {
        let lexer = &mut self.body;
        lexer.advance();
        lexer.take_indices();
        let name = lexer.expect_name("a name")?;
        lexer.eat(b':');
        if !lexer.eat(b'=') {
            return Err(lexer
                .unexpected("`=`")
                .with_hint("write the name of an abbreviation with no argument"));
        }
        self.abbreviations.push(Definition { name, value: skip_expression(lexer, false)? });
        while lexer.eat(b';') {}
        Ok(())
    }

    /// Reads a key and its value, and says whether the header goes on.
    fn read_line(&mut self) -> Result<bool> {
        while starts_abbreviation(&self.body) {
            self.read_abbreviation()?;
        }
        let lexer = &mut self.body;
        let (word, at) = (lexer.word(), lexer.span());
        if !starts_key(lexer) {
            // `Matrix(` starts a matrix, and Julia's `Equation[` a list.
            let is_call = |lexer: &Lexer<'_>| match word {
                "Equation" => lexer.peek().is(b'['),
                _ => word.eq_ignore_ascii_case("matrix") && lexer.peek().is(b'('),
            };
            if lexer.kind == Kind::Name
                && find_key(word).is_some_and(|(_, key)| key != Key::Start)
                && !is_call(lexer)
            {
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
            self.has_body_key = true;
            self.lines.push(Line { key, span: at, names: Vec::new() });
            return Ok(false);
        }
        if self.lines.iter().any(|line| line.key == key) {
            return Err(Error::new(format!("the key `{name}` is given twice"))
                .with_hint("keep one line")
                .blame(at));
        }
        let (start, mut names) = (lexer.start, Vec::new());
        if matches!(key, Key::Field | Key::Operator | Key::Start) {
            if ends_value(lexer) {
                return Err(Error::new(format!("the key `{name}` has no value")).blame(at));
            }
            // A list of values goes on past a line break that follows a comma.
            let mut goes_on = false;
            while !ends_value(lexer) || goes_on {
                let is_comma = key == Key::Start && lexer.is(b',');
                lexer.advance();
                goes_on =
                    is_comma && lexer.kind == Kind::Name && !starts_key(lexer) && !starts_abbreviation(lexer);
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
            lexer.take_indices();
            let name = lexer.expect_name("a name")?;
            names.push(name);
            if key == Key::Parameters && lexer.gap != Gap::Line && lexer.eat(b'=') {
                self.values.push(Definition { name, value: skip_expression(lexer, true)? });
            }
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
                let mut name = lexer.clone();
                name.take_indices();
                let next = name.peek();
                // `A = [...]` starts the matrix.
                let has_value = key == Key::Parameters && next.is(b'=') && {
                    let value = next.peek();
                    !value.is(b'[') && !value.is(b'{') && !is_wrapper(value.word())
                };
                next.is(b',')
                    || has_value
                    || ends_value(&next)
                    || (next.is(b'(') && key != Key::Symbols && key != Key::Parameters)
            };
        }
        Ok(names)
    }

    pub(super) fn check_body(&self) -> Result<()> {
        let at = self.span(Key::Body).unwrap_or(0..0);
        let has_unknowns = !self.names(Key::Unknowns).is_empty();
        let (cause, hint) = match self.span(Key::Symbols) {
            _ if self.body.kind == Kind::End => (
                "the problem is empty: it has no matrix and no equations",
                "write them after `matrix:` or `equations:`",
            ),
            Some(_) if self.has_equations => (
                "`symbols` belong to a matrix, not to equations",
                "if they commute, list them under `parameters:`",
            ),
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
    pub(crate) fn span(&self, key: Key) -> Option<Range<usize>> {
        self.spans().find(|(other, _)| *other == key).map(|(_, span)| span)
    }

    pub(super) fn spans(&self) -> impl Iterator<Item = (Key, Range<usize>)> {
        self.lines.iter().map(|line| (line.key, line.span.clone()))
    }

    /// The tokens of a key's value, and no others.
    pub(crate) fn value(&self, key: Key) -> Option<Lexer<'a>> {
        self.span(key).map(|span| Lexer::new(&self.text()[..span.end], span.start))
    }

    pub(crate) fn names(&self, key: Key) -> &[&'a str] {
        self.lines.iter().find(|line| line.key == key).map_or(&[], |line| &line.names)
    }

    /// The tokens of the expression of a definition, and no others.
    pub(super) fn tokens(&self, definition: &Definition<'_>) -> Lexer<'a> {
        Lexer::new(&self.text()[..definition.value.end], definition.value.start)
    }

    /// Every name that the header declares, but for those in `field` and `operator`.
    pub(crate) fn declared(&self) -> impl Iterator<Item = &'a str> {
        let listed = self.lines.iter().flat_map(|line| line.names.iter().copied());
        listed.chain(self.abbreviations.iter().map(|definition| definition.name))
    }

    /// Blames a name, if it is a slice of the text.
    pub(super) fn blame(&self, name: &str, error: Error) -> Error {
        let start = name.as_ptr().addr().wrapping_sub(self.text().as_ptr().addr());
        if start < self.text().len() { error.blame(start..start + name.len()) } else { error }
    }
}
