//! Exact elimination in dense fronts, for a square matrix whose pattern is nearly symmetric, such as a mesh.

use dvsf_field::Field;

use super::assembly::{Front, FrontMethod, FrontSize};
use super::lists::Entry;
use super::lu::SparseFactors;
use super::plan::{Plan, PlannedFront, is_nearly_symmetric};
use super::{SparseError, SparseMatrix};
use crate::dense::BlockPivot;
use crate::{Cancelled, Matrix, Progress, memory, mul_add};

/// The fully summed rows or columns that any front may have beyond the limit that follows from its planned
/// size, so that a few delayed pivots in a small front do not end the method.
const DELAY_ALLOWANCE: usize = 100;
/// Progress is reported at each front with this many entries, and otherwise once in 1024 steps.
const REPORTED_AREA: usize = 1 << 12;

/// Eliminates all of `matrix`, or returns `None` if it does not suit this method or does not fit in the
/// memory limit beside the bytes that are `taken`.
pub(super) fn eliminate<F: Field>(
    field: &F,
    matrix: &SparseMatrix<F::Elem>,
    taken: usize,
    progress: &dyn Progress,
) -> Result<Option<SparseFactors<F::Elem>>, SparseError> {
    let size = matrix.rows();
    let room = usize::try_from(memory::limit()).unwrap_or(usize::MAX).saturating_sub(taken);
    if size != matrix.columns() || !is_nearly_symmetric(matrix) {
        return Ok(None);
    }
    let Some(plan) = Plan::of(matrix, room / size_of::<Entry<F::Elem>>()) else { return Ok(None) };
    let factors = SparseFactors::new(field, lower_counts(&plan).into_iter());
    let mut method = ExactElimination { field, factors, size, room, progress };
    match plan.run(matrix, &mut method) {
        Ok(()) => Ok(Some(method.factors)),
        Err(Stop::Unsuited) => Ok(None),
        Err(Stop::Cancelled(cancelled)) => Err(cancelled.into()),
    }
}

struct ExactElimination<'a, F: Field> {
    field: &'a F,
    factors: SparseFactors<F::Elem>,
    size: usize,
    /// The bytes that the fronts and the factors may take.
    room: usize,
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

    fn admit(&mut self, PlannedFront { steps, border }: &PlannedFront, size: FrontSize) -> Result<(), Stop> {
        // With this many delayed pivots, the fronts are far larger than planned and the ordering no longer
        // helps.
        let has_too_many_delays = size.complete > 3 * steps.len() + 2 * border.len() + DELAY_ALLOWANCE;
        let bytes = (size.waiting + 3 * size.area).saturating_mul(size_of::<F::Elem>());
        if has_too_many_delays || bytes > self.room.saturating_sub(self.factors.bytes()) {
            return Err(Stop::Unsuited);
        }
        if size.area >= REPORTED_AREA || steps.start >> 10 != steps.end >> 10 {
            let (done, total) = (steps.start as u64, self.size as u64);
            self.progress.advance("sparse elimination", done, total).map_err(Stop::Cancelled)?;
        }
        Ok(())
    }

    fn eliminate(&mut self, front: Front<F::Elem>) -> Result<Front<F::Elem>, Stop> {
        Ok(front.eliminate(self.field, &mut self.factors))
    }
}

/// For each row, the number of its multipliers if every pivot is found where it is planned.
fn lower_counts(plan: &Plan) -> Vec<u32> {
    let mut counts = vec![0; plan.order.len()];
    for front in &plan.fronts {
        front.steps.clone().zip(0..).for_each(|(step, earlier)| counts[plan.order[step]] += earlier);
        front.border.iter().for_each(|&step| counts[plan.order[step as usize]] += front.steps.len() as u32);
    }
    counts
}

impl<T: Clone> Front<T> {
    /// Takes every pivot among the fully summed rows and columns, and returns what is left.
    fn eliminate<F: Field<Elem = T>>(self, field: &F, factors: &mut SparseFactors<T>) -> Self {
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
        factors.push_block(field, &lines[0], &lines[1], &multipliers, u);
        let lines = lines.map(|lines| lines[rank..].to_vec());
        Self { lines, complete: complete.map(|count| count - rank), values }.without_zero_lines(field)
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
