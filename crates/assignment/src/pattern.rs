//! An unweighted bipartite graph, stored row by row.

use std::fmt;
use std::ops::Range;

/// Stands for "no row" or "no column" in the crate's index arrays.
pub(crate) const NONE: u32 = u32::MAX;

/// A row with a column: an edge of a [`Pattern`], or a pair of a [`Matching`](crate::Matching).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pair {
    /// The row, from 0.
    pub row: usize,
    /// The column, from 0.
    pub column: usize,
}

impl From<(usize, usize)> for Pair {
    fn from((row, column): (usize, usize)) -> Self {
        Self { row, column }
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.row, self.column)
    }
}

/// A bipartite graph between rows and columns: the nonzero pattern of a matrix.
#[derive(Clone, Debug)]
pub struct Pattern {
    columns: usize,
    /// The edges of row `i` have the positions `starts[i]..starts[i + 1]`.
    starts: Vec<usize>,
    /// The column at each position. In a complete graph all rows share one list, `0..columns`.
    targets: Vec<u32>,
    complete: bool,
}

impl Pattern {
    /// The graph with these edges, given in any order. Parallel edges are allowed.
    ///
    /// # Panics
    /// If an edge lies outside the shape, or there are 2^32 - 1 or more rows and columns together.
    pub fn new(rows: usize, columns: usize, edges: impl IntoIterator<Item = impl Into<Pair>>) -> Self {
        let mut list = EdgeList::new(rows, columns);
        edges.into_iter().for_each(|edge| list.push(edge.into()));
        list.group().0
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.starts[self.rows()]
    }

    /// The edges, row by row.
    pub fn edges(&self) -> impl Iterator<Item = Pair> {
        (0..self.rows()).flat_map(move |row| {
            self.neighbours(row).iter().map(move |&column| Pair { row, column: column as usize })
        })
    }

    pub(crate) fn complete(rows: usize, columns: usize) -> Self {
        check_shape(rows, columns);
        let starts = (0..=rows).map(|row| row * columns).collect();
        Self { columns, starts, targets: (0..columns as u32).collect(), complete: true }
    }

    /// A graph with no rows yet, to be filled by [`Self::push_row`].
    pub(crate) fn with_columns(columns: usize) -> Self {
        Self { columns, starts: vec![0], targets: Vec::new(), complete: false }
    }

    pub(crate) fn push_row(&mut self, columns: impl IntoIterator<Item = u32>) {
        self.targets.extend(columns);
        self.starts.push(self.targets.len());
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.complete
    }

    #[inline]
    pub(crate) fn positions(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline]
    pub(crate) fn neighbours(&self, row: usize) -> &[u32] {
        if self.complete { &self.targets } else { &self.targets[self.positions(row)] }
    }

    /// The graph with the sides exchanged. `moved` is told the old and the new position of each edge.
    pub(crate) fn transpose(&self, mut moved: impl FnMut(usize, usize)) -> Self {
        let starts = offsets(self.columns, self.edges().map(|edge| edge.column));
        let mut next = starts.clone();
        let mut targets = vec![0; self.edge_count()];
        self.edges().enumerate().for_each(|(position, Pair { row, column })| {
            targets[next[column]] = row as u32;
            moved(position, next[column]);
            next[column] += 1;
        });
        Self { columns: self.rows(), starts, targets, complete: false }
    }
}

/// Edges in the caller's order, before they are grouped by row.
pub(crate) struct EdgeList {
    rows: usize,
    columns: usize,
    sources: Vec<u32>,
    targets: Vec<u32>,
}

impl EdgeList {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        check_shape(rows, columns);
        Self { rows, columns, sources: Vec::new(), targets: Vec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, Pair { row, column }: Pair) {
        assert!(
            row < self.rows && column < self.columns,
            "the edge ({row}, {column}) lies outside {} rows and {} columns",
            self.rows,
            self.columns
        );
        self.sources.push(row as u32);
        self.targets.push(column as u32);
    }

    /// The graph and, if the edges had to be reordered, the index in the list of the edge at each position.
    pub(crate) fn group(self) -> (Pattern, Option<Vec<usize>>) {
        let Self { rows, columns, sources, targets } = self;
        let starts = offsets(rows, sources.iter().map(|&row| row as usize));
        if sources.is_sorted() {
            return (Pattern { columns, starts, targets, complete: false }, None);
        }
        let mut next = starts.clone();
        let mut order = vec![0; sources.len()];
        for (index, &row) in sources.iter().enumerate() {
            order[next[row as usize]] = index;
            next[row as usize] += 1;
        }
        let targets = order.iter().map(|&index| targets[index]).collect();
        (Pattern { columns, starts, targets, complete: false }, Some(order))
    }
}

pub(crate) fn check_shape(rows: usize, columns: usize) {
    assert!(rows.saturating_add(columns) < NONE as usize, "{rows} rows and {columns} columns are too many");
}

/// Where each of `groups` groups starts once the items are sorted by their keys, and where the last ends.
fn offsets(groups: usize, keys: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut starts = vec![0; groups + 1];
    keys.for_each(|key| starts[key + 1] += 1);
    for group in 0..groups {
        starts[group + 1] += starts[group];
    }
    starts
}
