//! Residues that record how they were computed, so that one sweep backwards gives a whole gradient.
//!
//! This is reverse-mode differentiation. By the theorem of Baur and Strassen it costs a constant multiple of the
//! computation, whatever the number of inputs.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dvsf_field::{Field, MatMut, MatRef};
use dvsf_linalg::Matrix;

/// A residue, with its first-order dependence on the inputs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traced {
    value: u64,
    /// Its derivative along one random direction.
    tangent: u64,
    /// Its differential is `scale` times that of this node. A constant has the scale 0.
    node: u32,
    scale: u64,
}

/// The differential Σ scale · d(node), over two earlier nodes.
#[derive(Debug)]
struct Node {
    nodes: [u32; 2],
    scales: [u64; 2],
}

/// The part d(A B) of the differentials of a run of nodes, one for each entry of the product, row by row.
///
/// Kept whole, a block product takes the room of its factors, and runs on the field's own kernel in both directions.
#[derive(Debug)]
struct Product {
    first: usize,
    factors: [Matrix<Traced>; 2],
}

#[derive(Debug, Default)]
struct Nodes {
    nodes: Vec<Node>,
    products: Vec<Product>,
    bytes: usize,
}

/// The arithmetic of [`Traced`] residues. It is a field as long as whatever is zero has no gradient either.
#[derive(Clone, Debug)]
pub(super) struct Tape<F> {
    field: F,
    record: Arc<Record>,
}

#[derive(Debug)]
struct Record {
    nodes: Mutex<Nodes>,
    most_bytes: usize,
    /// Set if the nodes did not fit, or a value that was taken for zero had a tangent.
    has_failed: AtomicBool,
    /// How many values that depend on the inputs were taken for zero.
    zeros: AtomicU64,
}

impl<F: Field<Elem = u64>> Tape<F> {
    /// A tape that may take this many bytes.
    pub(super) fn new(field: &F, bytes: u64) -> Self {
        // A node is numbered by 32 bits.
        let most_bytes =
            bytes.min(u64::from(u32::MAX) * size_of::<Node>() as u64).try_into().unwrap_or(usize::MAX);
        let record =
            Record { nodes: Mutex::default(), most_bytes, has_failed: false.into(), zeros: 0.into() };
        Self { field: field.clone(), record: Arc::new(record) }
    }

    pub(super) fn constant(&self, value: u64) -> Traced {
        Traced { value, tangent: 0, node: 0, scale: 0 }
    }

    /// A new input with the value 0, which moves by `tangent` along the random direction. The inputs come first.
    pub(super) fn input(&self, tangent: u64) -> Traced {
        Traced { value: 0, tangent, node: self.push(Node { nodes: [0; 2], scales: [0; 2] }), scale: 1 }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.record.has_failed.load(Relaxed)
    }

    pub(super) fn zeros(&self) -> u64 {
        self.record.zeros.load(Relaxed)
    }

    /// The gradient of minus the logarithm of the product of `factors`, with the inputs first.
    pub(super) fn logarithmic_gradient<'a>(&self, factors: impl Iterator<Item = &'a Traced>) -> Vec<u64> {
        let (field, record) = (&self.field, self.nodes());
        let mut gradient = vec![0; record.nodes.len()];
        let pass = |gradient: &mut [u64], weight: &u64, node: u32, scale: &u64| {
            gradient[node as usize] = field.add(&gradient[node as usize], &field.mul(weight, scale));
        };
        for factor in factors.filter(|factor| factor.scale != 0) {
            pass(
                &mut gradient,
                &field.neg(&field.inv(&factor.value).unwrap_or(0)),
                factor.node,
                &factor.scale,
            );
        }
        let mut products = record.products.iter().rev().peekable();
        for (place, Node { nodes, scales }) in record.nodes.iter().enumerate().rev() {
            let weight = gradient[place];
            nodes.iter().zip(scales).for_each(|(&node, scale)| pass(&mut gradient, &weight, node, scale));
            let Some(Product { factors: [a, b], .. }) = products.next_if(|product| product.first == place)
            else {
                continue;
            };
            let weights =
                Matrix::new(a.rows(), b.columns(), gradient[place..][..a.rows() * b.columns()].to_vec());
            let [a_values, b_values] = [a, b].map(|factor| factor.map(|x| x.value).transpose());
            for (factor, shares) in [
                (a, self.sum_of_products(&[[&weights, &b_values]])),
                (b, self.sum_of_products(&[[&a_values, &weights]])),
            ] {
                for (x, share) in factor.entries().iter().zip(shares.entries()) {
                    pass(&mut gradient, share, x.node, &x.scale);
                }
            }
        }
        gradient
    }

    fn sum_of_products(&self, pairs: &[[&Matrix<u64>; 2]]) -> Matrix<u64> {
        let mut sum = Matrix::zero(&self.field, pairs[0][0].rows(), pairs[0][1].columns());
        pairs.iter().for_each(|[a, b]| self.field.mul_add(sum.view_mut(), a.view(), b.view()));
        sum
    }

    fn nodes(&self) -> MutexGuard<'_, Nodes> {
        self.record.nodes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The record, once it has been charged these bytes. `None` if they do not fit.
    fn room(&self, bytes: usize) -> Option<MutexGuard<'_, Nodes>> {
        let mut record = self.nodes();
        record.bytes = record.bytes.saturating_add(bytes);
        if record.bytes > self.record.most_bytes {
            self.record.has_failed.store(true, Relaxed);
            return None;
        }
        Some(record)
    }

    fn push(&self, node: Node) -> u32 {
        self.room(size_of::<Node>()).map_or(0, |mut record| {
            record.nodes.push(node);
            record.nodes.len() as u32 - 1
        })
    }

    /// The residue `value`, whose differential is the sum of these multiples of the differentials of two others.
    fn combined(&self, value: u64, parts: [(u64, &Traced); 2]) -> Traced {
        let field = &self.field;
        let [first, second] = parts.map(|(weight, x)| field.mul(&weight, &x.tangent));
        let nodes = parts.map(|(_, x)| x.node);
        let (node, scale) = match parts.map(|(weight, x)| field.mul(&weight, &x.scale)) {
            [scale, 0] => (nodes[0], scale),
            [0, scale] => (nodes[1], scale),
            [a, b] if nodes[0] == nodes[1] => (nodes[0], field.add(&a, &b)),
            scales => (self.push(Node { nodes, scales }), 1),
        };
        Traced { value, tangent: field.add(&first, &second), node, scale }
    }
}

