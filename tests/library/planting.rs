//! Random matrices in which leading terms cancel, some with a known answer.

use dvsf_field::{Elem, Field, Ore};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

pub(crate) type Skew<R> = SkewMatrix<Elem<R>>;

pub(crate) struct Planter<R: Ore> {
    pub(crate) ring: R,
    pub(crate) rng: StdRng,
    /// The coefficients that are not integers. None is zero.
    pool: Vec<Elem<R>>,
}

impl<R: Ore> Planter<R> {
    pub(crate) fn new(ring: R, pool: Vec<Elem<R>>) -> Self {
        Self { ring, rng: StdRng::seed_from_u64(1), pool }
    }

    pub(crate) fn coefficient(&mut self) -> Elem<R> {
        let integer = self.ring.field().integer(self.rng.random_range(-2..=2));
        self.pool.choose(&mut self.rng).filter(|_| self.rng.random_bool(0.4)).cloned().unwrap_or(integer)
    }

    /// Each entry has a degree of its own, up to `degree`.
    pub(crate) fn random(&mut self, rows: usize, columns: usize, degree: usize) -> Skew<R> {
        SkewMatrix::from_fn(&self.ring.field().clone(), rows, columns, |_, _| {
            (0..=self.rng.random_range(0..=degree)).map(|_| self.coefficient()).collect()
        })
    }

    /// A product of so many elementary matrices of this `degree`, and a permutation.
    pub(crate) fn unimodular(&mut self, size: usize, steps: usize, degree: usize) -> Skew<R> {
        let field = self.ring.field().clone();
        let mut rows = self.diagonal(size, size, &vec![0; size]).into_rows();
        for _ in 0..if size > 1 { steps } else { 0 } {
            rows.shuffle(&mut self.rng);
            let added = self.random(1, 1, degree).rows()[0].times(&self.ring, |_| &rows[1]);
            rows[0] = SkewRow::new(&field, [rows[0].terms(), added.terms()].concat());
        }
        SkewMatrix::new(size, rows)
    }

    /// s times a biproper matrix.
    fn layer(&mut self, size: usize) -> Skew<R> {
        let (leading, rest) = (self.unimodular(size, 2 * size, 0), self.random(size, size, 0));
        let row = |(leading, rest): (SkewRow<_>, &SkewRow<_>)| {
            SkewRow::new(self.ring.field(), [leading.shifted_right(|_| 1).terms(), rest.terms()].concat())
        };
        SkewMatrix::new(size, leading.into_rows().into_iter().zip(rest.rows()).map(row).collect())
    }

    pub(crate) fn diagonal(&self, rows: usize, columns: usize, powers: &[i64]) -> Skew<R> {
        let field = self.ring.field();
        let term = |column| powers.get(column).map(|&power| Term { column, power, coefficient: field.one() });
        SkewMatrix::new(columns, (0..rows).map(|i| SkewRow::new(field, Vec::from_iter(term(i)))).collect())
    }

    pub(crate) fn product(&self, factors: &[&Skew<R>]) -> Skew<R> {
        factors[1..].iter().fold(factors[0].clone(), |product, factor| product.mul(&self.ring, factor))
    }

    /// A matrix of this `rank`, and its exponents at infinity.
    pub(crate) fn layered(&mut self, rows: usize, columns: usize, rank: usize) -> (Skew<R>, Vec<i64>) {
        let mut powers: Vec<i64> = (0..rank).map(|_| self.rng.random_range(0..3)).collect();
        let (left, right) = (self.layer(rows), self.layer(columns));
        let matrix = self.product(&[&left, &self.diagonal(rows, columns, &powers), &right]);
        powers.sort_unstable();
        (matrix, powers.iter().rev().map(|power| -power - 2).collect())
    }

    /// A small matrix that may be deficient, under a few row and column operations.
    pub(crate) fn tangled(&mut self, rows: usize, columns: usize) -> Skew<R> {
        let core = if self.rng.random_bool(0.25) {
            let inner = rows.min(columns) - 1;
            self.random(rows, inner, 1).mul(&self.ring.clone(), &self.random(inner, columns, 0))
        } else {
            self.random(rows, columns, 1)
        };
        let (left, right) = (self.unimodular(rows, 2, 1), self.unimodular(columns, 2, 0));
        self.product(&[&left, &core, &right])
    }
}
