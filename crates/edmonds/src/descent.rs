//! Hirai's descent over a finite field, as the phases of a relaxation.

use dvsf_field::GaloisField;
use dvsf_linalg::{Cancelled, Progress};
use dvsf_series::SearchBound;
use nc_rank::{Coefficient, Dyad, LinearMatrix, ShrunkSubspace, Vector, Witness};
use rand::RngCore;
use relax::Relaxation;

use crate::dual::{Factor, entries_at_potential, least_potential, multiply, stored_size};
use crate::matrix::Part;
use crate::{Cell, Error, Oracle, WeightedMatrix, matching};

/// Up to this gap between the bound and the floor, the rounds are few enough to need no work budget.
const UNLIMITED_GAP: i128 = 1 << 10;

/// The stored numbers that the rounds at wider gaps may process in all, before [`Error::TooManyRounds`].
const WORK_BUDGET: usize = 1 << 30;

/// Above this gap the descent rarely finishes, so its work counts [`WIDE_GAP_PENALTY`] times.
const WIDE_GAP: i128 = 1 << 16;

/// A descent that is unlikely to finish is refused this many times sooner.
const WIDE_GAP_PENALTY: usize = 8;

/// The fixed cost of a term, in stored numbers, so that many short terms also count as work.
const TERM_OVERHEAD: usize = 32;

/// Forwards progress and cancellation, and drops the explanations.
pub(crate) struct Quiet<'a>(pub(crate) &'a dyn Progress);

impl Progress for Quiet<'_> {
    fn advance(&self, stage: &'static str, done: u64, total: u64) -> Result<(), Cancelled> {
        self.0.advance(stage, done, total)
    }
}

/// Which problem the descent is solving: a rounded one of cost scaling, or the exact one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Each term has a symbol of its own, and its power is divided by 2^bits and rounded up.
    ///
    /// The smallest shrunk subspace is then a direct sum of subspaces, each within coordinates of equal
    /// potential. So S and T hold no power of s, and can be reused for any other rounding.
    Rounded { bits: u32 },
    /// The matrix as it is.
    Exact,
}

/// S A Tᵀ with feasible potentials, where the powers in A are counted from the lowest.
pub(crate) struct Descent<'a> {
    pub(crate) field: &'a GaloisField,
    pub(crate) stage: Stage,
    /// α and β.
    pub(crate) potentials: [Vec<i128>; 2],
    /// S and T, each as a matrix in one symbol.
    pub(crate) bases: [Vec<Part<u64>>; 2],
    /// The witness from the last test, if it was passed.
    pub(crate) witness: Option<Witness>,
    /// How often the matrix was modified.
    pub(crate) rounds: u64,
    /// No degree of a nonsingular matrix at this stage is lower.
    pub(crate) floor: i128,
    /// The highest power in A.
    pub(crate) highest: i128,
    parts: Vec<Part<u64>>,
    symbols: usize,
    /// How much of [`WORK_BUDGET`] is spent.
    work: usize,
    oracle: Oracle,
    rng: &'a mut dyn RngCore,
    progress: &'a dyn Progress,
}

impl<'a> Descent<'a> {
    /// Starts at the exact stage, with a `floor` of zero.
    pub(crate) fn new(
        field: &'a GaloisField,
        matrix: &WeightedMatrix<u64>,
        oracle: Oracle,
        rng: &'a mut dyn RngCore,
        progress: &'a dyn Progress,
    ) -> Self {
        let [lowest, highest] = matrix.power_range();
        let size = matrix.rows();
        let unit = |i| Dyad { left: Vector::unit(field, i), right: Vector::unit(field, i) };
        let identity =
            Part { symbol: 0, power: 0, coefficient: Coefficient::from_dyads((0..size).map(unit).collect()) };
        Self {
            field,
            stage: Stage::Exact,
            potentials: [vec![highest - lowest; size], vec![0; size]],
            bases: [vec![identity.clone()], vec![identity]],
            witness: None,
            rounds: 0,
            floor: 0,
            highest: highest - lowest,
            parts: matrix
                .parts
                .iter()
                .map(|part| Part { power: part.power - lowest, ..part.clone() })
                .collect(),
            symbols: matrix.symbols().len(),
            work: 0,
            oracle,
            rng,
            progress,
        }
    }

    /// Σ α + Σ β.
    pub(crate) fn bound(&self) -> i128 {
        self.potentials.iter().flatten().sum()
    }

    /// The least α_i + β_j.
    pub(crate) fn lowest_level(&self) -> i128 {
        self.potentials.iter().filter_map(|side| side.iter().min()).sum()
    }

    /// Descends until the bound is attained, which leaves a `witness`, or is below the `floor`.
    pub(crate) fn run(&mut self, progress: &dyn Progress) -> Result<(), Error> {
        let size = self.potentials[0].len();
        let search_bound = SearchBound::polynomial(size, -self.highest as i64, vec![0; size]);
        relax::run(self, &search_bound.determinant(size, Some(-self.floor as i64)), progress).map(drop)
    }

    fn power(&self, part: &Part<u64>) -> i128 {
        match self.stage {
            Stage::Rounded { bits } => -(-part.power >> bits),
            Stage::Exact => part.power,
        }
    }