impl<F: Field<Elem = u64>> Field for Tape<F> {
    type Elem = Traced;

    fn characteristic(&self) -> u64 {
        self.field.characteristic()
    }

    fn integer(&self, n: i64) -> Traced {
        self.constant(self.field.integer(n))
    }

    fn is_zero(&self, a: &Traced) -> bool {
        if a.value == 0 && a.scale != 0 {
            self.record.zeros.fetch_add(1, Relaxed);
            self.record.has_failed.fetch_or(a.tangent != 0, Relaxed);
        }
        a.value == 0
    }

    fn add(&self, a: &Traced, b: &Traced) -> Traced {
        self.combined(self.field.add(&a.value, &b.value), [(1, a), (1, b)])
    }

    fn neg(&self, a: &Traced) -> Traced {
        self.mul(&self.integer(-1), a)
    }

    fn mul(&self, a: &Traced, b: &Traced) -> Traced {
        self.combined(self.field.mul(&a.value, &b.value), [(b.value, a), (a.value, b)])
    }

    fn inv(&self, a: &Traced) -> Option<Traced> {
        let inverse = (!self.is_zero(a)).then(|| self.field.inv(&a.value))??;
        Some(self.combined(inverse, [(self.field.neg(&self.field.mul(&inverse, &inverse)), a), (0, a)]))
    }

    fn mul_add(&self, mut c: MatMut<'_, Traced>, a: MatRef<'_, Traced>, b: MatRef<'_, Traced>) {
        let (field, factors) = (&self.field, [Matrix::from(a), Matrix::from(b)]);
        let [a_values, b_values] = factors.each_ref().map(|factor| factor.map(|x| x.value));
        let [a_tangents, b_tangents] = factors.each_ref().map(|factor| factor.map(|x| x.tangent));
        let values = self.sum_of_products(&[[&a_values, &b_values]]);
        let tangents = self.sum_of_products(&[[&a_tangents, &b_values], [&a_values, &b_tangents]]);
        let is_constant =
            factors.iter().flat_map(Matrix::entries).all(|x| x.scale == 0) || values.entries().is_empty();
        let bytes = values.entries().len() * size_of::<Node>()
            + factors.iter().map(|x| size_of_val(x.entries())).sum::<usize>();
        let mut record = if is_constant { None } else { self.room(bytes) };
        if let Some(record) = &mut record {
            let first = record.nodes.len();
            record.products.push(Product { first, factors });
        }
        for i in 0..c.rows() {
            for (j, entry) in c.row_mut(i).iter_mut().enumerate() {
                entry.value = field.add(&entry.value, &values[(i, j)]);
                entry.tangent = field.add(&entry.tangent, &tangents[(i, j)]);
                if let Some(record) = &mut record {
                    record.nodes.push(Node { nodes: [entry.node, 0], scales: [entry.scale, 0] });
                    (entry.node, entry.scale) = (record.nodes.len() as u32 - 1, 1);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use dvsf_field::PrimeField;
    use dvsf_linalg::{Lu, Silent, SparseLu, SparseMatrix};
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    /// The gradient of log det A in the entries of A is the transpose of its inverse.
    #[test]
    fn the_gradient_of_a_determinant_is_the_inverse() {
        let (field, mut rng, n) = (PrimeField::new(1_000_000_007).unwrap(), StdRng::seed_from_u64(1), 40);
        let values = Matrix::from_fn(n, n, |_, _| rng.random_range(1..1_000_000));
        let tape = Tape::new(&field, 1 << 30);
        let inputs = values.map(|_| tape.input(rng.random_range(1..1000)));
        let traced = Matrix::from_fn(n, n, |i, j| tape.add(&inputs[(i, j)], &tape.constant(values[(i, j)])));
        let lu = SparseLu::new(&tape, &SparseMatrix::from_dense(&tape, &traced), &Silent).unwrap();
        assert!(!tape.has_failed() && !tape.nodes().products.is_empty());
        let inverse = Lu::new(&field, values).inverse().unwrap().transpose();
        assert_eq!(&tape.logarithmic_gradient(lu.inverse_pivots())[..n * n], inverse.entries());
    }
}
