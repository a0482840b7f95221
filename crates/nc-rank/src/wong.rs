//! The second Wong sequence: from a substitution to a shrunk subspace, or to a way to raise its rank.

use dvsf_field::Field;
use dvsf_linalg::{Echelon, Lu, Matrix, Progress};

use crate::{Coefficient, Error, LinearMatrix, ShrunkSubspace, Vector};

/// The fewest rows that are eliminated together, so that the block kernels pay.
const MIN_BATCH: usize = 64;

/// The matrix E_(from, to) ⊗ B_symbol of the blow-up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) symbol: usize,
    pub(crate) from: usize,
    pub(crate) to: usize,
}

/// How the sequence of a blown-up matrix A ends.
pub(crate) enum Wong<T> {
    /// It stays in the image of A. Then A has the largest rank, and this is the smallest subspace that proves it.
    Closed(ShrunkSubspace<T>),
    /// It leaves the image, so some blow-up has a larger rank for its size.
    Escapes(Escape<T>),
}

/// Every step so far, and the vectors that the last of them reached. One of those is outside the image.
pub(crate) struct Escape<T> {
    steps: Vec<Step>,
    targets: Matrix<T>,
}

impl<T: Clone> Escape<T> {
    /// Matrices C_1, ..., C_l for which some v_0 A = 0, v_(i-1) C_i = v_i A, and v_(l-1) C_l is outside the image.
    pub(crate) fn links<F: Field<Elem = T>>(&self, lu: &Lu<F>) -> Vec<Link> {
        let mut range = 0..self.targets.rows();
        while range.len() > 1 {
            let middle = range.start + range.len() / 2;
            let first_half = self.targets.view().block(range.start..middle, 0..self.targets.columns()).into();
            range =
                if lu.solve_left(&first_half).is_none() { range.start..middle } else { middle..range.end };
        }
        let last = self.steps[self.steps.len() - self.targets.rows() + range.start];
        let backwards = std::iter::successors(Some(last), |step| step.before.map(|i| self.steps[i]));
        let mut links: Vec<Link> = backwards.map(|step| step.link).collect();
        links.reverse();
        links
    }
}

/// A link that was followed, and the index of the step that led to it.
#[derive(Clone, Copy)]
struct Step {
    link: Link,
    before: Option<usize>,
}

/// A subspace that grows, with the vectors that made it grow as its basis.
struct Span<F: Field> {
    echelon: Echelon<F>,
    basis: Vec<F::Elem>,
    width: usize,
}

impl<F: Field> Span<F> {
    fn new(field: &F, width: usize) -> Self {
        Self { echelon: Echelon::new(field, width, width), basis: Vec::new(), width }
    }

    /// Adds the rows. Returns the numbers of those that were new, and those rows.
    fn extend(&mut self, rows: &Matrix<F::Elem>) -> (Vec<usize>, Matrix<F::Elem>) {
        let kept = self.echelon.insert(rows.clone()).kept;
        let fresh: Vec<F::Elem> = kept.iter().flat_map(|&i| rows.row(i)).cloned().collect();
        self.basis.extend_from_slice(&fresh);
        let fresh = Matrix::new(kept.len(), self.width, fresh);
        (kept, fresh)
    }

    fn into_basis(self) -> Matrix<F::Elem> {
        Matrix::new(self.echelon.rank(), self.width, self.basis)
    }
}

