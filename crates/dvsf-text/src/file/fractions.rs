//! A row of rational functions of a commuting operator, over one denominator.

use dvsf_field::symbolic::{Coefficients, Expr, Factor, Summand, Wave};
use dvsf_field::{Field, Poly};
use dvsf_series::Term;

use crate::error::Result;
use crate::evaluate::{Evaluator, collected, too_much_work};
use crate::limits;

#[derive(Debug)]
pub(super) struct Cleared {
    pub(super) terms: Vec<Term<Expr>>,
    pub(super) denominator: Poly<Expr>,
}

fn has_operator(factor: &Factor) -> bool {
    factor.base().iter().any(|s| s.degree() > 0)
}

/// Whether the factor is a polynomial in the operator over the prime field. Only these have gcds.
fn is_plain(factor: &Factor) -> bool {
    factor.base().iter().all(|s| s.powers().is_empty() && s.exponent().is_empty() && s.wave() == Wave::One)
}

/// The terms of a polynomial in the variable of the field, which stands for the operator.
fn split(field: &Coefficients, column: usize, polynomial: &Expr) -> Vec<Term<Expr>> {
    let mut summands = polynomial.numerator().into_owned();
    summands.sort_by_key(Summand::degree);
    let term = |alike: &[Summand]| {
        let power = i64::from(alike[0].degree());
        let lower = field.variable().and_then(|s| field.pow_signed(&s, -power)).unwrap_or(Expr::ONE);
        Term { column, power, coefficient: field.mul(&field.from_summands(alike), &lower) }
    };
    summands.chunk_by(|a, b| a.degree() == b.degree()).map(term).collect()
}

/// In `fractions` the operator is the variable of the evaluator's field.
pub(super) fn clear(
    evaluator: &Evaluator,
    polynomials: Vec<Term<Expr>>,
    fractions: Vec<Term<Expr>>,
) -> Result<Cleared> {
    let field = evaluator.field();
    // Each entry is multiplied by the denominators of all the others, which its own length does not pay for.
    let size: usize =
        fractions.iter().flat_map(|x| x.coefficient.denominator()).map(|f| f.base().len()).sum();
    field.top_up(u64::MAX, limits::WORK_PER_BYTE * size.min(4096) as u64 * fractions.len().min(256) as u64);

    let base = |factor: &Factor| field.from_summands(factor.base());
    let over = |a: &Expr, b: &Expr| field.mul(a, &field.inv(b).unwrap_or(Expr::ONE));
    let (mut plain, mut others) = (Expr::ONE, Vec::<&Factor>::new());
    for factor in fractions.iter().flat_map(|x| x.coefficient.denominator()).filter(|f| has_operator(f)) {
        if !field.spend(others.len() as u64 * factor.base().len() as u64) {
            break;
        }
        if is_plain(factor) {
            plain = over(&plain, &base(factor))
                .denominator()
                .iter()
                .fold(plain, |lcm, f| field.mul(&lcm, &base(f)));
        } else if let Some(known) = others.iter_mut().find(|known| known.base() == factor.base()) {
            *known = if factor.power() > known.power() { factor } else { known };
        } else {
            others.push(factor);
        }
    }
    // The common denominator over the part of `own` that holds the operator.
    let cofactor = |own: &[Factor]| {
        let start = own
            .iter()
            .filter(|f| has_operator(f) && is_plain(f))
            .fold(plain.clone(), |x, f| over(&x, &base(f)));
        others.iter().take_while(|_| field.spend(1)).fold(start, |product, factor| {
            let present = own.iter().find(|f| f.base() == factor.base()).map_or(0, Factor::power);
            field.mul(&product, &field.pow(&base(factor), factor.power().saturating_sub(present).into()))
        })
    };

    let common = split(field, 0, &cofactor(&[]));
    let mut terms = Vec::new();
    for Term { column, power, coefficient } in &polynomials {
        if !field.spend(16 * common.len() as u64) {
            break;
        }
        let product = |d: &Term<Expr>| field.mul(coefficient, &d.coefficient);
        terms.extend(common.iter().map(|d| Term {
            column: *column,
            power: power + d.power,
            coefficient: product(d),
        }));
    }
    for Term { column, coefficient, .. } in &fractions {
        let constants = coefficient.denominator().iter().filter(|f| !has_operator(f));
        let scale = constants.fold(Expr::ONE, |x, f| over(&x, &field.pow(&base(f), f.power().into())));
        let numerator =
            field.mul(&field.from_summands(&coefficient.numerator()), &cofactor(coefficient.denominator()));
        let scaled = |term: Term<Expr>| Term { coefficient: field.mul(&term.coefficient, &scale), ..term };
        terms.extend(split(field, *column, &numerator).into_iter().map(scaled));
    }
    let terms = collected(field, terms);
    if field.is_exhausted() {
        return Err(too_much_work());
    }
    evaluator.check_degrees(&terms).and(evaluator.check_degrees(&common))?;
    let mut denominator = vec![Expr::ZERO; common.last().map_or(0, |term| term.power as usize + 1)];
    common.into_iter().for_each(|term| denominator[term.power as usize] = term.coefficient);
    Ok(Cleared { terms, denominator: Poly::new(field, denominator) })
}
