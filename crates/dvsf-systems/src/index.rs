//! The index of a square differential system, from one solution of A x = b.
//!
//! α_n is the degree of A^-1. For a random constant b it is the degree of x, and with offsets that are tight
//! on b, the series of x comes term by term from the factors of one tight matrix.

use dvsf_field::Field;
use dvsf_linalg::{Progress, memory};
use dvsf_series::{Error, Expansion, SearchBound, SkewRow, Term};
use expand::Hints;
use expand::parts::Staircase;
use relax::hybrid::parts::{suits_dense_storage, with_valuation};
use relax::hybrid::{Cancelling, Found, Method, SignatureMatrix};
use relax::{Offsets, Step, TightMatrix};

use crate::cancelled::Cancellations;
use crate::differentiated::{Differentiated, Tightened};

/// What was found of a nonsingular system.
pub(crate) struct Regular {
    pub(crate) degree: i64,
    pub(crate) index: u64,
    /// Both attain the structural bounds of the true matrix, perhaps after exact row operations, so they hold for it.
    pub(crate) is_structural: bool,
    /// For an index of 2 or more, if they were sought and are within the limits of work and memory.
    pub(crate) differentiated: Option<Differentiated>,
    /// The groups of equations that cancel, if the same work proved them.
    pub(crate) cancelling: Option<Cancelling>,
}

/// Says whether some row operations, which gave these rows on an image, cancel the same terms in the true matrix.
pub(crate) type Lift<'a, T> = &'a (dyn Fn(&[Step<T>], &[SkewRow<T>]) -> bool + Sync);

/// What is sought beside the degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sought {
    Index,
    /// Also the equations that are differentiated most often, and those that cancel.
    Diagnosis,
}

impl Sought {
    /// The rows that `find` gives, if they are wanted at this `index`. A limit on them does not cost the count.
    pub(crate) fn rows(
        self,
        index: u64,
        find: impl FnOnce() -> Result<Vec<usize>, Error>,
    ) -> Result<Option<Differentiated>, Error> {
        match (self == Self::Diagnosis && index >= 2).then(find) {
            Some(Ok(rows)) => Ok(Some(Differentiated { rows, is_structural: false })),
            Some(Err(cancelled @ Error::Cancelled(_))) => Err(cancelled),
            _ => Ok(None),
        }
    }
}

/// The degree and the index, or `None` if the matrix is singular or not square.
pub(crate) fn regular<F: Field>(
    signature: &SignatureMatrix,
    matrix: &dyn Expansion<F>,
    sought: Sought,
    lift: Lift<'_, F::Elem>,
    progress: &dyn Progress,
) -> Result<Option<Found<Regular>>, Error> {
    let Some(structure) = signature.square() else { return Ok(None) };
    let (field, n, degree) = (matrix.field(), matrix.row_count(), structure.degree());
    let offsets = structure.offsets_at_most(&vec![0; n]);
    progress.explain(format_args!("matching: the degree is at most {degree}"));
    let (commutes, is_dense) = (matrix.nature().commutes, suits_dense_storage(matrix));
    let factor =
        || TightMatrix::matched(field, TightMatrix::coefficients(matrix, &offsets), structure, progress);
    // Whether or not its leading terms cancel, a sparse system in a commuting operator is solved from its rows.
    let (tight, rows) = if commutes && !is_dense {
        memory::join(factor, || with_right_side(matrix, true))
    } else {
        (factor(), None)
    };
    let tight = tight?;
    let valuation = if tight.is_regular() {
        progress.explain(format_args!("the tight matrix is nonsingular, so that bound is attained"));
        if let Some(rows) = rows.or_else(|| with_right_side(matrix, commutes)) {
            let bound = index_bound(&offsets);
            let index = solve(field, &rows, &offsets, &tight, if commutes { bound } else { 1 }, progress)?;
            if commutes || index == bound {
                drop(rows);
                let tightened = Tightened { matrix, steps: &[], offsets: &offsets, factors: &tight };
                let differentiated = tightened.differentiated(sought, index, matrix, structure, progress)?;
                let is_structural = index == bound;
                return Ok(Some(Method::Relaxation.found(Regular {
                    degree,
                    index,
                    is_structural,
                    differentiated,
                    cancelling: None,
                })));
            }
        }
        Some(-degree)
    } else if is_dense {
        None
    } else if let Some(rows) = rows {
        return Cancellations { matrix, structural: degree, tight, sought, lift, progress }
            .reduce(rows, offsets);
    } else {
        let Some(valuation) = signature.below_the_bound(matrix, progress)?.value.finite() else {
            return Ok(None);
        };
        Some(valuation)
    };
    drop(tight);
    by_exponents(matrix, valuation, sought, progress)
}

