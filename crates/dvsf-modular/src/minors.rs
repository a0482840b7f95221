//! Minors that attain each ζ_k, once the exponents are known.

use dvsf_linalg::Progress;
use dvsf_model::Algorithm;
use dvsf_series::{Error, Expansion, Exponents, Pivot};
use expand::parts::nested_minors;

use crate::image::Image;
use crate::point::Residues;
use crate::task::{Minors, Task, Trial};
use crate::{Smith, SmithTask};

/// Up to this many rows or columns, elimination on series is fast enough.
const SMALL: usize = 64;
/// A larger matrix is eliminated in dense blocks if it has a term for one in this many of their entries. Elimination on
/// series is some hundred times slower for each entry that it touches, and it fills in.
const ENTRIES_PER_TERM: usize = 200;

/// The search for the minors of a matrix that has the `known` exponents. Its proofs assume that those are right.
#[derive(Debug)]
pub struct MinorsTask<'a> {
    /// The task that finds them by elimination on series.
    pub elimination: SmithTask,
    /// The exponents.
    pub known: &'a Exponents,
}

impl MinorsTask<'_> {
    /// The last minor of a nonsingular matrix is the whole of it. If it alone has the last exponent, that saves carrying
    /// more terms through every other pivot.
    fn eliminate<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Smith>, Error> {
        let (known, n) = (self.known.values(), image.row_count());
        let is_large_and_regular = n > SMALL && known.len() == n && image.column_count() == n;
        if !is_large_and_regular || known[n - 2] == known[n - 1] || !image.restriction.commutes() {
            return self.elimination.run(image, progress);
        }
        let others = Exponents::partial(known[..n - 1].to_vec());
        let mut trial = self.elimination.with_minors(Some(&others)).run(image, progress)?;
        if let Some(pivots) =
            trial.value.minors.as_mut().filter(|_| trial.value.exponents.values() == others.values())
        {
            let left_out =
                |place: fn(&Pivot) -> usize| n * (n - 1) / 2 - pivots.iter().map(place).sum::<usize>();
            let last = Pivot { row: left_out(|pivot| pivot.row), column: left_out(|pivot| pivot.column) };
            pivots.push(last);
            trial.value.exponents = self.known.clone();
        }
        Ok(trial)
    }
}

impl Task for MinorsTask<'_> {
    type Value = Smith;

    fn run<F: Residues>(&self, image: &Image<'_, F>, progress: &dyn Progress) -> Result<Trial<Smith>, Error> {
        let (restriction, known) = (image.restriction, self.known.values());
        let (rows, columns) = (image.row_count(), image.column_count());
        let entries = (rows * columns).saturating_mul(restriction.span() as usize + 1);
        let is_dense =
            rows.min(columns) > SMALL && entries / ENTRIES_PER_TERM <= restriction.matrix.term_count();
        let mut trial = match known.last().filter(|_| is_dense && restriction.commutes()) {
            Some(&last) => {
                let (values, pivots) = nested_minors(image, last, progress)?;
                let minors = Minors::counting(values.chunk_by(i64::eq).count() as f64 + 1.0);
                let value = Smith { exponents: Exponents::partial(values), minors: Some(pivots) };
                Trial { value, algorithm: Algorithm::Expansion, is_proven: false, minors }
            }
            None => self.eliminate(image, progress)?,
        };
        // A true minor has no higher a valuation than its image, and no lower than ζ_k.
        if restriction.commutes() {
            trial.is_proven = trial.value.exponents.values() == known;
        }
        Ok(trial)
    }
}
