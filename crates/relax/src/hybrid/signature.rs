//! ζ of a square matrix, by the method that suits each of its blocks.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use dvsf_field::{Commuting, Field};
use dvsf_linalg::Progress;
use dvsf_series::{Error, Expansion, Scaled, SearchBound, Submatrix, Valuation};
use expand::Hints;

use super::exponents::{is_singular_at_random_point, written_out};
use super::{Found, Method, by_blocks};
use crate::{Offsets, Reduction, Structure, TightMatrix};

/// The signature matrix, which holds the degree of each entry, with its matching problem solved.
///
/// It is found once, and serves every image of the matrix. Each method takes the image to work on.
#[derive(Debug)]
pub struct SignatureMatrix {
    structure: Option<Structure>,
    is_square: bool,
    offsets: OnceLock<Offsets>,
}

impl SignatureMatrix {
    /// Solves the matching problem of `matrix`.
    pub fn new<F: Field>(matrix: &dyn Expansion<F>) -> Self {
        let is_square = matrix.row_count() == matrix.column_count();
        Self { structure: Structure::of(matrix), is_square, offsets: OnceLock::new() }
    }

    /// The weight of a heaviest matching that covers every column, which no such minor's degree exceeds.
    pub fn structural(&self) -> Option<i64> {
        self.structure.as_ref().map(Structure::degree)
    }

    /// ζ. Panics unless the matrix is square.
    ///
    /// It is minus the [structural](Self::structural) degree only if the tight matrix of this image is
    /// nonsingular. That value, and `Infinite` with no structural degree, therefore hold for the true matrix.
    pub fn valuation<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        progress: &dyn Progress,
    ) -> Result<Valuation, Error> {
        Ok(self.solve(matrix, progress)?.value)
    }

    /// The [`valuation`](Self::valuation), with the algorithm that found it.
    pub fn solve<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        progress: &dyn Progress,
    ) -> Result<Found<Valuation>, Error> {
        assert!(self.is_square, "a determinant needs a square matrix");
        if self.structure.is_none() {
            progress.explain(format_args!("matching: none covers every column, so the matrix is singular"));
            return Ok(Method::Relaxation.found(Valuation::Infinite));
        }
        if let Some(valuation) = self.attained(matrix, progress)? {
            return Ok(Method::Relaxation.found(Valuation::Finite(valuation)));
        }
        self.below_the_bound(matrix, progress)
    }

    /// The matching bound on ζ, if there is one and it is attained.
    #[doc(hidden)]
    pub fn attained<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        progress: &dyn Progress,
    ) -> Result<Option<i64>, Error> {
        let (Some(structure), Some(offsets)) = (self.square(), self.offsets()) else { return Ok(None) };
        let degree = structure.degree();
        progress.explain(format_args!("matching: the valuation is at least {}", -degree));
        let tight = TightMatrix::matched(
            matrix.field(),
            TightMatrix::coefficients(matrix, offsets),
            structure,
            progress,
        )?;
        if !tight.is_regular() {
            return Ok(None);
        }
        progress.explain(format_args!("the tight matrix is nonsingular, so that bound is attained"));
        Ok(Some(-degree))
    }

    /// ζ, once the tight matrix has been found singular.
    #[doc(hidden)]
    pub fn below_the_bound<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        progress: &dyn Progress,
    ) -> Result<Found<Valuation>, Error> {
        progress.explain(format_args!("the tight matrix is singular: leading terms cancel"));
        let offsets = self.offsets().expect("there is a tight matrix");
        let scaled = Scaled::new(matrix, &offsets.rows, &offsets.columns);
        let has_expanded = AtomicBool::new(false);
        let valuation = by_blocks(matrix, |rows, columns| {
            let (block, scaled) =
                (Submatrix::new(matrix, rows, columns), Submatrix::new(&scaled, rows, columns));
            if Method::suiting(&scaled) == Method::Relaxation {
                let ring = Commuting(matrix.field().clone());
                return Reduction::new(&ring, written_out(&block), progress)
                    .numbered(rows)
                    .valuation(&|| is_singular_at_random_point(&block, progress));
            }
            has_expanded.store(true, Relaxed);
            let total = |offsets: &[i64], places: &[usize]| places.iter().map(|&k| offsets[k]).sum::<i64>();
            let degree = total(&offsets.columns, columns) - total(&offsets.rows, rows);
            // The block's own bound on ζ is sharper than that of its scaled form.
            let bound =
                SearchBound::of_determinant(&block, None)?.determinant_bound().map(|bound| bound + degree);
            let search_bound = SearchBound::of_determinant(&scaled, bound)?;
            let mut hints = Hints::default();
            hints.raises = true;
            let excess = search_bound
                .valuation(&expand::search(&scaled, search_bound.clone(), hints, progress)?)
                .finite();
            Ok(excess.map_or(Valuation::Infinite, |excess| Valuation::Finite(excess - degree)))
        })?;
        Ok(if has_expanded.into_inner() { Method::Expansion } else { Method::Relaxation }.found(valuation))
    }

    /// The heaviest perfect matching, if the matrix is square and has one.
    pub fn square(&self) -> Option<&Structure> {
        self.structure.as_ref().filter(|_| self.is_square)
    }

    /// The canonical offsets of such a matrix.
    pub(crate) fn offsets(&self) -> Option<&Offsets> {
        self.square().map(|structure| self.offsets.get_or_init(|| structure.canonical_offsets()))
    }
}
