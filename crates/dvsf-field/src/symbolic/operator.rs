//! The skew polynomial rings that a problem file can name.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;

use super::budget::{Budget, Meter};
use super::show::Argument;
use super::{Coefficients, Expr, Unsupported};
use crate::{Field, Ore, Ring};

/// How an operator X moves past a coefficient a(t).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// X a = a X.
    Commuting,
    /// X a = a X + a'.
    Diff,
    /// X a = a X + t a'.
    Euler,
    /// X a(t) = a(t + 1) X.
    Shift,
    /// X = S - 1, for the shift S.
    Difference,
    /// X a(t) = a(qt) X.
    QShift(Expr),
    /// X = ((q - 1) t)^-1 (S - 1), for the q-shift S.
    QDiff(Expr),
    /// X a = a^p X for a constant a. Parameters are fixed.
    Frobenius,
    /// X a = u a u^-1 X.
    Inner(Expr),
    /// X = D^(-1/k). This is no skew polynomial ring: as an [`Ore`] ring it is that of D, to be wrapped in
    /// [`Root`](crate::Root).
    Root(NonZeroUsize),
}

impl Rule {
    /// Whether the rule differentiates, so that `exp`, `sin` and `cos` of the variable make sense.
    pub fn differentiates(&self) -> bool {
        matches!(self, Self::Diff | Self::Euler | Self::Root(_))
    }

    /// Whether the rule acts on a variable.
    pub fn has_variable(&self) -> bool {
        !matches!(self, Self::Commuting | Self::Frobenius | Self::Inner(_))
    }
}

/// A named operator over [`Coefficients`]. `Display` writes the value of a problem file's `operator` key.
#[derive(Clone, Debug)]
pub struct Operator {
    field: Coefficients,
    rule: Rule,
    name: Arc<str>,
    /// For Frobenius, the image of each basis element.
    images: Arc<[Expr]>,
}

impl Operator {
    /// The ring in which the operator `name` follows `rule`.
    pub fn new(mut field: Coefficients, rule: Rule, name: &str) -> Result<Self, Unsupported> {
        if let Some(reason) = misfit(&field, &rule) {
            return Err(Unsupported::Rule(reason));
        }
        field.argument = match &rule {
            Rule::Shift | Rule::Difference => Argument::Shifts,
            Rule::QShift(q) | Rule::QDiff(q) => Argument::Dilations(field.show(q).into()),
            _ => Argument::Derivatives,
        };
        let dimension = if rule == Rule::Frobenius { field.constants().dimension() } else { 0 };
        let step = if dimension > 1 { field.pow(&field.basis(1), field.characteristic()) } else { Expr::ONE };
        let images = std::iter::successors(Some(Expr::ONE), |image| Some(field.mul(image, &step)));
        Ok(Self { images: images.take(dimension).collect(), field, rule, name: name.into() })
    }

    /// The rule.
    pub fn rule(&self) -> &Rule {
        &self.rule
    }

    /// The name of the operator.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same ring over [`Coefficients::metered_by`].
    pub fn metered_by(&self, budget: &Budget) -> Self {
        Self { field: self.field.metered_by(budget), ..self.clone() }
    }

    #[doc(hidden)]
    #[deprecated(note = "use `metered_by` and `Budget::run`, which cannot return a meaningless result")]
    pub fn with_budget(&self, work: u64) -> Self {
        Self { field: self.field.with_meter(Meter::running(work)), ..self.clone() }
    }

    /// Whether the derivatives or shifts of a generic function are independent, as the field takes them to be.
    ///
    /// They are not in characteristic p, where D^p = 0 and S^p = 1, nor where q is a root of unity.
    pub fn has_generic_functions(&self) -> bool {
        let k = &self.field;
        match &self.rule {
            Rule::QShift(q) | Rule::QDiff(q) if !q.is_constant() => true,
            _ if k.characteristic() != 0 => false,
            Rule::QShift(q) | Rule::QDiff(q) => {
                // A root of unity of order n has degree φ(n), and n < 5 φ(n) at the degrees allowed.
                let powers = std::iter::successors(Some(q.clone()), |power| Some(k.mul(power, q)));
                powers.take(5 * k.constants().dimension()).all(|power| power != Expr::ONE)
            }
            rule => rule.has_variable(),
        }
    }

    fn variable(&self) -> Expr {
        self.field.variable().expect("the rule was checked")
    }

    /// `a` to a power, for an `a` that was checked not to be zero.
    fn unit_power(&self, a: &Expr, power: i64) -> Expr {
        self.field.pow_signed(a, power).expect("the rule was checked")
    }
}

