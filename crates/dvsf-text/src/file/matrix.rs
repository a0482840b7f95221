//! The brackets, commas and spaces of a matrix, as each system writes them.

use super::entries::Entries;
use super::header::check_no_key;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::evaluate::Evaluator;
use crate::source::Source;
use crate::syntax::{Gap, Kind, Layout, Lexer, Parser};
use dvsf_model::{Key, Model};

const WRAPPERS: [&str; 8] = [
    "matrix",
    "immutablematrix",
    "mutabledensematrix",
    "immutabledensematrix",
    "array",
    "mat",
    "sym",
    "matrixform",
];

/// Whether a name is that of a function that makes a matrix of its rows, such as `sympy.Matrix`.
pub(crate) fn is_wrapper(name: &str) -> bool {
    let last_part = name.rsplit('.').next().unwrap_or_default();
    WRAPPERS.iter().any(|wrapper| last_part.eq_ignore_ascii_case(wrapper))
}

pub(super) fn read<'a>(
    source: &'a Source<'a>,
    mut parser: Parser<'a>,
    evaluator: &mut Evaluator,
    symbols: Option<&[&str]>,
    model: &mut Model,
) -> Result<()> {
    let is_wrapped = opening(&mut parser.lexer)?;
    let sizes = if is_wrapped { ring_and_sizes(&mut parser.lexer)? } else { Vec::new() };
    // Sage takes a single size for that of a square.
    let width = sizes.last().filter(|_| sizes != ["1"]).and_then(|size| size.parse().ok());
    let entries = rows(source, &mut parser, evaluator, is_wrapped, width)?;
    let lexer = &mut parser.lexer;
    if is_wrapped {
        lexer.eat(b',');
        lexer.expect(b')')?;
    }
    while lexer.eat(b';') || lexer.eat(b':') || lexer.eat(b',') {}
    check_no_key(lexer)?;
    lexer.expect_end()?;
    model.digits = lexer.precision.digits();
    entries.finish(symbols, model)?;
    let (rows, columns) = (model.matrix.row_count(), model.matrix.column_count());
    if sizes.iter().zip([rows, columns]).any(|(size, found)| size.parse() != Ok(found)) {
        let cause =
            format!("the rows make a {rows} x {columns} matrix, which is not the size that is stated");
        return Err(model.refuse(Key::Body, cause).of_kind(ErrorKind::InvalidInput));
    }
    Ok(())
}

/// Moves past `A =` and `Matrix(`, and says whether a round bracket is open.
fn opening(lexer: &mut Lexer<'_>) -> Result<bool> {
    let start = lexer.clone();
    if lexer.kind == Kind::Name && matches!(lexer.peek().kind, Kind::Mark(b'=' | b':')) {
        lexer.advance();
        lexer.eat(b':');
        lexer.eat(b'=');
    }
    if is_wrapper(lexer.word()) {
        lexer.advance();
        return lexer.expect(b'(').map(|()| true);
    }
    if lexer.is(b'[') || lexer.is(b'{') {
        return Ok(false);
    }
    let hint = if start.kind == Kind::Number {
        "write the matrix in brackets or, if this is a Matrix Market file, begin it with its `%%MatrixMarket` banner"
    } else {
        "write a matrix like `[[s, 1], [1, s]]`, or equations like `x' = -x`"
    };
    Err(start.unexpected("a key, a matrix or an equation").with_hint(hint))
}

/// Moves past what Sage and Maple put before the rows, as in `matrix(QQ, 2, 2, ...)`, and returns the sizes.
fn ring_and_sizes<'a>(lexer: &mut Lexer<'a>) -> Result<Vec<&'a str>> {
    // Any other ring may have a characteristic, which would be lost.
    if matches!(lexer.word(), "QQ" | "ZZ" | "SR") {
        lexer.advance();
        lexer.expect(b',')?;
    }
    let mut sizes = Vec::new();
    while lexer.kind == Kind::Number && sizes.len() < 2 {
        sizes.push(lexer.word());
        lexer.advance();
        lexer.expect(b',')?;
    }
    if lexer.is(b'[') || lexer.is(b'{') {
        return Ok(sizes);
    }
    let hint = "give the rows alone, and the ring under `field:` and `operator:`";
    Err(lexer.unexpected("the rows of the matrix").with_hint(hint))
}

/// Reads the rows as MATLAB would, and where that is in doubt, as PARI would too.
///
/// `[1, a -b]` has three entries in MATLAB and two in PARI, and only in MATLAB does a line break end a row.
/// Most often just one of the readings has rows of one length.
fn rows<'a>(
    source: &'a Source<'a>,
    parser: &mut Parser<'a>,
    evaluator: &mut Evaluator,
    is_wrapped: bool,
    width: Option<usize>,
) -> Result<Entries<'a>> {
    let first = parser.lexer.clone();
    let mut reading = Reading {
        width,
        ..Reading::new(
            source,
            parser,
            evaluator,
            is_wrapped,
            if width.is_some() { Layout::Free } else { Layout::Spaces },
        )
    };
    let outcome = reading.matrix().map(|()| reading.entries);
    let (split, line_break) = (reading.split, reading.line_break);
    if split.or(line_break).is_none() {
        return outcome;
    }
    let (mut has_comma, mut has_semicolon, mut lexer) = (false, false, first.clone());
    while lexer.kind != Kind::End && !lexer.is(b']') {
        has_comma |= lexer.is(b',');
        has_semicolon |= lexer.is(b';');
        lexer.advance();
    }
    let (layout, doubt, cause, hint) = match (split, line_break) {
        _ if !has_comma => return outcome,
        (_, Some(at)) if has_semicolon => {
            (Layout::Free, at, "this line break ends a row", "end every row with `;`, or none")
        }
        (Some(at), _) => {
            (Layout::Lines, at, "this sign starts a new entry", "put a comma before it, or a space after it")
        }
        _ => return outcome,
    };
    let end = std::mem::replace(&mut parser.lexer, first);
    let mut other = Reading::new(source, parser, evaluator, is_wrapped, layout);
    match (outcome, other.matrix()) {
        (Ok(_), Ok(())) => Err(Error::new(format!("it is ambiguous whether {cause}"))
            .with_hint(hint)
            .blame(doubt..doubt + 1)),
        (Err(_), Ok(())) => Ok(other.entries),
        (outcome, Err(_)) => {
            parser.lexer = end;
            outcome
        }
    }
}

