//! The rank of a system that may have spare equations, and the degree of a square system with the same solutions.

mod generator;
mod krylov;
mod observability;

use dvsf_field::{Commuting, Field};
use dvsf_linalg::Progress;
use dvsf_series::{Error, Expansion, SkewRow};
use relax::Reduction;
use relax::hybrid::parts::{for_irregular_system, written_out};
use relax::hybrid::{Method, exponents};

pub(crate) use self::krylov::LINEAR_FORMS;

/// Relations among the rows are sought by Sylvester ranks up to this degree, or to one for every
/// [`UNKNOWNS_PER_DEGREE`]. That keeps a large system sparse. Deeper ones fill those matrices in, and the dense
/// observability matrix then costs less.
const SHALLOW_DEGREE: usize = 4;
const UNKNOWNS_PER_DEGREE: usize = 100;

/// What was found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tall {
    pub(crate) rank: usize,
    /// It means something only if the rank is the number of unknowns.
    pub(crate) degree: i64,
    /// Whether that is the least possible, in a way that holds for the true matrix.
    pub(crate) is_structural: bool,
    pub(crate) method: Method,
}

impl Tall {
    fn underdetermined(rank: usize, method: Method) -> Self {
        Self { rank, degree: 0, is_structural: false, method }
    }
}

pub(crate) fn count<F: Field>(matrix: &dyn Expansion<F>, progress: &dyn Progress) -> Result<Tall, Error> {
    if for_irregular_system(matrix) == Method::Expansion {
        return by_expansion(matrix, progress);
    }
    if let Some(found) = krylov::count(matrix, progress)? {
        return Ok(found);
    }
    let ring = Commuting(matrix.field().clone());
    let mut reduction = Reduction::new(&ring, written_out(matrix), progress);
    let rank = reduction.reduce_rows()?;
    let degree = reduction.rows().iter().filter_map(SkewRow::degree).sum();
    Ok(Tall { rank, degree, is_structural: false, method: Method::Relaxation })
}

/// The degree of the largest minor, less the degrees of a minimal basis of the relations among the rows.
///
/// A relation of degree η takes k - η dimensions from the span of A, sA, ..., s^(k-1) A, so that span ends up as nk plus
/// the sum of those degrees.
fn by_expansion<F: Field>(matrix: &dyn Expansion<F>, progress: &dyn Progress) -> Result<Tall, Error> {
    let (n, highest) = (matrix.column_count(), exponents(matrix, progress)?);
    let (rank, method) = (highest.value.values().len(), highest.method);
    if rank < n {
        return Ok(Tall::underdetermined(rank, method));
    }
    let excess =
        |k: usize| Ok::<_, Error>(expand::sylvester_rank(matrix, k, progress)? as i64 - (k * n) as i64);
    let mut k = 1;
    loop {
        let sum = excess(k)?;
        if excess(k + 1)? <= sum {
            progress.explain(format_args!(
                "the relations among the redundant equations have degree {sum} in all"
            ));
            let degree = -highest.value.values().iter().sum::<i64>() - sum;
            return Ok(Tall { rank, degree, is_structural: false, method });
        }
        if k == SHALLOW_DEGREE.max(n / UNKNOWNS_PER_DEGREE).next_power_of_two()
            && let Some(found) = observability::count(matrix, progress)?
        {
            return Ok(found);
        }
        k *= 2;
    }
}
