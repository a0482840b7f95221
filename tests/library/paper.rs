//! The paper's results, on the generic algorithms. `docs/theory.md` says which test checks which.

use std::num::NonZeroUsize;

use dvsf_field::{AtInfinity, Differential, Field, Ore, Rationals, Ring, Root};
use dvsf_linalg::{Matrix, Silent, product, rank};
use dvsf_series::{Exact, Series, SeriesMatrix, SkewMatrix, SkewRow, Valuation, eliminate, smith_form};
use expand::legendre::{concave_conjugate, convex_conjugate};
use rand::Rng;
use relax::hybrid::SignatureMatrix;
use relax::{Reduction, Structure};

use crate::euclid;
use crate::planting::{Planter, Skew};
use crate::rings::{q_derivative, quaternions};

macro_rules! over_both_rings {
    ($($property:ident: $trials:expr,)*) => {$(
        mod $property {
            #[test]
            fn quaternions() {
                let mut planter = super::quaternions();
                (0..$trials).for_each(|_| super::$property(&mut planter));
            }

            #[test]
            fn q_derivative() {
                let mut planter = super::q_derivative();
                (0..$trials).for_each(|_| super::$property(&mut planter));
            }
        }
    )*};
}

over_both_rings! {
    methods_agree_with_euclid: 30,
    methods_find_planted_exponents: 4,
    zeta_adds_over_products: 10,
    zeta_lies_between_the_matching_bound_and_ln: 30,
    truncation_keeps_zeta: 10,
    omega_is_multiplicative: 10,
    zeta_k_is_the_least_minor: 15,
    s_a_t_is_the_diagonal_form: 10,
    zeta_and_omega_are_conjugate: 10,
    minors_obey_the_exchange_axiom: 5,
}

/// ζ, on which every method must agree.
fn zeta<R: Ore>(ring: &R, matrix: &Skew<R>) -> Valuation {
    let (series, expansion) = (AtInfinity(ring.clone()), Exact::ore(ring, matrix));
    let found = [
        relax::improved(&series, matrix, None, &Silent),
        relax::faithful(&series, matrix, None, &Silent),
        expand::valuation(&expansion, None, &Silent),
        Reduction::new(ring, matrix.clone(), &Silent).tighten(),
        Reduction::new(ring, matrix.clone(), &Silent).valuation(&|| Ok(false)),
        SignatureMatrix::new(&expansion).valuation(&expansion, &Silent),
    ];
    assert!(found.iter().all(|one| *one == found[0]), "{found:?} for {matrix:?}");
    found[0].unwrap()
}

/// ζ_0, ..., ζ_r, on which every method must agree.
fn zetas<R: Ore>(ring: &R, matrix: &Skew<R>) -> Vec<i64> {
    let found = expand::exponents(&Exact::ore(ring, matrix), None, &Silent).unwrap();
    assert_eq!(eliminate(&AtInfinity(ring.clone()), matrix, None, &Silent).unwrap().exponents, found);
    assert_eq!(dvsf_systems::exponents(&Exact::ore(ring, matrix), &Silent).unwrap(), found);
    let by_rows = Reduction::new(ring, matrix.clone(), &Silent).exponents(found.rank().unwrap());
    assert_eq!(by_rows.unwrap().unwrap(), found);
    found.zeta()
}

fn square<R: Ore>(planter: &mut Planter<R>) -> Skew<R> {
    let size = planter.rng.random_range(1..=3);
    planter.tangled(size, size)
}

fn any_shape<R: Ore>(planter: &mut Planter<R>) -> Skew<R> {
    let (rows, columns) = (planter.rng.random_range(1..=3), planter.rng.random_range(1..=3));
    planter.tangled(rows, columns)
}

fn omega<R: Ore>(ring: &R, matrix: &Skew<R>, top: i64, mu: usize) -> Matrix<<R::Field as Field>::Elem> {
    let sparse = expand::expanded_matrix(&Exact::ore(ring, matrix), top, mu);
    let mut dense = Matrix::zero(ring.field(), sparse.rows(), sparse.columns());
    (0..sparse.rows()).for_each(|i| sparse.row(i).iter().for_each(|(j, x)| dense[(i, j)] = x.clone()));
    dense
}

fn methods_agree_with_euclid<R: Ore>(planter: &mut Planter<R>) {
    let matrix = square(planter);
    let degree = euclid::echelon(&planter.ring, &matrix).degree();
    assert_eq!(
        zeta(&planter.ring, &matrix),
        degree.map_or(Valuation::Infinite, |degree| Valuation::Finite(-degree))
    );
}

