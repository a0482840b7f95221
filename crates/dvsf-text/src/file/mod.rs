//! Reading a problem file: its header, the ring that the header names, and then its body.

mod entries;
mod equations;
mod field;
mod fractions;
mod header;
mod infer;
mod matrix;
mod ring;

use dvsf_field::symbolic::Budget;
use dvsf_model::{Digits, Key, Model};
use dvsf_series::SkewMatrix;

pub(crate) use field::constants_option;
pub(crate) use ring::{declare_constants, read_constant, split_setting};

use crate::error::{Error, Locator, Result};
use crate::evaluate::{Evaluator, Mode, within_budget};
use crate::syntax::{Layout, Parser};
use crate::{Options, digits_of, limits};
use header::Header;

pub(crate) fn read(text: &str, options: &Options) -> Result<Model> {
    if text.len() > limits::FILE_BYTES {
        return Err(Error::past_limit(format!("the file passes the limit of {} bytes", limits::FILE_BYTES)));
    }
    let header = Header::read(text)?;
    let ring = ring::DeclaredRing::new(&header, options)?;
    let scope = ring.scope(&header)?;
    let mut budget = Budget::new(limits::WORK);
    let mut evaluator = Evaluator::new(&ring.operator, ring.bindings.clone(), &budget);
    evaluator.bound = options.bound;

    let mut model = Model::new(ring.operator.clone(), SkewMatrix::new(0, Vec::new()));
    model.values.clone_from(&ring.values);
    let mut locator = Locator::new(text);
    model.places = header.spans().map(|(key, span)| (key, locator.locate(span))).collect();
    let parser = Parser::new(header.body.clone(), &scope, Layout::Free);
    let mut model = within_budget(&mut budget, || body(&header, parser, &mut evaluator, model))?;
    model.digits = options.values.iter().map(|setting| digits_of(setting)).fold(model.digits, Digits::and);
    model.truncation = options.bound.filter(|_| evaluator.is_truncated);
    Ok(model)
}

/// Adds the matrix or the equations to a `model` that has only its header.
fn body(
    header: &Header<'_>,
    parser: Parser<'_>,
    evaluator: &mut Evaluator,
    mut model: Model,
) -> Result<Model> {
    let unknowns = header.names(Key::Unknowns);
    if header.has_equations {
        evaluator.mode = Mode::Equations(unknowns.len());
        equations::read(parser, evaluator, unknowns, &mut model)?;
        return Ok(model);
    }
    let symbols = header.span(Key::Symbols).map(|_| header.names(Key::Symbols));
    evaluator.mode = if symbols.is_some() { Mode::Symbols } else { Mode::Entries };
    matrix::read(parser, evaluator, symbols, &mut model)?;
    let columns = model.matrix.column_count();
    if let Some(span) = header.span(Key::Unknowns).filter(|_| unknowns.len() != columns) {
        let cause = format!("there are {} unknowns, and the matrix has {columns} columns", unknowns.len());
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
