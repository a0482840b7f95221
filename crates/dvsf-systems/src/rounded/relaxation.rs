//! The degree of the determinant, by combinatorial relaxation.

use assignment::{DulmageMendelsohn, Pattern};
use dvsf_linalg::SparseMatrix;
use dvsf_series::{SearchBound, Term};
use relax::{Offsets, Relaxation, Structure};

use super::Error;
use super::judge::{Judge, Strategy};
use super::lu::{Factors, Kernel};
use super::matrix::Real;
use super::number::Number;
use super::rank::{Rank, rank};
use super::rows::{BATCH, Row, Rows, leading};
use crate::Cancelling;
use relax::hybrid::parts::ALLOWANCE;

/// The work of a matching and of finding its blocks, for each term.
const MATCHING: usize = 40;

/// A singular matrix can go on cancelling for as many rounds as it has rows, so in this round its rank is tested.
///
/// A stiff system can look singular at every value of s and yet relax in a few rounds, so a second opinion waits.
fn singularity_test(strategy: Strategy) -> usize {
    if strategy == Strategy::Sparse { 5 } else { 10 }
}

/// What relaxation came to.
pub(crate) enum Relaxed {
    Regular(Box<Tight>),
    Singular(Rank),
}

/// A nonsingular matrix after row operations that make its matching bound the degree of its determinant.
pub(crate) struct Tight {
    /// With the right-hand side, if there was one, in the column after the last.
    pub(crate) rows: Vec<Row>,
    pub(crate) structure: Structure,
    /// Those of the diagonal blocks of the tight coefficient matrix.
    pub(crate) factors: Factors,
    pub(crate) cancelling: Cancelling,
}

/// Relaxes a square matrix. With `right_side`, a random one follows the row operations, and the factors can solve.
pub(crate) fn relax(matrix: &Real, right_side: bool, judge: &mut Judge<'_>) -> Result<Relaxed, Error> {
    let (size, progress, before) = (matrix.columns, judge.progress, judge.gap);
    let search_bound = SearchBound::of_terms(size, matrix.rows.iter().flatten());
    let mut augmented = |row: &Row| {
        let random = right_side.then(|| Number::new([judge.draws()[1], 0.0, 0.0, 0.0], 0));
        let last = random.map(|coefficient| Term { column: size, power: 0, coefficient });
        row.iter().cloned().chain(last).collect()
    };
    let rows = Rows::new(matrix.rows.iter().map(&mut augmented).collect(), size + 1);
    let mut it = Rounds {
        original: matrix,
        rows,
        can_solve: right_side,
        rounds: 0,
        offsets: Offsets::default(),
        structure: None,
        factors: None,
        rank: None,
        judge,
    };
    relax::run(&mut it, &search_bound, progress)?;
    if let Some((structure, factors)) = it.structure.zip(it.factors) {
        let Rows { rows, origins, .. } = it.rows;
        return Ok(Relaxed::Regular(Box::new(Tight {
            rows,
            structure,
            factors,
            cancelling: origins.into_groups(),
        })));
    }
    let rounds = it.rounds;
    let rank = it.rank.map_or_else(|| rank(matrix, judge), Ok)?;
    if rank.rank == size {
        return Err(Error::Inconsistent);
    }
    // The rank is the whole answer, so the rounds that led nowhere are no part of the evidence.
    judge.gap = before.and(rank.gap);
    judge.has_lost_rank = rounds > 1;
    Ok(Relaxed::Singular(rank))
}

/// The terms of a row that are not its right-hand side.
pub(crate) fn own(row: &Row, size: usize) -> &[Term<Number>] {
    &row[..row.partition_point(|term| term.column < size)]
}

/// The terms of row `i` that attain the offsets.
fn attained<'a>(rows: &'a [Row], offsets: &'a Offsets, i: usize) -> impl Iterator<Item = &'a Term<Number>> {
    own(&rows[i], rows.len()).iter().filter(move |term| offsets.is_tight(i, term))
}