    /// The rows by rising α and the columns by falling β.
    ///
    /// In this order, each vector of a shrunk subspace has its pivot at its coordinate of least potential.
    fn orders(&self) -> [Vec<usize>; 2] {
        [(0, 1), (1, -1)].map(|(side, sign)| {
            let mut order: Vec<usize> = (0..self.potentials[side].len()).collect();
            order.sort_by_key(|&i| sign * self.potentials[side][i]);
            order
        })
    }

    /// The coefficients of s^(α_i + β_j), with rows and columns in their [`orders`](Self::orders).
    fn tight_matrix(&self) -> LinearMatrix<u64> {
        let [alpha, beta] = &self.potentials;
        let field = self.field;
        let [row_places, column_places] = self.orders().map(|order| {
            let mut places = vec![0; order.len()];
            order.into_iter().enumerate().for_each(|(place, i)| places[i] = place);
            places
        });
        let is_exact = self.stage == Stage::Exact;
        let mut tight = vec![Vec::new(); if is_exact { self.symbols } else { self.parts.len() }];
        for (k, part) in self.parts.iter().enumerate() {
            for Dyad { left, right } in part.coefficient.dyads() {
                let least_alpha = least_potential(field, left, alpha);
                let least_beta = least_potential(field, right, beta);
                if least_alpha + least_beta == self.power(part) {
                    tight[if is_exact { part.symbol } else { k }].push(Dyad {
                        left: entries_at_potential(field, left, alpha, least_alpha, |i| row_places[i]),
                        right: entries_at_potential(field, right, beta, least_beta, |j| column_places[j]),
                    });
                }
            }
        }
        tight.retain(|dyads| is_exact || !dyads.is_empty());
        LinearMatrix::new(alpha.len(), beta.len(), tight.into_iter().map(Coefficient::from_dyads).collect())
    }

    /// The unitriangular matrix that puts each of `vectors` in place of the row or column of its pivot.
    fn change_of_basis(&self, vectors: &[Vector<u64>], order: &[usize], factor: Factor) -> Vec<Cell<u64>> {
        let potentials = &self.potentials[factor as usize];
        let mut cells = Vec::new();
        let mut replaced = vec![false; order.len()];
        for vector in vectors {
            let entries = || vector.entries(self.field).map(|(place, &value)| (order[place], value));
            let own = if factor == Factor::Left { entries().next() } else { entries().last() };
            let (row, _) = own.expect("no vector of a basis is zero");
            let cell =
                |(column, value)| Cell { row, column, lag: potentials[column] - potentials[row], value };
            cells.extend(entries().map(cell));
            replaced[row] = true;
        }
        let kept = (0..order.len()).filter(|&i| !replaced[i]);
        cells.extend(kept.map(|i| Cell { row: i, column: i, lag: 0, value: 1 }));
        cells
    }
}

impl Relaxation for Descent<'_> {
    type Obstruction = ShrunkSubspace<u64>;
    type Error = Error;

    fn relax(&mut self) -> Result<Option<i64>, Error> {
        self.witness = None;
        let gap = self.bound() - self.floor;
        let powers = self.parts.iter().map(|part| (part, self.power(part)));
        let dyads =
            powers.flat_map(|(part, power)| part.coefficient.dyads().iter().map(move |dyad| (dyad, power)));
        let mut potentials = self.potentials.clone();
        let singular =
            gap < 0 || matching::improve(self.field, &Vec::from_iter(dyads), &mut potentials, gap)?;
        self.potentials = potentials;
        Ok((!singular).then(|| -self.bound() as i64))
    }

    fn test(&mut self) -> Result<Option<ShrunkSubspace<u64>>, Error> {
        let tight = self.tight_matrix();
        let answer = nc_rank::solve(self.field, &tight, self.oracle, self.rng, &Quiet(self.progress))?;
        if answer.rank < tight.rows() {
            return Ok(Some(answer.subspace));
        }
        self.witness = Some(answer.witness);
        Ok(None)
    }

    fn modify(&mut self, subspace: ShrunkSubspace<u64>) -> Result<(), Error> {
        let gap = self.bound() - self.floor;
        // No α_i + β_j will fall by more than gap + 1, so lower powers can neither be tight nor infeasible.
        let cutoff = if self.stage == Stage::Exact { self.lowest_level() - gap - 1 } else { 0 };
        let sides = [(Factor::Left, subspace.basis), (Factor::Right, subspace.annihilator)];
        for ((factor, vectors), order) in sides.into_iter().zip(self.orders()) {
            let change = self.change_of_basis(&vectors, &order, factor);
            if change.len() == order.len() {
                continue;
            }
            let basis = &mut self.bases[factor as usize];
            if self.stage == Stage::Exact && gap > UNLIMITED_GAP {
                let lags =
                    change.iter().map(|cell| cell.lag).collect::<std::collections::BTreeSet<_>>().len();
                let stored = self
                    .parts
                    .iter()
                    .chain(&*basis)
                    .map(|part| TERM_OVERHEAD + stored_size(part.coefficient.dyads()));
                self.work += lags * stored.sum::<usize>() * if gap > WIDE_GAP { WIDE_GAP_PENALTY } else { 1 };
                if self.work > WORK_BUDGET {
                    return Err(Error::TooManyRounds { rounds: self.rounds });
                }
            }
            self.parts = multiply(self.field, &self.parts, factor, &change, cutoff)?;
            *basis = multiply(self.field, basis, Factor::Left, &change, (cutoff - self.highest).min(0))?;
        }
        self.rounds += 1;
        Ok(())
    }
}