/// Why `rule` cannot act on `field`.
fn misfit(field: &Coefficients, rule: &Rule) -> Option<&'static str> {
    let (names, constants) = (field.names(), field.constants());
    Some(match rule {
        _ if rule.has_variable() && names.variable.is_none() => "this operator needs a variable",
        Rule::QShift(q) | Rule::QDiff(q) if q.is_zero() => "q must not be zero",
        Rule::QShift(q) | Rule::QDiff(q) if q.varies() => "q must be a constant or a parameter",
        Rule::QShift(q) | Rule::QDiff(q) if !constants.commutes() && q.any_summand(|s| s.basis() > 0) => {
            "q must commute with the quaternions"
        }
        Rule::QDiff(q) if field.equal(q, &Expr::ONE) => "qdiff divides by q - 1, which is zero for q = 1",
        Rule::Frobenius if field.characteristic() == 0 => "frobenius needs a finite field",
        Rule::Inner(_) if constants.commutes() => "inner needs the quaternions, the field H",
        Rule::Inner(u) if u.is_zero() => "inner needs an invertible element, and this one is zero",
        Rule::Root(_) if field.characteristic() != 0 => "root needs a field of characteristic 0",
        _ => return None,
    })
}

impl Ring for Operator {
    type Field = Coefficients;

    fn field(&self) -> &Coefficients {
        &self.field
    }
}

impl Ore for Operator {
    fn sigma(&self, a: &Expr) -> Expr {
        self.sigma_power(a, 1)
    }

    fn sigma_inverse(&self, a: &Expr) -> Expr {
        self.sigma_power(a, -1)
    }

    fn sigma_power(&self, a: &Expr, power: i64) -> Expr {
        let k = &self.field;
        if power == 0 || a.as_rational().is_some() {
            return a.clone();
        }
        match &self.rule {
            Rule::Commuting | Rule::Diff | Rule::Euler | Rule::Root(_) => a.clone(),
            Rule::Shift | Rule::Difference => {
                k.substitute(a, &k.add(&self.variable(), &k.integer(power)), power)
            }
            Rule::QShift(q) | Rule::QDiff(q) => {
                k.substitute(a, &k.mul(&self.unit_power(q, power), &self.variable()), power)
            }
            Rule::Frobenius => (0..power.rem_euclid(self.images.len() as i64))
                .fold(a.clone(), |a, _| k.dot(&k.coordinates(&a), &self.images)),
            Rule::Inner(u) => k.mul(&k.mul(&self.unit_power(u, power), a), &self.unit_power(u, -power)),
        }
    }

    fn delta(&self, a: &Expr) -> Expr {
        let k = &self.field;
        match &self.rule {
            _ if a.as_rational().is_some() => Expr::ZERO,
            Rule::Diff | Rule::Root(_) => k.derivative(a),
            Rule::Euler => k.mul(&self.variable(), &k.derivative(a)),
            Rule::Difference => k.sub(&self.sigma(a), a),
            Rule::QDiff(q) => {
                let step = k.inv(&k.mul(&k.sub(q, &Expr::ONE), &self.variable()));
                k.mul(&step.unwrap_or(Expr::ZERO), &k.sub(&self.sigma(a), a))
            }
            Rule::Commuting | Rule::Shift | Rule::QShift(_) | Rule::Frobenius | Rule::Inner(_) => Expr::ZERO,
        }
    }

    fn has_sigma(&self) -> bool {
        !(self.rule == Rule::Commuting || self.rule.differentiates())
    }

    fn has_delta(&self) -> bool {
        self.rule.differentiates() || matches!(self.rule, Rule::Difference | Rule::QDiff(_))
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, t) = (&self.name, self.field.names().variable.as_deref().unwrap_or_default());
        match &self.rule {
            Rule::Commuting => write!(f, "{name}"),
            Rule::Diff => write!(f, "{name} = diff({t})"),
            Rule::Euler => write!(f, "{name} = euler({t})"),
            Rule::Shift => write!(f, "{name} = shift({t})"),
            Rule::Difference => write!(f, "{name} = difference({t})"),
            Rule::QShift(q) => write!(f, "{name} = qshift({t}, {})", self.field.show(q)),
            Rule::QDiff(q) => write!(f, "{name} = qdiff({t}, {})", self.field.show(q)),
            Rule::Frobenius => write!(f, "{name} = frobenius"),
            Rule::Inner(u) => write!(f, "{name} = inner({})", self.field.show(u)),
            Rule::Root(k) => write!(f, "{name} = root({t}, {k})"),
        }
    }
}
