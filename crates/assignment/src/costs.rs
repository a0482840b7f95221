//! A weighted bipartite graph.

use std::borrow::Cow;

use crate::answer::Assignment;
use crate::error::Error;
use crate::network::Network;
use crate::number::Number;
use crate::options::{Objective, Options};
use crate::pattern::{EdgeList, Pair, Pattern};
use crate::weight::Weight;
use crate::weight::sealed::Class;

/// A weighted edge between a row and a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge<W> {
    /// The row, from 0.
    pub row: usize,
    /// The column, from 0.
    pub column: usize,
    /// The weight.
    pub weight: W,
}

impl<W> From<(usize, usize, W)> for Edge<W> {
    fn from((row, column, weight): (usize, usize, W)) -> Self {
        Self { row, column, weight }
    }
}

/// An assignment problem: a bipartite graph between rows and columns, with a weight on each edge.
///
/// Among floats, +∞ in a minimisation and -∞ in a maximisation mean that the edge is missing.
/// The constructors panic if there are 2^32 - 1 or more rows and columns together.
#[derive(Clone, Debug)]
pub struct Costs<W> {
    pattern: Pattern,
    /// The weight at each position of `pattern`.
    pub(crate) weights: Vec<W>,
    /// The caller's index of the edge at each position, unless that is the position itself.
    pub(crate) indices: Option<Vec<usize>>,
    left_out: LeftOut,
}

/// The weights that are not finite: where they stood in the caller's order, and the first of each kind.
#[derive(Clone, Debug, Default)]
struct LeftOut {
    indices: Vec<usize>,
    not_a_number: Option<(Pair, usize)>,
    plus_infinity: Option<(Pair, usize)>,
    minus_infinity: Option<(Pair, usize)>,
}

impl<W: Weight> Costs<W> {
    /// The problem with these edges, given in any order. Parallel edges are allowed.
    ///
    /// # Panics
    /// If an edge lies outside the shape.
    pub fn from_edges(
        rows: usize,
        columns: usize,
        edges: impl IntoIterator<Item = impl Into<Edge<W>>>,
    ) -> Self {
        let mut list = EdgeList::new(rows, columns);
        let mut weights = Vec::new();
        let mut left_out = LeftOut::default();
        edges.into_iter().enumerate().for_each(|(index, edge)| {
            let Edge { row, column, weight } = edge.into();
            let first = match weight.class() {
                Class::Finite => {
                    list.push(Pair { row, column });
                    return weights.push(weight);
                }
                Class::NotANumber => &mut left_out.not_a_number,
                Class::PlusInfinity => &mut left_out.plus_infinity,
                Class::MinusInfinity => &mut left_out.minus_infinity,
            };
            first.get_or_insert((Pair { row, column }, index));
            left_out.indices.push(index);
        });
        let (pattern, mut indices) = list.group();
        if let Some(order) = &indices {
            weights = order.iter().map(|&index| weights[index].clone()).collect();
        }
        if !left_out.indices.is_empty() {
            let mut gaps = std::mem::take(&mut left_out.indices).into_iter().peekable();
            let kept: Vec<usize> =
                (0..).filter(|i| gaps.next_if_eq(i).is_none()).take(weights.len()).collect();
            indices = Some(indices.map_or(kept.clone(), |order| order.iter().map(|&i| kept[i]).collect()));
        }
        Self { pattern, weights, indices, left_out }
    }

    /// The problem in which every row may take every column. `weights` holds the table row by row.
    ///
    /// # Panics
    /// If there are not `rows * columns` weights.
    pub fn from_table(rows: usize, columns: usize, weights: Vec<W>) -> Self {
        assert_eq!(Some(weights.len()), rows.checked_mul(columns), "the table is not {rows} by {columns}");
        if weights.iter().all(|weight| matches!(weight.class(), Class::Finite)) {
            let pattern = Pattern::complete(rows, columns);
            return Self { pattern, weights, indices: None, left_out: LeftOut::default() };
        }
        let edges = weights.into_iter().enumerate().map(|(cell, w)| (cell / columns, cell % columns, w));
        Self::from_edges(rows, columns, edges)
    }

    /// The table whose cell in a row and a column is `weight(row, column)`, where `None` is a missing edge.
    pub fn from_fn(rows: usize, columns: usize, mut weight: impl FnMut(usize, usize) -> Option<W>) -> Self {
        let cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        Self::from_edges(
            rows,
            columns,
            cells.filter_map(|(row, column)| Some((row, column, weight(row, column)?))),
        )
    }

