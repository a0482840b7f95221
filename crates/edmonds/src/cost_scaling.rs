//! The stages of the descent over a finite field, and the dual solution that they end in.

use dvsf_field::{Field, GaloisField};
use dvsf_linalg::Progress;
use rand::RngCore;
use relax::Relaxation;

use crate::descent::{Descent, Quiet, Stage};
use crate::matrix::Part;
use crate::{Cell, Dual, Error, Method, Oracle, Proof, Side, Solution, WeightedMatrix};

/// The degree. `floor` is the sum of the lowest powers in the columns of the matrix before its reduction to `field`.
pub(crate) fn solve(
    field: &GaloisField,
    matrix: &WeightedMatrix<u64>,
    floor: i128,
    method: Method,
    oracle: Oracle,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Solution<u64>, Error> {
    let [lowest, _] = matrix.power_range();
    let floor = floor - lowest * matrix.rows() as i128;
    let mut descent = Descent::new(field, matrix, oracle, rng, progress);
    if !(method.scales_costs(matrix) && scale_costs(&mut descent, floor, progress)?) {
        if lowest != 0 {
            progress.explain(format_args!("the matrix is divided by s^{lowest}"));
        }
        descent.floor = floor;
        descent.run(progress)?;
    }

    // Terms of S and T with a higher power of 1 / s than this cannot change a tight entry.
    let max_lag = (descent.highest - descent.lowest_level()).max(0);
    let Descent { potentials: [mut alpha, beta], bases: [left, right], witness, rounds, .. } = descent;
    alpha.iter_mut().for_each(|potential| *potential += lowest);
    let side = |mut basis: Vec<Part<u64>>, potentials: Vec<i128>| {
        basis.retain(|part| -part.power <= max_lag);
        let basis = match &basis[..] {
            [constant] if rounds > 0 => reduced_flag(field, constant, &potentials),
            _ => cells(field, &basis),
        };
        Side { basis, potentials }
    };
    let dual = Dual { rows: side(left, alpha), columns: side(right, beta) };
    Ok(match witness {
        Some(witness) => {
            Solution { degree: Some(dual.bound() as i64), proof: Proof::Attained { dual, witness } }
        }
        None => Solution { degree: None, proof: Proof::BelowFloor(dual) },
    })
}

/// Solves for one more bit of the powers at a time. Returns whether that solved the exact stage too.
///
/// Twice the potentials of one stage are feasible for the next, and at most n above its optimum.
fn scale_costs(descent: &mut Descent<'_>, floor: i128, progress: &dyn Progress) -> Result<bool, Error> {
    if try_exact_stage(descent, 0, floor)? {
        progress.explain(format_args!("the first matching settles it"));
        return Ok(true);
    }
    let size = descent.potentials[0].len();
    let length = i128::BITS - descent.highest.leading_zeros();
    descent.potentials[0].fill(1);
    for bits in (0..length).rev() {
        descent.potentials.iter_mut().flatten().for_each(|potential| *potential *= 2);
        descent.floor = if bits + 1 == length { 0 } else { (descent.bound() - size as i128).max(0) };
        descent.stage = Stage::Rounded { bits };
        let before = descent.rounds;
        descent.run(&Quiet(progress))?;
        let bound = descent.bound();
        let rounds = descent.rounds - before;
        progress.explain(format_args!(
            "without the last {bits} bits of the powers: degree {bound}, in {rounds} rounds"
        ));
        progress.advance("cost scaling", (length - bits).into(), length.into())?;
        // Once the bases stop changing, they are often right for all the bits that are left.
        if rounds == 0 && bits > 0 && try_exact_stage(descent, bits, floor)? {
            progress.explain(format_args!("those bases are optimal for the exact powers too"));
            return Ok(true);
        }
    }
    descent.stage = Stage::Exact;
    Ok(false)
}

/// Whether one matching step solves the exact stage, from the potentials times 2^`bits`. If not, they are restored.
fn try_exact_stage(descent: &mut Descent<'_>, bits: u32, floor: i128) -> Result<bool, Error> {
    let saved = descent.potentials.clone();
    descent.potentials.iter_mut().flatten().for_each(|potential| *potential <<= bits);
    (descent.stage, descent.floor) = (Stage::Exact, floor);
    let settled = descent.relax()?.is_none() || descent.test()?.is_none();
    if !settled {
        descent.potentials = saved;
    }
    Ok(settled)
}

fn cells(field: &GaloisField, basis: &[Part<u64>]) -> Vec<Cell<u64>> {
    let mut cells = Vec::new();
    for part in basis {
        for dyad in part.coefficient.dyads() {
            for (row, a) in dyad.left.entries(field) {
                let cell = |(column, b)| Cell { row, column, lag: -part.power, value: field.mul(a, b) };
                cells.extend(dyad.right.entries(field).map(cell));
            }
        }
    }
    cells
}

/// A constant basis in echelon form, so that its entries depend on its flag alone and not on the steps that led to it.
///
/// Adding a row to one of no lower potential keeps the dual solution feasible, and the witness valid.
fn reduced_flag(field: &GaloisField, basis: &Part<u64>, potentials: &[i128]) -> Vec<Cell<u64>> {
    let size = potentials.len();
    let mut rows = basis.coefficient.to_matrix(field, size, size);
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by_key(|&i| potentials[i]);
    for &i in &order {
        let pivot = rows.row(i).iter().position(|&x| x != 0).expect("a basis is invertible");
        field.scale(&field.inv(&rows[(i, pivot)]).expect("a pivot is not zero"), rows.row_mut(i));
        let row = rows.row(i).to_vec();
        for other in (0..size).filter(|&other| other != i && potentials[other] >= potentials[i]) {
            if rows[(other, pivot)] != 0 {
                let factor = field.neg(&rows[(other, pivot)]);
                field.axpy(rows.row_mut(other), &factor, &row);
            }
        }
    }
    cells(field, &[Part { coefficient: nc_rank::Coefficient::from_matrix(field, &rows), ..*basis }])
}
