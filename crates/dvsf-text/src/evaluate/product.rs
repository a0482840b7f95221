//! Products, powers and inverses in the ring.

use dvsf_field::symbolic::{Expr, Rule, Summand};
use dvsf_field::{Field, Ore, Rational, Ring};
use dvsf_series::Term;

use super::{
    Evaluator, FREE, Fault, Mode, Outcome, Value, Written, as_coefficient, collected, term, too_much_work,
};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::limits;
use crate::syntax::Node;

impl Evaluator {
    /// `left · right`. At most one has columns, and that is `right` unless the operator commutes.
    pub(super) fn multiply(&mut self, left: &[Term<Expr>], right: &[Term<Expr>]) -> Result<Value> {
        let is_fixed = right.iter().all(|term| term.coefficient.as_rational().is_some());
        let (mut product, mut settled) = (Value::with_capacity(right.len()), 0);
        let (mut moved, mut reached) = (std::borrow::Cow::Borrowed(right), 0);
        for factor in left {
            let mut lift = factor.power;
            if !is_fixed && *self.ring.rule() != Rule::Commuting {
                if factor.power != reached {
                    moved = self.moved_past(factor.power - reached, &moved)?.into();
                }
                (reached, lift) = (factor.power, 0);
            }
            if !self.field().spend(2 * moved.len() as u64) {
                return Err(too_much_work());
            }
            for other in moved.iter() {
                let power = other.power.saturating_add(lift);
                if power.unsigned_abs() > self.power_limit() {
                    return Err(Self::too_high(self.power_limit()));
                }
                let coefficient = self.field().mul(&factor.coefficient, &other.coefficient);
                product.push(Term { column: factor.column + other.column, power, coefficient });
            }
            // Collecting as it goes keeps the memory near the size of the result.
            if product.len() > 2 * settled + 4096 {
                product = collected(self.field(), product);
                settled = product.len();
            }
            if settled > limits::EXTRA_TERMS {
                return Err(too_much_work());
            }
        }
        Ok(collected(self.field(), product))
    }

    /// operator^`power` · `value`.
    fn moved_past(&mut self, power: i64, value: &[Term<Expr>]) -> Result<Value> {
        if let &Rule::Root(index) = self.ring.rule() {
            return self.moved_past_root(power, index.get() as i64, value);
        }
        let ring = &self.ring;
        let raised = |term: &Term<Expr>, by: i64| Term {
            column: term.column,
            power: term.power + by,
            coefficient: ring.sigma_power(&term.coefficient, by),
        };
        if !ring.has_delta() {
            return Ok(value.iter().map(|term| raised(term, power)).collect());
        }
        (0..power).try_fold(value.to_vec(), |value, _| {
            let derived = |term: &Term<Expr>| Term { coefficient: ring.delta(&term.coefficient), ..*term };
            let terms = value.iter().flat_map(|term| [derived(term), raised(term, 1)]).collect();
            let has_time = ring.field().spend(4 * value.len() as u64);
            has_time.then(|| collected(ring.field(), terms)).ok_or_else(too_much_work)
        })
    }

    /// P^m a = Σ_j binomial(-m/k, j) a^(j) P^(m + kj), which ends only for a polynomial a.
    fn moved_past_root(&mut self, m: i64, k: i64, value: &[Term<Expr>]) -> Result<Value> {
        let (field, mut series) = (self.ring.field(), Value::new());
        for Term { column, power, coefficient } in value {
            let degree = coefficient.numerator().iter().map(Summand::degree).max().unwrap_or(0);
            let mut coefficient = coefficient.clone();
            for j in 0i64.. {
                let power = power + m + k * j;
                if coefficient.is_zero() {
                    break;
                }
                if j > degree.into() {
                    let bound = self.bound.ok_or_else(|| {
                        Error::new("this product with a root is an endless series")
                            .of_kind(ErrorKind::InvalidSetting)
                            .with_hint("give a bound on the powers")
                            .changing(Setting::Bound)
                    })?;
                    if power as u64 > bound {
                        self.is_truncated = true;
                        break;
                    }
                }
                let ratio = Rational::new(-m - k * j, k * (j + 1)).expect("the index is positive");
                let next = field.mul(&ratio.into(), &field.derivative(&coefficient));
                series.push(Term {
                    column: *column,
                    power,
                    coefficient: std::mem::replace(&mut coefficient, next),
                });
                if !field.spend(4) {
                    return Err(too_much_work());
                }
            }
        }
        Ok(collected(field, series))
    }

    /// A power of a skew polynomial.
    pub(super) fn raise(&mut self, base: &Value, exponent: u64) -> Result<Value> {
        if let Some(coefficient) = as_coefficient(base) {
            if !coefficient.is_constant() && exponent > limits::DEGREE.into() {
                return Err(Self::too_high(limits::DEGREE.into()));
            }
            return Ok(term(FREE, 0, self.field().pow(&coefficient, exponent)));
        }
        let degree = base.iter().map(|term| term.power.unsigned_abs()).max().unwrap_or(0);
        if degree.saturating_mul(exponent) > self.power_limit() {
            return Err(Self::too_high(self.power_limit()));
        }
        let mut power = term(FREE, 0, Expr::ONE);
        // With a derivation, squaring would differentiate a long polynomial many times over.
        if self.ring.has_delta() && base.iter().any(|term| term.coefficient.varies()) {
            return (0..exponent).try_fold(power, |power, _| self.multiply(base, &power));
        }
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.multiply(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.multiply(base, &power)?;
            }
        }
        Ok(power)
    }

    /// The inverse of a skew polynomial that `node` stands for.
    pub(super) fn inverse(&self, written: Written<'_>, node: &Node, value: &Value) -> Outcome<Value> {
        let commutes = *self.ring.rule() == Rule::Commuting;
        let has_units = if commutes {
            matches!(self.mode, Mode::Symbols | Mode::Laurent)
        } else {
            !self.ring.has_delta()
        };
        match value.as_slice() {
            [] => {
                let place = if self.field().characteristic() == 0 { "" } else { " in this field" };
                let cause =
                    format!("division by zero: {} is zero{place}, and not invertible", written.quote(node));
                Err(Error::new(cause).blame(node.span()).into())
            }
            [only] if only.power == 0 || has_units => {
                let inverse = self.field().inv(&only.coefficient).unwrap_or(Expr::ZERO);
                Ok(term(FREE, -only.power, self.ring.sigma_power(&inverse, -only.power)))
            }
            _ => {
                let error =
                    written.error(node, "holds the operator, which cannot stand in a denominator here");
                Err(match self.mode {
                    Mode::Entries if commutes => Fault::Fraction(error),
                    Mode::Equations(_) if self.is_transform() => {
                        Fault::Inexact(error.with_hint("multiply the equation through by it"))
                    }
                    _ if has_units => error.with_hint("only a power of the operator has an inverse").into(),
                    _ => {
                        error.with_hint("only a commuting operator, or a power of a shift, can divide").into()
                    }
                })
            }
        }
    }
}
