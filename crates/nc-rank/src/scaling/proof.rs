//! The nc-rank by operator scaling: doubles propose each bound, and the exact checkers decide.

use dvsf_field::Rationals;
use dvsf_linalg::Progress;

use super::balance::Balanced;
use super::rounding::{self, make_exact};
use super::tuple::{Floats, Sinkhorn, Tuple, eigen};
use crate::{Error, LinearMatrix, NcRank, Rational, ShrunkSubspace, Witness, check};

/// Singular values down to this are resolved, and a rounding error grows by at most its inverse.
const EPSILON: f64 = 1e-11;

/// The overrelaxation.
const STRIDE: f64 = 1.5;

/// A sweep that moves less than this has converged.
const AT_REST: f64 = 1e-7;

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
    let (max_sweeps, mut next_look, mut budget) = (2000 + 20 * (rows + columns), 2, rounding::BUDGET);
    for sweep in 1..=max_sweeps {
        if lower == upper(&subspace) {
            break;
        }
        progress.advance("operator scaling", sweep as u64, max_sweeps as u64)?;
        let Some(moved) = sinkhorn.sweep(if sweep == next_look { 1.0 } else { STRIDE }) else { break };
        if sweep < next_look {
            continue;
        }
        next_look = if moved < AT_REST { max_sweeps + 1 } else { (sweep + 2 + sweep / 2).min(max_sweeps) };
        let Some((loads, directions)) = eigen(sinkhorn.tuple.gram()) else { break };
        let size: f64 = loads.iter().map(|load| load.min(1.0)).sum();
        progress.explain(format_args!("after {sweep} sweeps the scaled matrices have size {size:.4}"));

        if size > lower as f64 + 0.05 {
            let clipped =
                clip(sinkhorn.clone(), &loads, &directions).and_then(|sides| balanced.scaling(&sides));
            if let Some(candidate) = clipped.map(Witness::Scaling)
                && let Ok(bound) = check::lower_bound(&Rationals, matrix, &candidate)
                && bound > lower
            {
                progress
                    .explain(format_args!("exact arithmetic confirms that the nc-rank is at least {bound}"));
                (lower, witness) = (bound, candidate);
            }
        }
        if lower < upper(&subspace) && (size - lower as f64).abs() < 0.05 {
            let basis = directions.rows(0, underloaded(&loads, rows - lower)) * &sinkhorn.scalings[0];
            if let Some(annihilator) = annihilator(original.clone(), &basis, rows + columns - lower)
                && let Some(found) =
                    make_exact(&balanced.matrix, [&basis, &annihilator], &mut budget, progress)?
            {
                subspace = balanced.subspace(&found);
            }
        }
        if next_look > max_sweeps || budget <= 0.0 {
            break;
        }
    }
    match upper(&subspace) {
        upper if upper == lower => Ok(NcRank { rank: lower, witness, subspace }),
        upper => Err(Error::Undecided { lower, upper }),
    }
}

/// L and R such that both Gram matrices are diagonal and at most I, given that the one of the columns is at most I.
fn clip(mut sinkhorn: Sinkhorn, loads: &[f64], directions: &Floats) -> Option<[Floats; 2]> {
    let mut step = directions.clone();
    step.row_iter_mut().zip(loads).for_each(|(mut row, load)| row /= load.max(1.0).sqrt());
    sinkhorn.multiply(&step);
    sinkhorn.transpose();
    let (_, rotation) = eigen(sinkhorn.tuple.gram())?;
    let [right, left] = sinkhorn.scalings;
    Some([left, rotation * right])
}

/// The dimension of the shrunk subspace, on which the `loads` fall short of 1 by `deficiency` in all.
///
/// Loads outside it approach 1 slowly, so the cut is made at the sharpest drop.
fn underloaded(loads: &[f64], deficiency: usize) -> usize {
    let shortfall = |i: usize| loads.get(i).map_or(0.0, |load| 1.0 - load).max(1e-4 / loads.len() as f64);
    let (mut total, mut best, mut sharpest) = (0.0, deficiency, 0.0);
    for i in 0..loads.len() {
        total += shortfall(i);
        let drop = shortfall(i) / shortfall(i + 1);
        if total > deficiency as f64 - 0.5 && shortfall(i) > 0.5 / loads.len() as f64 && drop > sharpest {
            (best, sharpest) = (i + 1, drop);
        }
    }
    best
}

/// The rows that come nearest to annihilating the image of `basis`, so many that there are `dimensions` in all.
fn annihilator(mut tuple: Tuple, basis: &Floats, dimensions: usize) -> Option<Floats> {
    tuple.multiply(&basis.transpose().qr().q().transpose());
    tuple.transpose();
    let (_, directions) = eigen(tuple.gram())?;
    let count = dimensions.checked_sub(basis.nrows()).filter(|&count| count <= directions.nrows())?;
    Some(directions.rows(0, count).into())
}
