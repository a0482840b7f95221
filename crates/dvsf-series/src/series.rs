//! Truncated π-adic Laurent series.

use dvsf_field::{Field, HigherDerivation, Invertible, show_sum, show_term};

/// Σ a_d π^d + O(π^precision), with the coefficients on the left.
///
/// Every operation returns as many terms as its arguments determine, and no more.
///
/// ```
/// use dvsf_field::{AtZero, Commuting, Field, Rationals};
/// use dvsf_series::Series;
///
/// let ring = AtZero::new(Commuting(Rationals)).expect("a commuting operator has no δ");
/// let series = Series::new(&Rationals, 0, [1, -1, 0].map(|n| Rationals.integer(n)).to_vec());
/// assert_eq!(series.show(&Rationals, "s"), "1 - s + O(s^3)");
/// let inverse = series.inverse(&ring).expect("it is not zero");
/// assert_eq!(inverse.show(&Rationals, "s"), "1 + s + s^2 + O(s^3)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series<T> {
    /// The power of the first coefficient, which is not zero. If there are no coefficients, it is the
    /// precision.
    start: i64,
    coefficients: Vec<T>,
}

impl<T: Clone> Series<T> {
    /// The series whose coefficients from π^`start` on are these, and are unknown after them.
    pub fn new<F: Field<Elem = T>>(field: &F, start: i64, mut coefficients: Vec<T>) -> Self {
        let zeros = coefficients.iter().take_while(|c| field.is_zero(c)).count();
        coefficients.drain(..zeros);
        Self { start: start + zeros as i64, coefficients }
    }

    /// O(π^`precision`).
    pub fn zero(precision: i64) -> Self {
        Self { start: precision, coefficients: Vec::new() }
    }

    /// `coefficient` π^`power` + O(π^`precision`).
    pub fn monomial<F: Field<Elem = T>>(field: &F, coefficient: T, power: i64, precision: i64) -> Self {
        let padded = std::iter::once(coefficient).chain(std::iter::repeat(field.zero()));
        Self::new(field, power.min(precision), padded.take((precision - power).max(0) as usize).collect())
    }

    /// The power from which the terms are unknown.
    pub fn precision(&self) -> i64 {
        self.start + self.coefficients.len() as i64
    }

    /// The valuation, or `None` if every known term is zero.
    pub fn valuation(&self) -> Option<i64> {
        (!self.coefficients.is_empty()).then_some(self.start)
    }

    /// The valuation if it is known, and otherwise the precision.
    pub fn valuation_at_least(&self) -> i64 {
        self.start
    }

    /// The known coefficients, from the valuation on.
    pub fn coefficients(&self) -> &[T] {
        &self.coefficients
    }

    /// The coefficient of π^`power`, or `None` if it is unknown.
    pub fn coefficient<F: Field<Elem = T>>(&self, field: &F, power: i64) -> Option<T> {
        match usize::try_from(power - self.start) {
            Ok(place) => self.coefficients.get(place).cloned(),
            Err(_) => Some(field.zero()),
        }
    }

    /// Forgets the terms from π^`precision` on.
    pub fn truncate(&mut self, precision: i64) {
        self.start = self.start.min(precision);
        self.coefficients.truncate(precision.saturating_sub(self.start) as usize);
    }

    /// Multiplies by π^`power` on the right, which only moves the terms.
    pub fn shift(&mut self, power: i64) {
        self.start += power;
    }

    /// Multiplies by π^`power` on the left. This needs no inverse of δ_0.
    pub fn raise<R: HigherDerivation<Field: Field<Elem = T>>>(&mut self, ring: &R, power: u64) {
        if !ring.commutes() && !self.coefficients.is_empty() {
            (0..power).for_each(|_| self.coefficients = ring.conjugate(&self.coefficients));
        }
        self.start += power as i64;
    }

    /// Multiplies by π^`power` on the left, for a power of either sign.
    pub fn shift_left<R: Invertible<Field: Field<Elem = T>>>(&mut self, ring: &R, power: i64) {
        if !ring.commutes() && !self.coefficients.is_empty() {
            (power..0).for_each(|_| self.coefficients = ring.conjugate_back(&self.coefficients));
        }
        self.start += power.min(0);
        self.raise(ring, power.max(0) as u64);
    }

