//! Strategies for elements of fields, and for changes of basis.

use dvsf_field::{Field, GaloisField, PrimeField, Quaternion, Quaternions, Rational, Rationals};
use dvsf_linalg::{Matrix, rank};
use proptest::collection::vec;
use proptest::prelude::*;

/// A field with a strategy for its elements.
pub trait Elements: Field + 'static {
    /// Small elements, which shrink to zero.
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

impl Elements for Quaternions {
    fn elements(&self) -> BoxedStrategy<Quaternion> {
        crate::planted::quaternions().boxed()
    }
}

/// Invertible matrices P and Q of these sizes, which shrink to the identity.
pub fn bases<F: Elements>(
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
