//! Maximum matching.

use crate::matching::Matching;
use crate::pattern::{NONE, Pattern};

impl Pattern {
    /// A matching with as many pairs as possible, by the algorithm of Hopcroft and Karp.
    ///
    /// Takes O(m √n) time for n vertices and m edges, and O(n) memory.
    ///
    /// ```
    /// let pattern = assignment::Pattern::new(3, 3, [(0, 0), (0, 1), (1, 0), (2, 0)]);
    /// let matching = pattern.maximum_matching();
    /// assert_eq!(matching.size(), 2);
    /// let cover = pattern.vertex_cover(&matching);
    /// assert_eq!((cover.rows, cover.columns), (vec![0], vec![0]));
    /// ```
    pub fn maximum_matching(&self) -> Matching {
        let mut matching = Matching::empty(self.rows(), self.columns());
        grow(self, &mut matching);
        matching
    }
}

/// Augments `matching` until it is maximum, and returns the number of edges looked at.
///
/// A phase takes paths to every free column that the layers reach, not only to the nearest. That keeps the
/// bound on the number of phases, and needs far fewer of them when the paths differ much in length.
pub(crate) fn grow(pattern: &Pattern, matching: &mut Matching) -> usize {
    let mut free = matching.free_rows();
    free.retain(|&row| {
        let open = pattern.neighbours(row as usize).iter().find(|&&c| matching.row_of[c as usize] == NONE);
        open.map(|&column| matching.join(row, column)).is_none()
    });
    if free.is_empty() {
        return 0;
    }
    let mut layers =
        Layers { pattern, level: vec![NONE; pattern.rows()], reached: Vec::new(), path: Vec::new(), work: 0 };
    while layers.build(&free, matching) {
        free.retain(|&row| !layers.augment(row, matching));
    }
    layers.work
}

struct Layers<'a> {
    pattern: &'a Pattern,
    /// A row's distance from the free rows; `NONE` if it is out of reach or already used in this phase.
    level: Vec<u32>,
    reached: Vec<u32>,
    path: Vec<Step<'a>>,
    work: usize,
}

struct Step<'a> {
    row: u32,
    untried: std::slice::Iter<'a, u32>,
}

impl<'a> Layers<'a> {
    /// Breadth-first search from the free rows. Says whether it met a free column.
    fn build(&mut self, free: &[u32], matching: &Matching) -> bool {
        self.reached.drain(..).for_each(|row| self.level[row as usize] = NONE);
        self.reached.extend(free);
        free.iter().for_each(|&row| self.level[row as usize] = 0);
        let mut next = 0;
        let mut found = false;
        while let Some(&row) = self.reached.get(next) {
            next += 1;
            let deeper = self.level[row as usize] + 1;
            let columns = self.pattern.neighbours(row as usize);
            self.work += columns.len();
            for &column in columns {
                let mate = matching.row_of[column as usize];
                if mate == NONE {
                    found = true;
                } else if self.level[mate as usize] == NONE {
                    self.level[mate as usize] = deeper;
                    self.reached.push(mate);
                }
            }
        }
        found
    }

    /// Depth-first search down the layers from `root`, which flips the path if it ends at a free column.
    fn augment(&mut self, root: u32, matching: &mut Matching) -> bool {
        self.enter(root);
        while let Some(step) = self.path.last_mut() {
            let Some(&column) = step.untried.next() else {
                self.path.pop();
                continue;
            };
            let mate = matching.row_of[column as usize];
            if mate == NONE {
                let mut column = column;
                for Step { row, .. } in self.path.drain(..).rev() {
                    let released = matching.column_of[row as usize];
                    matching.join(row, column);
                    column = released;
                }
                return true;
            }
            if self.level[mate as usize] as usize == self.path.len() {
                self.enter(mate);
            }
        }
        false
    }

    fn enter(&mut self, row: u32) {
        self.level[row as usize] = NONE;
        self.path.push(Step { row, untried: self.pattern.neighbours(row as usize).iter() });
    }
}
