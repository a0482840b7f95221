//! The assembly of the dense fronts of a multifrontal elimination, whatever arithmetic eliminates them.
//!
//! A front is a dense submatrix in which some rows and columns are fully summed. It takes its pivots among
//! those, and passes the Schur complement, its contribution block, to a later front. Fully summed rows and
//! columns that found no pivot are delayed to that front.

use rustc_hash::FxHashMap;

use super::SparseMatrix;
use super::plan::{Plan, PlannedFront};
use crate::Matrix;

/// A dense block, with the indices of its rows and columns in the whole matrix.
#[derive(Debug)]
pub struct Front<T> {
    /// The rows, and then the columns.
    pub lines: [Vec<u32>; 2],
    /// How many of the first rows, and of the first columns, are fully summed: no other front contributes to
    /// them.
    pub complete: [usize; 2],
    /// The entries.
    pub values: Matrix<T>,
}

/// The size of a front that is about to be allocated.
#[derive(Clone, Copy, Debug)]
pub struct FrontSize {
    /// Its entries.
    pub area: usize,
    /// The entries of all contribution blocks that are not yet assembled.
    pub waiting: usize,
    /// Its fully summed rows or columns, whichever are more.
    pub complete: usize,
}

/// The arithmetic of a multifrontal elimination.
pub trait FrontMethod<T> {
    /// Why the elimination was given up.
    type Stop;

    /// Zero, with which a new front is filled.
    fn zero(&self) -> T;
    /// Adds `term` to `target`.
    fn add(&self, target: &mut T, term: &T);
    /// Called before each front is allocated. An error stops the elimination.
    fn admit(&mut self, planned: &PlannedFront, size: FrontSize) -> Result<(), Self::Stop>;
    /// Takes pivots among the fully summed rows and columns, and returns what is left.
    fn eliminate(&mut self, front: Front<T>) -> Result<Front<T>, Self::Stop>;
}

impl Plan {
    /// Assembles each front of `matrix`, for which the plan was made, and has `method` eliminate it.
    pub fn run<T: Clone, M: FrontMethod<T>>(
        &self,
        matrix: &SparseMatrix<T>,
        method: &mut M,
    ) -> Result<(), M::Stop> {
        // The contribution blocks of earlier fronts, each keyed by the first step that needs it.
        let mut waiting: FxHashMap<usize, Vec<Front<T>>> = FxHashMap::default();
        let mut waiting_entries = 0;
        let mut places = [vec![0; matrix.rows()], vec![0; matrix.rows()]];
        for front in &self.fronts {
            let children: Vec<_> =
                front.steps.clone().filter_map(|step| waiting.remove(&step)).flatten().collect();
            let mut lines = [0, 1].map(|side| {
                let delayed = children.iter().flat_map(|child| &child.lines[side][..child.complete[side]]);
                let own = self.order[front.steps.clone()].iter().map(|&line| line as u32);
                Vec::from_iter(delayed.copied().chain(own))
            });
            let complete = [lines[0].len(), lines[1].len()];
            for (lines, places) in lines.iter_mut().zip(&mut places) {
                lines.extend(front.border.iter().map(|&step| self.order[step as usize] as u32));
                lines.iter().zip(0..).for_each(|(&line, place)| places[line as usize] = place);
            }
            let area = lines[0].len() * lines[1].len();
            let size = FrontSize { area, waiting: waiting_entries, complete: complete[0].max(complete[1]) };
            method.admit(front, size)?;

            let mut values = Matrix::new(lines[0].len(), lines[1].len(), vec![method.zero(); area]);
            for &[i, at] in front.steps.clone().flat_map(|step| self.arrowheads.get(step as u32)) {
                let row = matrix.row(i as usize);
                let target = &mut values[(places[0][i as usize], places[1][row.columns[at as usize]])];
                method.add(target, &row.values[at as usize]);
            }
            for child in children {
                waiting_entries -= child.values.entries().len();
                child.add_to(method, &mut values, &places);
            }
            let rest = method.eliminate(Front { lines, complete, values })?;
            if let Some(&parent) = front.border.first() {
                waiting_entries += rest.values.entries().len();
                waiting.entry(parent as usize).or_default().push(rest);
            }
        }
        Ok(())
    }
}

impl<T> Front<T> {
    fn add_to(&self, method: &impl FrontMethod<T>, parent: &mut Matrix<T>, places: &[Vec<usize>; 2]) {
        let columns: Vec<usize> = self.lines[1].iter().map(|&column| places[1][column as usize]).collect();
        for (i, &row) in self.lines[0].iter().enumerate() {
            let target = parent.row_mut(places[0][row as usize]);
            columns.iter().zip(self.values.row(i)).for_each(|(&j, x)| method.add(&mut target[j], x));
        }
    }
}
