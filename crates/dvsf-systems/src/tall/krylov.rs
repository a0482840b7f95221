//! The degrees of freedom of a system with constant coefficients and a few spare equations, from a Krylov sequence.
//!
//! Split the rows into a nonsingular square M and the others, C. For sE - A with outputs C, the solutions of the whole
//! are the unobservable ones of M. In general their number is deg det M less the number of finite poles of C M^-1. That
//! is the rank of the Hankel matrix of its Taylor coefficients at any regular point, once the first few, which hold
//! the pole at infinity, are dropped. Each coefficient costs one solve on the same sparse factors, so nothing fills in.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use dvsf_field::Field;
use dvsf_linalg::{Progress, SparseLu, SparseMatrix, memory};
use dvsf_series::{Error, Expansion, Submatrix};
use relax::hybrid::{Method, SignatureMatrix};

use super::Tall;
use super::generator::Generator;
use crate::index::{self, Sought};

/// The generator holds the square of the number of spare rows, so this limits its memory.
const MOST_SPARE_ROWS: usize = 4096;
/// It also takes about that square in multiplications for each pole. Past this many, which is several seconds, so many
/// spare rows are likely to follow from their neighbours, and row operations are faster.
const MOST_MULTIPLICATIONS: f64 = 2e10;
/// Moving to another point gives each entry this many terms at most.
const HIGHEST_DEGREE: i64 = 16;
/// With at most this many unknowns, row operations are as fast, and need no random constants.
const FEW_UNKNOWNS: usize = 32;

/// The linear forms in the random constants that must not vanish: one check for each number of right-hand sides that is
/// tried, and two for the index of M, whose rows depend on the first constant.
pub(crate) const LINEAR_FORMS: f64 = (MOST_SPARE_ROWS.ilog2() + 4) as f64;

/// `None` if the method does not suit the matrix, or its random constants were unlucky.
pub(super) fn count<F: Field>(
    matrix: &dyn Expansion<F>,
    progress: &dyn Progress,
) -> Result<Option<Tall>, Error> {
    let (field, n) = (matrix.field(), matrix.column_count());
    if n <= FEW_UNKNOWNS || !matrix.nature().commutes {
        return Ok(None);
    }
    let extents = matrix.column_extents().into_iter();
    let (lowest, highest) = extents.fold((0, 0), |(low, high), at| (at.order.min(low), at.degree.max(high)));
    let Some(point) = (highest - lowest <= HIGHEST_DEGREE).then(|| matrix.random(1)).flatten() else {
        return Ok(None);
    };
    let taylor = |rows: &[usize]| taylor_coefficients(matrix, rows, lowest..=highest, &point[0]);
    let factor = |rows: &[usize]| SparseLu::new(field, &taylor(rows)[0], progress);
    // Users write the model first and then its outputs, and the model alone is the square part that fills in least.
    let (mut square, mut spare) = (Vec::from_iter(0..n), Vec::from_iter(n..matrix.row_count()));
    let mut lu = factor(&square)?;
    if lu.rank() < n {
        let whole = factor(&[square, spare].concat())?;
        if whole.rank() < n {
            return Ok(Some(Tall::underdetermined(whole.rank(), Method::Relaxation)));
        }
        (square, spare) = (whole.pivot_rows().to_vec(), whole.dependent_rows().to_vec());
        square.sort_unstable();
        lu = factor(&square)?;
    }
    spare.retain(|&row| !matrix.signature(row).is_empty());
    if spare.len() > MOST_SPARE_ROWS {
        return Ok(None);
    }

    let columns = Vec::from_iter(0..n);
    let part = Submatrix::new(matrix, &square, &columns);
    let signature = SignatureMatrix::new(&part);
    let Some(regular) = index::regular(&signature, &part, Sought::Index, &|_, _| false, progress)? else {
        return Ok(None);
    };
    let (degree, index) = (regular.value.degree, regular.value.index);
    // The matrix was multiplied by s^-lowest, to make it polynomial.
    let eigenvalues = (degree - lowest * n as i64) as usize;
    if (spare.len() as f64).powi(2) * eigenvalues as f64 > MOST_MULTIPLICATIONS {
        return Ok(None);
    }
    progress.explain(format_args!("{n} of the equations have {eigenvalues} degrees of freedom"));
    let series = Series { field, lu, square: taylor(&square), spare: taylor(&spare) };
    let skipped = (highest - lowest) as usize + index as usize + 1;
    let Some(poles) = series.poles(matrix, skipped, eigenvalues, progress)? else { return Ok(None) };
    progress.explain(format_args!("a Krylov sequence shows that the others remove {poles} of them"));
    // An image has no more poles than the true matrix.
    let is_structural = poles == eigenvalues && regular.value.is_structural;
    Ok(Some(Tall { rank: n, degree: degree - poles as i64, is_structural, method: Method::Relaxation }))
}