fn methods_find_planted_exponents<R: Ore>(planter: &mut Planter<R>) {
    let (matrix, exponents) = planter.layered(3, 3, 3);
    assert_eq!(zeta(&planter.ring, &matrix), Valuation::Finite(exponents.iter().sum()));
    let (matrix, exponents) = planter.layered(3, 4, 2);
    assert_eq!(zetas(&planter.ring, &matrix), [0, exponents[0], exponents[0] + exponents[1]]);
}

fn zeta_adds_over_products<R: Ore>(planter: &mut Planter<R>) {
    let (a, b) = (planter.tangled(2, 2), planter.tangled(2, 2));
    let [a, b, both] =
        [&a, &b, &planter.product(&[&a, &b])].map(|matrix| zeta(&planter.ring, matrix).finite());
    assert_eq!(both, a.zip(b).map(|(a, b)| a + b));
}

fn zeta_lies_between_the_matching_bound_and_ln<R: Ore>(planter: &mut Planter<R>) {
    let matrix = square(planter);
    let bound = Structure::of(&Exact::ore(&planter.ring, &matrix)).map(|structure| structure.degree());
    let degree = euclid::echelon(&planter.ring, &matrix).degree();
    assert!(degree <= bound, "{degree:?} is above {bound:?}");

    // A s^-l is a polynomial of degree l in π. The bound that the methods are given is far above ln.
    let (l, n) = (matrix.degree().unwrap_or(0), matrix.row_count());
    let rows = matrix.into_rows().into_iter().map(|row| row.shifted_right(|_| -l));
    let in_pi = SkewMatrix::new(n, rows.collect());
    let found = relax::improved(&AtInfinity(planter.ring.clone()), &in_pi, Some(1000), &Silent).unwrap();
    assert_eq!(found.finite(), degree.map(|degree| l * n as i64 - degree));
    assert!(found.finite().is_none_or(|zeta| (0..=l * n as i64).contains(&zeta)));
}

fn truncation_keeps_zeta<R: Ore>(planter: &mut Planter<R>) {
    let (matrix, exponents) = planter.layered(3, 3, 3);
    let (top, whole) = (-exponents[0], exponents.iter().sum::<i64>());
    let excess = whole + 3 * top;
    let truncated = |most: i64| {
        let kept =
            |row: &SkewRow<_>| row.terms().iter().filter(|term| top - term.power <= most).cloned().collect();
        SkewMatrix::new(
            3,
            matrix.rows().iter().map(|row| SkewRow::new(planter.ring.field(), kept(row))).collect(),
        )
    };
    assert_eq!(zeta(&planter.ring, &truncated(excess)), Valuation::Finite(whole));
    if excess > 0 {
        assert!(zeta(&planter.ring, &truncated(excess - 1)) >= Valuation::Finite(whole));
    }
}

fn omega_is_multiplicative<R: Ore>(planter: &mut Planter<R>) {
    // A s^-1 and s B s^-2 are proper, and their product is A B s^-2.
    let (a, b) = (planter.random(2, 3, 1), planter.random(3, 2, 1));
    let (ring, field) = (&planter.ring, planter.ring.field());
    let raised = SkewMatrix::new(2, b.rows().iter().map(|row| row.shifted(ring, 1)).collect());
    let left = product(field, &omega(ring, &a, 1, 4), &omega(ring, &raised, 2, 4));
    let right = omega(ring, &a.mul(ring, &b), 2, 4);
    assert!(left.entries().iter().zip(right.entries()).all(|(x, y)| field.equal(x, y)));
}

fn zeta_k_is_the_least_minor<R: Ore>(planter: &mut Planter<R>) {
    let (matrix, ring) = (any_shape(planter), &planter.ring);
    let least = euclid::zeta(ring, &matrix);
    assert_eq!(zetas(ring, &matrix), least);
    let (mut rows, mut columns) = (0, 0);
    let pivots = eliminate(&AtInfinity(ring.clone()), &matrix, None, &Silent).unwrap().pivots;
    assert_eq!(pivots.len() + 1, least.len());
    for (pivot, zeta) in pivots.iter().zip(&least[1..]) {
        (rows, columns) = (rows | 1 << pivot.row, columns | 1 << pivot.column);
        assert_eq!(euclid::minor(ring, &matrix, rows, columns), Some(-zeta));
    }
}

