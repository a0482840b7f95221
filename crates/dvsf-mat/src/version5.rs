//! Version 5: nested elements, each with a tag that gives its type and its length.

use dvsf_model::{Error, Refusal};

use crate::bytes::{Numbers, Order, Storage, damaged};
use crate::matrix::StoredMatrix;
use crate::path::{Step, offset};
use crate::variable::{self, Variable};

pub(crate) const HEADER_BYTES: usize = 128;
/// The types of element that hold a variable.
pub(crate) const MATRIX: u32 = 14;
pub(crate) const COMPRESSED: u32 = 15;

/// The bits beside the class, in the flags of an array.
const COMPLEX: u32 = 0x800;
const LOGICAL: u32 = 0x200;

/// A list of the contents goes this deep into structs and cells. A name may lead deeper.
const LISTED_DEPTH: usize = 8;
/// An array may have this many dimensions, as in NumPy.
const MOST_DIMENSIONS: usize = 64;

pub(crate) fn not_a_matrix(what: &str) -> Error {
    Refusal::new(format!("the variable is {what}, not a matrix of numbers")).into()
}

/// Elements that follow each other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Elements<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) order: Order,
}

impl<'a> Elements<'a> {
    /// The type and the content of the next one.
    pub(crate) fn take(&mut self) -> Result<(u32, &'a [u8]), Error> {
        let cut_short = || damaged("a variable is cut short");
        let word = |index| self.order.word(self.bytes, index).ok_or_else(cut_short);
        // Up to four bytes may share eight with their tag.
        let (kind, start, length) = match word(0)? {
            tag @ 0x1_0000.. => (tag & 0xffff, 4, tag as usize >> 16),
            kind => (kind, 8, word(1)? as usize),
        };
        let content =
            self.bytes[start..].get(..length).filter(|_| start == 8 || length <= 4).ok_or_else(cut_short)?;
        let end = if kind == COMPRESSED { start + length } else { (start + length).next_multiple_of(8) };
        self.bytes = self.bytes.get(end..).unwrap_or_default();
        Ok((kind, content))
    }

    fn numbers(&mut self) -> Result<Numbers<'a>, Error> {
        let (kind, bytes) = self.take()?;
        let storage = match kind {
            1 | 3 | 5 => Storage::Signed(1 << (kind / 2)),
            2 | 4 | 6 => Storage::Unsigned(1 << (kind / 2 - 1)),
            7 => Storage::Single,
            9 => Storage::Double,
            12 => Storage::Signed(8),
            13 => Storage::Unsigned(8),
            _ => return Err(damaged(format_args!("numbers have the unknown type {kind}"))),
        };
        Ok(Numbers { bytes, storage, order: self.order })
    }

    /// The next one, which is an array.
    pub(crate) fn node(&mut self) -> Result<Node<'a>, Error> {
        match self.take()? {
            (MATRIX, content) => Node::new(content, self.order),
            (kind, _) => Err(damaged(format_args!("an element of type {kind} stands where an array should"))),
        }
    }

    fn skip(&mut self, count: usize) -> Result<(), Error> {
        (0..count).try_for_each(|_| self.take().map(drop))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Cell,
    Struct,
    Sparse,
    Dense,
    Text,
    /// An object, a function handle, or whatever else a later MATLAB saves.
    Object,
}

/// An array whose header has been read.
#[derive(Clone, Debug)]
pub(crate) struct Node<'a> {
    pub(crate) class: Class,
    pub(crate) name: String,
    pub(crate) size: Vec<usize>,
    flags: u32,
    body: Elements<'a>,
}

impl<'a> Node<'a> {
    pub(crate) fn new(content: &'a [u8], order: Order) -> Result<Self, Error> {
        let mut body = Elements { bytes: content, order };
        if content.is_empty() {
            return Ok(Self { class: Class::Dense, name: String::new(), size: vec![0, 0], flags: 0, body });
        }
        let flags = order.word(body.take()?.1, 0).ok_or_else(|| damaged("an array has no class"))?;
        let class = match flags & 0xff {
            1 => Class::Cell,
            2 => Class::Struct,
            4 => Class::Text,
            5 => Class::Sparse,
            6..=15 => Class::Dense,
            _ => Class::Object,
        };
        // An opaque object, of class 17, has no size.
        let mut size = Vec::new();
        if flags & 0xff != 17 {
            let lengths = body.numbers()?;
            if !(2..=MOST_DIMENSIONS).contains(&lengths.len()) {
                return Err(damaged(format_args!("an array has {} dimensions", lengths.len())));
            }
            size = (0..lengths.len()).map(|at| lengths.index(at)).collect::<Result<_, _>>()?;
        }
        Ok(Self { class, name: variable::name(body.take()?.1), size, flags, body })
    }

    fn count(&self) -> usize {
        self.size.iter().fold(1, |count, &length| count.saturating_mul(length))
    }

    /// The names of a struct's fields, and their values, element by element.
    fn fields(&self) -> Result<(impl ExactSizeIterator<Item = String> + Clone, Elements<'a>), Error> {
        let mut body = self.body;
        let width = body.numbers()?.part(0, 1)?.index(0)?;
        let names = body.take()?.1.chunks_exact(width.max(1));
        crate::file::check_count(names.len())?;
        Ok((names.map(variable::name), body))
    }

    /// What a list shows, if this is a matrix.
    pub(crate) fn variable(&self, name: &str) -> Option<Variable> {
        let is_sparse = self.class == Class::Sparse;
        (is_sparse || self.class == Class::Dense).then(|| Variable {
            name: name.to_owned(),
            size: self.size.clone(),
            is_sparse,
        })
    }

