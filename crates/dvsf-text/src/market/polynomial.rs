//! A polynomial matrix from the Matrix Market files of its coefficients.

use dvsf_field::Field;
use dvsf_field::symbolic::Expr;
use dvsf_model::parts::Words;
use dvsf_model::{Digits, Key, Model};
use dvsf_series::Term;

use super::IntegerEntry;
use crate::coefficients::CoefficientRing;
use crate::error::{Error, Locator, Result};
use crate::{Entry, MatrixMarket, Options, limits};

/// The file of one coefficient.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part<'a> {
    pub(crate) text: &'a str,
    pub(crate) power: i64,
    pub(crate) is_negated: bool,
}

/// The rows, as their terms arrive in any order.
struct Rows {
    terms: Vec<Vec<Term<Expr>>>,
    /// The room that a row gets with its first term.
    room: usize,
}

impl Rows {
    #[inline(always)]
    fn push(&mut self, row: usize, term: Term<Expr>) {
        let terms = &mut self.terms[row];
        if terms.capacity() == 0 {
            terms.reserve_exact(self.room);
        }
        terms.push(term);
    }
}

pub(crate) fn read(parts: &[Part<'_>], options: &Options) -> Result<Model> {
    let open = |(file, part): (usize, &Part<'_>)| {
        check_shape(part, &parts[0], parts).map_err(|error| error.in_file(file))
    };
    let is_complex =
        parts.iter().enumerate().map(open).try_fold(false, |any, this| this.map(|this| any || this))?;
    let first = parts.first().ok_or_else(|| Error::new("there is no Matrix Market file"))?;
    let ring = CoefficientRing::new(options, is_complex)?;

    // Neither size can pass what the length of the files backs, so the header alone allocates little.
    let header = MatrixMarket::new(first.text)?;
    let bytes: usize = parts.iter().map(|part| part.text.len()).sum();
    let place = Locator::new(first.text).locate(header.size_span());
    let mut digits = Digits::default();
    let matrix = match integer_arrays(parts, &ring) {
        Some(words) => words.into(),
        None => {
            let backed =
                |part: &Part<'_>| MatrixMarket::new(part.text).map_or(0, |file| file.backed_entries());
            let room = parts.iter().map(backed).sum::<usize>().div_ceil(header.rows());
            let mut rows = Rows { terms: vec![Vec::new(); header.rows()], room };
            for (file, part) in parts.iter().enumerate() {
                digits = digits.and(gather(part, &ring, &mut rows).map_err(|error| error.in_file(file))?);
            }
            rows.terms.iter_mut().for_each(|terms| terms.shrink_to(2 * terms.len()));
            ring.summed(rows.terms, header.columns(), bytes)
                .map_err(|error| error.with_place(place.clone()))?
        }
    };

    let mut model = ring.into_model(matrix);
    model.places.push((Key::Body, place));
    model.digits = digits;
    Ok(model)
}

/// The coefficients as machine words, if every file is an array of integers of up to 18 digits.
fn integer_arrays(parts: &[Part<'_>], ring: &CoefficientRing) -> Option<Words> {
    let read = |power: i64| {
        let part = parts.iter().find(|part| part.power == power)?;
        MatrixMarket::new(part.text).ok()?.into_integer_array(ring.word(part.is_negated))
    };
    (0..parts.len() as i64).map(read).collect::<Option<_>>().map(Words::new)
}

/// Checks the header of a file, and says whether the file is complex.
fn check_shape(part: &Part<'_>, first: &Part<'_>, all: &[Part<'_>]) -> Result<bool> {
    let (this, first) = (MatrixMarket::new(part.text)?, MatrixMarket::new(first.text)?);
    let (rows, columns, size) = (this.rows(), this.columns(), this.rows().max(this.columns()));
    let cause = if (rows, columns) != (first.rows(), first.columns()) {
        format!(
            "the sizes differ: this matrix is {rows} x {columns}, and the first is {} x {}",
            first.rows(),
            first.columns()
        )
    } else if rows == 0 || columns == 0 {
        format!("the matrix is empty: it is {rows} x {columns}")
    } else if size > limits::UNBACKED_SIZE && size > all.iter().map(|part| part.text.len()).sum() {
        let cause = format!(
            "the size {size} passes the limit of {} for a file with so few entries",
            limits::UNBACKED_SIZE
        );
        return Err(Error::past_limit(cause).at(part.text, this.size_span()));
    } else {
        return Ok(this.is_complex());
    };
    Err(Error::new(cause).at(part.text, this.size_span()))
}

/// Adds the entries of a file to `rows`, and returns their digits.
fn gather(part: &Part<'_>, ring: &CoefficientRing, rows: &mut Rows) -> Result<Digits> {
    let (mut file, power, sign) =
        (MatrixMarket::new(part.text)?, part.power, if part.is_negated { -1 } else { 1 });
    loop {
        while let Some(IntegerEntry { row, column, value }) = file.next_integer() {
            if value != 0 {
                rows.push(row, Term { column, power, coefficient: ring.field.integer(sign * value) });
            }
        }
        let Some(Entry { row, column, real, imaginary }) = file.next().transpose()? else {
            return Ok(file.words.precision.digits());
        };
        let coefficient = ring
            .element(real, imaginary, part.is_negated)
            .map_err(|error| error.at(part.text, file.entry_span()))?;
        if !coefficient.is_zero() {
            rows.push(row, Term { column, power, coefficient });
        }
    }
}
