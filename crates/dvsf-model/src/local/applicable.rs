//! The refusals of questions that do not apply to a model.

use dvsf_field::symbolic::{Expr, Rule};
use dvsf_field::{Ore, Poly, Ring};

use super::{Local, Time};
use crate::{Domain, ErrorKind, Key, Model, Refusal, Setting};

#[doc(hidden)]
impl Local<'_> {
    /// Refuses a model that has no valuation at `point`, or at infinity.
    pub fn check_point(model: &Model, point: Option<&Expr>) -> Result<(), Refusal> {
        check_entries(model)?;
        let operator = &model.operator;
        let is_root = matches!(operator.rule(), Rule::Root(_));
        let refusal = |cause: &str, hint: &str| {
            model.refuse(Key::Operator, cause).with_hint(hint).changing(Setting::Point)
        };
        match point {
            None if is_root => {
                let cause = "`root` has a valuation only at 0, and no degree";
                Err(refusal(cause, "ask at the point 0, and give a bound").changing(Setting::Bound))
            }
            None => Ok(()),
            Some(point) if *operator.rule() == Rule::Commuting => {
                if operator.field().constants().commutes()
                    || !point.any_summand(|summand| summand.basis() > 0)
                {
                    return Ok(());
                }
                let cause = "the point does not commute with the quaternions, so it has no valuation";
                Err(ErrorKind::InvalidSetting
                    .because(cause)
                    .with_hint("give a rational point")
                    .changing(Setting::Point))
            }
            Some(point) if !point.is_zero() => Err(refusal(
                "a skew operator has no order, or valuation, at any point but 0",
                "ask at the point 0",
            )),
            Some(_) if operator.has_delta() && !is_root => {
                let cause = "this operator has a derivation δ, so the order at 0 is no valuation";
                Err(refusal(cause, "use a shift, or give no point and so ask for the degree"))
            }
            Some(_) => Ok(()),
        }
    }

    /// Whether a model is a differential or a difference system. It refuses one that is neither.
    pub fn time(model: &Model, discrete: bool) -> Result<Time, Refusal> {
        check_entries(model)?;
        let discrete = discrete || model.interpretation.domain == Domain::Z;
        let time = match model.operator.rule() {
            Rule::Root(_) => {
                return Err(model
                    .refuse(Key::Operator, "`root` defines no system of equations")
                    .with_hint("use `det`"));
            }
            Rule::Diff | Rule::Euler if discrete => {
                let refusal =
                    model.refuse(Key::Operator, "discrete time does not fit a system with derivatives");
                return Err(refusal.with_hint("do not ask for discrete time").changing(Setting::Discrete));
            }
            Rule::Diff | Rule::Euler => Time::Continuous,
            Rule::Commuting if !discrete => Time::Continuous,
            _ => Time::Discrete,
        };
        // A shift has an inverse, so a power of it may divide a row.
        let is_unit = |q: &Poly<Expr>| {
            let order = q.coefficients().iter().take_while(|c| c.is_zero()).count();
            q.degree() == Some(order) && (order == 0 || discrete)
        };
        if model.denominators().is_some_and(|all| !all.iter().all(is_unit)) {
            let cause = "the operator stands in a denominator, so this is no system of polynomial equations";
            let hint = "multiply it out, or use `det` or `smith` for a transfer matrix";
            return Err(model.refuse(Key::Body, cause).with_hint(hint));
        }
        Ok(time)
    }
}

/// Refuses entries that are not skew polynomials over a field.
fn check_entries(model: &Model) -> Result<(), Refusal> {
    if model.symbols.is_some() {
        let refusal = model.refuse(Key::Symbols, "this question takes no symbols");
        let in_a_text = model.place(Key::Symbols).map_or("", |_| ", or declare them as `parameters`");
        return Err(refusal.with_hint(format!("use `ncrank` or `edmonds`{in_a_text}")));
    }
    let operator = &model.operator;
    if operator.rule().has_variable()
        && !operator.has_generic_functions()
        && model.matrix.has_non_integer(Expr::has_functions)
    {
        let cause = "a power of this operator fixes every function, so none is generic";
        return Err(model.refuse(Key::Functions, cause).with_hint("write the functions out"));
    }
    Ok(())
}