/// The coefficients of z^0, z^1, ... in these `rows`, divided by the lowest of the `powers`, at s = `point` + z.
fn taylor_coefficients<F: Field>(
    matrix: &dyn Expansion<F>,
    rows: &[usize],
    powers: RangeInclusive<i64>,
    point: &F::Elem,
) -> Vec<SparseMatrix<F::Elem>> {
    let field = matrix.field();
    let length = (powers.end() - powers.start()) as usize + 1;
    let mut coefficients = vec![SparseMatrix::new(matrix.column_count()); length];
    let mut parts = vec![Vec::new(); length];
    let mut polynomial = Vec::new();
    for &row in rows {
        for entry in matrix.row(row, -powers.start(), usize::MAX).entries() {
            polynomial.resize(entry[entry.len() - 1].power as usize + 1, field.zero());
            entry.iter().for_each(|term| polynomial[term.power as usize] = term.coefficient.clone());
            // Horner's rule, once for each coefficient.
            for done in 0..polynomial.len() {
                for k in (done + 1..polynomial.len()).rev() {
                    polynomial[k - 1] = field.add(&polynomial[k - 1], &field.mul(point, &polynomial[k]));
                }
            }
            let values =
                parts.iter_mut().zip(polynomial.drain(..)).filter(|(_, value)| !field.is_zero(value));
            values.for_each(|(part, value)| part.push((entry[0].column, value)));
        }
        coefficients.iter_mut().zip(&mut parts).for_each(|(matrix, part)| matrix.push_row(part.drain(..)));
    }
    coefficients
}

/// C M^-1 as a power series in z.
struct Series<'a, F: Field> {
    field: &'a F,
    /// The factors of the constant coefficient of M.
    lu: SparseLu<F>,
    /// The coefficients of M and of C.
    square: Vec<SparseMatrix<F::Elem>>,
    spare: Vec<SparseMatrix<F::Elem>>,
}

/// The coefficients of C M^-1 b for one constant b, as far as they have been needed.
struct Column<T> {
    /// b, until the first coefficient is computed.
    right_side: Option<Vec<T>>,
    /// The latest coefficients of x = M^-1 b, the newest first.
    recent: VecDeque<Vec<T>>,
    /// Those of C x, one after another from the first that is kept.
    outputs: Vec<T>,
    /// How many are still to be dropped.
    skipped: usize,
}

impl<F: Field> Series<'_, F> {
    /// The number of finite poles, which is at most `most`. The `source` gives random constants.
    ///
    /// The Hankel matrix of a few random right-hand sides has that rank unless a pole has more Jordan blocks than there
    /// are right-hand sides. A further one checks the recurrence that they gave, and if it fails their number is doubled.
    fn poles(
        &self,
        source: &dyn Expansion<F>,
        skipped: usize,
        most: usize,
        progress: &dyn Progress,
    ) -> Result<Option<usize>, Error> {
        let (n, outputs) = (source.column_count(), self.spare[0].rows());
        let mut columns = Vec::new();
        let mut width = 1;
        while width < 2 * outputs {
            let inputs = width.min(outputs);
            // The degrees of the generator add up to `inputs` for each term of the sequence, which can have one term for
            // each pole and as many again divided among the inputs.
            let generator = 2 * outputs * (outputs + (inputs + 2) * (most + 2));
            if memory::check::<F::Elem>(&[(inputs + 1) * (self.square.len() + 2) * n + generator]).is_err() {
                return Ok(None);
            }
            // The first n constants served the index.
            let constants = source.random((inputs + 2) * n).expect("it gave a point");
            columns.extend(constants.chunks(n).skip(1 + columns.len()).map(|b| Column {
                right_side: Some(b.to_vec()),
                recent: VecDeque::new(),
                outputs: Vec::new(),
                skipped,
            }));
            let (used, [check]) = columns.split_at_mut(inputs) else { unreachable!("there is one more") };
            let mut generator = Generator::new(self.field, outputs, inputs);
            while generator.degree() < most && !generator.is_settled() {
                progress.advance("following a Krylov sequence", generator.degree() as u64, most as u64)?;
                used.iter_mut().for_each(|column| self.extend(column, generator.order() + 1));
                generator.advance(&Vec::from_iter(used.iter().map(|column| &column.outputs[..])));
            }
            if generator.degree() >= most {
                return Ok(Some(most));
            }
            // A row vector times M^-1 is a polynomial once as many coefficients in a row vanish as M has degrees.
            let repeats = self.square.len() - 1;
            for length in 0..=generator.highest_degree() + repeats {
                progress.advance(
                    "checking a Krylov sequence",
                    length as u64,
                    generator.highest_degree() as u64 + 1,
                )?;
                self.extend(check, length);
            }
            if generator.annihilates(&check.outputs, repeats) {
                return Ok(Some(generator.degree()));
            }
            width *= 2;
        }
        Ok((outputs == 0).then_some(0))
    }

    /// Computes coefficients until the `column` has kept `length` of them.
    fn extend(&self, column: &mut Column<F::Elem>, length: usize) {
        let field = self.field;
        let outputs = self.spare[0].rows();
        while column.outputs.len() < length * outputs {
            let mut rest = column.right_side.take().unwrap_or_else(|| vec![field.zero(); self.lu.rank()]);
            for (matrix, x) in self.square[1..].iter().zip(&column.recent) {
                rest.iter_mut().zip(matrix.apply(field, x)).for_each(|(rest, y)| *rest = field.sub(rest, &y));
            }
            column.recent.truncate(self.square.len() - 1);
            column.recent.push_front(self.lu.solve(&rest).expect("the matrix is regular"));
            if let Some(skipped) = column.skipped.checked_sub(1) {
                column.skipped = skipped;
                continue;
            }
            let mut sum = vec![field.zero(); outputs];
            for (matrix, x) in self.spare.iter().zip(&column.recent) {
                field.axpy(&mut sum, &field.one(), &matrix.apply(field, x));
            }
            column.outputs.append(&mut sum);
        }
    }
}
