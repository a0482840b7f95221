//! Right-looking sparse elimination, with dense arithmetic wherever the pattern allows.

use dvsf_field::Field;

use super::active::{Active, Front};
use super::lists::Entry;
use super::lu::SparseFactors;
use super::rest::Rest;
use super::{SparseError, SparseMatrix};
use crate::dense::BlockPivot;
use crate::{Lu, Matrix, Progress, memory, product};

/// Fronts with fewer entries than this are not searched for further pivots.
const SMALL_FRONT: usize = 100;
/// Entries updated between two reports of progress.
const REPORT: usize = 1 << 18;
/// The bytes of bookkeeping for each row and column.
const OVERHEAD: usize = 64;
/// Elimination turns dense once sparse steps have wasted the cost of the dense factorisation divided by this.
const DENSE_COST_DIVISOR: usize = 30;
/// With fast arithmetic, a matrix is dense from the start if one entry in this many is stored. A sparse
/// update then costs far more than the multiplications by zero that it saves.
const AREA_PER_ENTRY: usize = 4;
/// The multifrontal method is tried once large fronts have updated this many entries more than the matrix
/// stores, so a matrix with little fill-in never pays for its ordering.
const MULTIFRONTAL_DELAY: usize = 10_000;
/// It is tried sooner if the active part has grown by this many entries from its smallest, as a mesh does at once.
const MULTIFRONTAL_GROWTH: usize = 2000;

/// How many multiplications in a dense product cost as much as one update of a sparse entry.
fn sparse_slowdown<T>() -> usize {
    // With big numbers or polynomials, the arithmetic is all that counts.
    if std::mem::needs_drop::<T>() { 0 } else { 100 }
}

/// How many multiplications the latest sparse steps have cost beyond what dense ones would have.
#[derive(Default)]
struct ExcessCost(usize);

impl ExcessCost {
    /// Records a step that takes `pivots` pivots in a front of `size` entries, and says whether to factor the
    /// remaining `height` × `width` matrix as a dense one. One expensive step is not enough, since the next
    /// may eliminate a large block: the excess must reach a fixed share of the cost of that dense
    /// factorisation.
    fn should_turn_dense<T>(&mut self, size: usize, pivots: usize, [height, width]: [usize; 2]) -> bool {
        let sparse = size.saturating_mul(pivots + sparse_slowdown::<T>());
        let dense = height.saturating_mul(width);
        self.0 = self.0.saturating_add(sparse).saturating_sub(dense.saturating_mul(pivots));
        size == dense || self.0 >= dense.saturating_mul(height.min(width)) / DENSE_COST_DIVISOR
    }
}

/// Says when to try the multifrontal method on the active part: once for each of two signs of fill-in.
struct MultifrontalTrigger {
    /// The work on large fronts that may still be done.
    work: Option<usize>,
    /// The fewest entries that the active part has had.
    fewest: Option<usize>,
}

impl MultifrontalTrigger {
    fn new(entries: usize) -> Self {
        Self { work: Some(entries + MULTIFRONTAL_DELAY), fewest: Some(entries) }
    }

    /// Records a front of this `size`, in an active part with so many `entries`.
    fn fires(&mut self, size: usize, entries: usize) -> bool {
        let before = (self.work.is_some(), self.fewest.is_some());
        self.work = self.work.and_then(|work| work.checked_sub(if size >= SMALL_FRONT { size } else { 0 }));
        self.fewest = self
            .fewest
            .map(|fewest| fewest.min(entries))
            .filter(|fewest| entries < fewest + MULTIFRONTAL_GROWTH);
        before != (self.work.is_some(), self.fewest.is_some())
    }
}

