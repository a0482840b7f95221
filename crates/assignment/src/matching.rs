//! Matchings, and the two proofs that one cannot grow.

use crate::pattern::{NONE, Pair, Pattern};

/// Pairs of a row and a column in which no row or column occurs twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matching {
    pub(crate) column_of: Vec<u32>,
    pub(crate) row_of: Vec<u32>,
}

/// Rows and columns that together touch every edge. No matching is larger than a cover.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VertexCover {
    /// The rows in the cover, ascending.
    pub rows: Vec<usize>,
    /// The columns in the cover, ascending.
    pub columns: Vec<usize>,
}

/// One side of a bipartite graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The rows.
    Rows,
    /// The columns.
    Columns,
}

/// Vertices of one side with too few neighbours for all of them to be matched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HallViolator<V = usize> {
    /// The side of `members`.
    pub side: Side,
    /// The vertices that compete.
    pub members: Vec<V>,
    /// Every vertex adjacent to a member. There are fewer of these than members.
    pub neighbours: Vec<V>,
}

/// What alternating paths reach from the unmatched rows.
pub(crate) struct Reach {
    pub(crate) rows: Vec<bool>,
    pub(crate) columns: Vec<bool>,
}

impl Matching {
    pub(crate) fn empty(rows: usize, columns: usize) -> Self {
        Self { column_of: vec![NONE; rows], row_of: vec![NONE; columns] }
    }

    /// The number of pairs, counted in time linear in the rows.
    pub fn size(&self) -> usize {
        self.column_of.iter().filter(|&&column| column != NONE).count()
    }

    /// Whether every vertex of the smaller side is matched.
    pub fn is_complete(&self) -> bool {
        self.size() == self.column_of.len().min(self.row_of.len())
    }

    /// Whether every row and every column is matched.
    pub fn is_perfect(&self) -> bool {
        self.column_of.len() == self.row_of.len() && self.is_complete()
    }

    /// The column matched with `row`.
    #[inline]
    pub fn column_of(&self, row: usize) -> Option<usize> {
        Some(self.column_of[row]).filter(|&column| column != NONE).map(|column| column as usize)
    }

    /// The row matched with `column`.
    #[inline]
    pub fn row_of(&self, column: usize) -> Option<usize> {
        Some(self.row_of[column]).filter(|&row| row != NONE).map(|row| row as usize)
    }

    /// The pairs, by ascending row.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        (0..self.column_of.len()).filter_map(|row| Some(Pair { row, column: self.column_of(row)? }))
    }

    /// Matches the two. The caller must rematch their former partners.
    #[inline]
    pub(crate) fn join(&mut self, row: u32, column: u32) {
        self.column_of[row as usize] = column;
        self.row_of[column as usize] = row;
    }

    pub(crate) fn free_rows(&self) -> Vec<u32> {
        (0..self.column_of.len() as u32).filter(|&row| self.column_of[row as usize] == NONE).collect()
    }

    pub(crate) fn transpose(&self) -> Self {
        Self { column_of: self.row_of.clone(), row_of: self.column_of.clone() }
    }
}

/// The indices whose flag equals `wanted`.
pub(crate) fn select(flags: &[bool], wanted: bool) -> Vec<usize> {
    (0..flags.len()).filter(|&index| flags[index] == wanted).collect()
}

impl Pattern {
    /// A smallest vertex cover, which has as many vertices as `maximum` has pairs (König's theorem).
    ///
    /// Of all smallest covers it is the one with the most rows. Takes linear time.
    ///
    /// # Panics
    /// If `maximum` is not a maximum matching of this graph.
    ///
    /// ```
    /// let star = assignment::Pattern::new(3, 1, [(0, 0), (1, 0), (2, 0)]);
    /// let cover = star.vertex_cover(&star.maximum_matching());
    /// assert_eq!((cover.rows, cover.columns), (vec![], vec![0]));
    /// ```
    pub fn vertex_cover(&self, maximum: &Matching) -> VertexCover {
        let reach = self.reach(maximum);
        VertexCover { rows: select(&reach.rows, false), columns: select(&reach.columns, true) }
    }

    /// Why no matching covers the smaller side, or `None` if `maximum` does.
    ///
    /// The members are the vertices of the smaller side (the rows, if the sides are equal) that some
    /// maximum matching leaves out. They outnumber their neighbours by the whole shortfall. Takes linear time.
    ///
    /// # Panics
    /// If `maximum` is not a maximum matching of this graph.
    ///
    /// ```
    /// let pattern = assignment::Pattern::new(2, 2, [(0, 1), (1, 1)]);
    /// let violator = pattern.hall_violator(&pattern.maximum_matching()).unwrap();
    /// assert_eq!((violator.members, violator.neighbours), (vec![0, 1], vec![1]));
    /// ```
    pub fn hall_violator(&self, maximum: &Matching) -> Option<HallViolator> {
        if maximum.is_complete() {
            return None;
        }
        let (side, reach) = if self.rows() <= self.columns() {
            (Side::Rows, self.reach(maximum))
        } else {
            (Side::Columns, self.reach_from_columns(maximum))
        };
        Some(HallViolator {
            side,
            members: select(&reach.rows, true),
            neighbours: select(&reach.columns, true),
        })
    }

    pub(crate) fn reach(&self, maximum: &Matching) -> Reach {
        assert!(
            maximum.column_of.len() == self.rows() && maximum.row_of.len() == self.columns(),
            "the matching belongs to a graph of another shape"
        );
        let mut reach = Reach { rows: vec![false; self.rows()], columns: vec![false; self.columns()] };
        // petgraph's `Bfs` is slower on long paths and on many small components, and this is a hot path.
        let mut pending = maximum.free_rows();
        while let Some(row) = pending.pop() {
            reach.rows[row as usize] = true;
            for &column in self.neighbours(row as usize) {
                if !std::mem::replace(&mut reach.columns[column as usize], true) {
                    assert!(maximum.row_of[column as usize] != NONE, "the matching is not maximum");
                    pending.push(maximum.row_of[column as usize]);
                }
            }
        }
        reach
    }

    /// [`Self::reach`] in the transposed graph, whose rows are this graph's columns.
    pub(crate) fn reach_from_columns(&self, maximum: &Matching) -> Reach {
        if maximum.row_of.contains(&NONE) {
            self.transpose(|_, _| ()).reach(&maximum.transpose())
        } else {
            Reach { rows: vec![false; self.columns()], columns: vec![false; self.rows()] }
        }
    }
}
