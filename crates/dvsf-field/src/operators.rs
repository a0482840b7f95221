//! The classical skew polynomial rings.

use crate::{Commutative, Elem, Field, Ore, RationalFunctions, Ring};

/// Differential operators over K(t): σ is the identity, and δ is d/dt or t d/dt.
///
/// ```
/// use dvsf_field::{Differential, Field, Ore, Rationals, Ring};
///
/// // D t² = t² D + 2t.
/// let ring = Differential::new(Rationals);
/// let field = ring.field();
/// let square = field.pow(&field.variable(), 2);
/// assert_eq!(field.show(&ring.sigma(&square)), "t^2");
/// assert_eq!(field.show(&ring.delta(&square)), "2*t");
/// ```
#[derive(Clone, Debug)]
pub struct Differential<F> {
    field: RationalFunctions<F>,
    euler: bool,
}

impl<F: Commutative> Differential<F> {
    /// D a = a D + a'.
    pub fn new(constants: F) -> Self {
        Self { field: RationalFunctions(constants), euler: false }
    }

    /// T a = a T + t a'.
    pub fn euler(constants: F) -> Self {
        Self { field: RationalFunctions(constants), euler: true }
    }
}

impl<F: Commutative> Ring for Differential<F> {
    type Field = RationalFunctions<F>;

    fn field(&self) -> &Self::Field {
        &self.field
    }
}

impl<F: Commutative> Ore for Differential<F> {
    fn sigma(&self, a: &Elem<Self>) -> Elem<Self> {
        a.clone()
    }

    fn sigma_inverse(&self, a: &Elem<Self>) -> Elem<Self> {
        a.clone()
    }

    fn delta(&self, a: &Elem<Self>) -> Elem<Self> {
        let derivative = self.field.derivative(a);
        if self.euler { self.field.mul(&self.field.variable(), &derivative) } else { derivative }
    }

    fn has_sigma(&self) -> bool {
        false
    }
}

/// Shift operators over K(t): σ substitutes t + 1 or q t for t, and δ is zero.
///
/// ```
/// use dvsf_field::{Field, Ore, Rationals, Ring, Shift};
///
/// // S t = (t + 1) S.
/// let ring = Shift::new(Rationals);
/// let field = ring.field();
/// assert_eq!(field.show(&ring.sigma(&field.variable())), "t + 1");
/// ```
#[derive(Clone, Debug)]
pub struct Shift<F: Field> {
    field: RationalFunctions<F>,
    scale: F::Elem,
    inverse_scale: F::Elem,
    offset: F::Elem,
}

impl<F: Commutative> Shift<F> {
    /// S a(t) = a(t + 1) S.
    pub fn new(constants: F) -> Self {
        let one = constants.one();
        Self {
            scale: one.clone(),
            inverse_scale: one.clone(),
            offset: one,
            field: RationalFunctions(constants),
        }
    }

    /// S a(t) = a(q t) S, or `None` if q is zero.
    pub fn scaling(constants: F, q: F::Elem) -> Option<Self> {
        let inverse_scale = constants.inv(&q)?;
        let offset = constants.zero();
        Some(Self { scale: q, inverse_scale, offset, field: RationalFunctions(constants) })
    }

    /// The divided difference X = (σ(t) - t)^-1 (S - 1), or `None` if σ is the identity.
    ///
    /// This is the forward difference for the ordinary shift, and the q-derivative for the q-shift.
    pub fn difference(self) -> Option<Difference<Self>> {
        let t = self.field.variable();
        let weight = self.field.inv(&self.field.sub(&self.sigma(&t), &t))?;
        Some(Difference { shift: self, weight })
    }
}

impl<F: Commutative> Ring for Shift<F> {
    type Field = RationalFunctions<F>;

    fn field(&self) -> &Self::Field {
        &self.field
    }
}

impl<F: Commutative> Ore for Shift<F> {
    fn sigma(&self, a: &Elem<Self>) -> Elem<Self> {
        self.field.substitute(a, &self.scale, &self.offset)
    }

    fn sigma_inverse(&self, a: &Elem<Self>) -> Elem<Self> {
        let constants = &self.field.0;
        let offset = constants.neg(&constants.mul(&self.offset, &self.inverse_scale));
        self.field.substitute(a, &self.inverse_scale, &offset)
    }

    fn delta(&self, _: &Elem<Self>) -> Elem<Self> {
        self.field.zero()
    }

    fn has_delta(&self) -> bool {
        false
    }
}

