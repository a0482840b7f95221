//! The same matrix in another operator of the same ring.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use dvsf_field::symbolic::{Expr, Operator, Rule};
use dvsf_field::{Field, Ring};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use crate::Error;
use crate::local::Local;
use crate::sided::Sided;

/// The work allowed for writing a matrix in another operator, beyond a share for each term.
const REWRITING_BUDGET: u64 = 200_000_000;

/// For a difference operator X: the rule of its shift S, and the h with S = 1 + h X.
pub(crate) fn shift_of(operator: &Operator) -> Option<(Rule, Expr)> {
    let field = operator.field();
    match operator.rule() {
        Rule::Difference => Some((Rule::Shift, Expr::ONE)),
        Rule::QDiff(q) => {
            Some((Rule::QShift(q.clone()), field.mul(&field.sub(q, &Expr::ONE), &field.variable()?)))
        }
        _ => None,
    }
}

impl Local<'_> {
    /// The same matrix with `difference` and `qdiff` written as shifts. Degrees stay as they are.
    pub(crate) fn without_differences(self) -> Result<Self, Error> {
        let Some((rule, step)) = shift_of(&self.ring.operator) else { return Ok(self) };
        let weight = self.ring.field().inv(&step).expect("q is not 1");
        let image = [self.ring.field().neg(&weight), weight];
        self.rewritten(rule, image)
    }

    /// The same matrix with `euler` written as t d/dt. Degrees stay as they are.
    pub(crate) fn without_euler(self) -> Result<Self, Error> {
        match (self.ring.operator.rule(), self.ring.field().variable()) {
            (Rule::Euler, Some(t)) => self.rewritten(Rule::Diff, [Expr::ZERO, t]),
            _ => Ok(self),
        }
    }

    fn rewritten(self, rule: Rule, image: [Expr; 2]) -> Result<Self, Error> {
        let old = &self.ring.operator;
        let operator =
            Operator::new(old.field().clone(), rule, old.name()).expect("the old rule fitted the field");
        let matrix = Cow::Owned(substitute(&self.matrix, &operator, image)?);
        Ok(Self { ring: Sided { operator, is_backward: false }, matrix })
    }
}

/// Puts a + b X for the operator of `matrix`, where X is the operator of `ring`. No power may be negative.
pub(crate) fn substitute(
    matrix: &SkewMatrix<Expr>,
    ring: &Operator,
    image: [Expr; 2],
) -> Result<SkewMatrix<Expr>, Error> {
    let ring = ring.with_budget(REWRITING_BUDGET + 1000 * matrix.term_count() as u64);
    let field = ring.field();
    let refusal = || {
        let cause =
            "the degree is past the limit of work for moving to another point, or from differences to shifts";
        Error::refused(cause, "lower the degree")
    };
    let term = |(coefficient, power)| Term { column: 0, power, coefficient };
    let image = SkewRow::new(field, image.into_iter().zip(0..).map(term).collect());
    let (mut powers, mut power, mut reached) =
        (BTreeMap::new(), SkewRow::new(field, vec![term((Expr::ONE, 0))]), 0);
    for wanted in matrix.terms().map(|term| term.power).collect::<BTreeSet<_>>() {
        while reached < wanted {
            (power, reached) = (image.times(&ring, |_| &power), reached + 1);
            field.spend(20 * power.terms().len() as u64).then_some(()).ok_or_else(refusal)?;
        }
        powers.insert(wanted, power.clone());
    }
    let expand = |outer: &Term<Expr>| {
        let (column, factor) = (outer.column, outer.coefficient.clone());
        let inner = if field.is_exhausted() { &[] } else { powers[&outer.power].terms() };
        field.spend(20 * inner.len() as u64);
        inner.iter().map(move |t| Term {
            column,
            power: t.power,
            coefficient: field.mul(&factor, &t.coefficient),
        })
    };
    let rows =
        matrix.rows().iter().map(|row| SkewRow::new(field, row.terms().iter().flat_map(expand).collect()));
    let result = SkewMatrix::new(matrix.column_count(), rows.collect());
    if field.is_exhausted() { Err(refusal()) } else { Ok(result) }
}
