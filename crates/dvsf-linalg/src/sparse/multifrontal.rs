//! Elimination in dense fronts, for a square matrix whose pattern is nearly symmetric, such as a mesh.
//!
//! A front gathers all that is known of some rows and columns, eliminates as many pivots as they have in common,
//! and hands the rest to a later front. Rows and columns that found no pivot go along, unless they are zero.

use dvsf_field::Field;
use rustc_hash::FxHashMap;

use super::lists::Entry;
use super::lu::SparseFactors;
use super::plan::Plan;
use super::{SparseError, SparseMatrix};
use crate::dense::BlockPivot;
use crate::{Matrix, Progress, memory, mul_add};

/// A dense block, with the indices of its rows and columns in the whole matrix.
struct Block<T> {
    lines: [Vec<u32>; 2],
    /// How many of the first rows, and of the first columns, have no part in any other block.
    complete: [usize; 2],
    values: Matrix<T>,
}

/// Eliminates all of `matrix`, or returns `None` if it does not suit this method or does not fit in the memory limit
/// beside the bytes that are `taken`.
pub(super) fn eliminate<F: Field>(
    field: &F,
    matrix: &SparseMatrix<F::Elem>,
    taken: usize,
    progress: &dyn Progress,
) -> Result<Option<SparseFactors<F::Elem>>, SparseError> {
    let (size, room) =
        (matrix.rows(), usize::try_from(memory::limit()).unwrap_or(usize::MAX).saturating_sub(taken));
    let plan = (size == matrix.columns()).then(|| matrix.plan(room / size_of::<Entry<F::Elem>>()));
    let Some(plan) = plan.flatten() else { return Ok(None) };
    let mut factors = SparseFactors::new(field, lower_counts(&plan).into_iter());
    // What earlier fronts have left, under the first step of its border.
    let mut waiting: FxHashMap<usize, Vec<Block<F::Elem>>> = FxHashMap::default();
    let (mut places, mut waiting_entries) = ([vec![0; size], vec![0; size]], 0);
    for front in &plan.fronts {
        let children: Vec<_> =
            front.steps.clone().filter_map(|step| waiting.remove(&step)).flatten().collect();
        let mut lines = [0, 1].map(|side| {
            let late = children.iter().flat_map(|child| &child.lines[side][..child.complete[side]]);
            Vec::from_iter(
                late.copied().chain(plan.order[front.steps.clone()].iter().map(|&line| line as u32)),
            )
        });
        let complete = [lines[0].len(), lines[1].len()];
        // So many lines without a pivot mean that the plan is far from the truth.
        if complete[0].max(complete[1]) > 3 * front.steps.len() + 2 * front.border.len() + 100 {
            return Ok(None);
        }
        for (lines, places) in lines.iter_mut().zip(&mut places) {
            lines.extend(front.border.iter().map(|&step| plan.order[step as usize] as u32));
            lines.iter().zip(0..).for_each(|(&line, place)| places[line as usize] = place);
        }
        let area = lines[0].len() * lines[1].len();
        if (waiting_entries + 3 * area).saturating_mul(size_of::<F::Elem>())
            > room.saturating_sub(factors.bytes())
        {
            return Ok(None);
        }
        if area >= 1 << 12 || front.steps.start >> 10 != front.steps.end >> 10 {
            progress.advance("sparse elimination", front.steps.start as u64, size as u64)?;
        }

        let mut values = Matrix::zero(field, lines[0].len(), lines[1].len());
        for &[i, at] in front.steps.clone().flat_map(|step| plan.arrows.get(step as u32)) {
            let row = matrix.row(i as usize);
            let target = &mut values[(places[0][i as usize], places[1][row.columns[at as usize]])];
            *target = field.add(target, &row.values[at as usize]);
        }
        for child in children {
            waiting_entries -= child.values.entries().len();
            child.add_to(field, &mut values, &places);
        }
        let rest = Block { lines, complete, values }.eliminate(field, &mut factors);
        if let Some(&parent) = front.border.first() {
            waiting_entries += rest.values.entries().len();
            waiting.entry(parent as usize).or_default().push(rest);
        }
    }
    Ok(Some(factors))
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

impl<T: Clone> Block<T> {
    fn add_to<F: Field<Elem = T>>(&self, field: &F, front: &mut Matrix<T>, places: &[Vec<usize>; 2]) {
        let columns: Vec<usize> = self.lines[1].iter().map(|&column| places[1][column as usize]).collect();
        for (i, &row) in self.lines[0].iter().enumerate() {
            let target = front.row_mut(places[0][row as usize]);
            columns.iter().zip(self.values.row(i)).for_each(|(&j, x)| target[j] = field.add(&target[j], x));
        }
    }

    /// Takes every pivot among the complete rows and columns, and returns what is left.
    fn eliminate<F: Field<Elem = T>>(self, field: &F, factors: &mut SparseFactors<T>) -> Self {
        let Self { lines, complete, values } = self;
        let (height, width) = (values.rows(), values.columns());
        let block = BlockPivot::new(field, values.view().block(0..complete[0], 0..width).into(), complete[1]);
        let (rank, u) = (block.rank(), block.rows());
        let [mut rows, mut columns] = [height, width].map(|len| Vec::from_iter(0..len as u32));
        block.reorder(&mut rows, &mut columns);
        let names =
            |side: usize, places: &[u32]| Vec::from_iter(places.iter().map(|&at| lines[side][at as usize]));
        let lines = [names(0, &rows), names(1, &columns)];

        let (mut multipliers, mut rest) =
            (Vec::with_capacity(height * rank), Vec::with_capacity((height - rank) * (width - rank)));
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

    /// Drops the complete rows and columns that are zero. They can never have a pivot.
    fn without_zero_lines<F: Field<Elem = T>>(self, field: &F) -> Self {
        let Self { lines, complete, values } = &self;
        let nonzero = |side: usize, k: usize| {
            let entry = |other| &values[if side == 0 { (k, other) } else { (other, k) }];
            (0..lines[1 - side].len()).any(|other| !field.is_zero(entry(other)))
        };
        let late = [0, 1].map(|side| Vec::from_iter((0..complete[side]).filter(|&k| nonzero(side, k))));
        let counts = [late[0].len(), late[1].len()];
        if counts == *complete {
            return self;
        }
        let kept = [0, 1]
            .map(|side| Vec::from_iter(late[side].iter().copied().chain(complete[side]..lines[side].len())));
        let lines = [0, 1].map(|side| kept[side].iter().map(|&k| lines[side][k]).collect());
        Self { lines, complete: counts, values: values.select(&kept[0], &kept[1]) }
    }
}
