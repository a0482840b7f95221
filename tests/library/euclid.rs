//! Exact triangularisation by Euclid's algorithm, which uses nothing of ours but the field, σ and δ.

use dvsf_field::{Elem, Field, Ore};
use dvsf_series::SkewMatrix;

/// The highest and lowest power of each pivot of an echelon form.
pub(crate) struct Echelon {
    pivots: Vec<(i64, i64)>,
    columns: usize,
}

impl Echelon {
    pub(crate) fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub(crate) fn degree(&self) -> Option<i64> {
        (self.rank() == self.columns).then(|| self.pivots.iter().map(|pivot| pivot.0).sum())
    }

    pub(crate) fn order(&self) -> Option<i64> {
        (self.rank() == self.columns).then(|| self.pivots.iter().map(|pivot| pivot.1).sum())
    }
}

fn times_s<R: Ore>(ring: &R, entry: &[Elem<R>]) -> Vec<Elem<R>> {
    let field = ring.field();
    let mut result: Vec<_> = entry.iter().map(|a| ring.delta(a)).chain([field.zero()]).collect();
    for (sum, a) in result[1..].iter_mut().zip(entry) {
        *sum = field.add(sum, &ring.sigma(a));
    }
    trim(field, &mut result);
    result
}

fn trim<F: Field>(field: &F, entry: &mut Vec<F::Elem>) {
    while entry.pop_if(|a| field.is_zero(a)).is_some() {}
}

pub(crate) fn echelon<R: Ore>(ring: &R, matrix: &SkewMatrix<Elem<R>>) -> Echelon {
    let (field, columns) = (ring.field(), matrix.column_count());
    let mut rows = vec![vec![Vec::new(); columns]; matrix.row_count()];
    for (row, written) in rows.iter_mut().zip(matrix.rows()) {
        for term in written.terms() {
            row[term.column].resize(term.power as usize, field.zero());
            row[term.column].push(term.coefficient.clone());
        }
    }
    let mut pivots = Vec::new();
    for j in 0..columns {
        loop {
            rows.sort_by_key(|row| row[j].len().wrapping_sub(1));
            let [pivot, row, ..] = &mut rows[..] else { break };
            let Some(lead) = row[j].last() else { break };
            let mut moved = pivot.clone();
            while moved[j].len() < row[j].len() {
                moved = moved.iter().map(|entry| times_s(ring, entry)).collect();
            }
            let factor = field.mul(lead, &field.inv(moved[j].last().unwrap()).unwrap());
            for (entry, other) in row.iter_mut().zip(&moved) {
                entry.resize(entry.len().max(other.len()), field.zero());
                entry.iter_mut().zip(other).for_each(|(a, b)| *a = field.sub(a, &field.mul(&factor, b)));
                trim(field, entry);
            }
        }
        if rows.first().is_some_and(|row| !row[j].is_empty()) {
            let entry = &rows.remove(0)[j];
            pivots
                .push((entry.len() as i64 - 1, entry.iter().take_while(|a| field.is_zero(a)).count() as i64));
        }
    }
    Echelon { pivots, columns }
}

pub(crate) fn members(set: u32) -> Vec<usize> {
    (0..32).filter(|i| set >> i & 1 == 1).collect()
}

/// deg Det of the minor in two sets of one size, written as bits.
pub(crate) fn minor<R: Ore>(ring: &R, matrix: &SkewMatrix<Elem<R>>, rows: u32, columns: u32) -> Option<i64> {
    echelon(ring, &matrix.select(&members(rows), &members(columns))).degree()
}

/// Every pair of a set of rows and a set of as many columns.
pub(crate) fn minors<T>(matrix: &SkewMatrix<T>) -> Vec<(u32, u32)> {
    let pairs =
        (0..1u32 << matrix.row_count()).flat_map(|i| (0..1u32 << matrix.column_count()).map(move |j| (i, j)));
    pairs.filter(|(i, j)| i.count_ones() == j.count_ones()).collect()
}

/// ζ_0, ..., ζ_r at infinity, by trying every minor.
pub(crate) fn zeta<R: Ore>(ring: &R, matrix: &SkewMatrix<Elem<R>>) -> Vec<i64> {
    let mut best = vec![None; matrix.row_count() + 1];
    for (rows, columns) in minors(matrix) {
        let size = rows.count_ones() as usize;
        best[size] = best[size].max(minor(ring, matrix, rows, columns));
    }
    best.into_iter().flatten().map(|degree| -degree).collect()
}
