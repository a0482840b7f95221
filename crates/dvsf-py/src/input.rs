//! The inputs that the package has laid out, as Rust's. `dvsf/_input.py` and `dvsf/_arrays.py` define their fields.

use std::path::PathBuf;

use dvsf::front::{Failure, Origin};
use dvsf::{MatrixTerm, Model, Rational, memory};
use dvsf_model::parts::{Array, Value, Values};
use num_rational::BigRational;
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyTuple};

use crate::errors::refusal;

/// The bytes that a value takes while it crosses: in NumPy's contiguous copy, and in ours.
const BYTES_PER_VALUE: usize = 16;

#[derive(FromPyObject)]
pub(crate) struct Input<'py> {
    files: Vec<PathBuf>,
    texts: Vec<(String, String)>,
    written: Option<String>,
    remarks: Vec<String>,
    arrays: Vec<Numbers<'py>>,
    /// The symbol and the weight of each array, in a sum of matrices times symbols.
    terms: Option<Vec<(Option<usize>, i64)>>,
    pub(crate) is_pencil: bool,
    pub(crate) fewest_bits: Option<u32>,
}

#[derive(FromPyObject)]
struct Numbers<'py> {
    name: String,
    shape: [usize; 2],
    places: Option<[PyReadonlyArray1<'py, u32>; 2]>,
    real: Bound<'py, PyAny>,
    imaginary: Option<Bound<'py, PyAny>>,
    row_labels: Option<Vec<String>>,
    column_labels: Option<Vec<String>>,
}

impl Input<'_> {
    /// A copy that no other thread of Python can change.
    pub(crate) fn into_origin(self, py: Python<'_>) -> PyResult<Origin> {
        let arrays = self.arrays.into_iter().map(Numbers::into_array).collect::<PyResult<Vec<_>>>()?;
        Ok(if let Some(terms) = self.terms {
            let model = py.detach(|| symbolic(&arrays, &terms)).map_err(|failure| refusal(py, failure))?;
            Origin::Model(Box::new(model))
        } else if let Some(text) = self.written {
            Origin::Written { text, remarks: self.remarks }
        } else if !arrays.is_empty() {
            Origin::Arrays(arrays)
        } else if !self.files.is_empty() {
            Origin::Files(self.files)
        } else {
            Origin::Texts(self.texts)
        })
    }
}

fn symbolic(arrays: &[(String, Array)], terms: &[(Option<usize>, i64)]) -> Result<Model, Failure> {
    let term = |((name, array), &(symbol, weight)): (&(String, Array), _)| {
        let matrix = array.to_matrix().map_err(|error| Failure::named(name, error))?;
        let term = match symbol {
            Some(symbol) => MatrixTerm::new(symbol, matrix),
            None => MatrixTerm::constant(matrix),
        };
        Ok(term.with_weight(weight))
    };
    Ok(Model::symbolic(arrays.iter().zip(terms).map(term).collect::<Result<Vec<_>, Failure>>()?)?)
}

impl Numbers<'_> {
    fn into_array(self) -> PyResult<(String, Array)> {
        let places = match &self.places {
            Some([rows, columns]) => Some(
                rows.as_slice()?
                    .iter()
                    .zip(columns.as_slice()?)
                    .map(|(&row, &column)| [row, column])
                    .collect(),
            ),
            None => None,
        };
        let imaginary = self.imaginary.as_ref().map(values).transpose()?;
        let mut array = Array::new(self.shape, places, values(&self.real)?, imaginary)
            .map_err(|error| refusal(self.real.py(), Failure::named(&self.name, error)))?;
        array.row_labels = self.row_labels;
        array.column_labels = self.column_labels;
        Ok((self.name, array))
    }
}

/// From a contiguous array of int64, float64 or float32, or from a list.
fn values(list: &Bound<'_, PyAny>) -> PyResult<Values> {
    if let Ok(array) = list.cast() {
        return copy(array).map(Values::Doubles);
    } else if let Ok(array) = list.cast() {
        return copy(array).map(Values::Integers);
    } else if let Ok(array) = list.cast() {
        return copy(array).map(Values::Singles);
    }
    let one = |item: PyResult<Bound<'_, PyAny>>| list.py().check_signals().and_then(|()| value(&item?));
    list.try_iter()?.map(one).collect::<PyResult<_>>().map(Values::Mixed)
}

fn copy<T: Element + Copy>(array: &Bound<'_, PyArray1<T>>) -> PyResult<Vec<T>> {
    Ok(array.try_readonly()?.as_slice()?.to_vec())
}

/// From a float, an integer, a fraction, or a fraction with the bits of the float that it is the shortest decimal of.
fn value(item: &Bound<'_, PyAny>) -> PyResult<Value> {
    if let Ok(double) = item.cast::<PyFloat>() {
        return Ok(Value::Double(double.value()));
    } else if let Ok(pair) = item.cast::<PyTuple>() {
        let (fraction, bits): (BigRational, u32) = pair.extract()?;
        return Ok(Value::Rounded(fraction.into(), bits));
    }
    let word = item.extract::<i64>().map(Rational::from);
    word.or_else(|_| item.extract::<BigRational>().map(Rational::from)).map(Value::Exact)
}

/// Refuse a matrix of this shape with so many stored values, if it is too large, before anything copies it.
#[pyfunction]
pub(crate) fn check_size(
    py: Python<'_>,
    name: &str,
    rows: usize,
    columns: usize,
    count: usize,
) -> PyResult<()> {
    let fits = || Ok(memory::check::<u8>(&[count, BYTES_PER_VALUE])?);
    Array::check_shape(rows, columns)
        .and_then(|()| fits())
        .map_err(|error| refusal(py, Failure::named(name, error)))
}
