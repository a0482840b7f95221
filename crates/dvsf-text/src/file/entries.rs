//! The entries of a matrix, gathered into rows.

use dvsf_field::symbolic::Expr;
use dvsf_field::{Poly, Ring};
use dvsf_model::SymbolicTerm;
use dvsf_model::parts::Symbols;
use dvsf_series::{SkewMatrix, SkewRow, Term};

use super::{check_growth, fractions};
use crate::error::{Error, ErrorKind, Result};
use crate::evaluate::{Evaluator, Fault, Mode, Written, as_coefficient};
use crate::expression;
use crate::source::{Places, Source};
use crate::syntax::{Form, Parser};
use dvsf_model::{Key, Model};

#[derive(Debug)]
pub(super) struct Entries<'a> {
    text: &'a str,
    locator: Places<'a>,
    rows: Vec<SkewRow<Expr>>,
    lines: Vec<usize>,
    denominators: Vec<Poly<Expr>>,
    symbols: Symbols,
    columns: usize,
    term_count: usize,
    // The row that is being read.
    start: usize,
    column: usize,
    terms: Vec<Term<Expr>>,
    /// The entries that divide by the operator, which is the variable in them.
    fractions: Vec<Term<Expr>>,
}

impl<'a> Entries<'a> {
    pub(super) fn new(source: &'a Source<'a>) -> Self {
        Self {
            text: &source.text,
            locator: source.places(),
            rows: Vec::new(),
            lines: Vec::new(),
            denominators: Vec::new(),
            symbols: Symbols::default(),
            columns: 0,
            term_count: 0,
            start: 0,
            column: 0,
            terms: Vec::new(),
            fractions: Vec::new(),
        }
    }

    pub(super) fn read(&mut self, parser: &mut Parser<'_>, evaluator: &mut Evaluator) -> Result<()> {
        let (row, column) = (self.rows.len(), self.column);
        if column == 0 {
            self.start = parser.lexer.start;
            self.lines.push(self.locator.line(self.start));
        }
        self.column += 1;
        let root = parser.expression()?;
        let (written, node) = (Written { tree: &parser.tree, text: self.text }, parser.tree.node(root));
        if matches!(&node.form, Form::Number(number) if number.is_zero()) {
            return Ok(());
        }
        match evaluator.evaluate(written, node) {
            Ok(value) => {
                self.term_count += value.len();
                if evaluator.mode == Mode::Symbols {
                    self.symbols.terms.extend(value.into_iter().map(|term| {
                        SymbolicTerm::new(
                            [row, column],
                            term.column.checked_sub(1),
                            term.power,
                            term.coefficient,
                        )
                    }));
                } else {
                    self.terms.extend(value.into_iter().map(|term| Term { column, ..term }));
                }
            }
            Err(Fault::Fraction(_)) => {
                evaluator.mode = Mode::Fractions;
                let value = evaluator.evaluate(written, node);
                evaluator.mode = Mode::Entries;
                let coefficient = as_coefficient(&value?).expect("the operator is a coefficient");
                self.fractions.push(Term { column, power: 0, coefficient });
            }
            Err(Fault::Nonlinear(_)) => {
                let entry = expression::read([row, column], evaluator, written, node, &mut self.locator)?;
                self.symbols.expressions.push(entry);
            }
            Err(fault) => return Err(fault.into()),
        }
        check_growth(self.term_count, self.text).map_err(|error| error.blame(node.span()))
    }

    /// Closes the row, whose last entry ends at `end`.
    pub(super) fn end_row(&mut self, end: usize, evaluator: &Evaluator) -> Result<()> {
        let (span, count) = (self.start..end, std::mem::take(&mut self.column));
        if self.rows.is_empty() {
            self.columns = count;
        } else if count != self.columns {
            let entries = if count == 1 { "entry" } else { "entries" };
            let cause = format!(
                "row {} has {count} {entries}, and the first row has {}",
                self.rows.len() + 1,
                self.columns
            );
            return Err(Error::new(cause)
                .with_hint("give every row the same length, with 0 for an empty entry")
                .blame(span));
        }
        let mut terms: Vec<_> = self.terms.drain(..).collect();
        if !self.fractions.is_empty() {
            let cleared = fractions::clear(evaluator, terms, std::mem::take(&mut self.fractions))
                .map_err(|error| error.blame(span.clone()))?;
            self.term_count += cleared.terms.len() + cleared.denominator.coefficients().len();
            check_growth(self.term_count, self.text).map_err(|error| error.blame(span))?;
            self.denominators.resize(self.rows.len(), Poly::new(evaluator.field(), vec![Expr::ONE]));
            self.denominators.push(cleared.denominator);
            terms = cleared.terms;
        }
        self.rows.push(SkewRow::new(evaluator.field(), terms));
        Ok(())
    }

    pub(super) fn finish(mut self, symbols: Option<&[&str]>, model: &mut Model) -> Result<()> {
        if self.rows.is_empty() {
            return Err(model.refuse(Key::Body, "the matrix is empty").of_kind(ErrorKind::InvalidInput));
        }
        if self.denominators.iter().any(|denominator| denominator.coefficients() != [Expr::ONE]) {
            self.denominators.resize(self.rows.len(), Poly::new(model.operator.field(), vec![Expr::ONE]));
            model.denominators = Some(self.denominators);
        }
        model.symbols = symbols.map(|names| Symbols {
            names: names.iter().map(|&name| name.to_owned()).collect(),
            ..self.symbols
        });
        (model.matrix, model.lines) = (SkewMatrix::new(self.columns, self.rows).into(), self.lines);
        Ok(())
    }
}
