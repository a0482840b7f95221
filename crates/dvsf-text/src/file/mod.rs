//! Reading a problem file: its header, the ring that the header names, and then its body.

mod entries;
mod equations;
mod field;
mod fractions;
mod header;
mod infer;
mod matrix;
mod nonlinear;
mod notes;
mod ring;
mod values;

use std::collections::HashMap;
use std::sync::Arc;

use dvsf_field::Ring;
use dvsf_field::symbolic::{Budget, Expr, Rule};
use dvsf_model::parts::Origin;
use dvsf_model::{Digits, Domain, Key, Model};
use dvsf_series::SkewMatrix;

pub(crate) use field::{constants_option, declared_constants};
pub(crate) use header::{Header, check_no_key};
pub(crate) use matrix::is_wrapper;
pub use nonlinear::NonlinearProblem;
pub(crate) use values::{declare_constants, read_constant, split_setting};

use crate::error::{Error, ErrorKind, Result};
use crate::evaluate::{Evaluator, Mode, Written, is_about_linearity, within_budget};
use crate::source::Source;
use crate::syntax::{Layout, Meaning, Parser, Scope};
use crate::{Options, digits_of, expression, limits, notation};
use values::Numbers;

/// A model in which the parameters that its text gives numbers to are symbols.
#[derive(Debug)]
pub struct FreeParameters {
    /// The model.
    pub model: Model,
    /// The number of each of its parameters, if it has one.
    pub values: Vec<Option<Expr>>,
}

/// Reads the text of `model` again without its numbers for parameters. `None` if it gives none, or needs them.
pub fn with_free_parameters(model: &Model) -> Option<FreeParameters> {
    let Origin { text, field, values } = &**model.origin.as_ref()?;
    let options = Options { field: field.clone(), values: values.clone(), bound: None };
    let free = read_with(text, &options, Numbers::Ignored).ok()?;
    let numbers: HashMap<&String, &Expr> =
        model.values.iter().map(|(name, binding)| (name, &binding.value)).collect();
    let names = &free.operator.field().names().parameters;
    Some(FreeParameters {
        values: names.iter().map(|name| numbers.get(name).copied().cloned()).collect(),
        model: free,
    })
}

pub(crate) fn read(text: &str, options: &Options) -> Result<Model> {
    read_with(text, options, Numbers::Substituted)
}

fn read_with(text: &str, options: &Options, numbers: Numbers) -> Result<Model> {
    let (mut model, gives_values) = in_any_notation(text, options, |source| parse(source, options, numbers))?;
    let origin =
        || Origin { text: text.to_owned(), field: options.field.clone(), values: options.values.clone() };
    model.origin = gives_values.then(origin).map(Arc::new);
    Ok(model)
}

