//! Solving over Q: modulo primes, until the subspace lifts and passes the exact check.

use dvsf_field::lift::{self, Remainders};
use dvsf_field::{GaloisField, PrimeField, Rational, Rationals};
use dvsf_linalg::{Progress, Silent};
use num_bigint::BigInt;
use rand::RngCore;

use crate::{Error, LinearMatrix, Method, NcRank, ShrunkSubspace, Vector, Witness, check, finite};

/// The primes before the first restart. Few answers are long enough to need more.
const FIRST_RESTART: usize = 256;

/// Each restart allows this many times more primes, so that an answer of any length is reached.
const RESTART_GROWTH: usize = 4;

/// Between two guesses the number of primes grows by one part in this many, since a guess is expensive.
const GUESS_SPACING: usize = 8;

/// This many entries of each vector are reconstructed first. With too few primes, that usually fails at little
/// cost.
const PROBED_ENTRIES: usize = 3;

/// Guesses rational vectors from their images modulo more and more primes.
///
/// A guess has to be checked. Images that come from a bad prime delay the right one, and do not prevent it.
#[derive(Clone, Debug)]
pub struct Lifter {
    supports: Vec<Vec<usize>>,
    remainders: Remainders,
    primes: usize,
    /// The number of primes at which the next guess is made.
    next_guess: usize,
    /// If so many primes give no right guess, one of them may be bad, so all are dropped.
    restart_after: usize,
}

impl Default for Lifter {
    fn default() -> Self {
        Self::expecting(Vec::new(), FIRST_RESTART)
    }
}

impl Lifter {
    fn expecting(supports: Vec<Vec<usize>>, restart_after: usize) -> Self {
        let remainders = Remainders::new(supports.iter().map(Vec::len).sum());
        Self { supports, remainders, primes: 0, next_guess: 1, restart_after }
    }

    /// Takes the images modulo one more prime. Now and then it returns a guess: an integer multiple of each vector.
    pub fn push(&mut self, field: &PrimeField, images: &[Vector<u64>]) -> Option<Vec<Vector<Rational>>> {
        let supports: Vec<Vec<usize>> =
            images.iter().map(|v| v.entries(field).map(|(i, _)| i).collect()).collect();
        if self.primes == self.restart_after {
            *self = Self::expecting(supports, RESTART_GROWTH * self.restart_after);
        } else if supports != self.supports {
            *self = Self::expecting(supports, self.restart_after);
        }
        let residues: Vec<u64> = images.iter().flat_map(|v| v.entries(field).map(|(_, &x)| x)).collect();
        self.remainders.push(field, &residues);
        self.primes += 1;
        if self.primes < self.next_guess {
            return None;
        }
        self.next_guess = self.primes + 1 + self.primes / GUESS_SPACING;
        self.guess()
    }

    fn guess(&self) -> Option<Vec<Vector<Rational>>> {
        let mut rest = self.remainders.values();
        let modulus = self.remainders.modulus();
        let parts: Vec<&[BigInt]> = self.supports.iter().filter_map(|s| rest.split_off(..s.len())).collect();
        for values in &parts {
            lift::common_denominator(&values[values.len().saturating_sub(PROBED_ENTRIES)..], modulus)?;
        }
        let vector = |(support, values): (&Vec<usize>, &[BigInt])| {
            let denominator = lift::common_denominator(values, modulus)?;
            let numerators =
                values.iter().map(|x| lift::nearest_residue(&(x * &denominator), modulus).into());
            Some(Vector::sparse(&Rationals, support.iter().copied().zip(numerators)))
        };
        self.supports.iter().zip(parts).map(vector).collect()
    }
}

/// The nc-rank over Q. Reduction can only lower it, so a witness modulo any prime is a witness over Q.
pub(crate) fn solve(
    matrix: &LinearMatrix<Rational>,
    method: Method,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<NcRank<Rational>, Error> {
    let mut lifter = Lifter::default();
    let mut fixed_primes = lift::primes();
    let mut hint = None;
    for used in 1.. {
        progress.advance("lifting to Q", used - 1, used)?;
        let prime = match method {
            Method::Deterministic => fixed_primes.next().expect("memory runs out before the primes do"),
            _ => PrimeField::random(rng),
        };
        let Some(image) = matrix.modulo(&prime) else { continue };
        let report = if hint.is_none() { progress } else { &Silent };
        let field = GaloisField::from(prime);
        let NcRank { rank, witness, subspace } =
            finite::solve(&field, &image, method, hint.as_ref(), rng, report)?;

        let dimension = subspace.basis.len();
        if let Some(mut basis) = lifter.push(&prime, &[subspace.basis, subspace.annihilator].concat()) {
            let subspace = ShrunkSubspace { annihilator: basis.split_off(dimension), basis };
            if check::upper_bound(&Rationals, matrix, &subspace) == Ok(rank) {
                progress.explain(format_args!("the shrunk subspace lifts to Q from {used} primes"));
                return Ok(NcRank { rank, witness, subspace });
            }
        }
        if let Witness::Substitution(substitution) = witness {
            hint = Some(substitution);
        }
    }
    unreachable!("only finitely many primes are bad")
}
