//! A matrix of real or complex numbers, laid out as another program holds it.

use dvsf_field::Rational;

use crate::data::{Shape, not_finite, sealed::Convert};
use crate::{CostMatrix, Digits, Error, Matrix, Number, Refusal};

/// Machine words hold integers below this, so that a sum of a few cannot overflow.
const WORD_BOUND: u64 = 1_000_000_000_000_000_000;

/// A list of real numbers. A float stands for its shortest decimal.
#[derive(Clone, Debug)]
pub enum Values {
    /// Machine integers.
    Integers(Vec<i64>),
    /// Floats of 64 bits.
    Doubles(Vec<f64>),
    /// Floats of 32 bits.
    Singles(Vec<f32>),
    /// Numbers of any kinds.
    Mixed(Vec<Value>),
}

/// One of [`Values::Mixed`].
#[derive(Clone, Debug)]
pub enum Value {
    /// An integer or a fraction.
    Exact(Rational),
    /// A double, which need not be finite.
    Double(f64),
    /// The shortest decimal of a float with so many bits in its mantissa.
    Rounded(Rational, u32),
}

impl Number for Value {}

impl Convert for Value {
    fn exact(self) -> Result<Rational, f64> {
        match self {
            Self::Exact(value) | Self::Rounded(value, _) => Ok(value),
            Self::Double(value) => value.exact(),
        }
    }

    fn digits(&self) -> Digits {
        match self {
            Self::Exact(_) => Digits::default(),
            Self::Double(value) => value.digits(),
            Self::Rounded(value, bits) => Digits::of_float(value.to_f64(), (*bits).min(f64::MANTISSA_DIGITS)),
        }
    }
}

/// Evaluates `$body` with `$list` bound to the vector in some [`Values`].
macro_rules! with_list {
    ($values:expr, $list:ident => $body:expr) => {
        match $values {
            Values::Integers($list) => $body,
            Values::Doubles($list) => $body,
            Values::Singles($list) => $body,
            Values::Mixed($list) => $body,
        }
    };
}

impl Values {
    fn len(&self) -> usize {
        with_list!(self, list => list.len())
    }

    #[inline]
    fn exact(&self, index: usize) -> Result<Rational, f64> {
        with_list!(self, list => list[index].to_owned().exact())
    }

    fn digits(&self) -> Digits {
        match self {
            Self::Mixed(list) => list.iter().map(Convert::digits).fold(Digits::default(), Digits::and),
            // The floats of one type that may be rounded all have the same digits.
            _ => with_list!(self, list => list.iter().map(Convert::digits).find(|digits| digits.is_long))
                .unwrap_or_default(),
        }
    }
}

/// A dense or sparse matrix whose values are not yet exact numbers. Indices start at 0.
#[derive(Clone, Debug)]
pub struct Array {
    shape: Shape,
    /// The row and the column of each value. Without them, the values are all the cells, row by row.
    places: Option<Vec<[u32; 2]>>,
    real: Values,
    imaginary: Option<Values>,
    /// The names of the rows, if they have any.
    pub row_labels: Option<Vec<String>>,
    /// The names of the columns, if they have any.
    pub column_labels: Option<Vec<String>>,
}

impl Array {
    /// Refuses a shape that is too large for any array.
    pub fn check_shape(rows: usize, columns: usize) -> Result<(), Error> {
        Shape::new(rows, columns).map(drop)
    }

    /// The matrix with a value in each of `places` or, without those, in each cell, row by row.
    pub fn new(
        [rows, columns]: [usize; 2],
        places: Option<Vec<[u32; 2]>>,
        real: Values,
        imaginary: Option<Values>,
    ) -> Result<Self, Error> {
        let shape = Shape::new(rows, columns)?;
        let count = places.as_ref().map_or(rows.saturating_mul(columns), Vec::len);
        if let Some(values) = imaginary.iter().chain([&real]).find(|values| values.len() != count) {
            return Err(Refusal::new(format!("there are {} values for {count} entries", values.len())).into());
        }
        places.iter().flatten().try_for_each(|&[row, column]| shape.check(row as usize, column as usize))?;
        Ok(Self { shape, places, real, imaginary, row_labels: None, column_labels: None })
    }

