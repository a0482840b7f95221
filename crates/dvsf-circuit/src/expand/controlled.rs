//! Linear controlled sources: E and G follow voltages, and F and H follow currents.

use super::Expander;
use super::arguments::{Arguments, unexpected};
use crate::error::{Fault, Result};
use crate::network::{GROUND, Input, Pair};
use crate::read::Word;
use crate::values::Real;

/// With one of these words a source is not linear, or has dynamics of its own.
const BEHAVIOURAL: [&str; 16] = [
    "value",
    "vol",
    "cur",
    "table",
    "tbl",
    "laplace",
    "freq",
    "chebyshev",
    "pwl",
    "pole",
    "delay",
    "opamp",
    "transformer",
    "vcr",
    "vccap",
    "and",
];

enum Control<'a> {
    Voltage(Pair),
    /// The current through the element of this name.
    Current(Word<'a>),
}

impl<'a> Expander<'a> {
    /// `ends control gain`, or `ends POLY(n) controls... offset gains...`
    pub(super) fn controlled(&mut self, mut arguments: Arguments<'_, 'a>, letter: u8) -> Result<()> {
        let (ends, element) = (self.ends(&mut arguments)?, arguments.element);
        let width = if matches!(letter, b'E' | b'G') { 2 } else { 1 };
        // A node may have one of those names, but then the card has just the words of a linear source.
        let is_plain = arguments.placed.len() == width + 1
            && !arguments.placed[..width].iter().any(|word| word.text.starts_with(['{', '\'']));
        if let Some(word) = arguments.keywords().find(|word| !is_plain && word.is_any(&BEHAVIOURAL)) {
            let fault = Fault::new(format!("{word} makes it a behavioural source, which is not supported"));
            return Err(fault.hint("give it a control and a constant gain").at(word));
        }
        if !is_plain
            && arguments.placed.first().is_some_and(|word| word.is_any(&["vcvs", "vccs", "ccvs", "cccs"]))
        {
            arguments.take("the kind")?;
        }
        let is_polynomial = !is_plain && arguments.placed.first().is_some_and(|word| word.is("poly"));
        let mut count = 1;
        if is_polynomial {
            arguments.take("`poly`")?;
            let text = arguments.take("the number of controls")?;
            count = self
                .scopes
                .value(text)?
                .to_integer()
                .filter(|&count| count > 0)
                .ok_or_else(|| unexpected(text))?;
        }
        let mut controls = Vec::new();
        for _ in 0..count {
            controls.push(match width {
                2 => Control::Voltage(self.ends(&mut arguments)?),
                _ => Control::Current(arguments.take("the controlling source")?),
            });
        }
        let mut texts = std::mem::take(&mut arguments.placed).to_vec();
        texts.extend(arguments.option(&["gain"]));
        arguments.allow(&["gain", "m", "ic"])?;
        let mut gains: Vec<Real> =
            texts.iter().map(|&text| self.scopes.value(text)).collect::<Result<_>>()?;
        // A lone coefficient of a polynomial in one control is the gain.
        let offset = match texts[..] {
            [] => return Err(Fault::new("the gain is missing")),
            [_, second, ..] if !is_polynomial => return Err(unexpected(second)),
            [_] if count == 1 => 0.into(),
            _ => gains.remove(0),
        };
        if let Some(at) = gains.iter().skip(controls.len()).position(|gain| !gain.is_zero()) {
            let fault = Fault::new("the polynomial is not linear, which is not supported");
            return Err(fault
                .hint("put its slope at the operating point in its place")
                .at(texts[1 + controls.len() + at]));
        }
        let copies = arguments.option(&["m"]).map_or(Ok(1.into()), |text| self.copies(text))?;
        let (rows, scale) = match letter {
            b'E' | b'H' => ([self.add_branch(arguments.element, ends), GROUND], Real::from(-1)),
            _ => (ends, copies.mul(&self.multiplier)),
        };
        for (control, gain) in controls.into_iter().zip(gains) {
            match control {
                Control::Voltage(columns) => self.network.stamp(element, rows, columns, 0, gain.mul(&scale)),
                Control::Current(name) => self.references.add_control(element, rows, name, gain.mul(&scale)),
            }
        }
        if !offset.is_zero() {
            let factor = offset.mul(&scale).neg().to_rational()?.factor;
            self.network.inputs.push(Input { rows, element, factor, is_function: false });
        }
        Ok(())
    }
}
