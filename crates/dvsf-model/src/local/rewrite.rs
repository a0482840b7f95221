//! The same matrix in another operator of the same ring.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use dvsf_field::symbolic::{Budget, Expr, Operator, Rule};
use dvsf_field::{Field, Ring};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use super::{Local, Sided};
use crate::{Error, Model, Refusal};

/// The work allowed for writing a matrix in another operator, beyond [`BUDGET_PER_TERM`].
const BUDGET: u64 = 200_000_000;
const BUDGET_PER_TERM: u64 = 1000;
/// What it costs to store a term, beside the arithmetic on it.
const WORK_PER_TERM: u64 = 20;

/// For a difference operator X: the rule of its shift S, and the h with S = 1 + h X.
fn shift_of(operator: &Operator) -> Option<(Rule, Expr)> {
    let field = operator.field();
    match operator.rule() {
        Rule::Difference => Some((Rule::Shift, Expr::ONE)),
        Rule::QDiff(q) => {
            Some((Rule::QShift(q.clone()), field.mul(&field.sub(q, &Expr::ONE), &field.variable()?)))
        }
        _ => None,
    }
}

#[doc(hidden)]
impl Local<'_> {
    /// The same matrix with `difference` and `qdiff` written as shifts. Degrees stay as they are.
    pub fn without_differences(self) -> Result<Self, Error> {
        let Some((rule, step)) = shift_of(&self.ring.operator) else { return Ok(self) };
        let weight = self.ring.field().inv(&step).expect("q is not 1");
        let image = [self.ring.field().neg(&weight), weight];
        self.rewritten(rule, image)
    }

    /// The same matrix with `euler` written as t d/dt. Degrees stay as they are.
    pub fn without_euler(self) -> Result<Self, Error> {
        match (self.ring.operator.rule(), self.ring.field().variable()) {
            (Rule::Euler, Some(t)) => self.rewritten(Rule::Diff, [Expr::ZERO, t]),
            _ => Ok(self),
        }
    }

    /// The system U A x = U b, from U A and U in this ring, written in the operator of the `model` that A came from.
    pub fn written_back(
        &self,
        model: &Model,
        matrix: SkewMatrix<Expr>,
        transform: &SkewMatrix<Expr>,
        is_discrete: bool,
    ) -> Result<Model, Error> {
        let Some((_, step)) = shift_of(&model.operator) else {
            return Ok(model.with_rows(matrix, transform, is_discrete));
        };
        // A difference operator has no inverse, so each row is shifted forward until it needs none.
        let lowest =
            |i: usize| [&matrix, transform].iter().filter_map(|m| m.rows()[i].order()).fold(0, i64::min);
        let in_differences = |shifts: &SkewMatrix<Expr>| {
            let rows = shifts.rows().iter().enumerate().map(|(i, row)| row.shifted(&self.ring, -lowest(i)));
            let forward = SkewMatrix::new(shifts.column_count(), rows.collect());
            substitute(&forward, &model.operator, [Expr::ONE, step.clone()])
        };
        Ok(model.with_rows(in_differences(&matrix)?, &in_differences(transform)?, true))
    }

    fn rewritten(self, rule: Rule, image: [Expr; 2]) -> Result<Self, Error> {
        let old = &self.ring.operator;
        let operator =
            Operator::new(old.field().clone(), rule, old.name()).expect("the old rule fitted the field");
        let matrix = Cow::Owned(substitute(&self.matrix, &operator, image)?.into());
        Ok(Self { ring: Sided { operator, is_backward: false }, matrix })
    }
}

/// Puts a + b X for the operator of `matrix`, where X is the operator of `ring`. No power may be negative.
pub(super) fn substitute(
    matrix: &SkewMatrix<Expr>,
    ring: &Operator,
    image: [Expr; 2],
) -> Result<SkewMatrix<Expr>, Error> {
    let mut budget = Budget::new(BUDGET + BUDGET_PER_TERM * matrix.term_count() as u64);
    let ring = ring.metered_by(&budget);
    budget.run(|| substituted(matrix, &ring, image)).ok().flatten().ok_or_else(|| {
        let cause =
            "the degree is past the limit of work for moving to another point, or from differences to shifts";
        Refusal::past_limit(cause).with_hint("lower the degree").into()
    })
}

/// `None` if it stopped early, with the budget of `ring` spent.
fn substituted(matrix: &SkewMatrix<Expr>, ring: &Operator, image: [Expr; 2]) -> Option<SkewMatrix<Expr>> {
    let field = ring.field();
    let pay_for = |row: &SkewRow<Expr>| field.spend(WORK_PER_TERM * row.terms().len() as u64).then_some(());
    let term = |(coefficient, power)| Term { column: 0, power, coefficient };
    let image = SkewRow::new(field, image.into_iter().zip(0..).map(term).collect());

    // (a + b X)^k, for each power k that occurs.
    let mut powers = BTreeMap::new();
    let mut power = SkewRow::new(field, vec![term((Expr::ONE, 0))]);
    let mut reached = 0;
    for wanted in matrix.terms().map(|term| term.power).collect::<BTreeSet<_>>() {
        while reached < wanted {
            power = image.times(ring, |_| &power);
            reached += 1;
            pay_for(&power)?;
        }
        powers.insert(wanted, power.clone());
    }
    let expand = |row: &SkewRow<Expr>| {
        let mut terms = Vec::new();
        for outer in row.terms() {
            let power = &powers[&outer.power];
            pay_for(power)?;
            terms.extend(power.terms().iter().map(|inner| Term {
                column: outer.column,
                power: inner.power,
                coefficient: field.mul(&outer.coefficient, &inner.coefficient),
            }));
        }
        Some(SkewRow::new(field, terms))
    };
    Some(SkewMatrix::new(matrix.column_count(), matrix.rows().iter().map(expand).collect::<Option<_>>()?))
}
