use dvsf_field::AtInfinity;
use dvsf_linalg::Silent;
use dvsf_series::{Exact, SkewMatrix, Valuation};
use dvsf_testing::for_all;
use dvsf_testing::planted::{Planted, rings, unimodular};
use proptest::prelude::*;
use relax::{Reduction, Structure};

/// A quarter of them are singular.
fn squares() -> impl Strategy<Value = Planted> {
    unimodular(proptest::bool::weighted(0.25).prop_map(|is_singular| [is_singular.into(); 2]))
}

fn zeta(square: &Planted) -> Valuation {
    match square.zero_lines {
        [0, 0] => Valuation::Finite(-square.degrees.iter().sum::<i64>()),
        _ => Valuation::Infinite,
    }
}

#[test]
fn every_method_sees_through_unimodular_factors() {
    let mut cancelling = 0;
    for_all(100, (rings(), squares()), |(ring, planted)| {
        let (matrix, expected) = (planted.matrix(&ring), zeta(&planted));
        assert_eq!(relax::improved(&AtInfinity(ring.clone()), &matrix, None, &Silent), Ok(expected));
        assert_eq!(relax::faithful(&AtInfinity(ring.clone()), &matrix, None, &Silent), Ok(expected));
        let bound = Structure::of(&Exact::ore(&ring, &matrix)).map(|structure| -structure.degree());
        cancelling += usize::from(bound != expected.finite());
        assert_eq!(Reduction::new(&ring, matrix, &Silent).valuation(&|| Ok(false)), Ok(expected));
    });
    assert!(cancelling > 20, "{cancelling}");
}

#[test]
fn a_bound_hides_only_what_lies_above_it() {
    for_all(100, (rings(), unimodular(Just([0, 0])), -2..=2i64), |(ring, planted, margin)| {
        let matrix = planted.matrix(&ring);
        let bound = zeta(&planted).finite().unwrap() + margin;
        let expected = if margin < 0 { Valuation::SingularOrAbove(bound) } else { zeta(&planted) };
        let ring = AtInfinity(ring);
        assert_eq!(relax::improved(&ring, &matrix, Some(bound), &Silent), Ok(expected));
        assert_eq!(relax::faithful(&ring, &matrix, Some(bound), &Silent), Ok(expected));
    });
}

#[test]
fn the_recorded_steps_lead_to_a_matrix_whose_matching_bound_is_exact() {
    for_all(100, (rings(), unimodular(Just([0, 0]))), |(ring, planted)| {
        let matrix = planted.matrix(&ring);
        let mut reduction = Reduction::new(&ring, matrix.clone(), &Silent).recording();
        assert_eq!(reduction.tighten(), Ok(zeta(&planted)));
        let mut rows = matrix.into_rows();
        for step in reduction.take_steps() {
            assert_eq!(step.raise, 0);
            step.apply(&ring, &mut rows);
        }
        assert_eq!(rows, reduction.into_rows());
        let tight = SkewMatrix::new(rows.len(), rows);
        assert_eq!(Structure::of(&Exact::ore(&ring, &tight)).unwrap().degree(), planted.degrees.iter().sum());
    });
}

#[test]
fn row_reduction_finds_the_planted_rank_in_any_shape() {
    for_all(100, (rings(), unimodular([0..3usize, 0..3])), |(ring, planted)| {
        let mut reduction = Reduction::new(&ring, planted.matrix(&ring), &Silent);
        assert_eq!(reduction.reduce_rows(), Ok(planted.degrees.len()));
        let zero_rows = reduction.into_rows().iter().filter(|row| row.degree().is_none()).count();
        assert_eq!(zero_rows, planted.zero_lines[0]);
    });
}