/// Runs the sequence for the blow-up of size `size` that `lu` factors.
///
/// Every subspace in the sequence is d copies of one in the small space, so only the small ones are kept. Each
/// vector is handled once, and the whole costs about as much as the factorisation did.
pub(crate) fn sequence<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    size: usize,
    lu: &Lu<F>,
    progress: &dyn Progress,
) -> Result<Wong<F::Elem>, Error> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    if lu.rank() == size * matrix.full_rank() {
        return Ok(Wong::Closed(ShrunkSubspace::trivial(field, rows, columns)));
    }
    let (mut subspace, mut image) = (Span::new(field, rows), Span::new(field, columns));
    // A coefficient with r dyads has at most r independent images, however large the subspace grows.
    let mut seen: Vec<Span<F>> =
        matrix.coefficients().iter().map(|b| Span::new(field, b.dyads().len())).collect();
    let mut steps: Vec<Step> = Vec::new();
    let mut preimages = lu.left_kernel();
    let mut origins: Vec<Option<usize>> = vec![None; preimages.rows()];

    while preimages.rows() > 0 {
        progress.advance("Wong sequence", subspace.echelon.rank() as u64, rows as u64)?;
        let slices = Matrix::new(preimages.rows() * size, rows, preimages.into_entries());
        let (fresh_slices, fresh) = subspace.extend(&slices);

        let first_step = steps.len();
        let old_rank = image.echelon.rank();
        let (mut images, mut sources) = (Vec::new(), Vec::new());
        for (symbol, (b, seen)) in matrix.coefficients().iter().zip(&mut seen).enumerate() {
            if seen.echelon.rank() < b.dyads().len() {
                let pairing = |i: usize, t: usize| b.dyads()[t].left.paired_with(field, fresh.row(i));
                let pairings = Matrix::from_fn(fresh.rows(), b.dyads().len(), pairing);
                if pairings.entries().iter().any(|x| !field.is_zero(x)) {
                    let (kept, pairings) = seen.extend(&pairings);
                    images.extend(combine_rows(field, b, &pairings, columns));
                    sources.extend(kept.into_iter().map(|i| (symbol, fresh_slices[i])));
                }
            }
            // The images are inserted in batches, so that memory does not grow with the number of symbols.
            if sources.len() >= columns.max(MIN_BATCH) || symbol + 1 == matrix.coefficients().len() {
                let (kept, _) =
                    image.extend(&Matrix::new(sources.len(), columns, std::mem::take(&mut images)));
                for (symbol, slice) in kept.into_iter().map(|k| sources[k]) {
                    let (from, before) = (slice % size, origins[slice / size]);
                    steps.extend((0..size).map(|to| Step { link: Link { symbol, from, to }, before }));
                }
                sources.clear();
            }
        }

        let mut targets = Matrix::zero(field, steps.len() - first_step, columns * size);
        for row in 0..targets.rows() {
            let vector = &image.basis[(old_rank + row / size) * columns..][..columns];
            targets.row_mut(row)[row % size * columns..][..columns].clone_from_slice(vector);
        }
        origins = (first_step..steps.len()).map(Some).collect();
        match lu.solve_left(&targets) {
            Some(solutions) => preimages = solutions,
            None => return Ok(Wong::Escapes(Escape { steps, targets })),
        }
    }
    Ok(Wong::Closed(reduced_form(field, subspace.into_basis(), image.into_basis())))
}

/// `pairings` times the matrix whose rows are the right vectors of `b`.
fn combine_rows<F: Field>(
    field: &F,
    b: &Coefficient<F::Elem>,
    pairings: &Matrix<F::Elem>,
    columns: usize,
) -> Vec<F::Elem> {
    let rows: Vec<_> = (0..pairings.rows()).map(|i| Vector::dense(field, pairings.row(i))).collect();
    let images = Vector::product(field, &rows.iter().collect::<Vec<_>>(), |t| Some(&b.dyads()[t].right));
    images.iter().flat_map(|image| image.to_dense(field, columns)).collect()
}

/// The reduced echelon bases of the row space of `spanning`, and of the annihilator of the rows of `image`.
///
/// They are unique, so their entries lie in every field over which the subspace is defined.
pub(crate) fn reduced_form<F: Field>(
    field: &F,
    spanning: Matrix<F::Elem>,
    image: Matrix<F::Elem>,
) -> ShrunkSubspace<F::Elem> {
    let vectors =
        |rows: Matrix<F::Elem>| (0..rows.rows()).map(|i| Vector::dense(field, rows.row(i))).collect();
    ShrunkSubspace {
        basis: vectors(Lu::new(field, spanning).reduced_echelon_form()),
        annihilator: vectors(Lu::new(field, image).right_kernel().transpose()),
    }
}
