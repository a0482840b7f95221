use dvsf_field::AtInfinity;
use dvsf_linalg::Silent;
use dvsf_series::eliminate;
use dvsf_testing::for_all;
use dvsf_testing::planted::{biproper, rings};

#[test]
fn elimination_finds_the_planted_exponents_up_to_any_bound() {
    let cases = (rings(), biproper([0..2usize, 0..2]), proptest::option::of(-5..=1i64));
    for_all(200, cases, |(ring, planted, bound)| {
        let matrix = planted.matrix(&ring);
        let found = eliminate(&AtInfinity(ring), &matrix, bound, &Silent).unwrap().exponents;
        assert_eq!(found.values(), planted.exponents(bound));
        match found.rank() {
            Some(rank) => assert_eq!(rank, planted.degrees.len()),
            None => assert!(bound.is_some()),
        }
    });
}
