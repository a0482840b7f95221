//! The Dulmage–Mendelsohn decomposition.

use std::ops::Range;

use crate::components::Components;
use crate::matching::{Matching, select};
use crate::pattern::Pattern;

/// An order of the rows and columns that makes a matrix block upper triangular.
///
/// Down the diagonal stand the [underdetermined](Self::underdetermined) part, the irreducible square
/// [blocks](Self::blocks), and the [overdetermined](Self::overdetermined) part. A row has edges only to
/// columns of its own part or block and of later ones. The parts and blocks depend on the graph alone.
#[derive(Clone, Debug)]
pub struct DulmageMendelsohn {
    matching: Matching,
    rows: Vec<usize>,
    columns: Vec<usize>,
    first_square_row: usize,
    first_square_column: usize,
    /// Where each block starts within the square part, and where the last one ends.
    bounds: Vec<usize>,
}

/// The rows and columns of a diagonal block.
///
/// `rows[k]` is matched with `columns[k]` wherever both exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block<'a, V = usize> {
    /// The block's rows.
    pub rows: &'a [V],
    /// The block's columns.
    pub columns: &'a [V],
}

impl Pattern {
    /// The coarse and fine Dulmage–Mendelsohn decomposition, in linear time after a maximum matching.
    ///
    /// ```
    /// let pattern = assignment::Pattern::new(3, 3, [(0, 0), (1, 0), (1, 1), (1, 2), (2, 1), (2, 2)]);
    /// let decomposition = pattern.dulmage_mendelsohn();
    /// let sizes: Vec<usize> = decomposition.blocks().map(|block| block.rows.len()).collect();
    /// assert_eq!(sizes, [2, 1]);
    /// ```
    pub fn dulmage_mendelsohn(&self) -> DulmageMendelsohn {
        let matching = self.maximum_matching();
        let tall = self.reach(&matching);
        // This search runs in the transpose, so its `columns` are rows of this graph.
        let wide = self.reach_from_columns(&matching);
        let square = (0..self.rows()).map(|row| !tall.rows[row] && !wide.columns[row]);
        let mate = |row: &usize| matching.column_of(*row);

        let mut rows = select(&wide.columns, true);
        let mut columns: Vec<usize> = rows.iter().filter_map(mate).collect();
        columns.extend((0..self.columns()).filter(|&column| matching.row_of(column).is_none()));
        let (first_square_row, first_square_column) = (rows.len(), columns.len());

        // A row points to the mates of its columns.
        let mut components = Components::default();
        components.find(
            square,
            |row| 0..self.positions(row).len(),
            |row, edge| matching.row_of[self.neighbours(row)[edge] as usize] as usize,
        );
        let Components { order, bounds, .. } = components;
        rows.extend(order);
        rows.extend((0..self.rows()).filter(|row| tall.rows[*row] && mate(row).is_some()));
        columns.extend(rows[first_square_row..].iter().filter_map(mate));
        rows.extend(matching.free_rows().into_iter().map(|row| row as usize));
        DulmageMendelsohn { matching, rows, columns, first_square_row, first_square_column, bounds }
    }
}

impl DulmageMendelsohn {
    /// The maximum matching that lies on the diagonals of the blocks.
    pub fn matching(&self) -> &Matching {
        &self.matching
    }

    /// All rows, in block triangular order.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// All columns, in block triangular order.
    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    /// The columns that some maximum matching leaves out, and the fewer rows adjacent to them.
    pub fn underdetermined(&self) -> Block<'_> {
        self.underdetermined_span().of(&self.rows, &self.columns)
    }

    /// The part that every maximum matching matches perfectly: all [blocks](Self::blocks) together.
    pub fn square(&self) -> Block<'_> {
        self.square_span().of(&self.rows, &self.columns)
    }

    /// The rows that some maximum matching leaves out, and the fewer columns adjacent to them.
    pub fn overdetermined(&self) -> Block<'_> {
        self.overdetermined_span().of(&self.rows, &self.columns)
    }

    /// The irreducible blocks of the square part, from the top left to the bottom right.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Block<'_>> + DoubleEndedIterator {
        (0..self.bounds.len() - 1).map(|index| self.block(index))
    }

    /// One of the [blocks](Self::blocks), in constant time.
    ///
    /// # Panics
    /// If there are not that many.
    pub fn block(&self, index: usize) -> Block<'_> {
        self.block_span(index).of(&self.rows, &self.columns)
    }

    pub(crate) fn underdetermined_span(&self) -> Span {
        Span { rows: 0..self.first_square_row, columns: 0..self.first_square_column }
    }

    pub(crate) fn square_span(&self) -> Span {
        self.between(0, self.bounds[self.bounds.len() - 1])
    }

    pub(crate) fn overdetermined_span(&self) -> Span {
        let square = self.square_span();
        Span { rows: square.rows.end..self.rows.len(), columns: square.columns.end..self.columns.len() }
    }

    pub(crate) fn block_span(&self, index: usize) -> Span {
        self.between(self.bounds[index], self.bounds[index + 1])
    }

    fn between(&self, start: usize, end: usize) -> Span {
        let (row, column) = (self.first_square_row, self.first_square_column);
        Span { rows: row + start..row + end, columns: column + start..column + end }
    }
}

/// Where a block lies in the block triangular order.
pub(crate) struct Span {
    rows: Range<usize>,
    columns: Range<usize>,
}

impl Span {
    pub(crate) fn of<'a, V>(self, rows: &'a [V], columns: &'a [V]) -> Block<'a, V> {
        Block { rows: &rows[self.rows], columns: &columns[self.columns] }
    }
}
