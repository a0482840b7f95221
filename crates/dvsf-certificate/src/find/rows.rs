//! Proofs by row operations, for `det`, `smith` and `dof` on skew polynomials.

use assignment::Pattern;
use dvsf_field::symbolic::Expr;
use dvsf_field::{Field, Ring};
use dvsf_linalg::SparseMatrix;
use dvsf_model::parts::Sided;
use dvsf_model::{Error, Solutions, Time};
use dvsf_series::{Exponents, SkewMatrix, SkewRow, Valuation};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use relax::{Multiple, Reduction, Step};

use super::Finder;
use crate::index::{IndexProof, Solution, with_column};
use crate::replay::{Cover, StoredMultiple, StoredStep, Tight};
use crate::valuation::{DetProof, DofProof, SmithProof};

/// The right-hand side that shows an index has entries below this. It is short to store, and rarely too special.
const RIGHT_SIDE_LIMIT: i64 = 1000;

/// What a method of [`Reduction`] returned, and what it did.
struct Reduced<T> {
    value: T,
    steps: Vec<StoredStep>,
    offsets: Vec<i64>,
    rows: Vec<SkewRow<Expr>>,
}

fn store(ring: &Sided, steps: Vec<Step<Expr>>) -> Vec<StoredStep> {
    let multiple = |Multiple { row, power, coefficient }| StoredMultiple {
        row,
        power,
        coefficient: ring.field().show(&coefficient),
    };
    let step =
        |Step { row, raise, add }| StoredStep { row, raise, add: add.into_iter().map(multiple).collect() };
    steps.into_iter().map(step).collect()
}

impl Cover {
    /// A minimum vertex cover of the rows as they stand after `steps`.
    fn of_pattern(steps: Vec<StoredStep>, rows: &[SkewRow<Expr>], columns: usize) -> Self {
        let edges =
            rows.iter().enumerate().flat_map(|(i, row)| row.signature().map(move |at| (i, at.column)));
        let pattern = Pattern::new(rows.len(), columns, edges);
        let cover = pattern.vertex_cover(&pattern.maximum_matching());
        Self { steps, rows: cover.rows, columns: cover.columns }
    }

    fn size(&self) -> usize {
        self.rows.len() + self.columns.len()
    }
}

