//! Pivots that are large at the start, found in floating point.

use dvsf_model::parts::{Graph, Id, Node};
use foldhash::HashMap;
use nalgebra::{DMatrix, DVector};

/// A pivot below this, in a matrix whose rows have the size 1, is taken for 0.
const SMALLEST_PIVOT: f64 = 1e-11;
const NEWTON_STEPS: usize = 30;

/// What stands in for the values that the start does not give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Guess {
    /// 0 for a derivative and for the variable, and an arbitrary value for anything else.
    AtRest,
    /// An arbitrary value for each.
    Moving,
    /// The same, in place of the start too.
    Elsewhere,
}

/// Values for the leaves of a graph.
#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    pub(super) given: &'a HashMap<Id, f64>,
    pub(super) guess: Guess,
}

impl Start<'_> {
    pub(super) fn of(self, graph: &Graph, leaf: Id) -> f64 {
        match (self.given.get(&leaf).filter(|_| self.guess != Guess::Elsewhere), graph.node(leaf)) {
            (Some(&value), _) => value,
            (None, Node::Time) if self.guess == Guess::AtRest => 0.0,
            (None, Node::Unknown(jet)) if self.guess == Guess::AtRest && jet.order > 0 => 0.0,
            // Values from 1/4 to 3/4 lie in the domain of nearly every function.
            _ => f64::from(250 + leaf % 500 * 309 % 500) / 1000.0,
        }
    }

    /// The values of the `unknowns` at which the `equations` hold, by Newton's method, or `None` if that does not converge.
    pub(super) fn solve(
        self,
        graph: &Graph,
        equations: &[Id],
        jacobian: &[Id],
        unknowns: &[Id],
        first: Vec<f64>,
    ) -> Option<Vec<f64>> {
        let (mut values, n) = (DVector::from_vec(first), unknowns.len());
        if n == 0 {
            return Some(Vec::new());
        }
        for _ in 0..NEWTON_STEPS {
            let leaf = |id: Id| {
                unknowns
                    .iter()
                    .position(|&unknown| unknown == id)
                    .map_or_else(|| self.of(graph, id), |at| values[at])
            };
            let residual = DVector::from_vec(graph.approximate(equations, leaf));
            let step =
                DMatrix::from_row_slice(n, n, &graph.approximate(jacobian, leaf)).lu().solve(&residual)?;
            values -= &step;
            if step.norm() <= 1e-13 * values.norm() {
                return Some(values.data.into())
                    .filter(|values: &Vec<f64>| values.iter().all(|value| value.is_finite()));
            }
        }
        None
    }
}

/// For rows with one dependency: the row that is left over, which `may_be_left`, and a pivot column for each of the others.
pub(super) fn choose(mut matrix: DMatrix<f64>, may_be_left: &[bool]) -> Option<(usize, Vec<usize>)> {
    if matrix.iter().any(|entry| !entry.is_finite()) {
        return None;
    }
    for mut row in matrix.row_iter_mut() {
        row /= row.amax().max(f64::MIN_POSITIVE);
    }
    let (mut rows, mut columns) = (Vec::from_iter(0..matrix.nrows()), Vec::new());
    while rows.len() > 1 {
        let is_forced = rows.iter().any(|&row| !may_be_left[row]);
        let candidates = rows.iter().filter(|&&row| !is_forced || !may_be_left[row]);
        let places = candidates.flat_map(|&row| (0..matrix.ncols()).map(move |column| (row, column)));
        let (row, column) = places.rev().max_by(|&a, &b| matrix[a].abs().total_cmp(&matrix[b].abs()))?;
        let pivot = Some(matrix[(row, column)]).filter(|pivot| pivot.abs() > SMALLEST_PIVOT)?;
        rows.retain(|&other| other != row);
        let scaled = matrix.row(row) / pivot;
        for &other in &rows {
            let rest = matrix.row(other) - &scaled * matrix[(other, column)];
            matrix.set_row(other, &rest);
        }
        columns.push(column);
    }
    Some((rows[0], columns))
}
