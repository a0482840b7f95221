//! Solving over Q: the descent runs modulo primes, until its bases lift and pass the exact check.
//!
//! Every step of the descent has a unique result, so all but finitely many primes follow the same path as Q would.

use dvsf_field::{GaloisField, PrimeField, Rational, Rationals, lift};
use dvsf_linalg::Progress;
use nc_rank::{Lifter, Vector};
use rand::RngCore;

use crate::descent::Quiet;
use crate::{Cell, Dual, Error, Method, Oracle, Proof, Side, Solution, WeightedMatrix, check, cost_scaling};

pub(crate) fn solve(
    matrix: &WeightedMatrix<Rational>,
    method: Method,
    oracle: Oracle,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Solution<Rational>, Error> {
    let floor = matrix.lowest_powers(&Rationals).into_iter().flatten().sum();
    let mut lifter = Lifter::default();
    let mut fixed_primes = lift::primes();
    let quiet = Quiet(progress);
    for used in 1.. {
        let prime = match oracle {
            Oracle::Deterministic => fixed_primes.next().expect("memory runs out before the primes do"),
            _ => PrimeField::random(rng),
        };
        let Some(residues) = prime.rationals(matrix.values()) else { continue };
        let field = GaloisField::from(prime);
        let report = if used == 1 { progress } else { &quiet };
        let image = matrix.with_values(&field, residues);
        let Solution { degree, proof } =
            cost_scaling::solve(&field, &image, floor, method, oracle, rng, report)?;
        let proof = match proof {
            Proof::Attained { dual, witness } => {
                guess(&mut lifter, &prime, dual).map(|dual| Proof::Attained { dual, witness })
            }
            Proof::BelowFloor(dual) => guess(&mut lifter, &prime, dual).map(Proof::BelowFloor),
            Proof::Shrunk(_) => None,
        };
        if let Some(solution) = proof.map(|proof| Solution { degree, proof })
            && check::proof(&Rationals, matrix, &solution).is_ok()
        {
            progress.explain(format_args!("the dual solution lifts to Q from {used} primes"));
            return Ok(solution);
        }
    }
    unreachable!("only finitely many primes are bad")
}

/// The dual solution over Q, with each row of S and T scaled to integers, if the primes so far suggest one.
fn guess(lifter: &mut Lifter, prime: &PrimeField, dual: Dual<u64>) -> Option<Dual<Rational>> {
    let sides = [&dual.rows, &dual.columns];
    let size = dual.rows.potentials.len();
    let mut lags: Vec<i128> = sides.iter().flat_map(|side| &side.basis).map(|cell| cell.lag).collect();
    lags.sort_unstable();
    lags.dedup();
    let mut rows = vec![Vec::new(); 2 * size];
    for (side, first) in sides.into_iter().zip([0, size]) {
        for cell in &side.basis {
            rows[first + cell.row]
                .push((lags.partition_point(|&lag| lag < cell.lag) * size + cell.column, cell.value));
        }
    }
    let rows: Vec<_> = rows.into_iter().map(|row| Vector::sparse(prime, row)).collect();
    let lifted = lifter.push(prime, &rows)?;
    let side = |rows: &[Vector<Rational>], potentials| {
        let entries =
            rows.iter().enumerate().flat_map(|(row, v)| v.entries(&Rationals).map(move |(k, x)| (row, k, x)));
        let cells =
            entries.map(|(row, k, x)| Cell { row, column: k % size, lag: lags[k / size], value: x.clone() });
        Side { basis: cells.collect(), potentials }
    };
    Some(Dual {
        rows: side(&lifted[..size], dual.rows.potentials),
        columns: side(&lifted[size..], dual.columns.potentials),
    })
}
