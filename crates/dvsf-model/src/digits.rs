//! How precisely the numbers of a model were given.

/// The precision with which the decimals of a model were written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Digits {
    /// The significant digits that their format keeps, or 0 if there is no decimal.
    pub significant: u32,
    /// Whether a program may have rounded the numbers: some decimal has 12 or more significant digits, or some
    /// double is no integer.
    pub is_long: bool,
    /// The digits of the decimals that have from 6 to 11, if there are more than a few. They may or may not be rounded.
    pub medium: Option<u32>,
}

impl Digits {
    /// Those of a float with so many bits. An integer is taken to be exact, unless all floats of its size are integers.
    #[doc(hidden)]
    pub fn of_float(x: f64, bits: u32) -> Self {
        if x.fract() == 0.0 && x.abs() < (1u64 << bits) as f64 {
            return Self::default();
        }
        let significant = (f64::from(bits) * std::f64::consts::LOG10_2).ceil() as u32;
        Self { significant, is_long: true, medium: None }
    }

    /// The digits of two texts together. Of two with long decimals, the less precise one counts.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let rank = |digits: &Self| {
            let significant = i64::from(digits.significant);
            (digits.is_long, if digits.is_long { -significant } else { significant })
        };
        let medium = self.medium.into_iter().chain(other.medium).min();
        Self { medium, ..std::cmp::max_by_key(self, other, rank) }
    }
}
