//! Matrices of numbers that a program holds in memory.

use dvsf_field::Rational;
use dvsf_linalg::memory;
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::{Digits, Error, Refusal};

/// The most rows or columns.
const MOST_LINES: usize = 100_000_000;
/// The bytes that a solver needs for each row and each column, even if it is empty.
const BYTES_PER_LINE: usize = 160;

/// A type of number that a [`Matrix`] or a [`CostMatrix`](crate::CostMatrix) can be built from.
///
/// These are the machine integers up to 64 bits, `f64`, `f32`, [`Rational`], and the big integers and fractions of the
/// `num` crates. A float stands for the shortest decimal that reads back as it, so 0.1 is 1/10.
pub trait Number: Clone + sealed::Convert {}

pub(crate) mod sealed {
    use dvsf_field::Rational;

    use crate::Digits;

    /// Other crates cannot name this trait, so it may change.
    #[allow(unreachable_pub)]
    pub trait Convert {
        /// The exact value, or else the double that has none.
        fn exact(self) -> Result<Rational, f64>;

        /// Its precision, if it may be the rounded result of a computation.
        fn digits(&self) -> Digits {
            Digits::default()
        }
    }
}

macro_rules! exact_numbers {
    ($through:ty: $($number:ty),*) => {$(
        impl Number for $number {}

        impl sealed::Convert for $number {
            fn exact(self) -> Result<Rational, f64> {
                Ok(<$through>::from(self).into())
            }
        }
    )*};
}

exact_numbers!(i64: i8, i16, i32, i64, u8, u16, u32);
exact_numbers!(BigInt: u64, usize, isize, BigInt);
exact_numbers!(Rational: Rational, BigRational);

impl Number for f64 {}

impl sealed::Convert for f64 {
    fn exact(self) -> Result<Rational, f64> {
        Rational::from_f64(self).ok_or(self)
    }

    fn digits(&self) -> Digits {
        Digits::of_float(*self, f64::MANTISSA_DIGITS)
    }
}

impl Number for f32 {}

impl sealed::Convert for f32 {
    /// Its shortest decimal has at most nine digits, so it is also the shortest for the double nearest to it.
    fn exact(self) -> Result<Rational, f64> {
        format!("{self:e}").parse::<f64>().unwrap_or(f64::NAN).exact()
    }

    fn digits(&self) -> Digits {
        Digits::of_float((*self).into(), f32::MANTISSA_DIGITS)
    }
}

/// A sparse or dense matrix of numbers, from which to build a [`Model`](crate::Model). Indices start at 0.
///
/// ```
/// use dvsf_model::{ErrorKind, Matrix, Model};
///
/// let sparse = Matrix::from_triplets(2, 3, [(0, 0, 1.5), (1, 2, -2.0)])?;
/// let flat = Matrix::from_slice(2, 3, &[1.5, 0.0, 0.0, 0.0, 0.0, -2.0])?;
/// assert_eq!(Model::polynomial([sparse])?.matrix(), Model::polynomial([flat])?.matrix());
///
/// let error = Matrix::from_rows([[1.0, f64::NAN]]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::InvalidInput);
/// assert_eq!(error.to_string(), "the entry at (0, 1) is NaN, which is not a finite number");
/// # Ok::<(), dvsf_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) shape: Shape,
    /// The row, the column and the value of each entry that is not zero.
    pub(crate) entries: Vec<(u32, u32, Rational)>,
    pub(crate) digits: Digits,
}

impl Matrix {
    /// The matrix with these (row, column, value), in any order. Entries in one place are summed exactly.
    pub fn from_triplets<T: Number>(
        rows: usize,
        columns: usize,
        triplets: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Error> {
        let mut matrix =
            Self { shape: Shape::new(rows, columns)?, entries: Vec::new(), digits: Digits::default() };
        for (row, column, value) in triplets {
            matrix.shape.check(row, column)?;
            matrix.digits = matrix.digits.and(value.digits());
            let value = value.exact().map_err(|x| not_finite(row, column, x))?;
            if !value.is_zero() {
                matrix.entries.push((row as u32, column as u32, value));
            }
        }
        Ok(matrix)
    }

    /// The dense matrix whose `values` are listed row by row.
    pub fn from_slice<T: Number>(rows: usize, columns: usize, values: &[T]) -> Result<Self, Error> {
        Self::from_triplets(rows, columns, row_major(rows, columns, values)?)
    }

    /// The dense matrix with these rows, such as an array of arrays or a slice of vectors.
    pub fn from_rows<T: Number>(rows: impl IntoIterator<Item: AsRef<[T]>>) -> Result<Self, Error> {
        let (shape, values) = flatten(rows)?;
        Self::from_slice(shape.rows, shape.columns, &values)
    }
}

/// The numbers of rows and of columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

impl Shape {
    pub(crate) fn new(rows: usize, columns: usize) -> Result<Self, Error> {
        if rows.max(columns) > MOST_LINES {
            return Err(Refusal::past_limit(format!(
                "the size {} passes the limit of {MOST_LINES}",
                rows.max(columns)
            ))
            .into());
        }
        memory::check::<u8>(&[rows + columns, BYTES_PER_LINE])?;
        Ok(Self { rows, columns })
    }

    pub(crate) fn check(self, row: usize, column: usize) -> Result<(), Refusal> {
        if row < self.rows && column < self.columns {
            return Ok(());
        }
        let cause = format!("the entry at ({row}, {column}) lies outside a {self} matrix");
        Err(Refusal::new(cause).with_hint("indices start at 0"))
    }
}

impl std::fmt::Display for Shape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} × {}", self.rows, self.columns)
    }
}

pub(crate) fn not_finite(row: usize, column: usize, value: f64) -> Refusal {
    Refusal::new(format!("the entry at ({row}, {column}) is {value}, which is not a finite number"))
}

/// The triplets of values that are listed row by row.
pub(crate) fn row_major<T: Clone>(
    rows: usize,
    columns: usize,
    values: &[T],
) -> Result<impl Iterator<Item = (usize, usize, T)>, Refusal> {
    if rows.checked_mul(columns) != Some(values.len()) {
        return Err(Refusal::new(format!("{} values do not make a {rows} × {columns} matrix", values.len())));
    }
    Ok(values.iter().enumerate().map(move |(k, value)| (k / columns, k % columns, value.clone())))
}

/// The shape of some rows, and their values in one list.
pub(crate) fn flatten<T: Clone>(
    rows: impl IntoIterator<Item: AsRef<[T]>>,
) -> Result<(Shape, Vec<T>), Refusal> {
    let mut shape = Shape::default();
    let mut values = Vec::new();
    for row in rows {
        let row = row.as_ref();
        if shape.rows > 0 && row.len() != shape.columns {
            let cause = format!(
                "the row at index {} has length {}, and the first has {}",
                shape.rows,
                row.len(),
                shape.columns
            );
            return Err(Refusal::new(cause));
        }
        shape = Shape { rows: shape.rows + 1, columns: row.len() };
        values.extend_from_slice(row);
    }
    Ok((shape, values))
}
