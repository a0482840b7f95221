//! Dijkstra's search along alternating paths, where an edge is as long as its slack.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::answer::Potentials;
use crate::matching::Matching;
use crate::network::Network;
use crate::number::Number;
use crate::pattern::NONE;

/// A network with an edge in at least one place out of this many is dense enough for a [`Frontier::List`].
const DENSE_ONE_IN: usize = 4;

/// The search's memory, kept between searches so that each costs only what it visits.
pub(super) struct Dijkstra<N> {
    labels: Vec<Label<N>>,
    /// The columns that have a label.
    labelled: Vec<u32>,
    /// The columns whose distance is final.
    settled: Vec<u32>,
    /// Columns at the current distance. They bypass `frontier`, which makes ties cheap.
    ready: VecDeque<u32>,
    frontier: Frontier<N>,
}

#[derive(Clone)]
struct Label<N> {
    distance: N,
    /// The row before this column on its path; `NONE` if the column has not been reached.
    parent: u32,
}

/// The labelled columns beyond the current distance. Both forms may hold columns that have since come nearer.
enum Frontier<N> {
    Heap(BinaryHeap<Reverse<(N, u32)>>),
    /// For dense networks, where a scan costs no more than a row does and spares all reordering.
    List(Vec<u32>),
}

pub(super) struct Found {
    /// The last free column reached.
    pub(super) column: u32,
    /// The number of edges looked at.
    pub(super) work: usize,
}

impl<N> Default for Dijkstra<N> {
    fn default() -> Self {
        let frontier = Frontier::List(Vec::new());
        Self {
            labels: Vec::new(),
            labelled: Vec::new(),
            settled: Vec::new(),
            ready: VecDeque::new(),
            frontier,
        }
    }
}

impl<N: Number> Dijkstra<N> {
    /// Searches from the free rows `roots` to the nearest `wanted` free columns, and changes the potentials so
    /// that the paths to those are tight. The dual objective grows by at least as much as any potential moves.
    pub(super) fn tighten(
        &mut self,
        network: &Network<'_, N>,
        matching: &Matching,
        potentials: &mut Potentials<N>,
        roots: &[u32],
        mut wanted: usize,
    ) -> Found {
        self.reset(network);
        let mut radius = N::zero();
        let mut work = 0;
        // If one free column is enough, only columns nearer than the nearest free one so far need a label.
        let mut cutoff: Option<N> = None;
        let mut roots_left = roots.iter();
        let column = loop {
            let row = if let Some(&root) = roots_left.next() {
                root
            } else {
                if self.ready.is_empty() {
                    radius = self.widen(&radius, matching);
                }
                let column = self.ready.pop_front().expect("a column was made ready");
                self.settled.push(column);
                match matching.row_of[column as usize] {
                    NONE if wanted == 1 => break column,
                    NONE => {
                        wanted -= 1;
                        continue;
                    }
                    mate => mate,
                }
            };
            let base = radius.minus(&potentials.rows[row as usize]);
            let edges = network.row(row as usize);
            work += edges.len();
            for (column, weight) in edges {
                let distance = base.plus(weight) - &potentials.columns[column];
                if cutoff.as_ref().is_some_and(|cutoff| distance >= *cutoff) {
                    continue;
                }
                let label = &self.labels[column];
                if label.parent == NONE || distance < label.distance {
                    let free = matching.row_of[column] == NONE;
                    if free && wanted == 1 {
                        cutoff = Some(distance.clone());
                    }
                    self.relabel(column as u32, Label { distance, parent: row }, &radius, free);
                }
            }
        };
        roots.iter().for_each(|&root| potentials.rows[root as usize] += &radius);
        for &column in &self.settled {
            let gain = radius.minus(&self.labels[column as usize].distance);
            potentials.columns[column as usize] -= &gain;
            if let Some(mate) = matching.row_of(column as usize) {
                potentials.rows[mate] += &gain;
            }
        }
        Found { column, work }
    }

    pub(super) fn parent(&self, column: u32) -> u32 {
        self.labels[column as usize].parent
    }

    fn reset(&mut self, network: &Network<'_, N>) {
        if self.labels.is_empty() {
            self.labels = vec![Label { distance: N::zero(), parent: NONE }; network.columns()];
            if network.weights.len() / network.rows() < network.columns() / DENSE_ONE_IN {
                self.frontier = Frontier::Heap(BinaryHeap::new());
            }
        }
        self.labelled.drain(..).for_each(|column| self.labels[column as usize].parent = NONE);
        self.settled.clear();
        self.ready.clear();
        match &mut self.frontier {
            Frontier::Heap(heap) => heap.clear(),
            Frontier::List(list) => list.clear(),
        }
    }

    #[inline]
    fn relabel(&mut self, column: u32, label: Label<N>, radius: &N, free: bool) {
        let new = self.parent(column) == NONE;
        if new {
            self.labelled.push(column);
        }
        match &mut self.frontier {
            _ if label.distance == *radius => make_ready(&mut self.ready, column, free),
            Frontier::Heap(heap) => heap.push(Reverse((label.distance.clone(), column))),
            Frontier::List(list) if new => list.push(column),
            Frontier::List(_) => {}
        }
        self.labels[column as usize] = label;
    }

    /// Makes the nearest columns beyond `radius` ready, and returns their distance.
    fn widen(&mut self, radius: &N, matching: &Matching) -> N {
        let distance = |column: u32| &self.labels[column as usize].distance;
        let mut nearest = None;
        let mut take =
            |column: u32| make_ready(&mut self.ready, column, matching.row_of[column as usize] == NONE);
        match &mut self.frontier {
            Frontier::Heap(heap) => {
                while let Some(Reverse((key, column))) = heap.peek() {
                    if nearest.is_some_and(|nearest| key > nearest) {
                        break;
                    }
                    if key == distance(*column) {
                        nearest = Some(distance(*column));
                        take(*column);
                    }
                    heap.pop();
                }
            }
            Frontier::List(list) => {
                list.retain(|&column| distance(column) > radius);
                nearest = list.iter().map(|&column| distance(column)).min();
                list.iter()
                    .filter(|&&column| Some(distance(column)) == nearest)
                    .for_each(|&column| take(column));
            }
        }
        nearest.expect("every free row has an augmenting path").clone()
    }
}

/// Free columns go first, since they may end the search.
#[inline]
fn make_ready(ready: &mut VecDeque<u32>, column: u32, free: bool) {
    if free { ready.push_front(column) } else { ready.push_back(column) }
}
