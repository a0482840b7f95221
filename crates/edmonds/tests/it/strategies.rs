//! Strategies for small weighted matrices, and for the changes of basis that hide their structure.

use dvsf_linalg::{Matrix, rank};
use edmonds::{Field, GaloisField, Ground, PrimeField, Rational, Rationals, Term};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::term;

/// A field with a strategy for its elements.
pub(crate) trait Elements: Ground + 'static {
    fn elements(&self) -> BoxedStrategy<Self::Elem>;
}

impl Elements for Rationals {
    fn elements(&self) -> BoxedStrategy<Rational> {
        (-8..=8i64).prop_map_into().boxed()
    }
}

impl Elements for GaloisField {
    fn elements(&self) -> BoxedStrategy<u64> {
        (0..self.order()).boxed()
    }
}

impl Elements for PrimeField {
    fn elements(&self) -> BoxedStrategy<u64> {
        (0..self.modulus()).boxed()
    }
}

/// Invertible matrices P and Q of these sizes, which shrink to the identity.
pub(crate) fn bases<F: Elements>(
    field: &F,
    sizes: [usize; 2],
) -> impl Strategy<Value = [Matrix<F::Elem>; 2]> + use<F> {
    sizes.map(|size| {
        let field = field.clone();
        vec(field.elements(), size * size).prop_filter_map("singular", move |entries| {
            let mut basis = Matrix::new(size, size, entries);
            (0..size).for_each(|i| basis[(i, i)] = field.add(&basis[(i, i)], &field.one()));
            (rank(&field, basis.clone()) == size).then_some(basis)
        })
    })
}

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
