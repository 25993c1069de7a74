//! Cutting segments at an offset, with a fork for each segment that it may lie in.

use std::ops::Range;

use super::{ArrayId, Content, Count, Segment};
use crate::semantics::access::Span;
use crate::semantics::event::Attempt;
use crate::semantics::step::Step;
use crate::semantics::value::Value;
use crate::solver::Ranges;

impl Step<'_, '_> {
    /// The number of the segment that starts with the element at a bound.
    pub(super) fn cut_before(&mut self, id: ArrayId, at: Value) -> Attempt<usize> {
        self.state.memory[id].is_touched = true;
        let count = self.state.memory[id].segments.len();
        let is_passed = |step: &mut Self, index| {
            step.distance(id.object, step.state.memory[id].bound(index), at).is_some_and(|distance| distance >= 0)
        };
        let mut index = (0..count).rfind(|&index| is_passed(self, index)).unwrap_or(0);
        loop {
            let Segment { from, count: size, .. } = self.state.memory[id].segments[index];
            let is_first = self.distance(id.object, from, at) == Some(0);
            if index + 1 < count
                && !(is_first && size != Count::Any)
                && !self.precedes(id.object, at, self.state.memory[id].bound(index + 1))?
            {
                index += 1;
            } else if size == Count::One {
                // The same offset again will find it without a fork.
                if index > 0 {
                    self.state.memory[id].segments[index].from = if let Value::Int(_) = from { from } else { at };
                }
                return Ok(index);
            } else if is_first {
                self.state.memory[id].segments[index].count = Count::AtLeastOne;
                return Ok(index);
            } else {
                return Ok(self.split(id, index, at, [Count::Any, Count::AtLeastOne]));
            }
        }
    }

    /// The number of segments before a bound that lies after the start of the segment `first`.
    pub(super) fn cut_after(&mut self, id: ArrayId, first: usize, at: Value) -> Attempt<usize> {
        let (count, mut index) = (self.state.memory[id].segments.len(), first);
        while index + 1 < count && self.precedes(id.object, self.state.memory[id].bound(index + 1), at)? {
            index += 1;
        }
        let array = &self.state.memory[id];
        if array.segments[index].count == Count::One || self.distance(id.object, at, array.bound(index + 1)) == Some(0)
        {
            return Ok(index + 1);
        }
        Ok(self.split(id, index, at, [Count::AtLeastOne, Count::Any]))
    }

    /// The segments that make up a span of whole elements, of which there are some.
    pub(super) fn cut_around(&mut self, id: ArrayId, span: Span) -> Attempt<Range<usize>> {
        let (first, end) = (self.cut_before(id, span.offset)?, self.shifted(span.offset, Value::Int(0), span.length));
        Ok(first..self.cut_after(id, first, end)?)
    }

    /// Makes the element at a bound a segment of its own, and gives its number.
    pub(super) fn isolate(&mut self, id: ArrayId, at: Value) -> Attempt<usize> {
        let index = self.cut_before(id, at)?;
        if self.state.memory[id].segments[index].count != Count::One {
            let next = self.moved(at, self.state.memory[id].region.stride.into());
            if self.distance(id.object, next, self.state.memory[id].bound(index + 1)) != Some(0) {
                self.split(id, index, next, [Count::One, Count::Any]);
            }
            self.state.memory[id].segments[index].count = Count::One;
        }
        Ok(index)
    }

    /// Gives the number of the second part.
    pub(super) fn split(&mut self, id: ArrayId, index: usize, from: Value, [before, after]: [Count; 2]) -> usize {
        let segments = &mut self.state.memory[id].segments;
        segments[index].count = before;
        segments.insert(index + 1, Segment { from, count: after, content: segments[index].content.clone() });
        index + 1
    }

    /// Forks if that is open.
    pub(super) fn is_empty(&mut self, id: ArrayId, index: usize) -> Attempt<bool> {
        let array = &self.state.memory[id];
        Ok(array.segments[index].count == Count::Any
            && !self.precedes(id.object, array.bound(index), array.bound(index + 1))?)
    }

    /// What an element of a segment of numbers may be.
    pub(super) fn values(&self, id: ArrayId, index: usize) -> Ranges {
        let array = &self.state.memory[id];
        match &array.segments[index].content {
            Content::Numbers(values) => values.clone(),
            Content::Number(value) => self.range(*value, array.region.bits()),
            _ => unreachable!("the elements are numbers"),
        }
    }

    /// After a write to a text that needs only its terminators, unites what lies between them. Each segment would cost
    /// the next access a fork.
    pub(super) fn tidy_text(&mut self, id: ArrayId, spared: Option<usize>) {
        if !self.machine.options.economy || !self.state.memory[id].region.is_text() {
            return;
        }
        let stays = |index| Some(index) == spared || self.is_terminator(id, index);
        let stays: Vec<bool> = (0..self.state.memory[id].segments.len()).map(stays).collect();
        for index in (1..stays.len()).rev().filter(|&index| !stays[index - 1] && !stays[index]) {
            self.unite(id, index);
        }
    }

    pub(super) fn is_terminator(&self, id: ArrayId, index: usize) -> bool {
        self.state.memory[id].segments[index].count != Count::Any && self.values(id, index).as_constant() == Some(0)
    }

    /// Unites a segment of numbers with the one before it.
    pub(super) fn unite(&mut self, id: ArrayId, index: usize) {
        let values = self.values(id, index - 1).union(&self.values(id, index));
        let segments = &mut self.state.memory[id].segments;
        let (second, first) = (segments.remove(index), &mut segments[index - 1]);
        first.count = first.count.plus(second.count);
        first.content = Content::Numbers(values);
    }
}
