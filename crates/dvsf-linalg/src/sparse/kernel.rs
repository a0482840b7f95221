//! Sparse vectors of the left kernel.

use std::collections::BinaryHeap;

use dvsf_field::Field;

use super::SparseLu;
use super::rest::RestFactors;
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
    /// Zeros, one for each row of a rest that was factored in fronts.
    zeros: Vec<F::Elem>,
}

impl<'a, F: Field> LeftKernel<'a, F> {
    pub(super) fn new(lu: &'a SparseLu<F>) -> Self {
        let weights = vec![None; if lu.dependent_rows().is_empty() { 0 } else { lu.sparse.pivots.len() }];
        let batch = Matrix::new(0, 0, Vec::new());
        Self {
            lu,
            weights,
            pending: BinaryHeap::new(),
            batch,
            batch_start: 0,
            dense_done: 0,
            zeros: Vec::new(),
        }
    }

    /// The vector of a dependent row. They must be asked for in increasing order.
    pub(super) fn vector(&mut self, row: usize) -> SparseVector<F::Elem> {
        /// Enough rows for a solve to run at the speed of a block product.
        const BATCH: usize = 256;
        let field = &self.lu.field;
        let rest = &self.lu.rest;
        let mut vector = SparseVector { indices: Vec::new(), values: Vec::new() };
        self.include(&mut vector, row, field.one());

        match (&rest.factors, rest.rows.binary_search(&row)) {
            (RestFactors::Dense(lu), Ok(_)) => {
                if self.dense_done == self.batch_start + self.batch.rows() {
                    self.batch_start = self.dense_done;
                    let end = lu.dependent_rows().len().min(self.dense_done + BATCH);
                    self.batch = lu.dependencies(self.dense_done..end);
                }
                for (k, &i) in lu.pivot_rows().iter().enumerate() {
                    let value = self.batch[(self.dense_done - self.batch_start, k)].clone();
                    self.include(&mut vector, rest.rows[i], value);
                }
                self.dense_done += 1;
            }
            (RestFactors::Frontal(lu), Ok(own)) => {
                self.zeros.resize(rest.columns.len(), field.zero());
                let SparseVector { indices, values } = lu.dependency(own, &mut self.zeros);
                indices
                    .into_iter()
                    .zip(values)
                    .for_each(|(i, value)| self.include(&mut vector, rest.rows[i], value));
            }
            // The sparse pivots alone made the row zero.
            (_, Err(_)) => {}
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
