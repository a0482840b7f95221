//! The diagonal and the scaling that a heaviest matching gives, as in Olschowka and Neumaier's pivoting.

use assignment::Costs;
use dvsf_linalg::SparseMatrix;

use super::super::number::Number;

/// The matching sees magnitudes to this fraction of a bit, so that it keeps a diagonal that only just dominates.
const STEPS_PER_BIT: f64 = 16.0;

/// Powers of two for the rows and columns, after which no entry is much above 1, and the matched ones are near 1.
pub(super) struct Scaling {
    pub(super) rows: Vec<i64>,
    pub(super) columns: Vec<i64>,
    /// The column that is matched with each row.
    pub(super) partners: Vec<Option<usize>>,
}

impl Scaling {
    /// The scaling of the entries that `is_inside` accepts, by row and column. None may be zero.
    pub(super) fn new(matrix: &SparseMatrix<Number>, is_inside: impl Fn(usize, usize) -> bool) -> Self {
        let edges = (0..matrix.rows()).flat_map(|i| matrix.row(i).iter().map(move |(j, x)| (i, j, x)));
        let edges = edges.filter(|&(i, j, _)| is_inside(i, j));
        let costs = edges.map(|(i, j, x)| (i, j, (-STEPS_PER_BIT * x.log2()).round() as i64));
        let best = Costs::from_edges(matrix.rows(), matrix.columns(), costs)
            .minimize()
            .expect("integer weights always have an answer");
        let bits = |potentials: &[i128]| {
            potentials.iter().map(|&potential| (potential as f64 / STEPS_PER_BIT).round() as i64).collect()
        };
        Self {
            rows: bits(&best.potentials.rows),
            columns: bits(&best.potentials.columns),
            partners: (0..matrix.rows()).map(|row| best.matching.column_of(row)).collect(),
        }
    }
}
