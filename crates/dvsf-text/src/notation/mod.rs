//! The spellings of other systems, rewritten in dvsf's own syntax. The grammar knows none of them.
//!
//! A text becomes a tree of [`Item`]s, each of which remembers where it came from. The passes replace items, and what
//! the text leaves unsaid becomes lines of its header.

mod census;
mod declarations;
mod derivatives;
mod dynare;
mod foreign;
mod items;
mod matrices;
mod numbers;
mod statements;
mod unknowns;

use std::collections::HashSet;

use dvsf_field::symbolic::Constants;
use dvsf_model::{Interpretation, Key};

use self::declarations::Declarations;
use self::items::Item;
use crate::Options;
use crate::error::{Error, ErrorKind, Result};
use crate::file::{Header, declared_constants, is_wrapper};
use crate::source::Source;
use crate::syntax::{Kind, Lexer};

/// What a header declares. A declared name is never taken for a spelling.
struct Known<'a> {
    names: HashSet<&'a str, foldhash::fast::RandomState>,
    constants: Constants,
    /// The name of the operator, and of its variable.
    operator: Option<(&'a str, Option<&'a str>)>,
}

impl<'a> Known<'a> {
    fn new(header: &Header<'a>, constants: Constants) -> Self {
        let operator = header.value(Key::Operator).map(|mut lexer| {
            let name = lexer.word();
            while lexer.kind != Kind::End && !lexer.eat(b'(') {
                lexer.advance();
            }
            (name, (lexer.kind == Kind::Name).then(|| lexer.word()))
        });
        let in_operator =
            operator.into_iter().flat_map(|(name, variable)| variable.into_iter().chain([name]));
        Self { names: header.declared().chain(in_operator).collect(), constants, operator }
    }

    fn has(&self, name: &str) -> bool {
        self.names.contains(name) || self.constants.generators().iter().any(|generator| generator == name)
    }
}

/// The text in dvsf's own syntax, or `None` if it is not recognised as anything else.
pub(crate) fn normalise<'a>(text: &'a str, options: &Options) -> Result<Option<Source<'a>>> {
    let dynare = dynare::is_model_file(text).then(|| dynare::problem_file(text)).transpose()?;
    let Some(dynare) = dynare else {
        foreign::refuse(text)?;
        return rewrite(&Source::verbatim(text), options);
    };
    Ok(Some(rewrite(&dynare, options).map_err(|error| dynare.located(error))?.unwrap_or(dynare)))
}

fn rewrite<'a>(source: &Source<'a>, options: &Options) -> Result<Option<Source<'a>>> {
    let Ok(header) = Header::read(&source.text) else { return Ok(None) };
    let Ok(constants) = declared_constants(&header, options) else { return Ok(None) };
    let known = Known::new(&header, constants);
    let starts_matrix = header.body.is(b'[') || header.body.is(b'{') || is_wrapper(header.body.word());
    let mut head = match items::read(Lexer::new(&source.text, 0)) {
        // The parser has got further than the start of such a body, and its refusal says more.
        Err(error) if error.kind() == ErrorKind::Limit && (header.has_body_key || starts_matrix) => {
            return Ok(None);
        }
        items => items?,
    };
    let mut body = head.split_off(head.partition_point(|item| item.span.start < header.body.start));
    let key_start = header.span(Key::Body).map_or(0, |span| span.start);
    let key = head.split_off(head.partition_point(|item| item.span.start < key_start));

    let may_be_equations =
        header.has_equations || (!header.has_body_key && header.span(Key::Symbols).is_none());
    matrices::drop_prompt(&mut body);
    let size = matrices::take_size_line(&mut body);
    let is_equations = header.has_equations || (may_be_equations && statements::are_equations(&body, &known));
    if body.is_empty() {
        return Ok(None);
    }
    let mut declarations = Declarations::new(&header, &known, options, is_equations, body[0].span.clone());
    let aliases = if is_equations { derivatives::take_aliases(&mut body) } else { Vec::new() };
    if !is_equations {
        body = matrices::matrix(body, size, &mut declarations.interpretation.notes)?;
    }

    // The expressions of the header get the same treatment as the body, which comes last.
    let mut definitions: Vec<_> =
        header.values.iter().chain(&header.abbreviations).map(|own| own.value.clone()).collect();
    definitions.sort_by_key(|span| std::cmp::Reverse(span.start));
    let (mut expressions, mut between) = (vec![body], Vec::new());
    for span in definitions {
        between.push(head.split_off(head.partition_point(|item| item.span.start < span.end)));
        expressions.push(head.split_off(head.partition_point(|item| item.span.start < span.start)));
    }
    expressions.reverse();
    declarations.needs_imaginary_unit = numbers::rewrite(&mut expressions, &known, is_equations);
    derivatives::rewrite(&mut expressions, &known, &aliases);
    if is_equations {
        let body = expressions.last_mut().expect("the body is there");
        *body = statements::equations(std::mem::take(body), &known)?;
    }
    declarations.infer(&mut expressions)?;

    let body = expressions.pop().expect("the body is there");
    for (expression, after) in expressions.into_iter().zip(between.into_iter().rev()) {
        head.extend(expression.into_iter().chain(after));
    }
    let interpretation = declarations.complete(&mut head, key);
    let mut rewritten = source.rewriting(interpretation);
    head.iter().chain(&body).for_each(|item| item.write(source, &mut rewritten));
    Ok(Some(rewritten))
}

/// The error of a rewritten `text`, with another hint if its own assumes a header that the user wrote.
pub(crate) fn with_fitting_hint(error: Error, text: &str, interpretation: &Interpretation) -> Error {
    let hint = error.hint().unwrap_or_default();
    if dynare::is_model_file(text) && (hint.contains("`field:") || hint.contains("`parameters:`")) {
        error.with_hint("declare every name in the file, and give each parameter a plain number or no value")
    } else if interpretation.inferred_unknowns && hint.starts_with("linearise") {
        error.with_hint(
            "every undeclared name was taken for an unknown, so move any constants, with their values, to \
             `parameters:`; of a system that is still not linear, ask for the degrees of freedom",
        )
    } else {
        error
    }
}

/// Calls `visit` on `items`, and on the items within each of their brackets, the innermost first.
fn each_level<'a>(items: &mut Vec<Item<'a>>, visit: &mut impl FnMut(&mut Vec<Item<'a>>)) {
    items.iter_mut().filter(|item| item.is_group()).for_each(|group| each_level(&mut group.inner, visit));
    visit(items);
}
