//! A graph with exact weights: what the solvers work on.

use std::borrow::Cow;

use crate::number::Number;
use crate::pattern::Pattern;

pub(crate) struct Network<'a, N: Clone> {
    pub(crate) pattern: Cow<'a, Pattern>,
    /// The weight at each position of `pattern`.
    pub(crate) weights: Cow<'a, [N]>,
}

impl<N: Number> Network<'_, N> {
    /// A network with no rows yet, to be filled by [`Self::push_row`].
    pub(crate) fn with_columns(columns: usize) -> Self {
        Self { pattern: Cow::Owned(Pattern::with_columns(columns)), weights: Vec::new().into() }
    }

    pub(crate) fn push_row(&mut self, edges: impl Iterator<Item = (usize, N)>) {
        let weights = self.weights.to_mut();
        self.pattern.to_mut().push_row(edges.map(|(column, weight)| {
            weights.push(weight);
            column as u32
        }));
    }

    pub(crate) fn rows(&self) -> usize {
        self.pattern.rows()
    }

    pub(crate) fn columns(&self) -> usize {
        self.pattern.columns()
    }

    /// The work of one pass over the network.
    pub(crate) fn size(&self) -> usize {
        self.weights.len() + self.rows() + self.columns()
    }

    /// The columns and weights of a row's edges.
    #[inline]
    pub(crate) fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, &N)> {
        let columns = self.pattern.neighbours(row).iter().map(|&column| column as usize);
        columns.zip(self.weights_of(row))
    }

    #[inline]
    pub(crate) fn weights_of(&self, row: usize) -> &[N] {
        &self.weights[self.pattern.positions(row)]
    }

    /// The greatest potential of each row that is feasible with these column potentials.
    pub(crate) fn row_potentials(&self, columns: &[N]) -> Vec<N> {
        let least = |row| self.row(row).map(|(column, weight)| weight.minus(&columns[column])).min();
        (0..self.rows()).map(|row| least(row).unwrap_or_else(N::zero)).collect()
    }

    /// The difference between the greatest and the least weight.
    pub(crate) fn spread(&self) -> N {
        let Some(first) = self.weights.first() else { return N::zero() };
        let widen = |(low, high): (N, N), weight: &N| (low.min(weight.clone()), high.max(weight.clone()));
        let (low, high) = self.weights.iter().fold((first.clone(), first.clone()), widen);
        high - &low
    }

    pub(crate) fn transpose(&self) -> Network<'static, N> {
        let mut weights = vec![N::zero(); self.weights.len()];
        let pattern = self.pattern.transpose(|old, new| weights[new] = self.weights[old].clone());
        Network { pattern: Cow::Owned(pattern), weights: weights.into() }
    }

    /// The part on these rows and columns, renumbered in their order.
    pub(crate) fn restrict(&self, rows: &[usize], columns: &[usize]) -> Network<'static, N> {
        let mut renumbered = vec![None; self.columns()];
        columns.iter().enumerate().for_each(|(new, &old)| renumbered[old] = Some(new));
        let mut part = Network::with_columns(columns.len());
        for &row in rows {
            part.push_row(
                self.row(row).filter_map(|(column, weight)| Some((renumbered[column]?, weight.clone()))),
            );
        }
        part
    }
}
