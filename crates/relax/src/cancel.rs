//! Turns linear dependencies among the rows of a tight coefficient matrix into row operations that can be
//! done one after another.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use dvsf_field::{Elem, Field, Ore};
use dvsf_linalg::SparseVector;

use crate::{Multiple, Step};

/// Rows with their weights.
type Weights<T> = Vec<(usize, T)>;

/// A dependency in which the `leader`, the row to be replaced, has weight 1.
pub(crate) struct Dependency<T> {
    leader: usize,
    others: Weights<T>,
}

/// Gives each dependency a leader of its own: its row with the greatest key or, with no key, its first, which
/// no later vector may have.
///
/// In the order returned, no dependency uses the leader of an earlier one. Once the dependencies found have
/// `allowance` weights in total, the remaining vectors are skipped. By a later round they are often shorter
/// or not needed.
pub(crate) fn with_leaders<F: Field>(
    field: &F,
    vectors: impl Iterator<Item = SparseVector<F::Elem>>,
    key: Option<&dyn Fn(usize) -> i64>,
    mut allowance: usize,
) -> Vec<Dependency<F::Elem>> {
    let mut by_leader = HashMap::new();
    let mut leaders = Vec::new();
    for vector in vectors {
        let mut weights = vector.indices.into_iter().zip(vector.values);
        let found = match key {
            Some(key) => {
                let sorted = weights.map(|(row, x)| ((key(row), row), x)).collect();
                with_new_leader(field, sorted, key, &by_leader)
            }
            None => weights.next().map(|(leader, _)| Dependency { leader, others: weights.collect() }),
        };
        let Some(Dependency { leader, others }) = found else { continue };
        allowance = allowance.saturating_sub(others.len());
        by_leader.insert(leader, others);
        leaders.push(leader);
        if allowance == 0 {
            break;
        }
    }
    if let Some(key) = key {
        leaders.sort_by_cached_key(|&leader| Reverse((key(leader), leader)));
    }
    let dependency =
        |leader| Dependency { leader, others: by_leader.remove(&leader).expect("leaders differ") };
    leaders.into_iter().map(dependency).collect()
}

/// Subtracts earlier dependencies from the weights in `sorted` until the row with the greatest key is not yet
/// a leader, and makes it one. `None` if all the weights cancel.
fn with_new_leader<F: Field>(
    field: &F,
    mut sorted: BTreeMap<(i64, usize), F::Elem>,
    key: &dyn Fn(usize) -> i64,
    by_leader: &HashMap<usize, Weights<F::Elem>>,
) -> Option<Dependency<F::Elem>> {
    while let Some(((_, leader), weight)) = sorted.pop_last() {
        let Some(inverse) = field.inv(&weight) else { continue };
        let Some(earlier) = by_leader.get(&leader) else {
            let others = sorted.into_iter().filter(|(_, x)| !field.is_zero(x));
            let others = others.map(|((_, row), x)| (row, field.mul(&inverse, &x))).collect();
            return Some(Dependency { leader, others });
        };
        for (row, x) in earlier {
            let slot = sorted.entry((key(*row), *row)).or_insert_with(|| field.zero());
            *slot = field.sub(slot, &field.mul(&weight, x));
        }
    }
    None
}

impl<T> Dependency<T> {
    /// The row operation that cancels the leader's terms in the tight coefficient matrix. The dependency,
    /// with weights u_i, is among the rows s^c_i A_i, for the row offsets `c`.
    ///
    /// The new row is s^-m Σ u_i s^c_i A_i, with each multiplier s^-m u_i s^c_i truncated to its leading
    /// term. If s is invertible (δ = 0), m is the leader's offset. Otherwise m is the least offset, so that
    /// no power is negative.
    pub(crate) fn step<R: Ore<Field: Field<Elem = T>>>(self, ring: &R, c: &[i64]) -> Step<Elem<R>> {
        let own = c[self.leader];
        let m =
            if ring.has_delta() { self.others.iter().map(|&(i, _)| c[i]).fold(own, i64::min) } else { own };
        let multiple =
            |(row, u): (usize, T)| Multiple { row, power: c[row] - m, coefficient: ring.sigma_power(&u, -m) };
        Step { row: self.leader, raise: own - m, add: self.others.into_iter().map(multiple).collect() }
    }
}
