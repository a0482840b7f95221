//! The fronts of a multifrontal elimination, from the pattern of A + A^T alone.

use std::ops::Range;

use super::SparseMatrix;
use super::lists::Lists;

/// A dense square in which some lines are eliminated. A line is a row with the column of the same index.
#[derive(Debug)]
pub struct PlannedFront {
    /// The steps that it takes.
    pub(super) steps: Range<usize>,
    /// The steps of the later lines that these meet, in increasing order.
    pub(super) border: Vec<u32>,
}

/// An order of elimination, and its fronts.
#[derive(Debug)]
pub struct Plan {
    /// The line of each step.
    pub(super) order: Vec<usize>,
    /// For each step, the stored entries that it is the first to meet: each one's row, and its place there.
    pub(super) arrows: Lists<[u32; 2]>,
    pub(super) fronts: Vec<PlannedFront>,
}

impl Plan {
    /// Orders a square matrix by approximate minimum degree. `None` if the factors would pass `most_entries`.
    pub fn of<T>(matrix: &SparseMatrix<T>, most_entries: usize) -> Option<Self> {
        let (starts, columns) = matrix.pattern();
        let size = starts.len() - 1;
        let row = |i: usize| &columns[starts[i]..starts[i + 1]];
        let (order, steps, _) = {
            // `amd` asserts what holds only with no repeats and at least one entry to a row.
            let (mut ends, mut pattern, mut line) = (vec![0], Vec::new(), Vec::new());
            for i in 0..size {
                line.extend(row(i).iter().copied().chain([i]));
                line.sort_unstable();
                line.dedup();
                pattern.append(&mut line);
                ends.push(pattern.len());
            }
            amd::order(size, &ends, &pattern, &amd::Control::default()).ok()?
        };
        let mut counts = vec![0; size];
        (0..size).for_each(|i| row(i).iter().for_each(|&j| counts[steps[i].min(steps[j])] += 1));
        let mut arrows = Lists::new(counts.into_iter(), [0; 2]);
        for i in 0..size {
            for (&j, place) in row(i).iter().zip(0..) {
                arrows.push(steps[i].min(steps[j]) as u32, [i as u32, place]);
            }
        }
        let far_end =
            |&[i, place]: &[u32; 2]| steps[i as usize].max(steps[row(i as usize)[place as usize]]) as u32;
        let fronts = group(size, most_entries, |step| arrows.get(step as u32).iter().map(far_end))?;
        Some(Self { order, arrows, fronts })
    }
}

/// Whether three in four of a sample of the entries off the diagonal have a mirror image.
///
/// Only then does an order for the pattern of A + A^T suit the matrix, which must be square.
pub(super) fn is_nearly_symmetric<T>(matrix: &SparseMatrix<T>) -> bool {
    let (starts, columns) = matrix.pattern();
    // The multiples of a large prime do not fall into step with the period of a stencil.
    let sample = (0..256).filter_map(|k: u64| (k * 2_654_435_761).checked_rem(columns.len() as u64));
    let entries =
        sample.map(|at| (starts.partition_point(|&start| start as u64 <= at) - 1, columns[at as usize]));
    let score = |(i, j): (usize, usize)| if columns[starts[j]..starts[j + 1]].contains(&i) { 1 } else { -3 };
    entries.filter(|(i, j)| i != j).map(score).sum::<i32>() >= 0
}

/// Groups runs of steps into fronts. `neighbours` gives the later steps that a step meets before any fill.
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
    let (mut step, mut entries) = (0, 0usize);
    while step < size {
        let (first, front, mut first_len) = (step, fronts.len(), 0);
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
            } else if lines.len() > first_len + first_len / 8 + 8 {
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
        fronts.push(PlannedFront { steps: first..step, border: lines });
    }
    Some(fronts)
}
