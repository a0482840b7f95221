//! The rules by which an operator moves past a coefficient.

use std::fmt::Debug;

use crate::Field;

/// A ring of polynomials or series over a coefficient field.
pub trait Ring: Clone + Debug + Send + Sync {
    /// The coefficient field, K.
    type Field: Field;
    /// The coefficient field.
    fn field(&self) -> &Self::Field;
}

/// A coefficient of the ring `R`.
pub type Elem<R> = <<R as Ring>::Field as Field>::Elem;

/// The skew polynomial ring K\[s; σ, δ\], in which s a = σ(a) s + δ(a).
///
/// σ is an automorphism, and δ is additive with δ(ab) = σ(a) δ(b) + δ(a) b.
pub trait Ore: Ring {
    /// σ(a).
    fn sigma(&self, a: &Elem<Self>) -> Elem<Self>;
    /// The b with σ(b) = a.
    fn sigma_inverse(&self, a: &Elem<Self>) -> Elem<Self>;
    /// δ(a).
    fn delta(&self, a: &Elem<Self>) -> Elem<Self>;

    /// False only if σ is the identity. Algorithms then skip it.
    fn has_sigma(&self) -> bool {
        true
    }

    /// False only if δ is zero. Algorithms then skip it, and s has an inverse among Laurent polynomials.
    fn has_delta(&self) -> bool {
        true
    }

    /// σ applied `power` times, which may be negative.
    fn sigma_power(&self, a: &Elem<Self>, power: i64) -> Elem<Self> {
        let steps = if self.has_sigma() { power.unsigned_abs() } else { 0 };
        (0..steps).fold(a.clone(), |a, _| if power > 0 { self.sigma(&a) } else { self.sigma_inverse(&a) })
    }
}

/// Laurent series K((π)), in which π need not commute with the coefficients: a split discrete valuation skew
/// field (DVSF).
///
/// It is given by its higher σ-derivation, the maps δ_d with π a = Σ δ_d(a) π^(d+1).
pub trait HigherDerivation: Ring {
    /// δ_d(a).
    fn delta_at(&self, d: usize, a: &Elem<Self>) -> Elem<Self>;

    /// Whether the operator s, in which matrices are written, is π^-1. Otherwise it is π.
    fn at_infinity(&self) -> bool {
        false
    }

    /// True only if the field comes from a skew polynomial ring. Then, and only then, every nonsingular n × n
    /// matrix of degree l in π has a determinant of valuation ζ ≤ l · n, so that singularity can be decided.
    fn is_polynomial(&self) -> bool {
        false
    }

    /// True only if π commutes with every coefficient. Algorithms then take short cuts.
    fn commutes(&self) -> bool {
        false
    }

    /// The coefficients of π a π^-1, for the series a = Σ a_d π^d. The result is as long as `a`.
    ///
    /// For M coefficients this takes O(M²) calls of [`delta_at`](Self::delta_at). A ring with a shorter
    /// rule overrides it.
    fn conjugate(&self, a: &[Elem<Self>]) -> Vec<Elem<Self>> {
        let field = self.field();
        let mut result = vec![field.zero(); a.len()];
        for (d, coefficient) in a.iter().enumerate().filter(|(_, a)| !field.is_zero(a)) {
            for (k, sum) in result[d..].iter_mut().enumerate() {
                *sum = field.add(sum, &self.delta_at(k, coefficient));
            }
        }
        result
    }
}

/// A higher σ-derivation whose δ_0 has a computable inverse, so that π^-1 can multiply on the left.
pub trait Invertible: HigherDerivation {
    /// The b with δ_0(b) = a.
    fn leading_inverse(&self, a: &Elem<Self>) -> Elem<Self>;

    /// The coefficients of π^-1 a π, to the length of `a`: the inverse of
    /// [`conjugate`](HigherDerivation::conjugate).
    fn conjugate_back(&self, a: &[Elem<Self>]) -> Vec<Elem<Self>> {
        let field = self.field();
        let mut result: Vec<Elem<Self>> = Vec::with_capacity(a.len());
        for (d, coefficient) in a.iter().enumerate() {
            let earlier = result.iter().enumerate().map(|(j, b)| self.delta_at(d - j, b));
            let rest = earlier.fold(coefficient.clone(), |rest, term| field.sub(&rest, &term));
            result.push(self.leading_inverse(&rest));
        }
        result
    }
}

/// K\[s\]: the operator commutes with every coefficient.
#[derive(Clone, Debug)]
pub struct Commuting<F>(pub F);

impl<F: Field> Ring for Commuting<F> {
    type Field = F;

    fn field(&self) -> &F {
        &self.0
    }
}

impl<F: Field> Ore for Commuting<F> {
    fn sigma(&self, a: &F::Elem) -> F::Elem {
        a.clone()
    }

    fn sigma_inverse(&self, a: &F::Elem) -> F::Elem {
        a.clone()
    }

    fn delta(&self, _: &F::Elem) -> F::Elem {
        self.0.zero()
    }

    fn has_sigma(&self) -> bool {
        false
    }

    fn has_delta(&self) -> bool {
        false
    }
}
