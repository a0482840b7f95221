//! Sparse vectors of the left kernel.

use std::collections::BinaryHeap;

use dvsf_field::Field;

use super::SparseLu;
use crate::Matrix;

/// The nonzero entries of a vector.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseVector<T> {
    /// Their indices, with no repeats.
    pub indices: Vec<usize>,
    /// Their values.
    pub values: Vec<T>,
}

/// The scratch space for kernel vectors. It is allocated once, and each vector leaves it clean.
pub(super) struct LeftKernel<'a, F: Field> {
    lu: &'a SparseLu<F>,
    /// The vector so far, applied to A, is -Σ weights_k u_k.
    weights: Vec<Option<F::Elem>>,
    /// The k that have a weight.
    pending: BinaryHeap<u32>,
    /// The dependencies within the dense rest, for some of its dependent rows from `batch_start` on.
    batch: Matrix<F::Elem>,
    batch_start: usize,
    /// How many of the dense rest's dependent rows are done.
    dense_done: usize,
}

impl<'a, F: Field> LeftKernel<'a, F> {
    pub(super) fn new(lu: &'a SparseLu<F>) -> Self {
        let weights = vec![None; if lu.dependent_rows().is_empty() { 0 } else { lu.sparse.pivots.len() }];
        let batch = Matrix::new(0, 0, Vec::new());
        Self { lu, weights, pending: BinaryHeap::new(), batch, batch_start: 0, dense_done: 0 }
    }

    /// The vector of a dependent row. They must be asked for in increasing order.
    pub(super) fn vector(&mut self, row: usize) -> SparseVector<F::Elem> {
        /// Enough rows for a solve to run at the speed of a block product.
        const BATCH: usize = 256;
        let field = &self.lu.field;
        let rest = &self.lu.rest;
        let mut vector = SparseVector { indices: Vec::new(), values: Vec::new() };
        self.include(&mut vector, row, field.one());

        let dense = rest.lu.dependent_rows();
        if dense.get(self.dense_done).is_some_and(|&i| rest.rows[i] == row) {
            if self.dense_done == self.batch_start + self.batch.rows() {
                self.batch_start = self.dense_done;
                self.batch = rest.lu.dependencies(self.dense_done..dense.len().min(self.dense_done + BATCH));
            }
            for (k, &i) in rest.lu.pivot_rows().iter().enumerate() {
                let value = self.batch[(self.dense_done - self.batch_start, k)].clone();
                self.include(&mut vector, rest.rows[i], value);
            }
            self.dense_done += 1;
        }

        while let Some(k) = self.pending.pop() {
            let weight = self.weights[k as usize].take().expect("a pending pivot has a weight");
            let pivot = &self.lu.sparse.pivots[k as usize];
            self.include(&mut vector, pivot.row as usize, field.mul(&weight, &pivot.scalar));
        }
        vector
    }

    fn include(&mut self, vector: &mut SparseVector<F::Elem>, row: usize, value: F::Elem) {
        let field = &self.lu.field;
        if field.is_zero(&value) {
            return;
        }
        for entry in self.lu.sparse.lower.get(row as u32) {
            let term = field.mul(&value, &entry.value);
            match &mut self.weights[entry.index as usize] {
                Some(weight) => *weight = field.add(weight, &term),
                empty => {
                    *empty = Some(term);
                    self.pending.push(entry.index);
                }
            }
        }
        vector.indices.push(row);
        vector.values.push(value);
    }
}
