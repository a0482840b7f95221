//! Numbers in either byte order.

use dvsf_field::Rational;
use dvsf_linalg::memory;
use dvsf_model::parts::{Value, Values};
use dvsf_model::{Error, Refusal};

/// The refusal of a file whose bytes make no sense.
pub(crate) fn damaged(why: impl std::fmt::Display) -> Error {
    Refusal::new(format!("the MAT-file is damaged: {why}")).with_hint("save or copy it again").into()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Little,
    Big,
}

impl Order {
    /// The unsigned integer in up to eight bytes.
    #[inline]
    pub(crate) fn unsigned(self, bytes: &[u8]) -> u64 {
        let append = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
        match (self, bytes.try_into()) {
            (Self::Little, Ok(word)) => u64::from_le_bytes(word),
            (Self::Little, _) => bytes.iter().rfold(0, append),
            (Self::Big, _) => bytes.iter().fold(0, append),
        }
    }

    /// The word of 32 bits with this index, if `bytes` reach that far.
    pub(crate) fn word(self, bytes: &[u8], index: usize) -> Option<u32> {
        Some(self.unsigned(bytes.get(4 * index..4 * index + 4)?) as u32)
    }
}

/// How a number is stored. An integer has so many bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

impl Storage {
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Signed(width) | Self::Unsigned(width) => width,
            Self::Single => 4,
            Self::Double => 8,
        }
    }
}

/// A list of numbers, as the file holds it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) storage: Storage,
    pub(crate) order: Order,
}

impl Numbers<'_> {
    pub(crate) fn len(&self) -> usize {
        self.bytes.len() / self.storage.width()
    }

    /// The `count` numbers from `start` on.
    pub(crate) fn part(self, start: usize, count: usize) -> Result<Self, Error> {
        if start.checked_add(count).is_none_or(|end| end > self.len()) {
            return Err(damaged("a matrix has fewer values than its size calls for"));
        }
        let width = self.storage.width();
        Ok(Self { bytes: &self.bytes[start * width..(start + count) * width], ..self })
    }

    #[inline]
    fn bits(&self, at: usize) -> u64 {
        let width = self.storage.width();
        self.order.unsigned(&self.bytes[at * width..(at + 1) * width])
    }

    #[inline]
    fn signed(&self, at: usize) -> i64 {
        let unused = 64 - 8 * self.storage.width();
        (self.bits(at) << unused) as i64 >> unused
    }

    #[inline]
    fn double(&self, at: usize) -> f64 {
        match self.storage {
            Storage::Signed(_) => self.signed(at) as f64,
            Storage::Unsigned(_) => self.bits(at) as f64,
            Storage::Single => f32::from_bits(self.bits(at) as u32).into(),
            Storage::Double => f64::from_bits(self.bits(at)),
        }
    }

    /// A number that is a size or an index.
    #[inline]
    pub(crate) fn index(&self, at: usize) -> Result<usize, Error> {
        let value = self.double(at);
        let index = value as u32;
        if f64::from(index) == value {
            Ok(index as usize)
        } else {
            Err(damaged("a size or an index is out of range"))
        }
    }

    /// All the numbers, with number `source(k)` in place k.
    pub(crate) fn values(&self, source: impl Fn(usize) -> usize) -> Result<Values, Error> {
        memory::check::<f64>(&[self.len(), 2])?;
        let places = (0..self.len()).map(source);
        Ok(match self.storage {
            Storage::Signed(_) => Values::Integers(places.map(|at| self.signed(at)).collect()),
            Storage::Unsigned(8) if (0..self.len()).any(|at| self.signed(at) < 0) => {
                memory::check::<Value>(&[self.len(), 4])?;
                let exact = |bits: u64| {
                    &(&Rational::from((bits >> 1) as i64) * &2.into()) + &Rational::from((bits & 1) as i64)
                };
                Values::Mixed(places.map(|at| Value::Exact(exact(self.bits(at)))).collect())
            }
            Storage::Unsigned(_) => Values::Integers(places.map(|at| self.bits(at) as i64).collect()),
            Storage::Single => Values::Singles(places.map(|at| self.double(at) as f32).collect()),
            Storage::Double => Values::Doubles(places.map(|at| self.double(at)).collect()),
        })
    }

    /// The place of the first NaN, or of the first infinity if those are refused too.
    pub(crate) fn first_not_finite(&self, allows_infinity: bool) -> Option<(usize, f64)> {
        let is_refused = |(_, x): &(usize, f64)| x.is_nan() || (x.is_infinite() && !allows_infinity);
        (0..self.len()).map(|at| (at, self.double(at))).find(is_refused)
    }
}
