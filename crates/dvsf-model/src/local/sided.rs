//! One type for the ring of an operator and the ring of its inverse.

use std::num::NonZeroUsize;

use dvsf_field::symbolic::{Budget, Coefficients, Expr, Operator, Rule};
use dvsf_field::{Ore, Ring};

/// The ring of a model's operator, or of its inverse.
#[derive(Clone, Debug)]
pub struct Sided {
    /// The operator as it was written.
    pub operator: Operator,
    /// Whether s is the inverse of that operator. Only a ring with no δ, or `root`, is read so.
    pub is_backward: bool,
}

impl Sided {
    /// The k of `root(t, k)`. As an [`Ore`] ring, that one is the ring of d/dt.
    pub fn root(&self) -> Option<NonZeroUsize> {
        if let Rule::Root(k) = self.operator.rule() { Some(*k) } else { None }
    }

    /// The ring of the inverse.
    pub fn backward(&self) -> Self {
        Self { operator: self.operator.clone(), is_backward: !self.is_backward }
    }

    /// The same ring, with its arithmetic charged to `budget`.
    pub fn metered_by(&self, budget: &Budget) -> Self {
        Self { operator: self.operator.metered_by(budget), ..*self }
    }
}

impl Ring for Sided {
    type Field = Coefficients;

    fn field(&self) -> &Coefficients {
        self.operator.field()
    }
}

impl Ore for Sided {
    fn sigma(&self, a: &Expr) -> Expr {
        self.sigma_power(a, 1)
    }

    fn sigma_inverse(&self, a: &Expr) -> Expr {
        self.sigma_power(a, -1)
    }

    fn sigma_power(&self, a: &Expr, power: i64) -> Expr {
        self.operator.sigma_power(a, if self.is_backward { -power } else { power })
    }

    fn delta(&self, a: &Expr) -> Expr {
        self.operator.delta(a)
    }

    fn has_sigma(&self) -> bool {
        self.operator.has_sigma()
    }

    fn has_delta(&self) -> bool {
        self.operator.has_delta()
    }
}
