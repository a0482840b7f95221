//! A model as the linear matrix that `nc-rank` takes, or as the weighted one that `edmonds` takes.

use std::collections::BTreeMap;

use assignment::{Costs, Pattern};
use dvsf_field::Ring;
use dvsf_field::symbolic::{Coefficients, Expr, Rule, Summand, Wave};
use dvsf_linalg::{Matrix, memory};
use edmonds::WeightedMatrix;
use nc_rank::{Coefficient, Entry, Expression, ExpressionMatrix, LinearMatrix, Linearised};

use super::ExpressionEntry;
use crate::scalars::{Target, right_multiplication};
use crate::{Error, ErrorKind, Key, Model, Place};

/// The term `coefficient` x s^`power` in one place. Symbol 0 stands for the constant part, and k + 1 for x_k.
#[derive(Debug)]
struct Term<'a> {
    row: usize,
    column: usize,
    symbol: usize,
    power: i64,
    coefficient: &'a Expr,
}

/// The entries of a model with a commuting operator, which need not declare symbols.
#[derive(Debug)]
pub struct Entries<'a> {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// The field of the coefficients.
    pub field: &'a Coefficients,
    /// Every coefficient that holds a parameter.
    pub parametric: Vec<&'a Expr>,
    terms: Vec<Term<'a>>,
    expressions: &'a [ExpressionEntry],
}

/// The value of a coefficient that holds parameters, but no generator of the constants.
type Specialise<'a, T> = &'a dyn Fn(&Expr) -> T;

impl<'a> Entries<'a> {
    fn new(model: &'a Model) -> Result<Self, Error> {
        if *model.operator.rule() != Rule::Commuting {
            let refusal = model.refuse(Key::Operator, "a matrix in symbols needs an operator that commutes");
            return Err(refusal.with_hint("use `det` or `smith` for a skew operator").into());
        }
        if model.denominators.is_some() {
            let refusal =
                model.refuse(Key::Body, "a matrix in symbols may not have the operator in a denominator");
            return Err(refusal.with_hint("use `det` or `smith` for a rational matrix").into());
        }
        let mut terms = Vec::new();
        for (row, written) in model.matrix.rows().iter().enumerate() {
            terms.extend(written.terms().iter().map(|term| Term {
                row,
                column: term.column,
                symbol: 0,
                power: term.power,
                coefficient: &term.coefficient,
            }));
        }
        terms.extend(model.symbols.iter().flat_map(|symbols| &symbols.terms).map(|term| Term {
            row: term.row,
            column: term.column,
            symbol: term.symbol.map_or(0, |k| k + 1),
            power: term.power,
            coefficient: &term.coefficient,
        }));
        let expressions = model.symbols.as_ref().map_or(&[][..], |symbols| &symbols.expressions);
        let coefficients = terms
            .iter()
            .map(|term| term.coefficient)
            .chain(expressions.iter().flat_map(ExpressionEntry::constants));
        let parametric: Vec<&Expr> = coefficients.filter(|value| !value.is_constant()).collect();
        let is_transcendental =
            |summand: &Summand| !summand.exponent().is_empty() || summand.wave() != Wave::One;
        if parametric.iter().any(|value| value.varies() || value.any_summand(is_transcendental)) {
            return Err(model
                .refuse(Key::Body, "the coefficients of symbols must be constants or parameters")
                .into());
        }
        Ok(Self {
            rows: model.matrix.row_count(),
            columns: model.matrix.column_count(),
            field: model.operator.field(),
            parametric,
            terms,
            expressions,
        })
    }

    /// The entries of a model whose nc-rank is asked for.
    pub fn unweighted(model: &'a Model) -> Result<Self, Error> {
        let entries = Self::new(model)?;
        let Some(Term { row, column, .. }) = entries.terms.iter().find(|term| term.power != 0) else {
            return Ok(entries);
        };
        let cause = format!(
            "the entry in row {}, column {} holds the operator, and an nc-rank needs symbols alone",
            row + 1,
            column + 1
        );
        Err(model
            .refuse(Key::Body, cause)
            .with_hint("use `edmonds`, or write a parameter or a symbol in its place")
            .into())
    }

    /// The entries of a model for weighted Edmonds' problem.
    pub fn linear(model: &'a Model) -> Result<Self, Error> {
        let entries = Self::new(model)?;
        let Some(entry) = entries.expressions.first() else { return Ok(entries) };
        let refusal = ErrorKind::NotApplicable.because("this entry is not linear in the symbols");
        Err(refusal.with_place(entry.place.clone()).with_hint("`ncrank` takes any rational entry").into())
    }

    /// The size e of the matrix that stands for a constant. Every rank and degree is multiplied by it.
    pub fn copies(&self) -> usize {
        self.field.constants().dimension()
    }

    /// Whether a parameter occurs.
    pub fn has_parameters(&self) -> bool {
        !self.parametric.is_empty()
    }

    /// The size of a largest matching of the entries that are not written as zero.
    pub fn term_rank(&self) -> usize {
        let linear = self.terms.iter().map(|term| (term.row, term.column));
        let others = self.expressions.iter().map(|entry| (entry.row, entry.column));
        Pattern::new(self.rows, self.columns, linear.chain(others)).maximum_matching().size()
    }

