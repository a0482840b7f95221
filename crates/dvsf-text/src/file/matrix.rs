//! The brackets, commas and spaces of a matrix, as each system writes them.

use super::entries::Entries;
use super::header::check_no_key;
use crate::error::{Error, Result, quote};
use crate::evaluate::Evaluator;
use crate::problem::Problem;
use crate::syntax::{Gap, Kind, Layout, Lexer, Parser};

const WRAPPERS: [&str; 6] = ["matrix", "immutablematrix", "array", "mat", "sym", "matrixform"];

pub(super) fn read(
    mut parser: Parser<'_>,
    evaluator: &mut Evaluator,
    symbols: Option<&[&str]>,
    problem: &mut Problem,
) -> Result<()> {
    let is_wrapped = opening(&mut parser.lexer)?;
    let first = parser.lexer.clone();
    let mut reading = Reading::new(&mut parser, evaluator, is_wrapped, Layout::Spaces);
    let outcome = reading.matrix();
    let (split, mut entries) = (reading.split.filter(|_| reading.has_comma), reading.entries);
    if let Some(split) = split {
        // `[1, a -b]` has three entries in MATLAB and two in PARI. Often only one reading makes a matrix.
        let end = std::mem::replace(&mut parser.lexer, first);
        let mut other = Reading::new(&mut parser, evaluator, is_wrapped, Layout::Lines);
        match (outcome, other.matrix()) {
            (Ok(()), Ok(())) => {
                let error = Error::new("it is ambiguous whether this sign starts a new entry");
                return Err(error
                    .with_mend("put a comma before it, or a space after it")
                    .blame(split..split + 1));
            }
            (Ok(()), Err(_)) => parser.lexer = end,
            (Err(_), Ok(())) => entries = other.entries,
            (Err(error), Err(_)) => return Err(error),
        }
    } else {
        outcome?;
    }
    let lexer = &mut parser.lexer;
    if is_wrapped {
        lexer.eat(b',');
        lexer.expect(b')')?;
    }
    while lexer.eat(b';') || lexer.eat(b':') || lexer.eat(b',') {}
    check_no_key(lexer)?;
    lexer.expect_end()?;
    entries.finish(symbols, problem)
}

/// Moves past `A =` and `Matrix(`, and says whether a round bracket is open.
fn opening(lexer: &mut Lexer<'_>) -> Result<bool> {
    let start = lexer.clone();
    if lexer.kind == Kind::Name && matches!(lexer.peek().kind, Kind::Mark(b'=' | b':')) {
        lexer.advance();
        lexer.eat(b':');
        lexer.eat(b'=');
    }
    let last_part = lexer.word().rsplit('.').next().unwrap_or_default();
    let is_wrapped = WRAPPERS.iter().any(|wrapper| last_part.eq_ignore_ascii_case(wrapper));
    if is_wrapped {
        lexer.advance();
        lexer.expect(b'(')?;
    }
    if lexer.is(b'[') || lexer.is(b'{') {
        return Ok(is_wrapped);
    }
    if is_wrapped {
        let mend = "give the rows alone, and the ring under `field:` and `operator:`";
        return Err(lexer.unexpected("the rows of the matrix").with_mend(mend));
    }
    let mend = if start.kind == Kind::Number {
        "write it in brackets, or begin a Matrix Market file with its `%%MatrixMarket` banner"
    } else {
        "write it like `[[a, b], [c, d]]`; equations need the lines `unknowns:` and `equations:` first"
    };
    Err(start.unexpected("a key or a matrix").with_mend(mend))
}

/// One attempt to read the rows.
struct Reading<'r, 'a> {
    parser: &'r mut Parser<'a>,
    evaluator: &'r mut Evaluator,
    entries: Entries<'a>,
    is_wrapped: bool,
    /// The layout of rows that are not lists of Python or Mathematica.
    flat: Layout,
    has_comma: bool,
    /// The first sign that was taken to start an entry.
    split: Option<usize>,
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
    fn new(parser: &'r mut Parser<'a>, evaluator: &'r mut Evaluator, is_wrapped: bool, flat: Layout) -> Self {
        let entries = Entries::new(parser.lexer.text);
        Self { parser, evaluator, entries, is_wrapped, flat, has_comma: false, split: None }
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
            let is_parted = if are_lists { lexer.eat(b',') } else { is_nested && lexer.eat(b';') };
            if !lexer.is(opener) {
                break;
            }
            if !is_parted && (are_lists || lexer.gap != Gap::Line) {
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
        while is_open(&self.parser.lexer) {
            if !is_list && self.parser.lexer.eat(b';') {
                continue;
            }
            self.entries.read(self.parser, self.evaluator)?;
            let lexer = &mut self.parser.lexer;
            let (end, has_comma) = (lexer.previous_end, lexer.eat(b','));
            self.has_comma |= has_comma;
            if lexer.is(closer) || (!is_list && (lexer.is(b';') || lexer.gap == Gap::Line)) {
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
            return Err(error.with_mend(format!("add {wanted}, or check that the file was not cut short")));
        }
        Err(lexer.unexpected(&format!("{other} or {wanted}")))
    }
}
