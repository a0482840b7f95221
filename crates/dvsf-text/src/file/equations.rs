//! The body that follows `equations:`.

use std::ops::Range;

use dvsf_field::{Field, Ring};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use super::check_growth;
use super::header::check_no_key;
use crate::error::{Error, Locator, Result};
use crate::evaluate::{Evaluator, FREE, Value, Written, applied_to_one, collected, too_much_work};
use crate::syntax::{Gap, Kind, Layout, Lexer, Parser};
use dvsf_model::{Equations, Model};

pub(super) fn read(
    mut parser: Parser<'_>,
    evaluator: &mut Evaluator,
    unknowns: &[&str],
    model: &mut Model,
) -> Result<()> {
    let (text, count) = (parser.lexer.text, unknowns.len());
    let (mut rows, mut right_sides, mut terms) = (Vec::new(), Vec::new(), 0);
    let mut locator = Locator::new(text);
    parser.layout = Layout::Equation;
    while parser.lexer.kind != Kind::End {
        let first = parser.lexer.span();
        let mut form = equation(&mut parser, evaluator)
            .map_err(|error| check_no_key(&Lexer::new(text, first.start)).err().unwrap_or(error))?;
        terms += form.len();
        check_growth(terms, text).map_err(|error| error.blame(first.clone()))?;
        model.lines.push(locator.line(first.start));

        let field = model.operator.field();
        let known = form.extract_if(.., |term| term.column == FREE || term.column > count);
        let moved = |term: Term<_>| Term {
            column: term.column.saturating_sub(count),
            power: term.power,
            coefficient: field.neg(&term.coefficient),
        };
        right_sides.push(SkewRow::new(field, known.map(moved).collect()));
        form.iter_mut().for_each(|term| term.column -= 1);
        form.shrink_to_fit();
        rows.push(SkewRow::new(field, form));
    }
    model.digits = parser.lexer.precision.digits();
    let sources = evaluator.sources.iter().map(|span| source(text, span.clone(), model)).collect();
    model.matrix = SkewMatrix::new(count, rows);
    let unknowns = unknowns.iter().map(|&name| name.to_owned()).collect();
    model.equations = Some(Equations::new(unknowns, right_sides, sources));
    Ok(())
}

/// The left side minus the right.
fn equation(parser: &mut Parser<'_>, evaluator: &mut Evaluator) -> Result<Value> {
    let start = parser.lexer.start;
    let mut form = side(parser, evaluator)?;
    let ends = |lexer: &Lexer<'_>| lexer.gap == Gap::Line || lexer.kind == Kind::End;
    if !parser.lexer.eat(b'=') {
        if !ends(&parser.lexer) {
            return Err(parser.lexer.unexpected("`=`"));
        }
        let error = Error::new("the equation has no `=`").blame(start..parser.lexer.previous_end);
        return Err(error.with_hint("add `= 0`, or end the line with `+` or `-` to go on in the next"));
    }
    let right = side(parser, evaluator)?;
    let field = evaluator.field();
    form.reserve_exact(right.len());
    form.extend(right.into_iter().map(|term| Term { coefficient: field.neg(&term.coefficient), ..term }));
    let form = applied_to_one(&evaluator.ring, collected(field, form));
    if field.is_exhausted() {
        return Err(too_much_work().blame(start..parser.lexer.previous_end));
    }
    if parser.lexer.is(b',')
        && parser.lexer.text[parser.lexer.end..].starts_with(|c: char| c.is_ascii_digit())
    {
        return Err(parser
            .lexer
            .unexpected("the end of the equation")
            .with_hint("write a decimal point, not a comma"));
    }
    if !(parser.lexer.eat(b';') || parser.lexer.eat(b',') || ends(&parser.lexer)) {
        return Err(parser.lexer.unexpected("the end of the equation"));
    }
    Ok(form)
}

fn side(parser: &mut Parser<'_>, evaluator: &mut Evaluator) -> Result<Value> {
    let root = parser.expression()?;
    Ok(evaluator.evaluate(Written { tree: &parser.tree, text: parser.lexer.text }, parser.tree.node(root))?)
}

/// The text of a source on one line, with the values of the parameters that were set.
fn source(text: &str, span: Range<usize>, model: &Model) -> String {
    let (mut lexer, mut source) = (Lexer::new(&text[..span.end], span.start), String::new());
    while lexer.kind != Kind::End {
        if lexer.gap != Gap::None {
            source.push(' ');
        }
        match model.values.iter().find(|(name, _)| name == lexer.word()) {
            Some((_, binding)) => {
                let shown = || model.operator.field().show(&binding.value);
                source += &format!("({})", binding.integer.map_or_else(shown, |n| n.to_string()));
            }
            None => source += lexer.word(),
        }
        lexer.advance();
    }
    source
}
