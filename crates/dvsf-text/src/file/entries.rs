//! The entries of a matrix, gathered into rows.

use dvsf_field::symbolic::Expr;
use dvsf_field::{Poly, Ring};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use super::{check_growth, fractions};
use crate::error::{Error, Locator, Result};
use crate::evaluate::{Evaluator, Fault, Mode, Written, as_coefficient};
use crate::problem::{Key, Problem};
use crate::symbolic::{FormulaEntry, Symbolic, SymbolicTerm, formula};
use crate::syntax::{Form, Parser};

#[derive(Debug)]
pub(super) struct Entries<'a> {
    text: &'a str,
    locator: Locator<'a>,
    rows: Vec<SkewRow<Expr>>,
    lines: Vec<usize>,
    denominators: Vec<Poly<Expr>>,
    symbolic: Symbolic,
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
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            locator: Locator::new(text),
            rows: Vec::new(),
            lines: Vec::new(),
            denominators: Vec::new(),
            symbolic: Symbolic::default(),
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
                    self.symbolic.terms.extend(value.into_iter().map(
                        |Term { column: symbol, power, coefficient }| SymbolicTerm {
                            row,
                            column,
                            symbol: symbol.checked_sub(1),
                            power,
                            coefficient,
                        },
                    ));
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
                let place = self.locator.locate(node.span());
                let formula = formula(evaluator, written, node, &mut self.locator)?;
                self.symbolic.formulas.push(FormulaEntry { row, column, formula, place });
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

    pub(super) fn finish(mut self, symbols: Option<&[&str]>, problem: &mut Problem) -> Result<()> {
        if self.rows.is_empty() {
            return Err(problem.refuse(Key::Body, "the matrix is empty"));
        }
        if self.denominators.iter().any(|denominator| denominator.coefficients() != [Expr::ONE]) {
            self.denominators.resize(self.rows.len(), Poly::new(problem.operator.field(), vec![Expr::ONE]));
            problem.denominators = Some(self.denominators);
        }
        problem.symbolic = symbols.map(|names| Symbolic {
            names: names.iter().map(|&name| name.to_owned()).collect(),
            ..self.symbolic
        });
        (problem.matrix, problem.lines) = (SkewMatrix::new(self.columns, self.rows), self.lines);
        Ok(())
    }
}
