//! A fill-reducing order for the pattern of A + A^T: nested dissection at the top, and approximate minimum degree below.
//!
//! Minimum degree is sequential, and takes as long as the exact elimination of a plane mesh. Dissection gives it parts
//! that can be ordered on different threads.

/// A graph with more vertices than this is dissected if it has a small separator.
const LARGE: usize = 30_000;
/// A separator is small up to this many times the square root of the vertices, as in a plane mesh of a few layers.
/// Dense elimination of one costs little, even if minimum degree would have found a better.
const SEPARATOR_RATIO: usize = 3;
/// A vertex with more neighbours than this links distant parts, and goes straight into the separator.
const HUB_DEGREE: usize = 200;

/// The line of each step, for a square matrix whose rows have these `starts` in `columns`. `None` if it is too large.
pub(super) fn fill_reducing_order(starts: &[usize], columns: &[usize]) -> Option<Vec<usize>> {
    // `amd` counts in the type of the indices, and its working space is a few times the size of the graph.
    i32::try_from(8 * (starts.len() + columns.len())).ok()?;
    Graph::of_pattern(starts, columns).order()
}

/// Each vertex lists itself and its neighbours in increasing order, once each. `amd` can fail an assertion otherwise.
struct Graph {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

/// Where a vertex goes in a dissection.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    First,
    Second,
    Separator,
}

impl Graph {
    fn of_pattern(starts: &[usize], columns: &[usize]) -> Self {
        let size = starts.len() - 1;
        let for_each_edge = |visit: &mut dyn FnMut(usize, usize)| {
            for i in 0..size {
                visit(i, i);
                for &j in columns[starts[i]..starts[i + 1]].iter().filter(|&&j| j != i) {
                    visit(i, j);
                    visit(j, i);
                }
            }
        };
        let mut ends = vec![0; size + 1];
        for_each_edge(&mut |i, _| ends[i + 1] += 1);
        (0..size).for_each(|i| ends[i + 1] += ends[i]);
        let mut repeated = vec![0; ends[size]];
        for_each_edge(&mut |i, j| {
            repeated[ends[i]] = j as u32;
            ends[i] += 1;
        });
        let mut graph = Self { starts: vec![0], targets: Vec::with_capacity(repeated.len()) };
        let mut start = 0;
        for &end in &ends[..size] {
            let line = &mut repeated[start..end];
            line.sort_unstable();
            graph.targets.extend(line.chunk_by(u32::eq).map(|equal| equal[0]));
            graph.starts.push(graph.targets.len() as u32);
            start = end;
        }
        graph
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn neighbours(&self, vertex: usize) -> &[u32] {
        &self.targets[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    fn order(&self) -> Option<Vec<usize>> {
        let Some(sides) = (self.len() > LARGE).then(|| self.dissection()).flatten() else {
            let (order, ..) =
                amd::order(self.len() as u32, &self.starts, &self.targets, &amd::Control::default()).ok()?;
            return Some(order.into_iter().map(|vertex| vertex as usize).collect());
        };
        let members = |side: Side| Vec::from_iter((0..self.len()).filter(|&vertex| sides[vertex] == side));
        let ordered = |side: Side| {
            let members = members(side);
            Some(Vec::from_iter(self.induced(&members).order()?.into_iter().map(|place| members[place])))
        };
        let (first, second) = rayon::join(|| ordered(Side::First), || ordered(Side::Second));
        Some([first?, second?, members(Side::Separator)].concat())
    }

    /// The graph on these vertices, which ascend.
    fn induced(&self, members: &[usize]) -> Self {
        let mut places = vec![None; self.len()];
        members.iter().zip(0..).for_each(|(&vertex, place)| places[vertex] = Some(place));
        let mut part = Self { starts: vec![0], targets: Vec::new() };
        for &vertex in members {
            part.targets.extend(self.neighbours(vertex).iter().filter_map(|&other| places[other as usize]));
            part.starts.push(part.targets.len() as u32);
        }
        part
    }

    /// All vertices but the hubs, breadth first from `root` and then from each that was not reached.
    fn breadth_first(&self, root: usize) -> Vec<u32> {
        let mut is_seen: Vec<bool> =
            (0..self.len()).map(|vertex| self.neighbours(vertex).len() > HUB_DEGREE).collect();
        let mut queue = Vec::with_capacity(self.len());
        let mut done = 0;
        for root in std::iter::once(root).chain(0..self.len()) {
            queue.extend((!std::mem::replace(&mut is_seen[root], true)).then_some(root as u32));
            while let Some(&vertex) = queue.get(done) {
                let neighbours = self.neighbours(vertex as usize).iter();
                queue.extend(
                    neighbours.filter(|&&other| !std::mem::replace(&mut is_seen[other as usize], true)),
                );
                done += 1;
            }
        }
        queue
    }

    /// Halves the breadth-first order from a vertex on the rim. `None` unless the separator between them is small.
    fn dissection(&self) -> Option<Vec<Side>> {
        let queue = self.breadth_first(*self.breadth_first(0).last()? as usize);
        let (first, second) = queue.split_at(queue.len() / 2);
        let mut sides = vec![Side::Separator; self.len()];
        first.iter().for_each(|&vertex| sides[vertex as usize] = Side::First);
        for &vertex in second {
            if self.neighbours(vertex as usize).iter().all(|&other| sides[other as usize] != Side::First) {
                sides[vertex as usize] = Side::Second;
            }
        }
        let separator = sides.iter().filter(|&&side| side == Side::Separator).count();
        (separator <= SEPARATOR_RATIO * self.len().isqrt()).then_some(sides)
    }
}
