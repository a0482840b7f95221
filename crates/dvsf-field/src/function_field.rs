//! K(t), the rational functions in one variable.

use rand::RngCore;

use crate::{Commutative, Field, Poly, Sample};

/// A rational function in lowest terms, with a monic denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction<T> {
    numerator: Poly<T>,
    denominator: Poly<T>,
}

impl<T> Fraction<T> {
    /// The numerator.
    pub fn numerator(&self) -> &Poly<T> {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Poly<T> {
        &self.denominator
    }
}

/// The field K(t) of rational functions. It wraps the field of constants K.
///
/// ```
/// use dvsf_field::{Field, RationalFunctions, Rationals};
///
/// let field = RationalFunctions(Rationals);
/// let inverse = field.inv(&field.variable()).expect("t is not zero");
/// assert_eq!(field.show(&field.derivative(&inverse)), "-1/t^2");
/// ```
#[derive(Clone, Debug)]
pub struct RationalFunctions<F>(pub F);

impl<F: Commutative> RationalFunctions<F> {
    /// The variable t.
    pub fn variable(&self) -> Fraction<F::Elem> {
        self.polynomial(Poly::from_integers(&self.0, &[0, 1]))
    }

    /// A constant.
    pub fn constant(&self, value: F::Elem) -> Fraction<F::Elem> {
        self.polynomial(Poly::new(&self.0, vec![value]))
    }

    /// A polynomial in t.
    pub fn polynomial(&self, numerator: Poly<F::Elem>) -> Fraction<F::Elem> {
        Fraction { numerator, denominator: Poly::from_integers(&self.0, &[1]) }
    }

    /// da/dt.
    pub fn derivative(&self, a: &Fraction<F::Elem>) -> Fraction<F::Elem> {
        let k = &self.0;
        let Fraction { numerator, denominator } = a;
        let top =
            numerator.derivative(k).mul(k, denominator).sub(k, &numerator.mul(k, &denominator.derivative(k)));
        let [top, bottom] = self.cancel(&top, &denominator.mul(k, denominator));
        Fraction { numerator: top, denominator: bottom }
    }

    /// a(`scale` t + `offset`), for a nonzero `scale`.
    pub(crate) fn substitute(
        &self,
        a: &Fraction<F::Elem>,
        scale: &F::Elem,
        offset: &F::Elem,
    ) -> Fraction<F::Elem> {
        let inner = Poly::new(&self.0, vec![offset.clone(), scale.clone()]);
        self.coprime(&a.numerator.compose(&self.0, &inner), &a.denominator.compose(&self.0, &inner))
            .expect("an automorphism keeps the denominator nonzero")
    }

    /// The quotient of polynomials with no common factor.
    fn coprime(&self, top: &Poly<F::Elem>, bottom: &Poly<F::Elem>) -> Option<Fraction<F::Elem>> {
        let unit = self.0.inv(bottom.coefficients().last()?)?;
        Some(Fraction { numerator: top.scaled(&self.0, &unit), denominator: bottom.scaled(&self.0, &unit) })
    }

    /// Both divided by their monic gcd. `bottom` is not zero.
    fn cancel(&self, top: &Poly<F::Elem>, bottom: &Poly<F::Elem>) -> [Poly<F::Elem>; 2] {
        if top.degree() == Some(0) || bottom.degree() == Some(0) {
            return [top.clone(), bottom.clone()];
        }
        let common = self.0.gcd(top, bottom);
        [top, bottom].map(|part| part.divide(&self.0, &common).quotient)
    }
}

impl<F: Commutative> Field for RationalFunctions<F> {
    type Elem = Fraction<F::Elem>;

    fn characteristic(&self) -> u64 {
        self.0.characteristic()
    }

    fn integer(&self, n: i64) -> Self::Elem {
        self.constant(self.0.integer(n))
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.numerator.is_zero()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let k = &self.0;
        let [only_a, only_b] = self.cancel(&a.denominator, &b.denominator);
        let top = a.numerator.mul(k, &only_b).add(k, &b.numerator.mul(k, &only_a));
        if top.is_zero() {
            return self.zero();
        }
        // Only a factor that the denominators share can cancel.
        let [numerator, shared] = self.cancel(&top, &a.denominator.divide(k, &only_a).quotient);
        Fraction { numerator, denominator: only_a.mul(k, &only_b).mul(k, &shared) }
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        Fraction { numerator: a.numerator.neg(&self.0), denominator: a.denominator.clone() }
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        if self.is_zero(a) || self.is_zero(b) {
            return self.zero();
        }
        let [a_top, b_bottom] = self.cancel(&a.numerator, &b.denominator);
        let [b_top, a_bottom] = self.cancel(&b.numerator, &a.denominator);
        Fraction { numerator: a_top.mul(&self.0, &b_top), denominator: a_bottom.mul(&self.0, &b_bottom) }
    }

    fn inv(&self, a: &Self::Elem) -> Option<Self::Elem> {
        self.coprime(&a.denominator, &a.numerator)
    }

    fn show(&self, a: &Self::Elem) -> String {
        let [top, bottom] = [&a.numerator, &a.denominator].map(|part| part.show(&self.0, "t"));
        let bracket = |text: String| if text.contains(' ') { format!("({text})") } else { text };
        if bottom == "1" { top } else { format!("{}/{}", bracket(top), bracket(bottom)) }
    }
}

impl<F: Commutative> Commutative for RationalFunctions<F> {}

/// Draws polynomials of degree at most one.
impl<F: Commutative + Sample> Sample for RationalFunctions<F> {
    fn sample(&self, rng: &mut dyn RngCore) -> Self::Elem {
        self.polynomial(Poly::new(&self.0, vec![self.0.sample(rng), self.0.sample(rng)]))
    }

    fn sample_size(&self) -> f64 {
        self.0.sample_size().powi(2)
    }
}
