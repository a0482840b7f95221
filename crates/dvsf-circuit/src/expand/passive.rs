//! Resistors, capacitors and inductors, with the parts that LTspice hides in them.

use dvsf_field::Rational;

use super::Expander;
use super::arguments::{Arguments, unexpected};
use crate::Dialect;
use crate::dialect::Topic;
use crate::error::{Fault, Result};
use crate::network::{GROUND, Inductor, Kind, Pair, Stamp, Value};
use crate::read::Word;
use crate::values::{Real, literal, starts_number};

/// The options of each element. Those that are not read here are initial values, ratings, sizes for a model, and
/// dependence on the temperature.
const RESISTOR: [&str; 20] = [
    "r",
    "resistance",
    "m",
    "scale",
    "ac",
    "l",
    "w",
    "tc",
    "tc1",
    "tc2",
    "tce",
    "temp",
    "dtemp",
    "noisy",
    "noise",
    "tol",
    "pwr",
    "mfg",
    "pn",
    "bv_max",
];
const CAPACITOR: [&str; 26] = [
    "c",
    "cap",
    "capacitance",
    "m",
    "scale",
    "rser",
    "lser",
    "rpar",
    "cpar",
    "rlshunt",
    "ic",
    "l",
    "w",
    "tc",
    "tc1",
    "tc2",
    "temp",
    "dtemp",
    "v",
    "irms",
    "ipk",
    "tol",
    "mfg",
    "pn",
    "type",
    "bv_max",
];
const INDUCTOR: [&str; 19] = [
    "l",
    "inductance",
    "m",
    "scale",
    "rser",
    "rpar",
    "cpar",
    "ic",
    "tc",
    "tc1",
    "tc2",
    "temp",
    "dtemp",
    "ipk",
    "irms",
    "tol",
    "mfg",
    "pn",
    "type",
];

/// 1 mΩ. LTspice gives it to an inductor, and ngspice puts a resistance at least as small in place of 0.
pub(super) fn small_resistance() -> Real {
    Rational::decimal(1, -3).into()
}

/// The size of an element, and how many of it are in parallel.
struct Size {
    /// `None` if only a model gives it.
    value: Option<Real>,
    copies: Option<Real>,
}

impl Size {
    /// The admittance of all the copies.
    #[inline]
    fn parallel(&self, admittance: Real) -> Real {
        self.copies.as_ref().map_or_else(|| admittance.clone(), |copies| admittance.mul(copies))
    }

    /// The impedance of all the copies.
    fn divided(&self, impedance: Real) -> Result<Real> {
        Ok(impedance.mul(&self.parallel(1.into()).inverse()?))
    }
}

impl<'a> Expander<'a> {
    /// The value stands before or after the name of a model, or in an option with one of the `names`.
    #[inline]
    fn size(&mut self, arguments: &mut Arguments<'_, 'a>, names: &[&str], known: &[&str]) -> Result<Size> {
        let (mut text, mut has_model) = (arguments.option(names), false);
        for &word in std::mem::take(&mut arguments.placed) {
            if !starts_number(word.text)
                && !self.scopes.is_parameter(word)
                && self.scopes.model(word)?.is_some()
            {
                has_model = true;
            } else if !word.is("noiseless") && text.replace(word).is_some() {
                return Err(unexpected(word));
            }
        }
        arguments.allow(known)?;
        let mut value = match text {
            None if !has_model => return Err(Fault::new("the value is missing")),
            text => text.map(|text| self.scopes.value(text)).transpose()?,
        };
        if let Some((value, scale)) = value.as_mut().zip(arguments.option(&["scale"])) {
            *value = value.mul(&self.scopes.value(scale)?);
        }
        Ok(Size { value, copies: arguments.option(&["m"]).map(|text| self.copies(text)).transpose()? })
    }

    /// The value of one of LTspice's hidden parts, unless it is absent or 0.
    pub(super) fn hidden(&mut self, text: Option<Word<'a>>) -> Result<Option<Real>> {
        let Some(text) = text else { return Ok(None) };
        self.scopes.reading.shows(Dialect::Ltspice, "it has options such as Rser");
        Ok(Some(self.scopes.value(text)?).filter(|value| !value.is_zero()))
    }

    /// A hidden resistor, or a hidden capacitor if its `role` starts with C.
    fn add_hidden(
        &mut self,
        name: Word<'a>,
        role: &str,
        ends: Pair,
        value: Real,
        copies: &Real,
    ) -> Result<()> {
        let (kind, power, admittance) = if role.starts_with('C') {
            (Kind::Capacitor, 1, value)
        } else {
            (Kind::Resistor, 0, value.inverse()?)
        };
        let part = self.add_part(name, role, kind)?;
        self.add_flow(part, ends, ends, power, admittance.mul(copies));
        Ok(())
    }

