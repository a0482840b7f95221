//! The factors of a multifrontal elimination, kept as dense blocks, and solves with them.

use dvsf_field::Field;

use super::SparseVector;
use crate::Matrix;

/// What one front adds to the factors, in the notation of [`SparseFactors`](super::lu::SparseFactors).
#[derive(Clone, Debug)]
pub(super) struct FrontFactors<T> {
    /// The rows and the columns of the front, with those of its pivots first.
    pub(super) rows: Vec<u32>,
    pub(super) columns: Vec<u32>,
    /// The c_ik of each row. In the row of pivot k, only those before k count.
    pub(super) multipliers: Matrix<T>,
    /// Row k has e_k on the diagonal, and u_k right of it.
    pub(super) u: Matrix<T>,
}

/// A rank-revealing factorisation of a square matrix.
#[derive(Clone, Debug)]
pub(super) struct FrontalLu<F: Field> {
    field: F,
    /// In the order of elimination.
    fronts: Vec<FrontFactors<F::Elem>>,
    /// For each front, those whose contribution blocks it took.
    children: Vec<Vec<u32>>,
    /// For each row, the last front that has it.
    last_fronts: Vec<u32>,
}

impl<T: Clone> FrontFactors<T> {
    fn rank(&self) -> usize {
        self.u.rows()
    }

    /// The multipliers of the row at this `place`.
    fn lower(&self, place: usize) -> &[T] {
        &self.multipliers.row(place)[..place.min(self.rank())]
    }

    /// Given y on the rows below the pivots, sets it on the pivot rows so that they add Σ `weights`_k u_k in all.
    fn substitute_left<F: Field<Elem = T>>(&self, field: &F, weights: &mut [T], y: &mut [T]) {
        for (place, &row) in self.rows.iter().enumerate().rev() {
            let row = row as usize;
            if place < self.rank() {
                y[row] = field.mul(&weights[place], &self.u[(place, place)]);
            }
            if !field.is_zero(&y[row]) {
                let lower = self.lower(place);
                field.axpy(&mut weights[..lower.len()], &y[row], lower);
            }
        }
    }
}

impl<F: Field> FrontalLu<F> {
    pub(super) fn new(
        field: &F,
        size: usize,
        fronts: Vec<FrontFactors<F::Elem>>,
        children: Vec<Vec<u32>>,
    ) -> Self {
        let mut last_fronts = vec![0; size];
        for (front, index) in fronts.iter().zip(0..) {
            front.rows.iter().for_each(|&row| last_fronts[row as usize] = index);
        }
        Self { field: field.clone(), fronts, children, last_fronts }
    }

    /// The row, the column and minus the inverse of each pivot, in the order of elimination.
    pub(super) fn pivots(&self) -> impl Iterator<Item = (usize, usize, &F::Elem)> {
        self.fronts.iter().flat_map(|front| {
            (0..front.rank()).map(|k| (front.rows[k] as usize, front.columns[k] as usize, &front.u[(k, k)]))
        })
    }

    /// The x with A x = b that is supported on the pivot columns, if there is one.
    pub(super) fn solve(&self, mut b: Vec<F::Elem>) -> Option<Vec<F::Elem>> {
        let field = &self.field;
        // Forward substitution leaves z_k = u_k x in the column of pivot k, and clears its row of b.
        let mut x = vec![field.zero(); b.len()];
        let mut part = Vec::new();
        for front in &self.fronts {
            part.clear();
            for (place, &row) in front.rows.iter().enumerate() {
                let slot = &mut b[row as usize];
                *slot = field.add(slot, &field.dot(front.lower(place), &part));
                if place < front.rank() {
                    part.push(field.mul(&front.u[(place, place)], &std::mem::replace(slot, field.zero())));
                    x[front.columns[place] as usize] = part[place].clone();
                }
            }
        }
        if b.iter().any(|rest| !field.is_zero(rest)) {
            return None;
        }
        for front in self.fronts.iter().rev() {
            part.clear();
            part.extend(front.columns.iter().map(|&column| x[column as usize].clone()));
            for k in (0..front.rank()).rev() {
                part[k] = field.sub(&field.dot(&front.u.row(k)[k + 1..], &part[k + 1..]), &part[k]);
                x[front.columns[k] as usize] = part[k].clone();
            }
        }
        Some(x)
    }

    /// The y with y A = b that is supported on the pivot rows, if there is one.
    pub(super) fn solve_left(&self, mut b: Vec<F::Elem>) -> Option<Vec<F::Elem>> {
        let field = &self.field;
        // Throughout, the given b is what is left of it plus Σ w_k u_k. Each w_k is kept in y, at the row of pivot k.
        let mut y = vec![field.zero(); b.len()];
        let mut part = Vec::new();
        for front in &self.fronts {
            part.clear();
            part.extend(front.columns.iter().map(|&column| b[column as usize].clone()));
            for k in 0..front.rank() {
                let value = std::mem::replace(&mut part[k], field.zero());
                field.axpy(&mut part[k + 1..], &value, &front.u.row(k)[k + 1..]);
                y[front.rows[k] as usize] = field.neg(&value);
            }
            front.columns.iter().zip(part.drain(..)).for_each(|(&column, rest)| b[column as usize] = rest);
        }
        if b.iter().any(|rest| !field.is_zero(rest)) {
            return None;
        }
        for front in self.fronts.iter().rev() {
            part.clear();
            part.extend(front.rows[..front.rank()].iter().map(|&row| y[row as usize].clone()));
            front.substitute_left(field, &mut part, &mut y);
        }
        Some(y)
    }

    /// The pivot rows of the kernel vector that is 1 at a dependent `row`. The scratch space `y` is zero before and
    /// after, and has a place for each row.
    ///
    /// It visits only the fronts in which the vector is not zero, and their children.
    pub(super) fn dependency(&self, row: usize, y: &mut [F::Elem]) -> SparseVector<F::Elem> {
        let field = &self.field;
        y[row] = field.one();
        let mut indices = Vec::new();
        let mut pending = vec![self.last_fronts[row]];
        while let Some(index) = pending.pop() {
            let front = &self.fronts[index as usize];
            let (pivots, others) = front.rows.split_at(front.rank());
            if others.iter().any(|&row| !field.is_zero(&y[row as usize])) {
                front.substitute_left(field, &mut vec![field.zero(); pivots.len()], y);
                indices.extend(pivots.iter().map(|&row| row as usize).filter(|&row| !field.is_zero(&y[row])));
                pending.extend(&self.children[index as usize]);
            }
        }
        y[row] = field.zero();
        let values = indices.iter().map(|&row| std::mem::replace(&mut y[row], field.zero())).collect();
        SparseVector { indices, values }
    }
}
