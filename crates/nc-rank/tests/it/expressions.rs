use dvsf_linalg::{Lu, product};
use dvsf_testing::for_all;
use nc_rank::Expression::{Constant, Power, Product, Sum, Symbol};
use nc_rank::check::Invalid;
use nc_rank::{
    Entry, Error, Expression, ExpressionMatrix, Field, Linearised, Matrix, Method, PrimeField, Silent,
};
use proptest::array::{uniform2, uniform4};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::rng;

const P: u64 = (1 << 31) - 1;

type Formula = Expression<u64>;

fn field() -> PrimeField {
    PrimeField::new(P).unwrap()
}

fn minus(a: Formula, b: Formula) -> Formula {
    Sum(vec![a, Product(vec![Constant(P - 1), b])])
}

fn linearise(size: usize, entries: Vec<Formula>) -> Result<Linearised<u64>, Error> {
    let entries =
        entries.into_iter().enumerate().map(|(k, value)| Entry { row: k / size, column: k % size, value });
    ExpressionMatrix { rows: size, columns: size, entries: entries.collect() }.linearise(&field())
}

fn rank(size: usize, entries: Vec<Formula>) -> Result<usize, Error> {
    let linear = linearise(size, entries)?;
    let answer = linear.solve(&field(), Method::BlowUp, &mut rng(1), &Silent)?;
    linear.check(&field(), &answer).unwrap();
    Ok(answer.rank)
}

fn commutator() -> Formula {
    minus(Product(vec![Symbol(0), Symbol(1)]), Product(vec![Symbol(1), Symbol(0)]))
}

/// Formulas in two symbols, nested at most `depth` deep.
fn formulas(depth: usize) -> BoxedStrategy<Formula> {
    let leaf = prop_oneof![select(&[0, 1, P - 1][..]).prop_map(Constant), (0..2usize).prop_map(Symbol)];
    if depth == 0 {
        return leaf.boxed();
    }
    let inner = formulas(depth - 1);
    prop_oneof![
        2 => leaf,
        2 => uniform2(inner.clone()).prop_map(|[a, b]| minus(a, b)),
        1 => vec(inner.clone(), 0..4).prop_map(Product),
        1 => (inner, -2..3i64).prop_map(|(base, exponent)| Power(Box::new(base), exponent)),
    ]
    .boxed()
}

/// The value at 4 × 4 matrices, or `None` if a singular one is inverted.
fn evaluate(formula: &Formula, point: &[Matrix<u64>]) -> Option<Matrix<u64>> {
    let (field, one) = (field(), Matrix::identity(&field(), 4));
    let add =
        |a: Matrix<u64>, b: Matrix<u64>| Matrix::from_fn(4, 4, |i, j| field.add(&a[(i, j)], &b[(i, j)]));
    match formula {
        Constant(c) => Some(one.map(|x| x * c)),
        Symbol(k) => Some(point[*k].clone()),
        Sum(terms) => {
            terms.iter().try_fold(one.map(|_| 0), |sum, term| Some(add(sum, evaluate(term, point)?)))
        }
        Product(factors) => {
            factors.iter().try_fold(one, |a, b| Some(product(&field, &a, &evaluate(b, point)?)))
        }
        Power(base, exponent) => {
            let base = evaluate(base, point)?;
            let base = if *exponent < 0 { Lu::new(&field, base).inverse()? } else { base };
            Some((0..exponent.abs()).fold(one, |a, _| product(&field, &a, &base)))
        }
        _ => unreachable!(),
    }
}

#[test]
fn linearising_agrees_with_evaluating_at_matrices() {
    // The point must stay generic, so it does not shrink.
    let points = uniform2(vec(0..P, 16).prop_map(|entries| Matrix::new(4, 4, entries))).no_shrink();
    let entries = uniform4(prop_oneof![formulas(0), formulas(1), formulas(2), formulas(3)]);
    let mut seen = [0; 4];
    for_all(400, (entries, proptest::option::of(formulas(2)), points), |(entries, factor, point)| {
        let mut entries = entries.to_vec();
        if let Some(factor) = factor {
            // The lower row becomes a left multiple of the upper.
            (0..2).for_each(|j| entries[2 + j] = Product(vec![factor.clone(), entries[j].clone()]));
        }
        let values: Option<Vec<_>> = entries.iter().map(|entry| evaluate(entry, &point)).collect();
        let whole =
            values.map(|blocks| Matrix::from_fn(8, 8, |i, j| blocks[i / 4 * 2 + j / 4][(i % 4, j % 4)]));
        let expected = whole.map(|whole| dvsf_linalg::rank(&field(), whole) / 4);
        assert_eq!(rank(2, entries).ok(), expected);
        seen[expected.unwrap_or(3)] += 1;
    });
    assert!(seen.iter().all(|&count| count > 0), "{seen:?}");
}

