//! A polynomial matrix from the Matrix Market files of its coefficients.

use dvsf_field::Field;
use dvsf_field::symbolic::{Budget, Coefficients, Constants, Expr, Names, Operator, Rule};
use dvsf_model::parts::{Stored, Words};
use dvsf_model::{Digits, Key, Model};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use super::IntegerEntry;
use crate::error::{Error, Locator, Result};
use crate::evaluate::too_much_work;
use crate::file::{constants_option, split_setting};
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
    options.values.iter().try_for_each(|setting| split_setting(setting, &[]).map(drop))?;
    let constants = match &options.field {
        Some(value) => constants_option(value)?,
        None if is_complex => Constants::gaussian(),
        None => Constants::rationals(),
    };
    let name = if constants.generators().iter().any(|name| name == "s") { "s_" } else { "s" };
    let field = Coefficients::new(constants, Names::default());

    // Neither size can pass what the length of the files backs, so the header alone allocates little.
    let header = MatrixMarket::new(first.text)?;
    let bytes: usize = parts.iter().map(|part| part.text.len()).sum();
    let place = Locator::new(first.text).locate(header.size_span());
    let mut digits = Digits::default();
    let matrix: Stored = match integer_arrays(parts, &field) {
        Some(words) => words.into(),
        None => {
            let backed =
                |part: &Part<'_>| MatrixMarket::new(part.text).map_or(0, |file| file.backed_entries());
            let room = parts.iter().map(backed).sum::<usize>().div_ceil(header.rows());
            let mut rows = Rows { terms: vec![Vec::new(); header.rows()], room };
            for (file, part) in parts.iter().enumerate() {
                digits = digits.and(gather(part, &field, &mut rows).map_err(|error| error.in_file(file))?);
            }
            rows.terms.iter_mut().for_each(|terms| terms.shrink_to(2 * terms.len()));
            let mut budget = Budget::new(limits::WORK + limits::WORK_PER_BYTE * bytes as u64);
            let metered = field.metered_by(&budget);
            let summed =
                budget.run(|| rows.terms.into_iter().map(|terms| SkewRow::new(&metered, terms)).collect());
            let rows = summed.map_err(|_| {
                too_much_work().with_hint("sum the repeated entries").with_place(place.clone())
            })?;
            SkewMatrix::new(header.columns(), rows).into()
        }
    };

    let operator =
        Operator::new(field, Rule::Commuting, name).expect("an operator can commute with any field");
    let mut model = Model::new(operator, SkewMatrix::new(0, Vec::new()));
    model.matrix = matrix;
    model.places.push((Key::Body, place));
    model.digits = digits;
    Ok(model)
}

/// The coefficients as machine words, if every file is an array of integers of up to 18 digits.
fn integer_arrays(parts: &[Part<'_>], field: &Coefficients) -> Option<Words> {
    let modulus = field.characteristic() as i64;
    let read = |power: i64| {
        let part = parts.iter().find(|part| part.power == power)?;
        let sign = if part.is_negated { -1 } else { 1 };
        let value = |x: i64| match sign * x {
            x if modulus == 0 || (0..modulus).contains(&x) => x,
            x if (-modulus..0).contains(&x) => x + modulus,
            x => x.rem_euclid(modulus),
        };
        MatrixMarket::new(part.text).ok()?.into_integer_array(value)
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
fn gather(part: &Part<'_>, field: &Coefficients, rows: &mut Rows) -> Result<Digits> {
    let unit = field.generator("i").filter(|i| field.mul(i, i) == field.integer(-1));
    let (mut file, power, sign) =
        (MatrixMarket::new(part.text)?, part.power, if part.is_negated { -1 } else { 1 });
    loop {
        while let Some(IntegerEntry { row, column, value }) = file.next_integer() {
            if value != 0 {
                rows.push(row, Term { column, power, coefficient: field.integer(sign * value) });
            }
        }
        let Some(Entry { row, column, real, imaginary }) = file.next().transpose()? else {
            return Ok(file.words.precision.digits());
        };
        let refuse = |cause: String| Error::new(cause).at(part.text, file.entry_span());
        let image = |x| {
            field.rational(x).ok_or_else(|| {
                refuse(format!("the denominator of this entry is zero in {}", field.constants()))
            })
        };
        let mut value = image(real)?;
        if !imaginary.is_zero() {
            let unit = unit
                .as_ref()
                .ok_or_else(|| refuse(format!("the entry is complex, and {} has no i", field.constants())))?;
            value = field.add(&value, &field.mul(unit, &image(imaginary)?));
        }
        if !value.is_zero() {
            rows.push(
                row,
                Term { column, power, coefficient: if part.is_negated { field.neg(&value) } else { value } },
            );
        }
    }
}
