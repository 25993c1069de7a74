//! The paths that wait to be continued.

use std::collections::VecDeque;

use super::explorer::Path;

#[derive(Default)]
pub struct Frontier {
    /// Shallowest first.
    waiting: VecDeque<Path>,
    /// Those whose last fork the solver has yet to settle.
    hard: VecDeque<Path>,
    /// The work at which the hard path in hand was taken up.
    hard_since: Option<u64>,
    hard_work: u64,
    bytes: usize,
}

impl Frontier {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.hard.is_empty()
    }

    /// An estimate.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn push(&mut self, path: Path) {
        self.bytes += path.bytes();
        self.waiting.push_back(path);
    }

    pub fn postpone(&mut self, path: Path) {
        self.bytes += path.bytes();
        self.hard.push_back(path);
    }

    /// The next path, given all work so far, of which hard paths get about half at most.
    /// Taking the `deepest` finishes paths sooner than it opens new ones, if the program is bounded.
    pub fn pop(&mut self, work: u64, deepest: bool) -> Option<Path> {
        self.hard_work += self.hard_since.take().map_or(0, |since| work - since);
        let can_afford = |path: &Path| self.waiting.is_empty() || 2 * (self.hard_work + path.expected_work()) < work;
        let path = if self.hard.front().is_some_and(can_afford) {
            self.hard_since = Some(work);
            self.hard.pop_front()
        } else if deepest {
            self.waiting.pop_back()
        } else {
            self.waiting.pop_front()
        }?;
        self.bytes -= path.bytes();
        Some(path)
    }

    /// Some waiting path, for any index.
    pub fn peek(&self, index: usize) -> Option<&Path> {
        index.checked_rem(self.waiting.len()).map_or(self.hard.front(), |index| self.waiting.get(index))
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&mut Path) -> bool) {
        self.waiting.retain_mut(&mut keep);
        self.hard.retain_mut(keep);
        self.bytes = self.waiting.iter().chain(&self.hard).map(Path::bytes).sum();
    }

    /// Drops the hard paths and then the deepest.
    pub fn shrink_to(&mut self, bytes: usize) {
        while self.bytes > bytes
            && let Some(path) = self.hard.pop_back().or_else(|| self.waiting.pop_back())
        {
            self.bytes -= path.bytes();
        }
    }
}
