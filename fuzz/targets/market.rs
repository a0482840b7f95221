//! A Matrix Market file is refused, or its matrix is the sum of its entries.
#![no_main]

use std::collections::BTreeMap;

use dvsf_field::{Field, Ring};
use dvsf_text::{MatrixMarket, Options, Problem, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let Ok(file) = MatrixMarket::new(&text) else { return };
    let is_tall = file.rows() > 10_000;
    let entries: Result<Vec<_>, _> = file.collect();
    if is_tall {
        return;
    }
    let Ok(problem) = Problem::from_matrix_market(&[&text], &Options::default()) else { return };
    let field = problem.operator().field();
    let unit = field.generator("i").unwrap_or(field.zero());
    let mut sums = BTreeMap::new();
    for entry in entries.expect("the two readers accept the same files") {
        let value = field.add(&entry.real.into(), &field.mul(&unit, &entry.imaginary.into()));
        let sum = sums.entry((entry.row, entry.column)).or_insert(field.zero());
        *sum = field.add(sum, &value);
    }
    sums.retain(|_, sum| !sum.is_zero());
    assert_eq!(sums.len(), problem.matrix().term_count());
    for (row, terms) in problem.matrix().rows().iter().enumerate() {
        assert!(terms.terms().iter().all(|term| sums[&(row, term.column)] == term.coefficient));
    }
});
