//! The values of the parameters at which the count of a system changes.
//!
//! The count of a square nonsingular system falls exactly where the leading coefficient L of its determinant vanishes.
//! [`slopes`] finds how L depends on every parameter in one solve, and [`conditions`] writes out its small factors.

mod conditions;
mod slopes;
mod tape;

use std::borrow::Cow;
use std::collections::BTreeSet;

use dvsf_field::Ring;
use dvsf_field::symbolic::{Coefficients, Expr, Operator, Rule};
use dvsf_model::parts::Sided;
use dvsf_model::{Error, Local, Solutions, Time};
use dvsf_series::{SkewMatrix, SkewRow, Term};

pub use self::conditions::{Conditions, conditions};
pub use self::slopes::{Effect, SlopesTask};
use crate::leading::{ends, tight_matrix};

/// Up to this many parameters are simply tried, which on a small system also proves the answer.
const FEW_PARAMETERS: usize = 8;

/// Solves the problems that a search poses, and keeps account of their chances of error.
pub trait Oracle {
    /// The count of a system with the time of the original.
    fn count(&mut self, local: &Local<'_>) -> Result<Solutions, Error>;

    /// The value of `task` on `local`, or `None` if images cannot give it.
    fn slopes(&mut self, local: &Local<'_>, task: &SlopesTask) -> Result<Option<Vec<Effect>>, Error>;
}

/// A system whose parameters are set to 0 one at a time.
#[derive(Debug)]
pub struct Family<'a> {
    /// The system, with its parameters as symbols.
    pub local: &'a Local<'a>,
    /// How it is read.
    pub time: Time,
    /// The value that each parameter has while another is 0, or `None` for a generic one.
    pub values: &'a [Option<Expr>],
    /// The count for those values.
    pub count: Solutions,
}

/// What setting each parameter to 0 does. The lists hold indices of parameters.
#[derive(Debug, Default)]
pub struct Zeros {
    /// The count changes.
    pub vanishing: Vec<usize>,
    /// The equations are not defined, since they divide by zero.
    pub undefined: Vec<usize>,
}

impl Family<'_> {
    /// The most problems that [`zeros`](Self::zeros) poses.
    pub fn most_problems(&self) -> usize {
        2 * self.values.len() + 4
    }

    /// Finds the effect of each parameter for which `is_wanted` holds.
    pub fn zeros(&self, is_wanted: impl Fn(usize) -> bool, oracle: &mut dyn Oracle) -> Result<Zeros, Error> {
        let (mut open, mut undefined) = (BTreeSet::new(), BTreeSet::new());
        if let Rule::QShift(x) | Rule::QDiff(x) | Rule::Inner(x) = self.local.ring.operator.rule() {
            undefined.extend(x.parameters());
        }
        for Term { coefficient, .. } in self.local.matrix.terms() {
            for parameter in coefficient.parameters() {
                let is_defined = self.field().euler_derivative(coefficient, parameter).is_some()
                    || self.coefficient_at(coefficient, &[parameter]).is_some();
                if is_defined { &mut open } else { &mut undefined }.insert(parameter);
            }
        }
        let mut open: Vec<usize> = open.difference(&undefined).copied().filter(|&k| is_wanted(k)).collect();
        let mut vanishing = Vec::new();
        let zero: Vec<usize> =
            open.extract_if(.., |&mut k| self.values[k].as_ref().is_some_and(Expr::is_zero)).collect();
        self.free_each(&zero, oracle, &mut vanishing)?;
        if open.len() > FEW_PARAMETERS && self.is_regular() {
            let effects = self.effects(&open, oracle)?;
            let having = |wanted| open.iter().zip(&effects).filter(move |(_, effect)| **effect == wanted);
            vanishing.extend(having(Effect::Vanishes).map(|(&parameter, _)| parameter));
            open = having(Effect::Unknown).map(|(&parameter, _)| parameter).collect();
        }
        self.try_each(&open, oracle, &mut vanishing)?;
        Ok(Zeros { vanishing, undefined: undefined.into_iter().filter(|&k| is_wanted(k)).collect() })
    }

    fn field(&self) -> &Coefficients {
        self.local.ring.field()
    }

    fn is_regular(&self) -> bool {
        self.count.free_functions == 0 && self.count.rank == self.local.matrix.row_count()
    }

    fn is_generic(&self) -> bool {
        self.values.iter().all(Option::is_none)
    }

    /// A coefficient with the parameters in `zeros`, which ascend, set to 0, and the others to their values.
    fn coefficient_at(&self, coefficient: &Expr, zeros: &[usize]) -> Option<Expr> {
        let value = |k: usize| {
            if zeros.binary_search(&k).is_ok() { Some(Expr::ZERO) } else { self.values[k].clone() }
        };
        self.field().specialised(coefficient, &value)
    }

    fn matrix_at(&self, matrix: &SkewMatrix<Expr>, zeros: &[usize]) -> Option<SkewMatrix<Expr>> {
        let mut is_defined = true;
        let image = matrix.map(self.field(), |coefficient| {
            self.coefficient_at(coefficient, zeros).unwrap_or_else(|| {
                is_defined = false;
                Expr::ZERO
            })
        });
        is_defined.then_some(image)
    }

