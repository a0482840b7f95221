use dvsf_field::AtInfinity;
use dvsf_linalg::Silent;
use dvsf_series::eliminate;

use crate::planted::{planted, rings};
use crate::property::for_all;

#[test]
fn elimination_finds_the_planted_exponents_up_to_any_bound() {
    let cases = (rings(), planted([0..2usize, 0..2]), proptest::option::of(-5..=1i64));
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
