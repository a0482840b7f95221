//! The matrix of a model, in floating point.

use dvsf_field::symbolic::{Expr, Rule};
use dvsf_field::{Rational, Ring};
use dvsf_model::Model;

use super::{Coefficient, Matrix, Obstacle};

/// The matrix of a system, with a difference operator written as a shift.
pub(super) fn system(model: &Model) -> Result<Matrix, Obstacle> {
    match model.operator().rule() {
        // Its shift is 1 + (q - 1) t times it, which brings in the variable.
        Rule::QDiff(_) => Err(Obstacle::Varying),
        Rule::Difference => matrix(model).map(|matrix| matrix.shifted(-1.0)),
        _ => matrix(model),
    }
}

/// The matrix for a valuation at a point, or at infinity.
///
/// The move to the point is left to floating point, since terms may cancel in it too.
pub(super) fn at(model: &Model, point: Option<&Expr>) -> Result<Matrix, Obstacle> {
    let matrix = matrix(model)?;
    match point {
        Some(point) => Ok(matrix.at(coefficient(model, point)?)),
        None => Ok(matrix),
    }
}

/// The matrix as it was written. Constant coefficients commute with every operator.
fn matrix(model: &Model) -> Result<Matrix, Obstacle> {
    let (written, constants) = (model.matrix(), model.operator().field().constants());
    if constants.prime_field().is_some() {
        return Err(Obstacle::Field);
    }
    if matches!(model.operator().rule(), Rule::Root(_)) {
        return Err(Obstacle::Root);
    }
    if written.terms().any(|term| term.coefficient.varies()) {
        return Err(Obstacle::Varying);
    }
    let mut matrix = Matrix::new(written.row_count(), written.column_count());
    for (i, row) in written.rows().iter().enumerate() {
        for term in row.terms() {
            matrix.add(i, term.column, term.power, coefficient(model, &term.coefficient)?);
        }
    }
    for (i, denominator) in model.denominators().into_iter().flatten().enumerate() {
        for (power, x) in (0..).zip(denominator.coefficients()).filter(|(_, x)| !x.is_zero()) {
            matrix.add_to_denominator(i, power, coefficient(model, x)?);
        }
    }
    Ok(matrix)
}

/// A constant as a real or complex number.
fn coefficient(model: &Model, x: &Expr) -> Result<Coefficient, Obstacle> {
    if let Some(real) = x.as_rational() {
        return Ok(Coefficient::from_rationals(real, &Rational::ZERO));
    }
    if !x.is_constant() {
        return Err(Obstacle::Parameters);
    }
    let modulus = model.operator().field().constants().modulus().map(|modulus| modulus.coefficients());
    if modulus != Some(&[Rational::ONE, Rational::ZERO, Rational::ONE]) || !x.denominator().is_empty() {
        return Err(Obstacle::Field);
    }
    let mut parts = [Rational::ZERO; 2];
    x.numerator().iter().for_each(|summand| parts[summand.basis()] = summand.coefficient().clone());
    Ok(Coefficient::from_rationals(&parts[0], &parts[1]))
}
