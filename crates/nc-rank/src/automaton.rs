//! An exact test for the zero polynomial that never expands it (Raz and Shpilka).
//!
//! The linearisation of a polynomial is a weighted automaton with no cycle: the coefficient of a word is the weight of
//! the paths that spell it. The vectors of weights that words give to the states span a space of no more dimensions than
//! there are states, and the polynomial is zero exactly if none of them reaches the final state.

use std::collections::BTreeMap;

use dvsf_field::Field;

use crate::expression::EntriesBySymbol;
use crate::{Entry, Expression};

/// A nonzero weight for each of some states.
type Weights<T> = BTreeMap<usize, T>;

struct Transition<T> {
    /// `None` reads no symbol.
    symbol: Option<usize>,
    target: usize,
    weight: T,
}

impl<T: Clone> Expression<T> {
    /// Whether a polynomial is zero. `None` if the expression has an inverse or too many factors, or `proceed` says
    /// to stop, which it is asked for each row operation.
    #[doc(hidden)]
    pub fn is_zero_polynomial<F: Field<Elem = T>>(
        &self,
        field: &F,
        proceed: &dyn Fn() -> bool,
    ) -> Option<bool> {
        let states = in_topological_order(self.linear_entries(field)?);
        let last = states.len() - 1;
        // An echelon basis of the span so far. Each vector is -1 at its first state, which is its key and not stored.
        let mut basis: BTreeMap<usize, Weights<T>> = BTreeMap::new();
        let mut pending = vec![Weights::from([(0, field.one())])];
        while let Some(vector) = pending.pop() {
            let mut vector = closed(field, &states, vector);
            if vector.contains_key(&last) {
                return Some(false);
            }
            while let Some((state, weight)) = vector.pop_first() {
                proceed().then_some(())?;
                if let Some(earlier) = basis.get(&state) {
                    earlier
                        .iter()
                        .for_each(|(&state, x)| add(field, &mut vector, state, field.mul(&weight, x)));
                    continue;
                }
                let mut successors: BTreeMap<usize, Weights<T>> = BTreeMap::new();
                for (&state, x) in [(&state, &weight)].into_iter().chain(&vector) {
                    for Transition { symbol, target, weight } in &states[state] {
                        let Some(symbol) = symbol else { continue };
                        add(field, successors.entry(*symbol).or_default(), *target, field.mul(x, weight));
                    }
                }
                pending.extend(successors.into_values());
                let scalar = field.neg(&field.inv(&weight)?);
                vector.values_mut().for_each(|x| *x = field.mul(&scalar, x));
                basis.insert(state, vector);
                break;
            }
        }
        Some(true)
    }
}

fn add<F: Field>(field: &F, vector: &mut Weights<F::Elem>, state: usize, term: F::Elem) {
    let sum = vector.remove(&state).map_or_else(|| term.clone(), |old| field.add(&old, &term));
    if !field.is_zero(&sum) {
        vector.insert(state, sum);
    }
}

/// Follows every transition that reads no symbol.
fn closed<F: Field>(
    field: &F,
    states: &[Vec<Transition<F::Elem>>],
    mut vector: Weights<F::Elem>,
) -> Weights<F::Elem> {
    let mut result = Weights::new();
    while let Some((state, x)) = vector.pop_first() {
        for transition in states[state].iter().filter(|transition| transition.symbol.is_none()) {
            add(field, &mut vector, transition.target, field.mul(&x, &transition.weight));
        }
        result.insert(state, x);
    }
    result
}

/// The transitions from each state, numbered so that each leads to a later one. The first state is row 0 of the
/// linearisation, the last is its column 0, and any other is a row together with its column.
fn in_topological_order<T>(entries: EntriesBySymbol<T>) -> Vec<Vec<Transition<T>>> {
    let last = 1 + entries.values().flatten().map(|entry| entry.row.max(entry.column)).max().unwrap_or(0);
    let mut states: Vec<Vec<Transition<T>>> = (0..=last).map(|_| Vec::new()).collect();
    let mut arrivals = vec![0usize; last + 1];
    for (symbol, entries) in entries {
        // The diagonal holds the -1 of each added row.
        for Entry { row, column, value } in
            entries.into_iter().filter(|entry| entry.row != entry.column || entry.row == 0)
        {
            let target = if column == 0 { last } else { column };
            arrivals[target] += 1;
            states[row].push(Transition { symbol, target, weight: value });
        }
    }
    let mut order: Vec<usize> = (0..last).filter(|&state| arrivals[state] == 0).collect();
    let mut numbers = vec![last; last + 1];
    for done in 0..last {
        numbers[order[done]] = done;
        for &Transition { target, .. } in &states[order[done]] {
            arrivals[target] -= 1;
            order.extend((arrivals[target] == 0 && target != last).then_some(target));
        }
    }
    states.iter_mut().flatten().for_each(|transition| transition.target = numbers[transition.target]);
    order.into_iter().chain([last]).map(|state| std::mem::take(&mut states[state])).collect()
}
