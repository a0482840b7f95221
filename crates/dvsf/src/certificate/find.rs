//! The exact answers of `det`, `smith` and `dof`, each with its proof. No check uses this file.

use assignment::Pattern;
use dvsf_field::Ring;
use dvsf_field::symbolic::Expr;
use dvsf_linalg::{Progress, SparseMatrix};
use dvsf_series::{Exponents, SkewMatrix, SkewRow, Valuation};
use dvsf_systems::Time;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use relax::{Reduction, Structure};

use super::index::{IndexProof, Solution, with_column};
use super::ranks::Goal;
use super::replay::{Cover, StoredStep, Tight, reach_after, store};
use super::valuation::{DetProof, DofProof, SmithProof};
use crate::Error;
use crate::dof::Solutions;
use crate::local::Local;
use crate::modular::dependent_rows;
use crate::named::Completion;
use crate::sided::Sided;

/// What a method of [`Reduction`] returned, and what it did.
struct Reduced<T> {
    value: T,
    steps: Vec<StoredStep>,
    offsets: Vec<i64>,
    rows: Vec<SkewRow<Expr>>,
}

fn reduce<T>(
    ring: &Sided,
    matrix: &SkewMatrix<Expr>,
    progress: &dyn Progress,
    method: impl FnOnce(&mut Reduction<'_, Sided>) -> Result<T, dvsf_series::Error>,
) -> Result<Reduced<T>, Error> {
    let filter = |tight: &_| dependent_rows(ring.field(), tight);
    let mut reduction =
        Reduction::new(ring, matrix.clone(), progress).recording().with_rank_filter(Some(&filter));
    let value = method(&mut reduction)?;
    let (steps, offsets) = (store(ring, reduction.take_steps()), reduction.offsets().columns.clone());
    Ok(Reduced { value, steps, offsets, rows: reduction.into_rows() })
}

/// ζ and its proof, or `None` if the matrix is singular.
fn tight(
    ring: &Sided,
    matrix: &SkewMatrix<Expr>,
    progress: &dyn Progress,
) -> Result<Option<(i64, Tight)>, Error> {
    let Reduced { value, steps, offsets, .. } =
        reduce(ring, matrix, progress, |it| it.valuation(&|| Ok(false)))?;
    Ok(value.finite().map(|zeta| (zeta, Tight { steps, offsets })))
}

impl Cover {
    /// A least cover of the matrix as it stands.
    fn of_pattern(steps: Vec<StoredStep>, rows: &[SkewRow<Expr>], columns: usize) -> Self {
        let edges =
            rows.iter().enumerate().flat_map(|(i, row)| row.signature().map(move |at| (i, at.column)));
        let pattern = Pattern::new(rows.len(), columns, edges);
        let cover = pattern.vertex_cover(&pattern.maximum_matching());
        Self { steps, rows: cover.rows, columns: cover.columns }
    }

    /// A cover as small as the rank.
    fn of_rank(Local { ring, matrix }: &Local<'_>, progress: &dyn Progress) -> Result<Self, Error> {
        let Reduced { steps, rows, .. } = reduce(ring, matrix, progress, |it| it.reduce_rows())?;
        Ok(Self::of_pattern(steps, &rows, matrix.column_count()))
    }

    fn size(&self) -> usize {
        self.rows.len() + self.columns.len()
    }
}

impl DetProof {
    pub(crate) fn find(
        local: &Local<'_>,
        completion: Completion,
        guess: Option<Valuation>,
        progress: &dyn Progress,
    ) -> Result<(Valuation, Self), Error> {
        if let Completion::Root { index, bound } = completion {
            let (shown, ranks) = Goal { index, bound, is_determinant: true }.find(local, progress)?;
            return Ok((shown.valuation, Self::Ranks(ranks)));
        }
        let n = local.matrix.row_count();
        let mut cover = Cover::of_pattern(Vec::new(), local.matrix.rows(), n);
        if cover.size() == n && guess == Some(Valuation::Infinite) {
            cover = Cover::of_rank(local, progress)?;
        }
        if cover.size() == n {
            if let Some((zeta, tight)) = tight(&local.ring, &local.matrix, progress)? {
                return Ok((Valuation::Finite(zeta), Self::Tight(tight)));
            }
            cover = Cover::of_rank(local, progress)?;
        }
        Ok((Valuation::Infinite, Self::Cover(cover)))
    }
}

impl SmithProof {
    pub(crate) fn find(
        local: &Local<'_>,
        completion: Completion,
        guessed_rank: Option<usize>,
        progress: &dyn Progress,
    ) -> Result<(Exponents, Self), Error> {
        if let Completion::Root { index, bound } = completion {
            let (shown, ranks) = Goal { index, bound, is_determinant: false }.find(local, progress)?;
            return Ok((shown.exponents, Self::Ranks(ranks)));
        }
        let pattern = Cover::of_pattern(Vec::new(), local.matrix.rows(), local.matrix.column_count());
        let cover =
            if Some(pattern.size()) == guessed_rank { pattern } else { Cover::of_rank(local, progress)? };
        let Reduced { value, steps, .. } =
            reduce(&local.ring, &local.matrix, progress, |it| it.exponents(cover.size()))?;
        match value {
            Some(exponents) => Ok((exponents, Self::Rows { cover, steps })),
            None if guessed_rank.is_some() => Self::find(local, completion, None, progress),
            None => Err(out_of_work()),
        }
    }
}

impl DofProof {
    pub(crate) fn find(
        local @ Local { ring, matrix }: &Local<'_>,
        time: Time,
        guessed_rank: Option<usize>,
        progress: &dyn Progress,
    ) -> Result<(Solutions, Self), Error> {
        let n = matrix.column_count();
        if matrix.row_count() == n
            && guessed_rank == Some(n)
            && let Some(found) = Self::of_square(local, time, progress)?
        {
            return Ok(found);
        }
        let Reduced { value: rank, steps, mut rows, .. } =
            reduce(ring, matrix, progress, |it| it.reduce_rows())?;
        if rank < n {
            let highest = Tight { steps: Vec::new(), offsets: vec![0; n] };
            return Ok((
                Solutions { dof: None, index: None, rank },
                Self::Rows { steps, highest, lowest: None },
            ));
        }
        rows.retain(|row| !row.terms().is_empty());
        let found = if matrix.row_count() == n {
            Self::of_square(local, time, progress)?
        } else {
            Self::of_rows(ring, &SkewMatrix::new(n, rows), time, steps, progress)?
        };
        found.ok_or_else(out_of_work)
    }

    /// `None` if the matrix is singular.
    fn of_square(
        local @ Local { ring, matrix }: &Local<'_>,
        time: Time,
        progress: &dyn Progress,
    ) -> Result<Option<(Solutions, Self)>, Error> {
        if time == Time::Discrete {
            return Self::of_rows(ring, matrix, time, Vec::new(), progress);
        }
        if let Some(proof) = IndexProof::attempt(local, progress)?
            && let Ok(solutions) = proof.check(local)
        {
            return Ok(Some((solutions, Self::Index(proof))));
        }
        let Reduced { value, steps, .. } =
            reduce(ring, matrix, progress, |it| it.exponents(matrix.row_count()))?;
        Ok(value.map(|exponents| (Solutions::of_exponents(exponents.values()), Self::Exponents(steps))))
    }

    /// For the square `matrix` of the rows that are not zero after `steps`. `None` if it is singular.
    fn of_rows(
        ring: &Sided,
        matrix: &SkewMatrix<Expr>,
        time: Time,
        steps: Vec<StoredStep>,
        progress: &dyn Progress,
    ) -> Result<Option<(Solutions, Self)>, Error> {
        let Some((zeta, highest)) = tight(ring, matrix, progress)? else { return Ok(None) };
        let lowest = match time {
            Time::Continuous => None,
            Time::Discrete => tight(&ring.backward(), &matrix.clone().reflected(), progress)?,
        };
        let dof = (zeta + lowest.as_ref().map_or(0, |(order, _)| *order)).unsigned_abs();
        let solutions = Solutions { dof: Some(dof), index: None, rank: matrix.row_count() };
        Ok(Some((solutions, Self::Rows { steps, highest, lowest: lowest.map(|(_, tight)| tight) })))
    }
}

impl IndexProof {
    /// What is likely to be a proof, unless the offsets overestimate the index. The matrix must be square.
    fn attempt(local: &Local<'_>, progress: &dyn Progress) -> Result<Option<Self>, Error> {
        let (ring, n, mut rng) = (&local.ring, local.matrix.row_count(), StdRng::seed_from_u64(0));
        let right_side: Vec<i64> = (0..n).map(|_| rng.random_range(1..1000)).collect();
        let filter = |tight: &_| dependent_rows(ring.field(), tight);
        let both = with_column(local, n, &right_side).matrix.into_owned();
        let mut reduction = Reduction::new(ring, both, progress)
            .with_augmented_columns(1)
            .recording()
            .with_rank_filter(Some(&filter));
        if reduction.valuation(&|| Ok(false))?.finite().is_none() {
            return Ok(None);
        }
        let (steps, rows, mut reach) = (reduction.take_steps(), reduction.into_rows(), vec![0; n]);
        steps.iter().for_each(|step| reach[step.row] = reach_after(step, &reach));
        let entries = (0..n).flat_map(|i| {
            rows[i].signature().filter(|at| at.column < n).map(move |at| (i, at.column, at.degree))
        });
        let structure = Structure::new(n, n, entries, None).ok_or_else(out_of_work)?;
        let offsets = structure.offsets_at_most(&reach.iter().map(|reach| -reach).collect::<Vec<_>>());

        // The unknowns whose leading term is not zero are those whose tight columns combine to that of b.
        let mut columns = vec![Vec::new(); n + 1];
        for (i, term) in (0..n).flat_map(|i| rows[i].terms().iter().map(move |term| (i, term))) {
            if term.power + offsets.rows[i] == offsets.columns.get(term.column).copied().unwrap_or(0) {
                columns[term.column].push((i, term.coefficient.clone()));
            }
        }
        let mut transposed = SparseMatrix::new(n);
        columns.into_iter().for_each(|column| transposed.push_row(column));
        let leading = filter(&transposed).into_iter().flatten().filter(|&j| j < n);
        let unknown = leading.min_by_key(|&j| offsets.columns[j]).filter(|&j| offsets.columns[j] <= 0);
        let solution = unknown.map(|unknown| Solution { unknown, right_side });
        Ok(Some(Self { tight: Tight { steps: store(ring, steps), offsets: offsets.columns }, solution }))
    }
}

/// Exact results contradict each other only once their budget is spent, and the caller then discards them.
fn out_of_work() -> Error {
    dvsf_linalg::Cancelled.into()
}