    /// Adds the matrices in this array to `found`. Each array that it looks at takes one of `allowance`.
    pub(crate) fn list(
        &self,
        name: &str,
        depth: usize,
        allowance: &mut usize,
        found: &mut Vec<Variable>,
    ) -> Result<(), Error> {
        found.extend(self.variable(name));
        let mut visit = |values: &mut Elements<'_>, name: String| {
            let Some(rest) = allowance.checked_sub(1).filter(|_| depth < LISTED_DEPTH) else {
                return Ok(false);
            };
            *allowance = rest;
            values.node()?.list(&name, depth + 1, allowance, found).map(|()| true)
        };
        if self.class == Class::Cell {
            let mut values = self.body;
            for k in 1..=self.count() {
                if !visit(&mut values, format!("{name}{{{k}}}"))? {
                    break;
                }
            }
        } else if self.class == Class::Struct {
            let (fields, mut values) = self.fields()?;
            let (width, count) = (fields.len(), self.count());
            for (at, field) in fields.cycle().take(width.saturating_mul(count)).enumerate() {
                let element = if count == 1 { String::new() } else { format!("({})", at / width + 1) };
                if !visit(&mut values, format!("{name}{element}.{field}"))? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// The matrix that the `steps` lead to, or `None` if they lead nowhere or to a struct or a cell.
    pub(crate) fn follow(mut self, mut steps: &[Step<'_>]) -> Result<Option<StoredMatrix<'a>>, Error> {
        loop {
            let (mut values, place, rest) = match (self.class, steps) {
                (Class::Text, _) => return Err(not_a_matrix("text")),
                (Class::Object, _) => {
                    let refusal = Refusal::new("the variable is an object, which only MATLAB can open");
                    let hint = "save its matrices, as in [A, B, C, D, E] = dssdata(sys); save('model.mat', 'E', 'A')";
                    return Err(refusal.with_hint(hint).into());
                }
                (Class::Sparse, []) => return self.sparse().map(Some),
                (Class::Dense, []) if self.size[2..].iter().any(|&length| length != 1) => {
                    let cause = format!("the variable has {} dimensions", self.size.len());
                    return Err(Refusal::new(cause).with_hint("name one page, with (:,:,1) after it").into());
                }
                (Class::Dense, []) => return self.dense(1),
                (Class::Dense, &[Step::Page(page)]) => return self.dense(page),
                (Class::Cell, [Step::Cell(subscripts), rest @ ..]) => {
                    (self.body, offset(subscripts, &self.size), rest)
                }
                (Class::Struct, [Step::Field(field), rest @ ..]) if self.count() == 1 => {
                    let (mut fields, values) = self.fields()?;
                    (values, fields.position(|name| name == *field), rest)
                }
                (Class::Struct, [Step::Element(subscripts), Step::Field(field), rest @ ..]) => {
                    let (mut fields, values) = self.fields()?;
                    let start = offset(subscripts, &self.size).and_then(|k| k.checked_mul(fields.len()));
                    (values, fields.position(|name| name == *field).and_then(|k| start?.checked_add(k)), rest)
                }
                _ => return Ok(None),
            };
            let Some(place) = place else { return Ok(None) };
            values.skip(place)?;
            (self, steps) = (values.node()?, rest);
        }
    }

    fn dense(mut self, page: usize) -> Result<Option<StoredMatrix<'a>>, Error> {
        let (shape, total) = ([self.size[0], self.size[1]], self.count());
        let Some(page) = offset(&[page], &self.size[2..]) else { return Ok(None) };
        let (count, order) = (shape[0].saturating_mul(shape[1]), self.body.order);
        let mut part = || match total {
            0 => Ok(Numbers { bytes: &[], storage: Storage::Double, order }),
            _ => match self.body.numbers()? {
                numbers if numbers.len() == total => numbers.part(page * count, count),
                _ => Err(damaged("the values of a matrix do not fit its size")),
            },
        };
        let real = part()?;
        let imaginary = (self.flags & COMPLEX != 0).then(part).transpose()?;
        Ok(Some(StoredMatrix { shape, places: None, real, imaginary }))
    }

    /// The rows of the entries, where each column starts among them, and the values.
    fn sparse(mut self) -> Result<StoredMatrix<'a>, Error> {
        let shape = [self.size[0], self.size[1]];
        let rows = self.body.numbers()?;
        let starts = self.body.numbers()?.part(0, shape[1].saturating_add(1))?;
        let count = starts.index(shape[1])?;
        let rows = rows.part(0, count)?;
        let mut real = self.body.numbers()?;
        // MATLAB tags the values of a logical matrix as doubles, and gives each one byte.
        if self.flags & LOGICAL != 0 && (real.len() < count || real.bytes.len() == rows.len()) {
            real.storage = Storage::Unsigned(1);
        }
        let real = real.part(0, count)?;
        let imaginary =
            (self.flags & COMPLEX != 0).then(|| self.body.numbers()?.part(0, count)).transpose()?;
        if starts.index(0)? != 0 {
            return Err(damaged("the columns of a sparse matrix are out of order"));
        }
        let mut places = StoredMatrix::reserve(count)?;
        for column in 0..shape[1] {
            let (start, end) = (starts.index(column)?, starts.index(column + 1)?);
            if !(start..=count).contains(&end) {
                return Err(damaged("the columns of a sparse matrix are out of order"));
            }
            for at in start..end {
                places.push([rows.index(at)? as u32, column as u32]);
            }
        }
        Ok(StoredMatrix { shape, places: Some(places), real, imaginary })
    }
}
