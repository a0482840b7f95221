//! Residues that record how they were computed, so that one sweep backwards gives a whole gradient.
//!
//! This is reverse-mode differentiation. By the theorem of Baur and Strassen it costs a constant multiple of the
//! computation, whatever the number of inputs.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dvsf_field::Field;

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

/// The arithmetic of [`Traced`] residues. It is a field as long as whatever is zero has no gradient either.
#[derive(Clone, Debug)]
pub(super) struct Tape<F> {
    field: F,
    record: Arc<Record>,
}

#[derive(Debug)]
struct Record {
    nodes: Mutex<Vec<Node>>,
    most_nodes: usize,
    /// Set if the nodes did not fit, or a value that was taken for zero had a tangent.
    has_failed: AtomicBool,
    /// How many values that depend on the inputs were taken for zero.
    zeros: AtomicU64,
}

impl<F: Field<Elem = u64>> Tape<F> {
    /// A tape that may take this many bytes.
    pub(super) fn new(field: &F, bytes: u64) -> Self {
        let most_nodes = (bytes / size_of::<Node>() as u64).min(u32::MAX.into()) as usize;
        let record =
            Record { nodes: Mutex::default(), most_nodes, has_failed: false.into(), zeros: 0.into() };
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
        let (field, nodes) = (&self.field, self.nodes());
        let mut gradient = vec![0; nodes.len()];
        for factor in factors.filter(|factor| factor.scale != 0) {
            let share = field.mul(&factor.scale, &field.inv(&factor.value).unwrap_or(0));
            gradient[factor.node as usize] = field.sub(&gradient[factor.node as usize], &share);
        }
        for (place, Node { nodes, scales }) in nodes.iter().enumerate().rev() {
            let weight = gradient[place];
            for (&node, scale) in nodes.iter().zip(scales).take_while(|_| weight != 0) {
                gradient[node as usize] = field.add(&gradient[node as usize], &field.mul(&weight, scale));
            }
        }
        gradient
    }

    fn nodes(&self) -> MutexGuard<'_, Vec<Node>> {
        self.record.nodes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn push(&self, node: Node) -> u32 {
        let mut nodes = self.nodes();
        if nodes.len() >= self.record.most_nodes {
            self.record.has_failed.store(true, Relaxed);
            return 0;
        }
        nodes.push(node);
        nodes.len() as u32 - 1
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
}
