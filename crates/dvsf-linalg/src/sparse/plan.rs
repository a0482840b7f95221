//! The fronts of a multifrontal elimination, from the pattern of A + A^T alone.

use std::ops::Range;

use super::SparseMatrix;
use super::lists::Lists;
use super::ordering::fill_reducing_order;

/// A front may grow by its first step's number of lines divided by this, plus [`EXTRA_LINES`]. That bounds
/// the share of explicit zeros which merging steps brings in.
const GROWTH_DIVISOR: usize = 8;
/// Lets small fronts merge too, where the cost of one more front outweighs that of the zeros.
const EXTRA_LINES: usize = 8;

/// The pattern of one dense front. A *line* is a row together with the column of the same index, and a *step*
/// is a position in the elimination order, at which one line is eliminated.
#[derive(Debug)]
pub struct PlannedFront {
    /// The steps whose lines this front eliminates.
    pub(super) steps: Range<usize>,
    /// The steps of its other lines, which form its contribution block, in increasing order.
    pub(super) border: Vec<u32>,
    /// The earlier fronts whose contribution blocks it takes.
    pub(super) children: Vec<u32>,
}

/// An order of elimination, and its fronts.
#[derive(Debug)]
pub struct Plan {
    /// The line of each step.
    pub(super) order: Vec<usize>,
    /// For each step, the entries of the matrix in its line and in no earlier one. Each is given by its row
    /// and its position in that row.
    pub(super) arrowheads: Lists<[u32; 2]>,
    pub(super) fronts: Vec<PlannedFront>,
}

impl Plan {
    /// Orders a square matrix so that it fills in little. `None` if the factors would pass `most_entries`.
    pub fn of<T>(matrix: &SparseMatrix<T>, most_entries: usize) -> Option<Self> {
        let (starts, columns) = matrix.pattern();
        let size = starts.len() - 1;
        let row = |i: usize| &columns[starts[i]..starts[i + 1]];
        let order = fill_reducing_order(starts, columns)?;
        let mut steps = vec![0; size];
        order.iter().enumerate().for_each(|(step, &line)| steps[line] = step);
        let mut counts = vec![0; size];
        (0..size).for_each(|i| row(i).iter().for_each(|&j| counts[steps[i].min(steps[j])] += 1));
        let mut arrowheads = Lists::new(counts.into_iter(), [0; 2]);
        for i in 0..size {
            for (&j, place) in row(i).iter().zip(0..) {
                arrowheads.push(steps[i].min(steps[j]) as u32, [i as u32, place]);
            }
        }
        let far_end =
            |&[i, place]: &[u32; 2]| steps[i as usize].max(steps[row(i as usize)[place as usize]]) as u32;
        let fronts = group(size, most_entries, |step| arrowheads.get(step as u32).iter().map(far_end))?;
        Some(Self { order, arrowheads, fronts })
    }

    /// Divides the fronts into about so many `subtrees` of equal work, and the fronts above those.
    ///
    /// The result is a list of stages, each a list of jobs, each a list of fronts in order. The jobs of a stage depend
    /// only on earlier stages.
    pub(super) fn schedule(&self, subtrees: usize) -> Vec<Vec<Vec<usize>>> {
        let mut work: Vec<usize> = Vec::with_capacity(self.fronts.len());
        let mut total = 0usize;
        for PlannedFront { steps, border, children } in &self.fronts {
            let own = (steps.len() + border.len()).pow(2);
            total = total.saturating_add(own);
            work.push(children.iter().fold(own, |sum, &child| sum.saturating_add(work[child as usize])));
        }
        let share = total / subtrees;
        // A front above the subtrees is a job of its own, one stage after its last child.
        let mut stage_of = vec![0; self.fronts.len()];
        let mut stages = vec![Vec::new()];
        for (index, front) in self.fronts.iter().enumerate().filter(|&(index, _)| work[index] > share) {
            let stage = 1 + front.children.iter().map(|&child| stage_of[child as usize]).max().unwrap_or(0);
            stage_of[index] = stage;
            stages.resize(stages.len().max(stage + 1), Vec::new());
            stages[stage].push(vec![index]);
        }
        // Going down from the roots, whole subtrees are added to a job until it has its share.
        let mut job_of = vec![None; self.fronts.len()];
        let mut load = usize::MAX;
        for index in (0..self.fronts.len()).rev().filter(|&index| stage_of[index] == 0) {
            let job = job_of[index].unwrap_or_else(|| {
                if load.saturating_add(work[index]) > share {
                    stages[0].push(Vec::new());
                    load = 0;
                }
                load += work[index];
                stages[0].len() - 1
            });
            stages[0][job].push(index);
            self.fronts[index].children.iter().for_each(|&child| job_of[child as usize] = Some(job));
        }
        stages[0].iter_mut().for_each(|job| job.reverse());
        stages
    }
}

