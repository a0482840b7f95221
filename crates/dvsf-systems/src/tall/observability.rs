//! The degrees of freedom of a time-varying system with spare equations, from the rank of its observability matrix.
//!
//! Take n of the rows whose tight matrix is nonsingular for the offsets c and d. Once row i is multiplied by s^c_i, they
//! give s^d_j x_j from the lower powers, which are the state. Multiplying by s again gives each further power. The other
//! rows, and those that were multiplied, are outputs that must vanish with all their multiples by s. Each is a linear
//! form in the state, and the degrees of freedom are the dimension of the state less the rank of those forms.

use dvsf_field::Field;
use dvsf_linalg::{Echelon, Matrix, Progress, SparseMatrix, memory};
use dvsf_series::{Error, Expansion, Extent, Submatrix, Term};
use relax::hybrid::Method;
use relax::{Offsets, Structure, TightMatrix};

use super::Tall;

/// `None` if the rows that are tried have no nonsingular tight matrix, or the forms pass the memory limit.
pub(super) fn count<F: Field>(
    matrix: &dyn Expansion<F>,
    progress: &dyn Progress,
) -> Result<Option<Tall>, Error> {
    let n = matrix.column_count();
    let matched = Structure::of(matrix)
        .map(|structure| (0..matrix.row_count()).filter(|&row| structure.partner(row).is_some()).collect());
    // Users write the model first and then its outputs.
    for square in std::iter::once(Vec::from_iter(0..n)).chain(matched) {
        let part = Submatrix::new(matrix, &square, &Vec::from_iter(0..n));
        let Some(structure) = Structure::of(&part) else { continue };
        let mut flow = Flow::new(matrix, &square, structure.canonical_offsets());
        match flow.rank_of_outputs(progress) {
            Ok(None) => {}
            Ok(Some(rank)) => {
                let states = flow.states;
                progress.explain(format_args!("the observability matrix of {states} states has rank {rank}"));
                let degree = flow.offsets.columns.iter().sum::<i64>() - rank as i64;
                // The true rank is no lower than that of an image.
                return Ok(Some(Tall {
                    rank: n,
                    degree,
                    is_structural: rank == states,
                    method: Method::Expansion,
                }));
            }
            Err(Error::TooLarge(_)) => return Ok(None),
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

/// Each s^m x_j as a linear form in the state, stage by stage. Stage r is that of m = d_j + r.
struct Flow<'a, F: Field> {
    matrix: &'a dyn Expansion<F>,
    square: &'a [usize],
    offsets: Offsets,
    /// The lowest power in the matrix, at which the state of each unknown starts.
    lowest: i64,
    /// How many powers the entries of a row span, at most.
    span: usize,
    /// Where the state of each unknown starts, and the dimension of them all.
    starts: Vec<usize>,
    states: usize,
    /// For each stage, a row for each unknown. Those that no later equation can hold are emptied.
    stages: Vec<Matrix<F::Elem>>,
    /// The tight matrix of the last stage, and its inverse.
    tight: Option<[SparseMatrix<F::Elem>; 2]>,
}

impl<'a, F: Field> Flow<'a, F> {
    fn new(matrix: &'a dyn Expansion<F>, square: &'a [usize], offsets: Offsets) -> Self {
        let extents = matrix.column_extents();
        let lowest = extents.iter().map(|at| at.order).fold(0, i64::min);
        let span = extents.iter().map(|at| at.degree - lowest).max().unwrap_or(0) as usize;
        let mut states = 0;
        let start = |d: &i64| {
            states += (d - lowest) as usize;
            states - (d - lowest) as usize
        };
        let starts = offsets.columns.iter().map(start).collect();
        Self { matrix, square, offsets, lowest, span, starts, states, stages: Vec::new(), tight: None }
    }

    /// Every term of s^`power` times a row.
    fn terms(&self, row: usize, power: i64) -> Vec<Term<F::Elem>> {
        let spill = self.matrix.nature().spill.map_or(power as usize, |spill| spill.min(power as usize));
        self.matrix.row(row, power, self.span + spill + 1).into_terms()
    }

    /// Adds the form of a `term`, whose stage must be known, to `sum`.
    fn add(&self, sum: &mut [F::Elem], Term { column, power, coefficient }: &Term<F::Elem>) {
        let field = self.matrix.field();
        match usize::try_from(power - self.offsets.columns[*column]) {
            Ok(stage) => field.axpy(sum, coefficient, self.stages[stage].row(*column)),
            Err(_) => {
                let slot = &mut sum[self.starts[*column] + (power - self.lowest) as usize];
                *slot = field.add(slot, coefficient);
            }
        }
    }

    /// Adds the next stage. `None` if its tight matrix is singular.
    fn advance(&mut self, progress: &dyn Progress) -> Result<Option<()>, Error> {
        let (field, n, stage) = (self.matrix.field(), self.square.len(), self.stages.len() as i64);
        let kept = self.stages.iter().filter(|stage| stage.rows() > 0).count();
        memory::check::<F::Elem>(&[kept + 6, n, self.states.max(n)])?;
        let mut tight = SparseMatrix::new(n);
        let mut lower = Matrix::zero(field, n, self.states);
        for (i, &row) in self.square.iter().enumerate() {
            let is_leading = |term: &Term<_>| term.power == self.offsets.columns[term.column] + stage;
            let (leading, others): (Vec<_>, Vec<_>) =
                self.terms(row, self.offsets.rows[i] + stage).into_iter().partition(is_leading);
            tight.push_row(leading.into_iter().map(|term| (term.column, term.coefficient)));
            others.iter().for_each(|term| self.add(lower.row_mut(i), term));
        }
        if !self.tight.as_ref().is_some_and(|[last, _]| are_equal(field, last, &tight)) {
            let Some(inverse) = inverse(field, tight.clone(), progress)? else { return Ok(None) };
            self.tight = Some([tight, inverse]);
        }
        let [_, inverse] = self.tight.as_ref().expect("it was just set");
        let mut forms = Matrix::zero(field, n, self.states);
        for j in 0..n {
            inverse
                .row(j)
                .iter()
                .for_each(|(i, x)| field.axpy(forms.row_mut(j), &field.neg(x), lower.row(i)));
        }
        self.stages.push(forms);
        Ok(Some(()))
    }

    /// `None` if a tight matrix is singular.
    fn rank_of_outputs(&mut self, progress: &dyn Progress) -> Result<Option<usize>, Error> {
        let (field, d) = (self.matrix.field(), self.offsets.columns.clone());
        let mut is_output = vec![true; self.matrix.row_count()];
        self.square.iter().zip(&self.offsets.rows).for_each(|(&row, &c)| is_output[row] = c > 0);
        let mut outputs: Vec<usize> = (0..is_output.len()).filter(|&row| is_output[row]).collect();
        // s^k times an output needs the stages up to k plus this, and none before k less `behind`.
        let reach = |at: Extent| at.degree - d[at.column];
        let ahead =
            outputs.iter().flat_map(|&row| self.matrix.signature(row)).map(reach).fold(0, i64::max) as usize;
        let depth = d.iter().map(|d| d - self.lowest).max().unwrap_or(0) as usize;
        let behind = self.matrix.nature().spill.map(|spill| spill + depth);
        let mut echelon = Echelon::new(field, self.states, self.states);
        let mut power = 0;
        while !outputs.is_empty() && echelon.rank() < self.states || power == 0 {
            progress.advance(
                "finding the observability matrix",
                echelon.rank() as u64,
                self.states as u64,
            )?;
            while self.stages.len() <= power + ahead {
                let Some(()) = self.advance(progress)? else { return Ok(None) };
            }
            memory::check::<F::Elem>(&[outputs.len() + self.states, self.states])?;
            let mut forms = Matrix::zero(field, outputs.len(), self.states);
            for (i, &row) in outputs.iter().enumerate() {
                self.terms(row, power as i64).iter().for_each(|term| self.add(forms.row_mut(i), term));
            }
            // Once a multiple of an output depends on the earlier forms, so do all its higher multiples.
            outputs = echelon.insert(forms).kept.into_iter().map(|i| outputs[i]).collect();
            if let Some(stale) = behind.and_then(|behind| power.checked_sub(behind)) {
                self.stages[stale] = Matrix::zero(field, 0, 0);
            }
            power += 1;
        }
        Ok(Some(echelon.rank()))
    }
}

fn are_equal<F: Field>(field: &F, a: &SparseMatrix<F::Elem>, b: &SparseMatrix<F::Elem>) -> bool {
    (0..a.rows()).all(|i| {
        a.row(i).columns == b.row(i).columns
            && a.row(i).values.iter().zip(b.row(i).values).all(|(x, y)| field.equal(x, y))
    })
}

/// The nonzero entries of the inverse, which for most models is nearly diagonal. `None` if there is none.
fn inverse<F: Field>(
    field: &F,
    matrix: SparseMatrix<F::Elem>,
    progress: &dyn Progress,
) -> Result<Option<SparseMatrix<F::Elem>>, Error> {
    let n = matrix.rows();
    let factors = TightMatrix::new(field, matrix, progress)?;
    if !factors.is_regular() {
        return Ok(None);
    }
    let mut inverse = SparseMatrix::new(n);
    for j in 0..n {
        let unit = Vec::from_iter((0..n).map(|k| field.integer((k == j).into())));
        inverse
            .push_row(factors.solve_left(&unit).into_iter().enumerate().filter(|(_, x)| !field.is_zero(x)));
    }
    Ok(Some(inverse))
}
