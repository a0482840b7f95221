//! Exact elimination in dense fronts, for a matrix whose pattern is nearly symmetric, such as a mesh.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dvsf_field::Field;

use super::assembly::{Front, FrontMethod, FrontSize};
use super::frontal_lu::{FrontFactors, FrontalLu};
use super::plan::{Plan, PlannedFront, is_nearly_symmetric};
use super::{SparseError, SparseMatrix};
use crate::dense::BlockPivot;
use crate::{Cancelled, Matrix, Progress, memory, mul_add};

/// The fully summed rows or columns that any front may have beyond the limit that follows from its planned
/// size, so that a few delayed pivots in a small front do not end the method.
const DELAY_ALLOWANCE: usize = 100;
/// Progress is reported at each front with this many entries, and otherwise once in 1024 steps.
const REPORTED_AREA: usize = 1 << 12;

/// Factors a square matrix, or returns `None` if it does not suit this method or does not fit in the memory limit
/// beside the bytes that are `taken`.
pub(super) fn eliminate<F: Field>(
    field: &F,
    matrix: &SparseMatrix<F::Elem>,
    taken: usize,
    progress: &dyn Progress,
) -> Result<Option<FrontalLu<F>>, SparseError> {
    let size = matrix.rows();
    let room = usize::try_from(memory::limit()).unwrap_or(usize::MAX).saturating_sub(taken);
    if !is_nearly_symmetric(matrix) {
        return Ok(None);
    }
    let most_entries = room / size_of::<F::Elem>();
    let Some(plan) = Plan::of(matrix, most_entries) else { return Ok(None) };
    let shared =
        Shared { size, most_entries, entries: AtomicUsize::new(0), steps: AtomicUsize::new(0), progress };
    let new_method = || ExactElimination { field, fronts: Vec::new(), shared: &shared };
    let mut fronts: Vec<_> = match plan.run_in_parallel(matrix, new_method) {
        Ok(done) => {
            done.into_iter().flat_map(|(indices, method)| indices.into_iter().zip(method.fronts)).collect()
        }
        Err(Stop::Unsuited) => return Ok(None),
        Err(Stop::Cancelled(cancelled)) => return Err(cancelled.into()),
    };
    fronts.sort_unstable_by_key(|&(index, _)| index);
    let fronts = fronts.into_iter().map(|(_, front)| front).collect();
    let children = plan.fronts.into_iter().map(|front| front.children).collect();
    Ok(Some(FrontalLu::new(field, size, fronts, children)))
}

/// The elimination of some fronts, on one thread.
struct ExactElimination<'a, F: Field> {
    field: &'a F,
    fronts: Vec<FrontFactors<F::Elem>>,
    shared: &'a Shared<'a>,
}

/// The limit and the progress of all threads together.
struct Shared<'a> {
    size: usize,
    /// The entries that the fronts and the factors may have.
    most_entries: usize,
    /// The entries of the factors so far.
    entries: AtomicUsize,
    /// The steps of the plan that have been started.
    steps: AtomicUsize,
    progress: &'a dyn Progress,
}

enum Stop {
    Unsuited,
    Cancelled(Cancelled),
}

