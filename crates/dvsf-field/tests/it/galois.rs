//! GF(p^k) against arithmetic on polynomials.

use dvsf_field::{Field, GaloisField, MatMut, MatRef, Poly, PrimeField, laws};
use dvsf_testing::for_all;
use proptest::collection::vec;

/// For each prime, small degrees and the largest one. The primes straddle every change in the packing.
fn fields() -> impl Iterator<Item = GaloisField> {
    let primes = [2, 3, 5, 7, 11, 13, 23, 31, 37, 43, 47, 53, 83, 181, 191, 65521, 2642239, (1 << 32) - 5];
    primes.into_iter().flat_map(|p| {
        let degrees = [1, 2, 3, 7, u64::MAX.ilog(p) as usize];
        degrees.into_iter().filter_map(move |k| GaloisField::new(PrimeField::new(p).unwrap(), k))
    })
}

#[test]
fn arithmetic_is_that_of_polynomials() {
    for field in fields() {
        let base = field.base();
        let poly = |a: u64| Poly::new(&base, field.coordinates(&a));
        for_all(2, vec(0..field.order(), 4), |mut samples| {
            samples.extend([0, 1, base.modulus() - 1, field.order() - 1]);
            laws::field(&field, &samples).unwrap();
            for (&a, &b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
                let product = poly(a).mul(&base, &poly(b)).divide(&base, field.modulus()).remainder;
                assert_eq!(field.mul(&a, &b), field.element(product.coefficients()), "{field:?}");
                assert_eq!(field.sub(&a, &b), field.element(poly(a).sub(&base, &poly(b)).coefficients()));
            }
            assert!(samples.iter().all(|a| field.pow(a, field.order()) == *a));
        });
    }
}

#[test]
fn long_sums_of_the_largest_element_do_not_overflow() {
    for field in fields() {
        let (top, n) = (field.order() - 1, 1001);
        let x = vec![top; 2 * n];
        let expected = field.mul(&field.integer(n as i64), &field.mul(&top, &top));
        assert_eq!(field.dot(&x[..n], &x[..n]), expected);
        let mut c = [top; 4];
        field.mul_add(MatMut::new(&mut c, 2, 2, 2), MatRef::new(&x, 2, n, n), MatRef::new(&x, n, 2, 2));
        assert_eq!(c, [field.add(&top, &expected); 4]);
    }
}

#[test]
fn wide_products_agree_with_scalar_ones() {
    for field in fields() {
        for_all(4, [3, 3 * 70].map(|n| vec(0..field.order(), n)), |[a, b]| {
            let mut c = [0; 70];
            field.mul_add(
                MatMut::new(&mut c, 1, 70, 70),
                MatRef::new(&a, 1, 3, 3),
                MatRef::new(&b, 3, 70, 70),
            );
            for j in 0..70 {
                assert_eq!(c[j], (0..3).fold(0, |sum, k| field.add(&sum, &field.mul(&a[k], &b[k * 70 + j]))));
            }
        });
    }
}

#[test]
fn sizes() {
    let order = |p, elements| GaloisField::with_at_least(PrimeField::new(p).unwrap(), elements).order();
    assert_eq!([0, 2, 3, 8, 9, u64::MAX].map(|n| order(2, n)), [2, 2, 4, 8, 16, 1 << 63]);
    assert_eq!(order((1 << 61) - 1, u64::MAX), (1 << 61) - 1);
    let two = PrimeField::new(2).unwrap();
    assert!(GaloisField::new(two, 0).is_none() && GaloisField::new(two, 64).is_none());
}

#[test]
fn every_small_prime_has_its_largest_extension() {
    for base in (2..200).filter_map(|p| PrimeField::new(p).ok()) {
        let field = GaloisField::with_at_least(base, u64::MAX);
        assert_eq!(field.pow(&(field.order() - 1), field.order() - 1), 1);
    }
}
