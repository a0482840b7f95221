//! Strategies for small weighted matrices.

use edmonds::{Field, Term};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::term;

/// Terms with entries of 1 and -1, which can be read over any field.
#[derive(Clone, Debug)]
pub(crate) struct SmallTerms {
    /// Whether each entry has its negative across the diagonal.
    skew: bool,
    /// Whether there are only three symbols, so that a symbol has several powers.
    shared: bool,
    /// The power of each term, and the places of its ones.
    terms: Vec<(i64, Vec<(usize, usize)>)>,
}

impl SmallTerms {
    pub(crate) fn over<F: Field>(&self, field: &F) -> Vec<Term<F::Elem>> {
        let build = |(k, (power, places)): (usize, &(i64, Vec<_>))| {
            let entries = places.iter().flat_map(|&(i, j)| [(i, j, 1), (j, i, -i64::from(self.skew))]);
            term(field, if self.shared { k % 3 } else { k }, *power, &Vec::from_iter(entries))
        };
        self.terms.iter().enumerate().map(build).collect()
    }
}

pub(crate) fn small_terms(
    size: usize,
    shared: impl Strategy<Value = bool>,
) -> impl Strategy<Value = SmallTerms> {
    let terms = vec((-2..3i64, vec((0..size, 0..size), 1..3)), size..=3 * size);
    (proptest::bool::weighted(0.4), shared, terms).prop_map(|(skew, shared, terms)| SmallTerms {
        skew,
        shared,
        terms,
    })
}
