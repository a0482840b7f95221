//! Elements as the text of a problem file.

use std::sync::Arc;

use super::Coefficients;
use super::expr::{Atom, Expr, Summand, Wave};
use crate::{Field, show_sum};

/// What the order of an unspecified function counts.
#[derive(Clone, Debug)]
pub(super) enum Argument {
    Derivatives,
    Shifts,
    /// Substitutions of q t for t. The string is the text of q.
    Dilations(Arc<str>),
}

/// A power, with brackets round a base that is more than a name, a call or a natural number.
fn show_power(base: String, exponent: i64, is_simple: bool) -> String {
    let base = if is_simple { base } else { format!("({base})") };
    if exponent == 1 { base } else { format!("{base}^{exponent}") }
}

impl Coefficients {
    /// `name` as a function of the variable, at the given order: `a''(t)`, `a(n + 1)` or `a(q^2*t)`.
    pub fn show_applied(&self, name: &str, order: i64) -> String {
        let variable = self.names().variable.as_deref().unwrap_or("t");
        match &self.argument {
            _ if order == 0 => format!("{name}({variable})"),
            Argument::Derivatives if (1..=8).contains(&order) => {
                format!("{name}{}({variable})", "'".repeat(order as usize))
            }
            Argument::Derivatives => format!("der({name}({variable}), {order})"),
            Argument::Shifts if order < 0 => format!("{name}({variable} - {})", order.unsigned_abs()),
            Argument::Shifts => format!("{name}({variable} + {order})"),
            Argument::Dilations(q) => {
                let scale = show_power(q.to_string(), order, q.chars().all(char::is_alphanumeric));
                format!("{name}({scale}*{variable})")
            }
        }
    }

    fn show_summand(&self, s: &Summand) -> String {
        let names = self.names();
        let power = |name: &str, exponent: u32| show_power(name.to_owned(), exponent.into(), true);
        let mut factors = Vec::new();
        match self.constants().generators() {
            _ if s.basis() == 0 => {}
            [generator] => factors.push(power(generator, s.basis() as u32)),
            units => factors.push(units[s.basis() - 1].clone()),
        }
        let mut calls = Vec::new();
        let mut divisors = String::new();
        for p in s.powers() {
            match p.atom {
                Atom::Parameter(index) => factors.push(power(&names.parameters[index], p.exponent)),
                Atom::Reciprocal(index) => {
                    divisors += &format!("/{}", power(&names.parameters[index], p.exponent))
                }
                Atom::Function { index, order } => {
                    calls.push(power(&self.show_applied(&names.functions[index], order.into()), p.exponent));
                }
            }
        }
        if s.degree() > 0 {
            factors.push(power(names.variable.as_deref().unwrap_or("t"), s.degree()));
        }
        if !s.exponent().is_empty() {
            factors.push(format!("exp({})", self.show_summands(s.exponent())));
        }
        match s.wave() {
            Wave::One => {}
            Wave::Cos(angle) => factors.push(format!("cos({})", self.show_summands(angle))),
            Wave::Sin(angle) => factors.push(format!("sin({})", self.show_summands(angle))),
        }
        factors.extend(calls);
        let (number, factors) = (self.scalars.show(&s.coefficient), factors.join("*"));
        let product = match number.as_str() {
            _ if factors.is_empty() => number,
            "1" => factors,
            "-1" => format!("-{factors}"),
            _ => format!("{number}*{factors}"),
        };
        product + &divisors
    }

    fn show_summands(&self, sum: &[Summand]) -> String {
        let mut summands: Vec<&Summand> = sum.iter().rev().collect();
        if !self.constants().commutes() {
            summands.sort_by_key(|s| s.basis());
        }
        show_sum(summands.into_iter().map(|s| self.show_summand(s)))
    }

    pub(super) fn show_fraction(&self, a: &Expr) -> String {
        let numerator = a.numerator();
        let is_bare = numerator.len() < 2 || a.denominator().is_empty();
        let top = show_power(self.show_summands(&numerator), 1, is_bare);
        a.denominator().iter().fold(top, |text, factor| {
            let base = self.show_summands(&factor.base);
            text + "/" + &show_power(base, factor.power.into(), factor.base.len() == 1)
        })
    }
}
