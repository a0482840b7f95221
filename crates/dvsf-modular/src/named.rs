//! The methods that a caller can name. Each runs on exact coefficients, on an image, or on jets.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use dvsf_field::{AtInfinity, Elem, Invertible, Ore, Root};
use dvsf_linalg::Progress;
use dvsf_model::parts::Completion;
use dvsf_series::{Elimination, Error, Exact, Expansion, SkewMatrix, Submatrix, Valuation};
use relax::Reduction;
use relax::hybrid::by_blocks;
use relax::hybrid::parts::suits_dense_storage;

use crate::jets::Run;

/// The series in the root of this ring's derivation, and the matrix as that ring writes it.
pub(crate) fn in_root<R: Ore>(
    ring: &R,
    index: NonZeroUsize,
    matrix: &SkewMatrix<Elem<R>>,
) -> (Root<R>, SkewMatrix<Elem<R>>) {
    (Root::new(ring.clone(), index).expect("a root has a large characteristic"), matrix.clone().reflected())
}

/// ζ by the faithful relaxation, or else the improved one, with the most levels that a block rests on.
pub(crate) fn relaxation<R: Ore>(
    ring: &R,
    completion: Completion,
    matrix: &SkewMatrix<Elem<R>>,
    is_faithful: bool,
    progress: &dyn Progress,
) -> Result<Run<Valuation>, Error> {
    fn on_series<R: Invertible>(
        ring: &R,
        matrix: &SkewMatrix<Elem<R>>,
        bound: Option<i64>,
        is_faithful: bool,
        progress: &dyn Progress,
    ) -> Result<Valuation, Error> {
        (if is_faithful { relax::faithful } else { relax::improved })(ring, matrix, bound, progress)
    }
    // No exponent lies further above the least valuation of an entry than all of them together do.
    let levels = |block: &SkewMatrix<Elem<R>>, zeta: i64| {
        zeta.saturating_add(block.degree().unwrap_or(0) * block.row_count() as i64).saturating_add(1).max(1)
    };
    if let Completion::Root { index, bound } = completion {
        let (series, reflected) = in_root(ring, index, matrix);
        let value = on_series(&series, &reflected, Some(bound), is_faithful, progress)?;
        return Ok(Run { value, levels: levels(matrix, value.finite().unwrap_or(bound)) });
    }
    let most = AtomicI64::new(1);
    let value = by_blocks(&Exact::ore(ring, matrix), |rows, columns| {
        let block = matrix.select(rows, columns);
        let value = if suits_dense_storage(&Exact::ore(ring, &block)) {
            on_series(&AtInfinity(ring.clone()), &block, None, is_faithful, progress)
        } else {
            let mut reduction = Reduction::new(ring, block.clone(), progress).numbered(rows);
            if is_faithful { reduction.tighten() } else { reduction.valuation(&|| Ok(false)) }
        }?;
        let highest = -block.order().unwrap_or(0) * rows.len() as i64;
        most.fetch_max(levels(&block, value.finite().unwrap_or(highest)), Relaxed);
        Ok(value)
    })?;
    Ok(Run { value, levels: most.into_inner() })
}

/// ζ by expansion.
pub(crate) fn expansion<F: dvsf_field::Field>(
    matrix: &dyn Expansion<F>,
    completion: Completion,
    progress: &dyn Progress,
) -> Result<Valuation, Error> {
    match completion.bound() {
        None => by_blocks(matrix, |rows, columns| {
            expand::valuation(&Submatrix::new(matrix, rows, columns), None, progress)
        }),
        bound => expand::valuation(matrix, bound, progress),
    }
}

/// The exponents up to `bound` and their pivots, by direct elimination.
pub(crate) fn elimination<R: Ore>(
    ring: &R,
    completion: Completion,
    matrix: &SkewMatrix<Elem<R>>,
    bound: Option<i64>,
    progress: &dyn Progress,
) -> Result<Elimination, Error> {
    let Completion::Root { index, .. } = completion else {
        return dvsf_series::eliminate(&AtInfinity(ring.clone()), matrix, bound, progress);
    };
    let (ring, matrix) = in_root(ring, index, matrix);
    dvsf_series::eliminate(&ring, &matrix, bound, progress)
}