/// One attempt to read the rows.
struct Reading<'r, 'a> {
    parser: &'r mut Parser<'a>,
    evaluator: &'r mut Evaluator,
    entries: Entries<'a>,
    is_wrapped: bool,
    /// The stated number of columns, by which one flat list is cut into rows.
    width: Option<usize>,
    /// The layout of rows that are not lists of Python or Mathematica.
    flat: Layout,
    /// The first sign that was taken to start an entry.
    split: Option<usize>,
    /// The first line break that was taken to end a row.
    line_break: Option<usize>,
}

/// The token after the row that starts here, found by counting brackets.
fn after_row<'a>(row: &Lexer<'a>) -> Lexer<'a> {
    let (mut lexer, mut depth) = (row.peek(), 1usize);
    while depth > 0 && lexer.kind != Kind::End {
        depth = depth + usize::from(lexer.is(b'[')) - usize::from(lexer.is(b']'));
        lexer.advance();
    }
    lexer
}

impl<'r, 'a> Reading<'r, 'a> {
    fn new(
        source: &'a Source<'a>,
        parser: &'r mut Parser<'a>,
        evaluator: &'r mut Evaluator,
        is_wrapped: bool,
        flat: Layout,
    ) -> Self {
        let entries = Entries::new(source);
        Self { parser, evaluator, entries, is_wrapped, width: None, flat, split: None, line_break: None }
    }

    fn matrix(&mut self) -> Result<()> {
        let lexer = &mut self.parser.lexer;
        let (opener, closer) = if lexer.is(b'{') { (b'{', b'}') } else { (b'[', b']') };
        let is_nested = lexer.peek().is(opener);
        if opener == b'{' && !is_nested {
            return Err(lexer.peek().unexpected("a row in braces"));
        }
        let start = lexer.start;
        if is_nested {
            lexer.advance();
        }
        // Commas between the rows make lists, which Maxima writes with no outer brackets.
        let are_lists = opener == b'{'
            || ((is_nested || self.is_wrapped) && {
                let next = after_row(lexer);
                next.is(b',') || (is_nested && !next.is(b';') && !next.is(b'['))
            });
        self.parser.layout = match opener {
            b'{' => Layout::Juxtaposed,
            _ if are_lists => Layout::Free,
            _ => self.flat,
        };
        self.parser.lexer.has_percent_comments = !are_lists;
        loop {
            self.bracket(closer, are_lists)?;
            let lexer = &mut self.parser.lexer;
            let is_separated = if are_lists { lexer.eat(b',') } else { is_nested && lexer.eat(b';') };
            if !lexer.is(opener) {
                break;
            }
            if !is_separated && (are_lists || lexer.gap != Gap::Line) {
                return Err(lexer.unexpected("`,` between the rows"));
            }
        }
        if is_nested { self.close(start, closer, "another row") } else { Ok(()) }
    }

    /// Reads a pair of brackets: one row of a list, or any number of rows of MATLAB or PARI.
    fn bracket(&mut self, closer: u8, is_list: bool) -> Result<()> {
        let start = self.parser.lexer.start;
        self.parser.lexer.advance();
        let is_open = |lexer: &Lexer<'_>| !lexer.is(closer) && lexer.kind != Kind::End;
        if is_list && self.parser.lexer.is(closer) {
            return Err(Error::new("the row is empty").blame(start..self.parser.lexer.end));
        }
        let mut count = 0;
        while is_open(&self.parser.lexer) {
            if !is_list && self.parser.lexer.eat(b';') {
                continue;
            }
            self.entries.read(self.parser, self.evaluator)?;
            let lexer = &mut self.parser.lexer;
            let (end, has_comma) = (lexer.previous_end, lexer.eat(b','));
            count += 1;
            let is_full = has_comma && self.width.is_some_and(|width| usize::is_multiple_of(count, width));
            let is_marked = lexer.is(closer) || (!is_list && (is_full || lexer.is(b';')));
            if is_marked
                || (lexer.gap == Gap::Line && matches!(self.parser.layout, Layout::Spaces | Layout::Lines))
            {
                self.line_break = self.line_break.or((!is_marked).then_some(end));
                self.entries.end_row(end, self.evaluator)?;
            } else if !has_comma {
                if self.parser.layout != Layout::Spaces || lexer.gap == Gap::None {
                    break;
                }
                self.split = self.split.or((lexer.is(b'+') || lexer.is(b'-')).then_some(lexer.start));
            }
        }
        self.close(start, closer, "`,`")
    }

    fn close(&mut self, start: usize, closer: u8, other: &str) -> Result<()> {
        let lexer = &mut self.parser.lexer;
        if lexer.eat(closer) {
            return Ok(());
        }
        let wanted = quote(&char::from(closer).to_string());
        if lexer.kind == Kind::End {
            let error = Error::new("this bracket is not closed").blame(start..start + 1);
            return Err(error.with_hint(format!("add {wanted}, or check that the file was not cut short")));
        }
        Err(lexer.unexpected(&format!("{other} or {wanted}")))
    }
}
