//! A polynomial matrix from the Matrix Market files of its coefficients.

use dvsf_field::Field;
use dvsf_field::symbolic::{Coefficients, Constants, Expr, Names, Operator, Rule};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use crate::error::{Error, Locator, Result};
use crate::evaluate::too_much_work;
use crate::file::{constants_option, split_setting};
use crate::{Entry, Key, MatrixMarket, Options, Problem, limits};

/// The file of one coefficient.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part<'a> {
    pub(crate) text: &'a str,
    pub(crate) power: i64,
    pub(crate) is_negated: bool,
}

/// An entry of one file. Sizes are below 2^32.
struct Stored {
    row: u32,
    column: u32,
    value: Expr,
}

pub(crate) fn read(parts: &[Part<'_>], options: &Options) -> Result<Problem> {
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

    let read = |(file, part)| entries(part, &field).map_err(|error| error.in_file(file));
    let files = parts.iter().enumerate().map(read).collect::<Result<Vec<_>>>()?;
    // Only now that every promised entry has been found are the sizes trusted.
    let header = MatrixMarket::new(first.text)?;
    let mut lengths = vec![0usize; header.rows()];
    files.iter().flatten().for_each(|entry| lengths[entry.row as usize] += 1);
    let mut rows: Vec<Vec<Term<Expr>>> = lengths.into_iter().map(Vec::with_capacity).collect();
    for (part, entries) in parts.iter().zip(files) {
        for Stored { row, column, value } in entries {
            rows[row as usize].push(Term { column: column as usize, power: part.power, coefficient: value });
        }
    }
    let bytes: usize = parts.iter().map(|part| part.text.len()).sum();
    let metered = field.with_budget(limits::WORK + limits::WORK_PER_BYTE * bytes as u64);
    let rows = rows.into_iter().map(|terms| SkewRow::new(&metered, terms)).collect();
    let place = Locator::new(first.text).locate(header.size_span());
    if metered.is_exhausted() {
        return Err(too_much_work().with_mend("sum the repeated entries").with_place(place));
    }

    let operator =
        Operator::new(field, Rule::Commuting, name).expect("an operator can commute with any field");
    let mut problem = Problem::new(operator, SkewMatrix::new(header.columns(), rows));
    problem.places.push((Key::Body, place));
    Ok(problem)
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
        format!(
            "the size {size} passes the limit of {} for a file with so few entries",
            limits::UNBACKED_SIZE
        )
    } else {
        return Ok(this.is_complex());
    };
    Err(Error::new(cause).at(part.text, this.size_span()))
}

fn entries(part: &Part<'_>, field: &Coefficients) -> Result<Vec<Stored>> {
    let unit = field.generator("i").filter(|i| field.mul(i, i) == field.integer(-1));
    let (mut file, mut entries) = (MatrixMarket::new(part.text)?, Vec::new());
    while let Some(entry) = file.next() {
        let Entry { row, column, real, imaginary } = entry?;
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
            let value = if part.is_negated { field.neg(&value) } else { value };
            entries.push(Stored { row: row as u32, column: column as u32, value });
        }
    }
    Ok(entries)
}
