//! Independent sources. No count depends on their values, so each stands for any function of time.

use super::Expander;
use super::arguments::{Arguments, unexpected};
use crate::Dialect;
use crate::error::{Fault, Result};
use crate::network::{GROUND, Input};
use crate::read::Word;
use crate::values::Real;

/// With one of these words a source depends on the circuit.
const BEHAVIOURAL: [&str; 7] = ["value", "table", "tbl", "poly", "laplace", "load", "load2"];

/// The words with which the value of a source may start.
const WAVES: &str = "ac am dc distof1 distof2 exp external file pat portnum pulse pwl sffm sin sine tran trnoise trrandom \
    wavefile";

/// The impedance of a port in ngspice, in ohms, unless `z0` gives another.
const PORT_IMPEDANCE: i64 = 50;

impl<'a> Expander<'a> {
    pub(super) fn source(&mut self, mut arguments: Arguments<'_, 'a>, is_voltage: bool) -> Result<()> {
        if let Some(word) =
            arguments.placed.get(1).filter(|word| word.is_any(&["dc", "ac", "sin", "pulse", "pwl"]))
        {
            self.scopes
                .reading
                .note(format!("{word} was read as the second node of {}", arguments.name), word.span());
        }
        let (ends, element) = (self.ends(&mut arguments)?, arguments.element);
        // After `pwl`, `r=` says where the wave repeats. Alone, it makes LTspice's source of current a resistor.
        let is_load = !is_voltage
            && arguments.placed.is_empty()
            && arguments.keywords().next().is_some_and(|word| word.is("r"));
        if let Some(word) = arguments.keywords().find(|word| is_load || word.is_any(&BEHAVIOURAL)) {
            return Err(Fault::new(format!(
                "{word} makes the source depend on the circuit, which is not supported"
            ))
            .at(word));
        }
        let is_value = |word: &Word<'a>| {
            !word.text.starts_with(char::is_alphabetic) || word.text.contains(['*', '/', '+', '-'])
        };
        let is_wave = |word: &Word<'a>| WAVES.split(' ').any(|wave| word.is(wave));
        if let Some(&word) = arguments
            .placed
            .first()
            .filter(|word| !is_value(word) && !is_wave(word) && !self.scopes.is_parameter(**word))
        {
            return Err(unexpected(word));
        }
        let after = |names: &[&str]| arguments.rest().skip_while(|word| !word.is_any(names)).nth(1);
        let copies = arguments.option(&["m"]).map_or(Ok(1.into()), |text| self.copies(text))?;
        self.add_shunts(&arguments, ends, &copies)?;
        if !is_voltage {
            let factor = copies.mul(&self.multiplier).neg().factor;
            self.network.inputs.push(Input { rows: ends, element, factor, is_function: true });
            return Ok(());
        }
        let mut resistance = self.hidden(arguments.option(&["Rser"]))?;
        if after(&["portnum"]).is_some() {
            self.scopes.reading.shows(Dialect::Ngspice, "it has `portnum`");
            resistance =
                Some(after(&["z0"]).map_or(Ok(Real::from(PORT_IMPEDANCE)), |text| self.scopes.value(text))?);
        }
        let own = [self.add_branch(arguments.element, ends), GROUND];
        if let Some(resistance) = resistance {
            self.network.stamp(element, own, own, 0, resistance.mul(&copies.inverse()?).neg());
        }
        self.network.inputs.push(Input { rows: own, element, factor: 1.into(), is_function: true });
        Ok(())
    }
}
