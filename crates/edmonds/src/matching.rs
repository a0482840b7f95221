//! The matching step: the best potentials for the current S and T.

use assignment::Costs;
use dvsf_field::GaloisField;
use dvsf_linalg::memory::{self, TooLarge};
use nc_rank::Dyad;

use crate::dual::least_potential;

/// Lowers Σ α + Σ β as far as feasibility allows. Returns whether that is further than `gap`, in which case it may
/// stop short of the least sum.
///
/// Each dyad comes with its power. α only falls and β only rises, each as little as it can, and by at most `gap` + 1.
/// So the result is unique, and an entry with a slack above `gap` can never matter.
pub(crate) fn improve(
    field: &GaloisField,
    dyads: &[(&Dyad<u64>, i128)],
    [alpha, beta]: &mut [Vec<i128>; 2],
    gap: i128,
) -> Result<bool, TooLarge> {
    let size = alpha.len();
    // The assignment problem is transposed, since it can cap only row potentials and the caps are on β.
    let costs = Costs::from_edges(size, size, slacks(field, dyads, alpha, beta, gap)?);
    let optimal = costs.minimize().expect("integer weights cannot fail");
    if let Some(cover) =
        (!optimal.matching.is_perfect()).then(|| costs.pattern().vertex_cover(&optimal.matching))
    {
        alpha.iter_mut().for_each(|potential| *potential -= gap + 1);
        cover.columns.iter().for_each(|&i| alpha[i] += gap + 1);
        cover.rows.iter().for_each(|&j| beta[j] += gap + 1);
        return Ok(true);
    }
    let change = costs.greatest_row_potentials(&optimal, &vec![0; size]);
    alpha.iter_mut().zip(&change.columns).for_each(|(potential, fall)| *potential -= (gap + 1).min(*fall));
    beta.iter_mut().zip(&change.rows).for_each(|(potential, fall)| *potential += (gap + 1).min(-fall));
    Ok(change.rows.iter().chain(&change.columns).sum::<i128>() > gap)
}

/// The column, the row and the least slack α_i + β_j - w of each entry in which that is at most `gap`.
fn slacks(
    field: &GaloisField,
    dyads: &[(&Dyad<u64>, i128)],
    alpha: &[i128],
    beta: &[i128],
    gap: i128,
) -> Result<Vec<(usize, usize, i64)>, TooLarge> {
    let size = alpha.len();
    let entries: usize =
        dyads.iter().map(|(dyad, _)| dyad.left.values().len() * dyad.right.values().len()).sum();
    // Dense dyads overlap, and a table keeps one slack for each place.
    let places = if entries > size * size { size * size } else { 0 };
    memory::check::<[usize; 8]>(&[entries.min(size * size)])?;
    let mut table = vec![i64::MAX; places];
    let mut edges = Vec::new();
    let mut columns = Vec::new();
    for &(dyad, power) in dyads {
        let least_alpha = least_potential(field, &dyad.left, alpha);
        let least_beta = least_potential(field, &dyad.right, beta);
        let room = gap - (least_alpha + least_beta - power);
        columns.clear();
        let near = dyad.right.entries(field).filter(|&(j, _)| beta[j] - least_beta <= room);
        columns.extend(near.map(|(j, _)| (j, (beta[j] - least_beta) as i64)));
        for (i, _) in dyad.left.entries(field).filter(|&(i, _)| alpha[i] - least_alpha <= room) {
            let least = (alpha[i] + least_beta - power) as i64;
            let row = columns.iter().map(|&(j, more)| (j, least.saturating_add(more)));
            match table.get_mut(i * size..(i + 1) * size) {
                Some(line) => row.for_each(|(j, slack)| line[j] = line[j].min(slack)),
                None => edges.extend(row.map(|(j, slack)| (j, i, slack))),
            }
        }
    }
    edges.extend(table.into_iter().enumerate().map(|(place, slack)| (place % size, place / size, slack)));
    edges.retain(|&(_, _, slack)| i128::from(slack) <= gap);
    Ok(edges)
}