/// Factors `matrix` as far as it stays sparse, and then the rest.
pub(super) fn eliminate<F: Field>(
    field: &F,
    matrix: &SparseMatrix<F::Elem>,
    progress: &dyn Progress,
) -> Result<(SparseFactors<F::Elem>, Rest<F>), SparseError> {
    let (height, width) = (matrix.rows(), matrix.columns());
    let overhead = height.saturating_add(width).saturating_mul(OVERHEAD);
    memory::check::<u8>(&[overhead])?;
    assert!(height.max(width) < 1 << 31, "indices are kept in 32 bits");
    let mut factors = SparseFactors::new(field, height);
    let is_arithmetic_fast = sparse_slowdown::<F::Elem>() > 0;
    if matrix.stored() >= height * width / if is_arithmetic_fast { AREA_PER_ENTRY } else { 1 } {
        memory::check::<F::Elem>(&[height, width])?;
        let lu = Lu::with_progress(field, matrix.to_dense(field), progress)?;
        return Ok((factors, Rest::dense(lu, (0..height).collect(), (0..width).collect())));
    }

    let mut active = Active::new(field, matrix);
    let mut front = Front::default();
    let mut change = Vec::new();
    let mut work = REPORT;
    let mut excess_cost = ExcessCost::default();
    let mut trigger = MultifrontalTrigger::new(matrix.stored());
    while active.row_counts.occupied > 0 {
        active.open(&mut front);
        let size = front.rows.len() * front.columns.len();
        work += size;
        if work >= REPORT {
            work = 0;
            progress.advance(
                "sparse elimination",
                (height - active.row_counts.occupied) as u64,
                height as u64,
            )?;
            // A new entry takes room in a row, in a column and in the dense update.
            let growth = 3 * size * size_of::<Entry<F::Elem>>();
            memory::check::<u8>(&[overhead + active.bytes() + factors.bytes() + growth])?;
        }
        let fills = front.rows.len() > 1 && front.columns.len() > 1;
        // With slow arithmetic fronts do not pay, because this loop drops each entry that cancels and multiplies no
        // zeros.
        if is_arithmetic_fast && fills && trigger.fires(size, active.row_counts.total) {
            // The plan takes about as much room as the active matrix.
            let taken = 2 * (overhead + active.bytes()) + factors.bytes();
            if let Some(rest) = Rest::in_fronts(field, &active, &factors, taken, progress)? {
                return Ok((factors, rest));
            }
        }
        let [rows, columns] = if fills && size >= SMALL_FRONT { active.enclosed(&mut front) } else { [1, 1] };
        let rest = [active.row_counts.occupied, active.column_counts.occupied];
        if fills && excess_cost.should_turn_dense::<F::Elem>(size, rows.min(columns), rest) {
            break;
        }
        if rows.min(columns) == 1 {
            single_pivot(field, &mut active, &mut front, &mut factors, &mut change);
        } else {
            block_pivot(field, &mut active, &mut front, &mut factors, [rows, columns]);
        }
    }

    let (rows, columns) = (active.row_counts.lines(), active.column_counts.lines());
    let dense_bytes = (rows.len() * columns.len()).saturating_mul(size_of::<F::Elem>());
    memory::check::<u8>(&[dense_bytes.saturating_add(overhead + active.bytes() + factors.bytes())])?;
    let mut rest = Matrix::zero(field, rows.len(), columns.len());
    columns.iter().zip(0..).for_each(|(&column, place)| active.place[column] = place);
    for (i, &row) in rows.iter().enumerate() {
        let target = rest.row_mut(i);
        for entry in active.rows.get(row as u32) {
            target[active.place[entry.index as usize] as usize] = entry.value.clone();
        }
    }
    drop(active);
    Ok((factors, Rest::dense(Lu::with_progress(field, rest, progress)?, rows, columns)))
}

/// Eliminates the first row and column of the front.
fn single_pivot<F: Field>(
    field: &F,
    active: &mut Active<'_, F>,
    front: &mut Front,
    factors: &mut SparseFactors<F::Elem>,
    scratch: &mut Vec<F::Elem>,
) {
    let row = front.rows[0];
    let width = front.columns.len();
    let k = factors.pivots.len() as u32;
    scratch.clear();
    scratch.resize(2 * width - 1, field.zero());
    let (pivot_row, change) = scratch.split_at_mut(width);
    active.gather(row, front, pivot_row);
    active.remove(row, front);
    let scalar = field.neg(&field.inv(&pivot_row[0]).expect("a nonzero element has an inverse"));
    let u = &mut pivot_row[1..];
    field.scale(&scalar, u);
    factors.push_pivot(field, row, &front.columns, scalar, u);
    for i in 1..front.rows.len() {
        let row = front.rows[i];
        let mut multiplier = [field.zero()];
        active.gather(row, front, &mut multiplier);
        let [value] = multiplier;
        change.clone_from_slice(u);
        field.scale(&value, change);
        active.update(row, front, change);
        factors.lower.push(row, Entry { index: k, value });
    }
    active.close(front, 1);
}

/// Eliminates as many pivots as there are in the first rows and columns of the front, with one update of the rest.
fn block_pivot<F: Field>(
    field: &F,
    active: &mut Active<'_, F>,
    front: &mut Front,
    factors: &mut SparseFactors<F::Elem>,
    [rows, columns]: [usize; 2],
) {
    let gather = |active: &Active<'_, F>, front: &Front, rows: usize, columns: usize| {
        let mut block = Matrix::zero(field, rows, columns);
        (0..rows).for_each(|i| active.gather(front.rows[i], front, block.row_mut(i)));
        block
    };
    let (height, width) = (front.rows.len(), front.columns.len());
    let block = BlockPivot::new(field, gather(active, front, rows, width), columns);
    let rank = block.rank();
    block.reorder(&mut front.rows, &mut front.columns);
    active.place_columns(front);
    let multipliers = block.multipliers(gather(active, front, height, rank));
    let u = block.rows();
    let below = multipliers.view().block(rank..height, 0..rank).into();
    let changes = product(field, &below, &u.block(0..rank, rank..width).into());
    factors.push_block(field, &front.rows, &front.columns, &multipliers, u);
    (0..rank).for_each(|i| active.remove(front.rows[i], front));
    (rank..height).for_each(|i| active.update(front.rows[i], front, changes.row(i - rank)));
    active.close(front, rank);
}