    /// Solves the system again with parameters set to 0.
    ///
    /// Special values can only lower the count of a generic nonsingular system. So if it survives a whole set being 0, it
    /// survives each of them, and only the other sets are halved.
    fn try_each(
        &self,
        parameters: &[usize],
        oracle: &mut dyn Oracle,
        vanishing: &mut Vec<usize>,
    ) -> Result<(), Error> {
        let size = if self.is_regular() && self.is_generic() { parameters.len().max(1) } else { 1 };
        let mut pending: Vec<&[usize]> = parameters.chunks(size).collect();
        while let Some(zeros) = pending.pop() {
            if !self.changes_at(zeros, oracle)? {
                continue;
            }
            match zeros {
                [parameter] => vanishing.push(*parameter),
                _ => pending.extend(zeros.chunks(zeros.len().div_ceil(2))),
            }
        }
        Ok(())
    }

    /// For parameters whose value is 0 already: solves the system again with each of them generic.
    ///
    /// A nonsingular system whose count stays when all of them are generic keeps it for each.
    fn free_each(
        &self,
        zero: &[usize],
        oracle: &mut dyn Oracle,
        vanishing: &mut Vec<usize>,
    ) -> Result<(), Error> {
        let mut changes = |freed: &[usize]| {
            let mut values = self.values.to_vec();
            freed.iter().for_each(|&parameter| values[parameter] = None);
            Family { values: &values, ..*self }.changes_at(&[], oracle)
        };
        if zero.len() > 1 && self.is_regular() && !changes(zero)? {
            return Ok(());
        }
        for &parameter in zero {
            vanishing.extend(changes(&[parameter])?.then_some(parameter));
        }
        Ok(())
    }

    /// Whether the count is another, or the system is not defined, with these parameters set to 0.
    fn changes_at(&self, zeros: &[usize], oracle: &mut dyn Oracle) -> Result<bool, Error> {
        let Some(matrix) = self.matrix_at(&self.local.matrix, zeros) else { return Ok(true) };
        let count =
            oracle.count(&Local { ring: self.local.ring.clone(), matrix: Cow::Owned(matrix.into()) })?;
        Ok((count.dof, count.rank) != (self.count.dof, self.count.rank))
    }

    /// What the slopes of the highest and the lowest coefficient of the determinant show.
    fn effects(&self, parameters: &[usize], oracle: &mut dyn Oracle) -> Result<Vec<Effect>, Error> {
        let mut effects = vec![Effect::Keeps; parameters.len()];
        for end in ends(self.local, self.time) {
            let mut found = None;
            // Unless leading terms cancel, L is the determinant of the tight matrix.
            if let Some(tight) = tight_matrix(&end) {
                let operator = Operator::new(self.field().clone(), Rule::Commuting, "s");
                let ring = Sided { operator: operator.expect("an operator can commute"), is_backward: false };
                found = self.slopes(ring, &tight, parameters, oracle)?;
            }
            if found.is_none() && !end.matrix.terms().any(|term| term.coefficient.varies()) {
                found = self.slopes(end.ring.clone(), &end.matrix, parameters, oracle)?;
            }
            for (place, effect) in effects.iter_mut().enumerate() {
                *effect = found.as_ref().map_or(Effect::Unknown, |found| found[place]).max(*effect);
            }
        }
        Ok(effects)
    }

    /// Appends to the square `matrix` the rows of p ∂A/∂p for each parameter p, and runs the task for them.
    fn slopes(
        &self,
        ring: Sided,
        matrix: &SkewMatrix<Expr>,
        parameters: &[usize],
        oracle: &mut dyn Oracle,
    ) -> Result<Option<Vec<Effect>>, Error> {
        let field = self.field();
        let mut task = SlopesTask::new(parameters.len(), self.is_generic());
        let mut rows = matrix.rows().to_vec();
        for (row, terms) in matrix.rows().iter().enumerate() {
            let mut derivatives = Vec::new();
            for term in terms.terms() {
                for parameter in term.coefficient.parameters() {
                    let Ok(place) = parameters.binary_search(&parameter) else { continue };
                    match field.euler_derivative(&term.coefficient, parameter) {
                        Some((degree, coefficient)) => {
                            derivatives.push((place, degree, Term { coefficient, ..*term }))
                        }
                        None => task.give_up_on(place),
                    }
                }
            }
            derivatives.sort_by_key(|&(place, ..)| place);
            for own in derivatives.chunk_by(|a, b| a.0 == b.0) {
                task.add_row(own[0].0, row, own.iter().map(|&(_, degree, _)| degree).max().unwrap_or(0));
                rows.push(SkewRow::new(field, own.iter().map(|(.., term)| term.clone()).collect()));
            }
        }
        let Some(stacked) = self.matrix_at(&SkewMatrix::new(matrix.column_count(), rows), &[]) else {
            return Ok(None);
        };
        oracle.slopes(&Local { ring, matrix: Cow::Owned(stacked.into()) }, &task)
    }
}
