//! A problem as a linear matrix, or as one with powers of s.

use std::collections::BTreeMap;

use dvsf_field::symbolic::{Expr, Rule};
use dvsf_text::{Formula, FormulaEntry, Key, Place, Problem};
use edmonds::WeightedMatrix;
use nc_rank::{Coefficient, Entry, Expression, ExpressionMatrix, LinearMatrix, Linearised};

use super::lowering::{Base, Lowering, Survey};
use crate::Error;

/// The term `coefficient` x s^`power` in one place. Symbol 0 stands for the constant part, and k + 1 for x_k.
pub(crate) struct Term<'a> {
    pub(crate) place: [usize; 2],
    symbol: usize,
    pub(crate) power: i64,
    coefficient: &'a Expr,
}

/// The entries of a problem with a commuting operator, which need not declare symbols.
pub(crate) struct Entries<'a> {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) terms: Vec<Term<'a>>,
    pub(crate) formulas: &'a [FormulaEntry],
    pub(crate) survey: Survey<'a>,
}

impl<'a> Entries<'a> {
    fn new(problem: &'a Problem) -> Result<Self, Error> {
        if *problem.operator().rule() != Rule::Commuting {
            let refusal =
                problem.refuse(Key::Operator, "a matrix in symbols needs an operator that commutes");
            return Err(refusal.with_hint("use `det` or `smith` for a skew operator").into());
        }
        if problem.denominators().is_some() {
            let refusal =
                problem.refuse(Key::Body, "a matrix in symbols may not have the operator in a denominator");
            return Err(refusal.with_hint("use `det` or `smith` for a rational matrix").into());
        }
        let (matrix, symbolic) = (problem.matrix(), problem.symbolic());
        let mut terms = Vec::new();
        for (i, row) in matrix.rows().iter().enumerate() {
            let constants = row.terms().iter();
            terms.extend(constants.map(|t| Term {
                place: [i, t.column],
                symbol: 0,
                power: t.power,
                coefficient: &t.coefficient,
            }));
        }
        terms.extend(symbolic.iter().flat_map(|symbolic| symbolic.terms()).map(|term| Term {
            place: [term.row, term.column],
            symbol: term.symbol.map_or(0, |k| k + 1),
            power: term.power,
            coefficient: &term.coefficient,
        }));
        let (formulas, mut constants) =
            (symbolic.map_or(&[][..], |symbolic| symbolic.formulas()), Vec::new());
        for entry in formulas {
            visit(&entry.formula, &mut |part| {
                if let Formula::Constant(value) = part {
                    constants.push(value);
                }
            });
        }
        let survey = Survey::new(problem, terms.iter().map(|term| term.coefficient).chain(constants))?;
        Ok(Self { rows: matrix.row_count(), columns: matrix.column_count(), terms, formulas, survey })
    }

    /// The entries of a problem for `ncrank`.
    pub(crate) fn unweighted(problem: &'a Problem) -> Result<Self, Error> {
        let entries = Self::new(problem)?;
        let Some(Term { place: [i, j], .. }) = entries.terms.iter().find(|term| term.power != 0) else {
            return Ok(entries);
        };
        let cause = format!(
            "the entry in row {}, column {} holds the operator, and an nc-rank needs symbols alone",
            i + 1,
            j + 1
        );
        Err(problem
            .refuse(Key::Body, cause)
            .with_hint("use `edmonds`, or write a parameter or a symbol in its place")
            .into())
    }

    /// The entries of a problem for `edmonds`.
    pub(crate) fn linear(problem: &'a Problem) -> Result<Self, Error> {
        let entries = Self::new(problem)?;
        let Some(entry) = entries.formulas.first() else { return Ok(entries) };
        let refusal =
            dvsf_text::Error::new("this entry is not linear in the symbols").with_place(entry.place.clone());
        Err(refusal.with_hint("`ncrank` takes any rational entry").into())
    }

