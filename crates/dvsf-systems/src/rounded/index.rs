//! The index, from the degree of the solution of A x = b for a random b.

use dvsf_linalg::memory;

use super::Error;
use super::judge::Judge;
use super::number::{Number, Sum};
use super::relaxation::{Tight, own, tight_form};
use super::rows::degree;
use crate::index::{index_bound, index_of};

/// The index of a system that was relaxed with a right-hand side.
///
/// With offsets that are tight on b, it finds y = y_0 + y_1 s^-1 + ... term by term, where x_j = s^-d_j y_j.
pub(crate) fn index(tight: &Tight, judge: &mut Judge<'_>) -> Result<u64, Error> {
    let Tight { rows, structure, factors, .. } = tight;
    let size = rows.len();
    let caps: Vec<i64> = rows.iter().map(|row| -degree(&row[own(row, size).len()..]).unwrap_or(0)).collect();
    let offsets = structure.offsets_at_most(&caps);
    // All optimal offsets give the same diagonal blocks, so the factors still serve. Only their order may differ.
    let form = tight_form(rows, structure, &offsets);
    let terms: usize = rows.iter().map(Vec::len).sum();

    let bound = index_bound(&offsets) as usize;
    memory::check::<f64>(&[bound])?;
    // For each index, the most significant term of x that would give it.
    let mut evidence = vec![0.0f64; bound + 1];
    let (mut index, mut y) = (0, Vec::<Vec<Number>>::new());
    while y.len() < bound - index {
        let level = y.len() as i64;
        judge.spend(terms)?;
        memory::check::<Number>(&[y.len() + 1, size])?;
        let right_side = |row: usize, current: &[Number]| {
            let mut sum = Sum::default();
            for term in &rows[row] {
                let power = term.power + offsets.rows[row];
                match offsets.columns.get(term.column).map(|d| level - (d - power)) {
                    None if power == -level => sum.add(&term.coefficient),
                    Some(earlier @ 0..) => {
                        let known = y.get(earlier as usize).map_or(current, Vec::as_slice);
                        sum.add_product(&term.coefficient.negated(), &known[term.column]);
                    }
                    _ => {}
                }
            }
            sum
        };
        let mut current = vec![Number::default(); size];
        for block in form.blocks().rev() {
            factors.solve_block(factors.home(block.columns[0]), &mut current, right_side, judge)?;
        }
        for (term, d) in current.iter().zip(&offsets.columns) {
            let shown = index_of(-d - level) as usize;
            evidence[shown] = evidence[shown].max(term.significance());
        }
        index = evidence.iter().rposition(|&significance| significance > judge.tolerance).unwrap_or(0);
        y.push(current);
    }
    evidence[index + 1..].iter().for_each(|&significance| judge.drop(significance));
    if index > 0 {
        judge.keep(evidence[index]);
    }
    Ok(index as u64)
}