impl<F: Field> FrontMethod<F::Elem> for ExactElimination<'_, F> {
    type Stop = Stop;

    fn zero(&self) -> F::Elem {
        self.field.zero()
    }

    #[inline]
    fn add(&self, target: &mut F::Elem, term: &F::Elem) {
        *target = self.field.add(target, term);
    }

    fn admit(
        &mut self,
        PlannedFront { steps, border, .. }: &PlannedFront,
        size: FrontSize,
    ) -> Result<(), Stop> {
        let shared = self.shared;
        // With this many delayed pivots, the fronts are far larger than planned and the ordering no longer
        // helps.
        let has_too_many_delays = size.complete > 3 * steps.len() + 2 * border.len() + DELAY_ALLOWANCE;
        if has_too_many_delays
            || shared.entries.load(Relaxed) + size.waiting + 3 * size.area > shared.most_entries
        {
            return Err(Stop::Unsuited);
        }
        let done = shared.steps.fetch_add(steps.len(), Relaxed);
        if size.area >= REPORTED_AREA || done >> 10 != (done + steps.len()) >> 10 {
            let reported = shared.progress.advance("sparse elimination", done as u64, shared.size as u64);
            reported.map_err(Stop::Cancelled)?;
        }
        Ok(())
    }

    fn eliminate(&mut self, front: Front<F::Elem>) -> Result<Front<F::Elem>, Stop> {
        let (factors, rest) = front.eliminate(self.field);
        self.shared
            .entries
            .fetch_add(factors.multipliers.entries().len() + factors.u.entries().len(), Relaxed);
        self.fronts.push(factors);
        Ok(rest)
    }
}

impl<T: Clone> Front<T> {
    /// Takes every pivot among the fully summed rows and columns, and returns their factors and what is left.
    fn eliminate<F: Field<Elem = T>>(self, field: &F) -> (FrontFactors<T>, Self) {
        let Self { lines, complete, values } = self;
        let (height, width) = (values.rows(), values.columns());
        let block = BlockPivot::new(field, values.view().block(0..complete[0], 0..width).into(), complete[1]);
        let rank = block.rank();
        let u = block.rows();
        let [mut rows, mut columns] = [height, width].map(|len| Vec::from_iter(0..len as u32));
        block.reorder(&mut rows, &mut columns);
        let names =
            |side: usize, places: &[u32]| Vec::from_iter(places.iter().map(|&at| lines[side][at as usize]));
        let lines = [names(0, &rows), names(1, &columns)];

        let mut multipliers = Vec::with_capacity(height * rank);
        let mut rest = Vec::with_capacity((height - rank) * (width - rank));
        for (i, &row) in rows.iter().enumerate() {
            let row = values.row(row as usize);
            multipliers.extend(columns[..rank].iter().map(|&j| row[j as usize].clone()));
            if i >= rank {
                rest.extend(columns[rank..complete[1]].iter().map(|&j| row[j as usize].clone()));
                rest.extend_from_slice(&row[complete[1]..]);
            }
        }
        drop(values);
        let multipliers = block.multipliers(Matrix::new(height, rank, multipliers));
        let mut values = Matrix::new(height - rank, width - rank, rest);
        let below = multipliers.view().block(rank..height, 0..rank);
        mul_add(field, values.view_mut(), below, u.block(0..rank, rank..width));
        let complete = complete.map(|count| count - rank);
        let rest = Self { lines: lines.each_ref().map(|lines| lines[rank..].to_vec()), complete, values };
        let [rows, columns] = lines;
        (FrontFactors { rows, columns, multipliers, u: block.into_rows() }, rest.without_zero_lines(field))
    }

    /// Drops the fully summed rows and columns that are zero. They can never have a pivot.
    fn without_zero_lines<F: Field<Elem = T>>(self, field: &F) -> Self {
        let Self { lines, complete, values } = &self;
        let nonzero = |side: usize, k: usize| {
            let entry = |other| &values[if side == 0 { (k, other) } else { (other, k) }];
            (0..lines[1 - side].len()).any(|other| !field.is_zero(entry(other)))
        };
        let delayed = [0, 1].map(|side| Vec::from_iter((0..complete[side]).filter(|&k| nonzero(side, k))));
        let counts = [delayed[0].len(), delayed[1].len()];
        if counts == *complete {
            return self;
        }
        let kept = [0, 1].map(|side| {
            Vec::from_iter(delayed[side].iter().copied().chain(complete[side]..lines[side].len()))
        });
        let lines = [0, 1].map(|side| kept[side].iter().map(|&k| lines[side][k]).collect());
        Self { lines, complete: counts, values: values.select(&kept[0], &kept[1]) }
    }
}
