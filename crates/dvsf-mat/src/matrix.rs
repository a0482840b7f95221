//! A stored matrix of either version, and its conversion to an array.

use dvsf_linalg::memory;
use dvsf_model::parts::Array;
use dvsf_model::{Error, Refusal};
use dvsf_text::limits::UNBACKED_SIZE;

use crate::bytes::{Numbers, damaged};

#[derive(Debug)]
pub(crate) struct StoredMatrix<'a> {
    pub(crate) shape: [usize; 2],
    /// The row and the column of each value. Without them, the values are all the cells, column by column.
    pub(crate) places: Option<Vec<[u32; 2]>>,
    pub(crate) real: Numbers<'a>,
    pub(crate) imaginary: Option<Numbers<'a>>,
}

impl StoredMatrix<'_> {
    /// Room for the places of so many values, and for those values.
    pub(crate) fn reserve(count: usize) -> Result<Vec<[u32; 2]>, Error> {
        memory::check::<[u32; 2]>(&[count, 3])?;
        Ok(Vec::with_capacity(count))
    }

    pub(crate) fn into_array(self, allows_infinity: bool) -> Result<Array, Error> {
        let Self { shape: [rows, columns], places, real, imaginary } = self;
        if rows.max(columns) > UNBACKED_SIZE.max(8 * real.len()) {
            let cause = format!(
                "the matrix is {rows} × {columns} and almost empty, and passes the limit of {UNBACKED_SIZE} for that"
            );
            return Err(Refusal::past_limit(cause).into());
        }
        if places.iter().flatten().any(|&[row, column]| row as usize >= rows || column as usize >= columns) {
            return Err(damaged("an entry lies outside its matrix"));
        }
        let source = |at: usize| if places.is_some() { at } else { at % columns * rows + at / columns };
        let values = |numbers: Numbers<'_>| {
            let values = numbers.values(source)?;
            let Some((at, value)) = numbers.first_not_finite(allows_infinity) else { return Ok(values) };
            let [row, column] = match &places {
                Some(places) => places[at].map(|index| index as usize + 1),
                None => [at % rows + 1, at / rows + 1],
            };
            Err(Error::from(Refusal::new(format!(
                "the entry ({row}, {column}) is {value}, and must be finite"
            ))))
        };
        let (real, imaginary) = (values(real)?, imaginary.map(values).transpose()?);
        Array::new([rows, columns], places, real, imaginary)
    }
}
