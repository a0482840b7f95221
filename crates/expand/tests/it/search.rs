use dvsf_field::{Commuting, Field, Ore, Quaternions};
use dvsf_linalg::Silent;
use dvsf_series::{Exact, SkewMatrix, SkewRow, Term, Valuation};
use dvsf_testing::for_all;
use dvsf_testing::planted::{Planted, biproper, rings};
use proptest::prelude::*;

/// A direct sum with an identity of this size is sparse enough to be expanded by sparse elimination.
const PADDING: usize = 70;

fn finds_exponents(ring: &impl Ore<Field = Quaternions>, planted: &Planted, bound: Option<i64>) {
    let matrix = planted.matrix(ring);
    let found = expand::exponents(&Exact::ore(ring, &matrix), bound, &Silent).unwrap();
    assert_eq!(found.values(), planted.exponents(bound));
    match found.rank() {
        Some(rank) => assert_eq!(rank, planted.degrees.len()),
        None => assert!(bound.is_some()),
    }
}

#[test]
fn dense_expansion_finds_the_planted_exponents_up_to_any_bound() {
    let cases = (rings(), biproper([0..2usize, 0..2]), proptest::option::of(-5..=1i64));
    for_all(100, cases, |(ring, planted, bound)| {
        finds_exponents(&ring, &planted, bound);
        // Where s commutes, Ω is block Toeplitz and has an elimination of its own.
        finds_exponents(&Commuting(Quaternions), &planted, bound);
    });
}

#[test]
fn sparse_expansion_finds_the_planted_exponents() {
    for_all(40, (rings(), biproper([0..2usize, 0..2])), |(ring, planted)| {
        let block = planted.matrix(&ring);
        let columns = block.column_count()..block.column_count() + PADDING;
        let unit = |column| {
            SkewRow::new(&Quaternions, vec![Term { column, power: 0, coefficient: Quaternions.one() }])
        };
        let matrix =
            SkewMatrix::new(columns.end, block.into_rows().into_iter().chain(columns.map(unit)).collect());
        let expansion = Exact::ore(&ring, &matrix);
        assert!(!expand::is_dense(&expansion));
        let found = expand::exponents(&expansion, None, &Silent).unwrap();
        assert_eq!(found.values(), [planted.exponents(None), vec![0; PADDING]].concat());
    });
}

#[test]
fn the_valuation_is_the_sum_of_the_planted_exponents() {
    let squares = biproper((0..2usize).prop_map(|count| [count; 2]));
    for_all(100, (rings(), squares), |(ring, planted)| {
        let expected = match planted.zero_lines {
            [0, 0] => Valuation::Finite(planted.exponents(None).iter().sum()),
            _ => Valuation::Infinite,
        };
        assert_eq!(
            expand::valuation(&Exact::ore(&ring, &planted.matrix(&ring)), None, &Silent),
            Ok(expected)
        );
    });
}
