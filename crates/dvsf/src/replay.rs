//! A random generator that can start again from its first word.

use rand::RngCore;
use rand::rand_core::impls::fill_bytes_via_next;

/// Passes on the words of another generator, and remembers them.
///
/// A second task on the same draws can reuse the factors of the first. Their chances of error add up whether or not the
/// draws are shared.
pub(crate) struct Replay<'a> {
    source: &'a mut dyn RngCore,
    words: Vec<u64>,
    next: usize,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(source: &'a mut dyn RngCore) -> Self {
        Self { source, words: Vec::new(), next: 0 }
    }

    /// Gives the same words again, and fresh ones after them.
    pub(crate) fn rewind(&mut self) {
        self.next = 0;
    }
}

impl RngCore for Replay<'_> {
    fn next_u64(&mut self) -> u64 {
        if self.next == self.words.len() {
            self.words.push(self.source.next_u64());
        }
        self.next += 1;
        self.words[self.next - 1]
    }

    fn next_u32(&mut self) -> u32 {
        self.next_u64() as u32
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        fill_bytes_via_next(self, bytes);
    }
}
