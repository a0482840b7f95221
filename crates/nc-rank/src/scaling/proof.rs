//! The nc-rank by operator scaling: doubles propose each bound, and the exact checkers decide.

use dvsf_field::Rationals;
use dvsf_linalg::Progress;

use super::balance::Balanced;
use super::rounding::{self, make_exact};
use super::tuple::{Floats, Sinkhorn, Tuple, eigen};
use crate::{Error, LinearMatrix, NcRank, Rational, ShrunkSubspace, Witness, check};

/// Singular values down to this are resolved, and a rounding error grows by at most its inverse.
const EPSILON: f64 = 1e-11;

/// A normalisation goes this many times as far as the plain one, which speeds up convergence.
const OVERRELAXATION: f64 = 1.5;

/// A sweep that moves less than this has converged.
const CONVERGED: f64 = 1e-7;

/// The sweeps that any matrix gets before the bounds are reported as undecided.
const BASE_SWEEPS: usize = 2000;

/// The further sweeps for each row and column, since a larger matrix converges more slowly.
const SWEEPS_PER_LINE: usize = 20;

/// The size Σ |C_k|² tends to the nc-rank. Within this of the lower bound it is taken to equal it, and a subspace
/// is sought. Further above, a better lower bound is tried.
const SIZE_TOLERANCE: f64 = 0.05;

/// Shortfalls below this, divided by their number, count as equal, so that noise cannot look like a sharp drop.
const LEAST_SHORTFALL: f64 = 1e-4;

pub(crate) fn solve(
    matrix: &LinearMatrix<Rational>,
    progress: &dyn Progress,
) -> Result<NcRank<Rational>, Error> {
    super::check_memory(matrix)?;
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let balanced = Balanced::new(matrix);
    let original = Tuple::new(&balanced.matrix);
    let mut sinkhorn = Sinkhorn::new(original.clone(), EPSILON);

    let mut lower = 0;
    let mut witness = Witness::Scaling(balanced.scaling(&sinkhorn.scalings).expect("the identity is finite"));
    let mut subspace = ShrunkSubspace::trivial(&Rationals, rows, columns);
    let upper = |subspace: &ShrunkSubspace<Rational>| rows + columns - subspace.dimensions();
    let max_sweeps = BASE_SWEEPS + SWEEPS_PER_LINE * (rows + columns);
    let mut next_check = 2;
    let mut budget = rounding::BUDGET;
    for sweep in 1..=max_sweeps {
        if lower == upper(&subspace) {
            break;
        }
        progress.advance("operator scaling", sweep as u64, max_sweeps as u64)?;
        let Some(moved) = sinkhorn.sweep(if sweep == next_check { 1.0 } else { OVERRELAXATION }) else {
            break;
        };
        if sweep < next_check {
            continue;
        }
        // A check needs an eigendecomposition, so the gaps between checks grow geometrically.
        next_check = if moved < CONVERGED { max_sweeps + 1 } else { (sweep + 2 + sweep / 2).min(max_sweeps) };
        let Some((eigenvalues, directions)) = eigen(sinkhorn.tuple.gram()) else { break };
        let size: f64 = eigenvalues.iter().map(|eigenvalue| eigenvalue.min(1.0)).sum();
        progress.explain(format_args!("after {sweep} sweeps the scaled matrices have size {size:.4}"));

        if size > lower as f64 + SIZE_TOLERANCE {
            let clipped =
                clip(sinkhorn.clone(), &eigenvalues, &directions).and_then(|sides| balanced.scaling(&sides));
            if let Some(candidate) = clipped.map(Witness::Scaling)
                && let Ok(bound) = check::lower_bound(&Rationals, matrix, &candidate)
                && bound > lower
            {
                progress
                    .explain(format_args!("exact arithmetic confirms that the nc-rank is at least {bound}"));
                (lower, witness) = (bound, candidate);
            }
        }
        if lower < upper(&subspace) && (size - lower as f64).abs() < SIZE_TOLERANCE {
            let basis =
                directions.rows(0, shrunk_dimension(&eigenvalues, rows - lower)) * &sinkhorn.scalings[0];
            if let Some(annihilator) = annihilator(original.clone(), &basis, rows + columns - lower)
                && let Some(found) =
                    make_exact(&balanced.matrix, [&basis, &annihilator], &mut budget, progress)?
            {
                subspace = balanced.subspace(&found);
            }
        }
        if next_check > max_sweeps || budget <= 0.0 {
            break;
        }
    }
    match upper(&subspace) {
        upper if upper == lower => Ok(NcRank { rank: lower, witness, subspace }),
        upper => Err(Error::Undecided { lower, upper }),
    }
}

/// L and R such that both Gram matrices are diagonal and at most I, given that the one of the columns is at most I.
fn clip(mut sinkhorn: Sinkhorn, eigenvalues: &[f64], directions: &Floats) -> Option<[Floats; 2]> {
    let mut step = directions.clone();
    step.row_iter_mut().zip(eigenvalues).for_each(|(mut row, eigenvalue)| row /= eigenvalue.max(1.0).sqrt());
    sinkhorn.multiply(&step);
    sinkhorn.transpose();
    let (_, rotation) = eigen(sinkhorn.tuple.gram())?;
    let [right, left] = sinkhorn.scalings;
    Some([left, rotation * right])
}

/// The dimension of the shrunk subspace, on which the `eigenvalues` fall short of 1 by `deficiency` in all.
///
/// The other eigenvalues approach 1 only slowly, so the cut is made where the shortfall drops most sharply.
fn shrunk_dimension(eigenvalues: &[f64], deficiency: usize) -> usize {
    let shortfall = |i: usize| {
        eigenvalues
            .get(i)
            .map_or(0.0, |eigenvalue| 1.0 - eigenvalue)
            .max(LEAST_SHORTFALL / eigenvalues.len() as f64)
    };
    let mut total = 0.0;
    let mut best = deficiency;
    let mut sharpest = 0.0;
    for i in 0..eigenvalues.len() {
        total += shortfall(i);
        let drop = shortfall(i) / shortfall(i + 1);
        if total > deficiency as f64 - 0.5 && shortfall(i) > 0.5 / eigenvalues.len() as f64 && drop > sharpest
        {
            (best, sharpest) = (i + 1, drop);
        }
    }
    best
}

/// The rows that come nearest to annihilating the image of `basis`, so many that both have `dimensions` rows together.
fn annihilator(mut tuple: Tuple, basis: &Floats, dimensions: usize) -> Option<Floats> {
    tuple.multiply(&basis.transpose().qr().q().transpose());
    tuple.transpose();
    let (_, directions) = eigen(tuple.gram())?;
    let count = dimensions.checked_sub(basis.nrows()).filter(|&count| count <= directions.nrows())?;
    Some(directions.rows(0, count).into())
}
