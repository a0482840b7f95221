//! The coefficients in floating point, and the alternating normalisation.

use std::ops::Range;

use dvsf_field::Rationals;
use nalgebra::DMatrix;

use crate::{LinearMatrix, Rational, Vector};

pub(super) type Floats = DMatrix<f64>;

/// A matrix stays factored if it has at most one dyad for this many rows. With more, the dense form is as cheap.
const FACTORED_ONE_IN: usize = 4;

/// Only a step whose entries are this close to the identity is overrelaxed, so that its diagonal stays positive.
const SHORT_STEP: f64 = 0.4;

/// The QR algorithm needs a few iterations for each eigenvalue. After this many it is taken to have failed.
const EIGEN_ITERATIONS_PER_ROW: usize = 100;

/// Matrices C_k of one shape. Those of low rank stay factored, so that many of them take little room.
#[derive(Clone, Debug)]
pub(super) struct Tuple {
    pub(super) dense: Vec<Floats>,
    /// The left and the right vectors of the dyads, as columns.
    factors: [Floats; 2],
    /// The columns of `factors` that belong to each factored matrix.
    groups: Vec<Range<usize>>,
}

impl Tuple {
    pub(super) fn of_matrices(rows: usize, columns: usize, dense: Vec<Floats>) -> Self {
        Self { dense, factors: [Floats::zeros(rows, 0), Floats::zeros(columns, 0)], groups: Vec::new() }
    }

    pub(super) fn new(matrix: &LinearMatrix<Rational>) -> Self {
        let stack = |vectors: Vec<&Vector<Rational>>, length: usize| {
            let mut stacked = Floats::zeros(length, vectors.len());
            for (t, vector) in vectors.into_iter().enumerate() {
                vector.entries(&Rationals).for_each(|(i, x)| stacked[(i, t)] = x.to_f64());
            }
            stacked
        };
        let factors = |dyads: Vec<&crate::Dyad<Rational>>| {
            let (lefts, rights) = dyads.into_iter().map(|dyad| (&dyad.left, &dyad.right)).unzip();
            [stack(lefts, matrix.rows()), stack(rights, matrix.columns())]
        };
        let mut dense = Vec::new();
        let mut dyads = Vec::new();
        let mut groups = Vec::new();
        for b in matrix.coefficients() {
            if FACTORED_ONE_IN * b.dyads().len() > matrix.full_rank() {
                let [left, right] = factors(b.dyads().iter().collect());
                dense.push(left * right.transpose());
            } else {
                groups.push(dyads.len()..dyads.len() + b.dyads().len());
                dyads.extend(b.dyads());
            }
        }
        Self { dense, factors: factors(dyads), groups }
    }

    pub(super) fn transpose(&mut self) {
        self.dense.iter_mut().for_each(|c| *c = c.transpose());
        self.factors.swap(0, 1);
    }

    /// Multiplies each matrix on the left.
    pub(super) fn multiply(&mut self, by: &Floats) {
        self.dense.iter_mut().chain(&mut self.factors[..1]).for_each(|c| *c = by * &*c);
    }

    /// Σ C_k C_kᵀ.
    pub(super) fn gram(&mut self) -> Floats {
        // With orthonormal right vectors, the left ones have the same Gram matrix. No product changes.
        let [left, right] = &mut self.factors;
        for (first, t) in self.groups.iter().flat_map(|group| group.clone().map(|t| (group.start, t))) {
            for earlier in first..t {
                let ((unit, mut rest), (mut target, source)) =
                    (right.columns_range_pair_mut(earlier, t), left.columns_range_pair_mut(earlier, t));
                let overlap = unit.dot(&rest);
                rest.axpy(-overlap, &unit, 1.0);
                target.axpy(overlap, &source, 1.0);
            }
            let norm = right.column_mut(t).try_normalize_mut(0.0).unwrap_or(0.0);
            left.column_mut(t).scale_mut(norm);
        }
        self.dense.iter().fold(square(left), |sum, c| sum + square(c))
    }
}

/// A Aᵀ.
pub(super) fn square(a: &Floats) -> Floats {
    a * a.transpose()
}

/// The matrices L B_k Rᵀ, as L and R are improved in turn.
///
/// A step makes Σ C_k C_kᵀ + ε L Lᵀ the identity, and then transposes everything. With ε > 0 the steps minimise a
/// convex function that always has a minimum, whatever the shape and the rank. So L and R stay below 1 / √ε, and
/// rounding errors in a hidden block of zeros never grow large enough to fill it.
#[derive(Clone, Debug)]
pub(super) struct Sinkhorn {
    pub(super) tuple: Tuple,
    /// L and R.
    pub(super) scalings: [Floats; 2],
    /// log |det L| + log |det R|.
    pub(super) log_determinant: f64,
    epsilon: f64,
}

impl Sinkhorn {
    pub(super) fn new(tuple: Tuple, epsilon: f64) -> Self {
        let scalings = tuple.factors.each_ref().map(|side| Floats::identity(side.nrows(), side.nrows()));
        Self { tuple, scalings, log_determinant: 0.0, epsilon }
    }

    pub(super) fn transpose(&mut self) {
        self.tuple.transpose();
        self.scalings.swap(0, 1);
    }

    pub(super) fn multiply(&mut self, by: &Floats) {
        self.tuple.multiply(by);
        self.scalings[0] = by * &self.scalings[0];
    }

    /// Normalises the rows, then the columns. Returns how far that moved them, or `None` if they are dependent.
    ///
    /// Once the steps are short, each is lengthened by the factor `overrelaxation` (Soma and Uschmajew).
    pub(super) fn sweep(&mut self, overrelaxation: f64) -> Option<f64> {
        let mut distance: f64 = 0.0;
        for _side in 0..2 {
            let gram = self.tuple.gram() + square(&self.scalings[0]) * self.epsilon;
            let mut step = Floats::identity(gram.nrows(), gram.nrows());
            let identity = step.clone();
            gram.cholesky()?.l_dirty().solve_lower_triangular_unchecked_mut(&mut step);
            let change = &step - &identity;
            let largest = change.iter().fold(0.0, |largest, x| x.abs().max(largest));
            if !change.sum().is_finite() {
                return None;
            }
            if largest < SHORT_STEP {
                step = identity + change * overrelaxation;
            }
            self.log_determinant += step.diagonal().iter().map(|x| x.ln()).sum::<f64>();
            self.multiply(&step);
            self.transpose();
            distance = distance.max(largest);
        }
        Some(distance)
    }
}

/// The eigenvalues of a symmetric matrix, in increasing order, and its eigenvectors as rows.
pub(super) fn eigen(symmetric: Floats) -> Option<(Vec<f64>, Floats)> {
    let size = symmetric.nrows();
    let parts = symmetric.try_symmetric_eigen(f64::EPSILON, EIGEN_ITERATIONS_PER_ROW * size)?;
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&i, &j| parts.eigenvalues[i].total_cmp(&parts.eigenvalues[j]));
    let vectors = Floats::from_fn(size, size, |i, j| parts.eigenvectors[(j, order[i])]);
    Some((order.iter().map(|&i| parts.eigenvalues[i]).collect(), vectors))
}
