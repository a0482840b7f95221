//! The rank of a polynomial matrix, from its values.

use assignment::Pattern;
use dvsf_linalg::SparseMatrix;

use super::Error;
use super::judge::{Gap, Judge};
use super::lu::{Factors, Kernel};
use super::matrix::Real;
use super::number::{Number, Sum};
use super::origins::Origins;
use super::rows::leading;
use crate::Cancelling;

/// The binary logarithms of the values of s that are tried, in the balanced unit of time. At any one of them a stiff
/// or long system may look singular.
const SCALES: [f64; 7] = [0.0, -3.0, 3.0, -10.0, 10.0, -30.0, 30.0];

pub(crate) struct Rank {
    pub(crate) rank: usize,
    pub(crate) gap: Gap,
    /// The rows that are dependent, if a matching does not already show the rank.
    pub(crate) cancelling: Cancelling,
}

/// The greatest rank that a balanced matrix has at several random points. The judge's own gap stays as it is.
pub(crate) fn rank(matrix: &Real, judge: &mut Judge<'_>) -> Result<Rank, Error> {
    let rows = matrix.rows.iter().enumerate();
    let edges = rows.flat_map(|(i, row)| leading(row).map(move |term| (i, term.column)));
    let term_rank = Pattern::new(matrix.rows.len(), matrix.columns, edges).maximum_matching().size();
    let is_constant = matrix.rows.iter().all(|row| row.iter().all(|term| term.power == row[0].power));

    let outer = judge.gap;
    let mut best: Option<(Factors, Gap)> = None;
    for &scale in &SCALES[..if is_constant { 1 } else { SCALES.len() }] {
        judge.gap = Gap::NONE;
        let point = scale + judge.draws()[1] / 4.0;
        let factors = Factors::whole(&evaluated(matrix, point, judge), judge)?;
        // Where the pattern allows no higher rank, only the pivots matter.
        let is_full = factors.rank() == term_rank;
        let mut gap = if is_full { Gap { dropped: 0.0, ..judge.gap } } else { judge.gap };
        match &best {
            Some((other, best)) if (other.rank(), best.kept) >= (factors.rank(), gap.kept) => continue,
            // A far point may have better pivots, but it hides what a nearer one had to drop.
            Some((other, best)) if other.rank() == factors.rank() => {
                gap.dropped = gap.dropped.max(best.dropped)
            }
            _ => {}
        }
        best = Some((factors, gap));
        if is_full && judge.is_clear(gap) {
            break;
        }
    }
    let (factors, gap) = best.expect("a point was tried");

    let mut origins = Origins::new(matrix.rows.len(), matrix.rows.iter().map(Vec::len).sum());
    if factors.rank() < term_rank {
        let mut kernel = Kernel::new(&factors);
        for &(row, _) in factors.dependent() {
            if origins.is_full() {
                break;
            }
            origins.record(&kernel.dependency(row, judge)?);
        }
    }
    judge.gap = outer;
    Ok(Rank { rank: factors.rank(), gap, cancelling: origins.into_groups() })
}

/// The matrix at s = 2^`point`.
fn evaluated(matrix: &Real, point: f64, judge: &mut Judge<'_>) -> SparseMatrix<Number> {
    // With few bits in the point, its product with a power is exact.
    let point = (point * 65536.0).round() / 65536.0;
    let mut values = SparseMatrix::new(matrix.columns);
    for row in &matrix.rows {
        values.push_row(row.chunk_by(|a, b| a.column == b.column).filter_map(|entry| {
            let mut sum = Sum::default();
            for term in entry {
                let bits = point * term.power as f64;
                let power = Number::new([bits.fract().exp2(), 0.0, 0.0, 0.0], bits.trunc() as i64);
                sum.add_product(&term.coefficient, &power);
            }
            Some((entry[0].column, judge.total(sum)?))
        }));
    }
    values
}