    /// The coefficient of each symbol and power that occurs, in order.
    fn coefficients<F: Base>(
        &self,
        lowering: &Lowering<'_, F>,
    ) -> Result<Vec<edmonds::Term<F::Elem>>, Error> {
        lowering.afford(self.terms.len())?;
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for term in &self.terms {
            lowering.push(groups.entry((term.symbol, term.power)).or_default(), term.place, term.coefficient);
        }
        let term = |((symbol, power), entries)| edmonds::Term {
            symbol,
            power,
            coefficient: Coefficient::from_entries(&lowering.field, entries),
        };
        Ok(groups.into_iter().map(term).collect())
    }

    pub(crate) fn weighted<F: Base>(
        &self,
        lowering: &Lowering<'_, F>,
    ) -> Result<WeightedMatrix<F::Elem>, Error> {
        let (rows, columns) = (self.rows * lowering.copies, self.columns * lowering.copies);
        Ok(WeightedMatrix::new(&lowering.field, rows, columns, self.coefficients(lowering)?))
    }

    pub(crate) fn linearised<F: Base>(
        &self,
        lowering: &Lowering<'_, F>,
    ) -> Result<Linearised<F::Elem>, Error> {
        let (rows, columns, copies) = (self.rows, self.columns, lowering.copies);
        if self.formulas.is_empty() {
            let coefficients =
                self.coefficients(lowering)?.into_iter().map(|term| term.coefficient).collect();
            let matrix = LinearMatrix::new(rows * copies, columns * copies, coefficients);
            return Ok(Linearised { matrix, added: 0, denominators: Vec::new() });
        }
        let linear = self.terms.iter().map(|&Term { place: [row, column], symbol, coefficient, .. }| {
            let factors = [Expression::Constant(coefficient.clone())]
                .into_iter()
                .chain(symbol.checked_sub(1).map(Expression::Symbol));
            Entry { row, column, value: Expression::Product(factors.collect()) }
        });
        let others = self.formulas.iter().map(|e| Entry {
            row: e.row,
            column: e.column,
            value: expression(&e.formula),
        });
        let Linearised { matrix, added, denominators } =
            ExpressionMatrix { rows, columns, entries: linear.chain(others).collect() }
                .linearise(lowering.coefficients)?;
        let lower = |matrix: &LinearMatrix<Expr>| {
            lowering.afford(matrix.coefficients().iter().flat_map(Coefficient::values).count())?;
            Ok::<_, Error>(matrix.restrict_scalars(&lowering.field, copies, |value| lowering.matrix(value)))
        };
        let denominator = |Entry { row, column, value }| Ok(Entry { row, column, value: lower(&value)? });
        let denominators = denominators.into_iter().map(denominator).collect::<Result<_, Error>>()?;
        Ok(Linearised { matrix: lower(&matrix)?, added: added * copies, denominators })
    }

    /// Where each of the denominators of [`linearised`](Self::linearised) stands.
    pub(crate) fn denominator_places(&self) -> Vec<&'a Place> {
        let mut places = Vec::new();
        for entry in self.formulas {
            visit(&entry.formula, &mut |part| {
                if let Formula::Power { exponent: ..0, place, .. } = part {
                    places.push(place);
                }
            });
        }
        places
    }
}

/// Calls `each` for every part of a formula, after the parts inside it.
fn visit<'a>(formula: &'a Formula, each: &mut dyn FnMut(&'a Formula)) {
    match formula {
        Formula::Sum(parts) | Formula::Product(parts) => parts.iter().for_each(|part| visit(part, each)),
        Formula::Power { base, .. } => visit(base, each),
        _ => {}
    }
    each(formula);
}

fn expression(formula: &Formula) -> Expression<Expr> {
    match formula {
        Formula::Constant(value) => Expression::Constant(value.clone()),
        Formula::Symbol(k) => Expression::Symbol(*k),
        Formula::Sum(terms) => Expression::Sum(terms.iter().map(expression).collect()),
        Formula::Product(factors) => Expression::Product(factors.iter().map(expression).collect()),
        Formula::Power { base, exponent, .. } => Expression::Power(Box::new(expression(base)), *exponent),
        _ => unreachable!("this crate pins the version of `dvsf-text`"),
    }
}