/// From all the Smith–McMillan exponents, for a matrix that may be known to have this `valuation`.
fn by_exponents<F: Field>(
    matrix: &dyn Expansion<F>,
    valuation: Option<i64>,
    sought: Sought,
    progress: &dyn Progress,
) -> Result<Option<Found<Regular>>, Error> {
    let start = || Staircase::new(matrix, SearchBound::of(matrix, None)?, progress);
    let shares_search = sought == Sought::Diagnosis && Method::suiting(matrix) == Method::Expansion;
    let mut staircase = shares_search.then(start).transpose()?;
    let Found { value: exponents, method } = match &mut staircase {
        Some(staircase) => {
            let mut hints = Hints::default();
            (hints.raises, hints.valuation) = (true, valuation);
            Method::Expansion.found(staircase.exponents(hints)?)
        }
        None => with_valuation(matrix, valuation, progress)?,
    };
    if exponents.rank() != Some(matrix.row_count()) {
        return Ok(None);
    }
    let index = exponents.values().last().map_or(0, |&last| index_of(last));
    let degree = -exponents.values().iter().sum::<i64>();
    let differentiated =
        sought.rows(index, || staircase.map_or_else(start, Ok)?.deepest_rows(index as i64 - 1))?;
    Ok(Some(method.found(Regular { degree, index, is_structural: false, differentiated, cancelling: None })))
}

/// A random constant for each unknown.
pub(crate) fn constants<F: Field>(matrix: &dyn Expansion<F>) -> Vec<F::Elem> {
    matrix.random(matrix.column_count()).expect("the expansion gave a random right-hand side")
}

pub(crate) fn index_of(solution_degree: i64) -> u64 {
    (1 + solution_degree).max(0).unsigned_abs()
}

/// With every c_i + deg b_i at most 0, x_j has degree at most -d_j.
pub(crate) fn index_bound(offsets: &Offsets) -> u64 {
    offsets.columns.iter().map(|&d| index_of(-d)).max().unwrap_or(0)
}

/// The rows of (A b) for a random b, or of (0 b), or `None` if the expansion is not randomised.
fn with_right_side<F: Field>(matrix: &dyn Expansion<F>, with_left: bool) -> Option<Vec<SkewRow<F::Elem>>> {
    let column = matrix.column_count();
    let row = |(coefficient, row)| {
        let mut terms = if with_left { matrix.row(row, 0, usize::MAX).into_terms() } else { Vec::new() };
        terms.reserve_exact(1);
        terms.push(Term { column, power: 0, coefficient });
        SkewRow::new(matrix.field(), terms)
    };
    Some(matrix.random(column)?.into_iter().zip(0..).map(row).collect())
}

/// The index that the first `most` terms of x show, where `rows` are those of (A b).
///
/// With B = D(s^c) A D(s^-d), it solves B y = D(s^c) b for y = y_0 + y_1 s^-1 + ..., and x_j = s^-d_j y_j.
pub(crate) fn solve<F: Field>(
    field: &F,
    rows: &[SkewRow<F::Elem>],
    offsets: &Offsets,
    tight: &TightMatrix<F>,
    most: u64,
    progress: &dyn Progress,
) -> Result<u64, Error> {
    let (bound, mut index) = (index_bound(offsets), 0);
    let mut y: Vec<Vec<F::Elem>> = Vec::new();
    while (y.len() as u64) < most.min(bound - index) {
        let e = y.len() as i64;
        progress.advance("solving for the index", e as u64, bound)?;
        memory::check::<F::Elem>(&[y.len() + 1, rows.len()])?;
        let right_side = |(row, &c): (&SkewRow<F::Elem>, &i64)| {
            row.terms().iter().fold(field.zero(), |sum, term| match offsets.columns.get(term.column) {
                None if term.power + c == -e => field.add(&sum, &term.coefficient),
                Some(d) if (1..=e).contains(&(d - c - term.power)) => {
                    let earlier = &y[(e - (d - c - term.power)) as usize][term.column];
                    field.sub(&sum, &field.mul(&term.coefficient, earlier))
                }
                _ => sum,
            })
        };
        let next = tight.solve(&rows.iter().zip(&offsets.rows).map(right_side).collect::<Vec<_>>());
        let reached = next.iter().zip(&offsets.columns).filter(|(value, _)| !field.is_zero(value));
        index = reached.map(|(_, d)| index_of(-d - e)).fold(index, u64::max);
        y.push(next);
    }
    progress.explain(format_args!(
        "the index is at most {bound}, and a solution shows it to be at least {index}"
    ));
    Ok(index)
}
