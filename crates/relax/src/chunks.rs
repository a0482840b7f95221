//! The diagonal blocks of a sparse matrix, gathered into chunks that are factored one at a time.

use std::borrow::Cow;

use assignment::{Matching, Pattern};
use dvsf_linalg::SparseMatrix;

/// Small blocks are factored together until they have this many rows, to share the cost of setting up.
pub const CHUNK: usize = 128;

/// A run of diagonal blocks of the Dulmage–Mendelsohn form.
#[derive(Clone, Debug)]
pub(crate) struct Chunk {
    pub(crate) rows: Vec<usize>,
    pub(crate) columns: Vec<usize>,
    pub(crate) has_several_blocks: bool,
}

/// Which entries of a chunk are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entries {
    All,
    /// Those in its diagonal blocks.
    Diagonal,
}

/// The chunks of a matrix, from the top left to the bottom right.
#[derive(Debug)]
pub(crate) struct Chunks {
    pub(crate) list: Vec<Chunk>,
    /// The block of each row, and of each column.
    blocks: [Vec<u32>; 2],
    /// The chunk of each column, and its place there.
    places: Vec<[u32; 2]>,
}

impl Chunks {
    /// The whole matrix as one block.
    pub(crate) fn whole<T>(matrix: &SparseMatrix<T>) -> Self {
        let (rows, columns) = (matrix.rows(), matrix.columns());
        let chunk =
            Chunk { rows: (0..rows).collect(), columns: (0..columns).collect(), has_several_blocks: false };
        let places = (0..columns as u32).map(|place| [0, place]).collect();
        Self { list: vec![chunk], blocks: [vec![0; rows], vec![0; columns]], places }
    }

    /// The irreducible blocks. With no perfect matching, the whole matrix is one.
    ///
    /// The search for a matching starts from each row's `partner`, if that is known.
    pub(crate) fn of<T>(matrix: &SparseMatrix<T>, partner: impl Fn(usize) -> Option<usize>) -> Self {
        let size = matrix.rows();
        if size != matrix.columns() || is_plainly_irreducible(matrix) {
            return Self::whole(matrix);
        }
        let edges = (0..size).flat_map(|i| {
            let columns = matrix.row(i).columns;
            let first = partner(i).filter(|j| columns.contains(j));
            first.into_iter().chain(columns.iter().copied()).map(move |j| (i, j))
        });
        let form = Pattern::new(size, size, edges).dulmage_mendelsohn();
        if !form.matching().is_perfect() {
            return Self::whole(matrix);
        }
        let mut list: Vec<Chunk> = Vec::new();
        let mut blocks = [vec![0; size], vec![0; size]];
        for (block, number) in form.blocks().zip(0..) {
            block.rows.iter().for_each(|&row| blocks[0][row] = number);
            block.columns.iter().for_each(|&column| blocks[1][column] = number);
            match list.last_mut() {
                Some(chunk) if chunk.rows.len() + block.rows.len() <= CHUNK => {
                    chunk.rows.extend(block.rows);
                    chunk.columns.extend(block.columns);
                    chunk.has_several_blocks = true;
                }
                _ => list.push(Chunk {
                    rows: block.rows.to_vec(),
                    columns: block.columns.to_vec(),
                    has_several_blocks: false,
                }),
            }
        }
        let mut places = vec![[0; 2]; size];
        for (chunk, number) in list.iter_mut().zip(0..) {
            chunk.rows.sort_unstable();
            chunk.columns.sort_unstable();
            if chunk.rows.len() > CHUNK {
                chunk.align(matrix, form.matching());
            }
            chunk.columns.iter().zip(0..).for_each(|(&column, place)| places[column] = [number, place]);
        }
        Self { list, blocks, places }
    }

    /// These `rows` of the chunk with this `index`, in its columns. `None` stands for a zero row.
    pub(crate) fn submatrix<'a, T: Clone>(
        &self,
        matrix: &'a SparseMatrix<T>,
        index: usize,
        rows: impl Iterator<Item = Option<usize>> + Clone,
        entries: Entries,
    ) -> Cow<'a, SparseMatrix<T>> {
        if let [only] = &self.list[..]
            && !only.has_several_blocks
            && only.columns.is_sorted()
            && rows.clone().eq((0..matrix.rows()).map(Some))
        {
            return Cow::Borrowed(matrix);
        }
        let mut part = SparseMatrix::new(self.list[index].columns.len());
        for row in rows {
            let Some(row) = row else {
                part.push_row([]);
                continue;
            };
            let is_inside = |column: usize| match entries {
                Entries::All => self.places[column][0] as usize == index,
                Entries::Diagonal => self.blocks[1][column] == self.blocks[0][row],
            };
            let inside = matrix.row(row).iter().filter(|&(column, _)| is_inside(column));
            part.push_row(inside.map(|(column, value)| (self.places[column][1] as usize, value.clone())));
        }
        Cow::Owned(part)
    }
}

impl Chunk {
    /// Orders the columns so that a mesh keeps the symmetric pattern that it came with, which factors faster.
    ///
    /// That is either their increasing order, or one that puts row i beside column i. If another block has taken that
    /// column, its row gives up its own in exchange. The order with more entries on its diagonal is kept.
    fn align<T>(&mut self, matrix: &SparseMatrix<T>, matching: &Matching) {
        /// A longer chain of exchanges no longer links neighbours.
        const MOST_EXCHANGES: usize = 16;
        if self.rows == self.columns {
            return;
        }
        let mut is_free = vec![true; self.columns.len()];
        let mut by_index = |&row: &usize| {
            let chain = std::iter::successors(Some(row), |&column| matching.row_of(column));
            let place =
                chain.take(MOST_EXCHANGES).find_map(|column| self.columns.binary_search(&column).ok())?;
            std::mem::take(&mut is_free[place]).then_some(self.columns[place])
        };
        let chosen: Vec<Option<usize>> = self.rows.iter().map(&mut by_index).collect();
        let mut spare =
            self.columns.iter().zip(is_free).filter_map(|(&column, is_free)| is_free.then_some(column));
        let aligned: Vec<usize> =
            chosen.into_iter().filter_map(|column| column.or_else(|| spare.next())).collect();
        let diagonal = |columns: &[usize]| {
            self.rows
                .iter()
                .zip(columns)
                .filter(|&(&row, column)| matrix.row(row).columns.contains(column))
                .count()
        };
        if diagonal(&aligned) > diagonal(&self.columns) {
            self.columns = aligned;
        }
    }
}

/// Whether more than half of each row and column of a square matrix is filled. No block of zeros is then large enough to
/// split it.
fn is_plainly_irreducible<T>(matrix: &SparseMatrix<T>) -> bool {
    let size = matrix.rows();
    if (0..size).any(|i| 2 * matrix.row(i).columns.len() <= size) {
        return false;
    }
    let mut counts = vec![0; size];
    (0..size).for_each(|i| matrix.row(i).columns.iter().for_each(|&j| counts[j] += 1));
    counts.into_iter().all(|count: usize| 2 * count > size)
}