    /// The weight of a heaviest perfect matching of the linear entries, if there is one.
    pub fn matching_bound(&self) -> Option<i64> {
        let edges = self.terms.iter().map(|term| (term.row, term.column, term.power));
        let best = Costs::from_edges(self.rows, self.columns, edges).maximize().ok()?;
        best.total.try_into().ok().filter(|_| best.matching.is_perfect())
    }

    /// The matrix over `field`, after restriction of scalars. `specialise` is called only if there are parameters.
    pub fn weighted<F: Target>(
        &self,
        field: &F,
        specialise: Specialise<'_, F::Elem>,
    ) -> Result<WeightedMatrix<F::Elem>, Error> {
        let terms = self.coefficients(field, specialise)?;
        Ok(WeightedMatrix::new(field, self.rows * self.copies(), self.columns * self.copies(), terms))
    }

    /// As [`weighted`](Self::weighted), with more rows and columns for the entries that are not linear.
    pub fn linearised<F: Target>(
        &self,
        field: &F,
        specialise: Specialise<'_, F::Elem>,
    ) -> Result<Linearised<F::Elem>, Error> {
        let (rows, columns, copies) = (self.rows, self.columns, self.copies());
        if self.expressions.is_empty() {
            let coefficients =
                self.coefficients(field, specialise)?.into_iter().map(|term| term.coefficient).collect();
            let matrix = LinearMatrix::new(rows * copies, columns * copies, coefficients);
            return Ok(Linearised { matrix, added: 0, denominators: Vec::new() });
        }
        let Linearised { matrix, added, denominators } = self.as_expressions().linearise(self.field)?;
        let restrict = |matrix: &LinearMatrix<Expr>| {
            self.check_memory::<F>(matrix.coefficients().iter().flat_map(Coefficient::values).count())?;
            Ok::<_, Error>(
                matrix.restrict_scalars(field, copies, |value| self.block(field, specialise, value)),
            )
        };
        let denominator = |Entry { row, column, value }| Ok(Entry { row, column, value: restrict(&value)? });
        let denominators = denominators.into_iter().map(denominator).collect::<Result<_, Error>>()?;
        Ok(Linearised { matrix: restrict(&matrix)?, added: added * copies, denominators })
    }

    /// Whether every entry is linear in the symbols.
    pub fn is_linear(&self) -> bool {
        self.expressions.is_empty()
    }

    /// The matrix as it is written, with an entry for each linear term.
    pub fn as_expressions(&self) -> ExpressionMatrix<Expr> {
        let linear = self.terms.iter().map(|&Term { row, column, symbol, coefficient, .. }| {
            let factors = [Expression::Constant(coefficient.clone())]
                .into_iter()
                .chain(symbol.checked_sub(1).map(Expression::Symbol));
            Entry { row, column, value: Expression::Product(factors.collect()) }
        });
        let others = self.expressions.iter().map(|entry| Entry {
            row: entry.row,
            column: entry.column,
            value: entry.expression.clone(),
        });
        ExpressionMatrix { rows: self.rows, columns: self.columns, entries: linear.chain(others).collect() }
    }

    /// Where one of the denominators of [`linearised`](Self::linearised) stands.
    pub fn denominator_place(&self, denominator: usize) -> Option<&'a Place> {
        self.expressions.iter().flat_map(ExpressionEntry::inverses).nth(denominator)
    }

    /// The coefficient of each symbol and power that occurs, in order.
    fn coefficients<F: Target>(
        &self,
        field: &F,
        specialise: Specialise<'_, F::Elem>,
    ) -> Result<Vec<edmonds::Term<F::Elem>>, Error> {
        self.check_memory::<F>(self.terms.len())?;
        let copies = self.copies();
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &Term { row, column, symbol, power, coefficient } in &self.terms {
            let entries = groups.entry((symbol, power)).or_default();
            if copies == 1 {
                entries.push(Entry { row, column, value: value_in(field, specialise, coefficient) });
                continue;
            }
            let block = self.block(field, specialise, coefficient).into_entries().into_iter().enumerate();
            let entry = |(k, value)| Entry {
                row: row * copies + k / copies,
                column: column * copies + k % copies,
                value,
            };
            entries.extend(block.map(entry).filter(|entry| !field.is_zero(&entry.value)));
        }
        let term = |((symbol, power), entries)| edmonds::Term {
            symbol,
            power,
            coefficient: Coefficient::from_entries(field, entries),
        };
        Ok(groups.into_iter().map(term).collect())
    }

    /// The matrix over `field` that stands for a coefficient.
    fn block<F: Target>(
        &self,
        field: &F,
        specialise: Specialise<'_, F::Elem>,
        value: &Expr,
    ) -> Matrix<F::Elem> {
        let exact = right_multiplication(self.field, value);
        let values = exact.entries().iter().map(|x| value_in(field, specialise, x));
        Matrix::new(self.copies(), self.copies(), values.collect())
    }

    /// Refuses so many entries if their blocks would pass the memory limit.
    fn check_memory<F: Target>(&self, entries: usize) -> Result<(), memory::TooLarge> {
        memory::check::<Entry<F::Elem>>(&[2, entries, self.copies(), self.copies()])
    }
}

fn value_in<F: Target>(field: &F, specialise: Specialise<'_, F::Elem>, value: &Expr) -> F::Elem {
    match value.as_rational() {
        Some(number) => field.number(number).expect("the field has the characteristic of the model"),
        None => specialise(value),
    }
}
