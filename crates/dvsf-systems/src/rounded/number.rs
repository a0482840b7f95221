//! Floating-point numbers that carry their sensitivity to the data.

/// A value, and then its first-order responses to three random relative perturbations of the data.
///
/// The largest response stands for the sensitivity. With three, the chance that all come out t times too small
/// falls as 1/t³.
pub(crate) type Lanes = [f64; 4];

/// Below this a double has lost digits to underflow, so it says nothing.
const UNDERFLOW: f64 = 1e-290;

/// The exponent of a [`Number`] is a multiple of this, so most numbers share one and add without scaling.
const STRIDE: i64 = 256;

#[inline]
fn sensitivity(x: &Lanes) -> f64 {
    x[1].abs().max(x[2].abs()).max(x[3].abs())
}

/// The size that the rounding error of a term follows.
///
/// It includes a trace of a response. Responses are rounded too, and those of a term whose value is noise could
/// otherwise cancel to exactly zero, which would make what is left of the value look significant.
#[inline]
pub(crate) fn magnitude(x: &Lanes) -> f64 {
    const TRACE: f64 = 1e-11;
    x[0].abs() + TRACE * x[1].abs()
}

/// The ratio of the value to its sensitivity, up to 1: how far, relatively, the data must move to make it zero.
#[inline]
pub(crate) fn significance(x: &Lanes) -> f64 {
    if x[0].abs() < UNDERFLOW { 0.0 } else { (x[0].abs() / sensitivity(x)).min(1.0) }
}

#[inline]
pub(crate) fn product(a: &Lanes, b: &Lanes) -> Lanes {
    [a[0] * b[0], a[0] * b[1] + b[0] * a[1], a[0] * b[2] + b[0] * a[2], a[0] * b[3] + b[0] * a[3]]
}

#[inline]
pub(crate) fn inverse(x: &Lanes) -> Lanes {
    let value = 1.0 / x[0];
    [value, -(x[1] * value) * value, -(x[2] * value) * value, -(x[3] * value) * value]
}

#[inline]
pub(crate) fn add_to(target: &mut Lanes, term: &Lanes) {
    *target = [target[0] + term[0], target[1] + term[1], target[2] + term[2], target[3] + term[3]];
}

#[inline]
pub(crate) fn scale(x: &Lanes, factor: f64) -> Lanes {
    [x[0] * factor, x[1] * factor, x[2] * factor, x[3] * factor]
}

/// 2^`power`, or 0 below the range of normal doubles. The power must be below 1024.
#[inline]
fn power_of_two(power: i64) -> f64 {
    if power < -1022 { 0.0 } else { f64::from_bits(((power + 1023) as u64) << 52) }
}

/// `lanes` times 2^`exponent`. Long chains of products leave the range of a double, and this does not.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Number {
    lanes: Lanes,
    exponent: i64,
}

impl Number {
    pub(crate) const ONE: Self = Self { lanes: [1.0, 0.0, 0.0, 0.0], exponent: 0 };

    #[inline]
    pub(crate) fn new(lanes: Lanes, exponent: i64) -> Self {
        let size = lanes[0].abs().max(sensitivity(&lanes));
        if size < f64::MIN_POSITIVE {
            return Self::default();
        }
        let total = exponent + (size.to_bits() >> 52) as i64 - 1023;
        let normal = (total + STRIDE / 2).div_euclid(STRIDE) * STRIDE;
        if normal == exponent {
            return Self { lanes, exponent };
        }
        // The whole shift may pass the range of a double, and half of it cannot.
        let shift = exponent - normal;
        let halves = [power_of_two(shift / 2), power_of_two(shift - shift / 2)];
        Self { lanes: scale(&scale(&lanes, halves[0]), halves[1]), exponent: normal }
    }

    /// An entry of a front, whose scaling keeps it within range.
    #[inline]
    pub(crate) fn plain(lanes: Lanes) -> Self {
        Self { lanes, exponent: 0 }
    }

    /// The number as doubles. It must be below 2^128, and is zero if it underflows.
    pub(crate) fn lanes(&self) -> Lanes {
        scale(&self.lanes, power_of_two(self.exponent))
    }

    /// The number as doubles, if products of such numbers stay within their range.
    pub(crate) fn moderate(&self) -> Option<Lanes> {
        (self.exponent == 0).then_some(self.lanes)
    }