/// Whether two in three of a sample of the entries (i, j) off the diagonal have a stored entry (j, i).
///
/// Only then does an order for the pattern of A + A^T suit the matrix, which must be square.
pub(super) fn is_nearly_symmetric<T>(matrix: &SparseMatrix<T>) -> bool {
    let (starts, columns) = matrix.pattern();
    // Sample at multiples of a large prime, so that the sample does not follow the period of a regular mesh.
    let sample = (0..256).filter_map(|k: u64| (k * 2_654_435_761).checked_rem(columns.len() as u64));
    let entries =
        sample.map(|at| (starts.partition_point(|&start| start as u64 <= at) - 1, columns[at as usize]));
    let score = |(i, j): (usize, usize)| if columns[starts[j]..starts[j + 1]].contains(&i) { 1 } else { -2 };
    entries.filter(|(i, j)| i != j).map(score).sum::<i32>() >= 0
}

/// Groups consecutive steps into fronts (relaxed supernodes). `neighbours` gives the later steps that share
/// an entry of the original matrix with a step.
///
/// A step joins the front before it if it is in the border, and brings few lines of its own. A few zeros in a
/// dense product cost less than one more front.
fn group<I: Iterator<Item = u32>>(
    size: usize,
    most_entries: usize,
    neighbours: impl Fn(usize) -> I,
) -> Option<Vec<PlannedFront>> {
    let mut fronts: Vec<PlannedFront> = Vec::new();
    // For each step, the fronts whose border starts with it.
    let mut children = Lists::new(std::iter::repeat_n(0, size), 0);
    // For each step, the latest front that has it.
    let mut marks = vec![usize::MAX; size];
    let mut step = 0;
    let mut entries = 0usize;
    while step < size {
        let first = step;
        let front = fronts.len();
        let mut first_len = 0;
        let mut lines = vec![step as u32];
        marks[step] = front;
        while step < size && marks[step] == front {
            let before = lines.len();
            let inherited = children.get(step as u32).iter().flat_map(|&child: &usize| &fronts[child].border);
            for line in neighbours(step).chain(inherited.copied()) {
                if std::mem::replace(&mut marks[line as usize], front) != front {
                    lines.push(line);
                }
            }
            if step == first {
                first_len = lines.len();
            } else if lines.len() > first_len + first_len / GROWTH_DIVISOR + EXTRA_LINES {
                lines.truncate(before);
                break;
            }
            step += 1;
        }
        entries = entries.saturating_add((step - first).saturating_mul(2 * lines.len() - (step - first)));
        if entries > most_entries {
            return None;
        }
        lines.retain(|&line| line as usize >= step);
        lines.sort_unstable();
        if let Some(&parent) = lines.first() {
            children.push(parent, front);
        }
        let own_children =
            (first..step).flat_map(|step| children.get(step as u32)).map(|&child| child as u32);
        fronts.push(PlannedFront { steps: first..step, border: lines, children: own_children.collect() });
    }
    Some(fronts)
}
