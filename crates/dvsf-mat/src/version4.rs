//! Version 4: each variable is five integers, a name and its values.

use dvsf_model::Error;

use crate::bytes::{Numbers, Order, Storage, damaged};
use crate::matrix::StoredMatrix;
use crate::variable::{self, Variable};

const HEADER_BYTES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Dense,
    Text,
    /// A dense table whose rows are a row, a column and a value, which may have two parts. The last row is the size.
    Sparse,
}

#[derive(Debug)]
pub(crate) struct Record<'a> {
    pub(crate) name: String,
    form: Form,
    shape: [usize; 2],
    is_complex: bool,
    numbers: Numbers<'a>,
}

/// The byte order, the storage and the form, which are the decimal digits of a header's first integer.
fn format(bytes: &[u8]) -> Option<(Order, Storage, Form)> {
    use Storage::{Double, Signed, Single, Unsigned};
    [(0, Order::Little), (1, Order::Big)].into_iter().find_map(|(machine, order)| {
        let code = order.word(bytes, 0).filter(|code| code / 100 == 10 * machine)? as usize;
        let storage =
            *[Double, Single, Signed(4), Signed(2), Unsigned(2), Unsigned(1)].get(code / 10 % 10)?;
        let form = *[Form::Dense, Form::Text, Form::Sparse].get(code % 10)?;
        (order.word(bytes, 3)? <= 1 && order.word(bytes, 4)? > 0).then_some((order, storage, form))
    })
}

/// Whether the bytes begin with a whole variable. This version has no signature.
pub(crate) fn is_marked(bytes: &[u8]) -> bool {
    record(bytes).is_some()
}

pub(crate) fn records(mut bytes: &[u8]) -> Result<Vec<Record<'_>>, Error> {
    let mut records = Vec::new();
    while !bytes.is_empty() {
        let (next, rest) =
            record(bytes).ok_or_else(|| damaged("a variable is cut short, or its header is wrong"))?;
        records.push(next);
        crate::file::check_count(records.len())?;
        bytes = rest;
    }
    Ok(records)
}

/// The first variable, and the bytes after it.
fn record(bytes: &[u8]) -> Option<(Record<'_>, &[u8])> {
    let (order, storage, form) = format(bytes)?;
    let [rows, columns, imaginary, name_length] =
        [1, 2, 3, 4].map(|k| order.word(bytes, k).map(|n| n as usize));
    let (name, rest) = bytes[HEADER_BYTES..].split_at_checked(name_length?)?;
    let is_complex = imaginary? == 1 && form != Form::Sparse;
    let length = rows?.checked_mul(columns?)?.checked_mul(storage.width() << usize::from(is_complex))?;
    let (values, rest) = rest.split_at_checked(length)?;
    let numbers = Numbers { bytes: values, storage, order };
    Some((Record { name: variable::name(name), form, shape: [rows?, columns?], is_complex, numbers }, rest))
}

impl<'a> Record<'a> {
    /// What a list shows, unless this is text.
    pub(crate) fn variable(&self) -> Option<Variable> {
        let size = self.size().ok().filter(|_| self.form != Form::Text)?.to_vec();
        Some(Variable { name: self.name.clone(), size, is_sparse: self.form == Form::Sparse })
    }

    fn size(&self) -> Result<[usize; 2], Error> {
        match (self.form, self.shape) {
            (Form::Sparse, [rows @ (1..), 3 | 4]) => {
                Ok([self.numbers.index(rows - 1)?, self.numbers.index(2 * rows - 1)?])
            }
            (Form::Sparse, _) => Err(damaged("a sparse matrix is not a table of entries")),
            (_, shape) => Ok(shape),
        }
    }

    pub(crate) fn matrix(&self) -> Result<StoredMatrix<'a>, Error> {
        let (shape, [rows, columns], numbers) = (self.size()?, self.shape, self.numbers);
        match self.form {
            Form::Text => Err(crate::version5::not_a_matrix("text")),
            Form::Dense => {
                let count = rows * columns;
                let imaginary = self.is_complex.then(|| numbers.part(count, count)).transpose()?;
                Ok(StoredMatrix { shape, places: None, real: numbers.part(0, count)?, imaginary })
            }
            Form::Sparse => {
                let count = rows - 1;
                let mut places = StoredMatrix::reserve(count)?;
                // A subscript of 0 wraps around, and so lies outside the matrix.
                let subscript = |at| numbers.index(at).map(|k| (k as u32).wrapping_sub(1));
                for at in 0..count {
                    places.push([subscript(at)?, subscript(rows + at)?]);
                }
                let imaginary = (columns == 4).then(|| numbers.part(3 * rows, count)).transpose()?;
                Ok(StoredMatrix {
                    shape,
                    places: Some(places),
                    real: numbers.part(2 * rows, count)?,
                    imaginary,
                })
            }
        }
    }
}