    /// `self + other`.
    pub fn add<F: Field<Elem = T>>(&self, field: &F, other: &Self) -> Self {
        let (first, second) = if self.start <= other.start { (self, other) } else { (other, self) };
        let mut sum = first.clone();
        sum.truncate(second.precision());
        let overlap = sum.coefficients.iter_mut().skip((second.start - first.start) as usize);
        for (sum, term) in overlap.zip(&second.coefficients) {
            *sum = field.add(sum, term);
        }
        Self::new(field, sum.start, sum.coefficients)
    }

    /// `-self`.
    pub fn neg<F: Field<Elem = T>>(&self, field: &F) -> Self {
        Self { start: self.start, coefficients: self.coefficients.iter().map(|c| field.neg(c)).collect() }
    }

    /// `self - other`.
    pub fn sub<F: Field<Elem = T>>(&self, field: &F, other: &Self) -> Self {
        self.add(field, &other.neg(field))
    }

    /// `self -= other`, in place where the terms allow.
    pub(crate) fn subtract<F: Field<Elem = T>>(&mut self, field: &F, other: &Self) {
        if other.start < self.start || other.precision() < self.precision() {
            *self = self.sub(field, other);
            return;
        }
        let overlap = self.coefficients.iter_mut().skip((other.start - self.start) as usize);
        overlap.zip(&other.coefficients).for_each(|(own, term)| *own = field.sub(own, term));
        *self = Self::new(field, self.start, std::mem::take(&mut self.coefficients));
    }

    /// `self · other`.
    pub fn mul<R: Invertible<Field: Field<Elem = T>>>(&self, ring: &R, other: &Self) -> Self {
        let field = ring.field();
        let length = self.coefficients.len().min(other.coefficients.len());
        let mut moved = Self { start: other.start, coefficients: other.coefficients[..length].to_vec() };
        moved.shift_left(ring, self.start);
        let start = moved.start;
        let mut product = vec![field.zero(); length];
        for (d, coefficient) in self.coefficients[..length].iter().enumerate() {
            if !field.is_zero(coefficient) {
                moved.coefficients.truncate(length - d);
                moved.raise(ring, (start + d as i64 - moved.start) as u64);
                field.axpy(&mut product[d..], coefficient, &moved.coefficients);
            }
        }
        Self::new(field, start, product)
    }

    /// The inverse, or `None` if every known term is zero.
    pub fn inverse<R: Invertible<Field: Field<Elem = T>>>(&self, ring: &R) -> Option<Self> {
        // With self = u π^v, long division gives x u = 1 term by term, and the inverse is π^-v x.
        let field = ring.field();
        let valuation = self.valuation()?;
        let mut moved = Self { start: 0, coefficients: self.coefficients.clone() };
        let mut rest = vec![field.zero(); self.coefficients.len()];
        rest[0] = field.one();
        for d in 0..rest.len() {
            let term = field.mul(&rest[d], &field.inv(&moved.coefficients[0])?);
            field.axpy(&mut rest[d + 1..], &field.neg(&term), &moved.coefficients[1..]);
            rest[d] = term;
            moved.coefficients.pop();
            moved.raise(ring, 1);
        }
        let mut inverse = Self::new(field, 0, rest);
        inverse.shift_left(ring, -valuation);
        Some(inverse)
    }

    /// The series as a person would write it, with `name` for π.
    pub fn show<F: Field<Elem = T>>(&self, field: &F, name: &str) -> String {
        let known = (self.start..).zip(&self.coefficients).filter(|(_, c)| !field.is_zero(c));
        let rest = format!("O({})", show_term("1", name, self.precision()));
        show_sum(known.map(|(power, c)| show_term(&field.show(c), name, power)).chain([rest]))
    }

    /// The series of one matrix entry, up to `precision`. Its `terms` are in powers of the operator s of
    /// `ring`, which is π^-1 at infinity and π otherwise.
    pub(crate) fn from_terms<R>(ring: &R, terms: &[crate::Term<T>], precision: i64) -> Self
    where
        R: HigherDerivation<Field: Field<Elem = T>>,
    {
        let exponent = |term: &crate::Term<T>| if ring.at_infinity() { -term.power } else { term.power };
        let start = terms.iter().map(exponent).fold(precision, i64::min);
        let mut coefficients = vec![ring.field().zero(); (precision - start) as usize];
        for term in terms.iter().filter(|term| exponent(term) < precision) {
            coefficients[(exponent(term) - start) as usize] = term.coefficient.clone();
        }
        Self { start, coefficients }
    }
}
