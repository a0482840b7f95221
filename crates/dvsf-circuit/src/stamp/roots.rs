//! A field that holds some square roots of integers exactly.

use dvsf_field::symbolic::{Coefficients, Constants, Expr};
use dvsf_field::{Field, Poly, Rational, Rationals};
use foldhash::HashMap;
use num_bigint::BigInt;
use num_traits::One;

use crate::limits;

/// The generator of the field, in the equations that `reduce` prints.
pub(super) const GENERATOR: &str = "root";

/// Q with the square roots of some integers, of which no product is a square. Their sum generates it.
#[derive(Debug, Default)]
pub(super) struct Roots {
    /// Entry k is the product of the integers whose bits are set in k.
    products: Vec<BigInt>,
    /// For each radicand, a k and a factor: its root is that factor times the root of product k.
    known: HashMap<BigInt, (usize, Rational)>,
}

impl Roots {
    /// The field for these radicands and its constants, or `None` if that would pass the limits.
    pub(super) fn new<'a>(radicands: impl Iterator<Item = &'a BigInt>) -> Option<(Self, Constants)> {
        let mut roots = Self { products: vec![BigInt::one()], known: HashMap::default() };
        for radicand in radicands {
            if !roots.known.contains_key(radicand) {
                let place = roots.express(radicand).or_else(|| roots.adjoin(radicand))?;
                roots.known.insert(radicand.clone(), place);
            }
        }
        let constants = match roots.products.len() {
            1 => Constants::rationals(),
            _ => Constants::extension(None, GENERATOR, &roots.minimal_polynomial()).ok()?,
        };
        Some((roots, constants))
    }

    fn express(&self, radicand: &BigInt) -> Option<(usize, Rational)> {
        self.products.iter().enumerate().find_map(|(k, product)| {
            let square = radicand * product;
            let root = Some(square.sqrt()).filter(|root| root * root == square)?;
            Some((k, &Rational::from(root) * &Rational::from(product.clone()).inverse()?))
        })
    }

    fn adjoin(&mut self, radicand: &BigInt) -> Option<(usize, Rational)> {
        let k = Some(self.products.len()).filter(|&count| count < 1 << limits::SQUARE_ROOTS)?;
        self.products.extend(Vec::from_iter(self.products.iter().map(|product| product * radicand)));
        Some((k, Rational::ONE))
    }

    fn integers(&self) -> impl Iterator<Item = Rational> {
        (0..self.products.len().ilog2()).map(|bit| self.products[1 << bit].clone().into())
    }

    /// Polynomials a and b with p(x - √`integer`) = a(x) + √`integer` b(x).
    fn shifted(p: &Poly<Rational>, integer: &Rational) -> [Poly<Rational>; 2] {
        let (q, x) = (&Rationals, Poly::from_integers(&Rationals, &[0, 1]));
        let zero = || Poly::new(q, Vec::new());
        p.coefficients().iter().rfold([zero(), zero()], |[a, b], c| {
            [
                a.mul(q, &x).sub(q, &b.scaled(q, integer)).add(q, &Poly::new(q, vec![c.clone()])),
                b.mul(q, &x).sub(q, &a),
            ]
        })
    }

    /// The polynomial whose zeros are those of `p` plus and minus √`integer`.
    fn doubled(p: &Poly<Rational>, integer: &Rational) -> Poly<Rational> {
        let (q, [a, b]) = (&Rationals, Self::shifted(p, integer));
        a.mul(q, &a).sub(q, &b.mul(q, &b).scaled(q, integer))
    }

    /// That of the sum of the roots.
    fn minimal_polynomial(&self) -> Poly<Rational> {
        self.integers()
            .fold(Poly::from_integers(&Rationals, &[0, 1]), |p, integer| Self::doubled(&p, &integer))
    }

    /// The root of each radicand, in the `field` over the constants of [`Self::new`].
    pub(super) fn elements(&self, field: &Coefficients) -> HashMap<BigInt, Expr> {
        let number = |x: &Rational| field.rational(x.clone()).expect("the field holds Q");
        let mut roots = vec![Expr::ONE];
        for (own, integer) in self.integers().enumerate() {
            // The generator less this root is a zero of the polynomial of the others, so a + √integer b is 0 there.
            let others = self.integers().enumerate().filter(|(other, _)| *other != own);
            let p = others
                .fold(Poly::from_integers(&Rationals, &[0, 1]), |p, (_, other)| Self::doubled(&p, &other));
            let [a, b] = Self::shifted(&p, &integer).map(|part| {
                Poly::new(field, part.coefficients().iter().map(number).collect())
                    .evaluate(field, &field.basis(1))
            });
            let root =
                field.neg(&field.mul(&a, &field.inv(&b).expect("its degree is below that of the field")));
            roots.extend(Vec::from_iter(roots.iter().map(|product| field.mul(product, &root))));
        }
        self.known
            .iter()
            .map(|(radicand, (k, factor))| (radicand.clone(), field.mul(&number(factor), &roots[*k])))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use dvsf_field::symbolic::Names;

    use super::*;

    #[test]
    fn the_roots_square_to_their_radicands_and_multiply_as_positive_roots_do() {
        let radicands = [6, 10, 15, 7, 105, 2 * 3 * 101 * 101].map(BigInt::from);
        let (roots, constants) = Roots::new(radicands.iter()).unwrap();
        assert_eq!(constants.dimension(), 8);
        let field = Coefficients::new(constants, Names::default());
        let elements = roots.elements(&field);
        let root = |radicand: i64| &elements[&BigInt::from(radicand)];
        for radicand in [6, 10, 15, 7, 105] {
            assert!(field.equal(&field.mul(root(radicand), root(radicand)), &field.integer(radicand)));
        }
        assert!(field.equal(&field.mul(root(6), root(10)), &field.mul(&field.integer(2), root(15))));
        assert!(field.equal(root(6 * 101 * 101), &field.mul(&field.integer(101), root(6))));
    }

    #[test]
    fn a_fourth_independent_root_is_past_the_limit() {
        assert!(Roots::new([2, 3, 5, 7].map(BigInt::from).iter()).is_none());
    }
}
