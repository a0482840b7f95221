use dvsf_testing::for_all;
use proptest::collection::vec;
use proptest::prelude::*;

use super::cells::View;
use super::kernel::Kernel;
use super::ties;

/// The kernels do the same operations on each column, so even ties are broken alike.
#[test]
fn every_kernel_finds_the_matching_of_the_portable_one() {
    let weight = prop_oneof![
        -1.0..1.0,
        (0..5).prop_map(|tenths| f64::from(tenths) / 10.0),
        (-300..0).prop_map(|exponent| -(1.7f64.powi(exponent))),
    ];
    let tables = (1..30usize, 0..20usize).prop_flat_map(move |(rows, spare)| {
        (Just(rows), vec(weight.clone(), rows * (rows + spare.saturating_sub(8))))
    });
    for_all(200, (tables, prop_oneof![Just(1.0), Just(-1.0)]), |((rows, cells), sign)| {
        let table = View { rows, columns: cells.len() / rows, cells: &cells, sign };
        let found: Vec<_> =
            Kernel::available().map(|kernel| ties::solve(table, kernel, &|| false).ok().flatten()).collect();
        let portable = found.last().unwrap();
        assert!(portable.is_some(), "floating point gave up");
        assert!(found.iter().all(|matching| matching == portable));
    });
}
