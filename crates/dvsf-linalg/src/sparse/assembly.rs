//! The assembly of the dense fronts of a multifrontal elimination, whatever arithmetic eliminates them.
//!
//! A front is a dense submatrix in which some rows and columns are fully summed. It takes its pivots among
//! those, and passes the Schur complement, its contribution block, to a later front. Fully summed rows and
//! columns that found no pivot are delayed to that front.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::SparseMatrix;
use super::plan::{Plan, PlannedFront};
use crate::Matrix;

/// Each thread gets about this many subtrees, so that one which finishes early can take over some more.
const SUBTREES_PER_THREAD: usize = 8;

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
        Assembly::new(self, matrix).run(0..self.fronts.len(), method)
    }

    /// As [`run`](Self::run), with independent subtrees on different threads and a new method for each.
    ///
    /// Returns each method with the indices of the fronts that it eliminated. What a front holds does not depend on
    /// the number of threads.
    pub(super) fn run_in_parallel<T: Clone + Send + Sync, M: FrontMethod<T, Stop: Send> + Send>(
        &self,
        matrix: &SparseMatrix<T>,
        new_method: impl Fn() -> M + Sync,
    ) -> Result<Vec<(Vec<usize>, M)>, M::Stop> {
        let assembly = Assembly::new(self, matrix);
        let run = |fronts: Vec<usize>| {
            let mut method = new_method();
            assembly.run(fronts.iter().copied(), &mut method).map(|()| (fronts, method))
        };
        let mut done = Vec::new();
        for jobs in self.schedule(SUBTREES_PER_THREAD * rayon::current_num_threads()) {
            done.append(&mut jobs.into_par_iter().with_max_len(1).map(run).collect::<Result<_, _>>()?);
        }
        Ok(done)
    }
}

/// For each row and then each column of the matrix, its place in the current front.
type Places = [Vec<u32>; 2];

/// What the threads of one elimination share.
struct Assembly<'a, T> {
    plan: &'a Plan,
    matrix: &'a SparseMatrix<T>,
    /// The contribution block of each front, until its parent takes it.
    waiting: Vec<Mutex<Option<Box<Front<T>>>>>,
    waiting_entries: AtomicUsize,
    /// Scratch space that no thread is using.
    spare_places: Mutex<Vec<Places>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a, T: Clone> Assembly<'a, T> {
    fn new(plan: &'a Plan, matrix: &'a SparseMatrix<T>) -> Self {
        let waiting = plan.fronts.iter().map(|_| Mutex::default()).collect();
        Self { plan, matrix, waiting, waiting_entries: AtomicUsize::new(0), spare_places: Mutex::default() }
    }

    /// Eliminates these `fronts` in turn. The children of each must be done.
    fn run<M: FrontMethod<T>>(
        &self,
        fronts: impl Iterator<Item = usize>,
        method: &mut M,
    ) -> Result<(), M::Stop> {
        let spare = lock(&self.spare_places).pop();
        let mut places = spare.unwrap_or_else(|| [(); 2].map(|()| vec![0; self.matrix.rows()]));
        for index in fronts {
            let planned = &self.plan.fronts[index];
            let front = self.assemble(planned, method, &mut places)?;
            let rest = method.eliminate(front)?;
            if !planned.border.is_empty() {
                self.waiting_entries.fetch_add(rest.values.entries().len(), Relaxed);
                *lock(&self.waiting[index]) = Some(Box::new(rest));
            }
        }
        lock(&self.spare_places).push(places);
        Ok(())
    }

    /// The sum of the front's own entries of the matrix and the contribution blocks of its children.
    fn assemble<M: FrontMethod<T>>(
        &self,
        front: &PlannedFront,
        method: &mut M,
        places: &mut Places,
    ) -> Result<Front<T>, M::Stop> {
        let Plan { order, arrowheads, .. } = self.plan;
        let take = |&child: &u32| *lock(&self.waiting[child as usize]).take().expect("the child is done");
        let children: Vec<Front<T>> = front.children.iter().map(take).collect();
        let mut lines = [0, 1].map(|side| {
            let delayed = children.iter().flat_map(|child| &child.lines[side][..child.complete[side]]);
            let mut lines = Vec::with_capacity(front.steps.len() + front.border.len());
            lines.extend(delayed.copied().chain(order[front.steps.clone()].iter().map(|&line| line as u32)));
            lines
        });
        let complete = [lines[0].len(), lines[1].len()];
        for (lines, places) in lines.iter_mut().zip(places.iter_mut()) {
            lines.extend(front.border.iter().map(|&step| order[step as usize] as u32));
            lines.iter().zip(0..).for_each(|(&line, place)| places[line as usize] = place);
        }
        let area = lines[0].len() * lines[1].len();
        let waiting = self.waiting_entries.load(Relaxed);
        method.admit(front, FrontSize { area, waiting, complete: complete[0].max(complete[1]) })?;

        let mut values = Matrix::filled(lines[0].len(), lines[1].len(), method.zero());
        for &[i, at] in front.steps.clone().flat_map(|step| arrowheads.get(step as u32)) {
            let row = self.matrix.row(i as usize);
            let place = (places[0][i as usize] as usize, places[1][row.columns[at as usize]] as usize);
            method.add(&mut values[place], &row.values[at as usize]);
        }
        for child in children {
            self.waiting_entries.fetch_sub(child.values.entries().len(), Relaxed);
            child.add_to(method, &mut values, places);
        }
        Ok(Front { lines, complete, values })
    }
}

impl<T> Front<T> {
    fn add_to(&self, method: &impl FrontMethod<T>, parent: &mut Matrix<T>, places: &Places) {
        let columns: Vec<usize> =
            self.lines[1].iter().map(|&column| places[1][column as usize] as usize).collect();
        for (i, &row) in self.lines[0].iter().enumerate() {
            let target = parent.row_mut(places[0][row as usize] as usize);
            columns.iter().zip(self.values.row(i)).for_each(|(&j, x)| method.add(&mut target[j], x));
        }
    }
}
