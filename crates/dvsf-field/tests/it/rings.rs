use std::num::NonZeroUsize;

use dvsf_field::*;
use dvsf_testing::for_all;
use proptest::array::uniform4;
use proptest::collection::vec;
use proptest::prelude::*;

/// A field whose elements can be written with four small integers.
trait FromIntegers: Field {
    fn element(&self, integers: [i64; 4]) -> Self::Elem;
}

impl FromIntegers for Quaternions {
    fn element(&self, integers: [i64; 4]) -> Quaternion {
        integers.into()
    }
}

impl<F: Commutative> FromIntegers for RationalFunctions<F> {
    /// (a + b t) / (c + d t), or the numerator alone if that divides by zero.
    fn element(&self, [a, b, c, d]: [i64; 4]) -> Self::Elem {
        let [above, below] =
            [[a, b], [c, d]].map(|line| self.polynomial(Poly::from_integers(&self.0, &line)));
        self.mul(&above, &self.inv(&below).unwrap_or_else(|| self.one()))
    }
}

/// Three elements, and zero.
fn samples<F: FromIntegers>(field: &F) -> impl Strategy<Value = Vec<F::Elem>> {
    vec(uniform4(-8..=8i64), 3).prop_map(|all| {
        all.into_iter().map(|integers| field.element(integers)).chain([field.zero()]).collect()
    })
}

fn split<R: Invertible<Field: FromIntegers>>(ring: &R) {
    for_all(2, samples(ring.field()), |samples| {
        laws::higher_derivation(ring, &samples, 3).unwrap();
        laws::invertible(ring, &samples).unwrap();
    });
}

fn skew<R: Ore<Field: FromIntegers>>(ring: R) {
    for_all(4, samples(ring.field()), |samples| {
        laws::field(ring.field(), &samples).unwrap();
        laws::ore(&ring, &samples).unwrap();
    });
    split(&AtInfinity(ring.clone()));
    match AtZero::new(ring.clone()) {
        Some(at_zero) => split(&at_zero),
        None => assert!(ring.has_delta()),
    }
}

#[test]
fn every_ring_keeps_the_laws() {
    skew(Commuting(Quaternions));
    skew(Differential::new(Rationals));
    skew(Differential::euler(PrimeField::new(3).unwrap()));
    skew(Shift::new(Rationals));
    skew(Shift::new(Rationals).difference().unwrap());
    skew(Shift::scaling(Rationals, 3.into()).unwrap().difference().unwrap());
    let inner = Inner::new(Quaternions, [1, 2, 0, -1].into()).unwrap();
    skew(inner.clone());
    skew(inner.with_derivation([0, 1, 1, 0].into()));
    for k in 1..4 {
        split(&Root::new(Differential::new(Rationals), NonZeroUsize::new(k).unwrap()).unwrap());
    }
}

/// δ_1 = d/dt alone is no higher derivation: HD2 needs a δ_2.
#[test]
fn the_laws_catch_a_missing_term() {
    #[derive(Clone, Debug)]
    struct Cut(RationalFunctions<Rationals>);
    impl Ring for Cut {
        type Field = RationalFunctions<Rationals>;
        fn field(&self) -> &Self::Field {
            &self.0
        }
    }
    impl HigherDerivation for Cut {
        fn delta_at(&self, d: usize, a: &Elem<Self>) -> Elem<Self> {
            [a.clone(), self.0.derivative(a), self.0.zero()][d.min(2)].clone()
        }
    }
    let ring = Cut(RationalFunctions(Rationals));
    assert_eq!(laws::higher_derivation(&ring, &[ring.0.variable()], 2).unwrap_err().law, "HD2");
}

#[test]
fn quaternion_units_multiply_as_hamilton_said() {
    let [i, j, k] = [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]].map(Quaternion::from);
    assert_eq!(Quaternions.show(&Quaternions.mul(&i, &j)), "k");
    assert_eq!(Quaternions.show(&Quaternions.mul(&j, &i)), "-k");
    assert_eq!(Quaternions.show(&Quaternions.mul(&k, &k)), "-1");
}

#[test]
fn gcds_over_q_find_a_planted_factor() {
    let poly = |c: &[i64]| Poly::from_integers(&Rationals, c);
    let big = poly(&[i64::MAX, -3, 7 << 58]);
    let planted = big.mul(&Rationals, &big).mul(&Rationals, &poly(&[1, 0, 0, 5])).monic(&Rationals);
    // The cofactors agree modulo the first prime that is tried.
    let (a, b) = (poly(&[1, 1]), poly(&[(1 << 62) - 57 + 1, 1]));
    assert_eq!(Rationals.gcd(&planted.mul(&Rationals, &a), &planted.mul(&Rationals, &b)), planted);
    assert_eq!(Rationals.gcd(&a, &b), poly(&[1]));
}

#[test]
fn gcds_over_q_agree_with_euclid() {
    let polys =
        || vec(prop_oneof![-3..=3i64, any::<i64>()], 0..5).prop_map(|c| Poly::from_integers(&Rationals, &c));
    for_all(100, (polys(), [polys(), polys()]), |(planted, cofactors)| {
        let [mut a, mut b] = cofactors.map(|cofactor| planted.mul(&Rationals, &cofactor));
        let found = Rationals.gcd(&a, &b);
        while !b.is_zero() {
            let remainder = a.divide(&Rationals, &b).remainder;
            a = std::mem::replace(&mut b, remainder);
        }
        assert_eq!(found, a.monic(&Rationals));
    });
}

#[test]
fn irreducible_polynomials_are_as_many_as_gauss_counted() {
    let field = PrimeField::new(2).unwrap();
    let monic = |bits: u64| Poly::new(&field, (0..7).map(|k| bits >> k & 1).collect());
    assert_eq!((64..128).filter(|&bits| monic(bits).is_irreducible(&field)).count(), 9);
}
