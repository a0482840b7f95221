//! The paper's two algorithms, on a dense matrix of truncated series.

use dvsf_field::{Elem, Field, HigherDerivation, Invertible};
use dvsf_linalg::{Cancelled, Lu, Matrix, Progress};
use dvsf_series::{Error, Exact, SearchBound, Series, SeriesMatrix, SkewMatrix, Valuation};

use crate::{Offsets, Relaxation, Structure, run};

/// ζ of a square matrix, if it is at most `bound`, by the improved algorithm.
///
/// It multiplies on the left by positive powers of π only, so it never needs the inverse of δ_0.
/// Skew polynomials need no bound.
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

/// ζ of a square matrix, if it is at most `bound`, by the algorithm that is faithful to Murota's.
///
/// It replaces A by D(π^p) U D(π^-p) A, and so multiplies on the left by powers of π of both signs.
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
    Short,
    Failed(Error),
}

impl From<Cancelled> for Stop {
    fn from(cancelled: Cancelled) -> Self {
        Self::Failed(cancelled.into())
    }
}

/// A round that raises the bound by q costs at most q terms, so M + 1 terms always suffice. Most need few.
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
            Err(Stop::Short) => terms *= 2,
        }
        progress.explain(format_args!("starting again with {terms} terms of each series"));
    }
}

/// An entry with no known term is an edge at its precision, since the matching must give a lower bound.
fn structure<T: Clone + Send + Sync>(matrix: &SeriesMatrix<T>) -> Structure {
    let n = matrix.rows();
    let entries = (0..n).flat_map(|i| (0..n).map(move |j| (i, j, -matrix[(i, j)].valuation_at_least())));
    Structure::new(n, n, entries, None).expect("the graph is complete")
}

/// The rows of U that are not those of the identity, for U A^# of term-rank rank A^#.
struct Cancellation<T> {
    rows: Vec<usize>,
    weights: Matrix<T>,
}

/// Tests the coefficient of π^0 in a matrix that has been scaled by optimal potentials.
fn cancellation<F: Field>(
    field: &F,
    scaled: &SeriesMatrix<F::Elem>,
    progress: &dyn Progress,
) -> Result<Option<Cancellation<F::Elem>>, Stop> {
    let lu = Lu::with_progress(field, scaled.coefficient(field, 0).ok_or(Stop::Short)?, progress)?;
    let rows = lu.dependent_rows().to_vec();
    if rows.is_empty() {
        return Ok(None);
    }
    progress.explain(format_args!("the tight matrix has rank {} of {}", lu.rank(), scaled.rows()));
    Ok(Some(Cancellation { rows, weights: lu.left_kernel() }))
}

/// Multiplies entry (i, j) by `left(entry, c_i)`, and by π^d_j on the right.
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
    /// C, or B once it is scaled.
    matrix: SeriesMatrix<Elem<R>>,
    /// What has been taken out of the matrix: ζ(A) = γ + ζ(C).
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
    /// A^k.
    matrix: SeriesMatrix<Elem<R>>,
    offsets: Offsets,
    progress: &'a dyn Progress,
}

impl<R: Invertible> Relaxation for Faithful<'_, R> {
    /// B = D(π^-p) A D(π^-q), and what cancels in it.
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
