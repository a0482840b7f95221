//! The paper's two algorithms, on a dense matrix of truncated series.

use dvsf_field::{Elem, Field, HigherDerivation, Invertible};
use dvsf_linalg::{Cancelled, Lu, Matrix, Progress};
use dvsf_series::{Error, Exact, SearchBound, Series, SeriesMatrix, SkewMatrix, Valuation};

use crate::{Offsets, Relaxation, Structure, run};

/// The valuation ζ of the Dieudonné determinant of a square matrix, if it is at most `bound`, by the paper's
/// improved algorithm. At infinity, ζ is minus the degree.
///
/// It multiplies on the left by positive powers of π only, so it never needs the inverse of δ_0. Skew
/// polynomials need no bound.
///
/// ```
/// use dvsf_field::{AtInfinity, Commuting, PrimeField};
/// use dvsf_linalg::Silent;
/// use dvsf_series::{SkewMatrix, Valuation};
///
/// // For [[s, s], [s, s + 1]] the matching gives degree 2, but the determinant is s.
/// let field = PrimeField::new(101)?;
/// let matrix = SkewMatrix::from_fn(&field, 2, 2, |i, j| vec![(i * j) as u64, 1]);
/// let ring = AtInfinity(Commuting(field));
/// assert_eq!(relax::improved(&ring, &matrix, None, &Silent)?, Valuation::Finite(-1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn improved<R: HigherDerivation>(
    ring: &R,
    matrix: &SkewMatrix<Elem<R>>,
    bound: Option<i64>,
    progress: &dyn Progress,
) -> Result<Valuation, Error> {
    with_growing_precision(ring, matrix, bound, progress, |matrix, search_bound| {
        run(&mut Improved { ring, matrix, gamma: 0, progress }, search_bound, progress)
    })
}

/// The same valuation as [`improved`], by the paper's algorithm that follows Murota's original closely.
///
/// Each round replaces A by D(π^p) U D(π^-p) A. Here D(π^p) is the diagonal matrix for the row potentials p,
/// and the constant matrix U cancels leading terms. So it multiplies on the left by powers of π of both
/// signs, and needs an [`Invertible`] ring.
///
/// ```
/// use dvsf_field::{AtZero, Commuting, PrimeField};
/// use dvsf_linalg::Silent;
/// use dvsf_series::{SkewMatrix, Valuation};
///
/// // The determinant of [[1, 1], [1, 1 + s]] is s, which has order 1 at zero.
/// let field = PrimeField::new(101)?;
/// let matrix = SkewMatrix::from_fn(&field, 2, 2, |i, j| vec![1, (i * j) as u64]);
/// let ring = AtZero::new(Commuting(field)).expect("a commuting operator has no δ");
/// assert_eq!(relax::faithful(&ring, &matrix, None, &Silent)?, Valuation::Finite(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn faithful<R: Invertible>(
    ring: &R,
    matrix: &SkewMatrix<Elem<R>>,
    bound: Option<i64>,
    progress: &dyn Progress,
) -> Result<Valuation, Error> {
    with_growing_precision(ring, matrix, bound, progress, |matrix, search_bound| {
        let offsets = Offsets { rows: vec![0; matrix.rows()], columns: vec![0; matrix.rows()] };
        run(&mut Faithful { ring, matrix, offsets, progress }, search_bound, progress)
    })
}

enum Stop {
    /// A coefficient was needed that the truncation had dropped.
    OutOfPrecision,
    Failed(Error),
}

impl From<Cancelled> for Stop {
    fn from(cancelled: Cancelled) -> Self {
        Self::Failed(cancelled.into())
    }
}

/// Runs `attempt` on truncated series, and doubles their length whenever it runs out of terms.
///
/// A round that raises the matching bound by q uses up at most q terms, so M + 1 terms always suffice, where
/// M is the search bound. Most matrices need far fewer.
fn with_growing_precision<R: HigherDerivation>(
    ring: &R,
    matrix: &SkewMatrix<Elem<R>>,
    bound: Option<i64>,
    progress: &dyn Progress,
    attempt: impl Fn(SeriesMatrix<Elem<R>>, &SearchBound) -> Result<Valuation, Stop>,
) -> Result<Valuation, Error> {
    let search_bound = SearchBound::of_determinant(&Exact::new(ring, matrix), bound)?;
    let mut terms = 2;
    loop {
        match attempt(SeriesMatrix::new(ring, matrix, search_bound.lowest() + terms)?, &search_bound) {
            Ok(valuation) => return Ok(valuation),
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::OutOfPrecision) => terms *= 2,
        }
        progress.explain(format_args!("starting again with {terms} terms of each series"));
    }
}

/// The matching problem of `matrix`. An entry whose known terms are all zero may have a nonzero one just past
/// its precision. It is given that valuation, so that the matching still gives a lower bound.
fn structure<T: Clone + Send + Sync>(matrix: &SeriesMatrix<T>) -> Structure {
    let n = matrix.rows();
    let entries = (0..n).flat_map(|i| (0..n).map(move |j| (i, j, -matrix[(i, j)].valuation_at_least())));
    Structure::new(n, n, entries, None).expect("the graph is complete")
}