fn s_a_t_is_the_diagonal_form<R: Ore>(planter: &mut Planter<R>) {
    let (matrix, ring) = (any_shape(planter), AtInfinity(planter.ring.clone()));
    let (field, terms) = (ring.field(), 5);
    let form = smith_form(&ring, &matrix, None, terms, &Silent).unwrap();
    for side in [&form.left, &form.right] {
        assert!((0..side.rows()).all(|i| (0..side.rows()).all(|j| side[(i, j)].valuation_at_least() >= 0)));
        assert_eq!(rank(field, side.coefficient(field, 0).unwrap()), side.rows());
    }
    let precision = i64::from(terms) - matrix.degree().unwrap_or(0);
    let found =
        form.left.mul(&ring, &SeriesMatrix::new(&ring, &matrix, precision).unwrap()).mul(&ring, &form.right);
    for (i, j) in (0..found.rows()).flat_map(|i| (0..found.columns()).map(move |j| (i, j))) {
        let expected = match form.exponents.values().get(i).filter(|_| i == j) {
            Some(&exponent) => Series::monomial(field, field.one(), exponent, precision),
            None => Series::zero(precision),
        };
        assert_eq!(found[(i, j)].sub(field, &expected).valuation_at_least(), precision);
    }
}

fn zeta_and_omega_are_conjugate<R: Ore>(planter: &mut Planter<R>) {
    let (matrix, ring) = (any_shape(planter), &planter.ring);
    let top = matrix.degree().unwrap_or(0);
    let zeta: Vec<i64> =
        euclid::zeta(ring, &matrix).iter().zip(0..).map(|(zeta, k)| zeta + k * top).collect();
    let last = zeta.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0) as usize;
    let minus_omega: Vec<_> =
        (0..=last + 1).map(|mu| -(rank(ring.field(), omega(ring, &matrix, top, mu)) as i64)).collect();
    assert!(minus_omega.iter().zip(0..).all(|(&value, mu)| concave_conjugate(&zeta, mu) == Some(value)));
    assert!(zeta.iter().zip(0..).all(|(&value, k)| convex_conjugate(&minus_omega, k) == Some(value)));
}

fn minors_obey_the_exchange_axiom<R: Ore>(planter: &mut Planter<R>) {
    let (matrix, ring) = (planter.tangled(3, 3), AtInfinity(planter.ring.clone()));
    let degree = |(rows, columns): (u32, u32)| {
        let minor = matrix.select(&euclid::members(rows), &euclid::members(columns));
        relax::improved(&ring, &minor, None, &Silent).unwrap().finite().map(|zeta| -zeta)
    };
    // A minor is a base of (I A): the rows that it leaves out, and its columns.
    let bases: std::collections::HashMap<u32, i64> = euclid::minors(&matrix)
        .into_iter()
        .filter_map(|(rows, columns)| Some((rows ^ 7 | columns << 3, degree((rows, columns))?)))
        .collect();
    for ((&a, first), (&b, second)) in bases.iter().flat_map(|a| bases.iter().map(move |b| (a, b))) {
        for i in euclid::members(a & !b) {
            let exchanged =
                |j: usize| Some(bases.get(&(a ^ 1 << i ^ 1 << j))? + bases.get(&(b ^ 1 << i ^ 1 << j))?);
            assert!(euclid::members(b & !a).into_iter().any(|j| exchanged(j) >= Some(first + second)));
        }
    }
}

#[test]
fn a_root_exceeds_ln() {
    for k in 1..6 {
        let ring = Root::new(Differential::new(Rationals), NonZeroUsize::new(k).unwrap()).unwrap();
        let field = ring.field();
        let matrix = SkewMatrix::from_fn(field, 2, 2, |i, j| {
            let coefficient = field.pow(&field.variable(), j as u64);
            if i == 0 { vec![field.zero(), coefficient] } else { vec![coefficient] }
        });
        let zeta = k as i64 + 1;
        for (bound, expected) in
            [(zeta, Valuation::Finite(zeta)), (zeta - 1, Valuation::SingularOrAbove(zeta - 1))]
        {
            assert_eq!(relax::improved(&ring, &matrix, Some(bound), &Silent), Ok(expected));
            assert_eq!(relax::faithful(&ring, &matrix, Some(bound), &Silent), Ok(expected));
            assert_eq!(expand::valuation(&Exact::new(&ring, &matrix), Some(bound), &Silent), Ok(expected));
        }
        assert_eq!(relax::improved(&ring, &matrix, None, &Silent), Err(dvsf_series::Error::NoBound));
    }
}
