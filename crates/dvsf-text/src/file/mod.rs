//! Reading a problem file: its header, the ring that the header names, and then its body.

mod entries;
mod equations;
mod field;
mod fractions;
mod header;
mod infer;
mod matrix;
mod ring;

use dvsf_series::SkewMatrix;

pub(crate) use field::constants_option;
pub(crate) use ring::{declare_constants, split_setting};

use crate::error::{Error, Locator, Result};
use crate::evaluate::{Evaluator, Mode};
use crate::problem::{Key, Options, Problem};
use crate::syntax::{Layout, Parser};
use crate::{Digits, limits};
use header::Header;

pub(crate) fn read(text: &str, options: &Options) -> Result<Problem> {
    if text.len() > limits::FILE_BYTES {
        return Err(Error::new(format!("the file passes the limit of {} bytes", limits::FILE_BYTES)));
    }
    let header = Header::read(text)?;
    let setting = ring::Setting::new(&header, options)?;
    let scope = setting.scope(&header)?;
    let mut evaluator = Evaluator::new(&setting.operator, setting.bindings.clone());
    evaluator.bound = options.bound;

    let mut problem = Problem::new(setting.operator.clone(), SkewMatrix::new(0, Vec::new()));
    problem.values.clone_from(&setting.values);
    let mut locator = Locator::new(text);
    problem.places = header.spans().map(|(key, span)| (key, locator.locate(span))).collect();
    let parser = Parser::new(header.body.clone(), &scope, Layout::Free);
    let unknowns = header.names(Key::Unknowns);
    if header.has_equations {
        evaluator.mode = Mode::Equations(unknowns.len());
        equations::read(parser, &mut evaluator, unknowns, &mut problem)?;
    } else {
        let symbols = header.span(Key::Symbols).map(|_| header.names(Key::Symbols));
        evaluator.mode = if symbols.is_some() { Mode::Symbols } else { Mode::Entries };
        matrix::read(parser, &mut evaluator, symbols, &mut problem)?;
        let columns = problem.matrix.column_count();
        if let Some(span) = header.span(Key::Unknowns).filter(|_| unknowns.len() != columns) {
            let cause =
                format!("there are {} unknowns, and the matrix has {columns} columns", unknowns.len());
            return Err(Error::new(cause).blame(span));
        }
    }
    problem.digits =
        options.values.iter().map(|setting| Digits::of(setting)).fold(problem.digits, Digits::and);
    problem.truncation = options.bound.filter(|_| evaluator.is_truncated);
    Ok(problem)
}

/// Refuses a body whose expansion has outgrown its text.
fn check_growth(terms: usize, text: &str) -> Result<()> {
    if terms <= text.len() + limits::EXTRA_TERMS {
        return Ok(());
    }
    Err(Error::new(format!("expanding the file passes the limit of {} extra terms", limits::EXTRA_TERMS)))
}