/// Row operations U that turn the dependent rows of the tight coefficient matrix into zero rows. Row
/// `rows[k]` of U is row k of `weights`, and the other rows are those of the identity.
struct Cancellation<T> {
    rows: Vec<usize>,
    weights: Matrix<T>,
}

/// The row operations that cancel leading terms, or `None` if the tight coefficient matrix is nonsingular.
/// Since `scaled` has been scaled by optimal potentials, that matrix is its coefficient of π^0.
fn cancellation<F: Field>(
    field: &F,
    scaled: &SeriesMatrix<F::Elem>,
    progress: &dyn Progress,
) -> Result<Option<Cancellation<F::Elem>>, Stop> {
    let lu = Lu::with_progress(field, scaled.coefficient(field, 0).ok_or(Stop::OutOfPrecision)?, progress)?;
    let rows = lu.dependent_rows().to_vec();
    if rows.is_empty() {
        return Ok(None);
    }
    progress.explain(format_args!("the tight matrix has rank {} of {}", lu.rank(), scaled.rows()));
    Ok(Some(Cancellation { rows, weights: lu.left_kernel() }))
}

/// Scales by the row offsets c and column offsets d: `left(entry, c_i)` multiplies entry (i, j) on the left,
/// and π^d_j then multiplies it on the right.
fn scale<T: Clone + Send + Sync>(
    matrix: &mut SeriesMatrix<T>,
    offsets: &Offsets,
    left: impl Fn(&mut Series<T>, i64),
) {
    for (i, &c) in offsets.rows.iter().enumerate() {
        for (entry, &d) in matrix.row_mut(i).iter_mut().zip(&offsets.columns) {
            left(entry, c);
            entry.shift(d);
        }
    }
}

struct Improved<'a, R: HigherDerivation> {
    ring: &'a R,
    /// The working matrix: the paper's C, which becomes its B when phase 1 scales it.
    matrix: SeriesMatrix<Elem<R>>,
    /// The valuation that scaling has removed so far: ζ(A) = γ + ζ(C).
    gamma: i64,
    progress: &'a dyn Progress,
}

impl<R: HigherDerivation> Relaxation for Improved<'_, R> {
    type Obstruction = Cancellation<Elem<R>>;
    type Error = Stop;

    fn relax(&mut self) -> Result<Option<i64>, Stop> {
        let structure = structure(&self.matrix);
        let offsets = structure.offsets_at_most(&vec![0; self.matrix.rows()]);
        scale(&mut self.matrix, &offsets, |entry, c| entry.raise(self.ring, c.unsigned_abs()));
        self.gamma -= structure.degree();
        Ok(Some(self.gamma))
    }

    fn test(&mut self) -> Result<Option<Self::Obstruction>, Stop> {
        cancellation(self.ring.field(), &self.matrix, self.progress)
    }

    fn modify(&mut self, Cancellation { rows, weights }: Self::Obstruction) -> Result<(), Stop> {
        self.matrix.combine_rows(self.ring.field(), &rows, &weights);
        Ok(())
    }
}

struct Faithful<'a, R: Invertible> {
    ring: &'a R,
    /// The matrix after the rounds so far: the paper's A^k.
    matrix: SeriesMatrix<Elem<R>>,
    offsets: Offsets,
    progress: &'a dyn Progress,
}

impl<R: Invertible> Relaxation for Faithful<'_, R> {
    /// The matrix B = D(π^-p) A D(π^-q), scaled by the potentials p and q, and the row operations that cancel
    /// leading terms in it.
    type Obstruction = (SeriesMatrix<Elem<R>>, Cancellation<Elem<R>>);
    type Error = Stop;

    fn relax(&mut self) -> Result<Option<i64>, Stop> {
        let structure = structure(&self.matrix);
        self.offsets = structure.offsets_at_most(&self.offsets.rows);
        Ok(Some(-structure.degree()))
    }

    fn test(&mut self) -> Result<Option<Self::Obstruction>, Stop> {
        let mut scaled = self.matrix.clone();
        scale(&mut scaled, &self.offsets, |entry, c| entry.shift_left(self.ring, -c));
        Ok(cancellation(self.ring.field(), &scaled, self.progress)?.map(|found| (scaled, found)))
    }

    fn modify(
        &mut self,
        (mut scaled, Cancellation { rows, weights }): Self::Obstruction,
    ) -> Result<(), Stop> {
        scaled.combine_rows(self.ring.field(), &rows, &weights);
        for i in rows {
            for (entry, &d) in scaled.row_mut(i).iter_mut().zip(&self.offsets.columns) {
                entry.shift_left(self.ring, self.offsets.rows[i]);
                entry.shift(-d);
            }
            self.matrix.row_mut(i).swap_with_slice(scaled.row_mut(i));
        }
        Ok(())
    }
}
