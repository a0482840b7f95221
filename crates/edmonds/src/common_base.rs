//! A common base of two linear matroids, by shortest augmenting paths.

use std::collections::VecDeque;

use dvsf_field::{Field, GaloisField};
use dvsf_linalg::Matrix;
use nc_rank::Vector;

/// One matroid, with the chosen elements as unit columns.
struct Tableau {
    entries: Matrix<u64>,
    /// For each row, the chosen element whose pivot lies in it.
    owners: Vec<Option<usize>>,
}

impl Tableau {
    fn new(field: &GaloisField, rank: usize, vectors: &[&Vector<u64>]) -> Self {
        let entries = vectors.iter().flat_map(|vector| vector.to_dense(field, rank));
        Self {
            entries: Matrix::new(vectors.len(), rank, entries.collect()).transpose(),
            owners: vec![None; rank],
        }
    }

    /// A row with no pivot in which `element` is nonzero. There is one if it is independent of the chosen elements.
    fn free_row(&self, element: usize) -> Option<usize> {
        (0..self.owners.len()).find(|&row| self.owners[row].is_none() && self.entries[(row, element)] != 0)
    }

    fn row_of(&self, element: usize) -> Option<usize> {
        self.owners.iter().position(|&owner| owner == Some(element))
    }

    fn pivot(&mut self, field: &GaloisField, row: usize, element: usize) {
        let inverse = field.inv(&self.entries[(row, element)]).expect("a shortest path has no shortcut");
        field.scale(&inverse, self.entries.row_mut(row));
        let pivot_row = self.entries.row(row).to_vec();
        for other in (0..self.owners.len()).filter(|&other| other != row) {
            if self.entries[(other, element)] != 0 {
                let factor = field.neg(&self.entries[(other, element)]);
                field.axpy(self.entries.row_mut(other), &factor, &pivot_row);
            }
        }
        self.owners[row] = Some(element);
    }
}

/// `rank` elements whose vectors are independent in both lists, in increasing order, if there are such.
pub(crate) fn find(field: &GaloisField, rank: usize, lists: [&[&Vector<u64>]; 2]) -> Option<Vec<usize>> {
    let count = lists[0].len();
    let [mut first, mut second] = lists.map(|vectors| Tableau::new(field, rank, vectors));
    for _ in 0..rank {
        // Breadth-first search in the exchange graph. Each element that is reached stores its pivot row in `first`,
        // and its predecessor on the path with that one's pivot row in `second`.
        let mut reached: Vec<_> = (0..count).map(|e| first.free_row(e).map(|row| (row, None))).collect();
        let mut queue: VecDeque<usize> = (0..count).filter(|&e| reached[e].is_some()).collect();
        let mut visited = vec![false; rank];
        let mut step = loop {
            let element = queue.pop_front()?;
            if let Some(row) = second.free_row(element) {
                break Some((element, row));
            }
            for row in (0..rank).filter(|&row| second.entries[(row, element)] != 0) {
                if std::mem::replace(&mut visited[row], true) {
                    continue;
                }
                let leaving = second.owners[row]?;
                let from = Some((element, row));
                let vacated = first.row_of(leaving)?;
                for next in (0..count).filter(|&next| next != leaving && first.entries[(vacated, next)] != 0)
                {
                    if reached[next].is_none() {
                        reached[next] = Some((vacated, from));
                        queue.push_back(next);
                    }
                }
            }
        };
        while let Some((element, row)) = step {
            let (own_row, before) = reached[element]?;
            first.pivot(field, own_row, element);
            second.pivot(field, row, element);
            step = before;
        }
    }
    let mut base: Vec<usize> = first.owners.into_iter().collect::<Option<_>>()?;
    base.sort_unstable();
    Some(base)
}
