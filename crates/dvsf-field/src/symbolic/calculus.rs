//! `exp`, `sin` and `cos`, derivatives and substitutions.

use super::expr::{Atom, Expr, Power, Rest, Shape, Sum, Summand};
use super::parameters::has_reciprocals;
use super::{Coefficients, Unsupported};
use crate::{Field, Rational};

impl Coefficients {
    fn argument(&self, a: &Expr) -> Result<Sum, Unsupported> {
        if self.characteristic() != 0 {
            return Err(Unsupported::Characteristic);
        }
        let is_other = |s: &Summand| s.basis() > 0 || !s.exponent().is_empty() || !s.shape.angle().is_empty();
        if a.has_functions() || a.any_summand(is_other) {
            return Err(Unsupported::Argument);
        }
        self.pays_for(&a.numerator(), 1);
        self.with_reciprocals(a).ok_or(Unsupported::Argument)
    }

    /// The exponential of a polynomial over Q in the variable, the parameters and their reciprocals.
    ///
    /// Only a derivation can act on the result, unless the variable does not occur.
    pub fn exp(&self, a: &Expr) -> Result<Expr, Unsupported> {
        let rest = Rest { exponent: self.argument(a)?, ..Rest::default() }.shared();
        Ok(Expr::of_shape(Shape { rest, ..Shape::default() }))
    }

    /// The cosine, with the same restrictions as [`exp`](Self::exp).
    pub fn cos(&self, a: &Expr) -> Result<Expr, Unsupported> {
        self.wave(a, false)
    }

    /// The sine, with the same restrictions as [`exp`](Self::exp).
    pub fn sin(&self, a: &Expr) -> Result<Expr, Unsupported> {
        self.wave(a, true)
    }

    fn wave(&self, a: &Expr, sine: bool) -> Result<Expr, Unsupported> {
        let angle = self.argument(a)?;
        let Some(last) = angle.last() else { return Ok(if sine { Expr::ZERO } else { Expr::ONE }) };
        let flips = last.coefficient.is_negative();
        let angle = if flips { self.negated(&angle) } else { angle };
        let wave = Expr::of_shape(Shape {
            sine,
            rest: Rest { angle, ..Rest::default() }.shared(),
            ..Shape::default()
        });
        Ok(if flips && sine { self.neg(&wave) } else { wave })
    }

    /// The derivative with respect to the variable. Differentiating an unspecified function adds one to its
    /// order.
    pub fn derivative(&self, a: &Expr) -> Expr {
        if a.as_rational().is_some() {
            return Expr::ZERO;
        }
        let top = match self.derive(&a.numerator()) {
            sum if has_reciprocals(&sum) => {
                self.mul(&self.without_reciprocals(sum), &self.over(Expr::ONE.numerator().into_owned(), a))
            }
            sum => self.over(sum, a),
        };
        let logarithmic = a.denominator().iter().filter_map(|factor| {
            let slope = self.without_reciprocals(self.derive(&factor.base));
            let inverse = self.inv(&self.element(factor.base.to_vec(), Vec::new()))?;
            Some(self.mul(&self.mul(&self.integer(factor.power.into()), &slope), &inverse))
        });
        self.sub(&top, &self.mul(a, &self.sum(logarithmic.collect())))
    }

    /// The derivative of a sum. The chain rule may bring [`Atom::Reciprocal`] into it.
    fn derive(&self, sum: &[Summand]) -> Sum {
        let k = &self.scalars;
        let mut parts = Sum::new();
        for one in sum.chunks(1).take_while(|one| self.pays_for(one, 2 + one[0].powers().len())) {
            let Summand { coefficient, shape } = &one[0];
            let scaled = |by: u32| k.mul(coefficient, &k.integer(by.into()));
            if let Some(degree) = shape.degree.checked_sub(1) {
                parts.push(Summand {
                    coefficient: scaled(shape.degree),
                    shape: Shape { degree, ..shape.clone() },
                });
            }
            let Some(rest) = &shape.rest else { continue };
            for (place, power) in rest.powers.iter().enumerate() {
                if let Atom::Function { .. } = power.atom {
                    let mut powers = rest.powers.clone();
                    powers[place].exponent -= 1;
                    powers.retain(|power| power.exponent > 0);
                    let powers =
                        self.merged(&powers, &[Power { atom: self.advanced(power.atom, 1), exponent: 1 }]);
                    let rest = Rest { powers, ..Rest::clone(rest) }.shared();
                    parts.push(Summand {
                        coefficient: scaled(power.exponent),
                        shape: Shape { rest, ..*shape },
                    });
                }
            }
            parts.extend(self.times(one, &self.derive(&rest.exponent)));
            let turned = Summand {
                coefficient: if shape.sine { coefficient.clone() } else { k.neg(coefficient) },
                shape: Shape { sine: !shape.sine, ..shape.clone() },
            };
            parts.extend(self.times(&[turned], &self.derive(&rest.angle)));
        }
        self.collect(parts)
    }

    fn advanced(&self, atom: Atom, steps: i64) -> Atom {
        let Atom::Function { index, order } = atom else { return atom };
        let order = i32::try_from(steps.saturating_add(order.into())).unwrap_or_else(|_| {
            self.scalars.overflow();
            order
        });
        Atom::Function { index, order }
    }

    /// Substitutes `image` for the variable, and adds `steps` to the order of each unspecified function.
    ///
    /// The image is central, and of degree 1 in the variable. Panics if the variable stands inside `exp`, `sin`
    /// or `cos`.
    pub(super) fn substitute(&self, a: &Expr, image: &Expr, steps: i64) -> Expr {
        if !a.varies() {
            return a.clone();
        }
        a.denominator().iter().fold(self.substitute_sum(&a.numerator(), image, steps), |value, factor| {
            let base = self.substitute_sum(&factor.base, image, steps);
            self.mul(&value, &self.pow_signed(&base, -i64::from(factor.power)).unwrap_or(Expr::ZERO))
        })
    }

    fn substitute_sum(&self, sum: &[Summand], image: &Expr, steps: i64) -> Expr {
        if !self.pays_for(sum, 4) {
            return Expr::ZERO;
        }
        let advanced = |rest: &Rest| {
            let is_fixed = rest.exponent.iter().chain(&rest.angle).all(|s| s.degree() == 0);
            assert!(is_fixed, "only a derivation acts on exp, sin and cos of the variable");
            let powers = rest.powers.iter().map(|p| Power { atom: self.advanced(p.atom, steps), ..*p });
            Rest { powers: powers.collect(), ..rest.clone() }.shared()
        };
        let lowered = |s: &Summand| Summand {
            coefficient: s.coefficient.clone(),
            shape: Shape { degree: 0, rest: s.shape.rest.as_deref().and_then(advanced), ..s.shape },
        };
        let mut descending: Vec<&Summand> = sum.iter().collect();
        descending.sort_by_key(|s| std::cmp::Reverse(s.degree()));
        let mut reached = descending.first().map_or(0, |s| s.degree());
        let mut value = Expr::from(Rational::ZERO);
        for level in descending.chunk_by(|a, b| a.degree() == b.degree()) {
            let coefficient = self.element(level.iter().copied().map(lowered).collect(), Vec::new());
            let step = self.pow(image, (reached - level[0].degree()).into());
            (value, reached) = (self.add(&self.mul(&value, &step), &coefficient), level[0].degree());
        }
        self.mul(&value, &self.pow(image, reached.into()))
    }
}