/// A text in dvsf's own syntax is read as it stands. Only one that this refuses is rewritten, so no other notation can
/// change what a problem file means, or slow its reading.
fn in_any_notation<T>(text: &str, options: &Options, read: impl Fn(&Source<'_>) -> Result<T>) -> Result<T> {
    if text.len() > limits::FILE_BYTES {
        return Err(Error::past_limit(format!("the file passes the limit of {} bytes", limits::FILE_BYTES)));
    }
    let attempt = |source: &Source<'_>| read(source).map_err(|error| source.located(error));
    attempt(&Source::verbatim(text)).or_else(|error: Error| {
        // An equation that is not linear has been understood, so no other spelling will help.
        if error.kind() == ErrorKind::Limit || is_about_linearity(&error) {
            return Err(error);
        }
        let Some(source) = notation::normalise(text, options).map_err(|error| error.located(text))? else {
            return Err(error);
        };
        attempt(&source).map_err(|error| notation::with_fitting_hint(error, text, &source.interpretation))
    })
}

/// The model, and whether the text gives values to parameters.
fn parse(source: &Source<'_>, options: &Options, numbers: Numbers) -> Result<(Model, bool)> {
    let interpretation = &source.interpretation;
    let header = Header::read(&source.text)?;
    header.check_body()?;
    let ring = ring::DeclaredRing::new(&header, options, numbers, interpretation.pi.as_deref())?;
    let mut scope = ring.scope(&header, interpretation)?;
    let mut budget = Budget::new(limits::WORK);
    let mut evaluator = Evaluator::new(&ring.operator, ring.bindings.clone(), &budget);
    evaluator.bound = options.bound;
    evaluator.mode = match header.span(Key::Symbols) {
        _ if header.has_equations => Mode::Equations(header.names(Key::Unknowns).len()),
        Some(_) => Mode::Symbols,
        None => Mode::Entries,
    };
    evaluator.find_pi(interpretation.pi.as_deref());
    if interpretation.domain == Domain::Z {
        evaluator.in_z_domain();
    }

    let mut model = Model::new(ring.operator.clone(), SkewMatrix::new(0, Vec::new()));
    model.values.clone_from(&ring.values);
    let mut places = source.places();
    model.places = header.spans().map(|(key, span)| (key, places.locate(span))).collect();
    let mut model = within_budget(&mut budget, || {
        abbreviations(source, &header, &mut scope, &mut evaluator)?;
        body(source, &header, &scope, &mut evaluator, model)
    })
    // A matrix may have two readings, and the one that was dropped may have spent the budget.
    .map_err(|error| error.blame(header.body.span()))?;
    model.digits = options.values.iter().map(|setting| digits_of(setting)).fold(model.digits, Digits::and);
    model.truncation = options.bound.filter(|_| evaluator.is_truncated);
    model.interpretation = interpretation.clone();
    model.interpretation.inferred_operator |= header.has_equations && header.span(Key::Operator).is_none();
    if evaluator.has_transforms && *model.operator.rule() == Rule::Commuting && model.operator.name() == "s" {
        model.interpretation.domain = Domain::Laplace;
    }
    let notes = notes::on_declared_names(&header, &model, evaluator.pi);
    model.interpretation.notes.extend(notes);
    Ok((model, !header.values.is_empty()))
}

/// Evaluates each `let`, and declares its name for those after it and for the body.
fn abbreviations<'a>(
    source: &Source<'_>,
    header: &Header<'a>,
    scope: &mut Scope<'a>,
    evaluator: &mut Evaluator,
) -> Result<()> {
    let mut places = source.places();
    for (index, definition) in (0..).zip(&header.abbreviations) {
        let layout = if header.has_equations { Layout::Equation } else { Layout::Free };
        let mut parser = Parser::new(header.tokens(definition), scope, layout);
        let root = parser.expression()?;
        parser.lexer.expect_end()?;
        let (written, node) = (Written { tree: &parser.tree, text: header.text() }, parser.tree.node(root));
        evaluator.abbreviate(written, node)?;
        if evaluator.mode == Mode::Symbols && node.has_column {
            let entry = expression::read([0, 0], evaluator, written, node, &mut places).ok();
            evaluator.abbreviations[index as usize].expression =
                entry.filter(|entry| expression::parts(entry) <= limits::ABBREVIATION_SIZE);
        }
        let meaning = Meaning::Abbreviation { index, has_column: node.has_column };
        scope.declare(definition.name, meaning).map_err(|error| header.blame(definition.name, error))?;
    }
    Ok(())
}

/// Adds the matrix or the equations to a `model` that has only its header.
fn body(
    source: &Source<'_>,
    header: &Header<'_>,
    scope: &Scope<'_>,
    evaluator: &mut Evaluator,
    mut model: Model,
) -> Result<Model> {
    if header.has_equations {
        equations::read(source, header, scope, evaluator, &mut model)?;
        return Ok(model);
    }
    let symbols = header.span(Key::Symbols).map(|_| header.names(Key::Symbols));
    matrix::read(
        source,
        Parser::new(header.body.clone(), scope, Layout::Free),
        evaluator,
        symbols,
        &mut model,
    )?;
    let (unknowns, columns) = (header.names(Key::Unknowns).len(), model.matrix.column_count());
    if let Some(span) = header.span(Key::Unknowns).filter(|_| unknowns != columns) {
        let cause = format!("there are {unknowns} unknowns, and the matrix has {columns} columns");
        return Err(Error::new(cause).blame(span));
    }
    Ok(model)
}

/// Refuses a body whose expansion has outgrown its text.
fn check_growth(terms: usize, text: &str) -> Result<()> {
    if terms <= text.len() + limits::EXTRA_TERMS {
        return Ok(());
    }
    Err(Error::past_limit(format!(
        "expanding the file passes the limit of {} extra terms",
        limits::EXTRA_TERMS
    )))
}
