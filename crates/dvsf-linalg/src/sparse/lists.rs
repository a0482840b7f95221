//! Many growing lists in one allocation.

/// A nonzero of a sparse row.
#[derive(Clone, Debug)]
pub(super) struct Entry<T> {
    pub(super) index: u32,
    pub(super) value: T,
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// Like a `Vec<Vec<T>>`, but all the lists share one buffer, so that no list needs an allocation of its own.
#[derive(Clone, Debug)]
pub(super) struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
    /// Fills the unused places.
    blank: T,
    /// For each k, the starts of unused spans of 2^k places.
    unused: [Vec<usize>; 32],
}

impl<T: Clone> Lists<T> {
    /// Empty lists with the given capacities.
    pub(super) fn new(capacities: impl Iterator<Item = u32>, blank: T) -> Self {
        let mut end = 0;
        let span = |capacity| {
            end += capacity as usize;
            Span { start: end - capacity as usize, len: 0, capacity }
        };
        let spans = capacities.map(span).collect();
        Self { spans, items: vec![blank.clone(); end], blank, unused: Default::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.spans[..]) + size_of_val(&self.items[..])
    }

    #[inline]
    pub(super) fn len(&self, list: u32) -> u32 {
        self.spans[list as usize].len
    }

    #[inline]
    pub(super) fn get(&self, list: u32) -> &[T] {
        let span = self.spans[list as usize];
        &self.items[span.start..][..span.len as usize]
    }

    #[inline]
    pub(super) fn get_mut(&mut self, list: u32) -> &mut [T] {
        let span = self.spans[list as usize];
        &mut self.items[span.start..][..span.len as usize]
    }

    #[inline]
    pub(super) fn push(&mut self, list: u32, item: T) {
        let span = self.spans[list as usize];
        if span.len == span.capacity {
            self.grow(list, 1);
        }
        let span = &mut self.spans[list as usize];
        self.items[span.start + span.len as usize] = item;
        span.len += 1;
    }

    /// Makes room for `more` items.
    #[inline]
    pub(super) fn reserve(&mut self, list: u32, more: u32) {
        let span = self.spans[list as usize];
        if span.len + more > span.capacity {
            self.grow(list, more);
        }
    }

    fn grow(&mut self, list: u32, more: u32) {
        let old = self.spans[list as usize];
        let capacity = (old.len + more).next_power_of_two();
        let start = self.unused[capacity.ilog2() as usize].pop().unwrap_or_else(|| {
            self.items.resize(self.items.len() + capacity as usize, self.blank.clone());
            self.items.len() - capacity as usize
        });
        if old.len > 0 {
            let places = [old.start, start].map(|start| start..start + old.len as usize);
            let [from, to] = self.items.get_disjoint_mut(places).expect("spans do not overlap");
            from.swap_with_slice(to);
        }
        self.clear(list);
        self.spans[list as usize] = Span { start, len: old.len, capacity };
    }

    #[inline]
    pub(super) fn truncate(&mut self, list: u32, len: usize) {
        self.spans[list as usize].len = len as u32;
    }

    /// Drops the items that fail `keep`, which may change them.
    #[inline]
    pub(super) fn retain(&mut self, list: u32, mut keep: impl FnMut(&mut T) -> bool) {
        let items = self.get_mut(list);
        let (mut next, mut len) = (0, items.len());
        while next < len {
            if keep(&mut items[next]) {
                next += 1;
            } else {
                len -= 1;
                items.swap(next, len);
            }
        }
        self.truncate(list, len);
    }

    /// Empties a list, and lets others use its room.
    #[inline]
    pub(super) fn clear(&mut self, list: u32) {
        /// The most free spans kept in each size class. Eliminating a long banded matrix frees spans without
        /// reusing them, and the free list must not grow with it.
        const REMEMBERED: usize = 1 << 14;
        let span = std::mem::take(&mut self.spans[list as usize]);
        if let Some(class) = span.capacity.checked_ilog2()
            && self.unused[class as usize].len() < REMEMBERED
        {
            self.unused[class as usize].push(span.start);
        }
    }
}
