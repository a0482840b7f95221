//! An expression, evaluated as it is parsed.

use super::functions::{self, OPERATIONS};
use super::number::{self, starts_number};
use super::{Real, Scopes};
use crate::Dialect;
use crate::dialect::Topic;
use crate::error::{Fault, Result};
use crate::read::{Key, Word, is_in_name};

pub(super) struct Parser<'s, 'a> {
    scopes: &'s mut Scopes<'a>,
    /// The instance whose parameters are seen.
    frame: usize,
    /// The arguments of the function whose body this is.
    arguments: &'s [(Key<'a>, Real)],
    rest: Word<'a>,
    /// False within a branch that is not taken, where nothing is computed.
    is_live: bool,
    /// The sign of the power, if the last factor that was read is one.
    power_sign: Option<Word<'a>>,
}

impl<'s, 'a> Parser<'s, 'a> {
    pub(super) fn evaluate(
        scopes: &'s mut Scopes<'a>,
        frame: usize,
        arguments: &'s [(Key<'a>, Real)],
        text: Word<'a>,
    ) -> Result<Real> {
        scopes.spend(1 + text.text.len() / 4).map_err(|fault| fault.at(text))?;
        let mut parser = Self { scopes, frame, arguments, rest: text, is_live: true, power_sign: None };
        let value = parser.conditional().map_err(|fault| fault.at(text))?;
        parser.skip_blanks();
        if parser.rest.text.is_empty() { Ok(value) } else { Err(parser.unexpected("the end of the value")) }
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.from(self.rest.text.bytes().take_while(|&byte| byte <= b' ').count());
    }

    fn take(&mut self, length: usize) -> Word<'a> {
        let taken = self.rest.part(0, length);
        self.rest = self.rest.from(length);
        taken
    }

    fn eat(&mut self, sign: &str) -> Option<Word<'a>> {
        self.skip_blanks();
        self.rest.text.starts_with(sign).then(|| self.take(sign.len()))
    }

    fn expect(&mut self, sign: &str) -> Result<()> {
        self.eat(sign).map(drop).ok_or_else(|| self.unexpected(&format!("`{sign}`")))
    }

    fn unexpected(&self, expected: &str) -> Fault {
        let found = self.rest.part(0, self.rest.text.chars().next().map_or(0, char::len_utf8));
        let shown = if found.text.is_empty() { "the end".to_owned() } else { found.to_string() };
        Fault::new(format!("{expected} was expected, and {shown} was found")).at(found)
    }

    /// Checks and charges a result. Nothing is computed in a branch that is not taken.
    fn compute(
        &mut self,
        place: Word<'a>,
        work: impl FnOnce(&mut Scopes<'a>) -> Result<Real>,
    ) -> Result<Real> {
        if !self.is_live {
            return Ok(0.into());
        }
        let value = work(self.scopes).and_then(Real::checked).map_err(|fault| fault.at(place))?;
        self.scopes.spend_on(&value).map_err(|fault| fault.at(place))?;
        Ok(value)
    }

    fn conditional(&mut self) -> Result<Real> {
        self.scopes.enter()?;
        let mut value = self.binary(0)?;
        if self.eat("?").is_some() {
            value = self.branches(&value, ":")?;
        }
        self.scopes.leave();
        Ok(value)
    }

    fn branches(&mut self, condition: &Real, separator: &str) -> Result<Real> {
        let was_live = self.is_live;
        self.is_live = was_live && !condition.is_zero();
        let first = self.conditional()?;
        self.expect(separator)?;
        self.is_live = was_live && condition.is_zero();
        let second = self.conditional()?;
        self.is_live = was_live;
        Ok(if condition.is_zero() { second } else { first }.tainted(condition.is_rounded))
    }

    /// Operands joined by operations whose precedence is above `floor`.
    fn binary(&mut self, floor: u8) -> Result<Real> {
        self.skip_blanks();
        let is_minus_after_operation = floor > 0 && self.rest.text.starts_with('-');
        let mut left = self.signed(Self::power)?;
        if let Some(sign) = self.power_sign.filter(|_| is_minus_after_operation && self.is_live)
            && self.scopes.reading.dialect == Dialect::Ngspice
        {
            let fault =
                Fault::new("in ngspice a minus after an operation, as in 1+-2^2, may belong to the base");
            return Err(fault.hint("put the power and its minus in brackets").at(sign));
        }
        loop {
            self.skip_blanks();
            let next = OPERATIONS.iter().find(|(sign, _)| self.rest.text.starts_with(sign));
            let Some(&(sign, precedence)) = next.filter(|(_, precedence)| *precedence > floor) else {
                return Ok(left);
            };
            let place = self.take(sign.len());
            let right = self.binary(precedence)?;
            left = self.compute(place, |_| functions::operate(sign, &left, &right))?;
        }
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Result<Real>) -> Result<Real> {
        let Some(sign) = ["-", "+", "!"].into_iter().find(|sign| self.eat(sign).is_some()) else {
            return operand(self);
        };
        self.scopes.enter()?;
        let value = self.signed(operand)?;
        self.scopes.leave();
        Ok(match sign {
            "-" => value.neg(),
            "!" => Real::from(i64::from(value.is_zero())).tainted(value.is_rounded),
            _ => value,
        })
    }

    fn power(&mut self) -> Result<Real> {
        let (mut operands, mut last_sign) = (vec![self.operand()?], None);
        while let Some(sign) = self.eat("**").or_else(|| self.eat("^")) {
            if sign.is("^") && self.scopes.reading.dialect == Dialect::Ltspice {
                return Err(Fault::new("in LTspice `^` is the exclusive or")
                    .hint("write `**` for a power")
                    .at(sign));
            }
            last_sign = Some(sign);
            operands.push(self.signed(Self::operand)?);
        }
        self.power_sign = last_sign;
        let Some(sign) = last_sign else { return Ok(operands.swap_remove(0)) };
        let is_from_right = operands.len() > 2
            && self.scopes.reading.follows(Dialect::Xyce, Topic::StackedPowers, sign.span());
        if is_from_right {
            operands.reverse();
        }
        let mut result = operands[0].clone();
        for next in &operands[1..] {
            let (base, exponent) = if is_from_right { (next, &result) } else { (&result, next) };
            result = self.compute(sign, |scopes| {
                let power = base.pow(exponent)?;
                let drops_sign = power.factor.is_negative()
                    && scopes.reading.follows(Dialect::Ngspice, Topic::NegativeBase, sign.span());
                Ok(if drops_sign { power.abs() } else { power })
            })?;
        }
        Ok(result)
    }

    fn operand(&mut self) -> Result<Real> {
        for (opener, closer) in [("(", ")"), ("{", "}"), ("'", "'"), ("\"", "\"")] {
            if self.eat(opener).is_some() {
                let value = self.conditional()?;
                return self.expect(closer).map(|()| value);
            }
        }
        if starts_number(self.rest.text) {
            let (value, length) = number::scan(self.rest, self.scopes.reading)?;
            let place = self.take(length);
            return self.compute(place, |_| Ok(value.into()));
        }
        let name = self.take(self.rest.text.len() - self.rest.text.trim_start_matches(is_in_name).len());
        if name.text.is_empty() {
            return Err(self.unexpected("a number or a name"));
        } else if self.eat("(").is_some() {
            return self.call(name);
        }
        let (frame, argument) = (self.frame, self.arguments.iter().find(|(key, _)| *key == name.key()));
        self.compute(name, |scopes| {
            argument.map_or_else(|| scopes.value_of(name, frame), |(_, value)| Ok(value.clone()))
        })
    }

    /// What follows the opening bracket of a call.
    fn call(&mut self, name: Word<'a>) -> Result<Real> {
        let defined = self.scopes.function(name, self.frame)?;
        if defined.is_none() && name.is_any(&["v", "i"]) {
            return Err(Scopes::varies("a voltage or a current").at(name));
        } else if defined.is_none() && name.is_any(&["if", "ternary_fcn"]) {
            let condition = self.conditional()?;
            self.expect(",")?;
            let value = self.branches(&condition, ",")?;
            return self.expect(")").map(|()| value);
        }
        let mut values = Vec::new();
        while self.eat(")").is_none() {
            if !values.is_empty() {
                self.eat(",").ok_or_else(|| self.unexpected("`,` or `)`"))?;
            }
            values.push(self.conditional()?);
        }
        let frame = self.frame;
        self.compute(name, |scopes| {
            let Some(function) = defined else { return functions::call(name, &values, scopes.reading) };
            let names: Vec<_> = function.arguments.unwrap_or_default().words().map(Word::key).collect();
            if names.len() != values.len() {
                return Err(Fault::new(format!(
                    "{name} takes {} arguments, and is given {}",
                    names.len(),
                    values.len()
                )));
            }
            scopes.spend(names.len() * function.value.text.len() / 16)?;
            Parser::evaluate(scopes, frame, &Vec::from_iter(names.into_iter().zip(values)), function.value)
        })
    }
}
