//! The replacement for SciPy's `linear_sum_assignment`. It is native throughout, since a small table takes microseconds.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use assignment::{Error, FloatAssignment, FloatTable, Objective, Options};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::guarded;
use crate::worker::POLL;

/// A table with fewer cells is solved within about the time that it takes to get the GIL back, so it keeps the GIL.
const FEW_CELLS: usize = 1024;

/// The most rows and columns together that `FloatTable` takes.
const MOST_LINES: usize = u32::MAX as usize - 1;

type Indices<'py> = Bound<'py, PyArray1<isize>>;

/// Solve the linear sum assignment problem, as `scipy.optimize.linear_sum_assignment` does.
///
/// Returns the rows of the pairs, in ascending order, and their columns. The total is exactly optimal. Where several
/// assignments have that total, SciPy may return another one.
///
/// Raises ValueError if `cost_matrix` is no matrix, holds NaN or an infinity in the direction that is optimised, or
/// has no complete assignment.
///
/// >>> rows, columns = linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
/// >>> columns.tolist()
/// [1, 0, 2]
#[pyfunction]
#[pyo3(signature = (cost_matrix, maximize = Truth(false)), text_signature = "(cost_matrix, maximize=False)")]
pub(crate) fn linear_sum_assignment<'py>(
    cost_matrix: &Bound<'py, PyAny>,
    maximize: Truth,
) -> PyResult<(Indices<'py>, Indices<'py>)> {
    let py = cost_matrix.py();
    let objective = if maximize.0 { Objective::Maximize } else { Objective::Minimize };
    match cost_matrix.cast::<PyArray2<f64>>() {
        Ok(array) if array.is_contiguous() && array.is_aligned() => solve(array, objective),
        _ => solve(py.import("dvsf._arrays")?.call_method1("doubles", (cost_matrix,))?.cast()?, objective),
    }
}

/// The truth value of any object.
pub(crate) struct Truth(bool);

impl FromPyObject<'_, '_> for Truth {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        object.is_truthy().map(Self)
    }
}

fn solve<'py>(
    array: &Bound<'py, PyArray2<f64>>,
    objective: Objective,
) -> PyResult<(Indices<'py>, Indices<'py>)> {
    let py = array.py();
    let (rows, columns) = (array.shape()[0], array.shape()[1]);
    if rows == 0 || columns == 0 {
        return Ok((PyArray1::zeros(py, 0, false), PyArray1::zeros(py, 0, false)));
    } else if rows + columns > MOST_LINES {
        return Err(PyValueError::new_err(format!("the rows and columns pass the limit of {MOST_LINES}")));
    }
    let cells = array.try_readonly()?;
    let cells = cells.as_slice()?;
    // An array that is stored by columns is its transpose, stored by rows.
    let is_transposed = !array.is_c_contiguous();
    let table = if is_transposed {
        FloatTable::new(columns, rows, cells)
    } else {
        FloatTable::new(rows, columns, cells)
    };
    let best = match cells.len() {
        ..FEW_CELLS => guarded(|| table.solve(&Options::new(objective)))?,
        _ => py.detach(|| interruptibly(table, objective))?,
    };
    let matching =
        best.map_err(|_| PyValueError::new_err("matrix contains invalid numeric entries"))?.matching;
    let size = rows.min(columns);
    let mut indices = Vec::with_capacity(2 * size);
    let column_of = |row| if is_transposed { matching.row_of(row) } else { matching.column_of(row) };
    indices.extend((0..rows).filter(|&row| column_of(row).is_some()).map(|row| row as isize));
    if indices.len() < size {
        return Err(PyValueError::new_err("cost matrix is infeasible"));
    }
    indices.extend((0..rows).filter_map(column_of).map(|column| column as isize));
    Ok((PyArray1::from_slice(py, &indices[..size]), PyArray1::from_slice(py, &indices[size..])))
}

/// Solves on the caller's thread, where the table can stay borrowed, and takes the GIL now and then to handle signals.
fn interruptibly(table: FloatTable<'_>, objective: Objective) -> PyResult<Result<FloatAssignment, Error>> {
    let state = Mutex::new((Instant::now(), Ok(())));
    let is_interrupted = || {
        let (last_poll, signals) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        if signals.is_ok() && last_poll.elapsed() >= POLL {
            *signals = Python::attach(|py| py.check_signals());
            *last_poll = Instant::now();
        }
        signals.is_err()
    };
    let best = guarded(|| table.solve(&Options::new(objective).cancel_when(&is_interrupted)))?;
    state.into_inner().unwrap_or_else(PoisonError::into_inner).1.map(|()| best)
}
