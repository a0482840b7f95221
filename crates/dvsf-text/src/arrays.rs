//! A polynomial matrix from the arrays of its coefficients, read as their Matrix Market files would be.

use dvsf_field::Field;
use dvsf_field::symbolic::Expr;
use dvsf_linalg::memory;
use dvsf_model::parts::{Array, Stored, Words};
use dvsf_model::{Digits, Error, Refusal};
use dvsf_series::Term;

use crate::coefficients::CoefficientRing;
use crate::{Options, Problem};

/// About the bytes of an entry in a file. They set the limit on the work of summing repeated entries.
const BYTES_PER_ENTRY: usize = 32;

/// The array of one coefficient.
struct Part<'a> {
    array: &'a Array,
    /// Its place among the caller's arrays.
    file: usize,
    is_negated: bool,
}

impl Problem {
    /// A0 + A1 s + ... or, for a pencil, sE - A. A refusal names the array at fault as its file.
    #[doc(hidden)]
    pub fn from_arrays(arrays: &[&Array], is_pencil: bool, options: &Options) -> Result<Self, Error> {
        let shape = common_shape(arrays)?;
        let ring = CoefficientRing::new(options, arrays.iter().any(|array| array.is_complex()))?;
        let part = |(file, &array)| Part { array, file, is_negated: is_pencil && file == 1 };
        let mut by_power: Vec<Part<'_>> = arrays.iter().enumerate().map(part).collect();
        if is_pencil {
            by_power.reverse();
        }
        let words: Option<_> =
            by_power.iter().map(|part| part.array.to_words(ring.word(part.is_negated))).collect();
        let matrix = match words {
            Some(words) => Words::new(words).into(),
            None => terms(&by_power, shape, &ring)?,
        };
        let mut model = ring.into_model(matrix);
        model.digits = arrays.iter().map(|array| array.digits()).fold(Digits::default(), Digits::and);
        Ok(model.into())
    }
}

fn common_shape(arrays: &[&Array]) -> Result<[usize; 2], Refusal> {
    let [rows, columns] = arrays.first().ok_or_else(|| Refusal::new("no matrix is given"))?.shape();
    if let Some(file) = arrays.iter().position(|array| array.shape() != [rows, columns]) {
        let [height, width] = arrays[file].shape();
        let cause = format!(
            "the sizes differ: this matrix is {height} x {width}, and the first is {rows} x {columns}"
        );
        return Err(Refusal::new(cause).in_file(file));
    }
    if rows == 0 || columns == 0 {
        return Err(Refusal::new(format!("the matrix is empty: it is {rows} x {columns}")));
    }
    Ok([rows, columns])
}

fn terms(
    by_power: &[Part<'_>],
    [height, width]: [usize; 2],
    ring: &CoefficientRing,
) -> Result<Stored, Error> {
    let mut lengths = vec![0; height];
    by_power
        .iter()
        .flat_map(|part| part.array.stored_places())
        .for_each(|&[row, _]| lengths[row as usize] += 1);
    let count = by_power.iter().map(|part| part.array.nonzero_count()).sum();
    memory::check::<Term<Expr>>(&[count])?;
    let mut rows: Vec<_> = lengths.into_iter().map(Vec::with_capacity).collect();
    for (power, part) in (0..).zip(by_power) {
        if let Some(entries) = part.array.integers() {
            let sign = if part.is_negated { -1 } else { 1 };
            for ([row, column], value) in entries {
                rows[row].push(Term { column, power, coefficient: ring.field.integer(sign * value) });
            }
            continue;
        }
        let add = |[row, column]: [usize; 2], real, imaginary| {
            let coefficient = ring
                .element(real, imaginary, part.is_negated)
                .map_err(|error| Refusal::new(format!("at ({row}, {column}), {}", error.cause())))?;
            rows[row].push(Term { column, power, coefficient });
            Ok(())
        };
        part.array.try_for_each(add).map_err(|error| error.in_file(part.file))?;
    }
    Ok(ring.summed(rows, width, count * BYTES_PER_ENTRY)?)
}