    /// The zero matrix of the same shape.
    #[must_use]
    pub fn zero_like(&self) -> Self {
        let (places, real) = (Some(Vec::new()), Values::Integers(Vec::new()));
        Self { shape: self.shape, places, real, imaginary: None, row_labels: None, column_labels: None }
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> [usize; 2] {
        [self.shape.rows, self.shape.columns]
    }

    /// Whether the values have imaginary parts, even if those are zero.
    pub fn is_complex(&self) -> bool {
        self.imaginary.is_some()
    }

    /// The precision of the values.
    pub fn digits(&self) -> Digits {
        self.imaginary.iter().map(Values::digits).fold(self.real.digits(), Digits::and)
    }

    /// The row and the column of each value that a sparse matrix stores. A dense one gives none.
    pub fn stored_places(&self) -> &[[u32; 2]] {
        self.places.as_deref().unwrap_or_default()
    }

    /// No fewer than the values that are not zero.
    pub fn nonzero_count(&self) -> usize {
        match &self.real {
            _ if self.is_complex() => self.real.len(),
            Values::Integers(list) => list.iter().filter(|&&value| value != 0).count(),
            Values::Doubles(list) => list.iter().filter(|&&value| value != 0.0).count(),
            other => other.len(),
        }
    }

    #[inline]
    fn place(&self, index: usize) -> [usize; 2] {
        match &self.places {
            Some(places) => places[index].map(|index| index as usize),
            None => [index / self.shape.columns, index % self.shape.columns],
        }
    }

    /// The place and the value of each entry that is not zero, if they are all machine integers that can be negated.
    pub fn integers(&self) -> Option<impl Iterator<Item = ([usize; 2], i64)>> {
        let Values::Integers(list) = &self.real else { return None };
        let nonzero = list.iter().enumerate().filter(|(_, value)| **value != 0);
        let is_plain = !self.is_complex() && !list.contains(&i64::MIN);
        is_plain.then(|| nonzero.map(|(index, &value)| (self.place(index), value)))
    }

    /// Calls `visit` with the place, the real part and the imaginary part of each value that is not zero.
    #[inline]
    pub fn try_for_each(
        &self,
        mut visit: impl FnMut([usize; 2], Rational, Rational) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        for index in 0..self.real.len() {
            let part = |values: &Values| {
                values.exact(index).map_err(|value| {
                    let [row, column] = self.place(index);
                    not_finite(row, column, value)
                })
            };
            let real = part(&self.real)?;
            let imaginary = self.imaginary.as_ref().map_or(Ok(Rational::ZERO), part)?;
            if !real.is_zero() || !imaginary.is_zero() {
                visit(self.place(index), real, imaginary)?;
            }
        }
        Ok(())
    }

    /// The `image` of each cell, if the matrix is dense and they are all integers that fit a word.
    pub fn to_words(&self, image: impl Fn(i64) -> i64) -> Option<dvsf_linalg::Matrix<i64>> {
        if self.places.is_some() || self.is_complex() {
            return None;
        }
        let word =
            |index| self.real.exact(index).ok()?.to_i64().filter(|word| word.unsigned_abs() < WORD_BOUND);
        let words = (0..self.real.len()).map(|index| word(index).map(&image)).collect::<Option<_>>()?;
        Some(dvsf_linalg::Matrix::new(self.shape.rows, self.shape.columns, words))
    }

    /// The same matrix, if it is real.
    pub fn to_matrix(&self) -> Result<Matrix, Error> {
        if self.is_complex() {
            return Err(Refusal::new("the matrix must be real")
                .with_hint("give a complex problem as text")
                .into());
        }
        with_list!(&self.real, list => Matrix::from_triplets(self.shape.rows, self.shape.columns, self.triplets(list)))
    }

    /// The graph with an edge for each value that is stored and finite.
    pub fn to_costs(&self) -> Result<CostMatrix, Error> {
        if self.is_complex() {
            return Err(Refusal::new("complex numbers have no order, so they cannot be costs").into());
        }
        with_list!(&self.real, list => CostMatrix::from_triplets(self.shape.rows, self.shape.columns, self.triplets(list)))
    }

    fn triplets<T: Clone>(&self, list: &[T]) -> impl Iterator<Item = (usize, usize, T)> {
        list.iter().enumerate().map(|(index, value)| {
            let [row, column] = self.place(index);
            (row, column, value.clone())
        })
    }
}
