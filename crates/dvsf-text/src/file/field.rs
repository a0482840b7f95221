//! The value of the `field` key.

use dvsf_field::symbolic::{Budget, Coefficients, Constants, Names, Operator, Rule};
use dvsf_field::{Poly, PrimeField, Rational, Rationals};

use super::Header;
use crate::error::{Error, Result, Setting, quote};
use crate::evaluate::{Evaluator, Written, within_budget};
use crate::syntax::{Kind, Layout, Lexer, Meaning, Parser, Scope};
use crate::{Key, Options, limits};

const FIELDS: &str = "write `Q`, `GF(p)`, `GF(p)[a]/(a^2+a+1)`, `Q[a]/(a^2-2)`, `Q(i)` or `H`";

/// The field that [`Options::field`](crate::Options::field) names.
pub(crate) fn constants_option(value: &str) -> Result<Constants> {
    constants(Lexer::new(value, 0)).map_err(|error| error.in_setting(Setting::Field, &quote(value)))
}

/// The field of a file, unless the options replace it.
pub(crate) fn declared_constants(header: &Header<'_>, options: &Options) -> Result<Constants> {
    match (&options.field, header.value(Key::Field)) {
        (Some(value), _) => constants_option(value),
        (None, Some(lexer)) => constants(lexer),
        (None, None) => Ok(Constants::rationals()),
    }
}

fn constants(mut lexer: Lexer<'_>) -> Result<Constants> {
    let whole = lexer.start..lexer.text.len();
    let not_a_field = || {
        let cause = format!("{} is not a field that is supported", quote(&lexer.text[whole.clone()]));
        Error::new(cause).with_hint(FIELDS).blame(whole.clone())
    };
    let (name, unknown) = (lexer.word().to_lowercase(), not_a_field());
    lexer.advance();
    let prime = match name.as_str() {
        "q" | "qq" | "ℚ" => None,
        "gf" | "f" | "𝔽" if lexer.is(b'(') => Some(prime(&mut lexer)?),
        "h" | "ℍ" if ends(&lexer) => return Ok(Constants::quaternions()),
        _ => return Err(unknown),
    };
    if ends(&lexer) {
        return Ok(prime.map_or_else(Constants::rationals, Constants::prime));
    }
    let closer = if lexer.is(b'(') { b')' } else { b']' };
    if !lexer.eat(b'(') && !lexer.eat(b'[') {
        return Err(unknown);
    }
    let generator = lexer.word();
    if lexer.expect_name("").and_then(|_| lexer.expect(closer)).is_err() {
        return Err(unknown);
    }
    if prime.is_none() && generator.eq_ignore_ascii_case("i") && ends(&lexer) {
        return Ok(Constants::gaussian());
    }
    if !lexer.eat(b'/') {
        return Err(unknown);
    }
    let start = lexer.start;
    let modulus = polynomial(&mut lexer, prime, generator)?;
    let span = start..lexer.previous_end;
    if !ends(&lexer) {
        lexer.expect_end()?;
    }
    Constants::extension(prime, generator, &modulus)
        .map_err(|reason| Error::new(reason.to_string()).blame(span))
}

fn ends(lexer: &Lexer<'_>) -> bool {
    lexer.kind == Kind::End || (lexer.is(b',') && lexer.peek().kind == Kind::End)
}

/// Reads a polynomial over Q or GF(p) in one name.
fn polynomial(lexer: &mut Lexer<'_>, prime: Option<PrimeField>, name: &str) -> Result<Poly<Rational>> {
    let field =
        Coefficients::new(prime.map_or_else(Constants::rationals, Constants::prime), Names::default());
    let ring = Operator::new(field, Rule::Commuting, name).expect("an operator can commute with any field");
    let mut scope = Scope::with_capacity(1);
    if !name.is_empty() {
        scope.declare(name, Meaning::Operator).map_err(|error| error.blame(lexer.span()))?;
    }
    let mut parser = Parser::new(lexer.clone(), &scope, Layout::Free);
    let root = parser.expression()?;
    let (written, node) = (Written { tree: &parser.tree, text: lexer.text }, parser.tree.node(root));
    let mut budget = Budget::new(limits::WORK);
    let mut evaluator = Evaluator::new(&ring, Vec::new(), &budget);
    let terms = within_budget(&mut budget, || Ok(evaluator.evaluate(written, node)?))?;
    let mut coefficients = vec![Rational::ZERO; terms.last().map_or(0, |term| term.power as usize + 1)];
    for term in terms {
        let number = term.coefficient.as_rational().cloned();
        coefficients[term.power as usize] =
            number.ok_or_else(|| Error::new("only rational numbers can stand here").blame(node.span()))?;
    }
    *lexer = Lexer::new(lexer.text, parser.lexer.previous_end);
    Ok(Poly::new(&Rationals, coefficients))
}

/// Reads `(p)`, where p may be written as `2^61 - 1`.
fn prime(lexer: &mut Lexer<'_>) -> Result<PrimeField> {
    let start = lexer.start;
    lexer.expect(b'(')?;
    let order = polynomial(lexer, None, "")?;
    lexer.expect(b')')?;
    let (span, order) = (start..lexer.previous_end, order.coefficients().first().unwrap_or(&Rational::ZERO));
    let Some(order @ 0..) = order.to_i64() else {
        return Err(Error::new("the order of the field must be a prime below the limit of 2^63").blame(span));
    };
    PrimeField::new(order as u64).map_err(|_| {
        let hint =
            "for a prime power, adjoin a root of an irreducible polynomial, as in `GF(2)[a]/(a^2+a+1)`";
        Error::new(format!("{order} is not prime")).with_hint(hint).blame(span)
    })
}
