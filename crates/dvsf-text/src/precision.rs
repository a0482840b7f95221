//! How many digits the decimals of a text were printed with.

use dvsf_model::Digits;

use crate::syntax::{Kind, Lexer};

/// A decimal of this many significant digits was not typed by hand, but printed by a program.
const LONG_DECIMAL: u32 = 12;

/// From this many digits on, a shorter decimal may well have been printed by a program too.
const MEDIUM_DECIMAL: u32 = 6;

/// A fixed number of places is not held against the smallest number beyond this, since that may be noise itself.
const LEAST_IN_FIXED_POINT: u32 = 8;

/// What the decimals that were seen so far show of their format. An integer with no point or exponent is exact.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Precision {
    /// The most significant digits of any decimal, without its trailing zeros.
    most: u32,
    /// The most in a medium one.
    most_in_medium: u32,
    /// How many were medium, and how many long.
    medium: u32,
    long: u32,
    /// The most places of a decimal with no exponent.
    places: u32,
    /// The fewest and the most digits, after the leading zeros, of the decimals with that many places.
    at_places: [u32; 2],
}

impl Precision {
    /// Takes note of a decimal, given as its digits and point, of which `places` follow the point.
    #[inline]
    pub(crate) fn see(&mut self, mantissa: &[u8], places: usize, has_exponent: bool) {
        let is_widest = !has_exponent && places as u32 >= self.places;
        let is_nonzero = |byte: &u8| matches!(byte, b'1'..=b'9');
        let Some(first) = mantissa.iter().position(is_nonzero) else { return };
        let last = mantissa.iter().rposition(is_nonzero).unwrap_or(first);
        let point = mantissa.len().checked_sub(places + 1).filter(|&at| mantissa[at] == b'.');
        let digits =
            |end: usize| (end - first - usize::from(point.is_some_and(|at| first < at && at < end))) as u32;
        let significant = digits(last + 1);
        self.most = self.most.max(significant);
        if significant >= LONG_DECIMAL {
            self.long = self.long.saturating_add(1);
        } else if significant >= MEDIUM_DECIMAL {
            self.medium = self.medium.saturating_add(1);
            self.most_in_medium = self.most_in_medium.max(significant);
        }
        if is_widest {
            let written = digits(mantissa.len());
            let [fewest, most] = if places as u32 > self.places { [written; 2] } else { self.at_places };
            (self.places, self.at_places) = (places as u32, [fewest.min(written), most.max(written)]);
        }
    }

    pub(crate) fn digits(self) -> Digits {
        // A format such as `%.15f` gives small numbers fewer digits than large ones.
        let [fewest, most] = self.at_places;
        let is_long = self.most >= LONG_DECIMAL;
        let digits =
            if is_long && most >= LONG_DECIMAL { fewest.max(LEAST_IN_FIXED_POINT) } else { self.most };
        // A few medium decimals among many long ones merely end in zeros.
        let medium = (self.medium > self.long / 8).then_some(self.most_in_medium);
        let mut found = Digits::default();
        found.significant = digits.min(self.most);
        found.is_long = is_long;
        found.medium = medium;
        found
    }
}

/// The digits of the decimals in an expression.
pub fn digits_of(expression: &str) -> Digits {
    let mut lexer = Lexer::new(expression, 0);
    while lexer.kind != Kind::End {
        lexer.advance();
    }
    lexer.precision.digits()
}