    pub(super) fn add_shunts(
        &mut self,
        arguments: &Arguments<'_, 'a>,
        ends: Pair,
        copies: &Real,
    ) -> Result<()> {
        for role in ["Rpar", "Cpar"] {
            if let Some(value) = self.hidden(arguments.option(&[role]))? {
                self.add_hidden(arguments.name, role, ends, value, copies)?;
            }
        }
        Ok(())
    }

    /// Stamps a card of two nodes and a number that is not 0, as nearly all of a large netlist are. It returns false for any
    /// other card, and has then done nothing.
    #[inline]
    pub(super) fn plain(&mut self, element: u32, kind: Kind, words: &[Word<'a>]) -> Result<bool> {
        let (Kind::Resistor | Kind::Capacitor, &[_, from, to, text], true) =
            (kind, words, self.multiplier.is_one())
        else {
            return Ok(false);
        };
        let (value, power) = match literal(text, self.scopes.reading)? {
            Some(value) if kind == Kind::Resistor => (value.inverse(), 0),
            value => (value, 1),
        };
        let Some(value) = value.filter(|value| !value.is_zero() && to.text != "=") else { return Ok(false) };
        let ends = [self.node(from)?, self.node(to)?];
        let value = Value::Rational(value);
        self.network.stamps.push(Stamp { rows: ends, columns: ends, element, power, is_joint: false, value });
        Ok(true)
    }

    pub(super) fn resistor(&mut self, mut arguments: Arguments<'_, 'a>) -> Result<()> {
        let ends = self.ends(&mut arguments)?;
        let size = self.size(&mut arguments, &RESISTOR[..2], &RESISTOR)?;
        if let Some(text) = arguments.option(&["ac"]) {
            self.scopes
                .reading
                .note("a resistor has its value for DC, and not the one after `ac=`".to_owned(), text.span());
        }
        let conductance = match &size.value {
            None => {
                self.network.stamp_generic(arguments.element, ends, ends, 0);
                return Ok(());
            }
            Some(value) if !value.is_zero() => value.inverse()?,
            Some(_)
                if self.scopes.reading.follows(
                    Dialect::Ngspice,
                    Topic::ZeroResistance,
                    arguments.name.span(),
                ) =>
            {
                small_resistance().inverse()?
            }
            Some(_) => {
                self.add_branch(arguments.element, ends);
                return Ok(());
            }
        };
        self.add_flow(arguments.element, ends, ends, 0, size.parallel(conductance));
        Ok(())
    }

    pub(super) fn capacitor(&mut self, mut arguments: Arguments<'_, 'a>) -> Result<()> {
        let mut ends = self.ends(&mut arguments)?;
        let size = self.size(&mut arguments, &CAPACITOR[..3], &CAPACITOR)?;
        let (name, copies) = (arguments.name, size.parallel(1.into()));
        self.add_shunts(&arguments, ends, &copies)?;
        if let Some(value) = self.hidden(arguments.option(&["Rser"]))? {
            let inner = self.add_inner_node(name, "r");
            self.add_hidden(name, "Rser", [ends[0], inner], value, &copies)?;
            ends[0] = inner;
        }
        if let Some(value) = self.hidden(arguments.option(&["Lser"]))? {
            let across = [ends[0], self.add_inner_node(name, "l")];
            let element = self.add_part(name, "Lser", Kind::Inductor)?;
            let current = self.add_branch(element, across);
            let inductance = size.divided(value)?;
            self.network.inductors.push(Inductor {
                element,
                current,
                inductance,
                has_resistance: true,
                is_coupled: false,
            });
            if let Some(value) = self.hidden(arguments.option(&["RLshunt"]))? {
                self.add_hidden(name, "RLshunt", across, value, &copies)?;
            }
            ends[0] = across[1];
        }
        match &size.value {
            Some(value) => self.add_flow(arguments.element, ends, ends, 1, size.parallel(value.clone())),
            None => self.network.stamp_generic(arguments.element, ends, ends, 1),
        }
        Ok(())
    }

    pub(super) fn inductor(&mut self, mut arguments: Arguments<'_, 'a>) -> Result<()> {
        let ends = self.ends(&mut arguments)?;
        let size = self.size(&mut arguments, &INDUCTOR[..2], &INDUCTOR)?;
        let inductance =
            size.divided(size.value.clone().ok_or_else(|| Fault::new("the value is missing"))?)?;
        let (element, current) = (arguments.element, self.add_branch(arguments.element, ends));
        let series = arguments.option(&["Rser"]);
        if let Some(resistance) = self.hidden(series)? {
            self.network.stamp(
                element,
                [current, GROUND],
                [current, GROUND],
                0,
                size.divided(resistance)?.neg(),
            );
        }
        self.network.inductors.push(Inductor {
            element,
            current,
            inductance,
            has_resistance: series.is_some(),
            is_coupled: false,
        });
        self.add_shunts(&arguments, ends, &size.parallel(1.into()))
    }
}
