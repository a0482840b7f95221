//! Rows or columns, sorted by their number of entries.

/// No row or column.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    count: u32,
    previous: u32,
    next: u32,
}

/// For each positive count, a linked list of the lines (rows or columns) with that many entries. The line
/// that was updated last comes first.
pub(super) struct Buckets {
    nodes: Vec<Node>,
    heads: Vec<u32>,
    /// The number of lines with a positive count.
    pub(super) occupied: usize,
    /// The sum of the counts.
    pub(super) total: usize,
}

impl Buckets {
    pub(super) fn new(lines: usize, count: impl Fn(u32) -> u32) -> Self {
        let nodes = vec![Node { count: 0, previous: NONE, next: NONE }; lines];
        let mut buckets = Self { nodes, heads: Vec::new(), occupied: 0, total: 0 };
        (0..lines as u32).rev().for_each(|line| buckets.set(line, count(line)));
        buckets
    }

    /// The number of lines, with or without entries.
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(super) fn count(&self, line: u32) -> u32 {
        self.nodes[line as usize].count
    }

    #[inline]
    pub(super) fn set(&mut self, line: u32, count: u32) {
        let old = self.nodes[line as usize];
        self.total = self.total + count as usize - old.count as usize;
        if old.count > 0 {
            match old.previous {
                NONE => self.heads[old.count as usize] = old.next,
                previous => self.nodes[previous as usize].next = old.next,
            }
            if old.next != NONE {
                self.nodes[old.next as usize].previous = old.previous;
            }
            self.occupied -= 1;
        }
        let mut next = NONE;
        if count > 0 {
            if self.heads.len() <= count as usize {
                self.heads.resize(count as usize + 1, NONE);
            }
            next = std::mem::replace(&mut self.heads[count as usize], line);
            if next != NONE {
                self.nodes[next as usize].previous = line;
            }
            self.occupied += 1;
        }
        self.nodes[line as usize] = Node { count, previous: NONE, next };
    }

    /// The lines with that count.
    #[inline]
    pub(super) fn with_count(&self, count: u32) -> impl Iterator<Item = u32> {
        let some = |line| (line != NONE).then_some(line);
        let first = self.heads.get(count as usize).copied().and_then(some);
        std::iter::successors(first, move |&line| some(self.nodes[line as usize].next))
    }

    /// The lines with a positive count, in increasing order.
    pub(super) fn lines(&self) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&line| self.nodes[line].count > 0).collect()
    }
}
