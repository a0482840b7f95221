use std::num::NonZeroUsize;

use dvsf_field::*;
use rand::SeedableRng;
use rand::rngs::StdRng;

/// Quotients of random elements, and zero.
fn samples<F: Sample>(field: &F) -> Vec<F::Elem> {
    let mut rng = StdRng::seed_from_u64(7);
    let mut quotient = || Some(field.mul(&field.sample(&mut rng), &field.inv(&field.sample(&mut rng))?));
    std::iter::repeat_with(&mut quotient).flatten().take(3).chain([field.zero()]).collect()
}

fn split<R: Invertible<Field: Sample>>(ring: &R) {
    laws::higher_derivation(ring, &samples(ring.field()), 3).unwrap();
    laws::invertible(ring, &samples(ring.field())).unwrap();
}

fn skew<R: Ore<Field: Sample>>(ring: R) {
    laws::field(ring.field(), &samples(ring.field())).unwrap();
    laws::ore(&ring, &samples(ring.field())).unwrap();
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
    assert_eq!(laws::higher_derivation(&ring, &samples(&ring.0), 2).unwrap_err().law, "HD2");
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
fn irreducible_polynomials_are_as_many_as_gauss_counted() {
    let field = PrimeField::new(2).unwrap();
    let monic = |bits: u64| Poly::new(&field, (0..7).map(|k| bits >> k & 1).collect());
    assert_eq!((64..128).filter(|&bits| monic(bits).is_irreducible(&field)).count(), 9);
}