    /// Whether the value and the responses are all zero.
    #[inline]
    pub(crate) fn is_nothing(&self) -> bool {
        self.lanes == [0.0; 4]
    }

    #[inline]
    pub(crate) fn significance(&self) -> f64 {
        significance(&self.lanes)
    }

    /// The binary logarithm of the magnitude. The value must not be zero.
    pub(crate) fn log2(&self) -> f64 {
        self.lanes[0].abs().log2() + self.exponent as f64
    }

    /// The number times 2^`power`.
    #[inline]
    pub(crate) fn scaled(&self, power: i64) -> Self {
        Self::new(self.lanes, self.exponent + power)
    }

    #[inline]
    pub(crate) fn negated(&self) -> Self {
        Self { lanes: scale(&self.lanes, -1.0), exponent: self.exponent }
    }

    /// The product with an entry of a front.
    #[inline]
    pub(crate) fn times(&self, factor: &Lanes) -> Self {
        let factor = Self::new(*factor, 0);
        Self::new(product(&self.lanes, &factor.lanes), self.exponent + factor.exponent)
    }

    /// The magnitude, as a number that responds by `draws` times itself and has the value zero.
    pub(crate) fn spread(&self, draws: &Lanes) -> Self {
        Self { lanes: scale(draws, self.lanes[0].abs()), exponent: self.exponent }
    }
}

/// A sum of products, which remembers its largest term, since that sets its rounding error.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    lanes: Lanes,
    largest: f64,
    exponent: i64,
}

impl Sum {
    /// A sum that was formed elsewhere, from terms of this magnitude.
    pub(crate) fn formed(lanes: Lanes, largest: f64) -> Self {
        Self { lanes, largest, exponent: 0 }
    }

    #[inline]
    pub(crate) fn add(&mut self, term: &Number) {
        self.add_lanes(term.lanes, term.exponent);
    }

    #[inline]
    pub(crate) fn add_product(&mut self, a: &Number, b: &Number) {
        self.add_lanes(product(&a.lanes, &b.lanes), a.exponent + b.exponent);
    }

    #[inline]
    fn add_lanes(&mut self, mut lanes: Lanes, exponent: i64) {
        if exponent != self.exponent {
            self.align(&mut lanes, exponent);
        }
        add_to(&mut self.lanes, &lanes);
        let size = magnitude(&lanes);
        // Unlike `max`, this compiles to one instruction.
        self.largest = if size > self.largest { size } else { self.largest };
    }

    /// Brings the sum and a term to the greater of their exponents.
    #[cold]
    fn align(&mut self, term: &mut Lanes, exponent: i64) {
        if *term == [0.0; 4] {
            return;
        }
        if self.is_empty() {
            self.exponent = exponent;
        } else if exponent < self.exponent {
            *term = scale(term, power_of_two(exponent - self.exponent));
        } else {
            let factor = power_of_two(self.exponent - exponent);
            *self = Self { lanes: scale(&self.lanes, factor), largest: self.largest * factor, exponent };
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.largest == 0.0 && self.lanes == [0.0; 4]
    }

    /// The total, whose responses get `draws` times the largest term for the rounding of the sum.
    #[inline]
    pub(crate) fn total(mut self, draws: &Lanes) -> Number {
        add_to(&mut self.lanes, &scale(draws, self.largest));
        Number::new(self.lanes, self.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::{Number, Sum};

    #[test]
    fn products_and_sums_go_far_past_the_range_of_a_double() {
        let factor = [3.0, 3.0, 0.0, 0.0];
        let power = (0..5000).fold(Number::ONE, |power, _| power.times(&factor));
        assert!((power.log2() - 5000.0 * 3f64.log2()).abs() < 1e-9);
        assert!((power.significance() * 5000.0 - 1.0).abs() < 1e-9);
        for shift in [-3000, -300, -1, 0, 1, 300, 3000] {
            let mut sum = Sum::default();
            sum.add(&power);
            sum.add(&power.scaled(shift));
            let expected = shift.max(0) as f64 + (1.0 + (-shift.abs() as f64).exp2()).log2();
            assert!((sum.total(&[0.0; 4]).log2() - power.log2() - expected).abs() < 1e-9, "{shift}");
        }
    }
}