/// The ring of X = w (S - 1), for a shift S. It has the same σ, and δ(a) = w (σ(a) - a).
///
/// ```
/// use dvsf_field::{Field, Ore, Rationals, Ring, Shift};
///
/// // The forward difference of t² is (t + 1)² - t².
/// let ring = Shift::new(Rationals).difference().expect("the shift moves t");
/// let field = ring.field();
/// assert_eq!(field.show(&ring.delta(&field.pow(&field.variable(), 2))), "2*t + 1");
/// ```
#[derive(Clone, Debug)]
pub struct Difference<R: Ring> {
    shift: R,
    weight: Elem<R>,
}

impl<R: Ring> Ring for Difference<R> {
    type Field = R::Field;

    fn field(&self) -> &R::Field {
        self.shift.field()
    }
}

impl<R: Ore<Field: Commutative>> Ore for Difference<R> {
    fn sigma(&self, a: &Elem<R>) -> Elem<R> {
        self.shift.sigma(a)
    }

    fn sigma_inverse(&self, a: &Elem<R>) -> Elem<R> {
        self.shift.sigma_inverse(a)
    }

    fn delta(&self, a: &Elem<R>) -> Elem<R> {
        self.field().mul(&self.weight, &self.field().sub(&self.sigma(a), a))
    }
}

/// X a = u a u^-1 X + (c a - u a u^-1 c): an inner automorphism and an inner derivation of a skew field.
///
/// ```
/// use dvsf_field::{Field, Inner, Ore, Quaternion, Quaternions};
///
/// // With u = i, X j = i j i^-1 X = -j X.
/// let ring = Inner::new(Quaternions, Quaternion::from([0, 1, 0, 0])).expect("i is not zero");
/// assert_eq!(Quaternions.show(&ring.sigma(&Quaternion::from([0, 0, 1, 0]))), "-j");
/// ```
#[derive(Clone, Debug)]
pub struct Inner<F: Field> {
    field: F,
    unit: F::Elem,
    inverse: F::Elem,
    offset: F::Elem,
}

impl<F: Field> Inner<F> {
    /// The ring with u = `unit` and c = 0, or `None` if `unit` is zero.
    pub fn new(field: F, unit: F::Elem) -> Option<Self> {
        Some(Self { inverse: field.inv(&unit)?, unit, offset: field.zero(), field })
    }

    /// The ring with the same u, and c = `offset`.
    pub fn with_derivation(self, offset: F::Elem) -> Self {
        Self { offset, ..self }
    }
}

impl<F: Field> Ring for Inner<F> {
    type Field = F;

    fn field(&self) -> &F {
        &self.field
    }
}

impl<F: Field> Ore for Inner<F> {
    fn sigma(&self, a: &F::Elem) -> F::Elem {
        self.field.mul(&self.field.mul(&self.unit, a), &self.inverse)
    }

    fn sigma_inverse(&self, a: &F::Elem) -> F::Elem {
        self.field.mul(&self.field.mul(&self.inverse, a), &self.unit)
    }

    fn delta(&self, a: &F::Elem) -> F::Elem {
        self.field.sub(&self.field.mul(&self.offset, a), &self.field.mul(&self.sigma(a), &self.offset))
    }

    fn has_delta(&self) -> bool {
        !self.field.is_zero(&self.offset)
    }
}

/// Polynomials in s^-1, for a ring with δ = 0. A degree in this ring is minus the order in s.
#[derive(Clone, Debug)]
pub struct Backward<R>(R);

impl<R: Ore> Backward<R> {
    /// `None` if the ring has a δ.
    pub fn new(ring: R) -> Option<Self> {
        (!ring.has_delta()).then_some(Self(ring))
    }
}

impl<R: Ore> Ring for Backward<R> {
    type Field = R::Field;

    fn field(&self) -> &R::Field {
        self.0.field()
    }
}

impl<R: Ore> Ore for Backward<R> {
    fn sigma(&self, a: &Elem<R>) -> Elem<R> {
        self.0.sigma_inverse(a)
    }

    fn sigma_inverse(&self, a: &Elem<R>) -> Elem<R> {
        self.0.sigma(a)
    }

    fn delta(&self, _: &Elem<R>) -> Elem<R> {
        self.field().zero()
    }

    fn has_sigma(&self) -> bool {
        self.0.has_sigma()
    }

    fn has_delta(&self) -> bool {
        false
    }

    fn sigma_power(&self, a: &Elem<R>, power: i64) -> Elem<R> {
        self.0.sigma_power(a, -power)
    }
}
