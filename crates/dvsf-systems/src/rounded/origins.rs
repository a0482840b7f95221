//! The groups of original rows behind each cancellation.

use super::lu::Dependency;
use crate::Cancelling;
use relax::hybrid::parts::ALLOWANCE;

/// Which of the original rows took part in each cancellation.
pub(crate) struct Origins {
    /// For each row that was replaced, the latest group that it came from.
    latest: Vec<Option<usize>>,
    found: Cancelling,
    /// The rows that further groups may hold together.
    allowance: usize,
}

impl Origins {
    pub(crate) fn new(rows: usize, terms: usize) -> Self {
        Self { latest: vec![None; rows], found: Cancelling::default(), allowance: ALLOWANCE + terms }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.found.is_cut_short
    }

    /// Records a dependency, whose first row stands for all of it from now on.
    pub(crate) fn record(&mut self, dependency: &Dependency) {
        if self.is_full() {
            return;
        }
        let mut group = Vec::new();
        for &(row, _) in dependency {
            group.extend(self.latest[row].map_or(&[row][..], |earlier| &self.found.groups[earlier]));
        }
        // The rows that repeat count too, which bounds the time as well as the room.
        let Some(left) = self.allowance.checked_sub(group.len()) else {
            self.found.is_cut_short = true;
            return;
        };
        self.allowance = left;
        group.sort_unstable();
        group.dedup();
        self.latest[dependency[0].0] = Some(self.found.groups.len());
        self.found.groups.push(group);
    }

    pub(crate) fn into_groups(self) -> Cancelling {
        self.found
    }
}