impl Finder<'_> {
    pub(super) fn det_by_rows(&self, guess: Option<Valuation>) -> Result<(Valuation, DetProof), Error> {
        let n = self.local.matrix.row_count();
        let mut cover = Cover::of_pattern(Vec::new(), self.local.matrix.rows(), n);
        if cover.size() == n && guess == Some(Valuation::Infinite) {
            cover = self.cover_of_rank()?;
        }
        if cover.size() == n {
            if let Some((zeta, tight)) = self.tight(&self.local.ring, &self.local.matrix)? {
                return Ok((Valuation::Finite(zeta), DetProof::Tight(tight)));
            }
            cover = self.cover_of_rank()?;
        }
        Ok((Valuation::Infinite, DetProof::Cover(cover)))
    }

    pub(super) fn smith_by_rows(
        &self,
        guessed_rank: Option<usize>,
    ) -> Result<(Exponents, SmithProof), Error> {
        let matrix = &self.local.matrix;
        let pattern = Cover::of_pattern(Vec::new(), matrix.rows(), matrix.column_count());
        let cover = if Some(pattern.size()) == guessed_rank { pattern } else { self.cover_of_rank()? };
        let Reduced { value, steps, .. } = self.reduce_input(|it| it.exponents(cover.size()))?;
        match value {
            Some(exponents) => Ok((exponents, SmithProof::Rows { cover, steps })),
            None if guessed_rank.is_some() => self.smith_by_rows(None),
            None => Err(out_of_work()),
        }
    }

    pub(super) fn dof_by_rows(
        &self,
        time: Time,
        guessed_rank: Option<usize>,
    ) -> Result<(Solutions, DofProof), Error> {
        let n = self.local.matrix.column_count();
        let is_square = self.local.matrix.row_count() == n;
        if is_square
            && guessed_rank == Some(n)
            && let Some(found) = self.of_square_system(time)?
        {
            return Ok(found);
        }
        let Reduced { value: rank, steps, mut rows, .. } = self.reduce_input(|it| it.reduce_rows())?;
        if rank < n {
            let highest = Tight { steps: Vec::new(), offsets: vec![0; n] };
            return Ok((
                Solutions::new(None, None, rank, n),
                DofProof::Rows { steps, highest, lowest: None },
            ));
        }
        rows.retain(|row| !row.terms().is_empty());
        let found = if is_square {
            self.of_square_system(time)?
        } else {
            self.without_index(&SkewMatrix::new(n, rows), time, steps)?
        };
        found.ok_or_else(out_of_work)
    }

    /// `None` if the matrix is singular.
    fn of_square_system(&self, time: Time) -> Result<Option<(Solutions, DofProof)>, Error> {
        let matrix = &self.local.matrix;
        if time == Time::Discrete {
            return self.without_index(matrix, time, Vec::new());
        }
        if let Some(proof) = self.likely_index_proof()?
            && let Ok(solutions) = proof.check(self.local)
        {
            return Ok(Some((solutions, DofProof::Index(proof))));
        }
        let Reduced { value, steps, .. } = self.reduce_input(|it| it.exponents(matrix.row_count()))?;
        Ok(value.map(|exponents| (Solutions::of_exponents(exponents.values()), DofProof::Exponents(steps))))
    }

    /// For the square `matrix` of the rows that are not zero after `steps`. `None` if it is singular.
    fn without_index(
        &self,
        matrix: &SkewMatrix<Expr>,
        time: Time,
        steps: Vec<StoredStep>,
    ) -> Result<Option<(Solutions, DofProof)>, Error> {
        let ring = &self.local.ring;
        let Some((zeta, highest)) = self.tight(ring, matrix)? else { return Ok(None) };
        let lowest = match time {
            Time::Continuous => None,
            Time::Discrete => self.tight(&ring.backward(), &matrix.clone().reflected())?,
        };
        let dof = (zeta + lowest.as_ref().map_or(0, |(order, _)| *order)).unsigned_abs();
        let solutions = Solutions::new(Some(dof), None, matrix.row_count(), matrix.row_count());
        Ok(Some((solutions, DofProof::Rows { steps, highest, lowest: lowest.map(|(_, tight)| tight) })))
    }

    /// What is a proof unless the offsets overestimate the index. `None` if the square matrix is singular.
    fn likely_index_proof(&self) -> Result<Option<IndexProof>, Error> {
        let ring = &self.local.ring;
        let n = self.local.matrix.row_count();
        let mut rng = StdRng::seed_from_u64(0);
        let right_side: Vec<i64> = (0..n).map(|_| rng.random_range(1..RIGHT_SIDE_LIMIT)).collect();
        let augmented = with_column(self.local, n, &right_side).matrix.into_owned().into_terms();
        let Reduced { value, steps, rows, .. } = self.reduce(ring, augmented, 1, |it| {
            Ok(it.valuation(&|| Ok(false))?.finite().and_then(|_| it.structure()))
        })?;
        let Some(structure) = value else { return Ok(None) };
        let mut reach = vec![0; n];
        steps.iter().for_each(|step| reach[step.row] = step.reach_after(&reach));
        let offsets = structure.offsets_at_most(&reach.iter().map(|reach| -reach).collect::<Vec<_>>());

        // The unknowns whose leading term is not zero are those whose tight columns combine to that of b.
        let mut columns = vec![Vec::new(); n + 1];
        for (i, row) in rows.into_iter().enumerate() {
            for term in row.into_terms().into_iter().filter(|term| offsets.is_tight(i, term)) {
                columns[term.column].push((i, term.coefficient));
            }
        }
        let mut transposed = SparseMatrix::new(n);
        columns.into_iter().for_each(|column| transposed.push_row(column));
        let leading = (self.filter)(ring.field(), &transposed).into_iter().flatten().filter(|&j| j < n);
        let unknown = leading.min_by_key(|&j| offsets.columns[j]).filter(|&j| offsets.columns[j] <= 0);
        let solution = unknown.map(|unknown| Solution { unknown, right_side });
        Ok(Some(IndexProof { tight: Tight { steps, offsets: offsets.columns }, solution }))
    }

    /// A cover as small as the rank.
    fn cover_of_rank(&self) -> Result<Cover, Error> {
        let Reduced { steps, rows, .. } = self.reduce_input(|it| it.reduce_rows())?;
        Ok(Cover::of_pattern(steps, &rows, self.local.matrix.column_count()))
    }

    /// ζ and its proof, or `None` if the matrix is singular.
    fn tight(&self, ring: &Sided, matrix: &SkewMatrix<Expr>) -> Result<Option<(i64, Tight)>, Error> {
        let Reduced { value, steps, offsets, .. } =
            self.reduce(ring, matrix.clone(), 0, |it| it.valuation(&|| Ok(false)))?;
        Ok(value.finite().map(|zeta| (zeta, Tight { steps, offsets })))
    }

    fn reduce_input<T>(
        &self,
        method: impl FnOnce(&mut Reduction<'_, Sided>) -> Result<T, dvsf_series::Error>,
    ) -> Result<Reduced<T>, Error> {
        self.reduce(&self.local.ring, self.local.matrix.clone().into_owned().into_terms(), 0, method)
    }

    /// Runs `method` on a matrix whose last columns, `augmented` of them, are right-hand sides.
    fn reduce<T>(
        &self,
        ring: &Sided,
        matrix: SkewMatrix<Expr>,
        augmented: usize,
        method: impl FnOnce(&mut Reduction<'_, Sided>) -> Result<T, dvsf_series::Error>,
    ) -> Result<Reduced<T>, Error> {
        let filter = |tight: &_| (self.filter)(ring.field(), tight);
        let guess = |tight: &_| (self.guess)(ring.field(), tight);
        let mut reduction = Reduction::new(ring, matrix, self.progress)
            .with_augmented_columns(augmented)
            .recording()
            .with_rank_filter(Some(&filter))
            .with_kernel_guess(Some(&guess));
        let value = method(&mut reduction)?;
        let steps = store(ring, reduction.take_steps());
        let offsets = reduction.offsets().columns.clone();
        Ok(Reduced { value, steps, offsets, rows: reduction.into_rows() })
    }
}

/// Exact results contradict each other only once their budget is spent, and the budget then drops this error too.
fn out_of_work() -> Error {
    dvsf_linalg::Cancelled.into()
}