/// The block triangular form of the tight coefficient matrix.
pub(crate) fn tight_form(rows: &[Row], structure: &Structure, offsets: &Offsets) -> DulmageMendelsohn {
    let size = rows.len();
    // With each row's partner first, the greedy start of the search for a matching is already perfect.
    let columns =
        |i: usize| structure.partner(i).into_iter().chain(attained(rows, offsets, i).map(|term| term.column));
    Pattern::new(size, size, (0..size).flat_map(|i| columns(i).map(move |j| (i, j)))).dulmage_mendelsohn()
}

struct Rounds<'r, 'a> {
    original: &'r Real,
    rows: Rows,
    can_solve: bool,
    rounds: usize,
    offsets: Offsets,
    structure: Option<Structure>,
    /// Those of the tight matrix, once it is nonsingular.
    factors: Option<Factors>,
    rank: Option<Rank>,
    judge: &'r mut Judge<'a>,
}

impl Relaxation for Rounds<'_, '_> {
    type Obstruction = Factors;
    type Error = Error;

    fn relax(&mut self) -> Result<Option<i64>, Error> {
        let size = self.original.columns;
        self.rounds += 1;
        self.judge.next_round()?;
        if self.rounds == singularity_test(self.judge.strategy) {
            let found = self.rank.insert(rank(self.original, self.judge)?);
            if found.rank < size && self.judge.is_clear(found.gap) {
                return Ok(None);
            }
        }
        self.judge.spend(MATCHING * self.rows.term_count())?;
        // Each row's earlier partner comes first, which leaves the search for a matching little to do. At first
        // that is the diagonal, on which a model's own order mostly has an entry.
        let earlier = self.structure.take();
        let entries = self.rows.rows.iter().enumerate().flat_map(|(i, row)| {
            let terms = own(row, size);
            let partner = earlier.as_ref().and_then(|earlier| earlier.partner(i)).unwrap_or(i);
            let (before, after) = terms.split_at(terms.partition_point(|term| term.column < partner));
            leading(after).chain(leading(before)).map(move |term| (i, term.column, term.power))
        });
        self.structure = Structure::new(size, size, entries, Some(&self.offsets).filter(|_| self.rounds > 1));
        let Some(structure) = &self.structure else { return Ok(None) };
        self.offsets = structure.canonical_offsets();
        Ok(Some(-structure.degree()))
    }

    fn test(&mut self) -> Result<Option<Factors>, Error> {
        let structure = self.structure.as_ref().expect("the matching was found");
        let (rows, offsets) = (&self.rows.rows, &self.offsets);
        let mut tight = SparseMatrix::new(rows.len());
        for i in 0..rows.len() {
            tight.push_row(attained(rows, offsets, i).map(|term| (term.column, term.coefficient)));
        }
        let form = tight_form(rows, structure, offsets);
        let factors = Factors::by_blocks(&tight, &form, self.can_solve, self.judge)?;
        if !factors.dependent().is_empty() {
            return Ok(Some(factors));
        }
        self.factors = Some(factors);
        Ok(None)
    }

    fn modify(&mut self, factors: Factors) -> Result<(), Error> {
        let count = factors.dependent().len();
        self.judge.progress.explain(format_args!("rows whose leading terms nearly cancel: {count}"));
        // Past this many weights the rest wait for a later round, by when they are often shorter.
        let mut allowance = 4 * self.rows.term_count() + ALLOWANCE;
        let (mut kernel, offsets) = (Kernel::new(&factors), &self.offsets);
        let blocks = factors.dependent().chunk_by(|a, b| a.1 == b.1);
        for batch in blocks.flat_map(|block| block.chunks(BATCH)) {
            let dependencies = kernel.dependencies(batch, self.judge)?;
            let cancels = |column: usize, power| {
                offsets.columns.get(column) == Some(&power) && factors.home(column) == batch[0].1
            };
            self.rows.replace(&dependencies, |row| offsets.rows[row], cancels, self.judge)?;
            allowance = allowance.saturating_sub(dependencies.iter().map(Vec::len).sum());
            if allowance == 0 {
                break;
            }
        }
        Ok(())
    }
}
