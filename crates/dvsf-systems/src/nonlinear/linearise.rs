//! The partial derivatives of a system, and the pattern of those that are not zero.

use dvsf_field::Ring;
use dvsf_field::symbolic::{Coefficients, Constants, Expr, Names, Operator, Rule};
use dvsf_linalg::Progress;
use dvsf_model::parts::Id;
use dvsf_model::{Model, Time};
use dvsf_modular::elementary::{Point, Row, Workspace};
use dvsf_modular::parts::signature_of;
use dvsf_series::{SkewMatrix, Term};
use rand::RngCore;

use super::Result;
use crate::System;

/// The linearisation of each equation, with a term for every derivative that is written in it.
pub(super) fn rows(workspace: &mut Workspace, equations: &[Id], progress: &dyn Progress) -> Result<Vec<Row>> {
    let row = |(at, &equation): (usize, &Id)| {
        progress.advance("linearising", at as u64, equations.len() as u64)?;
        let partials = workspace.graph.partials(equation)?.into_iter();
        let terms = partials.map(|(jet, coefficient)| Term {
            column: jet.index as usize,
            power: jet.order.into(),
            coefficient,
        });
        Ok(Row::of_ordered(terms.collect()))
    };
    equations.iter().enumerate().map(row).collect()
}

/// The same rows without the terms that are zero.
pub(super) fn nonzero(
    workspace: &mut Workspace,
    rows: &[Row],
    point: &mut Option<Point>,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Vec<Row>> {
    let coefficients = Vec::from_iter(rows.iter().flat_map(Row::terms).map(|term| term.coefficient));
    let zeros = workspace.are_zero(&coefficients, point, rng)?;
    // A root of a square has a random sign at the point, which can make a term zero that is not.
    let dropped =
        Vec::from_iter(coefficients.into_iter().zip(&zeros).filter(|(_, zero)| **zero).map(|(id, _)| id));
    workspace.check_identities(&dropped, rng, progress)?;
    let mut zeros = zeros.into_iter();
    let kept = |row: &Row| {
        Row::of_ordered(row.terms().iter().filter(|_| zeros.next() == Some(false)).cloned().collect())
    };
    Ok(rows.iter().map(kept).collect())
}

/// The row, the column and the expression of each entry of the system Jacobian.
pub(super) fn jacobian(rows: &[Row], offsets: &relax::Offsets) -> Vec<(usize, usize, Id)> {
    let terms = rows.iter().enumerate().flat_map(|(at, row)| row.terms().iter().map(move |term| (at, term)));
    terms
        .filter(|(at, term)| offsets.is_tight(*at, term))
        .map(|(at, term)| (at, term.column, term.coefficient))
        .collect()
}

/// The linear system that has 1 for each coefficient of the `rows`, and so has their signature matrix.
pub(super) fn pattern(rows: &[Row], columns: usize) -> Model {
    let field = Coefficients::new(Constants::rationals(), Names::default().with_variable("t"));
    let operator = Operator::new(field, Rule::Diff, "D").expect("the field has a variable");
    Model::new(
        operator,
        SkewMatrix::new(columns, rows.iter().map(|row| row.relabelled(|_| Expr::ONE)).collect()),
    )
}

/// The matching problem of a [`pattern`].
pub(super) fn system(pattern: &Model) -> System {
    System::new(&signature_of(pattern.operator.field(), &pattern.matrix), Time::Continuous)
}
