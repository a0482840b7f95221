use assignment::{Algorithm, Costs, Error, Float, FloatTable, Matching, Objective, Options, Pair, Weight};
use dvsf_testing::for_all;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use proptest::collection::vec;
use proptest::num::{f32 as single, f64 as double};
use proptest::prelude::*;
use proptest::sample::select;

use crate::brute::{Graph, OBJECTIVES};

/// Tables of any shape up to `most` by `most`, half of them square.
fn tables<S: Strategy + Clone>(
    most: usize,
    weight: S,
) -> impl Strategy<Value = (usize, usize, Vec<S::Value>)> {
    (0..=most, proptest::option::of(0..=most)).prop_flat_map(move |(rows, columns)| {
        let columns = columns.unwrap_or(rows);
        (Just(rows), Just(columns), vec(weight.clone(), rows * columns))
    })
}

fn exact_total<F: Float>(weights: &[F], columns: usize, matching: &Matching) -> BigRational {
    matching.pairs().map(|pair| weights[pair.row * columns + pair.column].to_exact()).sum()
}

/// All three ways to a table's answer against enumeration. `None` is a missing edge.
fn agrees_with_enumeration<F: Float + From<f32>>(
    cases: u32,
    weight: impl Strategy<Value = Option<F>> + Clone,
) {
    for_all(cases, tables(6, weight), |(rows, columns, cells)| {
        let present = || cells.iter().enumerate().filter_map(|(cell, weight)| Some((cell, (*weight)?)));
        let edges = present().map(|(cell, _)| (cell / columns, cell % columns)).collect();
        let exact: Vec<_> = present().map(|(_, weight)| weight.to_exact()).collect();
        let graph = Graph { rows, columns, edges };
        for (objective, missing) in OBJECTIVES.into_iter().zip([f32::INFINITY, f32::NEG_INFINITY]) {
            let weights: Vec<F> = cells.iter().map(|weight| weight.unwrap_or(missing.into())).collect();
            let (size, total) = graph.best(&exact, objective);
            let (table, options) = (FloatTable::new(rows, columns, &weights), Options::new(objective));
            let best = table.solve(&options).unwrap();
            assert_eq!(
                (best.matching.size(), &exact_total(&weights, columns, &best.matching)),
                (size, &total)
            );
            assert_eq!(best.total, total.to_f64().unwrap());

            let costs = table.to_costs();
            for proven in [table.solve_with_potentials(&options), costs.solve(&options)] {
                match proven {
                    Ok(proven) => {
                        assert_eq!(costs.check(&costs.proof(&proven)).as_ref(), Ok(&total));
                        assert_eq!(
                            proven.edges.iter().map(|&e| weights[e].to_exact()).sum::<BigRational>(),
                            total
                        );
                    }
                    Err(error) => assert!(error == Error::Overflow && best.total.is_infinite()),
                }
            }
        }
    });
}

fn finite_doubles() -> impl Strategy<Value = f64> + Clone {
    double::POSITIVE | double::NEGATIVE | double::NORMAL | double::SUBNORMAL | double::ZERO
}

/// A few values at each of several scales, each a few units in the last place off, so that most comparisons are close.
fn near_ties() -> impl Strategy<Value = f64> + Clone {
    let scales = select(vec![0.0, 1e-320, 1e-300, 1e-40, 1e-17, 1e-15, 0.1, 0.1, 0.1, 1e18, 1e18, 1e290]);
    (scales, -3..4, 0..3u64)
        .prop_map(|(scale, n, ulps)| f64::from_bits((scale * f64::from(n)).to_bits() + ulps))
}

#[test]
fn doubles_of_the_whole_range_of_exponents() {
    agrees_with_enumeration(150, finite_doubles().prop_map(Some));
    agrees_with_enumeration(100, (-1.0..1.0, -120..0).prop_map(|(x, e): (f64, _)| Some(x * 2f64.powi(e))));
    agrees_with_enumeration(100, select(vec![f64::MAX, f64::MIN, 1e308, 5e-324, 0.0, 1.0]).prop_map(Some));
    agrees_with_enumeration(100, select(vec![f64::MAX, 1e308, -1e307, 1e-200, 0.1, 0.3]).prop_map(Some));
    agrees_with_enumeration(100, (0..40u64).prop_map(|bits| Some(f64::from_bits(bits))));
}

