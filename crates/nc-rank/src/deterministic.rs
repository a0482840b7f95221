//! The algorithm of Ivanyos, Qiao and Subrahmanyam, over a finite field with enough elements.

use dvsf_field::{Field, GaloisField};
use dvsf_linalg::{Lu, Matrix, Progress, memory};

use crate::division_algebra::CyclicAlgebra;
use crate::wong::{self, Link, Wong};
use crate::{Error, LinearMatrix, NcRank, Substitution, Witness, blow_up};

/// No larger field is asked for. A blow-up that needs one has over 2^32 entries in each of its n block rows.
const MAX_POINTS: u64 = 1 << 32;

/// A field size above the degree of every minor that the search meets, so that some point is not a root.
///
/// That degree is at most n d², with d at most 2 n (n + 1).
pub(crate) fn points_wanted<T>(matrix: &LinearMatrix<T>) -> u64 {
    (matrix.rows().max(matrix.columns()) as u64 + 1).saturating_pow(5).saturating_mul(4).min(MAX_POINTS)
}

/// A substitution, with the rank of its blow-up.
struct Point {
    size: usize,
    values: Vec<Matrix<u64>>,
    rank: usize,
}

impl Point {
    /// The lower bound on the nc-rank.
    fn bound(&self) -> usize {
        self.rank.div_ceil(self.size)
    }
}

struct Search<'a> {
    field: &'a GaloisField,
    matrix: &'a LinearMatrix<u64>,
    progress: &'a dyn Progress,
}

/// The nc-rank. Each round raises the lower bound, so there are at most n of them.
pub(crate) fn solve(
    field: &GaloisField,
    matrix: &LinearMatrix<u64>,
    hint: Option<&Substitution>,
    progress: &dyn Progress,
) -> Result<NcRank<u64>, Error> {
    let search = Search { field, matrix, progress };
    let mut point = match hint {
        Some(hint) => {
            search.at(hint.size, hint.matrices.iter().map(|x| x.map(|n| n % field.order())).collect())
        }
        // Any start will do. Inverses of consecutive points satisfy few relations with small coefficients.
        None => {
            let start =
                |k: u64| Matrix::new(1, 1, vec![field.inv(&(k % (field.order() - 1) + 1)).unwrap_or(1)]);
            search.at(1, (0..matrix.coefficients().len() as u64).map(start).collect())
        }
    }?;
    loop {
        point = search.shrink(search.round(point)?)?;
        let size = point.size;
        let rank = point.bound();
        progress.advance("raising the rank", rank as u64, matrix.full_rank() as u64)?;
        progress.explain(format_args!("{size} × {size} matrices show that the nc-rank is at least {rank}"));
        let lu = Lu::with_progress(field, blow_up::assemble(field, matrix, size, &point.values)?, progress)?;
        match wong::sequence(field, matrix, size, &lu, progress)? {
            Wong::Escapes(escape) => point = search.raise(&point, &escape.links(&lu))?,
            Wong::Closed(subspace) => {
                let substitution = Substitution { size, points: Some(field.clone()), matrices: point.values };
                return Ok(NcRank { rank, witness: Witness::Substitution(substitution), subspace });
            }
        }
    }
}

impl Search<'_> {
    fn at(&self, size: usize, values: Vec<Matrix<u64>>) -> Result<Point, Error> {
        let rank = blow_up::rank(self.field, self.matrix, size, &values, self.progress)?;
        Ok(Point { size, values, rank })
    }

    /// A point with a larger bound, from the links of a Wong sequence that leaves the image.
    ///
    /// With one copy of the blow-up A for each link, and link i leading from copy i to the next, the links add up to
    /// a matrix C for which A + λ C has a larger rank for all but a few λ. Fewer copies often suffice, so
    /// 1, 2, 4, ... are tried first.
    fn raise(&self, point: &Point, links: &[Link]) -> Result<Point, Error> {
        let fewer =
            (0..).map(|k| 1 << k).take_while(|&copies| copies < links.len()).map(|copies| (copies, 2));
        for (copies, lambda) in fewer.chain((1..self.field.order()).map(|lambda| (links.len(), lambda))) {
            let d = point.size;
            let size = point.size * copies;
            memory::check::<u64>(&[point.values.len(), size, size])?;
            let repeat = |x: &Matrix<u64>| {
                Matrix::from_fn(size, size, |i, j| if i / d == j / d { x[(i % d, j % d)] } else { 0 })
            };
            let mut values: Vec<_> = point.values.iter().map(repeat).collect();
            for (i, link) in links.iter().enumerate() {
                let entry =
                    &mut values[link.symbol][(i % copies * d + link.from, (i + 1) % copies * d + link.to)];
                *entry = self.field.add(entry, &lambda);
            }
            let raised = self.at(size, values)?;
            if raised.bound() > point.bound() {
                return Ok(raised);
            }
        }
        unreachable!("the field has more points than a minor has roots")
    }

    /// Rounds the rank up to a multiple of the size d, by the regularity lemma. The size stays the same.
    fn round(&self, mut point: Point) -> Result<Point, Error> {
        while !point.rank.is_multiple_of(point.size) {
            memory::check::<u64>(&[point.size; 3])?;
            let algebra = CyclicAlgebra::new(self.field, point.size);
            let parts: Vec<_> = point.values.iter().map(|x| algebra.decompose(x)).collect();
            let along = |t| self.at(point.size, parts.iter().map(|a| algebra.evaluate(a, t)).collect());
            let reaches = |next: &Point| next.rank >= point.bound() * point.size;
            let found = (2..self.field.order()).map(along).find(|next| next.as_ref().map_or(true, reaches));
            point = found.expect("the field has more points than a minor has roots")?;
        }
        Ok(point)
    }

    /// Drops the last row and column of each matrix and rounds, for as long as that keeps the bound r.
    ///
    /// The rank falls by at most rows + columns, so this goes on at least until d ≤ rows + columns - r + 1.
    fn shrink(&self, mut point: Point) -> Result<Point, Error> {
        while point.size > 1 {
            let size = point.size - 1;
            let smaller = self
                .at(size, point.values.iter().map(|x| x.view().block(0..size, 0..size).into()).collect())?;
            if smaller.bound() < point.bound() {
                break;
            }
            point = self.round(smaller)?;
        }
        Ok(point)
    }
}
