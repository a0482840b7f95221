use dvsf_linalg::{Cancelled, Silent};
use dvsf_series::{Exponents, SearchBound};
use dvsf_testing::for_all;
use expand::{Ranks, climb};
use proptest::collection::vec;
use proptest::prelude::*;

/// The ranks of a diagonal matrix of powers of π, and what else the search is told of it.
struct Diagonal {
    exponents: Vec<i64>,
    lowest: i64,
    ceiling: Option<usize>,
    valuation: Option<i64>,
}

impl Ranks for Diagonal {
    type Error = Cancelled;

    fn rank(&mut self, mu: usize) -> Result<usize, Cancelled> {
        Ok(self.exponents.iter().map(|exponent| mu.saturating_sub((exponent - self.lowest) as usize)).sum())
    }

    fn ceiling(&mut self, _: usize) -> Result<Option<usize>, Cancelled> {
        Ok(self.ceiling)
    }

    fn valuation(&self) -> Option<i64> {
        self.valuation
    }
}

#[test]
fn no_true_hint_changes_the_exponents() {
    let cases = (-5..=5i64, vec(0..8i64, 0..6), 0..3usize, proptest::option::of(0..2usize), any::<bool>());
    for_all(1000, cases, |(lowest, heights, zero_lines, excess, knows_valuation)| {
        let exponents: Vec<i64> = heights.iter().map(|height| lowest + height).collect();
        let size = exponents.len() + zero_lines;
        let mut ranks = Diagonal {
            exponents: exponents.clone(),
            lowest,
            ceiling: excess.map(|excess| exponents.len() + excess),
            valuation: (knows_valuation && zero_lines == 0).then(|| exponents.iter().sum()),
        };
        let highest = exponents.iter().copied().max().unwrap_or(lowest);
        let found = climb(&mut ranks, SearchBound::polynomial(size, lowest, vec![highest; size]), &Silent);
        assert_eq!(found, Ok(Exponents::new(exponents)));
    });
}