    /// The graph without its weights, which has the vertex cover and the Hall violator.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// The edges, row by row.
    pub fn edges(&self) -> impl Iterator<Item = Edge<&W>> {
        self.pattern.edges().zip(&self.weights).map(|(Pair { row, column }, weight)| Edge {
            row,
            column,
            weight,
        })
    }

    /// The matching of least total weight among the largest ones.
    ///
    /// # Errors
    /// As for [`Self::solve`].
    ///
    /// ```
    /// let costs = assignment::Costs::<i64>::from_table(2, 2, vec![1, 5, 2, 9]);
    /// assert_eq!(costs.minimize()?.total, 5 + 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn minimize(&self) -> Result<Assignment<W>, Error> {
        self.solve(&Options::new(Objective::Minimize))
    }

    /// The matching of greatest total weight among the largest ones.
    ///
    /// # Errors
    /// As for [`Self::solve`].
    ///
    /// ```
    /// let costs = assignment::Costs::<i64>::from_table(2, 2, vec![1, 5, 2, 9]);
    /// assert_eq!(costs.maximize()?.total, 1 + 9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn maximize(&self) -> Result<Assignment<W>, Error> {
        self.solve(&Options::new(Objective::Maximize))
    }

    /// The best among the largest matchings, with potentials that prove it. Memory is linear in the graph.
    ///
    /// # Errors
    /// If a float is NaN or infinite in the direction that is optimised, if the total of floats overflows, or
    /// if the caller cancels. Having no complete matching is not an error.
    ///
    /// # Panics
    /// If the potentials of a warm start have another shape.
    ///
    /// ```
    /// use assignment::{Algorithm, Costs, Objective, Options};
    ///
    /// let costs = Costs::<i64>::from_table(2, 2, vec![1, 5, 2, 9]);
    /// let best = costs.solve(&Options::new(Objective::Maximize).algorithm(Algorithm::CostScaling))?;
    /// assert_eq!((best.total, best.matching.column_of(0)), (10, Some(0)));
    /// # Ok::<(), assignment::Error>(())
    /// ```
    pub fn solve(&self, options: &Options<'_, W>) -> Result<Assignment<W>, Error> {
        self.solve_naming(options, |pair, _| pair)
    }

    pub(crate) fn check_weights<E>(
        &self,
        objective: Objective,
        name: impl Fn(Pair, usize) -> E,
    ) -> Result<(), Error<E>> {
        let unbounded = match objective {
            Objective::Minimize => self.left_out.minus_infinity,
            Objective::Maximize => self.left_out.plus_infinity,
        };
        match (self.left_out.not_a_number, unbounded) {
            (Some((pair, index)), _) => Err(Error::NotANumber(name(pair, index))),
            (None, Some((pair, index))) => Err(Error::Unbounded(name(pair, index))),
            (None, None) => Ok(()),
        }
    }

    /// The same problem as a minimisation, with each weight converted.
    pub(crate) fn network<N: Number>(
        &self,
        objective: Objective,
        convert: impl Fn(&W) -> N,
    ) -> Network<'_, N> {
        let weights = oriented(self.weights.iter().map(convert).collect(), objective);
        Network { pattern: Cow::Borrowed(&self.pattern), weights: weights.into() }
    }

    /// The position of the best of the parallel edges that join a matched pair.
    pub(crate) fn best_position(&self, Pair { row, column }: Pair, objective: Objective) -> usize {
        let positions = self.pattern.positions(row);
        if self.pattern.is_complete() {
            return positions.start + column;
        }
        let better = |new: usize, old: usize| match objective {
            Objective::Minimize => self.weights[new] < self.weights[old],
            Objective::Maximize => self.weights[new] > self.weights[old],
        };
        (positions.zip(self.pattern.neighbours(row)))
            .filter_map(|(position, &target)| (target as usize == column).then_some(position))
            .reduce(|old, new| if better(new, old) { new } else { old })
            .expect("a matched pair is an edge")
    }
}

/// Negates the values of a maximisation, which turns it into a minimisation or back.
pub(crate) fn oriented<N: Number>(values: Vec<N>, objective: Objective) -> Vec<N> {
    match objective {
        Objective::Minimize => values,
        Objective::Maximize => values.into_iter().map(|value| -value).collect(),
    }
}