#[test]
fn the_zero_test_and_substitution_agree_with_the_linearisation() {
    let points = uniform2(vec(0..P, 16).prop_map(|entries| Matrix::new(4, 4, entries))).no_shrink();
    let mut zeros = 0;
    for_all(400, (uniform2(formulas(2)), formulas(1), any::<bool>(), points), |([a, b], c, swaps, point)| {
        // (a + b) c - a c - b c is zero, but seldom with c a in place of a c.
        let first = if swaps { vec![c.clone(), a.clone()] } else { vec![a.clone(), c.clone()] };
        let whole = Product(vec![Sum(vec![a, b.clone()]), c.clone()]);
        let formula = minus(minus(whole, Product(first)), Product(vec![b, c]));
        assert_eq!(formula.at_matrices(&field(), 4, &point, &mut |&c| Some(c)), evaluate(&formula, &point));
        if let Some(is_zero) = formula.is_zero_polynomial(&field(), &|| true) {
            assert_eq!(rank(1, vec![formula]), Ok(usize::from(!is_zero)));
            zeros += usize::from(is_zero);
        }
    });
    assert!((100..380).contains(&zeros), "{zeros}");
}

#[test]
fn the_order_of_factors_matters() {
    let (x, y) = (|| Symbol(0), || Symbol(1));
    assert_eq!(rank(1, vec![commutator()]), Ok(1));
    let inverse_of_product = |a, b| minus(Product(vec![x(), y()]).inverse(), Product(vec![a, b]));
    assert_eq!(rank(1, vec![inverse_of_product(y().inverse(), x().inverse())]), Ok(0));
    assert_eq!(rank(1, vec![inverse_of_product(x().inverse(), y().inverse())]), Ok(1));
    assert_eq!(rank(2, vec![Constant(1), y(), x(), Product(vec![x(), y()])]), Ok(1));
    assert_eq!(rank(2, vec![Constant(1), y(), x(), Product(vec![y(), x()])]), Ok(2));
}

#[test]
fn an_inverse_of_zero_is_refused_even_where_it_would_drop_out() {
    let bad = || minus(Product(vec![Symbol(0), Symbol(0).inverse()]), Constant(1)).inverse();
    for entry in [bad(), bad().inverse(), Product(vec![Constant(0), bad()]), Power(Box::new(bad()), 0)] {
        let entries = vec![Symbol(0), Symbol(1), entry, Constant(1)];
        assert_eq!(rank(2, entries), Err(Error::InverseOfZero { row: 1, column: 0, denominator: 1 }));
    }
}

#[test]
fn a_proof_must_show_that_each_denominator_is_not_zero() {
    let good = linearise(1, vec![Power(Box::new(Symbol(0).inverse()), 0)]).unwrap();
    let bad = linearise(1, vec![Power(Box::new(minus(Symbol(0), Symbol(0)).inverse()), 0)]).unwrap();
    let answer = good.solve(&field(), Method::BlowUp, &mut rng(1), &Silent).unwrap();
    assert_eq!(bad.check(&field(), &answer), Err(Invalid::Denominator));
}

#[test]
fn the_commutative_rank_may_be_undefined() {
    let commutative = |entry| {
        let found =
            linearise(1, vec![entry]).unwrap().commutative_rank(&field(), None, 1e-9, &mut rng(1), &Silent);
        found.unwrap().map(|found| found.rank)
    };
    assert_eq!(commutative(commutator()), Some(0));
    assert_eq!(commutative(commutator().inverse()), None);
    assert_eq!(commutative(Symbol(0).inverse()), Some(1));
}

#[test]
fn a_huge_power_is_refused() {
    assert!(matches!(rank(1, vec![Power(Box::new(Symbol(0)), i64::MIN)]), Err(Error::TooManyFactors { .. })));
}