#[test]
fn doubles_that_nearly_tie() {
    agrees_with_enumeration(200, near_ties().prop_map(Some));
    agrees_with_enumeration(300, (0..8).prop_map(|tenths| Some(f64::from(tenths) / 10.0)));
    agrees_with_enumeration(300, prop_oneof![Just(1e18), 0.0..0.3].prop_map(Some));
}

/// One penalty fewer must outweigh the greatest change in all the other weights.
#[test]
fn a_penalty_beside_weights_of_both_signs() {
    for penalty in [1e18, -1e18, 1e9] {
        let weights = select(vec![penalty, penalty, penalty, 1.9, -1.9, 0.1]);
        agrees_with_enumeration(200, weights.prop_map(Some));
    }
}

#[test]
fn tables_with_gaps_and_in_single_precision() {
    agrees_with_enumeration(200, proptest::option::of(near_ties()));
    let singles = single::POSITIVE | single::NEGATIVE | single::NORMAL | single::SUBNORMAL | single::ZERO;
    agrees_with_enumeration(150, proptest::option::weighted(0.8, singles));
}

/// Beyond enumeration, the checker proves the optimum, and big integers alone must find the same.
#[test]
fn larger_tables_have_the_total_of_the_exact_solver() {
    let weights = [
        near_ties().boxed(),
        (0.0..1.0).prop_map(|d: f64| -(-d * d / 0.005).exp()).boxed(),
        prop_oneof![12 => Just(1e18), 1 => 0.0..0.3].boxed(),
        (0..30).prop_map(|tenths| f64::from(tenths) / 10.0).boxed(),
    ];
    for weight in weights {
        for_all(12, (tables(40, weight), select(&OBJECTIVES)), |((rows, columns, weights), objective)| {
            let (table, options) = (FloatTable::new(rows, columns, &weights), Options::new(objective));
            let costs = table.to_costs();
            let total = costs.check(&costs.proof(&costs.solve(&options).unwrap())).unwrap();
            for options in [options, Options::new(objective).algorithm(Algorithm::ShortestPaths)] {
                assert_eq!(exact_total(&weights, columns, &table.solve(&options).unwrap().matching), total);
            }
        });
    }
}

#[test]
fn the_total_is_rounded_once() {
    for_all(
        500,
        vec(prop_oneof![near_ties(), select(vec![1.0, 2f64.powi(-53), -(2f64.powi(-54))])], 0..6),
        |terms| {
            let diagonal = Costs::from_edges(6, 6, terms.iter().enumerate().map(|(i, &term)| (i, i, term)));
            let exact: BigRational = terms.iter().map(Weight::to_exact).sum();
            assert_eq!(diagonal.minimize().unwrap().total, exact.to_f64().unwrap());
        },
    );
}

#[test]
fn a_bad_weight_is_named_wherever_it_stands() {
    for (rows, columns) in [(1, 1), (3, 20), (20, 3), (17, 17)] {
        for cell in 0..rows * columns {
            let place = Pair { row: cell / columns, column: cell % columns };
            for (bad, error) in
                [(f64::NAN, Error::NotANumber(place)), (f64::NEG_INFINITY, Error::Unbounded(place))]
            {
                let mut weights: Vec<f64> = (0..rows * columns).map(|k| (k * k % 13) as f64).collect();
                weights[cell] = bad;
                let table = FloatTable::new(rows, columns, &weights);
                assert_eq!(table.minimize().unwrap_err(), error);
                assert_eq!(
                    table.solve_with_potentials(&Options::new(Objective::Minimize)).unwrap_err(),
                    error
                );
            }
        }
    }
}

#[test]
fn a_long_search_can_be_cancelled() {
    let weights: Vec<f64> =
        (0..400 * 400).map(|cell| f64::from((cell / 400 + 1) * (cell % 400 + 1))).collect();
    let options = Options::new(Objective::Minimize).cancel_when(&|| true);
    assert_eq!(FloatTable::new(400, 400, &weights).solve(&options), Err(Error::Cancelled));
}
