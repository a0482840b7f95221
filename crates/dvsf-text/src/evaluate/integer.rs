//! Exponents and shifts, which are integers whatever the field is.

use super::{Evaluator, Written};
use crate::error::{ErrorKind, Result};
use crate::syntax::{Form, Meaning, Node};

/// slope · variable + offset.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affine {
    pub(super) slope: i64,
    pub(super) offset: i64,
}

/// Wide enough that no single step from values of 64 bits overflows.
struct Wide {
    slope: i128,
    offset: i128,
}

impl Evaluator {
    /// The integer that a node stands for, if it is one.
    pub(crate) fn integer(&self, written: Written<'_>, node: &Node) -> Result<Option<i64>> {
        Ok(self.affine(written, node)?.filter(|x| x.slope == 0).map(|x| x.offset))
    }

    pub(super) fn affine(&self, written: Written<'_>, node: &Node) -> Result<Option<Affine>> {
        let too_large = || {
            written.error(node, "passes the limit of 2^63 on a power or a shift").of_kind(ErrorKind::Limit)
        };
        let narrow = |wide: Wide| -> Result<Wide> {
            let fits = wide.slope.abs().max(wide.offset.abs()) <= i64::MAX.into();
            if fits { Ok(wide) } else { Err(too_large()) }
        };
        let constant = |offset: i64| Wide { slope: 0, offset: offset.into() };
        let mut value = match &node.form {
            Form::Number(number) => match number.to_i64() {
                Some(number) => constant(number),
                None if number.to_big().is_integer() => return Err(too_large()),
                None => return Ok(None),
            },
            Form::Name(Meaning::Variable) => Wide { slope: 1, offset: 0 },
            &Form::Name(Meaning::Value(index)) => match self.bindings[index as usize].integer {
                Some(number) => constant(number),
                None => return Ok(None),
            },
            &Form::Name(Meaning::Abbreviation { index, .. }) => {
                match self.abbreviations[index as usize].integer {
                    Some(number) => constant(number),
                    None => return Ok(None),
                }
            }
            Form::Sum => constant(0),
            Form::Product | Form::Power => constant(1),
            _ => return Ok(None),
        };
        for (place, child) in written.tree.children(node).enumerate() {
            let Some(next) = self.affine(written, child)? else { return Ok(None) };
            let (a, b, c, d) = (value.slope, value.offset, i128::from(next.slope), i128::from(next.offset));
            value = narrow(match node.form {
                Form::Sum if child.is_inverted => Wide { slope: a - c, offset: b - d },
                Form::Sum => Wide { slope: a + c, offset: b + d },
                Form::Power if place == 1 && (a != 0 || c != 0 || d < 0) => return Ok(None),
                Form::Power if place == 1 => {
                    let power = u32::try_from(d).ok().and_then(|d| (b as i64).checked_pow(d));
                    constant(power.ok_or_else(too_large)?)
                }
                _ if !child.is_inverted && (a == 0 || c == 0) => Wide { slope: a * d + b * c, offset: b * d },
                _ if child.is_inverted && c == 0 && d != 0 && a % d == 0 && b % d == 0 => {
                    Wide { slope: a / d, offset: b / d }
                }
                _ => return Ok(None),
            })?;
        }
        Ok(Some(Affine { slope: value.slope as i64, offset: value.offset as i64 }))
    }
}
