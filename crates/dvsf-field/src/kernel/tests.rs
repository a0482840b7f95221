//! Each kernel against the portable one, and that against 128-bit division, on operands that provoke overflow.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::{Axpy, Dot, Kernel, MulAdd, Scale};
use crate::{MatMut, MatRef, PrimeField};

/// The primes on both sides of every power of two at which some word or double fills up.
fn fields() -> impl Iterator<Item = PrimeField> {
    let near = |bits: u32| {
        let below = (2..=1 << bits).rev().find_map(|n| PrimeField::new(n).ok());
        [below, (1 << bits..1 << 63).find_map(|n| PrimeField::new(n).ok())]
    };
    [1, 2, 25, 26, 32, 49, 50, 51, 54, 62, 63].into_iter().flat_map(near).flatten()
}

fn kernels() -> impl Iterator<Item = Kernel> {
    Kernel::ALL.iter().copied().filter(|kernel| kernel.is_supported())
}

/// Style 0 is the largest residue throughout, 1 is uniform, 2 mixes the extremes, and 3 is nearly all zero.
fn residues(rng: &mut StdRng, p: u64, style: usize, len: usize) -> Vec<u64> {
    let entry = |_| match style % 4 {
        0 => p - 1,
        1 => rng.random_range(0..p),
        2 => [0, 1, p / 2, p.div_ceil(2), p - 2, p - 1][rng.random_range(0..6)],
        _ => rng.random_range(0..p) * u64::from(rng.random_ratio(1, 200)),
    };
    (0..len).map(entry).collect()
}

fn mul_add(p: u64, c: u64, a: u64, b: u64) -> u64 {
    ((u128::from(c) + u128::from(a) * u128::from(b)) % u128::from(p)) as u64
}

#[test]
fn vectors() {
    let rng = &mut StdRng::seed_from_u64(0);
    for field in fields() {
        let p = field.modulus();
        for (len, style) in
            (0..18).chain([256, 257, 2048, 4101]).flat_map(|len| (0..3).map(move |s| (len, s)))
        {
            let (x, y) = (residues(rng, p, style, len), residues(rng, p, style, len));
            let a = residues(rng, p, style, 1)[0];
            let dot = x.iter().zip(&y).fold(0, |sum, (&x, &y)| mul_add(p, sum, x, y));
            let axpy: Vec<u64> = x.iter().zip(&y).map(|(&x, &y)| mul_add(p, y, a, x)).collect();
            let scaled: Vec<u64> = x.iter().map(|&x| mul_add(p, 0, a, x)).collect();
            for kernel in kernels() {
                let (mut new_x, mut new_y) = (x.clone(), y.clone());
                kernel.run(&field, Axpy { y: &mut new_y, a, x: &x });
                kernel.run(&field, Scale { a, x: &mut new_x });
                assert_eq!(kernel.run(&field, Dot { x: &x, y: &y }), dot, "{kernel}, p = {p}");
                assert!(new_y == axpy && new_x == scaled, "{kernel}, p = {p}, length {len}");
            }
        }
    }
}

/// The matrices lie within wider arrays, whose margins must neither count nor change.
fn check_product(field: &PrimeField, rng: &mut StdRng, [m, k, n]: [usize; 3], style: usize) {
    let p = field.modulus();
    let margin = rng.random_range(0..3);
    let a = residues(rng, p, style, m * (k + margin));
    let (b, c) = (residues(rng, p, style % 3, k * (n + margin)), residues(rng, p, style, m * (n + margin)));
    let (a, b) = (MatRef::new(&a, m, k, k + margin), MatRef::new(&b, k, n, n + margin));
    let mut expected = c.clone();
    for (i, j) in (0..m).flat_map(|i| (0..n).map(move |j| (i, j))) {
        let entry = &mut expected[i * (n + margin) + j];
        *entry = (0..k).fold(*entry, |sum, l| mul_add(p, sum, a.row(i)[l], b.row(l)[j]));
    }
    for kernel in kernels() {
        let mut found = c.clone();
        kernel.run(field, MulAdd { c: MatMut::new(&mut found, m, n, n + margin), a, b });
        assert!(found == expected, "{kernel}, p = {p}, {m} x {k} x {n}, style {style}");
    }
}

#[test]
fn products_at_full_depth() {
    let rng = &mut StdRng::seed_from_u64(1);
    for field in fields() {
        for shape in [[13, 256, 33], [12, 511, 32], [5, 256, 9], [3, 2100, 2]] {
            (0..3).for_each(|style| check_product(&field, rng, shape, style));
        }
    }
}

#[test]
fn products_of_every_shape() {
    let rng = &mut StdRng::seed_from_u64(2);
    for field in fields() {
        for style in 0..16 {
            let shape = [20, 70, 70].map(|most| rng.random_range(0..most));
            check_product(&field, rng, shape, style);
        }
    }
    let field = PrimeField::random(rng);
    for shape in [[14, 259, 420], [2, 70, 1700], [0, 40, 40], [40, 0, 40], [40, 40, 0]] {
        check_product(&field, rng, shape, 1);
    }
}

#[test]
fn names_round_trip() {
    for (index, &kernel) in Kernel::ALL.iter().enumerate() {
        assert_eq!((kernel.to_string().parse(), kernel as usize), (Ok(kernel), index));
    }
    assert!("sse".parse::<Kernel>().is_err());
}
