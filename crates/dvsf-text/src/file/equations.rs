//! The body that follows `equations:`.

use std::collections::HashMap;
use std::ops::Range;

use dvsf_field::{Field, Ring};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use super::check_growth;
use super::header::{Header, check_no_key};
use crate::error::{Error, Result};
use crate::evaluate::{Evaluator, FREE, Value, Written, collected, too_much_work};
use crate::source::Source;
use crate::syntax::{Gap, Kind, Layout, Lexer, Meaning, Parser, Scope};
use dvsf_model::{Equations, Key, Model};

pub(super) fn read(
    source: &Source<'_>,
    header: &Header<'_>,
    scope: &Scope<'_>,
    evaluator: &mut Evaluator,
    model: &mut Model,
) -> Result<()> {
    let unknowns = header.names(Key::Unknowns);
    let (text, count) = (header.text(), unknowns.len());
    let (mut rows, mut right_sides, mut terms) = (Vec::new(), Vec::new(), 0);
    let mut locator = source.places();
    let mut parser = Parser::new(header.body.clone(), scope, Layout::Equation);
    let mut breaks = LineBreaks::default();
    while parser.lexer.kind != Kind::End {
        let first = parser.lexer.span();
        let mut form = equation(&mut parser, evaluator, &mut breaks)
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
    breaks.check(rows.len() == count)?;
    model.digits = parser.lexer.precision.digits();
    model.matrix = SkewMatrix::new(count, rows).into();
    let mut equations =
        Equations::new(unknowns.iter().map(|&name| name.to_owned()).collect(), right_sides, Vec::new());
    keep_sources(header, scope, &evaluator.sources, model, &mut equations);
    model.equations = Some(equations);
    Ok(())
}

/// The line breaks that may lie within one equation: those before a sign, where one of the two lines has no `=`.
#[derive(Default)]
pub(super) struct LineBreaks {
    /// The last equation, if it ended with its line, and whether it has an `=`.
    open: Option<(Range<usize>, bool)>,
    /// The first line with no `=` beside such a break.
    doubtful: Option<Range<usize>>,
    /// Whether one of them is before a `+`, which no system prints at the start of an expression.
    is_certain: bool,
}

impl LineBreaks {
    /// Takes in the equation from `start` up to the `lexer`, whose first token was `sign`.
    pub(super) fn see(&mut self, sign: Kind, start: usize, has_equals: bool, lexer: &Lexer<'_>) {
        let (span, is_open) = (start..lexer.previous_end, ends_line(lexer));
        if let (Kind::Mark(sign @ (b'+' | b'-')), Some((last, had_equals))) = (sign, &self.open)
            && !(has_equals && *had_equals)
        {
            self.doubtful.get_or_insert_with(|| if has_equals { last.clone() } else { span.clone() });
            self.is_certain |= sign == b'+';
        }
        self.open = is_open.then_some((span, has_equals));
    }

    /// They are taken to end their equations only if that makes the system square.
    pub(super) fn check(self, is_square: bool) -> Result<()> {
        let Some(span) = self.doubtful.filter(|_| self.is_certain || !is_square) else { return Ok(()) };
        let error = Error::new("this line has no `=`, so it may be an equation or a part of one").blame(span);
        Err(error.with_hint("add `= 0`, or end a line with `+` or `-` to go on in the next"))
    }
}

/// The left side minus the right. An expression alone equals 0.
fn equation(parser: &mut Parser<'_>, evaluator: &mut Evaluator, breaks: &mut LineBreaks) -> Result<Value> {
    let (start, first) = (parser.lexer.start, parser.lexer.kind);
    let mut form = side(parser, evaluator)?;

    let has_equals = parser.lexer.eat(b'=');
    let right = if has_equals { side(parser, evaluator)? } else { Value::new() };
    breaks.see(first, start, has_equals, &parser.lexer);
    let field = evaluator.field();
    form.reserve_exact(right.len());
    form.extend(right.into_iter().map(|term| Term { coefficient: field.neg(&term.coefficient), ..term }));
    let form = evaluator.applied(collected(field, form));
    if field.is_exhausted() {
        return Err(too_much_work().blame(start..parser.lexer.previous_end));
    }
    check_end(&mut parser.lexer)?;
    Ok(form)
}

fn ends_line(lexer: &Lexer<'_>) -> bool {
    lexer.gap == Gap::Line || lexer.kind == Kind::End
}

/// Moves past what separates an equation from the next.
pub(super) fn check_end(lexer: &mut Lexer<'_>) -> Result<()> {
    if lexer.is(b',') && lexer.text[lexer.end..].starts_with(|c: char| c.is_ascii_digit()) {
        return Err(lexer
            .unexpected("the end of the equation")
            .with_hint("write a decimal point, not a comma"));
    }
    if lexer.eat(b';') || lexer.eat(b',') || ends_line(lexer) {
        Ok(())
    } else {
        Err(lexer.unexpected("the end of the equation"))
    }
}

fn side(parser: &mut Parser<'_>, evaluator: &mut Evaluator) -> Result<Value> {
    let root = parser.expression()?;
    Ok(evaluator.evaluate(Written { tree: &parser.tree, text: parser.lexer.text }, parser.tree.node(root))?)
}

/// Keeps the text of each source on one line, with the values of the parameters, and the abbreviations that it may need.
fn keep_sources(
    header: &Header<'_>,
    scope: &Scope<'_>,
    spans: &[Range<usize>],
    model: &Model,
    equations: &mut Equations,
) {
    let values: HashMap<&str, _> =
        model.values.iter().map(|(name, binding)| (name.as_str(), binding)).collect();
    let is_abbreviation =
        |name| matches!(scope.declared(name), Some(Meaning::Abbreviation { has_column: false, .. }));
    let text_of = |span: &Range<usize>, abbreviates: &mut bool| {
        let (mut lexer, mut text) = (Lexer::new(&header.text()[..span.end], span.start), String::new());
        while lexer.kind != Kind::End {
            if lexer.gap != Gap::None {
                text.push(' ');
            }
            if lexer.indexed_word().is_some_and(|name| scope.declared(name).is_some()) {
                lexer.take_indices();
            }
            *abbreviates |= is_abbreviation(lexer.word());
            match values.get(lexer.word()) {
                Some(binding) => {
                    let shown = || model.operator.field().show(&binding.value);
                    text += &format!("({})", binding.integer.map_or_else(shown, |n| n.to_string()));
                }
                None => text += lexer.word(),
            }
            lexer.advance();
        }
        text
    };
    let mut abbreviates = false;
    equations.sources = spans.iter().map(|span| text_of(span, &mut abbreviates)).collect();
    let needed =
        header.abbreviations.iter().filter(|definition| abbreviates && is_abbreviation(definition.name));
    equations.abbreviations = needed
        .map(|definition| format!("{} = {}", definition.name, text_of(&definition.value, &mut false)))
        .collect();
}
